import cmath
import math

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import StabilizerState, Statevector, random_clifford
from qiskit.transpiler import CouplingMap, PassManager, passes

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


def simulated(circuit, seed=None):
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    return simulator


def statuses(report):
    return {check.name: check.status for check in report.checks}


def gates_of(circuit):
    return circuit.size() if hasattr(circuit, "size") else sum(len(each.target_groups()) for each in circuit)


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


def rewriting(rule):
    def run(circuit):
        simulator = stim.TableauSimulator()
        simulator.set_num_qubits(circuit.num_qubits)
        for instruction in circuit:
            for group in instruction.target_groups():
                name, qubits = rule(instruction.name, [target.value for target in group])
                simulator.do(stim.CircuitInstruction(name, qubits))
        return simulator

    return run


def raises_on_swap(name, qubits):
    if name == "SWAP":
        raise KeyError(name)
    return name, qubits


SIMULATOR_FAULTS = {
    "sign": (rewriting(lambda name, on: (name.removesuffix("_DAG"), on)), 2),
    "swapped targets": (rewriting(lambda name, on: (name, on[::-1])), 2),
    "endianness": (lambda circuit: [p.sign * p[::-1] for p in simulated(circuit).canonical_stabilizers()], 2),
    "above 64": (rewriting(lambda name, on: ("I" if name == "X" and on[0] >= 64 else name, on)), 1),
    "dropped": (rewriting(lambda name, on: ("I" if name == "CZ" else name, on)), 3),
    "exception": (rewriting(raises_on_swap), 1),
}


@pytest.mark.parametrize("fault", SIMULATOR_FAULTS)
def test_a_planted_fault_is_caught_and_shrunk(fault):
    run, most = SIMULATOR_FAULTS[fault]
    result = tg.check_simulator(run)
    assert not result.ok and gates_of(result.circuit) <= most
    assert (result.circuit.num_qubits == 65) is (fault == "above 64")
    exec(str(result).splitlines()[1], pasted := {"stim": stim})
    assert pasted["circuit"] == result.circuit
    with pytest.raises(AssertionError, match="it fails on"):
        result.assert_ok()


def test_a_fault_of_phase_alone_is_caught():
    def run(circuit):
        return Statevector(circuit).data * 1j ** circuit.count_ops().get("y", 0)

    assert [each.name for each in tg.check_simulator(run, dialect="qiskit").circuit] == ["y"]
    assert tg.check_simulator(run, dialect="qiskit", up_to_phase=True).ok


def test_right_simulators_pass():
    tg.check_simulator(simulated, gates=[*UNITARY, "M", "R", "MX"], max_qubits=65).assert_ok()
    tg.check_simulator(StabilizerState, dialect="qiskit", max_qubits=33).assert_ok()
    tg.check_simulator(Statevector, dialect="qiskit").assert_ok()


@pytest.mark.parametrize("method", ["stabilizer", "statevector"])
def test_aer_passes(method):
    aer = pytest.importorskip("qiskit_aer")

    def run(circuit):
        circuit.save_state("state")
        return aer.AerSimulator(method=method).run(circuit, shots=1).result().data()["state"]

    tg.check_simulator(run, dialect="qiskit", max_qubits=33 if method == "stabilizer" else 8).assert_ok()


@pytest.mark.parametrize(
    "transform",
    [
        passes.Optimize1qGatesDecomposition(["rz", "sx"]),
        passes.InverseCancellation(),
        PassManager([passes.CommutativeCancellation()]).run,
        lambda circuit: transpile(
            circuit,
            basis_gates=["rz", "sx", "cz"],
            coupling_map=CouplingMap.from_ring(circuit.num_qubits + 2),
            optimization_level=1,
            seed_transpiler=0,
        ),
    ],
)
def test_qiskits_passes_pass(transform):
    tg.check_transform(transform, max_qubits=31).assert_ok()


def test_faulty_transforms_are_caught():
    def without(name):
        def transform(circuit):
            circuit.data = [each for each in circuit.data if each.name != name]
            return circuit

        return transform

    def turned(circuit):
        circuit.global_phase += math.pi * ("h" in circuit.count_ops())
        return circuit

    assert [each.name for each in tg.check_transform(without("cz")).circuit] == ["cz"]
    assert [each.name for each in tg.check_transform(turned).circuit] == ["h"]
    assert tg.check_transform(turned, up_to_phase=True, max_qubits=5).ok
    with pytest.raises(tg.TwoGraphError, match="gates must be"):
        tg.check_transform(turned, gates=["t"])


MEMORY = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=3)


def test_an_impossible_shot_is_named_with_its_parity():
    shots = MEMORY.compile_sampler(seed=1).sample(500)
    assert set(statuses(tg.check_samples(MEMORY, shots)).values()) == {"passed"}
    shots[123, 10] ^= True
    why = tg.check_samples(MEMORY, shots).checks[0].why
    bits = [int(bit) for bit in why.split("bits ")[1].split(" must")[0].split()]
    assert why.startswith("shot 123 ") and np.flatnonzero(shots[:, bits].sum(axis=1) % 2).tolist() == [123]


@pytest.mark.parametrize("n", [3, 40])
def test_bits_that_are_not_free_are_caught(n):
    circuit, rng = stim.Circuit("MX " + " ".join(map(str, range(n)))), np.random.default_rng(0)
    biased, tied = rng.random((2, 4000, n)) < 0.5
    biased[:, 2] = rng.random(4000) < 0.58
    tied[:, 0] = tied[:, 1] ^ tied[:, 2]
    assert "bits 2 should be a fair coin" in str(tg.check_samples(circuit, biased))
    assert statuses(tg.check_samples(circuit, tied))["free bits"] == "failed"


@pytest.mark.parametrize("n", [2, 20])
def test_the_false_alarm_rate_holds(n):
    circuit, rng = stim.Circuit("MX " + " ".join(map(str, range(n)))), np.random.default_rng(0)
    alarms = sum(not tg.check_samples(circuit, rng.random((200, n)) < 0.5, false_alarm=0.1) for _ in range(300))
    assert 0 < alarms <= 30


def test_qiskits_shots_in_each_form():
    circuit = QuantumCircuit(3)
    circuit.x(0), circuit.h(1), circuit.cx(1, 2), circuit.measure_all()
    result = StatevectorSampler(seed=0).run([circuit], shots=200).result()[0]
    bits = result.data.meas
    for shots in (result, bits, bits.get_counts(), bits.get_int_counts(), bits.get_bitstrings()):
        assert tg.check_samples(circuit, shots).ok
    assert not tg.check_samples(circuit, [shot[::-1] for shot in bits.get_bitstrings()]).ok


def test_shots_that_cannot_be_judged_are_refused():
    cases = [("M 0 1", ["0"], "not 2 bits"), ("M 0", [], "no shots"), ("M(0.1) 0", ["0"], "noise")]
    for circuit, shots, cause in cases:
        with pytest.raises(tg.TwoGraphError, match=cause):
            tg.check_samples(stim.Circuit(circuit), shots)
