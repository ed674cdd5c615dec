"""One panel that shows a state as vertices and edges.

The graphs are those of ``to_networkx``, whose nodes have the attributes ``side``, ``q`` and perhaps ``label``.
Matplotlib sizes markers and text in typographic points, but places them in the units of the positions. So a panel must
be told its size in inches, to know how large a vertex is in those units.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from tg_quantum.drawing._positions import Points, Positions, View, distances_between, points_of, spacing, view_of
from tg_quantum.drawing._style import (
    CHANGE,
    FAINT_GREY,
    FILLS,
    INK,
    MAGNITUDE_COLOUR,
    NOTE_GREY,
    PHASE_COLOUR,
    Role,
    printable,
)

_POINTS_PER_INCH = 72

# A vertex's diameter in points.
_SMALLEST_VERTEX = 3
_LARGEST_VERTEX = 26.0
_SMALLEST_NAMED = 10.0
_VERTEX_IN_LEGEND = 10
_VERTEX_PER_SPACING = 0.62
"""Between those bounds, the share of the distance between neighbours that a vertex fills."""

# Lengths as multiples of a vertex's diameter.
_EDGE_CLEARANCE = 0.75
"""How far an edge tries to stay from the centres of other vertices."""
_LOOP_DIAMETER = 0.6
_LOOP_OFFSET = 0.66
_LOOP_ROOM_FROM_VERTICES = 1.2
"""More room than this does not make a place for a loop any better."""
_LOOP_ROOM_FROM_EDGES = 0.6
_SHADE_DIAMETER = 1.8
_CHANGE_DIAMETER = 1.6
_NAME_DROP = 0.62
"""How far below a vertex's centre a long name begins."""
_FONT_OF_SHORT_NAME = 0.52
_FONT_OF_TIGHT_NAME = 0.42
_FONT_OF_LONG_NAME = 0.36

_VERTEX_PER_LOOP_LINE = 12
"""A vertex's diameter is this many times the width of its loop's line."""
_THICKEST_LOOP_LINE = 1.4
"""In points."""

_FADED_SHRINKAGE = 3
"""A faded vertex has this many times less area."""
_FADED_OPACITY = 0.25
_SHADE_GREY = "0.8"
_OUTLINE_WIDTH = 0.8
"""Of a vertex, in points."""

_LONGEST_NAME_INSIDE = 3
_LONGEST_NAME = 18
_SMALLEST_FONT = 6.0

# An edge's width in points. The more edges there are, the thinner they get.
_THINNEST_EDGE = 0.6
_THICKEST_EDGE = 1.7
_WIDTH_TIMES_ROOT_OF_EDGES = 12
_CHANGE_WIDTH = 7
_TRACE_WIDTH = 1.2
_DASHES = (0, (4, 1.5))

_BENDS = (0, 1.2, -1.2, 2, -2, 3, -3)
"""How far to either side the middle of an edge may go, in clearances. The gentlest come first."""
_POINTS_PER_EDGE = 41
_PLACES_FOR_A_LOOP = 16
_ROOM_FOR_A_BULGE = 1.02

# Matplotlib's ``zorder``: the higher covers the lower. Loops have its default for lines, 2.
_BACKGROUND_LAYER = 0
_CHANGED_VERTEX_LAYER = 0.5
_EDGE_LAYER = 1
_VERTEX_LAYER = 3
_NAME_LAYER = 4


class _Shape(NamedTuple):
    marker: str
    scale: float
    """Makes the three markers look equally large."""
    meaning: str


_SHAPES: dict[Role, _Shape] = {
    "L": _Shape("s", 0.92, "L: set by a parity check"),
    "R": _Shape("o", 1.0, "R: free"),
    "Q": _Shape("D", 0.85, "Q: in R, with a factor i^x"),
}


def links_of(graph: nx.Graph) -> list[tuple[int, int]]:
    """The edges that are not loops."""
    return [(v, w) for v, w in graph.edges if v != w]


