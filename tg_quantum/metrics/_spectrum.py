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
from tg_quantum._support._choices import SpectrumEngine
from tg_quantum._support._display import Shown, listed, number
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.core._layout import Q
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import row_bytes
from tg_quantum.metrics._norms import log2_norm, merit_factor_of, power_of_two
from tg_quantum.metrics.engines import _gray, _recursion, _sweep
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._planning import Engine, product_over, solve
from tg_quantum.metrics.engines._polynomials import shifted
from tg_quantum.metrics.engines._tasks import Pool

_COUNTS_SHOWN = 12


@dataclass(frozen=True)
class Spectrum(Shown):
    """The exact spectrum of a state, as ``spectrum`` returns it, with the metrics that follow from it.

    A *transform* applies I, H or N = H·S to each qubit. The spectrum counts the 3ⁿ transforms by the number of nonzero
    amplitudes that they leave.

    Attributes
    ----------
    counts
        For k = 0 … n, the number of transforms that leave |L| = k, that is 2^(n-k) nonzero amplitudes.

    Examples
    --------
    >>> ring = tg.spectrum(nx.cycle_graph(5))
    >>> ring.counts
    (132, 96, 15, 0, 0, 0)
    >>> ring.par, ring.merit_factor, ring.interlace_polynomial
    (4, Fraction(81, 47), (0, 36, 15))
    """

    counts: tuple[int, ...]

    def norm(self, j: float) -> float:
        """Return the Clifford L_j norm: the L_j norm of the amplitudes, averaged over all transforms.

        It is (3⁻ⁿ Σ counts[k]·2^((j - 2)k/2))^(1/j). For j > 2, a lower norm means more entanglement.

        Parameters
        ----------
        j
            The exponent: a real number of at least 1, or ``math.inf``.

        Returns
        -------
        float
            The norm, which is at least 1 for j ≥ 2.

        Raises
        ------
        TwoGraphError
            If j is below 1, or no float can hold the norm. In that case use ``log2_norm``.
        TypeError
            If j is not a real number.

        Examples
        --------
        >>> ring = tg.spectrum(nx.cycle_graph(5))
        >>> round(ring.norm(4), 6), ring.norm(math.inf)
        (1.121195, 2.0)
        """
        return power_of_two(self.log2_norm(j))

    def log2_norm(self, j: float) -> float:
        """Return the logarithm of the Clifford L_j norm, which fits a float at any number of qubits.

        Parameters
        ----------
        j
            The exponent: a real number of at least 1, or ``math.inf``.

        Returns
        -------
        float
            log₂ of ``norm(j)``.

        Raises
        ------
        TwoGraphError
            If j is below 1.
        TypeError
            If j is not a real number.

        Examples
        --------
        >>> tg.spectrum(tg.TwoGraphState(3000)).log2_norm(math.inf)
        1500.0
        """
        return log2_norm(self.counts, j)

    @property
    def merit_factor(self) -> Fraction:
        """The Clifford merit factor 1/(L₄⁴ - 1). Among states of one size, it is higher for the more entangled."""
        fourth_moment = sum(times << k for k, times in enumerate(self.counts))  # Σ counts[k]·2^k
        return merit_factor_of(fourth_moment, len(self.counts) - 1)

    @property
    def par(self) -> int:
        """The peak-to-average power ratio (PAR): 2 to the largest k that occurs. It is lower for more entanglement."""
        largest = max(k for k, times in enumerate(self.counts) if times)
        return 1 << largest

    @property
    def interlace_polynomial(self) -> tuple[int, ...]:
        """The coefficients of the interlace polynomial Q(G, x) = Σ counts[k]·(x - 2)^k, lowest degree first."""
        return tuple(shifted(self.counts, -2))

    def _shown(self) -> str:
        n = len(self.counts) - 1
        figures = f"PAR {number(self.par)}, merit factor {float(self.merit_factor):.7g}" if n > 0 else ""
        up_to_peak = self.counts[: self.par.bit_length()]
        return f"Spectrum of {n} qubits: {figures}\ntransforms with |L| = 0, 1, …: {listed(up_to_peak, _COUNTS_SHOWN)}"


