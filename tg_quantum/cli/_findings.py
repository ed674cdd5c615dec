"""What ``tgq analyze`` finds out about one state, as plain values that JSON can hold."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

import tg_quantum as tg
from tg_quantum._support._choices import SpectrumEngine
from tg_quantum._support._limits import limit
from tg_quantum.cli._regions import parse_region
from tg_quantum.core._factors import part_of
from tg_quantum.core._graph import components, edge_array, edge_count
from tg_quantum.core._state import array_of
from tg_quantum.metrics._entropy import entropy_of, single_qubit_entropies
from tg_quantum.metrics._norms import log2_norm
from tg_quantum.metrics._peak import peak
from tg_quantum.metrics.engines._planning import duration
from tg_quantum.metrics.engines._polynomials import multiplication_cost
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

T = TypeVar("T")

_MOST_EDGES_LISTED = 1_000_000
_MOST_PARTS = 6
_MOST_POLAR_TERMS = 10_000


@dataclass(frozen=True)
class Request:
    only: tuple[str, ...]
    """The metrics to give; with none, all that fit the budget."""
    insisted: tuple[str, ...]
    """The metrics to which the budget does not apply."""
    budget: float
    regions: tuple[str, ...]
    norms: tuple[float, ...]
    engine: SpectrumEngine
    samples: int
    seed: int


def structure(state: tg.TwoGraphState) -> dict[str, Any]:
    """The state itself. The edges of a huge graph are only counted; ``tgq convert`` lists them."""
    left, size = state.left, edge_count(array_of(state))
    edges = edge_array(array_of(state), loops=True).tolist() if size <= _MOST_EDGES_LISTED else None
    return {
        "num_qubits": state.num_qubits,
        "num_edges": size,
        "left": sorted(left),
        "right": sorted(state.right),
        "q": sorted(state.q),
        "labels": state.labels,
        "magnitude_graph": edges and [edge for edge in edges if not left.isdisjoint(edge)],
        "phase_graph": edges and [edge for edge in edges if left.isdisjoint(edge)],
        "global_phase": state.global_phase,
    }


def _exact(value: Fraction) -> dict[str, Any]:
    return {"numerator": value.numerator, "denominator": value.denominator, "value": float(value)}


def _norm_entry(log2: float) -> dict[str, float | None]:
    return {"value": 2.0**log2 if abs(log2) < 1000 else None, "log2": log2}


def _finite(estimate: tg.Estimate) -> dict[str, Any]:
    return {name: value if math.isfinite(value) else None for name, value in asdict(estimate).items()}


class _Analysis:
    def __init__(self, state: tg.TwoGraphState, request: Request, pool: Pool, progress: bool) -> None:
        self.state, self.request, self.pool, self.progress = state, request, pool, progress
        self.found: dict[str, Any] = {}
        self.left_out: dict[str, str] = {}

    def attempt(self, metric: str, compute: Callable[[], T]) -> T | None:
        """A metric that was asked for must succeed. One that was not is left out if it is over the budget."""
        asked = metric in self.request.insisted
        if self.request.only and not asked and metric not in self.request.only:
            return None
        try:
            with nullcontext() if asked else tg.limits(seconds=min(self.request.budget, limit("seconds"))):
                return compute()
        except tg.LimitError as refusal:
            if asked:
                raise
            advice = {None: "", "seconds": f"; ask for it with --metric {metric}"}
            self.left_out[metric] = refusal.cause + advice.get(refusal.limit, f"; raise --limit {refusal.limit}=...")
            return None

    def exact_metrics(self, checkpoint: str | None) -> None:
        state, found, pool, n = self.state, self.found, self.pool, self.state.num_qubits
        threads = None if pool.executor else pool.workers
        logs: dict[float, float] = {2.0: 0.0}
        spectrum = self.attempt(
            "spectrum",
            lambda: tg.spectrum(
                state,
                engine=self.request.engine,
                workers=pool.workers,
                executor=pool.executor,
                checkpoint=checkpoint,
                progress=self.progress,
            ),
        )
        if spectrum:
            found.update(spectrum=spectrum.counts, par=spectrum.par)
            seconds = n * n * multiplication_cost(2 * n, 2) / 2
            if seconds <= max(1.0, self.request.budget):
                found["interlace_polynomial"] = spectrum.interlace_polynomial
            else:
                self.left_out["interlace"] = (
                    f"the interlace polynomial would take about {duration(seconds)}; raise --budget"
                )
            logs |= {j: spectrum.log2_norm(j) for j in self.request.norms}
        lengths = self.attempt(
            "sector-lengths", lambda: tg.sector_lengths(state, workers=threads, progress=self.progress)
        )
        if lengths:
            found.update(sector_lengths=list(lengths), distance=lengths.distance, uniformity=lengths.uniformity)
        known = spectrum or lengths
        merit = (
            known.merit_factor
            if known
            else self.attempt("merit-factor", lambda: tg.merit_factor(state, workers=threads, progress=self.progress))
        )
        if merit:
            found["merit_factor"] = _exact(merit)
            logs.setdefault(4.0, (math.log2(merit.numerator + merit.denominator) - math.log2(merit.numerator)) / 4)
        if highest := self.attempt("par", lambda: peak(state, progress=self.progress)):
            found.update(par=1 << highest[0], peak_basis=highest[1])
            logs.setdefault(math.inf, highest[0] / 2)
        if bounds := self.attempt("geometric-measure", lambda: tg.geometric_measure_bounds(state)):
            found["geometric_measure"] = {"lower": bounds.lower, "upper": n - highest[0] if highest else bounds.upper}
        found["clifford_norms"] = {f"{j:g}": _norm_entry(logs[j]) for j in self.request.norms if j in logs}

    def estimates(self) -> None:
        request = self.request
        sampled = tg.estimate_spectrum(self.state, request.samples, seed=request.seed, progress=self.progress)
        self.found["estimates"] = {
            "samples": sampled.samples,
            "confidence": sampled.confidence,
            "clifford_norms": {f"{j:g}": _finite(sampled.norm(j)) for j in request.norms if math.isfinite(j)},
            "merit_factor": _finite(sampled.merit_factor),
            "par_lower_bound": sampled.par_lower_bound,
        }


def findings(
    state: tg.TwoGraphState,
    request: Request,
    pool: Pool = ONE_THREAD,
    checkpoint: str | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    analysis = _Analysis(state, request, pool, progress)
    regions = {text: parse_region(text, state) for text in request.regions}
    found = analysis.found
    found.update(structure(state), polar_form=state.polar_form(max_terms=_MOST_POLAR_TERMS))
    found["entropies"] = single_qubit_entropies(state)
    g = array_of(state)
    found["region_entropies"] = entropies = {text: entropy_of(g, qubits) for text, qubits in regions.items()}
    found["mutual_information"] = {
        f"{a} : {b}": entropies[a] + entropies[b] - entropy_of(g, regions[a] + regions[b])
        for a, b in itertools.combinations(regions, 2)
        if set(regions[a]).isdisjoint(regions[b])
    }
    only_this = [0] * len(state.left) + [1]
    found["state_norms"] = {f"{j:g}": _norm_entry(log2_norm(only_this, j)) for j in request.norms}
    if state.num_qubits:
        analysis.exact_metrics(checkpoint)
        if request.samples:
            analysis.estimates()
    return found | {"left_out": analysis.left_out}


def parts(state: tg.TwoGraphState, request: Request, pool: Pool) -> dict[str, Any]:
    """How the state splits, and the metrics of its largest entangled parts, within the budget."""
    every = components(array_of(state))
    entangled = sorted((qubits for qubits in every if len(qubits) > 1), key=len, reverse=True)
    found: list[dict[str, Any]] = [{"qubits": qubits.tolist()} for qubits in entangled]
    for entry, qubits in zip(found, entangled[: _MOST_PARTS * (len(every) > 1)], strict=False):
        analysis = _Analysis(part_of(state, qubits), replace(request, insisted=()), pool, progress=False)
        analysis.exact_metrics(None)
        entry.update(analysis.found, left_out=analysis.left_out)
    return {"factors": found, "unentangled": [int(qubits[0]) for qubits in every if len(qubits) == 1]}