def draw_graph(
    axes: Axes,
    graph: nx.Graph,
    positions: Positions,
    inches: float,
    *,
    faded: Collection[int] = (),
    earlier: nx.Graph | None = None,
    shaded: Collection[int] = (),
) -> None:
    """Draw the vertices of ``graph`` that have a position, in a view of all positions whose longer side is ``inches``.

    The ``faded`` vertices are small, pale and bare, and the ``shaded`` ones lie on a grey disc. What differs from an
    ``earlier`` graph is marked.
    """
    axes.set_axis_off()
    shown = [v for v in graph if v in positions]
    if not links_of(graph) and earlier is None:
        note = "no edges" if shown else "no vertices"
        axes.text(0.5, 1, note, ha="center", va="top", color=NOTE_GREY, transform=axes.transAxes)
    if not shown:
        return

    view = view_of(positions)
    panel = _Panel(axes, graph, positions, shown, points_per_unit=_POINTS_PER_INCH * inches / view.extent.max())
    in_full = [v for v in shown if v not in faded]
    along_edges = panel.draw_edges()
    panel.draw_loops([v for v in in_full if graph.has_edge(v, v)], along_edges)
    panel.draw_vertices(in_full, faded=[v for v in shown if v in faded])
    if shaded:
        panel.shade([v for v in shown if v in shaded])
    panel.write_names(in_full)
    if earlier is None:
        view = _widened(view, along_edges)
    else:
        # In a strip of pictures the view must not move, so there an arc may overhang.
        panel.mark_changes(earlier)

    (left, bottom), (right, top) = view.centre - view.extent / 2, view.centre + view.extent / 2
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    for collection in axes.collections:
        collection.set_clip_on(False)


def _widened(view: View, along_edges: Points) -> View:
    """The view with room for any arc that bulges past the outermost vertices."""
    reach = np.abs(along_edges - view.centre).max(axis=0, initial=0) * _ROOM_FOR_A_BULGE
    return View(view.centre, np.maximum(view.extent, 2 * reach))


