"""Polynomials with exact integer coefficients, as sequences with the lowest degree first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tg_quantum._support._limits import require

_SECONDS_PER_MULTIPLICATION = 1e-7
_SECONDS_PER_PAIR_OF_BITS = 5e-13
_SECONDS_PER_BIT = 1e-10


def multiplication_cost(bits: float, other_bits: float) -> float:
    """About the seconds that Python takes to multiply two integers and add up the result."""
    multiplying = bits * other_bits * _SECONDS_PER_PAIR_OF_BITS
    adding = (bits + other_bits) * _SECONDS_PER_BIT
    return _SECONDS_PER_MULTIPLICATION + multiplying + adding


def product_cost(degrees: Iterable[int]) -> float:
    """The seconds to multiply polynomials whose coefficients have about as many bits as their degrees.

    A product that would pass the limit on memory is refused.
    """
    seconds = 0.0
    degree_so_far = 0
    for degree in degrees:
        seconds += degree * degree_so_far * multiplication_cost(degree, degree_so_far) / 2
        degree_so_far += degree
    # The product has n coefficients of up to about 2n bits.
    require("memory_bytes", degree_so_far**2 // 4, "the size of the exact counts in bytes")
    return seconds


def product_of(factors: Iterable[tuple[Sequence[int], int]]) -> list[int]:
    """The product of some polynomials, each given with the power to which it is raised."""
    result = [1]
    for factor, exponent in factors:
        result = _product(_power(factor, exponent), result)
    return result


def _product(p: Sequence[int], q: Sequence[int]) -> list[int]:
    result = [0] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        if a == 0:
            continue
        for j, b in enumerate(q):
            result[i + j] += a * b
    return result


def _power(p: Sequence[int], exponent: int) -> list[int]:
    """q = p^exponent, for p[0] ≠ 0.

    Comparing the coefficients of x^(k-1) in p·q' = exponent·p'·q gives q[k] from the few before it, which is far
    quicker than repeated products.
    """
    if exponent == 1:
        return list(p)
    degree = len(p) - 1
    q = [p[0] ** exponent]
    for k in range(1, degree * exponent + 1):
        total = sum((i * (exponent + 1) - k) * p[i] * q[k - i] for i in range(1, min(k, degree) + 1))
        q.append(total // (k * p[0]))
    return q


def times_one_plus(p: Sequence[int], slope: int) -> list[int]:
    """The coefficients of p(x)·(1 + slope·x)."""
    return [here + slope * before for here, before in zip([*p, 0], [0, *p], strict=True)]


def shifted(p: Sequence[int], by: int) -> list[int]:
    """The coefficients of p(x + by), without trailing zeros."""
    result: list[int] = []
    for coefficient in reversed(p):
        if not result and coefficient == 0:
            continue
        # Horner's rule: result·(x + by) + coefficient.
        result = [before + by * here for before, here in zip([coefficient, *result], [*result, 0], strict=True)]
    return result


def fourth_moment_of(lengths: Iterable[int]) -> int:
    """Σ A[w]·3^(n - w) for the sector lengths A."""
    moment = 0
    for length in lengths:
        moment = 3 * moment + length
    return moment


def complete_sector_lengths(light: Sequence[int], n: int) -> list[int]:
    """All n + 1 sector lengths of a pure stabilizer state, from those of weight up to n/2.

    By the MacWilliams identity, the enumerator is a combination of the terms (1 + y)^(n - 2i) · (y(1 - y))^i for
    i ≤ n/2. Term i begins with y^i, so it is the last that can put the length of weight i right.
    """
    lengths = [0] * (n + 1)
    term = _power([1, 1], n)
    for i in range(n // 2 + 1):
        missing = light[i] - lengths[i]
        for w in range(i, n + 1):
            lengths[w] += missing * term[w]
        term = _next_term(term)
    return lengths


def _next_term(term: list[int]) -> list[int]:
    """term·y(1 - y)/(1 + y)², as a power series of the same length."""
    times_y = [0, *term]
    times_y_squared = [0, 0, *term]
    result = [times_y[w] - times_y_squared[w] for w in range(len(term))]
    for _ in range(2):  # Each pass divides by 1 + y.
        for w in range(1, len(result)):
            result[w] -= result[w - 1]
    return result
