import networkx as nx
import numpy as np
import pytest
import stim
from oracles import dense, misread, random_unitary_circuit
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliGate, PermutationGate
from qiskit.quantum_info import Clifford, StabilizerState, Statevector, random_clifford

import tg_quantum as tg
from tg_quantum.adapters import _sources
from tg_quantum.adapters.qiskit import _lowering as _qiskit_lowering
from tg_quantum.files import _stabilizer_lists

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
    assert (
        "the stabilizer -X2, and Stim's state has the opposite sign" in sign.checks[0].why
        and "amplitude of |" in sign.checks[1].why
    )
    swapped = tg.cross_check(source, altered("SWAP", 1, 2))
    assert statuses(swapped) == ["failed", "failed"] and "has no such stabilizer" in str(swapped)
    name = "circuit" if source is STIM or source is QISKIT else "source"
    assert f"has 2 qubits and the {name} 3" in str(tg.cross_check(source, tg.TwoGraphState(2)))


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
    misread(monkeypatch, S="S_DAG", X="I")
    with pytest.raises(tg.CrossCheckError, match="opposite sign"):
        tg.from_stim(STIM, verify=True)
    with pytest.raises(tg.CrossCheckError, match="outcome 0 for Z0 is impossible"):
        tg.simulate(stim.Circuit("X 0\nMR 0"), verify=True)


def test_a_fault_in_our_qiskit_lowering_is_caught(monkeypatch):
    monkeypatch.setitem(_qiskit_lowering._PLAIN, "s", _qiskit_lowering._PLAIN["sdg"])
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


@pytest.mark.filterwarnings("ignore:tags are ignored")
def test_idle_qubits_do_not_switch_off_the_phase_check():
    in_stim = stim.Circuit("H 7\nREPEAT 3 {\nS[x] 7\n}\nMPAD 1\nCX 7 2999 rec[-1] 40\nMPP !Z7*Z2999\nCZ rec[-1] 7")
    in_qiskit = QuantumCircuit(3000)
    in_qiskit.h(7), in_qiskit.cx(7, 2999), in_qiskit.barrier()
    with pytest.warns(tg.TwoGraphWarning, match="tags"):
        states = tg.from_stim(in_stim), tg.from_qiskit(in_qiskit)
    for source, state in zip((in_stim, in_qiskit, states[0]), (*states, states[0].copy()), strict=True):
        assert statuses(tg.cross_check(source, state)) == ["passed", "passed"]
        turned, flipped = state.copy(), state.copy()
        turned.apply(-np.eye(2), 7), flipped.apply("X", 100)
        assert statuses(tg.cross_check(source, turned)) == ["passed", "failed"]
        assert "acts on qubit 100" in tg.cross_check(source, flipped).checks[0].why


def test_a_referee_that_would_not_fit_is_skipped_with_the_reason():
    with tg.limits(memory_bytes=10_000):
        report = tg.cross_check(nx.path_graph(100), dense_qubits=10)
        assert statuses(report) == ["skipped", "skipped"] and "tableau of 100 qubits needs" in report.checks[0].why
        assert "dense vector of 10 qubits needs" in tg.cross_check(nx.path_graph(10)).checks[1].why


@pytest.mark.parametrize(
    "gate", [PauliGate("X" * 16), PermutationGate([*range(1, 16), 0]), random_clifford(14, seed=0)], ids=type
)
def test_wide_gates_are_checked_without_their_matrices(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.h(0), circuit.append(gate, circuit.qubits)
    assert statuses(tg.cross_check(circuit)) == ["passed", "passed"]


def test_the_report_says_whether_the_reading_was_checked(tmp_path, monkeypatch):
    files = {
        "a.stim": ("H 0", True),
        "b.stim": ("A title\nH 0", False),
        "a.stab": ("XZ\n-ZX\n", True),
        "b.stab": ("g1: XZ\ng2: -ZX", False),
        "a.qasm": ("OPENQASM 2.0; qreg q[1];", True),
        "b.qasm": ("OPENQASM 3.0; qubit q;", False),
        "a.edges": ("0 1", False),
    }
    for name, (text, checked) in files.items():
        (tmp_path / name).write_text(text)
        report = tg.cross_check(tmp_path / name)
        assert report.ok and ("the reading itself was not checked" in str(report)) != checked, name
    monkeypatch.setattr(_stabilizer_lists, "_paulis_in", lambda text: [text.lstrip("-")])
    assert "opposite sign" in str(tg.cross_check(tmp_path / "a.stab"))


def test_a_source_is_converted_once_for_its_check(monkeypatch):
    calls, real = [], _sources.lower_stim
    monkeypatch.setattr(_sources, "lower_stim", lambda *arguments: calls.append(1) or real(*arguments))
    assert tg.from_stim(STIM, verify=True) == RIGHT and len(calls) == 1
