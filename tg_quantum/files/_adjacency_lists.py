"""Adjacency lists, in which a line has a vertex and then its neighbours."""

from __future__ import annotations

import ast
import re
from typing import TYPE_CHECKING

from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, rows_of
from tg_quantum.files._vertices import graph_of

if TYPE_CHECKING:
    import networkx as nx

_VERTEX_AND_COLON = re.compile(r"(?P<vertex>[^\s,;:]+)\s*:(?P<neighbours>\s.*|[\d\s,\[\]]*)")
"""a: b c or 0:1,2. A space or numbers must follow the colon, since a:b may be one name."""


def read_adjacency_list(text: str, hints: Hints) -> nx.Graph:
    """The graph of an adjacency list. An edge need only be listed at one of its ends."""
    return _graph_of_lists(_lists_in(text), hints)


def guess_adjacency_list(text: str, hints: Hints) -> nx.Graph:
    """For a file of unknown format, in which every vertex must begin a line, as it does when NetworkX writes one."""
    lists = _lists_in(text)
    with_own_line = {entry.cells[0] for entry in lists}
    if not all(with_own_line.issuperset(entry.cells) for entry in lists):
        raise FileError("a vertex has no line of its own")
    return _graph_of_lists(lists, hints)


def _lists_in(text: str) -> list[Entry]:
    """An entry for each list, whose cells are the vertex and then its neighbours."""
    if text.lstrip().startswith("{"):
        lists = _lists_of_dictionary(text)
    else:
        lists = [_list_of_row(row) for row in rows_of(text, names=True)]
    seen = set()
    for row, cells in lists:
        vertex, *neighbours = cells
        if vertex in seen or len(set(neighbours)) < len(neighbours):
            raise row.error("repeats a vertex; give each one line, and each of its neighbours once")
        # In a line, a bracket begins an edge's attributes or a tuple that was split. A dictionary's rows are not split.
        if any(cell[0] in "{(" for cell in cells) and row.fields:
            raise row.error("has more than vertices; write a vertex, then its neighbours")
        seen.add(vertex)
    return lists


def _list_of_row(row: Row) -> Entry:
    with_colon = _VERTEX_AND_COLON.fullmatch(row.text)
    if with_colon is None:
        return Entry(row, row.cells)
    neighbours = Row.of(row.line, with_colon["neighbours"]).cells
    return Entry(row, [with_colon["vertex"], *neighbours])


def _lists_of_dictionary(text: str) -> list[Entry]:
    """For a dictionary as Python prints it, such as {0: [1, 2], 1: [0], 2: [0]}."""
    refusal = FileError("it is not a dictionary from each vertex to the list of its neighbours")
    try:
        dictionary = ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError, MemoryError):
        raise refusal from None
    if not isinstance(dictionary, dict) or not dictionary:
        raise refusal
    lists = []
    for vertex, neighbours in dictionary.items():
        if not isinstance(neighbours, list | set | tuple):
            raise refusal
        row = Row.unsplit(1, f"{vertex}: {list(neighbours)}")
        names = [str(vertex), *map(str, neighbours)]
        if "" in names:
            raise row.error("has a vertex whose name is empty; give each vertex a name or a number")
        lists.append(Entry(row, names))
    return lists


def _graph_of_lists(lists: list[Entry], hints: Hints) -> nx.Graph:
    # The vertices go first, so that named ones become qubits in the order of their lines.
    entries = [Entry(row, cells[:1]) for row, cells in lists]
    for row, (vertex, *neighbours) in lists:
        entries += [Entry(row, [vertex, neighbour]) for neighbour in neighbours]
    return graph_of(entries, hints)
