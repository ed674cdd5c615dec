"""Where an instruction stands, for messages."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from tg_quantum.core._cliffords import MOST_TOLERANCE
from tg_quantum.errors import NotCliffordError

LINE_FINDER = "tg_quantum.line_of"
"""In the metadata of a circuit that we read from text: a function from an instruction's index to its line."""


class Place(NamedTuple):
    """An instruction's circuit, its index there, and the instruction that holds that circuit."""

    circuit: Any
    position: int
    outer: Place | None

    def _text(self, top: Place) -> str:
        instruction = self.circuit.data[self.position]
        names = []
        for qubit in instruction.qubits[:8]:
            found = self.circuit.find_bit(qubit)
            if not found.registers and qubit in top.circuit.qubits:  # The body of an `if` or a loop borrows its qubits.
                found = top.circuit.find_bit(qubit)
            register, index = found.registers[0] if found.registers else (None, found.index)
            names.append(f"{register.name if register else 'q'}[{index}]")
        numbers = [f"{p:.10g}" for p in instruction.params[:4] if isinstance(p, int | float)]
        arguments = f"({', '.join(numbers)})" if numbers else ""
        return f"`{instruction.name}{arguments} {', '.join(names)}{', …' * (len(instruction.qubits) > 8)}`"

    @property
    def line(self) -> str | int | None:
        find_line = self.circuit.metadata.get(LINE_FINDER)
        return find_line(self.position) if callable(find_line) else None

    @property
    def top(self) -> Place:
        """The instruction of the outermost circuit that holds this one."""
        return self if self.outer is None else self.outer.top

    @property
    def number(self) -> int:
        """How many instructions of the outermost circuit there are, up to and with the one that holds this one."""
        return self.top.position + 1

    def _line(self) -> str:
        return f"line {line}, " if (line := self.line) else ""

    def __str__(self) -> str:
        top = self.top
        inside = "" if top is self else f" (at {self._line()}{self._text(top)} inside it)"
        return f"{top._line()}instruction {top.position}: {top._text(top)}{inside}"


def not_clifford(place: Place, tolerance: float, distance: float = math.inf) -> NotCliffordError:
    remedy = "remove it, or use Clifford gates and angles (rotations by multiples of π/2)"
    if 0 < distance < MOST_TOLERANCE:
        unit = 10.0 ** math.floor(math.log10(distance))
        enough = f"{(math.floor(distance / unit) + 1) * unit:.0e}"
        remedy = f"it is {distance:.2g} away from one, which tolerance={enough} (--tolerance {enough}) would accept"
    return NotCliffordError(
        f"{place} is not a Clifford gate to within {tolerance:g}, alone or merged with its neighbours; {remedy}"
    )
