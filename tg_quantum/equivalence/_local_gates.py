"""Layers of one-qubit Clifford gates. A *layer* is a list with the code of one gate for each qubit."""

from __future__ import annotations

from collections.abc import Iterable

from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, class_of, compose
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._paulis import images
from tg_quantum.core._state import TwoGraphState, apply_gates, array_of
from tg_quantum.gf2._packing import members

GATE_WITH_IMAGES = {images(NAMED[name]): NAMED[name] for name in ("I", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX")}
"""For each of the six ways to permute the Pauli letters, given as the images of X and of Z, a gate that does it."""


def local_gates(state: TwoGraphState) -> list[int]:
    """The layer that makes a state from the graph state of its edges: Z on the loops, S on Q, then H on L."""
    gates = [NAMED["I"]] * state.num_qubits
    for row, name in ((LOOPS, "Z"), (Q, "S"), (LEFT, "H")):
        for v in members(array_of(state)[row]).tolist():
            gates[v] = compose(gates[v], NAMED[name])
    return gates


def with_gates(state: TwoGraphState, gates: Iterable[int]) -> TwoGraphState:
    """A copy of a state to which a layer has been applied."""
    result = state.copy()
    apply_gates(result, [(gate, v, v) for v, gate in enumerate(gates)])
    return result


def names_of(gates: Iterable[int]) -> list[str]:
    """Stim's name for each gate, up to its phase."""
    return [CLASS_NAMES[class_of(gate)] for gate in gates]
