"""Outer products that are owed to a matrix, and are added all at once by the method of four Russians.

Product j is u_j w_jᵀ. Row j of ``addends`` is w_j, and bit j of ``selectors[0, v]`` is entry v of u_j. So the true
row v is the stored one plus the addends that its selector names.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tg_quantum.gf2._jit import helper
from tg_quantum.gf2._lanes import load, lowest_bit, signed, splat, spread, store, word
from tg_quantum.gf2._packing import BLOCK, Words, zeros

Selectors = NDArray[np.uint32]

_GROUP, _GROUPS = 6, 5
"""So many products share a table of all their sums, and so many tables fit the first-level cache."""
MOST_OWED = _GROUP * _GROUPS
_LANES = 16


def nothing_owed(width: int) -> tuple[Words, Selectors, Words]:
    """The addends, the selectors and room for the tables, for a matrix of so many words a row."""
    return zeros(MOST_OWED, width), zeros(1, 32 * width).view(np.uint32), zeros(1, BLOCK * _GROUPS << _GROUP)


@helper
def owe(addends: Words, selectors: Selectors, j: int, m: Words, u: int, w: int) -> None:
    """Make the rows u and w of m product number j."""
    for k in range(0, m.shape[1], BLOCK):
        store(addends, j, k, load(m, w, k))
    bit = splat(selectors, 1 << j)
    for k in range(min(m.shape[0] + 63 >> 6, m.shape[1])):
        members = word(m, u, k)
        for start in range(0, 64, _LANES):
            at = 64 * k + start
            store(selectors, 0, at, load(selectors, 0, at) | spread(members >> start, bit))


@helper
def add_true_row(m: Words, target: int, v: int, addends: Words, selectors: Selectors) -> None:
    """Add row v, as it will be once all is paid, to the row ``target``."""
    for k in range(0, m.shape[1], BLOCK):
        total, owed = load(m, target, k) ^ load(m, v, k), signed(selectors[0, v])
        while owed:
            total = total ^ load(addends, lowest_bit(owed), k)
            owed &= owed - 1
        store(m, target, k, total)


@helper
def pay(m: Words, height: int, addends: Words, selectors: Selectors, tables: Words) -> None:
    """Add every product to the first ``height`` rows, one block of columns at a time."""
    for k in range(0, m.shape[1], BLOCK):
        for group in range(_GROUPS):
            first = group << _GROUP
            for j in range(_GROUP):
                addend = load(addends, _GROUP * group + j, k)
                for entry in range(first, first + (1 << j)):
                    store(tables, 0, BLOCK * (entry + (1 << j)), load(tables, 0, BLOCK * entry) ^ addend)
        for v in range(height):
            owed = signed(selectors[0, v])
            total = load(m, v, k)
            for group in range(_GROUPS):
                entry = (group << _GROUP) + (owed >> _GROUP * group & (1 << _GROUP) - 1)
                total = total ^ load(tables, 0, BLOCK * entry)
            store(m, v, k, total)
    for v in range(0, height, _LANES):
        store(selectors, 0, v, splat(selectors, 0))
