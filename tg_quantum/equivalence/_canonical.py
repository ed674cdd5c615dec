"""Canonical labelling of graphs, by the BLISS algorithm in igraph; and the graph that stands for a set of Paulis.

A canonical labelling numbers the vertices so that isomorphic graphs become equal.

The *letter graph* of some Paulis on n qubits has a triangle for each qubit, whose corners are its letters X, Z and Y.
After those 3n vertices comes one for each Pauli, which is joined to its letters. A one-qubit Clifford gate permutes the
corners of a triangle, and a permutation of the qubits permutes the triangles. So if the two kinds of vertex are
coloured apart, the isomorphisms between letter graphs are the local gates and permutations between the sets of Paulis,
up to signs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum.core._paulis import X, Y, Z
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import igraph

CORNERS = (X, Z, Y)
"""The letters of a triangle: vertex 3·qubit + k of a letter graph is ``CORNERS[k]`` on that qubit."""


def labelling_graph(num_vertices: int, edges: Sequence[Sequence[int]]) -> igraph.GraphBase:
    """A graph as igraph's object, which can label it and find its isomorphisms."""
    try:
        import igraph
    except ImportError:
        raise TwoGraphError(
            "this needs canonical graph labelling; install it with `pip install igraph` (the extra `classes`)"
        ) from None
    # The base class skips the Python wrapper's attribute handling, which would cost more than the labelling.
    return igraph.GraphBase(num_vertices, edges)


def letter_edges(n: int, xs: Ints, zs: Ints) -> list[tuple[int, int]]:
    """The edges of a letter graph. Pauli k has its x bits in the integer ``xs[k]``, and its z bits in ``zs[k]``."""
    edges = []
    for first in range(0, 3 * n, 3):
        edges += [(first, first + 1), (first + 1, first + 2), (first + 2, first)]
    qubits = np.arange(n)
    has_x = (xs[:, None] >> qubits) & 1
    has_z = (zs[:, None] >> qubits) & 1
    letters = has_x * X + has_z * Z
    pauli, qubit = np.nonzero(letters)
    pauli_vertices = 3 * n + pauli
    corner_vertices = 3 * qubit + (letters[pauli, qubit] - X)
    edges += zip(pauli_vertices.tolist(), corner_vertices.tolist(), strict=True)
    return edges


def certificate(num_vertices: int, edges: Sequence[Sequence[int]], colours: list[int] | None = None) -> bytes:
    """A key that two graphs with the same colour list share exactly when they are isomorphic."""
    graph = labelling_graph(num_vertices, edges)
    relabelled = graph.permute_vertices(graph.canonical_permutation(color=colours))
    edge_numbers = sorted(v * num_vertices + w for v, w in relabelled.get_edgelist())
    return np.array([num_vertices, *edge_numbers], np.min_scalar_type(num_vertices**2)).tobytes()
