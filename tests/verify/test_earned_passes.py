"""A check passes only what Stim and Qiskit confirm, and says what it assumed or left out."""

import math

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import misread, random_state, simulated, statuses
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, DensityMatrix, Statevector

import tg_quantum as tg
from tg_quantum.adapters import _conversion, _sources
from tg_quantum.files import _stabilizer_lists

C = stim.Circuit
WIDE = "\nH " + " ".join(map(str, range(1, 20)))


# Our own result is never the judge.


def test_the_report_says_when_it_checked_our_own_conversion():
    assert "no state was given, so our own conversion was checked" in str(tg.cross_check(C("H 0"), None))
    assert "our own conversion" not in str(tg.cross_check(C("H 0"), ["X"]))


def test_a_circuit_that_we_misread_is_not_confirmed_as_the_state(monkeypatch):
    misread(monkeypatch, S="S_DAG")
    circuit = C("H 0\nS 0")
    assert not tg.cross_check(tg.from_stim(circuit), circuit).ok
    report = tg.cross_check(C("H 0\nS_DAG 0"), circuit)
    assert not report.ok and statuses(report)["our conversion of the state"] == "failed"


def test_a_state_of_ours_does_not_confirm_the_conversion_that_made_it(monkeypatch):
    monkeypatch.setattr(_conversion, "state_of_tableau", lambda tableau: tg.TwoGraphState(len(tableau)))
    tableau = C("X 0").to_tableau()
    assert not tg.cross_check(tg.from_stim(tableau), tableau).ok


def test_a_file_that_we_misread_is_not_confirmed_as_the_state(monkeypatch, tmp_path):
    (tmp_path / "a.stab").write_text("-Z\n")
    monkeypatch.setattr(_stabilizer_lists, "_paulis_in", lambda text: [text.lstrip("-")])
    assert not tg.cross_check(C("I 0"), tmp_path / "a.stab").ok


def test_the_report_says_what_was_not_checked_of_the_state(tmp_path):
    (tmp_path / "a.edges").write_text("0 1\n")
    report = tg.cross_check(["XZ", "ZX"], tmp_path / "a.edges")
    assert report.ok and statuses(report)["reading of the state"] == "skipped"
    report = tg.cross_check(C("I 0"), C("REPEAT 1000000000000 {\nH\n}\nI 0"))
    assert statuses(report)["our conversion of the state"] == "skipped"


def test_verify_warns_if_it_had_to_skip_the_phase():
    with tg.limits(seconds=1e-9), pytest.warns(tg.TwoGraphWarning, match="but not its global phase"):
        tg.from_stim(C("Y 0" + WIDE), verify=True)


@pytest.mark.parametrize(("text", "warning"), [("S[T] 0", "tags are ignored"), ("X_ERROR(1) 0", "noise was left out")])
def test_what_is_left_out_of_a_circuit_is_said_once(text, warning):
    with pytest.warns(tg.TwoGraphWarning, match=warning):
        assert tg.cross_check(C(text), ["Z"]).ok
    with pytest.warns(tg.TwoGraphWarning, match=warning) as caught:
        *_, last = tg.steps(C(text), verify=True)
        assert tg.cross_check(C(text), last).ok
    assert len(caught) == 1


# Tolerance


def drifting():
    """Each gate is within 0.1 of the identity, and together they turn qubit 0 by more than π/4."""
    circuit = QuantumCircuit(2)
    circuit.h(0)
    for _ in range(9):
        circuit.rz(0.09, 0)
        circuit.cx(0, 1)
        circuit.cx(0, 1)
    return circuit


@pytest.mark.parametrize("dense_qubits", [0, 18])
def test_roundings_excuse_only_the_state_that_they_lead_to(dense_qubits):
    plus = np.array([1, 1, 0, 0]) / math.sqrt(2)
    options = {"tolerance": 0.1, "dense_qubits": dense_qubits}
    assert tg.cross_check(drifting(), plus, **options).ok
    assert not tg.cross_check(drifting(), -plus, **options).ok
    assert "passed" not in statuses(tg.cross_check(drifting(), ["-XI", "IZ"], **options)).values()


