"""A stabilizer group as a coloured graph, whose isomorphisms are the group's under local gates and permutations.

The graph needs a set of stabilizers that generates the group and that no such map can tell from its image. Taking,
again and again, all the lightest ones outside the span of those so far gives one, and it is mostly small. It is not for
GHZ-like parts, so qubits that stabilizers of weight 2 tie together are first merged into one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.core._groups import logicals_of
from tg_quantum.core._stabilizers import Paulis
from tg_quantum.equivalence._canonical import labelling_graph, letter_edges
from tg_quantum.errors import LimitError
from tg_quantum.gf2._basis import add_to_basis
from tg_quantum.gf2._packing import Ints, unpack

X, Z, Y = 1, 2, 3
"""Letters multiply by exclusive or."""

_MOST_QUBITS, _TABLE_BITS, _SECONDS_A_STABILIZER, _BYTES_A_LETTER = 62, 15, 2e-8, 200


def _twins(group: Paulis) -> list[list[tuple[int, int]]]:
    """Sets of three or more (qubit, letter) of which any two make a stabilizer, and no one alone.

    A Pauli is a stabilizer, up to its sign, if it commutes with the whole normaliser.
    """
    n = group.num_qubits
    normaliser = np.vstack([np.hstack([unpack(group.x, n), unpack(group.z, n)]), *logicals_of(group)])
    xs, zs = normaliser[:, :n].T, normaliser[:, n:].T
    alike = defaultdict(list)
    for letter, crossings in ((X, zs), (Z, xs), (Y, xs ^ zs)):
        for qubit in np.flatnonzero(crossings.any(axis=1)).tolist():
            alike[crossings[qubit].tobytes()].append((qubit, letter))
    return [sorted(members) for members in alike.values() if len(members) > 2]


def _extended(basis: dict[int, int], vectors: Iterable[int]) -> dict[int, int]:
    for vector in vectors:
        add_to_basis(basis, vector)
    return basis


def _lightest_outside(rows: Ints, spanned: int, n: int) -> Ints:
    """The lightest products of the rows (x, z) that are not products of the first ``spanned``."""
    low = min(len(rows), _TABLE_BITS)
    table, rest = np.zeros((2, 1), np.int64), np.zeros((2, 1), np.int64)
    for row in rows[:low]:
        table = np.hstack([table, table ^ row[:, None]])
    least, count, found = n + 1, 0, list[Ints]()
    for step in range(1 << len(rows) - low):
        if step:
            rest ^= rows[low + (step & -step).bit_length() - 1, :, None]
        products = table[:, max(0, (1 << spanned) - ((step ^ step >> 1) << low)) :] ^ rest
        weights = np.bitwise_count(products[0] | products[1])
        if (lightest := int(weights.min(initial=n + 2))) < least:
            least, count, found = lightest, 0, []
        if lightest == least:
            found.append(products[:, weights == least])
            count += found[-1].shape[1]
            require("memory_bytes", _BYTES_A_LETTER * count * least, "the size in bytes of the graph to be labelled")
    return np.hstack(found).T


def _generating_set(generators: list[int], n: int) -> Ints:
    """Each generator has its Z bits above its n X bits."""
    require(
        "seconds",
        _SECONDS_A_STABILIZER * 2.0 ** len(generators),
        "the estimated time in seconds to find the lightest stabilizers",
    )
    span: dict[int, int] = {}
    chosen = [np.zeros((0, 2), np.int64)]
    while len(span) < len(generators):
        rows = [(vector & (1 << n) - 1, vector >> n) for vector in _extended(dict(span), generators).values()]
        chosen.append(_lightest_outside(np.array(rows, np.int64), len(span), n))
        _extended(span, (x | z << n for x, z in chosen[-1].tolist()))
    return np.vstack(chosen)


class CodeGraph:
    """``classes`` lists the qubits that each triangle stands for, and ``frames`` has each qubit's X and Z there.

    The X of a class is that of all its qubits together, and its Z is that of any one.
    """

    def __init__(self, group: Paulis) -> None:
        n, twins = group.num_qubits, _twins(group)
        tied = {qubit: letter for members in twins for qubit, letter in members}
        self.frames = [(Z if tied.get(qubit) == X else X, tied.get(qubit, Z)) for qubit in range(n)]
        self.classes = [[qubit for qubit, _ in members] for members in twins] + [[q] for q in range(n) if q not in tied]
        if (size := len(self.classes)) > _MOST_QUBITS:
            raise LimitError(f"qubits are permuted in states and codes of at most {_MOST_QUBITS}, and this has {n}")
        letters = unpack(group.x, n) + 2 * unpack(group.z, n).astype(np.int64)
        own_x, own_z = np.array(self.frames, np.int64).reshape(-1, 2).T
        xs, zs = (letters != 0) & (letters != own_z), (letters != 0) & (letters != own_x)
        merged = (
            sum(
                int(x[members[0]]) << k | int(z[members].sum()) % 2 << size + k
                for k, members in enumerate(self.classes)
            )
            for x, z in zip(xs, zs, strict=True)
        )
        words = _generating_set(list(_extended({}, merged).values()), size)
        # No local gate on a class can move its Z, so that has a colour of its own.
        sizes = map(len, self.classes)
        self.colours = [2 * m + (m > 1 and letter == Z) for m in sizes for letter in (X, Z, Y)] + [0] * len(words)
        self.edges = letter_edges(size, words[:, 0], words[:, 1])
        self.graph = labelling_graph(len(self.colours), self.edges)
