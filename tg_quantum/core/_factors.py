"""The unentangled parts of a state."""

from __future__ import annotations

from tg_quantum.core._graph import components, induced
from tg_quantum.core._info import info_of
from tg_quantum.core._layout import PHASE
from tg_quantum.core._state import StateLike, TwoGraphState, add_to_phase, array_of, as_state, state_of
from tg_quantum.gf2._packing import Ints


def part_of(state: TwoGraphState, qubits: Ints) -> TwoGraphState:
    """The state of qubits that no edge leaves, with their labels and coordinates and with phase 0."""
    g = induced(array_of(state), qubits)
    g[PHASE, 0] = 0
    return state_of(g, info=info_of(state).of_qubits(qubits.tolist()))


def factors(state: StateLike) -> list[tuple[tuple[int, ...], TwoGraphState]]:
    """Split a pure state into its finest tensor factors.

    These are the parts that are not entangled with each other, and they are the connected components of the graph G.
    Use it to set idle and measured qubits aside, which would dilute a metric of the whole.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state. It is not changed.

    Returns
    -------
    list[tuple[tuple[int, ...], TwoGraphState]]
        A pair (qubits, factor) for each part, in the order of their first qubits. The qubits are in increasing order,
        and qubit k of the factor is ``qubits[k]`` of the state. Each factor keeps its labels and coordinates. The
        first has the state's global phase, and the others have phase 0.

    Raises
    ------
    TwoGraphError
        If the state is mixed.

    Examples
    --------
    >>> state = tg.from_stim(["XIX", "ZIZ", "IYI"])
    >>> (pair_qubits, pair), (single_qubits, single) = tg.factors(state)
    >>> pair_qubits, pair.expectation("XX")
    ((0, 2), 1)
    >>> single_qubits, single.expectation("Y")
    ((1,), 1)
    """
    state = as_state(state)
    parts = [(tuple(qubits.tolist()), part_of(state, qubits)) for qubits in components(array_of(state))]
    if parts:
        _, first = parts[0]
        add_to_phase(first, state.global_phase)
    return parts
