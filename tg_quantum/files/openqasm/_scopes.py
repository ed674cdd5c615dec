"""The names of qubits, variables and constants, and where each can be seen. Gates and subroutines are kept apart."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from tg_quantum._support._limits import require
from tg_quantum.files.openqasm._problems import Invalid, Unsupported
from tg_quantum.files.openqasm._storage import Qubits, Reference, Variable
from tg_quantum.files.openqasm._values import FLOAT, Value

Meaning: TypeAlias = Reference | Unsupported
"""A name that we cannot give a value, such as an ``input``, stands for the problem to raise if it is ever used."""

Names: TypeAlias = dict[str, Meaning]

_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}


class Scopes:
    """The names that the statement being evaluated can see."""

    def __init__(self) -> None:
        self._globals: Names = {}
        self._visible = [self._globals]
        """From the outermost scope to the innermost."""
        self.num_physical_qubits = 0
        self.global_qubit_uses = 0
        """Grows whenever a gate or subroutine names a qubit that it was not given as an argument."""

    @property
    def depth(self) -> int:
        return len(self._visible)

    @contextmanager
    def block(self, names: Names, *, sealed: bool = False) -> Iterator[None]:
        """A scope that starts with these names.

        That of a gate or a subroutine is ``sealed``: from outside, it sees only the global constants and qubits.
        """
        outer = self._visible
        self._visible = [names] if sealed else [*outer, names]
        try:
            yield
        finally:
            self._visible = outer

    def declare(self, name: str, meaning: Meaning) -> None:
        innermost = self._visible[-1]
        if name in innermost:
            raise Invalid(f"{name!r} is declared twice")
        innermost[name] = meaning

    def look_up(self, name: str) -> Reference:
        meaning = self._meaning_of(name)
        if isinstance(meaning, Unsupported):
            raise meaning
        if isinstance(meaning, Variable):
            meaning.was_read = True
        return meaning

    def physical_qubit(self, index: int) -> Qubits:
        """``$index``, which needs no declaration."""
        require("qubits", index + 1, "the number of qubits")
        self.num_physical_qubits = max(self.num_physical_qubits, index + 1)
        self.global_qubit_uses += 1
        return Qubits((index,))

    def _meaning_of(self, name: str) -> Meaning:
        for names in reversed(self._visible):
            if name in names:
                return names[name]
        if name in self._globals:
            return self._seen_from_sealed_scope(name)
        if name in _CONSTANTS:
            return Value(FLOAT, _CONSTANTS[name], is_constant=True)
        if name == "ms" and "rec" in self._globals:  # Stim's exporter calls its record both.
            return self._globals["rec"]
        raise Invalid(f"{name!r} is not defined")

    def _seen_from_sealed_scope(self, name: str) -> Meaning:
        meaning = self._globals[name]
        if isinstance(meaning, Qubits):
            self.global_qubit_uses += 1
        elif not isinstance(meaning, Value | Unsupported):
            raise Invalid(f"{name!r} is not constant, so a gate or subroutine can only take it as an argument")
        return meaning
