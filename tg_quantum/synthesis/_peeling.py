"""Freeing one qubit at a time through a light stabilizer: one of weight w takes w - 1 gates.

That sees the sparse checks of an LDPC code, which no one graph of its state shows.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._basis import add_to_basis
from tg_quantum.gf2._packing import Bytes, pack, to_ints
from tg_quantum.synthesis._decimation import follow
from tg_quantum.synthesis._frames import Controlled, Framed

_GRAPHS_VISITED, _ROWS_A_GRAPH = 2000, 6


def chained_twins(state: TwoGraphState) -> list[Controlled]:
    """Gates that fold each set of qubits with stabilizers of weight 2 into one, along a chain from both its ends."""
    framed, alike = Framed.of(state), defaultdict(list)
    for v, (row, (x, z)) in enumerate(zip(to_ints(framed.rows), framed.frames.tolist(), strict=True)):
        for letter, crossings in ((x, row), (z, 1 << v), (x ^ z, row | 1 << v)) if row else ():
            alike[crossings].append((v, letter))
    gates = []
    for chain in (members for members in alike.values() if len(members) > 2):
        for half in (chain[: len(chain) // 2 + 1], chain[: len(chain) // 2 - 1 : -1]):
            gates += [(v, letter % 3 + 1, *kept) for (v, letter), kept in pairwise(half)]
    return gates


def light_stabilizers(state: TwoGraphState, rng: np.random.Generator) -> Bytes:
    """Rows of letters that generate the group: the lightest seen on a random walk through the orbit."""
    walker, n = Framed.of(state), state.num_qubits
    seen, moves = [walker.generators(np.arange(n))], np.zeros((n // 3 + 1, 3), np.int64)
    for _ in range(_GRAPHS_VISITED):
        moves[:, 2] = rng.integers(n, size=len(moves))
        follow(walker.rows, walker.frames, moves, np.zeros((len(moves), 4), np.int64))
        degrees = np.bitwise_count(walker.rows).sum(axis=1)
        seen.append(walker.generators(np.argsort(degrees - 1, kind="stable")[:_ROWS_A_GRAPH]))
    rows = np.array(list({row.tobytes(): row for row in np.vstack(seen)}.values()))
    weights = np.count_nonzero(rows, axis=1)
    rows, weights = rows[np.argsort(weights, kind="stable")], np.sort(weights)
    basis: dict[int, int] = {}
    is_needed = np.zeros(len(rows), np.bool_)
    for index, vector in enumerate(to_ints(pack(np.hstack([rows & 1, rows >> 1])))):
        is_needed[index] = len(basis) < n and add_to_basis(basis, vector)
    is_light = (weights <= np.median(weights[is_needed])) & (np.arange(len(rows)) < 2 * n)
    return np.asarray(rows[is_needed | is_light])


def peeled(generators: Bytes, rng: np.random.Generator) -> list[Controlled]:
    """Each step weighs its gates against the light rows that it spoils or shortens, with random weights."""
    rows, gates = generators.copy(), list[Controlled]()
    thrift, greed, power = rng.random() ** 2, 0.5 * rng.random() ** 2, rng.uniform(2, 6)
    while True:
        weights = np.count_nonzero(rows, axis=1)
        rows[:, rows[weights == 1].any(axis=0)] = 0
        if (weights == 1).any():
            continue
        rows, weights = rows[weights > 0], weights[weights > 0]
        if not len(rows):
            return gates
        usual = np.median(weights)
        worth = np.minimum((usual / weights) ** power, 1)
        row, qubit = np.nonzero(rows * (weights <= usual)[:, None])
        where = np.nonzero(rows)
        held = np.bincount(where[1] * 4 + rows[where], worth[where[0]], 4 * rows.shape[1]).reshape(-1, 4)
        own = rows[row, qubit]
        bases = np.stack([own % 3 + 1, (own + 1) % 3 + 1])
        kept = held[qubit, bases]
        scores = thrift * weights[row] + held.sum(axis=1)[qubit] - worth[row] - (1 + greed) * kept
        side, at = np.unravel_index((scores + 0.02 * rng.random(scores.shape)).argmin(), scores.shape)
        pivot, basis, chosen = int(qubit[at]), int(bases[side, at]), rows[row[at]].copy()
        gates += [(pivot, basis, q, int(chosen[q])) for q in np.flatnonzero(chosen).tolist() if q != pivot]
        rows[(rows[:, pivot] != 0) & (rows[:, pivot] != basis)] ^= chosen
        rows[:, pivot] = 0
