"""Amplitudes, probabilities, expectations, inner products and samples, read from a state's array.

All but the inner product follow from the polar form ψ(x) = c · m(x) · i^p(x), in which the bits of R are free and fix
those of L. An amplitude or an expectation adds up some rows of G, in O(n²/64) steps at worst. An inner product applies
O(n) rules to a copy, in O(n³/64). Nothing here changes the array that it is given.
"""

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
from tg_quantum.core._measurement import RANDOM, call_measure_z
from tg_quantum.core._two_qubit import cz_to_later_neighbours
from tg_quantum.gf2._eliminate import product
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import popcount, set_word, word
from tg_quantum.gf2._packing import Bits, Bytes, Words, aligned_copy, count, members, pack, unpack, width_for
from tg_quantum.gf2._rows import NONE, next_member

_SHOTS_PER_BATCH = 1 << 13
"""How many shots are drawn at once. More take fewer calls, and more memory. The samples of a seed depend on it."""


@dataclass(frozen=True)
class ExactAmplitude(Shown):
    """An amplitude or an inner product of stabilizer states, in a form that cannot underflow.

    Its value is zero, or 2^(-halvings/2) · ω^omega_power · e^(i·angle) with ω = e^(iπ/4). ``complex()`` converts it,
    and ``print`` shows the formula. ``TwoGraphState.exact_amplitude`` and ``exact_inner`` return one.

    Attributes
    ----------
    is_zero
        Whether the value is zero. The other attributes are then 0, and mean nothing.
    halvings
        How many factors of 1/√2 the value has. So its squared magnitude is 2^(-halvings).
    omega_power
        The power of ω in its phase, from 0 to 7.
    angle
        The rest of its phase, in radians. It is 0 unless a state has a global phase that is no power of ω, as Qiskit's
        circuits may.

    Examples
    --------
    >>> amplitude = tg.from_stim(["Y"]).exact_amplitude("1")
    >>> amplitude
    ExactAmplitude(is_zero=False, halvings=1, omega_power=2, angle=0.0)
    >>> print(amplitude)
    2^(-1/2) · ω^2
    >>> complex(amplitude), amplitude.probability
    (0.7071067811865476j, Fraction(1, 2))
    """

    is_zero: bool
    halvings: int = 0
    omega_power: int = 0
    angle: float = 0.0

    @property
    def probability(self) -> Fraction:
        """The squared magnitude, exactly: 0, or 2^(-halvings)."""
        return Fraction(0) if self.is_zero else Fraction(1, 1 << self.halvings)

    def __complex__(self) -> complex:
        if self.is_zero:
            return 0j
        whole_halves, odd_halving = divmod(self.halvings, 2)
        size = math.ldexp(1.0, -whole_halves)
        if not odd_halving:
            value = size * OMEGA_POWERS[self.omega_power]
        elif self.omega_power % 2:
            # ω/√2 = (1 + i)/2, which floats hold exactly.
            value = size * (0.5 + 0.5j) * OMEGA_POWERS[self.omega_power - 1]
        else:
            value = size * math.sqrt(0.5) * OMEGA_POWERS[self.omega_power]
        return complex(value) * cmath.exp(1j * self.angle)

    def __str__(self) -> str:
        if self.is_zero:
            return "0"
        factors = []
        if self.halvings:
            factors.append(f"2^(-{self.halvings}/2)")
        if self.omega_power:
            factors.append(f"ω^{self.omega_power}")
        if self.angle:
            factors.append(f"e^({self.angle:.12g}i)")
        return " · ".join(factors) or "1"


def amplitude(g: Words, angle: float, bits: Bits) -> ExactAmplitude:
    """The amplitude of a basis state in e^(i·angle) times the state of an array."""
    x = pack(bits)
    ones_in_right = x & ~g[LEFT]
    neighbourhoods = g[members(ones_in_right)]

    # m(x): each bit of L must be the sum of its neighbours' bits, plus 1 if it has a loop.
    neighbour_sums = np.bitwise_xor.reduce(neighbourhoods, axis=0)
    failed_checks = (neighbour_sums ^ g[LOOPS] ^ x) & g[LEFT]
    if failed_checks.any():
        return ExactAmplitude(is_zero=True)

    # p(x): an edge between two ones is counted from both its ends, which gives it its coefficient of 2.
    p = count(neighbourhoods & ones_in_right) + 2 * count(g[LOOPS] & ones_in_right) + count(g[Q] & ones_in_right)
    power_of_angle, rest_of_angle = split_angle(angle)
    omega_power = (int(g[PHASE, 0]) + power_of_angle + 2 * p) % 8
    free_bits = len(bits) - count(g[LEFT])
    return ExactAmplitude(False, free_bits, omega_power, rest_of_angle)


def marginal_probability(g: Words, qubits: list[int], bits: Bits) -> Fraction:
    """The probability that these qubits read these bits. It forces each outcome in turn, on a copy."""
    collapsing = aligned_copy(g)
    random_outcomes = 0
    for v, bit in zip(qubits, bits.tolist(), strict=True):
        was_random, outcome = divmod(call_measure_z(collapsing, v, int(bit)), RANDOM)
        if outcome != bit:
            return Fraction(0)
        random_outcomes += was_random
    return Fraction(1, 1 << random_outcomes)


