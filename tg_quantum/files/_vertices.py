"""From vertices as text to a graph: what edge lists and adjacency lists share.

Here each ``Entry`` has two cells for an edge, or one for a vertex that is only mentioned.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, whole_number

if TYPE_CHECKING:
    import networkx as nx

_NO_NAME = re.compile(r"\d+([\s.]+\d+)+|[.…]+")
"""Several numbers in one cell, a decimal fraction, or the dots that stand for rows that were left out."""

_COMMENT_MARK = re.compile("#|//|%")
_BRACKET = re.compile(r"[()\[\]]")


def graph_of(entries: list[Entry], hints: Hints) -> nx.Graph:
    """Numbers are qubits, counted from ``first_vertex``. Names become qubits in the order of their appearance."""
    if not entries:
        raise FileError("it holds no edge; write two vertices a line, such as 0 1")
    has_numbers = any(whole_number(cell) is not None for entry in entries for cell in entry.cells)
    return _numbered_graph(entries, hints) if has_numbers else _named_graph(entries, hints)


def entries_of_pairs(pairs: Iterable[Sequence[object]]) -> list[Entry]:
    """The entries for the edges in an array or a list. A message counts the pairs as if each had a line."""
    return [Entry(Row.unsplit(number, str(pair)), [str(end) for end in pair]) for number, pair in enumerate(pairs, 1)]


def question_repeats(edges: Sequence[Sequence[Hashable]], graph: nx.Graph, hints: Hints) -> None:
    """Tell of edges that were listed more than once. Once from each end is usual, as in a coupling map."""
    if graph.number_of_edges() == len(edges):
        return
    hints.note("an edge that is given more than once counts once")
    ends, count = Counter(map(tuple, edges)).most_common(1)[0]  # (0, 1) and (1, 0) are counted apart.
    if count > 1:
        hints.doubt(
            f"the edge between the qubits {ends[0]!r} and {ends[1]!r} is given {count} times, and counts once; keep "
            "one copy, or none if they are CZ gates that cancel"
        )


def bit_string_error(row: Row) -> FileError:
    """The refusal of a row such as 010."""
    return row.error(
        "looks like a bit string, and no format here reads one as a state; write a basis state as its stabilizers, "
        "such as +ZII, -IZI, +IIZ for 010, or else give the format"
    )


def _refuse_bit_strings(entries: list[Entry], hints: Hints) -> None:
    """Refuse a file whose every row is one run of 0 and 1, such as 010.

    If the user named the format, 101 is the vertex of that number. No vertex is written with a leading zero.
    """
    if not all(len(cells) == 1 and not cells[0].strip("01") for _, cells in entries):
        return
    for row, (digits,) in entries:
        if len(digits) > 1 and (hints.format_is_guessed or digits.startswith("0")):
            raise bit_string_error(row)


def _numbered_graph(entries: list[Entry], hints: Hints) -> nx.Graph:
    """The graph on all qubits up to the highest that is mentioned."""
    _refuse_bit_strings(entries, hints)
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
    question_repeats(edges, graph, hints)
    return graph


def _named_graph(entries: list[Entry], hints: Hints) -> nx.Graph:
    import networkx as nx

    graph = nx.Graph()
    edges = []
    for row, cells in entries:
        if any(map(_NO_NAME.fullmatch, cells)):
            raise row.error("has a cell that is neither one number nor a name; write two vertices a line")
        # Unicode has two ways to write a letter such as ë, and they look the same.
        names = [unicodedata.normalize("NFKC", cell) for cell in cells]
        if len(names) == 2:
            graph.add_edge(*names)
            edges.append(names)
        else:
            graph.add_nodes_from(names)
    if not graph.edges:
        raise FileError("it holds names but no edge; write two vertices a line, such as 0 1")
    question_repeats(edges, graph, hints)
    _doubt_similar_names(graph, hints)
    _doubt_open_brackets(graph, hints)
    return graph


def _doubt_open_brackets(graph: nx.Graph, hints: Hints) -> None:
    """A name such as "(0" is most likely a piece of something that is no edge list."""
    for name in filter(_BRACKET.search, graph):
        if name.count("(") != name.count(")") or name.count("[") != name.count("]"):
            hints.doubt(f"{shorten(name)!r} was read as a name, despite its lone bracket; write two vertices a line")
            return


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
