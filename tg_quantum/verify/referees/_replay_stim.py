"""Walks a Stim circuit along the branch that a trace records, with Stim's own view of each instruction.

What an instruction takes from the trace, for each of its groups of targets:

=========================  =============================================================================================
a measurement              whether noise flipped it, if it has a probability and noise is drawn; then the recorded bit
a reset                    the outcome that it found; after the entries of its measurement, if it is one too
a noise channel            its choice, if noise is drawn, with 0 for no error; then the recorded bit, if it is heralded
=========================  =============================================================================================

A correlated error makes one choice for all its targets.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import stim

from tg_quantum.adapters.stim._stub_gaps import items_of
from tg_quantum.simulation._trace import LEFT_OUT
from tg_quantum.verify._report import STIM_LETTERS, Disagreement
from tg_quantum.verify.referees._operators import is_negated, product_of
from tg_quantum.verify.referees._referees import Referee
from tg_quantum.verify.referees._stim_referee import require_replayable

_GATE_DATA = stim.gate_data()

_PAULIS_OF_CONTROLLED_GATE = {"CX": "ZX", "CY": "ZY", "CZ": "ZZ", "XCZ": "XZ", "YCZ": "YZ"}
"""The gates that may have a classical bit as one target, and the Pauli that each applies to its first and second."""

_BASIS_OF_COLLAPSE = {
    **dict.fromkeys(("MX", "RX", "MRX"), "X"),
    **dict.fromkeys(("MY", "RY", "MRY"), "Y"),
    **dict.fromkeys(("M", "R", "MR"), "Z"),
}
"""The measurements and resets of single qubits."""

_BASIS_OF_PAIR_MEASUREMENT = {"MXX": "X", "MYY": "Y", "MZZ": "Z"}
_PAULI_OF_ERROR = {"X_ERROR": "X", "Y_ERROR": "Y", "Z_ERROR": "Z"}
_HERALDED_ERRORS = ("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1")
_ERRORS_THAT_DO_NOTHING = ("I_ERROR", "II_ERROR")


class _Loop(NamedTuple):
    times: int
    body: list[stim.CircuitInstruction | _Loop]


class _Plan(NamedTuple):
    """A circuit without what cannot change the state or the record, so that no time goes on a long loop of TICKs."""

    steps: list[stim.CircuitInstruction | _Loop]
    length: int
    """How many instructions will run."""


class StimReplay:
    """``draws_noise`` says whether our run drew the circuit's noise. If not, the trace holds no choices."""

    def __init__(self, referee: Referee, trace: Iterator[int], draws_noise: bool) -> None:
        self._referee = referee
        self._trace = trace
        self._draws_noise = draws_noise
        self._record = bytearray()

    def run(self, circuit: stim.Circuit) -> None:
        """Raises ``StopIteration`` if the trace is too short."""
        plan = _plan_of(circuit, self._draws_noise)
        require_replayable(plan.length)
        for instruction in _in_order(plan.steps):
            data = _GATE_DATA[instruction.name]
            if data.is_unitary:
                self._apply_gate(instruction)
            elif data.name in _BASIS_OF_COLLAPSE:
                self._collapse_qubits(instruction, data)
            elif data.name in _HERALDED_ERRORS:
                self._apply_heralded_error(instruction)
            elif data.produces_measurements:
                self._measure_products(instruction)
            elif data.takes_pauli_targets:
                self._apply_correlated_error(instruction)
            else:
                self._apply_pauli_channel(instruction)

    def _apply_gate(self, instruction: stim.CircuitInstruction) -> None:
        if not _may_have_classical_control(instruction):
            self._referee.apply_instruction(instruction)
            return
        for group in instruction.target_groups():
            sides_with_qubits = [side for side, target in enumerate(group) if target.qubit_value is not None]
            if len(sides_with_qubits) == len(group):
                self._referee.apply_instruction(stim.CircuitInstruction(instruction.name, group))
            elif sides_with_qubits:
                side = sides_with_qubits[0]
                control = group[1 - side]
                # A sweep bit is 0. The value of rec[-k] is -k, which counts from the end as Python does.
                if control.is_measurement_record_target and self._record[control.value]:
                    letter = _PAULIS_OF_CONTROLLED_GATE[instruction.name][side]
                    self._referee.apply_pauli(letter, group[side].value)

    def _collapse_qubits(self, instruction: stim.CircuitInstruction, data: stim.GateData) -> None:
        """Measure or reset single qubits, or both."""
        basis = _BASIS_OF_COLLAPSE[data.name]
        flip = "X" if basis == "Z" else "Z"
        measures = data.produces_measurements
        resets = data.is_reset
        for targets in _runs_of_distinct_qubits(instruction.targets_copy()):
            outcomes: dict[int, int] = {}
            for target in targets:
                outcome = self._next_outcome(instruction, [target]) if measures else None
                if resets:
                    found_by_reset = next(self._trace)
                    if outcome is not None and outcome != found_by_reset:
                        raise Disagreement(f"our record for {data.name} {target.value} is not its outcome")
                    outcome = found_by_reset
                if outcome is not None:
                    outcomes[target.value] = outcome
            self._referee.project_each(basis, list(outcomes), list(outcomes.values()))
            if resets:
                for qubit, outcome in outcomes.items():
                    if outcome == 1:
                        self._referee.apply_pauli(flip, qubit)

    def _measure_products(self, instruction: stim.CircuitInstruction) -> None:
        name = instruction.name
        for group in instruction.target_groups():
            outcome = self._next_outcome(instruction, group)
            if outcome is None:
                continue
            if name == "MPAD":
                # Padding with 0 or 1 is a measurement of +I or -I.
                self._referee.project([], outcome ^ group[0].value)
            elif name == "MPP":
                self._referee.project(product_of(group), outcome)
            else:
                basis = _BASIS_OF_PAIR_MEASUREMENT[name]
                self._referee.project([(basis, target.value) for target in group], outcome)

    def _next_outcome(self, instruction: stim.CircuitInstruction, group: list[stim.GateTarget]) -> int | None:
        """The outcome behind the next record, before any noise or "!"; or None if the measurement was left out."""
        flipped_by_noise = self._next_choice() if instruction.gate_args_copy() else 0
        recorded = next(self._trace)
        self._record.append(recorded)
        if recorded == LEFT_OUT:
            return None
        return recorded ^ flipped_by_noise ^ is_negated(group)

    def _next_choice(self) -> int:
        return next(self._trace) if self._draws_noise else 0

    def _apply_correlated_error(self, instruction: stim.CircuitInstruction) -> None:
        if not self._next_choice():
            return
        for target in instruction.targets_copy():
            if not target.is_combiner:
                self._referee.apply_pauli(target.pauli_type, target.value)

    def _apply_heralded_error(self, instruction: stim.CircuitInstruction) -> None:
        """The choices 1 to 4 are I, X, Y and Z, each with the herald raised."""
        for target in instruction.targets_copy():
            choice = self._next_choice()
            herald = next(self._trace)
            self._record.append(herald)
            if herald != bool(choice):
                raise Disagreement(f"our herald for {instruction.name} {target.value} does not match the error")
            if choice > 1:
                self._referee.apply_pauli(STIM_LETTERS[choice - 1], target.value)

    def _apply_pauli_channel(self, instruction: stim.CircuitInstruction) -> None:
        """A choice has one digit in base 4 for each qubit of a group, unless the channel has only one error."""
        only_error = _PAULI_OF_ERROR.get(instruction.name)
        for group in instruction.target_groups():
            choice = self._next_choice()
            for target in reversed(group):
                choice, digit = divmod(choice, 4)
                if digit:
                    self._referee.apply_pauli(only_error or STIM_LETTERS[digit], target.value)


