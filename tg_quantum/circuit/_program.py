"""The packed instruction array that every circuit is lowered to.

A run writes two lists. The *record* has one bit, a *result*, for each MEASURE and PAD, like Stim's measurement record.
The *trace* has every result, the hidden outcome of every reset and every choice of a noise channel, in their order: all
that a second simulator needs to follow the same branch.

An instruction is four integers (op, a, b, c). A gate's op is its code (see ``core/_gates.py``), which is below 256.

=========  ==========================================================================================================
a gate     on qubits a and b (b = a for one qubit); c is SET_UP if it only serves a measurement, and else ORDINARY
MEASURE    qubit a in the Z basis, and record the outcome, inverted if b is 1; the c instructions before it set it up
PAD        record the constant b
RESET      qubit a to |0⟩ (b = a)
IF_RECORD  gate b on qubit a if the result c places back in the record is 1; c = 1 is the latest
DRAW       a choice from noise channel a, in mode b
IF_DRAWN   gate b on qubit a if the last choice is in the bit mask c
MARK       pause, so that the state can be looked at; if one follows each gate, c is its kind (``_positions.py``)
REPEAT     a times, with loop counter b; its END is c instructions on, and holds the same a, b, c
=========  ==========================================================================================================
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._limits import require
from tg_quantum.core._gates import parity_gates
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints

# Kernels test ranges of ops, so the order matters: MEASURE is the first after the gates, PAD is next, and REPEAT and
# END are last.
MEASURE, PAD, RESET, IF_RECORD, DRAW, IF_DRAWN, MARK, REPEAT, END = range(256, 265)

# The c of a gate. A set-up gate turns a measured Pauli product into Z on one qubit, or turns it back afterwards.
ORDINARY, SET_UP = range(2)

# Modes of DRAW: plain; any choice but 0 flips the next result; the first and the later links of a chain
# of exclusive errors.
PLAIN, FLIPS_RECORD, CHAIN_START, CHAIN_ELSE = range(4)
MAX_CHOICES = 16


class Program(NamedTuple):
    code: Ints
    channels: NDArray[np.float64]
    """For each noise channel, the cumulative probabilities of the choices 1, 2, …; 0 is no error."""
    num_operations: int
    """The instructions that a run meets, with each pass of a loop counted."""
    num_records: int
    """The results that a run adds to its record."""
    num_measurements: int
    """The results that are not padding or heralds."""
    num_events: int
    """Results, resets and draws: the entries that a run adds to its trace."""
    depth: int
    """How deeply its loops nest."""
    checksum: int = 0
    """Of the instructions. It tells different programs apart, but is no defence against a forger."""


class BeforeTheRecord(Exception):
    """Feedback looks back past the first result. The arguments are how far it looks, and how many there are."""


_NO_CHANNELS = np.zeros((0, MAX_CHOICES))


_NO_FAULT = -1

_CHECKSUM_FACTOR = 1_099_511_628_211
"""The 64-bit prime of the FNV hash. Any large odd number would serve."""


class _Tally(NamedTuple):
    """What a run will do. The counts are floats, which nested loops cannot make overflow."""

    operations: float
    records: float
    measurements: float
    resets_and_draws: float
    depth: int
    checksum: int
    fault: int
    """The first feedback that looks back before the record, or _NO_FAULT. The tally then stops there."""


@kernel
def _tally(code: Ints, outside: NDArray[np.float64]) -> tuple[float, float, float, float, int, int, int]:
    """The fields of a ``_Tally``, from one pass over the instructions. No loop is unrolled.

    ``outside[b]`` is scratch space: ``times`` and ``records`` as they were just before the open loop with counter b.
    """
    operations = measurements = resets_and_draws = 0.0
    records = 0.0  # The results that precede this instruction when a run first meets it.
    times = 1.0  # How often a run meets this instruction.
    depth = checksum = 0
    for at in range(len(code)):
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        # The shifts keep the four numbers apart, as far as they fit in one word. The product wraps around.
        checksum = checksum * _CHECKSUM_FACTOR + (op ^ (a << 9) ^ (b << 27) ^ (c << 45)) + 1
        if op < MEASURE:
            operations += times
        elif op == REPEAT:
            outside[b, 0], outside[b, 1] = times, records
            times *= a
            depth = max(depth, b + 1)
        elif op == END:
            times = outside[b, 0]
            records_per_pass = records - outside[b, 1]
            records += records_per_pass * (a - 1)
        else:
            operations += times
            # Records count for the first pass only, so that feedback is checked against the fewest. END adds the rest.
            if op == MEASURE:
                records += 1
                measurements += times
            elif op == PAD:
                records += 1
            elif op == RESET or op == DRAW:  # noqa: SIM109
                resets_and_draws += times
            elif op == IF_RECORD and not 1 <= c <= records:
                return operations, records, measurements, resets_and_draws, depth, checksum, at
    return operations, records, measurements, resets_and_draws, depth, checksum, _NO_FAULT


def program_of(code: Ints, channels: Sequence[Sequence[float]] = (), depth: int = 0) -> Program:
    """Count what instructions will cost when run, and refuse them if that is past a limit.

    Channel k draws choice j ≥ 1 with the probability ``channels[k][j - 1]``. Loops nest no deeper than ``depth``.
    """
    require("instructions", len(code), "the number of instructions in the circuit")
    tally = _Tally(*_tally(code, np.empty((depth, 2))))
    if tally.fault != _NO_FAULT:
        raise BeforeTheRecord(int(code[tally.fault, 3]), int(tally.records))
    require("operations", tally.operations, "the number of operations to run")
    return Program(
        code=code,
        channels=_cumulative(channels) if channels else _NO_CHANNELS,
        num_operations=int(tally.operations),
        num_records=int(tally.records),
        num_measurements=int(tally.measurements),
        num_events=int(tally.records + tally.resets_and_draws),
        depth=tally.depth,
        checksum=tally.checksum,
    )


def _cumulative(channels: Sequence[Sequence[float]]) -> NDArray[np.float64]:
    table = np.zeros((len(channels), MAX_CHOICES))
    for row, probabilities in zip(table, channels, strict=True):
        row[: len(probabilities)] = probabilities
    return table.cumsum(axis=1)


def combined_checksum(earlier: int, number: int) -> int:
    """A checksum that covers one more number."""
    return (earlier * _CHECKSUM_FACTOR + number) % 2**64


class ProgramBuilder:
    """Collects instructions one by one. Qubits are not checked here."""

    def __init__(self) -> None:
        self.code = array("q")

    def emit(self, op: int, a: int = 0, b: int = 0, c: int = 0) -> None:
        self.code.extend((op, a, b, c))

    def measure(self, paulis: Mapping[int, str], invert: bool = False) -> None:
        """Measure a Pauli product, by turning it into Z on its last qubit and back."""
        if not paulis:  # The identity, whose outcome is always 0.
            self.emit(PAD, 0, invert)
            return
        into, back = parity_gates(paulis)
        for gate in into:
            self.emit(*gate, SET_UP)
        *_, last_qubit = paulis
        self.emit(MEASURE, last_qubit, invert, len(into))
        for gate in back:
            self.emit(*gate, SET_UP)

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
        combined_checksum(program.checksum, count),
    )
