"""Checking what users pass: counts, qubits, bit strings and Pauli strings."""

from __future__ import annotations

import math
import operator
import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bits

if TYPE_CHECKING:
    import stim

PauliLike: TypeAlias = "str | stim.PauliString"
"""A product of Paulis with a sign: a letter for each qubit, with qubit 0 on the left ("-XIZ" or "-X_Z"), the sparse
form ("-X0*Z2"), or a Stim ``PauliString``."""

Choice = TypeVar("Choice", bound=str)

MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_SPARSE_FACTOR = re.compile(r"([IXYZ])(\d{1,18})")
_SPARSE = re.compile(r"[IXYZ]\d{1,18}(\*?[IXYZ]\d{1,18})*")


def as_int(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    return operator.index(value)


def as_count(value: Any, what: str, least: int = 0) -> int:
    number = as_int(value, what)
    if number < least:
        raise TwoGraphError(f"{what} must be at least {least}, not {number}")
    return number


def as_num_qubits(value: Any) -> int:
    number = as_count(value, "the number of qubits")
    require("qubits", number, "the number of qubits")
    return number


def as_qubit(value: Any, num_qubits: int) -> int:
    qubit = as_int(value, "a qubit")
    if not 0 <= qubit < num_qubits:
        allowed = f"use 0 to {num_qubits - 1}" if num_qubits else "it has none"
        raise TwoGraphError(f"qubit {qubit} is out of range for a state of {num_qubits} qubits; {allowed}")
    return qubit


def as_qubits(values: int | Iterable[int], num_qubits: int) -> list[int]:
    """Distinct qubits, in the given order; one integer stands for a list of one."""
    qubits = [as_qubit(value, num_qubits) for value in (values if isinstance(values, Iterable) else [values])]
    if len(set(qubits)) < len(qubits):
        raise TwoGraphError(f"qubit {Counter(qubits).most_common(1)[0][0]} is repeated; name each qubit once")
    return qubits


def as_angle(value: float) -> float:
    if not math.isfinite(value):
        raise TwoGraphError(f"the global phase must be a finite angle, not {value}")
    return value


def as_choice(value: object, name: str, choices: Collection[Choice]) -> Choice:
    """The value, if it is one of the choices. For a ``Literal`` type those are its ``typing.get_args``."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    for choice in choices:
        if value == choice:
            return choice
    raise TwoGraphError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def as_bit(value: Any) -> int:
    if not isinstance(value, str | int | np.integer | np.bool_):
        raise TypeError(f"a bit must be 0 or 1, not a {type(value).__name__}")
    if value not in (0, 1, "0", "1"):
        raise TwoGraphError(f"{value!r} is not a bit; use 0 (the eigenvalue +1) or 1 (the eigenvalue -1)")
    return int(value)


def as_bits(values: Any, length: int) -> Bits:
    if not isinstance(values, Iterable):
        raise TypeError(f"bits must be a string such as '0110' or a sequence, not {type(values).__name__}")
    bits = np.array([as_bit(value) for value in values], np.bool_)
    if len(bits) != length:
        raise TwoGraphError(f"got {len(bits)} bits for {length} qubits; give one for each, qubit 0 first")
    return bits


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else f"{text[: length - 12]}…{text[-11:]}"


def parse_pauli(text: str) -> tuple[bool, str, bool]:
    """A Pauli string as (negative, letters from IXYZ, whether it was sparse like ``X0*Z5``)."""
    body = "".join(text.translate(MINUS_SIGNS).upper().replace("_", "I").split())
    negative = body.startswith("-")
    body = body[1:] if body[:1] in ("+", "-") else body
    if re.match(r"\s*[+-]?i\*?[XYZ_I]+\s*$", text.translate(MINUS_SIGNS)):
        raise TwoGraphError(f"{shorten(text)!r} has an imaginary sign; only + and - give an observable")
    if _SPARSE.fullmatch(body):
        factors = [(int(qubit), letter) for letter, qubit in _SPARSE_FACTOR.findall(body)]
        letters = ["I"] * as_num_qubits(max(factors)[0] + 1)
        as_qubits([qubit for qubit, _ in factors], len(letters))
        for qubit, letter in factors:
            letters[qubit] = letter
        return negative, "".join(letters), True
    if wrong := re.search("[^IXYZ]", body):
        raise TwoGraphError(
            f"{shorten(text)!r} is not a Pauli string: it holds {wrong.group()!r}; "
            "use a sign and then I (or _), X, Y and Z, or the sparse form X0*Z5"
        )
    return negative, body, False


def pauli_bits(letters: str, num_qubits: int) -> tuple[Bits, Bits]:
    """The x and z bits of letters from IXYZ, padded with I."""
    codes = np.frombuffer(letters.ljust(num_qubits, "I").encode(), np.uint8)
    is_y = codes == ord("Y")
    return is_y | (codes == ord("X")), is_y | (codes == ord("Z"))


def as_pauli(pauli: Any, num_qubits: int) -> str:
    """A string or a ``stim.PauliString`` as a sign and a letter a qubit. Like Stim, this pads the latter with I."""
    if not isinstance(pauli, str) and type(pauli).__name__ != "PauliString":
        raise TypeError(f"a Pauli must be a string with qubit 0 on the left, not {type(pauli).__name__}")
    negative, letters, sparse = parse_pauli(str(pauli))
    if len(letters) > num_qubits or (len(letters) < num_qubits and not sparse and isinstance(pauli, str)):
        raise TwoGraphError(
            f"the Pauli string {shorten(str(pauli))!r} covers {len(letters)} qubits but the state has "
            f"{num_qubits}; give one letter for each qubit"
        )
    return "+-"[negative] + letters.ljust(num_qubits, "I")
