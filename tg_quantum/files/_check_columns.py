"""What the lines above a check matrix say about its columns.

A header may name each column, as in "sign,x0,z0,x1,z1", or only the *blocks*, as in "Z | X". Either may stand in a
comment, which is where ``numpy.savetxt`` puts it. Whatever the order in the file, the result is [X|Z|signs].
"""

from __future__ import annotations

import re
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from tg_quantum.core._arguments import shorten
from tg_quantum.files._bit_tables import (
    Matrix,
    Table,
    cells_of,
    counts_columns,
    cut_first_cell,
    header_of,
    is_row_of_bits,
    matrix_of,
    without_row_names,
)
from tg_quantum.files._headers import count_up, is_index_name, pass_over_columns, pass_over_titles
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, are_bits, comments_above, entries_of, sign_of
from tg_quantum.gf2._packing import Bits

_Block = Literal["x", "z", "sign"]

# These three patterns match a column's name as ``_bare_name`` leaves it.
_PAULI_COLUMN = re.compile(
    r"""
      (?P<letter>[xz]) (?:q|qubit)? (?P<qubit>\d{0,9})                  # x0, X_0, x[0] or just X
    | (?:q|qubit)? (?P<qubit_before>\d{1,9}) (?P<letter_after>[xz])     # q0_x
    """,
    re.VERBOSE,
)
_SIGN_COLUMN = re.compile(r"(signs?|sgn|phases?|eigenvalues?|r|s|p)(bits?)?")
"""The r is the sign's name in Aaronson and Gottesman's tableau, and s and p are short for sign and phase."""

_NAME_FOR_PLUS_OR_MINUS = re.compile(r"signs?|sgn|eigenvalues?")
"""The names under which a 1 may as well be +1 as the bit that means minus."""

_BLOCK_NAME = re.compile(
    r"""
    \W* (?:h_?)? (?P<letter>[xz])                       # x, hx or h_x
    (?: [ _-]? (?:part|block|bits|half)                 # x part
      | _?\d \W* (\.\.|…) .*                            # x1 … xn
    )? \W*
    """,
    re.VERBOSE,
)
"""The name of the block of X or of Z, in lower case."""

_BIT_OR_SIGN = re.compile("[+-]?[01]|[+-]")
"""One cell of a packed row: a bit, a sign such as -1, or a lone + or -."""

_ORDERS_OF_BLOCKS = (
    ["x", "z"],
    ["z", "x"],
    ["x", "z", "sign"],
    ["z", "x", "sign"],
    ["sign", "x", "z"],
    ["sign", "z", "x"],
)

_BLOCKS_IN_SENTENCE = re.compile(
    r"""
    \b (?P<sign> (?:signs?|phases?|r|s) \s*\|\s* )?
    (?:h_?)? (?P<first>[xz]) \s*\|\s*
    (?:h_?)? (?!(?P=first)) [xz] \b                     # the other letter
    (?P<sign_after> \s*\|\s* (?:signs?|phases?|r|s) \b )?
    """,
    re.VERBOSE,
)
"""The [Z|X] of "Check matrix [Z|X]", in lower case."""


class _Columns(NamedTuple):
    """Where a header has each column, counted from 0."""

    of_paulis: list[int]
    """Those of X in the order of the qubits, and then those of Z."""
    sign: int | None
    first_qubit: int
    """The lowest number in the names."""


def check_matrix_of(table: Table, text: str, hints: Hints) -> Matrix:
    """The matrix [X|Z] or [X|Z|signs] of a table that was found in ``text``."""
    comments = comments_above(table.body[0], text)
    for header in table.above + _comments_that_fit(comments, table):
        if are_pauli_columns(cells_of(header)):
            pass_over_titles(table.titles_beside(header), hints)
            return _by_names(_with_corner(header, table, text), table.body, hints)
    for header in table.above + comments:
        blocks = _blocks_named(header)
        if blocks:
            pass_over_titles(table.titles_beside(header), hints)
            _question_order_of_blocks(header, blocks, table.above + comments, hints)
            return _by_blocks(header, blocks, table, hints)
    return _by_position(table, hints)


