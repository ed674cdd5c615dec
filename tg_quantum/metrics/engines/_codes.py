"""Choosing an engine to count the stabilizers of a code by weight.

A code is no graph state, so it does not go through ``_planning.solve``. It is counted whole, from its generators.
"""

from __future__ import annotations

from typing import Literal, get_args

from tg_quantum._support._limits import limit, past_limit
from tg_quantum._support._progress import Report
from tg_quantum.core._arguments import as_choice
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import Words
from tg_quantum.metrics.engines import _enumeration, _trellis
from tg_quantum.metrics.engines._planning import Factor, Offer, duration
from tg_quantum.metrics.engines._sections import Generators
from tg_quantum.metrics.engines._tasks import Pool

WeightEngine = Literal["auto", "enumeration", "trellis"]
"""How stabilizers are counted by weight. ``sector_lengths`` explains each choice."""

_CHEAPER_THAN_LOOKING = 0.2
"""Seconds below which an offer is taken without a search for a better order of the qubits."""


def counts_by_weight(
    generators: Generators, n: int, purified_graph: Words, engine: WeightEngine, pool: Pool, report: Report
) -> list[int]:
    """The number of stabilizers of each weight from 0 to n.

    ``purified_graph`` is the graph of a purification of the code, with the environment last. An order of low cut-rank
    for it is a good one for the code.
    """
    engine = as_choice(engine, "engine", get_args(WeightEngine))
    offers: list[Offer[list[int]]] = []
    if engine != "trellis" and n <= _enumeration.MOST_QUBITS:
        offers.append(_enumeration.offer_for_code(generators, n, pool))
    if engine != "enumeration":
        offers.append(_trellis.offer_for_code(generators, list(range(n))))
        if min(offer.seconds for offer in offers) > _CHEAPER_THAN_LOOKING:
            order = Factor(purified_graph, places=[]).order
            if order is not None:
                without_environment = [v for v in order.qubits if v < n]
                offers.append(_trellis.offer_for_code(generators, without_environment))
    if not offers:
        raise LimitError(f"enumeration takes at most {_enumeration.MOST_QUBITS} qubits, not {n}; use the trellis")

    seconds, run = min(offers, key=lambda offer: offer.seconds)
    if seconds > limit("seconds"):
        raise past_limit("seconds", seconds, f"counting the stabilizers by weight would take about {duration(seconds)}")
    return run(report)
