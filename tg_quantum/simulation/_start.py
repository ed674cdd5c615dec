"""Where a run begins, and how its array becomes the user's state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from tg_quantum.core._graph import grown, induced
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bytes, Words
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
        g = grown(array_of(self._initial), self.num_qubits)
        if not isinstance(self.positions, range):
            others = np.setdiff1d(np.arange(self.num_qubits), self.positions)
            g = induced(g, np.argsort([*self.positions, *others]))
        machine = Machine(g, streams, force, tracing=tracing)
        machine.angle = self._initial._angle
        return machine

    def result(self, g: Words, angle: float) -> Any:
        state = self._circuit.finish(TwoGraphState._of(g, angle))
        if self._initial is not None:
            state._labels = self._initial.labels if state.num_qubits == self._initial.num_qubits else None
            state._has_phase = self._initial._has_phase
            if self._initial._coordinates:
                state._coordinates = {**self._initial._coordinates, **state._coordinates}
        return state
