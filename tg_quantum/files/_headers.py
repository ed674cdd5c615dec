"""The rows above a table that are not data.

A *header* names the table's columns. A *title* is any other line above the data, such as "My graph"; it is passed
over, and the user is told so.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tg_quantum._support._notices import NoticeKind
from tg_quantum.core._arguments import shorten
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, whole_number

_MOST_TITLE_ROWS = 6
"""More forgives a longer preamble, but lets more rows of damaged data pass for titles."""

LETTER = r"[^\W\d_]"
"""The pattern of a letter in any alphabet."""

_LONG_WORD = re.compile(LETTER + "{3,}")
_TWO_NUMBERS = re.compile(r"\d\W+\d")


class Header(NamedTuple):
    """Where a table's header was found."""

    position: int
    """Its index in the list of rows."""
    columns: list[int]
    """The index of each column that was looked for."""


def is_prose(text: str) -> bool:
    """Whether a line reads like a title or a header: it has a word of three letters or more."""
    return _LONG_WORD.search(text) is not None


def count_words(text: str) -> int:
    """The number of words of three letters or more."""
    return len(_LONG_WORD.findall(text))


def below_title(rows: list[Row], is_title: Callable[[Row], bool], hints: Hints, keep: int = 1) -> list[Row]:
    """The rows without the first few that are titles, which are noted. At least ``keep`` remain."""
    most_titles = min(_MOST_TITLE_ROWS, len(rows) - keep)
    start = 0
    while start < most_titles and is_title(rows[start]):
        title = rows[start]
        hints.note(f"line {title.line}, {shorten(title.text)!r}, was passed over as a title", NoticeKind.TITLE)
        start += 1
    return rows[start:]


def find_header(rows: list[Row], required: Sequence[str], optional: str) -> Header | None:
    """The first of the top rows that names a column for each ``required`` pattern.

    The header's columns are in the order of the patterns, followed by the ``optional`` one if it is there.
    """
    for position, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        found = [_column_named(row, pattern) for pattern in (*required, optional)]
        if None in found[: len(required)]:
            continue
        columns = [column for column in found if column is not None]
        # Split at spaces, a sentence such as "edges from a to b" has the names too. So there it may have no others.
        if row.separator or len(row.fields) == len(columns):
            return Header(position, columns)
    return None


def _column_named(row: Row, pattern: str) -> int | None:
    for column, field in enumerate(row.fields):
        if re.fullmatch(pattern, field, re.IGNORECASE):
            return column
    return None


def under_header(rows: list[Row], header: Header, hints: Hints) -> Iterator[Entry]:
    """Each row below a header, with its fields in the header's chosen columns.

    A field that a short row lacks is empty. A row of one field is given as it is, since it may be a lone vertex.
    """
    above = rows[: header.position]
    not_titles = below_title(above, lambda row: not _TWO_NUMBERS.search(row.text), hints, keep=0)
    if not_titles:
        raise not_titles[0].error("stands above the header; delete it, or begin it with #")

    names = rows[header.position].fields
    separator = rows[header.position].separator
    body = [row if row.separator in (separator, "") else row.split_at(separator) for row in rows[header.position + 1 :]]
    if _has_index_column(body, len(names)):
        hints.note("the first column was passed over as a data frame's index")
        body = [row._replace(fields=row.fields[1:]) for row in body]
    unused = [name or "(unnamed)" for column, name in enumerate(names) if column not in header.columns]
    if unused:
        hints.note(f"other columns were passed over: {shorten(', '.join(unused))}")

    for row in body:
        fields = row.fields
        if any(fields[len(names) :]):
            raise row.error(f"has more cells than the {len(names)} of the header")
        if len(fields) == 1:
            yield Entry(row, fields)
        else:
            yield Entry(row, [fields[column] if column < len(fields) else "" for column in header.columns])


def _has_index_column(body: list[Row], header_width: int) -> bool:
    """Whether each row has one field more than the header and begins with a number of its own, as pandas prints it."""
    if not body or not all(len(row.fields) == header_width + 1 and row.fields[-1] for row in body):
        return False
    indices = {whole_number(row.fields[0]) for row in body}
    return None not in indices and len(indices) == len(body)
