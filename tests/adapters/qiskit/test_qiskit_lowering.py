"""The rarer ways through the lowering of a Qiskit circuit: wide and nested gates, merging, loops, and doubts."""

import numpy as np
import pytest
from oracles import close, dense
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Duration,
    Gate,
    Instruction,
    InverseModifier,
    Parameter,
    PowerModifier,
    Qubit,
    library,
)
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector, random_unitary

import tg_quantum as tg
from tg_quantum.adapters.qiskit import _definitions, _operations
from tg_quantum.adapters.qiskit._instructions import Computation, ProductMeasurement
from tg_quantum.qiskit_plugin import TwoGraphSampler


def agrees_with_qiskit(circuit):
    return close(dense(tg.from_qiskit(circuit)), Statevector(circuit).data)


def gate_of(definition, name="mine"):
    gate = Gate(name, definition.num_qubits, [])
    gate.definition = definition
    return gate


def holding(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits, copy=False)
    return circuit


def doubled(circuit, levels):
    """The circuit 2^levels times over, as gates that each call the one below twice."""
    for level in range(levels):
        gate = gate_of(circuit, f"level{level}")
        circuit = holding(gate)
        circuit.append(gate, circuit.qubits, copy=False)
    return circuit


# Gates with definitions


def test_a_million_t_gates_in_nested_definitions_are_not_written_out():
    circuit = QuantumCircuit(1)
    circuit.h(0)
    circuit.append(gate_of(doubled(holding(library.PhaseGate(np.pi / 2**20)), 20), "outer"), [0])
    assert tg.from_qiskit(circuit).expectation("X") == -1


def test_a_wide_gate_too_large_to_remember_gives_the_same_state(monkeypatch):
    monkeypatch.setattr(_definitions, "_LARGEST_REMEMBERED", 3)
    definition = QuantumCircuit(7)
    definition.h(0), definition.t(0), definition.cx(0, range(1, 7)), definition.t(0)
    assert agrees_with_qiskit(doubled(definition, 1))


def test_forgetting_gates_and_matrices_changes_nothing(monkeypatch):
    monkeypatch.setattr(_definitions, "_MOST_REMEMBERED", 0)
    monkeypatch.setattr(_operations, "_MOST_REMEMBERED", 0)
    first, second = library.UnitaryGate(library.HGate()), library.UnitaryGate(library.SGate())
    circuit = QuantumCircuit(2)
    for gate, qubit in [(first, 0), (second, 0), (first, 1), (second, 0), (second, 1)]:
        circuit.append(gate, [qubit], copy=False)
    assert agrees_with_qiskit(circuit)


def test_a_gate_from_qiskits_openqasm_parser_is_refused_at_the_part_to_blame():
    text = 'OPENQASM 2.0; include "qelib1.inc"; gate mine a { h a; t a; } qreg q[1]; mine q[0];'
    with pytest.raises(tg.NotCliffordError, match=r"`mine q\[0\]` \(at `t q\[0\]` inside it\)"):
        tg.from_qiskit(QuantumCircuit.from_qasm_str(text))


def test_the_root_of_a_gate_passes_over_a_barrier_in_its_definition():
    definition = QuantumCircuit(1)
    definition.s(0), definition.barrier(), definition.s(0)
    circuit = QuantumCircuit(1)
    circuit.h(0)
    circuit.append(AnnotatedOperation(gate_of(definition), PowerModifier(0.5)), [0])
    assert tg.from_qiskit(circuit).expectation("Y") == 1


def test_a_controlled_gate_too_wide_to_try_as_a_matrix():
    circuit = QuantumCircuit(7)
    circuit.h(0)
    circuit.append(AnnotatedOperation(library.PauliGate("XZXIXX"), ControlModifier(1)), range(7))
    assert agrees_with_qiskit(circuit)


OPAQUE = Gate("opaque", 1, [])