def are_pauli_columns(names: list[str]) -> bool:
    """Whether these names give each qubit a column for X and one for Z, and other columns are not the majority."""
    columns = _columns_named(names)
    if columns is None:
        return False
    num_others = sum(map(bool, names)) - len(columns.of_paulis)
    return num_others <= len(columns.of_paulis)


def has_named_columns(table: Table) -> bool:
    """Whether a header names the columns of a check matrix, and the body fits no other format.

    A square body might be the adjacency matrix of vertices with such names.
    """
    for header in table.above:
        names = cells_of(header)
        columns = _columns_named(names)
        if columns is not None and are_pauli_columns(names):
            width = len(columns.of_paulis)
            last_row = table.body[-1]
            is_mostly_bits = 2 * sum(map(_is_bit, cells_of(last_row))) > width
            is_square = len(table.body) == width
            return (is_mostly_bits or is_row_of_bits(last_row)) and not is_square
    return False


def _bare_name(name: str) -> str:
    """A name in lower case, with only its letters and digits: x0 for X_0 or x[0]."""
    return re.sub(r"[\W_]", "", name.lower())


def _is_bit(cell: str) -> bool:
    return are_bits(entries_of([cell]))


def _columns_named(names: list[str]) -> _Columns | None:
    """The columns, if the names give each qubit both an X and a Z."""
    column_of: dict[str, dict[int, int]] = {"x": {}, "z": {}}
    times_seen: Counter[str] = Counter()
    sign = None
    for column, name in enumerate(map(_bare_name, names)):
        found = _PAULI_COLUMN.fullmatch(name)
        if found is not None:
            letter = found["letter"] or found["letter_after"]
            digits = found["qubit"] or found["qubit_before"]
            qubit = int(digits) if digits else times_seen[letter]  # In "X Z X Z" the second X is that of qubit 1.
            column_of[letter][qubit] = column
            times_seen[letter] += 1
        elif _SIGN_COLUMN.fullmatch(name):
            sign = column

    qubits = sorted(column_of["x"])
    num_named = times_seen.total()
    is_complete = count_up(qubits) and qubits == sorted(column_of["z"]) and num_named == 2 * len(qubits)
    # "X | Z" names two blocks, and "x1 … xn" leaves columns out.
    names_blocks = num_named == 2 and not any(character.isdigit() for character in "".join(names))
    has_dots = any(".." in name or "…" in name for name in names)
    if not is_complete or names_blocks or has_dots:
        return None
    x = [column_of["x"][qubit] for qubit in qubits]
    z = [column_of["z"][qubit] for qubit in qubits]
    return _Columns(x + z, sign, first_qubit=qubits[0])


def _comments_that_fit(comments: list[Row], table: Table) -> list[Row]:
    """The comments that could be the header: they have a cell for each entry of a row, or for all but its sign."""
    width = len(_cells_of_body(table.body[0], expected=0))  # Expecting none takes any packed cell apart.
    return [comment for comment in comments if len(cells_of(comment)) in (width, width - 1)]


def _with_corner(header: Row, table: Table, text: str) -> Row:
    """The header with a first cell for a data frame's index, if only its indentation stands for that cell."""
    lines = text.split("\n", table.body[0].line)
    is_indented = lines[header.line - 1][:1].isspace() and not lines[table.body[0].line - 1][:1].isspace()
    names = cells_of(header)
    if is_indented and len(cells_of(table.body[0])) == len(names) + 1 and "|" not in header.text:
        return header._replace(separator=",", fields=["", *names])
    return header


def _cells_of_body(row: Row, expected: int) -> list[str]:
    """A row's cells without brackets. If they are not as many as expected, packed ones are taken apart."""
    cells = []
    for cell in cells_of(row):
        without_brackets = cell.strip("()[]")
        is_only_brackets = cell != "" and without_brackets == ""
        if not is_only_brackets:
            cells.append(without_brackets)
    has_only_bits_and_signs = not "".join(cells).strip("01+-")
    if len(cells) != expected and has_only_bits_and_signs:
        return _BIT_OR_SIGN.findall(" ".join(cells))
    return cells


