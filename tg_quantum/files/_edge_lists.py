"""Edge lists: two vertices a line, numbered or named. A vertex without edges stands alone on a line."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import FileError
from tg_quantum.files._check_matrices import has_two_halves
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import (
    Row,
    below_title,
    bracketed_rows,
    columns_named,
    is_prose,
    rows_of,
    under_header,
    whole_number,
)
from tg_quantum.files._vertices import Entry, graph_of

_FIRST = r"source|from|src|start|tail|control|u|i|(node|vertex|qubit)[ _]?[1a]"
_SECOND = r"target|to|dst|end|head|v|j|(node|vertex|qubit)[ _]?[2b]"
_DASHED = re.compile(r"(\d+)(?:\s*(?:--|<->)\s*|-|\s+-\s+)(\d+)")
_PAIR = re.compile(r"[(\[]\s*(\d+)[\s,]+(\d+)\s*[)\]]")
_DATA = re.compile(r"[\s,;]*(\{\s*(?:['\"].*)?\})\s*$")
_NOT_AN_EDGE = "is not an edge; write two vertices a line, with no weight other than 1"


def _without_data(row: Row) -> Row:
    """Without the dictionary that NetworkX writes after an edge."""
    data = _DATA.search(row.text) if row.text.endswith("}") else None
    if data is None:
        return row
    weight = re.search(r"['\"]weight['\"]:\s*(?:np\.\w+\()?([^,})]*)", data[1])
    if weight and whole_number(weight[1].strip()) != 1:
        raise row.error(_NOT_AN_EDGE)
    return Row.of(row.line, row.text[: data.start()])._replace(text=row.text)


def _edges_in(row: Row) -> list[list[str]]:
    """A row without a header holds an edge, with perhaps a weight; or several, as 0-1, 2-3 or (0, 1), (2, 3)."""
    if len(row.cells) == 2 and row.text.replace(" ", "").isdigit():
        return [row.cells]
    bare, text = _without_data(row), _DATA.sub("", row.text)
    tuples = re.fullmatch(r"(\([^()]*,[^()]*\))[\s,;]*(\([^()]*,[^()]*\))", text)
    if tuples and bare is not row:
        return [[tuples[1], tuples[2]]]
    if tuples:
        raise row.error("may be two edges, or one between two pairs; write one edge a line, with names in quotes")
    for pattern in (_DASHED, _PAIR):
        if pattern.search(text) and not pattern.sub("", text).strip(" \t,;()[]{}"):
            return [list(ends) for ends in pattern.findall(text)]
    joined = re.subn(r"(?<=[\w\s])(--|<->|(?<=\s)-(?=\s))|(?<=\d)-(?=\d+\s+\S+$)", " ", text.rstrip(";"))
    return [Row.of(row.line, joined[0]).cells if joined[1] == 1 and not bare.separator.strip(";") else bare.cells]


def _is_title(row: Row, rows: list[Row], hints: Hints) -> bool:
    cells, last = row.cells, _edges_in(rows[-1])[-1]
    numbers = sum(whole_number(cell) is not None for cell in cells)
    if _DATA.search(row.text) or not re.search(r"[^\W\d_]", row.text):
        return False
    if all(whole_number(cell) is not None for cell in last[:2]):
        if len(cells) == 2 and not numbers:
            hints.doubt(f"line {row.line}: {row.text!r} was read as a header, not as an edge; begin it with #")
        return not numbers or (len(cells) > 2 and (numbers == 1 or len(re.findall(r"[^\W\d_]{3,}", row.text)) > 1))
    later = {cell for other in rows if other.line > row.line for cell in other.cells}
    if later.intersection(cells) or not is_prose(row.text):
        return False
    is_title = row.separator != rows[-1].separator or (len(cells) > 2 and whole_number(cells[2]) is None)
    if is_title and len(last) > 1:
        hints.doubt(f"line {row.line}: {row.text!r} was passed over as a title; begin it with # if it is one")
        return True
    hints.doubt(f"line {row.line}: {row.text!r} was read as part of the graph; if it is a title, begin it with #")
    return False


def _header(rows: list[Row]) -> tuple[int, list[int]] | None:
    header = columns_named(rows, _FIRST, _SECOND, optional="weight")
    if header is None:
        return None
    names = {rows[header[0]].fields[k] for k in header[1]}
    others = (row for index, row in enumerate(rows) if index != header[0])
    return None if any(names.intersection(row.cells) for row in others) else header


def _entries(rows: list[Row], hints: Hints) -> Iterator[Entry]:
    if (header := _header(rows)) is not None:
        found = [(row, [*cells[:2], *filter(None, cells[2:])]) for row, cells in under_header(rows, *header, hints)]
    else:
        found = [
            (row, cells)
            for row in below_title(rows, lambda r: _is_title(r, rows, hints), hints)
            for cells in _edges_in(row)
        ]
    for row, cells in found:
        if row.text.count('"') % 2:
            raise row.error("has a quotation mark that is not closed; keep each name on one line")
        if "" in cells or (len(cells) == 1 and len(row.fields) > 1 and not all(row.fields)):
            raise row.error("has an empty cell; fill it in, or write a vertex without edges alone on its line")
        if not cells or len(cells) > 3 or (len(cells) == 3 and whole_number(cells[2]) != 1):
            raise row.error(_NOT_AN_EDGE)
        yield row, cells[:2]
    alone = [cells[0] for _, cells in found if len(cells) == 1]
    if len(set(alone)) < len(alone):
        raise FileError("a vertex stands alone on more than one line, so a column may be missing")
    widths = {len(cells) for _, cells in found}
    if header is None and {2, 3} <= widths:
        row = next(row for row, cells in found if len(cells) == 3)
        raise row.error("has three cells where other rows have two; give every edge a weight, or none")


def _literal_entries(text: str) -> list[Entry] | None:
    """The edges of a printed list of pairs, such as NetworkX's ``graph.edges``."""
    code = re.sub(r"^\s*(?:EdgeView\((.*)\)|\w+\s*=(.*))\s*$", r"\1\2", text, flags=re.DOTALL).strip()
    if not code.startswith(("[", "{")):
        return None
    try:
        pairs = ast.literal_eval(code)
    except (ValueError, SyntaxError, TypeError, MemoryError):
        return None
    if not isinstance(pairs, list | set) or not all(isinstance(p, tuple | list) and len(p) == 2 for p in pairs):
        return None
    return [(Row(1, str(pair), "", []), list(map(str, pair))) for pair in pairs]


