"""The picture of a state."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from tg_quantum.adapters._networkx import magnitude_graph, phase_graph, to_networkx
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._graph import edge_count
from tg_quantum.core._state import TwoGraphState, array_of, as_state
from tg_quantum.drawing import _graphs, _matrix
from tg_quantum.drawing._positions import free_form, given_positions, two_sides
from tg_quantum.drawing._style import new_figure
from tg_quantum.errors import LimitError

_MOST_VERTICES, _MOST_PLACED, _MOST_FORCED = 64, 400, 2_000
_MOST_EDGES = 200
_TITLES = ("Magnitude graph: the support", "Phase graph: the phases on it")
_COMBINED_TITLE = "Magnitude and phase graphs"


def _as_matrix(state: TwoGraphState, combined: bool, title: str | None) -> Figure:
    panels = [(True, True)] if combined else [(True, False), (False, True)]
    figure = new_figure(7.0 if combined else 11.6, 6.9, title)
    grid = figure.subplots(2, len(panels), sharex=True, squeeze=False, height_ratios=(7, 1))
    step = _matrix.qubits_a_cell(state.num_qubits)
    for (axes, strips), panel, name in zip(grid.T, panels, [_COMBINED_TITLE] if combined else _TITLES, strict=True):
        _matrix.draw_matrix(axes, strips, state, *panel)
        axes.set_title(name + (f" ({step} qubits a cell)" if step > 1 else ""))
    figure.legend(handles=_matrix.legend_entries(), loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _as_graphs(
    state: TwoGraphState, combined: bool, title: str | None, given: Mapping[int, Sequence[float]], down: bool
) -> Figure:
    whole = to_networkx(state)
    graphs = [whole] if combined else [magnitude_graph(state), phase_graph(state)]
    if given:
        layouts = [given_positions(state, whole, given, down)] * len(graphs)
    else:
        layouts = [free_form(whole)] if combined else [two_sides(graphs[0]), free_form(graphs[1])]
    inches = min(8.5, 2.4 + 0.65 * math.sqrt(len(layouts[0])))
    # Vertices are sized in points, so the panels are placed in inches too, not by a layout engine.
    width, height = max(7.2, inches * len(graphs) + 0.3), inches + 1.2 + 0.35 * bool(title)
    figure = new_figure(width, height, title, automatic_layout=False)
    for column, name in enumerate([_COMBINED_TITLE] if combined else _TITLES):
        left = (column + 0.5) * width / len(graphs) - inches / 2
        axes = figure.add_axes((left / width, 0.8 / height, inches / width, inches / height))
        _graphs.draw_graph(axes, graphs[column], layouts[column], inches)
        axes.set_title(name)
    hidden = state.num_qubits - len(layouts[0])
    figure.legend(
        handles=_graphs.legend_entries(),
        loc="lower center",
        ncols=3,
        frameon=False,
        fontsize=9,
        title=f"{hidden} qubits in |0⟩ have no position and are not shown" if hidden else None,
    )
    return figure


def draw(
    state: TwoGraphState,
    *,
    combined: bool = False,
    style: str = "auto",
    positions: Mapping[int, Sequence[float]] | None = None,
    title: str | None = None,
) -> Figure:
    """A Matplotlib figure of the magnitude and phase graphs, side by side or ``combined``.

    ``style`` is "graph", "matrix", or "auto", which takes the matrix once a graph would be unreadable.
    ``positions`` maps qubits to (x, y); by default a Stim circuit's ``QUBIT_COORDS`` serve, with y downwards.

    >>> tg.draw(tg.from_stim(["XX", "ZZ"]), title="Bell pair").savefig("bell.png")
    """
    n = as_state(state).num_qubits
    given = state.coordinates if positions is None else positions
    edges = edge_count(array_of(state))
    if as_choice(style, "style", ("auto", "graph", "matrix")) == "auto":
        readable = len(given) <= _MOST_PLACED and n <= _MOST_FORCED if given else n <= _MOST_VERTICES
        style = "graph" if readable and edges <= max(_MOST_EDGES, 2 * len(given)) else "matrix"
    if style == "matrix" and n:
        return _as_matrix(state, combined, title)
    if n > _MOST_FORCED or edges > 5 * _MOST_FORCED:
        raise LimitError(f"a graph of {n:,} vertices and {edges:,} edges is too large to draw; use the matrix style")
    return _as_graphs(state, combined, title, given, positions is None)
