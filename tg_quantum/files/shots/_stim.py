"""Stim's formats b8, r8, ptb64, hits and dets. Its format 01 is a table, for ``_tables.py``.

They are specified in Stim's ``doc/result_formats.md``. Stim's own reader takes only a path, reads all of it before any
limit could be applied, and names no line, so it does not serve here. Of these only r8 shows how long a shot is.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from tg_quantum.errors import FileError
from tg_quantum.files.shots._reading import (
    Gatherer,
    Reading,
    bytes_for,
    has_spare_bits_set,
    joined,
    packed,
    require_room,
    shots_per_slice,
)
from tg_quantum.files.shots._record import MEASUREMENTS_ARE_NEEDED, Record, in_bits
from tg_quantum.files.shots._stream import Line, LineFault, ShotFile, comment_in, unexpected, without_comments
from tg_quantum.gf2._packing import Bytes

_SHOTS_PER_GROUP = 64
"""The format ptb64 writes shots in groups of this many: first bit 0 of them all, then bit 1, and so on."""

_LONGEST_RUN = 255
"""In r8 each byte is a run of so many 0s and then a 1. But this value has no 1 after it."""

_R8_BYTES_AT_ONCE = 1 << 16
"""Each of them may stand for 255 bits."""

_HITS = re.compile(r"(0|[1-9]\d{0,17})(,[1-9]\d{0,17})*")
"""Numbers without leading zeros, and with commas between them."""

_END_OF_SHOT = -1
"""Stands for the end of a line among the numbers of hits."""

_DETECTION_EVENT = re.compile(r"[DL]\d+")
"""In dets, a detector or a logical observable."""


def read_b8(file: ShotFile, record: Record) -> Reading:
    return replace(_reading_of_binary(_slices_of_b8, file, record), shows_length=False)


def read_r8(file: ShotFile, record: Record) -> Reading:
    return _reading_of_binary(_slices_of_r8, file, record)


def read_ptb64(file: ShotFile, record: Record) -> Reading:
    return replace(_reading_of_binary(_slices_of_ptb64, file, record), shows_length=False)


def _reading_of_binary(slices: Callable[[ShotFile, int], Iterator[Bytes]], file: ShotFile, record: Record) -> Reading:
    num_bits = len(record.measurements)
    return Reading(joined(slices(file, num_bits), num_bits), record.measurements, "stim")


def _misfit(format: str, num_bits: int, cause: str) -> FileError:
    return FileError(
        f"it is not {format} with {in_bits(num_bits)} in a shot, since {cause}; "
        "check that it holds this circuit's measurements, and not detection events"
    )


def _slices_of_b8(file: ShotFile, num_bits: int) -> Iterator[Bytes]:
    shot_bytes = bytes_for(num_bits)
    num_shots = 0
    while data := file.read(shot_bytes * shots_per_slice(num_bits)):
        if len(data) % shot_bytes:
            raise _misfit("b8", num_bits, f"its size is not a multiple of {shot_bytes} bytes")
        rows = np.frombuffer(data, np.uint8).reshape(-1, shot_bytes)
        too_long = np.flatnonzero(has_spare_bits_set(rows, num_bits))
        if len(too_long):
            raise _misfit("b8", num_bits, f"shot {num_shots + too_long[0]} has more")
        num_shots += len(rows)
        yield rows


def _slices_of_ptb64(file: ShotFile, num_bits: int) -> Iterator[Bytes]:
    group_bytes = num_bits * _SHOTS_PER_GROUP // 8
    while data := file.read(group_bytes * shots_per_slice(num_bits * _SHOTS_PER_GROUP)):
        if len(data) % group_bytes:
            raise _misfit("ptb64", num_bits, f"its size is not a multiple of {group_bytes} bytes")
        groups = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little").reshape(-1, num_bits, _SHOTS_PER_GROUP)
        yield packed(groups.transpose(0, 2, 1).reshape(-1, num_bits))


def _slices_of_r8(file: ShotFile, num_bits: int) -> Iterator[Bytes]:
    """The runs spell out one long string of bits, in which an extra 1 ends each shot."""
    length = num_bits + 1
    num_shots = 0
    unfinished = np.zeros(0, np.bool_)
    while data := file.read(_R8_BYTES_AT_ONCE):
        runs = np.frombuffer(data, np.uint8).astype(np.int64)
        ends_in_one = runs != _LONGEST_RUN
        ends = len(unfinished) + np.cumsum(runs + ends_in_one)
        bits = np.zeros(ends[-1], np.bool_)
        bits[: len(unfinished)] = unfinished
        bits[ends[ends_in_one] - 1] = True

        num_finished = len(bits) // length
        rows = bits[: num_finished * length].reshape(num_finished, length)
        unfinished = bits[num_finished * length :]
        too_long = np.flatnonzero(~rows[:, -1])
        if len(too_long):
            raise _misfit("r8", num_bits, f"shot {num_shots + too_long[0]} does not end there")
        num_shots += num_finished
        yield packed(rows[:, :-1])
    if len(unfinished):
        raise _misfit("r8", num_bits, f"it ends in the middle of shot {num_shots}")


def could_be_hits(lines: Sequence[str], num_bits: int) -> bool:
    """Whether Stim could have written these lines as hits: each lists some of the bits, in rising order."""
    for line in filter(None, lines):
        if not _HITS.fullmatch(line):
            return False
        hits = [int(hit) for hit in line.split(",")]
        if hits != sorted(set(hits)) or hits[-1] >= num_bits:
            return False
    return True


def read_hits(file: ShotFile, record: Record) -> Reading:
    """Each line lists the bits that are 1, as in 0,3. So a blank line is a shot too."""
    return _read_lists_of_ones(file, record, is_dets=False)


def read_dets(file: ShotFile, record: Record) -> Reading:
    """Each line names the bits that are 1, as in: shot M0 M3."""
    return _read_lists_of_ones(file, record, is_dets=True)


def _lines_of_unusual_hits(file: ShotFile, gatherer: Gatherer, num_bits: int) -> Iterator[Line]:
    """The lines that must be read one by one. Passages that are just as Stim writes them go to the gatherer."""
    for passage in file.passages():
        shots = _shots_in_plain_hits(passage.text, num_bits)
        if shots is None:
            yield from passage.lines()
        else:
            gatherer.add_lines(shots, passage.first_number)


def _shots_in_plain_hits(text: str, num_bits: int) -> Bytes | None:
    """The packed shots of some whole lines; or None, unless each has only rising bits with commas between them."""
    digits = text.encode().translate(None, delete=b",\n")
    if digits and not digits.isdigit():
        return None
    numbers = np.fromstring(text.replace(",", " ").replace("\n", f" {_END_OF_SHOT} "), np.int64, sep=" ")
    is_end = numbers == _END_OF_SHOT
    hits = numbers[~is_end]
    shot_of_hit = np.cumsum(is_end)[~is_end]
    if (hits >= num_bits).any():
        return None

    length_of_number = np.array([len(str(bit)) for bit in range(num_bits)])
    has_leading_zeros = length_of_number[hits].sum() != len(digits)
    shot_bytes = bytes_for(num_bits)
    places = 8 * shot_bytes * shot_of_hit + hits  # Among the bits of all the rows, end to end.
    if has_leading_zeros or (np.diff(places) <= 0).any():
        return None

    num_shots = text.count("\n")
    require_room(num_shots, num_bits)
    rows = np.zeros(num_shots * shot_bytes, np.uint8)
    np.add.at(rows, places // 8, (2 ** (places % 8)).astype(np.uint8))
    return rows.reshape(num_shots, shot_bytes)


def _read_lists_of_ones(file: ShotFile, record: Record, *, is_dets: bool) -> Reading:
    num_bits = len(record.measurements)
    prefix = "M" if is_dets else ""
    bit_called = {f"{prefix}{bit}": bit for bit in range(num_bits)}
    gatherer = Gatherer(record, record.measurements)
    one = ord("1")
    lines = file.lines() if is_dets else _lines_of_unusual_hits(file, gatherer, num_bits)
    for number, text in lines:
        if comment_in(text) is not None:
            continue
        names = without_comments(text).replace(",", " ").split()
        if is_dets:
            if not names:
                continue
            if names.pop(0) != "shot":
                raise unexpected(number, 'a line that begins with "shot"', text)

        digits = bytearray(b"0" * num_bits)
        try:
            for name in names:
                digits[bit_called[name]] = one
        except KeyError:
            if _DETECTION_EVENT.fullmatch(name):
                raise LineFault(number, f"{name} is a detection event, {MEASUREMENTS_ARE_NEEDED}") from None
            raise unexpected(number, f"a measurement from {prefix}0 to {prefix}{num_bits - 1}", name) from None
        if digits.count(one) != len(names):
            raise unexpected(number, "each measurement at most once", text)
        gatherer.add(digits.decode(), line=number)
    return replace(gatherer.reading("stim"), shows_length=False)
