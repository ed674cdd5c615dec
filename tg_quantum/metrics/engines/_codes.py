"""Choosing an engine to count the stabilizers of a code by weight."""

from __future__ import annotations

from functools import partial

from tg_quantum._support._limits import limit, past_limit, require
from tg_quantum._support._progress import Report
from tg_quantum.core._arguments import as_choice
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import Words
from tg_quantum.metrics.engines import _weights
from tg_quantum.metrics.engines._planning import Factor, Offer, duration
from tg_quantum.metrics.engines._sections import Generators, Section, limbs_for, sections
from tg_quantum.metrics.engines._tasks import Pool

_SECONDS_A_STABILIZER = 1.2e-9
_CHEAPER_THAN_LOOKING, _MOST_BITS = 0.2, 900


def _trellis(cut: list[Section]) -> Offer[list[int]]:
    limbs = [(placed + 1) * limbs_for(placed) for placed in range(1, len(cut) + 1)]
    seconds = sum(2.0 ** min(s.during, _MOST_BITS) * (1e-8 + 2e-9 * size) for s, size in zip(cut, limbs, strict=True))

    def run(report: Report) -> list[int]:
        most = max((16 * size << s.after for s, size in zip(cut, limbs, strict=True)), default=0)
        require("memory_bytes", most, "the trellis's estimated memory in bytes")
        return _weights.trellis_counts(cut, len(cut), report)

    return seconds + 1e-4 * len(cut), run


def counts_by_weight(
    generators: Generators, n: int, whole: Words, engine: str, pool: Pool, report: Report
) -> list[int]:
    """``whole`` is the graph of a purification. An order of low cut-rank for it is a good one for the code."""
    offers: list[Offer[list[int]]] = []
    if as_choice(engine, "engine", ("auto", "enumeration", "trellis")) != "trellis" and n <= _weights.MOST_ENUMERATED:
        seconds = 1e-4 + _SECONDS_A_STABILIZER * 2 ** len(generators) / pool.workers
        offers.append((seconds, partial(_weights.enumerated_counts, generators, n, pool)))
    if engine != "enumeration":
        offers.append(_trellis(list(sections(generators, list(range(n))))))
        if min(seconds for seconds, _ in offers) > _CHEAPER_THAN_LOOKING and (order := Factor(whole, []).order):
            offers.append(_trellis(list(sections(generators, [v for v in order.qubits if v < n]))))
    if not offers:
        raise LimitError(f"enumeration takes at most {_weights.MOST_ENUMERATED} qubits, not {n}; use the trellis")
    seconds, run = min(offers, key=lambda offer: offer[0])
    if seconds > limit("seconds"):
        raise past_limit("seconds", seconds, f"counting the stabilizers by weight would take about {duration(seconds)}")
    return run(report)
