"""JSON that other programs wrote: lists of Pauli strings, of pairs or of rows, and NetworkX's and Qiskit's data."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._generators import StabilizerLines
from tg_quantum.errors import FileError
from tg_quantum.files._arrays import content_of_matrix
from tg_quantum.files._bit_tables import Matrix
from tg_quantum.files._css import css_generators
from tg_quantum.files._hints import Hints
from tg_quantum.files._marked_up import undirected, with_integer_nodes
from tg_quantum.files._parsers import parsing
from tg_quantum.files._printed import generators_of_labels
from tg_quantum.files._stabilizer_lists import is_pauli_string, read_listed_strings
from tg_quantum.files._vertices import entries_of_pairs, graph_of

if TYPE_CHECKING:
    import networkx as nx

_KEYS_OF_STRINGS = re.compile(r"(stabili[sz]er|generator|pauli)s?")
_KEYS_OF_PAIRS = ("edges", "coupling_map")

_SEVERAL_PAULIS = re.compile(r"[-+IXYZ_]{2,}")
"""A cell such as "XZ" or "-X", which is more likely a Pauli string than the name of a vertex."""


def content_of_json(document: object, hints: Hints) -> StabilizerLines | nx.Graph | None:
    """What a JSON document holds; None if it is of no kind that we know."""
    if isinstance(document, list):
        return _content_of_list(document, hints)
    if not isinstance(document, dict):
        return None
    if "nodes" in document and ("links" in document or "edges" in document):
        return _node_link_graph(document, hints)

    # Any further key might change the meaning, as one for the signs would. So each kind must have just its own.
    values = {key.lower(): value for key, value in document.items()}
    if len(values) < len(document):  # Two keys differ only in their case.
        return None
    if set(values) == {"stabilizer", "destabilizer"}:  # Clifford.to_dict()
        return generators_of_labels(_pauli_strings(values["stabilizer"]), "qiskit", hints)
    if set(values) == {"hx", "hz"}:
        return css_generators(_checks(values["hx"], "Hx"), _checks(values["hz"], "Hz"), hints)
    if "coupling_map" in values and len(values) > 1:
        return _graph_of_backend(values, hints)
    if len(values) == 1:
        ((key, value),) = values.items()
        if _KEYS_OF_STRINGS.fullmatch(key):
            return read_listed_strings(_pauli_strings(value), hints)
        if key in _KEYS_OF_PAIRS:
            return _graph_of_pairs(_rows(value), hints)
    return None


def _content_of_list(items: list[object], hints: Hints) -> StabilizerLines | nx.Graph | None:
    if not items or not isinstance(items[0], str | list):
        return None
    if isinstance(items[0], str):
        return read_listed_strings(_pauli_strings(items), hints)
    rows = _rows(items)
    cells = [cell for row in rows for cell in row]
    if not any(isinstance(cell, str) for cell in cells):
        return content_of_matrix(np.array(rows), hints)
    if all(cell in ("I", "X", "Y", "Z", "_") for cell in cells):  # [["X", "X"], ["Z", "Z"]]
        return read_listed_strings(["".join(map(str, row)) for row in rows], hints)
    if any(isinstance(cell, str) and _SEVERAL_PAULIS.fullmatch(cell) for cell in cells):
        raise FileError("its lists hold Pauli strings; give one flat list of them, each with its sign, as in '-XZ'")
    return _graph_of_pairs(rows, hints)


def _shown(value: object) -> str:
    return shorten(json.dumps(value, ensure_ascii=False))


def _list(value: object, of_what: str) -> list[object]:
    if not isinstance(value, list):
        raise FileError(f"expected a list of {of_what}, but found {_shown(value)}")
    return value


def _pauli_strings(value: object) -> list[str]:
    strings = []
    for number, item in enumerate(_list(value, "Pauli strings"), 1):
        if not isinstance(item, str) or not is_pauli_string(item):
            raise FileError(
                f"item {number}, {_shown(item)}, is not a Pauli string; use a sign and then I (or _), X, Y and Z"
            )
        strings.append("".join(item.split()))
    if not strings:
        raise FileError("its list of Pauli strings is empty")
    return strings


def _rows(value: object) -> list[list[object]]:
    """Lists of numbers or names that all have the same length."""
    rows = [_list(item, "numbers or names") for item in _list(value, "lists")]
    for number, row in enumerate(rows, 1):
        if not row or not all(isinstance(cell, int | float | str) for cell in row):
            raise FileError(f"item {number}, {_shown(row)}, is not a list of numbers or names")
        if len(row) != len(rows[0]):
            raise FileError(
                f"item {number}, {_shown(row)}, has another length than the first; give pairs of vertices, or the "
                "rows of a matrix"
            )
    return rows


def _graph_of_pairs(rows: list[list[object]], hints: Hints) -> nx.Graph:
    if rows and len(rows[0]) != 2:
        raise FileError(f"item 1, {_shown(rows[0])}, is not an edge; give two vertices for each")
    return graph_of(entries_of_pairs(rows), hints)


def _graph_of_backend(values: dict[str, object], hints: Hints) -> nx.Graph:
    """The coupling map in a backend's configuration, with any further qubits that it counts."""
    hints.note("it describes a backend, of which only the coupling map and the number of qubits were read")
    graph = _graph_of_pairs(_rows(values["coupling_map"]), hints)
    num_qubits = values.get("n_qubits", values.get("num_qubits"))
    is_numbered = 0 in graph
    if isinstance(num_qubits, int) and is_numbered:
        graph.add_nodes_from(range(as_num_qubits(num_qubits)))
    return graph


def _checks(value: object, name: str) -> Matrix:
    rows = _rows(value)
    if not all(cell in (0, 1) for row in rows for cell in row):
        raise FileError(f"{name} has an entry other than 0 and 1")
    no_lines = [0] * len(rows)
    bits = np.array(rows, np.bool_) if rows else np.zeros((0, 0), np.bool_)
    return Matrix(bits, no_lines, has_parts=False)


def _node_link_graph(document: dict[str, object], hints: Hints) -> nx.Graph:
    """The graph of NetworkX's ``node_link_data``, whose key for the edges was "links" before its version 3.6."""
    import networkx as nx

    if "links" in document and "edges" in document:
        raise FileError('it has both "links" and "edges"; keep one')
    key = "links" if "links" in document else "edges"
    nodes = _list(document["nodes"], "nodes")
    for item in nodes + _list(document[key], "edges"):
        if not isinstance(item, dict):
            raise FileError(f"{_shown(item)} is no node or edge; in NetworkX's node-link data, each is an object")
    given_attributes = document.get("graph")
    attributes = given_attributes if isinstance(given_attributes, dict) else {}  # Some writers give a list, or null.
    if not isinstance(attributes.get("global_phase", 0), int | float):
        raise FileError(f"'global_phase' must be an angle, not {_shown(attributes['global_phase'])}")
    with parsing("node-link data"):
        graph = nx.node_link_graph(document | {"graph": attributes}, edges=key)
    # NetworkX adds any end of an edge that it does not know, and merges nodes that share an id.
    if len(graph) != len(nodes):
        raise FileError(
            f"it lists {len(nodes)} nodes, but its nodes and edges name {len(graph)}; give each node an id of its own, "
            "and use those in the edges"
        )
    hints.note("it is NetworkX's node-link data")
    return with_integer_nodes(undirected(graph, hints))
