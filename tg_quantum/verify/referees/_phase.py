"""The global phase from Stim alone, for states that are too large for a dense vector.

A tableau fixes a state up to its phase, so one amplitude's phase is all that is missing. This referee carries, beside
Stim's simulator, an *anchor*: one basis state whose amplitude is not zero, and the phase of that amplitude.

- A gate with one entry in each column, such as S or CX, moves the anchor and multiplies its phase by that entry.
- Any other gate on one qubit *mixes* the anchor's amplitude with that of the basis state which differs on that qubit.
  Their ratio is read from the qubit's Bloch vector, once all other qubits are projected on the anchor's bits.
- A wider gate that mixes is taken apart into Stim's gates.
- A measurement keeps the phase of each amplitude that survives it. If the anchor would not, it is moved first.

Mixing costs a copy of the simulator, about n² for n qubits. Only Stim and the gates' matrices are used.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import stim

from tg_quantum._support._limits import limit
from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.core._cliffords import Matrix
from tg_quantum.gf2._packing import Bits
from tg_quantum.verify._report import STIM_LETTERS, CannotCheck
from tg_quantum.verify.referees._operators import (
    INTO_Z,
    PRODUCT_ROTATIONS,
    Product,
    as_pauli_string,
    is_negated,
    matrix_from_bytes,
    named_tableau,
    num_qubits_of,
    product_of,
    stim_matrix,
)
from tg_quantum.verify.referees._stim_referee import StimReferee

_MOST_SECONDS = 10.0
"""The check is skipped if its estimated time is longer. It runs unasked, so it must not hold up the others for long."""

# The estimate's rates. A step that mixes takes a fixed time, and more for each of the n² pairs of qubits.
_SECONDS_PER_OPERATION = 2e-5
_SECONDS_PER_MIX = 1e-4
_SECONDS_PER_PAIR = 1.5e-8

_SINGLE_ENTRY = 0.9
"""Lies between 1, the size of a lone entry in a Clifford's column, and 1/√2, the largest size of any other."""

_CACHED_DECOMPOSITIONS = 1024
"""Circuits repeat a few wide gates many times. This bounds the memory for one that does not."""


class Anchor(NamedTuple):
    """A basis state whose amplitude is not zero, and the phase of that amplitude as a number of size 1."""

    bits: Bits
    phase: complex


class _Gate(NamedTuple):
    name: str
    """The name of one of Stim's gates."""
    qubits: list[int]


class _Reduction(NamedTuple):
    """How a Pauli product is turned into ±Z on one qubit."""

    gates: list[_Gate]
    """Each is its own inverse."""
    qubit: int | None
    """None if the product is ±I."""
    is_negative: bool


def require_time(num_qubits: int, operations: int, mixing_steps: int) -> None:
    seconds_per_mix = _SECONDS_PER_MIX + _SECONDS_PER_PAIR * num_qubits**2
    seconds = operations * _SECONDS_PER_OPERATION + mixing_steps * seconds_per_mix
    allowed = min(_MOST_SECONDS, limit("seconds"))
    if seconds > allowed:
        raise CannotCheck(f"it would take about {seconds:,.0f} s, and is allowed {allowed:g}")


class MixingCounter(StimReferee):
    """A dry run that counts the steps that may cost the phase referee a copy of the simulator."""

    mixing_steps = 0

    def apply_clifford(self, matrix: Matrix, tableau: stim.Tableau, qubits: Sequence[int]) -> None:
        if _mixes(matrix[:, 0]):
            self.mixing_steps += len(qubits) ** 2  # About as many gates as it is taken apart into.
        super().apply_clifford(matrix, tableau, qubits)

    def apply_instruction(self, instruction: stim.CircuitInstruction) -> None:
        if instruction.name in PRODUCT_ROTATIONS or _mixes(stim_matrix(instruction.name)[:, 0]):
            self.mixing_steps += len(instruction.targets_copy())
        super().apply_instruction(instruction)

    def project(self, product: Product, outcome: int) -> None:
        # One step for the projection, and two for each factor that is turned into Z and back.
        self.mixing_steps += 1 + 2 * sum(letter != "Z" for letter, _ in product)
        super().project(product, outcome)

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        steps_per_qubit = 1 if letter == "Z" else 3
        self.mixing_steps += steps_per_qubit * len(qubits)
        super().project_each(letter, qubits, outcomes)


