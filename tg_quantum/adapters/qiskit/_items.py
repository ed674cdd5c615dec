"""The *items* of a flattened Qiskit circuit: what is left once every definition has been expanded.

Their qubits and bits are numbered as in the outermost circuit. Every item has ``qubits``: those whose earlier gates
must be dealt with before it is. Gates here need not be Clifford yet.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from tg_quantum.adapters.qiskit._places import Place
from tg_quantum.adapters.qiskit._unitaries import Unitary
from tg_quantum.circuit._nodes import Computed, Node


@dataclass(slots=True)
class Gate:
    unitary: Unitary
    qubits: Sequence[int]
    place: Place
    """What an error names, if the gate turns out not to be Clifford."""


@dataclass(slots=True)
class Phase:
    """The global phase e^(i·angle)."""

    angle: float
    qubits: ClassVar[Sequence[int]] = ()


@dataclass(slots=True)
class Measurement:
    """A measurement of a signed Pauli product, which has one of ``letters`` on each of ``qubits``."""

    qubits: Sequence[int]
    clbit: int
    letters: str = "Z"
    is_negative: bool = False


@dataclass(slots=True)
class Reset:
    """A reset to |0⟩ of the only qubit in ``qubits``."""

    qubits: Sequence[int]


@dataclass(slots=True)
class ComputedItem:
    """A ``Computed`` effect that waits for its turn among the items. It needs no pause in the program.

    The wrapper only adds the ``qubits`` that every item must have.
    """

    effect: Computed
    qubits: ClassVar[Sequence[int]] = ()


@dataclass(slots=True)
class Flow:
    """A finished node, such as a loop, a branch or a mark. It ends the present block."""

    node: Node
    qubits: Sequence[int] | None
    """None stands for all qubits: what follows a break or a continue may not run, so no gate can wait for it."""


@dataclass(slots=True)
class MarkItem:
    """A MARK to be written into the program, with these operands (see ``_bodies.py``). It ends no block."""

    body: int
    number: int
    kind: int
    qubits: ClassVar[Sequence[int]] = ()


Item = Gate | Phase | Measurement | Reset | ComputedItem | Flow | MarkItem

TAKEN = Phase(0.0)
"""An item that does nothing. It replaces a gate that was taken ahead of its turn."""
