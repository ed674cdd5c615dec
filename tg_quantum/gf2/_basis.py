"""A basis that grows one vector at a time. Vectors are integers, kept by their bit length."""

from __future__ import annotations


def add_to_basis(basis: dict[int, int], vector: int) -> bool:
    """Whether the vector lay outside the span, which now holds it."""
    while vector.bit_length() in basis:
        vector ^= basis[vector.bit_length()]
    if vector:
        basis[vector.bit_length()] = vector
    return bool(vector)
