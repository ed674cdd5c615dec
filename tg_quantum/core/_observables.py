"""Measuring a qubit in any basis, or any Pauli product."""

from __future__ import annotations

from typing import Any, NamedTuple

from tg_quantum.core._arguments import as_bit, as_choice, as_pauli, as_qubit, shorten
from tg_quantum.core._gates import call_gate, parity_gates
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._measurement import call_measure_z
from tg_quantum.core._queries import expectation
from tg_quantum.errors import ImpossibleOutcomeError, TwoGraphError
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._random import Seed, generator, toss


class Observable(NamedTuple):
    paulis: dict[int, str]
    negative: bool
    name: str


def as_observable(given: Any, basis: Any, num_qubits: int) -> Observable:
    axis = as_choice(basis.upper() if isinstance(basis, str) else basis, "basis", ("X", "Y", "Z"))
    if type(given).__name__ != "PauliString" and not isinstance(given, str):
        v = as_qubit(given, num_qubits)
        return Observable({v: axis}, False, f"qubit {v} in the {axis} basis")
    if axis != "Z":
        raise TwoGraphError("a Pauli product names its own bases; give basis= only with a qubit")
    text = as_pauli(given, num_qubits)
    return Observable({v: p for v, p in enumerate(text[1:]) if p != "I"}, text[0] == "-", shorten(str(given)))


def measure_product(g: Words, observable: Observable, force: int | None, seed: Seed) -> int:
    paulis, negative, name = observable
    if force is None:
        bit = toss(seed)
    else:
        generator(seed)  # An unused seed must still be a seed.
        bit, letters = as_bit(force), (paulis.get(v, "I") for v in range(len(g) - EXTRA_ROWS))
        if expectation(g, "+-"[negative] + "".join(letters)) == 2 * bit - 1:
            raise ImpossibleOutcomeError(
                f"measuring {name} is certain to give {1 - bit}, so it cannot be forced to {bit}; "
                "force the other outcome or leave it free"
            )
    if not paulis:
        return int(negative)
    into, back = parity_gates(paulis)
    for gate in into:
        call_gate(g, *gate)
    outcome = call_measure_z(g, [*paulis][-1], bit ^ negative) & 1
    for gate in back:
        call_gate(g, *gate)
    return outcome ^ negative
