"""From vertices as text to a graph: what edge lists and adjacency lists share.

Here each ``Entry`` has two cells for an edge, or one for a vertex that is only mentioned.
"""

from __future__ import annotations

import re
import unicodedata
from typing import TYPE_CHECKING

from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, whole_number

if TYPE_CHECKING:
    import networkx as nx

_NO_NAME = re.compile(r"\d+([\s.]+\d+)+|[.…]+")
"""Several numbers in one cell, a decimal fraction, or the dots that stand for rows that were left out."""

_COMMENT_MARK = re.compile("#|//|%")


def graph_of(entries: list[Entry], hints: Hints) -> nx.Graph:
    """Numbers are qubits, counted from ``first_vertex``. Names become qubits in the order of their appearance."""
    if not entries:
        raise FileError("it holds no edge; write two vertices a line, such as 0 1")
    has_numbers = any(whole_number(cell) is not None for entry in entries for cell in entry.cells)
    return _numbered_graph(entries, hints) if has_numbers else _named_graph(entries, hints)


def _numbered_graph(entries: list[Entry], hints: Hints) -> nx.Graph:
    """The graph on all qubits up to the highest that is mentioned."""
    first = hints.use_first_vertex() or 0
    qubits_of_entries = []
    for row, cells in entries:
        qubits = []
        for number in map(whole_number, cells):
            if number is None or number < first:
                raise row.error(
                    f"has a vertex that is not a number from {first} up; number all vertices, or name them all"
                )
            qubits.append(number - first)
        qubits_of_entries.append(qubits)

    num_qubits = as_num_qubits(1 + max(map(max, qubits_of_entries)))
    lowest = min(map(min, qubits_of_entries))
    if hints.first_vertex is None and lowest > 0:
        hints.doubt(
            "vertex 0 does not occur, so qubit 0 is on its own; vertices are numbered from 0 unless "
            "first_vertex=1 (--first-vertex 1)"
        )
    edges = [qubits for qubits in qubits_of_entries if len(qubits) == 2]
    graph = simple_graph(num_qubits, edges)
    if graph.number_of_edges() < len(edges):
        hints.note("an edge that is given more than once counts once")
    return graph


def _named_graph(entries: list[Entry], hints: Hints) -> nx.Graph:
    import networkx as nx

    graph = nx.Graph()
    for row, cells in entries:
        if any(map(_NO_NAME.fullmatch, cells)):
            raise row.error("has a cell that is neither one number nor a name; write two vertices a line")
        # Unicode has two ways to write a letter such as ë, and they look the same.
        names = [unicodedata.normalize("NFKC", cell) for cell in cells]
        if len(names) == 2:
            graph.add_edge(*names)
        else:
            graph.add_nodes_from(names)
    if not graph.edges:
        raise FileError("it holds names but no edge; write two vertices a line, such as 0 1")
    _doubt_similar_names(graph, hints)
    return graph


def _doubt_similar_names(graph: nx.Graph, hints: Hints) -> None:
    """Two names may mean one vertex if they differ only by a comment, by their case or by a full stop."""
    first_spelling: dict[str, str] = {}
    for name in graph:
        before_comment = _COMMENT_MARK.split(name)[0].strip()
        if before_comment != name and before_comment in graph:
            similar = before_comment
        else:
            similar = first_spelling.setdefault(name.casefold().rstrip("."), name)
        if similar != name:
            hints.doubt(f"{similar!r} and {name!r} were read as two vertices; spell them alike if they are one")
