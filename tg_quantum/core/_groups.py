"""Stabilizer groups of any size, and the pure states with an environment that stand for them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tg_quantum.core._graph import grown, induced
from tg_quantum.core._layout import EXTRA_ROWS, LEFT
from tg_quantum.core._stabilizers import Paulis, diagnose, from_stabilizers, products_of, reduced, stabilizers_of
from tg_quantum.errors import NotStabilizerError
from tg_quantum.gf2._eliminate import null_space, product, row_reduce
from tg_quantum.gf2._packing import Bits, Words, mask_of, pack, take_columns, transposed, unpack, zeros


def with_least_environment(g: Words, n: int) -> Words:
    """An array with the same state of its first n qubits, and one more qubit for each bit of their entropy.

    Gates on the environment reduce its edges to a basis of their span.
    """
    basis = row_reduce(take_columns(g[n:-EXTRA_ROWS], np.arange(n)), n)[0]
    used = n + len(basis)
    least = grown(induced(g, np.arange(n)), used)
    least[LEFT] &= mask_of(range(n), used)
    least[n:used, : basis.shape[1]] = basis
    whole = zeros(used, least.shape[1])
    whole[n:] = least[n:used]
    least[:n] |= transposed(whole, n)
    return least


def group_of(g: Words, n: int) -> Paulis:
    """The canonical generators of the stabilizers that lie on the first n qubits.

    Such a one is the product of the generators of a set of those vertices that meets each neighbourhood in the
    environment evenly.
    """
    own = stabilizers_of(induced(g, np.arange(n)))
    group = reduced(products_of(own, null_space(take_columns(g[n:-EXTRA_ROWS], np.arange(n)), n)))
    assert group is not None
    return group


def logicals_of(group: Paulis) -> tuple[Bits, Bits]:
    """Rows [x | z] of logical X's and of their Z's: a symplectic basis of the normaliser, modulo the group."""
    n = group.num_qubits
    exchanged = pack(np.hstack([unpack(group.z, n), unpack(group.x, n)]))
    rows = unpack(null_space(exchanged, 2 * n), 2 * n)
    x, z, pairs = pack(rows[:, :n]), pack(rows[:, n:]), []
    waiting = np.ones(len(rows), np.bool_)

    def anticommuting(row: int) -> Bits:
        odd = np.bitwise_count(np.bitwise_xor.reduce(x & z[row] ^ z & x[row], axis=1)) & 1
        return np.asarray(waiting & (odd == 1))

    for first in range(len(rows)):
        was_waiting, waiting[first] = waiting[first], False
        if was_waiting and (with_first := anticommuting(first)).any():
            second = int(with_first.argmax())
            waiting[second] = with_first[second] = False
            with_second = anticommuting(second)
            for part in (x, z):
                part[with_first] ^= part[second].copy()
                part[with_second] ^= part[first].copy()
            pairs.append((first, second))
    rows, chosen = np.hstack([unpack(x, n), unpack(z, n)]), np.array(pairs, np.int64).reshape(-1, 2)
    return rows[chosen[:, 0]], rows[chosen[:, 1]]


def purified(generators: Paulis, name: Callable[[int], str]) -> Words:
    """The array in which each logical qubit of a code shares a Bell pair with one qubit of an environment."""
    n, x, z = generators.num_qubits, generators.x, generators.z
    crossings = product(x, transposed(z, n)) ^ product(z, transposed(x, n)) if len(x) else x
    group = None if crossings.any() else reduced(generators)
    if group is None:
        raise NotStabilizerError(diagnose(generators, name, 0))
    xs, zs = logicals_of(group)
    r, k = len(group.x), len(xs)
    bits = np.zeros((2, r + 2 * k, n + k), np.bool_)
    bits[:, :r, :n] = unpack(group.x, n), unpack(group.z, n)
    bits[:, r:, :n] = np.split(np.vstack([xs, zs]), 2, axis=1)
    bits[0, r : r + k, n:] = bits[1, r + k :, n:] = np.eye(k, dtype=np.bool_)
    return from_stabilizers(Paulis(n + k, pack(bits[0]), pack(bits[1]), np.pad(group.negative, (0, 2 * k))))
