"""Where each gate of a Stim circuit stands among its loops, and in the text that it was read from.

``H 0 1`` is two gates, and ``CX 0 1`` is one. Stim's own parser joins lines and forgets them, so the gates on each line
are counted here. That takes one pass over the text, in which no loop is unrolled.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.circuit._positions import Position, Recurrence, line_in_words
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import stim


class _Body:
    """The whole circuit or the body of a loop. Its *entries* are its lines that have gates, and its loops."""

    def __init__(self) -> None:
        self.starts = array("q", [0])  # These 64-bit integers take less memory than a list.
        """The number of gates before each entry, and then the number of all, with the loops unrolled."""
        self.lines = array("q")
        """The line on which each entry begins."""
        self.loops: dict[int, _Loop] = {}
        """By the index of the entry."""

    @property
    def num_gates(self) -> int:
        return self.starts[-1]

    def add(self, line: int, num_gates: int) -> None:
        if num_gates:
            self.starts.append(self.starts[-1] + num_gates)
            self.lines.append(line)

    def entry_of(self, gate: int) -> int:
        """The entry that holds the gate with this index."""
        return bisect_right(self.starts, gate) - 1

    def size_of(self, entry: int) -> int:
        return self.starts[entry + 1] - self.starts[entry]


class _Loop(NamedTuple):
    body: _Body
    passes: int


class _Pass(NamedTuple):
    number: int
    """Counted from 1."""
    loop: _Loop


class _Found(NamedTuple):
    """Where one gate of the unrolled circuit is written."""

    body: _Body
    """The innermost that holds it."""
    gate: int
    """Its index in that body."""
    passes: list[_Pass]
    """The pass of each loop around it, the innermost first."""


def _find_gate(body: _Body, gate: int) -> _Found:
    passes: list[_Pass] = []
    entry = body.entry_of(gate)
    while entry in body.loops:
        loop = body.loops[entry]
        earlier_passes, gate = divmod(gate - body.starts[entry], loop.body.num_gates)
        passes.insert(0, _Pass(earlier_passes + 1, loop))
        body = loop.body
        entry = body.entry_of(gate)
    return _Found(body, gate, passes)


class _Outline(NamedTuple):
    body: _Body
    has_lines: bool
    """Whether its lines are those of the user's file."""