def spectrum(
    state: StateLike,
    *,
    engine: SpectrumEngine = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = False,
) -> Spectrum:
    """Count the 3ⁿ local Pauli bases by how many outcomes a state has in each.

    A *transform* applies I, H or N = H·S to each qubit, so that reading the qubit measures Z, X or Y. It leaves
    2^(n-k) nonzero amplitudes, where k = |L|. The spectrum counts the transforms for each k (Riera, Jacob and Parker,
    section 6). A highly entangled state has few with a large k. Local Clifford gates do not change the spectrum, and
    every Clifford norm, the merit factor and the peak-to-average power ratio follow from it.

    The cost is exponential in general, but each unentangled factor of the state is counted on its own. Work that is
    estimated to take too long is refused before it begins.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    engine
        How a factor of n qubits is counted:

        - "recursion" takes 3^(n-7) steps on all cores. The default limits allow about n = 32.
        - "sweep" takes any n, if in some order of the qubits no cut has more than about 6 bits of entropy, as in
          rings, trees and narrow grids. It looks for that order itself.
        - "gray" is the paper's walk of 3ⁿ steps, kept as a reference. The default limits allow about n = 22.
        - "auto" takes the one with the least estimated time.
    workers
        The number of threads for the recursion; by default one for each core. With an ``executor``, give the number
        of its workers, so that the estimate of the time is right.
    executor
        Any ``concurrent.futures.Executor``, such as a process pool or Dask's, to run the recursion's tasks.
    checkpoint
        A file in which the recursion saves its progress about once a second. If the file exists, the work resumes
        from it. The other engines save no progress.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    Spectrum
        The exact ``counts``, with the metrics that follow from them.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    FileError
        If the checkpoint is damaged, belongs to another state, or cannot be read or written.
    TwoGraphError
        If the state is a ``MixedState``, the engine is unknown, ``workers`` is below 1, or the executor breaks.

    See Also
    --------
    estimate_spectrum : Samples the spectrum of a state that is too large for this.
    merit_factor, par : Each finds one metric, and reaches larger states.

    Examples
    --------
    >>> ring = tg.spectrum(nx.cycle_graph(5))
    >>> ring.counts, ring.merit_factor
    ((132, 96, 15, 0, 0, 0), Fraction(81, 47))
    >>> tg.spectrum(nx.cycle_graph(100), engine="sweep").par == 2**50
    True
    """
    state = as_state(state)
    pool = Pool.of(executor, workers)
    saving = None
    if checkpoint is not None:
        # Tasks are numbered by vertex, so every run of a job must start from the same graph.
        state = state.canonical()
        saving = Checkpoint(checkpoint, _job_of(state))
    engines: dict[str, Engine[list[int]]] = {
        "recursion": partial(_recursion.offer_spectrum, pool, saving),
        "sweep": _sweep.offer_spectrum,
        "gray": _gray.offer_spectrum,
    }
    with saving or nullcontext(), reporting(progress, "spectrum") as report:
        solved = solve(state, "the exact spectrum", engines, engine, report, polynomial=True)
    return Spectrum(tuple(product_over(solved)))


def spectra(
    states: Iterable[StateLike],
    *,
    engine: SpectrumEngine = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
) -> Iterator[Spectrum | TwoGraphError]:
    """Compute the spectra of many states in parallel, one state to a task.

    Use it to search through many small states; ``spectrum`` spreads one large state over the cores instead. The limits
    that are in force at this call apply to each state on its own.

    Parameters
    ----------
    states
        Pure states, or NetworkX graphs for their graph states. They are read only a little ahead of the results, so
        a generator of any length will do.
    engine
        How each spectrum is counted:

        - "recursion" takes 3^(n-7) steps for n entangled qubits.
        - "sweep" takes any number of qubits, if in some order no cut has more than about 6 bits of entropy.
        - "gray" is the paper's walk of 3ⁿ steps, a slow reference.
        - "auto" takes the one with the least estimated time.
    workers
        The number of threads; by default one for each core. With an ``executor``, the number of its workers.
    executor
        Any ``concurrent.futures.Executor``, such as a process pool or Dask's, to use in place of threads.

    Returns
    -------
    iterator of Spectrum or TwoGraphError
        The spectrum of each state, in order. For a state that is refused, the error is yielded and not raised, so
        that the rest go on.

    Raises
    ------
    TwoGraphError
        If ``workers`` is below 1, or the executor breaks.

    Examples
    --------
    >>> [result.par for result in tg.spectra(nx.cycle_graph(n) for n in (4, 5, 6))]
    [4, 4, 8]
    """
    pool = Pool.of(executor, workers)
    return pool.map(partial(_spectrum_or_refusal, engine, _limits.current()), states)


def _spectrum_or_refusal(
    engine: SpectrumEngine, limits: Mapping[str, float], state: StateLike
) -> Spectrum | TwoGraphError:
    """One task of ``spectra``. The caller's limits are passed in, since another thread or process has its own."""
    try:
        with _limits.limits(**limits):
            return spectrum(state, engine=engine, workers=1)
    except TwoGraphError as refusal:
        return refusal


def _job_of(state: TwoGraphState) -> bytes:
    """The bytes that name a state in a checkpoint. They are part of the file's format.

    They hold the adjacency rows, and then the last rows of the array, which are the sets Q, the loops and L.
    """
    n = state.num_qubits
    rows = [*range(n), *range(Q, 0)]
    return row_bytes(array_of(state)[rows], n).tobytes()
