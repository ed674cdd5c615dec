"""Tables of 0 and 1, as check matrices are written: finding their rows, and reading those by position.

A table's *body* is its rows of bits. Titles and a header may stand above it, and each row may begin with a name or a
data frame's index. A row's *parts* are the runs of entries between its bars: X, Z and perhaps the sign; or just one
part if it has no bar. A 1 in the column of signs means minus, and so does a - before the row.

Entries are *packed* if nothing stands between them, as in 0110. A header's *corner* is its first cell, if that stands
above the rows' names or index.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from tg_quantum.errors import FileError
from tg_quantum.files._gaps import refuse_gaps_in_bits
from tg_quantum.files._headers import (
    MOST_TITLE_ROWS,
    count_up,
    is_index_name,
    is_prose,
    names_a_code,
    numbers_in,
    pass_over_titles,
)
from tg_quantum.files._hints import Hints
from tg_quantum.files._row_names import letter_of_check
from tg_quantum.files._rows import Row, are_bits, binary_entries, matrix_rows
from tg_quantum.gf2._packing import Bits

_ROWS_SAMPLED = 50
"""This many rows from the end show whether a text is a check matrix. More would slow the reading of every edge list."""

_BRACKET = re.compile(r"[()\[\]]")
_PACKED_PARTS = re.compile(r"\s*[01]{2,}[\s,;]+[01]{2,}([\s,;]+[01])?")
"""Parts that need no bar because each is packed, as in 110 011 or 110 011 1."""

_SUBSCRIPT = re.compile(r"(?<=[a-zA-Z])\[\d+\]")
"""The [0] of a name such as x[0]."""

_ONLY_BITS = re.compile(r"[01][01\s,;|]*")
_WORD_BETWEEN_SEPARATORS = re.compile(r"[^\s,;|\"']+")
_FIRST_CELL = re.compile(r"(?P<cell>[^\s,;|:=]*)[\s,;|:=]*")
"""A row's first cell, and what parts it from the rest. That may be the : or = after a name."""


class Table(NamedTuple):
    """The rows of a text that holds one matrix."""

    above: list[Row]
    """Titles, and perhaps a header."""
    body: list[Row]

    def titles_beside(self, header: Row | None) -> list[Row]:
        """The rows above the body, but for the one that has proved to be its header.

        Between the header and the body there may be a rule or a row of units, but a row with numbers is damaged data.
        """
        if header is not None and header in self.above:  # A header may also be a comment, which is no row.
            for row in self.above:
                if row.line > header.line and re.search(r"\d", row.text):
                    raise row.error("stands below the header, but is no row of 0 and 1")
        return [row for row in self.above if row is not header]


class Matrix(NamedTuple):
    """The entries of a table's body."""

    bits: Bits
    """Leading signs have become its last column."""
    lines: list[int]
    """The line of each row."""
    has_parts: bool
    """Whether the text showed where X ends and Z begins."""
    has_leading_signs: bool = False
    is_split_by_title: bool = False
    """Whether only a line such as "X | Z" showed that, and no bar or name of a column."""

    @property
    def rows_show_halves(self) -> bool:
        """Whether each entry plainly belongs to X or to Z."""
        return self.has_parts and not self.is_split_by_title


class CutRow(NamedTuple):
    """A row's first cell, and the rest of it."""

    first: str
    rest: Row


class _DividedRow(NamedTuple):
    """A row, cut at its bars."""

    sign: str
    """The + or - that stands before the row; empty if there is none."""
    parts: list[list[int | None]]

    @property
    def widths(self) -> tuple[int, ...]:
        """The number of entries in each part."""
        return tuple(map(len, self.parts))

    @property
    def is_binary(self) -> bool:
        """Whether every entry is 0 or 1."""
        return all(map(are_bits, self.parts))


def table_in(text: str) -> Table:
    """The table that a text holds."""
    rows = matrix_rows(text)
    if not rows:
        raise FileError("it holds no matrix; write one row of 0 and 1 a line")
    return table_of(rows)


def table_of(rows: list[Row]) -> Table:
    """Some rows, parted into those above the body and the body. The last row always belongs to the body."""
    has_row_names = _is_name(cut_first_cell(rows[-1]).first)
    most_above = min(MOST_TITLE_ROWS + 1, len(rows) - 1)  # The titles, and one header.
    start = 0
    while start < most_above and _stands_above_body(rows[start], has_row_names):
        start += 1
    return Table(rows[:start], rows[start:])


