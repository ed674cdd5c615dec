"""The one form of a circuit.

To *lower* a circuit is to translate it into our own few instructions. The adapters for Stim and Qiskit both make a
``LoweredCircuit``, and whatever runs, compares or explains circuits reads that. Only the referees of a cross-check go
back to the original, because they must not share our mistakes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tg_quantum._support._notices import Notice
from tg_quantum.circuit._layout import Layout
from tg_quantum.circuit._nodes import Assignment, Block, Branch, Jump, Mark, Node, WhileLoop
from tg_quantum.circuit._program import combined_checksum
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._info import NO_COORDINATES, Coordinates

_ROUNDING_SEEN = 1e-9
"""A fingerprint notices roundings of this size. Smaller ones are floating-point noise, which differs by machine."""


class LoweredCircuit(NamedTuple):
    num_qubits: int
    """The physical ones, if there is a layout."""
    nodes: list[Node]
    num_clbits: int | None = None
    """None if outcomes go into the record alone, as in Stim."""
    layout: Layout | None = None
    """None unless the circuit was transpiled and its logical qubits are asked for."""
    coordinates: Coordinates = NO_COORDINATES
    notices: tuple[Notice, ...] = ()
    """What the user should be told of the lowering."""
    tolerance: float = TOLERANCE
    """How far any one gate was allowed to lie from a Clifford gate."""
    declared_clbits: Sequence[int] | None = None
    """The classical bits that the user declared, in order, if there are others that only hold intermediate values."""

    @property
    def num_logical_qubits(self) -> int:
        return self.num_qubits if self.layout is None else len(self.layout.entry)

    @property
    def users_clbits(self) -> Sequence[int]:
        """The classical bits that the user sees: the declared ones if there are others, and otherwise all."""
        return range(self.num_clbits or 0) if self.declared_clbits is None else self.declared_clbits

    @property
    def fingerprint(self) -> int:
        """A checksum of the instructions, by which to know the circuit when it is lowered again in the same way."""
        checksum = self.num_qubits
        for node in walk(self.nodes, EveryNode()):
            if isinstance(node, Block):
                checksum = combined_checksum(checksum, node.program.checksum)
                # A circuit that was only rounded to these instructions is not the one that has them exactly.
                checksum = combined_checksum(checksum, round(node.rounding / _ROUNDING_SEEN))
        return checksum

    @property
    def has_control_flow(self) -> bool:
        """Whether there is more than blocks in a row. If not, only Pauli gates can depend on outcomes."""
        return not all(isinstance(node, Block | Mark) for node in self.nodes)

    @property
    def is_unitary(self) -> bool:
        """Whether it is gates alone, perhaps in counted loops: no measurement, reset, noise or classical control."""
        for node in walk(self.nodes, EveryNode()):
            match node:
                case Block() if node.program.num_events:
                    return False
                case Branch() | WhileLoop() | Jump() | Assignment():
                    return False
        return True
