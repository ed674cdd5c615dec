"""Where the qubits of a circuit lie on a device, once it has been transpiled.

The qubits of the original circuit are the *logical* ones, and the device's are the *physical* ones. Routing moves the
logical qubits about as the circuit runs. The physical qubits that hold no logical one are *ancillas*.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tg_quantum.core._graph import in_zero
from tg_quantum.core._labels import permuted
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError


class Layout(NamedTuple):
    entry: list[int]
    """The physical qubit on which each logical one begins."""
    exit: list[int]
    """The physical qubit on which each logical one ends."""
    ancilla_entry: list[int]
    """The physical qubit on which each ancilla begins."""
    ancilla_exit: list[int]
    """The physical qubit on which each ancilla ends."""


def on_logical_qubits(state: TwoGraphState, positions: Sequence[int]) -> TwoGraphState:
    """The state of the physical qubits at ``positions``, given that all others are in |0⟩."""
    is_accounted_for = in_zero(array_of(state))
    is_accounted_for[list(positions)] = True
    if not is_accounted_for.all():
        qubit = np.flatnonzero(~is_accounted_for)[0]
        raise TwoGraphError(
            f"physical qubit {qubit} is not a logical qubit of the circuit's layout, yet it does not end in "
            "|0⟩; use layout='physical' (--layout physical) to keep every qubit"
        )
    return permuted(state, positions)
