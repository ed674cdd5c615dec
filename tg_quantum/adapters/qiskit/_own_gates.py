"""Which gates have places inside them: those that the user defined, and so can repair.

To *open* such a gate is to go through it as through a box, at each use. Its instructions are its *parts*. That gives
the same operator as the expander's (``_definitions.py``) only if each part is Clifford by itself, and it takes longer,
since nothing is remembered. So other gates stay closed, and so do all once there have been too many parts.
"""

from __future__ import annotations

from typing import NamedTuple

from qiskit import circuit as qc

from tg_quantum._support._limits import limit
from tg_quantum.adapters.qiskit._instructions import does_nothing
from tg_quantum.adapters.qiskit._operations import given_definition, has_own_matrix
from tg_quantum.adapters.qiskit._places import LINE_FINDER
from tg_quantum.adapters.qiskit._unitaries import standard_unitary

_MOST_PARTS = 1_000_000
"""How many instructions of definitions are gone through in all. They take a few seconds."""

_ROWS_PER_PART = 8
"""A part may become several rows of the program, which count against the limit on instructions."""


class _Extent(NamedTuple):
    """How far a definition reaches, with the definitions inside it."""

    num_parts: int
    depth: int


class _KnownExtent(NamedTuple):
    operation: qc.Operation
    """Kept so that no other object takes its id."""
    extent: _Extent | None


class OwnGates:
    def __init__(self, circuit: qc.QuantumCircuit, tolerance: float) -> None:
        self.has_opened_all = True
        """Whether no use of a user's gate has stayed closed."""
        self._is_from_text = LINE_FINDER in circuit.metadata
        self._tolerance = tolerance
        self._parts_left = min(_MOST_PARTS, limit("instructions") / _ROWS_PER_PART)
        self._extents: dict[int, _KnownExtent] = {}

    def open(self, operation: qc.Operation, depth: int) -> qc.QuantumCircuit | None:
        """The definition to go through for one use, inside ``depth`` circuits; or None if the gate stays closed."""
        if isinstance(operation, qc.AnnotatedOperation):
            if self._own_definition(operation.base_op) is not None:
                self.has_opened_all = False
            return None
        definition = self._own_definition(operation)
        if definition is None:
            return None
        extent = self._extent_of(operation)
        if extent is None or extent.num_parts > self._parts_left or depth + extent.depth > limit("nesting"):
            self.has_opened_all = False
            return None
        self._parts_left -= len(definition.data)
        return definition

    def _own_definition(self, operation: qc.Operation) -> qc.QuantumCircuit | None:
        """The definition of a gate that the user wrote. None for one of Qiskit's library, or of OpenQASM's."""
        if not isinstance(operation, qc.Instruction):
            return None
        module = str(operation.base_class.__module__)
        if module.startswith("qiskit.circuit.library") or has_own_matrix(operation):
            return None
        definition = given_definition(operation)
        if definition is None or not self._is_from_text:
            return definition
        is_in_the_text = LINE_FINDER in definition.metadata or module.startswith("qiskit.qasm2")
        return definition if is_in_the_text else None

    def _extent_of(self, operation: qc.Operation) -> _Extent | None:
        """None unless the operation is made of standard gates, each of which is Clifford."""
        if id(operation) not in self._extents:
            definition = None if has_own_matrix(operation) else given_definition(operation)
            extent = None if definition is None else self._extent_of_circuit(definition)
            self._extents[id(operation)] = _KnownExtent(operation, extent)
        return self._extents[id(operation)].extent

    def _extent_of_circuit(self, definition: qc.QuantumCircuit) -> _Extent | None:
        num_parts = len(definition.data)
        depth_inside = 0
        for instruction in definition.data:
            if not instruction.is_standard_gate():
                if does_nothing(instruction.operation):
                    continue
                inner = self._extent_of(instruction.operation)
                if inner is None:
                    return None
                num_parts += inner.num_parts
                depth_inside = max(depth_inside, inner.depth)
            elif instruction.qubits:  # A gate without any is a global phase.
                unitary = standard_unitary(instruction.name, self._tolerance, *map(float, instruction.params))
                if unitary is None or not unitary.is_clifford:
                    return None
        return _Extent(num_parts, depth_inside + 1)