@pytest.mark.parametrize(
    "operation",
    [
        AnnotatedOperation(OPAQUE, InverseModifier()),
        AnnotatedOperation(gate_of(holding(OPAQUE)), PowerModifier(0.5)),
        AnnotatedOperation(library.PauliGate("X" * 11), PowerModifier(0.25)),
        library.UnitaryGate(random_unitary(32, seed=1)),
        library.PauliEvolutionGate(SparsePauliOp(["XXXXX", "ZIIII"]), np.pi / 4),
    ],
    ids=["inverse of opaque", "root of opaque", "wide root", "random", "terms that anticommute"],
)
def test_a_gate_with_no_exact_clifford_form_is_refused(operation):
    with pytest.raises(tg.NotCliffordError, match=rf"instruction 0: `{operation.name}.* is not a Clifford gate"):
        tg.from_qiskit(holding(operation))


def test_a_refusal_shortens_a_long_list_of_qubits_and_numbers_those_without_a_register():
    circuit = QuantumCircuit([Qubit() for _ in range(11)])
    circuit.append(Gate("wide", 11, [1, 2.5, 3, 4, 5]), range(11))
    shown = ", ".join(f"q[{qubit}]" for qubit in range(8))
    with pytest.raises(tg.NotCliffordError) as refusal:
        tg.from_qiskit(circuit)
    assert f"`wide(1, 2.5, 3, 4) {shown}, …` has no matrix and no definition" in str(refusal.value)


def test_a_refusal_inside_a_branch_names_the_register_of_the_outer_circuit():
    circuit = QuantumCircuit(QuantumRegister(2, "data"), ClassicalRegister(1))
    body = QuantumCircuit([circuit.qubits[1]], circuit.clbits)
    body.t(0)
    circuit.if_test((0, 1), body, [1], [0])
    with pytest.raises(tg.NotCliffordError, match=r"\(at `t data\[1\]` inside it\)"):
        tg.from_qiskit(circuit)


def test_a_type_error_of_the_users_own_is_not_blamed_on_parameters():
    class Broken(Instruction):
        def _define(self):
            raise TypeError("the user's own")

    with pytest.raises(TypeError, match="the user's own"):
        tg.from_qiskit(holding(Broken("broken", 1, 0, [])))
    with pytest.raises(tg.TwoGraphError, match=r"unbound parameters \(angle\)"):
        tg.from_qiskit(holding(library.RZGate(Parameter("angle"))))


def test_nesting_beyond_pythons_stack_is_a_limit_error():
    circuit = holding(library.XGate())
    for level in range(1000):
        circuit = holding(gate_of(circuit, f"level{level}"))
    with tg.limits(nesting=10_000), pytest.raises(tg.LimitError, match="more deeply than Python can follow"):
        tg.from_qiskit(circuit)


def test_prepare_state_depends_on_whether_its_qubit_has_been_used():
    circuit = QuantumCircuit(1)
    circuit.x(0)
    circuit.prepare_state("+")
    assert agrees_with_qiskit(circuit)
    from_one = tg.simulate(holding(library.StatePreparation("+")), initial=tg.from_stim(["-Z"]))
    assert close(dense(from_one.state), Statevector(circuit).data)


# Merging


def test_a_wide_clifford_gate_waits_for_a_pair_that_closes():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1]), circuit.t(0), circuit.cz(0, 1), circuit.t(0)
    circuit.append(library.UnitaryGate(library.PauliGate("XYZ")), range(3))
    assert agrees_with_qiskit(circuit)


def test_two_toffoli_gates_merge_across_a_gate_on_other_qubits():
    circuit = QuantumCircuit(5)
    circuit.h(range(4)), circuit.ccx(0, 1, 2), circuit.cx(3, 4), circuit.x(0), circuit.ccx(0, 1, 2)
    assert agrees_with_qiskit(circuit)


def test_a_gate_that_is_not_clifford_cannot_wait_past_a_break():
    circuit = QuantumCircuit(3, 1)
    with circuit.for_loop(range(2)):
        circuit.ccx(0, 1, 2)
        circuit.break_loop()
        circuit.ccx(0, 1, 2)
    with pytest.raises(tg.NotCliffordError, match="`ccx"):
        tg.from_qiskit(circuit)