class PhaseReferee(StimReferee):
    """Stim's referee with an anchor, whose basis state is ``bits`` and whose amplitude has the phase ``phase``."""

    def __init__(self, source_qubits: Sequence[int]) -> None:
        super().__init__(source_qubits)
        self.bits = np.zeros(len(source_qubits), np.bool_)
        self.phase = 1 + 0j

    def turn_phase(self, angle: float) -> None:
        self.phase *= cmath.exp(1j * angle)

    def apply_clifford(self, matrix: Matrix, tableau: stim.Tableau, qubits: Sequence[int]) -> None:
        index_of_anchor = sum(int(self.bits[qubit]) << place for place, qubit in enumerate(qubits))
        column = matrix[:, index_of_anchor]
        if not _mixes(column):
            self._move_anchor(column, qubits)
        elif len(qubits) == 1:
            self._move_anchor(matrix @ self._amplitudes_along(qubits[0]), qubits)
        else:
            self._apply_in_pieces(matrix, tableau, qubits)
            return
        self.simulator.do_tableau(tableau, list(qubits))

    def _apply_in_pieces(self, matrix: Matrix, tableau: stim.Tableau, qubits: Sequence[int]) -> None:
        gates, factor = _decomposed(matrix.tobytes(), str(tableau.to_circuit()))
        self.phase *= factor / abs(factor)
        for name, places in gates:
            self._apply_named(name, [qubits[place] for place in places])

    def _apply_named(self, name: str, qubits: Sequence[int]) -> None:
        self.apply_clifford(stim_matrix(name), named_tableau(name), qubits)

    def _move_anchor(self, amplitudes: Matrix, qubits: Sequence[int]) -> None:
        """Take the largest of the new amplitudes as the anchor.

        They belong to the basis states that agree with the anchor outside ``qubits``, and are relative to its old one.
        """
        index = int(np.abs(amplitudes).argmax())
        self.phase *= amplitudes[index] / abs(amplitudes[index])
        self.bits[list(qubits)] = [(index >> place) & 1 for place in range(len(qubits))]

    def _amplitudes_along(self, qubit: int) -> Matrix:
        """The amplitudes of the anchor with this qubit set to 0 and to 1, divided by the anchor's own."""
        bloch = self.simulator.peek_bloch(qubit)
        if bloch.weight == 0:  # The qubit is entangled.
            projected = self.simulator.copy()
            for value in (False, True):
                with_value = np.flatnonzero(self.bits == value)
                others = with_value[with_value != qubit]
                projected.postselect_z(others.tolist(), desired_value=value)
            bloch = projected.peek_bloch(qubit)

        own_bit = int(self.bits[qubit])
        match STIM_LETTERS[bloch[0]]:
            case "X":
                amplitudes = np.array([1, bloch.sign])
            case "Y":
                amplitudes = np.array([1, bloch.sign * 1j])
            case _:
                amplitudes = np.eye(2)[own_bit]
        return np.asarray(amplitudes / amplitudes[own_bit], np.complex128)

    def apply_instruction(self, instruction: stim.CircuitInstruction) -> None:
        name = instruction.name
        for group in instruction.target_groups():
            if name in PRODUCT_ROTATIONS:
                self._rotate_about_product(group, PRODUCT_ROTATIONS[name])
            else:
                self._apply_named(name, [target.value for target in group])

    def _rotate_about_product(self, group: list[stim.GateTarget], gate: str) -> None:
        """Do to the eigenspaces of a signed Pauli product what ``gate``, S or S_DAG, does to those of Z."""
        reduction = _reduction_of(product_of(group))
        is_negative = reduction.is_negative != is_negated(group)
        self._apply_all(reduction.gates)
        if reduction.qubit is not None:
            names = ["X", gate, "X"] if is_negative else [gate]
            for name in names:
                self._apply_named(name, [reduction.qubit])
        elif is_negative:  # The whole state lies in the -1 eigenspace of -I.
            self.phase *= stim_matrix(gate)[1, 1]
        self._apply_all(reduction.gates[::-1])

    def _apply_all(self, gates: list[_Gate]) -> None:
        for name, qubits in gates:
            self._apply_named(name, qubits)

    def apply_pauli(self, letter: str, qubit: int) -> None:
        self._apply_named(letter, [qubit])

    def project(self, product: Product, outcome: int) -> None:
        gates, qubit, is_negative = _reduction_of(product)
        if qubit is None:
            return
        self._apply_all(gates)
        bit = outcome ^ is_negative
        if self.bits[qubit] != bit and self.simulator.peek_z(qubit) == 0:
            self._flip_anchor_at(qubit)
        super().project_each("Z", [qubit], [bit])
        self._apply_all(gates[::-1])

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            self.project([(letter, qubit)], outcome)

    def _flip_anchor_at(self, qubit: int) -> None:
        """Move the anchor to a basis state with the other value of a qubit whose value is random.

        A stabilizer ±i^(number of Ys)·X^xs·Z^zs takes |bits⟩ to |bits + xs⟩ times a phase. Since it fixes the state,
        that phase is also the ratio of the two amplitudes.
        """
        stabilizer = self._stabilizer_that_flips(qubit)
        xs, zs = stabilizer.to_numpy()
        num_ys = int((xs & zs).sum())
        num_zs_on_ones = int((zs & self.bits).sum())
        self.phase *= stabilizer.sign * 1j**num_ys * (-1) ** num_zs_on_ones
        self.bits ^= xs

    def _stabilizer_that_flips(self, qubit: int) -> stim.PauliString:
        """Find a stabilizer with X or Y on the qubit.

        Stim's kickback, the Pauli that exchanges the two outcomes of a measurement, is quick to find, and is often such
        a stabilizer up to its sign. Listing all the generators is slow.
        """
        _, kickback = self.simulator.copy().measure_kickback(qubit)
        expectation = self.simulator.peek_observable_expectation(kickback)
        if expectation != 0:
            signed: stim.PauliString = expectation * kickback
            return signed
        generators = self.simulator.canonical_stabilizers()
        return next(generator for generator in generators if STIM_LETTERS[generator[qubit]] in "XY")

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        super().prepare(vector, qubits)
        self._move_anchor(vector, qubits)