@dataclass(frozen=True)
class GatePositions:
    """The ``Positions`` of a Stim circuit. Place k is just after its k-th gate, with the loops unrolled."""

    circuit: stim.Circuit
    text: str | None
    """The text of the circuit's file, if it came from one."""

    @cached_property
    def _outline(self) -> _Outline:
        if self.text is not None:
            try:
                return _Outline(_read_body(enumerate(self.text.split("\n"), 1)), has_lines=True)
            except ValueError:  # The text cannot be read one line at a time.
                pass
        return _Outline(_read_body(enumerate(str(self.circuit).split("\n"), 1)), has_lines=False)

    def __getitem__(self, index: int) -> Position:
        if index >= self._outline.body.num_gates:
            raise IndexError(index)
        body, gate, passes = _find_gate(self._outline.body, index)
        entry = body.entry_of(gate)
        number = index + 1
        line = body.lines[entry] if self._outline.has_lines else None
        if passes and self._next_outside(number) == number:
            return Position(number, line, f"just after the loop that ends with gate {number}{line_in_words(line)}")

        words = f"after gate {number}{line_in_words(line, gate - body.starts[entry], body.size_of(entry))}"
        recurs = any(one.loop.passes > 1 for one in passes)
        if recurs:
            which_pass = " within ".join(f"pass {one.number} of {one.loop.passes}" for one in passes)
            words += f", which is gate {gate + 1} of a loop's body, only in {which_pass},"
        return Position(number, line, words, recurs=recurs)

    def easiest(self, first: int, last: int) -> int:
        """Within a loop one pass must be written out anyway, so only a place outside all loops is any easier."""
        outside = self._next_outside(first)
        return outside if outside <= last else first

    def _next_outside(self, place: int) -> int:
        """The first place, from this one on, that lies outside all loops."""
        body = self._outline.body
        entry = body.entry_of(place - 1)
        return body.starts[entry + 1] if entry in body.loops else place

    def recurrences(self) -> Iterator[Recurrence]:
        return self._recurrences_in_loops(self._outline.body, np.zeros(1, np.int64))

    def _recurrences_in_loops(self, outer: _Body, beginnings: Ints) -> Iterator[Recurrence]:
        """Those in the loops of a body, which a run begins at each of these places."""
        for entry, loop in outer.loops.items():
            offsets = outer.starts[entry] + loop.body.num_gates * np.arange(loop.passes)
            beginnings_of_passes = np.add.outer(beginnings, offsets).ravel()
            if self._outline.has_lines:
                name = f"the loop on line {outer.lines[entry]}"
            else:
                name = f"the loop that begins with gate {beginnings_of_passes[0] + 1}"
                begins_with_a_loop = 0 in loop.body.loops
                begins_a_loop = entry == 0 and outer is not self._outline.body
                if begins_with_a_loop or begins_a_loop:  # Then the first gate does not tell the two apart.
                    name += f" and has {loop.passes} passes of {loop.body.num_gates} gates"
            if len(beginnings_of_passes) > 1:
                yield from self._recurrences_in_body(loop.body, beginnings_of_passes, name)
            yield from self._recurrences_in_loops(loop.body, beginnings_of_passes)

    def _recurrences_in_body(self, body: _Body, beginnings: Ints, name: str) -> Iterator[Recurrence]:
        """The start of a loop's body, and the point after each gate and each loop that stands directly in it."""
        yield Recurrence(beginnings, None, f"at the start of {name}, in every pass,", follows_gate=False)
        for entry, line in enumerate(body.lines):
            if entry in body.loops:
                number = body.starts[entry + 1]
                words = f"after the inner loop that ends with gate {number} of {name}, in every pass,"
                yield Recurrence(beginnings + number, None, words, follows_gate=False)
                continue
            for index in range(body.size_of(entry)):
                number = body.starts[entry] + index + 1
                on_line = line_in_words(line if self._outline.has_lines else None, index, body.size_of(entry))
                words = f"after gate {number}{on_line} of {name}, in every pass,"
                yield Recurrence(beginnings + number, None, words, follows_gate=True)


def _read_body(numbered_lines: Iterator[tuple[int, str]]) -> _Body:
    """Read up to the end of the text or of the present loop. Raises ValueError if a brace shares a line with a gate."""
    import stim

    qubits_per_gate = _qubits_per_gate()
    body = _Body()
    for number, line in numbered_lines:
        # Inside a tag, such as H[#1], a # begins no comment.
        code = line if "[" in line else line.partition("#")[0]
        words = code.upper().split()
        if not words:
            continue
        if words[0] in qubits_per_gate and "#" not in code:  # Nearly all lines are such, and Stim takes far longer.
            body.add(number, (len(words) - 1) // qubits_per_gate[words[0]])
        elif code.partition("#")[0].strip() == "}":
            break
        elif words[0].startswith("REPEAT"):
            # Let Stim read the count.
            block = stim.Circuit(f"{code}\n}}")[0]
            assert isinstance(block, stim.CircuitRepeatBlock)
            if len(block.body_copy()):
                raise ValueError(code)
            loop = _Loop(_read_body(numbered_lines), block.repeat_count)
            if loop.body.num_gates:
                body.loops[len(body.lines)] = loop
                body.add(number, loop.passes * loop.body.num_gates)
        else:
            body.add(number, _count_gates(stim.Circuit(code)))
    return body


@cache
def _qubits_per_gate() -> dict[str, int]:
    """For each name of a unitary gate on one qubit or two."""
    import stim

    sizes = {}
    for gate in stim.gate_data().values():
        if gate.is_unitary and not gate.takes_pauli_targets:
            sizes.update(dict.fromkeys(gate.aliases, 2 if gate.is_two_qubit_gate else 1))
    return sizes


def _count_gates(line: stim.Circuit) -> int:
    import stim

    gates = [instruction for instruction in instructions_of(line) if stim.gate_data(instruction.name).is_unitary]
    return sum(len(instruction.target_groups()) for instruction in gates)
