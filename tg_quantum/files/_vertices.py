"""From lists of vertices, as text, to a graph: what edge lists, adjacency lists and DIMACS share."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, whole_number

Entry = tuple[Row, list[str]]
"""An edge or a lone vertex, and the row that has it."""


def _named_graph(entries: list[Entry], hints: Hints) -> Any:
    import networkx as nx

    for row, cells in entries:
        if any(re.fullmatch(r"\d+([\s.]+\d+)+|[.…]+", cell) for cell in cells):
            raise row.error("has a cell that is neither one number nor a name; write two vertices a line")
    edges = [[unicodedata.normalize("NFKC", name) for name in cells] for _, cells in entries]
    graph = nx.empty_graph(dict.fromkeys(name for edge in edges for name in edge))
    graph.add_edges_from(edge for edge in edges if len(edge) == 2)
    if not graph.edges:
        raise FileError("it holds names but no edge; write two vertices a line, such as 0 1")
    alike: dict[str, str] = {}
    for name in graph:
        stem = re.split("#|//|%", name)[0].strip()
        other = stem if stem in graph else name
        if other != name or (other := alike.setdefault(name.casefold().rstrip("."), name)) != name:
            hints.doubt(f"{other!r} and {name!r} were read as two vertices; spell them alike if they are one")
    return graph


def graph_of(entries: list[Entry], hints: Hints) -> Any:
    """Numbers are qubits, counted from ``first_vertex``. Names become qubits in the order of their appearance."""
    if not entries:
        raise FileError("it holds no edge; write two vertices a line, such as 0 1")
    numbers, first = [[whole_number(cell) for cell in cells] for _, cells in entries], hints.first_vertex or 0
    if all(number is None for row in numbers for number in row):
        return _named_graph(entries, hints)
    vertices = []
    for (row, _), found in zip(entries, numbers, strict=True):
        vertices.append([number - first for number in found if number is not None and number >= first])
        if len(vertices[-1]) < len(found):
            raise row.error(f"has a vertex that is not a number from {first} up; number all vertices, or name them all")
    n = as_num_qubits(1 + max(map(max, vertices)))
    if hints.first_vertex is None and min(map(min, vertices)) > 0:
        hints.doubt(
            "vertex 0 does not occur, so qubit 0 is on its own; vertices are numbered from 0 unless "
            "first_vertex=1 (--first-vertex 1)"
        )
    edges = [edge for edge in vertices if len(edge) == 2]
    graph = simple_graph(n, edges)
    if graph.number_of_edges() < len(edges):
        hints.note("an edge that is given more than once counts once")
    return graph
