"""Walks a Stim circuit along the branch that a trace records, with Stim's own view of each instruction."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import stim

from tg_quantum.simulation._trace import LEFT_OUT
from tg_quantum.verify._report import Disagreement
from tg_quantum.verify.referees._referees import DenseReferee, StimReferee, require_replayable

_GATE_DATA = stim.gate_data()


def _steps(circuit: Any, sampled_noise: bool) -> tuple[list[Any], int]:
    """The instructions that can do something, with a (count, steps) pair for each loop; and how many will run."""
    steps, length = [], 0
    for item in circuit:
        if isinstance(item, stim.CircuitRepeatBlock):
            body, inside = _steps(item.body_copy(), sampled_noise)
            steps += [(item.repeat_count, body)] * bool(inside)
            length += item.repeat_count * inside
            continue
        data = _GATE_DATA[item.name]
        is_drawn = sampled_noise and data.is_noisy_gate and data.name not in ("I_ERROR", "II_ERROR")
        if data.is_unitary or data.is_reset or data.produces_measurements or is_drawn:
            steps.append(item)
            length += 1
    return steps, length


def _in_order(steps: list[Any]) -> Iterator[Any]:
    for step in steps:
        if isinstance(step, tuple):
            for _ in range(step[0]):
                yield from _in_order(step[1])
        else:
            yield step


def _distinct_runs(targets: list[Any]) -> Iterator[list[Any]]:
    run: dict[int, Any] = {}
    for target in targets:
        if target.value in run:
            yield list(run.values())
            run = {}
        run[target.value] = target
    yield list(run.values())


class StimReplay:
    def __init__(self, referee: StimReferee | DenseReferee, trace: Iterator[int], sampled_noise: bool) -> None:
        self._referee, self._trace, self._sampled_noise = referee, trace, sampled_noise
        self._record = bytearray()

    def run(self, circuit: Any) -> None:
        steps, length = _steps(circuit, self._sampled_noise)
        require_replayable(length)
        for instruction in _in_order(steps):
            data = _GATE_DATA[instruction.name]
            if data.is_unitary:
                self._unitary(instruction)
            elif data.name.startswith("HERALDED") or not (data.produces_measurements or data.is_reset):
                self._noise(instruction, data)
            elif data.is_single_qubit_gate:
                self._single_qubit_collapse(instruction, data)
            else:
                self._product_measurement(instruction)

    def _unitary(self, instruction: Any) -> None:
        text = str(instruction)
        if "rec[" not in text and "sweep[" not in text:
            self._referee.instruction(instruction)
            return
        for group in instruction.target_groups():
            qubits = [side for side, target in enumerate(group) if target.qubit_value is not None]
            if len(qubits) == len(group):
                self._referee.instruction(stim.CircuitInstruction(instruction.name, group))
            elif qubits:
                side, control = qubits[0], group[1 - qubits[0]]
                if control.is_measurement_record_target and self._record[control.value]:
                    self._referee.pauli(instruction.name.rjust(3, "Z")[2 * side], group[side].value)

    def _draw(self) -> int:
        return next(self._trace) if self._sampled_noise else 0

    def _outcome(self, instruction: Any, group: list[Any]) -> int | None:
        """The true outcome behind the next record, or None if the measurement was left out."""
        flipped = self._draw() if instruction.gate_args_copy() else 0
        recorded = next(self._trace)
        self._record.append(recorded)
        if recorded == LEFT_OUT:
            return None
        return recorded ^ flipped ^ sum(target.is_inverted_result_target for target in group) % 2

    def _single_qubit_collapse(self, instruction: Any, data: Any) -> None:
        letter = data.name[-1] if data.name[-1] in "XY" else "Z"
        for run in _distinct_runs(instruction.targets_copy()):
            outcomes = {}
            for target in run:
                outcome = self._outcome(instruction, [target]) if data.produces_measurements else None
                if data.is_reset:
                    measured, outcome = outcome, next(self._trace)
                    if measured not in (None, outcome):
                        raise Disagreement(f"our record for {data.name} {target.value} is not its outcome")
                if outcome is not None:
                    outcomes[target.value] = outcome
            self._referee.project_each(letter, list(outcomes), list(outcomes.values()))
            for qubit, outcome in outcomes.items():
                if outcome == 1 and data.is_reset:
                    self._referee.pauli("X" if letter == "Z" else "Z", qubit)

    def _product_measurement(self, instruction: Any) -> None:
        name = instruction.name
        for group in instruction.target_groups():
            outcome = self._outcome(instruction, group)
            if outcome is None:
                continue
            if name == "MPAD":
                self._referee.project([], outcome ^ group[0].value)
            else:
                self._referee.project([(t.pauli_type if name == "MPP" else name[1], t.value) for t in group], outcome)

    def _noise(self, instruction: Any, data: Any) -> None:
        if data.takes_pauli_targets:
            for target in instruction.targets_copy() if self._draw() else ():
                if not target.is_combiner:
                    self._referee.pauli(target.pauli_type, target.value)
            return
        for group in instruction.target_groups():
            choice = self._draw()
            if data.produces_measurements:
                self._record.append(next(self._trace))
                if self._record[-1] != bool(choice):
                    raise Disagreement(f"our herald for {data.name} {group[0].value} does not match the error")
                choice = max(0, choice - 1)
            elif data.name.endswith("_ERROR"):
                choice *= "IXYZ".index(data.name[0])
            for target, pauli in zip(reversed(group), (choice % 4, choice // 4), strict=False):
                if pauli:
                    self._referee.pauli("IXYZ"[pauli], target.value)
