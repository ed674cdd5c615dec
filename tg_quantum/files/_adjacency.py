"""Adjacency matrices, with or without names for the rows and columns."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._graph import adjacency_with_loops
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._text import Row, rows_of, whole_number
from tg_quantum.gf2._packing import unpack

_TRUTHS = {"true": 1, "false": 0}


def matrix_entries(row: Row) -> list[int | None]:
    cells = list(row.cells[0]) if len(row.cells) == 1 and set(row.cells[0]) <= {"0", "1"} else row.cells
    return [_TRUTHS.get(cell.lower(), whole_number(cell)) for cell in cells]


def read_adjacency(text: str) -> Any:
    import networkx as nx

    rows = [(row, matrix_entries(row)) for row in rows_of(text)]
    while rows and None in (rows[0][1][1:] or rows[0][1]) and re.match(r"\W*[^\W\d]", rows[0][0].text):
        rows.pop(0)
    if not rows:
        raise FileError("it holds no matrix; write one row of 0 and 1 a line")
    # Numbers for the rows or columns can be told from entries by a 2 among them, or by coming together.
    numbers = list(range(len(rows) - 1)), list(range(1, len(rows))), [len(rows) - 1]
    has_header = len(rows) > 1 and rows[0][1] in numbers and (len(rows) > 3 or len(rows[0][1]) != len(rows[1][1]))
    rows = rows[has_header:]
    n = as_num_qubits(len(rows))
    first_column = [entries[0] for _, entries in rows]
    named = set(first_column) == {None}
    numbered = first_column in (list(range(n)), list(range(1, n + 1))) and (has_header or 2 in first_column)
    skip = len(rows[0][1]) == n + 1 and (named or numbered)
    for row, entries in rows:
        if len(entries) - skip != n:
            raise row.error(f"has {len(entries) - skip} entries, but the matrix has {n} rows; it must be square")
        if not set(entries[skip:]) <= {0, 1}:
            raise row.error("has an entry other than 0 and 1")
    matrix = np.array([entries[skip:] for _, entries in rows], np.bool_)
    for v, w in np.argwhere(matrix != matrix.T):
        raise rows[v][0].error(f"makes the matrix unsymmetric at ({v}, {w}); fill in both triangles")
    graph = simple_graph(n, np.argwhere(np.triu(matrix)).tolist())
    names = [row.cells[0] for row, _ in rows]
    return nx.relabel_nodes(graph, dict(enumerate(names))) if named and len(set(names)) == n else graph


def write_adjacency(state: TwoGraphState, separator: str = " ") -> str:
    require_graph_state(state, "an adjacency matrix")
    matrix = adjacency_with_loops(array_of(state))
    return "".join(separator.join(map(str, unpack(row, state.num_qubits).view(np.uint8))) + "\n" for row in matrix)
