"""A straight program, rewritten so that its record holds just the values that are to be compared.

Most often those are its outcomes, and nothing changes. Otherwise two things are done.

- An outcome that is not compared is *hidden*. By the principle of deferred measurement, CX copies it to a spare qubit,
  which then controls any Pauli that depended on it. After its last use the spare is reset, and can be used again.
- A value that is not a plain outcome is summed up on one more spare qubit, which is then measured.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from tg_quantum.circuit._program import IF_RECORD, MEASURE, PAD, RESET, Program, ProgramBuilder
from tg_quantum.circuit._unrolling import unrolled
from tg_quantum.core._gates import GATES
from tg_quantum.core._paulis import LETTERS, letter_of_gate
from tg_quantum.verify._straight import Parity, StraightCircuit

_X = GATES["X"]

_CONTROLLED = {"I": GATES["II"], "X": GATES["CX"], "Y": GATES["CY"], "Z": GATES["CZ"]}


class Recording(NamedTuple):
    program: Program
    """It has no loops."""
    num_qubits: int
    """The spares included."""
    entries: list[int]
    """For each result in its record, which of the values that is."""
    rounding: float
    """The sum of the distances by which the circuit's gates were rounded to Clifford ones."""


def recording_of(circuit: StraightCircuit, values: list[Parity], first_spare: int) -> Recording:
    """The program whose record has each of the values once. Its spare qubits are numbered from ``first_spare``."""
    entry_of_outcome: dict[int, int] = {}
    summed_entries = []
    for entry, value in enumerate(values):
        is_plain_outcome = len(value.outcomes) == 1 and value.constant == 0
        if is_plain_outcome and value.outcomes[0] not in entry_of_outcome:
            entry_of_outcome[value.outcomes[0]] = entry
        else:
            summed_entries.append(entry)

    program = circuit.builder.finish()
    if len(entry_of_outcome) == circuit.num_outcomes and not summed_entries:
        entries = [entry_of_outcome[outcome] for outcome in range(circuit.num_outcomes)]
        return Recording(program, first_spare, entries, circuit.rounding)

    rewriter = _Rewriter(entry_of_outcome, {entry: values[entry] for entry in summed_entries}, first_spare)
    rewriter.rewrite(program)
    return Recording(rewriter.builder.finish(), rewriter.num_qubits, rewriter.entries, circuit.rounding)


class _Rewriter:
    """Here a *time* is the number of outcomes that the old program has made so far."""

    def __init__(self, entry_of_outcome: dict[int, int], sums: dict[int, Parity], first_spare: int) -> None:
        self.builder = ProgramBuilder()
        self.entries: list[int] = []
        self.num_qubits = first_spare
        self._entry_of_outcome = entry_of_outcome
        """The outcomes that stay in the record. All others are hidden."""
        self._sums = sums
        self._time = 0
        self._place_in_record: dict[int, int] = {}
        """Where the new record has each outcome that stays."""
        self._spare_holding: dict[int, int] = {}
        """The qubit of each hidden outcome that is still needed."""
        self._unused_spares: list[int] = []

    def rewrite(self, program: Program) -> None:
        entries_summed_at = defaultdict(list)
        for entry, value in self._sums.items():
            entries_summed_at[_time_when_known(value)].append(entry)
        outcomes_last_used_at = defaultdict(list)
        for outcome, time in self._times_of_last_use(program).items():
            outcomes_last_used_at[time].append(outcome)

        self._record_sums(entries_summed_at[0])
        for op, a, b, c in unrolled(program):
            if op in (MEASURE, PAD):
                for outcome in outcomes_last_used_at.pop(self._time, ()):
                    self._give_back(self._spare_holding.pop(outcome))
                self._add_outcome(op, qubit=a, inversion=b)
                self._record_sums(entries_summed_at.pop(self._time, []))
            elif op == IF_RECORD:
                self._add_pauli_if(outcome=self._time - c, pauli=b, qubit=a)
            else:
                self.builder.emit(op, a, b)

    def _times_of_last_use(self, program: Program) -> dict[int, int]:
        """For each hidden outcome, the last time at which feedback or a sum reads it."""
        last_use: dict[int, int] = {}
        time = 0
        for op, _, _, lookback in unrolled(program):
            if op in (MEASURE, PAD):
                last_use[time] = time + 1
                time += 1
            elif op == IF_RECORD:
                last_use[time - lookback] = time
        for value in self._sums.values():
            for outcome in value.outcomes:
                last_use[outcome] = max(last_use[outcome], _time_when_known(value))
        return {outcome: time for outcome, time in last_use.items() if outcome not in self._entry_of_outcome}

    def _add_outcome(self, op: int, qubit: int, inversion: int) -> None:
        """Add a MEASURE or a PAD: as it is if its outcome stays, and otherwise as gates on a spare."""
        outcome = self._time
        self._time += 1
        if outcome in self._entry_of_outcome:
            self._place_in_record[outcome] = len(self.entries)
            self.entries.append(self._entry_of_outcome[outcome])
            self.builder.emit(op, qubit, inversion)
            return

        spare = self._take_spare()
        self._spare_holding[outcome] = spare
        if op == MEASURE:
            self.builder.emit(GATES["CX"], qubit, spare)
        if inversion:
            self.builder.emit(_X, spare, spare)

    def _add_pauli_if(self, outcome: int, pauli: int, qubit: int) -> None:
        if outcome in self._place_in_record:
            lookback = len(self.entries) - self._place_in_record[outcome]
            self.builder.emit(IF_RECORD, qubit, pauli, lookback)
        else:
            letter = letter_of_gate(pauli)
            assert letter is not None, "only a Pauli is fed back"
            self.builder.emit(_CONTROLLED[LETTERS[letter]], self._spare_holding[outcome], qubit)

    def _record_sums(self, entries: list[int]) -> None:
        for entry in entries:
            value = self._sums[entry]
            spare = self._take_spare()
            for outcome in value.outcomes:
                self._add_pauli_if(outcome, _X, spare)
            self.builder.emit(MEASURE, spare, value.constant)
            self.entries.append(entry)
            self._give_back(spare)

    def _take_spare(self) -> int:
        """A qubit in |0⟩."""
        if self._unused_spares:
            return self._unused_spares.pop()
        self.num_qubits += 1
        return self.num_qubits - 1

    def _give_back(self, spare: int) -> None:
        self.builder.emit(RESET, spare, spare)
        self._unused_spares.append(spare)


def _time_when_known(value: Parity) -> int:
    """The number of outcomes that must have been made before a parity can be summed."""
    return value.outcomes[-1] + 1 if value.outcomes else 0
