"""The way in: telling a file from an object, and choosing the reader for a file."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, cast, get_args

import numpy as np

from tg_quantum._support._context import located
from tg_quantum._support._limits import require
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_choice
from tg_quantum.errors import FileError, LimitError, TwoGraphError
from tg_quantum.files.shots import _stim
from tg_quantum.files.shots._arrays import NpyFile, read_arrays
from tg_quantum.files.shots._choices import ShotFormat
from tg_quantum.files.shots._columns import SAMPLE_ROWS
from tg_quantum.files.shots._digits import has_only_bits
from tg_quantum.files.shots._literals import is_literal, read_literal
from tg_quantum.files.shots._objects import read_items, read_object
from tg_quantum.files.shots._reading import Reading
from tg_quantum.files.shots._record import Record
from tg_quantum.files.shots._stream import BLOCK_BYTES, LineFault, ShotFile, comment_in, without_comments
from tg_quantum.files.shots._tables import read_01, read_counts, read_table

_START_OF_NPY = b"\x93NUMPY"

_STARTS_OF_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b\x08")
"""Zip, which .npz and .xlsx are too, and gzip."""

_FORMAT_OF_EXTENSION: Mapping[str, ShotFormat] = {
    ".b8": "b8",
    ".r8": "r8",
    ".ptb64": "ptb64",
    ".hits": "hits",
    ".dets": "dets",
}
"""The formats that their content does not always betray. Any other extension leaves the choice to the content."""

_BINARY_FORMATS = ("b8", "r8", "ptb64", "npy")


def _read_npy(file: ShotFile, record: Record) -> Reading:
    array = NpyFile(file)
    holds_strings = np.issubdtype(array.dtype, np.character) and len(array.shape) == 1
    if holds_strings:
        return read_items(itertools.chain.from_iterable(part.tolist() for part in array.slices()), record)
    return read_arrays(array.slices(), record, array.shape[0])


def _read_counts(file: ShotFile, record: Record) -> Reading:
    read = read_literal if is_literal(file.start_as_text() or "") else read_counts
    return read(file, record)


_READERS: Mapping[ShotFormat, Callable[[ShotFile, Record], Reading]] = {
    "01": read_01,
    "b8": _stim.read_b8,
    "r8": _stim.read_r8,
    "ptb64": _stim.read_ptb64,
    "hits": _stim.read_hits,
    "dets": _stim.read_dets,
    "csv": read_table,
    "tsv": read_table,
    "counts": _read_counts,
    "json": read_literal,
    "npy": _read_npy,
}


def read_shots(given: object, record: Record, format: ShotFormat | None) -> Reading:
    """At least one shot, from a path, an open file or an object. Each refusal of a file begins with its name."""
    if format is not None:
        as_choice(format, "format", get_args(ShotFormat))
    if _is_path(given, record):
        path = Path(cast("str | os.PathLike[str]", given))
        with _naming(str(path)), path.open("rb") as stream:
            require("file_bytes", os.fstat(stream.fileno()).st_size, "the size of the file in bytes")
            return _read_file(ShotFile(stream, str(path)), record, format)
    if callable(getattr(given, "read", None)):
        name = _name_of_stream(given)
        with _naming(name):
            return _read_file(ShotFile(cast("IO[bytes] | IO[str]", given), name), record, format)

    if format is not None:
        warn(Notice(NoticeKind.IGNORED, f"format={format!r} has no effect, since the shots are not a file"))
    return _with_shots(read_object(given, record))


def _is_path(given: object, record: Record) -> bool:
    """A string is a path; but one of 0s and 1s that names no file is a list of shots, if each is one bit."""
    if isinstance(given, str) and len(record.bits) == 1 and has_only_bits(given):
        return os.path.isfile(given)
    return isinstance(given, str | os.PathLike)


def _name_of_stream(stream: object) -> str:
    name = getattr(stream, "name", None)
    if name == "<stdin>":
        return "standard input"
    return os.fspath(name) if isinstance(name, str | Path) and name else "the file of shots"


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Make each refusal inside the block a ``FileError`` that begins with the file's name, and any line."""
    try:
        yield
    except LimitError as error:
        raise located(error, name) from None
    except LineFault as error:
        raise FileError(f"{name}, line {error.line}: {error}") from None
    except TwoGraphError as error:
        raise FileError(f"{name}: {error}") from None
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror or error}; check the path") from None


