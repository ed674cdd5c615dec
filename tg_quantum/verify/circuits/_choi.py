"""A circuit as a state, so that comparing two states compares two circuits on every input.

Apply a circuit on n qubits to one half of each of n Bell pairs. The result, its *Choi state*, determines the circuit's
operator with its global phase. The untouched halves stand for the circuit's *inputs*, and the others are its *outputs*.
The cost is that of simulating the circuit on 2n qubits.

With measurements or resets a circuit is a *map*. Its deferral (``verify/_deferral.py``) is applied instead, and the map
is determined by the stabilizers that lie on the inputs, the outputs and the qubits that hold the outcomes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import stim

from tg_quantum.adapters.stim._objects import to_stim_tableau
from tg_quantum.adapters.stim._stub_gaps import tableau_from_numpy
from tg_quantum.circuit._layout import on_logical_qubits
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._program import program_of
from tg_quantum.core._graph import induced
from tg_quantum.core._state import TwoGraphState, array_of, state_of
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._machine import Machine
from tg_quantum.verify._deferral import deferred


class MapState(NamedTuple):
    """The Choi state of a map. Its qubits are the inputs, the outputs, the outcomes, and then those that are lost."""

    state: TwoGraphState
    num_inputs: int
    num_outcomes: int
    clbits: list[int]
    """For a Qiskit circuit, the classical bit of each outcome, in ascending order."""

    @property
    def num_visible(self) -> int:
        """How many qubits are inputs, outputs or outcomes."""
        return 2 * self.num_inputs + self.num_outcomes


class Images(NamedTuple):
    """What a Clifford operator U makes of each qubit's X and Z: the Paulis U·X·U† and U·Z·U†."""

    xs: list[stim.PauliString]
    zs: list[stim.PauliString]


class CircuitOnPairs:
    """One circuit, taken as acting on ``num_inputs`` logical qubits. If it has fewer, it is padded with idle ones.

    The qubits are numbered with the circuit's own first, then the padding, and then the other halves of the pairs.
    """

    def __init__(self, circuit: LoweredCircuit, num_inputs: int) -> None:
        self._circuit = circuit
        self._num_inputs = num_inputs
        own_qubits = list(range(circuit.num_qubits))
        entry = own_qubits if circuit.layout is None else circuit.layout.entry
        exit = own_qubits if circuit.layout is None else circuit.layout.exit

        self._width = circuit.num_qubits + num_inputs - len(entry)
        """The number of qubits that the circuit acts on, with its ancillas and its padding."""
        padding = list(range(circuit.num_qubits, self._width))
        self._entry = entry + padding
        self._exit = exit + padding
        self._inputs = list(range(self._width, self._width + num_inputs))

    def as_operator(self) -> TwoGraphState:
        """The Choi state of a unitary circuit, on the inputs and then the outputs. Its ancillas must end in |0⟩."""
        machine = self._machine_with_pairs(self._width + self._num_inputs)
        execute(self._circuit, machine)
        return on_logical_qubits(state_of(machine.g, machine.angle), self._inputs + self._exit)

    def as_map(self, by_clbit: bool) -> MapState:
        """The Choi state of any circuit. The outcomes come in the order of their classical bits, or of the record."""
        deferral = deferred(self._circuit, first_spare=self._width + self._num_inputs)
        machine = self._machine_with_pairs(deferral.num_qubits)
        instructions = np.zeros((len(deferral.gates), 4), np.int64)
        instructions[:, :3] = np.array(deferral.gates, np.int64).reshape(-1, 3)
        machine.run(program_of(instructions))

        outcomes = deferral.outcome_qubits
        if by_clbit:
            outcomes = [outcomes[index] for index in np.argsort(deferral.clbits, kind="stable")]
        visible = self._inputs + self._exit + outcomes
        lost = np.setdiff1d(np.arange(deferral.num_qubits), visible)
        order = np.concatenate([visible, lost]).astype(np.int64)
        return MapState(state_of(induced(machine.g, order)), self._num_inputs, len(outcomes), sorted(deferral.clbits))

    def _machine_with_pairs(self, num_qubits: int) -> Machine:
        """A Bell pair joins each input to the qubit on which it enters. All other qubits are in |0⟩."""
        pairs = np.array([self._entry, self._inputs], np.int64).T
        return Machine(array_of(TwoGraphState.from_edges(num_qubits, pairs, right=self._inputs)))

    def on_physical_qubits(self, images: Images) -> stim.Tableau:
        """The tableau that this circuit would have on all its qubits, if it did to the logical ones what is given."""
        entry, exit = self._entry, self._exit
        layout = self._circuit.layout
        if layout is not None:
            entry = entry + layout.ancilla_entry
            exit = exit + layout.ancilla_exit
        on_logical = stim.Tableau.from_conjugated_generators(xs=images.xs, zs=images.zs)
        on_ancillas = stim.Tableau(self._width - self._num_inputs)
        gather = _permutation_to(entry).inverse()
        spread = _permutation_to(exit)
        return gather.then(on_logical + on_ancillas).then(spread)


def images_of(choi_state: TwoGraphState) -> Images:
    """On the inputs, Stim's canonical generators of a Choi state are just X0, Z0, X1, Z1, …. The rest is the image."""
    n = choi_state.num_qubits // 2
    generators = to_stim_tableau(choi_state).to_stabilizers(canonicalize=True)
    images = [generator.sign * generator[n:] for generator in generators]
    return Images(xs=images[0::2], zs=images[1::2])


def _permutation_to(places: list[int]) -> stim.Tableau:
    """The tableau that moves qubit k to ``places[k]``."""
    moves = np.eye(len(places), dtype=np.bool_)[places]
    zeros = np.zeros_like(moves)
    return tableau_from_numpy(x2x=moves, x2z=zeros, z2x=zeros, z2z=moves)
