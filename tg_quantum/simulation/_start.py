"""Where a run begins, and how its array becomes the user's state."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tg_quantum.circuit._layout import on_logical_qubits
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._graph import grown, induced
from tg_quantum.core._info import StateInfo, info_of, set_info
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._mixed import MixedState, mixed_state_of
from tg_quantum.core._state import TwoGraphState, array_of, extra_angle_of, state_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bytes, Words
from tg_quantum.simulation._environment import FIRST_SPARES, shrink_environment, with_environment
from tg_quantum.simulation._interpreter import SPARE
from tg_quantum.simulation._machine import Machine


class Start:
    """|0…0⟩, or the initial state, with as many more qubits in |0⟩ as the circuit needs.

    The machine holds ``num_qubits`` qubits, which are the physical ones of a transpiled circuit. The environment of a
    mixed initial state follows them.
    """

    def __init__(self, circuit: LoweredCircuit, initial: TwoGraphState | MixedState | None) -> None:
        self._circuit = circuit
        self._initial = initial
        given = 0 if initial is None else initial.num_qubits
        self.num_qubits = max(circuit.num_qubits, given)
        self.positions: Sequence[int] = range(given)
        """Where the initial state's qubits go."""
        if initial is not None and circuit.layout is not None:
            self.positions = circuit.layout.entry
            if given != len(self.positions):
                raise TwoGraphError(
                    f"the initial state has {given} qubits, and the transpiled circuit {len(self.positions)} logical "
                    "ones; give it as many, or use layout='physical' (--layout physical)"
                )
        self.exits: Sequence[int] = range(self.num_qubits) if circuit.layout is None else circuit.layout.exit
        """Where the final state's qubits are found."""
        self._num_logical_qubits = len(self.exits)
        self._info = self._info_of_results()

    def machine(self, streams: tuple[int, int], force: Bytes | None = None, *, tracing: bool = False) -> Machine:
        """A new machine in the starting state."""
        n, initial = self.num_qubits, self._initial
        if initial is None:
            return Machine(grown(None, n), streams, force, tracing=tracing)

        pure = initial.purification() if isinstance(initial, MixedState) else initial
        environment = pure.num_qubits - initial.num_qubits
        places = [*self.positions, *range(n, n + environment)]
        machine = Machine(_placed(pure, places, n + environment), streams, force, tracing=tracing)
        machine.angle = extra_angle_of(pure)
        if isinstance(initial, MixedState):
            # A reset is then a channel: it moves its qubit into the environment, and draws no outcome.
            machine.registers[SPARE] = n + environment
            machine.on_no_spare = lambda full: shrink_environment(full, n)
            with_environment(machine, n, environment + FIRST_SPARES)
        return machine

    def result(self, g: Words, angle: float) -> TwoGraphState | MixedState:
        """The user's state, given a machine's array and angle. It takes the array over."""
        layout = self._circuit.layout
        if isinstance(self._initial, MixedState):
            if layout is not None:
                environment = range(self.num_qubits, len(g) - EXTRA_ROWS)
                g = array_of(on_logical_qubits(state_of(g), [*layout.exit, *environment]))
            return mixed_state_of(g, self._num_logical_qubits, self._info)
        if layout is None:
            return state_of(g, angle, self._info)
        logical = on_logical_qubits(state_of(g, angle), layout.exit)
        set_info(logical, self._info)
        return logical

    def _info_of_results(self) -> StateInfo:
        """The initial state's record, with the circuit's coordinates over its own. Added qubits end its labels."""
        coordinates = self._circuit.coordinates
        if self._initial is None:
            return StateInfo(coordinates=coordinates)
        before = info_of(self._initial)
        labels = before.labels if self._num_logical_qubits == self._initial.num_qubits else None
        if before.coordinates:
            coordinates = {**before.coordinates, **coordinates}
        return StateInfo(labels, coordinates, before.has_phase)


def _placed(state: TwoGraphState, places: list[int], size: int) -> Words:
    """A new array of ``size`` qubits, in which the state's qubit k is at ``places[k]`` and all others are in |0⟩."""
    g = grown(array_of(state), size)
    if places == list(range(len(places))):
        return g
    other_places = np.setdiff1d(np.arange(size), places)
    return induced(g, np.argsort([*places, *other_places]))
