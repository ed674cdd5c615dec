"""Signs that a Qiskit circuit's last measurements do not mean what its author thinks."""

from __future__ import annotations

from typing import Any

import numpy as np

from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import (
    Block,
)
from tg_quantum.circuit._program import MEASURE
from tg_quantum.core._gates import FIRST_TWO_QUBIT

_LONGEST_UNDOING = 64


def may_have_lost_gates(circuit: Any) -> bool:
    """Whether the circuit came out of a pass manager with a last measurement that no barrier guards."""
    # Without a coupling map there is no layout, and this attribute is the only trace that a pass manager leaves.
    if circuit.layout is None and not hasattr(circuit, "_conditional_latency"):
        return False
    seen: set[Any] = set()
    measured: set[Any] = set()
    for instruction in reversed(circuit.data):
        if instruction.name == "measure":
            measured.update(set(instruction.qubits) - seen)
        elif instruction.name == "barrier":
            measured.difference_update(instruction.qubits)
        elif instruction.name != "delay" and not measured.isdisjoint(instruction.qubits):
            return True
        if instruction.name not in ("barrier", "delay"):
            seen.update(instruction.qubits)
        if not measured and len(seen) == circuit.num_qubits:
            break
    return False


def disguised_readout(lowered: LoweredCircuit) -> int | None:
    """A qubit whose last measurement is followed only by gates that mirror those before it, as in ``h; measure; h``.

    That is how exporters spell a measurement in another basis. The gates after it keep it from being read-out.
    """
    if not lowered.nodes or not isinstance(last := lowered.nodes[-1], Block):
        return None
    code = last.program.code
    ops, first = code[:, 0], code[:, 1]
    second = np.where(ops < MEASURE, code[:, 2], first)
    for qubit in np.unique(first[ops == MEASURE]).tolist():
        rows = code[(first == qubit) | (second == qubit)]
        at = int(np.flatnonzero(rows[:, 0] == MEASURE)[-1])
        before, after = rows[:at].tolist(), rows[at + 1 :].tolist()
        if 0 < len(after) <= _LONGEST_UNDOING and before and after[0] == before[-1] and not after[0][3]:
            mirrored = all(row[0] < MEASURE and row in before[-3 * len(after) :] for row in after)
            if mirrored and any(FIRST_TWO_QUBIT <= row[0] < MEASURE for row in before):
                return int(qubit)
    return None
