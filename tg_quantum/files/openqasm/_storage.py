"""What an expression can refer to, and how variables are made, read and assigned."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias, TypeGuard

from tg_quantum._support._limits import require
from tg_quantum.files.openqasm._problems import Invalid
from tg_quantum.files.openqasm._trail import Cell, Trail
from tg_quantum.files.openqasm._values import BIT, INT, Type, Value, converted, lift


class Qubits(NamedTuple):
    """One qubit or several, by their numbers in the circuit."""

    indices: Sequence[int]
    is_register: bool = False
    """Whether it is a register or a slice, even of one qubit. Only a single qubit can be paired with each of many."""


@dataclass
class Variable:
    """A register of bits has a cell for each, and any other value has one. A slice or an alias shares its cells."""

    type: Type
    cells: Sequence[Cell]
    was_read: bool = False
    """Whether its name has been looked up. The passes of a loop that ignores its variable may all be the same."""
    is_read_only: bool = False


class BitsOf(NamedTuple):
    """Some bits of an integer, an angle or a constant: of anything that does not have a cell for each bit."""

    whole: Value | Variable | BitsOf
    positions: Sequence[int]
    type: Type


Reference: TypeAlias = Value | Variable | BitsOf | Qubits | list["Reference"]
"""What an expression stands for, before anything is read. A ``Value`` cannot be assigned to. A list is an array."""


class ReadOnlyArray(list[Reference]):
    """An array as a ``readonly`` parameter sees it. Its elements are marked as they are taken from it."""


def element_of(array: list[Reference], position: int) -> Reference:
    element = array[position]
    if not isinstance(array, ReadOnlyArray):
        return element
    if isinstance(element, list):
        return ReadOnlyArray(element)
    return replace(element, is_read_only=True) if isinstance(element, Variable) else element


def elements_of(array: list[Reference]) -> list[Reference]:
    return [element_of(array, position) for position in range(len(array))]


def is_bit_variable(reference: Reference | None) -> TypeGuard[Variable]:
    """Whether it is a ``bit`` or a ``bit[n]``, and so has a cell for each bit."""
    return isinstance(reference, Variable) and reference.type.kind == "bit"


def require_writable(target: Reference) -> None:
    if isinstance(target, Variable) and target.is_read_only:
        raise Invalid("a readonly array is written to; declare the parameter as mutable")


def bit_of(whole: Value, position: int) -> Value:
    """One bit of an integer. Position 0 is the lowest."""
    return lift(BIT, lambda number: (number >> position) & 1, whole)


def _from_bits(*bits: int) -> int:
    """The integer with these bits, the lowest first."""
    return sum(bit << position for position, bit in enumerate(bits))


def _gathered(number: int, positions: Sequence[int]) -> int:
    """The integer whose bit k is the bit of ``number`` at ``positions[k]``."""
    return _from_bits(*((number >> position) & 1 for position in positions))


def _scattered(number: int, positions: Sequence[int], new_bits: int) -> int:
    """``number``, with its bit at ``positions[k]`` replaced by bit k of ``new_bits``."""
    mask = sum(1 << position for position in positions)
    moved = sum(((new_bits >> k) & 1) << position for k, position in enumerate(positions))
    return (number & ~mask) | moved


class Storage:
    """Variables, on top of the cells of a trail."""

    def __init__(self, trail: Trail) -> None:
        self._trail = trail

    def new_variable(self, of_type: Type) -> Variable:
        require("instructions", of_type.width or 1, "the number of classical bits")
        if of_type.kind != "bit":
            return Variable(of_type, [self._trail.new_cell()])
        num_bits = 1 if of_type.width is None else of_type.width
        self._trail.count(num_bits)
        return Variable(of_type, [self._trail.new_cell(is_bit=True) for _ in range(num_bits)])

    def read(self, reference: Reference) -> Value:
        match reference:
            case Value():
                return reference
            case Variable(cells=[cell]):
                return self._trail.read(cell, reference.type)
            case Variable():
                bits = [self._trail.read(cell, BIT) for cell in reference.cells]
                return lift(reference.type, _from_bits, *bits)
            case BitsOf(whole=whole, positions=positions):
                return lift(reference.type, lambda number: _gathered(number, positions), self.read(whole))
            case Qubits():
                raise Invalid("a qubit stands where a number should")
            case _:
                raise Invalid("an array stands where a number should")

    def snapshot(self, reference: Reference) -> Value:
        """Read it in such a way that no later write changes the result."""
        return self._trail.snapshot(self.read(reference))

    def assign(self, target: Reference, source: Reference) -> None:
        if isinstance(target, list):
            self._assign_array(target, source)
            return
        if not isinstance(target, Variable | BitsOf):
            raise Invalid("a constant or a qubit cannot be assigned to")
        require_writable(target)
        value = self.read(source)
        both_are_bits = value.type.kind == "bit" and target.type.kind == "bit"
        if self._trail.version == 3 and both_are_bits and value.type.bits != target.type.bits:
            raise Invalid(f"a value of type {value.type} is assigned to {target.type}")
        value = converted(value, target.type)

        if isinstance(target, BitsOf):
            self._assign_bits(target, value)
        elif len(target.cells) == 1:
            self._trail.write(target.cells[0], value)
        else:
            value = self._trail.snapshot(value)  # It may read the very bits that are about to be written.
            for position, cell in enumerate(target.cells):
                self._trail.write(cell, bit_of(value, position))

    def _assign_bits(self, target: BitsOf, value: Value) -> None:
        """Read the whole, replace some of its bits, and write it back."""
        whole = self.read(target.whole)
        as_bits = Type("bit", whole.type.bits) if whole.type.bits else INT
        changed = lift(as_bits, lambda number, new_bits: _scattered(number, target.positions, new_bits), whole, value)
        self.assign(target.whole, changed)

    def _assign_array(self, target: list[Reference], source: Reference) -> None:
        if not isinstance(source, list) or len(source) != len(target):
            raise Invalid(f"an array of {len(target)} is given a value of another shape")
        # All of the source is read first, since the two may overlap.
        for element, value in zip(elements_of(target), self._snapshots(source), strict=True):
            self.assign(element, value)

    def _snapshots(self, array: list[Reference]) -> list[Reference]:
        return [self._snapshots(each) if isinstance(each, list) else self.snapshot(each) for each in array]
