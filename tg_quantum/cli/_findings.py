"""What ``tgq analyze`` finds out about one state, as the records of ``_records.py``.

The structure and the entropies take polynomial time, and are always given. The exact metrics may take exponential
time, so each is tried under a budget. The library estimates the time of a job before it starts one, and refuses at
once what would pass the limit ``seconds``. So the budget is simply that limit, lowered for one call.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import tg_quantum as tg
from tg_quantum.cli._records import (
    Estimates,
    ExactMetrics,
    ExactRatio,
    Interval,
    LeftOut,
    Norm,
    Norms,
    PairFindings,
    Part,
    Sampled,
    SampledMetrics,
    Splitting,
    StateFindings,
    Structure,
    TripartiteCounts,
    norm_key,
)
from tg_quantum.cli._regions import by_number, disjoint_pairs, parse_regions
from tg_quantum.cli._request import Metric, Request
from tg_quantum.core._factors import part_of
from tg_quantum.core._graph import components, edge_array, edge_count
from tg_quantum.core._state import array_of
from tg_quantum.metrics._entropy import entropy_of, single_qubit_entropies
from tg_quantum.metrics._peak import peak
from tg_quantum.metrics.engines._planning import duration
from tg_quantum.metrics.engines._polynomials import multiplication_cost
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

T = TypeVar("T")

_MOST_EDGES_LISTED = 1_000_000
"""The edges of a larger graph are only counted, to keep the memory and the output in bounds."""
_MOST_POLAR_TERMS = 10_000
"""The polar form has a term for each edge, and is cut short after this many terms."""
_MOST_PARTS_ANALYSED = 6
"""Each part of a state that splits gets a budget of its own, so more parts take more time."""
_LEAST_INTERLACE_BUDGET = 1.0
"""The seconds that the interlace polynomial may take, however low the budget."""
_LARGEST_LOG2_OF_A_FLOAT = 1000
"""A round number below 1024, at which floats overflow."""


def structure_of(state: tg.TwoGraphState) -> Structure:
    """The state itself. The edges of a huge graph are only counted; ``tgq convert`` lists them."""
    left = state.left
    num_edges = edge_count(array_of(state))
    magnitude_graph = phase_graph = None
    if num_edges <= _MOST_EDGES_LISTED:
        edges = edge_array(array_of(state), loops=True).tolist()
        magnitude_graph = [edge for edge in edges if not left.isdisjoint(edge)]
        phase_graph = [edge for edge in edges if left.isdisjoint(edge)]
    return Structure(
        num_qubits=state.num_qubits,
        num_edges=num_edges,
        left=sorted(left),
        right=sorted(state.right),
        q=sorted(state.q),
        labels=state.labels,
        magnitude_graph=magnitude_graph,
        phase_graph=phase_graph,
        global_phase=state.global_phase,
    )


def _norm_from_log2(log2: float) -> Norm:
    fits_a_float = abs(log2) < _LARGEST_LOG2_OF_A_FLOAT
    return Norm(value=2.0**log2 if fits_a_float else None, log2=log2)


def _state_norms(state: tg.TwoGraphState, exponents: Iterable[float]) -> Norms:
    """The L_j norms of the state's own amplitudes. ``tg.norm`` gives the same, but refuses what no float holds."""
    # Scaled to a mean square of 1, a share 2^-|L| of the amplitudes have the size 2^(|L|/2), and the rest are 0.
    norms: Norms = {}
    for j in exponents:
        log2 = (0.5 - 1 / j) * len(state.left) + 0.0  # Adding 0 turns -0 into 0.
        norms[norm_key(j)] = _norm_from_log2(log2)
    return norms


def _advice(metric: Metric, refusal: tg.LimitError) -> str:
    """The end of the sentence that says why a metric was left out: how to get it all the same."""
    if refusal.limit is None:
        return ""  # No limit would bring it within reach.
    if refusal.limit == "seconds":
        return f"; ask for it with --metric {metric}"
    return f"; raise --limit {refusal.limit}=..."


