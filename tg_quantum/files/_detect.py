"""Telling a file's format from its content."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

from tg_quantum._support._notices import NoticeKind
from tg_quantum.errors import FileError, LimitError
from tg_quantum.files import _graph6, _npy
from tg_quantum.files._adjacency import read_adjacency
from tg_quantum.files._adjacency_lists import DIMACS_HEADER, read_adjacency_list
from tg_quantum.files._check_matrices import has_two_halves, read_check_matrix
from tg_quantum.files._edge_lists import looks_like_edges, read_edges
from tg_quantum.files._hints import Hints
from tg_quantum.files._printed import is_printed
from tg_quantum.files._rows import Row, binary_entries, bracketed_rows, rows_of
from tg_quantum.files._stabilizer_lists import looks_like_paulis, pauli_columns
from tg_quantum.files._text import QASM_HEADER, decode, plain

TABLE = "table"
"""Rows of numbers or names, whose format only an attempt to read them can tell."""

_STIM_LINE = re.compile(r"^[ \t]*[A-Za-z]\w*(\[.*?\])?(\(.*?\))?([ \t]+(!?[XYZxyz]?\d+|rec\[|sweep\[))", re.MULTILINE)
_FOREIGN = {
    "Matrix Market": r"\A%%MatrixMarket",
    "Graphviz DOT": r"^\s*(strict\s+)?(di)?graph\b[^\n\[]*\{",
    "Pajek": r"^\*[vV]ertices\b",
    "GEXF": r"<gexf\b",
    "LEDA": r"^LEDA\.GRAPH",
    "digraph6": r"\A(>>digraph6<<|&[?-~]+$)",
    "a Stim detector error model": r"^error\([\d.e-]+\) [DL]\d",
    "Quil": r"^DECLARE \w+ BIT",
}
_TABLES: dict[str, tuple[str, Callable[[str, Hints], Any]]] = {
    "edges": ("an edge list", read_edges),
    "adjacency": ("an adjacency matrix", read_adjacency),
    "adjlist": ("an adjacency list", partial(read_adjacency_list, complete=True)),
    "checks": ("a check matrix", partial(read_check_matrix, guessed=True)),
}


def _is_stim(text: str) -> bool:
    starts = {re.split(r"[\s(\[]", line.group().strip())[0].upper() for line in _STIM_LINE.finditer(text)}
    if not starts:
        return False
    import stim

    return not starts.isdisjoint(alias for data in stim.gate_data().values() for alias in data.aliases)


def _has_graph6(text: str) -> bool:
    return any(_graph6.is_graph6(line) for _, line in islice(_graph6.graph6_lines(text.split("\n")), 20))


def announced(text: str) -> str | None:
    """The format that a text's own keywords name. One that we do not read is refused under its name."""
    for name, pattern in _FOREIGN.items():
        if re.search(pattern, text[:10_000], re.MULTILINE):
            raise FileError(f"it is {name}, which is not read here; save a graph as GraphML or as an edge list")
    if DIMACS_HEADER.search(text):
        return "dimacs"
    return "printed" if is_printed(text) else None


def detect(data: bytes) -> str:
    """The format that the content has, or TABLE."""
    if data.startswith((b"QISKIT", _npy.MAGIC)):
        return "npy" if data.startswith(_npy.MAGIC) else "qpy"
    text = plain(decode(data))
    if "<graphml" in text:
        return "graphml"
    if re.match(r'\s*\{\s*("|\}\s*$)', text):
        return "json"
    if QASM_HEADER.search(text) or re.search(
        r"^\s*(qreg\s+\w+\s*\[|qubit(\s*\[.*\])?\s*\w+\s*;)|;\s*(qreg|qubit)\b.*;", text, re.MULTILINE
    ):
        return "qasm2"
    if re.search(r"^\s*graph\s*\[", text, re.MULTILINE):
        return "gml"
    if format := announced(text):
        return format
    rows = list(rows_of(text))
    if not rows:
        raise FileError("it is empty")
    if rows[0].text == "{" and '"' in text:
        return "json"
    if pauli_columns(rows):
        return "stabilizers"
    paulis = looks_like_paulis(rows[-1])
    if _is_stim(text) and not (paulis and re.match(r"\W*[IXYZ]\d", rows[-1].text, re.IGNORECASE)):
        return "stim"
    if len(rows[-1].text.split()) == 1 and not re.fullmatch(r"[IXYZ_ixyz]+", rows[-1].text) and _has_graph6(text):
        return "sparse6" if _graph6.is_sparse(rows[-1].text) else "graph6"
    if paulis and 2 * sum(map(looks_like_paulis, rows)) >= len(rows) - 2:
        return "stabilizers"
    return "checks" if has_two_halves(bracketed_rows(text) or rows) else TABLE


def _likeliest(rows: list[Row]) -> str | None:
    """The format whose complaint will help most, when none fits."""
    last = binary_entries(rows[-1])
    if len(last) > 3 and set(last[1:]) <= {0, 1}:
        return "adjacency"
    return "edges" if looks_like_edges(rows) else None


def _same(a: Any, b: Any) -> bool:
    from networkx.utils import graphs_equal

    return not isinstance(a, list) and not isinstance(b, list) and bool(graphs_equal(a, b))


def read_table(text: str, hints: Hints) -> tuple[str, Any, Hints]:
    """The one reading that accounts for the whole table. Two that differ are refused."""
    rows = bracketed_rows(text) or list(rows_of(text, names=True))
    readings, refusals = {}, {}
    for format, (_, read) in _TABLES.items():
        own = hints.fresh()
        try:
            if format in ("adjacency", "checks") or looks_like_edges(rows):
                readings[format] = format, read(text, own), own
        except (FileError, LimitError) as refusal:
            refusals[format] = refusal
    if not readings:
        advice = "cannot tell its format from its content; give it a known extension, or give the format"
        raise refusals.get(_likeliest(rows) or "", FileError(advice))
    # A square of 0 and 1 is a matrix, unless it is as narrow as an edge list.
    if "adjacency" in readings and (len(readings["adjacency"][1]) > 2 or re.search("[01]{2}", text)):
        return readings["adjacency"]
    if "adjlist" in readings and any(
        note.kind is NoticeKind.TITLE for note in readings.get("edges", (0, 0, hints))[2].notes
    ):
        return readings["adjlist"]
    first, *others = readings.values()
    for other in (other for other in others if not _same(first[1], other[1])):
        raise FileError(
            f"it could be {_TABLES[first[0]][0]} or {_TABLES[other[0]][0]}; give the format, {first[0]} or {other[0]}"
        )
    return first
