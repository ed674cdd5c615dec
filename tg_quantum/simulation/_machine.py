"""Runs packed programs on a state's array, in slices that leave room for Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._program import MEASURE, Program, ProgramBuilder
from tg_quantum.circuit._readout import Readout
from tg_quantum.core._layout import slice_length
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
    OUTCOME_STREAM,
    PAUSED,
    RECORDED,
    REMAINING,
    SWITCH,
    TRACED,
    interpret,
)
from tg_quantum.simulation._trace import FREE, LEFT_OUT


def _grown(buffer: Bytes, size: int) -> Bytes:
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
        self.angle = self.rounding = 0.0
        self.memory = Memory(0)
        self.registers = np.zeros(COUNTERS, np.int64)
        self.registers[OUTCOME_STREAM], self.registers[NOISE_STREAM] = streams
        self.on_no_spare: Callable[[Machine], object] | None = None
        self._record = np.zeros(0, np.uint8) if force is None else force.copy()
        self._trace = np.zeros(int(tracing), np.uint8)
        self._frame: Frame | None = None
        self.operations = self.measurements = 0
        self.readouts: list[Readout] = []
        """Those that were left out so far."""

    @property
    def record(self) -> Bytes:
        return self._record[: self.registers[RECORDED]]

    @property
    def trace(self) -> Bytes:
        return self._trace[: self.registers[TRACED]]

    @property
    def coin_flips(self) -> int:
        return int(self.registers[COIN_FLIPS])

    def charge(self, operations: int) -> None:
        self.operations += operations
        require("operations", self.operations, "the number of operations to run")

    def follow(self, trace: Bytes) -> None:
        """Give resets the outcomes that they had in an earlier run."""
        self._trace, self.registers[FOLLOWING] = trace, 1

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
        """The same, with a pause at each MARK."""
        self.charge(program.num_operations)
        start = int(self.registers[RECORDED])
        self._record = _grown(self._record, start + program.num_records)
        own = self._record[start : start + program.num_records]
        self.measurements += program.num_measurements
        if readout is not None and (len(readout.qubits) or readout.has_products):
            own[readout.left_out] = LEFT_OUT
            self.readouts.append(readout)
        if len(self._trace):
            self._trace = _grown(self._trace, int(self.registers[TRACED]) + program.num_events)
        if len(self.registers) < COUNTERS + program.depth:
            self.registers = np.append(self.registers, np.zeros(program.depth, np.int64))
        self.registers[NEXT], self.registers[REMAINING] = 0, min(program.num_operations, 1 << 62)
        while True:
            arrays = program.code, program.channels, self.registers, self._record, self._trace
            status = interpret(self.g, self._frame, *arrays, slice_length(self.g))
            if status == IMPOSSIBLE:
                raise self._impossible()
            if status == SWITCH and self._frame is None:
                self._frame, self.registers[KEEP_UNTIL] = framed(self.g), self.registers[REMAINING] - 8 * len(self.g)
            elif status == AT_MARK:
                yield True
            elif status != PAUSED and self._frame is not None:
                unframe(self.g, self._frame)
                self._frame = None
            if status == DONE:
                return self.record[start:]
            if status == NO_SPARE:
                assert self.on_no_spare is not None
                self.on_no_spare(self)

    def _impossible(self) -> ImpossibleOutcomeError:
        index = int(self.registers[RECORDED])
        forced = int(self._record[index])
        return ImpossibleOutcomeError(
            f"measurement {index} is certain to give {1 - forced}, so it cannot be forced to {forced}; "
            "force the other outcome or leave it free"
        )

    def measure(self, qubits: Iterable[int]) -> Bytes:
        builder = ProgramBuilder()
        for qubit in qubits:
            builder.emit(MEASURE, qubit)
        return self.run(builder.finish())
