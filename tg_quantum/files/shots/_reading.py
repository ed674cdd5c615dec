"""Shots that have been read, and the two ways to collect them: a slice at a time, or one by one."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.shots._choices import BitOrder
from tg_quantum.files.shots._digits import COUNTS_ARE_NEEDED, has_only_bits, whole_count
from tg_quantum.files.shots._record import BitNumbers, Record, in_bits
from tg_quantum.files.shots._stream import Line
from tg_quantum.gf2._packing import Bits, Bytes, Ints

_BITS_PER_SLICE = 1 << 21
"""About this many bits are unpacked at once."""

_COPIES_AT_ONCE = 4
"""A check holds up to this many copies of the packed shots: in both orders, and while it sorts them."""

_EXTRA_BYTES_PER_SHOT = 24
"""Beside its bits a shot may have a line and a count, and a check keeps a few flags for it."""

_MOST_SHOTS = 2**53
"""Up to this total a float holds every sum of counts exactly."""


class DoubtfulHeader(NamedTuple):
    """A first line such as 0,1 that was passed over as the header that pandas writes, but may be a shot."""

    file_name: str
    line: Line
    row: Bytes
    """Its packed shot, as an array of one row."""


@dataclass(frozen=True)
class Reading:
    """Shots as they were written, and what is known about the order of their bits."""

    rows: Bytes
    """A row for each shot. The digit that was written k-th from the left is bit k % 8 of byte k // 8."""
    bits: BitNumbers
    """The circuit's bits that a shot holds, in their order from the side that has bit 0."""
    order: BitOrder
    """The side on which this form of shots has bit 0, unless the user says otherwise."""
    counts: Ints | None = None
    """How often each row occurred, which is at least once. None if the shots came without counts."""
    lines: Ints | None = None
    """The line of each row, if they come from a text file."""
    has_named_bits: bool = False
    """Whether a header said which bit is which, so that there is no order to choose."""
    came_packed: bool = False
    """Whether the user's array was packed already. Qiskit packs as Stim does, but reverses the *bytes*."""
    shows_length: bool = True
    """False for a form in which shorter shots, such as detection events, may look just the same."""
    doubtful_header: DoubtfulHeader | None = None
    may_have_other_order: bool = False
    """Whether people rightly write this form in either order, so that the one which fits may be taken."""
    doubt_of_order: str | None = None
    """Why the order is a guess that the user should hear of."""
    remark: str | None = None
    """What else the input might be, which is worth saying only if its shots fail."""

    def rows_in(self, order: BitOrder) -> Bytes | None:
        """The rows with ``bits[k]`` at place k, supposing that they were written in this order.

        None if they cannot have been, since they came packed and would then have a 1 past their last bit.
        """
        num_bits = len(self.bits)
        if self.came_packed:
            rows = self.rows if order == "stim" else self.rows[:, ::-1]
            return None if has_spare_bits_set(rows, num_bits).any() else rows
        if order == "stim":
            return self.rows
        mirrored = np.empty_like(self.rows)
        for part in slices_of(len(self.rows), num_bits):
            mirrored[part] = packed(self.unpacked(part)[:, ::-1])
        return mirrored

    def unpacked(self, part: slice) -> Bytes:
        """The digits of some rows, as they were written."""
        return np.unpackbits(self.rows[part], axis=1, count=len(self.bits), bitorder="little")


def packed(bits: Bits | Bytes) -> Bytes:
    return np.packbits(bits, axis=1, bitorder="little")


def bytes_for(num_bits: int) -> int:
    return math.ceil(num_bits / 8)


def has_spare_bits_set(rows: Bytes, num_bits: int) -> Bits:
    """For each packed row, whether it has a 1 in the part of its last byte that lies past its bits."""
    bits_in_last_byte = num_bits - 8 * (rows.shape[1] - 1)
    return np.asarray(rows[:, -1] > 2**bits_in_last_byte - 1)


