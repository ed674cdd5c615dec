"""NumPy's arrays, in memory or in a .npy file. Each row is a shot: its bits, or bytes that pack them."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._limits import require
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._parsers import parsing
from tg_quantum.files.shots._reading import Reading, bytes_for, joined, packed, require_room, slices_of
from tg_quantum.files.shots._record import MEASUREMENTS_ARE_NEEDED, BitNumbers, Record, in_bits
from tg_quantum.files.shots._stream import BLOCK_BYTES, ShotFile
from tg_quantum.gf2._packing import Bytes

Array = NDArray[np.generic]


def read_arrays(arrays: Iterable[Array], record: Record, num_shots: int | None = None) -> Reading:
    """The rows of one array or more, which must all be of one form. ``num_shots`` is their total, if that is known."""
    arrays = (_with_two_axes(array, record) for array in arrays)
    first = next(arrays)
    shape = first.shape if num_shots is None or first.ndim == 0 else (num_shots, *first.shape[1:])
    if first.ndim != 2:
        raise _wrong_shape(shape, record)
    bits = record.selection_of(first.shape[1])
    is_packed = bits is None
    if bits is None:
        bits = _packed_selection(first, shape, record)
    require_room(shape[0], len(bits))

    slices = _packed_slices(itertools.chain([first], arrays), first.shape[1], record, is_packed=is_packed)
    reading = Reading(joined(slices, len(bits)), bits, "stim", came_packed=is_packed, shows_length=not is_packed)
    if not is_packed:
        return reading
    if reading.rows_in("stim") is None and reading.rows_in("qiskit") is None:
        remark = "; nor are they packed as Stim or Qiskit packs them, since a bit past the last one is set"
        raise _wrong_shape(shape, record, remark)
    if reading.rows.max(initial=0) <= 1:
        _warn_of_packing(first.shape[1], record)
    return replace(
        reading, remark="each byte of the array was taken as eight bits, packed as by Stim's bit_packed=True"
    )


def _warn_of_packing(width: int, record: Record) -> None:
    text = (
        "each byte of the array was taken as eight packed bits, but all are 0 or 1, so a row may be "
        f"{in_bits(width)} where the circuit records {record.expected}; to confirm, give the shots unpacked"
    )
    warn(Notice(NoticeKind.AMBIGUOUS, text))


def as_plain_array(rows: object) -> Array:
    """Raises ``TwoGraphError`` for masked entries, since NumPy would give whatever lies under the mask as a bit."""
    if np.ma.is_masked(rows):
        raise TwoGraphError("some entries of the shots are masked; leave out the shots that lack a bit")
    return np.asarray(rows)


def rows_differ(record: Record) -> TwoGraphError:
    return TwoGraphError(f"{_wanted(record)}, but they differ in length or in form")


def _with_two_axes(array: Array, record: Record) -> Array:
    """Shots of a single bit need no second axis."""
    if array.ndim == 1 and len(record.bits) == 1:
        return array[:, np.newaxis]
    return array


def _wanted(record: Record) -> str:
    return f"the shots must be rows of {record.expected}, which the circuit records"


def _wrong_shape(shape: tuple[int, ...], record: Record, remark: str = "") -> TwoGraphError:
    if len(shape) == 1:
        remark = "; put a single shot in a list, and give integers as the keys of a Counter"
    elif len(shape) == 2 and not remark:
        remark = record.remark_on_length(shape[1])
        if not remark and record.selection_of(shape[0]) is not None:
            remark = "; if each column is a shot, transpose them"
    return TwoGraphError(f"{_wanted(record)}, not {shape}{remark}")


def _packed_selection(array: Array, shape: tuple[int, ...], record: Record) -> BitNumbers:
    """The bits that the rows of an array hold if they are packed. Raises ``TwoGraphError`` if they cannot be."""
    if array.dtype == np.uint8:
        for bits in (record.measurements, record.bits):
            if array.shape[1] == bytes_for(len(bits)):
                return bits
        if array.shape[1] in map(bytes_for, record.lengths_of_detection_events):
            remark = f"; packed detection events would have that shape, {MEASUREMENTS_ARE_NEEDED}"
            raise _wrong_shape(shape, record, remark)
    raise _wrong_shape(shape, record)


def _packed_slices(arrays: Iterable[Array], width: int, record: Record, *, is_packed: bool) -> Iterator[Bytes]:
    num_shots = 0
    for array in arrays:
        if array.shape[1:] != (width,) or (is_packed and array.dtype != np.uint8):
            raise rows_differ(record)
        for part in slices_of(len(array), width):
            rows = array[part]
            yield rows.view(np.uint8) if is_packed else _packed_bits(rows, num_shots)
            num_shots += len(rows)


def _packed_bits(rows: Array, first_shot: int) -> Bytes:
    if rows.dtype == np.bool_:
        return packed(rows.view(np.bool_))
    try:
        is_one = rows == 1
        is_bit = is_one | (rows == 0)
    except (TypeError, ValueError):  # The entries are records, arrays, or pandas' missing values.
        raise TwoGraphError("the shots hold entries that are not numbers, but a bit must be 0 or 1") from None
    if not is_bit.all():
        shot, bit = np.argwhere(~is_bit)[0].tolist()
        found = shorten(repr(rows.item(shot, bit)))
        raise TwoGraphError(f"bit {bit} of shot {first_shot + shot} is {found}, but a bit must be 0 or 1")
    return packed(is_one)


class NpyFile:
    """The array in a .npy file. Its header is read at once, and its rows when they are asked for."""

    def __init__(self, file: ShotFile) -> None:
        self._file = file
        header = io.BytesIO(file.start)
        with parsing(".npy"):
            is_version_1 = np.lib.format.read_magic(header) == (1, 0)
            read_header = np.lib.format.read_array_header_1_0 if is_version_1 else np.lib.format.read_array_header_2_0
            self.shape, self._is_by_columns, self.dtype = read_header(header)
        file.read(header.tell())
        if self.dtype.hasobject:
            raise FileError("it holds Python objects, which are never loaded; save an array of bits, or counts as JSON")
        if not self.shape or min(*self.shape, self.dtype.itemsize) <= 0:
            raise FileError(f"it holds an array of shape {self.shape}, so there are no shots to check")

    def slices(self) -> Iterator[Array]:
        num_rows, *shape_of_row = self.shape
        row_bytes = math.prod(shape_of_row) * self.dtype.itemsize
        # No row of an array that was saved column by column is whole before the end of the file.
        rows_at_once = num_rows if self._is_by_columns else max(1, BLOCK_BYTES // row_bytes)
        for start in range(0, num_rows, rows_at_once):
            shape = (min(rows_at_once, num_rows - start), *shape_of_row)
            entries = self._read(shape[0] * row_bytes).view(self.dtype)
            yield entries.reshape(shape, order="F" if self._is_by_columns else "C")
        if self._file.read(1):
            raise FileError("it goes on after its array; save all the shots as one array")

    def _read(self, size: int) -> Bytes:
        require("memory_bytes", size, "the size in bytes of the part of the array that must be read at once")
        data = np.empty(size, np.uint8)
        for start in range(0, size, BLOCK_BYTES):
            target = data[start : start + BLOCK_BYTES]
            block = self._file.read(len(target))
            if len(block) < len(target):
                raise FileError("it is shorter than the shape that it announces; save it again")
            target[:] = np.frombuffer(block, np.uint8)
        return data
