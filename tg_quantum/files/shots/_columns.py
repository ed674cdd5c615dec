"""What the columns of a table hold, and how to tell that from its rows where no header does.

A row is a shot, perhaps with an index before it, or with a count before or after it. Since the length of a shot is
known, nearly always only one of those layouts gives shots at all.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from tg_quantum.files.shots._digits import (
    NO_SHOT,
    are_decimal_integers,
    bare,
    cells_in_brackets,
    digit_of_cell,
    digits_of_cells,
    digits_of_numeral,
    digits_of_string,
    has_only_bits,
    is_bracketed,
    is_prefixed_integer,
    number_in,
)
from tg_quantum.files.shots._reading import Reading, with_order_of_hexadecimal, with_order_of_text
from tg_quantum.files.shots._record import BitNumbers, Record

Cells = Sequence[str]

Doubt = Callable[[str], None]
"""Warns the user, in the given words, that the input could have been read in another way."""

SAMPLE_ROWS = 200
"""The layout of a table is judged by this many of its first rows."""

_ROWS_THAT_SHOW_AN_INDEX = 5
"""Fewer counts than this may well be 1, 2, 3, … by chance."""

LAST = -1
"""The place of a row's last cell."""


class Spelling(Enum):
    """How a row writes its shot."""

    CELLS = auto()
    """0,1,1: a cell for each bit."""
    BRACKETS = auto()
    """(0, 1, 1), in one cell."""
    STRING = auto()
    """011, or 01 1 with a space between registers."""
    PREFIXED = auto()
    """0x3."""
    DECIMAL = auto()
    """3."""


class Columns(NamedTuple):
    """The layout of a table."""

    shot: slice
    """The cells of a row that hold its shot."""
    count_at: int | None = None
    """The cell that holds its count."""
    spelling: Spelling = Spelling.STRING
    bits: BitNumbers | None = None
    """The circuit's bit for each digit from the left, if a header names them."""
    sizes: Sequence[int] | None = None
    """How many digits each cell has, if a header names registers."""

    def digits_of(self, row: Cells, record: Record) -> str:
        cells = row[self.shot]
        if self.spelling is Spelling.CELLS:
            return digits_of_cells(cells)
        if self.sizes is not None and [len(bare(cell)) for cell in cells] != self.sizes:
            return NO_SHOT
        text = " ".join(map(bare, cells))
        if self.spelling is Spelling.BRACKETS:
            return digits_of_cells(cells_in_brackets(text)) if is_bracketed(text) else NO_SHOT
        if self.spelling is Spelling.DECIMAL:
            return digits_of_numeral(text, len(record.bits))
        return digits_of_string(text, len(record.bits))

    def spelled_as_in(self, rows: Sequence[Cells]) -> Columns:
        """The same columns, with the spelling that the rows show."""
        first = [bare(cell) for cell in rows[0][self.shot]]
        shots = [" ".join(map(bare, row[self.shot])) for row in rows]
        if is_bracketed(shots[0]):
            spelling = Spelling.BRACKETS
        elif is_prefixed_integer(shots[0]):
            spelling = Spelling.PREFIXED
        elif self.count_at is not None and are_decimal_integers(shots):
            spelling = Spelling.DECIMAL
        elif _are_separate_bits(first):
            spelling = Spelling.CELLS
        else:
            spelling = Spelling.STRING
        return self._replace(spelling=spelling)

    def ordered(self, reading: Reading, record: Record, *, is_named_as_stims: bool = False) -> Reading:
        """The shots that were read from these columns, with the order that such columns have."""
        if self.bits is not None:
            return replace(reading, order="stim", has_named_bits=True)
        if self.spelling in (Spelling.CELLS, Spelling.BRACKETS):
            return replace(reading, order="stim")
        if self.count_at is not None:
            return replace(reading, order="qiskit")
        if self.spelling is Spelling.PREFIXED:
            return with_order_of_hexadecimal(reading, record)
        return with_order_of_text(reading, record, is_named_as_stims=is_named_as_stims)


def _are_separate_bits(cells: Cells) -> bool:
    """Whether each cell is one bit. A lone 0 or 1 is rather a string, since the next row may hold a longer one."""
    return all(digit_of_cell(cell) != NO_SHOT for cell in cells) and list(cells) not in (["0"], ["1"])


_SHOT_ALONE = Columns(slice(None))
_INDEX_FIRST = Columns(slice(1, None))
_COUNT_LAST = Columns(slice(None, LAST), count_at=LAST)
_COUNT_FIRST = Columns(slice(1, None), count_at=0)
"""As ``sort | uniq -c`` writes."""


