"""The one-qubit Clifford group, derived from H and N.

Up to a phase there are 24 such gates, which we call *classes*. Each is represented by its shortest word in H and N.
An *element* is a class with one of the eight phases ωᵏ, where ω = e^(iπ/4). Its code is the number 8·class + k.
"""

from __future__ import annotations

import cmath
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tg_quantum.errors import NotCliffordError, TwoGraphError

Matrix = NDArray[np.complex128]

TOLERANCE = 1e-7
"""How far an entry of a gate's matrix, or a unit vector, may lie from an exact Clifford one."""

MOST_TOLERANCE = 0.1
"""A user's tolerance stays below this, at which the nearest Clifford is still beyond doubt."""

_ROOT_HALF = math.sqrt(0.5)
OMEGA_POWERS: Matrix = np.array(
    [1j**k * factor for k in range(4) for factor in (1, _ROOT_HALF * (1 + 1j))], np.complex128
)
PAULIS: dict[str, Matrix] = {
    "I": np.eye(2, dtype=np.complex128),
    "X": np.array([[0, 1], [1, 0]], np.complex128),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.array([[1, 0], [0, -1]], np.complex128),
}
_GENERATORS = {"H": _ROOT_HALF * np.array([[1, 1], [1, -1]]), "N": _ROOT_HALF * np.array([[1, 1j], [1, -1j]])}


def split_angle(angle: float, tolerance: float = TOLERANCE) -> tuple[int, float]:
    """An angle as a power of ω and a remainder, which is zero if it is within the tolerance."""
    power = round(angle / (math.pi / 4))
    rest = angle - power * math.pi / 4
    return power % 8, rest if abs(rest) > tolerance else 0.0


def _shortest_words() -> dict[str, Matrix]:
    """Breadth-first search over products of H and N. Different classes have |tr(A†B)| ≤ √2."""
    found = [("", PAULIS["I"])]
    for word, matrix in found:
        for letter, generator in _GENERATORS.items():
            product = generator @ matrix
            if all(abs(np.vdot(known, product)) < 1.7 for _, known in found):
                found.append((word + letter, product))
    return dict(found)


_WORD_MATRICES = _shortest_words()
WORDS = tuple(_WORD_MATRICES)
_CLASSES = np.array(list(_WORD_MATRICES.values()))
_CONJUGATES = _CLASSES.conj().reshape(len(WORDS), 4)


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
    return np.asarray(_CLASSES[class_of(element)] * OMEGA_POWERS[omega_power_of(element)])


def nearest(matrix: Matrix, tolerance: float = TOLERANCE) -> tuple[int, float, float]:
    """The element and angle with ``matrix`` ≈ e^(i·angle) · element, and the greatest difference between entries."""
    overlaps = _CONJUGATES @ matrix.ravel()
    best = int(np.abs(overlaps).argmax())
    angle = cmath.phase(overlaps[best])
    distance = float(np.abs(matrix - cmath.exp(1j * angle) * _CLASSES[best]).max())
    power, rest = split_angle(angle, tolerance)
    snapped = 0.0 if rest else abs(math.remainder(angle, math.pi / 4))
    return 8 * best + power, rest, max(distance, snapped)


def match(matrix: Matrix) -> tuple[int, float] | None:
    """The element and angle of ``nearest``, or None if the matrix is not Clifford."""
    element, angle, distance = nearest(matrix)
    return (element, angle) if distance <= TOLERANCE else None


def _element(matrix: Matrix) -> int:
    found = match(matrix)
    assert found is not None
    return found[0]


def _products() -> NDArray[np.uint8]:
    overlaps = np.einsum("cik,aij,bjk->abc", _CLASSES.conj(), _CLASSES, _CLASSES, optimize=True)
    classes = np.abs(overlaps).argmax(axis=2)
    powers = np.rint(np.angle(np.take_along_axis(overlaps, classes[..., None], 2)[..., 0]) / (np.pi / 4)).astype(int)
    a, b = np.ogrid[: 8 * len(WORDS), : 8 * len(WORDS)]
    return np.asarray(8 * classes[a >> 3, b >> 3] + (powers[a >> 3, b >> 3] + a + b) % 8, np.uint8)


PRODUCTS = _products()
"""Entry (a, b) is the matrix product a·b, in which b acts first."""


def compose(first: int, then: int) -> int:
    return int(PRODUCTS[then, first])


