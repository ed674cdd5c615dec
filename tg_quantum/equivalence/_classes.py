"""The classes of connected graphs under local complementation and isomorphism.

Every class on n vertices holds a representative of a class on n - 1 with one more vertex attached. Two such candidates
are in the same class exactly when their stabilizer groups are equivalent as codes, which one canonical labelling
decides without walking either orbit. So each class on n - 1 vertices costs 2^(n - 1) labellings.

Source: Danielsen and Parker, "On the classification of all self-dual additive codes over GF(4) of length up to 12"
(arXiv:math/0504522).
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
from tg_quantum.gf2._basis import Echelon, add_to_basis
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import networkx as nx

_Rows = list[int]
"""A small graph, as the neighbours of each vertex in the bits of an integer."""

# These serve only the estimate of the time and the progress bar.
_SECONDS_AT_NINE = 15
"""About how long nine vertices take."""
_GROWTH = 14.0
"""About how many times longer each further vertex takes, at least."""
_MOST_VERTICES_ESTIMATED = 60
"""The estimate stops growing here, so that it cannot overflow."""
_SHARE_CLASSIFYING = 0.8
"""The share of the time that goes to finding the classes."""
_SHARE_THINNING = 0.2
"""The share that goes to finding the sparsest graph of each."""


def _z_parts(rows: _Rows) -> Ints:
    """All 2^n stabilizers of a graph state. Entry x holds the z bits of the one whose x bits are x."""
    zs = np.zeros(1 << len(rows), np.int64)
    for v, neighbours in enumerate(rows):
        known = 1 << v
        zs[known : 2 * known] = zs[:known] ^ neighbours
    return zs


def _light_generators(zs: Ints, n: int) -> Ints:
    """The x bits of the stabilizers of every weight from 1 up to the least weight that generates the group."""
    xs = np.arange(len(zs))
    weights = np.bitwise_count(xs | zs)
    lightest_first = np.argsort(weights, kind="stable")[1:]  # The very first is the identity.
    basis: Echelon = {}
    candidates = iter(lightest_first.tolist())
    while len(basis) < n:
        x = next(candidates)
        add_to_basis(basis, x)
    weight_needed = weights[x]
    return np.asarray(lightest_first[weights[lightest_first] <= weight_needed])


def _class_key(rows: _Rows) -> bytes:
    """A key that the graphs of one class share: the certificate of the letter graph of their light stabilizers."""
    n = len(rows)
    zs = _z_parts(rows)
    xs = _light_generators(zs, n)
    colours = [0] * (3 * n) + [1] * len(xs)
    return certificate(len(colours), letter_edges(n, xs, zs[xs]), colours)


def _with_new_vertex(rows: _Rows, neighbours: int) -> _Rows:
    """The graph with one more vertex, which is joined to those in the bits of ``neighbours``."""
    new_vertex = 1 << len(rows)
    larger = [row | new_vertex if neighbours & (1 << v) else row for v, row in enumerate(rows)]
    return [*larger, neighbours]


def _next_classes(classes: list[_Rows], report: Report) -> list[_Rows]:
    """A graph from each class on n + 1 vertices, given one from each class on n."""
    n = len(classes[0])
    found: dict[bytes, _Rows] = {}
    for done, rows in enumerate(classes, start=1):
        for neighbours in range(1, 1 << n):
            larger = _with_new_vertex(rows, neighbours)
            found.setdefault(_class_key(larger), larger)
        report(done / len(classes))
    return list(found.values())


def _representatives(n: int, report: Report) -> list[_Rows]:
    """Some graph from each class on n vertices."""
    classes = [[0]]
    for size in range(2, n + 1):
        done_after = _SHARE_CLASSIFYING * _GROWTH ** (size - n)
        done_before = done_after / _GROWTH
        classes = _next_classes(classes, part(report, done_before, done_after - done_before))
    return classes


def lc_classes(n: int, *, progress: Progress = False) -> list[nx.Graph]:
    """Return one graph from each class of connected graphs on n vertices.

    Two graphs are in the same class if local complementations and a permutation of the vertices take one to the other.
    So these are all the ways in which a stabilizer state can entangle n qubits, up to local Clifford (LC) gates and the
    order of the qubits. The list is computed, by the method of Danielsen and Parker (arXiv:math/0504522), and needs
    igraph. Nine vertices take about 15 seconds, and each further one at least 14 times as long.

    Parameters
    ----------
    n
        The number of vertices, at least 1.
    progress
        True for a progress bar on standard error, or a function that is called with the fraction done.

    Returns
    -------
    list of networkx.Graph
        From each class a graph with the fewest edges possible, on the nodes 0 to n - 1. The sparsest come first.

    Raises
    ------
    TwoGraphError
        If ``n`` is less than 1, or igraph is not installed.
    LimitError
        If the estimated time is past the limit ``seconds``, which by default it is from 12 vertices.

    Examples
    --------
    >>> [len(tg.lc_classes(n)) for n in range(1, 7)]
    [1, 1, 1, 2, 4, 11]
    """
    n = as_count(n, "the number of vertices", 1)
    seconds = _SECONDS_AT_NINE * _GROWTH ** (min(n, _MOST_VERTICES_ESTIMATED) - 9)
    require("seconds", seconds, f"the estimated time in seconds to classify the graphs on {n} vertices")
    edge_lists = []
    with reporting(progress, "classes") as report:
        classes = _representatives(n, report)
        for done, rows in enumerate(classes, start=1):
            edges = sparsest_in_orbit(np.array(rows, np.uint64), n)
            assert edges is not None
            edge_lists.append(edges)
            report(_SHARE_CLASSIFYING + _SHARE_THINNING * done / len(classes))
    edge_lists.sort(key=lambda edges: (len(edges), edges))
    return [simple_graph(n, edges) for edges in edge_lists]
