"""Shots that are in memory: lists, generators, arrays, dictionaries of counts, data frames, and Qiskit's results."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import replace
from numbers import Integral, Real
from typing import Protocol, runtime_checkable

import numpy as np

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_int, shorten
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.shots import _qiskit
from tg_quantum.files.shots._arrays import Array, as_plain_array, read_arrays, rows_differ
from tg_quantum.files.shots._columns import SAMPLE_ROWS, Cells, Columns, Spelling
from tg_quantum.files.shots._digits import (
    NO_SHOT,
    count_in,
    digits_of_cells,
    digits_of_integer,
    digits_of_string,
    has_only_bits,
    is_prefixed_integer,
)
from tg_quantum.files.shots._headers import columns_by_names
from tg_quantum.files.shots._reading import (
    Gatherer,
    Reading,
    no_shots,
    shots_per_slice,
    slices_of,
    with_order_of_hexadecimal,
    with_order_of_text,
)
from tg_quantum.files.shots._record import Record

_MOST_OBJECTS_AT_ONCE = 1 << 14
"""A row that is an object of its own takes a hundred bytes or more, however few bits it has."""

# The letters by which NumPy's ``dtype.kind`` tells these apart.
_KINDS_OF_STRINGS_AND_OBJECTS = "USTO"
_KINDS_OF_NUMBERS = "iuf"


@runtime_checkable
class _DataFrame(Protocol):
    """That of pandas, which need not be installed."""

    @property
    def columns(self) -> Iterable[object]: ...

    def to_numpy(self) -> Array: ...

    def __getitem__(self, rows: slice, /) -> _DataFrame: ...

    def __len__(self) -> int: ...

    def reset_index(self) -> _DataFrame: ...


@runtime_checkable
class _Series(Protocol):
    """One column of a data frame, with its index."""

    name: object

    def to_numpy(self) -> Array: ...

    def items(self) -> Iterable[tuple[object, object]]: ...

    def reset_index(self, *, name: str) -> _DataFrame: ...


def read_object(given: object, record: Record) -> Reading:
    """Any shots that are not a file."""
    # These go first, since a column's name counts as an attribute, and would pass for one of Qiskit's.
    if isinstance(given, _DataFrame):
        return _read_data_frame(given, record)
    if isinstance(given, _Series):
        return _read_series(given, record)

    given = _qiskit.unwrapped(given)
    if isinstance(given, _qiskit.BitArray):
        return _qiskit.read_registers({"": given}, record)
    if isinstance(given, Mapping):
        return _read_mapping(given, record)
    if isinstance(given, np.ndarray) and given.size:
        is_like_a_list = given.ndim == 1 and given.dtype.kind in _KINDS_OF_STRINGS_AND_OBJECTS
        if not is_like_a_list:
            return read_arrays([as_plain_array(given)], record)
    if isinstance(given, Iterable) and not isinstance(given, bytes | bytearray):
        return read_items(given, record)
    raise TypeError(
        "the shots must be a path, an open file, rows or strings of bits, counts, a data frame or a result of "
        f"Qiskit's, not {type(given).__name__}"
    )


def read_items(given: Iterable[object], record: Record) -> Reading:
    """A list or a generator. Its first item says what all of them are."""
    rest = iter(given)
    opening = list(itertools.islice(rest, 1))
    if not opening:
        return no_shots(record)
    (first,) = opening
    items: Iterator[object] = itertools.chain(opening, rest)

    if isinstance(first, str | bytes):
        return _read_strings(items, record)
    if isinstance(first, Mapping):
        return _read_dictionaries(first, items, record)
    if _qiskit.is_pub_result(first):
        _qiskit.require_one_result(sum(1 for _ in items))
        return read_object(first, record)
    if _is_shot_with_count(first):
        return _read_counts(_pairs(items), record)
    if isinstance(first, np.ndarray) and first.ndim == 2:  # A sampler's batches.
        return read_arrays(map(as_plain_array, items), record)
    if isinstance(first, np.ma.MaskedArray):  # The rows of a masked array.
        items = map(as_plain_array, items)
    return read_arrays(_batches(items, record), record, len(given) if isinstance(given, Sized) else None)


def _batches(rows: Iterator[object], record: Record) -> Iterator[Array]:
    size = min(shots_per_slice(len(record.bits)), _MOST_OBJECTS_AT_ONCE)
    while batch := list(itertools.islice(rows, size)):
        try:
            array = np.asarray(batch)
        except ValueError:
            raise rows_differ(record) from None
        yield array


def _require_fit(gatherer: Gatherer, digits: str, shot: object) -> None:
    if gatherer.fits(digits):
        return
    shown = shorten(repr(shot))
    if isinstance(shot, str) and shot.startswith("0x") and digits == NO_SHOT:
        raise TwoGraphError(f"the shot {shown} begins with 0x but is not hexadecimal")
    raise TwoGraphError(
        f"the shot {shown} is not {gatherer.expected}, which is what the circuit records{gatherer.cause_of(digits)}"
    )


def _read_strings(shots: Iterable[object], record: Record) -> Reading:
    gatherer = Gatherer(record)
    has_integers = False
    for shot in shots:
        if isinstance(shot, bytes):
            shot = shot.decode(errors="replace")
        if not isinstance(shot, str):
            shown = shorten(repr(shot))
            raise TwoGraphError(f"the shot {shown} is not a string, but the first shot is; give them all in one form")
        text = shot.strip()
        has_integers |= is_prefixed_integer(text)
        digits = digits_of_string(text, len(record.bits))
        _require_fit(gatherer, digits, text)
        gatherer.add(digits)
    with_order = with_order_of_hexadecimal if has_integers else with_order_of_text
    return with_order(gatherer.reading(), record)


def _read_mapping(mapping: Mapping[str, object], record: Record) -> Reading:
    if _qiskit.are_registers(mapping):
        registers = {name: value for name, value in mapping.items() if isinstance(value, _qiskit.BitArray)}
        return _qiskit.read_registers(registers, record)
    # These are the keys on the way to the shots in Qiskit's ``Result.to_dict()``.
    for key in ("results", "data", "counts"):
        inner = mapping.get(key)
        is_list_of_results = key == "results" and isinstance(inner, list)
        if isinstance(inner, Mapping) or is_list_of_results:
            return read_object(inner, record)
    memory = mapping.get("memory")
    if isinstance(memory, list):  # Qiskit wrote these strings, so their order is no guess.
        return replace(_read_strings(memory, record), order="qiskit", may_have_other_order=False, doubt_of_order=None)
    return _read_counts(mapping.items(), record)


def _read_dictionaries(first: Mapping[object, object], items: Iterator[object], record: Record) -> Reading:
    """The ``items``, which begin with ``first``, are the rows of a table, or else the result of one circuit."""
    if _is_named_row(first, record):
        return _read_named_rows(list(first), items, record)
    number = sum(1 for _ in items)
    if number > 1:
        raise TwoGraphError(
            f"if these dictionaries are the results of {number} circuits, give those of one, such as "
            "result.get_counts(0); if each dictionary is a shot, call its keys M0, M1, …"
        )
    return read_object(first, record)


def _is_named_row(mapping: Mapping[object, object], record: Record) -> bool:
    """Whether a dictionary in a list is a row of a table, with a key for each column, and not one circuit's counts."""
    if not all(isinstance(value, str | Real) for value in mapping.values()):
        return False
    names = [key for key in mapping if isinstance(key, str)]
    if names == ["0", "1"] and record.selection_of(1) is None:
        return True
    has_text = any(isinstance(value, str) for value in mapping.values())
    are_shots = all(has_only_bits(digits_of_string(name, len(record.bits))) for name in names)
    return not are_shots or (names == ["0"] and has_text)


