"""Plots of the spectrum, the sector lengths and the entropy along the qubit order."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from tg_quantum.core._state import StateLike, as_state
from tg_quantum.drawing._style import PHASE, figure_of, new_figure, printable
from tg_quantum.metrics._entropy import entropy_profile
from tg_quantum.metrics._sectors import SectorLengths, sector_lengths
from tg_quantum.metrics._spectrum import Spectrum, spectrum

_FEW_POINTS = 40
_MOST_ANNOTATED = 13


def _axes(title: str | None, heading: str, x: str, y: str, ax: Axes | None) -> tuple[Figure, Axes]:
    axes = new_figure(6.8, 4.2, title).subplots() if ax is None else ax
    figure = figure_of(axes)
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(printable(title, 120) if title and ax else heading, parse_math=not (title and ax))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="0.9")
    axes.set_axisbelow(True)
    return figure, axes


def _stems(axes: Axes, counts: Sequence[int]) -> None:
    """The logarithms are taken here, since counts can be too large for floats. A zero has no stem."""
    xs = [x for x, count in enumerate(counts) if count]
    ys = [math.log10(counts[x]) for x in xs]
    top = max(1.0, *ys)
    floor, few = -0.06 * top, xs[-1] <= _FEW_POINTS
    axes.vlines(xs, floor, ys, PHASE, linewidth=2 if few else 0.6, alpha=1 if few else 0.35)
    axes.plot(xs, ys, "o", color=PHASE, markersize=6 if few else 2)
    for x, y in zip(xs, ys, strict=True) if xs[-1] < _MOST_ANNOTATED and top < 7 else ():
        axes.annotate(f"{counts[x]:,}", (x, y), (0, 6), textcoords="offset points", ha="center", fontsize=9)
    axes.set_ylim(floor, 1.12 * top)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{y:.0f}}}$"))


def plot_spectrum(source: StateLike | Spectrum, *, title: str | None = None, ax: Axes | None = None) -> Figure:
    """How many transforms in {I,H,N}ⁿ leave each size of L, for a state or its spectrum.

    >>> tg.plot_spectrum(tg.from_networkx(nx.cycle_graph(5))).savefig("spectrum.png")
    """
    counts = (source if isinstance(source, Spectrum) else spectrum(source)).counts
    heading = f"Spectrum over {{I, H, N}}$^{{{len(counts) - 1}}}$"
    figure, axes = _axes(title, heading, "|L| after the transform", "transforms", ax)
    _stems(axes, counts)
    return figure


def plot_sector_lengths(
    source: StateLike | SectorLengths, *, title: str | None = None, ax: Axes | None = None
) -> Figure:
    """How many stabilizers have each weight, for a state or its sector lengths.

    >>> tg.plot_sector_lengths(tg.from_networkx(nx.cycle_graph(5))).savefig("sectors.png")
    """
    lengths = source if isinstance(source, SectorLengths) else sector_lengths(source)
    figure, axes = _axes(title, f"Sector lengths (distance {lengths.distance})", "weight", "stabilizers", ax)
    _stems(axes, lengths)
    return figure


def plot_entropy(state: StateLike, *, title: str | None = None, ax: Axes | None = None) -> Figure:
    """The entropy of the first k qubits against k, under the most that any state can have.

    >>> tg.plot_entropy(tg.from_networkx(nx.cycle_graph(5))).savefig("entropy.png")
    """
    state = as_state(state)
    profile, n = entropy_profile(state), state.num_qubits
    figure, axes = _axes(
        title, "Entropy along the qubit order", "k: the cut after the first k qubits", "entropy (bits)", ax
    )
    axes.plot([min(k, n - k) for k in range(n + 1)], "--", color="0.55", label="maximum, min(k, n − k)")
    axes.plot(profile, "o-" if n <= _FEW_POINTS else "-", color=PHASE, label="this state", clip_on=False)
    axes.set_ylim(0, 1.3 * max(profile) + 0.7)
    axes.legend(loc="upper center", ncols=2, framealpha=1, edgecolor="none")
    return figure


def plot_trace(rows: list[dict[str, int]], unit: str) -> Figure:
    """Each column against the step. Those in bits share a panel, and each count has its own."""
    names = [name for name in rows[0] if name != "step"]
    panels = {"bits": [name for name in names if "(" in name]} | {name: [name] for name in names if "(" not in name}
    panels = {label: columns for label, columns in panels.items() if columns}
    figure, steps = new_figure(7.2, 1.2 + 1.9 * len(panels), None), [row["step"] for row in rows]
    for axes, label in zip(figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0], panels, strict=True):
        _axes(None, "", unit if label == [*panels][-1] else "", label, axes)
        for name in panels[label]:
            marker = "o" if len(rows) <= _FEW_POINTS else ""
            axes.plot(steps, [row[name] for row in rows], marker=marker, markersize=4, label=printable(name, 60))
        for text in axes.legend(frameon=False).get_texts() if label == "bits" else ():
            text.set_parse_math(False)
    return figure
