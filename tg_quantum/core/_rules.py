"""The paper's rules on (G, R, Q), with the global phase that the paper drops.

The phase of a representation is that of the amplitude at x_R = 0, so each rule's power of ω is the ratio
of that one amplitude before and after.
"""

from __future__ import annotations

from tg_quantum.core._layout import LAST_SWP, LEFT, LOOPS, PHASE, A, B, Q
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import set_word, word
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._rows import (
    NONE,
    add_outer,
    count_common,
    flip,
    has,
    intersect,
    next_member,
    put,
    xor_common,
    xor_row,
)

_PIVOT_CANDIDATES = 16


@helper
def add_phase(g: Words, power: int) -> None:
    """Multiply the state by ω^power."""
    set_word(g, PHASE, 0, word(g, PHASE, 0) + power & 7)


@helper
def linear_term(g: Words, v: int) -> int:
    """The coefficient of x_v in p, for v in R."""
    return 2 * has(g, LOOPS, v) + has(g, Q, v)


@helper
def add_k(g: Words, a: int, b: int) -> None:
    """G += K(a, b) = a bᵀ + b aᵀ + diag(a·b). The paper's own definition of K breaks swp."""
    add_outer(g, a, b)
    add_outer(g, b, a)
    xor_common(g, LOOPS, a, b)


@helper
def add_parity_to_p(g: Words, a: int) -> None:
    """p += the parity of the set a, as 0 or 1: G += C_a + Δ(Q ∩ a), then Q ⊖= a."""
    add_outer(g, a, a)
    u = next_member(g, a, 0)
    while u != NONE:
        flip(g, u, u)
        u = next_member(g, a, u + 1)
    xor_common(g, LOOPS, Q, a)
    xor_row(g, Q, a)


@helper
def lc(g: Words, v: int) -> None:
    """LC⊙: G += C_N + Γ_vv Δ_N + Δ(Q ∩ N) and Q ⊖= B_v, where N is the neighbourhood of v."""
    add_parity_to_p(g, v)
    if has(g, LOOPS, v):
        xor_row(g, LOOPS, v)
    flip(g, Q, v)


@helper
def elc(g: Words, v: int, w: int) -> None:
    """ELC⊙: G += K(B_v, B_w) + Δ{v, w} + Γ_vv Δ(B_w) + Γ_ww Δ(B_v)."""
    loop_v, loop_w = has(g, LOOPS, v), has(g, LOOPS, w)
    intersect(g, A, v, v)
    flip(g, A, v)
    intersect(g, B, w, w)
    flip(g, B, w)
    add_k(g, A, B)
    flip(g, LOOPS, v)
    flip(g, LOOPS, w)
    if loop_v:
        xor_row(g, LOOPS, B)
    if loop_w:
        xor_row(g, LOOPS, A)


@helper
def swp(g: Words, v: int, w: int) -> None:
    """Exchange the roles of v in L and its neighbour w. The vector stays the same."""
    set_word(g, PHASE, LAST_SWP, v << 32 | w)
    add_phase(g, 2 * has(g, LOOPS, v) * linear_term(g, w))
    flip(g, LEFT, v)
    flip(g, LEFT, w)
    elc(g, v, w)
    if has(g, Q, w):
        lc(g, w)


call_swp = kernel(swp)


@helper
def lightest(g: Words, candidates: int) -> int:
    """The member of least degree among the first few of a set, or NONE. Such pivots keep G sparse."""
    best, least = NONE, g.shape[0]
    u = next_member(g, candidates, 0)
    for _ in range(_PIVOT_CANDIDATES):
        if u == NONE:
            break
        degree = count_common(g, u, u)
        if degree < least:
            best, least = u, degree
        u = next_member(g, candidates, u + 1)
    return best


@helper
def _in_left_after_swp(g: Words, v: int) -> int:
    """The third case of H and N: v in R with a neighbour in L moves to L. Returns whether v is now in L."""
    if not has(g, LEFT, v):
        intersect(g, A, v, LEFT)
        w = lightest(g, A)
        if w != NONE:
            swp(g, w, v)
    return has(g, LEFT, v)


@helper
def _sum_over_odd_term(g: Words, v: int) -> None:
    """The flat case of H and N, in which v stays in R: LC⊙ at v, then G += Δ(B_v)."""
    add_phase(g, 1 - 2 * has(g, LOOPS, v))
    lc(g, v)
    xor_row(g, LOOPS, v)
    flip(g, LOOPS, v)


@helper
def h(g: Words, v: int) -> None:
    """The Hadamard gate."""
    if _in_left_after_swp(g, v) or not has(g, Q, v):
        flip(g, LEFT, v)
    else:
        _sum_over_odd_term(g, v)
        put(g, Q, v, 1)


@helper
def s(g: Words, v: int) -> None:
    """The phase gate S = H·N, directly: p += x_v, where x_v is an affine sum if v is in L."""
    if has(g, LEFT, v):
        add_phase(g, 2 * has(g, LOOPS, v))
        lc(g, v)
    elif has(g, Q, v):
        flip(g, LOOPS, v)
    flip(g, Q, v)


@helper
def z(g: Words, v: int) -> None:
    """Pauli Z, directly: p += 2 x_v."""
    if has(g, LEFT, v):
        add_phase(g, 4 * has(g, LOOPS, v))
        xor_row(g, LOOPS, v)
    else:
        flip(g, LOOPS, v)


@helper
def x(g: Words, v: int) -> None:
    """Pauli X, directly: x_v becomes x_v + 1."""
    if has(g, LEFT, v):
        flip(g, LOOPS, v)
    else:
        add_phase(g, 2 * linear_term(g, v))
        xor_row(g, LOOPS, v)
        if has(g, Q, v):
            flip(g, LOOPS, v)


@helper
def n(g: Words, v: int) -> None:
    """The negahadamard gate N = H·S."""
    if _in_left_after_swp(g, v):
        add_phase(g, 2 * has(g, LOOPS, v))
        flip(g, LEFT, v)
        lc(g, v)
        put(g, Q, v, 0)
    elif has(g, Q, v):
        flip(g, LEFT, v)
        flip(g, LOOPS, v)
        put(g, Q, v, 0)
    else:
        _sum_over_odd_term(g, v)


@helper
def n_inverse(g: Words, v: int) -> None:
    """N⁻¹ = S⁻¹·H. The three cases of the paper's lemma are those of S⁻¹ = Z·S."""
    h(g, v)
    s(g, v)
    z(g, v)


@helper
def lam(g: Words, v: int) -> None:
    """λ = ω⁵ N, of order three."""
    n(g, v)
    add_phase(g, 5)


@helper
def lam_squared(g: Words, v: int) -> None:
    """λ² = ω³ S⁻¹ H."""
    n_inverse(g, v)
    add_phase(g, 3)


@kernel
def canonise(g: Words, start: int, stop: int) -> None:
    """Swap until each vertex of L precedes its neighbours, given that this holds for those below ``start``.

    Once the vertices below w are done, w is the least neighbour of any later vertex of L that it touches,
    so one ascending pass does the work of the paper's loop.
    """
    for w in range(start, stop):
        if not has(g, LEFT, w):
            intersect(g, A, w, LEFT)
            v = next_member(g, A, w)
            if v != NONE:
                swp(g, v, w)


@helper
def complement(g: Words, v: int, w: int) -> None:
    """LC⊙ at v if w is NONE, else ELC⊙ at the edge vw: operations on (G, Q), not on the state."""
    if w == NONE:
        lc(g, v)
    else:
        elc(g, v, w)


call_complement = kernel(complement)
