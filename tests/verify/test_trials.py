"""Trying simulators and passes on random circuits."""

import math

import pytest
import stim
from oracles import simulated
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import StabilizerState, Statevector
from qiskit.transpiler import CouplingMap, PassManager, passes

import tg_quantum as tg

UNITARY = [name for name, gate in stim.gate_data().items() if gate.is_unitary and not gate.takes_pauli_targets]


def gates_of(circuit):
    return circuit.size() if hasattr(circuit, "size") else sum(len(each.target_groups()) for each in circuit)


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


def test_each_way_to_give_a_record_is_taken():
    def with_record(circuit):
        simulator = simulated(circuit)
        return simulator.canonical_stabilizers(), simulator.current_measurement_record()

    options = {"gates": ["H", "CX", "M"], "max_qubits": 2}
    for run in (with_record, lambda circuit: tg.simulate(circuit, seed=1)):
        assert [check.status for check in tg.check_simulator(run, **options).report.checks] == ["passed", "passed"]
    with pytest.raises(tg.TwoGraphError, match=r"must return \(state, record\)"):
        tg.check_simulator(lambda circuit: simulated(circuit).canonical_stabilizers(), **options)


def test_a_result_that_is_no_state_is_the_simulators_fault():
    result = tg.check_simulator(lambda circuit: ("X", "Z"))
    assert not result and "its result is no state of this circuit" in str(result)


def test_no_trial_is_no_success():
    result = tg.check_simulator(simulated, gates="CX", max_qubits=1)
    assert not result.ok and result.circuit is None and result.report.checks[0].status == "skipped"


def test_the_code_of_a_failure_makes_its_circuit():
    def refuses_a_second_measurement(circuit):
        if circuit.num_clbits > 1:
            raise RuntimeError("one is enough")
        return circuit

    result = tg.check_transform(refuses_a_second_measurement, gates=["h", "measure"])
    _, *code, fault = str(result).splitlines()
    assert code == ["circuit = QuantumCircuit(1, 2)", "circuit.measure(0, 0)", "circuit.measure(0, 1)"]
    assert fault == "the transform: failed (it raised RuntimeError('one is enough'))"
    exec("\n".join(code), pasted := {"QuantumCircuit": QuantumCircuit})
    assert pasted["circuit"] == result.circuit


def with_t(circuit):
    circuit.t(0)
    return circuit


def test_a_result_that_is_not_clifford_is_judged_by_its_matrix():
    for up_to_phase in (False, True):
        assert "the matrices differ" in str(tg.check_transform(with_t, up_to_phase=up_to_phase))


def with_t_after_a_wide_chain(circuit):
    """Not Clifford, and too wide for dense vectors."""
    wide = QuantumCircuit(20, circuit.num_clbits).compose(circuit)
    wide.cx(range(19), range(1, 20))
    return with_t(wide)


def test_a_result_with_no_matrix_to_compare_is_left_undecided():
    result = tg.check_transform(with_t_after_a_wide_chain, max_qubits=1)
    assert not result.ok and result.circuit is None and "too large for dense vectors" in str(result)


def test_shrinking_passes_over_what_is_undecided():
    def transform(circuit):
        if circuit.size() >= 3:
            raise RuntimeError("too long")
        return with_t_after_a_wide_chain(circuit)

    assert tg.check_transform(transform).circuit.size() == 3


def test_a_fault_that_needs_idle_qubits_keeps_them():
    def transform(circuit):
        if circuit.num_qubits == 5 and circuit.size() > 0:
            raise RuntimeError("five qubits")
        return circuit

    circuit = tg.check_transform(transform, gates=["h"]).circuit
    assert circuit.num_qubits == 5 and [each.qubits for each in circuit] == [(circuit.qubits[0],)]


def test_a_fault_that_needs_no_gate_shrinks_to_one_empty_qubit():
    circuit = tg.check_transform(lambda circuit: 1 / 0, gates=["cx"]).circuit
    assert (circuit.num_qubits, circuit.size()) == (1, 0)


def test_a_fault_stands_when_smaller_trials_are_too_wide_to_judge():
    def wrong_from_nine_qubits(circuit):
        return circuit.to_tableau() if circuit.num_qubits < 9 else [1.0, 0.0]

    assert not tg.check_simulator(wrong_from_nine_qubits).ok


@pytest.mark.parametrize("gates", [["H"], ["M"]])
@pytest.mark.parametrize("returned", [None, (None, []), (None, [0]), (None, None)])
def test_a_simulator_that_returns_no_state_fails(returned, gates):
    result = tg.check_simulator(lambda circuit: returned, gates=gates, max_qubits=2)
    assert not result.ok
    assert "it returned nothing" in str(result)
