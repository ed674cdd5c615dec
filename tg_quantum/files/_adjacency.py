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
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, below_title, binary_entries, bracketed_rows, is_prose, rows_of, whole_number
from tg_quantum.gf2._packing import Bits, unpack


def graph_of_matrix(matrix: Bits, rows: list[Row]) -> Any:
    as_num_qubits(len(matrix))
    for v, w in np.argwhere(matrix != matrix.T):
        raise rows[v].error(f"makes the matrix unsymmetric at ({v}, {w}); fill in both triangles")
    return simple_graph(len(matrix), np.argwhere(np.triu(matrix)).tolist())


def _is_data(row: Row) -> bool:
    entries = binary_entries(row)
    return set(entries[1:] or entries) <= {0, 1}


def _header(rows: list[Row], n: int, row_names: list[str] | None, hints: Hints) -> list[str] | None:
    """The names of the columns, from the rows above the matrix. The rest of those must be titles."""
    cells = rows[-1].cells if rows else []
    has_corner = len(cells) == n + 1 and whole_number(cells[0]) is None
    names = cells[-n:] if len(cells) == n or has_corner else []
    numbered = list(map(whole_number, names)) in (list(range(n)), list(range(1, n + 1)))
    is_sentence = bool(rows) and not rows[-1].separator and is_prose(rows[-1].text)
    is_named = len(set(cells)) == n == len(cells) and not is_sentence and None in map(whole_number, cells)
    is_header = bool(names) and (numbered or (set(names) == set(row_names) if row_names else is_named))
    if names and row_names and not is_header and not is_sentence:
        raise rows[-1].error("names other vertices than the rows do")
    above = rows[: len(rows) - is_header]
    for row in below_title(above, lambda row: re.match(r"\W*[^\W\d]", row.text) is not None, hints, keep=0):
        raise row.error(f"does not fit a square matrix of {n} rows of 0 and 1")
    return names if is_header else None


def read_adjacency(text: str, hints: Hints) -> Any:
    import networkx as nx

    every = bracketed_rows(text) or list(rows_of(text, names=True))
    if not every or not any(map(_is_data, every[-2:])):
        for row in every[-1:] if every and None not in binary_entries(every[-1]) else ():
            raise row.error("has an entry other than 0 and 1")
        raise FileError("it holds no matrix; write one row of 0 and 1 a line")
    # The last row tells the size. It begins with a name if that is no entry, or if the rows above call for one.
    last = binary_entries(every[-1])
    short_header = len(every) == len(last) and len(every[0].cells) == len(last) - 1
    named = len(last) > 1 and (
        short_header or any(binary_entries(row)[0] not in (0, 1) for row in every[1 - len(last) :])
    )
    named &= len(last) > 2 or None in last or short_header
    n = len(last) - named
    rows = every[-n:]
    table = [binary_entries(row)[named:] for row in rows]
    for row, entries in zip(rows, table, strict=True):
        if not set(entries) <= {0, 1} and (len(entries) == n or None not in entries):
            raise row.error("has an entry other than 0 and 1")
        if len(entries) != len(rows):
            raise row.error(f"has {len(entries)} entries, but the matrix has {len(rows)} rows; it must be square")
    row_names = [row.cells[0] for row in rows] if named else None
    names = _header(every[:-n], n, row_names, hints)
    matrix = np.array(table, np.bool_)
    if row_names and len(set(row_names)) < n:
        raise rows[0].error("begins a column that is neither entries of 0 and 1 nor distinct names")
    if names and row_names and set(names) == set(row_names):
        matrix = matrix[:, [names.index(name) for name in row_names]]
    graph, labels = graph_of_matrix(matrix, rows), row_names or names or []
    numbers = [number for number in map(whole_number, labels) if number is not None]
    if len(numbers) == len(labels):
        if labels and not names and sorted(numbers) not in (list(range(n)), list(range(1, n + 1))):
            raise rows[0].error("begins a column that is neither entries of 0 and 1 nor the numbers of the rows")
        return graph if numbers == list(range(1, n + 1)) else nx.relabel_nodes(graph, dict(enumerate(numbers)))
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def write_adjacency(state: TwoGraphState, options: WriteOptions) -> str:
    require_graph_state(state, "an adjacency matrix")
    matrix = adjacency_with_loops(array_of(state))
    return "".join(
        options.separator.join(map(str, unpack(row, state.num_qubits).view(np.uint8))) + "\n" for row in matrix
    )
