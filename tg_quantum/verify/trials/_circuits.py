"""One circuit that a user's function is tried on: a *trial*. It can be had as an object, or as Python that makes it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import stim

from tg_quantum._support._choices import Dialect
from tg_quantum.verify.trials._gates import Gate

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


class Trial(NamedTuple):
    dialect: Dialect
    width: int
    """The number of qubits. A Stim circuit itself has only as many as reach its highest target."""
    gates: list[Gate]
    repeats: int = 1
    """How often the circuit has the gates. They are written out, since a user's function need not know loops."""
    reverses_clbits: bool = False
    """Whether a Qiskit circuit's measurements fill its classical bits backwards. Never set together with repeats."""

    @property
    def num_measurements(self) -> int:
        return self.repeats * sum(gate.measures for gate in self.gates)

    def circuit(self) -> stim.Circuit | QuantumCircuit:
        """A new object each time, so that a user's function may change it."""
        if self.dialect == "stim":
            return stim.Circuit(f"{self._stim_text()}\n" * self.repeats)
        from qiskit import QuantumCircuit

        circuit = QuantumCircuit(*self._qiskit_sizes())
        clbits = self._clbits()
        for gate in self.gates * self.repeats:
            if gate.measures:
                circuit.measure(*gate.qubits, next(clbits))
            else:
                getattr(circuit, gate.name)(*gate.angles, *gate.qubits)
        return circuit

    def code(self) -> str:
        """Python that makes the circuit."""
        if self.dialect == "qiskit":
            return "\n".join(self._qiskit_lines())
        if self.repeats == 1:
            return f"circuit = stim.Circuit({self._stim_text()!r})"
        one_round = f"{self._stim_text()}\n"
        return f"circuit = stim.Circuit({one_round!r} * {self.repeats})"

    def _stim_text(self) -> str:
        return "\n".join(" ".join([gate.name, *map(str, gate.qubits)]) for gate in self.gates)

    def _qiskit_sizes(self) -> list[int]:
        """The arguments of ``QuantumCircuit``: the number of qubits, and of classical bits if it needs any."""
        num_clbits = self.num_measurements
        return [self.width, num_clbits] if num_clbits else [self.width]

    def _clbits(self) -> Iterator[int]:
        """The classical bit of each measurement in turn."""
        clbits = range(self.num_measurements)
        return reversed(clbits) if self.reverses_clbits else iter(clbits)

    def _qiskit_lines(self) -> Iterator[str]:
        if any(gate.quarter_turns for gate in self.gates):
            yield "from math import pi"
        yield f"circuit = QuantumCircuit({_with_commas(self._qiskit_sizes())})"
        if self.repeats == 1:
            clbits = self._clbits()
            for gate in self.gates:
                yield _qiskit_call(gate, clbit=next(clbits) if gate.measures else None)
            return

        if self.num_measurements:
            yield "clbits = iter(circuit.clbits)"
        yield f"for _ in range({self.repeats}):"
        for gate in self.gates:
            yield "    " + _qiskit_call(gate, clbit="next(clbits)" if gate.measures else None)


def _qiskit_call(gate: Gate, clbit: int | str | None) -> str:
    arguments: list[int | str] = list(gate.qubits)
    if gate.quarter_turns is not None:
        arguments.insert(0, _angle_text(gate.quarter_turns))
    if clbit is not None:
        arguments.append(clbit)
    return f"circuit.{gate.name}({_with_commas(arguments)})"


def _angle_text(quarter_turns: int) -> str:
    """Such as "-pi" or "3 * pi / 2"."""
    multiple = Fraction(quarter_turns, 2)
    simple_numerators = {0: "0", 1: "pi", -1: "-pi"}
    numerator = simple_numerators.get(multiple.numerator, f"{multiple.numerator} * pi")
    return numerator if multiple.denominator == 1 else f"{numerator} / 2"


def _with_commas(arguments: Iterable[int | str]) -> str:
    return ", ".join(map(str, arguments))
