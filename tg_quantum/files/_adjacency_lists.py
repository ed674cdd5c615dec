"""Adjacency lists, in which a line has a vertex and then its neighbours; and DIMACS."""

from __future__ import annotations

import ast
import re
from typing import Any

from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, rows_of, whole_number
from tg_quantum.files._vertices import graph_of

DIMACS_HEADER = re.compile(r"^[ \t]*p[ \t]+(edges?|col)[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*$", re.MULTILINE)


def _lists(text: str) -> list[tuple[Row, list[str]]]:
    if text.lstrip().startswith("{"):
        try:
            printed = ast.literal_eval(text.strip())
            items = [(key, list(value)) for key, value in printed.items() if isinstance(value, list | set | tuple)]
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError):
            items = printed = []
        if not items or len(items) < len(printed):
            raise FileError("it is not a dictionary from each vertex to the list of its neighbours")
        return [(Row(1, f"{key}: {value}", "", []), list(map(str, [key, *value]))) for key, value in items]
    lists = []
    for row in rows_of(text, names=True):
        head = re.fullmatch(r"([^\s,;:]+)\s*:(\s.*|[\d\s,\[\]]*)", row.text)
        lists.append((row, row.cells if head is None else [head[1], *Row.of(row.line, head[2]).cells]))
    return lists


def read_adjacency_list(text: str, hints: Hints, *, complete: bool = False) -> Any:
    """With ``complete``, every vertex must begin a line, as it does when NetworkX writes the list."""
    lists, heads = _lists(text), set()
    for row, (head, *neighbours) in lists:
        if head in heads or len(set(neighbours)) < len(neighbours):
            raise row.error("repeats a vertex; give each one line, and each of its neighbours once")
        if any(cell[0] in "{(" for cell in (head, *neighbours)) and row.fields:
            raise row.error("has more than vertices; write a vertex, then its neighbours")
        heads.add(head)
    if complete and not all(heads.issuperset(cells) for _, cells in lists):
        raise FileError("a vertex has no line of its own")
    entries = [(row, cells[:1]) for row, cells in lists]
    entries += [(row, [cells[0], other]) for row, cells in lists for other in cells[1:]]
    return graph_of(entries, hints)


def guess_adjacency_list(text: str, hints: Hints) -> Any:
    return read_adjacency_list(text, hints, complete=True)


def read_dimacs(text: str, hints: Hints) -> Any:
    header = DIMACS_HEADER.search(text)
    if header is None:
        raise FileError("it lacks the line `p edge VERTICES EDGES` of DIMACS")
    n, first, edges = as_num_qubits(int(header[2])), 1 if hints.first_vertex is None else hints.first_vertex, []
    for row in rows_of(text):
        ends = [whole_number(cell) for cell in row.cells[1:]]
        if row.cells[0] == "e" and ends[2:] in ([], [1]) and len(ends) > 1:
            edges.append([end - first for end in ends[:2] if end is not None and first <= end < n + first])
            if len(edges[-1]) < 2:
                raise row.error(f"has a vertex that is not a number from {first} to {n + first - 1}")
        elif row.cells[0] != "c" and row.text != header[0].strip():
            raise row.error("is not an edge of DIMACS; write e, then two vertices")
    if int(header[3]) not in (len(edges), 2 * len(edges), len(edges) / 2):
        raise FileError(f"it announces {header[3]} edges but has {len(edges)}; it may be cut short")
    hints.note(f"vertex {first} is qubit 0")
    return simple_graph(n, edges)
