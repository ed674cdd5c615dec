"""Amplitudes, expectations, inner products and samples, read from a state's array."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tg_quantum._support._display import Shown
from tg_quantum._support._limits import require
from tg_quantum.core._cliffords import OMEGA_POWERS, split_angle
from tg_quantum.core._gates import GATES, call_gate
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, PHASE, Q
from tg_quantum.core._two_qubit import cz_to_later_neighbours
from tg_quantum.gf2._eliminate import product
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import popcount, set_word, word
from tg_quantum.gf2._packing import Bits, Bytes, Words, aligned_copy, count, members, pack, unpack, width_for
from tg_quantum.gf2._rows import NONE, next_member

_SHOTS_A_BATCH = 1 << 13


@dataclass(frozen=True)
class ExactAmplitude(Shown):
    """Zero, or 2^(-halvings/2) · ω^omega_power · e^(i·angle) with ω = e^(iπ/4).

    ``angle`` is 0 unless Qiskit added a phase that is no power of ω. ``complex()`` converts it.

    >>> print(tg.TwoGraphState.from_edges(3000, []).exact_amplitude("0" * 3000))
    2^(-3000/2)
    """

    is_zero: bool
    halvings: int = 0
    omega_power: int = 0
    angle: float = 0.0

    @property
    def probability(self) -> Fraction:
        """The squared magnitude."""
        return Fraction(0) if self.is_zero else Fraction(1, 1 << self.halvings)

    def __complex__(self) -> complex:
        if self.is_zero:
            return 0j
        size = math.ldexp(1.0, -(self.halvings // 2))
        if self.halvings % 2 and self.omega_power % 2:
            value = size * (0.5 + 0.5j) * OMEGA_POWERS[self.omega_power - 1]
        else:
            value = size * math.sqrt(0.5) ** (self.halvings % 2) * OMEGA_POWERS[self.omega_power]
        return complex(value) * cmath.exp(1j * self.angle)

    def __str__(self) -> str:
        if self.is_zero:
            return "0"
        factors = [f"2^(-{self.halvings}/2)"] * bool(self.halvings)
        factors += [f"ω^{self.omega_power}"] * bool(self.omega_power)
        factors += [f"e^({self.angle:.12g}i)"] * bool(self.angle)
        return " · ".join(factors) or "1"


def _quadratic_form(g: Words, chosen: Words) -> tuple[int, Words]:
    """For a set of vertices c: the value of p at c, modulo 4, and the vector G·c."""
    rows = g[members(chosen)]
    value = count(rows & chosen) + 2 * count(g[LOOPS] & chosen) + count(g[Q] & chosen)
    return value % 4, np.bitwise_xor.reduce(rows, axis=0)


def amplitude(g: Words, angle: float, bits: Bits) -> ExactAmplitude:
    x = pack(bits)
    p, sums = _quadratic_form(g, x & ~g[LEFT])
    if ((sums ^ x ^ g[LOOPS]) & g[LEFT]).any():
        return ExactAmplitude(True)
    power, rest = split_angle(angle)
    return ExactAmplitude(False, len(bits) - count(g[LEFT]), (int(g[PHASE, 0]) + power + 2 * p) % 8, rest)


NOT_DENSE = 2
_PLUS, _MINUS, _BLANK, _I, _X, _Y, _Z = b"+-_IXYZ"


@kernel
def _expectation(g: Words, text: Bytes, pauli: Words) -> int:
    """Undo H on L; what is left is a stabilizer only if it is the product of the generators at its X's."""
    start = 1 if len(text) and (text[0] == _PLUS or text[0] == _MINUS) else 0
    power, n = 2 * (start and text[0] == _MINUS), len(g) - EXTRA_ROWS
    if len(text) - start != n:
        return NOT_DENSE
    for k in range(n + 63 >> 6):
        x = z = 0
        valid = True
        for bit in range(min(64, n - 64 * k)):
            letter = text[start + 64 * k + bit]
            x |= ((letter == _X) | (letter == _Y)) << bit
            z |= ((letter == _Z) | (letter == _Y)) << bit
            valid &= ((letter >= _X) & (letter <= _Z)) | (letter == _I) | (letter == _BLANK)
        if not valid:
            return NOT_DENSE
        left = word(g, LEFT, k)
        chosen = x ^ (x ^ z) & left
        set_word(pauli, 0, k, chosen)
        set_word(pauli, 1, k, z ^ (x ^ z) & left ^ chosen & word(g, Q, k))
        power += popcount(x & z) + 2 * popcount(x & z & left)
        power -= 2 * popcount(chosen & word(g, LOOPS, k)) + popcount(chosen & word(g, Q, k))
    v = next_member(pauli, 0, 0)
    while v != NONE:
        for k in range(n + 63 >> 6):
            set_word(pauli, 1, k, word(pauli, 1, k) ^ word(g, v, k))
            power -= popcount(word(g, v, k) & word(pauli, 0, k))
        v = next_member(pauli, 0, v + 1)
    return 1 - (power & 3) if next_member(pauli, 1, 0) == NONE else 0


def expectation(g: Words, text: str) -> int:
    """For a sign, if any, and one of I, _, X, Y and Z for each qubit; NOT_DENSE for any other text."""
    return _expectation(g, np.frombuffer(text.encode(errors="replace"), np.uint8), np.zeros((2, g.shape[1]), np.uint64))


def inner(bra: Words, ket: Words, angle: float) -> ExactAmplitude:
    """Undo the preparation of ``bra`` on a copy of ``ket``, and read the amplitude of |0…0⟩."""
    g, vertices = aligned_copy(ket), range(len(ket) - EXTRA_ROWS)
    for row, gate in ((LEFT, "H"), (Q, "S_DAG"), (LOOPS, "Z")):
        for v in members(bra[row]).tolist():
            call_gate(g, GATES[gate], v, v)
    for v in vertices:
        cz_to_later_neighbours(g, bra, v)
    for v in vertices:
        call_gate(g, GATES["H"], v, v)
    g[PHASE, 0] = (int(g[PHASE, 0]) - int(bra[PHASE, 0])) % 8
    return amplitude(g, angle, np.zeros(len(vertices), np.bool_))


def sample(g: Words, shots: int, rng: np.random.Generator) -> Bytes:
    """Random bits on R, and the parity checks solved for L, with 64 shots in a word."""
    n = len(g) - EXTRA_ROWS
    require("memory_bytes", shots * n, "the size of the samples in bytes")
    left = members(g[LEFT])
    checks, flipped = g[left], left[unpack(g[LOOPS], n)[left]]
    samples = np.empty((shots, n), np.uint8)
    for start in range(0, shots, _SHOTS_A_BATCH):
        size = min(_SHOTS_A_BATCH, shots - start)
        bits = rng.integers(2**64, size=(n, width_for(size)), dtype=np.uint64)
        bits[left] = product(checks, bits)
        bits[flipped] = ~bits[flipped]
        samples[start : start + size] = unpack(bits, size).T
    return samples
