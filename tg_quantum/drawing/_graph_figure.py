"""The figure that shows a state as vertices and edges: its panels, their sizes and headings, and its legend.

Vertices are sized in points, so the panels are placed by hand in inches, and not by a layout engine.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tg_quantum._support._choices import Unentangled
from tg_quantum.adapters._networkx import magnitude_graph, phase_graph, to_networkx
from tg_quantum.core._graph import entangled
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.drawing._graphs import draw_graph, legend_entries, links_of
from tg_quantum.drawing._positions import Coordinates, Positions, free_form, given_positions, two_sides, view_of
from tg_quantum.drawing._style import (
    LEGEND_FONT_SIZE,
    NOTE_GREY,
    TITLE_INCHES,
    contents_of_panels,
    figure_of,
    new_figure,
)

_MOST_LAID_OUT_APART = 32
"""With more vertices the two graphs share their positions, so that a reader can find a vertex in both."""

# Lengths in inches. A panel's longer side grows with the square root of its vertices.
_EMPTY_PANEL = 2.4
_PANEL_PER_ROOT_OF_VERTICES = 0.65
_LARGEST_PANEL = 9.5
_NARROWEST_PANEL = 1.5
_MARGIN_PER_PANEL = 0.4
_LEGEND_WIDTH = 7.2
_LEGEND_HEIGHT = 0.8
_NOTE_HEIGHT = 0.2
_HEADING_HEIGHT = 0.5


class _Panel(NamedTuple):
    axes: Axes
    inches: float | None
    """The longer side of the graph's view; None if the panel is shrunk to a note."""
    is_narrow: bool = False
    """Whether it has room only for a short heading."""


def draw_as_graphs(
    state: TwoGraphState,
    *,
    combined: bool,
    title: str | None,
    coordinates: Coordinates,
    y_downwards: bool,
    unentangled: Unentangled,
    environment: range,
    users_axes: list[Axes] | None,
) -> Figure:
    """Draw a state as vertices and edges, with the vertices of ``environment`` shaded.

    The options are those of ``draw``, with "auto" decided.
    """
    alone = set(np.flatnonzero(~entangled(array_of(state))).tolist())
    whole = to_networkx(state)
    graphs = [whole] if combined else [magnitude_graph(state), phase_graph(state)]
    if unentangled == "hide":
        for graph in (whole, *graphs):
            graph.remove_nodes_from(alone)

    if coordinates:
        layouts = [given_positions(state, whole, coordinates, y_downwards)] * len(graphs)
    elif combined or len(whole) > _MOST_LAID_OUT_APART:
        layouts = [free_form(whole)] * len(graphs)
    else:
        magnitude, phase = graphs
        layouts = [two_sides(magnitude), free_form(phase)]

    if users_axes is None:
        num_unplaced = state.num_qubits - len(layouts[0])
        note = _note(unentangled, len(alone), num_unplaced, has_environment=bool(environment))
        figure, panels = _own_figure(graphs, layouts, title, note)
    else:
        figure = figure_of(users_axes[0])
        panels = [_panel_in(axes, figure, layout) for axes, layout in zip(users_axes, layouts, strict=True)]

    faded = alone if unentangled == "fade" else set()
    title_of_panel = None if users_axes is None else title  # A figure of our own has its title above all panels.
    for panel, content, graph, layout in zip(panels, contents_of_panels(combined), graphs, layouts, strict=True):
        if panel.inches is None:
            _shrink_to_note(panel.axes)
        else:
            draw_graph(panel.axes, graph, layout, panel.inches, faded=faded, shaded=environment)
        panel.axes.set_title(content.name if panel.is_narrow else content.heading(title_of_panel), parse_math=False)
    return figure


def _note(unentangled: Unentangled, num_alone: int, num_unplaced: int, has_environment: bool) -> str | None:
    """What the legend says about the qubits that are not drawn in the usual way."""
    remarks = []
    if has_environment:
        remarks.append("the shaded vertices are the environment, which is traced out")
    if num_alone and unentangled == "hide":
        remarks.append(f"{num_alone} unentangled qubits are not shown")
    elif num_alone and unentangled == "fade":
        remarks.append(f"{num_alone} unentangled qubits are faded")
    elif num_unplaced:
        remarks.append(f"{num_unplaced} qubits in |0⟩ have no position and are not shown")
    return "; ".join(remarks) or None


def _panel_in(axes: Axes, figure: Figure, layout: Positions) -> _Panel:
    """The largest view of a layout that fits in a user's axes."""
    box_inches = np.array(axes.get_window_extent().size) / figure.dpi
    extent = view_of(layout).extent
    inches_per_unit = (box_inches / extent).min()
    return _Panel(axes, float(inches_per_unit * extent.max()))


def _own_figure(
    graphs: list[nx.Graph], layouts: list[Positions], title: str | None, note: str | None
) -> tuple[Figure, list[_Panel]]:
    """A new figure with a legend, and above it a row of empty panels that are shaped like the layouts."""
    sides = _longer_sides(graphs, layouts)
    widths, heights = [], []
    for side, layout in zip(sides, layouts, strict=True):
        extent = view_of(layout).extent
        view_width, view_height = (side or 0) * (extent / extent.max())
        widths.append(max(_NARROWEST_PANEL, view_width))
        heights.append(view_height)
    tallest = max(heights)

    bottom = _LEGEND_HEIGHT + _NOTE_HEIGHT if note else _LEGEND_HEIGHT
    width = max(_LEGEND_WIDTH, sum(widths) + _MARGIN_PER_PANEL * len(widths))
    height = tallest + bottom + _HEADING_HEIGHT
    if title:
        height += TITLE_INCHES
    figure = new_figure(width, height, title, automatic_layout=False)

    gap = (width - sum(widths)) / (len(widths) + 1)
    longest = max(side or 0 for side in sides)
    panels = []
    for index, side in enumerate(sides):
        left = gap * (index + 1) + sum(widths[:index])
        # "N" keeps a view that is lower than its panel at the top, under its heading.
        axes = figure.add_axes((left / width, bottom / height, widths[index] / width, tallest / height), anchor="N")
        panels.append(_Panel(axes, side, is_narrow=side != longest))
    figure.legend(
        handles=legend_entries(), loc="lower center", ncols=3, frameon=False, fontsize=LEGEND_FONT_SIZE, title=note
    )
    return figure, panels


def _longer_sides(graphs: list[nx.Graph], layouts: list[Positions]) -> list[float | None]:
    """The size of each panel. A graph without edges gives way to one that has some."""
    most_vertices = max(len(layout) for layout in layouts)
    full = min(_LARGEST_PANEL, _EMPTY_PANEL + _PANEL_PER_ROOT_OF_VERTICES * math.sqrt(most_vertices))
    some_graph_has_edges = any(links_of(graph) for graph in graphs)
    sides: list[float | None] = []
    for graph in graphs:
        if links_of(graph) or not some_graph_has_edges:
            sides.append(full)
        elif _has_loops_or_q(graph):
            sides.append(full / 2)
        else:
            sides.append(None)
    return sides


def _has_loops_or_q(graph: nx.Graph) -> bool:
    return any(in_q or graph.has_edge(v, v) for v, in_q in graph.nodes(data="q"))


def _shrink_to_note(axes: Axes) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.97, "no edges", ha="center", va="top", color=NOTE_GREY, transform=axes.transAxes)
