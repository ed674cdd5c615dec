"""Where a run begins, and how its array becomes the user's state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from tg_quantum.core._graph import grown, induced
from tg_quantum.core._info import (
    StateInfo,
    info_of,
    set_info,
)
from tg_quantum.core._mixed import MixedState, mixed_state_of
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
    extra_angle_of,
    state_of,
)
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bytes, Words
from tg_quantum.simulation._environment import FIRST_SPARES, shrink_environment, with_environment
from tg_quantum.simulation._interpreter import SPARE
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings


class Lowered(Protocol):
    """A circuit that is ready to run."""

    @property
    def num_qubits(self) -> int: ...

    @property
    def branches(self) -> bool:
        """Whether outcomes may decide more than Pauli gates."""

    @property
    def entry(self) -> Sequence[int] | None:
        """For a transpiled circuit, the physical qubit on which each logical one begins."""

    def marks(self, machine: Machine) -> Iterator[bool]:
        """Run, and pause at each mark to say whether there is a stabilizer state there."""

    def finish(self, state: TwoGraphState) -> TwoGraphState:
        """Turn the machine's qubits into the user's."""


def execute(circuit: Lowered, machine: Machine) -> None:
    for _ in circuit.marks(machine):
        pass


class Start:
    """|0…0⟩, or the initial state, with as many more qubits in |0⟩ as the circuit needs."""

    def __init__(self, circuit: Lowered, settings: RunSettings) -> None:
        self._circuit, self._initial = circuit, settings.initial
        given = 0 if self._initial is None else self._initial.num_qubits
        self.num_qubits = max(circuit.num_qubits, given)
        self.positions: Sequence[int] = range(given)
        """Where the initial state's qubits go."""
        if self._initial is not None and circuit.entry is not None:
            self.positions = circuit.entry
            if given != len(self.positions):
                raise TwoGraphError(
                    f"the initial state has {given} qubits, and the transpiled circuit {len(self.positions)} logical "
                    "ones; give it as many, or use layout='physical'"
                )

    def machine(self, streams: tuple[int, int], force: Bytes | None = None, *, tracing: bool = False) -> Machine:
        if self._initial is None:
            return Machine(grown(None, self.num_qubits), streams, force, tracing=tracing)
        n, pure = (
            self.num_qubits,
            self._initial.purification() if isinstance(self._initial, MixedState) else self._initial,
        )
        used = n + pure.num_qubits - self._initial.num_qubits
        g, places = grown(array_of(pure), used), [*self.positions, *range(n, used)]
        if places != list(range(len(places))):
            g = induced(g, np.argsort([*places, *np.setdiff1d(np.arange(used), places)]))
        machine = Machine(g, streams, force, tracing=tracing)
        machine.angle = extra_angle_of(pure)
        if isinstance(self._initial, MixedState):
            # A reset is then a channel, and draws no outcome.
            machine.registers[SPARE], machine.on_no_spare = used, lambda full: shrink_environment(full, n)
            with_environment(machine, n, used - n + FIRST_SPARES)
        return machine

    def _finished_mixed(self, g: Words) -> MixedState:
        """The environment's qubits stay, as if they were logical ones after the others."""
        whole, logical = state_of(g), getattr(self._circuit, "logical", None)
        if logical is None:
            state = mixed_state_of(g, self.num_qubits)
            set_info(state, info_of(self._circuit.finish(whole)).without_phase())
            return state
        circuit: Any = self._circuit
        kept = replace(circuit, logical=[*logical, *range(self.num_qubits, whole.num_qubits)]).finish(whole)
        return mixed_state_of(array_of(kept), len(logical))

    def result(self, g: Words, angle: float) -> Any:
        state: TwoGraphState | MixedState
        if isinstance(self._initial, MixedState):
            state = self._finished_mixed(g)
        else:
            state = self._circuit.finish(state_of(g, angle))
        if self._initial is not None:
            before = info_of(self._initial)
            labels = before.labels if state.num_qubits == self._initial.num_qubits else None
            coordinates = info_of(state).coordinates
            if before.coordinates:
                coordinates = {**before.coordinates, **coordinates}
            set_info(state, StateInfo(labels, coordinates, before.has_phase))
        return state
