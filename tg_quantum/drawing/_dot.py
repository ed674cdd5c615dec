"""A state as Graphviz text."""

from __future__ import annotations

from tg_quantum.core._state import StateLike, as_state
from tg_quantum.drawing._style import FILLS, MAGNITUDE, PHASE, printable

_SHAPES = {"L": "box", "R": "circle", "Q": "diamond"}
_LEGEND = "box: L, circle: R, diamond: Q; dashed: magnitude edge, solid: phase edge"


def _quoted(text: str) -> str:
    escaped = printable(text, 1000).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'


def to_dot(state: StateLike, *, combined: bool = False, title: str | None = None) -> str:
    """The two graphs in Graphviz's DOT language, as two clusters or ``combined``.

    >>> "m0 -- m1" in tg.to_dot(tg.from_stim(["XX", "ZZ"]))
    True
    """
    state = as_state(state)
    left, q, edges = state.left, state.q, state.edges
    names = state.labels or [str(v) for v in range(state.num_qubits)]

    def body(prefix: str, magnitude: bool, phase: bool) -> list[str]:
        lines = []
        for v, name in enumerate(names):
            role = "L" if v in left else "Q" if v in q else "R"
            at = (*state.coordinates.get(v, ()), 0.0)
            place = f', pos="{at[0]:g},{0 - at[1]:g}!"' if combined and len(at) > 1 else ""
            if magnitude or v not in left:
                lines.append(
                    f'{prefix}{v} [label={_quoted(name)}, shape={_SHAPES[role]}, fillcolor="{FILLS[role]}"{place}];'
                )
        for v, w in edges:
            in_magnitude = v in left or w in left
            look = f'color="{MAGNITUDE}", style=dashed' if in_magnitude else f'color="{PHASE}"'
            if magnitude if in_magnitude else phase:
                lines.append(f"{prefix}{v} -- {prefix}{w} [{look}];")
        return lines

    lines = [f"label={_quoted(f'{title} ({_LEGEND})' if title else _LEGEND)};", "node [style=filled];"]
    if combined:
        lines += body("v", True, True)
    else:
        for name in ("magnitude", "phase"):
            inner = [f'label="{name} graph";', *body(name[0], name == "magnitude", name == "phase")]
            lines += [f"subgraph cluster_{name} {{", *(f"  {line}" for line in inner), "}"]
    return "graph two_graph_state {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