UNREAD_TEXT = 2
"""What ``expectation`` returns for a text that is not one letter for each qubit. ``as_pauli`` may still read it."""

_PLUS, _MINUS, _BLANK, _I, _X, _Y, _Z = b"+-_IXYZ"

# The two rows of the work array of _expectation.
_X_PART = 0
_Z_PART = 1


@kernel
def _expectation(g: Words, text: Bytes, pauli: Words) -> int:
    """The expectation of a Pauli string, given as ASCII. ``pauli`` is two rows of zeros to work in.

    It returns UNREAD_TEXT unless the text is an optional sign and one letter for each qubit.

    Every operator is written as i^power · X_T · Z_U, with the X's on the left. T is its *X part* and U its *Z part*.
    Once H is undone on L, the generator of vertex v is X_v times Z on its neighbours; times -1 if v has a loop; and
    with Y = i·X·Z in place of X if v is in Q. So just one product of generators has the Pauli's X part T: that over the
    vertices of T. In it, bringing the X's to the left passes one X over one Z for each edge within T. So its power is

        2·|T ∩ LOOPS| + |T ∩ Q| + 2·(the number of edges within T),

    and its Z part is the symmetric difference of T ∩ Q and the neighbourhoods of all the vertices of T.

    We divide the Pauli by that product. If any Z is left, the Pauli is not a stabilizer and the expectation is 0.
    Otherwise what is left is i^power, which is the answer.
    """
    n = len(g) - EXTRA_ROWS
    num_words = (n + 63) >> 6
    has_sign = len(text) > 0 and (text[0] == _PLUS or text[0] == _MINUS)
    start = 1 if has_sign else 0
    if len(text) - start != n:
        return UNREAD_TEXT
    power = 2 if has_sign and text[0] == _MINUS else 0

    for k in range(num_words):
        # Pack 64 letters. The tests use | and & in place of branches, which would often be mispredicted.
        x = z = 0
        valid = True
        for bit in range(min(64, n - 64 * k)):
            letter = text[start + 64 * k + bit]
            x |= ((letter == _X) | (letter == _Y)) << bit
            z |= ((letter == _Z) | (letter == _Y)) << bit
            valid &= ((letter >= _X) & (letter <= _Z)) | (letter == _I) | (letter == _BLANK)
        if not valid:
            return UNREAD_TEXT

        # Each Y is i·X·Z. H on L exchanges X and Z, so there it turns X·Z into Z·X = -X·Z.
        left = word(g, LEFT, k)
        power += popcount(x & z) + 2 * popcount(x & z & left)
        x_part = (x & ~left) | (z & left)
        z_part = (z & ~left) | (x & left)

        # Divide by what each generator of the X part has on its own vertex: -1 for a loop, and i·Z in Q.
        x_part_in_q = x_part & word(g, Q, k)
        power -= 2 * popcount(x_part & word(g, LOOPS, k)) + popcount(x_part_in_q)
        set_word(pauli, _X_PART, k, x_part)
        set_word(pauli, _Z_PART, k, z_part ^ x_part_in_q)

    # Divide by the Z's on their neighbours. An edge within the X part is met from both ends, which gives it its 2.
    v = next_member(pauli, _X_PART, 0)
    while v != NONE:
        for k in range(num_words):
            set_word(pauli, _Z_PART, k, word(pauli, _Z_PART, k) ^ word(g, v, k))
            power -= popcount(word(g, v, k) & word(pauli, _X_PART, k))
        v = next_member(pauli, _X_PART, v + 1)

    if next_member(pauli, _Z_PART, 0) != NONE:
        return 0
    return 1 if power % 4 == 0 else -1


def expectation(g: Words, text: str) -> int:
    """1, 0 or -1 for a sign, if any, and one of I, _, X, Y and Z for each qubit; UNREAD_TEXT for any other text."""
    characters = np.frombuffer(text.encode(errors="replace"), np.uint8)
    return _expectation(g, characters, np.zeros((2, g.shape[1]), np.uint64))


def inner(bra: Words, ket: Words, angle: float) -> ExactAmplitude:
    """e^(i·angle)·⟨bra|ket⟩: undo the preparation of ``bra`` on a copy of ``ket``, and read the amplitude of |0…0⟩."""
    g = aligned_copy(ket)
    vertices = range(len(ket) - EXTRA_ROWS)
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
    neighbourhoods = g[left]
    left_with_loop = members(g[LEFT] & g[LOOPS])
    samples = np.empty((shots, n), np.uint8)
    for start in range(0, shots, _SHOTS_PER_BATCH):
        size = min(_SHOTS_PER_BATCH, shots - start)
        # Row v holds the bit of qubit v in each shot.
        bits = rng.integers(2**64, size=(n, width_for(size)), dtype=np.uint64)
        bits[left] = product(neighbourhoods, bits)
        bits[left_with_loop] = ~bits[left_with_loop]
        samples[start : start + size] = unpack(bits, size).T
    return samples
