"""Shots in any of the forms that users have, as one array."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Protocol, TypeAlias, cast, runtime_checkable

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import as_count
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bits

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from qiskit.primitives import BitArray, SamplerPubResult

Shots: TypeAlias = "Iterable[ArrayLike] | Mapping[str, int] | Mapping[int, int] | BitArray | SamplerPubResult"
"""Rows of bits, strings of bits, or one of Qiskit's forms."""

_LONGEST_SHOT_SHOWN = 60


@runtime_checkable
class _BitArray(Protocol):
    """Qiskit's ``BitArray``. It is known by its method, so that Stim's shots need no import of Qiskit."""

    def get_bitstrings(self) -> list[str]: ...


@runtime_checkable
class _PubResult(Protocol):
    """Qiskit's ``SamplerPubResult``, likewise."""

    def join_data(self) -> object: ...


def as_rows(shots: object, num_bits: int, *, is_qiskit_circuit: bool) -> Bits:
    """A row for each shot, with bit 0 first.

    Text has bit 0 on the right if it comes from Qiskit's objects, from counts, or with a Qiskit circuit.
    """
    if isinstance(shots, _PubResult):
        shots = shots.join_data()
    if isinstance(shots, _BitArray):
        return _rows_of_text(shots.get_bitstrings(), num_bits, bit_zero_is_last=True)
    if isinstance(shots, Mapping):
        return _rows_of_counts(shots, num_bits)

    rows = shots if isinstance(shots, np.ndarray) else list(cast("Iterable[object]", shots))
    if len(rows) == 0:
        return np.zeros((0, num_bits), np.bool_)
    if isinstance(rows[0], str):
        return _rows_of_text(list(rows), num_bits, bit_zero_is_last=is_qiskit_circuit)
    return _rows_of_numbers(cast("ArrayLike", rows), num_bits)


def _rows_of_numbers(rows: ArrayLike, num_bits: int) -> Bits:
    wanted = f"the shots must be rows of {num_bits} bits, which the circuit records"
    try:
        array = np.asarray(rows)
    except ValueError:
        raise TwoGraphError(f"{wanted}, but they differ in length or in form") from None
    if array.ndim != 2 or array.shape[1] != num_bits:
        raise TwoGraphError(f"{wanted}, not {array.shape}")
    is_bit = np.isin(array, (0, 1))
    if not is_bit.all():
        shot, bit = np.argwhere(~is_bit)[0].tolist()
        raise TwoGraphError(f"bit {bit} of shot {shot} is {array.item(shot, bit)!r}, but a bit must be 0 or 1")
    return np.asarray(array == 1)


def _rows_of_counts(counts: Mapping[str | int, object], num_bits: int) -> Bits:
    repeats = [as_count(count, "a count") for count in counts.values()]
    require("memory_bytes", sum(repeats) * num_bits, "the size of the shots in bytes")
    texts = [shot if isinstance(shot, str) else hex(shot) for shot in counts]
    return np.repeat(_rows_of_text(texts, num_bits, bit_zero_is_last=True), repeats, axis=0)


def _in_binary(text: object, num_bits: int) -> str:
    """A shot's text without spaces between its registers, and in binary if it is hexadecimal as in Aer's raw counts."""
    if not isinstance(text, str):
        shown = repr(text)[:_LONGEST_SHOT_SHOWN]
        raise TwoGraphError(f"the shot {shown} is not a string, but the first shot is; give them all in one form")
    if not text.startswith("0x"):
        return text.replace(" ", "")
    try:
        return format(int(text, 16), f"0{num_bits}b")
    except ValueError:
        raise TwoGraphError(f"the shot {text[:_LONGEST_SHOT_SHOWN]!r} begins with 0x but is not hexadecimal") from None


def _rows_of_text(texts: Sequence[object], num_bits: int, *, bit_zero_is_last: bool) -> Bits:
    binary = [_in_binary(text, num_bits) for text in texts]
    for text in binary:
        if len(text) != num_bits or text.strip("01"):
            shown = text[:_LONGEST_SHOT_SHOWN]
            raise TwoGraphError(f"the shot {shown!r} is not {num_bits} bits, which is what the circuit records")

    characters = np.frombuffer("".join(binary).encode(), np.uint8).reshape(len(binary), num_bits)
    rows = np.asarray(characters == ord("1"))
    return rows[:, ::-1] if bit_zero_is_last else rows
