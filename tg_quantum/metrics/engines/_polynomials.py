"""Polynomials with exact integer coefficients, lowest degree first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tg_quantum._support._limits import require


def multiplication_cost(bits: float, other_bits: float) -> float:
    """About the seconds that Python takes to multiply two integers and add up the result."""
    return 1e-7 + bits * other_bits * 5e-13 + (bits + other_bits) * 1e-10


def product_cost(degrees: Iterable[int]) -> float:
    """An estimate in seconds for polynomials whose coefficients have about as many bits as their degrees."""
    seconds, so_far = 0.0, 0
    for degree in degrees:
        seconds += degree * so_far * multiplication_cost(degree, so_far) / 2
        so_far += degree
    require("memory_bytes", so_far**2 // 4, "the size of the exact counts in bytes")
    return seconds


def product_of(factors: Iterable[tuple[Sequence[int], int]]) -> list[int]:
    """The product of polynomials with coefficients ≥ 0, each raised to a power."""
    result = [1]
    for factor, power in factors:
        terms = _power(factor, power)
        larger = [0] * (len(result) + len(terms) - 1)
        for i, a in enumerate(terms):
            for j, b in enumerate(result if a else ()):
                larger[i + j] += a * b
        result = larger
    return result


def _power(p: Sequence[int], exponent: int) -> list[int]:
    """p^exponent for p[0] ≠ 0, from the recurrence that p·(p^e)' = e·p'·p^e gives."""
    if exponent == 1:
        return list(p)
    result = [p[0] ** exponent]
    for k in range(1, (len(p) - 1) * exponent + 1):
        terms = ((i * (exponent + 1) - k) * p[i] * result[k - i] for i in range(1, min(k, len(p) - 1) + 1))
        result.append(sum(terms) // (k * p[0]))
    return result


def shifted(p: Sequence[int], by: int) -> list[int]:
    """The coefficients of p(x + by), without trailing zeros."""
    result: list[int] = []
    for coefficient in reversed(p):
        if result or coefficient:
            result = [a + by * b for a, b in zip([coefficient, *result], [*result, 0], strict=True)]
    return result


def complete_sector_lengths(low: Sequence[int], n: int) -> list[int]:
    """All n + 1 sector lengths of a stabilizer state from those of weight up to n/2.

    By the MacWilliams identity, the enumerator is a combination of (1 + y)^(n - 2i) · (y(1 - y))^i for
    i ≤ n/2, and term i begins at y^i.
    """
    term, lengths = _power([1, 1], n), [0] * (n + 1)
    for i in range(n // 2 + 1):
        missing = low[i] - lengths[i]
        for w in range(i, n + 1):
            lengths[w] += missing * term[w]
        term = [a - b for a, b in zip([0, *term[:-1]], [0, 0, *term], strict=False)]
        for _ in range(2):
            for w in range(1, n + 1):
                term[w] -= term[w - 1]
    return lengths
