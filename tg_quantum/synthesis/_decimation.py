"""Taking a graph apart greedily, and again from random points of the best sequence so far.

Up to one-qubit gates, CZ toggles the edge ab, CX adds b's neighbours to a's, and CY adds them and b. Local
complementation is free.
"""

from __future__ import annotations

import numpy as np

from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import lowest_bit, popcount, word
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.gf2._random import uniform
from tg_quantum.synthesis._frames import Controlled, Framed

COMPLEMENT, CZ, CX, CY = range(4)
STREAM, LENGTH, COST = range(3)
_DEGREE, _ACTIVE, _TRIANGLES = range(3)


@inlined
def _has(rows: Words, v: int, w: int) -> int:
    return word(rows, v, w >> 6) >> (w & 63) & 1


@inlined
def _flip(rows: Words, v: int, w: int) -> None:
    rows[v, w >> 6] = word(rows, v, w >> 6) ^ 1 << (w & 63)


@inlined
def _common(rows: Words, v: int, w: int) -> int:
    count = 0
    for k in range(rows.shape[1]):
        count += popcount(word(rows, v, k) & word(rows, w, k))
    return count


@helper
def _move(rows: Words, kind: int, a: int, b: int) -> None:
    for k in range(rows.shape[1] if kind != CZ else 0):
        bits = word(rows, b, k)
        while bits:
            w, bits = 64 * k + lowest_bit(bits), bits & bits - 1
            if kind == COMPLEMENT:
                for j in range(rows.shape[1]):
                    rows[w, j] ^= rows[b, j]
                _flip(rows, w, w)
            elif w != a:
                _flip(rows, a, w)
                _flip(rows, w, a)
    if kind in (CZ, CY):
        _flip(rows, a, b)
        _flip(rows, b, a)


@helper
def _record(rows: Words, moves: Ints, length: int, kind: int, a: int, b: int) -> int:
    _move(rows, kind, a, b)
    moves[length, 0], moves[length, 1], moves[length, 2] = kind, a, b
    return length + 1


@helper
def _random_neighbour(rows: Words, v: int, registers: Ints) -> int:
    skip = int(uniform(registers, STREAM) * _common(rows, v, v))
    for k in range(rows.shape[1]):
        bits = word(rows, v, k)
        while bits:
            if not skip:
                return 64 * k + lowest_bit(bits)
            skip, bits = skip - 1, bits & bits - 1
    return v


@helper
def _pivot_gain(rows: Words, u: int, v: int) -> int:
    """The edges that a pivot removes, less those that it adds, among the three classes of neighbours."""
    twice = 0
    for k in range(rows.shape[1]):
        bits = word(rows, u, k) | word(rows, v, k)
        while bits:
            w, bits = 64 * k + lowest_bit(bits), bits & bits - 1
            if w != u and w != v:
                of_u, of_v = _has(rows, w, u), _has(rows, w, v)
                for j in range(rows.shape[1]):
                    toggled = word(rows, v, j) * of_u ^ word(rows, u, j) * of_v
                    twice += 2 * popcount(toggled & word(rows, w, j)) - popcount(toggled)
                twice -= of_u + of_v  # That counted the edges to u and v, which only change places.
    return twice // 2


