"""The guard of the formats that hold a graph and nothing else."""

from __future__ import annotations

from tg_quantum.core._layout import LOOPS
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError


def require_graph_state(state: TwoGraphState, name: str, *, loops: bool = True) -> None:
    """Refuse a state of which the format ``name`` would lose a part. ``loops`` says whether that can hold loops."""
    would_lose_loops = not loops and array_of(state)[LOOPS].any()
    if state.left or state.q or would_lose_loops:
        lost = "L, Q" if loops else "L, Q or loops"
        raise TwoGraphError(
            f"{name} holds only a graph state, and would lose this state's {lost}; "
            "save as .json or .graphml, or take the equivalent graph (tg.to_graph_state, --graph-state)"
        )