def _mixes(column: Matrix) -> bool:
    """Whether a column of a Clifford gate has more than one entry."""
    return bool(np.abs(column).max() < _SINGLE_ENTRY)


def _reduction_of(product: Product) -> _Reduction:
    """Turn each factor into Z, and gather their parity on the last qubit."""
    pauli = as_pauli_string(product)
    is_negative = pauli.sign == -1
    qubits = pauli.pauli_indices()
    if not qubits:
        return _Reduction([], None, is_negative)
    *others, last = qubits
    into_z = [_Gate(INTO_Z[STIM_LETTERS[pauli[qubit]]], [qubit]) for qubit in qubits]
    gathering = [_Gate("CX", [qubit, last]) for qubit in others]
    return _Reduction(into_z + gathering, last, is_negative)


@lru_cache(maxsize=_CACHED_DECOMPOSITIONS)
def _decomposed(matrix_bytes: bytes, circuit_text: str) -> tuple[list[_Gate], complex]:
    """The gates of Stim's circuit for a unitary, and the factor by which the unitary differs from their product.

    The two differ only in a phase, so it is enough to compare what they make of |0…0⟩.
    """
    gates = []
    for instruction in instructions_of(stim.Circuit(circuit_text)):
        for group in instruction.target_groups():
            gates.append(_Gate(instruction.name, [target.value for target in group]))

    matrix = matrix_from_bytes(matrix_bytes)
    vector = np.zeros(len(matrix), np.complex128)
    vector[0] = 1
    for gate in gates:
        vector = _vector_after_gate(vector, gate)
    return gates, complex(np.vdot(vector, matrix[:, 0]))


def _vector_after_gate(vector: Matrix, gate: _Gate) -> Matrix:
    """A little-endian vector after a gate. As a tensor it has one axis for each qubit, with the last qubit first."""
    n = num_qubits_of(vector)
    width = len(gate.qubits)
    axes = [n - 1 - qubit for qubit in reversed(gate.qubits)]
    gate_tensor = stim_matrix(gate.name).reshape([2] * (2 * width))
    output_axes, input_axes = range(width), range(width, 2 * width)
    product = np.tensordot(gate_tensor, vector.reshape([2] * n), (input_axes, axes))
    return np.moveaxis(product, output_axes, axes).ravel()
