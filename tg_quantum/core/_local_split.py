"""Writing a two-qubit unitary as a Clifford followed by one gate, of any kind, on each qubit.

Up to one-qubit gates that come afterwards there are only 20 two-qubit Cliffords: nothing, or CZ after one of I, H and N
on each qubit; and each of those ten followed by SWAP. So we undo each in turn, and keep the one that leaves the nearest
thing to a tensor product. That takes a few operations on 4×4 matrices.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from tg_quantum.core._cliffords import NAMED, Matrix, matrix_of

SWAP_MATRIX: Matrix = np.eye(4, dtype=np.complex128)[[0, 2, 1, 3]]
_CZ_MATRIX = np.diag([1, 1, 1, -1])

Word = tuple[tuple[str, int, int], ...]
"""Gates by name, each with its two qubits (the same one twice for a one-qubit gate)."""


def _cosets() -> dict[Word, Matrix]:
    """The 20 Cliffords, each with its little-endian matrix.

    Up to a phase there are 11,520 two-qubit Cliffords, and 24² pairs of one-qubit ones. So there are 11,520 / 24² = 20
    cosets, each a set of Cliffords that differ only by a pair that comes afterwards. These are one from each.
    """
    unswapped: dict[Word, Matrix] = {(): np.eye(4, dtype=np.complex128)}
    for on_first, on_second in itertools.product("IHN", repeat=2):
        word = ((on_first, 0, 0), (on_second, 1, 1), ("CZ", 0, 1))
        unswapped[word] = _CZ_MATRIX @ np.kron(matrix_of(NAMED[on_second]), matrix_of(NAMED[on_first]))
    swapped = {(*word, ("SWAP", 0, 1)): SWAP_MATRIX @ matrix for word, matrix in unswapped.items()}
    return unswapped | swapped


_COSETS = _cosets()
_WORDS = list(_COSETS)
_INVERSES = np.array([matrix.conj().T for matrix in _COSETS.values()])


@dataclass(frozen=True)
class Split:
    """A two-qubit unitary as the Clifford ``word`` and then the gates ``after``."""

    word: Word
    after: tuple[Matrix, Matrix]
    """The 2×2 matrices on qubit 0 and on qubit 1."""
    distance: float
    """The largest error in an entry when the rest is taken for that product. It is 0 if the split is exact."""


def split(matrix: Matrix) -> Split:
    """The split that is nearest to a little-endian 4×4 unitary."""
    # Regroup the entries so that a row holds qubit 1's two indices, and a column qubit 0's. A tensor product then
    # becomes the outer product of its flattened factors, which is a matrix of rank one.
    rests = (matrix @ _INVERSES).reshape(-1, 2, 2, 2, 2).transpose(0, 1, 3, 2, 4).reshape(-1, 4, 4)

    # All the rests have the same norm, so ‖M·M†‖ is largest where the weight lies most on one singular value.
    gram_matrices = rests @ rests.conj().transpose(0, 2, 1)
    best = int(np.linalg.norm(gram_matrices, axis=(1, 2)).argmax())

    # Singular vectors have norm 1, and a 2×2 unitary has norm √2.
    left, _, right = np.linalg.svd(rests[best])
    on_first = np.sqrt(2) * right[0].reshape(2, 2)
    on_second = np.sqrt(2) * left[:, 0].reshape(2, 2)
    distance = float(np.abs(2 * np.outer(left[:, 0], right[0]) - rests[best]).max())
    return Split(_WORDS[best], (on_first, on_second), distance)
