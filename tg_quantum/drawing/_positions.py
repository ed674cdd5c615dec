"""Where the vertices of a picture go."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from tg_quantum.core._arguments import as_qubit
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError

Positions = dict[int, tuple[float, float]]

MOST_LAID_OUT, EDGES_A_SPARSE_VERTEX = 400, 3
_ROWS_A_COLUMN = 16


def _rows_below(placed: Positions, others: Sequence[int], step: float) -> Positions:
    xs, ys = zip(*placed.values(), strict=True) if placed else ((0.0,), (step,))
    across = max(round((max(xs) - min(xs)) / step) + 1, math.ceil(math.sqrt(len(others))))
    return placed | {
        v: (min(xs) + step * (i % across), min(ys) - step * (1 + i // across)) for i, v in enumerate(others)
    }


def spacing(positions: Positions) -> float:
    """The distance to the nearest vertex, among the more crowded ones; a stray close pair does not decide it."""
    points = np.array(list(positions.values())).reshape(-1, 2)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    nearest = np.where(distances > 0, distances, np.inf).min(axis=1, initial=np.inf)
    return float(np.quantile(nearest, 0.05, method="lower")) if distances.any() else 1.0


def given_positions(
    state: TwoGraphState, graph: nx.Graph, given: Mapping[int, Sequence[float]], down: bool
) -> Positions:
    """Vertices without a position go in rows underneath, but for those in |0⟩, which a circuit never used."""
    placed: Positions = {}
    taken: set[tuple[float, float]] = set()
    for v, at in given.items():
        x, y = (*map(float, at), 0.0, 0.0)[:2]
        if not (math.isfinite(x) and math.isfinite(y)):
            raise TwoGraphError(f"the position of qubit {v} is not finite")
        if as_qubit(v, state.num_qubits) in graph and (x, y) not in taken:
            taken.add((x, y))
            placed[v] = x, -y if down else y
    others = [v for v, side in graph.nodes(data="side") if v not in placed and (v in given or side == "R" or graph[v])]
    return _rows_below(placed, others, spacing(placed))


def two_sides(graph: nx.Graph) -> Positions:
    """L on the left and R on the right, each sorted towards its neighbours to spare crossings."""
    sides = [[v for v, side in graph.nodes(data="side") if side == wanted] for wanted in "LR"]
    if not all(sides) or max(map(len, sides)) > 2 * _ROWS_A_COLUMN:
        return free_form(graph)
    height = {v: index / len(side) for side in sides for index, v in enumerate(side)}
    for side in sides * 4:
        side.sort(key=lambda v: float(np.mean([height[w] for w in graph[v] if w != v] or [2.0])))
        height |= {v: index / len(side) for index, v in enumerate(side)}
    tallest = max(2, *map(len, sides))
    return {
        v: (column * 0.75 * tallest, -(index + 0.5) * tallest / len(side))
        for column, side in enumerate(sides)
        for index, v in enumerate(side)
    }


def _by_distance(graph: nx.Graph) -> Positions:
    """Distances in the plane that follow those in the graph: classical scaling, then Kamada and Kawai's springs."""
    nodes = sorted(graph)
    squares = nx.floyd_warshall_numpy(graph, nodes, weight=None) ** 2
    values, vectors = np.linalg.eigh(-(squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()) / 2)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) + 0.1 * np.random.default_rng(0).random((len(nodes), 2))
    points = np.array([*map(nx.kamada_kawai_layout(graph, pos=dict(zip(nodes, start, strict=True))).get, nodes)])
    # The springs leave the turn open: lay the longer side across.
    points = (points - points.mean(0)) @ np.linalg.svd(points - points.mean(0), full_matrices=False)[2].T
    return dict(zip(nodes, map(tuple, points.tolist()), strict=True))


def _one_component(graph: nx.Graph) -> Positions:
    """On a circle if the graph is dense, else by graph distance; either way with a spacing of 1."""
    ring = nx.circular_layout(sorted(graph))
    if 2 < len(graph) <= MOST_LAID_OUT and graph.number_of_edges() <= EDGES_A_SPARSE_VERTEX * len(graph):
        spread = _by_distance(graph)
        extent = np.ptp(np.array(list(spread.values())), axis=0).max()
        ring = spread if len(graph) > _ROWS_A_COLUMN or spacing(spread) / extent > 0.3 * spacing(ring) else ring
    step = spacing(ring)
    return {v: (x / step, y / step) for v, (x, y) in ring.items()}


def free_form(graph: nx.Graph) -> Positions:
    """The components in rows, largest first, and the isolated vertices underneath."""
    plain = nx.Graph(edge for edge in graph.edges if edge[0] != edge[1])
    parts = [_one_component(plain.subgraph(part)) for part in sorted(nx.connected_components(plain), key=len)[::-1]]
    placed: Positions = {}
    x = top = bottom = 0.0
    for part in parts:
        points = np.array(list(part.values()))
        points -= points[:, 0].min(), points[:, 1].max()
        if x and x + points[:, 0].max() > 1.6 * math.sqrt(len(plain)):
            x, top = 0.0, bottom - 1.2
        placed |= {v: (x + across, top + up) for v, (across, up) in zip(part, points.tolist(), strict=True)}
        x, bottom = x + points[:, 0].max() + 1.2, min(bottom, top + points[:, 1].min())
    return _rows_below(placed, [v for v in graph if v not in placed], 1.0)
