"""A basis over GF(2) that grows one vector at a time.

A vector is a Python integer. No two vectors of a basis have the same highest bit, so another vector is reduced by
cancelling its highest bit again and again. That takes at most one exclusive or for each vector of the basis.

With a ``mask``, only the bits in the mask are eliminated. The other bits are carried along like the right-hand side of
a system of equations, so they tell what a combination of vectors does elsewhere. A basis keeps one mask for life.
"""

from __future__ import annotations

from collections.abc import Iterable

Echelon = dict[int, int]
"""A basis, in the order in which it grew. Each vector's key is its bit length within the mask. It starts as ``{}``."""

_EVERY_BIT = -1


def reduced(basis: Echelon, vector: int, mask: int = _EVERY_BIT) -> int:
    """The vector plus some vectors of the basis. Within the mask, that is 0 exactly if the vector lies in the span."""
    while (length := (vector & mask).bit_length()) in basis:
        vector ^= basis[length]
    return vector


def add_to_basis(basis: Echelon, vector: int, mask: int = _EVERY_BIT) -> bool:
    """Make the span hold the vector. Returns whether the basis had to grow for that."""
    remainder = reduced(basis, vector, mask)
    length = (remainder & mask).bit_length()
    if length:
        basis[length] = remainder
    return length > 0


def extended(basis: Echelon, vectors: Iterable[int]) -> Echelon:
    """A new basis that begins with the given one and spans the vectors too."""
    larger = dict(basis)
    for vector in vectors:
        add_to_basis(larger, vector)
    return larger
