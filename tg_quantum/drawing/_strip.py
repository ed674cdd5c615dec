"""A state after each of some updates, with what changed marked."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tg_quantum.adapters._networkx import to_networkx
from tg_quantum.core._state import TwoGraphState
from tg_quantum.drawing import _graphs
from tg_quantum.drawing._positions import free_form, given_positions
from tg_quantum.drawing._style import CHANGE, new_figure
from tg_quantum.errors import LimitError

_MOST_PANELS, _MOST_VERTICES, _PANELS_A_ROW = 24, 150, 4


def draw_strip(first: TwoGraphState, later: list[tuple[str, TwoGraphState]], title: str | None) -> Figure:
    if len(later) >= _MOST_PANELS or first.num_qubits > _MOST_VERTICES:
        raise LimitError(f"a strip has at most {_MOST_PANELS} pictures of {_MOST_VERTICES} qubits; print it instead")
    headings = ["before", *(f"after {heading}" for heading, _ in later)]
    graphs = [to_networkx(state) for state in (first, *(state for _, state in later))]
    union = graphs[0].copy()
    union.add_edges_from(edge for graph in graphs for edge in graph.edges)
    positions = given_positions(first, union, first.coordinates, True) if first.coordinates else free_form(union)
    inches, columns = min(5.5, 1.7 + 0.45 * math.sqrt(len(union))), min(len(graphs), _PANELS_A_ROW)
    rows, cell = math.ceil(len(graphs) / columns), inches + 0.4
    width, height = max(8.6, columns * cell), rows * cell + 0.85 + 0.35 * bool(title)
    figure = new_figure(width, height, title, automatic_layout=False)
    for index, (heading, graph) in enumerate(zip(headings, graphs, strict=True)):
        left = (width - columns * cell) / 2 + index % columns * cell + 0.2
        bottom = 0.8 + (rows - 1 - index // columns) * cell
        axes = figure.add_axes(tuple(np.array([left, bottom, inches, inches]) / [width, height, width, height]))
        _graphs.draw_graph(axes, graph, positions, inches, earlier=graphs[index - 1] if index else None)
        axes.set_title(heading)
    marks = [
        Line2D([], [], color=CHANGE, linewidth=7, label="new or changed"),
        Line2D([], [], color="0.55", linestyle=":", label="removed"),
    ]
    figure.legend(handles=_graphs.legend_entries() + marks, loc="lower center", ncols=4, frameon=False, fontsize=9)
    return figure
