"""The qubits that a circuit acts on. The referees need not hold the others, which stay in |0⟩."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

import stim

_ONLY_ANNOTATE = ("QUBIT_COORDS", "DETECTOR", "OBSERVABLE_INCLUDE", "SHIFT_COORDS", "TICK")
_QUBIT = re.compile(r"(?<![\[\d-])\d+")
"""Among targets, a number that is not inside rec[…] or sweep[…]."""


def _targets(instruction: Any) -> tuple[str, str]:
    """The text of an instruction up to its targets, and the targets if they may be qubits."""
    head = stim.CircuitInstruction(instruction.name, [], instruction.gate_args_copy(), tag=instruction.tag)
    text = str(instruction)
    cut = len(text) if instruction.name == "MPAD" else len(str(head))
    return text[:cut], text[cut:]


def _acting(circuit: Any) -> Iterator[Any]:
    return (item for item in circuit if item.name not in _ONLY_ANNOTATE)


def in_stim_circuit(circuit: Any) -> set[int]:
    used: set[int] = set()
    for item in _acting(circuit):
        is_loop = isinstance(item, stim.CircuitRepeatBlock)
        used.update(in_stim_circuit(item.body_copy()) if is_loop else map(int, _QUBIT.findall(_targets(item)[1])))
    return used


def renumbered(circuit: Any, number: Mapping[int, int]) -> Any:
    def lines(block: Any) -> Iterator[str]:
        for item in _acting(block):
            if isinstance(item, stim.CircuitRepeatBlock):
                yield from (f"REPEAT {item.repeat_count} {{", *lines(item.body_copy()), "}")
            else:
                head, targets = _targets(item)
                yield head + _QUBIT.sub(lambda qubit: str(number[int(qubit[0])]), targets)

    return stim.Circuit("\n".join(lines(circuit)))


def in_qiskit_circuit(circuit: Any) -> set[int]:
    from tg_quantum.adapters.qiskit._instructions import does_nothing

    acting = (item for item in circuit.data if item.is_standard_gate() or not does_nothing(item.operation))
    return {circuit.find_bit(qubit).index for qubit in {qubit for item in acting for qubit in item.qubits}}
