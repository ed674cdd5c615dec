"""Stabilizer generators to a state's array by one elimination, and back without any."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tg_quantum.core._arguments import shorten
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, A, Q, empty_graph
from tg_quantum.core._paulis import letters_of, text_of
from tg_quantum.errors import NotStabilizerError
from tg_quantum.gf2._eliminate import Elimination, multiply_paulis, null_space
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import popcount, set_word, word
from tg_quantum.gf2._packing import (
    Bits,
    Ints,
    Words,
    flip_diagonal,
    is_symmetric,
    members,
    pack,
    transposed,
    unpack,
    zeros,
)
from tg_quantum.gf2._rows import has, put

_MOST_NAMED = 8


@dataclass(frozen=True)
class Paulis:
    """Signed Pauli strings as packed rows; Y has both its x and its z bit."""

    num_qubits: int
    x: Words
    z: Words
    negative: Bits

    def text(self, row: int) -> str:
        """One row as a sign and a letter for each qubit."""
        letters = letters_of(unpack(self.x[row], self.num_qubits), unpack(self.z[row], self.num_qubits))
        sign = "-" if self.negative[row] else "+"
        return sign + text_of(letters)


def stabilizers_of(g: Words) -> Paulis:
    """Generator v is (-1)^loop · X_v Z_N(v), with Y for X in Q, and X and Z exchanged on L."""
    n = len(g) - EXTRA_ROWS
    x, z = g[:n] & g[LEFT], g[:n] & ~g[LEFT]
    flip_diagonal(x, np.flatnonzero(~unpack(g[LEFT], n)))
    flip_diagonal(z, members(g[LEFT] | g[Q]))
    return Paulis(n, x, z, unpack(g[LOOPS], n))


def destabilizers_of(g: Words) -> Paulis:
    """Destabilizer v is X_v on L and Z_v on R."""
    n = len(g) - EXTRA_ROWS
    x, z = np.zeros_like(g[:n]), np.zeros_like(g[:n])
    flip_diagonal(x, members(g[LEFT]))
    flip_diagonal(z, np.flatnonzero(~unpack(g[LEFT], n)))
    return Paulis(n, x, z, np.zeros(n, np.bool_))


@kernel
def _side_by_side(x: Words, z: Words, negative: Bits, matrix: Words, phases: Ints) -> None:
    """Write each generator as i^phase · X^x · Z^z."""
    half = x.shape[1]
    for row in range(len(x)):
        phases[row] = 2 * negative[row]
        for k in range(half):
            set_word(matrix, row, k, word(x, row, k))
            set_word(matrix, row, half + k, word(z, row, k))
            phases[row] = phases[row] + popcount(word(x, row, k) & word(z, row, k)) & 3


def _eliminate(n: int, x: Words, z: Words, negative: Bits) -> tuple[Elimination, Ints]:
    """Pivot on X from the last qubit down, then on Z from the first up: this gives the canonical form."""
    half = x.shape[1]
    matrix, phases = zeros(len(x), 2 * half), np.empty(len(x), np.int64)
    _side_by_side(x, z, np.array(negative, np.bool_), matrix, phases)
    elimination = Elimination(matrix, phases)
    elimination.reduce(0, n, descending=True)
    elimination.reduce(64 * half, 64 * half + n)
    return elimination, phases


@kernel
def _spell_graph(g: Words, matrix: Words, phases: Ints, pivots: Ints) -> bool:
    """A reduced generator with its pivot on X_v or Z_v is that of the vertex v of R or L. False if a vertex has two."""
    half = g.shape[1]
    for pivot in pivots:
        if has(g, A, pivot % (64 * half)):
            return False
        put(g, A, pivot % (64 * half), 1)
        put(g, LEFT, pivot % (64 * half), pivot // (64 * half))
    for row in range(len(pivots)):
        v = pivots[row] % (64 * half)
        for k in range(half):
            left = word(g, LEFT, k)
            set_word(g, v, k, word(matrix, row, k) & left | word(matrix, row, half + k) & ~left)
        put(g, Q, v, has(g, v, v))
        put(g, v, v, 0)
        put(g, LOOPS, v, phases[row] >> 1)
    return True


def from_stabilizers(paulis: Paulis, name: Callable[[int], str] | None = None) -> Words:
    """The canonical array, with phase 0, of the state that the generators fix.

    ``name`` says how a message refers to a row. Without it the rows come from a tableau, and are known to
    commute. Redundant generators are fine.
    """
    n = paulis.num_qubits
    elimination, phases = _eliminate(n, paulis.x, paulis.z, paulis.negative)
    if elimination.rank == n and not np.count_nonzero(phases[n:]):
        g = empty_graph(n)
        # The reduced generators commute exactly when the matrix that they spell is symmetric.
        if _spell_graph(g, elimination.matrix, phases, elimination.pivots) and (name is None or is_symmetric(g[:n])):
            return g
    raise NotStabilizerError(diagnose(paulis, name or "row {}".format, elimination.rank))


def from_inverse_tableau(xs: Paulis, zs: Paulis) -> Words:
    """The same array, given the images of each X and each Z under a Clifford that takes the state to |0…0⟩.

    A symplectic matrix is inverted by transposing it, which gives the stabilizers but for their signs. Those of the
    graph's generators are then read from their images, which are products of Z's.
    """
    n = xs.num_qubits
    g = from_stabilizers(Paulis(n, transposed(zs.x, n), transposed(xs.x, n), np.zeros(n, np.bool_)))
    g[LOOPS] = 0
    generators, half = stabilizers_of(g), g.shape[1]
    images, phases = zeros(n, 2 * half), np.bitwise_count(generators.x & generators.z).sum(axis=1, dtype=np.int64)
    factors, factor_phases = zeros(n, 2 * half), np.empty(n, np.int64)
    for chosen, side in ((generators.x, xs), (generators.z, zs)):
        _side_by_side(side.x, side.z, side.negative, factors, factor_phases)
        multiply_paulis(images, phases, chosen, factors, factor_phases)
    g[LOOPS] = pack(phases & 2)
    return g


def _hermitian(n: int, matrix: Words, phases: Ints) -> Paulis:
    x, z = np.hsplit(matrix, 2)
    negative = phases - np.bitwise_count(x & z).sum(axis=1, dtype=np.int64) & 2
    return Paulis(n, np.ascontiguousarray(x), np.ascontiguousarray(z), negative.astype(np.bool_))


def products_of(paulis: Paulis, chosen: Words) -> Paulis:
    """For each row of ``chosen``, the product of the Paulis that it names, which must commute."""
    width = 2 * paulis.x.shape[1]
    factors, factor_phases = zeros(len(paulis.x), width), np.empty(len(paulis.x), np.int64)
    _side_by_side(paulis.x, paulis.z, paulis.negative, factors, factor_phases)
    out, phases = zeros(len(chosen), width), np.zeros(len(chosen), np.int64)
    multiply_paulis(out, phases, chosen, factors, factor_phases)
    return _hermitian(paulis.num_qubits, out, phases)


def reduced(paulis: Paulis) -> Paulis | None:
    """The canonical independent generators of commuting Paulis, or None if these generate -I."""
    elimination, phases = _eliminate(paulis.num_qubits, paulis.x, paulis.z, paulis.negative)
    rank = elimination.rank
    return None if phases[rank:].any() else _hermitian(paulis.num_qubits, elimination.matrix[:rank], phases[:rank])


def diagnose(paulis: Paulis, name: Callable[[int], str], rank: int) -> str:
    def shown(row: int) -> str:
        return f"{shorten(paulis.text(row))} ({name(row)})"

    n, x, z = paulis.num_qubits, paulis.x, paulis.z
    for i in range(len(x)):
        overlap = np.bitwise_xor.reduce(x[i] & z[i + 1 :] ^ z[i] & x[i + 1 :], axis=1)
        for j in np.flatnonzero(np.bitwise_count(overlap) & 1).tolist():
            return (
                f"the stabilizers {shown(i)} and {shown(i + 1 + j)} anticommute, so no state has both; "
                "correct or remove one"
            )
    guilty = _contradiction(paulis)
    if guilty is not None:
        listed = ", ".join(map(shown, guilty[:_MOST_NAMED])) + (", …" if len(guilty) > _MOST_NAMED else "")
        return (
            f"the stabilizers contradict each other: the product of {listed} is -I; flip the sign of one, or remove it"
        )
    return (
        f"too few stabilizers: {rank} independent for {n} qubits; add {n - rank} more "
        "(for a code, the logical operators that fix the state), or read the code as a tg.MixedState"
    )


def _contradiction(paulis: Paulis) -> Ints | None:
    """Commuting generators whose product is -I, if there are any."""
    n, m = paulis.num_qubits, len(paulis.x)
    columns = pack(np.hstack([unpack(paulis.x, n), unpack(paulis.z, n)]).T)
    for relation in null_space(columns, m):
        rows = members(relation)
        elimination, phases = _eliminate(n, paulis.x[rows], paulis.z[rows], paulis.negative[rows])
        if phases[elimination.rank :].any():
            return rows
    return None