class _Panel:
    """Draws the parts of a graph, all to one scale. ``shown`` are the vertices that have a position."""

    def __init__(self, axes: Axes, graph: nx.Graph, positions: Positions, shown: list[int], points_per_unit: float):
        self._axes = axes
        self._graph = graph
        self._positions = positions
        self._centres = self._centres_of(shown)
        natural_size = _VERTEX_PER_SPACING * spacing(positions) * points_per_unit
        self._size = float(np.clip(natural_size, _SMALLEST_VERTEX, _LARGEST_VERTEX))
        """A vertex's diameter in points."""
        self._diameter = self._size / points_per_unit
        """A vertex's diameter in the units of the positions."""
        self._clearance = _EDGE_CLEARANCE * self._diameter

    def draw_edges(self) -> Points:
        """Draw all edges but the loops. Returns points along them."""
        links = links_of(self._graph)
        width = float(np.clip(_WIDTH_TIMES_ROOT_OF_EDGES / np.sqrt(1 + len(links)), _THINNEST_EDGE, _THICKEST_EDGE))
        side = dict(self._graph.nodes(data="side"))
        # An edge between L and R is a magnitude edge. L has no edges within it, so any other is a phase edge, within R.
        magnitude = self._curves([(v, w) for v, w in links if side[v] != side[w]], self._centres)
        phase = self._curves([(v, w) for v, w in links if side[v] == side[w]], self._centres)
        for curves, colour, dashes in ((magnitude, MAGNITUDE_COLOUR, _DASHES), (phase, PHASE_COLOUR, "solid")):
            lines = LineCollection(curves, colors=colour, linestyles=dashes, linewidths=width, zorder=_EDGE_LAYER)
            self._axes.add_collection(lines)
        no_points = np.zeros((0, 2))  # For a graph without edges, since vstack refuses an empty list.
        return np.vstack([no_points, *magnitude, *phase])

    def draw_loops(self, vertices: list[int], along_edges: Points) -> None:
        """Draw each loop as a small ring that the vertex half covers."""
        rings = [self._place_for_loop(centre, along_edges) for centre in self._centres_of(vertices)]
        x, y = np.reshape(rings, (-1, 2)).T
        self._axes.plot(
            x,
            y,
            "o",
            color=INK,
            markerfacecolor="white",
            markersize=_LOOP_DIAMETER * self._size,
            markeredgewidth=min(_THICKEST_LOOP_LINE, self._size / _VERTEX_PER_LOOP_LINE),
            clip_on=False,
        )

    def draw_vertices(self, in_full: list[int], faded: list[int]) -> None:
        for role, shape in _SHAPES.items():
            area = (self._size * shape.scale) ** 2
            self._markers([v for v in in_full if self._role_of(v) == role], role, area, _VERTEX_LAYER)
            faded_of_role = [v for v in faded if self._role_of(v) == role]
            if faded_of_role:
                self._markers(faded_of_role, role, area / _FADED_SHRINKAGE, _BACKGROUND_LAYER, alpha=_FADED_OPACITY)

    def shade(self, vertices: list[int]) -> None:
        x, y = self._centres_of(vertices).T
        area = (_SHADE_DIAMETER * self._size) ** 2
        self._axes.scatter(x, y, s=area, c=_SHADE_GREY, linewidths=0, zorder=_BACKGROUND_LAYER)

    def write_names(self, vertices: list[int]) -> None:
        """Write each name inside its vertex if it fits, and else underneath. Tiny vertices get none."""
        if self._size < _SMALLEST_NAMED:
            return
        for v in vertices:
            name = printable(self._graph.nodes[v].get("label", str(v)), _LONGEST_NAME)
            text = self._axes.annotate(
                name,
                self._positions[v],
                xytext=(0, 0),
                textcoords="offset points",
                ha="center",
                parse_math=False,
                usetex=False,
                zorder=_NAME_LAYER,
            )
            if len(name) < _LONGEST_NAME_INSIDE:
                text.set(va="center_baseline", fontsize=_FONT_OF_SHORT_NAME * self._size)
            elif len(name) == _LONGEST_NAME_INSIDE:
                text.set(va="center_baseline", fontsize=_FONT_OF_TIGHT_NAME * self._size)
            else:
                text.set(
                    position=(0, -_NAME_DROP * self._size),
                    va="top",
                    fontsize=max(_SMALLEST_FONT, _FONT_OF_LONG_NAME * self._size),
                    bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.6},
                )

    def mark_changes(self, earlier: nx.Graph) -> None:
        """Highlight the new edges and the changed vertices, and leave a dotted trace of the edges that are gone."""
        graph = self._graph
        obstacles = points_of(self._positions)
        new = self._curves([link for link in links_of(graph) if not earlier.has_edge(*link)], obstacles)
        gone = self._curves([link for link in links_of(earlier) if not graph.has_edge(*link)], obstacles)
        highlights = LineCollection(new, colors=CHANGE, linewidths=_CHANGE_WIDTH, zorder=_BACKGROUND_LAYER)
        traces = LineCollection(
            gone, colors=FAINT_GREY, linewidths=_TRACE_WIDTH, linestyles=":", zorder=_BACKGROUND_LAYER
        )
        self._axes.add_collection(highlights)
        self._axes.add_collection(traces)

        def has_changed(v: int) -> bool:
            return bool(graph.nodes[v] != earlier.nodes[v] or graph.has_edge(v, v) != earlier.has_edge(v, v))

        x, y = self._centres_of(filter(has_changed, self._positions)).T
        area = (_CHANGE_DIAMETER * self._size) ** 2
        self._axes.scatter(x, y, s=area, c=CHANGE, zorder=_CHANGED_VERTEX_LAYER, clip_on=False)

    def _role_of(self, v: int) -> Role:
        attributes = self._graph.nodes[v]
        if attributes["q"]:
            return "Q"
        return "L" if attributes["side"] == "L" else "R"

    def _centres_of(self, vertices: Iterable[int]) -> Points:
        return np.array([self._positions[v] for v in vertices]).reshape(-1, 2)

    def _curves(self, links: list[tuple[int, int]], obstacles: Points) -> list[Points]:
        curves = []
        for link in links:
            start, end = self._centres_of(link)
            curves.append(_curve(start, end, obstacles, self._clearance))
        return curves

    def _markers(self, vertices: list[int], role: Role, area: float, layer: float, alpha: float | None = None) -> None:
        x, y = self._centres_of(vertices).T
        self._axes.scatter(
            x,
            y,
            s=area,
            c=FILLS[role],
            marker=_SHAPES[role].marker,
            edgecolors=INK,
            linewidths=_OUTLINE_WIDTH,
            alpha=alpha,
            zorder=layer,
            clip_on=False,
        )

    def _place_for_loop(self, centre: Points, along_edges: Points) -> Points:
        """The centre of a loop: beside its vertex, on the side with the most room; the upper right if all are alike."""
        angles = np.pi / 4 + np.arange(_PLACES_FOR_A_LOOP) * 2 * np.pi / _PLACES_FOR_A_LOOP
        places = centre + _LOOP_OFFSET * self._diameter * np.stack([np.cos(angles), np.sin(angles)], axis=1)
        others = self._centres[(self._centres != centre).any(axis=1)]
        to_vertices = distances_between(places, others).min(axis=1, initial=_LOOP_ROOM_FROM_VERTICES * self._diameter)
        to_edges = distances_between(places, along_edges).min(axis=1, initial=_LOOP_ROOM_FROM_EDGES * self._diameter)
        room = 2 * to_vertices + to_edges  # To cover a vertex is worse than to cross an edge.
        return np.asarray(places[room.argmax()])


