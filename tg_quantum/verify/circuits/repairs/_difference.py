"""The one gate that would repair a circuit at a given place, kept up to date as the place moves.

Let the circuit be B, and the operator that it should be A. At any place in B, with the gates B₁ before it and B₂ after
it, exactly one inserted Clifford repairs it, up to a phase: the *difference* D = B₂⁻¹·A·B₁⁻¹. Moving the place past a
gate G turns D into G·D·G⁻¹, which changes both rows and columns of its tableau. Columns are slow to change. So D is
held as U⁻¹·V instead, with two tableaux:

    U = B₁⁻¹        V = B⁻¹·A·B₁⁻¹

Moving past G multiplies both by G⁻¹ from the right, which only multiplies a few rows into each other. And D leaves a
qubit alone just if U and V have the same two rows for it. So on n qubits a gate costs about n/64 steps.

A row is a Pauli i^power·Xˣ·Zᶻ. Rows 2q and 2q + 1 of a tableau are the images of X and of Z on qubit q. The
kernels hold row r as ``powers[r]`` and two rows of bits: ``bits[2r]`` is its x, and ``bits[2r + 1]`` its z.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable
from functools import cache

import numpy as np
import stim

from tg_quantum._support._limits import require
from tg_quantum.adapters.stim._stub_gaps import tableau_from_numpy
from tg_quantum.circuit._program import MARK
from tg_quantum.core._gates import FIRST_TWO_QUBIT, stim_name
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import load, nonzero
from tg_quantum.gf2._packing import BLOCK, Bits, Ints, Words, row_bytes, set_bits, width_for, zeros
from tg_quantum.gf2._rows import clear_row, copy_row, count_common, has, xor_row
from tg_quantum.verify.circuits._pauli_lanes import NUM_GATES
from tg_quantum.verify.referees._operators import named_tableau

_NUM_GENERATORS = 4
"""Of a gate on two qubits: X and Z on the first, and X and Z on the second, in that order."""

# The last index of _pulled_back().
_FACTORS, _POWER = range(2)

_TABLEAUX_HELD = 4
"""In the estimate of memory: U and V, and a copy of both."""

_BYTES_PER_ENTRY_OF_REPAIR = 3
"""For each entry of a repair's 2w × 2w tableau: one byte here, and the copies that Stim is given."""


