"""A hash set of fixed-width rows that kernels fill. Python makes room between calls."""

from __future__ import annotations

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import word
from tg_quantum.gf2._packing import Ints, Words

_MULTIPLIER = 0x2545F4914F6CDD1D
_EMPTY = -1


@helper
def find_or_add(rows: Words, slots: Ints, candidate: int) -> int:
    """The index of the row equal to ``rows[candidate]``: that is ``candidate`` itself if the row is new."""
    mixed = 0
    for k in range(rows.shape[1]):
        mixed = (mixed ^ word(rows, candidate, k)) * _MULTIPLIER
        mixed ^= mixed >> 29
    slot = (mixed * _MULTIPLIER >> 24) & len(slots) - 1
    while slots[slot] != _EMPTY:
        difference = 0
        for k in range(rows.shape[1]):
            difference |= word(rows, candidate, k) ^ word(rows, slots[slot], k)
        if difference == 0:
            return int(slots[slot])
        slot = slot + 1 & len(slots) - 1
    slots[slot] = candidate
    return candidate


@kernel
def _index(rows: Words, slots: Ints, size: int) -> None:
    for row in range(size):
        find_or_add(rows, slots, row)


class RowSet:
    """The first ``size`` of ``rows`` are distinct, in the order in which they were found."""

    def __init__(self, width: int) -> None:
        self.size = 0
        self.rows: Words = np.zeros((0, width), np.uint64)
        self.slots: Ints = np.zeros(0, np.int64)

    def reserve(self, extra: int) -> None:
        """Make room for ``extra`` more rows."""
        if self.size + extra <= len(self.rows):
            return
        capacity, width = 1 << (self.size + extra - 1).bit_length(), self.rows.shape[1]
        require("memory_bytes", 8 * capacity * (width + 2), "the working memory in bytes")
        rows = np.zeros((capacity, width), np.uint64)
        rows[: self.size] = self.rows[: self.size]
        self.rows, self.slots = rows, np.full(2 * capacity, _EMPTY, np.int64)
        _index(self.rows, self.slots, self.size)
