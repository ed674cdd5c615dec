"""The packed instruction array that every circuit is lowered to.

An instruction is four integers (op, a, b, c):

=========  ===================================================================================
a gate     on qubits a and b (b = a for one qubit); c = 1 if it only sets up a measurement
MEASURE    qubit a in the Z basis, recorded ^ b; the c instructions before it set it up
PAD        record the constant b
RESET      qubit a to |0⟩
IF_RECORD  gate b on qubit a if the record, c places back, is 1
DRAW       a choice from noise channel a, in mode b
IF_DRAWN   gate b on qubit a if the last choice is in the bit mask c
REPEAT     a times, with loop counter b; its END is c instructions on, and holds the same a, b, c
=========  ===================================================================================
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tg_quantum._limits import require
from tg_quantum.core._gates import FIRST_TWO_QUBIT, FROM_Z_BASIS, GATES, TO_Z_BASIS
from tg_quantum.gf2._packing import Ints

MEASURE, PAD, RESET, IF_RECORD, DRAW, IF_DRAWN, REPEAT, END = range(256, 264)

# Modes of DRAW: plain; any choice but 0 flips the next record; the first and the later links of a chain
# of exclusive errors.
PLAIN, FLIPS_RECORD, CHAIN_START, CHAIN_ELSE = range(4)
MAX_CHOICES = 16


@dataclass(frozen=True)
class Program:
    code: Ints
    channels: NDArray[np.float64]
    """For each noise channel, the cumulative probabilities of the choices 1, 2, …; 0 is no error."""
    num_operations: int
    num_records: int
    num_measurements: int
    """The records that are not padding or heralds."""
    num_events: int
    """Records, resets and draws: the entries that a run adds to its trace."""
    depth: int


class ProgramBuilder:
    """Collects instructions, and counts what they will cost when run. Qubits are not checked here."""

    def __init__(self) -> None:
        self._code = array("q")
        self._channels: dict[tuple[float, ...], int] = {}
        self._counted = 0
        self._repeats = [1]
        self._depth = self._operations = self._records = self._measurements = self._events = 0

    def __len__(self) -> int:
        return len(self._code) // 4

    def emit(self, op: int, a: int = 0, b: int = 0, c: int = 0) -> None:
        self._code.extend((op, a, b, c))

    def gates(self, gate: int, targets: Sequence[int]) -> None:
        """A gate on each target, or on each pair of targets."""
        arity = 1 if gate < FIRST_TWO_QUBIT else 2
        if len(targets) == arity:
            self._code.extend((gate, targets[0], targets[-1], 0))
            return
        rows = [gate, 0, 0, 0] * (len(targets) // arity)
        rows[1::4], rows[2::4] = targets[::arity], targets[arity - 1 :: arity]
        self._code.fromlist(rows)

    @contextmanager
    def parity_on_one_qubit(self, paulis: Mapping[int, str], *, readout: bool) -> Iterator[tuple[int, int]]:
        """Within the block, a Pauli product is Z on one qubit. Yields it and the length of the set-up."""
        *others, last = paulis
        turned = [(q, axis) for q, axis in paulis.items() if axis != "Z"]
        for q, axis in turned:
            self.emit(TO_Z_BASIS[axis], q, q, readout)
        for q in others:
            self.emit(GATES["CX"], q, last, readout)
        yield last, len(turned) + len(others)
        for q in others:
            self.emit(GATES["CX"], q, last, readout)
        for q, axis in turned:
            self.emit(FROM_Z_BASIS[axis], q, q, readout)

    def collapse(self, qubits: Sequence[int], axis: str, *, record: bool, reset: bool, invert: bool = False) -> None:
        """Measure each qubit, reset it, or both."""
        turned = axis != "Z"
        steps = [(MEASURE, turned)] * record + [(RESET, False)] * reset
        if turned:
            steps = [(TO_Z_BASIS[axis], True), *steps, (FROM_Z_BASIS[axis], True)]
        rows, stride = [part for op, c in steps for part in (op, 0, invert, c)] * len(qubits), 4 * len(steps)
        for place, (op, _) in enumerate(steps):
            rows[4 * place + 1 :: stride] = qubits
            if op != MEASURE:
                rows[4 * place + 2 :: stride] = qubits
        self._code.fromlist(rows)

    def measure_product(self, paulis: Mapping[int, str], invert: bool) -> None:
        if not paulis:
            self.emit(PAD, 0, invert)
            return
        with self.parity_on_one_qubit(paulis, readout=True) as (qubit, set_up):
            self.emit(MEASURE, qubit, invert, set_up)

    def draw(self, probabilities: Sequence[float], mode: int = PLAIN) -> None:
        """Draw choice k ≥ 1 with ``probabilities[k - 1]``, and 0 otherwise."""
        self.emit(DRAW, self._channels.setdefault(tuple(probabilities), len(self._channels)), mode)

    @contextmanager
    def repeat(self, count: int) -> Iterator[None]:
        """Run the instructions of the block ``count`` ≥ 1 times."""
        counter = len(self._repeats) - 1
        require("nesting", counter + 1, "the depth of nested blocks")
        self._count()
        start = len(self)
        self.emit(REPEAT, count, counter)
        self._counted += 1
        self._repeats.append(count * self._repeats[-1])
        self._depth = max(self._depth, counter + 1)
        yield
        length = len(self) - start
        self._count()
        self._repeats.pop()
        if length == 1:
            del self._code[4 * start :]
        else:
            self._code[4 * start + 3] = length
            self.emit(END, count, counter, length)
        self._counted = len(self)

    def _count(self) -> None:
        ops = self._code[4 * self._counted :: 4]
        times = self._repeats[-1]
        tally = np.bincount(np.frombuffer(ops, np.int64), minlength=END + 1)
        records = int(tally[MEASURE] + tally[PAD])
        self._operations += times * len(ops)
        self._records += times * records
        self._measurements += times * int(tally[MEASURE])
        self._events += times * (records + int(tally[RESET] + tally[DRAW]))
        self._counted = len(self)
        require("operations", self._operations, "the number of operations to run")
        require("instructions", len(self), "the number of instructions in the circuit")

    def finish(self) -> Program:
        self._count()
        channels = np.zeros((len(self._channels), MAX_CHOICES))
        for row, probabilities in zip(channels, self._channels, strict=True):
            row[: len(probabilities)] = probabilities
        code = np.frombuffer(self._code, np.int64).reshape(-1, 4)
        counts = self._operations, self._records, self._measurements, self._events
        return Program(code, channels.cumsum(1), *counts, self._depth)


def repeated(program: Program, count: int) -> Program:
    """A program that runs another, which is not empty, ``count`` ≥ 1 times."""
    operands = count, program.depth, len(program.code) + 1
    require("operations", count * program.num_operations, "the number of operations to run")
    return Program(
        np.vstack([(REPEAT, *operands), program.code, (END, *operands)]),
        program.channels,
        count * program.num_operations,
        count * program.num_records,
        count * program.num_measurements,
        count * program.num_events,
        program.depth + 1,
    )
