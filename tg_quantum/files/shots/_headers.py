"""The header of a table: what each column holds, by its name. A name that says nothing is refused, never ignored."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from tg_quantum._support._display import listed
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.shots._columns import LAST, Cells, Columns, Spelling
from tg_quantum.files.shots._digits import COUNTS_ARE_NEEDED, NO_SHOT, bare, digit_of_cell
from tg_quantum.files.shots._record import MEASUREMENTS_ARE_NEEDED, BitNumbers, Record

_NUMBERED_NAME = re.compile(r"(?P<stem>\w*?)[ _\[(]?(?P<number>\d{1,9})[\])]?")
"""Such as M0, c[1], m_2, bit 3, or a bare number."""

_NAME_OF_AN_OLD_INDEX = re.compile(r"unnamed: \d+(\.\d+)?")
"""What pandas calls an index that it wrote without a name and then read again."""

_INDEX_WORDS = {"", "index", "idx", "id", "i", "row", "run", "trial", "shot", "sample", "shotid", "shotindex"}
_COUNT_WORDS = {"count", "counts", "n", "frequency", "freq", "occurrences", "shots", "numshots", "times"}
_SHOT_WORDS = {
    "", "0", "index", "bits", "bitstring", "bitstrings", "outcome", "outcomes", "state", "key", "shot", "shots",
    "sample", "samples", "result", "results", "measurement", "measurements", "memory", "record",
}  # fmt: skip
_PROBABILITY_WORDS = {"p", "prob", "probs", "probability", "probabilities", "proportion", "quasiprobability"}

_STEMS_OF_DETECTION_EVENTS = {"d", "l", "det", "dets", "detector", "obs", "observable"}
_STEMS_OF_QUBITS = {"q", "qb", "qubit"}


class UnknownNames(TwoGraphError):
    """The names say nothing that we understand, so they may be no header at all."""


def _word(name: str) -> str:
    """A name in small letters, and without what separates its parts."""
    name = name.lower()
    if _NAME_OF_AN_OLD_INDEX.fullmatch(name):
        return ""
    return re.sub("[ _-]", "", name)


def is_default_header(names: Cells) -> bool:
    """Whether the columns are just numbered 0, 1, …, as those of a data frame are that was given no names."""
    return list(names) == [str(number) for number in range(len(names))]


def columns_by_names(header: Cells, rows: Sequence[Cells], record: Record, doubt: Callable[[str], None]) -> Columns:
    """The layout that a header describes. Raises ``TwoGraphError`` unless each name is understood."""
    names = [bare(name) for name in header]
    for name in names:
        if _word(name) in _PROBABILITY_WORDS and name not in record.registers:
            raise TwoGraphError(f'the column "{name}" holds probabilities; {COUNTS_ARE_NEEDED}')

    def is_one_of(words: set[str], place: int) -> bool:
        return _word(names[place]) in words and names[place] not in record.registers

    # The index and the count are taken off the ends, and what remains is the shot.
    start, stop = 0, len(names)
    count_at = None
    if stop > 1 and is_one_of(_COUNT_WORDS, LAST):
        count_at = LAST
        stop -= 1
    has_lost_its_zero = names[0] == "" and is_default_header(["0", *names[1:stop]]) and stop > 1
    if has_lost_its_zero and record.selection_of(stop) is not None:  # As in the CSV of a frame's value_counts().
        names[0] = "0"
    while stop - start > 1:
        if count_at is None and is_one_of(_COUNT_WORDS, start):
            count_at = start
        elif not is_one_of(_INDEX_WORDS, start):
            break
        start += 1
    columns = Columns(slice(start, LAST if count_at == LAST else None), count_at)
    names = names[start:stop]

    if len(names) == 1 and (_word(names[0]) in _SHOT_WORDS or record.registers.keys() == set(names)):
        return columns.spelled_as_in(rows)
    if is_default_header(names):
        if len(names) == 2 and count_at is None and _are_shots_with_counts(rows, record):
            return Columns(slice(start, LAST), count_at=LAST).spelled_as_in(rows)
        return columns._replace(spelling=Spelling.CELLS)
    if all(name in record.registers for name in names):
        # Each cell is a string as Qiskit prints it.
        bits = [bit for name in names for bit in reversed(record.registers[name])]
        _require_each_bit_once(bits, record)
        return columns._replace(bits=bits, sizes=[len(record.registers[name]) for name in names])
    return columns._replace(spelling=Spelling.CELLS, bits=_bits_called(names, record, doubt))


def _are_shots_with_counts(rows: Sequence[Cells], record: Record) -> bool:
    """Whether the last two columns are rather the items of a dictionary of counts than two bits."""
    has_more_than_bits = any(digit_of_cell(cell) == NO_SHOT for row in rows for cell in row[-2:])
    first_shot_is_longer = digit_of_cell(rows[0][-2:][0]) == NO_SHOT
    return first_shot_is_longer or (has_more_than_bits and record.selection_of(2) is None)


def _bits_called(names: Cells, record: Record, doubt: Callable[[str], None]) -> BitNumbers:
    """The bit that each name stands for: by its place in a register, or else by its number in the circuit."""
    stems, numbers = [], []
    for name in names:
        parts = _NUMBERED_NAME.fullmatch(name)
        if parts is None:
            raise UnknownNames(f'the name "{name}" does not say which bit its column holds')
        stems.append(parts["stem"])
        numbers.append(int(parts["number"]))

    places = list(zip(stems, numbers, strict=True))
    if all(number < len(record.registers.get(stem, ())) for stem, number in places):
        bits = [record.registers[stem][number] for stem, number in places]
        _require_each_bit_once(bits, record)
        return bits

    kinds = {stem.lower() for stem in stems}
    if kinds <= _STEMS_OF_DETECTION_EVENTS:
        raise TwoGraphError(f'the column "{names[0]}" holds detection events, {MEASUREMENTS_ARE_NEEDED}')
    if len(kinds) > 1:
        raise TwoGraphError(
            f"the names {listed(names)} are not those of the circuit's registers; call the columns M0, M1, …"
        )
    selection = record.selection_of(len(names))
    first = min(numbers)
    if selection is None or first > 1 or sorted(numbers) != list(range(first, first + len(names))):
        raise TwoGraphError(f"expected a column for each of {record.expected}, found {listed(names)}")
    if kinds <= _STEMS_OF_QUBITS and not record.bits_are_qubits:
        doubt(
            f'the column "{names[0]}" was read as bit {numbers[0] - first}, and so on, but the circuit may not '
            "measure each qubit into the bit of its number; call the columns M0, M1, … in the order of the bits"
        )
    return [selection[number - first] for number in numbers]


def _require_each_bit_once(bits: BitNumbers, record: Record) -> None:
    selection = record.selection_of(len(bits))
    if selection is None or sorted(bits) != sorted(selection):
        raise TwoGraphError(f"expected each of {record.expected} once, but the columns hold the bits {listed(bits)}")