class _ExactAnalysis:
    """Finds the exact metrics of one state. ``run`` fills in ``metrics`` and ``left_out``.

    The spectrum comes first, since it gives the PAR, the merit factor and every Clifford norm at no further cost.
    Without it, three of the norms are still known: L₂ is always 1, the merit factor gives L₄, and the PAR gives L_∞.
    """

    def __init__(self, state: tg.TwoGraphState, request: Request, pool: Pool, progress: bool) -> None:
        self.metrics = ExactMetrics()
        self.left_out: LeftOut = {}
        self._state = state
        self._request = request
        self._pool = pool
        self._progress = progress
        # Only the spectrum can run on a cluster. The other metrics then use all the cores of this machine.
        self._threads = pool.workers if pool.executor is None else None
        self._log2_norms = {2.0: 0.0}

    def run(self, checkpoint: str | None = None) -> None:
        spectrum = self._add_spectrum(checkpoint)
        sector_lengths = self._add_sector_lengths()
        self._add_merit_factor(sector_lengths if spectrum is None else spectrum)
        log2_par = self._add_peak()
        self._add_geometric_measure(log2_par)
        self.metrics["clifford_norms"] = {
            norm_key(j): _norm_from_log2(self._log2_norms[j]) for j in self._request.norms if j in self._log2_norms
        }

    def _attempt(self, metric: Metric, compute: Callable[[], T]) -> T | None:
        """The result of ``compute``; or None if the metric is not wanted, or is over the budget and not insisted on."""
        request = self._request
        if metric in request.insisted:
            return compute()
        if not request.wants(metric):
            return None
        try:
            with tg.limits(seconds=request.seconds_within_budget()):
                return compute()
        except tg.LimitError as refusal:
            self.left_out[metric] = refusal.cause + _advice(metric, refusal)
            return None

    def _add_spectrum(self, checkpoint: str | None) -> tg.Spectrum | None:
        spectrum = self._attempt(
            Metric.SPECTRUM,
            lambda: tg.spectrum(
                self._state,
                engine=self._request.engine,
                workers=self._pool.workers,
                executor=self._pool.executor,
                checkpoint=checkpoint,
                progress=self._progress,
            ),
        )
        if spectrum is not None:
            self.metrics["spectrum"] = spectrum.counts
            self.metrics["par"] = spectrum.par
            self._add_interlace_polynomial(spectrum)
            self._log2_norms |= {j: spectrum.log2_norm(j) for j in self._request.norms}
        return spectrum

    def _add_interlace_polynomial(self, spectrum: tg.Spectrum) -> None:
        # It comes from the spectrum by a shift of the variable: n²/2 products of a 2n-bit number with a small one.
        n = self._state.num_qubits
        seconds = n * n * multiplication_cost(2 * n, 2) / 2
        if seconds <= max(_LEAST_INTERLACE_BUDGET, self._request.budget):
            self.metrics["interlace_polynomial"] = spectrum.interlace_polynomial
        else:
            why = f"the interlace polynomial would take about {duration(seconds)}; raise --budget"
            self.left_out["interlace"] = why

    def _add_sector_lengths(self) -> tg.SectorLengths | None:
        lengths = self._attempt(
            Metric.SECTOR_LENGTHS,
            lambda: tg.sector_lengths(self._state, workers=self._threads, progress=self._progress),
        )
        if lengths is not None:
            self.metrics["sector_lengths"] = list(lengths)
            self.metrics["distance"] = lengths.distance
            self.metrics["uniformity"] = lengths.uniformity
        return lengths

    def _add_merit_factor(self, known: tg.Spectrum | tg.SectorLengths | None) -> None:
        """Add the merit factor. It is read off a distribution that is ``known`` already, if there is one."""
        merit: Fraction | None
        if known is not None:
            merit = known.merit_factor
        else:
            merit = self._attempt(
                Metric.MERIT_FACTOR,
                lambda: tg.merit_factor(self._state, workers=self._threads, progress=self._progress),
            )
        if merit is None:
            return
        numerator, denominator = merit.numerator, merit.denominator
        self.metrics["merit_factor"] = ExactRatio(numerator=numerator, denominator=denominator, value=float(merit))
        # The merit factor is 1/(L₄⁴ - 1), so L₄⁴ = (numerator + denominator)/numerator.
        self._log2_norms.setdefault(4.0, (math.log2(numerator + denominator) - math.log2(numerator)) / 4)

    def _add_peak(self) -> int | None:
        """Add the PAR and a basis that reaches it, and return log₂ PAR."""
        # tg.par and tg.peak_basis would each make this search again.
        found = self._attempt(Metric.PAR, lambda: peak(self._state, progress=self._progress))
        if found is None:
            return None
        log2_par, basis = found
        self.metrics["par"] = 1 << log2_par
        self.metrics["peak_basis"] = basis
        self._log2_norms.setdefault(math.inf, log2_par / 2)  # The PAR is the square of L_∞.
        return log2_par

    def _add_geometric_measure(self, log2_par: int | None) -> None:
        bounds = self._attempt(Metric.GEOMETRIC_MEASURE, lambda: tg.geometric_measure_bounds(self._state))
        if bounds is None:
            return
        # The library's upper bound is n - log₂ PAR too, but it settles for a weaker one where the PAR is slow to find.
        upper = bounds.upper if log2_par is None else self._state.num_qubits - log2_par
        self.metrics["geometric_measure"] = Interval(lower=bounds.lower, upper=upper)


