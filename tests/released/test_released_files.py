"""Files that a release saved still open, whole. Each sample was made by the commit in its name: never make one again.

The samples of state JSON, state pickles and checkpoints are beside the tests of those formats. The pickles here that
hold Qiskit's objects were made with Qiskit 2.2, the oldest that we allow.
"""

import cmath
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import stim
from oracles import close, dense
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector

import tg_quantum as tg

HERE = Path(__file__).parent


def unpickled(name):
    return pickle.loads((HERE / name).read_bytes())


def test_graphml_with_the_triple_the_phase_and_labels():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1, 2])
    circuit.cz([0, 1], [1, 2])
    circuit.h(0)
    circuit.s(2)
    circuit.z(1)
    state = tg.load(HERE / "state_ccdad53.graphml")
    assert state.labels == ("a", "b", "c")
    assert close(dense(state), cmath.exp(0.125j) * Statevector(circuit).data)
    assert "only the global phase differs" in str(tg.cross_check(circuit, state))


def test_check_matrices_with_their_signs():
    state = tg.load(HERE / "state_60568cb.checks")
    assert [state.expectation(pauli) for pauli in ("XY", "ZZ")] == [-1, 1]
    code = tg.MixedState.load(HERE / "code_60568cb.checks")
    assert [code.expectation(pauli) for pauli in ("XXXX", "ZZZZ", "XXII")] == [1, -1, 0]


@pytest.mark.parametrize(("method", "num_circuits"), [("sampling", 20), ("colouring", 2)])
def test_a_fidelity_experiment_can_be_run_and_analysed(method, num_circuits):
    experiment = unpickled("experiments_60568cb.pickle")[method]
    assert len(experiment.circuits) == num_circuits
    result = experiment.analyze(StatevectorSampler(seed=0).run(experiment.circuits, shots=200).result())
    assert result.fidelity.value == 1 and result.genuinely_entangled


def test_a_simulation_of_a_stim_circuit():
    run = unpickled("results_60568cb.pickle")["simulation"]
    assert (run.outcomes, run.probability, run.clbits) == ((1, 0), Fraction(1, 4), None)
    assert run.state.probability("010") == 1 and dict(run.state.coordinates) == {0: (1.0, 2.0)}
    assert tg.cross_check(stim.Circuit("H 0 2\nCX 0 1\nR 0\nM 1 2"), run).ok


def test_a_simulation_of_a_qiskit_circuit_with_control_flow():
    # Half of a Bell pair is reset and the other measured; then a while loop tosses a coin until it gives 1.
    run = unpickled("simulation_of_qiskit_60568cb.pickle")
    assert (run.outcomes, run.probability, run.clbits) == ((1, 0, 1), Fraction(1, 8), (1, 1, 1))
    assert run.state.probability("10") == 1


def test_the_other_results():
    results = unpickled("results_60568cb.pickle")
    assert (results["step"].outcomes, results["step"].state.expectation("Z")) == ((1,), -1)
    assert [update.heading for update in results["explanation"].updates] == ["swp(0, 1)", "H(1)"]
    assert str(results["comparison"]) == "the same up to a global phase of -0.5π"
    repaired = results["suspect"].repair + stim.Circuit("H 0")
    assert results["suspect"].start == 0 and repaired.to_tableau() == stim.Circuit("H 0\nS 0").to_tableau()
    assert str(results["trials"]) == "trials: passed (7 circuits of up to 1 qubits)"
    assert "m(x) = (x0 + x1 + 1)" in results["polar_form"]
    assert sum(results["spectrum"].counts) == 3**2
    assert tg.from_networkx(results["graph"]).expectation("YY") == -1
    assert results["report"].ok
