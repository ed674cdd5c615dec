"""The affine space of the shots that a circuit can give.

It is found by sampling: a few more right shots than there are bits almost surely span it. For m bits that costs about m
shots and one elimination of an m × m matrix. Stim samples its own circuits, and our sampler those of Qiskit.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tg_quantum._support._display import listed
from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.stim._stub_gaps import items_of
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block, Computed
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._eliminate import rank, row_reduce
from tg_quantum.gf2._packing import Bits, Ints, Words, pack
from tg_quantum.verify._straight import require_only_pauli_feedback, straightened

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

_SPARE_SHOTS = 80
"""For m bits, m + 80 shots are sampled. They fail to span the whole space with probability below 2^-79."""

_COPIES_AT_ONCE = 3
"""About this many arrays as large as those shots are held at once."""


class ShotSpace(NamedTuple):
    """It is described by the *columns* of the shots that are to be checked, which need not hold every bit in order."""

    bits: Sequence[int]
    """The circuit's bit in each column."""
    origin: Bits
    """One possible shot."""
    directions: Words
    """Packed rows. A shot is possible if and only if it differs from ``origin`` by a sum of them."""
    free_columns: Ints
    """Independent fair coins that determine all the other columns. Only direction k has a 1 in the k-th of them."""
    random_columns: Ints
    """All the columns that are not constant. Each on its own is a fair coin."""

    @property
    def num_parities(self) -> int:
        """How many independent parities the circuit fixes."""
        return len(self.bits) - len(self.free_columns)

    def parity_in_words(self, columns: Iterable[int]) -> str:
        """What a message calls the sum of some columns."""
        bits = sorted(self.bits[column] for column in columns)
        if len(bits) == 1:
            return f"bit {bits[0]}"
        return f"the parity of the bits {listed(bits)}"


def spanning_shots(source: Source, lowered: LoweredCircuit) -> Bits:
    """Right shots that span a circuit's space. Noise is refused, and so is any control but Pauli feedback."""
    if source.kind is Kind.STIM_CIRCUIT:
        return _spanning_shots_of_stim(source.content, lowered)
    return _spanning_shots_of_qiskit(source.content, lowered)


def space_of(shots: Bits, bits: Sequence[int], lowered: LoweredCircuit) -> ShotSpace:
    """The space that some bits of the spanning shots lie in. Raises ``TwoGraphError`` if they form none."""
    differences = shots.take(bits, axis=1)
    origin = differences[0].copy()
    differences ^= origin
    directions, free_columns = row_reduce(pack(differences), len(bits))

    # A circuit may compute classical bits from its outcomes, and a long parity may not be recognised as one. But a
    # parity adds nothing to the rank of the other columns, whereas a product of bits does.
    in_doubt = _bits_not_known_as_parities(lowered).intersection(bits)
    if in_doubt:
        other_columns = [column for column, bit in enumerate(bits) if bit not in in_doubt]
        if rank(pack(differences.take(other_columns, axis=1)), len(other_columns)) < len(free_columns):
            raise TwoGraphError(
                f"the circuit works out classical bits ({listed(sorted(in_doubt))}) that are not parities of its "
                "outcomes, so its shots are not equally likely; leave such bits out of the circuit and the shots"
            )
    return ShotSpace(bits, origin, directions, free_columns, random_columns=np.flatnonzero(differences.any(axis=0)))


def _bits_not_known_as_parities(lowered: LoweredCircuit) -> set[int]:
    """The classical bits that the circuit computes, and that could not be written as a parity of its outcomes."""
    blocks = [node for node in walk(lowered.nodes, EveryNode()) if isinstance(node, Block)]
    if not any(isinstance(effect, Computed) for block in blocks for effect in block.effects):
        return set()
    parities = straightened(lowered).final_bits()
    return {clbit for clbit, parity in zip(lowered.users_clbits, parities, strict=True) if parity is None}


def _spanning_shots_of_stim(circuit: stim.Circuit, lowered: LoweredCircuit) -> Bits:
    num_shots = _num_shots_to_span(circuit.num_measurements)
    if any(notice.kind is NoticeKind.NOISE_LEFT_OUT for notice in lowered.notices):
        raise TwoGraphError(
            "the circuit has noise, so any shot may occur; "
            "noise='ignore' (--noise ignore) checks the shots against the noiseless circuit"
        )
    require("operations", _num_instructions_run(circuit), "the number of instructions that one shot runs")
    return np.asarray(circuit.without_noise().compile_sampler(seed=0).sample(num_shots))


def _num_instructions_run(circuit: stim.Circuit) -> int:
    """Stim's sampler makes every pass of a loop, even one that does nothing, and cannot be interrupted."""
    import stim

    total = 0
    waiting = [(circuit, 1)]
    while waiting:
        body, times = waiting.pop()
        total += times * max(1, len(body))
        for item in items_of(body):
            if isinstance(item, stim.CircuitRepeatBlock):
                waiting.append((item.body_copy(), times * item.repeat_count))
    return total


def _spanning_shots_of_qiskit(circuit: QuantumCircuit, lowered: LoweredCircuit) -> Bits:
    from tg_quantum.adapters.qiskit._sampling import sample_into

    num_shots = _num_shots_to_span(circuit.num_clbits)
    if lowered.has_control_flow:
        require_only_pauli_feedback(lowered)
    shots = np.zeros((num_shots, circuit.num_clbits), np.bool_)
    sample_into(shots, circuit, np.random.default_rng(0), lowered.tolerance)
    return shots


def _num_shots_to_span(num_bits: int) -> int:
    """How many shots to sample. Raises ``LimitError`` if they would not fit in memory."""
    num_shots = num_bits + _SPARE_SHOTS
    num_bytes = _COPIES_AT_ONCE * num_bits * num_shots
    require("memory_bytes", num_bytes, "the size in bytes of the shots that span the space")
    return num_shots
