"""The rows of a table: the lines of a file that hold something.

A row is *plain* if it has nothing but the digits of its shot and separators, as 011 and 0,1,1 have. Nearly every large
file consists of plain rows that differ only in their digits. A passage of those is a rectangle of characters, which
NumPy checks and packs at once. Any other passage is gone through line by line, which finds the line at fault.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

import numpy as np

from tg_quantum.files.shots._reading import Gatherer, packed
from tg_quantum.files.shots._stream import Line, Passage, ShotFile, comment_in, without_comments
from tg_quantum.gf2._packing import Bytes

SEPARATORS = "\t;,:"
"""The first of these that a line has separates its cells, and otherwise spaces do. Where semicolons separate, a comma
may be a decimal point."""

_CONTENT = re.compile(rf"[^\s{SEPARATORS}]")
"""A character that is neither a space nor a separator. A spreadsheet writes its empty rows without any."""

_EXCELS_DIRECTIVE = re.compile(r"sep=.")
"""A first line that only tells Excel the separator."""


class Rows:
    """The rows of a file, without their comments. Ask for the ``first`` of them, and then for the ``rest``."""

    def __init__(self, file: ShotFile) -> None:
        self.opening_comment: Line | None = None
        """The last comment above the first row. It is where ``savetxt`` puts a header."""
        self._passages = file.passages()
        self._is_above_rows = True

    def first(self, num_rows: int) -> list[Line]:
        """So many rows, or all if there are fewer."""
        rows = []
        for passage in self._passages:
            for row in self._rows_in(passage):
                rows.append(row)
                if len(rows) == num_rows:
                    self._passages = itertools.chain([passage.after(row.number)], self._passages)
                    return rows
        return rows

    def rest(self, gatherer: Gatherer, model: str | None) -> Iterator[Line]:
        """The remaining rows. But passages of rows like the ``model``, a plain row, go straight to the gatherer."""
        for passage in self._passages:
            shots = None if model is None else _shots_in_rows_like(model, passage.text)
            if shots is None:
                yield from self._rows_in(passage)
            else:
                gatherer.add_lines(shots, passage.first_number)

    def _rows_in(self, passage: Passage) -> Iterator[Line]:
        for number, whole_text in passage.lines():
            text = without_comments(whole_text)
            if _CONTENT.search(text) and not (self._is_above_rows and _EXCELS_DIRECTIVE.fullmatch(text)):
                self._is_above_rows = False
                yield Line(number, text)
            elif self._is_above_rows and (comment := comment_in(whole_text)):
                self.opening_comment = Line(number, comment)


def is_plain(row: str, digits: str) -> bool:
    """Whether a row has only these digits of its shot, and separators."""
    return "".join(_CONTENT.findall(row)) == digits


def _shots_in_rows_like(model: str, text: str) -> Bytes | None:
    """The packed shots of some whole lines; or None, unless each differs from the model only in its 0s and 1s."""
    pattern = np.frombuffer(f"{model}\n".encode(), np.uint8)
    characters = np.frombuffer(text.encode(), np.uint8)
    if len(characters) % len(pattern):
        return None
    rows = characters.reshape(-1, len(pattern))
    is_digit = np.isin(pattern, list(b"01"))
    if (rows.compress(~is_digit, axis=1) != pattern[~is_digit]).any():
        return None
    digits = rows.compress(is_digit, axis=1)
    is_one = digits == ord("1")
    if not (is_one | (digits == ord("0"))).all():
        return None
    return packed(is_one)
