"""A program that is built instruction by instruction, against hand-worked outcomes."""

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli

import tg_quantum as tg
from tg_quantum.adapters.qiskit._instructions import ProductMeasurement
from tg_quantum.circuit._program import ProgramBuilder
from tg_quantum.core._state import array_of
from tg_quantum.simulation._machine import Machine


@pytest.mark.parametrize(("invert", "result"), [(False, 0), (True, 1)])
def test_measuring_the_identity_records_its_sign_and_leaves_the_state_alone(invert, result):
    builder = ProgramBuilder()
    builder.measure({}, invert)
    builder.measure({0: "Y", 1: "Y"})
    program = builder.finish()
    bell = tg.from_stim(["XX", "ZZ"])

    assert Machine(array_of(bell)).run(program).tolist() == [result, 1]
    assert (program.num_records, program.num_measurements) == (2, 1)
    assert bell == tg.from_stim(["XX", "ZZ"])


def test_a_qiskit_circuit_can_measure_the_identity():
    circuit = QuantumCircuit(2, 2)
    circuit.h(0)
    circuit.append(ProductMeasurement(Pauli("-II")), [0, 1], [0])
    circuit.append(ProductMeasurement(Pauli("II")), [0, 1], [1])
    assert tg.simulate(circuit).clbits == (1, 0)