@helper
def _finish(rows: Words, moves: Ints, length: int, cost: int, most: int, scratch: Ints, registers: Ints) -> int:
    """Go on greedily until no edge is left, with a random taste. Returns the length, or -1 past ``most`` gates."""
    noise, bias = 1.2 * uniform(registers, STREAM) ** 2 + 0.01, uniform(registers, STREAM)
    pivots, slack = int(uniform(registers, STREAM) ** 2 * len(rows)), int(uniform(registers, STREAM) < 0.5)
    bias *= bias
    while length + 3 * pivots + 8 < len(moves):
        active = 0
        for v in range(len(rows)):
            scratch[_DEGREE, v], scratch[_TRIANGLES, v], scratch[_ACTIVE, active] = _common(rows, v, v), 0, v
            active += scratch[_DEGREE, v] > 0
        if not active:
            return length
        if cost + active // 2 > most:
            break
        before = length
        for _ in range(pivots * active // len(rows)):
            u = scratch[_ACTIVE, int(uniform(registers, STREAM) * active)]
            v = _random_neighbour(rows, u, registers)
            if _pivot_gain(rows, u, v) > 0:
                for k in range(3):
                    length = _record(rows, moves, length, COMPLEMENT, 0, v if k == 1 else u)
        if length > before:
            continue
        best, kind, first, second = 0.0, CZ, 0, 0
        for i in range(active):
            a = scratch[_ACTIVE, i]
            weight = scratch[_DEGREE, a] ** -bias
            reach = weight * (1 + noise)
            for j in range(active):
                b = scratch[_ACTIVE, j]
                shared, joined = _common(rows, a, b), _has(rows, a, b)
                scratch[_TRIANGLES, a] += shared * joined
                gain = 2 * (shared + joined) - scratch[_DEGREE, b]
                if max(gain, joined) * reach > best and a != b:
                    score = max(gain, joined) * weight * (1 + noise * uniform(registers, STREAM))
                    if score > best:
                        best, first, second = score, a, b
                        kind = CX if not joined else CY if gain > slack else CZ
        freed, at = 0, 0
        for v in range(len(rows)):
            gain = scratch[_TRIANGLES, v] - scratch[_DEGREE, v] * (scratch[_DEGREE, v] - 1) // 2
            if gain > freed:
                freed, at = gain, v
        if freed:
            length = _record(rows, moves, length, COMPLEMENT, 0, at)
        else:
            length, cost = _record(rows, moves, length, kind, first, second), cost + 1
    return -1


@kernel
def _improve(start: Words, rows: Words, best: Ints, moves: Ints, scratch: Ints, registers: Ints, tries: int) -> None:
    for _ in range(tries):
        for v in range(len(rows)):
            for k in range(rows.shape[1]):
                rows[v, k] = start[v, k]
        length, cost = 0, 0
        for step in range(int(uniform(registers, STREAM) * registers[LENGTH])):
            length = _record(rows, moves, length, best[step, 0], best[step, 1], best[step, 2])
            cost += best[step, 0] != COMPLEMENT
        for _ in range(int(4 * uniform(registers, STREAM) ** 2) if 0 < 2 * length < len(moves) else 0):
            u = int(uniform(registers, STREAM) * len(rows))
            v = _random_neighbour(rows, u, registers)
            for k in range(3 if uniform(registers, STREAM) < 0.5 else 1):
                length = _record(rows, moves, length, COMPLEMENT, 0, v if k == 1 else u)
        length = _finish(rows, moves, length, cost, registers[COST], scratch, registers)
        cost = 0
        for step in range(length):
            cost += moves[step, 0] != COMPLEMENT
        if length >= 0 and cost <= registers[COST]:
            registers[LENGTH], registers[COST] = length, cost
            for step in range(length):
                for k in range(3):
                    best[step, k] = moves[step, k]


@kernel
def follow(rows: Words, frames: Ints, moves: Ints, gates: Ints) -> None:
    """Make the moves, and keep the frames. ``gates`` gets the controlled Pauli that each one is."""
    for step in range(len(moves)):
        kind, a, b = moves[step, 0], moves[step, 1], moves[step, 2]
        x, z = frames[b, 0], frames[b, 1]
        gates[step, 0], gates[step, 1], gates[step, 2] = a, frames[a, 1], b
        gates[step, 3] = z if kind == CZ else x if kind == CX else x ^ z
        if kind == COMPLEMENT:
            frames[b, 1] = x ^ z
        for w in range(len(rows)):
            if _has(rows, b, w) if kind == COMPLEMENT else kind == CY and w == a:
                frames[w, 0] ^= frames[w, 1]
        _move(rows, kind, a, b)


class Search:
    """The best sequence found for one start, which the gates of ``prefix`` lead to."""

    def __init__(self, prefix: list[Controlled], start: Framed) -> None:
        self._prefix, self._start = prefix, start
        edges = int(np.bitwise_count(start.rows).sum()) // 2
        self._best = np.zeros((8 * edges + 8 * len(start.rows) + 64, 3), np.int64)
        self._registers = np.array([0, 0, edges])

    @property
    def cost(self) -> int:
        return len(self._prefix) + int(self._registers[COST])

    def improved(self, tries: int, stream: int) -> Search:
        other = Search(self._prefix, self._start)
        other._best[:], other._registers[:] = self._best, (stream, *self._registers[1:])
        rows, scratch = self._start.rows, np.zeros((3, len(self._start.rows)), np.int64)
        _improve(rows, rows.copy(), other._best, other._best.copy(), scratch, other._registers, tries)
        return other

    def gates(self) -> list[Controlled]:
        moves = self._best[: self._registers[LENGTH]]
        gates = np.zeros((len(moves), 4), np.int64)
        follow(self._start.rows.copy(), self._start.frames.copy(), moves, gates)
        return self._prefix + [(a, p, b, q) for a, p, b, q in gates[moves[:, 0] != COMPLEMENT].tolist()]