def test_a_gate_is_refused_however_far_the_search_for_its_partner_goes():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    for _ in range(300):
        circuit.h(0)
    with pytest.raises(tg.NotCliffordError, match="instruction 0: `ccx"):
        tg.from_qiskit(circuit)


def test_a_pair_that_no_bundle_takes_is_blamed_on_its_first_gate():
    circuit = QuantumCircuit(6)
    circuit.h(range(6)), circuit.rzz(0.3, 0, 1)
    for qubit in range(1, 5):
        circuit.cx(qubit + 1, qubit)
    with pytest.raises(tg.NotCliffordError, match=r"instruction 6: `rzz\(0.3\) q\[0\], q\[1\]`"):
        tg.from_qiskit(circuit)


def test_no_bundle_reaches_across_a_measurement():
    circuit = QuantumCircuit(3, 1)
    circuit.ccx(0, 1, 2), circuit.measure(0, 0), circuit.ccx(0, 1, 2)
    with pytest.raises(tg.NotCliffordError, match="instruction 0: `ccx"):
        tg.from_qiskit(circuit)


def test_steps_pass_over_a_barrier_between_gates_that_are_clifford_only_together():
    circuit = QuantumCircuit(1)
    circuit.h(0), circuit.barrier(), circuit.t(0), circuit.barrier(), circuit.t(0), circuit.barrier()
    seen = [(step.state.expectation("X"), step.state.expectation("Y")) for step in tg.steps(circuit)]
    assert seen[0] == (1, 0) and set(seen[1:]) == {(0, 1)}


def test_steps_after_each_instruction_do_not_pause_at_barriers_or_inside_definitions():
    definition = QuantumCircuit(1)
    definition.h(0), definition.s(0)
    circuit = holding(gate_of(definition))
    circuit.barrier(), circuit.z(0)
    # The last step is the end of the run.
    assert [step.state.expectation("Y") for step in tg.steps(circuit, every="instruction")] == [1, -1, -1]


def test_steps_of_a_routed_circuit_need_its_physical_qubits():
    circuit = QuantumCircuit(3)
    circuit.h(0), circuit.cx(0, 2)
    routed = transpile(circuit, coupling_map=[[0, 1], [1, 2]], initial_layout=[0, 1, 2], seed_transpiler=0)
    with pytest.raises(tg.TwoGraphError, match="use layout='physical'"):
        tg.steps(routed)


# Loops and the classical side


@pytest.mark.parametrize("values", [range(0), range(5, 0), range(7, 0, -3), range(0, 7, 2), [4, 4, 4]], ids=str)
def test_a_for_loop_has_as_many_passes_as_values(values):
    circuit = QuantumCircuit(1, 1)
    with circuit.for_loop(values):
        circuit.measure(0, 0)
        circuit.continue_loop()
    assert len(tg.simulate(circuit).outcomes) == len(values)


def test_a_loop_with_a_jump_binds_its_parameter_in_each_pass():
    circuit = QuantumCircuit(1)
    circuit.h(0)
    with circuit.for_loop([1, 2]) as k:
        circuit.p(k * np.pi / 2, 0)
        circuit.continue_loop()
        circuit.z(0)
    assert tg.from_qiskit(circuit).expectation("Y") == -1


def test_a_single_pass_around_a_long_loop():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(1)), circuit.for_loop(range(200_001)):
        circuit.x(0)
    assert tg.from_qiskit(circuit).probability("1") == 1


def test_a_condition_on_floats():
    circuit = QuantumCircuit(1)
    with circuit.if_test(expr.greater(expr.div(expr.lift(1.0), 4.0), 0.2)):
        circuit.x(0)
    assert tg.from_qiskit(circuit).probability("1") == 1


def test_a_long_loop_that_does_nothing():
    circuit = QuantumCircuit(1)
    circuit.x(0)
    with circuit.for_loop(range(200_000)):
        circuit.barrier(0)
    assert tg.from_qiskit(circuit).probability("1") == 1


