"""One shot or one count, however it is spelled.

A shot becomes its *digits*: a string of 0s and 1s, from left to right as it was written. What is no shot becomes a
string with some other character, and the caller refuses it, since only the caller can say where it stood.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from tg_quantum.core._arguments import shorten
from tg_quantum.errors import TwoGraphError

NO_SHOT = "?"
"""Stands for the digits of something that is no shot."""

COUNTS_ARE_NEEDED = "give the number of times that each shot was seen"

_PADDING = " \t\"'="
"""What may surround a cell. A spreadsheet keeps the leading zeros of text that is written ="0011"."""

_NUMERIC_BIT = re.compile(r"\+?(?P<digit>[01])([.,]0*)?(e[+-]?0+)?")
"""0 or 1 as an integer or a float, such as NumPy's 1.000000000000000000e+00."""

_MAY_HAVE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}([.,]\d{3})+")
"""Such as 1.000 or 12,345. Which sign separates thousands, and which decimals, depends on the country."""

_TRUTH_VALUES = {"false": "0", "true": "1"}

_PREFIXES_OF_INTEGERS = ("0x", "0X", "0b")

_SPELLINGS_REMEMBERED = 64
"""A file spells its bits in only a few ways, so a small cache spares nearly every match of ``_NUMERIC_BIT``."""


def has_only_bits(text: str) -> bool:
    """Whether each character is 0 or 1, as is true of an empty text too."""
    return not text.strip("01")


def bare(cell: str) -> str:
    """A cell without spaces and quotes around it."""
    return cell.strip(_PADDING)


@lru_cache(_SPELLINGS_REMEMBERED)
def digit_of_cell(cell: str) -> str:
    """The bit in a cell, which may be an integer, a float, True or False. Otherwise ``NO_SHOT``."""
    text = bare(cell).lower()
    number = _NUMERIC_BIT.fullmatch(text)
    if number:
        return number["digit"]
    return _TRUTH_VALUES.get(text, NO_SHOT)


def digits_of_cells(cells: Sequence[str]) -> str:
    """A shot that has a cell for each bit."""
    as_written = "".join(cells)
    are_single_characters = len(as_written) == len(cells) and "" not in cells
    if are_single_characters:
        return as_written
    return "".join(map(digit_of_cell, cells))


def is_bracketed(text: str) -> bool:
    return text.startswith(("[", "(")) and text.endswith(("]", ")"))


def cells_in_brackets(text: str) -> list[str]:
    """The entries of a printed tuple, list or array, such as (0, 1) or [0 1]."""
    return text[1:-1].replace(",", " ").split()


def is_prefixed_integer(text: str) -> bool:
    """Whether it begins as a hexadecimal or binary integer does, such as the 0xc of Aer's raw counts."""
    return text.startswith(_PREFIXES_OF_INTEGERS)


def digits_of_string(text: str, num_bits: int) -> str:
    """A shot that is one string: bits with any spaces between registers, or a prefixed integer of ``num_bits``."""
    if is_prefixed_integer(text):
        return digits_of_numeral(text, num_bits)
    return text.replace(" ", "")


def digits_of_numeral(text: str, num_bits: int) -> str:
    """A shot that is written as an integer, in decimal without leading zeros or with a prefix."""
    try:
        return digits_of_integer(int(text, 0), num_bits)
    except ValueError:
        return NO_SHOT


def digits_of_integer(value: int, num_bits: int) -> str:
    return format(value, f"0{num_bits}b")


def are_decimal_integers(shots: Sequence[str]) -> bool:
    """Whether these shots must be integers in decimal, since they are all numerals and not all are bits."""
    return all(shot.isdecimal() for shot in shots) and not all(map(has_only_bits, shots))


def number_in(cell: str) -> int | float | None:
    """The number that a cell holds, or None. A decimal comma is taken only where it cannot separate thousands."""
    text = bare(cell)
    if text.startswith("0,"):
        text = text.replace(",", ".")
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return None


def count_in(cell: str) -> int | float:
    """The number in a cell that should hold a count."""
    if _MAY_HAVE_THOUSANDS.fullmatch(bare(cell)):
        raise TwoGraphError(
            f"the count {shorten(bare(cell))} may have a separator of thousands, or decimals; "
            "write each count as a whole number, with digits alone"
        )
    number = number_in(cell)
    if number is None:
        raise TwoGraphError(f'expected a count, found "{shorten(cell.strip())}"')
    return number


def whole_count(count: int | float) -> int:
    """A count as an integer. Raises ``TwoGraphError`` for a number that no count can be."""
    if count < 0:
        raise TwoGraphError(f"the count {count:g} is negative; {COUNTS_ARE_NEEDED}")
    if 0 < count < 1:
        raise TwoGraphError(f"{count:g} is a probability and not a count; {COUNTS_ARE_NEEDED}")
    if isinstance(count, float) and not count.is_integer():
        raise TwoGraphError(f"the count {count} is not a whole number; {COUNTS_ARE_NEEDED}")
    return int(count)
