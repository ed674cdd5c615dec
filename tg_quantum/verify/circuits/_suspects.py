"""Where the smallest gate would repair a circuit: carry the difference through it, and watch how wide that is."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import stim

from tg_quantum._support._display import Shown, listed
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._deferral import unrolled

_MOST_SUSPECTS, _WIDEST_SPELT = 8, 8
_TWO_QUBIT_NAMES = {code: name for name, code in reversed(GATES.items())}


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
    number: int
    line: Any


@cache
def _both_ways(name: str) -> tuple[Any, Any]:
    tableau = stim.Tableau.from_named_gate(name)
    return tableau, tableau.inverse()


def _numbered(lines: Iterator[tuple[int, str]]) -> list[tuple[int, Any]]:
    """The instructions of a Stim file, unrolled, with their lines. Stim's own parse would join and forget lines."""
    found: list[tuple[int, Any]] = []
    for number, line in lines:
        code = line.partition("#")[0].strip() if "[" not in line else line.strip()
        if code.startswith("}"):
            break
        if code.upper().startswith("REPEAT"):
            found += _numbered(lines) * stim.Circuit(f"{code}\nTICK\n}}")[0].repeat_count
        else:
            found += [(number, instruction) for instruction in stim.Circuit(code)]
    return found


def _stim_places(source: Source) -> Iterator[_Place]:
    instructions: list[tuple[Any, Any]] = [(None, instruction) for instruction in source.content.flattened()]
    if source.text is not None:
        with contextlib.suppress(ValueError):
            numbered = _numbered(enumerate(source.text.split("\n"), 1))
            if sum(len(i.targets_copy()) for _, i in numbered) >= sum(len(i.targets_copy()) for _, i in instructions):
                instructions = numbered
    count = 0
    for line, instruction in instructions:
        for group in instruction.target_groups() if stim.gate_data(instruction.name).is_unitary else ():
            count += 1
            if instruction.name.startswith("SPP"):
                product = "*".join("!" * t.is_inverted_result_target + f"{t.pauli_type}{t.value}" for t in group)
                parts = stim.Circuit(f"{instruction.name} {product}").decomposed()
                yield _Place(
                    [(_both_ways(i.name), [t.value for t in g]) for i in parts for g in i.target_groups()], count, line
                )
            elif all(target.is_qubit_target for target in group):
                yield _Place([(_both_ways(instruction.name), [target.value for target in group])], count, line)


def _qiskit_places(source: Source, settings: RunSettings) -> Iterator[_Place]:
    from tg_quantum.adapters.qiskit._flow import Block, Loop

    def flat(nodes: list[Any]) -> Iterator[Any]:
        for node in nodes:
            yield from (
                flat([n for body in node.bodies for n in body] * node.times) if isinstance(node, Loop) else [node]
            )

    gates: list[tuple[Any, list[int]]] = []
    lowered: Any = lower(source, replace(settings, physical=True, marks="instruction"))
    for node in flat(lowered.nodes):
        if isinstance(node, Block):
            for op, a, b, _ in unrolled(node.program):
                wide = op >= FIRST_TWO_QUBIT
                gates.append((_both_ways(_TWO_QUBIT_NAMES[op] if wide else CLASS_NAMES[op >> 3]), [a, b][: 1 + wide]))
        elif node.has_state:
            yield _Place(gates, node.place.top.position + 1, node.place)
            gates = []


def _restricted(difference: Any, qubits: list[int]) -> stim.Circuit:
    """A circuit for a Clifford that acts on these qubits alone."""
    images = [[output(qubit) for qubit in qubits] for output in (difference.x_output, difference.z_output)]
    xs, zs = ([image.sign * stim.PauliString([image[q] for q in qubits]) for image in side] for side in images)
    small = stim.Tableau.from_conjugated_generators(xs=xs, zs=zs)
    for name in (*CLASS_NAMES.values(), *_TWO_QUBIT_NAMES.values()) if len(qubits) <= 2 else ():
        if _both_ways(name)[0] == small:
            return stim.Circuit(f"{name} {' '.join(map(str, qubits))}")
    return stim.Circuit(
        "\n".join(f"{i.name} {' '.join(str(qubits[t.value]) for t in i.targets_copy())}" for i in small.to_circuit())
    )


def find_suspects(wanted: Any, source: Source, settings: RunSettings) -> tuple[Suspect, ...]:
    """``wanted`` is the tableau that the circuit should have, on its own physical qubits."""
    places = list(_stim_places(source) if source.kind is Kind.STIM_CIRCUIT else _qiskit_places(source, settings))
    n, difference = len(wanted), wanted.copy()
    for (_, inverse), qubits in (gate for place in reversed(places) for gate in reversed(place.gates)):
        difference.append(inverse, qubits)

    def is_moved(qubit: int) -> bool:
        x, z = difference.x_output(qubit), difference.z_output(qubit)
        return bool((x.weight, x[qubit], x.sign, z.weight, z[qubit], z.sign) != (1, 1, 1, 1, 3, 1))

    support, stretches, least = set(filter(is_moved, range(n))), list[list[Any]](), n + 1
    is_open = False
    for place in [_Place([], 0, None), *places]:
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
        return place.line.top.line if hasattr(place.line, "top") else place.line

    found = [(first, last, qubits, _restricted(gate, qubits)) for first, last, qubits, gate in stretches]
    return tuple(
        Suspect(
            first.number, last.number, tuple(qubits), repair, (line_of(first), line_of(last)) if source.format else None
        )
        for first, last, qubits, repair in found
    )