def _curve(start: Points, end: Points, obstacles: Points, clearance: float) -> Points:
    """Points along a straight line, or along the gentlest arc that runs through no other vertex."""
    chord = end - start
    length = np.linalg.norm(chord)
    normal = np.array([-chord[1], chord[0]]) / length

    is_an_end = (obstacles == start).all(axis=1) | (obstacles == end).all(axis=1)
    reach = length / 2 + (max(_BENDS) + 1) * clearance
    is_within_reach = np.linalg.norm(obstacles - (start + end) / 2, axis=1) < reach
    in_the_way = obstacles[is_within_reach & ~is_an_end]

    t = np.linspace(0, 1, _POINTS_PER_EDGE)[:, None]
    parabola = 4 * t * (1 - t)  # 0 at the ends, and 1 in the middle.
    arcs = [start + t * chord + parabola * bend * clearance * normal for bend in _BENDS]
    gaps = [distances_between(arc, in_the_way).min(initial=np.inf) for arc in arcs]
    # All arcs that keep the clearance tie, so the first wins. If none does, that with the widest gap wins.
    best = int(np.minimum(gaps, clearance).argmax())
    return np.asarray(arcs[best])


def legend_entries() -> list[Line2D]:
    """The marks of a graph, in an order that fills a legend of two rows with the vertices on top."""
    loop_meaning = "loop: odd parity in L, a sign in R"
    return [
        _vertex_in_legend("L"),
        Line2D([], [], color=MAGNITUDE_COLOUR, linestyle=_DASHES, label="magnitude edge"),
        _vertex_in_legend("R"),
        Line2D([], [], color=PHASE_COLOUR, label="phase edge"),
        _vertex_in_legend("Q"),
        Line2D([], [], linestyle="", marker="o", fillstyle="none", color=INK, label=loop_meaning),
    ]


def legend_entries_for_changes() -> list[Line2D]:
    return [
        Line2D([], [], color=CHANGE, linewidth=_CHANGE_WIDTH, label="new or changed"),
        Line2D([], [], color=FAINT_GREY, linestyle=":", label="removed"),
    ]


def _vertex_in_legend(role: Role) -> Line2D:
    shape = _SHAPES[role]
    return Line2D(
        [],
        [],
        linestyle="",
        marker=shape.marker,
        markersize=_VERTEX_IN_LEGEND * shape.scale,
        markerfacecolor=FILLS[role],
        markeredgecolor=INK,
        label=shape.meaning,
    )