def _by_names(header: Row, body: list[Row], hints: Hints) -> Matrix:
    """The matrix under a header that names each column."""
    names = cells_of(header)
    has_sign_column = any(_SIGN_COLUMN.fullmatch(_bare_name(name)) for name in names)
    has_leading_signs = not has_sign_column and any(row.text.startswith(("+", "-")) for row in body)
    rows = [Row.of(row.line, row.text.lstrip("+-")) for row in body] if has_leading_signs else body
    cells = [_cells_of_body(row, len(names)) for row in rows]
    if all(len(row_cells) == len(names) + 1 for row_cells in cells):
        names = _with_unnamed_column(header, cells, hints)
    for row, row_cells in zip(body, cells, strict=True):
        if len(row_cells) != len(names):
            raise row.error(f"has {len(row_cells)} cells, but the header in line {header.line} names {len(names)}")
    columns = _columns_named(names)
    assert columns is not None
    if hints.first_vertex == columns.first_qubit:  # The option agrees with the header, so it earns no warning.
        hints.use_first_vertex()

    bits = _bits_in(columns.of_paulis, body, cells)
    used = list(columns.of_paulis)
    if has_leading_signs:
        bits = np.column_stack([bits, [row.text.startswith("-") for row in body]])
    else:
        sign_column = _sign_column(header, names, columns, cells, hints)
        if sign_column is not None:
            signs = [row_cells[sign_column] for row_cells in cells]
            bits = np.column_stack([bits, _negative(names[sign_column], body, signs, hints)])
            used.append(sign_column)
    pass_over_columns(names, used, cells, hints)
    hints.note(f"the columns were taken by their names in line {header.line}")
    return Matrix(bits, [row.line for row in body], has_parts=True)


def _bits_in(chosen: list[int], body: list[Row], cells: list[list[str]]) -> Bits:
    """The entries of the chosen columns."""
    entries = []
    for row, row_cells in zip(body, cells, strict=True):
        row_entries = entries_of([row_cells[column] for column in chosen])
        if not are_bits(row_entries):
            raise row.error("has an entry other than 0 and 1")
        entries.append(row_entries)
    return np.array(entries, np.bool_)


def _with_unnamed_column(header: Row, cells: list[list[str]], hints: Hints) -> list[str]:
    """The names, when each row has one cell too many: an index before its entries, or else a sign after them."""
    names = cells_of(header)
    firsts = [row_cells[0] for row_cells in cells]
    if not all(map(_is_bit, firsts)):  # The first column cannot be entries.
        return ["", *names]
    if "|" in header.text:  # No data frame writes a bar between X and Z.
        return [*names, "sign"]
    may_be_index = firsts in (["0"], ["0", "1"])
    if not may_be_index:
        return [*names, ""]
    hints.doubt(
        f"line {header.line} names one column too few, and the first was passed over as a data frame's index; give it "
        "a name, or name the last one sign"
    )
    return ["", *names]


def _sign_column(header: Row, names: list[str], columns: _Columns, cells: list[list[str]], hints: Hints) -> int | None:
    """The column that is named as the signs'; or else the last one, if it is spare and holds only bits."""
    if columns.sign is not None:
        rivals = [name for name in names[: columns.sign] if _SIGN_COLUMN.fullmatch(_bare_name(name))]
        if rivals:
            hints.doubt(
                f"line {header.line}: the signs were read from the column {names[columns.sign]!r}, and not from "
                f"{rivals[0]!r}; remove or rename the one that holds no signs"
            )
        return columns.sign
    last = len(names) - 1
    if last in columns.of_paulis or not all(_is_bit(row_cells[last]) for row_cells in cells):
        return None
    hints.doubt(f"line {header.line}: the last column was read as the signs; if it is, name it sign")
    return last


def _negative(name: str, body: list[Row], cells: list[str], hints: Hints) -> Bits:
    """Which rows are negative, from a column of signs. That holds bits, in which 1 is minus, or else +1 and -1."""
    if all(_is_bit(cell) and not cell.startswith("+") for cell in cells):
        negative = np.array(entries_of(cells), np.bool_)
        may_mean_plus_one = all(sign_of(cell) == "+" for cell in cells)
        if may_mean_plus_one and _NAME_FOR_PLUS_OR_MINUS.fullmatch(_bare_name(name)):
            hints.doubt("every sign is 1, which was read as minus, as in a tableau; to be plain, write + or -")
        return negative
    signs = [sign_of(cell) for cell in cells]
    for row, sign in zip(body, signs, strict=True):
        if sign is None:
            raise row.error("has a sign that does not fit the others; write + and -, or 0 for plus and 1 for minus")
    return np.array([sign == "-" for sign in signs])


