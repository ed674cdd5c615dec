"""A small orbit: its graphs, and the local complementations between them."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from tg_quantum.core._state import StateLike
from tg_quantum.drawing._style import INK, PHASE, new_figure
from tg_quantum.equivalence._complement import local_complement
from tg_quantum.equivalence._orbits import lc_orbit
from tg_quantum.errors import LimitError

_MOST_GRAPHS, _MOST_VERTICES, _LAYOUTS_TRIED = 40, 12, 60


def _moves(graphs: list[Any], up_to_isomorphism: bool) -> dict[tuple[int, int], list[int]]:
    """For two graphs, the vertices of the earlier at which a complementation gives the later."""
    same = nx.is_isomorphic if up_to_isomorphism else lambda a, b: a.adj == b.adj
    moves = defaultdict(list)
    for i, graph in enumerate(graphs):
        for v in graph:
            moved = local_complement(graph, v)
            for j in (j for j in range(i + 1, len(graphs)) if same(moved, graphs[j])):
                moves[i, j].append(v)
    return moves


def _places(pairs: list[tuple[int, int]], count: int) -> Any:
    """Of a few layouts, that in which the graphs keep furthest from the arrows that pass them."""
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    rng, (tails, heads) = np.random.default_rng(0), np.array(pairs).T

    def layout() -> Any:
        found = nx.kamada_kawai_layout(nx.Graph(pairs), pos=dict(enumerate(rng.random((count, 2)))))
        return np.array([found[k] for k in range(count)])

    def clearance(at: Any) -> float:
        along, offsets = at[heads] - at[tails], at[:, None] - at[tails]
        share = np.clip((offsets * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
        distances = np.linalg.norm(offsets - share[..., None] * along, axis=2)
        distances[tails, range(len(pairs))] = distances[heads, range(len(pairs))] = np.inf
        return float(distances.min())

    return max((layout() for _ in range(_LAYOUTS_TRIED)), key=clearance)


def draw_orbit(state: StateLike, *, up_to_isomorphism: bool = False, title: str | None = None) -> Figure:
    """The graphs of ``lc_orbit``, at most 40. An arrow names the vertices, at its tail, whose complementation it is.

    >>> tg.draw_orbit(nx.path_graph(4)).savefig("orbit.png")
    """
    graphs = lc_orbit(state, up_to_isomorphism=up_to_isomorphism)
    n, count = len(graphs[0]), len(graphs)
    if count > _MOST_GRAPHS or n > _MOST_VERTICES:
        raise LimitError(
            f"an orbit of {count:,} graphs on {n} vertices is too large to draw; the most is {_MOST_GRAPHS} on "
            f"{_MOST_VERTICES}, and up_to_isomorphism (--up-to-isomorphism) gives fewer"
        )
    moves = _moves(graphs, up_to_isomorphism)
    at = _places(list(moves), count)
    gaps = np.linalg.norm(at[:, None] - at, axis=2)[~np.eye(count, dtype=np.bool_)]
    at *= min(1.7 / max(gaps.min(initial=1.0), 1e-9), 12)  # in inches
    width, height = np.ptp(at, axis=0) + 1.4
    figure = new_figure(max(width, 3), height + 0.4 * bool(title), title)
    axes = figure.add_subplot(
        aspect="equal",
        xlim=at[:, 0].min() + np.array([-0.7, width - 0.7]),
        ylim=at[:, 1].min() + np.array([-0.7, height - 0.7]),
    )
    axes.set_axis_off()
    centred: dict[str, Any] = {"ha": "center", "va": "center"}
    for (i, j), vertices in moves.items():
        step = (at[j] - at[i]) / np.linalg.norm(at[j] - at[i])
        tail, head = at[i] + 0.56 * step, at[j] - 0.56 * step
        axes.annotate("", head, tail, arrowprops={"arrowstyle": "->", "color": "0.5"}, zorder=0)
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        x, y = 0.58 * tail + 0.42 * head
        axes.text(x, y, ",".join(map(str, vertices)), fontsize=9, bbox=box, zorder=1, **centred)
    angles = np.pi / 2 - 2 * np.pi * np.arange(n) / max(n, 1)
    for k, graph in enumerate(graphs):
        points = at[k] + 0.38 * np.column_stack([np.cos(angles), np.sin(angles)])
        axes.add_patch(Circle(at[k], 0.55, facecolor="0.96", edgecolor=INK if k == 0 else "0.8", zorder=2))
        axes.add_collection(LineCollection([points[list(edge)] for edge in graph.edges], colors=PHASE, zorder=3))
        axes.scatter(points[:, 0], points[:, 1], s=120, c="white", edgecolors=INK, linewidths=0.7, zorder=4)
        for v, (x, y) in enumerate(points):
            axes.text(x, y, str(v), fontsize=7, zorder=5, **centred)
    return figure
