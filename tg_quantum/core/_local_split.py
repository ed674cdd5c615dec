"""Writing a two-qubit unitary as a Clifford followed by one gate, of any kind, on each qubit."""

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
    """One from each of the 20 classes of two-qubit Cliffords under local gates applied afterwards."""
    cosets: dict[Word, Matrix] = {(): np.eye(4, dtype=np.complex128)}
    for a, b in itertools.product("IHN", repeat=2):
        cosets[(a, 0, 0), (b, 1, 1), ("CZ", 0, 1)] = _CZ_MATRIX @ np.kron(matrix_of(NAMED[b]), matrix_of(NAMED[a]))
    return cosets | {(*word, ("SWAP", 0, 1)): SWAP_MATRIX @ matrix for word, matrix in cosets.items()}


_COSETS = _cosets()
_WORDS = list(_COSETS)
_INVERSES = np.array([matrix.conj().T for matrix in _COSETS.values()])


@dataclass(frozen=True)
class Split:
    word: Word
    after: tuple[Matrix, Matrix]
    distance: float


def split(matrix: Matrix) -> Split:
    """The split that is nearest to a little-endian 4×4 unitary."""
    # Regrouped by qubit, a tensor product is a matrix of rank one.
    rests = (matrix @ _INVERSES).reshape(-1, 2, 2, 2, 2).transpose(0, 1, 3, 2, 4).reshape(-1, 4, 4)
    best = int(np.linalg.norm(rests @ rests.conj().transpose(0, 2, 1), axis=(1, 2)).argmax())
    left, _, right = np.linalg.svd(rests[best])
    after = np.sqrt(2) * right[0].reshape(2, 2), np.sqrt(2) * left[:, 0].reshape(2, 2)
    return Split(_WORDS[best], after, float(np.abs(2 * np.outer(left[:, 0], right[0]) - rests[best]).max()))
