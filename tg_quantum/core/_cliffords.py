"""The one-qubit Clifford group, derived from H and N.

Up to a phase there are 24 such gates, which we call *classes*. Each is represented by its shortest word in H and N.
An *element* is a class with one of the eight phases ωᵏ, where ω = e^(iπ/4). Its code is the number 8·class + k.
"""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tg_quantum.errors import NotCliffordError, TwoGraphError

Matrix = NDArray[np.complex128]

TOLERANCE = 1e-7
"""How far an entry of a gate's matrix, or a unit vector, may lie from an exact Clifford one."""

MOST_TOLERANCE = 0.1
"""A user's tolerance stays below this, at which the nearest Clifford is still beyond doubt."""

_ROOT_HALF = math.sqrt(0.5)
_OMEGA = _ROOT_HALF * (1 + 1j)
OMEGA_POWERS: Matrix = np.array([1j**k * factor for k in range(4) for factor in (1, _OMEGA)], np.complex128)
"""ω⁰ … ω⁷, made from powers of i so that the even ones are exact."""

PAULIS: dict[str, Matrix] = {
    "I": np.eye(2, dtype=np.complex128),
    "X": np.array([[0, 1], [1, 0]], np.complex128),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.array([[1, 0], [0, -1]], np.complex128),
}
_GENERATORS = {
    "H": _ROOT_HALF * np.array([[1, 1], [1, -1]]),
    "N": _ROOT_HALF * np.array([[1, 1j], [1, -1j]]),
}

_SAME_CLASS_OVERLAP = 1.7
"""|tr(A†B)| is 2 for gates of the same class and at most √2 for any others. This lies between."""


def split_angle(angle: float, tolerance: float = TOLERANCE) -> tuple[int, float]:
    """An angle as a power of ω and a remainder, which is zero if it is within the tolerance."""
    power = round(angle / (math.pi / 4))
    rest = angle - power * math.pi / 4
    if abs(rest) > tolerance:
        return power % 8, rest
    return power % 8, 0.0


def _shortest_words() -> dict[str, Matrix]:
    """The shortest word of each class, with its matrix, by a breadth-first search over products of H and N."""
    found = [("", PAULIS["I"])]
    for word, matrix in found:  # The list is also the queue: it grows as it is read.
        for letter, generator in _GENERATORS.items():
            product = generator @ matrix
            if all(abs(np.vdot(known, product)) < _SAME_CLASS_OVERLAP for _, known in found):
                found.append((word + letter, product))
    return dict(found)


_WORD_MATRICES = _shortest_words()
WORDS = tuple(_WORD_MATRICES)
"""The word of each class. Its letters act from left to right."""
_CLASSES = np.array(list(_WORD_MATRICES.values()))
_CONJUGATES = _CLASSES.conj().reshape(len(WORDS), 4)
"""Times a flattened matrix M, this gives tr(C†M) for each class C."""


def class_of(element: int) -> int:
    """Which of the 24 gates an element is, up to its phase. The class of the identity is 0."""
    return element // 8


def omega_power_of(element: int) -> int:
    """The power of ω by which an element differs from the word of its class."""
    return element % 8


def word_of(element: int) -> str:
    """The shortest word in H and N that is an element, up to its phase."""
    return WORDS[class_of(element)]


def matrix_of(element: int) -> Matrix:
    """An element's 2×2 matrix, with its phase."""
    return np.asarray(_CLASSES[class_of(element)] * OMEGA_POWERS[omega_power_of(element)])


class Nearest(NamedTuple):
    """A 2×2 matrix as nearly e^(i·angle) times an element."""

    element: int
    angle: float
    """The part of the phase that is no power of ω."""
    distance: float
    """The largest error in an entry, or in the phase if that was rounded to a power of ω."""


def nearest(matrix: Matrix, tolerance: float = TOLERANCE) -> Nearest:
    """The Clifford gate that is nearest to a matrix. A phase within the tolerance of a power of ω is rounded to it."""
    overlaps = _CONJUGATES @ matrix.ravel()
    best_class = int(np.abs(overlaps).argmax())
    angle = cmath.phase(overlaps[best_class])
    error_in_entries = float(np.abs(matrix - cmath.exp(1j * angle) * _CLASSES[best_class]).max())
    power, rest = split_angle(angle, tolerance)
    error_in_phase = 0.0 if rest else abs(math.remainder(angle, math.pi / 4))
    return Nearest(8 * best_class + power, rest, max(error_in_entries, error_in_phase))


