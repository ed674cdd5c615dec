"""The stabilizer group cut into one section a qubit, for the engines that go through the qubits in order.

The *span* of a generator runs from its first qubit to its last. Two eliminations give generators whose spans are as
short as they can be, as for the minimal trellis of a linear code. Those that straddle a cut are then a basis of its
*boundary*: all that the qubits behind the cut can tell those ahead. A pure state has 2r of them at cut-rank r. Each
has a numbered *slot*, and a boundary vector is a bit mask over the slots.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tg_quantum.core._paulis import X, Z
from tg_quantum.gf2._basis import add_to_basis
from tg_quantum.gf2._packing import Words, bits_of, to_ints

Generators = list[tuple[int, int]]
"""Independent Paulis, each as its X bits and its Z bits."""

_BITS_PER_LETTER = 2
"""Within this module a Pauli string is one integer, with the letter (x + 2·z) of the first qubit in its lowest bits."""


class Section(NamedTuple):
    """The generators whose spans include one qubit."""

    before: int
    """How many straddle the cut before the qubit. They have the first slots."""
    during: int
    """How many there are in all. Those that begin at the qubit have the later slots."""
    x: int
    """A mask of the slots of those with X or Y on the qubit."""
    z: int
    """A mask of those with Z or Y."""
    ending: int
    """A mask of those that end at the qubit. The others move down to close the gaps."""

    @property
    def after(self) -> int:
        """How many straddle the cut after the qubit."""
        return self.during - self.ending.bit_count()


def graph_generators(adjacency: Words) -> Generators:
    """The stabilizers of a graph state: X on a vertex, and Z on its neighbours."""
    return [(1 << v, neighbours) for v, neighbours in enumerate(to_ints(adjacency))]


def sections(generators: Generators, order: list[int]) -> Iterator[Section]:
    """The section of each qubit, in this order of the qubits."""
    beginning_at: defaultdict[int, list[int]] = defaultdict(list)
    for string in _with_shortest_spans(_strings_in_order(generators, order)):
        first_qubit = _lowest_bit(string) // _BITS_PER_LETTER
        beginning_at[first_qubit].append(string >> (_BITS_PER_LETTER * first_qubit))

    # What is left of the generator in each slot, from the present qubit on.
    straddling: list[int] = []
    for index in range(len(order)):
        active = straddling + beginning_at[index]
        before = len(straddling)
        straddling = []
        x = z = ending = 0
        for slot, string in enumerate(active):
            if string & X:
                x |= 1 << slot
            if string & Z:
                z |= 1 << slot
            rest = string >> _BITS_PER_LETTER
            if rest:
                straddling.append(rest)
            else:
                ending |= 1 << slot
        yield Section(before, len(active), x, z, ending)


def _strings_in_order(generators: Generators, order: list[int]) -> Iterator[int]:
    """Each generator as one integer, with its qubits in the given order."""
    place = {v: _BITS_PER_LETTER * index for index, v in enumerate(order)}
    for x_bits, z_bits in generators:
        yield sum(X << place[v] for v in bits_of(x_bits)) + sum(Z << place[v] for v in bits_of(z_bits))


def _with_shortest_spans(strings: Iterable[int]) -> Iterable[int]:
    """Generators of the same group, of which no two have the same lowest bit, and no two the same highest."""
    by_start: dict[int, int] = {}
    for string in strings:
        start = _lowest_bit(string)
        while start in by_start:
            string ^= by_start[start]
            start = _lowest_bit(string)
        by_start[start] = string
    # From the latest start down, a generator is reduced only by those that start later. So it keeps its own start.
    by_end: dict[int, int] = {}
    for start in sorted(by_start, reverse=True):
        add_to_basis(by_end, by_start[start])
    return by_end.values()


def _lowest_bit(value: int) -> int:
    """The position of the lowest set bit, which is the only one that a number shares with its negative."""
    return (value & -value).bit_length() - 1
