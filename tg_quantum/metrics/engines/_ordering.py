"""Finding an order of the qubits in which every cut has a low rank.

Qubit v has a plane of vectors: e_v for Z, row v of the adjacency matrix for X, and their sum for Y. The planes
of a set A span |A| + cut-rank(A) dimensions, and local gates only permute each plane. So a search that looks
only at dependencies among these vectors is blind to the labels and to local gates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tg_quantum.gf2._packing import Bits, Ints, Words, flip_diagonal, members

MOST_RANK = 14
_QUBITS_TO_PLACE = 6_000
_MOST_TRIALS = 48
_MOST_STARTS = 16
_PAIRS_TO_SCAN = 300_000


@dataclass(frozen=True)
class Order:
    qubits: list[int]
    ranks: list[int]
    """The cut-rank after each qubit."""

    def sweep_widths(self) -> list[int]:
        """A bound on the remainders after each qubit: the Lagrangian subspaces of the boundary."""
        widths = [1]
        for rank in self.ranks:
            widths.append(min(3 * widths[-1], math.prod(2**i + 1 for i in range(1, rank + 1))))
        return widths[1:]


class Quotient:
    """Every qubit's plane, modulo the planes of the qubits that have been placed."""

    def __init__(self, adjacency: Words, sketches: Words | None = None) -> None:
        n = self._n = len(adjacency)
        self._vectors = np.vstack([np.zeros_like(adjacency), adjacency])
        flip_diagonal(self._vectors, np.arange(n))
        self._sketches = np.zeros(2 * n, np.uint64) if sketches is None else sketches.copy()
        self.touched_at = np.zeros(n)
        self.unplaced = np.ones(n, np.bool_)
        self.order = Order([], [])
        self._dimension = 0

    def place(self, v: int) -> int:
        """Returns the new cut-rank."""
        for row in (v, self._n + v):
            vector = self._vectors[row].copy()
            for k in np.flatnonzero(vector)[:1]:
                lowest = int(vector[k]) & -int(vector[k])
                hit = np.flatnonzero(self._vectors[:, k] & np.uint64(lowest))
                self._vectors[hit] ^= vector
                self._sketches[hit] ^= self._sketches[row]
                self.touched_at[hit % self._n] = len(self.order.qubits) + 1
                self._dimension += 1
        self.unplaced[v] = False
        self.order.qubits.append(v)
        self.order.ranks.append(self._dimension - len(self.order.qubits))
        return self.order.ranks[-1]

    def planes(self) -> Words:
        """A 64-bit linear hash of the Z, X and Y vector of each qubit."""
        z, x = self._sketches.reshape(2, -1)
        return np.stack([z, x, z ^ x])

    def weights(self) -> Ints:
        """How far each qubit is, in the present basis, from completing a stabilizer."""
        return np.asarray(np.bitwise_count(self._vectors[self._n :]).sum(axis=1, dtype=np.int64))


def _paired(planes: Words, original: Words | None = None) -> Bits:
    """The qubits that share a vector with another, and did not in ``original``: placing one frees the other."""
    flat = planes.ravel()
    order = np.argsort(flat, kind="stable")
    first, second = order[:-1], order[1:]
    same = (flat[first] == flat[second]) & (flat[first] != 0)
    if original is not None:
        same &= original.ravel()[first] != original.ravel()[second]
    paired = np.zeros(planes.shape[1], np.bool_)
    paired[first[same] % len(paired)] = paired[second[same] % len(paired)] = True
    return paired


def _starts(planes: Words, degrees: Ints, rng: np.random.Generator) -> list[list[int]]:
    """Beginnings that soon complete a stabilizer: one qubit of a weight-2 one, or two of a weight-3 one."""
    n, flat = planes.shape[1], planes.ravel()
    starts = [[v] for v in rng.permutation(np.flatnonzero(_paired(planes)))[: _MOST_STARTS // 2].tolist()]
    known = np.sort(flat)
    for v in np.argsort(degrees + rng.random(n))[: _PAIRS_TO_SCAN // n].tolist():
        sums = planes[:, v, None] ^ flat
        hits = (known[np.searchsorted(known, sums) % len(known)] == sums) & ~np.isin(flat, planes[:, v])
        starts += [[v, int(w) % n] for w in np.nonzero(hits)[1][:1]]
        if len(starts) >= _MOST_STARTS:
            break
    return starts


def _greedy(quotient: Quotient, start: list[int], recency: int, most: int, rng: np.random.Generator) -> Order | None:
    """Placing a qubit that does not raise the rank never hurts, since cut-rank is submodular."""
    original = quotient.planes()
    n = original.shape[1]
    jitter = rng.random(n)
    for step in range(n):
        if step < len(start):
            v = start[step]
        else:
            planes = quotient.planes()
            alive = np.where(quotient.unplaced, np.count_nonzero(planes, axis=0), 4)
            score = recency * quotient.touched_at + jitter
            candidates = alive == alive.min()
            if alive.min() == 3:
                paired = _paired(planes, original)
                if paired.any():
                    candidates = paired
                else:
                    score = jitter - quotient.weights() + n * (quotient.touched_at > 0)
            v = int(np.where(candidates, score, -np.inf).argmax())
        if quotient.place(v) > most:
            return None
    return quotient.order


@lru_cache(maxsize=4)
def _search(packed: bytes, n: int) -> Order | None:
    adjacency = np.frombuffer(packed, np.uint64).reshape(n, -1)
    rng = np.random.default_rng(0)
    keys = rng.integers(2**64, size=n, dtype=np.uint64)
    sketches = np.concatenate([keys, [np.bitwise_xor.reduce(keys[members(row)]) for row in adjacency]])
    best = _greedy(Quotient(adjacency, sketches), list(range(n)), 0, MOST_RANK, rng)
    starts: list[list[int]] = []
    for trial in range(min(_MOST_TRIALS, max(3, _QUBITS_TO_PLACE // n))):
        # Stop once a sweep would take no longer than one more trial.
        if best is not None and sum(best.sweep_widths()) < 200 * n:
            break
        quotient = Quotient(adjacency, sketches)
        starts = starts or _starts(quotient.planes(), quotient.weights(), rng) or [[]]
        most = MOST_RANK if best is None else max(best.ranks)
        order = _greedy(quotient, starts[trial % len(starts)], (-1, 1, 0)[trial % 3], most, rng)
        if order is not None and (best is None or sum(order.sweep_widths()) < sum(best.sweep_widths())):
            best = order
    return best


def low_rank_order(adjacency: Words) -> Order | None:
    """The best order found, or None if every one that was tried passed MOST_RANK."""
    return _search(adjacency.tobytes(), len(adjacency))