@pytest.mark.parametrize("make", [ProductMeasurement, getattr(library, "PauliProductMeasurement", ProductMeasurement)])
def test_a_product_measurement_has_qiskits_order_and_sign(make):
    circuit = QuantumCircuit(3, 2)
    circuit.h(0), circuit.x(2)
    circuit.append(make(Pauli("ZIX")), range(3), [0])
    circuit.append(make(Pauli("-ZIX")), range(3), [1])
    assert tg.simulate(circuit).clbits == (1, 0)


def test_a_computation_sets_a_bit_from_outcomes():
    circuit = QuantumCircuit(2, 3)
    circuit.x(0), circuit.measure([0, 1], [0, 1])
    circuit.append(Computation(2, lambda memory: memory[0] ^ memory[1], reads=[0, 1]))
    assert tg.simulate(circuit).clbits == (1, 0, 1)


def unset_variable(circuit, register):
    return circuit.add_input("unset", types.Bool())


def duration(circuit, register):
    return expr.less(expr.lift(Duration.dt(1)), expr.lift(Duration.dt(2)))


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        (unset_variable, "the variable unset is read but has no value"),
        (duration, "depends on a duration"),
        (lambda _, register: expr.equal(expr.div(register, register), 1), "cannot evaluate DIV on 0 and 0"),
        (lambda _, register: expr.index(register, expr.bit_not(register)), "bit 3 is outside a classical value of 2"),
    ],
)
def test_a_condition_without_a_value_is_refused(condition, message):
    register = ClassicalRegister(2)
    circuit = QuantumCircuit(QuantumRegister(1), register)
    with circuit.if_test(condition(circuit, register)):
        circuit.x(0)
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.from_qiskit(circuit)


def test_shots_take_a_run_each_only_if_something_before_the_readout_is_random():
    def counts(circuit):
        return TwoGraphSampler(seed=0).run([circuit], shots=40).result()[0].data.c.get_counts()

    circuit = QuantumCircuit(2, 2)
    circuit.h(0), circuit.cx(0, 1), circuit.measure([0, 1], [0, 1])
    assert set(counts(circuit)) == {"00", "11"}
    circuit.x([0, 1])
    assert set(counts(circuit)) == {"00", "11"} and sum(counts(circuit).values()) == 40


# Doubts about the read-out


def cluster_state():
    circuit = QuantumCircuit(2, 2)
    circuit.h([0, 1]), circuit.cz(0, 1)
    return circuit


def test_a_transpiled_readout_is_doubted_unless_a_barrier_guards_it(recwarn):
    unguarded, guarded = cluster_state(), cluster_state()
    guarded.barrier(), guarded.delay(10)
    for circuit in (unguarded, guarded):
        circuit.measure([0, 1], [0, 1])
    assert tg.from_qiskit(transpile(guarded, optimization_level=2)).expectation("XZ") == 1
    assert tg.from_qiskit(unguarded).expectation("XZ") == 1
    assert not recwarn
    with pytest.warns(tg.TwoGraphWarning, match="no barrier before its final measurements"):
        tg.from_qiskit(transpile(unguarded, optimization_level=2))


@pytest.mark.parametrize(("after", "is_doubted"), [("h", True), ("s", False), ("hs", False)])
def test_a_measurement_in_another_basis_is_told_from_one_that_real_gates_follow(after, is_doubted, recwarn):
    circuit = cluster_state()
    circuit.h(0), circuit.measure(0, 0)
    for name in after:
        getattr(circuit, name)(0)
    tg.from_qiskit(circuit, seed=0)
    assert any("gates follow the last one of qubit 0" in str(found.message) for found in recwarn) == is_doubted


def test_an_idle_qubit_or_a_last_branch_raises_no_doubt(recwarn):
    with_idle_qubit = QuantumCircuit(2, 1)
    with_idle_qubit.h(0), with_idle_qubit.barrier(0), with_idle_qubit.measure(0, 0)
    assert tg.from_qiskit(transpile(with_idle_qubit)).expectation("XZ") == 1
    circuit = cluster_state()
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.z(1)
    assert tg.from_qiskit(circuit, seed=0).expectation("IX") == 1
    assert not recwarn
