"""A circuit as a state, so that comparing two states compares two circuits on every input.

Apply a circuit on n qubits to one half of each of n Bell pairs. The result, its *Choi state*, determines the circuit's
operator with its global phase. The untouched halves stand for the circuit's *inputs*, and the others are its *outputs*.
The cost is that of simulating the circuit on 2n qubits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import stim

from tg_quantum._support._limits import require
from tg_quantum.adapters.stim._objects import to_stim_tableau
from tg_quantum.adapters.stim._stub_gaps import tableau_from_numpy
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._graph import in_zero
from tg_quantum.core._state import TwoGraphState, array_of, state_of
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._machine import Machine

_COPIES_OF_STATE = 8
"""About this many times the array of one Choi state is held at once, to compare two."""

_COPIES_FOR_IMAGES = 20
"""The same while Stim finds the images, as it does only for circuits that differ."""


class Images(NamedTuple):
    """What a Clifford operator U makes of each qubit's X and Z: the Paulis U·X·U† and U·Z·U†."""

    xs: list[stim.PauliString]
    zs: list[stim.PauliString]


class CircuitOnPairs:
    """One circuit, taken as acting on ``num_inputs`` logical qubits. If it has fewer, it is padded with idle ones.

    The qubits are numbered with the circuit's own first, then the padding, and then the other halves of the pairs.
    """

    def __init__(self, lowered: LoweredCircuit, num_inputs: int) -> None:
        self.lowered = lowered
        self.num_inputs = num_inputs
        own_qubits = list(range(lowered.num_qubits))
        # The physical qubit on which each logical one begins, and that on which it ends.
        entry = own_qubits if lowered.layout is None else lowered.layout.entry
        exit = own_qubits if lowered.layout is None else lowered.layout.exit

        self._width = lowered.num_qubits + num_inputs - len(entry)
        """The number of qubits that the circuit acts on, with its ancillas and its padding."""
        padding = list(range(lowered.num_qubits, self._width))
        self._entry = entry + padding
        self.num_qubits = self._width + num_inputs
        self.inputs = list(range(self._width, self.num_qubits))
        self.outputs = exit + padding
        self.ancillas = sorted(set(own_qubits) - set(exit))
        """The qubits that hold no logical one at the end."""
        self.pairs = np.array([self._entry, self.inputs], np.int64).T
        """A Bell pair joins each input to the qubit on which it enters."""

    def machine_with_pairs(self, num_qubits: int) -> Machine:
        """A machine at the start of the circuit. All qubits outside the pairs are in |0⟩."""
        return Machine(array_of(TwoGraphState.from_edges(num_qubits, self.pairs, right=self.inputs)))

    def run_as_operator(self) -> TwoGraphState:
        """The state of all the qubits after a circuit that runs only gates."""
        _require_room(self.num_qubits, _COPIES_OF_STATE)
        machine = self.machine_with_pairs(self.num_qubits)
        execute(self.lowered, machine)
        return state_of(machine.g, machine.angle)

    def dirty_ancilla(self, run: TwoGraphState) -> int | None:
        """The first ancilla that such a run does not leave in |0⟩, and so leaves *dirty*; or None."""
        is_in_zero = in_zero(array_of(run))
        for ancilla in self.ancillas:
            if not is_in_zero[ancilla]:
                return ancilla
        return None

    def on_physical_qubits(self, images: Images) -> stim.Tableau:
        """The tableau that this circuit would have on all its qubits, if it did to the logical ones what is given."""
        entry, exit = self._entry, self.outputs
        layout = self.lowered.layout
        if layout is not None:
            entry = entry + layout.ancilla_entry
            exit = exit + layout.ancilla_exit
        on_logical = stim.Tableau.from_conjugated_generators(xs=images.xs, zs=images.zs)
        on_ancillas = stim.Tableau(self._width - self.num_inputs)
        gather = _permutation_to(entry).inverse()
        spread = _permutation_to(exit)
        return gather.then(on_logical + on_ancillas).then(spread)


def dirty_ancilla_in_words(side: str, ancilla: int) -> str:
    return f"physical qubit {ancilla} of the {side} circuit is an ancilla, and does not end in |0⟩"


def _require_room(num_qubits: int, copies: int) -> None:
    require("memory_bytes", copies * num_qubits**2 // 8, "the size in bytes of the comparison of these operators")


def images_of(choi_state: TwoGraphState) -> Images:
    """On the inputs, Stim's canonical generators of a Choi state are just X0, Z0, X1, Z1, …. The rest is the image."""
    _require_room(choi_state.num_qubits, _COPIES_FOR_IMAGES)
    n = choi_state.num_qubits // 2
    generators = to_stim_tableau(choi_state).to_stabilizers(canonicalize=True)
    images = [generator.sign * generator[n:] for generator in generators]
    return Images(xs=images[0::2], zs=images[1::2])


def _permutation_to(places: list[int]) -> stim.Tableau:
    """The tableau that moves qubit k to ``places[k]``."""
    moves = np.eye(len(places), dtype=np.bool_)[places]
    zeros = np.zeros_like(moves)
    return tableau_from_numpy(x2x=moves, x2z=zeros, z2x=zeros, z2z=moves)
