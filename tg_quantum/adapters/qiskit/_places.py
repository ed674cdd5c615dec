"""Where an instruction stands in a Qiskit circuit, and the error that names a gate that is not Clifford.

A *place*, in this package, is where an instruction was written, as an error message names it. It is not a qubit, and
not an address in the classical memory.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from tg_quantum.core._cliffords import MOST_TOLERANCE
from tg_quantum.errors import NotCliffordError

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit, Qubit

LINE_FINDER = "tg_quantum.line_of"
"""In the metadata of a circuit that we read from text: a function from an instruction's index to its line."""

_MOST_QUBITS_SHOWN = 8
_MOST_PARAMETERS_SHOWN = 4


class Place(NamedTuple):
    """Where an instruction was written: its circuit, its index there, and the instruction that holds that circuit."""

    circuit: QuantumCircuit
    position: int
    outer: Place | None

    @property
    def top(self) -> Place:
        """The instruction of the outermost circuit that holds this one."""
        return self if self.outer is None else self.outer.top

    def __str__(self) -> str:
        """The place in words: line 7, instruction 2: `my_gate q[0], q[1]` (at line 3, `t q[0]` inside it)."""
        top = self.top
        text = f"{top.line_prefix()}instruction {top.position}: {top.quoted()}"
        if top is not self:
            text += f" (at {self.line_prefix()}{self.quoted()} inside it)"
        return text

    def line_prefix(self) -> str:
        """The start of a message, such as "line 7, "; or nothing, if the line is not known."""
        line = line_of_instruction(self.circuit, self.position)
        return f"line {line}, " if line else ""

    def quoted(self) -> str:
        """The instruction, much as OpenQASM writes it."""
        instruction = self.circuit.data[self.position]
        params = instruction.params[:_MOST_PARAMETERS_SHOWN]
        numbers = [f"{param:.10g}" for param in params if isinstance(param, int | float)]
        arguments = f"({', '.join(numbers)})" if numbers else ""
        names = [self._name_of(qubit) for qubit in instruction.qubits[:_MOST_QUBITS_SHOWN]]
        if len(instruction.qubits) > _MOST_QUBITS_SHOWN:
            names.append("…")
        return f"`{instruction.name}{arguments} {', '.join(names)}`"

    def _name_of(self, qubit: Qubit) -> str:
        location = self.circuit.find_bit(qubit)
        outermost = self.top.circuit
        if not location.registers and qubit in outermost.qubits:  # The body of an `if` or a loop borrows its qubits.
            location = outermost.find_bit(qubit)
        if not location.registers:
            return f"q[{location.index}]"
        register, index = location.registers[0]
        return f"{register.name}[{index}]"


def line_of_instruction(circuit: QuantumCircuit, position: int) -> str | int | None:
    """The line of the instruction with this index, if the circuit was read from text."""
    find_line = circuit.metadata.get(LINE_FINDER)
    return find_line(position) if callable(find_line) else None


def not_clifford(place: Place, tolerance: float, distance: float = math.inf) -> NotCliffordError:
    """The error for a gate at this distance from a Clifford one. If a tolerance would accept it, that is named."""
    if 0 < distance < MOST_TOLERANCE:
        enough = f"{_round_number_above(distance):.0e}"
        remedy = f"it is {distance:.2g} away from one, which tolerance={enough} (--tolerance {enough}) would accept"
    else:
        remedy = "remove it, or use Clifford gates and angles (rotations by multiples of π/2)"
    return NotCliffordError(
        f"{place} is not a Clifford gate to within {tolerance:g}, alone or merged with its neighbours; {remedy}"
    )


def _round_number_above(value: float) -> float:
    """The next number that has one significant digit: 4e-6 for 3.7e-6."""
    unit = 10.0 ** math.floor(math.log10(value))
    return (math.floor(value / unit) + 1) * unit
