"""Running a lowered circuit: forced outcomes, and their exact probability.

A reset of an entangled qubit is a measurement that nobody records. Drawing its outcome at once samples
correctly, but says nothing of the record's probability, and may rule out a forced outcome that another
draw allows. For those two questions the qubit is instead swapped into an environment of spare vertices.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from tg_quantum.core._graph import entangled, induced
from tg_quantum.core._info import (
    set_origin,
)
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._observables import Observable, measure_product
from tg_quantum.core._stabilizers import stabilizers_of
from tg_quantum.core._state import array_of
from tg_quantum.errors import ImpossibleOutcomeError, TwoGraphError
from tg_quantum.gf2._packing import Bits, Bytes, Words, aligned_copy
from tg_quantum.gf2._random import generator, stream_start
from tg_quantum.simulation._environment import FIRST_SPARES, shrink_environment, with_environment
from tg_quantum.simulation._forcing import completed
from tg_quantum.simulation._interpreter import ENTANGLED_RESETS, OUTCOME_STREAM, SPARE
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._start import Lowered, Start, execute
from tg_quantum.simulation._trace import DEFERRED, FREE

_TRIES_UNDER_CONTROL_FLOW = 256


@dataclass(frozen=True)
class Measurements:
    """How many measurements a run made and how many it left out, and what those would not have read."""

    kept: int
    dropped: int
    dropped_products: bool
    unread: list[int]
    """The entangled qubits that no dropped one-qubit measurement reads."""

    @classmethod
    def of(cls, machine: Machine) -> Measurements:
        if not machine.readouts:
            return cls(machine.measurements, 0, False, [])
        unread = entangled(machine.g)
        for readout in machine.readouts:
            unread[readout.qubits] = False
        dropped = sum(int(np.count_nonzero(readout.left_out)) for readout in machine.readouts)
        products = any(readout.has_products for readout in machine.readouts)
        return cls(machine.measurements - dropped, dropped, products, np.flatnonzero(unread).tolist())


class Simulation:
    """One run of a circuit: its ``state``, its ``outcomes`` and their ``probability``.

    >>> run = tg.simulate(stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1"), force=[1, None])
    >>> run.outcomes, run.probability
    ((1, 1), Fraction(1, 2))
    """

    def __init__(self, circuit: Lowered, settings: RunSettings, *, tracing: bool = False) -> None:
        self._circuit, self._settings, self._start = circuit, settings, Start(circuit, settings)
        force = None if settings.force is None else np.frombuffer(settings.force, np.uint8)
        machine = self._fitted_run(force, tracing)
        made = len(machine.record)
        if not self._fits(machine):
            raise TwoGraphError(
                f"force covers {len(settings.force or b'')} measurements but the circuit made {made}; "
                "give one entry for each (None leaves it free), or a mapping from index to outcome"
            )
        self._record, self._trace, self._operations = machine.record, machine.trace, machine.operations
        self._clbits, self._rounding = machine.clbits, machine.rounding
        self._measurements = Measurements.of(machine)
        self._state: Any = self._start.result(machine.g, machine.angle)
        set_origin(self._state, settings.as_origin())

    def _fits(self, machine: Machine) -> bool:
        """Whether the run made as many measurements as ``force`` speaks of."""
        forced, made = len(self._settings.force or b""), len(machine.record)
        return forced == made if self._settings.forces_all else forced <= made

    def _fitted_run(self, force: Bytes | None, tracing: bool) -> Machine:
        """A run with the forced outcomes. The free ones that come earlier may at first fall the wrong way."""
        if force is None or FREE not in force:
            return self._run(force, tracing)
        machine = refusal = None
        for attempt, stream in self._attempts(force):
            try:
                machine = self._run(attempt, tracing, stream)
            except ImpossibleOutcomeError as error:
                refusal = refusal or error
                continue
            if self._fits(machine) or not self._circuit.branches:
                return machine
        if refusal is not None:
            raise refusal
        assert machine is not None
        return machine

    def _attempts(self, force: Bytes) -> Iterator[tuple[Bytes, int | None]]:
        """Records to force, each with the stream for its free outcomes if that is not the seed's own."""
        yield force, None
        if (whole := completed(force, self._sampler())) is not None:
            yield whole, None
        rng = generator(self._settings.streams[0])
        for _ in range(_TRIES_UNDER_CONTROL_FLOW if self._circuit.branches else 0):
            yield force, stream_start(rng)

    def _run(self, force: Bytes | None, tracing: bool, outcome_stream: int | None = None) -> Machine:
        streams = self._settings.streams if outcome_stream is None else (outcome_stream, self._settings.streams[1])
        machine = self._start.machine(streams, force, tracing=tracing)
        try:
            execute(self._circuit, machine)
        except ImpossibleOutcomeError:
            if not machine.registers[ENTANGLED_RESETS]:
                raise
        self._coin_flips = None if machine.registers[ENTANGLED_RESETS] else machine.coin_flips
        if force is not None and self._coin_flips is None:
            return self._run_deferring_resets(force, tracing, streams)
        return machine

    def _sampler(self) -> Callable[[], Bytes]:
        """Draws records of the circuit with the same noise."""
        outcome_stream, noise_stream = self._settings.streams
        rng = generator(outcome_stream)

        def sample() -> Bytes:
            machine = self._start.machine((stream_start(rng), noise_stream))
            execute(self._circuit, machine)
            return machine.record

        return sample

    def _run_deferring_resets(self, force: Bytes, tracing: bool, streams: tuple[int, int]) -> Machine:
        n = self._start.num_qubits
        machine = self._start.machine(streams, force, tracing=tracing)
        machine.on_no_spare = lambda full: with_environment(full, n, 2 * (len(full.g) - EXTRA_ROWS - n))
        execute(self._circuit, with_environment(machine, n, FIRST_SPARES))
        self._coin_flips = machine.coin_flips
        spares, streams = range(n, int(machine.registers[SPARE])), (int(machine.registers[OUTCOME_STREAM]), 0)
        hidden = Machine(machine.g, streams, self._fitting_target(machine.g, spares)).measure(spares)
        if tracing:
            machine.trace[machine.trace == DEFERRED] = hidden
        machine.g = induced(machine.g, np.arange(n))
        return machine

    def _fitting_target(self, g: Words, spares: range) -> Bytes | None:
        """Outcomes for the environment that give the target, if any do: those found after projecting onto it."""
        target, places = self._settings.target, getattr(self._circuit, "logical", None) or range(spares.start)
        if target is None or target.num_qubits != len(places) or not spares:
            return None
        trial, generators = aligned_copy(g), stabilizers_of(array_of(target))
        for text in map(generators.text, range(len(places))):
            paulis = {places[v]: letter for v, letter in enumerate(text[1:]) if letter != "I"}
            with contextlib.suppress(ImpossibleOutcomeError):
                measure_product(trial, Observable(paulis, text[0] == "-", text), 0, None)
        return Machine(trial).measure(spares)

    @property
    def state(self) -> Any:
        """The state at the end of the circuit: a ``TwoGraphState``, or a ``MixedState`` if it began in one."""
        return self._state

    @cached_property
    def outcomes(self) -> tuple[int, ...]:
        """Every measurement's result, in the order of execution, which is Stim's record order."""
        return tuple(self._record.tolist())

    @property
    def clbits(self) -> tuple[int, ...] | None:
        """A Qiskit circuit's classical bits at the end, in the order of ``circuit.clbits``; None for Stim."""
        return None if self._clbits is None else tuple(self._clbits)

    @property
    def record(self) -> Bits:
        """The outcomes as a boolean array, which Stim's converters take."""
        return self._record.astype(np.bool_)

    @property
    def probability(self) -> Fraction:
        """The probability of these outcomes, given the noise that was sampled, if any."""
        if self._coin_flips is None:
            n = self._start.num_qubits
            machine = self._start.machine(self._settings.streams, self._record)
            machine.on_no_spare = lambda full: shrink_environment(full, n)
            execute(self._circuit, with_environment(machine, n, FIRST_SPARES))
            self._coin_flips = machine.coin_flips
        return Fraction(1, 1 << self._coin_flips)

    def __repr__(self) -> str:
        return f"<Simulation: {self._state.num_qubits} qubits, {len(self._record)} outcomes>"
