"""The classes of connected graphs under local complementation and isomorphism.

Every class on n vertices holds a representative of a class on n - 1 with one more vertex attached. Two
candidates are in the same class exactly when their stabilizer groups are equivalent as codes, which one
canonical labelling decides without walking either orbit.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Progress, Report, part, reporting
from tg_quantum.core._arguments import as_count
from tg_quantum.equivalence._canonical import certificate, letter_edges
from tg_quantum.equivalence._fewest_edges import sparsest_in_orbit
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.gf2._basis import add_to_basis
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import networkx as nx

_SECONDS_AT_NINE = 15
_GROWTH = 14
"""About how much longer each further vertex takes, at least. Only estimates use it."""


def _light_generators(zs: Ints, n: int) -> Ints:
    """The stabilizers, by their X parts, of all weights up to the least that generates the group."""
    weights = np.bitwise_count(zs | np.arange(len(zs)))
    order = np.argsort(weights, kind="stable")[1:]
    basis: dict[int, int] = {}
    for x in order.tolist():
        if add_to_basis(basis, x) and len(basis) == n:
            break
    return np.asarray(order[weights[order] <= weights[x]])


def _code_certificate(rows: list[int]) -> bytes:
    """Label a graph with a triangle X, Z, Y for each qubit, and a vertex for each light stabilizer."""
    n = len(rows)
    zs = np.zeros(1 << n, np.int64)
    for v, row in enumerate(rows):
        zs[1 << v : 2 << v] = zs[: 1 << v] ^ row
    xs = _light_generators(zs, n)
    return certificate(3 * n + len(xs), letter_edges(n, xs, zs[xs]), [0] * (3 * n) + [1] * len(xs))


def _extend(classes: list[list[int]], report: Report) -> list[list[int]]:
    new = len(classes[0])
    found: dict[bytes, list[int]] = {}
    for done, rows in enumerate(classes):
        for neighbours in range(1, 1 << new):
            larger = [row | (neighbours >> v & 1) << new for v, row in enumerate(rows)] + [neighbours]
            found.setdefault(_code_certificate(larger), larger)
        report((done + 1) / len(classes))
    return list(found.values())


def lc_classes(n: int, *, progress: Progress = False) -> list[nx.Graph]:
    """One graph, with the fewest edges possible, from each class of connected graphs on n vertices.

    A class is closed under local complementation and isomorphism. The list is computed, sorted by the number
    of edges, and needs igraph. The method is that of Danielsen and Parker (arXiv:math/0504522).

    >>> [len(tg.lc_classes(n)) for n in range(1, 7)]
    [1, 1, 1, 2, 4, 11]
    """
    n = as_count(n, "the number of vertices", 1)
    seconds = _SECONDS_AT_NINE * float(_GROWTH) ** (min(n, 60) - 9)
    require("seconds", seconds, f"the estimated time in seconds to classify the graphs on {n} vertices")
    classes, graphs = [[0]], []
    with reporting(progress, "classes") as report:
        for size in range(2, n + 1):
            share = 0.8 * float(_GROWTH) ** (size - n)
            classes = _extend(classes, part(report, share / _GROWTH, share - share / _GROWTH))
        for rows in classes:
            edges = sparsest_in_orbit(np.array(rows, np.uint64), n)
            assert edges is not None
            graphs.append(edges)
            report(0.8 + 0.2 * len(graphs) / len(classes))
    return [simple_graph(n, edges) for edges in sorted(graphs, key=lambda edges: (len(edges), edges))]
