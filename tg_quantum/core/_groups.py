"""The state of the first qubits of a pure state, whose other qubits are an environment."""

from __future__ import annotations

import numpy as np

from tg_quantum.core._graph import grown, induced
from tg_quantum.core._layout import EXTRA_ROWS, LEFT
from tg_quantum.core._stabilizers import Paulis, products_of, reduced, stabilizers_of
from tg_quantum.gf2._eliminate import null_space, row_reduce
from tg_quantum.gf2._packing import Words, mask_of, take_columns, transposed, zeros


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
