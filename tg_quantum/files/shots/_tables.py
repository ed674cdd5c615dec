"""Text with a shot on each line: Stim's 01, CSV and TSV, NumPy's ``savetxt``, and shots with their counts.

The first rows decide the separator and the layout (``_columns.py``, ``_headers.py``). Every row must then keep to them.
"""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tg_quantum.errors import LimitError, TwoGraphError
from tg_quantum.files.shots._columns import (
    LAST,
    SAMPLE_ROWS,
    Cells,
    Columns,
    Spelling,
    columns_by_content,
    is_numbered,
    num_rows_with_shots,
)
from tg_quantum.files.shots._digits import NO_SHOT, bare, count_in, digit_of_cell, has_only_bits, is_prefixed_integer
from tg_quantum.files.shots._headers import UnknownNames, columns_by_names, is_default_header
from tg_quantum.files.shots._reading import DoubtfulHeader, Gatherer, Reading, no_shots, packed
from tg_quantum.files.shots._record import Record
from tg_quantum.files.shots._rows import SEPARATORS, Rows, is_plain
from tg_quantum.files.shots._stream import Line, LineFault, ShotFile, unexpected

_QUOTED = re.compile(r'"[^"]*"')

_LETTER_OUTSIDE_NUMBERS = re.compile(r"[^\W\d_eE]")
"""Any letter but that of an exponent."""

_END_OF_PRINTED_COUNTS = re.compile(r"Name: count, (Length: \d+, )?dtype: \S+")
"""The last line of the result of pandas' ``value_counts()``, as it is printed."""

_ADVICE_ON_HEADERS = "; a header names its columns M0, M1, … or bits and count, and a comment begins with #"


class _Table(NamedTuple):
    columns: Columns
    separator: str | None
    """None for spaces."""
    first_rows: list[Line]
    """Those that were looked at to find the rest of this, without any header."""
    header: Line | None = None


def read_01(file: ShotFile, record: Record) -> Reading:
    """Exactly Stim's format: a string of bits on each line, with bit 0 on the left."""
    rows = Rows(file)
    sample = rows.first(1)
    if not sample:
        return no_shots(record)
    gatherer = Gatherer(record)
    for number, text in itertools.chain(sample, rows.rest(gatherer, model=sample[0].text)):
        digits = text.strip()
        if not gatherer.fits(digits):
            raise unexpected(number, gatherer.expected, text, gatherer.remark_on(digits))
        gatherer.add(digits, line=number)
    return gatherer.reading("stim")


def read_counts(file: ShotFile, record: Record) -> Reading:
    """A table that the user has promised to hold counts."""
    return read_table(file, record, has_counts=True)


def read_table(file: ShotFile, record: Record, *, has_counts: bool = False) -> Reading:
    rows = Rows(file)
    sample = rows.first(SAMPLE_ROWS)
    if not sample:
        return no_shots(record)
    if len(sample) > 1 and _END_OF_PRINTED_COUNTS.fullmatch(sample[-1].text.strip()):
        table = _table_of_printed_counts(sample[:-1], file, record)
    else:
        table = _table_of(sample, rows.opening_comment, file, record, has_counts)
    columns = table.columns

    gatherer = Gatherer(record, columns.bits)
    num_cells = len(_cells(table.first_rows[0].text, table.separator))
    # Spaces inside a string of bits mean nothing. In any other table each row must have the same cells.
    is_one_string_a_row = columns == Columns(shot=slice(None), spelling=Spelling.STRING)
    may_be_ragged = table.separator is None and is_one_string_a_row
    for number, text in itertools.chain(table.first_rows, rows.rest(gatherer, _plain_row_of(table, record))):
        cells = _cells(text, table.separator)
        digits = columns.digits_of(cells, record)
        if not gatherer.fits(digits):
            lacks_its_count = columns.count_at is not None and len(cells) == 1
            expected = "a shot and its count" if lacks_its_count else gatherer.expected
            raise unexpected(number, expected, text, _remark_on(digits, gatherer, table))
        if len(cells) != num_cells and not may_be_ragged:
            raise unexpected(number, f"{num_cells} cells as in the first row", text)
        try:
            count = None if columns.count_at is None else count_in(cells[columns.count_at])
            gatherer.add(digits, count, number)
        except LimitError:
            raise
        except TwoGraphError as error:
            raise LineFault(number, error) from None

    reading = columns.ordered(gatherer.reading(), record, is_named_as_stims=file.name.endswith(".01"))
    reading = replace(reading, doubtful_header=_doubtful_header(table, gatherer, file, record))
    if _could_be_qiskits_registers(table, record):
        why = "spaces may separate the cells of a row, or Qiskit's registers of one bit"
        return replace(reading, order="qiskit", may_have_other_order=True, doubt_of_order=why)
    return reading


