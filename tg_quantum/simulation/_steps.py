"""The state of a circuit at each of its marks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic

import numpy as np

from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._info import (
    set_origin,
)
from tg_quantum.core._mixed import MixedState, StateT
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._packing import Bytes
from tg_quantum.simulation._execution import pauses
from tg_quantum.simulation._run import Run
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._start import Start


class Step(Generic[StateT]):
    """A moment in a run, as ``steps`` gives it.

    Attributes
    ----------
    index
        Which of the run's stops this is, counted from 0.
    state
        The state at that moment. It is a snapshot of your own: the run does not change it, nor it the run.
    outcomes
        The results of the measurements so far.

    Examples
    --------
    >>> first, last = tg.steps(stim.Circuit("X 0 \\n TICK \\n MR 0"))
    >>> first.index, first.outcomes, first.state.expectation("Z")
    (0, (), -1)
    >>> last.index, last.outcomes, last.state.expectation("Z")
    (1, (1,), 1)
    """

    __slots__ = ("_record", "index", "state")
    index: int
    state: StateT

    def __init__(self, index: int, state: StateT, record: Bytes) -> None:
        self.index = index
        self.state = state
        self._record = record

    @property
    def outcomes(self) -> tuple[int, ...]:
        """Every measurement's result up to here, in the order of execution."""
        return tuple(self._record.tolist())

    def __repr__(self) -> str:
        return f"<Step {self.index}: {len(self._record)} outcomes, {repr(self.state)[1:-1]}>"


def steps_of(circuit: LoweredCircuit, settings: RunSettings) -> Iterator[Step[TwoGraphState | MixedState]]:
    """Bad arguments are refused at once, but the circuit runs only as its steps are asked for."""
    start = Start(circuit, settings.initial)
    if settings.force is None:
        machine = start.machine(settings.streams)
    else:
        # A forced outcome may depend on free ones before it, so the branch is found first and then followed.
        whole = Run(circuit, settings, tracing=True)
        machine = start.machine(settings.streams, whole.record)
        machine.follow(np.array(whole.trace))

    def lazily() -> Iterator[Step[TwoGraphState | MixedState]]:
        index = 0
        for has_state in pauses(circuit, machine):
            if has_state:
                yield Step(index, start.result(machine.snapshot(), machine.angle), machine.record)
            index += 1
        final_state = start.result(machine.g, machine.angle)
        set_origin(final_state, settings.as_origin(circuit.fingerprint))
        yield Step(index, final_state, machine.record)

    return lazily()
