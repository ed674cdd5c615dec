"""The header of a table: what each column holds, by its name. A name that says nothing is refused, never ignored."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tg_quantum._support._display import listed
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.shots._columns import LAST, Cells, Columns, Doubt, Spelling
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


def columns_by_names(header: Cells, rows: Sequence[Cells], record: Record, doubt: Doubt) -> Columns:
    """The layout that a header describes. Raises ``TwoGraphError`` unless each name is understood."""
    names = [bare(name) for name in header]
    # The CSV of a frame's value_counts() has no name for column 0.
    has_lost_its_zero = names[0] == "" and len(names) > 2 and is_default_header(["0", *names[1:LAST]])
    if has_lost_its_zero and names[LAST] == "count" and record.selection_of(len(names) - 1) is not None:
        names[0] = "0"
    for name in names:
        if _word(name) in _PROBABILITY_WORDS and name not in record.registers:
            raise TwoGraphError(f'the column "{name}" holds probabilities; {COUNTS_ARE_NEEDED}')

    columns = _without_index_and_count(names, record)
    names = names[columns.shot]
    names_the_only_register = record.registers.keys() == set(names)
    if len(names) == 1 and (_word(names[0]) in _SHOT_WORDS or names_the_only_register):
        return columns.spelled_as_in(rows)
    if is_default_header(names):
        if len(names) == 2 and columns.count_at is None and _are_shots_with_counts(rows, record):
            return Columns(slice(columns.shot.start, LAST), count_at=LAST).spelled_as_in(rows)
        return columns._replace(spelling=Spelling.CELLS)
    if all(name in record.registers for name in names):
        # Each cell is a string as Qiskit prints it.
        bits = [bit for name in names for bit in reversed(record.registers[name])]
        _require_each_bit_once(bits, record)
        return columns._replace(bits=bits, sizes=[len(record.registers[name]) for name in names])
    return columns._replace(spelling=Spelling.CELLS, bits=_bits_called(names, record, doubt))


def _without_index_and_count(names: Cells, record: Record) -> Columns:
    """Take any index and the count off the ends of a header. What remains is the shot."""
    # A register holds bits, even if it is called "count" or "i".
    words = [None if name in record.registers else _word(name) for name in names]
    start, stop = 0, len(names)
    count_at = None
    # On the right there may be a count, or else an index if the left has none.
    if stop > 1 and words[LAST] in _COUNT_WORDS:
        count_at = LAST
        stop -= 1
    elif stop > 2 and words[LAST] in _INDEX_WORDS and words[0] not in _INDEX_WORDS:
        stop -= 1
    # On the left there may be several indices, and the count among them. At least one column is kept.
    while stop - start > 1:
        if count_at is None and words[start] in _COUNT_WORDS:
            count_at = start
        elif words[start] not in _INDEX_WORDS:
            break
        start += 1
    # The end is counted from the right, since spaces between registers give a row more cells than its header.
    return Columns(slice(start, LAST if stop < len(names) else None), count_at)


def _are_shots_with_counts(rows: Sequence[Cells], record: Record) -> bool:
    """Whether the last two columns are rather the items of a dictionary of counts than two bits."""
    pairs = [row[-2:] for row in rows]
    has_more_than_bits = any(digit_of_cell(cell) == NO_SHOT for pair in pairs for cell in pair)
    first_shot = pairs[0][0]
    first_shot_is_longer = digit_of_cell(first_shot) == NO_SHOT
    return first_shot_is_longer or (has_more_than_bits and record.selection_of(2) is None)


def _bits_called(names: Cells, record: Record, doubt: Doubt) -> BitNumbers:
    """The bit that each name stands for: by its place in a register, or else by its number in the circuit."""
    stems, numbers = [], []
    for name in names:
        parts = _NUMBERED_NAME.fullmatch(name)
        if parts is None:
            raise UnknownNames(f'the name "{name}" does not say which bit its column holds; call the columns M0, M1, …')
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
    are_consecutive = sorted(numbers) == list(range(first, first + len(names)))
    if selection is None or first not in (0, 1) or not are_consecutive:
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
