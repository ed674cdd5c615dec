"""Choosing an engine for each unentangled factor of a state, by estimated cost, before any work begins.

Every metric here multiplies or adds over the connected components of G, so each distinct component is solved once. An
engine that can take a component makes an *offer*: the seconds that it expects to need, and the call that does the work.
The cheapest offers are added up and compared with the limits, so that a hopeless request is refused at once.

The constants in the engines' estimates are calibrated on the machine of docs/performance.md.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from tg_quantum._support._context import located
from tg_quantum._support._limits import limit, past_limit
from tg_quantum._support._progress import Report, part
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._graph import distinct_components
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.metrics.engines._ordering import MOST_RANK, Order, low_rank_order
from tg_quantum.metrics.engines._polynomials import product_cost, product_of

T = TypeVar("T")

OVERHEAD_SECONDS = 1e-4
"""What Python takes to set up one run of an engine, or one qubit's step of it, however small the work is."""

_CHEAPER_THAN_LOOKING = 0.1
"""Seconds below which an engine is taken at once, without weighing the later ones."""
_SEARCH_SECONDS_PER_PAIR = 3e-8
"""The time of a greedy search through a graph, for each pair of its vertices."""
_SEARCH_SECONDS_ALWAYS_ALLOWED = 1.0
"""A search this short runs under any limit, since a refusal needs it to quote a time."""

_SECONDS_IN = {"years": 3.156e7, "days": 86_400, "hours": 3_600, "minutes": 60}


@dataclass
class Factor:
    """A connected graph, and the qubits of each place where it occurs in the state."""

    adjacency: Words
    places: list[Ints]

    @property
    def size(self) -> int:
        return len(self.adjacency)

    @property
    def copies(self) -> int:
        return len(self.places)

    def afford_search(self) -> None:
        """Refuse if one search through the graph, for an order or a bound, would itself pass the limit on time."""
        seconds = _SEARCH_SECONDS_PER_PAIR * self.size**2
        if seconds > max(limit("seconds"), _SEARCH_SECONDS_ALWAYS_ALLOWED):
            raise past_limit("seconds", seconds, f"even a first search would take about {duration(seconds)}")

    @cached_property
    def order(self) -> Order | None:
        """An order of the vertices in which every cut has a low rank, if one is found."""
        self.afford_search()
        return low_rank_order(self.adjacency)


class Offer(NamedTuple, Generic[T]):
    """What an engine would cost on a factor, and the call that does the work."""

    seconds: float
    run: Callable[[Report], T]


Engine = Callable[[Factor], Offer[T] | None]
"""Returns None if it cannot take the factor, and raises a LimitError if it could under higher limits."""


def factors_of(state: TwoGraphState) -> list[Factor]:
    return [Factor(adjacency, places) for adjacency, places in distinct_components(array_of(state))]


def solve(
    state: TwoGraphState,
    what: str,
    engines: Mapping[str, Engine[T]],
    name: str,
    report: Report,
    *,
    polynomial: bool = False,
) -> list[tuple[Factor, T]]:
    """Each distinct factor with its result, from the engine ``name`` or, for "auto", the cheapest.

    ``what`` names the result in a refusal. With ``polynomial``, the results are still to be multiplied together by
    ``product_over``, which counts towards the limits.
    """
    if as_choice(name, "engine", ("auto", *engines)) != "auto":
        engines = {name: engines[name]}
    factors = factors_of(state)
    offers = [cheapest(factor, engines, what) for factor in factors]

    engine_seconds = sum(offer.seconds for offer in offers)
    seconds = engine_seconds
    if polynomial:
        seconds += product_cost([factor.size * factor.copies for factor in factors])
    if seconds > limit("seconds"):
        alternative = "estimate with tg.estimate_spectrum (--samples)"
        raise past_limit("seconds", seconds, f"{what} would take about {duration(seconds)}", alternative)

    solved = []
    seconds_done = 0.0
    for factor, offer in zip(factors, offers, strict=True):
        report_of_factor = part(report, seconds_done / engine_seconds, offer.seconds / engine_seconds)
        solved.append((factor, offer.run(report_of_factor)))
        seconds_done += offer.seconds
    report(1.0)
    return solved


def product_over(solved: Iterable[tuple[Factor, list[int]]]) -> list[int]:
    """The polynomial of a whole state, from those of its factors."""
    return product_of((polynomial, factor.copies) for factor, polynomial in solved)


def cheapest(factor: Factor, engines: Mapping[str, Engine[T]], what: str) -> Offer[T]:
    """The best offer for a factor. Engines are asked in their order, since making an offer may take a search."""
    best: Offer[T] | None = None
    refusal: LimitError | None = None
    for engine in engines.values():
        try:
            offer = engine(factor)
        except LimitError as too_large:
            refusal = too_large
            continue
        if offer is not None and (best is None or offer.seconds < best.seconds):
            best = offer
            if best.seconds < _CHEAPER_THAN_LOOKING:
                break
    if best is not None:
        return best
    if refusal is not None:
        refusal.cause = f"{what} is out of reach: {refusal.cause}"
        raise located(refusal, f"{what} is out of reach")
    raise _out_of_reach(factor, list(engines), what)


def _out_of_reach(factor: Factor, engine_names: list[str], what: str) -> LimitError:
    """The refusal of a factor that none of these engines takes under any limits."""
    cause = f"{what} is out of reach"
    if len(engine_names) == 1:
        cause += f" of the engine {engine_names[0]!r}"
    # The enumeration visits the 2ⁿ stabilizers. For the other engines we quote the 3ⁿ bases.
    base = 2 if "enumeration" in engine_names else 3
    cause += f": {factor.size} qubits are entangled, which means about 10^{factor.size * math.log10(base):.0f} steps"
    if factor.order is None:
        cause += f", and no order of cut-rank {MOST_RANK} or less was found"
    return LimitError(f"{cause}; tg.estimate_spectrum (--samples) gives an estimate", cause=cause)


def duration(seconds: float) -> str:
    """A rough time in words, in the largest unit of which it makes at least two."""
    for unit, length in _SECONDS_IN.items():
        if seconds >= 1e6 * length:
            return f"{seconds / length:.0e} {unit}"
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"