def _read_named_rows(keys: Sequence[object], items: Iterator[object], record: Record) -> Reading:
    """Dictionaries with these keys, as a data frame gives with ``orient="records"``."""
    rows = (_cells_of_named_row(item, keys) for item in items)
    sample = list(itertools.islice(rows, SAMPLE_ROWS))
    columns = columns_by_names([str(key) for key in keys], sample, record, _doubt)
    return _read_cells(itertools.chain(sample, rows), columns, record)


def _cells_of_named_row(item: object, keys: Sequence[object]) -> Cells:
    if not isinstance(item, Mapping) or item.keys() != set(keys):
        raise TwoGraphError(f"the row {shorten(repr(item))} has not the keys of the first; give them all in one form")
    return [str(item[key]) for key in keys]


def _is_shot_with_count(item: object) -> bool:
    """Whether it is a pair such as ``Counter.most_common`` gives."""
    if not isinstance(item, tuple | list) or len(item) != 2:
        return False
    shot, count = item
    return isinstance(shot, str | tuple) and isinstance(count, Real)


def _pairs(items: Iterable[object]) -> Iterator[tuple[object, object]]:
    for item in items:
        if not isinstance(item, tuple | list) or len(item) != 2:
            shown = shorten(repr(item))
            raise TwoGraphError(f"{shown} is not a shot with its count, but the first is; give them all in one form")
        yield item[0], item[1]


