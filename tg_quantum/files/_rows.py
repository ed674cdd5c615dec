"""From text to rows of cells, and the lines above them that are not data."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tg_quantum._support._notices import NoticeKind
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._text import plain

MOST_TITLE_ROWS = 6
_BINARY = {"0": 0, "1": 1, "false": 0, "true": 1}

# A spreadsheet's error is no comment.
_MARK = re.compile(r""""[^"]*"|(?<!\w)'[^']*'|(#(?!DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!)|//|%)""")
_NUMBERS = re.compile(r"[\d\s.,;|()\[\]eE+-]*")
_WORD = re.compile(r'"[^"]*"|\'[^\']*\'|\S+')
_WRAPPER = re.compile(r"\s*(?:[A-Za-z_]\w*\s*=\s*)?(?:(?:np\.|numpy\.)?(?:array|matrix)\(\s*)?(?=[\[{])")
_ENDING = re.compile(r"(,\s*(dtype=\w+|shape=\([\d, ]*\))\s*)*\)?\s*;?\s*")


class Row(NamedTuple):
    line: int
    text: str
    separator: str
    """Empty if the row is split at spaces."""
    fields: list[str]

    @classmethod
    def of(cls, line: int, content: str) -> Row:
        return cls(line, content.strip(), *_split(content if "," in content or ";" in content else content.strip()))

    @property
    def cells(self) -> list[str]:
        """The fields that are not empty."""
        return [field for field in self.fields if field]

    def error(self, problem: str) -> FileError:
        return FileError(f"line {self.line}: {shorten(self.text)!r} {problem}")


def _split(content: str, likeliest: str = "") -> tuple[str, list[str]]:
    if content.lstrip()[:1] in ("(", "[") or _NUMBERS.fullmatch(content):
        wrapped = re.fullmatch(r"\s*[(\[]+([^()\[\]]*)[)\]]*,?\s*|([^()\[\]]*)[)\]]+,?\s*", content)
        content = content if wrapped is None else wrapped[1] or wrapped[2] or ""
    unquoted = re.sub(r'"[^"]*"', "", content) if '"' in content else content
    separator = next((mark for mark in likeliest + ";|,\t" if mark in unquoted), "")
    if separator != likeliest and ";" not in unquoted and "\t" in unquoted and not re.search(r",(?!0+\b)", unquoted):
        separator = "\t"
    if not separator:
        return "", [_unquoted(found) for found in _WORD.findall(content)]
    quoted = '"' in content and len(content) < csv.field_size_limit()
    fields = (
        next(csv.reader([content], delimiter=separator, skipinitialspace=True)) if quoted else content.split(separator)
    )
    return separator, [_unquoted(field.strip()) for field in fields]


def _unquoted(field: str) -> str:
    return field[1:-1].strip() if len(field) > 1 and field[0] == field[-1] and field[0] in "\"'" else field


def without_comment(line: str, names: bool = False) -> str:
    """A comment begins at #, // or %. Where cells may be ``names``, such a mark inside a cell is part of it."""
    for mark in _MARK.finditer(line):
        before, after = line[: mark.start()], line[mark.end() :]
        if mark[1] is None:
            continue
        if not names or not before.strip() or (_NUMBERS.fullmatch(before) and len(re.findall(r"\d+", before)) > 1):
            return before
        # After a space it begins a comment, but for a name such as "qubit #1" between commas.
        if before[-1].isspace() and not (after[:1].isdigit() and re.search("[,;\t]", line)):
            return before
    return line


def rows_of(text: str, *, names: bool = False) -> Iterator[Row]:
    """The rows that hold anything but comments, split at semicolons, bars, commas or tabs, or else at spaces."""
    for number, line in enumerate(plain(text).split("\n"), 1):
        content = without_comment(line, names).strip(" ")
        if number == 1 and content.lower().startswith("sep="):  # Excel's hint
            continue
        row = Row.of(number, content)
        if row.cells:
            yield row


