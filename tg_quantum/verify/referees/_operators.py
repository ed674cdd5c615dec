"""Pauli products and gate matrices as the referees know them, which is from Stim alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import stim

from tg_quantum.core._arguments import shorten
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify._report import Disagreement

Product = list[tuple[str, int]]
"""A Pauli product as (letter, qubit) factors, multiplied from the left. A qubit may occur more than once."""

INTO_Z = {"X": "H", "Y": "H_YZ", "Z": "I"}
"""For each Pauli, Stim's gate that exchanges it with Z. Each is its own inverse."""

PRODUCT_ROTATIONS = {"SPP": "S", "SPP_DAG": "S_DAG"}
"""Stim's quarter turns about a Pauli product, and the gate that each one is when the product is Z on one qubit."""

_ROOT_HALF = math.sqrt(0.5)

_SINGLE_PRECISION = 1e-6
"""More than the rounding in Stim's matrices, and far less than the gap between any two of their entries."""


def product_of(group: Sequence[stim.GateTarget]) -> Product:
    """The product that a group of targets such as X0*!Z1 names, without its sign."""
    return [(target.pauli_type, target.value) for target in group]


def is_negated(group: Sequence[stim.GateTarget]) -> bool:
    """Whether an odd number of the targets are marked with "!"."""
    return sum(target.is_inverted_result_target for target in group) % 2 == 1


def as_pauli_string(product: Product) -> stim.PauliString:
    """The product multiplied out. It has a sign if factors on one qubit give it one."""
    return stim.PauliString("*".join(f"{letter}{qubit}" for letter, qubit in product))


def impossible_outcome(product: Product, outcome: int, source_qubits: Sequence[int]) -> Disagreement:
    """The failure to raise when a referee cannot follow our run. Its qubit k is shown as ``source_qubits[k]``."""
    factors = [f"{letter}{source_qubits[qubit]}" for letter, qubit in product]
    observable = shorten("*".join(factors)) or "the identity"
    return Disagreement(f"our outcome {outcome} for {observable} is impossible there")


@cache
def named_tableau(name: str) -> stim.Tableau:
    """The tableau of Stim's gate. All callers share it, so none may change it."""
    return stim.Tableau.from_named_gate(name)


@cache
def stim_matrix(name: str) -> Matrix:
    """The matrix of Stim's gate. Stim gives it in single precision, so each ±1/√2 is restored to double."""
    matrix = np.asarray(stim.gate_data(name).unitary_matrix).astype(np.complex128)
    parts = matrix.view(np.float64)  # The real and the imaginary ones, in the same memory.
    is_root_half = np.abs(np.abs(parts) - _ROOT_HALF) < _SINGLE_PRECISION
    parts[is_root_half] = np.sign(parts[is_root_half]) * _ROOT_HALF
    return matrix


def matrix_from_bytes(data: bytes) -> Matrix:
    """Undo ``tobytes`` for a square matrix. Caches are keyed by the bytes, since an array cannot be hashed."""
    entries = np.frombuffer(data, np.complex128)
    return entries.reshape(math.isqrt(len(entries)), -1)


def num_qubits_of(matrix_or_vector: Matrix) -> int:
    return len(matrix_or_vector).bit_length() - 1
