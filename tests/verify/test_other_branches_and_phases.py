import cmath

import numpy as np
import pytest
import stim
from oracles import simulated, statuses
from qiskit import transpile
from qiskit.quantum_info import random_clifford
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

UNITARY = [name for name, gate in stim.gate_data().items() if gate.is_unitary and not gate.takes_pauli_targets]


def random_stim(n, count, seed, extra=()):
    rng, lines = np.random.default_rng(seed), []
    for name in rng.choice([*UNITARY, *extra], count):
        a, b = rng.choice(n, 2, replace=False)
        gate = stim.gate_data(name)
        product = f"{rng.choice(['', '!'])}{rng.choice(list('XYZ'))}{a}*{rng.choice(list('XYZ'))}{b}"
        lines.append(f"{name} {product if gate.takes_pauli_targets else f'{a} {b}' if gate.is_two_qubit_gate else a}")
    return stim.Circuit("\n".join(lines))


@pytest.mark.parametrize("seed", range(20))
def test_a_simulator_on_another_branch_is_not_accused(seed):
    circuit = random_stim(5, 60, seed, ["M", "MX", "R", "MR", "MPP"] * 3)
    simulator = simulated(circuit, seed)
    assert tg.cross_check(circuit, simulator).ok
    assert tg.cross_check(circuit, simulator.canonical_stabilizers(), force=simulator.current_measurement_record()).ok


def test_a_failure_that_a_branch_could_explain_says_so():
    circuit = stim.Circuit("H 0 \n M 0 \n CX 0 1")
    failed = [report for state in (["ZI", "IZ"], ["-ZI", "-IZ"]) if not (report := tg.cross_check(circuit, state))]
    assert len(failed) == 1 and "a random branch could explain" in str(failed[0])
    assert "branch" not in str(tg.cross_check(circuit, ["XI", "IZ"]))
    assert statuses(tg.cross_check(stim.Circuit("M 0"), ["Z"], force=[1])) == {"record": "failed"}


def test_no_phase_is_asked_of_a_source_that_had_none():
    circuit = stim.Circuit("Y 0")
    assert tg.cross_check(circuit, circuit.to_tableau()).ok and tg.cross_check(circuit, tg.from_stim(["-Z"])).ok
    assert tg.cross_check(circuit, np.array([0, 1j])).ok and not tg.cross_check(circuit, np.array([0, 1.0])).ok


def test_the_stabilizer_that_is_shown_is_short():
    circuit = stim.Circuit("H 0 \n" + "".join(f"CX {q} {q + 1} \n" for q in range(59)))
    why = tg.cross_check(circuit, simulated(circuit + stim.Circuit("X 41"))).checks[0].why
    assert "Z41" in why and why.count("*") == 1


@pytest.mark.parametrize("seed", range(30))
def test_the_phase_referee_agrees_with_dense_vectors(seed):
    circuit = random_stim(4, 50, seed, ["M", "MY", "RX", "MPP", "SPP", "SPP_DAG"] * 2)
    state = tg.simulate(circuit, seed=seed).state
    assert statuses(tg.cross_check(circuit, state))["Qiskit amplitudes"] == "passed"
    assert statuses(tg.cross_check(circuit, state, dense_qubits=0))["Stim phase"] == "passed"


@pytest.mark.parametrize("seed", range(8))
def test_the_phase_referee_follows_transpiled_circuits(seed):
    circuit = random_clifford(4, seed).to_circuit()
    circuit.global_phase = 0.3
    circuit.ecr(0, 1)
    circuit = transpile(circuit, basis_gates=["u", "cx"], coupling_map=CouplingMap.from_line(5), seed_transpiler=seed)
    vector = tg.to_statevector(tg.from_qiskit(circuit, verify=True))
    assert statuses(tg.cross_check(circuit, vector, dense_qubits=0))["Stim phase"] == "passed"
    assert statuses(tg.cross_check(circuit, vector * cmath.exp(0.1j), dense_qubits=0))["Stim phase"] == "failed"


def test_a_sign_is_caught_at_two_hundred_qubits():
    circuit = random_stim(200, 1200, 0)
    assert statuses(tg.cross_check(circuit))["Stim phase"] == "passed"
    negated = tg.from_stim(circuit + stim.Circuit("X 0 \n Z 0 \n X 0 \n Z 0"))
    assert statuses(tg.cross_check(circuit, negated))["Stim phase"] == "failed"
    assert tg.cross_check(circuit, negated, up_to_phase=True).ok
    with tg.limits(seconds=0.01):
        assert statuses(tg.cross_check(circuit))["Stim phase"] == "skipped"