def cells_of(row: Row) -> list[str]:
    """A row's cells, whether or not bars group them. In a table with a separator, an empty first cell counts."""
    if row.separator in ("", "|") or "|" in row.text:
        return _WORD_BETWEEN_SEPARATORS.findall(row.text)
    return row.fields[:1] + [field for field in row.fields[1:] if field]


def cut_first_cell(row: Row) -> CutRow:
    """Take a name, an index or a sign off the front of a row."""
    if row.separator in (",", ";", "\t") and not re.search("[:=|]", row.fields[0]):
        return CutRow(row.fields[0], Row.of(row.line, row.separator.join(row.fields[1:])))
    found = _FIRST_CELL.match(row.text)
    assert found is not None, "the pattern also matches an empty text"
    return CutRow(found["cell"].strip("\"'"), Row.of(row.line, row.text[found.end() :]))


def header_of(table: Table) -> Row | None:
    """The last row above the body, if it has a cell for each column. It may lack the corner."""
    if not table.above:
        return None
    candidate = table.above[-1]
    cells = cells_of(candidate)
    is_like_body = bool(candidate.separator) and candidate.separator == table.body[-1].separator
    is_mostly_words = 2 * sum(map(is_prose, cells)) >= len(cells)
    is_sentence = is_mostly_words and not is_like_body
    width = sum(_divided(table.body[-1]).widths)
    if is_sentence or names_a_code(candidate.text) or len(cells) not in (width, width - 1):
        return None
    return candidate


def without_row_names(table: Table, header: Row | None) -> list[Row]:
    """The body without its first column, if that holds the rows' names or a data frame's index."""
    body = table.body
    heads_an_index = header is not None and is_index_name(cells_of(header)[0])
    lacks_a_cell = header is not None and len(cells_of(header)) < len(cells_of(body[-1]))
    if not (heads_an_index or lacks_a_cell or _is_name(cut_first_cell(body[-1]).first)):
        return body
    cut_rows = [cut_first_cell(row) for row in body]
    firsts = [cut.first for cut in cut_rows]
    if all(map(letter_of_check, firsts)):  # Several rows may be called X.
        return [cut.rest for cut in cut_rows]
    if len(set(firsts)) < len(firsts):
        return body
    # A title may begin with a word such as "Check" too. So bits are only taken for an index if nothing else fits.
    if heads_an_index and all(map(_ONLY_BITS.fullmatch, firsts)):
        assert header is not None
        has_cell_for_each = len(cells_of(header)) == len(cells_of(body[-1]))
        are_single_digits = all(len(first) == 1 for first in firsts)
        if not has_cell_for_each or not are_single_digits or _are_halves(_divided(body[-1]).widths):
            return body
    # One word before one row is more likely a damaged entry.
    are_names = all(map(_is_name, firsts)) and (len(body) > 1 or header is not None)
    # An index of only 0 and 1 looks like entries, so it needs a data frame's numbers above the other columns.
    may_be_index = header is not None and "|" not in body[0].text and (len(body) > 2 or counts_columns(header))
    is_index = heads_an_index or (lacks_a_cell and may_be_index and count_up(numbers_in(firsts)))
    return [cut.rest for cut in cut_rows] if are_names or is_index else body


def plain_matrix(table: Table, hints: Hints) -> Matrix:
    """The matrix of a table whose columns stand in their order, as those of Hx do: one for each qubit."""
    refuse_gaps_in_bits(table.body, hints)
    header = header_of(table)
    pass_over_titles(table.titles_beside(header), hints)
    matrix = matrix_of(without_row_names(table, header))
    if header is not None and not counts_columns(header):
        hints.doubt(
            f"line {header.line}: the columns were read from left to right, whatever their names; to confirm that, "
            "begin this header with #"
        )
    return matrix


