"""Lists of Pauli strings, one a line.

A *dense* string has a letter for every qubit, as in -XZ_I; a *sparse* one numbers its qubits, as in X0*Z1. This module
only finds the strings in a text. Whether they make a state is for ``core/_generators.py`` to say.
"""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING

from tg_quantum._support._choices import QubitOrder
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.core._arguments import shorten
from tg_quantum.core._generators import StabilizerLines
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError
from tg_quantum.files._check_matrices import written_generators
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._headers import Header, below_title, find_header, under_header
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, rows_of

if TYPE_CHECKING:
    import stim

# What a header may call the column of the strings, and that of their signs.
_STRING_COLUMN = r"(stabili[sz]er|generator|pauli|operator)s?([ _]?string)?"
_SIGN_COLUMN = r"sign|eigenvalue|coeff(icient)?|phase"

_PAULI_STRING = re.compile(r"[+-]?(?:[IXYZ_]+|(?:[IXYZ]\d+\*?)+)", re.IGNORECASE)
"""A dense string or a sparse one."""

_QUBIT_NUMBER = re.compile(r"\d+")
_QUBIT_0 = re.compile(r"(?<!\d)0+(?!\d)")

_SIGN_AND_DENSE_LETTERS = re.compile(r"(?P<sign>[+-]?)(?P<letters>\D*)")

_GENERATOR_NAME = re.compile(
    r"""
    ^(?: [\w ]+ [:=]                   # g3:  or  S_3 =
       | ["']? (?:[a-hj-w]_?)?         # 3  or  3.  or  3)  or  g3, with any letter but I, X, Y and Z,
         \d+ [.)]? ["']? [\s,;|]       #     perhaps in quotation marks, and then a separator
    ) \s*
    """,
    re.IGNORECASE | re.VERBOSE,
)

_PIECE_OF_GENERATOR = re.compile(r"[^\s,;|\"'()\[\]]+")
"""A run of characters between spaces, separators, quotation marks and brackets. A brace is kept, as part of it."""

_LONE_SIGN = re.compile(r"([+-])(?:1(?:\.0*)?)? ")
"""-, -1 or -1.0, and the space that parts it from its string."""

_SIGN_CELL = re.compile(r"[+-]?(?:1(?:[.,]0*)?)?")
"""-, -1, -1.0 or -1,0; the same with + or with no sign; or nothing at all."""

_NOT_STABILIZERS = re.compile(r"destabili[sz]|error", re.IGNORECASE)
"""A row under such a name holds a Pauli string, but not one that fixes the state."""

_PYTHON_LIST = re.compile(r"\s*\[('[+-]?[IXYZ]+',?\s*)+\]\s*")
"""['+XX', '+ZZ'], as Qiskit's ``to_labels`` gives."""

_ONLY_DENSE_LINES = re.compile(r"(?:[+-]?[IXYZ_]++\n++)*+(?:[+-]?[IXYZ_]++)?")
"""A text with nothing but a dense string on each line. The doubled + never backtracks, so a mismatch is found fast."""


def read_stabilizer_file(text: str, hints: Hints) -> Source:
    """The generators in a file. If Stim can read its raw lines too, a cross-check will compare the two readings."""
    generators = read_stabilizers(text, hints)
    stim_can_read_it = hints.qubit_order != "qiskit" and _ONLY_DENSE_LINES.fullmatch(text)
    return Source(Kind.STABILIZERS, generators, reread=partial(_read_by_stim, text) if stim_can_read_it else None)


def read_stabilizers(text: str, hints: Hints) -> StabilizerLines:
    """The generators in a text, with qubit 0 on the left."""
    rows = _rows_of_generators(text, hints)
    if not rows:
        raise FileError("it holds no Pauli string; write one a line, such as -XZZI")
    _refuse_bits_as_signs(rows)
    numbered = [(row.line, generator) for row in rows for generator in _generators_in(row, len(rows))]
    generators = _counted_from_0(StabilizerLines(numbered), hints)
    if all(map(_is_sparse, generators)):
        return generators

    may_be_from_qiskit = hints.qubit_order is None and _PYTHON_LIST.fullmatch(text)
    if may_be_from_qiskit and set(generators) != set(with_qubit_0_on_left(generators, "qiskit")):
        hints.doubt(
            "the list was read with qubit 0 on the left; if Qiskit printed it, give qubit_order='qiskit' "
            "(--qubit-order qiskit), and otherwise 'stim'"
        )
    order = hints.use_qubit_order() or "stim"
    hints.note(f"qubit 0 is on the {'right' if order == 'qiskit' else 'left'}")
    return with_qubit_0_on_left(generators, order)


def write_stabilizers(state: TwoGraphState | MixedState, options: WriteOptions) -> str:
    """A dense string with its sign on each line."""
    paulis = written_generators(state)
    return "".join(paulis.text(row) + "\n" for row in range(len(paulis.x)))


def with_qubit_0_on_left(generators: StabilizerLines, order: QubitOrder) -> StabilizerLines:
    """Generators that were written in ``order``, in Stim's. A sparse string names its qubits, and stays as it is."""
    if order == "stim":
        return generators
    numbered = []
    for line, generator in zip(generators.lines, generators, strict=True):
        dense = _SIGN_AND_DENSE_LETTERS.fullmatch(generator)
        numbered.append((line, generator if dense is None else dense["sign"] + dense["letters"][::-1]))
    return StabilizerLines(numbered)


