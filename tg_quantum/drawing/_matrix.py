"""A large state as its adjacency matrix, with strips that mark L, Q and the loops."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from tg_quantum.core._graph import edge_count
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.drawing._style import INK, MAGNITUDE, PHASE
from tg_quantum.gf2._packing import Words, count, members, unpack

_MOST_CELLS = 400
_FAINTEST = 0.45


def qubits_a_cell(n: int) -> int:
    return max(1, -(-n // _MOST_CELLS))


def kinds_of_edges(state: TwoGraphState) -> tuple[bool, bool]:
    """Whether the magnitude graph has edges, and whether the phase graph has."""
    g = array_of(state)
    crossing = count(g[members(g[LEFT])])
    return crossing > 0, edge_count(g) > crossing


def _densities(state: TwoGraphState, magnitude: bool) -> np.ndarray:
    """The edges of one of the two graphs in each cell."""
    n, g, step = state.num_qubits, array_of(state), qubits_a_cell(state.num_qubits)
    in_left = unpack(g[LEFT], n)
    rows = []
    for start in range(0, n, step):
        block: Words = g[start : min(n, start + step)]
        crossing = in_left[start : start + step, None] != in_left
        rows.append(np.add.reduceat((unpack(block, n) & (crossing == magnitude)).sum(axis=0), range(0, n, step)))
    return np.array(rows, float)


def draw_matrix(axes: Axes, strips: Axes, state: TwoGraphState, magnitude: bool, phase: bool) -> None:
    n, g, step = state.num_qubits, array_of(state), qubits_a_cell(state.num_qubits)
    edge = -(-n // step) * step - 0.5
    image, empty = np.ones((-(-n // step),) * 2 + (3,)), True
    for wanted, is_magnitude, colour in ((magnitude, True, MAGNITUDE), (phase, False, PHASE)):
        if wanted and (density := _densities(state, is_magnitude)).any():
            # One edge in a cell must stay visible beside cells that are full.
            strength = np.where(density > 0, _FAINTEST + (1 - _FAINTEST) * density / density.max(), 0)
            image, empty = image * (1 - strength[..., None] * (1 - np.array(to_rgb(colour)))), False
    axes.imshow(image, extent=(-0.5, edge, edge, -0.5), interpolation="nearest", aspect="auto")
    if empty:
        axes.text(0.5, 0.5, "no edges", ha="center", color="0.4", transform=axes.transAxes)
    axes.set_ylabel("qubit")
    axes.tick_params(labelbottom=False)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))

    in_left, loops, odd = (unpack(g[row], n) for row in (LEFT, LOOPS, Q))
    lanes = {"L": in_left} if magnitude else {}
    lanes |= {"R": ~in_left, "Q": odd} if phase else {}
    lanes["loop"] = loops & (in_left & magnitude | ~in_left & phase)
    marks = np.array([np.logical_or.reduceat(lane, range(0, n, step)) for lane in lanes.values()])
    shades = np.where(marks[..., None], np.array(to_rgb(INK)) + 0.15, 1.0)
    strips.imshow(shades, extent=(-0.5, edge, len(lanes) - 0.5, -0.5), interpolation="nearest", aspect="auto")
    strips.hlines(np.arange(len(lanes) - 1) + 0.5, -0.5, edge, "0.75", linewidth=2)
    strips.set_yticks(range(len(lanes)), list(lanes))
    strips.set_xlabel("qubit")
    for frame in (axes, strips):  # The frame must not cover the first and last qubits.
        frame.spines[:].set_position(("outward", 2))
    strips.xaxis.set_major_locator(MaxNLocator(integer=True))


def legend_entries() -> list[Patch]:
    return [
        Patch(color=MAGNITUDE, label="magnitude edge (L to R)"),
        Patch(color=PHASE, label="phase edge (within R)"),
        Patch(color="0.25", label="in L, R or Q; has a loop"),
    ]
