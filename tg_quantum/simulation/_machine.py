"""Runs packed programs on a state's array, in slices that leave room for Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._program import MEASURE, Program, ProgramBuilder
from tg_quantum.circuit._readout import Readout
from tg_quantum.core._layout import slice_length
from tg_quantum.core._observables import impossible_outcome
from tg_quantum.errors import ImpossibleOutcomeError
from tg_quantum.gf2._packing import Bytes, Words, aligned_copy
from tg_quantum.simulation._framed import Frame, framed, unframe
from tg_quantum.simulation._interpreter import (
    AT_MARK,
    COIN_FLIPS,
    COUNTERS,
    DONE,
    FOLLOWING,
    IMPOSSIBLE,
    KEEP_UNTIL,
    NEXT,
    NO_SPARE,
    NOISE_STREAM,
    OPERATIONS_PER_QUBIT_TO_KEEP,
    OUTCOME_STREAM,
    RECORDED,
    REMAINING,
    SWITCH,
    TRACED,
    interpret,
)
from tg_quantum.simulation._trace import FREE, LEFT_OUT

_FIRST_COUNTERS = 4
"""A new machine has counters for loops nested this deeply, so that few programs need it to grow."""

_MOST_REMAINING = 1 << 62
"""The count of operations still to run is capped here, so that it fits a register."""


def _grown(buffer: Bytes, size: int) -> Bytes:
    """A record or a trace with room for ``size`` entries. It at least doubles, so that copying stays cheap."""
    if size <= len(buffer):
        return buffer
    larger = np.full(max(size, 2 * len(buffer)), FREE, np.uint8)
    larger[: len(buffer)] = buffer
    return larger


class Machine:
    """A state's array, the record so far and two random streams: one for outcomes, one for noise."""

    def __init__(
        self, g: Words, streams: tuple[int, int] = (0, 0), force: Bytes | None = None, *, tracing: bool = False
    ) -> None:
        self.g = g
        self.angle = 0.0
        """A global phase beyond that in the array."""
        self.rounding = 0.0
        """The sum of the distances by which gates were rounded to Clifford ones."""
        self.memory = Memory(0)
        self.registers = np.zeros(COUNTERS + _FIRST_COUNTERS, np.int64)
        self.registers[OUTCOME_STREAM], self.registers[NOISE_STREAM] = streams
        self.on_no_spare: Callable[[Machine], object] | None = None
        """Makes room when a reset finds the environment full."""
        self.operations = 0
        self.measurements = 0
        """Those that were left out count too."""
        self.readouts: list[Readout] = []
        """Those that were left out so far."""
        # Ahead of the outcomes so far, the record holds the forced ones.
        self._record = np.zeros(0, np.uint8) if force is None else force.copy()
        # An empty array tells the interpreter to keep no trace.
        self._trace = np.zeros(1 if tracing else 0, np.uint8)
        self._frame: Frame | None = None
        """Set while the rules for dense graphs are in use. The array is then not a triple."""

    @property
    def record(self) -> Bytes:
        return self._record[: self.registers[RECORDED]]

    @property
    def trace(self) -> Bytes:
        return self._trace[: self.registers[TRACED]]

    @property
    def coin_flips(self) -> int:
        """The number of measurements so far whose outcome was not certain."""
        return int(self.registers[COIN_FLIPS])

    def charge(self, operations: int) -> None:
        """Count operations that are about to run against the limit."""
        self.operations += operations
        require("operations", self.operations, "the number of operations to run")

    def follow(self, trace: Bytes) -> None:
        """Give resets the outcomes that they had in an earlier run."""
        self._trace = trace
        self.registers[FOLLOWING] = 1

    def snapshot(self) -> Words:
        """A copy of the array as a triple."""
        g = aligned_copy(self.g)
        if self._frame is not None:
            unframe(g, self._frame._replace(selectors=self._frame.selectors.copy()))
        return g

    def run(self, program: Program, readout: Readout | None = None) -> Bytes:
        """Run a program but for its ``readout``. Returns its part of the record."""
        start = int(self.registers[RECORDED])
        for _ in self.marks(program, readout):
            pass
        return self.record[start:]

    def marks(self, program: Program, readout: Readout | None = None) -> Generator[bool, None, Bytes]:
        """The same, with a pause at each MARK. It yields True there, since there is always a stabilizer state."""
        start = int(self.registers[RECORDED])
        self._prepare_for(program, readout)
        while True:
            arrays = program.code, program.channels, self.registers, self._record, self._trace
            status = interpret(self.g, self._frame, *arrays, slice_length(self.g))
            if status == DONE:
                self._leave_any_frame()
                return self.record[start:]
            if status == IMPOSSIBLE:
                raise self._impossible()
            if status == AT_MARK:
                yield True
            elif status == SWITCH:
                self._switch_rules()
            elif status == NO_SPARE:
                assert self.on_no_spare is not None
                self._leave_any_frame()
                self.on_no_spare(self)
            # Otherwise a slice has ended, and Python has now had its chance to notice a Ctrl-C.

    def _prepare_for(self, program: Program, readout: Readout | None) -> None:
        """Make room for all that a program will write, since the interpreter allocates nothing."""
        self.charge(program.num_operations)
        self.measurements += program.num_measurements
        start = int(self.registers[RECORDED])
        stop = start + program.num_records
        self._record = _grown(self._record, stop)
        if readout is not None and (len(readout.qubits) or readout.has_products):
            self._record[start:stop][readout.left_out] = LEFT_OUT
            self.readouts.append(readout)
        if len(self._trace):
            self._trace = _grown(self._trace, int(self.registers[TRACED]) + program.num_events)
        if len(self.registers) < COUNTERS + program.depth:
            self.registers = np.append(self.registers, np.zeros(program.depth, np.int64))
        self.registers[NEXT] = 0
        self.registers[REMAINING] = min(program.num_operations, _MOST_REMAINING)

    def _switch_rules(self) -> None:
        if self._frame is None:
            self._frame = framed(self.g)
            self.registers[KEEP_UNTIL] = self.registers[REMAINING] - OPERATIONS_PER_QUBIT_TO_KEEP * len(self.g)
        else:
            self._leave_any_frame()

    def _leave_any_frame(self) -> None:
        if self._frame is not None:
            unframe(self.g, self._frame)
            self._frame = None

    def _impossible(self) -> ImpossibleOutcomeError:
        index = int(self.registers[RECORDED])
        return impossible_outcome(f"measurement {index}", forced=int(self._record[index]))

    def measure(self, qubits: Iterable[int]) -> Bytes:
        """Measure each qubit in the Z basis, and return the outcomes."""
        builder = ProgramBuilder()
        for qubit in qubits:
            builder.emit(MEASURE, qubit)
        return self.run(builder.finish())
