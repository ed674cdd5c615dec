"""Forced outcomes: reading them, and finding free outcomes that make them possible."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import as_bit, as_count
from tg_quantum.gf2._packing import Bytes
from tg_quantum.simulation._trace import FREE

Force = str | Iterable[int | None] | Mapping[int, int] | None

_FRUITLESS_SAMPLES = 48


def forced_record(force: Any) -> bytes:
    if isinstance(force, Mapping):
        given = {as_count(index, "a forced measurement's index"): as_bit(bit) for index, bit in force.items()}
        length = max(given, default=-1) + 1
        require("operations", length, "the index of a forced measurement")
        record = bytearray([FREE]) * length
        for index, bit in given.items():
            record[index] = bit
        return bytes(record)
    if not isinstance(force, Iterable):
        raise TypeError(f"force must be a sequence of bits or a mapping, not {type(force).__name__}")
    return bytes(FREE if bit is None else as_bit(bit) for bit in force)


def completed(force: Bytes, sample: Callable[[], Bytes]) -> Bytes | None:
    """``force`` with its free entries filled in so that it can occur, given a sampler of unforced records.

    If only Paulis depend on outcomes, the possible records form an affine space, so differences of samples
    can be added to one sample until it fits. A solution is then missed with probability about 2^-48. Under
    other control flow this is only a guess, which the caller's run confirms or refutes.
    """

    def as_int(bits: Bytes) -> int:
        return int.from_bytes(np.packbits(bits[: len(force)] == 1, bitorder="little").tobytes(), "little")

    def reduced(vector: int) -> int:
        while (vector & mask).bit_length() in basis:
            vector ^= basis[(vector & mask).bit_length()]
        return vector

    mask, wanted = as_int((force != FREE).view(np.uint8)), as_int(force)
    basis: dict[int, int] = {}
    origin, fruitless = as_int(sample()), 0
    while (correction := reduced(origin ^ wanted)) & mask:
        record = as_int(sample())
        if record & mask == wanted:
            origin = record
        elif (difference := reduced(origin ^ record)) & mask:
            basis[(difference & mask).bit_length()], fruitless = difference, 0
        elif (fruitless := fruitless + 1) == _FRUITLESS_SAMPLES:
            return None
    packed = np.frombuffer((wanted ^ correction).to_bytes(len(force) // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=len(force), bitorder="little")
