"""Quick bounds on the peak of a connected graph: a good basis from below, a cut of high rank from above.

Any basis shows that the peak is at least its k, and a cut of rank r shows that it is at most n - r. Both are sought
greedily, in polynomial time. Where they meet, as for a grid, the peak is known at any size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from tg_quantum.core._gates import GATES, call_gate
from tg_quantum.core._graph import of_adjacency
from tg_quantum.core._layout import LEFT
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import Words, count, members, unpack
from tg_quantum.metrics.engines._bases import MEASURE_X, MEASURE_Y, MEASURED, Peak
from tg_quantum.metrics.engines._planning import OVERHEAD_SECONDS, Factor, Offer

_CLIMBS = 3
"""Passes over the vertices that try to improve a basis."""
_MOST_CLIMBED = 1_500
"""On more vertices than this, a starting basis is taken as it is."""
_MOST_ALL_Y = 5_000
"""On more vertices than this, Y on all is not tried. It makes even a path dense, which takes cubic time."""

_MOST_RANDOM_ORDERS = 32
"""Orders in which a cut is grown, beside the vertices' own."""
_VERTICES_IN_RANDOM_ORDERS = 1_500
"""The total length of those orders, so that a large graph gets fewer."""
_DEGREE_NOISE = 3
"""An order goes by degree plus a random amount up to this. More gives more variety, and worse orders on average."""
_EXHAUSTIVE_UP_TO = 10
"""On this many vertices or fewer, all 2^(n-1) cuts are tried."""


def offer_peak(factor: Factor) -> Offer[Peak] | None:
    """A basis found greedily, if some cut rules out a better one. The work is done in making the offer."""
    factor.afford_search()
    found = good_peak(factor.adjacency)
    rank_needed = factor.size - found.height
    if rank_needed > factor.size // 2:  # No cut has such a rank.
        return None
    if high_cut_rank(factor.adjacency, enough=rank_needed) < rank_needed:
        return None
    return Offer(OVERHEAD_SECONDS, lambda report: found)


def good_peak(adjacency: Words) -> Peak:
    """A basis with a large k, by climbing one vertex at a time from two starts."""
    n = len(adjacency)
    # X on an independent set and Z elsewhere measures one stabilizer for each vertex of the set.
    peaks = [_climb_from(adjacency, _independent_set(adjacency), MEASURE_X)]
    if n <= _MOST_ALL_Y:
        peaks.append(_climb_from(adjacency, range(n), MEASURE_Y))
    return max(peaks)


class _TurnedState:
    """A graph state in a basis that changes one vertex at a time.

    A *turn* is the paper's gate λ, of order three. Reading a vertex measures Z after no turns, Y after one and X after
    two, so the number of turns is the engines' number for the measurement.
    """

    def __init__(self, adjacency: Words) -> None:
        self._g = of_adjacency(adjacency)
        self._turns = [0] * len(adjacency)
        self._gate = GATES["LAMBDA"]

    def turn(self, v: int, times: int) -> None:
        for _ in range(times):
            call_gate(self._g, self._gate, v, v)
        self._turns[v] = (self._turns[v] + times) % 3

    def turn_to_best(self, v: int) -> None:
        """Give v the measurement with the largest k. On a tie it moves on, which lets the climb cross a plateau."""
        heights = []
        for _ in range(3):  # This ends where it began.
            call_gate(self._g, self._gate, v, v)
            heights.append(count(self._g[LEFT]))
        best_turns = 1 + heights.index(max(heights))
        self.turn(v, best_turns % 3)

    def peak(self) -> Peak:
        return Peak(count(self._g[LEFT]), "".join(MEASURED[turns] for turns in self._turns))


def _climb_from(adjacency: Words, vertices: Iterable[int], measurement: int) -> Peak:
    """Improve the basis that has this measurement on some vertices, and Z on the others."""
    n = len(adjacency)
    state = _TurnedState(adjacency)
    for v in vertices:
        state.turn(v, measurement)
    if n <= _MOST_CLIMBED:
        for _ in range(_CLIMBS):
            for v in range(n):
                state.turn_to_best(v)
    return state.peak()


def _independent_set(adjacency: Words) -> list[int]:
    """Greedily: take a vertex of the least degree, remove it with its neighbours, and repeat."""
    n = len(adjacency)
    degrees = np.bitwise_count(adjacency).sum(axis=1, dtype=np.float64)  # Infinite once a vertex is removed.
    chosen: list[int] = []
    while True:
        v = int(degrees.argmin())
        if np.isinf(degrees[v]):
            return chosen
        chosen.append(v)
        removed = [u for u in (v, *members(adjacency[v]).tolist()) if np.isfinite(degrees[u])]
        degrees[removed] = np.inf
        degrees -= unpack(adjacency[removed], n).sum(axis=0)


def high_cut_rank(adjacency: Words, enough: int) -> int:
    """The highest rank found for any cut; the search stops at ``enough``. It is exact for a small graph."""
    enough = min(enough, len(adjacency) // 2)
    best = 0
    for found in _ranks_of_some_cuts(adjacency):
        best = max(best, found)
        if best >= enough:
            break
    return best


def _ranks_of_some_cuts(adjacency: Words) -> Iterator[int]:
    """The cheap and likely cuts come first, since the caller may stop early."""
    n = len(adjacency)
    yield _greedy_cut_rank(adjacency, list(range(n)))

    rng = np.random.default_rng(0)
    degrees = np.bitwise_count(adjacency).sum(axis=1)
    for _ in range(min(_MOST_RANDOM_ORDERS, _VERTICES_IN_RANDOM_ORDERS // n)):
        order = np.argsort(degrees + _DEGREE_NOISE * rng.random(n))
        yield _greedy_cut_rank(adjacency, order.tolist())

    if n <= _EXHAUSTIVE_UP_TO:
        for side in range(2 ** (n - 1)):  # As a bit mask. The last vertex is always on the other side.
            inside = [v for v in range(n) if (side >> v) & 1]
            yield rank(adjacency[inside] & ~np.uint64(side), n)


def _greedy_cut_rank(adjacency: Words, order: list[int]) -> int:
    """Grow a nonsingular block between two disjoint sets, one pivot at a time.

    Each vertex v in turn goes to one side, and the earliest free vertex w in its reduced row goes to the other.
    """
    n = len(adjacency)
    rows = adjacency.copy()
    is_free = np.ones(n, np.bool_)
    place_in_order = np.argsort(order)
    pivots = 0
    for v in order:
        if not is_free[v]:
            continue
        partners = members(rows[v])
        partners = partners[is_free[partners] & (partners != v)]
        if len(partners) == 0:
            continue
        w = int(partners[place_in_order[partners].argmin()])
        is_free[v] = is_free[w] = False
        word, bit = divmod(w, 64)
        rows_with_w = np.flatnonzero(rows[:, word] & np.uint64(1 << bit))
        rows[rows_with_w] ^= rows[v].copy()
        pivots += 1
    return pivots
