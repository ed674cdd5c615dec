"""The paper's algebraic polar form, as text.

A state's amplitudes are c · m(x) · i^p(x). The *magnitude* m is a product of parity checks, one for each vertex of L,
and says which amplitudes are not zero. The *phase* p is a quadratic form modulo 4 in the bits of R. Terms are made
lazily, so that the first few of a huge state cost little.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, PHASE, Q
from tg_quantum.core._queries import ExactAmplitude
from tg_quantum.gf2._packing import Words, count, members, unpack


def parity_checks(g: Words) -> Iterator[tuple[tuple[int, ...], int]]:
    """For each vertex of L: itself and its neighbours, and the parity that their bits must have, which is its loop."""
    loops = unpack(g[LOOPS], len(g) - EXTRA_ROWS)
    for v in members(g[LEFT]).tolist():
        neighbours = members(g[v]).tolist()
        yield (v, *neighbours), int(loops[v])


def _magnitude_factors(g: Words, max_terms: int | None) -> Iterator[str]:
    """For each parity check, a sum modulo 2 that is 1 where the check holds."""
    for qubits, parity in parity_checks(g):
        bits = _joined((f"x{v}" for v in qubits), " + ", max_terms)
        yield f"({bits})" if parity else f"({bits} + 1)"


def _phase_terms(g: Words) -> Iterator[str]:
    """The terms of p: one for each edge within R, and then the linear ones."""
    n = len(g) - EXTRA_ROWS
    right = np.flatnonzero(~unpack(g[LEFT], n)).tolist()
    for v in right:
        for w in members(g[v] & ~g[LEFT]).tolist():
            if w > v:
                yield f"2·x{v}·x{w}"
    coefficients = 2 * unpack(g[LOOPS], n) + unpack(g[Q], n)
    for v in right:
        if coefficients[v] == 1:
            yield f"x{v}"
        elif coefficients[v] > 1:
            yield f"{coefficients[v]}·x{v}"


def _joined(parts: Iterable[str], separator: str, most: int | None) -> str:
    """Like ``str.join``, with "…" in place of any parts after the first ``most``."""
    if most is None:
        return separator.join(parts)
    shown = list(itertools.islice(parts, most + 1))
    if len(shown) > most:
        shown[most] = "…"
    return separator.join(shown)


def polar_form(g: Words, angle: float, max_terms: int | None) -> str:
    """The three lines for e^(i·angle) times the state of an array."""
    free_bits = len(g) - EXTRA_ROWS - count(g[LEFT])
    constant = ExactAmplitude(is_zero=False, halvings=free_bits, omega_power=int(g[PHASE, 0]), angle=angle)
    magnitude = _joined(_magnitude_factors(g, max_terms), "", max_terms) or "1"
    phase = _joined(_phase_terms(g), " + ", max_terms) or "0"
    return f"ψ(x) = {constant} · m(x) · i^p(x)\nm(x) = {magnitude}\np(x) = {phase}"
