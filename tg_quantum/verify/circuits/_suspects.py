"""Where the smallest gate would repair a circuit.

Let the circuit be B, and the operator that it should be A. At any place in B, with the gates B₁ before it and B₂ after
it, exactly one inserted Clifford repairs it: the *difference* D = B₂⁻¹·A·B₁⁻¹. Moving the place past a gate G turns D
into G·D·G⁻¹. If B has one fault, D is a small gate where the fault is, and tends to spread as it moves away. So a
*suspect* is a stretch of places at which D acts on the fewest qubits.

Each gate costs a few updates of a tableau on n qubits: one to find D at the start, and two to carry D past it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import stim

from tg_quantum._support._display import Shown, listed
from tg_quantum._support._progress import Report, silent
from tg_quantum.adapters._sources import Source, lower
from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.circuit._nodes import Block, Mark, Position
from tg_quantum.circuit._program import MARK, unrolled
from tg_quantum.circuit._walk import Unrolled, walk
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._gates import TWO_QUBIT_NAMES, qubits_of, stim_name
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._report import STIM_LETTERS
from tg_quantum.verify.referees._operators import named_tableau

_MOST_SUSPECTS = 8
"""More would miss fewer faults in a repetitive circuit, but each is a line to read and a tableau to keep."""

_WIDEST_SPELT = 8
"""A repair on more qubits is not spelt out gate by gate in a message, since it would fill the screen."""

_MOST_QUBITS_LISTED = 12
"""A message cuts a longer list short."""

_X = STIM_LETTERS.index("X")
_Z = STIM_LETTERS.index("Z")


@dataclass(frozen=True)
class Suspect(Shown):
    """A stretch of the second circuit of a ``Comparison`` in which one inserted gate would make it equal the first.

    A place in the circuit is given as the number of gates before it. In a Stim circuit, "H 0 1" is two gates and
    "CX 0 1" is one, and loops are unrolled. In a Qiskit circuit, each outermost instruction counts as one.

    Attributes
    ----------
    start
        The first place of the stretch.
    stop
        Its last place. At each place from ``start`` to here, some gate on as few qubits would repair the circuit.
    qubits
        The qubits that ``repair`` acts on. For a transpiled circuit they are physical ones.
    repair
        The Stim circuit to insert at ``start``. It makes the two circuits equal up to a global phase.
    lines
        If the second circuit came from a file, the lines of the gates just before ``start`` and ``stop``; else None.
        Each is a number, a string that also names an included file, or None where no line is known.

    Examples
    --------
    >>> right = stim.Circuit("H 0 \\n CX 0 1 \\n S 1 \\n CX 1 2 \\n H 1 \\n CX 1 0")
    >>> lacks_s = stim.Circuit("H 0 \\n CX 0 1 \\n CX 1 2 \\n H 1 \\n CX 1 0")
    >>> suspect = tg.compare_circuits(right, lacks_s).suspects[0]
    >>> suspect.start, suspect.stop, suspect.qubits, str(suspect.repair)
    (2, 4, (1,), 'S 1')
    """

    start: int
    stop: int
    qubits: tuple[int, ...]
    repair: stim.Circuit
    lines: tuple[int | str | None, int | str | None] | None

    def __str__(self) -> str:
        first_line, last_line = self.lines or (None, None)
        gates = str(self.repair).replace("\n", "; ") if len(self.qubits) <= _WIDEST_SPELT else "a Clifford"
        where = f"after {_name_of_gate(self.start, first_line)}" if self.start else "at the start"
        text = f"insert {gates} on the qubits {listed(self.qubits, _MOST_QUBITS_LISTED)} {where}"
        if self.stop > self.start:
            text += f"; a gate as narrow would serve up to {_name_of_gate(self.stop, last_line)}"
        return text


def _name_of_gate(number: int, line: int | str | None) -> str:
    return f"gate {number} (line {line})" if line else f"gate {number}"


class _Gate(NamedTuple):
    tableau: stim.Tableau
    inverse: stim.Tableau
    qubits: list[int]


class _Place(NamedTuple):
    """A point at which a gate could be inserted, and the gates between the place before and this one."""

    gates: list[_Gate]
    position: Position | None
    """None at the start of the circuit."""

    @property
    def number(self) -> int:
        return 0 if self.position is None else self.position.number

    @property
    def line(self) -> int | str | None:
        return None if self.position is None else self.position.line


@dataclass
class _Stretch:
    """Consecutive places at which the difference is equally narrow, with its qubits and tableau at the first."""

    first: _Place
    last: _Place
    qubits: list[int]
    difference: stim.Tableau


def find_suspects(
    wanted: stim.Tableau, source: Source, settings: RunSettings, report: Report = silent
) -> tuple[Suspect, ...]:
    """Find where one gate would give the circuit the tableau ``wanted``, which is on its own physical qubits."""
    suspects = []
    for stretch in _narrowest_stretches(wanted, list(_places_in(source, settings))):
        suspects.append(
            Suspect(
                start=stretch.first.number,
                stop=stretch.last.number,
                qubits=tuple(stretch.qubits),
                repair=_as_circuit(stretch.difference, stretch.qubits),
                lines=(stretch.first.line, stretch.last.line) if source.format else None,
            )
        )
    report(1.0)
    return tuple(suspects)


def _places_in(source: Source, settings: RunSettings) -> Iterator[_Place]:
    """Each place of a unitary circuit, from its start. There is none amid gates that are Clifford only together."""
    circuit = lower(source, replace(settings, physical=True, marks="gate"))
    yield _Place([], None)
    gates: list[_Gate] = []
    for node in walk(circuit.nodes, Unrolled()):
        match node:
            case Block():
                positions = iter(node.positions)
                for op, first, second, _ in unrolled(node.program):
                    if op == MARK:
                        yield _Place(gates, next(positions))
                        gates = []
                    else:
                        tableau, inverse = _tableau_and_inverse(op)
                        gates.append(_Gate(tableau, inverse, qubits_of(op, first, second)))
            case Mark() if node.has_state:
                yield _Place(gates, node.position)
                gates = []


def _narrowest_stretches(wanted: stim.Tableau, places: list[_Place]) -> list[_Stretch]:
    """Carry the difference from the first place to the last, and keep the first stretches in which it is narrowest."""
    difference = wanted.copy()
    for place in reversed(places):
        for gate in reversed(place.gates):
            difference.append(gate.inverse, gate.qubits)
    support = {qubit for qubit in range(len(difference)) if _acts_on(difference, qubit)}

    least_width = len(support)
    stretches: list[_Stretch] = []
    current: _Stretch | None = None
    for place in places:
        for gate in place.gates:
            if not support.isdisjoint(gate.qubits):
                _carry_past(gate, difference, support)

        if len(support) < least_width:
            least_width = len(support)
            stretches = []
            current = None
        if len(support) > least_width:
            current = None
        elif current is not None:
            current.last = place
        elif len(stretches) < _MOST_SUSPECTS:
            current = _Stretch(place, place, sorted(support), difference.copy())
            stretches.append(current)
    return stretches


def _carry_past(gate: _Gate, difference: stim.Tableau, support: set[int]) -> None:
    """Conjugate the difference by a gate in place, and update ``support``, the qubits that it acts on."""
    tableau, inverse, qubits = gate
    difference.append(tableau, qubits)
    difference.prepend(inverse, qubits)
    if len(qubits) == 1:  # Such a gate changes how the difference acts on its qubit, but not whether it does.
        return
    for qubit in qubits:
        if _acts_on(difference, qubit):
            support.add(qubit)
        else:
            support.discard(qubit)


def _acts_on(clifford: stim.Tableau, qubit: int) -> bool:
    """Whether the Clifford changes the qubit's X or its Z."""
    x_image = clifford.x_output(qubit)
    if x_image.weight != 1 or x_image[qubit] != _X or x_image.sign != 1:
        return True
    z_image = clifford.z_output(qubit)
    return z_image.weight != 1 or z_image[qubit] != _Z or z_image.sign != 1


