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
MARK       pause, so that the state can be looked at
REPEAT     a times, with loop counter b; its END is c instructions on, and holds the same a, b, c
=========  ===================================================================================
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._limits import require
from tg_quantum.core._gates import parity_gates
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints

MEASURE, PAD, RESET, IF_RECORD, DRAW, IF_DRAWN, MARK, REPEAT, END = range(256, 265)

# Modes of DRAW: plain; any choice but 0 flips the next record; the first and the later links of a chain
# of exclusive errors.
PLAIN, FLIPS_RECORD, CHAIN_START, CHAIN_ELSE = range(4)
MAX_CHOICES = 16


class Program(NamedTuple):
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


class BeforeTheRecord(Exception):
    """Feedback looks so many records back, where there are only so many."""


_NO_CHANNELS = np.zeros((0, MAX_CHOICES))


@kernel
def _tally(code: Ints, passes: NDArray[np.float64]) -> tuple[float, float, float, float, int, int]:
    """A run's operations, records, measurements and other events, its depth, and any feedback that is too far back.

    Counts are floats, which cannot overflow. ``passes[d]`` holds how often depth d runs, and the records before it.
    """
    operations = records = measurements = others = so_far = 0.0
    times, depth = 1.0, 0
    for at in range(len(code)):
        op, a, b = code[at, 0], code[at, 1], code[at, 2]
        if op == REPEAT:
            passes[b, 0], passes[b, 1] = times, so_far
            times, depth = times * a, max(depth, b + 1)
        elif op == END:
            times, so_far = passes[b, 0], so_far + (so_far - passes[b, 1]) * (a - 1)
        else:
            operations += times
            if op >= MEASURE:
                if op == IF_RECORD and not 1 <= code[at, 3] <= so_far:
                    return operations, so_far, measurements, others, depth, at
                so_far += op <= PAD
                records += times * (op <= PAD)
                measurements += times * (op == MEASURE)
                others += times * (op == RESET or op == DRAW)  # noqa: SIM109
    return operations, records, measurements, others, depth, -1


def program_of(code: Ints, channels: Sequence[Sequence[float]] = (), depth: int = 0) -> Program:
    """Count what instructions will cost when run. Channel k draws choice j ≥ 1 with ``channels[k][j - 1]``."""
    require("instructions", len(code), "the number of instructions in the circuit")
    operations, records, measurements, others, depth, fault = _tally(code, np.empty((depth, 2)))
    if fault >= 0:
        raise BeforeTheRecord(int(code[fault, 3]), int(records))
    require("operations", operations, "the number of operations to run")
    table = np.zeros((len(channels), MAX_CHOICES)) if channels else _NO_CHANNELS
    for row, probabilities in zip(table, channels, strict=True):
        row[:] = np.pad(probabilities, (0, MAX_CHOICES - len(probabilities))).cumsum()
    return Program(code, table, int(operations), int(records), int(measurements), int(records + others), depth)


class ProgramBuilder:
    """Collects instructions one by one. Qubits are not checked here."""

    def __init__(self) -> None:
        self.code = array("q")

    def emit(self, op: int, a: int = 0, b: int = 0, c: int = 0) -> None:
        self.code.extend((op, a, b, c))

    def measure(self, paulis: Mapping[int, str], invert: bool = False) -> None:
        """Measure a Pauli product, by turning it into Z on its last qubit and back."""
        if not paulis:
            self.emit(PAD, 0, invert)
            return
        into, back = parity_gates(paulis)
        for gate in into:
            self.emit(*gate, 1)
        self.emit(MEASURE, [*paulis][-1], invert, len(into))
        for gate in back:
            self.emit(*gate, 1)

    def finish(self) -> Program:
        return program_of(np.frombuffer(self.code, np.int64).reshape(-1, 4))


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


def unrolled(program: Program) -> Iterator[list[int]]:
    """The instructions [op, a, b, c] in the order in which a run meets them, without REPEAT and END."""
    require("instructions", program.num_operations, "the number of instructions in the unrolled circuit")
    instructions = program.code.tolist()
    passes_left: dict[int, int] = {}
    at = 0
    while at < len(instructions):
        op, count, counter, distance_to_start = instructions[at]
        if op == REPEAT:
            passes_left[counter] = count
        elif op == END:
            passes_left[counter] -= 1
            if passes_left[counter]:
                at -= distance_to_start
        else:
            yield instructions[at]
        at += 1