def _plain_row_of(table: _Table, record: Record) -> str | None:
    """Its first row, if that is plain."""
    text = table.first_rows[0].text
    digits = table.columns.digits_of(_cells(text, table.separator), record)
    return text if table.columns.count_at is None and is_plain(text, digits) else None


def _separator_of(text: str) -> str | None:
    outside_quotes = _QUOTED.sub("", text.rstrip())
    return next((separator for separator in SEPARATORS if separator in outside_quotes), None)


def _cells(text: str, separator: str | None) -> list[str]:
    if separator is None:
        return text.split()
    text = text.rstrip().rstrip(separator)
    if '"' in text:
        with suppress(csv.Error):  # A cell that is too long for it is split below, and then refused.
            return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    return text.split(separator)


def _own_cells(text: str) -> list[str]:
    """The cells of a line that need not have the separator of the others, as a header need not."""
    return _cells(text, _separator_of(text))


def _table_of(sample: list[Line], comment: Line | None, file: ShotFile, record: Record, has_counts: bool) -> _Table:
    """The layout, by a header; failing that by the comment above the rows; and failing that by their content."""
    first, *others = sample
    has_header = _is_header(first, others, file, record)
    lines = others if has_header else sample
    separator = _separator_of(lines[0].text) if lines else None
    rows = [_cells(line.text, separator) for line in lines]

    if has_header:
        columns = _columns_under(first, rows or [_own_cells(first.text)], file, record)
        if columns is None:
            raise unexpected(first.number, record.expected, first.text, _ADVICE_ON_HEADERS)
        if not lines:
            raise LineFault(first.number, "there are no shots under this header")
        return _Table(columns, separator, lines, header=first)

    columns = None if comment is None else _columns_under_comment(comment, rows, file, record)
    if columns is None:
        columns = columns_by_content(rows, record, file.doubt, has_spaces=separator is None, has_counts=has_counts)
    return _Table(columns, separator, lines)


def _table_of_printed_counts(lines: list[Line], file: ShotFile, record: Record) -> _Table:
    """The counts are on the right and have no name. So a header, which names the shots, is shorter than the rows."""
    header = None
    if len(lines) > 1 and len(lines[0].text.split()) < len(lines[1].text.split()):
        header, *lines = lines
    rows = [line.text.split() for line in lines]
    for line, row in zip(lines, rows, strict=True):
        # Dots stand for the middle of a long series, and a blank for a cell that is like the one above.
        if row[0].startswith("..") or len(row) != len(rows[0]):
            raise LineFault(line.number, "pandas left something out when it printed this; save the counts with to_csv")
    if header is None:
        return _Table(Columns(slice(None, LAST), count_at=LAST).spelled_as_in(rows), None, lines)
    columns = _columns_under(Line(header.number, f"{header.text} count"), rows, file, record)
    if columns is None:
        raise unexpected(header.number, record.expected, header.text, _ADVICE_ON_HEADERS)
    return _Table(columns, None, lines)


def _columns_of_series(rows: Sequence[Cells], record: Record) -> Columns:
    """A series of pandas has two columns: an index from 0 and the shots, or else the shots and their counts."""
    index_and_shot = Columns(slice(1, None)).spelled_as_in(rows)
    begins_at_zero = bare(rows[0][0]) == "0"
    if begins_at_zero and all(has_only_bits(index_and_shot.digits_of(row, record)) for row in rows):
        return index_and_shot
    return Columns(slice(None, LAST), count_at=LAST).spelled_as_in(rows)


def _columns_under(header: Line, rows: Sequence[Cells], file: ShotFile, record: Record) -> Columns | None:
    """The layout that a line describes, or None if it has a word that is no name of a column."""
    names = _own_cells(header.text)
    if names == ["", "0"]:  # pandas writes this above a series, be it of shots or of their counts.
        return _columns_of_series(rows, record)
    # A printed data frame has no name above its index. With fewer than three rows, that could be one more bit.
    if len(rows[0]) == len(names) + 1 and len(rows) > 2 and is_numbered(rows):
        names = ["", *names]
    try:
        return columns_by_names(names, rows, record, file.doubt)
    except UnknownNames:
        return None
    except TwoGraphError as error:
        raise LineFault(header.number, error) from None


