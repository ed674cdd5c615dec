"""Edge lists: two vertices a line, numbered or named. A vertex without edges stands alone on a line."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

import numpy as np

from tg_quantum._warnings import warn_caller
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._text import Row, columns_named, is_prose, rows_of, whole_number

_FIRST = r"source|from|src|start|tail|control|u|i|(node|vertex|qubit)[ _]?[1a]"
_SECOND = r"target|to|dst|end|head|v|j|(node|vertex|qubit)[ _]?[2b]"

Entry = tuple[Row, list[str]]


def _loose_cells(row: Row) -> list[str]:
    """The cells of a row in a file without a header, which may be written 0-1, or with NetworkX's data."""
    if len(row.cells) == 2 and row.text.replace(" ", "").isdigit():
        return row.cells
    text = re.sub(r"\{\s*(?:['\"]weight['\"]:\s*([^,}]*))?[^}]*\}", r" \1", row.text)
    text = re.sub(r"(?<=[\w\s])(--|<->|(?<=\d)-(?=\d)|(?<=\s)-(?=\s))", " ", text)
    return [cell for inner in rows_of(text) for cell in inner.cells]


def _is_title(entry: Entry, rest: list[Entry], numbered: bool) -> bool:
    row, cells = entry
    if not row.separator and len(cells) > 2 and is_prose(cells[2] + cells[0]) and whole_number(cells[2]) != 1:
        return True
    if numbered:
        return all(whole_number(cell) is None for cell in cells)
    if any(cell in later for cell in cells for _, later in rest):
        return False
    if row.separator == rest[0][0].separator and is_prose(row.text):
        warn_caller(f"line {row.line}: {row.text!r} was read as part of the graph; if it is a title, begin it with #")
    return row.separator != rest[0][0].separator and len(rest[0][1]) > 1


def _entries(rows: list[Row]) -> list[Entry]:
    """The cells of each row that holds data: one or two vertices, then perhaps a weight."""
    header = columns_named(rows, _FIRST, _SECOND, optional="weight")
    if header is not None:
        start, columns = header
        if not {rows[start].fields[k] for k in columns} & {cell for row in rows[start + 1 :] for cell in row.cells}:
            return [(row, row.cells if len(row.fields) == 1 else row.select(columns)) for row in rows[start + 1 :]]
    entries = [(row, _loose_cells(row)) for row in rows]
    numbered = bool(entries) and all(whole_number(cell) is not None for cell in entries[-1][1][:2])
    while len(entries) > 1 and _is_title(entries[0], entries[1:], numbered):
        del entries[0]
    return entries


def _named_graph(edges: list[list[str]]) -> Any:
    import networkx as nx

    edges = [[unicodedata.normalize("NFKC", name) for name in edge] for edge in edges]
    graph = nx.empty_graph(dict.fromkeys(name for edge in edges for name in edge))
    graph.add_edges_from(edge for edge in edges if len(edge) == 2)
    if not graph.edges:
        raise FileError("it holds names but no edge; write two vertices a line, such as 0 1")
    alike: dict[str, str] = {}
    for name in graph:
        if (other := alike.setdefault(name.casefold().rstrip("."), name)) != name:
            warn_caller(f"{other!r} and {name!r} were read as two vertices; spell them alike if they are one")
    return graph


def read_edges(text: str) -> Any:
    entries = _entries(list(rows_of(text)))
    if not entries:
        raise FileError("it holds no edge; write two vertices a line, such as 0 1")
    for row, cells in entries:
        if row.text.count('"') % 2:
            raise row.error("has a quotation mark that is not closed; keep each name on one line")
        if len(cells) == 1 and len(row.fields) > 1:
            raise row.error("has an empty cell; fill it in, or write a vertex without edges alone on its line")
        if not cells or len(cells) > 3 or (len(cells) == 3 and whole_number(cells[2]) != 1):
            raise row.error("is not an edge; write two vertices a line, with no weight other than 1")
    numbers = [[whole_number(cell) for cell in cells[:2]] for _, cells in entries]
    if all(number is None for row in numbers for number in row):
        return _named_graph([cells[:2] for _, cells in entries])
    vertices = []
    for (row, _), found in zip(entries, numbers, strict=True):
        vertices.append([number for number in found if number is not None and number >= 0])
        if len(vertices[-1]) < len(found):
            raise row.error("has a vertex that is not a number from 0 up; number all vertices, or name them all")
    n = as_num_qubits(1 + max(map(max, vertices)))
    if len(vertices) > 1 and vertices[0][0] == n - 1 and max(map(max, vertices[1:])) == n - 2:
        if vertices[0] == [n - 1]:
            raise entries[0][0].error(
                "may be a count of vertices or a vertex; delete a count, or move a vertex to the end"
            )
        if vertices[0] == [n - 1, len(vertices) - 1]:
            warn_caller(
                f"line {entries[0][0].line} was read as an edge; if it counts the vertices and edges, delete it"
            )
    if min(map(min, vertices)) > 0:
        warn_caller("vertex 0 does not occur, so qubit 0 is on its own; vertices are numbered from 0")
    return simple_graph(n, (edge for edge in vertices if len(edge) == 2))


def looks_like_edges(rows: list[Row]) -> bool:
    """Any two words make an edge, so content alone must show numbers, a header, or a name that recurs."""
    last, names = _loose_cells(rows[-1]), [cell for row in rows for cell in row.cells]
    return (
        any(whole_number(cell) is not None for cell in last)
        or columns_named(rows, _FIRST, _SECOND) is not None
        or (len(last) <= 2 and len(set(names)) < len(names))
    )


def write_edges(state: TwoGraphState) -> str:
    require_graph_state(state, "an edge list")
    edges = edge_array(array_of(state), loops=True)
    alone = np.setdiff1d(np.arange(state.num_qubits), edges)
    return "".join([*(f"{v} {w}\n" for v, w in edges.tolist()), *(f"{v}\n" for v in alone)])
