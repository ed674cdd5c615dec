"""The moves that take a graph apart, and the gates that they stand for.

Up to one-qubit gates, each of these takes a graph state to another. A move is a row (kind, a, b) of integers.

    kind        what it does to the graph                     two-qubit gates
    COMPLEMENT  complements the neighbourhood of b            0
    CZ          toggles the edge ab                           1
    CX          toggles a's edges to the neighbours of b      1
    CY          toggles a's edges to b and its neighbours     1

A graph here is the ``rows`` of a ``Framed``. They have no padding, which suits the small graphs that are searched, but
rules out the block-wise helpers of ``gf2/_rows.py``.
"""

from __future__ import annotations

import numpy as np

from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import lowest_bit, popcount, word
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.synthesis._frames import PLAYS_X, PLAYS_Z, Controlled, Framed

COMPLEMENT, CZ, CX, CY = range(4)

KIND, A, B = range(3)
"""The columns of an array of moves."""


def blank_moves(length: int) -> Ints:
    """Room for this many moves."""
    return np.zeros((length, 3), np.int64)


@inlined
def without_lowest_bit(bits: int) -> int:
    return bits & (bits - 1)


@inlined
def has_edge(rows: Words, v: int, w: int) -> int:
    """1 or 0. Vertex w is bit w % 64 of word w // 64."""
    return (word(rows, v, w >> 6) >> (w & 63)) & 1


@inlined
def _flip_entry(rows: Words, v: int, w: int) -> None:
    rows[v, w >> 6] = word(rows, v, w >> 6) ^ (1 << (w & 63))


@inlined
def _toggle_edge(rows: Words, v: int, w: int) -> None:
    _flip_entry(rows, v, w)
    _flip_entry(rows, w, v)


@inlined
def common_neighbours(rows: Words, v: int, w: int) -> int:
    count = 0
    for k in range(rows.shape[1]):
        count += popcount(word(rows, v, k) & word(rows, w, k))
    return count


@inlined
def degree_of(rows: Words, v: int) -> int:
    return common_neighbours(rows, v, v)


@inlined
def _complement(rows: Words, b: int) -> None:
    for k in range(rows.shape[1]):
        neighbours = word(rows, b, k)
        while neighbours:
            w = 64 * k + lowest_bit(neighbours)
            neighbours = without_lowest_bit(neighbours)
            for j in range(rows.shape[1]):
                rows[w, j] ^= rows[b, j]
            _flip_entry(rows, w, w)  # Adding b's neighbours to w's has joined w to itself.


@inlined
def _toggle_edges_to_neighbours(rows: Words, a: int, b: int) -> None:
    """Toggle the edge from a to each other neighbour of b."""
    for k in range(rows.shape[1]):
        neighbours = word(rows, b, k)
        while neighbours:
            w = 64 * k + lowest_bit(neighbours)
            neighbours = without_lowest_bit(neighbours)
            if w != a:
                _toggle_edge(rows, a, w)


@helper
def make_move(rows: Words, kind: int, a: int, b: int) -> None:
    """Change the graph in place."""
    if kind == COMPLEMENT:
        _complement(rows, b)
    if kind in (CX, CY):
        _toggle_edges_to_neighbours(rows, a, b)
    if kind in (CZ, CY):
        _toggle_edge(rows, a, b)


@inlined
def _letter_of_target(frames: Ints, kind: int, b: int) -> int:
    """The letter that plays the Z of a CZ, the X of a CX or the Y of a CY on the qubit b."""
    x: int = frames[b, PLAYS_X]
    z: int = frames[b, PLAYS_Z]
    if kind == CZ:
        return z
    if kind == CX:
        return x
    return x ^ z


@kernel
def _follow(rows: Words, frames: Ints, moves: Ints, gates: Ints) -> None:
    """Make the moves, and change the frames to match. A move that is a gate fills its row (a, p, b, q) of ``gates``."""
    for step in range(len(moves)):
        kind, a, b = moves[step, KIND], moves[step, A], moves[step, B]
        if kind == COMPLEMENT:
            # The state stays the same if b's Y takes the part of its Z, and each neighbour's Y that of its X.
            frames[b, PLAYS_Z] ^= frames[b, PLAYS_X]
            for w in range(len(rows)):
                if has_edge(rows, b, w):
                    frames[w, PLAYS_X] ^= frames[w, PLAYS_Z]
        else:
            gates[step, 0] = a
            gates[step, 1] = frames[a, PLAYS_Z]
            gates[step, 2] = b
            gates[step, 3] = _letter_of_target(frames, kind, b)
            if kind == CY:
                # This gate also leaves an S on a.
                frames[a, PLAYS_X] ^= frames[a, PLAYS_Z]
        make_move(rows, kind, a, b)


def complement_at(framed: Framed, vertices: Ints) -> None:
    """Complement at each vertex in turn, in place. That gives another form of the same state."""
    moves = blank_moves(len(vertices))
    moves[:, KIND] = COMPLEMENT
    moves[:, B] = vertices
    _follow(framed.rows, framed.frames, moves, np.empty((len(moves), 4), np.int64))


def gates_of(start: Framed, moves: Ints) -> list[Controlled]:
    """The two-qubit gates that the moves stand for, if they begin at ``start``."""
    gates = np.empty((len(moves), 4), np.int64)
    _follow(start.rows.copy(), start.frames.copy(), moves, gates)
    is_gate = moves[:, KIND] != COMPLEMENT
    return [Controlled(*gate) for gate in gates[is_gate].tolist()]
