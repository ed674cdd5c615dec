"""CZ, CX and SWAP as graph updates, in the notation that ``core/_rules.py`` explains.

The bit of a vertex of L is not free: it stands for the sum of its neighbours' bits, plus 1 if it has a loop. So each
rule substitutes that sum wherever it meets such a bit. As there, a vertex that is passed as a set means its neighbours.
"""

from __future__ import annotations

from tg_quantum.core._layout import LEFT, LOOPS, VERTEX_SETS, A, B, Q
from tg_quantum.core._rules import add_k, add_parity_to_p, add_phase, swp, x
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._rows import (
    NONE,
    clear_row,
    copy_row,
    flip,
    flip_column,
    has,
    next_member,
    put,
    swap_rows,
    xor_row,
)


@helper
def _toggle_edge(g: Words, v: int, w: int) -> None:
    flip(g, v, w)
    flip(g, w, v)


@helper
def _add_star(g: Words, v: int, b: int) -> None:
    """G += K({v}, b): toggle the edges from v to the set b, and its loop if v is in b."""
    if has(g, b, v):
        flip(g, LOOPS, v)
    xor_row(g, v, b)
    flip_column(g, b, v)


@helper
def _add_product_to_p(g: Words, v: int, constant: int) -> None:
    """p += 2 · x_v · (constant + the sum over the scratch set B, which lies in R)."""
    loop = 0
    if has(g, LEFT, v):
        loop = has(g, LOOPS, v)
        add_k(g, v, B)
        if constant:
            xor_row(g, LOOPS, v)
    else:
        _add_star(g, v, B)
        if constant:
            flip(g, LOOPS, v)
    if loop:
        xor_row(g, LOOPS, B)
    add_phase(g, 4 * loop * constant)


@helper
def cz(g: Words, v: int, w: int) -> None:
    """p += 2 x_v x_w."""
    if has(g, LEFT, v):
        v, w = w, v  # CZ is symmetric. Now w is in L if either is.
    if has(g, LEFT, w):
        copy_row(g, B, w)
        _add_product_to_p(g, v, has(g, LOOPS, w))
    else:
        _toggle_edge(g, v, w)


@kernel
def cz_to_later_neighbours(g: Words, other: Words, v: int) -> None:
    """CZ from v to each of its later neighbours in the graph ``other``, as one update."""
    clear_row(g, B)
    constant = 0
    w = next_member(other, v, v)
    while w != NONE:
        if has(g, LEFT, w):
            xor_row(g, B, w)
            constant ^= has(g, LOOPS, w)
        else:
            flip(g, B, w)
        w = next_member(other, v, w + 1)
    _add_product_to_p(g, v, constant)


@helper
def _substitute_vertex(g: Words, t: int, c: int) -> None:
    """Write x_t + x_c for x_t in m and p, for t and c in R."""
    _add_star(g, c, t)
    if has(g, LOOPS, t):
        flip(g, LOOPS, c)
    if has(g, Q, t):
        _toggle_edge(g, c, t)
        if has(g, Q, c):
            flip(g, LOOPS, c)
        flip(g, Q, c)


@helper
def _substitute_sum(g: Words, t: int, c: int) -> None:
    """Write x_t + x_c for x_t in m and p, for t in R and c in L, which are not neighbours."""
    add_k(g, c, t)
    if has(g, LOOPS, t):
        xor_row(g, LOOPS, c)
    if has(g, Q, t):
        _add_star(g, t, c)
        add_parity_to_p(g, c)
    if has(g, LOOPS, c):
        x(g, t)


@helper
def cx(g: Words, c: int, t: int) -> None:
    """x_t becomes x_t + x_c."""
    if has(g, LEFT, c) and has(g, c, t):
        # The sum for x_c holds x_t itself, so it cannot be substituted. The swp frees c, and puts t in L.
        swp(g, c, t)
    if not has(g, LEFT, t):
        if has(g, LEFT, c):
            # t in R, c in L: wherever x_t occurs, it gains the sum for x_c.
            _substitute_sum(g, t, c)
        else:
            # Both in R: wherever x_t occurs, it gains x_c.
            _substitute_vertex(g, t, c)
    elif has(g, LEFT, c):
        # Both in L: the sum for x_t gains the sum for x_c, which is c's neighbours and its loop.
        _add_star(g, t, c)
        if has(g, LOOPS, c):
            flip(g, LOOPS, t)
    else:
        # t in L, c in R: the sum for x_t gains the one term x_c.
        _toggle_edge(g, c, t)


@helper
def swap(g: Words, v: int, w: int) -> None:
    """Exchange the labels v and w."""
    # Columns v and w differ just in the rows of N_v ⊖ N_w, so flipping both there exchanges them.
    copy_row(g, A, v)
    xor_row(g, A, w)
    flip_column(g, A, v)
    flip_column(g, A, w)
    swap_rows(g, v, w)
    for row in VERTEX_SETS:
        at_v = has(g, row, v)
        put(g, row, v, has(g, row, w))
        put(g, row, w, at_v)
