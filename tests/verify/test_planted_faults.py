"""The checkers of functions, tested as one tests a test suite: each planted fault is found, and no right code fails.

Each fault, and each real simulator, is tried with ten seeds. To save time, only the first seed's failure is shrunk, and
only the first seed takes a right simulator to the larger sizes.
"""

import planted_passes as passes
import planted_simulators as simulators
import pytest
import stim

import tg_quantum as tg
from tg_quantum.verify.trials import _trials

SEEDS = range(10)

STIM_GATES = ["H", "S", "S_DAG", "X", "Y", "Z", "CX", "CZ", "SWAP", "M", "R"]
QISKIT_GATES = ["h", "s", "sdg", "x", "y", "z", "cx", "cz", "swap", "measure", "reset"]


@pytest.fixture
def failure_for_every_seed(monkeypatch):
    """Requires that a check fails with each seed, and gives the first failure."""

    def first_failure(check, function, gates):
        shrunk = check(function, gates=gates, seed=SEEDS[0])
        monkeypatch.setattr(_trials, "shrunk", lambda trial, fails: trial)
        results = [shrunk, *(check(function, gates=gates, seed=seed) for seed in SEEDS[1:])]
        for result in results:
            assert not result.ok and result.circuit is not None
            assert "raised" not in str(result)  # That would be a fault of the planting.
        return shrunk

    return first_failure


def on_a_gate(simulator, most_gates):
    """A fault that the default gates show, in a circuit of at most so many gates."""
    return simulator, None, most_gates


def on_a_collapse(simulator, most_gates):
    return simulator, STIM_GATES, most_gates


SIMULATOR_FAULTS = {
    "S_DAG is S": on_a_gate(simulators.replacing("S_DAG", "S"), 2),
    "Y is X": on_a_gate(simulators.replacing("Y", "X"), 2),
    "H has no sign": on_a_gate(simulators.HWithoutSign, 3),
    "CX has half of its sign": on_a_gate(simulators.CXWithHalfItsSign, 8),
    "SWAP moves only x": on_a_gate(simulators.SwapOfXAlone, 2),
    "targets are exchanged": on_a_gate(simulators.rewriting(lambda name, on: [(name, on[::-1])]), 2),
    "targets are sorted": on_a_gate(simulators.rewriting(lambda name, on: [(name, sorted(on))]), 2),
    "CZ is dropped": on_a_gate(simulators.dropping(lambda name, on: name == "CZ"), 3),
    "the last gate is lost": on_a_gate(simulators.LastGateLost, 1),
    "only a line's first target is read": on_a_gate(simulators.FirstTargetAlone, 3),
    "one qubit begins in 1": on_a_gate(simulators.BeginsInOne, 1),
    "the qubits are reversed": on_a_gate(simulators.QubitsReversed, 2),
    "one qubit too many": on_a_gate(simulators.OneQubitTooMany, 1),
    "one stabilizer too few": on_a_gate(simulators.OneStabilizerTooFew, 1),
    "S is dropped on qubit 6": on_a_gate(simulators.dropping(lambda name, on: name == "S" and on == [6]), 2),
    "Y is wrong at the end of a full word": on_a_gate(simulators.YWrongInFullWord, 2),
    "CZ is dropped from qubit 32": on_a_gate(simulators.dropping(lambda name, on: name == "CZ" and on[0] == 32), 6),
    "X wraps around at 64": on_a_gate(
        simulators.rewriting(lambda name, on: [(name, [on[0] % 64] if name == "X" else on)]), 1
    ),
    "Z is dropped on qubit 128": on_a_gate(simulators.dropping(lambda name, on: name == "Z" and on == [128]), 4),
    "a certain outcome is 0": on_a_collapse(simulators.CertainOutcomeIsZero, 2),
    "a certain outcome lacks signs": on_a_collapse(simulators.CertainOutcomeWithoutProductSigns, 15),
    "products lack signs": on_a_collapse(simulators.ProductsWithoutSigns, 15),
    "a measurement does not collapse": on_a_collapse(simulators.NoCollapse, 2),
    "destabilizers are not mended": on_a_collapse(simulators.DestabilizersNotMended, 15),
    "the record is inverted": on_a_collapse(simulators.RecordInverted, 1),
    "the record is backwards": on_a_collapse(simulators.RecordBackwards, 6),
    "a reset is recorded": on_a_collapse(simulators.ResetRecorded, 1),
    "a reset does not flip": on_a_collapse(simulators.ResetWithoutFlip, 2),
}


@pytest.mark.parametrize(("simulator", "gates", "most_gates"), SIMULATOR_FAULTS.values(), ids=SIMULATOR_FAULTS)
def test_a_fault_in_a_simulator_is_found_and_shrunk(simulator, gates, most_gates, failure_for_every_seed):
    circuit = failure_for_every_seed(tg.check_simulator, simulator.run, gates).circuit
    assert sum(len(line.target_groups()) for line in circuit) <= most_gates