def _element(matrix: Matrix) -> int:
    """The code of a matrix that is known to be an element."""
    found = nearest(matrix)
    assert found.distance <= TOLERANCE
    return found.element


def _products() -> NDArray[np.uint8]:
    """The multiplication table of the 192 elements, from that of the 24 classes."""
    # overlaps[a, b, c] = tr(C†·A·B). It is largest for the class C of A·B, and there it has the product's phase.
    overlaps = np.einsum("cik,aij,bjk->abc", _CLASSES.conj(), _CLASSES, _CLASSES, optimize=True)
    class_of_product = np.abs(overlaps).argmax(axis=2)
    largest_overlaps = np.take_along_axis(overlaps, class_of_product[..., None], axis=2)[..., 0]
    power_of_product = np.rint(np.angle(largest_overlaps) / (np.pi / 4)).astype(int)

    # Two elements multiply as their classes do, and their own powers of ω add to that of the product.
    classes, powers = np.divmod(np.arange(8 * len(WORDS)), 8)
    pairs = np.ix_(classes, classes)
    total_powers = power_of_product[pairs] + np.add.outer(powers, powers)
    return np.asarray(8 * class_of_product[pairs] + total_powers % 8, np.uint8)


PRODUCTS = _products()
"""Entry (a, b) is the matrix product a·b, in which b acts first."""


def compose(first: int, then: int) -> int:
    """The element that acts as one element and then another."""
    return int(PRODUCTS[then, first])


def inverse(element: int) -> int:
    """The element whose product with this one is the identity, which has the least code."""
    return int(PRODUCTS[element].argmin())


class PhasedPauli(NamedTuple):
    """The one-qubit operator i^power · Xˣ · Zᶻ."""

    power: int
    x: int
    z: int


def pulled_back(element: int, letter: str) -> PhasedPauli:
    """F†·P·F, for a gate F and the Pauli P of this name."""
    gate = matrix_of(element)
    image = gate.conj().T @ PAULIS[letter] @ gate
    # Xˣ·Zᶻ has a 1 in row x of its first column, and (-1)ᶻ in the other row of its second.
    x = int(abs(image[1, 0]) > 0.5)
    in_first_column = image[x, 0]
    in_second_column = image[1 - x, 1]
    z = int((in_second_column / in_first_column).real < 0)
    power = round(cmath.phase(in_first_column) / (math.pi / 2)) % 4
    return PhasedPauli(power, x, z)


def _axis_sum(axes: str) -> Matrix:
    """The sum of the Paulis in a part of one of Stim's names, such as ``XNYZ``, in which N negates the next one."""
    total = np.zeros((2, 2), np.complex128)
    for letter in "XYZ":
        if f"N{letter}" in axes:
            total -= PAULIS[letter]
        elif letter in axes:
            total += PAULIS[letter]
    return total


def _named_matrices() -> dict[str, Matrix]:
    """One name for each of the 24 classes, with the phases that Stim's documentation gives them."""
    identity = PAULIS["I"]
    named = dict(PAULIS)

    # Half turns about the diagonal between two axes.
    named["H"] = _ROOT_HALF * _axis_sum("XZ")
    for axes, sign in {"XY": 1, "YZ": 1, "NXY": -1, "NXZ": -1, "NYZ": -1}.items():
        named[f"H_{axes}"] = sign * _ROOT_HALF * _axis_sum(axes)

    # Quarter turns about an axis.
    for name, letter in {"SQRT_X": "X", "SQRT_Y": "Y", "S": "Z"}.items():
        named[name] = ((1 + 1j) * identity + (1 - 1j) * PAULIS[letter]) / 2
        named[f"{name}_DAG"] = named[name].conj().T

    # Thirds of a turn about a diagonal of the cube, which cycle the axes. The sign is the sense of the turn.
    senses = {"XYZ": -1, "NXYZ": 1, "XNYZ": 1, "XYNZ": 1, "ZYX": 1, "NZYX": -1, "ZNYX": -1, "ZYNX": -1}
    for axes, sense in senses.items():
        named[f"C_{axes}"] = (identity + sense * 1j * _axis_sum(axes)) / 2
    return named


NAMED = {name: _element(matrix) for name, matrix in _named_matrices().items()}
"""The element of each name: Stim's 24, then the paper's four, then Stim's other spellings."""

