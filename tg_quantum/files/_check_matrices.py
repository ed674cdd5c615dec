"""Binary check matrices [X|Z]: a row for each generator, qubit 0 first, and perhaps a last column of signs."""

from __future__ import annotations

import re

import numpy as np

from tg_quantum.core._generators import StabilizerLines
from tg_quantum.core._groups import group_of
from tg_quantum.core._mixed import MixedState, whole_array
from tg_quantum.core._stabilizers import Paulis, stabilizers_of
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, below_title, binary_entries, bracketed_rows, rows_of
from tg_quantum.gf2._packing import Bytes, unpack


def _parts(row: Row) -> tuple[str, list[list[int | None]]]:
    """A row's leading sign, if it has one, and the entries between its bars."""
    text = re.sub(r"[()\[\]]", " ", row.text).strip(" ,;")
    sign = text[:1] if text[:1] in ("+", "-") else ""
    pieces = text[len(sign) :].split("|")
    if len(pieces) == 1 and re.fullmatch(r"\s*[01]{2,}[\s,;]+[01]{2,}([\s,;]+[01])?", pieces[0]):
        pieces = re.findall("[01]+", pieces[0])
    return sign, [binary_entries(Row.of(row.line, piece.strip(" \t,;"))) for piece in pieces]


def has_two_halves(rows: list[Row]) -> bool:
    """Whether the rows can only be [X|Z]. The likes of 10|11 could be an edge, unless there are enough of them."""
    body = [parts for row in rows[-50:] if (parts := _parts(row)[1])[0] and None not in parts[0]]
    shapes = {tuple(map(len, parts)) for parts in body}
    if len(shapes) != 1 or not all({*part} <= {0, 1} for parts in body for part in parts):
        return False
    width, *rest = shapes.pop()
    is_edge = "|" not in rows[-1].text or (len(body) < width and re.fullmatch(r"[\d|]*", rows[-1].text))
    has_leading_zero = any(part[0] == 0 for parts in body for part in parts[:2] if part)
    return width > 1 and rest in ([width], [width, 1]) and (has_leading_zero or not is_edge)


def generators_of(matrix: Bytes, lines: list[int], hints: Hints) -> StabilizerLines:
    n, signed = divmod(matrix.shape[1], 2)
    if not n:
        raise FileError("a check matrix needs a column for X and one for Z on each qubit")
    x, z = matrix[:, :n], matrix[:, n : 2 * n]
    start = 0
    if len(matrix) == 2 * n and np.array_equal((x @ z.T + z @ x.T) % 2, np.roll(np.eye(2 * n), n, axis=0)):
        hints.note("the rows are a tableau, whose second half holds the stabilizers")
        start = n
    if hints.qubit_order == "qiskit":
        hints.doubt("the columns were reversed for qubit_order='qiskit', yet Qiskit's own arrays need no reversal")
        x, z = x[:, ::-1], z[:, ::-1]
    hints.note(f"the columns are X, then Z{', then the sign' if signed else ', and every sign is +'}")
    letters = np.frombuffer(b"IXZY", np.uint8)[x + 2 * z]
    texts = ("+-"[signed and row[-1]] + word.tobytes().decode() for row, word in zip(matrix, letters, strict=True))
    return StabilizerLines(list(zip(lines, texts, strict=True))[start:])


def read_check_matrix(text: str, hints: Hints, *, guessed: bool = False) -> StabilizerLines:
    """If the format is only ``guessed``, a table without bars must have a shape that no other format has."""
    rows = bracketed_rows(text) or list(rows_of(text))
    rows = below_title(rows, lambda row: not {0, 1} & {e for part in _parts(row)[1] for e in part[1:] or part}, hints)
    if not rows:
        raise FileError("it holds no matrix; write one row of 0 and 1 a line")
    table, shape, has_signs = [], [len(part) for part in _parts(rows[0])[1]], any(_parts(row)[0] for row in rows)
    for row in rows:
        sign, parts = _parts(row)
        if not all({*part} <= {0, 1} for part in parts):
            raise row.error("has an entry other than 0 and 1")
        if (
            list(map(len, parts)) != shape
            or shape[1:] not in ([], shape[:1], [shape[0], 1])
            or (sum(shape) % 2 and has_signs)
        ):
            raise row.error("does not fit: each row has n entries for X, n for Z and perhaps one for the sign")
        table.append([entry for part in parts for entry in part] + [sign == "-"] * has_signs)
    n, signed = divmod(len(table[0]), 2)
    if (
        guessed
        and len(shape) == 1
        and (n < 2 - (signed and "[[" in text) or (len(rows) > n and not (signed and len(rows) == 2 * n)))
    ):
        raise FileError("it does not have the shape of a check matrix")
    return generators_of(np.array(table, np.uint8), [row.line for row in rows], hints)


def guess_check_matrix(text: str, hints: Hints) -> StabilizerLines:
    return read_check_matrix(text, hints, guessed=True)


def written_generators(state: TwoGraphState | MixedState) -> Paulis:
    paulis = (
        group_of(whole_array(state), state.num_qubits)
        if isinstance(state, MixedState)
        else stabilizers_of(array_of(state))
    )
    if not len(paulis.x):
        raise TwoGraphError("a state without stabilizers would be an empty file; save it as .json")
    return paulis


def write_check_matrix(state: TwoGraphState | MixedState, options: WriteOptions) -> str:
    n, paulis = state.num_qubits, written_generators(state)
    parts = [unpack(paulis.x, n), unpack(paulis.z, n), *[paulis.negative[:, None]] * bool(paulis.negative.any())]
    digits = [part.view(np.uint8) + ord("0") for part in parts]
    return "".join(
        " | ".join(" ".join(part[row].tobytes().decode()) for part in digits) + "\n" for row in range(len(paulis.x))
    )
