"""Rows of a packed matrix as sets, for kernels.

A set is passed as the number of its row, and v is a member if bit v of that row is 1. That is bit ``v & 63`` of word
``v >> 6``. ⊖ is the symmetric difference, which is the exclusive or of two rows. Loops take a *block* of BLOCK words at
a time, and those that visit members pass over empty words.
"""

from __future__ import annotations

from tg_quantum.gf2._jit import helper, inlined
from tg_quantum.gf2._lanes import load, lowest_bit, nonzero, popcount, set_word, splat, store, total, word
from tg_quantum.gf2._packing import BLOCK, Words

NONE = -1
"""In place of a member, when there is none."""


@helper
def has(m: Words, row: int, v: int) -> int:
    """1 if v is a member, and otherwise 0."""
    return (word(m, row, v >> 6) >> (v & 63)) & 1


@helper
def flip(m: Words, row: int, v: int) -> None:
    set_word(m, row, v >> 6, word(m, row, v >> 6) ^ (1 << (v & 63)))


@helper
def put(m: Words, row: int, v: int, value: int) -> None:
    """Set bit v to ``value``, which is 0 or 1."""
    other_bits = word(m, row, v >> 6) & ~(1 << (v & 63))
    set_word(m, row, v >> 6, other_bits | (value << (v & 63)))


@helper
def clear_row(m: Words, row: int) -> None:
    for k in range(0, m.shape[1], BLOCK):
        store(m, row, k, splat(m, 0))


@helper
def intersect(m: Words, target: int, a: int, b: int) -> None:
    """target = a ∩ b."""
    for k in range(0, m.shape[1], BLOCK):
        store(m, target, k, load(m, a, k) & load(m, b, k))


@inlined
def copy_row(m: Words, target: int, source: int) -> None:
    intersect(m, target, source, source)


@helper
def xor_row(m: Words, target: int, source: int) -> None:
    """target ⊖= source."""
    for k in range(0, m.shape[1], BLOCK):
        store(m, target, k, load(m, target, k) ^ load(m, source, k))


@helper
def xor_common(m: Words, target: int, a: int, b: int) -> None:
    """target ⊖= a ∩ b."""
    for k in range(0, m.shape[1], BLOCK):
        store(m, target, k, load(m, target, k) ^ (load(m, a, k) & load(m, b, k)))


@helper
def swap_rows(m: Words, a: int, b: int) -> None:
    for k in range(0, m.shape[1], BLOCK):
        kept = load(m, a, k)
        store(m, a, k, load(m, b, k))
        store(m, b, k, kept)


@helper
def count_common(m: Words, a: int, b: int) -> int:
    """|a ∩ b|."""
    counts = splat(m, 0)
    for k in range(0, m.shape[1], BLOCK):
        counts = counts + popcount(load(m, a, k) & load(m, b, k))
    return total(counts)


@inlined
def count_members(m: Words, row: int) -> int:
    """The size of a set. For a row of an adjacency matrix, that is the degree of its vertex."""
    return count_common(m, row, row)


@helper
def next_member(m: Words, row: int, start: int) -> int:
    """The least member that is at least ``start``, or NONE."""
    k = start >> 6
    if k >= m.shape[1]:
        return NONE
    bits = word(m, row, k) & (-1 << (start & 63))  # Those of word k from ``start`` on.
    if bits:
        return 64 * k + lowest_bit(bits)
    # These masks have a bit for each word of a block. In the first block, only the words after k are unseen.
    first_block = k & -BLOCK
    unseen = -2 << (k - first_block)
    for block in range(first_block, m.shape[1], BLOCK):
        occupied = nonzero(load(m, row, block)) & unseen
        if occupied:
            k = block + lowest_bit(occupied)
            return 64 * k + lowest_bit(word(m, row, k))
        unseen = -1
    return NONE


@helper
def flip_column(m: Words, rows: int, v: int) -> None:
    """Flip bit v in each row that is a member of ``rows``. The row ``rows`` is not one of them."""
    for block in range(0, m.shape[1], BLOCK):
        occupied = nonzero(load(m, rows, block))  # A bit for each word of the block that is not empty.
        while occupied:
            k = block + lowest_bit(occupied)
            occupied &= occupied - 1  # Clears the lowest bit.
            bits = word(m, rows, k)
            while bits:
                flip(m, 64 * k + lowest_bit(bits), v)
                bits &= bits - 1


@helper
def add_outer(m: Words, a: int, b: int) -> None:
    """Add the matrix a bᵀ: row b to each row that is a member of a. Neither of the rows a and b is a member of a."""
    for column in range(0, m.shape[1], BLOCK):
        addend = load(m, b, column)
        if not nonzero(addend):
            continue
        for block in range(0, m.shape[1], BLOCK):
            occupied = nonzero(load(m, a, block))
            while occupied:
                k = block + lowest_bit(occupied)
                occupied &= occupied - 1
                bits = word(m, a, k)
                while bits:
                    row = 64 * k + lowest_bit(bits)
                    store(m, row, column, load(m, row, column) ^ addend)
                    bits &= bits - 1
