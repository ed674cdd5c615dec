"""The picture of a state."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tg_quantum.adapters._networkx import magnitude_graph, phase_graph, to_networkx
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._graph import edge_count, entangled
from tg_quantum.core._info import (
    info_of,
    set_info,
)
from tg_quantum.core._mixed import AnyState, MixedState, as_any_state
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
)
from tg_quantum.drawing import _graphs, _matrix
from tg_quantum.drawing._positions import (
    EDGES_A_SPARSE_VERTEX,
    MOST_LAID_OUT,
    Positions,
    free_form,
    given_positions,
    two_sides,
)
from tg_quantum.drawing._shortening import with_short_edges
from tg_quantum.drawing._style import figure_of, new_figure, printable
from tg_quantum.errors import LimitError, TwoGraphError

_MOST_VERTICES, _MOST_FORCED, _MOST_APART, _MOST_UNENTANGLED = 64, 2_000, 32, 8
_MOST_EDGES, _EDGES_A_PLACED_VERTEX = 200, 6
_NARROWEST = 1.5
_TITLES = ("Magnitude graph: the support", "Phase graph: the phases on it")
_COMBINED_TITLE = "Magnitude and phase graphs"


def _as_matrix(state: TwoGraphState, combined: bool, title: str | None, ax: Any) -> Figure:
    panels = [(True, True)] if combined else [(True, False), (False, True)]
    if ax is None:
        # A graph without edges needs no panel of its own.
        has_edges = _matrix.kinds_of_edges(state)
        panels = panels if all(has_edges) else [(True, True)]
        figure = new_figure(7.0 if len(panels) == 1 else 11.6, 6.9, title)
        pairs = list(figure.subplots(2, len(panels), sharex=True, squeeze=False, height_ratios=(7, 1)).T)
        figure.legend(handles=_matrix.legend_entries(), loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    else:
        figure, pairs = figure_of(ax[0]), [(axes, axes.inset_axes((0, -0.17, 1, 0.13), sharex=axes)) for axes in ax]
    step = _matrix.qubits_a_cell(state.num_qubits)
    for (axes, strips), panel, name in zip(pairs, panels, _headings(len(panels), title, ax), strict=True):
        _matrix.draw_matrix(axes, strips, state, *panel)
        axes.set_title(name + (f" ({step} qubits a cell)" if step > 1 else ""), parse_math=False)
    return figure


def _headings(panels: int, title: str | None, ax: Any) -> Sequence[str]:
    return _TITLES if panels == 2 else [printable(title, 120) if title and ax is not None else _COMBINED_TITLE]


def _layouts(
    state: TwoGraphState, graphs: list[Any], whole: Any, given: Mapping[int, Sequence[float]], down: bool
) -> list[Positions]:
    """Two graphs share their positions where there are many vertices to follow from one to the other."""
    if given:
        return [given_positions(state, whole, given, down)] * len(graphs)
    if len(graphs) == 1 or len(whole) > _MOST_APART:
        return [free_form(whole)] * len(graphs)
    return [two_sides(graphs[0]), free_form(graphs[1])]


def _own_panels(
    graphs: list[Any], layouts: list[Positions], title: str | None, note: str | None
) -> tuple[Figure, list[tuple[Axes, float | None]]]:
    """A figure, and each panel with its longer side in inches; or with None, if it is shrunk to a note."""
    inches = min(9.5, 2.4 + 0.65 * math.sqrt(max(map(len, layouts))))
    has_edges = [any(v != w for v, w in graph.edges) for graph in graphs]
    # The phase graph shows Q and loops even without edges, so it shrinks only if it has nothing at all to show.
    marks = [any(map(graph.has_edge, graph, graph)) or any(q for _, q in graph.nodes(data="q")) for graph in graphs]
    sides = [
        inches if has or not any(has_edges) else inches / 2 if mark else None
        for has, mark in zip(has_edges, marks, strict=True)
    ]
    shapes = [(extent := _graphs.view_of(layout)[1]) / extent.max() for layout in layouts]
    widths = [max(_NARROWEST, (side or 0) * shape[0]) for side, shape in zip(sides, shapes, strict=True)]
    tallest = max((side or 0) * shape[1] for side, shape in zip(sides, shapes, strict=True))
    # Vertices are sized in points, so the panels are placed in inches too, not by a layout engine.
    foot = 0.8 + 0.2 * bool(note)
    width, height = max(7.2, sum(widths) + 0.4 * len(widths)), tallest + foot + 0.5 + 0.35 * bool(title)
    figure, gap = new_figure(width, height, title, automatic_layout=False), (width - sum(widths)) / (len(widths) + 1)
    panels = []
    for index, side in enumerate(sides):
        left = gap * (index + 1) + sum(widths[:index])
        panels.append(
            (figure.add_axes((left / width, foot / height, widths[index] / width, tallest / height), anchor="N"), side)
        )
    figure.legend(handles=_graphs.legend_entries(), loc="lower center", ncols=3, frameon=False, fontsize=9, title=note)
    return figure, panels


def _as_graphs(
    state: TwoGraphState,
    combined: bool,
    title: str | None,
    given: Any,
    down: bool,
    unentangled: str,
    ax: Any,
    environment: range,
) -> Figure:
    whole, alone = to_networkx(state), set(np.flatnonzero(~entangled(array_of(state))).tolist())
    graphs = [whole] if combined else [magnitude_graph(state), phase_graph(state)]
    for graph in [whole, *graphs] if unentangled == "hide" else ():
        graph.remove_nodes_from(alone)
    layouts = _layouts(state, graphs, whole, given, down)
    hidden = state.num_qubits - len(layouts[0])
    note = f"{hidden} qubits in |0⟩ have no position and are not shown" if hidden else None
    if alone and unentangled != "show":
        note = f"{len(alone)} unentangled qubits are {'not shown' if unentangled == 'hide' else 'faded'}"
    if environment:
        note = "; ".join(filter(None, ["the shaded vertices are the environment, which is traced out", note]))
    if ax is None:
        figure, panels = _own_panels(graphs, layouts, title, note)
    else:
        figure, boxes = figure_of(ax[0]), [axes.get_window_extent().size for axes in ax]
        extents = [_graphs.view_of(layout)[1] for layout in layouts]
        sides = [
            float((box / figure.dpi / extent).min() * extent.max()) for box, extent in zip(boxes, extents, strict=True)
        ]
        panels = list(zip(ax, sides, strict=True))
    for (axes, side), graph, layout, name in zip(
        panels, graphs, layouts, _headings(len(graphs), title, ax), strict=True
    ):
        if side is None:
            axes.set_axis_off()
            axes.text(0.5, 0.97, "no edges", ha="center", va="top", color="0.4", transform=axes.transAxes)
        else:
            _graphs.draw_graph(
                axes, graph, layout, side, faded=alone if unentangled == "fade" else (), shaded=environment
            )
        is_narrow = ax is None and (side is None or side < max(other or 0 for _, other in panels))
        axes.set_title(name.partition(":")[0] if is_narrow else name, parse_math=False)
    return figure


def _is_readable(n: int, edges: int, is_placed: bool) -> bool:
    if n <= _MOST_VERTICES and edges <= _MOST_EDGES:
        return True
    return n <= MOST_LAID_OUT and edges <= (_EDGES_A_PLACED_VERTEX if is_placed else EDGES_A_SPARSE_VERTEX - 1) * n


def _with_environment(mixed: MixedState, places: Any) -> tuple[TwoGraphState, Any]:
    """The purification with its environment named, and placed in a column beside any other qubits that have places."""
    pure, n = mixed.purification(), mixed.num_qubits
    if pure.labels is None:
        names = tuple(str(v) if v < n else f"e{v - n}" for v in range(pure.num_qubits))
        set_info(pure, info_of(pure)._replace(labels=names))
    if not places:
        return pure, places
    points = np.array([(*at, 0, 0)[:2] for at in places.values()], float)
    low, high, count = points.min(axis=0), points.max(axis=0), pure.num_qubits - n
    step = max(np.ptp(points, axis=0).max(), 1) / max(np.sqrt(n) - 1, 1)
    column = {n + k: (high[0] + step, (low[1] + high[1] + step * (2 * k + 1 - count)) / 2) for k in range(count)}
    return pure, {**places, **column}


def draw(
    state: AnyState,
    *,
    combined: bool = False,
    style: str = "auto",
    positions: Mapping[int, Sequence[float]] | None = None,
    title: str | None = None,
    unentangled: str = "auto",
    shortest_edges: bool = False,
    ax: Any = None,
) -> Figure:
    """A Matplotlib figure of the magnitude and phase graphs, side by side or ``combined``.

    ``style`` is "graph", "matrix", or "auto", which takes the matrix once a graph would be unreadable.
    ``positions`` maps qubits to (x, y); by default a Stim circuit's ``QUBIT_COORDS`` serve, with y downwards.
    ``unentangled`` qubits are drawn ("show"), "fade", or "hide"; "auto" hides them if they are many.
    ``shortest_edges`` draws the triple of the same vector whose edges are the shortest that swp finds.
    ``ax`` is one Axes for the combined picture, or two for the two graphs.
    A ``MixedState`` is drawn as its purification, with the environment shaded.

    >>> tg.draw(tg.from_stim(["XX", "ZZ"]), title="Bell pair").savefig("bell.png")
    """
    state = as_any_state(state)
    own, given = state.num_qubits, state.coordinates if positions is None else positions
    if isinstance(state, MixedState):
        state, given = _with_environment(state, given)
    n = state.num_qubits
    busy = int(entangled(array_of(state)).sum())
    if as_choice(unentangled, "unentangled", ("auto", "show", "fade", "hide")) == "auto":
        unentangled = "hide" if busy and n - busy > _MOST_UNENTANGLED else "show"
    if ax is not None:
        ax = list(np.ravel(np.array(ax, object)))
        if len(ax) not in (1, 2):
            raise TwoGraphError(f"ax must be one Axes or two, not {len(ax)}")
        combined = len(ax) == 1
    if shortest_edges:
        if n > _MOST_FORCED:
            raise LimitError(f"edges are shortened on at most {_MOST_FORCED:,} qubits, not {n:,}; take one of factors")
        state = with_short_edges(state, given)
    edges, shown = edge_count(array_of(state)), busy if unentangled == "hide" else len(given) or n
    if as_choice(style, "style", ("auto", "graph", "matrix")) == "auto":
        style = "graph" if n <= _MOST_FORCED and _is_readable(shown, edges, bool(given)) else "matrix"
    if style == "matrix" and n:
        marked = f"the qubits from {own} on are the environment" * (own < n)
        return _as_matrix(state, combined, ": ".join(filter(None, [title, marked])) or None, ax)
    if n > _MOST_FORCED or edges > 5 * _MOST_FORCED:
        raise LimitError(f"a graph of {n:,} vertices and {edges:,} edges is too large to draw; use the matrix style")
    return _as_graphs(state, combined, title, given, positions is None, unentangled, ax, range(own, n))
