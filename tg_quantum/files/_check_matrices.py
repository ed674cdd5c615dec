"""Binary check matrices [X|Z]: a row for each generator, qubit 0 first, and perhaps a last column of signs.

A row's *parts* are the runs of entries between its bars: X, Z and perhaps the sign; or just one part if it has no bar.
A 1 in the column of signs means minus, and so does a - before the row.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from tg_quantum.core._generators import StabilizerLines
from tg_quantum.core._groups import group_of
from tg_quantum.core._mixed import MixedState, whole_array
from tg_quantum.core._paulis import letters_of, text_of
from tg_quantum.core._stabilizers import Paulis, stabilizers_of
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._headers import below_title
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, are_bits, binary_entries, bracketed_rows, rows_of
from tg_quantum.gf2._packing import Bits, unpack

_ROWS_SAMPLED = 50
"""This many rows from the end show whether a text is a check matrix. More would slow the reading of every edge list."""

_BRACKET = re.compile(r"[()\[\]]")
_PACKED_PARTS = re.compile(r"\s*[01]{2,}[\s,;]+[01]{2,}([\s,;]+[01])?")
"""Parts that need no bar because each is packed, as in 110 011 or 110 011 1."""


class _DividedRow(NamedTuple):
    """A row, cut at its bars."""

    sign: str
    """The + or - that stands before the row; empty if there is none."""
    parts: list[list[int | None]]

    @property
    def widths(self) -> tuple[int, ...]:
        """The number of entries in each part."""
        return tuple(map(len, self.parts))

    @property
    def is_binary(self) -> bool:
        """Whether every entry is 0 or 1."""
        return all(map(are_bits, self.parts))


class _Matrix(NamedTuple):
    """A check matrix as a text gave it."""

    bits: Bits
    """Leading signs have become its last column."""
    lines: list[int]
    """The line of each row."""
    has_parts: bool
    """Whether the text showed where X ends and Z begins."""


def read_check_matrix(text: str, hints: Hints) -> StabilizerLines:
    """The generators that the rows of a check matrix stand for."""
    matrix = _matrix_in(text, hints)
    return generators_of(matrix.bits, matrix.lines, hints)


def guess_check_matrix(text: str, hints: Hints) -> StabilizerLines:
    """For a file of unknown format, in which rows without bars must have a shape that no other format has."""
    matrix = _matrix_in(text, hints)
    if not matrix.has_parts:
        num_rows, num_columns = matrix.bits.shape
        n = num_columns // 2
        has_signs = num_columns % 2 == 1
        # Two or three numbers in a row are an edge, unless they are the print of an array with signs.
        fewest_qubits = 1 if has_signs and "[[" in text else 2
        may_be_tableau = has_signs and num_rows == 2 * n
        if n < fewest_qubits or (num_rows > n and not may_be_tableau):
            raise FileError("it does not have the shape of a check matrix")
    return generators_of(matrix.bits, matrix.lines, hints)


def has_two_halves(rows: list[Row]) -> bool:
    """Whether the rows can only be [X|Z]. The likes of 10|11 could be an edge, unless there are enough of them."""
    sampled = [_divided(row) for row in rows[-_ROWS_SAMPLED:]]
    body = [row for row in sampled if row.parts[0] and None not in row.parts[0]]  # Any other row may be a title.
    if len({row.widths for row in body}) != 1 or not all(row.is_binary for row in body):
        return False  # 10|01 above 100|011, or 12|34.
    widths = body[0].widths
    n = widths[0]
    if n < 2 or widths not in ((n, n), (n, n, 1)):
        return False  # 1|0, which is an edge; or 101|01, whose halves differ.
    # No vertex is written with a leading zero.
    if any(half[0] == 0 for row in body for half in row.parts[:2]):
        return True  # 10|01
    last = rows[-1].text
    if "|" not in last:
        return False  # 10 11, which is an edge.
    is_packed = re.fullmatch(r"[\d|]*", last) is not None
    if not is_packed:
        return True  # 1 0 | 1 1
    return len(body) >= n  # 10|11 alone is an edge, but with 11|10 below it there is a row for each qubit.


def generators_of(matrix: Bits, lines: list[int], hints: Hints) -> StabilizerLines:
    """The rows of [X|Z] or [X|Z|signs] as Pauli strings. Of a whole tableau, only the stabilizers are taken."""
    n = matrix.shape[1] // 2
    has_signs = matrix.shape[1] % 2 == 1
    if n == 0:
        raise FileError("a check matrix needs a column for X and one for Z on each qubit")
    x = matrix[:, :n]
    z = matrix[:, n : 2 * n]
    first_row = 0
    if _is_tableau(x, z):
        hints.note("the rows are a tableau, whose second half holds the stabilizers")
        first_row = n
    letters = letters_of(x, z)
    if hints.use_qubit_order() == "qiskit":
        hints.doubt("the columns were reversed for qubit_order='qiskit', yet Qiskit's own arrays need no reversal")
        letters = letters[:, ::-1]
    hints.note(f"the columns are X, then Z{', then the sign' if has_signs else ', and every sign is +'}")

    numbered = []
    for row in range(first_row, len(matrix)):
        sign = "-" if has_signs and matrix[row, -1] else "+"
        numbered.append((lines[row], sign + text_of(letters[row])))
    return StabilizerLines(numbered)


def written_generators(state: TwoGraphState | MixedState) -> Paulis:
    """The generators that a file of this state lists."""
    if isinstance(state, MixedState):
        paulis = group_of(whole_array(state), state.num_qubits)
    else:
        paulis = stabilizers_of(array_of(state))
    if len(paulis.x) == 0:
        raise TwoGraphError("a state without stabilizers would be an empty file; save it as .json")
    return paulis


def write_check_matrix(state: TwoGraphState | MixedState, options: WriteOptions) -> str:
    """Rows such as "1 1 | 0 0". A column of signs follows only if some generator is negative."""
    paulis = written_generators(state)
    parts = [unpack(paulis.x, state.num_qubits), unpack(paulis.z, state.num_qubits)]
    if paulis.negative.any():
        parts.append(paulis.negative[:, None])
    parts_in_ascii = [part.view(np.uint8) + ord("0") for part in parts]
    lines = []
    for row in range(len(paulis.x)):
        spaced_parts = [" ".join(part[row].tobytes().decode()) for part in parts_in_ascii]
        lines.append(" | ".join(spaced_parts) + "\n")
    return "".join(lines)


def _divided(row: Row) -> _DividedRow:
    text = _BRACKET.sub(" ", row.text).strip(" ,;")
    sign = text[0] if text.startswith(("+", "-")) else ""
    text = text.removeprefix(sign)
    pieces = re.findall("[01]+", text) if _PACKED_PARTS.fullmatch(text) else text.split("|")
    return _DividedRow(sign, [binary_entries(Row.of(row.line, piece.strip(" \t,;"))) for piece in pieces])


def _is_title(row: Row) -> bool:
    """A title has no 0 or 1, except perhaps at the start of a part that has more, as in "1 code"."""
    for part in _divided(row).parts:
        entries = part[1:] or part
        if 0 in entries or 1 in entries:
            return False
    return True


def _matrix_in(text: str, hints: Hints) -> _Matrix:
    """The matrix below any title. Every row must be divided as the first one is."""
    rows = below_title(bracketed_rows(text) or list(rows_of(text)), _is_title, hints)
    if not rows:
        raise FileError("it holds no matrix; write one row of 0 and 1 a line")
    divided_rows = [_divided(row) for row in rows]
    has_leading_signs = any(divided.sign for divided in divided_rows)
    widths = divided_rows[0].widths
    n = widths[0]
    has_signs_twice = has_leading_signs and sum(widths) % 2 == 1
    widths_fit = (len(widths) == 1 or widths in ((n, n), (n, n, 1))) and not has_signs_twice

    table = []
    for row, divided in zip(rows, divided_rows, strict=True):
        if not divided.is_binary:
            raise row.error("has an entry other than 0 and 1")
        if divided.widths != widths or not widths_fit:
            raise row.error("does not fit: each row has n entries for X, n for Z and perhaps one for the sign")
        entries = [entry for part in divided.parts for entry in part]
        if has_leading_signs:
            entries.append(1 if divided.sign == "-" else 0)
        table.append(entries)
    return _Matrix(np.array(table, np.bool_), [row.line for row in rows], has_parts=len(widths) > 1)


def _is_tableau(x: Bits, z: Bits) -> bool:
    """Whether these are n destabilizers and then n stabilizers: row k anticommutes with row n + k, and no other."""
    num_rows, n = x.shape
    if num_rows != 2 * n:
        return False
    # Sums of bytes wrap around at 256, which keeps their parity.
    overlaps = x.astype(np.uint8) @ z.astype(np.uint8).T
    anticommuting = (overlaps + overlaps.T) % 2
    return np.array_equal(anticommuting, np.roll(np.eye(2 * n), n, axis=0))
