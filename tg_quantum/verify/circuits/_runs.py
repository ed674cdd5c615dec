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
from tg_quantum.verify.circuits._choi import CircuitOnPairs
from tg_quantum.verify.circuits._frames import Frames, bytes_of_frames, carry_frames
from tg_quantum.verify.circuits._recording import Recording

_MOST_SHOTS = 4096
"""More shots make the verdict exact for more free outcomes, and every gate slower."""

_BITS_FOR_RESULTS = 1 << 28
"""A long record gets fewer shots, so that their results fit in this many bits. There are never fewer than 512."""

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

        They are those that commute with every gauge. Beside each row that X or Z on one qubit would anticommute with
        goes a row of the identity. Elimination then finds the sums of rows that are 0, and says which rows they sum.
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

        # So far that says where a shot differs from the reference run.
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


class Runs:
    """Makes runs of a circuit. All circuits with as many compared values get the same number of shots."""

    def __init__(self, circuit: CircuitOnPairs, recording: Recording, bytes_in_use: int) -> None:
        self.circuit = circuit
        self._recording = recording
        self._entries = np.array(recording.entries, np.int64)
        num_results = len(self._entries)
        self._width = width_for(min(num_results + 1, _MOST_SHOTS, _BITS_FOR_RESULTS // max(1, num_results)))
        self.num_shots = 64 * self._width

        num_bytes = bytes_in_use + _COPIES_OF_FRAMES * bytes_of_frames(recording.num_qubits, self.num_shots)
        num_bytes += _COPIES_OF_RESULTS * num_results * self.num_shots // 8
        require("memory_bytes", num_bytes, "the size in bytes of the comparison of these maps")

        machine = circuit.machine_with_pairs(recording.num_qubits)
        block = Block(recording.program, rounding=recording.rounding)
        execute(LoweredCircuit(recording.num_qubits, [block], tolerance=circuit.lowered.tolerance), machine)
        self._reference = machine.g
        self._is_one_in_reference = machine.record.astype(np.bool_)

        flips = zeros(num_results, self._width)
        flips[:] = np.random.default_rng(0).integers(2**64, size=flips.shape, dtype=np.uint64)
        flips[:, 0] &= ~np.uint64(1)  # Shot 0 is the reference run.
        self.own = self._shots(flips, numbers_free=True)
        """The shots that show all that this circuit does."""
        self.free_entries: list[int] = self._entries[self.own.frames.is_free].tolist()
        """The compared values that are free outcomes, in their order."""

    @property
    def is_exact(self) -> bool:
        """Whether each free outcome has a shot of its own."""
        return len(self.free_entries) < self.num_shots

    def following(self, other: Shots) -> Shots:
        """Shots of this circuit, whose free outcomes have the values that they have in another circuit's shots."""
        flips = aligned_copy(other.results[self._entries])
        self._add_reference(flips)
        return self._shots(flips, numbers_free=False)

    def first_in_time(self, is_chosen: Bits) -> int:
        """Of some of the compared values, the one that this circuit records first."""
        return int(self._entries[is_chosen[self._entries].argmax()])

    def _shots(self, flips: Words, *, numbers_free: bool) -> Shots:
        program, num_qubits = self._recording.program, self._recording.num_qubits
        frames = carry_frames(program, num_qubits, self.circuit.pairs, flips, numbers_free=numbers_free)
        self._add_reference(flips)
        return Shots(flips[np.argsort(self._entries)], frames, self._reference)

    def _add_reference(self, rows: Words) -> None:
        """Turn the results of shots into their flips from the reference run, or back again."""
        np.invert(rows, out=rows, where=self._is_one_in_reference[:, None])
