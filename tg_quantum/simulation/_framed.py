"""The rules for a dense graph: a frame of one-qubit gates in front, and changes to the matrix that are delayed.

The state is ω^PHASE · (a gate F_v on each vertex) · |Γ⟩. Here |Γ⟩ is the array's state with L empty: its amplitudes
are i^p(x), where p has the edges of Γ and the linear terms d_v = Q_v + 2·LOOPS_v. The array's diagonal means nothing.
The F_v are the *frame*. It is not Stim's Pauli frame: F_v is any one-qubit Clifford, and is part of the exact state.

A one-qubit gate only changes F_v. All else multiplies the state by (1 + iᵐ·P)/√2 for a product P of Z's:

- A measurement with a random outcome projects by (1 ± Z)/2, and normalising multiplies that by √2.
- An entangling gate is (1 + i·ZZ)/√2 between one-qubit gates, and perhaps a SWAP.

Pulled back through the frame, P is some Pauli, and on |Γ⟩ every Pauli acts as a power of i times Z_B: a Z on each
vertex of a set, which we keep in the scratch row B. So two updates of Γ serve for everything, ``_rotate`` if the whole
power of i is odd and ``_impose_parity`` if it is even.

A one-qubit gate costs O(1). Either update costs O(n) at once, and adds one or two outer products to Γ. Those are *owed*
until MOST_OWED of them can be paid in one pass over the matrix (``gf2/_delayed.py``), of O(n²/64) steps. None of this
depends on the degrees. As in ``core/_rules.py``, a set is passed as the number of its row.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum.core._cliffords import NAMED, PRODUCTS, omega_power_of, pulled_back
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, call_gate, normal_forms
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, A, B, Q
from tg_quantum.core._measurement import RANDOM
from tg_quantum.core._rules import add_phase, linear_term
from tg_quantum.gf2._delayed import MOST_OWED, Selectors, add_true_row, nothing_owed, owe, pay
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import load, splat, store
from tg_quantum.gf2._packing import BLOCK, Ints, Words, unpack
from tg_quantum.gf2._rows import NONE, clear_row, count_members, has, next_member, put, xor_common, xor_row

_H = NAMED["H"]

_Z_THROUGH = np.array([pulled_back(gate, "Z") for gate in range(FIRST_TWO_QUBIT) if omega_power_of(gate) == 0])
"""A row for each of the 24 classes of gates F, with the ``PhasedPauli`` F†·Z·F = i^power · Xˣ · Zᶻ."""
_POWER, _HAS_X, _HAS_Z = range(3)

_NORMAL_FORMS = normal_forms()
"""A row for each two-qubit gate, with the fields of its ``NormalForm``."""
_FIRST_BEFORE, _SECOND_BEFORE, _ENTANGLES, _FIRST_AFTER, _SECOND_AFTER, _SWAPS = range(6)


class Frame(NamedTuple):
    """What the state has beyond its array. The last three fields hold the owed products; see ``gf2/_delayed.py``."""

    gates: Ints
    """The code of F_v for each vertex."""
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
def _add_neighbourhood(g: Words, frame: Frame, target: int, v: int, with_v: int) -> None:
    """Toggle the neighbours of v in the scratch row ``target``, and v itself too if ``with_v`` is 1.

    The owed products count towards the neighbours. Row v's own bit v means nothing, so what it adds is overwritten.
    """
    had_v = has(g, target, v)
    add_true_row(g, target, v, frame.addends, frame.selectors)
    put(g, target, v, had_v ^ with_v)


@helper
def _add_to_linear_terms(g: Words, b: int, amount: int) -> None:
    """d_v += amount (mod 4) for each v in the set that row b holds. The amount may be negative.

    Q holds the low bit of each d_v and LOOPS the high bit, so this is a two-bit adder on a block of vertices at once.
    """
    # Each mask is all ones if that bit of the amount is 1, since -1 is all ones, and otherwise all zeros.
    low_mask = splat(g, -(amount & 1))
    high_mask = splat(g, -((amount >> 1) & 1))
    for k in range(0, g.shape[1], BLOCK):
        members = load(g, b, k)
        low_bits = load(g, Q, k)
        carry = low_bits & low_mask
        store(g, LOOPS, k, load(g, LOOPS, k) ^ (members & (high_mask ^ carry)))
        store(g, Q, k, low_bits ^ (members & low_mask))


@inlined
def _apply_z(g: Words, frame: Frame, v: int) -> int:
    """Pull a Z on vertex v back through the frame, and multiply it into Z_B. Only the scratch row B changes.

    That is, find the B' and the k with (F†·Z·F)_v · Z_B·|Γ⟩ = iᵏ · Z_B'·|Γ⟩, put B' in B, and return k. It rests on
    X_v·|Γ⟩ = i^d_v · Z_b·|Γ⟩, where b is the neighbourhood of v, with v itself if it is in Q.
    """
    gate_class = frame.gates[v] >> 3  # As ``class_of``, which is not compiled.
    power = _Z_THROUGH[gate_class, _POWER]
    # Of Xˣ·Zᶻ the Z acts first, and toggles v in B.
    v_in_b = has(g, B, v) ^ _Z_THROUGH[gate_class, _HAS_Z]
    if _Z_THROUGH[gate_class, _HAS_X]:
        # The X passes Z_B, which gives -1 if v is in B, and then acts on |Γ⟩.
        power += 2 * v_in_b + linear_term(g, v)
        add_true_row(g, B, v, frame.addends, frame.selectors)
        v_in_b ^= has(g, Q, v)
    put(g, B, v, v_in_b)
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
    t_in_q = term & 1
    _add_neighbourhood(g, frame, A, t, 1 - t_in_q)
    xor_common(g, LOOPS, A, B)
    if parity:
        xor_row(g, LOOPS, A)
    _add_to_linear_terms(g, B, -term if parity else term)
    put(g, Q, t, 0)
    put(g, LOOPS, t, parity)
    _add_outer(g, frame, A, B)
    if t_in_q:
        xor_row(g, A, B)
    _add_outer(g, frame, B, A)
    frame.gates[t] = PRODUCTS[frame.gates[t], _H]


@inlined
def _multiply(g: Words, frame: Frame, power: int, v: int) -> None:
    """Multiply |Γ⟩ by (1 + i^power · Z_B)/√2, which is a rotation for an odd power and a projection for an even one.

    A projection is solved for one vertex of B, which must not be empty: for v if it is there, and else for the first.
    """
    is_imaginary = power & 1
    is_negative = (power >> 1) & 1  # Whether i^power is -1 or -i.
    if is_imaginary:
        _rotate(g, frame, 1 - 2 * is_negative)
    else:
        pivot = v if has(g, B, v) else next_member(g, B, 0)
        _impose_parity(g, frame, is_negative, pivot)


@inlined
def apply_framed(g: Words, frame: Frame, gate: int, first: int, second: int) -> None:
    """A two-qubit gate is one-qubit gates, then perhaps (1 + i·ZZ)/√2, one-qubit gates again, and perhaps a SWAP."""
    gates = frame.gates
    v = frame.vertex[first]
    if gate < FIRST_TWO_QUBIT:
        gates[v] = PRODUCTS[gate, gates[v]]
        return
    w = frame.vertex[second]
    form = gate - FIRST_TWO_QUBIT
    gates[v] = PRODUCTS[_NORMAL_FORMS[form, _FIRST_BEFORE], gates[v]]
    gates[w] = PRODUCTS[_NORMAL_FORMS[form, _SECOND_BEFORE], gates[w]]
    if _NORMAL_FORMS[form, _ENTANGLES]:
        clear_row(g, B)
        power_of_zz = _apply_z(g, frame, v) + _apply_z(g, frame, w)
        _multiply(g, frame, 1 + power_of_zz, v)  # The 1 is the i of i·ZZ.
    gates[v] = PRODUCTS[_NORMAL_FORMS[form, _FIRST_AFTER], gates[v]]
    gates[w] = PRODUCTS[_NORMAL_FORMS[form, _SECOND_AFTER], gates[w]]
    if _NORMAL_FORMS[form, _SWAPS]:
        frame.vertex[first], frame.vertex[second] = w, v


@inlined
def measure_framed(g: Words, frame: Frame, qubit: int, coin: int) -> int:
    """As ``measure_z``. The outcome is certain exactly when Z acts as a number, with B empty."""
    v = frame.vertex[qubit]
    clear_row(g, B)
    power = _apply_z(g, frame, v)
    if next_member(g, B, 0) == NONE:
        return (power >> 1) & 1  # Z acts as i^power, which is 1 for the outcome 0 and -1 for the outcome 1.
    _multiply(g, frame, power + 2 * coin, v)  # The outcome 1 takes 1 - Z, and -1 is i².
    return RANDOM + coin


@helper
def is_certain_framed(g: Words, frame: Frame, qubit: int) -> bool:
    """As ``is_certain``: whether measuring the qubit in Z has only one possible outcome."""
    clear_row(g, B)
    _apply_z(g, frame, frame.vertex[qubit])
    return next_member(g, B, 0) == NONE


@helper
def degree_framed(g: Words, frame: Frame, qubit: int) -> int:
    """The degree in Γ of a qubit's vertex, with the owed products counted."""
    clear_row(g, A)
    _add_neighbourhood(g, frame, A, frame.vertex[qubit], 0)
    return count_members(g, A)


@kernel
def _pay_all(g: Words, frame: Frame) -> None:
    """Add the owed products to Γ, and clear its diagonal, as the direct rules expect."""
    pay(g, len(frame.gates), frame.addends, frame.selectors, frame.tables)
    for v in range(len(frame.gates)):
        put(g, v, v, 0)


def unframe(g: Words, frame: Frame) -> None:
    """Make the array a triple again: pay what is owed, apply each F_v by H and N, and put the vertices in order."""
    _pay_all(g, frame)
    for v, gate in enumerate(frame.gates.tolist()):
        call_gate(g, gate, v, v)

    # Bring each qubit in turn home to the vertex of its own number. The qubit that was there takes its old place.
    # Neither list is read again for a qubit that is home, so only the displaced qubit's entries are updated.
    vertex_of = frame.vertex.tolist()
    qubit_at = np.argsort(frame.vertex).tolist()
    for qubit in range(len(vertex_of)):
        v = vertex_of[qubit]
        if v != qubit:
            call_gate(g, GATES["SWAP"], qubit, v)
            displaced = qubit_at[qubit]
            vertex_of[displaced] = v
            qubit_at[v] = displaced