def bracketed_rows(text: str) -> list[Row] | None:
    """The rows of a whole text such as [[0, 1], [1, 0]], {{0, 1}, {1, 0}} or [0 1; 1 0], however its lines break."""
    if not re.search(r"[\[{]", text):
        return None
    code = "\n".join(map(without_comment, plain(text).split("\n")))
    start, stop = _WRAPPER.match(code), max(code.rfind("]"), code.rfind("}")) + 1
    if start is None or not _ENDING.fullmatch(code[stop:]):
        return None
    body = code[start.end() + 1 : stop - 1]
    if re.search(r"\.\.\.|…", body):
        raise FileError("it is a print that leaves entries out (...); save the array with numpy.save or numpy.savetxt")
    inner = r"[\[{(]([^\[\]{}()]*)[\]})]" if re.search(r"[\[\]{}()]", body) else r"([^;\n]+)"
    if re.sub(inner, "", body).strip(",; \t\n"):
        return None
    rows, line, seen = [], 1 + code.count("\n", 0, start.end()), 0
    for found in re.finditer(inner, body):
        line, seen = line + body.count("\n", seen, found.start()), found.start()
        rows.append(Row.of(line, " ".join(found[1].split())))
    return [row for row in rows if row.cells]


def columns_named(rows: list[Row], *patterns: str, optional: str = "(?!)") -> tuple[int, list[int]] | None:
    """The header among the first rows that has a column for each pattern: its index, and those columns."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        found = [
            [k for k, field in enumerate(row.fields) if re.fullmatch(pattern, field, re.IGNORECASE)][:1]
            for pattern in (*patterns, optional)
        ]
        if all(found[:-1]) and (row.separator or len(row.fields) == sum(map(len, found))):
            return index, [k for column in found for k in column]
    return None


def under_header(rows: list[Row], start: int, columns: list[int], hints: Hints) -> Iterator[tuple[Row, list[str]]]:
    """Each row below a header, with its fields in the chosen columns. A data frame's index is passed over."""
    header, body = rows[start], rows[start + 1 :]
    if leftover := below_title(rows[:start], lambda row: not re.search(r"\d\W+\d", row.text), hints, keep=0):
        raise leftover[0].error("stands above the header; delete it, or begin it with #")
    width, mark = len(header.fields), header.separator
    body = [row if row.separator in (mark, "") else Row(row.line, row.text, *_split(row.text, mark)) for row in body]
    indexed = bool(body) and all(len(row.fields) == width + 1 and row.fields[-1] for row in body)
    if indexed and len({whole_number(row.fields[0]) for row in body} - {None}) == len(body):
        hints.note("the first column was passed over as a data frame's index")
        body = [row._replace(fields=row.fields[1:]) for row in body]
    if others := [field or "(unnamed)" for k, field in enumerate(header.fields) if k not in columns]:
        hints.note(f"other columns were passed over: {shorten(', '.join(others))}")
    for row in body:
        if any(row.fields[width:]):
            raise row.error(f"has more cells than the {width} of the header")
        alone = len(row.fields) == 1
        yield row, row.fields if alone else [row.fields[k] if k < len(row.fields) else "" for k in columns]


def below_title(rows: list[Row], is_title: Callable[[Row], bool], hints: Hints, keep: int = 1) -> list[Row]:
    """The rows without the first few that are titles, which are noted. At least ``keep`` remain."""
    start = 0
    while start < min(MOST_TITLE_ROWS, len(rows) - keep) and is_title(rows[start]):
        hints.note(
            f"line {rows[start].line}, {shorten(rows[start].text)!r}, was passed over as a title", NoticeKind.TITLE
        )
        start += 1
    return rows[start:]


def whole_number(cell: str) -> int | None:
    """The value of a cell such as 3, 3.0, 3,0 or 3.000e+00."""
    cell = re.sub(r",(?=0{1,2}$|0{4})", ".", cell) if "," in cell else cell
    if cell.isascii() and cell.isdigit() and len(cell) < 100:
        return int(cell)
    if re.fullmatch(r"[+-]?\d{1,99}(\.\d*)?([eE][+-]?\d{1,2})?", cell) and float(cell).is_integer():
        return int(float(cell))
    return None


def binary_entries(row: Row) -> list[int | None]:
    """The entries of a row of a matrix, which may be packed as 0110 or spelt True and False."""
    cells = list(row.cells[0]) if len(row.cells) == 1 and not row.cells[0].strip("01") else row.cells
    return [_BINARY[cell] if cell in _BINARY else _BINARY.get(cell.lower(), whole_number(cell)) for cell in cells]


def is_prose(text: str) -> bool:
    """Whether a line reads like a title or a header: it has a word of three letters or more."""
    return re.search(r"[^\W\d_]{3}", text) is not None
