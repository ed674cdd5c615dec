"""Where the smallest gate would repair a circuit: carry the difference through it, and watch how wide that is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import stim

from tg_quantum._support._display import Shown, listed
from tg_quantum.adapters._sources import Source, lower
from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.circuit._nodes import (
    Block,
    Mark,
    Position,
)
from tg_quantum.circuit._program import MARK, unrolled
from tg_quantum.circuit._walk import Unrolled, walk
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._gates import TWO_QUBIT_NAMES, qubits_of, stim_name
from tg_quantum.simulation._settings import RunSettings

_MOST_SUSPECTS, _WIDEST_SPELT = 8, 8


@dataclass(frozen=True)
class Suspect(Shown):
    """A stretch of the second circuit in which one gate on ``qubits`` would repair it.

    ``start`` and ``stop`` count the gates before its first and its last place, and ``lines`` has the lines of the
    gates that precede those places in a file. ``repair`` is the gate to insert at ``start``, as a Stim circuit.
    """

    start: int
    stop: int
    qubits: tuple[int, ...]
    repair: stim.Circuit
    lines: tuple[Any, Any] | None

    def __str__(self) -> str:
        gates = "; ".join(str(self.repair).split("\n")) if len(self.qubits) <= _WIDEST_SPELT else "a Clifford"
        first, last = self.lines or (None, None)
        where = f"after gate {self.start}" + f" (line {first})" * bool(first) if self.start else "at the start"
        later = f"; a gate as narrow would serve up to gate {self.stop}" + f" (line {last})" * bool(last)
        return f"insert {gates} on the qubits {listed(self.qubits, 12)} {where}" + later * (self.stop > self.start)


class _Place(NamedTuple):
    """The gates since the last place, and where they end."""

    gates: list[tuple[Any, list[int]]]
    position: Position | None
    """None at the start of the circuit."""

    @property
    def number(self) -> int:
        return 0 if self.position is None else self.position.number


@cache
def _both_ways(name: str) -> tuple[Any, Any]:
    tableau = stim.Tableau.from_named_gate(name)
    return tableau, tableau.inverse()


def _places(source: Source, settings: RunSettings) -> Iterator[_Place]:
    """Each point of a unitary circuit at which a gate could be inserted."""
    circuit = lower(source, replace(settings, physical=True, marks="gate"))
    gates: list[tuple[Any, list[int]]] = []
    for node in walk(circuit.nodes, Unrolled()):
        match node:
            case Block():
                positions = iter(node.positions)
                for op, first, second, _ in unrolled(node.program):
                    if op == MARK:
                        yield _Place(gates, next(positions))
                        gates = []
                    else:
                        gates.append((_both_ways(stim_name(op)), qubits_of(op, first, second)))
            case Mark() if node.has_state:
                yield _Place(gates, node.position)
                gates = []


def _restricted(difference: Any, qubits: list[int]) -> stim.Circuit:
    """A circuit for a Clifford that acts on these qubits alone."""
    images = [[output(qubit) for qubit in qubits] for output in (difference.x_output, difference.z_output)]
    xs, zs = ([image.sign * stim.PauliString([image[q] for q in qubits]) for image in side] for side in images)
    small = stim.Tableau.from_conjugated_generators(xs=xs, zs=zs)
    for name in (*CLASS_NAMES.values(), *TWO_QUBIT_NAMES.values()) if len(qubits) <= 2 else ():
        if _both_ways(name)[0] == small:
            return stim.Circuit(f"{name} {' '.join(map(str, qubits))}")
    return stim.Circuit(
        "\n".join(
            f"{i.name} {' '.join(str(qubits[t.value]) for t in i.targets_copy())}"
            for i in instructions_of(small.to_circuit())
        )
    )


def find_suspects(wanted: Any, source: Source, settings: RunSettings) -> tuple[Suspect, ...]:
    """``wanted`` is the tableau that the circuit should have, on its own physical qubits."""
    places = list(_places(source, settings))
    n, difference = len(wanted), wanted.copy()
    for (_, inverse), qubits in (gate for place in reversed(places) for gate in reversed(place.gates)):
        difference.append(inverse, qubits)

    def is_moved(qubit: int) -> bool:
        x, z = difference.x_output(qubit), difference.z_output(qubit)
        return bool((x.weight, x[qubit], x.sign, z.weight, z[qubit], z.sign) != (1, 1, 1, 1, 3, 1))

    support, stretches, least = set(filter(is_moved, range(n))), list[list[Any]](), n + 1
    is_open = False
    for place in [_Place([], None), *places]:
        for (gate, inverse), qubits in (gate for gate in place.gates if not support.isdisjoint(gate[1])):
            difference.append(gate, qubits)
            difference.prepend(inverse, qubits)
            if len(qubits) > 1:
                support = support.difference(qubits).union(filter(is_moved, qubits))
        if len(support) < least:
            least, stretches, is_open = len(support), [], False
        if len(support) == least and not is_open and len(stretches) < _MOST_SUSPECTS:
            stretches.append([place, place, sorted(support), difference.copy()])
            is_open = True
        is_open &= len(support) == least
        if is_open:
            stretches[-1][1] = place

    def line_of(place: _Place) -> Any:
        return None if place.position is None else place.position.line

    found = [(first, last, qubits, _restricted(gate, qubits)) for first, last, qubits, gate in stretches]
    return tuple(
        Suspect(
            first.number, last.number, tuple(qubits), repair, (line_of(first), line_of(last)) if source.format else None
        )
        for first, last, qubits, repair in found
    )
