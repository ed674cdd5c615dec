"""What a notebook shows for a result."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Protocol

from tg_quantum._support._seam import service

_LONGEST_NUMBER = 10**18
"""From this size on an integer is shown rounded, since nobody reads so many digits."""


class _Printer(Protocol):
    """The part of IPython's pretty printer that we use."""

    def text(self, text: str, /) -> None: ...


class Shown:
    """A base for results that a notebook should show as ``print`` does, and not by their ``repr``.

    A subclass overrides ``_shown`` if it wants some other text. The text is escaped, so it is never read as HTML.
    """

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # IPython prefers a class's own __repr__, such as a dataclass's, to an inherited hook.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _shown(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        printer.text(self._shown())

    def _repr_html_(self) -> str:
        return _preformatted(self._shown())


class Text(Shown, str):
    """A string of several lines, which a notebook shows as lines and without quotes."""

    __slots__ = ()


def with_picture(thing: object, text: str) -> str:
    """HTML for a picture of a state, a graph or an explanation, above some text."""
    png_in_base_64: str = service("picture_of")(thing)
    description = html.escape(repr(thing))
    image = f'<img src="data:image/png;base64,{png_in_base_64}" alt="{description}" style="max-width:100%">'
    return f"<div>{image}{_preformatted(text)}</div>"


def _preformatted(text: str) -> str:
    return f'<pre style="white-space:pre-wrap">{html.escape(text)}</pre>'


def number(value: int) -> str:
    """An integer in full if it is short, and otherwise like ``1.2677e30``. It may be too large for a float."""
    if abs(value) < _LONGEST_NUMBER:
        return str(value)
    sign = "-" if value < 0 else ""
    exponent, log_of_mantissa = divmod(math.log10(abs(value)), 1)
    return f"{sign}{10**log_of_mantissa:.4f}e{int(exponent)}"


def listed(items: Sequence[object], most: int = 40, advice: str = "") -> str:
    """The items with spaces between, or "none". Past ``most`` of them come only their count and ``advice``."""
    shown = " ".join(number(item) if isinstance(item, int) else str(item) for item in items[:most])
    if len(items) > most:
        return f"{shown} … ({len(items):,} in all{advice})"
    return shown or "none"
