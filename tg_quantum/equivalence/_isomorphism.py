"""Equivalence of states and codes under local Clifford gates and permutations of the qubits."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tg_quantum._support._display import Shown, listed
from tg_quantum.core._cliffords import NAMED, compose
from tg_quantum.core._labels import permuted
from tg_quantum.core._mixed import AnyState, MixedState, as_mixed, generators_of
from tg_quantum.equivalence._canonical import certificate
from tg_quantum.equivalence._code_graph import CodeGraph, X, Y, Z
from tg_quantum.equivalence._graph_state import names_of
from tg_quantum.gf2._eliminate import null_space
from tg_quantum.gf2._packing import pack, unpack

_BY_IMAGES = {(X, Z): "I", (Z, X): "H", (Y, Z): "S", (X, Y): "SQRT_X", (Y, X): "C_XYZ", (Z, Y): "C_ZYX"}

Move = dict[int, tuple[int, int, int]]
"""For each qubit: where it goes, and the letters there that the X and the Z of its frame become."""


@dataclass(frozen=True)
class Isomorphism(Shown):
    """Apply ``gates``, one for each qubit, and then move qubit v to ``permutation[v]``. Signs come out right."""

    gates: list[str]
    permutation: list[int]

    def __str__(self) -> str:
        return f"apply {listed(self.gates, 30)}, then move the qubits to {listed(self.permutation, 30)}"


@dataclass(frozen=True)
class Automorphisms(Shown):
    """The ``order`` of the group of local Cliffords with permutations, modulo Paulis, and ``generators`` of it."""

    order: int
    generators: tuple[Isomorphism, ...]

    def __str__(self) -> str:
        return f"{self.order:,} automorphisms, from {len(self.generators)} generators"


def _lifted(images: Sequence[int], a: CodeGraph, b: CodeGraph) -> Move:
    """From the image of each vertex of the graph. A gate on a class acts on its first qubit."""
    move: Move = {}
    for k, members in enumerate(a.classes):
        for v, w in zip(members, b.classes[images[3 * k] // 3], strict=True):
            x, z = b.frames[w]
            letters = (x, z, x ^ z)
            move[v] = (w, letters[images[3 * k] % 3], letters[images[3 * k + 1] % 3]) if v == members[0] else (w, x, z)
    return move


def _signed(move: Move, graph: CodeGraph, a: MixedState, b: MixedState) -> Isomorphism:
    """Name the gates, and add the Paulis that anticommute with just the stabilizers whose sign is wrong."""
    n, reached, gates = a.num_qubits, a.copy(), []
    permutation = [move[v][0] for v in range(n)]
    for v, (x, z) in enumerate(graph.frames):
        image = {x: move[v][1], z: move[v][2], x ^ z: move[v][1] ^ move[v][2]}
        reached.apply(name := _BY_IMAGES[image[X], image[Z]], v)
        gates.append(NAMED[name])
    wanted = generators_of(permuted(b, permutation))
    signs = [reached.expectation(wanted.text(row)) for row in range(len(wanted.x))]
    assert all(signs)
    system = np.column_stack([unpack(wanted.z, n), unpack(wanted.x, n), np.array(signs) < 0])
    solutions = unpack(null_space(pack(system), 2 * n + 1), 2 * n + 1)
    pauli = solutions[solutions[:, -1]][0].tolist()
    return Isomorphism(
        names_of(compose(gates[v], NAMED["IXZY"[pauli[v] + 2 * pauli[n + v]]]) for v in range(n)), permutation
    )


def lc_isomorphism(a: AnyState, b: AnyState) -> Isomorphism | None:
    """Local Clifford gates and a permutation that take one state or code to another, or None if there are none.

    Labels play no part. It goes through all 2^(n - k) stabilizers a few times, and needs igraph.

    >>> tg.lc_isomorphism(tg.from_stim(["XXI", "ZZI", "IIZ"]), tg.from_stim(["ZII", "IXX", "IZZ"])).permutation[2]
    0
    """
    first, second = as_mixed(a), as_mixed(b)
    groups = generators_of(first), generators_of(second)
    if first.num_qubits != second.num_qubits or len(groups[0].x) != len(groups[1].x):
        return None
    ours, theirs = map(CodeGraph, groups)
    if sorted(ours.colours) != sorted(theirs.colours):
        return None
    colours = {"color1": ours.colours, "color2": theirs.colours}
    same, images, _ = ours.graph.isomorphic_bliss(theirs.graph, return_mapping_12=True, **colours)
    return _signed(_lifted(images, ours, theirs), ours, first, second) if same else None


def _within_classes(graph: CodeGraph) -> Iterator[Move]:
    """For each class of twins: a swap, a cycle, and S on two of its qubits."""
    still = {v: (v, *frame) for v, frame in enumerate(graph.frames)}
    for members in (members for members in graph.classes if len(members) > 1):
        for cycle in (members[:2], members):
            yield still | {v: still[w] for v, w in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
        yield still | {v: (v, x ^ z, z) for v, x, z in map(still.__getitem__, members[:2])}


def automorphisms(state: AnyState) -> Automorphisms:
    """The local Clifford gates with permutations that keep a state or a code.

    >>> tg.automorphisms(tg.MixedState.from_stabilizers(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])).order
    360
    """
    mixed = as_mixed(state)
    found = CodeGraph(generators_of(mixed))
    inner = math.prod(math.factorial(len(members)) << len(members) - 1 for members in found.classes)
    moves = [_lifted(images, found, found) for images in found.graph.automorphism_group(color=found.colours)]
    generators = tuple(_signed(move, found, mixed, mixed) for move in [*moves, *_within_classes(found)])
    return Automorphisms(inner * int(found.graph.count_automorphisms(color=found.colours)), generators)


def lc_class(state: AnyState) -> Hashable:
    """A key that two states or codes share exactly when ``lc_isomorphism`` finds a map.

    Compare only keys from one installation: another version of igraph may label graphs differently.

    >>> tg.lc_class(nx.star_graph(3)) == tg.lc_class(nx.complete_graph(4)) != tg.lc_class(nx.path_graph(4))
    True
    """
    found = CodeGraph(generators_of(as_mixed(state)))
    return tuple(sorted(found.colours)), certificate(len(found.colours), found.edges, found.colours)
