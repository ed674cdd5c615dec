"""A stabilizer group as a coloured graph, whose isomorphisms are the group's under local gates and permutations.

It is the letter graph (see ``_canonical``) of a set of stabilizers. The set must generate the group, and must be chosen
by a rule that local gates and permutations do not affect. Ours is to take, again and again, all the lightest
stabilizers outside the span of those so far. Each such round goes through all 2^(n - k) stabilizers, which is the cost.

That set is mostly small. It is not for GHZ-like parts, so each set of twins (see ``_twins``) is first merged into one
qubit. A *block* is what one triangle of the graph stands for: a set of twins, or a qubit that has no twin.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.core._paulis import IDENTITY, X, Z, letters_of
from tg_quantum.core._stabilizers import Paulis
from tg_quantum.equivalence._canonical import CORNERS, labelling_graph, letter_edges
from tg_quantum.equivalence._twins import Twin, twins_of_group
from tg_quantum.errors import LimitError
from tg_quantum.gf2._basis import Echelon, extended
from tg_quantum.gf2._packing import Ints, bits_of, unpack

_MOST_BLOCKS = 62
"""The x bits of a stabilizer, and its z bits, must each fit in a signed 64-bit integer."""
_ROWS_IN_TABLE = 15
"""All products of this many generators are weighed at once. More means fewer calls to NumPy, but misses the cache."""
_SECONDS_PER_STABILIZER = 2e-8
"""For the estimate of the time."""
_BYTES_PER_LETTER = 200
"""For the estimate of the memory: each letter of a chosen stabilizer is an edge, held by Python and by igraph."""

_STABILIZER_COLOUR = 0


class LetterRoles(NamedTuple):
    """The letters of a qubit that play the parts of X and of Z."""

    x: int
    z: int

    def corners(self) -> tuple[int, int, int]:
        """The letters that play X, Z and Y, in the order of a triangle's corners."""
        return self.x, self.z, self.x ^ self.z


def _all_products(rows: Ints) -> Ints:
    """The x bits (row 0) and z bits (row 1) of each product of the rows. The bits of a column's index name its rows."""
    products = np.zeros((2, 1), np.int64)
    for row in rows:
        products = np.hstack([products, products ^ row[:, None]])
    return products


def _lightest_outside(rows: Ints, spanned: int, n: int) -> Ints:
    """The lightest products of the rows (x, z) that are not products of the first ``spanned`` alone.

    The products of the first rows are in a table. Each step multiplies the whole table by one product of the other
    rows. Those come in the order of a Gray code, in which each differs from the last by a single row.
    """
    table = _all_products(rows[:_ROWS_IN_TABLE])
    other_rows = rows[_ROWS_IN_TABLE:]
    factor = np.zeros((2, 1), np.int64)
    too_heavy = n + 1
    least_weight = too_heavy
    found: list[Ints] = []
    num_found = 0
    for step in range(2 ** len(other_rows)):
        if step > 0:
            changed_row = next(bits_of(step))
            factor ^= other_rows[changed_row, :, None]
        # Number each product by the rows that it takes. Then those to leave out are the numbers below 2^spanned.
        gray_code = step ^ (step >> 1)
        first_number = gray_code * table.shape[1]
        products = table[:, max(0, 2**spanned - first_number) :] ^ factor
        if not products.size:
            continue
        weights = np.bitwise_count(products[0] | products[1])
        weight = int(weights.min())
        if weight < least_weight:
            least_weight = weight
            found = []
            num_found = 0
        if weight == least_weight:
            found.append(products[:, weights == weight])
            num_found += found[-1].shape[1]
            size = _BYTES_PER_LETTER * num_found * weight
            require("memory_bytes", size, "the size in bytes of the graph to be labelled")
    return np.hstack(found).T


