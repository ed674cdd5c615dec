"""The state of a circuit at each of its marks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from tg_quantum.core._info import (
    set_origin,
)
from tg_quantum.gf2._packing import Bytes
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._start import Lowered, Start


class Step:
    """A moment in a run: its ``index`` among the marks, the ``state`` then, and the ``outcomes`` so far."""

    __slots__ = ("_record", "index", "state")
    index: int
    state: Any

    def __init__(self, index: int, state: Any, record: Bytes) -> None:
        self.index, self.state, self._record = index, state, record

    @property
    def outcomes(self) -> tuple[int, ...]:
        """Every measurement's result up to here, in the order of execution."""
        return tuple(self._record.tolist())

    def __repr__(self) -> str:
        return f"<Step {self.index}: {len(self._record)} outcomes, {repr(self.state)[1:-1]}>"


def steps_of(circuit: Lowered, settings: RunSettings) -> Iterator[Step]:
    start, record, trace = Start(circuit, settings), None, None
    if settings.force is not None:
        # A forced outcome may depend on free ones before it, so the branch is found first and then followed.
        whole = Simulation(circuit, settings, tracing=True)
        record, trace = whole._record, whole._trace

    def run(machine: Machine) -> Iterator[Step]:
        index = -1
        for index, has_state in enumerate(circuit.marks(machine)):
            if has_state:
                yield Step(index, start.result(machine.snapshot(), machine.angle), machine.record)
        last = Step(index + 1, start.result(machine.g, machine.angle), machine.record)
        set_origin(last.state, settings.as_origin())
        yield last

    machine = start.machine(settings.streams, record)
    if trace is not None:
        machine.follow(np.array(trace))
    return run(machine)