CLASS_NAMES = {class_of(element): name for name, element in NAMED.items()}
"""Stim's name for each class."""

NAMED["N"] = _element(_GENERATORS["N"])
NAMED["N_DAG"] = inverse(NAMED["N"])
NAMED["LAMBDA"] = _element(OMEGA_POWERS[5] * _GENERATORS["N"])
NAMED["LAMBDA_DAG"] = compose(NAMED["LAMBDA"], NAMED["LAMBDA"])
NAMED.update(H_XZ=NAMED["H"], SQRT_Z=NAMED["S"], SQRT_Z_DAG=NAMED["S_DAG"])


def holds_numbers(array: NDArray[np.generic]) -> bool:
    """Whether the entries are bools, signed or unsigned integers, floats or complex numbers."""
    return array.dtype.kind in "biufc"


def from_matrix(gate: object) -> tuple[int, float]:
    """The element and the angle with e^(i·angle) · element equal to a user's 2×2 matrix, which must be Clifford."""
    matrix = np.asarray(gate)
    if not holds_numbers(matrix) or matrix.ndim == 0:
        raise TypeError(
            f"a gate is a name or a 2×2 matrix, or for apply a 4×4 one or a tableau, not {type(gate).__name__}"
        )
    if matrix.shape != (2, 2):
        raise TwoGraphError(
            f"a one-qubit gate's matrix must be 2×2, not {matrix.shape}; apply also takes 4×4, and a tableau"
        )
    if np.isfinite(matrix).all():
        found = nearest(matrix.astype(np.complex128))
        if found.distance <= TOLERANCE:
            return found.element, found.angle
    raise NotCliffordError(
        f"the matrix {matrix.tolist()} is not a Clifford gate to within {TOLERANCE:g}; "
        "it must be unitary and map each Pauli matrix to another"
    )


class HNWord(NamedTuple):
    """A one-qubit Clifford gate as a word in H and N, and a phase; what ``hn_word`` returns.

    Attributes
    ----------
    word
        The letters H (Hadamard) and N (negahadamard, the matrix H·S) in the order in which they act, from left to
        right. It is empty for the identity. ``TwoGraphState.apply`` takes it as a gate.
    phase
        The gate is e^(i·phase) times the word. It is in radians, from 0 to 2π.

    Examples
    --------
    >>> word, phase = tg.hn_word("SQRT_X")
    >>> word, phase
    ('HN', 0.0)
    """

    word: str
    phase: float


def hn_word(gate: str | ArrayLike) -> HNWord:
    """Write a one-qubit Clifford gate as its shortest word in H and N.

    H is the Hadamard gate, and N is the negahadamard gate, the matrix H·S. Together they generate all 24 one-qubit
    Cliffords, and they are the two gates for which the paper gives rules on a two-graph state.

    Parameters
    ----------
    gate
        Stim's name for a one-qubit gate, such as "SQRT_X", or one of the paper's, "N", "N_DAG", "LAMBDA" and
        "LAMBDA_DAG", in capitals or not; or a 2×2 matrix. Unlike ``TwoGraphState.apply``, this takes neither a word
        such as "HNH" nor Qiskit's names "id", "sdg", "sx" and "sxdg". Stim calls those "I", "S_DAG", "SQRT_X" and
        "SQRT_X_DAG".

    Returns
    -------
    HNWord
        The ``word``, whose letters act from left to right, and the ``phase`` by which the gate differs from it.

    Raises
    ------
    NotCliffordError
        If the name is unknown, or the matrix is not within 10⁻⁷ of a Clifford gate in each entry.
    TwoGraphError
        If the matrix is not 2×2.

    Examples
    --------
    >>> tg.hn_word("S")
    HNWord(word='NH', phase=0.0)
    >>> word, phase = tg.hn_word([[1j, 0], [0, -1]])  # i times S
    >>> word, phase / math.pi
    ('NH', 0.5)
    """
    if not isinstance(gate, str):
        element, rest = from_matrix(gate)
    elif gate.upper() in NAMED:
        element, rest = NAMED[gate.upper()], 0.0
    else:
        raise NotCliffordError(f"{gate!r} is not a one-qubit Clifford gate; choose from {', '.join(NAMED)}")
    phase = omega_power_of(element) * math.pi / 4 + rest
    return HNWord(word_of(element), phase % math.tau)
