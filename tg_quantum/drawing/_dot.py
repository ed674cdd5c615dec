"""A state as Graphviz text."""

from __future__ import annotations

from collections.abc import Sequence

from tg_quantum.core._state import StateLike, TwoGraphState, as_state
from tg_quantum.drawing._style import (
    BOTH_GRAPHS,
    FILLS,
    MAGNITUDE_COLOUR,
    MAGNITUDE_GRAPH,
    PHASE_COLOUR,
    PHASE_GRAPH,
    Content,
    Role,
    printable,
)

_SHAPES: dict[Role, str] = {"L": "box", "R": "circle", "Q": "diamond"}
_LEGEND = "box: L, circle: R, diamond: Q; dashed: magnitude edge, solid: phase edge"
_LONGEST_LABEL = 1000


def to_dot(state: StateLike, *, combined: bool = False, title: str | None = None) -> str:
    """Return a state's magnitude and phase graphs as text in Graphviz's DOT language.

    Use it to lay out or restyle the picture with Graphviz, which need not be installed for this call. A vertex of L is
    a box, one of R a circle and one of Q a diamond. Edges of the magnitude graph are dashed, and those of the phase
    graph solid.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    combined
        True for one graph with both kinds of edge, in which qubits with coordinates are pinned to them. Qubit 0 is then
        the node ``v0``. By default there are two clusters, in which it is ``m0`` and, if it is in R, ``p0``.
    title
        Text to put before the legend, in the graph's label.

    Returns
    -------
    str
        The text of a ``.dot`` file.

    Raises
    ------
    TwoGraphError
        If the state is a ``MixedState``.

    See Also
    --------
    draw : The same graphs as a Matplotlib figure.

    Examples
    --------
    >>> text = tg.to_dot(tg.from_stim(["XX", "ZZ"]), combined=True)
    >>> [line.strip() for line in text.splitlines() if "--" in line]
    ['v0 -- v1 [color="#C2570A", style=dashed];']
    """
    state = as_state(state)
    label = f"{title} ({_LEGEND})" if title else _LEGEND
    lines = [f"label={_quoted(label)};", "node [style=filled];"]
    if combined:
        lines += _statements(state, BOTH_GRAPHS, prefix="v")
    else:
        lines += _cluster("magnitude", _statements(state, MAGNITUDE_GRAPH, prefix="m"))
        lines += _cluster("phase", _statements(state, PHASE_GRAPH, prefix="p"))
    return "\n".join(_block("graph two_graph_state", lines)) + "\n"


def _statements(state: TwoGraphState, content: Content, prefix: str) -> list[str]:
    """The nodes and the edges of one graph. A node's identifier is the prefix and the qubit's number."""
    return _nodes(state, content, prefix) + _edges(state, content, prefix)


def _nodes(state: TwoGraphState, content: Content, prefix: str) -> list[str]:
    roles: list[Role] = ["R"] * state.num_qubits
    for v in state.q:
        roles[v] = "Q"
    for v in state.left:
        roles[v] = "L"
    names = state.labels or [str(v) for v in range(state.num_qubits)]
    # Two clusters would lie on top of each other if both were pinned.
    pinned = state.coordinates if content == BOTH_GRAPHS else {}
    lines = []
    for v, (name, role) in enumerate(zip(names, roles, strict=True)):
        if role == "L" and not content.magnitude:
            continue
        attributes = [f"label={_quoted(name)}", f"shape={_SHAPES[role]}", f'fillcolor="{FILLS[role]}"']
        if pinned.get(v):
            attributes.append(_pin_at(pinned[v]))
        lines.append(f"{prefix}{v} [{', '.join(attributes)}];")
    return lines


def _edges(state: TwoGraphState, content: Content, prefix: str) -> list[str]:
    left = state.left
    lines = []
    for v, w in state.edges:
        is_of_magnitude = v in left or w in left
        if is_of_magnitude and content.magnitude:
            lines.append(f'{prefix}{v} -- {prefix}{w} [color="{MAGNITUDE_COLOUR}", style=dashed];')
        elif not is_of_magnitude and content.phase:
            lines.append(f'{prefix}{v} -- {prefix}{w} [color="{PHASE_COLOUR}"];')
    return lines


def _pin_at(coordinates: Sequence[float]) -> str:
    """The attribute that fixes a node. Stim's y runs downwards, and Graphviz's upwards."""
    x = coordinates[0]
    y = coordinates[1] if len(coordinates) > 1 else 0.0
    return f'pos="{x:g},{0 - y:g}!"'  # -y would print 0 as "-0".


def _cluster(name: str, statements: list[str]) -> list[str]:
    return _block(f"subgraph cluster_{name}", [f'label="{name} graph";', *statements])


def _block(head: str, lines: list[str]) -> list[str]:
    return [head + " {", *(f"  {line}" for line in lines), "}"]


def _quoted(text: str) -> str:
    """A DOT string. Graphviz reads HTML entities in labels, so an ampersand is escaped too."""
    escaped = printable(text, _LONGEST_LABEL).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'