def _read_file(file: ShotFile, record: Record, format: ShotFormat | None) -> Reading:
    chosen = format or _FORMAT_OF_EXTENSION.get(Path(file.name).suffix.lower()) or _format_of_content(file, record)
    if chosen in _BINARY_FORMATS and file.is_open_as_text:
        raise FileError(f"{chosen} is a binary format, but the file is open as text; open it with 'rb'")
    is_guessed_table = format is None and chosen == "csv"
    if is_guessed_table:
        lines = _first_lines(file)
        if lines and _stim.could_be_hits(lines, len(record.measurements)):
            return _read_table_that_may_be_hits(file, record)
    return _with_shots(_READERS[chosen](file, record))


def _read_table_that_may_be_hits(file: ShotFile, record: Record) -> Reading:
    """If the table is refused, or its shots fail, the user is told how to have it read as Stim's hits."""
    advice = f"if each line lists the bits that are 1, {_how_to_choose('hits')}"
    try:
        return replace(_with_shots(read_table(file, record)), remark=advice)
    except LineFault as fault:
        raise LineFault(fault.line, f"{fault}; {advice}") from None


def _with_shots(reading: Reading) -> Reading:
    if len(reading.rows) == 0:
        raise TwoGraphError("there are no shots to check")
    return reading


def _how_to_choose(format: str) -> str:
    return f"give format={format!r} (--shots-format {format})"


def _first_lines(file: ShotFile) -> list[str]:
    """Some whole lines from the start of a text file, with the blank ones but without comments."""
    lines = (file.start_as_text() or "").split("\n")
    may_be_cut_short = len(file.start) == BLOCK_BYTES
    if may_be_cut_short or not lines[-1]:
        lines.pop()
    return [without_comments(line).strip() for line in lines[:SAMPLE_ROWS] if comment_in(line) is None]


def _format_of_content(file: ShotFile, record: Record) -> ShotFormat:
    if file.start.startswith(_START_OF_NPY):
        return "npy"
    if file.start.startswith(_STARTS_OF_ARCHIVES):
        raise FileError("it is compressed or a spreadsheet; unpack it, or save the shots as CSV or with numpy.save")
    start = file.start_as_text()
    if start is None:
        raise FileError(f"it is not text; if it is Stim's b8, r8 or ptb64, say which: {_how_to_choose('b8')}")
    if is_literal(start):
        return "json"
    lines = _first_lines(file)
    filled = [line for line in lines if line]
    # Each line of dets begins with "shot". A header may too, but the row under it does not.
    if filled and all(line.split()[0] == "shot" for line in filled[:2]):
        return "dets"
    return "hits" if _are_hits(lines, file, record) else "csv"


def _are_hits(lines: list[str], file: ShotFile, record: Record) -> bool:
    """Whether lines that may be Stim's hits are to be read so. It warns if they may as well be a table."""
    num_bits = len(record.measurements)
    if file.name.lower().endswith((".csv", ".tsv", ".01")) or not _stim.could_be_hits(lines, num_bits):
        return False
    lengths = {len(line.split(",")) for line in lines if line}
    if not lengths or (lengths == {1} and num_bits > 1):
        return False  # One number on each line may be anything, so it is left to the reader of tables.
    if len(lengths) > 1 or max(lengths) > 2:
        return True  # A table's rows are all of one length, and three rising numbers cannot all be bits.

    # What is left has a single 0 on each line, or two numbers.
    last_filled = max(place for place, line in enumerate(lines) if line)
    has_blank_lines = "" in lines[:last_filled]  # In hits, such a line is a shot of all 0s.
    is_a_table_of_bits = lengths == {num_bits}
    if is_a_table_of_bits and not has_blank_lines:
        return False
    file.doubt(
        "it was read as Stim's hits, in which each line lists the bits that are 1, but it may be a table; "
        f"to choose, {_how_to_choose('hits')} or 'csv'"
    )
    return True
