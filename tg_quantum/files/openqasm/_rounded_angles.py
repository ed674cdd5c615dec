"""Multiples of π/2 that were written with too few decimals, such as CUDA-Q's ``1.570796e+00``.

Six decimals leave a gate further from a Clifford one than the default tolerance allows. A number is *rounded* here if
it has six or more decimals, and they are all those of a multiple of π/2, whether the last was rounded or cut off.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.files.openqasm._cleaning import Cleaned

_QUARTER_TURN = math.pi / 2

_NUMBER = re.compile(r"(?<![\w.])\d*\.(?P<decimals>\d{6,})(?:[eE](?P<exponent>[+-]?\d{1,2}))?(?![\w.])")
"""A number with six or more decimals, from its first character to its last."""

_FEW_DECIMALS = re.compile(r"\.\d{6,9}(?!\d)")
"""Only a number with so few decimals can be off by as much as the tolerance. This is much quicker to search for."""

_COARSEST_PLACE = 1e-4
"""The most that the last decimal may be worth. That of 1.234567e+08 is worth 100, which fits by chance."""

_HARMLESS_ERROR = TOLERANCE / 2
"""A gate whose angles are off by no more than this is within the tolerance as it stands."""


def first_rounded_number(contents: Iterable[Cleaned]) -> str | None:
    """The first rounded number that is far enough from its multiple to have a gate refused."""
    for content in contents:
        if not _FEW_DECIMALS.search(content.code):
            continue
        for number in _NUMBER.finditer(content.code):
            multiple = _multiple_meant_by(number)
            if multiple is not None and abs(multiple - float(number[0])) > _HARMLESS_ERROR:
                return number[0]
    return None


def with_exact_angles(content: Cleaned) -> Cleaned:
    """The same program, with every rounded number written out in full."""

    def in_full(number: re.Match[str]) -> str:
        multiple = _multiple_meant_by(number)
        return number[0] if multiple is None else repr(multiple)

    return content._replace(text=_NUMBER.sub(in_full, content.text), code=_NUMBER.sub(in_full, content.code))


def _multiple_meant_by(number: re.Match[str]) -> float | None:
    """The multiple of π/2 whose digits these are, if there is one."""
    written = float(number[0])
    last_place = 10.0 ** (int(number["exponent"] or 0) - len(number["decimals"]))
    if last_place > _COARSEST_PLACE or math.isinf(written):
        return None
    multiple = round(written / _QUARTER_TURN) * _QUARTER_TURN
    # Rounding adds at most half of the last place, and cutting off takes away less than a whole one.
    return multiple if -last_place / 2 <= multiple - written < last_place else None
