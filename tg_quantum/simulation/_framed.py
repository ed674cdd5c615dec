"""The rules for a dense graph: a frame of one-qubit gates in front, and changes to the matrix that are delayed.

The state is ω^PHASE · (a gate F_v on each vertex) · |Γ⟩. Here |Γ⟩ is the array's state with L empty: its amplitudes
are i^p(x), where p has the edges of Γ and the linear terms d_v = Q_v + 2·LOOPS_v. The array's diagonal means nothing.

A one-qubit gate only changes F_v. All else multiplies the state by (1 + iᵐ·P)/√2 for a product P of Z's. Pulled back
through the frame, P is some Pauli, and on |Γ⟩ every Pauli acts as a power of i times Z_b, for a set of vertices b.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum.core._cliffords import NAMED, PRODUCTS, pulled_back
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, call_gate, normal_forms
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, A, B, Q
from tg_quantum.core._measurement import RANDOM
from tg_quantum.core._rules import add_phase, linear_term
from tg_quantum.gf2._delayed import MOST_OWED, Selectors, add_true_row, nothing_owed, owe, pay
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import load, splat, store
from tg_quantum.gf2._packing import BLOCK, Ints, Words, unpack
from tg_quantum.gf2._rows import NONE, clear_row, count_common, has, next_member, put, xor_common, xor_row

_H, _X = NAMED["H"], NAMED["X"]
_Z_THROUGH = np.array([pulled_back(8 * index, "Z") for index in range(24)])
"""For each class of gates F, the (k, x, z) with F†·Z·F = iᵏ·Xˣ·Zᶻ."""
_NORMAL_FORMS = normal_forms()


class Frame(NamedTuple):
    gates: Ints
    """F_v for each vertex."""
    vertex: Ints
    """The vertex of each qubit. A SWAP only changes this."""
    owed: Ints
    """Its one entry counts the delayed products."""
    addends: Words
    selectors: Selectors
    tables: Words


def framed(g: Words) -> Frame:
    """Begin a frame, which takes over the H on each vertex of L."""
    n = len(g) - EXTRA_ROWS
    gates = np.where(unpack(g[LEFT], n), _H, NAMED["I"])
    g[LEFT] = 0
    return Frame(gates, np.arange(n), np.zeros(1, np.int64), *nothing_owed(g.shape[1]))


@inlined
def _add_outer(g: Words, frame: Frame, u: int, w: int) -> None:
    """Γ += u wᵀ, later."""
    owe(frame.addends, frame.selectors, frame.owed[0], g, u, w)
    frame.owed[0] += 1
    if frame.owed[0] == MOST_OWED:
        pay(g, len(frame.gates), frame.addends, frame.selectors, frame.tables)
        frame.owed[0] = 0


@helper
def _add_row(g: Words, frame: Frame, target: int, v: int, diagonal: int) -> None:
    """Add the neighbourhood of v to a scratch row, and v itself if ``diagonal``."""
    before = has(g, target, v)
    add_true_row(g, target, v, frame.addends, frame.selectors)
    put(g, target, v, before ^ diagonal)


@helper
def _add_to_linear_terms(g: Words, b: int, amount: int) -> None:
    """d_v += amount (mod 4) for each v in b."""
    odd, twice = splat(g, -(amount & 1)), splat(g, -(amount >> 1 & 1))
    for k in range(0, g.shape[1], BLOCK):
        members, q = load(g, b, k), load(g, Q, k)
        store(g, LOOPS, k, load(g, LOOPS, k) ^ members & (twice ^ q & odd))
        store(g, Q, k, q ^ members & odd)


@inlined
def _apply_z(g: Words, frame: Frame, v: int) -> int:
    """Turn Z_B·|Γ⟩ into (F†·Z·F)_v·Z_B·|Γ⟩ = iᵏ·Z_B'·|Γ⟩, and return k.

    Since X_v·|Γ⟩ = i^d_v · Z_b·|Γ⟩, where b is the neighbourhood of v with v itself if it is in Q, only B changes.
    """
    through = frame.gates[v] >> 3
    power = _Z_THROUGH[through, 0]
    in_b = has(g, B, v) ^ _Z_THROUGH[through, 2]
    if _Z_THROUGH[through, 1]:
        power += 2 * in_b + linear_term(g, v)
        add_true_row(g, B, v, frame.addends, frame.selectors)
        in_b ^= has(g, Q, v)
    put(g, B, v, in_b)
    return int(power)


@inlined
def _rotate(g: Words, frame: Frame, sign: int) -> None:
    """(1 ± i·Z_B)/√2 = ω^±1 · (∓i)^(the parity of B). So Γ += B Bᵀ, and d ∓= 1 on B."""
    add_phase(g, sign)
    _add_to_linear_terms(g, B, -sign)
    _add_outer(g, frame, B, B)


@inlined
def _impose_parity(g: Words, frame: Frame, parity: int, t: int) -> None:
    """(1 ± Z_B)/√2 keeps the x whose sum over B is ``parity``. Solve that for t in B, and substitute x_t in p.

    With a the neighbourhood of t, and t itself unless it is in Q: Γ += a Bᵀ + B aᵀ + Q_t·B Bᵀ. Then t stands for the
    sum of its new neighbours, as a vertex of L would, so H joins its frame.
    """
    term = linear_term(g, t)
    add_phase(g, 2 * term * parity)
    clear_row(g, A)
    _add_row(g, frame, A, t, 1 - (term & 1))
    xor_common(g, LOOPS, A, B)
    if parity:
        xor_row(g, LOOPS, A)
    _add_to_linear_terms(g, B, -term if parity else term)
    put(g, Q, t, 0)
    put(g, LOOPS, t, parity)
    _add_outer(g, frame, A, B)
    if term & 1:
        xor_row(g, A, B)
    _add_outer(g, frame, B, A)
    frame.gates[t] = PRODUCTS[frame.gates[t], _H]


@inlined
def _multiply(g: Words, frame: Frame, power: int, v: int) -> None:
    """Multiply |Γ⟩ by (1 + i^power · Z_B)/√2. If a vertex of B is needed, v is preferred."""
    if power & 1:
        _rotate(g, frame, 1 - (power & 2))
    else:
        _impose_parity(g, frame, power >> 1 & 1, v if has(g, B, v) else next_member(g, B, 0))


@inlined
def apply_framed(g: Words, frame: Frame, gate: int, first: int, second: int) -> None:
    """A two-qubit gate is one-qubit gates, then perhaps (1 + i·ZZ)/√2, one-qubit gates again, and perhaps a SWAP."""
    v, gates = frame.vertex[first], frame.gates
    if gate < FIRST_TWO_QUBIT:
        gates[v] = PRODUCTS[gate, gates[v]]
        return
    w, form = frame.vertex[second], gate - FIRST_TWO_QUBIT
    gates[v], gates[w] = PRODUCTS[_NORMAL_FORMS[form, 0], gates[v]], PRODUCTS[_NORMAL_FORMS[form, 1], gates[w]]
    if _NORMAL_FORMS[form, 2]:
        clear_row(g, B)
        _multiply(g, frame, 1 + _apply_z(g, frame, v) + _apply_z(g, frame, w), v)
    gates[v], gates[w] = PRODUCTS[_NORMAL_FORMS[form, 3], gates[v]], PRODUCTS[_NORMAL_FORMS[form, 4], gates[w]]
    if _NORMAL_FORMS[form, 5]:
        frame.vertex[first], frame.vertex[second] = w, v


@inlined
def measure_framed(g: Words, frame: Frame, qubit: int, coin: int) -> int:
    """As ``measure_z``. The outcome is certain exactly when Z acts as a number, with B empty."""
    v = frame.vertex[qubit]
    clear_row(g, B)
    power = _apply_z(g, frame, v)
    if next_member(g, B, 0) == NONE:
        return power >> 1 & 1
    _multiply(g, frame, power + 2 * coin, v)
    return RANDOM + coin


@helper
def degree_framed(g: Words, frame: Frame, qubit: int) -> int:
    clear_row(g, A)
    _add_row(g, frame, A, frame.vertex[qubit], 0)
    return count_common(g, A, A)


@kernel
def _pay_all(g: Words, frame: Frame) -> None:
    pay(g, len(frame.gates), frame.addends, frame.selectors, frame.tables)
    for v in range(len(frame.gates)):
        put(g, v, v, 0)


def unframe(g: Words, frame: Frame) -> None:
    """Make the array a triple again: pay what is owed, apply each F_v by H and N, and put the vertices in order."""
    _pay_all(g, frame)
    for v, gate in enumerate(frame.gates.tolist()):
        call_gate(g, gate, v, v)
    vertex, qubit = frame.vertex.tolist(), np.argsort(frame.vertex).tolist()
    for q in range(len(vertex)):
        if (v := vertex[q]) != q:
            call_gate(g, GATES["SWAP"], q, v)
            vertex[qubit[q]], qubit[v] = v, qubit[q]
