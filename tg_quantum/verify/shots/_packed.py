"""Shots that are packed eight bits to a byte, and looked at a slice at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tg_quantum.gf2._packing import Bits, Bytes, Ints

_BITS_PER_SLICE = 1 << 21
"""About this many bits are unpacked at once. A test may widen each of them to a float."""

_LEAST_BITS_PER_ROW = 64
"""A shorter row counts as this long, since elimination pads every row."""


class Slice(NamedTuple):
    bits: Bits
    """A row for each shot."""
    counts: Ints
    """How often each row occurred."""


class PackedShots(NamedTuple):
    rows: Bytes
    """Column k of a shot is bit k % 8 of byte k // 8 of its row."""
    num_bits: int
    counts: Ints | None
    """How often each row occurred, which is at least once. None if each occurred just once."""

    @property
    def num_shots(self) -> int:
        return len(self.rows) if self.counts is None else int(self.counts.sum())

    def num_shots_among(self, is_chosen: Bits) -> int:
        """How many shots the chosen rows stand for."""
        return int(is_chosen.sum() if self.counts is None else self.counts[is_chosen].sum())

    def row(self, number: int) -> Bits:
        return self._unpacked(self.rows[number])

    def slices(self) -> Iterator[Slice]:
        step = max(1, _BITS_PER_SLICE // max(self.num_bits, _LEAST_BITS_PER_ROW))
        for start in range(0, len(self.rows), step):
            bits = self._unpacked(self.rows[start : start + step])
            counts = np.ones(len(bits), np.int64) if self.counts is None else self.counts[start : start + step]
            yield Slice(bits, counts)

    def _unpacked(self, rows: Bytes) -> Bits:
        return np.unpackbits(rows, axis=-1, count=self.num_bits, bitorder="little").view(np.bool_)
