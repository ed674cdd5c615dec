"""The coordinates that a Stim circuit gives its qubits.

Stim's own ``get_final_qubit_coordinates`` cannot be trusted with a qubit that is named twice. Version 1.16 joins the
two positions into one, and inside a loop it then reads memory that was never written. For such a circuit they are
worked out here, in one pass over the instructions. No loop is unrolled, since only its last pass counts. That takes
about two seconds for a million instructions, so any other circuit is left to Stim.
"""

from __future__ import annotations

import re
from itertools import zip_longest
from typing import TYPE_CHECKING, NamedTuple

from tg_quantum._support._limits import refusing_deep_nesting
from tg_quantum.adapters.stim._stub_gaps import items_of

if TYPE_CHECKING:
    import stim

Point = tuple[float, ...]

_QUBIT_COORDS = re.compile(
    r"""
    QUBIT_COORDS
    (?: \[ [^\]\n]* \] )?  # a tag
    (?: \( [^)\n]* \) )?   # the coordinates
    (?P<qubits> .* )
    """,
    re.VERBOSE,
)
"""A line such as ``QUBIT_COORDS[tag](1, 2) 5 6``, as Stim prints it."""


class _Effect(NamedTuple):
    """What some instructions do, if nothing was shifted before them."""

    positions: dict[int, Point]
    shift: Point
    """The sum of their SHIFT_COORDS."""


def final_coordinates(circuit: stim.Circuit) -> dict[int, Point]:
    """The last position that each qubit is given, if that has any coordinates."""
    if _names_a_qubit_twice(circuit):
        with refusing_deep_nesting():
            positions = _effect_of(circuit).positions
    else:
        positions = {qubit: tuple(position) for qubit, position in circuit.get_final_qubit_coordinates().items()}
    return {qubit: positions[qubit] for qubit in sorted(positions) if positions[qubit]}


def _names_a_qubit_twice(circuit: stim.Circuit) -> bool:
    """Searching the text is much quicker than asking each instruction. A tag that holds the name can only cost time."""
    qubits: list[str] = []
    for line in _QUBIT_COORDS.finditer(str(circuit)):
        qubits += line["qubits"].split()
    return len(set(qubits)) < len(qubits)


def _effect_of(circuit: stim.Circuit) -> _Effect:
    import stim

    positions: dict[int, Point] = {}
    shift: Point = ()
    for item in items_of(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            body = _effect_of(item.body_copy())
            before_last_pass = _added(shift, body.shift, times=item.repeat_count - 1)
            for qubit, position in body.positions.items():
                positions[qubit] = _shifted(position, before_last_pass)
            shift = _added(before_last_pass, body.shift)
        elif item.name == "SHIFT_COORDS":
            shift = _added(shift, tuple(item.gate_args_copy()))
        elif item.name == "QUBIT_COORDS":
            for target in item.targets_copy():
                positions[target.value] = _shifted(tuple(item.gate_args_copy()), shift)
    return _Effect(positions, shift)


def _added(point: Point, step: Point, times: int = 1) -> Point:
    """The point after so many steps. The shorter of the two is padded with zeros."""
    return tuple(start + times * length for start, length in zip_longest(point, step, fillvalue=0.0))


def _shifted(position: Point, shift: Point) -> Point:
    """A shift gives a position no more coordinates than it has."""
    return _added(position, shift[: len(position)])