def pauli_columns(rows: list[Row]) -> Header | None:
    """The header of a table with a column of Pauli strings, and perhaps one of signs. One word alone is a title."""
    header = find_header(rows, [_STRING_COLUMN], optional=_SIGN_COLUMN)
    if header is None or len(rows[header.position].fields) == 1:
        return None
    return header


def looks_like_paulis(row: Row) -> bool:
    """Whether at least half of a row's letters are I, X, Y, Z or _.

    This is generous, so that a mistyped first generator is reported and not taken for a title.
    """
    letters = re.findall(r"[^\W\d]", "".join(_paulis_in(row.text)).upper())
    num_others = sum(letter not in "IXYZ_" for letter in letters)
    return bool(letters) and 2 * num_others <= len(letters)


def _paulis_in(text: str) -> list[str]:
    """The cells of a row without its name, with each lone sign joined to the next cell."""
    text = text.replace("stim.PauliString", "").replace("⊗", "")
    text = _GENERATOR_NAME.sub("", text)
    spaced = " ".join(_PIECE_OF_GENERATOR.findall(text)).replace(" * ", "*")
    return _LONE_SIGN.sub(r"\1", spaced).split()


def _is_sparse(generator: str) -> bool:
    """For a valid string. A sparse one ends in the number of a qubit, or in a * after that."""
    return generator.rstrip("*")[-1].isdigit()


def _counted_from_0(generators: StabilizerLines, hints: Hints) -> StabilizerLines:
    """The generators with the qubits of the sparse ones counted from 0. Papers mostly count them from 1."""
    sparse = [generator for generator in generators if _is_sparse(generator)]
    if not sparse:
        return generators
    first = hints.use_first_vertex()
    if first is None and not any(map(_QUBIT_0.search, sparse)):
        highest = max(int(number) for generator in sparse for number in _QUBIT_NUMBER.findall(generator))
        widths = [len(generator.lstrip("+-")) for generator in generators if not _is_sparse(generator)]
        # A dense string shows how many qubits there are. Numbered from 1, the last of them would be its width.
        if highest >= max(widths, default=0):
            hints.doubt(
                "qubit 0 never occurs, so no stabilizer acts on it; give first_vertex=1 (--first-vertex 1) if the "
                "qubits are numbered from 1, and otherwise 0"
            )
    if first != 1:
        return generators

    numbered = []
    for line, generator in zip(generators.lines, generators, strict=True):
        if _QUBIT_0.search(generator):
            raise FileError(
                f"line {line}: {shorten(generator)!r} has a qubit 0, but first_vertex=1 (--first-vertex 1) numbers "
                "the qubits from 1; leave that option out"
            )
        numbered.append((line, _QUBIT_NUMBER.sub(lambda number: str(int(number[0]) - 1), generator)))
    return StabilizerLines(numbered)


def _rows_of_generators(text: str, hints: Hints) -> list[Row]:
    """The rows below any title. Under a header, each row's text is cut down to its string and sign."""
    rows = list(rows_of(text))
    header = pauli_columns(rows)
    if header is None:
        return below_title(rows, lambda row: not looks_like_paulis(row), hints, keep=0)
    return [entry.row._replace(text=_signed_string(entry)) for entry in under_header(rows, header, hints)]


def _signed_string(entry: Entry) -> str:
    """A generator from the cell of its string and, if the table has one, that of its sign."""
    string = entry.cells[0]
    sign = entry.cells[1] if len(entry.cells) > 1 else ""
    if not _SIGN_CELL.fullmatch(sign):
        raise entry.row.error("has a sign that is not +, -, 1 or -1")
    return "-" + string.removeprefix("+") if sign.startswith("-") else string


def _refuse_bits_as_signs(rows: list[Row]) -> None:
    """Refuse rows that begin with a recurring 0 or 1. A number there is a name, but these are more likely signs."""
    matches = (_GENERATOR_NAME.match(row.text) for row in rows)
    names = [match[0].strip("\"' \t,;|") for match in matches if match is not None]
    distinct = set(names)
    if distinct in ({"0"}, {"0", "1"}) and len(distinct) < len(names):
        raise rows[0].error("begins with 0 or 1, which may be a sign; write + and -")


def _generators_in(row: Row, num_rows: int) -> list[str]:
    """A row's cells are the pieces of one generator, as in "XZ ZI", or each is a generator, as in "XX, ZZ"."""
    cells = _paulis_in(row.text)
    if not cells or not all(map(_PAULI_STRING.fullmatch, cells)) or _NOT_STABILIZERS.search(row.text):
        raise row.error("is not a Pauli string that fixes the state; use a sign and then I (or _), X, Y and Z")
    joined = "".join(cells)
    widths = [len(cell.lstrip("+-")) for cell in cells]
    has_single_letter = min(widths) <= 1
    is_sparse = any(character.isdigit() for character in cells[0])
    are_sparse_factors = is_sparse and "*" not in joined
    # One generator on each row would be enough for a state of this many qubits.
    rows_suffice = sum(widths) <= num_rows
    if has_single_letter:  # X Z Z X
        return [joined]
    if are_sparse_factors:  # X0 Z1, unlike X0*X1 Z0*Z1
        return [joined]
    if rows_suffice:  # XZ ZI, as one of four rows
        return [joined]
    return cells  # XX, ZZ as the only row


def _read_by_stim(text: str) -> list[stim.PauliString]:
    import stim

    return [stim.PauliString(line) for line in text.split()]
