from fractions import Fraction

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, __version__
from qiskit.circuit.classical import expr, types

import tg_quantum as tg


def holding(value, width=3):
    """A circuit whose register holds ``value``, with one more qubit to mark."""
    register = ClassicalRegister(width, "c")
    circuit = QuantumCircuit(QuantumRegister(width + 1), register)
    for bit in range(width):
        if value >> bit & 1:
            circuit.x(bit)
        circuit.measure(bit, bit)
    return circuit, register


def marked(circuit):
    return tg.from_qiskit(circuit, verify=True).probability("1", qubits=[circuit.num_qubits - 1]) == 1


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        (lambda c: (c, 5), lambda v: v == 5),
        (lambda c: (c[1], False), lambda v: not v & 2),
        (lambda c: expr.lift(c[2]), lambda v: v >= 4),
        (lambda c: expr.logic_and(expr.bit_xor(c[0], c[1]), expr.logic_not(c[2])), lambda v: v in (1, 2)),
        (lambda c: expr.logic_or(expr.less(c, 2), expr.greater_equal(c, 6)), lambda v: v < 2 or v >= 6),
        (lambda c: expr.equal(expr.bit_not(c), 1), lambda v: v == 6),
        (lambda c: expr.not_equal(expr.bit_and(c, 3), expr.shift_right(c, 1)), lambda v: v & 3 != v >> 1),
        (lambda c: expr.greater(expr.shift_left(c, 1), 3), lambda v: v << 1 & 7 > 3),
        (lambda c: expr.index(expr.bit_or(c, 1), 1), lambda v: v & 2),
        (
            lambda c: expr.less_equal(expr.add(expr.mul(c, 3), 1), expr.sub(expr.div(c, 2), 1)),
            lambda v: (3 * v + 1) % 8 <= (v // 2 - 1) % 8,
        ),
        (lambda c: expr.cast(c, types.Bool()), bool),
    ],
)
def test_conditions(condition, truth):
    for value in range(8):
        circuit, register = holding(value)
        with circuit.if_test(condition(register)) as otherwise:
            circuit.x(3)
        with otherwise:
            circuit.h(3)
        assert marked(circuit) == bool(truth(value))


@pytest.mark.parametrize(("value", "stabilizer"), [(0, "-Z3"), (3, "X3"), (5, "X3"), (6, "-Y3")])
def test_switch(value, stabilizer):
    circuit, register = holding(value)
    with circuit.switch(register) as case:
        with case(0):
            circuit.x(3)
        with case(3, 5):
            circuit.h(3)
        with case(case.DEFAULT):
            circuit.sx(3)
    assert tg.from_qiskit(circuit, verify=True).expectation(stabilizer) == 1


def test_variables_and_stores():
    circuit, register = holding(5)
    kept = circuit.add_var("kept", expr.bit_xor(register, 3))
    circuit.store(expr.index(kept, 0), True)
    circuit.store(register, kept)
    with circuit.if_test((register, 7)):
        circuit.x(3)
    assert marked(circuit)


def test_teleportation_takes_every_branch():
    circuit = QuantumCircuit(3, 2)
    circuit.sx(0), circuit.h(1), circuit.cx(1, 2), circuit.cx(0, 1), circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    with circuit.if_test((1, 1)):
        circuit.x(2)
    with circuit.if_test((0, 1)):
        circuit.z(2)
    for force in ("00", "01", "10", "11"):
        run = tg.simulate(circuit, force=force, verify=True)
        assert (run.state.expectation("-Y2"), run.probability) == (1, Fraction(1, 4))


def test_for_loops_bind_merge_break_and_continue():
    circuit = QuantumCircuit(3, 1)
    circuit.h([0, 1])
    with circuit.for_loop([1, 2, 4]) as k:
        circuit.p(k * np.pi / 2, 0)
    with circuit.for_loop(range(2)), circuit.box():
        circuit.t(1)
    with circuit.for_loop(range(9)):
        circuit.x(2)
        circuit.measure(2, 0)
        with circuit.if_test((0, 1)):
            circuit.continue_loop()
        circuit.break_loop()
    run = tg.simulate(circuit, verify=True)
    assert run.outcomes == (1, 0) and run.state == tg.from_stim(["-YII", "IYI", "IIZ"])


@pytest.mark.skipif(tuple(map(int, __version__.split(".")[:2])) < (2, 6), reason="needs a recent Qiskit")
def test_a_loop_over_a_classical_variable():
    circuit, counter = QuantumCircuit(1), expr.Var.new("i", types.Uint(8))
    with circuit.for_loop(range(3), counter), circuit.if_test(expr.equal(counter, 1)):
        circuit.x(0)
    assert marked(circuit)


def test_a_long_for_loop_is_not_unrolled():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(3_000_002)):
        circuit.rz(np.pi / 2, 0)
    with tg.limits(instructions=100):
        assert tg.from_qiskit(circuit).amplitude("0") == -1j


def test_repeat_until_success_and_its_bound():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.reset(0), circuit.h(0), circuit.measure(0, 0)
    run = tg.simulate(circuit, force="0001", verify=True)
    assert (run.probability, run.state.probability("1")) == (Fraction(1, 16), 1)
    with tg.limits(while_iterations=3), pytest.raises(tg.LimitError, match="while_iterations=3"):
        tg.simulate(circuit, force="0001")


def test_only_the_final_readout_is_left_out():
    circuit = QuantumCircuit(5, 2)
    circuit.h(range(4))
    circuit.measure(0, 0)  # Its bit is overwritten before the condition reads it.
    circuit.measure(1, 0)
    circuit.measure(2, 1)
    circuit.z(2)
    with circuit.if_test((0, 1)):
        circuit.x(4)
        circuit.measure(3, 1)
    circuit.measure_all()
    for seed in range(6):
        state = tg.from_qiskit(circuit, seed=seed, verify=True)
        assert state.right == {0, 3} and state.expectation("Z1*Z4") == 1
    assert not tg.from_qiskit(circuit, final_measurements="keep", verify=True).right


def test_an_instruction_that_measures_inside():
    inner = QuantumCircuit(2, 1)
    inner.x(1), inner.measure(1, 0), inner.reset(1)
    circuit = QuantumCircuit(3, 2)
    circuit.append(inner.to_instruction(), [1, 0], [1])
    with circuit.if_test((1, 1)):
        circuit.x(2)
    assert marked(circuit)


def test_outcomes_follow_execution_and_clbits_follow_the_circuit():
    circuit = QuantumCircuit(2, 3)
    circuit.x(0)
    circuit.measure([0, 1], [2, 0])
    run = tg.simulate(circuit)
    assert (run.outcomes, run.clbits) == ((1, 0), (0, 0, 1))


@pytest.mark.parametrize("bit", [0, 1])
def test_a_forced_measurement_that_only_one_branch_makes(bit):
    circuit = QuantumCircuit(2, 2)
    circuit.h(0), circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1) if bit else circuit.z(1)
        circuit.measure(1, 1)
    assert {tg.simulate(circuit, force={1: bit}, seed=seed, verify=True).outcomes for seed in range(12)} == {(1, bit)}
    with pytest.raises(tg.TwoGraphError, match="covers 3 measurements"):
        tg.simulate(circuit, force={2: 0})