def _columns_under_comment(comment: Line, rows: Sequence[Cells], file: ShotFile, record: Record) -> Columns | None:
    """The layout that a comment describes, or None if it is only a comment, such as "1000 shots" or "run 2"."""
    words = _own_cells(comment.text)
    num_numbers = sum(word.strip().isdecimal() for word in words)
    mixes_words_and_numbers = 0 < num_numbers < len(words)
    if len(words) != len(rows[0]) or len(words) == 1 or mixes_words_and_numbers:
        return None
    columns = _columns_under(comment, rows, file, record)
    return columns if columns is not None and num_rows_with_shots(columns, rows[:1], record) else None


def _is_header(first: Line, others: Sequence[Line], file: ShotFile, record: Record) -> bool:
    cells = _bare_cells(first)
    if any(map(_is_name, cells)):
        return True

    # The rest is about the numbers that pandas gives to columns without names. Only 0 and 0,1 could be shots.
    if cells[0] == "" and is_default_header(cells[1:]):
        return True
    if not others or not is_default_header(cells):
        return False
    return len(cells) > 2 or _is_short_default_header(first, others, file, record)


def _is_short_default_header(first: Line, others: Sequence[Line], file: ShotFile, record: Record) -> bool:
    """Whether a first line of 0 or 0,1 is the header that pandas writes for one or two columns, and not a shot."""
    cells = _bare_cells(first)
    rows = [_bare_cells(line) for line in others]
    next_row = rows[0]
    begins_with_a_string = len(next_row[0]) > 1 and has_only_bits(next_row[0])
    is_like_next_row = (
        len(next_row) == len(cells) and all(cell.isdecimal() for cell in next_row) and not begins_with_a_string
    )
    if not is_like_next_row:
        # Above longer strings, a 0 that is a right shot is not dropped: it is they that are at fault.
        is_shot_above_strings = len(cells) == 1 and len(record.measurements) == 1 and next_row[0].isdecimal()
        return not is_shot_above_strings

    may_be_from_pandas = _separator_of(first.text) is not None or file.name.lower().endswith((".csv", ".tsv"))
    if not may_be_from_pandas:
        return False
    # It may be either, and is taken as a header if no shot is like it.
    if cells not in rows:
        return True
    file.doubt(f'the first line, "{first.text}", was read as a shot but may be a header; call the columns M0, M1')
    return False


def _doubtful_header(table: _Table, gatherer: Gatherer, file: ShotFile, record: Record) -> DoubtfulHeader | None:
    """The header, if it is written like the rows under it and could be one of them."""
    if table.header is None:
        return None
    cells, next_row = _bare_cells(table.header), _bare_cells(table.first_rows[0])
    if len(cells) != len(next_row) or not all(cell.isdecimal() for cell in [*cells, *next_row]):
        return None
    digits = table.columns.digits_of(cells, record)
    if not gatherer.fits(digits):
        return None
    return DoubtfulHeader(file.name, table.header, packed(np.array([[digit == "1" for digit in digits]])))


def _bare_cells(line: Line) -> list[str]:
    return [bare(cell) for cell in _own_cells(line.text)]


def _is_name(cell: str) -> bool:
    is_value = is_prefixed_integer(cell) or digit_of_cell(cell) != NO_SHOT
    return not is_value and _LETTER_OUTSIDE_NUMBERS.search(cell) is not None


def _could_be_qiskits_registers(table: _Table, record: Record) -> bool:
    """Whether rows such as 0 1 1 are just what Qiskit prints for this circuit, in which each register is one bit."""
    columns = table.columns
    if table.separator is not None or columns.spelling is not Spelling.CELLS or columns.bits is not None:
        return False
    cells = table.first_rows[0].text.split()[columns.shot]
    sizes = [len(register) for register in record.registers.values()]
    return len(cells) > 1 and sizes == [len(cell) for cell in cells] and set(sizes) == {1}


def _remark_on(digits: str, gatherer: Gatherer, table: _Table) -> str:
    """The end of the refusal of a row."""
    remark = gatherer.remark_on(digits)
    has_no_leading_zeros = digits.startswith("1") or digits == "0"
    if remark and table.columns.spelling is Spelling.STRING and table.separator and has_no_leading_zeros:
        return f"{remark}; a spreadsheet drops leading zeros, unless the column is text"
    return remark
