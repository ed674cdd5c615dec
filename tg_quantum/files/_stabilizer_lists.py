"""Lists of Pauli strings, one a line."""

from __future__ import annotations

import re

from tg_quantum.adapters.stim._objects import StabilizerLines
from tg_quantum.core._stabilizers import stabilizers_of
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import FileError
from tg_quantum.files._text import Row, columns_named, rows_of

_PAULI = re.compile(r"[+-]?(?:[IXYZ_]+|(?:[IXYZ]\d+\*?)+)", re.IGNORECASE)
# What may stand before a generator: "3", "3.", "g3:", "S_3 =".
_NAME = re.compile(r"^(?:[\w ]+[:=]|[\"']?(?:[a-hj-w]_?)?\d+[.)]?[\"']?[\s,;|])\s*", re.IGNORECASE)


def pauli_columns(rows: list[Row]) -> tuple[int, list[int]] | None:
    """The header of a table with a column of Pauli strings, and perhaps one of signs."""
    header = columns_named(rows, r"(stabili[sz]er|generator|pauli|operator)s?([ _]?string)?", optional="sign|phase")
    return header if header and len(rows[header[0]].fields) > 1 else None


def _paulis_in(row: Row) -> list[str]:
    """The cells of a row without its name, with each lone sign joined to the next cell."""
    text = _NAME.sub("", row.text.replace("stim.PauliString", "").replace("⊗", ""))
    cells = [cell for inner in rows_of(text) for cell in inner.cells]
    return re.sub(r"([+-])1? ", r"\1", " ".join(cells).replace(" * ", "*")).split()


def looks_like_paulis(row: Row) -> bool:
    """Generous, so that a mistyped first generator is reported and not taken for a title."""
    letters = re.findall(r"[^\W\d]", "".join(_paulis_in(row)).upper())
    strangers = sum(letter not in "IXYZ_" for letter in letters)
    return bool(letters) and 2 * strangers <= len(letters)


def read_stabilizers(text: str) -> StabilizerLines:
    rows = list(rows_of(text))
    if header := pauli_columns(rows):
        picked = ((row, row.select(header[1][::-1])) for row in rows[header[0] + 1 :])
        rows = [row._replace(text=" ".join(cells)) if cells else row for row, cells in picked]
    first = next((index for index, row in enumerate(rows) if header or looks_like_paulis(row)), None)
    if first is None:
        raise FileError("it holds no Pauli string; write one a line, such as -XZZI")
    rows, found = rows[first:], []
    for row in rows:
        cells = _paulis_in(row)
        if not cells or not all(map(_PAULI.fullmatch, cells)):
            raise row.error("is not a Pauli string; use a sign and then I (or _), X, Y and Z")
        # Cells are parts of one generator, unless that would leave fewer generators than qubits.
        widths = [len(cell.lstrip("+-")) for cell in cells]
        sparse = any(character.isdigit() for character in cells[0])
        several = sum(widths) > len(rows) and min(widths) > 1 and (not sparse or "*" in "".join(cells))
        found += [(row.line, cell) for cell in (cells if several else ["".join(cells)])]
    return StabilizerLines(found)


def write_stabilizers(state: TwoGraphState) -> str:
    paulis = stabilizers_of(array_of(state))
    return "".join(paulis.text(row) + "\n" for row in range(state.num_qubits))
