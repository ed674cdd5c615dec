"""A state as vertices and edges."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from tg_quantum.drawing._positions import Positions, spacing
from tg_quantum.drawing._style import CHANGE, FILLS, INK, MAGNITUDE, MEANINGS, PHASE, printable

_MARKERS = {"L": "s", "R": "o", "Q": "D"}
_MARKER_SCALE = {"L": 0.92, "R": 1.0, "Q": 0.85}
_LARGEST_VERTEX = 26.0
_SMALLEST_NAMED = 10.0
_DASHES = (0, (4, 1.5))


def role(data: dict[str, Any]) -> str:
    return "Q" if data["q"] else str(data["side"])


def _curve(start: np.ndarray, end: np.ndarray, points: np.ndarray, clearance: float) -> np.ndarray:
    """A straight line, or the gentlest arc that runs through no other vertex."""
    others = points[(points != start).any(axis=1) & (points != end).any(axis=1)]
    others = others[
        np.linalg.norm(others - (start + end) / 2, axis=1) < np.linalg.norm(end - start) / 2 + 4 * clearance
    ]
    t, chord = np.linspace(0, 1, 41)[:, None], end - start
    normal = np.array([-chord[1], chord[0]]) / np.linalg.norm(chord)
    arcs = [start + t * chord + 4 * t * (1 - t) * bend * clearance * normal for bend in (0, 1.2, -1.2, 2, -2, 3, -3)]
    gaps = [np.linalg.norm(arc[:, None] - others, axis=2).min(initial=np.inf) for arc in arcs]
    return np.asarray(arcs[int(np.minimum(gaps, clearance).argmax())])


def _draw_edges(axes: Axes, graph: nx.Graph, positions: Positions, points: np.ndarray, size: float) -> np.ndarray:
    """Returns points along all edges."""
    links = [(v, w) for v, w in graph.edges if v != w]
    width = float(np.clip(12 / np.sqrt(1 + len(links)), 0.6, 1.7))
    along = [np.zeros((0, 2))]
    for is_magnitude, colour, dashes in ((True, MAGNITUDE, _DASHES), (False, PHASE, "solid")):
        curves = [
            _curve(np.array(positions[v]), np.array(positions[w]), points, 0.75 * size)
            for v, w in links
            if (graph.nodes[v]["side"] != graph.nodes[w]["side"]) == is_magnitude
        ]
        axes.add_collection(LineCollection(curves, colors=colour, linestyles=dashes, linewidths=width, zorder=1))
        along += curves
    return np.vstack(along)


def _loop_centre(at: np.ndarray, points: np.ndarray, along_edges: np.ndarray, size: float) -> np.ndarray:
    """Beside the vertex, on the side with the most room."""
    angles = np.pi / 4 + np.arange(16) * np.pi / 8
    options = at + 0.66 * size * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    others = points[(points != at).any(axis=1)]
    to_vertices = np.linalg.norm(options[:, None] - others, axis=2).min(axis=1, initial=1.2 * size)
    to_edges = np.linalg.norm(options[:, None] - along_edges, axis=2).min(axis=1, initial=0.6 * size)
    return np.asarray(options[(2 * to_vertices + to_edges).argmax()])


def _name(axes: Axes, text: str, at: tuple[float, float], size: float) -> None:
    """Inside the vertex if it fits, and else underneath."""
    fits = len(text) <= 3
    axes.annotate(
        text,
        at,
        (0, 0 if fits else -0.62 * size),
        textcoords="offset points",
        ha="center",
        va="center_baseline" if fits else "top",
        fontsize=size * (0.52 if len(text) < 3 else 0.42) if fits else max(6.0, 0.36 * size),
        bbox=None if fits else {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.6},
        parse_math=False,
        usetex=False,
        zorder=4,
    )


def _dots(axes: Axes, points: np.ndarray, **look: Any) -> None:
    axes.scatter(points[:, 0], points[:, 1], **look)


def view_of(positions: Positions) -> tuple[np.ndarray, np.ndarray]:
    """The centre, and the width and height, of a view that holds every position."""
    points = np.array(list(positions.values()) or [(0.0, 0.0)])
    return (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0) + 1.6 * spacing(positions)


def _mark_changes(
    axes: Axes, graph: nx.Graph, earlier: nx.Graph, positions: Positions, size: float, unit: float
) -> None:
    points = np.array(list(positions.values()))
    for now, other, look in (
        (graph, earlier, {"colors": CHANGE, "linewidths": 7}),
        (earlier, graph, {"colors": "0.55", "linewidths": 1.2, "linestyles": ":"}),
    ):
        ends = [
            (np.array(positions[v]), np.array(positions[w]))
            for v, w in now.edges
            if v != w and not other.has_edge(v, w)
        ]
        axes.add_collection(
            LineCollection([_curve(*pair, points, 0.75 * size / unit) for pair in ends], zorder=0, **look)
        )
    changed = [
        v for v in positions if graph.nodes[v] != earlier.nodes[v] or graph.has_edge(v, v) != earlier.has_edge(v, v)
    ]
    _dots(
        axes,
        np.reshape([positions[v] for v in changed], (-1, 2)),
        s=(1.6 * size) ** 2,
        c=CHANGE,
        zorder=0.5,
        clip_on=False,
    )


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

    What differs from an ``earlier`` graph is marked.
    """
    axes.set_axis_off()
    shown = [v for v in graph if v in positions]
    if not any(v != w for v, w in graph.edges) and earlier is None:
        axes.text(
            0.5, 1, "no edges" if shown else "no vertices", ha="center", va="top", color="0.4", transform=axes.transAxes
        )
    if not shown:
        return
    points, (centre, extent) = np.array([positions[v] for v in shown]), view_of(positions)
    points_a_unit = 72 * inches / extent.max()
    size = float(np.clip(0.62 * spacing(positions) * points_a_unit, 3, _LARGEST_VERTEX))
    is_faded = np.array([v in faded for v in shown])

    along_edges = _draw_edges(axes, graph, positions, points, size / points_a_unit)
    looped = points[[graph.has_edge(v, v) and v not in faded for v in shown]]
    rings = np.reshape([_loop_centre(at, points, along_edges, size / points_a_unit) for at in looped], (-1, 2))
    ring_look: dict[str, Any] = {"markerfacecolor": "white", "markersize": 0.6 * size, "mew": min(1.4, size / 12)}
    axes.plot(rings[:, 0], rings[:, 1], "o", color=INK, clip_on=False, **ring_look)
    for name, marker in _MARKERS.items():
        chosen = np.array([role(graph.nodes[v]) == name for v in shown])
        area = (size * _MARKER_SCALE[name]) ** 2
        look: dict[str, Any] = {"marker": marker, "edgecolors": INK, "linewidths": 0.8, "clip_on": False}
        _dots(axes, points[chosen & ~is_faded], s=area, c=FILLS[name], zorder=3, **look)
        if (chosen & is_faded).any():
            _dots(axes, points[chosen & is_faded], s=area / 3, c=FILLS[name], zorder=0, alpha=0.25, **look)
    if shaded:
        _dots(axes, points[[v in shaded for v in shown]], s=(1.8 * size) ** 2, c="0.8", linewidths=0, zorder=0)
    for v in (v for v in shown if v not in faded and size >= _SMALLEST_NAMED):
        _name(axes, printable(graph.nodes[v].get("label", str(v)), 18), positions[v], size)
    if earlier is not None:
        _mark_changes(axes, graph, earlier, positions, size, points_a_unit)
    # An arc may bulge past the outermost vertices. In a strip the view must not move, so there it overhangs.
    bulge = np.abs(along_edges - centre).max(axis=0, initial=0) * 1.02 * (earlier is None)
    half = np.maximum(extent / 2, bulge)
    axes.set(xlim=centre[0] + half[0] * np.array([-1, 1]), ylim=centre[1] + half[1] * np.array([-1, 1]), aspect="equal")
    for collection in axes.collections:
        collection.set_clip_on(False)


def legend_entries() -> list[Line2D]:
    vertices = [
        Line2D(
            [],
            [],
            linestyle="",
            marker=marker,
            markersize=10 * _MARKER_SCALE[name],
            markerfacecolor=FILLS[name],
            markeredgecolor=INK,
            label=MEANINGS[name],
        )
        for name, marker in _MARKERS.items()
    ]
    return [
        vertices[0],
        Line2D([], [], color=MAGNITUDE, linestyle=_DASHES, label="magnitude edge"),
        vertices[1],
        Line2D([], [], color=PHASE, label="phase edge"),
        vertices[2],
        Line2D(
            [], [], linestyle="", marker="o", fillstyle="none", color=INK, label="loop: odd parity in L, a sign in R"
        ),
    ]
