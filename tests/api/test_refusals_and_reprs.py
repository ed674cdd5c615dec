"""The rarer ways through the public functions: what they refuse, and what their results print."""

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Statevector

import tg_quantum as tg

C = stim.Circuit
ZERO = tg.TwoGraphState(1)


def on_a_wider_device():
    return transpile(QuantumCircuit(1), coupling_map=[[0, 1], [1, 0]], initial_layout=[1], optimization_level=0)


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: tg.explain(ZERO, "H", *[0] * 1001), tg.TwoGraphError, "1,001 gates are too many"),
        (lambda: tg.explain(ZERO, C("H 0"), 0), tg.TwoGraphError, "a circuit names its own qubits"),
        (lambda: tg.explain(ZERO, C("H 1")), tg.TwoGraphError, "the circuit has 2 qubits, and the state only 1"),
        (lambda: tg.cross_check(3), TypeError, "state or path, not int"),
        (lambda: tg.compare_circuits(["Z"], C("H 0")), TypeError, "expected a circuit or path, not list"),
        (lambda: tg.from_qiskit(QuantumCircuit(1), tolerance="small"), TypeError, "tolerance must be a number"),
        (lambda: tg.from_qiskit(Statevector([1, 0, 0])), tg.NotStabilizerError, "only qubits are supported"),
        (lambda: tg.simulate(C("H 0"), seed=-1), tg.TwoGraphError, "seed must be at least 0"),
        (lambda: tg.simulate(C("H 0"), seed="one"), TypeError, "seed must be an int"),
        (lambda: tg.simulate(on_a_wider_device(), initial=tg.TwoGraphState(2)), tg.TwoGraphError, "1 logical"),
    ],
)
def test_refusals(call, error, text):
    with pytest.raises(error, match=text):
        call()


def test_a_numpy_integer_is_the_same_seed():
    coins = C("H 0 1 2 3 4 5 6 7\nM 0 1 2 3 4 5 6 7")
    assert tg.simulate(coins, seed=np.int64(3)).outcomes == tg.simulate(coins, seed=3).outcomes


def test_steps_warn_of_noise_once_even_when_verified():
    with pytest.warns(tg.TwoGraphWarning, match="noise was left out") as caught:
        tg.steps(C("X_ERROR(0.1) 0"), verify=True)
    assert len(caught) == 1


def test_the_reprs_of_a_run_and_a_step():
    assert repr(tg.simulate(C("M 0 1 1"))) == "<Simulation: 2 qubits, 3 outcomes>"
    assert repr(next(tg.steps(C("M 0\nTICK")))).startswith("<Step 0: 1 outcomes, TwoGraphState: 1 qubits")


def test_an_explanation_shows_a_phase_that_is_no_power_of_omega_and_a_rule_that_does_nothing():
    assert str(tg.explain(ZERO, np.exp(0.25j) * np.eye(2), 0)) == "the gates' own phase: × e^(0.25i)"
    assert str(tg.explain(ZERO, "Z", 0)).endswith("nothing changes")


def test_an_explanation_that_is_too_large_to_draw_is_shown_as_text():
    html = tg.explain(ZERO, "H", *[0] * 30)._repr_html_()
    assert "<img" not in html and "H(0)" in html


def test_a_store_is_not_taken_for_a_gate_in_a_comparison():
    circuit = QuantumCircuit(1, 1)
    circuit.store(circuit.clbits[0], True)
    with pytest.raises(tg.TwoGraphError, match="a store is not Pauli feedback"):
        tg.compare_circuits(circuit, circuit)
