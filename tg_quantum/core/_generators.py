"""Reading a user's list of Pauli strings."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from tg_quantum._support._context import located
from tg_quantum.core._arguments import as_num_qubits, parse_pauli, pauli_bits, shorten
from tg_quantum.core._stabilizers import Paulis
from tg_quantum.errors import NotStabilizerError, TwoGraphError
from tg_quantum.gf2._packing import pack, width_for, zeros


class StabilizerLines(list[str]):
    """Pauli strings from a file, with the line that each came from, or 0 if that means nothing."""

    def __init__(self, numbered: list[tuple[int, str]]) -> None:
        super().__init__(text for _, text in numbered)
        self.lines = [line for line, _ in numbered]


def as_paulis(given: Iterable[Any]) -> tuple[Paulis, Callable[[int], str]]:
    """The generators as packed rows, and how a message refers to a row."""
    if isinstance(given, str):
        raise TypeError("expected a list of stabilizers, not one str")
    generators = given if isinstance(given, list) else list(given)

    def name(row: int) -> str:
        line = generators.lines[row] if isinstance(generators, StabilizerLines) else 0
        return f"line {line}" if line else f"index {row}"

    parsed = []
    for row, generator in enumerate(generators):
        if not isinstance(generator, str) and type(generator).__name__ != "PauliString":
            raise TypeError(f"a stabilizer must be a str or a stim.PauliString, not {type(generator).__name__}")
        try:
            parsed.append(parse_pauli(str(generator)))
        except TwoGraphError as error:
            refusal = NotStabilizerError(error) if type(error) is TwoGraphError else error
            raise located(refusal, name(row)) from None
    n = as_num_qubits(max((len(letters) for _, letters, _ in parsed), default=0))
    x, z = zeros(len(parsed), width_for(n)), zeros(len(parsed), width_for(n))
    for row, (_, letters, sparse) in enumerate(parsed):
        # Stim itself pads a PauliString with I; in text, a short row is more likely a slip.
        if len(letters) < n and not sparse and isinstance(generators[row], str):
            raise NotStabilizerError(
                f"the stabilizer {shorten(generators[row])!r} ({name(row)}) covers {len(letters)} qubits, but "
                f"the longest covers {n}; pad it with I"
            )
        x[row], z[row] = map(pack, pauli_bits(letters, n))
    negative = np.array([sign for sign, _, _ in parsed], np.bool_)
    return Paulis(n, x, z, negative), name
