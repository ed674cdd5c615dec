"""The qubits that a circuit acts on. The referees need not hold the others, which stay in |0⟩.

A Stim circuit is searched and renumbered as text, which is much quicker than making an object for each target.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import stim

from tg_quantum.adapters.stim._stub_gaps import Item, items_of

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_ANNOTATIONS = ("QUBIT_COORDS", "DETECTOR", "OBSERVABLE_INCLUDE", "SHIFT_COORDS", "TICK")

_QUBIT = re.compile(r"(?<![\[\d-])\d+")
"""Among targets, a whole number that follows neither "[" nor "-": so not that of sweep[5] or rec[-5]."""


def qubits_used_by_stim(circuit: stim.Circuit) -> set[int]:
    used: set[int] = set()
    for item in _without_annotations(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            used |= qubits_used_by_stim(item.body_copy())
        else:
            _, targets = _split_at_qubits(item)
            used.update(map(int, _QUBIT.findall(targets)))
    return used


def qubits_used_by_qiskit(circuit: QuantumCircuit) -> set[int]:
    from tg_quantum.adapters.qiskit._instructions import does_nothing

    used = set()
    for instruction in circuit.data:
        # Asking for a standard gate's operation would make Qiskit build an object for it.
        if instruction.is_standard_gate() or not does_nothing(instruction.operation):
            used.update(instruction.qubits)
    return {circuit.find_bit(qubit).index for qubit in used}


def renumbered(circuit: stim.Circuit, new_number: Mapping[int, int]) -> stim.Circuit:
    """The circuit on other qubits, and without its annotations, which may name qubits that have no new number."""
    return stim.Circuit("\n".join(_renumbered_lines(circuit, new_number)))


def _renumbered_lines(circuit: stim.Circuit, new_number: Mapping[int, int]) -> Iterator[str]:
    def renumber(qubit: re.Match[str]) -> str:
        return str(new_number[int(qubit.group())])

    for item in _without_annotations(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            yield f"REPEAT {item.repeat_count} {{"
            yield from _renumbered_lines(item.body_copy(), new_number)
            yield "}"
        else:
            head, targets = _split_at_qubits(item)
            yield head + _QUBIT.sub(renumber, targets)


def _without_annotations(circuit: stim.Circuit) -> Iterator[Item]:
    return (item for item in items_of(circuit) if item.name not in _ANNOTATIONS)


def _split_at_qubits(instruction: stim.CircuitInstruction) -> tuple[str, str]:
    """An instruction's text in two parts: that whose numbers are no qubits, and the targets that may be qubits."""
    text = str(instruction)
    if instruction.name == "MPAD":  # Its targets are the bits to record.
        return text, ""
    without_targets = stim.CircuitInstruction(instruction.name, [], instruction.gate_args_copy(), tag=instruction.tag)
    cut = len(str(without_targets))
    return text[:cut], text[cut:]
