"""Assembling the items of a flattened Qiskit circuit into blocks and control flow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tg_quantum.adapters.qiskit._flow import Block, Node
from tg_quantum.adapters.qiskit._merging import Merger, Place, Step


class Collapse(NamedTuple):
    qubit: int
    clbit: int | None
    """None for a reset."""


class Flow(NamedTuple):
    node: Node
    qubits: Sequence[int] | None
    """The qubits whose earlier gates must be complete; None for all."""


_Gate = tuple[Step, list[int], Place]
Item = _Gate | Collapse | Flow | float
"""A gate, a measurement or reset, control flow, or a global phase."""


def is_not_clifford(item: Item) -> bool:
    return isinstance(item, tuple) and isinstance(item[0], Step) and item[0].word is None


class Assembler:
    """Merges each stretch of gates, measurements and resets into a block. ``items`` wait for ``drain``."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._nodes: list[Node] = []
        self._merger = Merger()
        self._measured: list[tuple[int, int]] = []

    def drain(self) -> None:
        merger = self._merger
        for item in self.items:
            if isinstance(item, float):
                merger.angle += item
            elif isinstance(item, Collapse):
                merger.settle([item.qubit])
                merger.builder.collapse([item.qubit], "Z", record=item.clbit is not None, reset=item.clbit is None)
                if item.clbit is not None:
                    self._measured.append((item.qubit, item.clbit))
            elif isinstance(item, Flow):
                self._close_block(item.qubits)
                self._nodes.append(item.node)
            else:
                merger.add(*item)
        self.items.clear()

    def _close_block(self, qubits: Sequence[int] | None) -> None:
        self._merger.settle(qubits)
        program, angle = self._merger.take()
        if len(program.code) or angle:
            self._nodes.append(Block(program, angle, self._measured))
        self._measured = []

    def finish(self) -> list[Node]:
        self.drain()
        self._close_block(None)
        return self._nodes