def _generating_set(generators: list[int], n: int) -> Ints:
    """The stabilizers that go into the graph, as rows (x, z).

    The generators are independent, and each has its z bits above its n x bits.
    """
    seconds = _SECONDS_PER_STABILIZER * 2.0 ** len(generators)
    require("seconds", seconds, "the estimated time in seconds to find the lightest stabilizers")
    x_bits = (1 << n) - 1
    span: Echelon = {}
    chosen = [np.zeros((0, 2), np.int64)]
    while len(span) < len(generators):
        span_first = extended(span, generators).values()
        rows = np.array([(vector & x_bits, vector >> n) for vector in span_first], np.int64)
        lightest = _lightest_outside(rows, len(span), n)
        chosen.append(lightest)
        span = extended(span, (x | (z << n) for x, z in lightest.tolist()))
    return np.vstack(chosen)


def _blocks_and_roles(group: Paulis) -> tuple[list[list[int]], list[LetterRoles]]:
    """The qubits of each block, sets of twins first; and each qubit's roles, where Z is the letter that ties a twin."""

    def least_letter_and_qubit(twins: list[Twin]) -> tuple[int, int]:
        return min((twin.letter, twin.qubit) for twin in twins)

    blocks = []
    roles = [LetterRoles(X, Z)] * group.num_qubits
    # Any order would do. It decides which of several isomorphisms a user is given.
    for twins in sorted(twins_of_group(group), key=least_letter_and_qubit):
        blocks.append([twin.qubit for twin in twins])
        for qubit, letter in twins:
            roles[qubit] = LetterRoles(x=Z if letter == X else X, z=letter)
    merged = {qubit for block in blocks for qubit in block}
    blocks += [[qubit] for qubit in range(group.num_qubits) if qubit not in merged]
    return blocks, roles


def _merged_generators(group: Paulis, blocks: list[list[int]], roles: list[LetterRoles]) -> list[int]:
    """Independent generators of the group with each block as one qubit. Each has its z bits above its x bits."""
    n = group.num_qubits
    letters = letters_of(unpack(group.x, n), unpack(group.z, n))
    plays_x, plays_z = np.array(roles, np.int64).reshape(n, 2).T
    # A letter has an x bit if it anticommutes with the one that plays Z, and a z bit if with the one that plays X.
    x_rows = (letters != IDENTITY) & (letters != plays_z)
    z_rows = (letters != IDENTITY) & (letters != plays_x)
    merged = []
    for x, z in zip(x_rows, z_rows, strict=True):
        x_bits = z_bits = 0
        for k, block in enumerate(blocks):
            # A stabilizer has an x bit on all the twins or on none, and their z bits cancel in pairs.
            x_bits |= int(x[block[0]]) << k
            z_bits |= (int(z[block].sum()) % 2) << k
        merged.append(x_bits | (z_bits << len(blocks)))
    return list(extended({}, merged).values())


def _corner_colours(block: list[int]) -> list[int]:
    """Colours that keep a block apart from blocks of other sizes, and from the stabilizers."""
    colours = [2 * len(block)] * len(CORNERS)
    if len(block) > 1:
        # No local gate on a set of twins can move its Z, so that corner has a colour of its own.
        colours[CORNERS.index(Z)] += 1
    return colours


class CodeGraph:
    """The coloured graph of a stabilizer group.

    Attributes
    ----------
    blocks
        The qubits that each triangle stands for.
    roles
        Each qubit's X and Z within its block. The X of a block is that of all its qubits together, and its Z is that
        of any one.
    colours, edges
        The colour of each vertex, and the edges.
    graph
        The same graph as igraph's object, without the colours.
    """

    def __init__(self, group: Paulis) -> None:
        self.blocks, self.roles = _blocks_and_roles(group)
        num_blocks = len(self.blocks)
        if num_blocks > _MOST_BLOCKS:
            raise LimitError(
                f"qubits are permuted in states and codes of at most {_MOST_BLOCKS}, and this has {group.num_qubits}"
            )
        stabilizers = _generating_set(_merged_generators(group, self.blocks, self.roles), num_blocks)
        self.colours = [colour for block in self.blocks for colour in _corner_colours(block)]
        self.colours += [_STABILIZER_COLOUR] * len(stabilizers)
        self.edges = letter_edges(num_blocks, stabilizers[:, 0], stabilizers[:, 1])
        self.graph = labelling_graph(len(self.colours), self.edges)
