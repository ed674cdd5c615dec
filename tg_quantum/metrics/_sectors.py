"""Sector lengths and the Clifford merit factor."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import partial

from tg_quantum._support._display import Shown, listed
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.core._mixed import AnyState, MixedState, generators_of
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import to_ints
from tg_quantum.metrics._norms import merit_factor_of
from tg_quantum.metrics.engines import _weights
from tg_quantum.metrics.engines._codes import counts_by_weight
from tg_quantum.metrics.engines._planning import Engine, Factor, Offer, solve
from tg_quantum.metrics.engines._polynomials import product_of
from tg_quantum.metrics.engines._tasks import Pool


class SectorLengths(Shown, tuple[int, ...]):
    """A tuple whose entry w is the number of stabilizers of weight w, for w = 0 … n."""

    __slots__ = ()

    def _shown(self) -> str:
        return f"Sector lengths of {len(self) - 1} qubits, distance {self.distance}: {listed(self, 26)}"

    @property
    def distance(self) -> int:
        """The least weight of a stabilizer other than the identity."""
        return next((w for w in range(1, len(self)) if self[w]), len(self))

    @property
    def uniformity(self) -> int:
        """The largest k such that every k qubits are maximally mixed."""
        return self.distance - 1

    @property
    def merit_factor(self) -> Fraction:
        """The Clifford merit factor, which the sector lengths determine."""
        if sum(self) != 1 << len(self) - 1:
            raise TwoGraphError("the merit factor is defined only for pure states, and these are a mixed one's lengths")
        return merit_factor_of(_moment_of(list(self)), len(self) - 1)


def _moment_of(lengths: list[int]) -> int:
    moment = 0
    for length in lengths:
        moment = 3 * moment + length
    return moment


def _enumeration(pool: Pool, factor: Factor) -> Offer[list[int]] | None:
    if factor.size > _weights.MOST_ENUMERATED:
        return None
    seconds = 1e-4 + _weights.SECONDS_A_STABILIZER * 2**factor.size / pool.workers
    return seconds, partial(_weights.enumerated_lengths, factor.adjacency, pool)


def _of_mixed(state: MixedState, engine: str, workers: int | None, progress: Progress) -> SectorLengths:
    pure, n = state.purification(), state.num_qubits
    if pure.num_qubits == n:
        return sector_lengths(pure, engine=engine, workers=workers, progress=progress)
    group, whole = generators_of(state), array_of(pure)[: pure.num_qubits]
    generators = list(zip(to_ints(group.x), to_ints(group.z), strict=True))
    with reporting(progress, "sector lengths") as report:
        return SectorLengths(counts_by_weight(generators, n, whole, engine, Pool.of(None, workers), report))


def sector_lengths(
    state: AnyState, *, engine: str = "auto", workers: int | None = None, progress: Progress = False
) -> SectorLengths:
    """The number of stabilizers of each weight, with the ``distance`` and ``uniformity`` that follow.

    ``engine`` is "enumeration" (2ⁿ steps, on ``workers`` threads), "trellis" (4^r states at cut-rank r) or "auto".

    >>> lengths = tg.sector_lengths(tg.from_networkx(nx.cycle_graph(5)))
    >>> lengths, lengths.distance
    ((1, 0, 0, 10, 15, 6), 3)
    """
    if isinstance(state, MixedState):
        return _of_mixed(state, engine, workers, progress)
    state = as_state(state)

    def trellis(factor: Factor) -> Offer[list[int]] | None:
        if factor.order is None:
            return None
        run = partial(_weights.trellis_lengths, factor.adjacency, factor.order)
        return _weights.trellis_cost(factor.order, polynomial=True), run

    engines: dict[str, Engine[list[int]]] = {
        "enumeration": partial(_enumeration, Pool.of(None, workers)),
        "trellis": trellis,
    }
    with reporting(progress, "sector lengths") as report:
        solved = list(solve(state, "counting the stabilizers by weight", engines, engine, report, polynomial=True))
    return SectorLengths(product_of((lengths, len(factor.places)) for factor, lengths in solved))


def fourth_moment(state: TwoGraphState, engine: str, workers: int | None, progress: Progress) -> int:
    """3ⁿ times the fourth power of the Clifford L₄ norm."""
    pool = Pool.of(None, workers)

    def enumeration(factor: Factor) -> Offer[int] | None:
        offer = _enumeration(pool, factor)
        return offer and (offer[0], lambda report: _moment_of(offer[1](report)))

    def trellis(factor: Factor) -> Offer[int] | None:
        if factor.order is None:
            return None
        run = partial(_weights.trellis_fourth_moment, factor.adjacency, factor.order)
        return _weights.trellis_cost(factor.order, polynomial=False), run

    engines: dict[str, Engine[int]] = {"enumeration": enumeration, "trellis": trellis}
    with reporting(progress, "merit factor") as report:
        solved = solve(state, "the exact merit factor", engines, engine, report)
        return math.prod(moment ** len(factor.places) for factor, moment in solved)


def merit_factor(
    state: StateLike, *, engine: str = "auto", workers: int | None = None, progress: Progress = False
) -> Fraction:
    """The Clifford merit factor 1/(L₄⁴ - 1), which is higher for more entangled states.

    The engines are those of ``sector_lengths``, so it takes 2ⁿ steps at most, not the spectrum's 3ⁿ.

    >>> tg.merit_factor(tg.from_networkx(nx.path_graph(3)))
    Fraction(27, 13)
    """
    state = as_state(state)
    return merit_factor_of(fourth_moment(state, engine, workers, progress), state.num_qubits)
