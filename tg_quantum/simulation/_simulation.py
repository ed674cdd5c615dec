"""Running a lowered circuit from |0…0⟩: forced outcomes, and their exact probability.

A reset of an entangled qubit is a measurement that nobody records. Drawing its outcome at once samples
correctly, but says nothing of the record's probability, and may rule out a forced outcome that another
draw allows. For those two questions the qubit is instead swapped into an environment of spare vertices.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Protocol

import numpy as np

from tg_quantum._limits import require
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._graph import grown, induced
from tg_quantum.core._layout import EXTRA_ROWS, LEFT
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import ImpossibleOutcomeError, TwoGraphError
from tg_quantum.gf2._eliminate import row_reduce
from tg_quantum.gf2._packing import Bits, Bytes, mask_of, positions, set_bits, take_columns
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.simulation._forcing import Force, completed, forced_record
from tg_quantum.simulation._interpreter import ENTANGLED_RESETS, OUTCOME_STREAM, SPARE, SPARE_END
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._trace import DEFERRED, FREE

_FIRST_SPARES = 64


@dataclass(frozen=True)
class RunSettings:
    """Everything that decides which branch of a circuit a run takes."""

    streams: tuple[int, int]
    keep_readout: bool
    noise: str
    physical: bool
    force: bytes | None = None
    forces_all: bool = False
    """Whether ``force`` came as a sequence, which must be as long as the record."""

    @classmethod
    def of(
        cls,
        seed: Seed = None,
        final_measurements: str = "drop",
        noise: str = "warn",
        layout: str = "logical",
        force: Force = None,
    ) -> RunSettings:
        """Check a user's arguments."""
        keep = as_choice(final_measurements, "final_measurements", ("drop", "keep")) == "keep"
        noise = as_choice(noise, "noise", ("warn", "ignore", "sample"))
        physical = as_choice(layout, "layout", ("logical", "physical")) == "physical"
        forced = None if force is None else forced_record(force)
        rng = generator(seed)
        streams = stream_start(rng), stream_start(rng)
        return cls(streams, keep, noise, physical, forced, forced is not None and not isinstance(force, Mapping))


class Lowered(Protocol):
    """A circuit that is ready to run."""

    @property
    def num_qubits(self) -> int: ...

    def execute(self, machine: Machine) -> object:
        """Run on a machine whose first ``num_qubits`` qubits are in |0⟩."""

    def finish(self, state: TwoGraphState) -> TwoGraphState:
        """Turn the machine's qubits into the user's."""


def _with_environment(machine: Machine, n: int, spares: int) -> Machine:
    require("qubits", n + spares, "the number of qubits, with one for each reset of an entangled qubit,")
    machine.g = grown(machine.g, n + spares)
    machine.registers[SPARE] = machine.registers[SPARE] or n
    machine.registers[SPARE_END] = n + spares
    return machine


def _shrink_environment(machine: Machine, n: int) -> None:
    """Keep at most n spare vertices: gates on the environment reduce its edges to a basis of their span."""
    basis = row_reduce(take_columns(machine.g[n:-EXTRA_ROWS], np.arange(n)), n)[0]
    used = n + len(basis)
    g = grown(induced(machine.g, np.arange(n)), used)
    g[LEFT] &= mask_of(range(n), used)
    rows, columns = positions(basis).T
    set_bits(g, n + rows, columns)
    set_bits(g, columns, n + rows)
    machine.g, machine.registers[SPARE] = g, used
    _with_environment(machine, n, 2 * len(basis) + _FIRST_SPARES)


class Simulation:
    """One run of a circuit: its ``state``, its ``outcomes`` and their ``probability``.

    >>> run = tg.simulate(stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1"), force=[1, None])
    >>> run.outcomes, run.probability
    ((1, 1), Fraction(1, 2))
    """

    def __init__(self, circuit: Lowered, settings: RunSettings, *, tracing: bool = False) -> None:
        self._circuit, self._settings = circuit, settings
        force = None if settings.force is None else np.frombuffer(settings.force, np.uint8)
        try:
            machine = self._run(force, tracing)
        except ImpossibleOutcomeError:
            # The free outcomes that came earlier may have fallen the wrong way.
            whole = completed(force, self._sampler()) if force is not None and FREE in force else None
            if whole is None:
                raise
            machine = self._run(whole, tracing)
        self._record, self._trace, self._operations = machine.record, machine.trace, machine.operations
        self._clbits = machine.clbits
        made = len(self._record)
        if force is not None and (len(force) > made or (settings.forces_all and len(force) < made)):
            raise TwoGraphError(
                f"force covers {len(force)} measurements but the circuit made {made}; "
                "give one entry for each (None leaves it free), or a mapping from index to outcome"
            )
        self._state = circuit.finish(TwoGraphState._of(machine.g, machine.angle))
        self._state._origin = settings

    def _run(self, force: Bytes | None, tracing: bool) -> Machine:
        machine = Machine(grown(None, self._circuit.num_qubits), self._settings.streams, force, tracing=tracing)
        try:
            self._circuit.execute(machine)
        except ImpossibleOutcomeError:
            if not machine.registers[ENTANGLED_RESETS]:
                raise
        self._coin_flips = None if machine.registers[ENTANGLED_RESETS] else machine.coin_flips
        if force is not None and self._coin_flips is None:
            return self._run_deferring_resets(force, tracing)
        return machine

    def _sampler(self) -> Callable[[], Bytes]:
        """Draws records of the circuit with the same noise."""
        outcome_stream, noise_stream = self._settings.streams
        rng = generator(outcome_stream)

        def sample() -> Bytes:
            machine = Machine(grown(None, self._circuit.num_qubits), (stream_start(rng), noise_stream))
            self._circuit.execute(machine)
            return machine.record

        return sample

    def _run_deferring_resets(self, force: Bytes, tracing: bool) -> Machine:
        n = self._circuit.num_qubits
        machine = Machine(grown(None, n), self._settings.streams, force, tracing=tracing)
        machine.on_no_spare = lambda full: _with_environment(full, n, 2 * (len(full.g) - EXTRA_ROWS - n))
        self._circuit.execute(_with_environment(machine, n, _FIRST_SPARES))
        self._coin_flips = machine.coin_flips
        closing = Machine(machine.g, (int(machine.registers[OUTCOME_STREAM]), 0))
        hidden = closing.measure(range(n, int(machine.registers[SPARE])))
        if tracing:
            machine.trace[machine.trace == DEFERRED] = hidden
        machine.g = induced(machine.g, np.arange(n))
        return machine

    @property
    def state(self) -> TwoGraphState:
        """The state at the end of the circuit."""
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
            n = self._circuit.num_qubits
            machine = Machine(grown(None, n), self._settings.streams, self._record)
            machine.on_no_spare = lambda full: _shrink_environment(full, n)
            self._circuit.execute(_with_environment(machine, n, _FIRST_SPARES))
            self._coin_flips = machine.coin_flips
        return Fraction(1, 1 << self._coin_flips)

    def __repr__(self) -> str:
        return f"<Simulation: {self._state.num_qubits} qubits, {len(self._record)} outcomes>"