def _finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _as_sampled(estimate: tg.Estimate) -> Sampled:
    return Sampled(
        value=_finite_or_none(estimate.value),
        low=_finite_or_none(estimate.low),
        high=_finite_or_none(estimate.high),
        reliable=estimate.reliable,
    )


def _estimates(state: tg.TwoGraphState, request: Request, progress: bool) -> Estimates:
    """Estimate the metrics by sampling. That cannot give L_∞, a maximum, so a bound on the PAR stands in for it."""
    sampled = tg.estimate_spectrum(state, request.samples, seed=request.seed, progress=progress)
    return Estimates(
        samples=sampled.samples,
        confidence=sampled.confidence,
        clifford_norms={norm_key(j): _as_sampled(sampled.norm(j)) for j in request.norms if math.isfinite(j)},
        merit_factor=_as_sampled(sampled.merit_factor),
        par_lower_bound=sampled.par_lower_bound,
    )


def state_findings(
    state: tg.TwoGraphState,
    request: Request,
    pool: Pool = ONE_THREAD,
    checkpoint: str | None = None,
    progress: bool = False,
) -> StateFindings:
    """All that the request asks about a pure state as a whole. ``checkpoint`` keeps the progress of its spectrum."""
    regions = parse_regions(request.regions, state)
    g = array_of(state)
    region_entropies = {name: entropy_of(g, qubits) for name, qubits in regions.items()}
    mutual_information = {}
    for a, b in disjoint_pairs(regions):
        joint_entropy = entropy_of(g, regions[a] + regions[b])
        mutual_information[f"{a} : {b}"] = region_entropies[a] + region_entropies[b] - joint_entropy

    exact = _ExactAnalysis(state, request, pool, progress)
    sampled = SampledMetrics()
    if state.num_qubits:
        exact.run(checkpoint)
        if request.samples:
            sampled["estimates"] = _estimates(state, request, progress)
    return {
        **structure_of(state),
        "polar_form": state.polar_form(max_terms=_MOST_POLAR_TERMS),
        "entropies": single_qubit_entropies(state),
        "region_entropies": region_entropies,
        "mutual_information": mutual_information,
        "state_norms": _state_norms(state, request.norms),
        **exact.metrics,
        **sampled,
        "left_out": exact.left_out,
    }


def has_parts(state: tg.TwoGraphState) -> bool:
    """Whether the state splits, so that its parts are analysed too."""
    return len(components(array_of(state))) > 1


def splitting_of(state: tg.TwoGraphState, request: Request, pool: Pool) -> Splitting:
    """How the state splits, and the metrics of its largest entangled parts, each within the budget."""
    # tg.factors would build a state for every factor, and there may be very many.
    all_factors = components(array_of(state))
    unentangled = [int(qubits[0]) for qubits in all_factors if len(qubits) == 1]
    entangled = [qubits for qubits in all_factors if len(qubits) > 1]
    entangled.sort(key=len, reverse=True)

    # A state that does not split is its own only part, and has been analysed already.
    num_analysed = _MOST_PARTS_ANALYSED if len(all_factors) > 1 else 0
    within_budget = replace(request, insisted=())
    parts: list[Part] = []
    for qubits in entangled[:num_analysed]:
        exact = _ExactAnalysis(part_of(state, qubits), within_budget, pool, progress=False)
        exact.run()
        parts.append({"qubits": qubits.tolist(), **exact.metrics, "left_out": exact.left_out})
    parts += [Part(qubits=qubits.tolist()) for qubits in entangled[num_analysed:]]
    return Splitting(factors=parts, unentangled=unentangled)


def pair_findings(state: tg.TwoGraphState | tg.MixedState, region_texts: Iterable[str]) -> list[PairFindings]:
    """The entanglement between each two regions that do not overlap."""
    regions = parse_regions(region_texts, state)
    state = by_number(state)
    pairs = []
    for a, b in disjoint_pairs(regions):
        pair = PairFindings(
            a=a,
            b=b,
            mutual_information=tg.mutual_information(state, regions[a], regions[b]),
            log_negativity=tg.log_negativity(state, regions[a], regions[b]),
        )
        if isinstance(state, tg.TwoGraphState):
            counts = tg.tripartite_entanglement(state, regions[a], regions[b])
            pair["tripartite"] = TripartiteCounts(ghz=counts.ghz, ab=counts.ab, ac=counts.ac, bc=counts.bc)
        pairs.append(pair)
    return pairs