class Difference:
    """D at one place, which begins as the start of the circuit. ``instructions`` is the whole circuit, in slices."""

    def __init__(self, wanted: stim.Tableau, instructions: Iterable[Ints]) -> None:
        n = len(wanted)
        self._size = 2 * n
        """The number of rows of a tableau. U has the first so many, V the next, and scratch space follows."""
        num_rows = 2 * self._size + _NUM_GENERATORS
        num_bytes = _TABLEAUX_HELD * self._size * 2 * width_for(n) * np.dtype(np.uint64).itemsize
        require("memory_bytes", num_bytes, "the number of bytes needed to find the suspects")
        self._bits = zeros(2 * num_rows, width_for(n))
        self._powers = np.zeros(num_rows, np.int64)
        self._is_acted_on = np.zeros(n, np.bool_)

        # U first serves to find B⁻¹. Then V = B⁻¹·A, and U starts again.
        self._set_u_to_identity()
        for some in instructions:
            _move_u_past(self._bits, self._powers, _pulled_back(), some)
        self._set_v_to_u_times(wanted)
        self._set_u_to_identity()
        _find_qubits(self._bits, self._powers, self._is_acted_on)

    def _set_u_to_identity(self) -> None:
        self._bits[: 2 * self._size] = 0
        self._powers[: self._size] = 0
        qubits = np.arange(self._size // 2)
        rows_of_x, rows_of_z = 2 * qubits, 2 * qubits + 1
        set_bits(self._bits, 2 * rows_of_x, qubits)
        set_bits(self._bits, 2 * rows_of_z + 1, qubits)

    def _set_v_to_u_times(self, tableau: stim.Tableau) -> None:
        n = len(tableau)
        packed = zeros(2, width_for(n))
        for qubit in range(n):
            for letter, image in enumerate([tableau.x_output(qubit), tableau.z_output(qubit)]):
                row_of_v = self._size + 2 * qubit + letter
                row_bytes(packed, n)[:] = image.to_numpy(bit_packed=True)
                _map_by_u(self._bits, self._powers, row_of_v, packed, _power_of_sign(image), n)

    def copy(self) -> Difference:
        return copy.deepcopy(self)

    @property
    def qubits(self) -> list[int]:
        """Those on which D acts."""
        return [int(qubit) for qubit in np.flatnonzero(self._is_acted_on)]

    def move_past(self, instructions: Ints) -> Ints:
        """Move the place past these gates and marks. Returns the number of qubits that D acts on after each."""
        widths = np.empty(len(instructions), np.int64)
        _move_past(self._bits, self._powers, self._is_acted_on, _pulled_back(), instructions, widths)
        return widths

    def tableau(self) -> stim.Tableau:
        """D on its ``qubits`` alone."""
        qubits = np.flatnonzero(self._is_acted_on)
        size = 2 * len(qubits)
        require("memory_bytes", _BYTES_PER_ENTRY_OF_REPAIR * size**2, "the number of bytes needed to find a repair")
        factors = np.zeros((size, size), np.bool_)
        is_negative = np.zeros(size, np.bool_)
        for index in range(size):
            index_of_qubit, letter = divmod(index, 2)
            row_of_v = self._size + 2 * int(qubits[index_of_qubit]) + letter
            is_negative[index] = _in_terms_of_u(self._bits, self._powers, row_of_v, qubits, factors[index])
        return tableau_from_numpy(
            x2x=factors[0::2, 0::2],
            x2z=factors[0::2, 1::2],
            z2x=factors[1::2, 0::2],
            z2z=factors[1::2, 1::2],
            x_signs=is_negative[0::2],
            z_signs=is_negative[1::2],
        )


@cache
def _pulled_back() -> Ints:
    """Entry [G, k] is G⁻¹·P·G for generator k, as a power of i times the generators whose bits are set in a mask."""
    table = np.zeros((NUM_GATES, _NUM_GENERATORS, 2), np.int64)
    for gate in range(NUM_GATES):
        inverse = named_tableau(stim_name(gate)).inverse()
        for qubit in range(len(inverse)):
            table[gate, 2 * qubit] = _as_product(inverse.x_output(qubit))
            table[gate, 2 * qubit + 1] = _as_product(inverse.z_output(qubit))
    return table


def _as_product(pauli: stim.PauliString) -> tuple[int, int]:
    """A Pauli on a gate's qubits as the mask of the generators that are its factors, and a power of i."""
    xs, zs = pauli.to_numpy()
    is_factor = np.column_stack([xs, zs]).ravel()
    factors = sum(1 << int(generator) for generator in np.flatnonzero(is_factor))
    num_ys = int(np.count_nonzero(xs & zs))  # Each is i·X·Z.
    return factors, num_ys + _power_of_sign(pauli)


def _power_of_sign(pauli: stim.PauliString) -> int:
    """Its sign as a power of i."""
    return 0 if pauli.sign == 1 else 2


@inlined
def _set_to_power_of_i(bits: Words, powers: Ints, row: int, power: int) -> None:
    clear_row(bits, 2 * row)
    clear_row(bits, 2 * row + 1)
    powers[row] = power % 4


@inlined
def _multiply(bits: Words, powers: Ints, target: int, factor: int) -> None:
    """Multiply a row by another from the right. Each X of the factor that passes a Z of the target gives -1."""
    num_passed = count_common(bits, 2 * target + 1, 2 * factor)
    powers[target] = (powers[target] + powers[factor] + 2 * num_passed) % 4
    xor_row(bits, 2 * target, 2 * factor)
    xor_row(bits, 2 * target + 1, 2 * factor + 1)


@inlined
def _row_of_generator(generator: int, first: int, second: int) -> int:
    qubit = first if generator < 2 else second
    return 2 * qubit + generator % 2


@helper
def _times_inverse(bits: Words, powers: Ints, table: Ints, start: int, gate: int, first: int, second: int) -> None:
    """Multiply the tableau that begins at the row ``start`` by a gate's inverse from the right."""
    scratch = len(powers) - _NUM_GENERATORS
    num_generators = 4 if gate >= FIRST_TWO_QUBIT else 2
    # The new rows are products of the old ones, so all are made in the scratch space before any is copied back.
    changed = 0  # A bit for each generator.
    for generator in range(num_generators):
        factors, power = table[gate, generator, _FACTORS], table[gate, generator, _POWER]
        if factors == 1 << generator and power == 0:  # The gate leaves this generator alone.
            continue
        changed |= 1 << generator
        _set_to_power_of_i(bits, powers, scratch + generator, power)
        for factor in range(num_generators):
            if factors >> factor & 1:
                _multiply(bits, powers, scratch + generator, start + _row_of_generator(factor, first, second))
    for generator in range(num_generators):
        if changed >> generator & 1:
            row = start + _row_of_generator(generator, first, second)
            copy_row(bits, 2 * row, 2 * (scratch + generator))
            copy_row(bits, 2 * row + 1, 2 * (scratch + generator) + 1)
            powers[row] = powers[scratch + generator]


@helper
def _acts_on(bits: Words, powers: Ints, size: int, qubit: int) -> bool:
    """Whether U and V differ in the rows of a qubit."""
    for row in range(2 * qubit, 2 * qubit + 2):
        if powers[row] != powers[size + row]:
            return True
        for part in range(2 * row, 2 * row + 2):
            for k in range(0, bits.shape[1], BLOCK):
                if nonzero(load(bits, part, k) ^ load(bits, 2 * size + part, k)):
                    return True
    return False


@kernel
def _move_u_past(bits: Words, powers: Ints, table: Ints, instructions: Ints) -> None:
    for at in range(len(instructions)):
        if instructions[at, 0] != MARK:
            _times_inverse(bits, powers, table, 0, instructions[at, 0], instructions[at, 1], instructions[at, 2])


@kernel
def _map_by_u(bits: Words, powers: Ints, target: int, pauli: Words, power: int, num_qubits: int) -> None:
    """Set a row to U's image of i^power times the Pauli string whose x and z are the two rows of ``pauli``."""
    num_ys = count_common(pauli, 0, 1)
    _set_to_power_of_i(bits, powers, target, power + num_ys)
    for row in range(2 * num_qubits):
        if has(pauli, row % 2, row // 2):
            _multiply(bits, powers, target, row)


@kernel
def _find_qubits(bits: Words, powers: Ints, is_acted_on: Bits) -> None:
    for qubit in range(len(is_acted_on)):
        is_acted_on[qubit] = _acts_on(bits, powers, 2 * len(is_acted_on), qubit)


@kernel
def _move_past(bits: Words, powers: Ints, is_acted_on: Bits, table: Ints, instructions: Ints, widths: Ints) -> None:
    size = 2 * len(is_acted_on)
    width = 0
    for qubit in range(len(is_acted_on)):
        width += is_acted_on[qubit]
    for at in range(len(instructions)):
        gate, first, second = instructions[at, 0], instructions[at, 1], instructions[at, 2]
        if gate != MARK:
            _times_inverse(bits, powers, table, 0, gate, first, second)
            _times_inverse(bits, powers, table, size, gate, first, second)
            # A gate on one qubit changes how D acts on it, but not whether it does.
            if gate >= FIRST_TWO_QUBIT and (is_acted_on[first] or is_acted_on[second]):
                for qubit in (first, second):
                    width -= is_acted_on[qubit]
                    is_acted_on[qubit] = _acts_on(bits, powers, size, qubit)
                    width += is_acted_on[qubit]
        widths[at] = width


@kernel
def _in_terms_of_u(bits: Words, powers: Ints, row: int, qubits: Ints, factors: Bits) -> bool:
    """Mark in ``factors`` the rows of U on these qubits whose product is a row of V. Returns whether its sign is -.

    U's image of X on a qubit is a factor just if the row anticommutes with the image of Z, and the other way round.
    """
    product = len(powers) - _NUM_GENERATORS
    _set_to_power_of_i(bits, powers, product, 0)
    num_ys = 0
    for index in range(len(qubits)):
        for letter in range(2):
            partner = 2 * qubits[index] + 1 - letter
            num_clashes = count_common(bits, 2 * row, 2 * partner + 1) + count_common(bits, 2 * row + 1, 2 * partner)
            if num_clashes % 2:
                factors[2 * index + letter] = True
                _multiply(bits, powers, product, 2 * qubits[index] + letter)
        if factors[2 * index] and factors[2 * index + 1]:
            num_ys += 1
    # Stim's sign is that of a string of letters, and each Y in it is i·X·Z.
    power_of_sign = (powers[row] - powers[product] - num_ys) % 4
    return bool(power_of_sign == 2)
