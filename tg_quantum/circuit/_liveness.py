"""Finding a circuit's final read-out across its control flow.

This is a compiler's liveness analysis. We go from the end of the circuit to its start, and keep the qubits and the
classical places that something later uses. A measurement is final read-out if neither its qubits nor its result are
among them. ``_readout.py`` does the same inside one program. It runs backwards, and joins what the cases of a branch
have found, so it cannot be a ``walk``. Each node is visited once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tg_quantum.circuit._nodes import Assignment, Block, Branch, Computed, CountedLoop, Measured, Node, WhileLoop
from tg_quantum.circuit._readout import final_readout
from tg_quantum.gf2._packing import Bits


@dataclass
class _InUse:
    """What the rest of the circuit uses, from some point on."""

    qubits: Bits
    places: set[int]

    def copy(self) -> _InUse:
        return _InUse(self.qubits.copy(), self.places.copy())

    def include(self, other: _InUse) -> None:
        self.qubits |= other.qubits
        self.places |= other.places


def leave_out_final_readout(nodes: list[Node], num_qubits: int, *, for_shots: bool = False) -> None:
    """Set the ``readout`` of every block.

    ``for_shots`` is for a caller who wants all the classical bits, and will sample those of the read-out from the final
    state. A measurement is then left out only if it is of Z on one qubit, and no other bit is worked out from it.
    """
    nothing = _InUse(np.zeros(num_qubits, np.bool_), set())
    _analyse(nodes, nothing, for_shots, in_loop=False)


def _analyse(nodes: list[Node], in_use: _InUse, for_shots: bool, in_loop: bool) -> None:
    """Change ``in_use`` from what is used after the nodes to what is used from their start."""
    for node in reversed(nodes):
        match node:
            case Block():
                needed = _needed_records(node, in_use.places, for_shots, in_loop)
                node.readout = final_readout(node.program, in_use.qubits, needed)
            case Branch():
                after_branch = in_use.copy()
                for case in node.cases:
                    in_case = after_branch.copy()
                    _analyse(case.body, in_case, for_shots, in_loop)
                    in_use.include(in_case)
                in_use.places.update(node.target.reads)
            case CountedLoop():
                for body in node.bodies:
                    _analyse(body, in_use, for_shots, in_loop=True)
            case WhileLoop():
                _analyse(node.body, in_use, for_shots, in_loop=True)
                in_use.places.update(node.condition.reads)
            case Assignment():
                in_use.places.update(node.value.reads, node.target.reads)


def _needed_records(block: Block, places: set[int], for_shots: bool, in_loop: bool) -> Bits | None:
    """For each record of a block, whether its result is used later; or None if no result goes into the memory.

    ``places`` changes from those in use after the block to those in use before it. Inside a loop every result counts
    as used, since a later pass may read it.
    """
    if not block.effects:
        return None
    needed_backwards = []
    for effect in reversed(block.effects):
        written = effect.clbit if isinstance(effect, Measured) else effect.place
        is_used = in_loop or written in places
        if not in_loop:
            places.discard(written)  # Whatever it held before is overwritten here.
        match effect:
            case Measured():
                is_product = effect.qubit is None
                needed_backwards.append(is_used or (for_shots and is_product))
            case Computed():
                is_clbit = effect.place >= 0
                if is_used or (for_shots and is_clbit):
                    places.update(effect.reads)
    return np.array(needed_backwards[::-1], np.bool_)
