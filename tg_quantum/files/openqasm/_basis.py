"""Recognising a subroutine that measures in another basis, as Stim's ``mx``, ``my`` and ``mzz`` do.

Gates U, a measurement of Z on one qubit, and then U† are together one measurement of U†·Z·U. As written, gates follow
the measurement, so it could never be final read-out; as one instruction it can. We multiply out the matrices, which
is why the subroutine may act on only a few qubits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from qiskit import circuit as qc
from qiskit.quantum_info import Pauli

from tg_quantum.adapters.qiskit._blocks import conjugated_pauli, identity, then
from tg_quantum.adapters.qiskit._instructions import Computation, ProductMeasurement
from tg_quantum.adapters.qiskit._operations import Matrices
from tg_quantum.core._cliffords import PAULIS
from tg_quantum.files.openqasm._ops import Op

_MOST_QUBITS = 4
"""Each further qubit makes the matrices four times as large."""

_ROUNDING = 1e-12
"""How far the entries of two matrices may differ for them to count as equal."""


class _Step(NamedTuple):
    """An instruction of the subroutine, with the qubits numbered from 0 in the order of their first use."""

    operation: qc.Instruction
    qubits: tuple[int, ...]


class _Verdict(NamedTuple):
    measurement: ProductMeasurement | None
    """The one measurement that the steps amount to, if they do."""
    steps: list[_Step]
    """They are kept so that no other operation takes the ``id`` of one of theirs."""


class BasisChanges:
    """Fuses such subroutines. Each sequence of gates is multiplied out once, whichever qubits it is called on."""

    def __init__(self) -> None:
        self._matrices = Matrices()
        self._verdicts: dict[tuple[tuple[int, tuple[int, ...]], ...], _Verdict] = {}
        """By the ``id`` of each step's operation, and its qubits."""

    def fused(self, ops: list[Op]) -> list[Op]:
        """The instructions of one call; with one measurement in place of the quantum ones, if they amount to that."""
        quantum = [op for op in ops if not isinstance(op.operation, Computation)]
        not_gates = [op for op in quantum if not isinstance(op.operation, qc.Gate)]
        if len(not_gates) != 1 or not isinstance(not_gates[0].operation, qc.Measure):
            return ops
        measure = not_gates[0]
        num_gates = len(quantum) - 1
        qubits = list(dict.fromkeys(qubit for op in quantum for qubit in op.qubits))
        if num_gates < 2 or len(qubits) > _MOST_QUBITS:
            return ops

        steps = [_Step(op.operation, tuple(map(qubits.index, op.qubits))) for op in quantum]
        key = tuple((id(step.operation), step.qubits) for step in steps)
        if key not in self._verdicts:
            self._verdicts[key] = _Verdict(self._as_one_measurement(steps, len(qubits)), steps)
        measurement = self._verdicts[key].measurement
        if measurement is None:
            return ops
        fused = measure._replace(operation=measurement, qubits=qubits)
        return [fused if op is measure else op for op in ops if not isinstance(op.operation, qc.Gate)]

    def _as_one_measurement(self, steps: list[_Step], width: int) -> ProductMeasurement | None:
        """None unless all the gates together do nothing, and those before the measurement turn a Pauli into its Z."""
        all_gates = identity(width)
        for step in steps:
            if isinstance(step.operation, qc.Measure):
                change_of_basis = all_gates
                measured_qubit = step.qubits[0]
                continue
            matrix = self._matrices.of(step.operation)
            if matrix is None:
                return None
            all_gates = then(all_gates, matrix, step.qubits)

        inverse = change_of_basis.conj().T
        observable = inverse @ then(change_of_basis, PAULIS["Z"], [measured_qubit])
        *bits, is_negative = conjugated_pauli(inverse, "Z", measured_qubit)
        x_bits = bits[:width]
        z_bits = bits[width:]
        pauli = Pauli((z_bits, x_bits, 2 if is_negative else 0))  # The last is the power of -i in front.

        gates_cancel = np.abs(all_gates - identity(width)).max() < _ROUNDING
        is_that_pauli = np.abs(observable - pauli.to_matrix()).max() < _ROUNDING
        return ProductMeasurement(pauli) if gates_cancel and is_that_pauli else None