def _may_have_classical_control(instruction: stim.CircuitInstruction) -> bool:
    """Searching the text is much quicker than asking each target. A tag such as "rec[" can only cost time."""
    if instruction.name not in _PAULIS_OF_CONTROLLED_GATE:
        return False
    text = str(instruction)
    return "rec[" in text or "sweep[" in text


def _plan_of(circuit: stim.Circuit, draws_noise: bool) -> _Plan:
    steps: list[stim.CircuitInstruction | _Loop] = []
    length = 0
    for item in items_of(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            body = _plan_of(item.body_copy(), draws_noise)
            if body.length:
                steps.append(_Loop(item.repeat_count, body.steps))
                length += item.repeat_count * body.length
            continue
        data = _GATE_DATA[item.name]
        is_drawn = draws_noise and data.is_noisy_gate and data.name not in _ERRORS_THAT_DO_NOTHING
        if data.is_unitary or data.is_reset or data.produces_measurements or is_drawn:
            steps.append(item)
            length += 1
    return _Plan(steps, length)


def _in_order(steps: list[stim.CircuitInstruction | _Loop]) -> Iterator[stim.CircuitInstruction]:
    """The instructions as a run meets them, with each loop unrolled."""
    for step in steps:
        if isinstance(step, _Loop):
            for _ in range(step.times):
                yield from _in_order(step.body)
        else:
            yield step


def _runs_of_distinct_qubits(targets: list[stim.GateTarget]) -> Iterator[list[stim.GateTarget]]:
    """Cut the targets wherever a qubit comes again, so that each run can be projected at once."""
    target_of_qubit: dict[int, stim.GateTarget] = {}
    for target in targets:
        if target.value in target_of_qubit:
            yield list(target_of_qubit.values())
            target_of_qubit = {}
        target_of_qubit[target.value] = target
    yield list(target_of_qubit.values())
