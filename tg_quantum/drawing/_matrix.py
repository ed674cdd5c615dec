"""A large state as its adjacency matrix, with strips underneath that mark L, R, Q and the loops.

Past a few hundred qubits, each *cell* of the picture stands for a square block of the matrix, and is darker the more
edges the block has. The matrix is unpacked one row of cells at a time.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from tg_quantum.core._graph import edge_count
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.drawing._style import (
    INK,
    LEGEND_FONT_SIZE,
    MAGNITUDE_COLOUR,
    NOTE_GREY,
    PHASE_COLOUR,
    Content,
    contents_of_panels,
    figure_of,
    new_figure,
)
from tg_quantum.gf2._packing import Bits, count, members, unpack

_MOST_CELLS = 400
"""Along one side. With more, a cell would be smaller than a pixel or two."""
_FAINTEST = 0.45
"""The strength of the colour for very few edges. One edge in a cell must stay visible beside cells that are full."""
_STRIP_LIGHTENING = 0.15

# A figure's size in inches.
_WIDTH_OF_ONE_PANEL = 7.0
_WIDTH_OF_TWO_PANELS = 11.6
_HEIGHT = 6.9
_MATRIX_TO_STRIPS = (7, 1)
_STRIPS_UNDER_USERS_AXES = (0, -0.17, 1, 0.13)
"""Left, bottom, width and height, as shares of those axes."""


class _Panel(NamedTuple):
    matrix: Axes
    strips: Axes


def draw_as_matrix(state: TwoGraphState, *, combined: bool, title: str | None, users_axes: list[Axes] | None) -> Figure:
    """Draw a state as its adjacency matrix. The options are those of ``draw``."""
    if users_axes is None:
        # A graph without edges needs no panel of its own.
        contents = contents_of_panels(combined or not _both_graphs_have_edges(state))
        figure, panels = _own_figure(len(contents), title)
        headings = [content.heading() for content in contents]
    else:
        contents = contents_of_panels(combined)
        figure = figure_of(users_axes[0])
        panels = [_Panel(axes, axes.inset_axes(_STRIPS_UNDER_USERS_AXES, sharex=axes)) for axes in users_axes]
        headings = [content.heading(title) for content in contents]

    cells = _Cells(state.num_qubits)
    scale = f" ({cells.qubits_each} qubits a cell)" if cells.qubits_each > 1 else ""
    for panel, content, heading in zip(panels, contents, headings, strict=True):
        _draw_matrix(panel.matrix, state, content, cells)
        _draw_strips(panel.strips, state, content, cells)
        for axes in panel:  # The frame must not cover the first and last qubits.
            axes.spines[:].set_position(("outward", 2))
        panel.strips.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.matrix.set_title(heading + scale, parse_math=False)
    return figure


class _Cells:
    """How n qubits are grouped along one side of the picture."""

    def __init__(self, n: int) -> None:
        self.qubits_each = math.ceil(n / _MOST_CELLS)
        self.starts = range(0, n, self.qubits_each)
        # Qubit v is centred on the coordinate v.
        self.near_edge = -0.5
        self.far_edge = len(self.starts) * self.qubits_each - 0.5


def _both_graphs_have_edges(state: TwoGraphState) -> bool:
    g = array_of(state)
    magnitude_edges = count(g[members(g[LEFT])])  # No edge lies within L, so none is counted twice.
    return 0 < magnitude_edges < edge_count(g)


def _own_figure(num_panels: int, title: str | None) -> tuple[Figure, list[_Panel]]:
    figure = new_figure(_WIDTH_OF_ONE_PANEL if num_panels == 1 else _WIDTH_OF_TWO_PANELS, _HEIGHT, title)
    grid = figure.subplots(2, num_panels, sharex=True, squeeze=False, height_ratios=_MATRIX_TO_STRIPS)
    entries = [
        Patch(color=MAGNITUDE_COLOUR, label="magnitude edge (L to R)"),
        Patch(color=PHASE_COLOUR, label="phase edge (within R)"),
        Patch(color="0.25", label="in L, R or Q; has a loop"),
    ]
    figure.legend(handles=entries, loc="outside lower center", ncols=3, frameon=False, fontsize=LEGEND_FONT_SIZE)
    return figure, [_Panel(matrix, strips) for matrix, strips in grid.T]


def _draw_matrix(axes: Axes, state: TwoGraphState, content: Content, cells: _Cells) -> None:
    edges_by_colour = {}
    if content.magnitude:
        edges_by_colour[MAGNITUDE_COLOUR] = _edges_in_cells(state, cells, between_sides=True)
    if content.phase:
        edges_by_colour[PHASE_COLOUR] = _edges_in_cells(state, cells, between_sides=False)

    image = np.ones((len(cells.starts), len(cells.starts), 3))  # White, as red, green and blue.
    is_empty = True
    for colour, edges in edges_by_colour.items():
        if not edges.any():
            continue
        is_empty = False
        strength = np.where(edges > 0, _FAINTEST + (1 - _FAINTEST) * edges / edges.max(), 0)
        # The two colours mix like inks: each takes away its share of the light.
        absorbed = 1 - np.array(to_rgb(colour))
        image *= 1 - strength[..., None] * absorbed

    extent = (cells.near_edge, cells.far_edge, cells.far_edge, cells.near_edge)
    axes.imshow(image, extent=extent, interpolation="nearest", aspect="auto")
    if is_empty:
        axes.text(0.5, 0.5, "no edges", ha="center", color=NOTE_GREY, transform=axes.transAxes)
    axes.set_ylabel("qubit")
    axes.tick_params(labelbottom=False)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def _edges_in_cells(state: TwoGraphState, cells: _Cells, *, between_sides: bool) -> NDArray[np.float64]:
    """The number of edges in each cell: of those between L and R, or else of those within R."""
    n, g = state.num_qubits, array_of(state)
    in_left = unpack(g[LEFT], n)
    rows_of_cells = []
    for start in cells.starts:
        rows = slice(start, min(n, start + cells.qubits_each))
        sides_differ = in_left[rows, None] != in_left
        edges = unpack(g[rows], n) & (sides_differ == between_sides)
        rows_of_cells.append(np.add.reduceat(edges.sum(axis=0), cells.starts))
    return np.array(rows_of_cells, float)


def _draw_strips(axes: Axes, state: TwoGraphState, content: Content, cells: _Cells) -> None:
    """A strip for each set of vertices, which is dark under the cells that hold one of them."""
    sets = _sets_of_vertices(state, content)
    is_marked = np.array([np.logical_or.reduceat(is_member, cells.starts) for is_member in sets.values()])
    image = np.where(is_marked[..., None], np.array(to_rgb(INK)) + _STRIP_LIGHTENING, 1.0)
    extent = (cells.near_edge, cells.far_edge, len(sets) - 0.5, -0.5)
    axes.imshow(image, extent=extent, interpolation="nearest", aspect="auto")
    between_strips = np.arange(len(sets) - 1) + 0.5
    axes.hlines(between_strips, cells.near_edge, cells.far_edge, colors="0.75", linewidth=2)
    axes.set_yticks(range(len(sets)), list(sets))
    axes.set_xlabel("qubit")


def _sets_of_vertices(state: TwoGraphState, content: Content) -> dict[str, Bits]:
    """The sets that belong to a panel's graphs, by the names of their strips."""
    n, g = state.num_qubits, array_of(state)
    in_left = unpack(g[LEFT], n)
    has_loop = unpack(g[LOOPS], n)
    sets = {}
    loops_shown = np.zeros(n, np.bool_)
    if content.magnitude:
        sets["L"] = in_left
        loops_shown |= has_loop & in_left
    if content.phase:
        sets["R"] = ~in_left
        sets["Q"] = unpack(g[Q], n)
        loops_shown |= has_loop & ~in_left
    sets["loop"] = loops_shown
    return sets
