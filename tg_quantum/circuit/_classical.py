"""The classical side of a circuit: its memory, and the expressions that read and write it."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any, Protocol, TypeAlias

ClassicalValue: TypeAlias = Any
"""A bit, an integer, a float, or whatever else a variable of the circuit's language can hold."""


class Memory:
    """The classical values of one run.

    A *place* is an address in it. ``memory[place]`` is classical bit number ``place`` if that is 0 or more. A
    negative place holds any value, and reads as None until it is written.
    """

    def __init__(self, num_clbits: int) -> None:
        self.bits = bytearray(num_clbits)
        self.variables: dict[Hashable, ClassicalValue] = {}
        """The values of the negative places, and of the circuit's own variables."""
        self.unread: dict[int, int] = {}
        """For each bit that a measurement left out would have set last, that measurement's qubit."""

    def __getitem__(self, place: int) -> ClassicalValue:
        if place >= 0:
            return self.bits[place]
        return self.variables.get(place)

    def __setitem__(self, place: int, value: ClassicalValue) -> None:
        if place >= 0:
            self.bits[place] = value
        else:
            self.variables[place] = value


class Expression(Protocol):
    """A condition, a register or a formula. An adapter supplies these, so no layer below it knows their language."""

    @property
    def reads(self) -> Collection[int]:
        """The classical bits that it mentions."""

    def value_in(self, memory: Memory) -> ClassicalValue:
        """Evaluate it."""

    def assign(self, memory: Memory, value: ClassicalValue) -> None:
        """Write to what it names. This is asked only of the target of an ``Assignment``."""
