"""Which measurements are final read-out, across control flow and computed bits."""

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.classical import expr

import tg_quantum as tg


@pytest.mark.parametrize(
    ("body", "right", "wrong"),
    [
        ("x q[1]; c[1] = measure q[1]; c[0] = c[1];", "11", "10"),
        ("x q[1]; c[1] = measure q[1]; c[0] = measure q[0]; c[0] = c[1];", "11", "10"),
        ("x q[0]; c[0] = measure q[0]; c[1] = measure q[1]; c[0] = c[1];", "00", "01"),
    ],
)
def test_shots_hold_the_bits_that_are_worked_out_from_the_last_measurements(body, right, wrong, tmp_path):
    path = tmp_path / "copy.qasm"
    path.write_text(f'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; bit[2] c; {body}')
    assert tg.check_samples(path, [right]).ok
    assert not tg.check_samples(path, [wrong]).ok


def measured_coin():
    circuit = QuantumCircuit(2, 2)
    circuit.h(0)
    circuit.measure(0, 0)
    return circuit


def test_a_measurement_before_a_counted_loop_on_its_qubit_is_kept():
    circuit = measured_coin()
    with circuit.for_loop(range(3)):
        circuit.z(0)
        circuit.break_loop()
    assert tg.from_qiskit(circuit).expectation("ZI") != 0


def test_a_measurement_that_a_store_reads_is_kept():
    circuit = measured_coin()
    assert tg.from_qiskit(circuit).expectation("XI") == 1
    circuit.store(circuit.clbits[1], expr.lift(circuit.clbits[0]))
    assert tg.from_qiskit(circuit).expectation("ZI") != 0
