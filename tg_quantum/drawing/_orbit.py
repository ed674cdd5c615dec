"""A small orbit: its graphs, each on a disc, and arrows for the local complementations between them.

The axes are in inches.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.text import Text

from tg_quantum.core._state import StateLike, as_state
from tg_quantum.drawing._positions import Points, distances_between
from tg_quantum.drawing._style import INK, PHASE_COLOUR, new_figure, printable
from tg_quantum.equivalence._complement import local_complement
from tg_quantum.equivalence._orbits import lc_orbit
from tg_quantum.errors import LimitError

Arrow = tuple[int, int]
"""The numbers of the graphs at its tail and at its head."""

_MOST_GRAPHS = 40
_MOST_VERTICES = 12
_LAYOUTS_TRIED = 60
"""More tries keep the arrows further from the discs that they pass, and take longer."""

# Lengths in inches.
_DISC_RADIUS = 0.55
_RING_RADIUS = 0.38
"""Of the circle on which a graph's vertices lie."""
_ARROW_INSET = 0.56
"""From the centre of a disc to the end of an arrow."""
_BETWEEN_CLOSEST_DISCS = 1.7
"""From centre to centre."""
_MOST_MAGNIFICATION = 12
"""Inches for a unit of the layout. It bounds the figure's size if two discs happen to be very close."""
_MARGIN = 0.7
_LEAST_WIDTH = 3
_TITLE_HEIGHT = 0.4
_KEY_LINE_HEIGHT = 0.18
_KEY_CHARACTER_WIDTH = 0.08
"""Enough for all but the widest letters."""

# Lengths of names, in characters.
_LONGEST_IN_VERTEX = 2
_LONGEST_IN_KEY = 20

_BETWEEN_KEY_ENTRIES = "    "

_LABEL_ALONG_ARROW = 0.42
"""The share of the way from tail to head at which a label lies. It avoids the middle, where arrows tend to cross."""

# Matplotlib's ``zorder``: the higher covers the lower.
_ARROW_LAYER, _LABEL_LAYER, _DISC_LAYER, _EDGE_LAYER, _VERTEX_LAYER, _NAME_LAYER = range(6)


def draw_orbit(state: StateLike, *, up_to_isomorphism: bool = False, title: str | None = None) -> Figure:
    """Draw all graphs whose graph states are local-Clifford equivalent to a small state.

    These are the graphs of ``lc_orbit``, and the state's own has a dark rim. An arrow joins two graphs if one local
    complementation, which toggles all edges among a vertex's neighbours, turns the first into the second. Its label
    names the vertices, of the graph at its tail, at which that works.

    Vertices are named by the state's labels or the graph's nodes, and else by their qubits' numbers. If a name has more
    than two characters, the vertices show the numbers, and a key under the picture gives the names.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    up_to_isomorphism
        True to draw one graph of each shape, which gives far fewer. It needs igraph.
    title
        Plain text to put above the picture.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, which needs no screen.

    Raises
    ------
    LimitError
        If the orbit has more than 40 graphs, or the state more than 12 qubits.
    TwoGraphError
        If the state is a ``MixedState``.

    Examples
    --------
    >>> tg.draw_orbit(nx.path_graph(3), title="The orbit of the GHZ state").savefig("orbit.png")
    """
    state = as_state(state)
    graphs = lc_orbit(state, up_to_isomorphism=up_to_isomorphism)
    n = len(graphs[0])
    if len(graphs) > _MOST_GRAPHS or n > _MOST_VERTICES:
        raise LimitError(
            f"an orbit of {len(graphs):,} graphs on {n} vertices is too large to draw; the most is {_MOST_GRAPHS} on "
            f"{_MOST_VERTICES}, and up_to_isomorphism (--up-to-isomorphism) gives fewer"
        )
    moves = _moves(graphs, up_to_isomorphism)
    centres = _in_inches(_clearest_layout(list(moves), len(graphs)))
    names, key = _names_and_key(state.labels, n)
    figure, axes = _figure_around(centres, title, key)
    for (tail, head), vertices in moves.items():
        _draw_arrow(axes, centres[tail], centres[head], label=",".join(names[v] for v in vertices))
    for index, graph in enumerate(graphs):
        _draw_on_disc(axes, graph, names, centres[index], rim=INK if index == 0 else "0.8")
    return figure


def _moves(graphs: list[nx.Graph], up_to_isomorphism: bool) -> dict[Arrow, list[int]]:
    """For two graphs, the vertices of the earlier at which a complementation gives the later."""

    def are_same(a: nx.Graph, b: nx.Graph) -> bool:
        return bool(nx.is_isomorphic(a, b) if up_to_isomorphism else a.adj == b.adj)

    moves = defaultdict(list)
    for tail, graph in enumerate(graphs):
        for v in graph:
            moved = local_complement(graph, v)
            for head in range(tail + 1, len(graphs)):
                if are_same(moved, graphs[head]):
                    moves[tail, head].append(v)
    return moves


def _clearest_layout(arrows: list[Arrow], num_graphs: int) -> Points:
    """Of some spring layouts from random starts, that in which the graphs keep furthest from the passing arrows."""
    if num_graphs <= 2:
        return np.column_stack([np.arange(num_graphs), np.zeros(num_graphs)])
    rng = np.random.default_rng(0)
    layouts = []
    for _ in range(_LAYOUTS_TRIED):
        start = dict(enumerate(rng.random((num_graphs, 2))))
        relaxed = nx.kamada_kawai_layout(nx.Graph(arrows), pos=start)
        layouts.append(np.array([relaxed[index] for index in range(num_graphs)]))
    return max(layouts, key=lambda centres: _clearance(centres, arrows))


