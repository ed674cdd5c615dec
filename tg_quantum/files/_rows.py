"""From text to rows of cells: what all the formats that are tables or lists share.

People write tables by hand, export them from spreadsheets and print them from Python. So each line is split at
whatever separator it has, and loses its comment, its brackets and its quotation marks. A *field* is what stands
between two separators, and may be empty; a *cell* is a field that is not. Each row remembers its line, for messages.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError
from tg_quantum.files._text import plain

_SEPARATORS = ";|,\t"
"""A row is split at the first of these that it has. The semicolon leads because a comma may be a decimal one.

There is one exception: a tab wins over bars and commas if the row has no semicolon and all its commas may be decimal.
"""

_BIT_SPELT = {"0": 0, "1": 1, "false": 0, "true": 1}

_MOST_DIGITS = 99
"""A longer run of digits is no number to us, but a packed row of a matrix or a mistake."""

_REAL_NUMBER = re.compile(rf"[+-]?\d{{1,{_MOST_DIGITS}}}(\.\d*)?([eE][+-]?\d{{1,2}})?")
_DECIMAL_COMMA = re.compile(r",(?=0{1,2}$|0{4}|0+[eE])")
"""The comma of 3,0 or 3,00, 3,0000 or 3,000E+00; but not that of 3,000, which may be three thousand."""

_COMMA_BETWEEN_CELLS = re.compile(r",(?!0+(\b|[eE]))")
"""A comma that cannot be the decimal comma of a whole number."""

_ONLY_NUMBERS = re.compile(r"[\d\s.,;|()\[\]eE+-]*")
_IN_DOUBLE_QUOTES = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"[^"]*"|\'[^\']*\'|\S+')
"""Anything in quotation marks, or else a run of characters without a space."""

_QUOTATION_OR_COMMENT = re.compile(
    r"""
      "[^"]*"
    | (?<!\w) '[^']*'                                     # an apostrophe inside a word opens no quotation
    | (?P<comment> \#(?!DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!)  # a spreadsheet's error value is no comment
                 | // | % )
    """,
    re.VERBOSE,
)

_ROW_IN_BRACKETS = re.compile(
    r"""
      \s* [(\[]+ (?P<opened>[^()\[\]]*) [)\]]* ,?\s*      # [[0, 1],   or the start of a row that was wrapped
    |            (?P<closed>[^()\[\]]*) [)\]]+ ,?\s*      # 0, 1]]     the end of such a row
    """,
    re.VERBOSE,
)

_BEFORE_MATRIX = re.compile(
    r"""
    \s* (?: [A-Za-z_]\w* \s*=\s* )?                       # A =
    (?: (?:np\.|numpy\.)? (?:array|matrix) \( \s* )?      # np.array(
    (?=[\[{])
    """,
    re.VERBOSE,
)
_AFTER_MATRIX = re.compile(r"(,\s*(dtype=[\w.]+|shape=\([\d, ]*\))\s*)*\)?\s*;?\s*")
"""The likes of ", dtype=uint8);"."""

_CODE_PARAMETERS_FIRST = re.compile(r"\s*\[\[\s*([2-9]|\d\d+)\s*,\s*\d+\s*(,\s*\d+\s*)?\]\]")
"""The [[7,1,3]] with which a title may begin. It is not the first row of a matrix."""

_MOST_LINES_ABOVE_BRACKETS = 50
"""How many lines of titles and comments are searched for a matrix's opening bracket."""

_INNER_BRACKETS = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
_UP_TO_SEMICOLON = re.compile(r"([^;\n]+)")


class Row(NamedTuple):
    """A line of a file without its comment, or a row of a matrix in brackets."""

    line: int
    """Counted from 1."""
    text: str
    separator: str
    """Empty if the row is split at spaces."""
    fields: list[str]
    indent: str = ""
    """The spaces and tabs before the text."""

    @classmethod
    def of(cls, line: int, content: str) -> Row:
        """A row that is split at whatever separator it has."""
        text = content.strip()
        # Tabs at either end are indentation, but in a row with commas or semicolons they may stand for empty fields.
        separator, fields = _split(content if "," in content or ";" in content else text)
        return cls(line, text, separator, fields, indent=content.removesuffix(content.lstrip()))

    @classmethod
    def unsplit(cls, line: int, text: str) -> Row:
        """A row without fields, which only serves to be quoted in a message."""
        return cls(line, text, "", [])

    @property
    def cells(self) -> list[str]:
        """The fields that are not empty."""
        return [field for field in self.fields if field]

    def split_at(self, separator: str) -> Row:
        """The same row, split at this separator if it has it, rather than at the one that it would have chosen."""
        return Row(self.line, self.text, *_split(self.text, expected=separator))

    def error(self, problem: str) -> FileError:
        """A refusal that names the line and quotes the row. ``problem`` goes on with the sentence."""
        return FileError(f"line {self.line}: {shorten(self.text)!r} {problem}")


class Entry(NamedTuple):
    """Some cells that belong together, such as the two ends of an edge, and the row that has them."""

    row: Row
    cells: list[str]


def _split(content: str, expected: str = "") -> tuple[str, list[str]]:
    """A row's separator, and its fields without their quotation marks."""
    # A row of names keeps its closing bracket, which may be that of q[3].
    if content.lstrip().startswith(("(", "[")) or _ONLY_NUMBERS.fullmatch(content):
        in_brackets = _ROW_IN_BRACKETS.fullmatch(content)
        if in_brackets is not None:
            content = in_brackets["opened"] or in_brackets["closed"] or ""
    has_quotes = '"' in content
    separator = _separator_in(_IN_DOUBLE_QUOTES.sub("", content) if has_quotes else content, expected)
    if not separator:
        return "", [_unquoted(word) for word in _WORD.findall(content)]
    if has_quotes and len(content) < csv.field_size_limit():
        fields = next(csv.reader([content], delimiter=separator, skipinitialspace=True))
    else:
        fields = content.split(separator)
    return separator, [_unquoted(field.strip()) for field in fields]


def _separator_in(content: str, expected: str) -> str:
    """The separator of a row from which all quotations have been cut; empty if it has none."""
    if expected and expected in content:
        return expected
    # Tabs win over bars, and over commas that may all be decimal ones.
    if "\t" in content and ";" not in content and not _COMMA_BETWEEN_CELLS.search(content):
        return "\t"
    for separator in _SEPARATORS:
        if separator in content:
            return separator
    return ""


def _unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] and field[0] in "\"'"
    return field[1:-1].strip() if is_quoted else field


def without_comment(line: str, names: bool = False) -> str:
    """A comment begins at #, // or %. Where cells may be ``names``, such a mark inside a cell is part of it."""
    for found in _QUOTATION_OR_COMMENT.finditer(line):
        if found["comment"] is not None and not (names and _is_part_of_name(line, found)):
            return line[: found.start()]
    return line


def _is_part_of_name(line: str, mark: re.Match[str]) -> bool:
    """Whether a comment's mark belongs to a name such as q#1 or 50%."""
    before = line[: mark.start()]
    if not before.strip():
        return False
    follows_numbered_edge = _ONLY_NUMBERS.fullmatch(before) and len(re.findall(r"\d+", before)) > 1
    if follows_numbered_edge:
        return False
    if not before[-1].isspace():
        return True
    # After a space it begins a comment, except in a name such as "qubit #1" between commas.
    digit_follows = line[mark.end() : mark.end() + 1].isdigit()
    return digit_follows and any(separator in line for separator in ",;\t")


def rows_of(text: str, *, names: bool = False) -> Iterator[Row]:
    """The rows that hold anything but comments. ``names`` is as in ``without_comment``."""
    for number, line in enumerate(plain(text).split("\n"), 1):
        content = without_comment(line, names).rstrip(" ")
        if number == 1 and content.lstrip(" ").lower().startswith("sep="):  # Excel's line that names the separator
            continue
        row = Row.of(number, content)
        if any(row.fields):
            yield row


def comments_above(row: Row, text: str) -> list[Row]:
    """The lines of comment above a row of a text, without their marks."""
    comments = []
    for number, line in enumerate(text.split("\n", row.line - 1)[:-1], 1):
        comment = Row.of(number, plain(line).strip().lstrip("#%/"))
        if any(comment.fields) and not without_comment(line).strip():
            comments.append(comment)
    return comments


def matrix_rows(text: str, *, names: bool = False) -> list[Row]:
    """The rows of a text that may hold a matrix in brackets, perhaps below titles. Any other has a row a line."""
    if "[" in text or "{" in text:
        lines = text.split("\n", _MOST_LINES_ABOVE_BRACKETS)
        for num_above, line in enumerate(lines):
            if _BEFORE_MATRIX.match(line) and not _CODE_PARAMETERS_FIRST.match(line):
                blank_lines = "\n" * num_above  # They keep each row's line number.
                rows = bracketed_rows(blank_lines + "\n".join(lines[num_above:]))
                if rows:
                    titles = list(rows_of("\n".join(lines[:num_above]), names=names))
                    return titles + rows
                break
        whole = bracketed_rows(text)
        if whole is not None:
            return whole
    return list(rows_of(text, names=names))


def bracketed_rows(text: str) -> list[Row] | None:
    """The rows of a whole text such as [[0, 1], [1, 0]], {{0, 1}, {1, 0}} or [0 1; 1 0], however its lines break.

    It is None for a text of any other kind.
    """
    if "[" not in text and "{" not in text:
        return None
    code = "\n".join(without_comment(line) for line in plain(text).split("\n"))
    opening = _BEFORE_MATRIX.match(code)
    last_bracket = max(code.rfind("]"), code.rfind("}"))
    if opening is None or not _AFTER_MATRIX.fullmatch(code[last_bracket + 1 :]):
        return None
    first_bracket = opening.end()
    body = code[first_bracket + 1 : last_bracket]
    if "..." in body or "…" in body:
        raise FileError("it is a print that leaves entries out (...); save the array with numpy.save or numpy.savetxt")
    return _rows_inside_brackets(body, first_line=1 + code.count("\n", 0, first_bracket))


def _rows_inside_brackets(body: str, first_line: int) -> list[Row] | None:
    """The rows of what stands between a matrix's outer brackets; None if anything else stands there too."""
    has_inner_brackets = any(bracket in body for bracket in "[]{}()")
    row_pattern = _INNER_BRACKETS if has_inner_brackets else _UP_TO_SEMICOLON
    if row_pattern.sub("", body).strip(",; \t\n"):
        return None
    rows = []
    line = first_line
    counted_up_to = 0
    for found in row_pattern.finditer(body):
        line += body.count("\n", counted_up_to, found.start())
        counted_up_to = found.start()
        row = Row.of(line, " ".join(found[1].split()))
        if any(row.fields):
            rows.append(row)
    return rows


def whole_number(cell: str) -> int | None:
    """The value of a cell such as 3, 3.0, 3,0 or 3.000e+00; None if it is not a whole number."""
    if "," in cell:
        cell = _DECIMAL_COMMA.sub(".", cell)
    if cell.isascii() and cell.isdigit() and len(cell) <= _MOST_DIGITS:
        return int(cell)
    if _REAL_NUMBER.fullmatch(cell) and float(cell).is_integer():
        return int(float(cell))
    return None


def sign_of(cell: str) -> str | None:
    """The + or - that a cell such as -, +1, -1.0 or 1E+00 means; None if it is no sign."""
    if cell in ("+", "-"):
        return cell
    number = whole_number(cell)
    if number == 1:
        return "+"
    return "-" if number == -1 else None


def binary_entries(row: Row) -> list[int | None]:
    """The entries of a row of a matrix, which may be packed as 0110 or spelt True and False.

    Other whole numbers are kept, so that the caller can refuse them, and any other cell gives None.
    """
    cells = row.cells
    is_packed = len(cells) == 1 and not cells[0].strip("01")
    if is_packed:
        cells = list(cells[0])
    return entries_of(cells)


def entries_of(cells: list[str]) -> list[int | None]:
    """As ``binary_entries``, but with one entry for each cell."""
    return [_BIT_SPELT[cell] if cell in _BIT_SPELT else _unusual_entry(cell) for cell in cells]


def _unusual_entry(cell: str) -> int | None:
    """The value of a cell such as TRUE or 1.0."""
    return _BIT_SPELT.get(cell.lower(), whole_number(cell))


def are_bits(entries: list[int | None]) -> bool:
    """Whether every entry is 0 or 1."""
    return set(entries) <= {0, 1}
