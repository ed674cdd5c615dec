"""Telling a Stim file that holds a saved state from one that holds any other circuit.

A Stim circuit has a global phase, that of its gates' matrices. But ``save`` writes one that prepares a state only up to
a phase, and nothing in the file says so. Such a file is known by its form: layers that each end in a TICK, with no
entangling gate but CZ, and after the last of them at most one gate on each qubit.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from tg_quantum.adapters.stim._stub_gaps import items_of

if TYPE_CHECKING:
    import stim


def has_form_of_saved_state(circuit: stim.Circuit) -> bool:
    import stim

    layer: list[stim.CircuitInstruction] = []
    is_first_layer = True
    for item in items_of(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            return False
        gate = stim.gate_data(item.name)
        if item.name == "TICK":
            if not _is_saved_layer([instruction.name for instruction in layer], is_first_layer):
                return False
            layer = []
            is_first_layer = False
        elif item.name == "CZ" or (gate.is_unitary and gate.is_single_qubit_gate):
            layer.append(item)
        elif item.name != "QUBIT_COORDS":
            return False

    if any(instruction.name == "CZ" for instruction in layer):
        return False
    last_qubits = [target.value for instruction in layer for target in instruction.targets_copy()]
    return len(set(last_qubits)) == len(last_qubits)


def _is_saved_layer(names: list[str], is_first: bool) -> bool:
    """The first layer is one line of H. Any other is one line of CZ, perhaps after one-qubit gates."""
    if is_first:
        return names == ["H"]
    return names.count("CZ") == 1 and names[-1] == "CZ"