def _clearance(centres: Points, arrows: list[Arrow]) -> float:
    """The least distance between a graph and an arrow that neither begins nor ends at it."""
    tails, heads = np.array(arrows).T
    along = centres[heads] - centres[tails]
    # From here on, the arrays have a row for each graph and a column for each arrow.
    from_tail = centres[:, None] - centres[tails]
    nearest_share = np.clip((from_tail * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    distances = np.linalg.norm(from_tail - nearest_share[..., None] * along, axis=2)
    each_arrow = np.arange(len(arrows))
    distances[tails, each_arrow] = np.inf
    distances[heads, each_arrow] = np.inf
    return float(distances.min())


def _in_inches(layout: Points) -> Points:
    """A layout, magnified so that no two discs crowd each other."""
    is_a_pair = ~np.eye(len(layout), dtype=np.bool_)
    closest = float(distances_between(layout, layout)[is_a_pair].min(initial=1.0))
    wanted = _BETWEEN_CLOSEST_DISCS / closest if closest > 0 else np.inf
    return layout * min(wanted, _MOST_MAGNIFICATION)


def _figure_around(centres: Points, title: str | None, key: list[str]) -> tuple[Figure, Axes]:
    """A figure with room for the discs, the title above them, and the entries of the key below."""
    width, height = np.ptp(centres, axis=0) + 2 * _MARGIN
    figure_width = max(width, _LEAST_WIDTH)
    key_lines = _in_lines(key, most_characters=int(figure_width / _KEY_CHARACTER_WIDTH))
    figure_height = height + _KEY_LINE_HEIGHT * len(key_lines)
    if title:
        figure_height += _TITLE_HEIGHT
    figure = new_figure(figure_width, figure_height, title)
    if key_lines:
        figure.supxlabel("\n".join(key_lines), fontsize=9, parse_math=False, usetex=False)
    left, bottom = centres.min(axis=0)
    axes = figure.add_subplot(
        aspect="equal",
        xlim=(left - _MARGIN, left + (width - _MARGIN)),
        ylim=(bottom - _MARGIN, bottom + (height - _MARGIN)),
    )
    axes.set_axis_off()
    return figure, axes


def _names_and_key(labels: Sequence[str] | None, n: int) -> tuple[list[str], list[str]]:
    """What to write in each vertex; and the entries of a key, if the labels are too long for that."""
    numbers = [str(v) for v in range(n)]
    if labels is None:
        return numbers, []
    names = [printable(label, _LONGEST_IN_KEY) for label in labels]
    if all(len(name) <= _LONGEST_IN_VERTEX for name in names):
        return names, []
    return numbers, [f"{v}: {name}" for v, name in enumerate(names)]


def _in_lines(entries: list[str], most_characters: int) -> list[str]:
    """The entries of a key, with as many on each line as fit."""
    lines: list[str] = []
    for entry in entries:
        if lines and len(lines[-1] + _BETWEEN_KEY_ENTRIES + entry) <= most_characters:
            lines[-1] += _BETWEEN_KEY_ENTRIES + entry
        else:
            lines.append(entry)
    return lines


def _draw_arrow(axes: Axes, source: Points, target: Points, label: str) -> None:
    """Draw an arrow from the rim of the disc around one point to that of the disc around another."""
    direction = (target - source) / np.linalg.norm(target - source)
    tail = source + _ARROW_INSET * direction
    head = target - _ARROW_INSET * direction
    arrow = {"arrowstyle": "->", "color": "0.5"}
    axes.annotate("", xy=tuple(head), xytext=tuple(tail), arrowprops=arrow, zorder=_ARROW_LAYER)
    x, y = tail + _LABEL_ALONG_ARROW * (head - tail)
    background = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    text = _write(axes, x, y, label, fontsize=9, layer=_LABEL_LAYER)
    text.set_bbox(background)


def _draw_on_disc(axes: Axes, graph: nx.Graph, names: Sequence[str], centre: Points, rim: str) -> None:
    """Draw a graph with its vertices clockwise from the top, so that each has the same place in every graph."""
    n = len(graph)
    angles = np.pi / 2 - 2 * np.pi * np.arange(n) / max(n, 1)
    points = centre + _RING_RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    axes.add_patch(Circle(tuple(centre), _DISC_RADIUS, facecolor="0.96", edgecolor=rim, zorder=_DISC_LAYER))
    axes.add_collection(
        LineCollection([points[[v, w]] for v, w in graph.edges], colors=PHASE_COLOUR, zorder=_EDGE_LAYER)
    )
    axes.scatter(points[:, 0], points[:, 1], s=120, c="white", edgecolors=INK, linewidths=0.7, zorder=_VERTEX_LAYER)
    for name, (x, y) in zip(names, points, strict=True):
        _write(axes, x, y, name, fontsize=7, layer=_NAME_LAYER)


def _write(axes: Axes, x: float, y: float, text: str, fontsize: float, layer: int) -> Text:
    """Centre some text at a point. It may hold a user's names, so it is never read as TeX."""
    return axes.text(
        x, y, text, fontsize=fontsize, ha="center", va="center", zorder=layer, parse_math=False, usetex=False
    )
