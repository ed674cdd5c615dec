"""Empty cells in a table that has a column for each qubit.

People leave a cell empty for I or for 0. The readers go by the cells that are filled, so the entries after such a *gap*
would slide to other qubits. A column that is empty from top to bottom does no such harm: it may be a margin, or what a
separator at the end of each line leaves behind.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row, are_bits, entries_of

_ONE_LETTER = re.compile(r"(.*[:=])?[\s+-]*[IXYZ_]", re.IGNORECASE)
"""A cell with one Pauli letter. In a row's first cell, a name and a sign may stand before it."""

_SPACED_LETTERS = re.compile(r"[XYZ]( +[XYZ])*")


def refuse_gaps_in_letters(rows: list[Row], hints: Hints) -> None:
    """Refuse a table of Pauli letters that has a gap, and doubt one that may have."""
    _refuse_gaps(rows, _is_letter, "I", hints)
    if rows and all(_SPACED_LETTERS.fullmatch(row.text) for row in rows):
        _question_alignment(rows, hints)


def refuse_gaps_in_bits(rows: list[Row], hints: Hints) -> None:
    """Refuse a matrix that has a gap, and doubt one that may have."""
    _refuse_gaps(rows, _is_bit, "0", hints)


def _is_letter(field: str) -> bool:
    return _ONE_LETTER.fullmatch(field) is not None


def _is_bit(field: str) -> bool:
    without_name = re.split("[:=]", field)[-1].strip()
    return are_bits(entries_of([without_name]))


def _fields_in_place(row: Row) -> list[str]:
    """A row's fields, each at the index of its column."""
    if row.separator == "|" and "," in row.text:  # In 1,0|0,1 the bar only groups the columns.
        return [field.strip() for field in re.split("[,|]", row.text)]
    has_lost_its_tabs = row.separator == "\t" and "," not in row.text
    if has_lost_its_tabs or len(row.text) == 1:
        return [""] * row.indent.count("\t") + row.fields
    return row.fields


def _refuse_gaps(rows: list[Row], is_entry: Callable[[str], bool], blank: str, hints: Hints) -> None:
    """``blank`` is the entry that an empty cell may stand for."""
    table = [_fields_in_place(row) for row in rows]
    empty = {column for fields in table if "" in fields for column, field in enumerate(fields) if not field}
    if not empty:
        return
    filled = {column for fields in table for column, field in enumerate(fields) if field and is_entry(field)}
    for row, fields in zip(rows, table, strict=True):
        if any(not field and column in filled for column, field in enumerate(fields)):
            raise row.error(f"has an empty cell where another row has an entry; fill it in, with {blank} for nothing")

    # Someone who writes I or 0 elsewhere has left the column empty only to set others apart.
    has_inner_column = bool(filled) and any(min(filled) < column < max(filled) for column in empty)
    if has_inner_column and not any(blank in fields for fields in table):
        hints.doubt(f"an empty column was passed over; fill it with {blank} if it counts, and otherwise remove it")


def _question_alignment(rows: list[Row], hints: Hints) -> None:
    """Doubt rows of letters without any I, if spaces have pushed the letters of one further than those of another."""
    ends = [len(row.indent + row.text) for row in rows]
    lengths = {len(row.fields) for row in rows}
    layouts = {re.sub("[XYZ]", "X", row.text) for row in rows}
    is_shifted = max(ends) - min(ends) > 1  # One space may only make room for a sign.
    if len(lengths) == 1 and max(lengths) > 1 and (is_shifted or len(layouts) > 1):
        hints.doubt(
            "the letters do not stand below each other, and the spaces between them were passed over; write I where a "
            "space stands for it, and otherwise align the rows"
        )