def _blocks_named(header: Row) -> list[_Block]:
    """The blocks from left to right, if a line names them."""
    text = header.text.lower()
    pieces = header.cells if header.separator else text.split()
    if is_index_name(pieces[0]):
        pieces = pieces[1:]
    blocks = [_block_called(piece.lower()) for piece in pieces]
    if blocks in _ORDERS_OF_BLOCKS:
        return [block for block in blocks if block is not None]
    in_sentence = _BLOCKS_IN_SENTENCE.search(text)
    if in_sentence is None:
        return []
    halves: list[_Block] = ["x", "z"] if in_sentence["first"] == "x" else ["z", "x"]
    if in_sentence["sign"]:
        return ["sign", *halves]
    return [*halves, "sign"] if in_sentence["sign_after"] else halves


def _question_order_of_blocks(header: Row, blocks: list[_Block], lines: list[Row], hints: Hints) -> None:
    """Doubt the order of X and Z that a header gave, if it or another of these lines also names the opposite one."""
    first = _first_half(blocks)
    for line in lines:
        firsts = {found["first"] for found in _BLOCKS_IN_SENTENCE.finditer(line.text.lower())}
        its_blocks = _blocks_named(line)
        if its_blocks:
            firsts.add(_first_half(its_blocks))
        if firsts - {first}:
            hints.doubt(
                f"the lines above the matrix name both [X|Z] and [Z|X], and it was read with {first.upper()} first, "
                f"as line {header.line} has it; remove the order that is not this matrix's"
            )
            return


def _first_half(blocks: list[_Block]) -> _Block:
    return "z" if blocks.index("z") < blocks.index("x") else "x"


def _block_called(name: str) -> _Block | None:
    found = _BLOCK_NAME.fullmatch(name)
    if found is not None:
        return "x" if found["letter"] == "x" else "z"
    return "sign" if _SIGN_COLUMN.fullmatch(_bare_name(name)) else None


def _by_blocks(header: Row, blocks: list[_Block], table: Table, hints: Hints) -> Matrix:
    """The matrix under a line that names its blocks."""
    cells = cells_of(header)
    has_corner = is_index_name(cells[0]) and len(cells) == 1 + len(blocks)
    other_header = None if header in table.above[-1:] else header_of(table)
    body = without_row_names(table, header if has_corner else other_header)
    has_signs_attached = any(re.match(r"[+-][01]{2}", row.text) for row in body)  # As in -110|011.
    if blocks[0] == "sign" and not has_signs_attached:
        cut_rows = [cut_first_cell(row) for row in body]
        matrix = matrix_of([cut.rest for cut in cut_rows])
        if matrix.bits.shape[1] % 2 == 1:
            raise body[0].error(f"does not fit line {header.line}: after the sign, X and Z need n entries each")
        bits = np.column_stack([matrix.bits, _negative("sign", body, [cut.first for cut in cut_rows], hints)])
    else:
        matrix = matrix_of(body)
        bits = matrix.bits
        if "sign" in blocks and not matrix.has_parts and bits.shape[1] % 2 == 0:
            hints.doubt(
                f"line {header.line} names a column of signs, but the rows have an even number of entries, and were "
                "read as X and Z with every sign +; add the signs, or take them out of that line"
            )
    if _first_half(blocks) == "z":
        n = bits.shape[1] // 2
        bits = np.hstack([bits[:, n : 2 * n], bits[:, :n], bits[:, 2 * n :]])
        hints.note(f"Z stands before X, as line {header.line} says")
    return Matrix(bits, matrix.lines, has_parts=True, is_split_by_title=not matrix.has_parts)


def _by_position(table: Table, hints: Hints) -> Matrix:
    """The matrix under lines that do not say which columns are X and which are Z."""
    header = header_of(table)
    pass_over_titles(table.titles_beside(header), hints)
    if header is not None and not counts_columns(header):
        hints.doubt(
            f"line {header.line}: the header {shorten(header.text)!r} does not name an X and a Z for each qubit, so "
            "the columns were read from left to right; name them x0, x1, …, z0, z1, … and sign"
        )
    return matrix_of(without_row_names(table, header))
