"""An index or an angle that depends on a measurement, and the numbers that it may come to."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from tg_quantum.circuit._classical import Memory
from tg_quantum.files.openqasm._problems import VALUE_ERRORS, Unsupported, on_uncertain_path
from tg_quantum.files.openqasm._syntax import ast
from tg_quantum.files.openqasm._values import Value

_MOST_BITS_TRIED = 8
"""An index or an angle that depends on up to this many bits is tried for all their settings. Each more doubles that."""


class Progress(NamedTuple):
    """How much has been done that evaluating a statement anew would do again."""

    num_ops: int
    num_array_writes: int


class Undecided(Unsupported):
    """An index or an angle depends on a measurement. Its statement can be evaluated once for each of ``options``."""

    def __init__(self, what: str, node: ast.Expression, value: Value, before: Progress, size: int | None) -> None:
        super().__init__(f"{what} that depends on a measurement")
        self.node = node
        self.value = value
        self.before = before
        """The progress before the expression was evaluated."""
        self.size = size
        """For an index, the length of what it picks from."""
        self.options = _options_of(value, size)
        """The numbers that it may come to; empty if they cannot be listed."""


def _options_of(value: Value, size: int | None) -> list[float]:
    """The numbers that a value in memory may come to. If it is an index into ``size`` elements, the valid ones."""
    places = sorted(value.reads)
    reads_only_bits = places[0] >= 0  # The circuit's bits have the places from 0 up, and all else those below.
    if not reads_only_bits or len(places) > _MOST_BITS_TRIED:
        return [] if size is None else list(range(size))

    memory = Memory(num_clbits=places[-1] + 1)
    options = set()
    for bits in itertools.product((0, 1), repeat=len(places)):
        for place, bit in zip(places, bits, strict=True):
            memory[place] = bit
        try:
            options.add(value.value_in(memory))
        except VALUE_ERRORS as error:
            raise on_uncertain_path(error) from None
    return [option for option in sorted(options) if size is None or -size <= option < size]
