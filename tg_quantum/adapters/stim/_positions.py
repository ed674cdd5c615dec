"""Where each gate of a Stim circuit stands in the text that it was read from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from tg_quantum.adapters.stim._stub_gaps import items_of

if TYPE_CHECKING:
    import stim


class StimPosition(NamedTuple):
    """A ``Position``: just after the gate with this number, counted from 1."""

    number: int
    line: int | None


@dataclass(frozen=True)
class GatePositions:
    """The position after each gate, in the order of execution. They are worked out only if they are looked at."""

    circuit: stim.Circuit
    text: str | None
    """The text of the circuit's file, if it came from one."""

    def __iter__(self) -> Iterator[StimPosition]:
        count = _count_gates(self.circuit)
        lines = self._lines()
        if len(lines) != count:
            return (StimPosition(number, None) for number in range(1, count + 1))
        return (StimPosition(number, line) for number, line in enumerate(lines, 1))

    def _lines(self) -> list[int]:
        """The line of each gate; or no lines, if the text cannot be read one line at a time."""
        if self.text is None:
            return []
        try:
            return _lines_of_gates(enumerate(self.text.split("\n"), 1))
        except ValueError:
            return []


def _count_gates(circuit: stim.Circuit) -> int:
    """The number of gates, where ``H 0 1`` is two gates, and ``CX 0 1`` is one."""
    import stim

    count = 0
    for item in items_of(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            count += item.repeat_count * _count_gates(item.body_copy())
        elif stim.gate_data(item.name).is_unitary:
            count += len(item.target_groups())
    return count


def _lines_of_gates(numbered_lines: Iterator[tuple[int, str]]) -> list[int]:
    """Read up to the end of the text or of the present block. Stim's own parser would join lines, and forget them."""
    import stim

    found: list[int] = []
    for number, line in numbered_lines:
        # Inside a tag, such as H[#1], a # begins no comment.
        code = line.strip() if "[" in line else line.partition("#")[0].strip()
        if code.startswith("}"):
            break
        if code.upper().startswith("REPEAT"):
            # Let Stim read the count: a body of one TICK makes as many ticks as there are passes.
            passes = stim.Circuit(f"{code}\nTICK\n}}").num_ticks
            found += _lines_of_gates(numbered_lines) * passes
        else:
            found += [number] * _count_gates(stim.Circuit(code))
    return found