def _check_counts(entries: list[Entry], hints: Hints) -> None:
    """Many formats begin with the number of vertices, and perhaps of edges, which look like a vertex or an edge."""
    numbers = [[whole_number(cell) or 0 for cell in cells] for _, cells in entries]
    row, (count, *rest), later = entries[0][0], numbers[0], [v for edge in numbers[1:] for v in edge]
    if not count or not later or len(numbers[-1]) == 1 or (rest and entries[1][0].line == row.line):
        return
    if not rest and max(later) == count - 1:
        raise row.error("may be a count of vertices or a vertex; delete a count, or move a vertex to the end")
    fits = max(later) < count or (max(later) == count and min(later) > 0 and bool(rest))
    if fits and rest in ([], [len(entries) - 1]):
        hints.doubt(
            f"line {row.line} was read as {'an edge' if rest else 'a vertex'}; if it counts the "
            f"{'vertices and edges' if rest else 'vertices'}, delete it"
        )


def _check_names(text: str, entries: list[Entry], hints: Hints) -> None:
    names = [cell for _, cells in entries for cell in cells]
    if len({row.separator for row, cells in entries if len(cells) > 1}) > 1:
        hints.doubt("the lines differ in what separates their names; put a name in quotes if it holds , ; or |")
    dashed = len(set(names)) == len(names) and all(re.fullmatch(r"\w+-\w+", name) for name in names)
    if dashed and not _header(list(rows_of(text, names=True))):
        raise entries[0][0].error("may hold names with a dash, or edges; write a - b, or add the header source,target")
    for number, line in enumerate(text.split("\n"), 1):
        cells = Row.of(number, line).cells if re.search(r"(^|\s)[#%]\w", line) else []
        if len(cells) == 2 and set(cells).intersection(names) and not set(cells) <= set(names):
            hints.doubt(f"line {number}: {line.strip()!r} was read as having a comment; quote a name with # or %")


def read_edges(text: str, hints: Hints) -> Any:
    entries = _literal_entries(text)
    if entries is None:
        rows = list(rows_of(text, names=True))
        if has_two_halves(rows):
            raise FileError("it is a check matrix [X|Z], not an edge list; name it .checks, or give the format")
        nested = bracketed_rows(text) if rows and "-" not in text else None
        entries = list(_entries(nested or rows, hints))
        if entries and whole_number(entries[0][1][0]) is None:
            _check_names(text, entries, hints)
        elif entries and not nested and not _header(rows):
            _check_counts(entries, hints)
    return graph_of(entries, hints)


def looks_like_edges(rows: list[Row]) -> bool:
    """Any two words make an edge, so content alone must show numbers, a header, or a name that recurs."""
    names = [cell for row in rows for cell in re.findall(r"[^\s,;|()\[\]{}'\"]+", row.text) if cell.strip("-<>")]
    return bool(re.search(r"\b\d+\b", rows[-1].text) or _header(rows) or len(set(names)) < len(names))


def write_edges(state: TwoGraphState, options: WriteOptions) -> str:
    require_graph_state(state, "an edge list")
    edges = edge_array(array_of(state), loops=True)
    alone = np.setdiff1d(np.arange(state.num_qubits), edges)
    return "".join([*(f"{v} {w}\n" for v, w in edges.tolist()), *(f"{v}\n" for v in alone)])
