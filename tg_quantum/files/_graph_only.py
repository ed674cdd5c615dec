"""The guard of the formats that hold a graph and nothing else."""

from __future__ import annotations

from tg_quantum.core._layout import LOOPS
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError


def require_graph_state(state: TwoGraphState, name: str, *, loops: bool = True) -> None:
    if state.left or state.q or (not loops and array_of(state)[LOOPS].any()):
        raise TwoGraphError(
            f"{name} holds only a graph state, and would lose this state's L, Q{'' if loops else ' or loops'}; "
            "save as .json or .graphml, or take the equivalent graph (tg.to_graph_state, --graph-state)"
        )
