"""The rows above a table that are not data.

A *header* names the table's columns. A *title* is any other line above the data, such as "My graph"; it is passed
over with a note, or with a warning if it has the look of data.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tg_quantum._support._notices import NoticeKind
from tg_quantum.core._arguments import shorten
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, entries_of, sign_of, whole_number

MOST_TITLE_ROWS = 6
"""More forgives a longer preamble, but lets more rows of damaged data pass for titles."""

LETTER = r"[^\W\d_]"
"""The pattern of a letter in any alphabet."""

_LONG_WORD = re.compile(LETTER + "{3,}")
_TWO_NUMBERS = re.compile(r"\d\W+\d")

_CODE_PARAMETERS = re.compile(r"(\[\[|⟦)\s*(?P<n>\d{1,9})\s*,\s*\d+\s*(?P<distance>,\s*\d+\s*)?(\]\]|⟧)")
"""[[n,k,d]] or [[n,k]]."""

_LIKE_DATA = re.compile(
    r"""
      [\W_]* \d [\W\d_]*                                # numbers without a word
    | \W* (nan|n/?a|null|none) \W*                      # a data frame's missing value
    | \W* (div/0|value!|ref!|name\?|num!) \W*           # a spreadsheet's error
    """,
    re.VERBOSE | re.IGNORECASE,
)

_INDEX_NAME = re.compile(r"|unnamed: 0|index|idx|id|no\.?|row|name|label|check|generator|stabili[sz]er", re.IGNORECASE)
"""What stands above a column that only names the rows. A data frame leaves that corner empty."""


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


def names_a_code(text: str) -> bool:
    """Whether a line is a title such as "Steane code [[7,1,3]]", whose numbers are no data."""
    found = _CODE_PARAMETERS.search(text)
    if found is None or int(found["n"]) < 2:  # [[0, 1]] and [[1, 0, 1]] are matrices of one row.
        return False
    rest = _CODE_PARAMETERS.sub(" ", text).strip()
    if not rest:
        return found["distance"] is not None  # [[2, 0]] is a list of one edge.
    return re.search(LETTER, rest) is not None and not _TWO_NUMBERS.search(rest)


def is_index_name(name: str) -> bool:
    """Whether a header's first cell says that the column below it names or counts the rows."""
    return _INDEX_NAME.fullmatch(name) is not None


def numbers_in(names: list[str]) -> list[int]:
    """The names as numbers; or none at all, unless every one is a number."""
    numbers = [number for number in map(whole_number, names) if number is not None]
    return numbers if len(numbers) == len(names) else []


def count_up(numbers: list[int]) -> bool:
    """Whether they are 0, 1, 2, … or 1, 2, 3, …."""
    if not numbers or numbers[0] not in (0, 1):
        return False
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def below_title(rows: list[Row], is_title: Callable[[Row], bool], hints: Hints, keep: int = 1) -> list[Row]:
    """The rows without the first few that are titles, which are noted. At least ``keep`` remain."""
    most_titles = min(MOST_TITLE_ROWS, len(rows) - keep)
    start = 0
    while start < most_titles and is_title(rows[start]):
        start += 1
    pass_over_titles(rows[:start], hints)
    return rows[start:]


def pass_over_titles(titles: list[Row], hints: Hints) -> None:
    """Note each title, and doubt any that may be a damaged row of data."""
    for title in titles:
        passed_over = f"line {title.line}, {shorten(title.text)!r}, was passed over as a title"
        hints.note(passed_over, NoticeKind.TITLE)
        if _LIKE_DATA.fullmatch(title.text) and not names_a_code(title.text):
            hints.doubt(f"{passed_over}, but looks like data; correct it, or begin it with #")


def pass_over_columns(names: list[str], used: list[int], rows: list[list[str]], hints: Hints) -> None:
    """Note the columns that are not used, and doubt any that may hold signs, or say which rows count."""
    unused = sorted(set(range(len(names))) - set(used))
    if unused:
        shown = [names[column] or "(unnamed)" for column in unused]
        hints.note(f"other columns were passed over: {shorten(', '.join(shown))}")
    for column in unused:
        cells = {row[column] for row in rows if column < len(row) and row[column]}
        belongs_to_a_qubit = names[column][-1:].isdigit()  # As x0 does.
        if not is_index_name(names[column]) and not belongs_to_a_qubit and _may_be_signs(cells):
            hints.doubt(
                f"the column {shorten(names[column])!r} was passed over, but may hold signs or weights; name it sign "
                "or weight if it does, and otherwise remove it"
            )


def _may_be_signs(cells: set[str]) -> bool:
    """Whether the distinct cells of a column are signs with a minus among them, or both 0 and 1."""
    if {sign_of(cell) for cell in cells} in ({"-"}, {"+", "-"}):
        return True
    return len(cells) == 2 and set(entries_of(list(cells))) == {0, 1}


def find_header(rows: list[Row], required: Sequence[str], optional: str) -> Header | None:
    """The first of the top rows that names a column for each ``required`` pattern.

    The header's columns are in the order of the patterns, followed by the ``optional`` one if it is there.
    """
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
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
    not_titles = below_title(above, _has_no_data, hints, keep=0)
    if not_titles:
        raise not_titles[0].error("stands above the header; delete it, or begin it with #")

    names = rows[header.position].fields
    separator = rows[header.position].separator
    body = [row if row.separator in (separator, "") else row.split_at(separator) for row in rows[header.position + 1 :]]
    if _has_index_column(body, len(names)):
        hints.note("the first column was passed over as a data frame's index")
        is_padded = "  " in body[0].text  # As the print of a data frame is.
        if not is_padded and all(whole_number(row.fields[-1]) == 1 for row in body):
            hints.doubt(
                "the header names one column too few, and the first was passed over as a data frame's index; if the "
                "last one holds weights or signs, name it"
            )
        body = [row._replace(fields=row.fields[1:]) for row in body]
    pass_over_columns(names, header.columns, [row.fields for row in body], hints)

    for row in body:
        fields = row.fields
        if any(fields[len(names) :]):
            raise row.error(f"has more cells than the {len(names)} of the header")
        if len(fields) == 1:
            yield Entry(row, fields)
        else:
            yield Entry(row, [fields[column] if column < len(fields) else "" for column in header.columns])


def _has_no_data(row: Row) -> bool:
    return names_a_code(row.text) or not _TWO_NUMBERS.search(row.text)


def _has_index_column(body: list[Row], header_width: int) -> bool:
    """Whether each row has one field more than the header and begins with a number of its own, as pandas prints it."""
    if not body or not all(len(row.fields) == header_width + 1 and row.fields[-1] for row in body):
        return False
    indices = {whole_number(row.fields[0]) for row in body}
    return None not in indices and len(indices) == len(body)
