"""What a user's simulator returned, taken apart into a state that ``cross_check`` takes and a record of outcomes.

A form that we do not know is a ``TypeError``, since it says nothing of whether the simulator is right. A known form
with impossible contents is the simulator's fault.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from numbers import Number
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tg_quantum.adapters._sources import Kind, classify
from tg_quantum.core._arguments import is_pauli_like, shorten
from tg_quantum.core._info import NO_PHASE
from tg_quantum.core._stabilizers import Paulis, from_stabilizers
from tg_quantum.core._state import TwoGraphState, state_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import pack
from tg_quantum.simulation._forcing import forced_record
from tg_quantum.simulation._trace import FREE

_FORMS_OF_STATE = (
    "a tableau, a list of stabilizers, an [X|Z|r] array, (x, z, r), a dense vector, or another form that cross_check "
    "takes"
)


class Parts(NamedTuple):
    """Neither has been checked yet."""

    state: object
    record: object
    """None if there was none."""


def parts_of(returned: object) -> Parts:
    """Split ``(state, record)``. Any other pair is a state: two stabilizers, two amplitudes or two rows of bits.

    Iterators are read to their ends, which may run more of the simulator's own code.
    """
    if not isinstance(returned, tuple) or len(returned) != 2:
        return Parts(_read_out(returned), None)
    first, second = map(_read_out, returned)
    is_string_of_bits = isinstance(second, str) and set(second) <= {"0", "1"}
    are_stabilizers = is_pauli_like(first) and is_pauli_like(second) and not is_string_of_bits
    are_amplitudes = isinstance(first, Number) and isinstance(second, Number)
    if are_stabilizers or are_amplitudes or (_is_row_of_bits(first) and _is_row_of_bits(second)):
        return Parts(returned, None)
    return Parts(first, second)


def _read_out(value: object) -> object:
    return list(value) if isinstance(value, Iterator) else value


def _is_row_of_bits(entry: object) -> bool:
    """Whether it could be a row of [X|Z|r]. Its length 2n + 1 tells it from a vector."""
    if isinstance(entry, np.ndarray):
        entry = entry.tolist()
    if not isinstance(entry, list | tuple):
        return False
    return _fits_x_z_r(len(entry)) and isinstance(entry[0], Number | np.bool_)


def _fits_x_z_r(length: int) -> bool:
    """Whether it is 2n + 1, for one qubit or more."""
    return length >= 3 and length % 2 == 1


def as_record(record: object, num_measurements: int) -> bytes:
    """One outcome for each measurement. Raises ``TwoGraphError`` if there is anything else."""
    try:
        outcomes = forced_record(record)
    except TypeError as error:
        raise TypeError(
            f"in (state, record), the record must be the outcomes in order, each 0 or 1, not {_described(record)}"
        ) from error
    if len(outcomes) != num_measurements:
        raise TwoGraphError(f"it has {len(outcomes)} outcomes, and the circuit makes {num_measurements} measurements")
    if FREE in outcomes:
        raise TwoGraphError(f"it has no outcome for measurement {outcomes.index(FREE)}")
    return outcomes


def as_checkable_state(state: object) -> object:
    """The state as ``cross_check`` takes it.

    Raises ``TwoGraphError`` for a tableau whose entries are no bits, whose parts do not fit, or that fixes no state.
    """
    if isinstance(state, str | os.PathLike) and os.path.isfile(state):
        return state
    kind, content = classify(state)
    if kind is None or is_pauli_like(state):  # One of Stim's Pauli strings would pass for a list of numbers.
        raise _wrong_type(state)
    if kind not in (Kind.VECTOR, Kind.STABILIZERS):
        return content
    if kind is Kind.STABILIZERS and all(is_pauli_like(entry) for entry in content):
        return content

    # What is left is made of numbers: (x, z, r), an [X|Z|r] array, or a vector.
    is_x_z_r = kind is Kind.STABILIZERS and len(content) == 3 and _as_array(content[0], state).ndim == 2
    if is_x_z_r:
        return _state_of_rows(_joined(*(_as_array(part, state) for part in content)))
    array = _as_array(content, state)
    if array.ndim == 2 and _fits_x_z_r(array.shape[1]):
        return _state_of_rows(array)
    lies_along_one_axis = array.size in array.shape
    if not lies_along_one_axis:
        raise _wrong_type(state)
    return array


def _as_array(entries: object, state: object) -> NDArray[np.generic]:
    """An array of numbers, which is the ``state`` or a part of it."""
    try:
        array = np.asarray(entries)
    except ValueError:  # Its rows differ in length.
        raise _wrong_type(state) from None
    if not (np.issubdtype(array.dtype, np.number) or array.dtype == np.bool_):
        raise _wrong_type(state)
    return array


def _joined(x: NDArray[np.generic], z: NDArray[np.generic], r: NDArray[np.generic]) -> NDArray[np.generic]:
    if x.shape != z.shape or r.size != len(x):
        raise TwoGraphError(f"x, z and r have the shapes {x.shape}, {z.shape} and {r.shape}, which do not fit")
    return np.column_stack([x, z, r.ravel()])


def _state_of_rows(rows: NDArray[np.generic]) -> TwoGraphState:
    """Read [X|Z|r] as Aaronson and Gottesman write it: Y has both bits, and r is 1 for a minus sign.

    Their whole tableau has n destabilizers, then the n stabilizers, and perhaps one row of scratch space.
    """
    n = rows.shape[1] // 2
    if len(rows) in (2 * n, 2 * n + 1):
        rows = rows[n : 2 * n]
    is_bit = np.isin(rows, (0, 1))
    if not is_bit.all():
        raise TwoGraphError(
            f"the tableau has the entry {rows[~is_bit][0]}; each must be 0 or 1, with r = 1 for a minus"
        )
    bits = rows == 1
    paulis = Paulis(n, pack(bits[:, :n]), pack(bits[:, n : 2 * n]), bits[:, 2 * n].copy())
    return state_of(from_stabilizers(paulis, lambda row: f"stabilizer {row}"), info=NO_PHASE)


def _wrong_type(state: object) -> TypeError:
    return TypeError(f"the simulator must return {_FORMS_OF_STATE}, not {_described(state)}")


def _described(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with the shape {value.shape}"
    if isinstance(value, str | list | tuple | dict):
        return shorten(repr(value))
    return type(value).__name__
