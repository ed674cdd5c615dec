"""Assembling the items of a flattened Qiskit circuit into the nodes of a lowered one.

Each stretch of gates, measurements and resets becomes one block, and control flow stands between the blocks. Items are
taken in order as they come, so that a long circuit is never held as items all at once. That stops at the first item
that cannot be taken without a look at later ones. Then all items wait for ``finish``, which has two more means:

- it takes a whole bundle at once (see ``_bundles.py``);
- it lets later gates *overtake* an item that they do not depend on, since they may be what settles its qubits.
"""

from __future__ import annotations

from collections.abc import Set

from tg_quantum.adapters.qiskit._bundles import take_bundle
from tg_quantum.adapters.qiskit._items import TAKEN, ComputedItem, Flow, Gate, Item, MarkItem, Measurement, Phase, Reset
from tg_quantum.adapters.qiskit._merging import Merger
from tg_quantum.circuit._nodes import Block, Effect, Mark, Measured, Node
from tg_quantum.circuit._positions import KIND_OF_MARK, NO_STATE
from tg_quantum.circuit._program import MARK, RESET
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.errors import NotCliffordError

_FIRST_WINDOW = 256
"""How many items are first searched for gates that can overtake. Those that help are usually near, and a search to the
end for each item that waits would take quadratic time."""

_WINDOW_GROWTH = 8
"""The factor by which the window grows whenever it holds no such gate."""


class Assembler:
    """Append to ``items``, call ``drain`` now and then, and call ``finish`` for the nodes."""

    def __init__(self, tolerance: float, *, has_mark_items: bool = False) -> None:
        self.items: list[Item] = []
        """The items that have not been taken yet."""
        self.merger = Merger(tolerance)
        self._has_mark_items = has_mark_items
        self._is_stuck = False
        """Whether the first item needs a look at later ones, so that all must wait for ``finish``."""
        self._nodes: list[Node] = []
        self._effects: list[Effect] = []
        """The effects of the block that is being built."""
        self._present_index = 0
        """In ``finish``, the index of the item whose turn it is."""
        self._furthest_index = 0
        """In ``finish``, the greatest index of a gate that has been taken ahead of its turn."""

    def drain(self) -> None:
        """Take items in order, for as long as none needs a look at later ones."""
        if self._is_stuck:
            return
        num_taken = 0
        for item in self.items:
            if not self._take(item):
                self._is_stuck = True
                break
            num_taken += 1
        del self.items[:num_taken]

    def finish(self) -> list[Node]:
        """Take the items that are left, and return all nodes. Raises NotCliffordError if some gates never merge."""
        for index in range(len(self.items)):
            self._present_index = index
            self._take_by_any_means(index)
        self.items.clear()
        if not self.merger.settle():
            raise self.merger.refusal_of_qubits()
        self._end_block()
        return self._nodes

    def _take(self, item: Item) -> bool:
        """Take one item. Returns False if gates that are not Clifford yet stand in its way."""
        merger = self.merger
        if isinstance(item, Gate):
            return merger.add(item)
        if isinstance(item, Phase):
            merger.angle += item.angle
        elif isinstance(item, ComputedItem):
            self._effects.append(item.effect)
        elif isinstance(item, MarkItem):
            kind = item.kind if self._has_state() else NO_STATE
            merger.builder.emit(MARK, item.body, item.number, kind)
        elif merger.held and not merger.settle(item.qubits):
            return False
        elif isinstance(item, Measurement):
            self._measure(item)
        elif isinstance(item, Reset):
            merger.builder.emit(RESET, item.qubits[0], item.qubits[0])
        else:
            self._add_node(item)
        return True

    def _measure(self, measurement: Measurement) -> None:
        factors = zip(measurement.qubits, measurement.letters, strict=True)
        paulis = {qubit: letter for qubit, letter in factors if letter != "I"}
        self.merger.builder.measure(paulis, measurement.is_negative)
        is_plain_z = measurement.letters == "Z" and not measurement.is_negative
        self._effects.append(Measured(measurement.clbit, measurement.qubits[0] if is_plain_z else None))

    def _add_node(self, flow: Flow) -> None:
        if isinstance(flow.node, Mark):
            flow.node.has_state = self._has_state()
        elif self._has_mark_items and not self._has_state():
            # The body of a loop was assembled apart, and its marks know nothing of what is held on other qubits.
            for node in walk([flow.node], EveryNode()):
                if isinstance(node, Block):
                    code = node.program.code
                    code[code[:, 0] == MARK, KIND_OF_MARK] = NO_STATE
        self._end_block()
        self._nodes.append(flow.node)

    def _has_state(self) -> bool:
        """A run has the circuit's state here only if all earlier gates are written out, and no later one."""
        return self.merger.settle() and self._furthest_index <= self._present_index

    def _end_block(self) -> None:
        block = self.merger.take_block(self._effects)
        if len(block.program.code) or block.angle or block.effects:
            self._nodes.append(block)
        self._effects = []

    def _take_by_any_means(self, index: int) -> None:
        """Take an item, and let later gates overtake it until that is possible."""
        window = _FIRST_WINDOW
        while not self._take_alone_or_bundled(index, barred=frozenset()):
            stop = min(index + window, len(self.items))
            if self._overtake(index, stop):
                continue
            if stop == len(self.items):
                raise self._refusal(self.items[index])
            window *= _WINDOW_GROWTH

    def _take_alone_or_bundled(self, index: int, barred: Set[int]) -> bool:
        """Take an item; or a bundle that begins with it, and that has none of the ``barred`` qubits."""
        item = self.items[index]
        if self._take(item):
            return True
        if not isinstance(item, Gate):
            return False
        last_index = take_bundle(self.merger, self.items, index, barred)
        if last_index is None:
            return False
        self._furthest_index = max(self._furthest_index, last_index)
        return True

    def _overtake(self, start: int, stop: int) -> bool:
        """Take the gates before ``stop`` that do not depend on the item at ``start``. Returns whether any was taken."""
        waiting: set[int] = set()  # The qubits of the items that have been passed over.
        took_any = False
        for index in range(start, stop):
            item = self.items[index]
            if item.qubits is None:
                break
            can_overtake = index > start and isinstance(item, Gate) and waiting.isdisjoint(item.qubits)
            if can_overtake and self._take_alone_or_bundled(index, barred=waiting):
                self.items[index] = TAKEN
                self._furthest_index = max(self._furthest_index, index)
                took_any = True
            else:
                waiting.update(item.qubits)
        return took_any

    def _refusal(self, item: Item) -> NotCliffordError:
        if isinstance(item, Gate):
            return self.merger.refusal_of_gate(item)
        return self.merger.refusal_of_qubits(item.qubits)
