"""What the parts of the flattener know of each other.

The flattener in ``_lowering.py`` hands control flow to ``_control_flow.py``, and gates that have definitions to
``_definitions.py``. Those hold circuits in turn, which they hand back through the protocol below.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from qiskit import circuit as qc

from tg_quantum.adapters.qiskit._items import Item
from tg_quantum.adapters.qiskit._places import Place
from tg_quantum.circuit._nodes import Node


class Site(NamedTuple):
    """Where an operation is applied. Its qubits and bits are numbered as in the outermost circuit."""

    qubits: Sequence[int]
    clbits: Sequence[int]
    place: Place
    passes: range | None = None
    """For the body of a for loop: the passes, counted from 0, that it is being flattened for."""
    gate_name: str | None = None
    """For a definition that is gone through like a box: the name of its gate."""


class Flattening(Protocol):
    @property
    def items(self) -> list[Item]:
        """The list to which new items are appended."""

    def add_circuit(self, circuit: qc.QuantumCircuit, site: Site, *, is_definition: bool = False) -> None:
        """Append the items of a circuit that the operation at ``site`` holds. A run never pauses in a definition."""

    def lower_body(self, body: qc.QuantumCircuit, site: Site, *, repeats: bool = False) -> list[Node]:
        """The nodes of the body of a branch, or of a loop if it ``repeats``. No gate merges with any outside it."""

    def size_of(self, operation: qc.Operation) -> int:
        """An estimate of the number of operations inside this one."""

    def count_instructions(self, number: int) -> None:
        """Count this many more instructions against the limit on them."""
