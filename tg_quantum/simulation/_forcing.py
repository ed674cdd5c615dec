"""Forced outcomes: reading them, and finding free outcomes that make them possible.

A *record* has one byte for each measurement of a run, in order: the outcome 0 or 1, or FREE where any outcome will do.

If only Pauli gates depend on outcomes, the records that a circuit can give form an affine space over GF(2). So the
difference of two sampled records can be added to a third, and the result can occur too. To force some outcomes, we
collect such differences until a sum of them turns one sample into a record that fits. That takes about one run of the
circuit for each independent forced outcome, where waiting for a lucky sample would take exponentially many.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import as_bit, as_count
from tg_quantum.gf2._basis import Echelon, add_to_basis, reduced
from tg_quantum.gf2._packing import Bits, Bytes
from tg_quantum.simulation._trace import FREE

Force = str | Iterable[int | None] | Mapping[int, int] | None
"""What a caller passes as ``force=``: the outcomes in order, as a string of bits or a sequence with None for each free
one; or a mapping from the index of a measurement to its outcome."""

_FRUITLESS_SAMPLES = 48
"""The search gives up after this many samples in a row that teach it nothing. Each one costs a run, and halves the
chance that a possible record is missed."""


def forced_record(force: object) -> bytes:
    """The record that a caller's ``force=`` asks for."""
    if isinstance(force, Mapping):
        outcomes = {as_count(index, "a forced measurement's index"): as_bit(bit) for index, bit in force.items()}
        length = max(outcomes, default=-1) + 1
        require("operations", length, "the index of a forced measurement")
        record = bytearray([FREE]) * length
        for index, bit in outcomes.items():
            record[index] = bit
        return bytes(record)
    if not isinstance(force, Iterable):
        raise TypeError(f"force must be a sequence of bits or a mapping, not {type(force).__name__}")
    return bytes(FREE if bit is None else as_bit(bit) for bit in force)


def _as_vector(bits: Bits) -> int:
    """The integer whose bit k is ``bits[k]``."""
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def _as_record(vector: int, length: int) -> Bytes:
    packed = np.frombuffer(vector.to_bytes(length // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=length, bitorder="little")


def completed(force: Bytes, sample: Callable[[], Bytes]) -> Bytes | None:
    """``force`` with its free entries filled in so that it can occur, or None if no way was found.

    ``sample`` gives the record of a fresh run with nothing forced. If gates other than Paulis depend on outcomes, the
    answer is only a guess, which the caller's run confirms or refutes.
    """

    def sampled_vector() -> int:
        return _as_vector(sample()[: len(force)] == 1)

    forced_bits = _as_vector(force != FREE)
    wanted = _as_vector(force == 1)
    origin = sampled_vector()
    differences: Echelon = {}
    fruitless = 0
    while fruitless < _FRUITLESS_SAMPLES:
        # Where a record that can occur differs from the wanted one, once the known differences have done their best.
        mismatch = reduced(differences, origin ^ wanted, forced_bits)
        if not mismatch & forced_bits:
            return _as_record(wanted ^ mismatch, len(force))
        record = sampled_vector()
        if (record & forced_bits) == wanted:
            origin = record
        elif add_to_basis(differences, origin ^ record, forced_bits):
            fruitless = 0
        else:
            fruitless += 1
    return None
