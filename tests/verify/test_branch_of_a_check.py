"""Which branch of a circuit a cross-check follows, and what a state's memory of its run may and may not decide."""

import math
import pickle

import pytest
import stim
from qiskit import QuantumCircuit, transpile

import tg_quantum as tg

C = stim.Circuit
COINS = C("H 0 1 2 3 4 5 6 7\nM 0 1 2 3 4 5 6 7\nCX 0 1\nH 0")


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


def qiskit_coins(last_qubit=0):
    circuit = QuantumCircuit(8, 8)
    circuit.h(range(8))
    circuit.measure(range(8), range(8))
    circuit.barrier()
    with circuit.if_test((0, True)):
        circuit.s(1)
    circuit.iswap(2, 3)
    circuit.h(last_qubit)
    return circuit


def test_a_check_begins_in_zero_whatever_the_state_began_in():
    run = tg.simulate(C("I 0"), initial=tg.from_stim(C("X 0")))
    for one in (run.state, run, pickled(run.state)):
        report = tg.cross_check(C("I 0"), one)
        assert not report.ok and "give initial=" in report.checks[0].why
        assert tg.cross_check(C("X 0"), one).ok


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("initial", [tg.from_stim(["XX", "ZZ"]), tg.MixedState.from_stabilizers(["XX"])], ids=type)
def test_a_check_can_be_told_where_the_circuit_begins(initial, seed):
    circuit = C("M 0\nCX 0 1\nH 0")
    run = tg.simulate(circuit, initial=initial, seed=seed)
    assert tg.cross_check(circuit, run.state, initial=initial).ok
    assert not tg.cross_check(circuit, run.state, initial=tg.from_stim(["ZI", "IY"])).ok


def test_only_a_circuit_has_an_initial_state():
    with pytest.raises(tg.TwoGraphError, match="not a circuit"):
        tg.cross_check(["Z"], initial=tg.TwoGraphState(1))


@pytest.mark.parametrize("returns_the_run", [False, True])
@pytest.mark.parametrize("start", [lambda n: tg.from_stim([f"-Z{q}" for q in range(n)]), tg.MixedState])
def test_a_simulator_that_begins_in_another_state_fails(start, returns_the_run):
    def simulator(circuit):
        run = tg.simulate(circuit, initial=start(circuit.num_qubits))
        return run if returns_the_run else run.state

    assert not tg.check_simulator(simulator, max_qubits=3).ok


@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.parametrize("circuit", [COINS, qiskit_coins()], ids=["stim", "qiskit"])
def test_copying_and_pickling_keep_the_branch(circuit, seed):
    run = tg.simulate(circuit, seed=seed)
    last_steps = [list(tg.steps(circuit, seed=seed, every=every))[-1] for every in ("tick", "instruction")]
    for thing in (run, run.state, run.state.copy(), run.state.canonical(), *last_steps):
        assert tg.cross_check(circuit, thing).ok
        assert tg.cross_check(circuit, pickled(thing)).ok


def test_forced_outcomes_do_not_follow_a_state_to_another_circuit():
    run = tg.simulate(C("H 0\nM 0"), force=[1])
    assert tg.cross_check(tg.to_stim_circuit(run.state), run.state).ok
    assert tg.cross_check(tg.to_stim_circuit(run.state), run).ok


def test_a_simulation_brings_its_branch_to_an_equal_circuit():
    circuit = C("REPEAT 2 {\nH 0\nM 0\n}")
    run = tg.simulate(circuit, force=[0, 1])
    assert tg.cross_check(circuit.flattened(), run).ok


def test_the_memory_counts_only_for_the_same_circuit():
    state = tg.simulate(COINS, seed=1).state
    report = tg.cross_check(COINS + C("I 0"), state)
    assert not report.ok and "force=" in report.checks[0].why
    state = tg.simulate(qiskit_coins(), seed=1).state
    assert "force=" in tg.cross_check(qiskit_coins(last_qubit=4), state).checks[0].why


def test_another_seed_is_named_as_a_possible_cause():
    assert "a random branch could explain this" in str(tg.cross_check(COINS, tg.simulate(COINS, seed=1), seed=2))


def test_annotations_do_not_make_another_circuit():
    state = tg.simulate(COINS, seed=1).state
    assert tg.cross_check(COINS + C("TICK\nDETECTOR rec[-1]"), state).ok