def columns_by_content(
    rows: Sequence[Cells], record: Record, doubt: Doubt, *, has_spaces: bool, has_counts: bool = False
) -> Columns:
    """The layout that gives shots for the most rows from the top.

    ``has_spaces`` says that spaces separate the cells, as they do the registers of one shot. ``has_counts`` says that
    the user has promised counts.
    """
    candidates = [_COUNT_LAST, _COUNT_FIRST] if has_counts else _plausible_layouts(rows)
    candidates = [_with_spelling(columns, rows, has_spaces) for columns in candidates]
    # Whole shots go first: 111 000 is two registers, and not the measured one with a count.
    whole_shots = replace(record, measured_selections=())
    scores = [num_rows_with_shots(columns, rows, whole_shots) for columns in candidates]
    if max(scores) == 0:
        scores = [num_rows_with_shots(columns, rows, record) for columns in candidates]
    best = [columns for columns, score in zip(candidates, scores, strict=True) if score == max(scores)]
    chosen = best[0]
    if max(scores) < len(rows):
        return chosen  # Reading the table will come to the row at fault.

    if len(best) > 1:
        doubt(f"{_described(chosen)}, but it may be that {_described(best[1])}; name the columns in a header")
    elif has_spaces and not has_counts and _looks_like_a_register(chosen, rows):
        advice = "if they are counts, give format='counts' (--shots-format counts)"
        doubt(f"{_described(chosen)}, but they look like more bits; {advice}")
    return chosen


def _plausible_layouts(rows: Sequence[Cells]) -> list[Columns]:
    """Those that the first and last columns allow. Of two that give as many shots, the earlier is taken."""
    layouts = [_SHOT_ALONE]
    if len(rows[0]) < 2:
        return layouts
    rows = [row for row in rows if len(row) > 1]  # Any others will be refused when they are read.
    # A table of bits that is one column too wide must be refused, and not be read with that column as something else.
    if all(digit_of_cell(cell) != NO_SHOT for row in rows for cell in row):
        return layouts
    has_index = is_numbered(rows)
    if has_index:
        layouts.append(_INDEX_FIRST)
    if _could_be_counts(rows, LAST):
        layouts.append(_COUNT_LAST)
    is_surely_index = has_index and (bare(rows[0][0]) == "0" or len(rows) >= _ROWS_THAT_SHOW_AN_INDEX)
    if _could_be_counts(rows, 0) and not is_surely_index:
        layouts.append(_COUNT_FIRST)
    return layouts


def is_numbered(rows: Sequence[Cells]) -> bool:
    """Whether the first column counts the rows, from 0 or from 1."""
    column = [bare(row[0]) for row in rows]
    return any(column == [str(start + row) for row in range(len(rows))] for start in (0, 1))


def _could_be_counts(rows: Sequence[Cells], place: int) -> bool:
    """Whether a column begins with a number, and has no cell such as 01."""
    cells = [bare(row[place]) for row in rows]
    has_leading_zeros = any(len(cell) > 1 and cell.isdecimal() and cell.startswith("0") for cell in cells)
    return number_in(cells[0]) is not None and not has_leading_zeros


def _looks_like_a_register(columns: Columns, rows: Sequence[Cells]) -> bool:
    """Whether the counts could be more bits of the same string: they are 0s and 1s, and all of one length."""
    if columns.count_at is None or columns.spelling is not Spelling.STRING:
        return False
    cells = [bare(row[columns.count_at]) for row in rows]
    return len(set(map(len, cells))) == 1 and has_only_bits("".join(cells))


def _with_spelling(columns: Columns, rows: Sequence[Cells], has_spaces: bool) -> Columns:
    columns = columns.spelled_as_in(rows)
    is_split = len(rows[0][columns.shot]) > 1
    if columns.spelling is Spelling.STRING and is_split and not has_spaces:  # Commas do not separate registers.
        return columns._replace(spelling=Spelling.CELLS)
    return columns


def num_rows_with_shots(columns: Columns, rows: Sequence[Cells], record: Record) -> int:
    """How many rows, from the top, hold a shot in these columns."""
    for number, row in enumerate(rows):
        digits = columns.digits_of(row, record)
        if not has_only_bits(digits) or record.selection_of(len(digits)) is None:
            return number
    return len(rows)


def _described(columns: Columns) -> str:
    if columns.count_at is not None:
        side = "last" if columns.count_at == LAST else "first"
        return f"the {side} column holds counts"
    if columns.shot == _INDEX_FIRST.shot:
        return "the first column numbers the shots"
    return "every column holds bits"
