"""Recognising a subroutine that measures in another basis, as Stim's ``mx``, ``my`` and ``mzz`` do."""

from __future__ import annotations

from functools import reduce
from typing import Any

import numpy as np
from qiskit import circuit as qc
from qiskit.quantum_info import Pauli

from tg_quantum.adapters.qiskit._blocks import conjugated_pauli, identity, then
from tg_quantum.adapters.qiskit._instructions import Computation, ProductMeasurement
from tg_quantum.adapters.qiskit._operations import Matrices
from tg_quantum.core._cliffords import PAULIS
from tg_quantum.files.openqasm._trail import Op

_WIDEST = 4
_ROUNDING = 1e-12


class BasisChanges:
    """Gates, a measurement and the gates' inverse are one measurement, which can then be final read-out."""

    def __init__(self) -> None:
        self._matrices = Matrices()
        self._known: dict[Any, tuple[Any, ProductMeasurement | None]] = {}

    def fused(self, ops: list[Op]) -> list[Op]:
        acting = [op for op in ops if not isinstance(op.operation, Computation)]
        others = [op for op in acting if not isinstance(op.operation, qc.Gate)]
        qubits = list(dict.fromkeys(qubit for op in acting for qubit in op.qubits))
        if len(acting) < 3 or len(qubits) > _WIDEST or [type(op.operation) for op in others] != [type(qc.Measure())]:
            return ops
        steps = [(op.operation, tuple(map(qubits.index, op.qubits))) for op in acting]
        key = tuple((id(operation), on) for operation, on in steps)
        if key not in self._known:
            self._known[key] = steps, self._measurement(steps, len(qubits))
        if (measurement := self._known[key][1]) is None:
            return ops
        fused = others[0]._replace(operation=measurement, qubits=qubits)
        return [fused if op is others[0] else op for op in ops if not isinstance(op.operation, qc.Gate)]

    def _measurement(self, steps: list[tuple[Any, tuple[int, ...]]], width: int) -> ProductMeasurement | None:
        at = next(index for index, (operation, _) in enumerate(steps) if isinstance(operation, qc.Measure))
        parts: list[Any] = [(self._matrices.of(operation), on) for operation, on in steps[:at] + steps[at + 1 :]]
        if any(matrix is None for matrix, _ in parts):
            return None
        before, whole = (reduce(lambda m, part: then(m, *part), some, identity(width)) for some in (parts[:at], parts))
        *bits, negative = conjugated_pauli(before.conj().T, "Z", steps[at][1][0])
        pauli = Pauli((bits[width:], bits[:width], 2 * negative))
        observable = before.conj().T @ then(before, PAULIS["Z"], steps[at][1])
        exact = max(np.abs(whole - identity(width)).max(), np.abs(observable - pauli.to_matrix()).max()) < _ROUNDING
        return ProductMeasurement(pauli) if exact else None
