"""Canonical labelling, by the BLISS algorithm in igraph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Ints


def labelling_graph(num_vertices: int, edges: Sequence[Sequence[int]]) -> Any:
    try:
        import igraph
    except ImportError:
        raise TwoGraphError(
            "this needs canonical graph labelling; install it with `pip install igraph` (the extra `classes`)"
        ) from None
    # The base class skips the Python wrapper's attribute handling, which would cost more than the labelling.
    return igraph.GraphBase(num_vertices, edges)


def letter_edges(n: int, xs: Ints, zs: Ints) -> list[tuple[int, int]]:
    """A triangle X, Z, Y for each qubit, and then a vertex for each Pauli, joined to its letters."""
    places = np.arange(n)
    letters = (xs[:, None] >> places & 1) + 2 * (zs[:, None] >> places & 1)
    pauli, qubit = np.nonzero(letters)
    ends = (3 * n + pauli).tolist(), (3 * qubit + letters[pauli, qubit] - 1).tolist()
    return [*((3 * v + k, 3 * v + (k + 1) % 3) for v in range(n) for k in range(3)), *zip(*ends, strict=True)]


def certificate(num_vertices: int, edges: Sequence[Sequence[int]], colours: list[int] | None = None) -> bytes:
    """A key that two graphs with the same colour list share exactly when they are isomorphic."""
    graph = labelling_graph(num_vertices, edges)
    relabelled = graph.permute_vertices(graph.canonical_permutation(color=colours))
    codes = sorted(v * num_vertices + w for v, w in relabelled.get_edgelist())
    return np.array([num_vertices, *codes], np.min_scalar_type(num_vertices**2)).tobytes()