def test_a_loose_tolerance_lets_no_other_state_pass_for_a_vector():
    zero = tg.TwoGraphState(1)
    for first, second in (([np.exp(0.7j), 0], zero), (zero, [np.exp(0.7j), 0])):
        assert not tg.cross_check(first, second, tolerance=0.1).ok
    # Stim is spared a vector this wide, so the amplitudes alone decide. These two lie 0.765 apart.
    wide = Statevector.from_label("0" * 15)
    assert not tg.cross_check(wide, tg.from_stim(C("H 0\nI 14")), tolerance=0.1).ok


def test_the_rounding_of_either_side_is_allowed_for():
    turned = tg.TwoGraphState.from_edges(1, [], right=[], global_phase=0.05)
    vector = [np.exp(0.05j), 0]
    assert tg.cross_check(turned, vector, tolerance=0.1).ok and tg.cross_check(vector, turned, tolerance=0.1).ok


def test_a_tolerance_lets_the_phases_of_two_states_differ_a_little():
    zero, near, far = (tg.TwoGraphState.from_edges(1, [], right=[], global_phase=angle) for angle in (0, 0.01, 0.05))
    assert tg.cross_check(zero, near, tolerance=0.01).ok and not tg.cross_check(zero, near).ok
    assert not tg.cross_check(zero, far, tolerance=0.01).ok


def test_a_mixed_state_is_not_accused_of_the_circuits_rounding():
    circuit = QuantumCircuit(1)
    circuit.ry(math.pi / 2 + 0.01, 0)
    assert tg.cross_check(circuit, tg.MixedState.from_stabilizers(["X"]), tolerance=0.01).ok
    assert not tg.cross_check(circuit, tg.MixedState.from_stabilizers(["-X"]), tolerance=0.01).ok


# Either order


def test_the_options_act_on_a_circuit_that_is_given_as_the_state():
    assert tg.cross_check(["-Z"], C("H 0\nM 0"), force=[1]).ok
    assert not tg.cross_check(["-Z"], C("H 0\nM 0"), force=[0]).ok
    assert tg.cross_check(["-X"], C("H 0"), initial=tg.from_stim(["-Z"])).ok
    assert tg.cross_check(["-Z"], C("X_ERROR(1) 0"), noise="sample").ok


def test_two_circuits_share_all_options_but_the_record():
    coins = C("H 0 1 2 3 4 5 6 7\nM 0 1 2 3 4 5 6 7")
    assert tg.cross_check(coins, coins, seed=np.random.default_rng(1), final_measurements="keep").ok
    assert tg.cross_check(C("I 0\nH 1\nM 0"), C("H 1\nM 0 1"), force=[0]).ok


@pytest.mark.parametrize(
    "options", [{}, {"method": "fewest_edges"}, {"method": "fewest_gates", "effort": 0.01}], ids=str
)
def test_a_state_that_was_saved_for_stim_has_no_phase(options, tmp_path):
    path = tmp_path / "saved.stim"
    for seed in range(3):
        state = tg.simulate(C("QUBIT_COORDS(1) 0"), initial=random_state(1 + 2 * seed, seed)).state
        state.apply(np.exp(0.3j) * np.eye(2), 0)
        tg.save(state, path, **options)
        report = tg.cross_check(state, path)
        assert report.ok and "phase included" not in str(report)


@pytest.mark.parametrize("text", ["Y 0", "H 0\nCX 0 1", "H 0 1\nTICK\nCZ 0 1\nTICK"])
def test_a_stim_file_has_its_phase_as_the_source(text, tmp_path):
    path = tmp_path / "circuit.stim"
    path.write_text(text)
    negated = C(text + "\nX 0\nZ 0\nX 0\nZ 0")
    for other in (negated, tg.from_stim(negated)):
        report = tg.cross_check(path, other)
        assert not report.ok and "give up_to_phase=True (--up-to-phase)" in str(report)


# Records that a state brings


def test_a_simulators_record_does_not_follow_it_to_another_circuit():
    simulator = simulated(C("H 0\nM 0\nCX 0 1"))
    assert tg.cross_check(tg.to_stim_circuit(tg.from_stim(simulator)), simulator).ok


