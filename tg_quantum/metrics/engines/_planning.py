"""Choosing an engine for each unentangled factor of a state, by estimated cost, before any work begins."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from tg_quantum._support._context import located
from tg_quantum._support._limits import limit, past_limit
from tg_quantum._support._progress import Report, part
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._graph import distinct_components
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.metrics.engines._ordering import MOST_RANK, Order, low_rank_order
from tg_quantum.metrics.engines._polynomials import product_cost

T = TypeVar("T")

_ESTIMATE = "estimate with tg.estimate_spectrum (--samples)"
_SEARCH_SECONDS_A_PAIR, _SEARCH_ALWAYS_ALLOWED = 3e-8, 1.0
_CHEAPER_THAN_LOOKING = 0.1
"""Seconds below which an engine is taken at once, without weighing the later ones."""


@dataclass
class Factor:
    """A connected graph, and the qubits of each place where it occurs in the state."""

    adjacency: Words
    places: list[Ints]

    @property
    def size(self) -> int:
        return len(self.adjacency)

    def afford_search(self) -> None:
        """Refuse if one search through the graph, for an order or a bound, would itself pass the limit on time."""
        seconds = _SEARCH_SECONDS_A_PAIR * self.size**2
        if seconds > max(limit("seconds"), _SEARCH_ALWAYS_ALLOWED):
            raise past_limit("seconds", seconds, f"even a first search would take about {duration(seconds)}")

    @cached_property
    def order(self) -> Order | None:
        self.afford_search()
        return low_rank_order(self.adjacency)


Offer = tuple[float, Callable[[Report], T]]
"""What an engine would cost on a factor, in seconds, and the call that does the work."""

Engine = Callable[[Factor], Offer[T] | None]
"""None if the engine cannot take the factor; a LimitError if it could with more memory."""


def factors_of(state: TwoGraphState) -> list[Factor]:
    return [Factor(adjacency, places) for adjacency, places in distinct_components(array_of(state))]


def duration(seconds: float) -> str:
    for unit, length in (("years", 3.156e7), ("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}" if seconds < 1e6 * length else f"{seconds / length:.0e} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"


def cheapest(factor: Factor, engines: Mapping[str, Engine[T]], what: str) -> Offer[T]:
    best: Offer[T] | None = None
    refusal = None
    for engine in engines.values():
        try:
            offer = engine(factor)
        except LimitError as too_large:
            offer, refusal = None, too_large
        if offer is not None and (best is None or offer[0] < best[0]):
            best = offer
        if best is not None and best[0] < _CHEAPER_THAN_LOOKING:
            break
    if best is None and refusal is not None:
        refusal.cause = f"{what} is out of reach: {refusal.cause}"
        raise located(refusal, f"{what} is out of reach")
    if best is None:
        cut = f", and no order of cut-rank {MOST_RANK} or less was found" if factor.order is None else ""
        base = 2 if "enumeration" in engines else 3
        engine_named = f" of the engine {next(iter(engines))!r}" * (len(engines) == 1)
        cause = (
            f"{what} is out of reach{engine_named}: {factor.size} qubits are entangled, which means "
            f"about 10^{factor.size * math.log10(base):.0f} steps{cut}"
        )
        raise LimitError(f"{cause}; tg.estimate_spectrum (--samples) gives an estimate", cause=cause)
    return best


def solve(
    state: TwoGraphState,
    what: str,
    engines: Mapping[str, Engine[T]],
    name: str,
    report: Report,
    *,
    polynomial: bool = False,
) -> Iterator[tuple[Factor, T]]:
    """Each distinct factor with its result, from the engine ``name`` or, for "auto", the cheapest.

    With ``polynomial``, the results are still to be multiplied together, which counts towards the limits.
    """
    if as_choice(name, "engine", ("auto", *engines)) != "auto":
        engines = {name: engines[name]}
    plan = [(factor, *cheapest(factor, engines, what)) for factor in factors_of(state)]
    total = sum(seconds for _, seconds, _ in plan)
    whole = total + (product_cost([factor.size * len(factor.places) for factor, *_ in plan]) if polynomial else 0)
    if whole > limit("seconds"):
        raise past_limit("seconds", whole, f"{what} would take about {duration(whole)}", _ESTIMATE)
    done = 0.0
    for factor, seconds, run in plan:
        yield factor, run(part(report, done / total, seconds / total))
        done += seconds
    report(1.0)
