"""What one map does and another does not.

A *flow*, as Stim calls it, says that a circuit takes one Pauli on its input to another on its output, with a sign that
is the parity of some outcomes. The flows of a map are the stabilizers of its Choi state that lie on the inputs, the
outputs and the outcomes. Two maps are the same if and only if they have the same flows.
"""

from __future__ import annotations

from typing import NamedTuple

import stim

from tg_quantum.core._groups import group_of
from tg_quantum.core._state import array_of
from tg_quantum.verify.circuits._choi import MapState


class Flow(NamedTuple):
    before: stim.PauliString
    after: stim.PauliString
    outcomes: list[int]
    """The outcomes whose parity gives the sign, by their places among those of the ``MapState``."""

    @property
    def weight(self) -> int:
        return self.before.weight + self.after.weight + len(self.outcomes)


def lightest_flow_missing_from(other: MapState, own: MapState) -> Flow | None:
    """The lightest generator of the flows of ``own`` that ``other`` lacks; or None if ``other`` has them all."""
    group = group_of(array_of(own.state), own.num_visible)
    on_lost_qubits = "I" * (other.state.num_qubits - other.num_visible)
    lacking = []
    for row in range(len(group.x)):
        stabilizer = group.text(row)
        if other.state.expectation(stabilizer + on_lost_qubits) != 1:
            lacking.append(stim.PauliString(stabilizer))
    if not lacking:
        return None
    return _as_flow(min(lacking, key=lambda pauli: pauli.weight), own.num_inputs)


def _as_flow(stabilizer: stim.PauliString, n: int) -> Flow:
    on_inputs = stabilizer[:n]
    on_outputs = stabilizer[n : 2 * n]
    on_outcomes = stabilizer[2 * n :]
    # A Bell pair turns a Pauli on one half into its transpose on the other, which negates Y.
    sign = stabilizer.sign * (-1) ** len(on_inputs.pauli_indices("Y"))
    return Flow(on_inputs, sign * on_outputs, on_outcomes.pauli_indices())