@pytest.mark.parametrize(
    ("simulator", "gates", "max_qubits", "finding"),
    [
        (simulators.CoinAlwaysZero, ["H", "M"], 1, "was 1 in 0 of 64 rounds"),
        (simulators.CoinZeroOnOneQubit, ["H", "M"], 3, "was 1 in 0 of 64 rounds"),
        (simulators.CoinBiased, ["H", "M"], 1, "of 1,000 rounds"),
        (simulators.CoinAlternating, ["H", "M"], 1, "differed from the one before in 63 of 63"),
        (simulators.CoinZeroIfEntangled, ["H", "CX", "M"], 2, "M on an entangled qubit"),
        (simulators.with_hidden_ones(0.75), ["H", "CZ", "M", "R"], 2, "that R leaves on the partner"),
        (simulators.with_hidden_ones(0), ["H", "CX", "R"], 2, "that R leaves on the partner"),
    ],
)
def test_an_unfair_coin_is_found(simulator, gates, max_qubits, finding):
    for seed in SEEDS:
        result = tg.check_simulator(simulator.run, gates=gates, max_qubits=max_qubits, seed=seed)
        assert not result.ok, seed
        assert finding in str(result)


PASS_FAULTS = {
    "the phase is lost": (passes.PhaseLost, None),
    "sdg is s": (passes.replacing("sdg", "s"), None),
    "s is t": (passes.replacing("s", "t"), ["h", "s", "cx", "reset"]),
    "s is t, with measurements": (passes.replacing("s", "t"), QISKIT_GATES),
    "cx is turned around": (passes.rewriting(lambda step: [step._replace(qubits=step.qubits[::-1])]), None),
    "two s cancel": (passes.CancelsTwoS, None),
    "opposite cx cancel": (passes.CancelsOppositeCX, None),
    "z commutes with a target": (passes.looking_past("cx", "z"), None),
    "x commutes with a measurement": (passes.looking_past("measure", "x"), ["h", "x", "cx", "measure"]),
    "h commutes with a reset": (passes.looking_past("reset", "h"), ["h", "s", "cx", "reset"]),
    "the final layout is lost": (passes.FinalLayoutLost, None),
    "the final layout is inverted": (passes.FinalLayoutInverted, None),
    "z is dropped on qubit 32": (passes.dropping(lambda step: step[:2] == ("z", (32,))), None),
    "an ancilla is left at 1": (passes.AncillaLeftAtOne, QISKIT_GATES),
    "measurements are not routed": (passes.MeasuresBeforeRouting, QISKIT_GATES),
    "measurements move to the end": (passes.MeasurementsMovedToTheEnd, QISKIT_GATES),
    "a second measurement is dropped": (passes.SecondMeasurementDropped, QISKIT_GATES),
    "classical bits are renumbered": (passes.ClbitsInOrderOfUse, QISKIT_GATES),
    "resets are dropped": (passes.dropping(lambda step: step.name == "reset"), QISKIT_GATES),
}


@pytest.mark.parametrize(("faulty_pass", "gates"), PASS_FAULTS.values(), ids=PASS_FAULTS)
def test_a_fault_in_a_pass_is_found_and_shrunk(faulty_pass, gates, failure_for_every_seed):
    assert failure_for_every_seed(tg.check_transform, faulty_pass.run, gates).circuit.size() <= 4


@pytest.mark.parametrize("max_qubits", [1, 5])
def test_no_triple_of_gates_hides_another_on_few_qubits(max_qubits):
    faulty_pass = passes.looking_past("reset", "x")
    for seed in SEEDS:
        assert not tg.check_transform(faulty_pass.run, gates=["h", "x", "reset"], max_qubits=max_qubits, seed=seed).ok


def sizes_for(seed):
    """All of them for one seed, and the small ones for the others."""
    return None if seed == SEEDS[0] else 3


def test_the_reference_simulator_passes():
    tg.check_simulator(simulators.Reference.run, gates=STIM_GATES).assert_ok()


def test_the_reference_pass_passes():
    tg.check_transform(passes.Reference.run, gates=QISKIT_GATES).assert_ok()


def test_stim_passes():
    def run(circuit):
        simulator = stim.TableauSimulator(seed=seed)
        simulator.do(circuit)
        return simulator

    for seed in SEEDS:
        gates = [*STIM_GATES, "MX", "MY", "MR"]
        tg.check_simulator(run, gates=gates, seed=seed, max_qubits=sizes_for(seed)).assert_ok()


def test_aer_passes():
    aer = pytest.importorskip("qiskit_aer").AerSimulator(max_parallel_threads=1)

    def run(circuit):
        circuit.save_state("state")
        method = "statevector" if seed % 2 else "stabilizer"
        data = aer.run(circuit, method=method, shots=1, memory=True, seed_simulator=seed).result().data()
        clbits = int(data["memory"][0], 16) if circuit.num_clbits else 0
        return data["state"], [(clbits >> place) & 1 for place in range(circuit.num_clbits)]

    for seed in SEEDS:
        max_qubits = 8 if seed == SEEDS[0] else 2
        tg.check_simulator(run, dialect="qiskit", gates=QISKIT_GATES, seed=seed, max_qubits=max_qubits).assert_ok()


def test_our_own_simulator_passes():
    def run(circuit):
        return tg.simulate(circuit, seed=seed)

    for seed in SEEDS:
        dialect, gates = ("qiskit", QISKIT_GATES) if seed % 2 else ("stim", STIM_GATES)
        tg.check_simulator(run, dialect=dialect, gates=gates, seed=seed, max_qubits=sizes_for(seed)).assert_ok()
