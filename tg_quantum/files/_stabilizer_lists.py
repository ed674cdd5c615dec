"""Lists of Pauli strings, one a line."""

from __future__ import annotations

import re
from typing import Any

from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.core._generators import StabilizerLines
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError
from tg_quantum.files._check_matrices import written_generators
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._printed import in_order
from tg_quantum.files._rows import Row, below_title, columns_named, rows_of, under_header

_PAULI = re.compile(r"[+-]?(?:[IXYZ_]+|(?:[IXYZ]\d+\*?)+)", re.IGNORECASE)
# What may stand before a generator: "3", "3.", "g3:", "S_3 =".
_NAME = re.compile(r"^(?:[\w ]+[:=]|[\"']?(?:[a-hj-w]_?)?\d+[.)]?[\"']?[\s,;|])\s*", re.IGNORECASE)
_NOT_STABILIZERS = re.compile(r"destabili[sz]|error", re.IGNORECASE)


def pauli_columns(rows: list[Row]) -> tuple[int, list[int]] | None:
    """The header of a table with a column of Pauli strings, and perhaps one of signs."""
    strings, signs = r"(stabili[sz]er|generator|pauli|operator)s?([ _]?string)?", "sign|eigenvalue|coeff(icient)?|phase"
    header = columns_named(rows, strings, optional=signs)
    return header if header and len(rows[header[0]].fields) > 1 else None


def _paulis_in(text: str) -> list[str]:
    """The cells of a row without its name, with each lone sign joined to the next cell."""
    text = _NAME.sub("", text.replace("stim.PauliString", "").replace("⊗", ""))
    cells = re.findall(r"[^\s,;|\"'()\[\]]+", text)
    return re.sub(r"([+-])(?:1(?:\.0*)?)? ", r"\1", " ".join(cells).replace(" * ", "*")).split()


def looks_like_paulis(row: Row) -> bool:
    """Generous, so that a mistyped first generator is reported and not taken for a title."""
    letters = re.findall(r"[^\W\d]", "".join(_paulis_in(row.text)).upper())
    strangers = sum(letter not in "IXYZ_" for letter in letters)
    return bool(letters) and 2 * strangers <= len(letters)


def _signed(row: Row, cells: list[str]) -> str:
    """A generator from its own column and that of its sign."""
    sign = re.fullmatch(r"(?:\+|(-))?(?:1(?:[.,]0*)?)?", "".join(cells[1:]))
    if sign is None:
        raise row.error("has a sign that is not +, -, 1 or -1")
    return sign[1] + cells[0].removeprefix("+") if sign[1] else cells[0]


def _rows_of_generators(text: str, hints: Hints) -> list[Row]:
    rows = list(rows_of(text))
    if (header := pauli_columns(rows)) is None:
        return below_title(rows, lambda row: not looks_like_paulis(row), hints, keep=0)
    return [row._replace(text=_signed(row, cells)) for row, cells in under_header(rows, *header, hints)]


def read_stabilizers(text: str, hints: Hints) -> StabilizerLines:
    rows, found = _rows_of_generators(text, hints), []
    if not rows:
        raise FileError("it holds no Pauli string; write one a line, such as -XZZI")
    names = [name[0].strip("\"' \t,;|") for row in rows if (name := _NAME.match(row.text))]
    if {"0", "1"} >= set(names) >= {"0"} and len(set(names)) < len(names):
        raise rows[0].error("begins with 0 or 1, which may be a sign; write + and -")
    for row in rows:
        cells = _paulis_in(row.text)
        if not cells or not all(map(_PAULI.fullmatch, cells)) or _NOT_STABILIZERS.search(row.text):
            raise row.error("is not a Pauli string that fixes the state; use a sign and then I (or _), X, Y and Z")
        # Cells are parts of one generator, unless that would leave fewer generators than qubits.
        widths = [len(cell.lstrip("+-")) for cell in cells]
        sparse = any(character.isdigit() for character in cells[0])
        several = sum(widths) > len(rows) and min(widths) > 1 and (not sparse or "*" in "".join(cells))
        found += [(row.line, cell) for cell in (cells if several else ["".join(cells)])]
    generators = StabilizerLines(found)
    is_python_list = re.fullmatch(r"\s*\[('[+-]?[IXYZ]+',?\s*)+\]\s*", text)
    if (
        is_python_list
        and hints.qubit_order is None
        and set(generators) != set(in_order(StabilizerLines(found), "qiskit"))
    ):
        hints.doubt(
            "the list was read with qubit 0 on the left; if Qiskit printed it, give qubit_order='qiskit' "
            "(--qubit-order qiskit), and otherwise 'stim'"
        )
    hints.note(f"qubit 0 is on the {'right' if hints.qubit_order == 'qiskit' else 'left'}")
    return in_order(generators, hints.qubit_order or "stim")


def by_stim(text: str, hints: Hints) -> Any:
    """For a referee: a function that reads the raw lines with Stim, if they are all in its dense form."""
    if hints.qubit_order == "qiskit" or not re.fullmatch(r"(?:[+-]?[IXYZ_]++\n++)*+(?:[+-]?[IXYZ_]++)?", text):
        return None

    def reread() -> list[Any]:
        import stim

        return [stim.PauliString(line) for line in text.split()]

    return reread


def read_stabilizer_file(text: str, hints: Hints) -> Source:
    return Source(Kind.STABILIZERS, read_stabilizers(text, hints), reread=by_stim(text, hints))


def write_stabilizers(state: TwoGraphState | MixedState, options: WriteOptions) -> str:
    paulis = written_generators(state)
    return "".join(paulis.text(row) + "\n" for row in range(len(paulis.x)))
