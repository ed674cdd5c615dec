"""The unentangled parts of a state."""

from __future__ import annotations

from tg_quantum.core._graph import components, induced
from tg_quantum.core._layout import PHASE
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.gf2._packing import Ints


def part_of(state: TwoGraphState, qubits: Ints) -> TwoGraphState:
    """The state of qubits that no edge leaves, with their labels and coordinates and with phase 0."""
    part = TwoGraphState._of(induced(array_of(state), qubits))
    array_of(part)[PHASE, 0] = 0
    part._labels = state.labels and tuple(state.labels[qubit] for qubit in qubits)
    places = state.coordinates
    part._coordinates = {k: places[qubit] for k, qubit in enumerate(qubits.tolist()) if qubit in places}
    return part


def factors(state: StateLike) -> list[tuple[tuple[int, ...], TwoGraphState]]:
    """The finest tensor factors, as (qubits, state) in the order of their first qubits.

    They are the connected components of G. Each keeps its labels and coordinates, and the first the global phase.

    >>> [(qubits, part.num_qubits) for qubits, part in tg.factors(tg.from_stim(["XIX", "ZIZ", "IYI"]))]
    [((0, 2), 2), ((1,), 1)]
    """
    state = as_state(state)
    parts = [(tuple(qubits.tolist()), part_of(state, qubits)) for qubits in components(array_of(state))]
    for _, first in parts[:1]:
        first._rotate(state.global_phase)
    return parts
