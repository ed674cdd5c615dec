"""Which branch of a circuit a cross-check follows, and what a state's memory of its run may and may not decide."""

import pickle

import pytest
import stim
from qiskit import QuantumCircuit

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