def shots_per_slice(num_bits: int) -> int:
    return max(1, _BITS_PER_SLICE // num_bits)


def slices_of(num_shots: int, num_bits: int) -> list[slice]:
    step = shots_per_slice(num_bits)
    return [slice(start, start + step) for start in range(0, num_shots, step)]


def require_room(num_shots: int, num_bits: int) -> None:
    """Raise ``LimitError`` unless so many shots can be checked within the limit on memory."""
    bytes_per_shot = _COPIES_AT_ONCE * bytes_for(num_bits) + _EXTRA_BYTES_PER_SHOT
    require("memory_bytes", num_shots * bytes_per_shot, f"the memory in bytes that {num_shots:,} shots need")


def joined(slices: Iterable[Bytes], num_bits: int) -> Bytes:
    """Slices of packed rows as one array. The limit on memory is watched as they come."""
    kept = [np.zeros((0, bytes_for(num_bits)), np.uint8)]
    num_shots = 0
    for rows in slices:
        num_shots += len(rows)
        require_room(num_shots, num_bits)
        kept.append(rows)
    return np.concatenate(kept)


def no_shots(record: Record) -> Reading:
    """What an empty input gives. ``read_shots`` refuses it."""
    return Gatherer(record).reading()


def with_order_of_text(reading: Reading, record: Record, *, is_named_as_stims: bool = False) -> Reading:
    """Give plain strings of bits the order of the library that is likely to have written them.

    ``is_named_as_stims`` says that they come from a file with Stim's extension .01.
    """
    if record.order_of_text == "qiskit" and (record.is_stims_export or is_named_as_stims):
        # The signs point to Stim, but Qiskit may have run the circuit all the same.
        return replace(reading, order="stim", may_have_other_order=True)
    return replace(reading, order=record.order_of_text)


def with_order_of_hexadecimal(reading: Reading, record: Record) -> Reading:
    """Hexadecimal shots without counts are written out in binary, and then read like any string for their circuit."""
    if record.order_of_text == "qiskit":
        return replace(reading, order="qiskit")
    return replace(reading, order="stim", doubt_of_order="Qiskit's hexadecimal shots have bit 0 on the right")


class Gatherer:
    """Collects shots that come one by one, each as a string of 0s and 1s. The first sets the length of the rest."""

    def __init__(self, record: Record, bits: BitNumbers | None = None) -> None:
        self._record = record
        self._bits = bits
        self._waiting: list[str] = []
        self._slices: list[Bytes] = []
        self._counts = array("q")
        self._lines = array("q")
        self._num_rows = 0
        self._total_count = 0
        self._has_float_counts = False

    @property
    def expected(self) -> str:
        """The length of the next shot, for a message."""
        return self._record.expected if self._bits is None else in_bits(len(self._bits))

    def remark_on(self, digits: str) -> str:
        """The end of the refusal of a shot that does not fit."""
        if not digits or not has_only_bits(digits):
            return ""
        return f", which has {len(digits)}{self.cause_of(digits)}"

    def cause_of(self, digits: str) -> str:
        """The known mistake that gives shots of this length, if there is one and this is the first shot."""
        is_first = self._num_rows == 0 and not self._waiting
        if is_first and has_only_bits(digits):
            return self._record.remark_on_length(len(digits))
        return ""

    def fits(self, digits: str) -> bool:
        """Whether these can be the digits of the next shot. The first that can fixes which bits all shots hold."""
        if digits.strip("01"):  # This is ``not has_only_bits``, without the cost of a call for each shot.
            return False
        if self._bits is None:
            self._bits = self._record.selection_of(len(digits))
        return self._bits is not None and len(digits) == len(self._bits)

    def add(self, digits: str, count: int | float | None = None, line: int | None = None) -> None:
        """Add a shot that ``fits``. Either all shots have a count or none has, and likewise a line."""
        if count is not None:
            self._has_float_counts |= isinstance(count, float)
            count = whole_count(count)
            if count == 0:
                return
            self._total_count += count
            if self._total_count > _MOST_SHOTS:
                raise TwoGraphError("the counts add up to more than 2^53; give the number of times each shot was seen")
            self._counts.append(count)
        if line is not None:
            self._lines.append(line)
        self._waiting.append(digits)
        if len(self._waiting) * len(digits) >= _BITS_PER_SLICE:
            self._pack()

    def add_lines(self, rows: Bytes, first_line: int) -> None:
        """Add packed shots without counts, one from each line. They must be as long as a shot that ``fits``."""
        assert self._bits is not None
        if self._waiting:
            self._pack()
        self._num_rows += len(rows)
        require_room(self._num_rows, len(self._bits))
        self._slices.append(rows)
        self._lines.frombytes(np.arange(first_line, first_line + len(rows), dtype=np.int64).tobytes())

    def reading(self, order: BitOrder = "stim") -> Reading:
        """All the shots that were added. The order only labels them, so it may be replaced once it is known."""
        if self._has_float_counts and self._total_count == 1:
            raise TwoGraphError(f"the counts add up to 1.0, so they are probabilities; {COUNTS_ARE_NEEDED}")
        if self._waiting:
            self._pack()
        bits = self._record.bits if self._bits is None else self._bits
        counts = np.frombuffer(self._counts, np.int64) if self._counts else None
        lines = np.frombuffer(self._lines, np.int64) if self._lines else None
        return Reading(joined(self._slices, len(bits)), bits, order, counts, lines)

    def _pack(self) -> None:
        num_bits = len(self._waiting[0])
        self._num_rows += len(self._waiting)
        require_room(self._num_rows, num_bits)
        characters = np.frombuffer("".join(self._waiting).encode(), np.uint8).reshape(-1, num_bits)
        self._slices.append(packed(characters == ord("1")))
        self._waiting.clear()
