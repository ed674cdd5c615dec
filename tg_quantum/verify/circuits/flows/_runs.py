"""A set of runs of one circuit on Bell pairs, chosen so that together they show all that the circuit does.

The interpreter makes one run, and ``_frames.py`` the others, which are called *shots*. Shot 0 is the interpreter's.
Shot j + 1 differs from it in free outcome number j, and in no other free outcome. Everything that a run records or
leaves behind is an affine function of its free outcomes, so these shots determine that function exactly.

If there are more free outcomes than shots, the later ones are given random values. A difference that only they could
show is then missed with probability 2^-511 at most.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block
from tg_quantum.core._paulis import letters_of, text_of
from tg_quantum.core._queries import expectation
from tg_quantum.gf2._eliminate import Elimination, product
from tg_quantum.gf2._packing import Bits, Words, aligned_copy, set_bits, unpack, width_for, zeros
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._machine import Machine
from tg_quantum.verify.circuits._choi import CircuitOnPairs
from tg_quantum.verify.circuits.flows._frames import Frames, bytes_of_frames, carry_frames
from tg_quantum.verify.circuits.flows._recording import Recording

_MOST_SHOTS = 4096
"""More shots make the verdict exact for more free outcomes, and every gate slower."""

_BITS_FOR_RESULTS = 1 << 28
"""A long record gets fewer shots, so that their results fit in this many bits. There are never fewer than 512,
since the rows of a packed matrix are multiples of that."""

_COPIES_OF_FRAMES = 6
"""About this many times the frames of one circuit are held at once, to compare two."""

_COPIES_OF_RESULTS = 6
"""The same for the results of the shots."""


class Eigenvalues(NamedTuple):
    """What some Paulis would read at the end of each shot."""

    is_certain: Bits
    """For each Pauli, whether the record determines its eigenvalue. If not, its row below means nothing."""
    is_negative: Words
    """A row for each Pauli, and a column for each shot."""


class Shots(NamedTuple):
    """Some runs of a circuit."""

    results: Words
    """A row for each compared value, and a column for each shot."""
    frames: Frames
    reference: Words
    """The array of the state in which the interpreter's run ended."""

    def stabilizers_on(self, qubits: list[int]) -> Words:
        """A basis of the Paulis on these qubits whose eigenvalues the record determines, as rows [x | z].

        They are those that commute with every gauge. The matrix has a row for X and for Z on each qubit, which says
        with which gauges it anticommutes, and an identity matrix to the right of those. After elimination, the rows
        that are 0 on the left have such Paulis on the right.
        """
        anticommuting = self.frames.gauges[_anticommuting_rows(qubits)]
        num_paulis, width = anticommuting.shape
        first_column = 64 * width
        matrix = zeros(num_paulis, width + width_for(num_paulis))
        matrix[:, :width] = anticommuting
        set_bits(matrix, np.arange(num_paulis), first_column + np.arange(num_paulis))

        elimination = Elimination(matrix)
        elimination.reduce(0, first_column)
        basis = Elimination(aligned_copy(matrix[elimination.rank :, width:]))
        basis.reduce(0, num_paulis)
        return basis.matrix

    def eigenvalues_of(self, paulis: Words, qubits: list[int]) -> Eigenvalues:
        """The eigenvalues of Paulis on these qubits, which are given as rows [x | z]."""
        rows = _anticommuting_rows(qubits)
        anticommuting_gauges = product(paulis, aligned_copy(self.frames.gauges[rows]))
        is_certain = np.count_nonzero(anticommuting_gauges, axis=1) == 0
        is_negative = product(paulis, aligned_copy(self.frames.shots[rows]))

        # So far a bit says whether its shot differs from the reference run. Add that run's own eigenvalue.
        letters = np.zeros(len(self.frames.gauges) // 2, np.uint8)
        places = np.array(qubits, np.int64)
        for index in np.flatnonzero(is_certain):
            x, z = unpack(paulis[index], 2 * len(qubits)).reshape(2, -1)
            letters[places] = letters_of(x, z)
            if expectation(self.reference, text_of(letters)) == -1:
                is_negative[index] = ~is_negative[index]
        return Eigenvalues(is_certain, is_negative)


def _anticommuting_rows(qubits: list[int]) -> list[int]:
    """For X on each qubit, and then for Z on each, the row that says which frames anticommute with it."""
    z_parts = [2 * qubit + 1 for qubit in qubits]
    x_parts = [2 * qubit for qubit in qubits]
    return z_parts + x_parts


def _reference_run(circuit: CircuitOnPairs, recording: Recording) -> Machine:
    """The machine at the end of the interpreter's run."""
    machine = circuit.machine_with_pairs(recording.num_qubits)
    block = Block(recording.program, rounding=recording.rounding)
    execute(LoweredCircuit(recording.num_qubits, [block], tolerance=circuit.lowered.tolerance), machine)
    return machine


class Runs:
    """Makes runs of a circuit. All circuits with as many compared values get the same number of shots."""

    def __init__(self, circuit: CircuitOnPairs, recording: Recording, bytes_in_use: int) -> None:
        self.circuit = circuit
        self._recording = recording
        self._entries = np.array(recording.entries, np.int64)
        """The entry of each result, in the order of the record."""
        num_results = len(self._entries)
        shots_needed = num_results + 1  # Every result may be free.
        shots_that_fit = _BITS_FOR_RESULTS // max(1, num_results)
        self._width = width_for(min(shots_needed, shots_that_fit, _MOST_SHOTS))
        self.num_shots = 64 * self._width

        num_bytes = bytes_in_use + _COPIES_OF_FRAMES * bytes_of_frames(recording.num_qubits, self.num_shots)
        num_bytes += _COPIES_OF_RESULTS * num_results * self.num_shots // 8
        require("memory_bytes", num_bytes, "the size in bytes of the comparison of these maps")

        machine = _reference_run(circuit, recording)
        self._reference = machine.g
        self._is_one_in_reference = machine.record.astype(np.bool_)

        # The random bits stay only for the free outcomes that get no shot of their own.
        flips = zeros(num_results, self._width)
        flips[:] = np.random.default_rng(0).integers(2**64, size=flips.shape, dtype=np.uint64)
        flips[:, 0] &= ~np.uint64(1)  # Shot 0 is the reference run.
        self.shots = self._make_shots(flips, flip_singly=True)
        """The shots that show all that this circuit does."""
        self.free_entries: list[int] = self._entries[self.shots.frames.is_free].tolist()
        """The compared values that are free outcomes, in their order."""

    @property
    def is_exact(self) -> bool:
        """Whether each free outcome has a shot of its own."""
        return len(self.free_entries) < self.num_shots

    def following(self, other: Shots) -> Shots:
        """Shots of this circuit, whose free outcomes have the values that they have in another circuit's shots."""
        flips = aligned_copy(other.results[self._entries])
        self._add_reference(flips)
        return self._make_shots(flips, flip_singly=False)

    def first_in_time(self, is_chosen: Bits) -> int:
        """Of some of the compared values, the one that this circuit records first."""
        chosen_in_order = self._entries[is_chosen[self._entries]]
        return int(chosen_in_order[0])

    def _make_shots(self, flips: Words, *, flip_singly: bool) -> Shots:
        program, num_qubits = self._recording.program, self._recording.num_qubits
        frames = carry_frames(program, num_qubits, self.circuit.pairs, flips, flip_singly=flip_singly)
        self._add_reference(flips)
        results_by_entry = flips[np.argsort(self._entries)]
        return Shots(results_by_entry, frames, self._reference)

    def _add_reference(self, rows: Words) -> None:
        """Turn the results of shots into their flips from the reference run, or back again."""
        np.invert(rows, out=rows, where=self._is_one_in_reference[:, None])