def _read_counts(pairs: Iterable[tuple[object, object]], record: Record) -> Reading:
    """A tuple is a row, which begins with bit 0. A string or an integer has bit 0 on the right."""
    gatherer = Gatherer(record)
    are_rows = None
    for shot, count in pairs:
        if are_rows is None:
            are_rows = isinstance(shot, tuple)
        elif are_rows != isinstance(shot, tuple):
            raise TwoGraphError("some of the counted shots are tuples and some are not; give them all in one form")
        digits = _digits_of_key(shot, len(record.bits))
        _require_fit(gatherer, digits, shot)
        if isinstance(count, Real) and not isinstance(count, Integral):
            gatherer.add(digits, float(count))
        else:
            gatherer.add(digits, as_int(count, "a count"))
    return gatherer.reading("stim" if are_rows else "qiskit")


def _digits_of_key(shot: object, num_bits: int) -> str:
    if isinstance(shot, str):
        return digits_of_string(shot, num_bits)
    if isinstance(shot, tuple):
        return digits_of_cells([str(bit) for bit in shot])
    if isinstance(shot, Integral):
        return digits_of_integer(int(shot), num_bits)
    raise TypeError(f"a shot that is counted must be a string, an integer or a tuple, not {type(shot).__name__}")


def _read_series(series: _Series, record: Record) -> Reading:
    """It holds shots; or counts, if its index holds the shots."""
    values = series.to_numpy()
    holds_numbers = values.dtype.kind in _KINDS_OF_NUMBERS
    first_key, _ = next(iter(series.items()), (None, None))
    if holds_numbers and isinstance(first_key, tuple):  # The levels of its index may have names, which must be read.
        return _read_data_frame(series.reset_index(name="count"), record)
    if holds_numbers and (isinstance(first_key, str) or series.name == "count"):
        return _read_counts(series.items(), record)
    return read_object(values, record)


def _read_data_frame(frame: _DataFrame, record: Record) -> Reading:
    """Its columns are known by their names, as those of a file are."""
    names = [str(name) for name in frame.columns]
    if names == ["count"]:  # The shots are its index.
        frame = frame.reset_index()
        names = [str(name) for name in frame.columns]
    if len(frame) == 0 or not names:
        return no_shots(record)
    sample = [[str(cell) for cell in row] for row in frame[:SAMPLE_ROWS].to_numpy().tolist()]
    columns = columns_by_names(names, sample, record, _doubt)
    slices = (frame[part].to_numpy() for part in slices_of(len(frame), len(names)))

    if columns.spelling is Spelling.CELLS and columns.count_at is None:
        reading = read_arrays((_as_numbers(rows[:, columns.shot]) for rows in slices), record, len(frame))
        if columns.bits is None:
            return reading
        return columns.ordered(Reading(reading.rows, columns.bits, "stim"), record)

    rows = itertools.chain.from_iterable(part.tolist() for part in slices)
    return _read_cells(([str(cell) for cell in row] for row in rows), columns, record)


def _read_cells(rows: Iterable[Cells], columns: Columns, record: Record) -> Reading:
    gatherer = Gatherer(record, columns.bits)
    for cells in rows:
        digits = columns.digits_of(cells, record)
        _require_fit(gatherer, digits, " ".join(cells[columns.shot]))
        gatherer.add(digits, None if columns.count_at is None else count_in(cells[columns.count_at]))
    return columns.ordered(gatherer.reading(), record)


def _doubt(text: str) -> None:
    warn(Notice(NoticeKind.AMBIGUOUS, text))


def _as_numbers(rows: Array) -> Array:
    """Bits that a data frame holds as the strings 0 and 1 become numbers. Anything else stays as it is."""
    if not isinstance(rows.item(0), str):
        return rows
    return np.where(rows == "1", 1, np.where(rows == "0", 0, rows))
