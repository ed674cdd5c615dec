"""DIMACS graphs: a line "p edge VERTICES EDGES", a line "e V W" for each edge, and comments that begin with c."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import rows_of, whole_number
from tg_quantum.files._vertices import question_repeats

if TYPE_CHECKING:
    import networkx as nx

DIMACS_HEADER = re.compile(
    r"^[ \t]*p[ \t]+(edges?|col)[ \t]+(?P<vertices>\d{1,18})[ \t]+(?P<edges>\d{1,18})[ \t]*$", re.MULTILINE
)


def read_dimacs(text: str, hints: Hints) -> nx.Graph:
    """The graph of a DIMACS file, whose vertices are counted from 1 unless the hints say otherwise."""
    header = DIMACS_HEADER.search(text)
    if header is None:
        raise FileError("it lacks the line `p edge VERTICES EDGES` of DIMACS")
    num_vertices = as_num_qubits(int(header["vertices"]))
    given_first = hints.use_first_vertex()
    first = 1 if given_first is None else given_first
    last = first + num_vertices - 1

    edges = []
    for row in rows_of(text):
        keyword, *cells = row.cells
        numbers = [whole_number(cell) for cell in cells]
        has_two_ends = len(numbers) == 2 or numbers[2:] == [1]  # A weight may follow, if it is 1.
        if keyword == "e" and has_two_ends:
            edge = [end - first for end in numbers[:2] if end is not None and first <= end <= last]
            if len(edge) < 2:
                raise row.error(f"has a vertex that is not a number from {first} to {last}")
            edges.append(edge)
        elif keyword != "c" and row.text != header[0].strip():
            raise row.error("is not an edge of DIMACS; write e, then two vertices")

    # Writers differ on whether an edge is listed, and whether it is counted, once or from both of its ends.
    if int(header["edges"]) not in (len(edges), 2 * len(edges), len(edges) / 2):
        raise FileError(f"it announces {header['edges']} edges but has {len(edges)}; it may be cut short")
    hints.note(f"vertex {first} is qubit 0")
    graph = simple_graph(num_vertices, edges)
    question_repeats(edges, graph, hints)
    return graph