CHANGES = {
    "a named gate": lambda state: state.apply("I", 0),
    "a matrix": lambda state: state.apply([[1, 0], [0, 1]], 0),
    "a measurement": lambda state: state.measure(7),
    "a measurement of a product": lambda state: state.measure("Z6*Z7"),
    "a reset": lambda state: state.reset(8),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_the_memory_ends_when_the_state_is_changed(change):
    circuit = COINS + C("I 8")
    run = tg.simulate(circuit, seed=1)
    change(run.state)  # Each leaves this vector as it was, so only the memory can tell.
    assert not tg.cross_check(circuit, run.state).ok
    assert tg.cross_check(circuit, run.state, force=run.outcomes).ok
    assert tg.cross_check(circuit, run).ok


def test_a_refused_change_keeps_the_memory():
    state = tg.simulate(COINS, seed=1).state
    with pytest.raises(tg.TwoGraphError):
        state.apply("H", 99)
    assert tg.cross_check(COINS, state).ok


@pytest.mark.parametrize("seed", range(6))
def test_a_simulation_is_held_to_its_outcomes_in_another_circuit(seed):
    run = tg.simulate(C("X 0\nM 0"), seed=seed)
    assert tg.cross_check(C("H 0\nM 0"), run).ok
    # Each of these ends in |1⟩ too, but records 0.
    for other in (C("M 0\nX 0"), C("X 0\nM !0")):
        assert [check.name for check in tg.cross_check(other, run).checks] == ["record"]
    assert not tg.cross_check(C("H 0\nM 0"), run, force=[0]).ok


def test_a_simulation_of_another_circuit_is_not_forced_through_control_flow():
    run = tg.simulate(C("X 0\nM 0"), force=[1])
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, False)):
        circuit.h(0)
        circuit.measure(0, 0)
    assert "Stim stabilizers: passed" in str(tg.cross_check(circuit, run))
    circuit.t(0)
    with pytest.raises(tg.NotCliffordError):
        tg.cross_check(circuit, run)


RESETS = C("H 0\nCX 0 1\nR 0\nH 1\nCX 1 0\nR 0\nH 0\nM 0")


@pytest.mark.parametrize("seed", range(10))
def test_giving_a_run_its_own_record_changes_nothing(seed):
    run = tg.simulate(RESETS, seed=seed)
    assert tg.cross_check(RESETS, run, force=run.outcomes).ok
    assert tg.cross_check(RESETS, run.state, force={0: run.outcomes[0]}).ok
    assert not tg.cross_check(RESETS, run.state, force=[1 - run.outcomes[0]]).ok
    with pytest.raises(tg.TwoGraphError, match="force covers 2 measurements"):
        tg.cross_check(RESETS, run, force=[*run.outcomes, 0])


@pytest.mark.parametrize("seed", range(10))
def test_stims_simulator_passes_however_its_reset_fell(seed):
    circuit, simulator = C("H 0\nCX 0 1\nR 0"), stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    assert tg.cross_check(circuit, simulator).ok
    simulator.h(1)
    assert not tg.cross_check(circuit, simulator).ok


@pytest.mark.parametrize(
    ("dialect", "gates"), [("stim", ["H", "CX", "R"]), ("qiskit", ["h", "cx", "reset", "measure"])]
)
def test_our_own_simulator_passes_with_resets(dialect, gates):
    assert tg.check_simulator(tg.simulate, dialect=dialect, gates=gates, max_qubits=5).ok


def test_a_loose_tolerance_does_not_follow_a_state_to_another_circuit():
    exact, rough = QuantumCircuit(1), QuantumCircuit(1)
    for circuit, angle in ((exact, math.pi / 2), (rough, 1.65)):
        circuit.h(0)
        circuit.rz(angle, 0)
    assert tg.cross_check(rough, tg.from_qiskit(rough, tolerance=0.1)).ok
    state = tg.from_qiskit(exact, tolerance=0.1)
    with pytest.raises(tg.NotCliffordError):
        tg.cross_check(rough, state)
    with pytest.raises(tg.NotCliffordError):
        tg.cross_check(rough, tg.from_qiskit(rough, tolerance=0.1), tolerance=1e-7, force=[])


def test_each_option_overrides_that_of_the_states_run():
    measured = C("H 0\nM 0")
    collapsed = tg.simulate(measured).state
    assert tg.cross_check(measured, collapsed).ok
    assert not tg.cross_check(measured, collapsed, final_measurements="drop").ok

    noisy = C("X_ERROR(1) 0")
    flipped = tg.simulate(noisy, noise="sample").state
    assert tg.cross_check(noisy, flipped).ok
    assert not tg.cross_check(noisy, flipped, noise="ignore").ok

    flip = QuantumCircuit(2)
    flip.x(0)
    routed = transpile(flip, coupling_map=[[0, 1], [1, 0]], initial_layout=[1, 0], optimization_level=0)
    physical = tg.from_qiskit(routed, layout="physical")
    assert tg.cross_check(routed, physical).ok
    assert not tg.cross_check(routed, physical, layout="logical").ok


def test_the_phase_of_a_large_state_is_checked_on_either_side():
    others = "\nH " + " ".join(map(str, range(1, 20)))
    state = tg.from_stim(C("X 0" + others))
    for other in (C("Y 0" + others), tg.from_stim(C("Y 0" + others))):
        for report in (tg.cross_check(state, other), tg.cross_check(other, state)):
            assert str(report.checks[-1]).startswith("Stim phase: failed")
    assert str(tg.cross_check(state, C("X 0" + others)).checks[-1]).startswith("Stim phase: passed")
