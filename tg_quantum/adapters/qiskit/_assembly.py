"""Assembling the items of a flattened Qiskit circuit into blocks and control flow."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass

from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.adapters.qiskit._merging import Gate, Merger
from tg_quantum.circuit._nodes import (
    Block,
    Computed,
    Effect,
    Mark,
    Measured,
    Node,
)
from tg_quantum.circuit._program import RESET

_FIRST_WINDOW = 256


@dataclass(slots=True)
class Collapse:
    """A measurement of a Pauli product, or with no ``clbit`` a reset of one qubit."""

    qubits: Sequence[int]
    clbit: int | None
    letters: str = "Z"
    negative: bool = False


@dataclass(slots=True)
class Flow:
    node: Node
    qubits: Sequence[int] | None
    """The qubits whose earlier gates must be complete; None for all."""


Item = Gate | Collapse | Flow | Computation | float
"""A float is a global phase."""


def _qubits_of(item: Item) -> Sequence[int] | None:
    if isinstance(item, tuple):
        return item[1]
    return item.qubits if isinstance(item, Collapse | Flow) else ()


class Assembler:
    """Merges each stretch of gates, measurements and resets into a block. ``items`` wait for ``drain``."""

    def __init__(self, tolerance: float) -> None:
        self.items: list[Item] = []
        self.merger = Merger(tolerance)
        self.is_stuck = False
        """Whether the first item needs a look at later ones, so that all must wait for ``finish``."""
        self._nodes: list[Node] = []
        self._effects: list[Effect] = []
        self._at = 0

    def _takes(self, item: Item) -> bool:
        merger = self.merger
        if isinstance(item, tuple):
            return merger.add(*item)
        if isinstance(item, float):
            merger.angle += item
        elif isinstance(item, Computation):
            self._effects.append(Computed(item.target, item.compute, item.reads))
        elif merger.held and not merger.settles(item.qubits):
            return False
        elif isinstance(item, Flow):
            if isinstance(item.node, Mark):
                item.node.has_state = merger.settles() and self._at >= merger.furthest
            self._close_block()
            self._nodes.append(item.node)
        elif item.clbit is None:
            merger.builder.emit(RESET, item.qubits[0], item.qubits[0])
        else:
            paulis = {qubit: letter for qubit, letter in zip(item.qubits, item.letters, strict=True) if letter != "I"}
            merger.builder.measure(paulis, item.negative)
            is_plain_z = item.letters == "Z" and not item.negative
            self._effects.append(Measured(item.clbit, item.qubits[0] if is_plain_z else None))
        return True

    def drain(self) -> None:
        taken = next((index for index, item in enumerate(self.items) if not self._takes(item)), len(self.items))
        del self.items[:taken]
        self.is_stuck = bool(self.items)

    def _drain_blocks(self) -> None:
        """Take the items that are left. One whose block cannot close yet waits, and others may pass it."""
        items, start, window = self.items, 0, _FIRST_WINDOW
        while start < len(items):
            self._at = start
            if self._takes_with_block(start, set()):
                start, window = start + 1, _FIRST_WINDOW
            elif not self._overtake(start, min(start + window, len(items))):
                if start + window >= len(items):
                    first = items[start]
                    raise self.merger.refusal(_qubits_of(first), first if isinstance(first, tuple) else None)
                window *= 8
        items.clear()

    def _takes_with_block(self, index: int, barred: Set[int]) -> bool:
        item = self.items[index]
        return self._takes(item) or (
            isinstance(item, tuple) and self.merger.close_block(self.items, index, _qubits_of, barred)
        )

    def _overtake(self, start: int, stop: int) -> bool:
        """Take the gates that do not depend on the item at ``start``. Returns whether there were any."""
        waiting: set[int] = set()
        progress = False
        for index in range(start, stop):
            item = self.items[index]
            if (qubits := _qubits_of(item)) is None:
                break
            is_free = index > start and isinstance(item, tuple) and waiting.isdisjoint(qubits)
            if is_free and self._takes_with_block(index, waiting):
                self.items[index], progress = 0.0, True
                self.merger.furthest = max(self.merger.furthest, index)
            else:
                waiting.update(qubits)
        return progress

    def _close_block(self) -> None:
        program, angle, rounding = self.merger.take()
        if len(program.code) or angle or self._effects:
            self._nodes.append(Block(program, angle, rounding, self._effects))
        self._effects = []

    def finish(self) -> list[Node]:
        self._drain_blocks()
        if not self.merger.settles():
            raise self.merger.refusal(None)
        self._close_block()
        return self._nodes
