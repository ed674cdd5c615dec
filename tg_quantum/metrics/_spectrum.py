"""The spectrum over {I,H,N}ⁿ, and what follows from it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from tg_quantum._support import _limits
from tg_quantum._support._display import Shown, listed, number
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.core._layout import Q
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import row_bytes
from tg_quantum.metrics._norms import log2_norm, merit_factor_of, power_of_two
from tg_quantum.metrics.engines import _gray, _recursion
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._planning import Engine, Factor, Offer, solve
from tg_quantum.metrics.engines._polynomials import product_of, shifted
from tg_quantum.metrics.engines._sweep import sweep_cost, sweep_counts
from tg_quantum.metrics.engines._tasks import Pool


@dataclass(frozen=True)
class Spectrum(Shown):
    """``counts[k]`` of the 3ⁿ transforms in {I,H,N}ⁿ leave |L| = k, that is 2^(n-k) nonzero amplitudes."""

    counts: tuple[int, ...]

    def _shown(self) -> str:
        counts = self.counts[: self.par.bit_length()]
        figures = f"PAR {number(self.par)}, merit factor {float(self.merit_factor):.7g}" if len(self.counts) > 1 else ""
        return (
            f"Spectrum of {len(self.counts) - 1} qubits: {figures}\ntransforms with |L| = 0, 1, …: {listed(counts, 12)}"
        )

    def norm(self, j: float) -> float:
        """The Clifford L_j norm, for real j ≥ 1 or ``math.inf``."""
        return power_of_two(self.log2_norm(j))

    def log2_norm(self, j: float) -> float:
        """The logarithm of ``norm(j)``, which fits a float at any size."""
        return log2_norm(self.counts, j)

    @property
    def merit_factor(self) -> Fraction:
        """The Clifford merit factor, 1/(L₄⁴ - 1)."""
        return merit_factor_of(sum(times << k for k, times in enumerate(self.counts)), len(self.counts) - 1)

    @property
    def par(self) -> int:
        """PAR_IHN, the peak-to-average ratio: 2 to the largest k."""
        return 1 << max(k for k, times in enumerate(self.counts) if times)

    @property
    def interlace_polynomial(self) -> tuple[int, ...]:
        """The coefficients of Q(G, x) = Σ counts[k]·(x - 2)^k, lowest degree first."""
        return tuple(shifted(self.counts, -2))


def _engines(pool: Pool, checkpoint: Checkpoint | None) -> dict[str, Engine[list[int]]]:
    def recursion(factor: Factor) -> Offer[list[int]] | None:
        if factor.size > _recursion.MOST_VERTICES:
            return None
        key = str(factor.places[0][0])
        saved = checkpoint.entries.get(key) if checkpoint else None
        left = 3**factor.size - (sum(saved["counts"]) if saved else 0)
        seconds = 1e-4 + _recursion.SECONDS_A_TRANSFORM * left / pool.workers
        return seconds, partial(_recursion.recursion_counts, factor.adjacency, pool, checkpoint, key)

    def sweep(factor: Factor) -> Offer[list[int]] | None:
        if factor.order is None:
            return None
        return sweep_cost(factor.order, counting=True), partial(sweep_counts, factor.adjacency, factor.order)

    def gray(factor: Factor) -> Offer[list[int]] | None:
        if factor.size > _recursion.MOST_VERTICES:
            return None
        return 1e-3 + _gray.SECONDS_A_TRANSFORM * 3**factor.size, partial(_gray.gray_counts, factor.adjacency)

    return {"recursion": recursion, "sweep": sweep, "gray": gray}


def spectrum(
    state: StateLike,
    *,
    engine: str = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = False,
) -> Spectrum:
    """The exact spectrum of a state over {I,H,N}ⁿ (Riera, Jacob and Parker, section 6).

    ``engine`` is "recursion" (3^(n-7) steps), "sweep" (polynomial at low cut-rank), "gray" (the paper's 3ⁿ
    steps) or "auto". The recursion runs on ``workers`` threads, by default all cores, or on ``executor``, and
    keeps its progress in the file ``checkpoint``. Work that is estimated to pass the limit ``seconds`` is
    refused at once.

    >>> ring = tg.spectrum(tg.from_networkx(nx.cycle_graph(5)))
    >>> ring.counts, ring.merit_factor
    ((132, 96, 15, 0, 0, 0), Fraction(81, 47))
    """
    state = as_state(state)
    pool, n = Pool.of(executor, workers), state.num_qubits
    saving = None
    if checkpoint is not None:
        # Tasks are numbered by vertex, so every run of a job must start from the same graph.
        state = state.canonical()
        rows = row_bytes(array_of(state)[[*range(n), *range(Q, 0)]], n)
        saving = Checkpoint(checkpoint, rows.tobytes())
    with saving or nullcontext(), reporting(progress, "spectrum") as report:
        solved = list(solve(state, "the exact spectrum", _engines(pool, saving), engine, report, polynomial=True))
    return Spectrum(tuple(product_of((counts, len(factor.places)) for factor, counts in solved)))


def _spectrum_or_refusal(engine: str, limits: Mapping[str, float], state: TwoGraphState) -> Spectrum | TwoGraphError:
    try:
        with _limits.limits(**limits):
            return spectrum(state, engine=engine, workers=1)
    except TwoGraphError as refusal:
        return refusal


def spectra(
    states: Iterable[StateLike],
    *,
    engine: str = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
) -> Iterator[Spectrum | TwoGraphError]:
    """The spectrum of each state, in order, one task a state. A refusal is yielded, so the rest go on.

    >>> [result.par for result in tg.spectra(tg.TwoGraphState(n) for n in (1, 2))]
    [2, 4]
    """
    return Pool.of(executor, workers).map(partial(_spectrum_or_refusal, engine, _limits.current()), states)
