"""The paper's rules on (G, R, Q), with the global phase that the paper drops.

The paper is Riera, Jacob and Parker, *From Graph States to Two-Graph States*. The amplitudes are c · m(x) · i^p(x),
where m is 1 if each bit of L is the sum of its neighbours' bits and its loop, and p is a quadratic form modulo 4 in the
bits of R. The phase of a representation is that of the amplitude at x_R = 0, so each rule's power of ω is the ratio of
that one amplitude before and after.

A set of vertices is passed as the number of the row of ``g`` that holds it (see ``core/_layout.py``). Row v is the
neighbourhood of v, so where a set is expected, ``v`` means N_v: ``xor_row(g, LOOPS, v)`` toggles its neighbours' loops.

The formulas use the paper's symbols. Graphs are added as adjacency matrices modulo 2, so G += toggles edges and loops.

====  ==============================================================================================================
N_v   the neighbours of v, without v itself. A plain N is the negahadamard gate.
B_v   N_v and v itself. A plain A or B is a scratch row, which may hold any set.
Γ_vv  1 if v has a loop, and otherwise 0
C_a   the complete graph on the set a, without loops
Δ(a)  a loop on each vertex of a
K     K(a, b) joins each vertex of a to each of b; see ``add_k``
⊖     the symmetric difference of two sets
LC    local complementation at v, which toggles every edge between two neighbours of v
ELC   edge local complementation at vw, which is LC at v, at w and at v again
⊙     marks the paper's versions of these two, which also keep track of loops and, for LC⊙, of Q
====  ==============================================================================================================

The rules for H and N at v have three cases: (1) v is in L; (2) v and all its neighbours are in R; (3) v is in R and has
a neighbour in L. A swp turns case 3 into case 1.
"""

from __future__ import annotations

from tg_quantum.core._layout import LAST_SWP, LEFT, LOOPS, PHASE, A, B, Q
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import set_word, word
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._rows import (
    NONE,
    add_outer,
    copy_row,
    count_members,
    flip,
    has,
    intersect,
    next_member,
    put,
    xor_common,
    xor_row,
)

_PIVOT_CANDIDATES = 16
"""How many vertices ``lightest`` compares. More keep the graph sparser, but each costs a pass over a row."""


@helper
def add_phase(g: Words, power: int) -> None:
    """Multiply the state by ω^power."""
    set_word(g, PHASE, 0, (word(g, PHASE, 0) + power) & 7)  # Modulo 8.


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
    # C_a is a aᵀ without its diagonal.
    add_outer(g, a, a)
    u = next_member(g, a, 0)
    while u != NONE:
        flip(g, u, u)
        u = next_member(g, a, u + 1)
    xor_common(g, LOOPS, Q, a)
    xor_row(g, Q, a)


@helper
def lc(g: Words, v: int) -> None:
    """LC⊙: G += C_(N_v) + Γ_vv Δ(N_v) + Δ(Q ∩ N_v), and Q ⊖= B_v."""
    add_parity_to_p(g, v)
    if has(g, LOOPS, v):
        xor_row(g, LOOPS, v)
    flip(g, Q, v)


@helper
def elc(g: Words, v: int, w: int) -> None:
    """ELC⊙: G += K(B_v, B_w) + Δ{v, w} + Γ_vv Δ(B_w) + Γ_ww Δ(B_v)."""
    loop_v, loop_w = has(g, LOOPS, v), has(g, LOOPS, w)
    # The scratch row A takes B_v, and the scratch row B takes B_w.
    copy_row(g, A, v)
    flip(g, A, v)
    copy_row(g, B, w)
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
    set_word(g, PHASE, LAST_SWP, (v << 32) | w)  # Only a note for ``explain``.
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
        degree = count_members(g, u)
        if degree < least:
            best, least = u, degree
        u = next_member(g, candidates, u + 1)
    return best


@helper
def _in_left_after_swp(g: Words, v: int) -> int:
    """If v is in R and has a neighbour in L (case 3), move it to L by a swp. Returns whether v is now in L."""
    if not has(g, LEFT, v):
        intersect(g, A, v, LEFT)
        w = lightest(g, A)
        if w != NONE:
            swp(g, w, v)
    return has(g, LEFT, v)


@helper
def _sum_over_odd_term(g: Words, v: int) -> None:
    """Case 2 of H and N when v stays in R: LC⊙ at v, then G += Δ(B_v).

    H sums over x_v. Here the coefficient of x_v in p is odd (for N = H·S, once S has added 1 to it). So the sum is
    1 ± i and never 0, and no amplitude vanishes.
    """
    add_phase(g, 1 - 2 * has(g, LOOPS, v))
    lc(g, v)
    xor_row(g, LOOPS, v)
    flip(g, LOOPS, v)


@helper
def h(g: Words, v: int) -> None:
    """The Hadamard gate."""
    if _in_left_after_swp(g, v) or not has(g, Q, v):
        # H on L is the last step in preparing the state. This H cancels that one, or becomes it.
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
    if _in_left_after_swp(g, v):  # Cases 1 and 3.
        add_phase(g, 2 * has(g, LOOPS, v))
        flip(g, LEFT, v)
        lc(g, v)
        put(g, Q, v, 0)
    elif has(g, Q, v):  # Case 2, where S makes the coefficient of x_v even, so that H moves v to L.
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