def _as_circuit(clifford: stim.Tableau, qubits: list[int]) -> stim.Circuit:
    """A circuit for a Clifford that acts on these qubits alone: one named gate, if Stim has it."""

    def on_those_qubits(image: stim.PauliString) -> stim.PauliString:
        return image.sign * stim.PauliString([image[qubit] for qubit in qubits])

    small = stim.Tableau.from_conjugated_generators(
        xs=[on_those_qubits(clifford.x_output(qubit)) for qubit in qubits],
        zs=[on_those_qubits(clifford.z_output(qubit)) for qubit in qubits],
    )
    if len(qubits) <= 2:
        for name in (*CLASS_NAMES.values(), *TWO_QUBIT_NAMES.values()):
            if named_tableau(name) == small:
                return stim.Circuit(f"{name} {' '.join(map(str, qubits))}")

    lines = []
    for instruction in instructions_of(small.to_circuit()):
        targets = [str(qubits[target.value]) for target in instruction.targets_copy()]
        lines.append(" ".join([instruction.name, *targets]))
    return stim.Circuit("\n".join(lines))


@cache
def _tableau_and_inverse(gate: int) -> tuple[stim.Tableau, stim.Tableau]:
    tableau = named_tableau(stim_name(gate))
    return tableau, tableau.inverse()
