"""The peak of the spectrum: the PAR, a basis that reaches it, and bounds on the geometric measure."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from tg_quantum._support._limits import limit
from tg_quantum._support._progress import Progress, reporting, silent
from tg_quantum.core._layout import LEFT, Q
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import unpack
from tg_quantum.metrics.engines import _branch_and_bound
from tg_quantum.metrics.engines._heuristics import good_peak, high_cut_rank
from tg_quantum.metrics.engines._planning import Engine, Factor, Offer, cheapest, factors_of, solve
from tg_quantum.metrics.engines._sweep import sweep_cost, sweep_peak

Peak = tuple[int, str]

_SECONDS_FOR_A_BOUND = 5.0


class Bounds(NamedTuple):
    """The true value lies between ``lower`` and ``upper``, both included."""

    lower: int
    upper: int


def _searched(factor: Factor) -> Offer[Peak] | None:
    if factor.size > _branch_and_bound.MOST_VERTICES:
        return None
    return _branch_and_bound.branch_and_bound_cost(factor.size), partial(
        _branch_and_bound.bounded_peak, factor.adjacency
    )


def _matching_bounds(factor: Factor) -> Offer[Peak] | None:
    """A basis found greedily is the best if some cut rules out a better one, as it does for a grid."""
    factor.afford_search()
    found = good_peak(factor.adjacency)
    needed = factor.size - found[0]
    if 2 * needed > factor.size or high_cut_rank(factor.adjacency, needed) < needed:
        return None
    return 1e-4, lambda _: found


def _swept(factor: Factor) -> Offer[Peak] | None:
    if factor.order is None:
        return None
    return sweep_cost(factor.order, counting=False), partial(sweep_peak, factor.adjacency, factor.order)


_ENGINES: dict[str, Engine[Peak]] = {"branch_and_bound": _searched, "bounds": _matching_bounds, "sweep": _swept}


def peak(state: TwoGraphState, engine: str = "auto", progress: Progress = False) -> Peak:
    """The largest |L| over {I,H,N}ⁿ, and a transform that reaches it."""
    with reporting(progress, "PAR") as report:
        solved = list(solve(state, "the exact PAR", _ENGINES, engine, report))
    n = state.num_qubits
    left, odd, letters = unpack(array_of(state)[LEFT], n), unpack(array_of(state)[Q], n), [""] * n
    for factor, (_, paulis) in solved:
        for place in factor.places:
            for v, pauli in zip(place.tolist(), paulis, strict=True):
                # I, H and N read Z, X and Y. From the bare graph, H on L exchanges X and Z, and S on Q, X and Y.
                letters[v] = ("HNI" if left[v] else "IHN" if odd[v] else "INH")["ZYX".index(pauli)]
    return sum(k * len(factor.places) for factor, (k, _) in solved), "".join(letters)


def par(state: StateLike, *, engine: str = "auto", progress: Progress = False) -> int:
    """PAR_IHN: the largest probability of any outcome after any transform in {I,H,N}ⁿ, times 2ⁿ.

    ``engine`` is "branch_and_bound", "sweep", "bounds" (a greedy basis that a cut proves best) or "auto".

    >>> tg.par(tg.from_networkx(nx.cycle_graph(5)))
    4
    """
    state = as_state(state)
    return 1 << peak(state, engine, progress)[0]


def peak_basis(state: StateLike, *, engine: str = "auto", progress: Progress = False) -> str:
    """A transform, as a string over I, H and N with qubit 0 on the left, that reaches the PAR.

    >>> tg.peak_basis(tg.from_stim(["XII", "IYI", "IIZ"]))
    'HNI'
    """
    state = as_state(state)
    return peak(state, engine, progress)[1]


def _affordable_peak(factor: Factor) -> int:
    try:
        seconds, run = cheapest(factor, _ENGINES, "the exact PAR")
        if seconds <= min(_SECONDS_FOR_A_BOUND, limit("seconds")):
            return run(silent)[0]
    except LimitError:
        pass
    return good_peak(factor.adjacency)[0]


def geometric_measure_bounds(state: StateLike) -> Bounds:
    """Bounds, in bits, on the geometric measure -log₂ max |⟨product state|state⟩|².

    The lower one is the highest cut-rank found. The upper one is n - log₂ PAR, or comes from the best basis
    found where the PAR would take more than a few seconds.

    >>> tg.geometric_measure_bounds(tg.from_networkx(nx.cycle_graph(5)))
    Bounds(lower=2, upper=3)
    """
    state = as_state(state)
    lower = upper = 0
    for factor in factors_of(state):
        factor.afford_search()
        above = factor.size - _affordable_peak(factor)
        upper += above * len(factor.places)
        lower += high_cut_rank(factor.adjacency, above) * len(factor.places)
    return Bounds(lower, upper)
