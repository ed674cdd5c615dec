"""A state after each of some updates, with what changed marked."""

from __future__ import annotations

import math

import networkx as nx
from matplotlib.figure import Figure

from tg_quantum.adapters._networkx import to_networkx
from tg_quantum.core._state import TwoGraphState
from tg_quantum.drawing._graphs import draw_graph, legend_entries, legend_entries_for_changes
from tg_quantum.drawing._positions import Positions, free_form, given_positions
from tg_quantum.drawing._style import LEGEND_FONT_SIZE, TITLE_INCHES, new_figure
from tg_quantum.errors import LimitError

_MOST_PANELS = 24
_MOST_VERTICES = 150
_PANELS_PER_ROW = 4

# Lengths in inches. A panel is square, and its side grows with the square root of its vertices.
_EMPTY_PANEL = 1.7
_PANEL_PER_ROOT_OF_VERTICES = 0.45
_LARGEST_PANEL = 5.5
_GAP = 0.4
"""Between two panels. It also holds the heading of the lower one."""
_LEGEND_WIDTH = 8.6
_LEGEND_HEIGHT = 0.8
_LEGEND_AND_TOP_MARGIN = 0.85


def draw_strip(first: TwoGraphState, later: list[tuple[str, TwoGraphState]], title: str | None) -> Figure:
    """A panel for the first state, and one for each later state, which comes with the name of its update."""
    num_panels = 1 + len(later)
    if num_panels > _MOST_PANELS or first.num_qubits > _MOST_VERTICES:
        raise LimitError(f"a strip has at most {_MOST_PANELS} pictures of {_MOST_VERTICES} qubits; print it instead")
    headings = ["before"]
    graphs = [to_networkx(first)]
    for update, state in later:
        headings.append(f"after {update}")
        graphs.append(to_networkx(state))
    positions = _shared_positions(first, graphs)

    side = min(_LARGEST_PANEL, _EMPTY_PANEL + _PANEL_PER_ROOT_OF_VERTICES * math.sqrt(first.num_qubits))
    pitch = side + _GAP
    columns = min(num_panels, _PANELS_PER_ROW)
    rows = math.ceil(num_panels / columns)
    width = max(_LEGEND_WIDTH, columns * pitch)
    height = rows * pitch + _LEGEND_AND_TOP_MARGIN
    if title:
        height += TITLE_INCHES
    figure = new_figure(width, height, title, automatic_layout=False)

    margin = (width - columns * pitch) / 2
    earlier = None
    for index, (heading, graph) in enumerate(zip(headings, graphs, strict=True)):
        row, column = divmod(index, columns)
        left = margin + column * pitch + _GAP / 2
        bottom = _LEGEND_HEIGHT + (rows - 1 - row) * pitch
        axes = figure.add_axes((left / width, bottom / height, side / width, side / height))
        draw_graph(axes, graph, positions, side, earlier=earlier)
        axes.set_title(heading)
        earlier = graph
    entries = legend_entries() + legend_entries_for_changes()
    figure.legend(handles=entries, loc="lower center", ncols=4, frameon=False, fontsize=LEGEND_FONT_SIZE)
    return figure


def _shared_positions(first: TwoGraphState, graphs: list[nx.Graph]) -> Positions:
    """Vertices stay put from panel to panel, so they are placed for every edge that any of the graphs has."""
    union = graphs[0].copy()
    for graph in graphs:
        union.add_edges_from(graph.edges)
    if first.coordinates:
        return given_positions(first, union, first.coordinates, y_downwards=True)
    return free_form(union)
