"""Whether two unitary circuits are the same operator: the verdicts, from their Choi states (``_choi.py``)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import stim

from tg_quantum.circuit._layout import on_logical_qubits
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._state import TwoGraphState, phase_between
from tg_quantum.verify._report import pauli_text
from tg_quantum.verify.circuits._choi import CircuitOnPairs, Images, dirty_ancilla_in_words, images_of
from tg_quantum.verify.circuits._comparison import Comparison
from tg_quantum.verify.circuits._suspects import Suspect

SuspectSearch = Callable[[Images], tuple[Suspect, ...]]
"""Finds where one gate would give the second circuit these images."""


def compare_operators(first: CircuitOnPairs, second: CircuitOnPairs, search: SuspectSearch) -> Comparison:
    """Raises ``TwoGraphError`` if both leave an ancilla outside |0⟩, since neither is then an operator."""
    first_run = first.run_as_operator()
    second_run = second.run_as_operator()
    dirty_in_first = first.dirty_ancilla(first_run)
    dirty_in_second = second.dirty_ancilla(second_run)
    if dirty_in_first is not None and dirty_in_second is None:
        return _different(dirty_ancilla_in_words("first", dirty_in_first))

    first_state = _on_inputs_and_outputs(first, first_run)  # This raises the error if both are dirty.
    if dirty_in_second is not None:
        how = dirty_ancilla_in_words("second", dirty_in_second)
        return _different(how, find_suspects=partial(search, images_of(first_state)))

    second_state = _on_inputs_and_outputs(second, second_run)
    phase = phase_between(second_state, first_state)
    if phase is not None:
        return _same_up_to(phase, first.lowered.tolerance)

    first_images = images_of(first_state)
    witness = _lightest_witness(first_images, images_of(second_state))
    how = (
        f"the first takes {pauli_text(witness.pauli)} to {pauli_text(witness.first_image)}, "
        f"and the second to {pauli_text(witness.second_image)}"
    )
    return _different(how, witness.pauli, partial(search, first_images))


def _on_inputs_and_outputs(circuit: CircuitOnPairs, run: TwoGraphState) -> TwoGraphState:
    """The Choi state itself. Raises ``TwoGraphError`` if an ancilla is not in |0⟩."""
    return on_logical_qubits(run, circuit.inputs + circuit.outputs)


def _different(
    how: str, witness: stim.PauliString | None = None, find_suspects: Callable[[], tuple[Suspect, ...]] = tuple
) -> Comparison:
    why = f"different operators: {how}"
    return Comparison(
        equal=False, equal_up_to_phase=False, phase=None, witness=witness, why=why, _find_suspects=find_suspects
    )


def _same_up_to(phase: float, tolerance: float) -> Comparison:
    """The verdict on two operators that differ by at most this phase."""
    if abs(phase) <= max(TOLERANCE, tolerance):
        why = "the same operator, global phase included"
        return Comparison(equal=True, equal_up_to_phase=True, phase=0.0, witness=None, why=why)
    if phase <= -math.pi + TOLERANCE:
        phase = math.pi
    multiple = f"{phase / math.pi:.6g}"
    angle = "π" if multiple == "1" else f"{multiple}π"
    why = f"the same up to a global phase of {angle}"
    return Comparison(equal=False, equal_up_to_phase=True, phase=phase, witness=None, why=why)


class _Witness(NamedTuple):
    """X or Z on one qubit, which two operators map to different images."""

    letter: str
    qubit: int
    first_image: stim.PauliString
    second_image: stim.PauliString

    @property
    def pauli(self) -> stim.PauliString:
        pauli = stim.PauliString(len(self.first_image))
        pauli[self.qubit] = self.letter
        return pauli


def _lightest_witness(first: Images, second: Images) -> _Witness:
    """Find the witness whose two images are the shortest to read. Among equals, take the first of X0, Z0, X1, …."""
    witnesses = []
    for qubit in range(len(first.xs)):
        if first.xs[qubit] != second.xs[qubit]:
            witnesses.append(_Witness("X", qubit, first.xs[qubit], second.xs[qubit]))
        if first.zs[qubit] != second.zs[qubit]:
            witnesses.append(_Witness("Z", qubit, first.zs[qubit], second.zs[qubit]))
    return min(witnesses, key=lambda witness: witness.first_image.weight + witness.second_image.weight)
