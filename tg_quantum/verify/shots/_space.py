"""The affine space of the shots that a circuit can give.

It is found by sampling: a few more right shots than there are bits almost surely span it. For m bits that costs about m
shots and one elimination of an m × m matrix. Stim samples its own circuits, and our sampler those of Qiskit.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._eliminate import null_space, row_reduce
from tg_quantum.gf2._packing import Bits, Ints, Words, pack
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._deferral import require_only_pauli_feedback

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

_SPARE_SHOTS = 80
"""For m bits, m + 80 shots are sampled. They fail to span the whole space with probability below 2^-79."""

_COPIES_AT_ONCE = 3
"""About this many arrays as large as those shots are held at once."""


class ShotSpace(NamedTuple):
    origin: Bits
    """One possible shot."""
    parities: Words
    """Packed rows. A shot is possible if and only if it has the parity of ``origin`` on the bits of each row."""
    free_bits: Ints
    """Bits that are independent fair coins, and that determine all the others."""
    random_bits: Ints
    """All the bits that are not constant. Each on its own is a fair coin."""

    @property
    def num_bits(self) -> int:
        return len(self.origin)


def space_of_shots(source: Source, settings: RunSettings) -> ShotSpace:
    """Find a circuit's space. Raises ``TwoGraphError`` if it has noise, or any control but Pauli feedback."""
    lowered = lower(source, settings)
    if source.kind is Kind.STIM_CIRCUIT:
        shots = _spanning_shots_of_stim(source.content, lowered)
    else:
        shots = _spanning_shots_of_qiskit(source.content, lowered, settings.tolerance)

    num_bits = shots.shape[1]
    origin = shots[0]
    directions = shots ^ origin
    basis, leading_columns = row_reduce(pack(directions), num_bits)
    return ShotSpace(
        origin=origin,
        parities=null_space(basis, num_bits),
        free_bits=leading_columns,
        random_bits=np.flatnonzero(directions.any(axis=0)),
    )


def _spanning_shots_of_stim(circuit: stim.Circuit, lowered: LoweredCircuit) -> Bits:
    num_shots = _num_shots_to_span(circuit.num_measurements)
    if any(notice.kind is NoticeKind.NOISE_LEFT_OUT for notice in lowered.notices):
        raise TwoGraphError(
            "the circuit has noise, so any shot may occur; "
            "noise='ignore' checks the shots against the noiseless circuit"
        )
    return np.asarray(circuit.without_noise().compile_sampler(seed=0).sample(num_shots))


def _spanning_shots_of_qiskit(circuit: QuantumCircuit, lowered: LoweredCircuit, tolerance: float) -> Bits:
    from tg_quantum.adapters.qiskit._sampling import sample_into

    num_shots = _num_shots_to_span(circuit.num_clbits)
    if lowered.has_control_flow:
        require_only_pauli_feedback(lowered)
    shots = np.zeros((num_shots, circuit.num_clbits), np.bool_)
    sample_into(shots, circuit, np.random.default_rng(0), tolerance)
    return shots


def _num_shots_to_span(num_bits: int) -> int:
    """How many shots to sample. Raises ``LimitError`` if they would not fit in memory."""
    num_shots = num_bits + _SPARE_SHOTS
    num_bytes = _COPIES_AT_ONCE * num_bits * num_shots
    require("memory_bytes", num_bytes, "the size in bytes of the shots that span the space")
    return num_shots
