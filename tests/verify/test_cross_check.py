import networkx as nx
import numpy as np
import pytest
import stim
from oracles import dense, random_unitary_circuit
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, StabilizerState, Statevector

import tg_quantum as tg
from tg_quantum.adapters.qiskit import _lowering as _qiskit_lowering
from tg_quantum.adapters.stim import _lowering as _stim_lowering
from tg_quantum.core._gates import GATES

STIM = stim.Circuit("H 0\nCX 0 1\nS 1\nH 2")
QISKIT = QuantumCircuit(3)
QISKIT.h(0), QISKIT.cx(0, 1), QISKIT.s(1), QISKIT.h(2)
RIGHT = tg.TwoGraphState.from_edges(3, [(0, 1)], right=[1, 2], q=[1])
WITH_PHASE = [STIM, QISKIT, Statevector(QISKIT), dense(RIGHT), tg.to_networkx(RIGHT), RIGHT]
WITHOUT_PHASE = [STIM.to_tableau(), ["XYI", "ZZI", "IIX"], Clifford(QISKIT), StabilizerState(QISKIT)]


def statuses(report):
    return [check.status for check in report.checks]


def altered(gate, *qubits):
    state = RIGHT.copy()
    state.apply(gate, *qubits)
    return state


@pytest.mark.parametrize("source", WITH_PHASE + WITHOUT_PHASE, ids=lambda source: type(source).__name__)
def test_a_wrong_sign_and_swapped_qubits_are_caught(source):
    assert statuses(tg.cross_check(source)) == statuses(tg.cross_check(source, RIGHT)) == ["passed", "passed"]
    sign = tg.cross_check(source, altered("Z", 2))
    assert not sign.ok and not sign and statuses(sign) == ["failed", "failed"]
    assert "stabilizer 2, -__X, has the opposite sign" in sign.checks[0].why and "amplitude of |" in sign.checks[1].why
    swapped = tg.cross_check(source, altered("SWAP", 1, 2))
    assert statuses(swapped) == ["failed", "failed"] and "is not a stabilizer" in str(swapped)
    assert "has 2 qubits and the source 3" in str(tg.cross_check(source, tg.TwoGraphState(2)))


@pytest.mark.parametrize("angle", [np.pi / 4, 1e-4])
def test_a_wrong_phase_is_caught_where_the_source_has_one(angle):
    state = altered(np.exp(1j * angle) * np.eye(2), 0)
    for source in WITH_PHASE:
        report = tg.cross_check(source, state)
        assert statuses(report) == ["passed", "failed"] and "only the global phase differs" in report.checks[1].why
        assert tg.cross_check(source, state, up_to_phase=True).ok
    assert all("up to a global phase" in tg.cross_check(source, state).checks[1].why for source in WITHOUT_PHASE)


def test_a_large_state_is_checked_by_stim_alone():
    circuit = random_unitary_circuit(150, 3000, 0)
    state = tg.from_stim(circuit)
    report = tg.cross_check(circuit, state)
    assert report.ok and str(report.checks[1]).endswith("skipped (150 qubits; dense vectors are compared up to 18)")
    state.apply("X", 149)
    assert not tg.cross_check(circuit, state).ok


def test_a_report_in_which_nothing_ran_is_not_ok():
    report = tg.cross_check(stim.Circuit("REPEAT 30000000 {\nX 0\n}"))
    assert statuses(report) == ["skipped", "skipped"] and not report.ok


@pytest.mark.parametrize(
    ("body", "status"), [("TICK", "passed"), ("H", "skipped"), ("CZ sweep[0] sweep[1]", "skipped")]
)
def test_an_endless_loop_that_does_nothing_is_not_replayed(body, status):
    assert statuses(tg.cross_check(stim.Circuit(f"X 0\nREPEAT 1000000000000 {{\n{body}\n}}"))) == [status] * 2


def test_a_fault_in_our_stim_lowering_is_caught(monkeypatch):
    monkeypatch.setattr(_stim_lowering, "GATES", GATES | {"S": GATES["S_DAG"], "X": GATES["I"]})
    with pytest.raises(tg.CrossCheckError, match="opposite sign"):
        tg.from_stim(STIM, verify=True)
    with pytest.raises(tg.CrossCheckError, match="outcome 0 for Z0 is impossible"):
        tg.simulate(stim.Circuit("X 0\nMR 0"), verify=True)


def test_a_fault_in_our_qiskit_lowering_is_caught(monkeypatch):
    real = _qiskit_lowering.standard_step
    monkeypatch.setattr(_qiskit_lowering, "standard_step", lambda name, tol: real("sdg" if name == "s" else name, tol))
    assert statuses(tg.cross_check(QISKIT)) == ["failed", "failed"]


def test_the_check_follows_the_branch_that_made_the_state():
    circuit = stim.Circuit("H 0 1 2 3 4 5\nM 0 1 2 3 4 5\nX 0 1 2 3 4 5")
    for seed in (None, 1, np.random.default_rng(2)):
        assert tg.cross_check(circuit, tg.from_stim(circuit, seed=seed)).ok
    assert not tg.cross_check(circuit, tg.from_stim(circuit, seed=1), seed=2).ok


def test_paths_simulators_and_empty_sources(tmp_path):
    STIM.to_file(tmp_path / "a.stim")
    simulator = stim.TableauSimulator()
    simulator.do(STIM)
    assert tg.cross_check(tmp_path / "a.stim", RIGHT).ok and tg.cross_check(simulator, RIGHT).ok
    assert all(tg.cross_check(source).ok for source in (stim.Circuit(), QuantumCircuit(0), nx.Graph(), []))
