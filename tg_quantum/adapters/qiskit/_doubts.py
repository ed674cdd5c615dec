"""Signs that a Qiskit circuit's last measurements do not mean what its author thinks. They lead only to warnings."""

from __future__ import annotations

import numpy as np
from qiskit.circuit import Gate, QuantumCircuit, Qubit

from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.adapters.qiskit._operations import STANDARD_GATES
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block
from tg_quantum.circuit._program import MEASURE
from tg_quantum.core._gates import is_two_qubit
from tg_quantum.gf2._packing import Ints

LOST_GATES = Notice(
    NoticeKind.READOUT,
    "the circuit was transpiled with no barrier before its final measurements, and from optimization "
    "level 2 Qiskit removes diagonal gates there, such as CZ and S, which changes the state; put a "
    "barrier before the measurements, as measure_all does, or transpile without them",
)
"""For whoever takes the state before the read-out of a circuit that ``may_have_lost_gates``. Its shots are right."""

_GATES_OF_A_DEVICE = ("rz", "sx", "x", "id")
"""The one-qubit gates of IBM's devices, and of Qiskit's generic backend."""

_LONGEST_UNDOING = 64
"""The most gates after a measurement that may only undo its change of basis. More are taken for real work."""

_MIRROR_SLACK = 3
"""The k gates after a measurement are looked for among this many times k before it. An exporter may undo a gate by
another sequence than its mirror image."""

# The columns of an instruction. For a gate, the last says whether it only sets up a measurement.
_OP, _FIRST_QUBIT, _SECOND_QUBIT, _SET_UP_FLAG = range(4)


def may_have_lost_gates(circuit: QuantumCircuit) -> bool:
    """Whether the circuit came out of a pass manager with a last measurement that no barrier guards.

    From optimization level 2, Qiskit removes diagonal gates before such a measurement.
    """
    return _was_transpiled(circuit) and has_unguarded_readout(circuit)


def has_unguarded_readout(circuit: QuantumCircuit) -> bool:
    """Whether some qubit ends in a measurement, with no barrier between that and the gate before it."""
    # The circuit is read from its end.
    used_later: set[Qubit] = set()
    unguarded: set[Qubit] = set()  # Those that end in a measurement, with no barrier found before it yet.
    for instruction in reversed(circuit.data):
        qubits = instruction.qubits
        if instruction.name == "barrier":
            unguarded.difference_update(qubits)
        elif instruction.name == "measure":
            unguarded.update(set(qubits) - used_later)
            used_later.update(qubits)
        elif instruction.name != "delay":
            if not unguarded.isdisjoint(qubits):
                return True
            used_later.update(qubits)
        if not unguarded and len(used_later) == circuit.num_qubits:
            break
    return False


def _was_transpiled(circuit: QuantumCircuit) -> bool:
    # Without a coupling map there is no layout, and a pass manager leaves only this private attribute.
    if circuit.layout is not None or hasattr(circuit, "_conditional_latency"):
        return True
    # A file does not keep that attribute, so there the gates are the only sign.
    return _is_in_gates_of_a_device(circuit)


def _is_in_gates_of_a_device(circuit: QuantumCircuit) -> bool:
    """Whether it has both rz and sx, and no other one-qubit gate but x and id. Nobody writes that by hand."""
    counts = circuit.count_ops()
    if "rz" not in counts or "sx" not in counts:
        return False
    for name in counts:
        standard = STANDARD_GATES.get(name)
        if isinstance(standard, Gate) and standard.num_qubits == 1 and name not in _GATES_OF_A_DEVICE:
            return False
    return True


def disguised_readout(lowered: LoweredCircuit) -> int | None:
    """A qubit whose last measurement is followed only by gates that mirror those before it, as in ``h; measure; h``.

    That is how exporters spell a measurement in another basis. The gates after it keep it from being read-out.
    """
    last_node = lowered.nodes[-1] if lowered.nodes else None
    if not isinstance(last_node, Block):
        return None
    code = last_node.program.code
    ops = code[:, _OP]
    first_qubits = code[:, _FIRST_QUBIT]
    # Only a gate has a second qubit. All gate codes lie below MEASURE.
    second_qubits = np.where(ops < MEASURE, code[:, _SECOND_QUBIT], first_qubits)
    measured_qubits: list[int] = np.unique(first_qubits[ops == MEASURE]).tolist()
    for qubit in measured_qubits:
        if _ends_in_mirrored_measurement(code[(first_qubits == qubit) | (second_qubits == qubit)]):
            return qubit
    return None


def _ends_in_mirrored_measurement(instructions: Ints) -> bool:
    """Judge one qubit by all the instructions on it. It counts only if a two-qubit gate may have entangled it."""
    last_measurement = int(np.flatnonzero(instructions[:, _OP] == MEASURE)[-1])
    before = instructions[:last_measurement].tolist()
    after = instructions[last_measurement + 1 :].tolist()
    if not before or not 0 < len(after) <= _LONGEST_UNDOING:
        return False
    # Gates that we wrote ourselves, to set up the measurement, do not keep it from being read-out.
    if after[0] != before[-1] or after[0][_SET_UP_FLAG]:
        return False
    shortly_before = before[-_MIRROR_SLACK * len(after) :]
    is_mirrored = all(row[_OP] < MEASURE and row in shortly_before for row in after)
    return is_mirrored and any(row[_OP] < MEASURE and is_two_qubit(row[_OP]) for row in before)
