"""What a notebook shows for a result."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any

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
        return f'<pre style="white-space:pre-wrap">{html.escape(self._shown())}</pre>'


class Text(Shown, str):
    """A string of several lines."""

    __slots__ = ()


def with_picture(thing: Any, text: str) -> str:
    """HTML for a picture of a state, a graph or an explanation, above some text.

    This is the one place where a lower layer calls a higher one, since a notebook asks the object itself.
    """
    from tg_quantum.drawing._notebook import picture_of

    image = (
        f'<img src="data:image/png;base64,{picture_of(thing)}" alt="{html.escape(repr(thing))}" style="max-width:100%">'
    )
    return f"<div>{image}{Text(text)._repr_html_()}</div>"


def number(value: int) -> str:
    """Exact if it is short."""
    if abs(value) < _LONGEST_NUMBER:
        return str(value)
    exponent = math.log10(abs(value))
    return f"{'-' * (value < 0)}{10 ** (exponent % 1):.4f}e{int(exponent)}"


def listed(items: Sequence[object], most: int = 40, advice: str = "") -> str:
    shown = " ".join(number(item) if isinstance(item, int) else str(item) for item in items[:most])
    return f"{shown} … ({len(items):,} in all{advice})" if len(items) > most else shown or "none"
