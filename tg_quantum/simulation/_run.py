"""One run of a lowered circuit: forced outcomes, and their exact probability.

Each measurement that is not certain is a fair coin, so a record has the probability 2^-(the coins that were flipped).

A reset of an entangled qubit is a measurement that nobody records. Drawing its outcome at once samples correctly, but
says nothing of the record's probability, and may rule out a forced outcome that another draw allows. For those two
questions the circuit runs again with the resets *deferred*: each swaps its qubit into an environment of spare vertices.
Such a run also serves to make the resets fit a given state (``_fitting.py``).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._graph import entangled, induced
from tg_quantum.core._info import info_of, set_origin
from tg_quantum.core._labels import numbered_as
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState, state_of
from tg_quantum.errors import ImpossibleOutcomeError, LimitError, TwoGraphError
from tg_quantum.gf2._packing import Bytes
from tg_quantum.gf2._random import generator, stream_start
from tg_quantum.simulation._environment import FIRST_SPARES, double_environment, shrink_environment, with_environment
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._fitting import fits, outcomes_giving
from tg_quantum.simulation._forcing import completed
from tg_quantum.simulation._interpreter import (
    DEFERS_UNCERTAIN,
    ENTANGLED_RESETS,
    OUTCOME_STREAM,
    SPARE,
    UNCERTAIN_RESETS,
)
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._start import Start
from tg_quantum.simulation._trace import DEFERRED, FREE

_TRIES_UNDER_CONTROL_FLOW = 256
"""How many random draws of the free outcomes are tried, where control flow rules out solving for them."""


class Measurements(NamedTuple):
    """How many measurements a run made and how many it left out, and what those would not have read."""

    kept: int
    dropped: int
    dropped_products: bool
    """Whether one that was left out measures a product of Paulis."""
    not_read_out: list[int]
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


def _reset_drew_an_outcome(machine: Machine) -> bool:
    return bool(machine.registers[ENTANGLED_RESETS])


class Run:
    """A finished run, with all that other packages need to know of it. Users see it as a ``Simulation``."""

    def __init__(self, circuit: LoweredCircuit, settings: RunSettings, *, tracing: bool = False) -> None:
        """With ``tracing`` it lists all its random events (see ``_trace.py``), so that a referee can follow them."""
        self.circuit = circuit
        self.settings = settings
        self.start = Start(circuit, settings.initial)
        self._coin_flips: int | None = None
        """None for as long as resets of entangled qubits hide the number."""
        self.has_untried_resets = False
        """Whether the run misses its target, and has too many resets for their other outcomes to be tried."""

        force = None if settings.force is None else np.frombuffer(settings.force, np.uint8)
        machine = self._run_with_forced_outcomes(force, tracing)
        if not settings.force_fits(len(machine.record)):
            raise TwoGraphError(
                f"force covers {len(settings.force or b'')} measurements but the circuit made {len(machine.record)}; "
                "give one entry for each (None leaves it free), or a mapping from index to outcome"
            )
        if settings.target is not None:
            machine = self._fitted_to(settings.target, machine, tracing)

        has_uncertain_resets = bool(machine.registers[UNCERTAIN_RESETS])
        self.hides_outcomes = has_uncertain_resets and not isinstance(settings.initial, MixedState)
        """Whether a reset could have fallen in another way. From a mixed state, resets have no outcomes."""
        self.record = machine.record
        self.trace = machine.trace
        self.operations = machine.operations
        self.rounding = machine.rounding
        self.clbits = None if circuit.num_clbits is None else machine.memory.bits
        self.measurements = Measurements.of(machine)
        self.state = self.start.result(machine.g, machine.angle)
        self.origin = settings.as_origin(circuit.fingerprint)
        set_origin(self.state, self.origin)

    @property
    def is_random(self) -> bool:
        """Whether other draws of the outcomes could have taken another branch."""
        return self._coin_flips != 0

    def probability(self) -> Fraction:
        """That of the record, given the noise that was drawn."""
        if self._coin_flips is None:
            n = self.start.num_qubits
            machine = self.start.machine(self.settings.streams, self.record)
            machine.on_no_spare = lambda full: shrink_environment(full, n)
            execute(self.circuit, with_environment(machine, n, FIRST_SPARES))
            self._coin_flips = machine.coin_flips
        return Fraction(1, 1 << self._coin_flips)

    def _run_with_forced_outcomes(self, force: Bytes | None, tracing: bool) -> Machine:
        """A run with the forced outcomes. The free ones that come earlier may at first fall the wrong way."""
        if force is None or FREE not in force:
            return self._run_once(force, tracing, self.settings.streams)
        machine = first_refusal = None
        for record, outcome_stream in self._attempts(force):
            try:
                machine = self._run_once(record, tracing, (outcome_stream, self.settings.streams[1]))
            except ImpossibleOutcomeError as error:
                first_refusal = first_refusal or error
                continue
            # Without control flow every attempt makes as many measurements, so another could not fit better.
            if self.settings.force_fits(len(machine.record)) or not self.circuit.has_control_flow:
                return machine
        if first_refusal is not None:
            raise first_refusal
        assert machine is not None
        return machine

    def _attempts(self, force: Bytes) -> Iterator[tuple[Bytes, int]]:
        """Records to force, each with the stream from which its free outcomes are to be drawn."""
        own_stream = self.settings.streams[0]
        yield force, own_stream
        whole_record = completed(force, self._sampler())
        if whole_record is not None:
            yield whole_record, own_stream
        if self.circuit.has_control_flow:
            rng = generator(own_stream)
            for _ in range(_TRIES_UNDER_CONTROL_FLOW):
                yield force, stream_start(rng)

    def _run_once(self, force: Bytes | None, tracing: bool, streams: tuple[int, int]) -> Machine:
        """Run with these random streams, and note the number of coins that were flipped if that can be told."""
        machine = self.start.machine(streams, force, tracing=tracing)
        try:
            execute(self.circuit, machine)
        except ImpossibleOutcomeError:
            if not _reset_drew_an_outcome(machine):
                raise
            # The reset's own draw may be to blame, so the run with deferred resets below decides.
        if not _reset_drew_an_outcome(machine):
            self._coin_flips = machine.coin_flips
        elif force is None:
            self._coin_flips = None
        else:
            return self._run_deferring_resets(force, tracing, streams)
        return machine

    def _sampler(self) -> Callable[[], Bytes]:
        """Draws records of the circuit with the same noise."""
        outcome_stream, noise_stream = self.settings.streams
        rng = generator(outcome_stream)

        def sample() -> Bytes:
            machine = self.start.machine((stream_start(rng), noise_stream))
            execute(self.circuit, machine)
            return machine.record

        return sample

    def _fitted_to(self, target: TwoGraphState, machine: Machine, tracing: bool) -> Machine:
        """A run with the same record as the machine's, whose resets give the target if they can."""
        uncertain_resets = int(machine.registers[UNCERTAIN_RESETS])
        if not uncertain_resets:
            return machine
        state = self.start.result(machine.snapshot(), machine.angle)
        if not isinstance(state, TwoGraphState) or state.num_qubits != target.num_qubits:
            return machine
        target = numbered_as(state, target)
        if fits(state, target):
            return machine
        try:  # Each deferred reset takes a spare qubit.
            require("qubits", self.start.num_qubits + uncertain_resets, "the number of qubits and resets")
            return self._run_deferring_resets(machine.record, tracing, self.settings.streams, target)
        except LimitError:
            self.has_untried_resets = True
            return machine

    def _run_deferring_resets(
        self, force: Bytes, tracing: bool, streams: tuple[int, int], target: TwoGraphState | None = None
    ) -> Machine:
        """Keep all that the resets discard until the end, and only then measure it to settle their outcomes."""
        n = self.start.num_qubits
        machine = self.start.machine(streams, force, tracing=tracing)
        machine.on_no_spare = lambda full: double_environment(full, n)
        # The outcome of an unentangled qubit's reset changes only the global phase, so it matters only if that does.
        machine.registers[DEFERS_UNCERTAIN] = target is not None and info_of(target).has_phase
        execute(self.circuit, with_environment(machine, n, FIRST_SPARES))
        self._coin_flips = machine.coin_flips

        discarded = range(n, int(machine.registers[SPARE]))
        wanted = None
        if target is not None:
            wanted = outcomes_giving(target, state_of(machine.g, machine.angle), self.start.exits, discarded)
        later_streams = int(machine.registers[OUTCOME_STREAM]), 0
        reset_outcomes = Machine(machine.g, later_streams, wanted).measure(discarded)
        if tracing:
            machine.trace[machine.trace == DEFERRED] = reset_outcomes
        machine.g = induced(machine.g, np.arange(n))
        return machine