def counts_columns(header: Row) -> bool:
    """Whether a header only numbers the columns from left to right, as 0,1,2,3 and q1 q2 | q1 q2 do."""
    cells = cells_of(header)
    names = cells[1:] if is_index_name(cells[0]) else cells
    stems = {name.rstrip("0123456789") for name in names}  # The q of q1, or nothing for a plain number.
    if len(stems) != 1:
        return False
    stem = stems.pop()
    numbers = numbers_in([name.removeprefix(stem) for name in names])
    half = numbers[: len(numbers) // 2]
    counts_twice = count_up(half) and numbers == half + half  # Once for X and once for Z.
    return count_up(numbers) or counts_twice


def matrix_of(body: list[Row]) -> Matrix:
    """The entries of a body without row names. Every row must be divided as the first one is."""
    widths = _divided(body[0]).widths
    widths_fit = len(widths) == 1 or _are_halves(widths)
    entries = []
    signs = []
    for row in body:
        divided = _divided(row)
        if not divided.is_binary:
            raise row.error("has an entry other than 0 and 1")
        if divided.widths != widths or not widths_fit:
            raise row.error(
                "does not fit: the rows must be alike, and in [X|Z] each has n entries for X, n for Z and perhaps one "
                "for the sign"
            )
        entries.append([entry for part in divided.parts for entry in part])
        signs.append(divided.sign)

    bits = np.array(entries, np.bool_)
    has_leading_signs = any(signs)
    if has_leading_signs:
        if sum(widths) % 2 == 1:
            raise body[0].error("does not fit: after a leading sign, a row has n entries for X and n for Z")
        bits = np.column_stack([bits, [sign == "-" for sign in signs]])
    return Matrix(bits, [row.line for row in body], len(widths) > 1, has_leading_signs)


def has_two_halves(rows: list[Row]) -> bool:
    """Whether the rows can only be [X|Z]. The likes of 10|11 could be an edge, unless there are enough of them."""
    sampled = [_divided(row) for row in rows[-_ROWS_SAMPLED:] if not names_a_code(row.text)]
    body = [row for row in sampled if row.parts[0] and None not in row.parts[0]]  # Any other row may be a title.
    if len({row.widths for row in body}) != 1 or not all(row.is_binary for row in body):
        return False  # 10|01 above 100|011, or 12|34.
    widths = body[0].widths
    n = widths[0]
    if n < 2 or not _are_halves(widths):
        return False  # 1|0, which is an edge; or 101|01, whose halves differ.
    # No vertex is written with a leading zero.
    if any(half[0] == 0 for row in body for half in row.parts[:2]):
        return True  # 10|01
    last = rows[-1].text
    if "|" not in last:
        return False  # 10 11, which is an edge.
    is_packed = re.fullmatch(r"[\d|]*", last) is not None
    if not is_packed:
        return True  # 1 0 | 1 1
    return len(body) >= n  # 10|11 alone is an edge, but with 11|10 below it there is a row for each qubit.


def is_row_of_bits(row: Row) -> bool:
    """Whether a row has at least two entries, which are all 0 or 1, after any name or index."""
    for candidate in (row, cut_first_cell(row).rest):
        divided = _divided(candidate)
        if divided.is_binary and sum(divided.widths) >= 2:
            return True
    return False


def _are_halves(widths: tuple[int, ...]) -> bool:
    """Whether parts of these widths are X|Z or X|Z|sign."""
    n = widths[0]
    return widths in ((n, n), (n, n, 1))


def _divided(row: Row) -> _DividedRow:
    """A row's leading sign and its parts. An entry is None where a cell is no number."""
    text = _BRACKET.sub(" ", row.text).strip(" ,;")
    sign = text[0] if text.startswith(("+", "-")) else ""
    text = text.removeprefix(sign)
    pieces = re.findall("[01]+", text) if _PACKED_PARTS.fullmatch(text) else text.split("|")
    return _DividedRow(sign, [binary_entries(Row.of(row.line, piece.strip(" \t,;"))) for piece in pieces])


def _is_name(cell: str) -> bool:
    """Whether a cell begins with a letter, and is not True or False."""
    return cell[:1].isalpha() and cell.lower() not in ("true", "false")


def _stands_above_body(row: Row, has_row_names: bool) -> bool:
    """Whether one of the top rows is a title or a header."""
    entries_only = cut_first_cell(row).rest if has_row_names else row
    if _ONLY_BITS.fullmatch(entries_only.text):
        return False
    # A data frame numbers its columns. With only two of them, just the corner tells its header from a row of bits.
    if names_a_code(row.text) or (len(cells_of(row)) > 2 and counts_columns(row)):
        return True
    # Any other title has no 0 or 1, except perhaps at the start of a part that has more, as in "1 code".
    for part in _divided(row._replace(text=_SUBSCRIPT.sub("", row.text))).parts:
        entries = part[1:] or part
        if 0 in entries or 1 in entries:
            return False
    return True