@pytest.mark.parametrize("record", ["01", "10"])
def test_a_step_brings_its_outcomes_to_the_circuit_so_far(record):
    so_far = C("H 0 1\nM 0 1")
    first, _ = tg.steps(so_far + C("TICK\nH 0"), force=record)
    assert tg.cross_check(so_far, first).ok


@pytest.mark.parametrize("as_state", [tg.from_stim, tg.MixedState.from_stabilizers])
def test_a_hint_names_the_option_and_the_flag(as_state):
    assert "force= (--force)" in str(tg.cross_check(C("H 0\nM 0"), as_state(["Z"])))
    reports = [tg.cross_check(C("H 0\nM 0\nX 0"), as_state([sign + "Z"])) for sign in "+-"]
    assert sum("a random branch could explain this" in str(report) for report in reports) == 1


def test_a_phase_that_another_branch_has_gets_the_hint_too():
    circuit = C("H 0\nS 0\nMR 0")  # The outcome 0 leaves |0⟩, and 1 leaves i·|0⟩.
    reports = [tg.cross_check(circuit, [phase, 0]) for phase in (1, 1j)]
    assert sum("force= (--force)" in str(report) for report in reports) == 1


def test_resets_that_are_too_many_to_try_are_named():
    circuit = C("H 0\nCX 0 1\nR 0") * 5
    with tg.limits(qubits=4):
        reports = [tg.cross_check(circuit, ["ZI", sign + "IZ"]) for sign in "+-"]
    assert sum("leaves no room to try them" in str(report) for report in reports) == 1


def test_a_mixed_state_is_right_if_it_is_the_average_over_the_resets():
    circuit = QuantumCircuit(3)
    circuit.h(0)
    circuit.cx(0, [1, 2])
    circuit.reset(0)
    average = tg.MixedState.from_stabilizers(["ZII", "IZZ"])
    assert np.allclose(DensityMatrix(circuit).data, tg.to_density_matrix(average))
    assert tg.cross_check(circuit, average).ok
    assert tg.cross_check(circuit, ["ZII", "-IZZ"], initial=tg.from_stim(["ZI", "-IZ"])).ok
    for wrong in (["ZII"], ["ZII", "-IZZ"], ["ZII", "IZI"]):
        assert not tg.cross_check(circuit, wrong).ok


def test_a_circuit_is_lowered_once_for_its_check(monkeypatch):
    circuit = C("H 0\nM 0\nH 0")
    run, other_run = tg.simulate(circuit), tg.simulate(circuit + C("I 0"))
    calls, real = [], _sources.lower_stim
    monkeypatch.setattr(_sources, "lower_stim", lambda *arguments: calls.append(1) or real(*arguments))
    assert tg.cross_check(circuit, run, force=run.outcomes).ok and len(calls) == 1
    assert tg.cross_check(circuit, other_run).ok and len(calls) == 2


# Options with nothing to act on

FOR_CIRCUITS = {"seed": 1, "final_measurements": "keep", "noise": "sample", "layout": "physical", "tolerance": 0.01}


@pytest.mark.parametrize(("name", "value"), FOR_CIRCUITS.items())
def test_an_option_for_circuits_warns_without_one(name, value, tmp_path):
    tg.save(nx.path_graph(2), tmp_path / "a.edges")
    calls = [(tg.cross_check, ["Z"]), (tg.load, tmp_path / "a.edges")]
    if name not in ("layout", "tolerance"):
        calls.append((tg.from_stim, ["Z"]))
    if name != "noise":
        calls.append((tg.from_qiskit, Clifford(QuantumCircuit(1))))
    for function, source in calls:
        with pytest.warns(tg.TwoGraphWarning, match=f"^{name}=.* has no effect here"):
            function(source, **{name: value})


def test_a_record_warns_without_a_circuit():
    with pytest.warns(tg.TwoGraphWarning, match="^force= has no effect here"):
        assert tg.cross_check(["Z"], ["Z"], force=[1]).ok


def test_defaults_and_requests_for_silence_do_not_warn():
    assert tg.cross_check(["Z"], ["Z"], seed=0, final_measurements="ignore", noise="ignore", layout="logical").ok
