"""The unentangled parts of a state."""

from __future__ import annotations

from tg_quantum.core._graph import components, induced
from tg_quantum.core._info import (
    info_of,
)
from tg_quantum.core._layout import PHASE
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    add_to_phase,
    array_of,
    as_state,
    state_of,
)
from tg_quantum.gf2._packing import Ints


def part_of(state: TwoGraphState, qubits: Ints) -> TwoGraphState:
    """The state of qubits that no edge leaves, with their labels and coordinates and with phase 0."""
    g = induced(array_of(state), qubits)
    g[PHASE, 0] = 0
    return state_of(g, info=info_of(state).of_qubits(qubits.tolist()))


def factors(state: StateLike) -> list[tuple[tuple[int, ...], TwoGraphState]]:
    """The finest tensor factors, as (qubits, state) in the order of their first qubits.

    They are the connected components of G. Each keeps its labels and coordinates, and the first the global phase.

    >>> [(qubits, part.num_qubits) for qubits, part in tg.factors(tg.from_stim(["XIX", "ZIZ", "IYI"]))]
    [((0, 2), 2), ((1,), 1)]
    """
    state = as_state(state)
    parts = [(tuple(qubits.tolist()), part_of(state, qubits)) for qubits in components(array_of(state))]
    if parts:
        _, first = parts[0]
        add_to_phase(first, state.global_phase)
    return parts