def inverse(element: int) -> int:
    return int(PRODUCTS[element].argmin())


def pulled_back(element: int, letter: str) -> tuple[int, int, int]:
    """The (k, x, z) with F†·P·F = iᵏ·Xˣ·Zᶻ, for a gate F and a Pauli P."""
    image = matrix_of(element).conj().T @ PAULIS[letter] @ matrix_of(element)
    x = int(abs(image[1, 0]) > 0.5)
    return round(cmath.phase(image[x, 0]) / (math.pi / 2)) % 4, x, int((image[1 - x, 1] / image[x, 0]).real < 0)


def _axis_sum(axes: str) -> Matrix:
    """The sum of the Paulis in a name such as ``XNYZ``, in which N negates the next one."""
    return np.asarray(sum((-1 if f"N{p}" in axes else 1) * PAULIS[p] for p in "XYZ" if p in axes))


def _named_matrices() -> dict[str, Matrix]:
    """One name for each of the 24 classes, with the phases that Stim's documentation gives them."""
    one = PAULIS["I"]
    named = {**PAULIS, "H": _ROOT_HALF * _axis_sum("XZ")}
    for axes, sign in (("XY", 1), ("YZ", 1), ("NXY", -1), ("NXZ", -1), ("NYZ", -1)):
        named[f"H_{axes}"] = sign * _ROOT_HALF * _axis_sum(axes)
    for name, pauli in (("SQRT_X", "X"), ("SQRT_Y", "Y"), ("S", "Z")):
        named[name] = ((1 + 1j) * one + (1 - 1j) * PAULIS[pauli]) / 2
        named[f"{name}_DAG"] = named[name].conj().T
    for axes in ("XYZ", "NXYZ", "XNYZ", "XYNZ", "ZYX", "NZYX", "ZNYX", "ZYNX"):
        turn = (1 if axes.replace("N", "") == "ZYX" else -1) * (-1 if "N" in axes else 1)
        named[f"C_{axes}"] = (one + turn * 1j * _axis_sum(axes)) / 2
    return named


NAMED = {name: _element(matrix) for name, matrix in _named_matrices().items()}
CLASS_NAMES = {class_of(element): name for name, element in NAMED.items()}
NAMED["N"] = _element(_GENERATORS["N"])
NAMED["N_DAG"] = inverse(NAMED["N"])
NAMED["LAMBDA"] = _element(OMEGA_POWERS[5] * _GENERATORS["N"])
NAMED["LAMBDA_DAG"] = compose(NAMED["LAMBDA"], NAMED["LAMBDA"])
NAMED.update(H_XZ=NAMED["H"], SQRT_Z=NAMED["S"], SQRT_Z_DAG=NAMED["S_DAG"])


def from_matrix(gate: Any) -> tuple[int, float]:
    """Like ``match``, for a user's matrix; refuses what does not match."""
    matrix = np.asarray(gate)
    if matrix.dtype.kind not in "biufc" or matrix.ndim == 0:
        raise TypeError(
            f"a gate is a name or a 2×2 matrix, or for apply a 4×4 one or a tableau, not {type(gate).__name__}"
        )
    if matrix.shape != (2, 2):
        raise TwoGraphError(
            f"a one-qubit gate's matrix must be 2×2, not {matrix.shape}; apply also takes 4×4, and a tableau"
        )
    found = match(matrix.astype(np.complex128)) if np.isfinite(matrix).all() else None
    if found is None:
        raise NotCliffordError(
            f"the matrix {matrix.tolist()} is not a Clifford gate to within {TOLERANCE:g}; "
            "it must be unitary and map each Pauli matrix to another"
        )
    return found


class HNWord(NamedTuple):
    """A gate as e^(i·phase) times the letters of ``word``, applied from left to right."""

    word: str
    phase: float


def hn_word(gate: str | ArrayLike) -> HNWord:
    """The shortest word in H and N, and the phase, of a one-qubit Clifford given by name or matrix.

    >>> tg.hn_word("S")
    HNWord(word='NH', phase=0.0)
    """
    if not isinstance(gate, str):
        element, rest = from_matrix(gate)
    elif gate.upper() in NAMED:
        element, rest = NAMED[gate.upper()], 0.0
    else:
        raise NotCliffordError(f"{gate!r} is not a one-qubit Clifford gate; choose from {', '.join(NAMED)}")
    return HNWord(word_of(element), (omega_power_of(element) * math.pi / 4 + rest) % math.tau)
