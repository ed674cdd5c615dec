"""What a notebook shows for a result."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any

from tg_quantum._support._seam import service

_LONGEST_NUMBER = 10**18


class Shown:
    """A notebook shows ``_shown()``, as text that stays text."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # IPython prefers a class's own __repr__, such as a dataclass's, to an inherited hook.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _shown(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._shown())

    def _repr_html_(self) -> str:
        return _preformatted(self._shown())


class Text(Shown, str):
    """A string of several lines."""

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
    """Exact if it is short."""
    if abs(value) < _LONGEST_NUMBER:
        return str(value)
    exponent = math.log10(abs(value))
    return f"{'-' * (value < 0)}{10 ** (exponent % 1):.4f}e{int(exponent)}"


def listed(items: Sequence[object], most: int = 40, advice: str = "") -> str:
    shown = " ".join(number(item) if isinstance(item, int) else str(item) for item in items[:most])
    return f"{shown} … ({len(items):,} in all{advice})" if len(items) > most else shown or "none"
