"""The picture that a notebook shows."""

from __future__ import annotations

import base64
from typing import Any

from tg_quantum.drawing._state import draw
from tg_quantum.drawing._style import render


def picture_of(thing: Any) -> str:
    """A PNG in base 64."""
    figure = thing.draw() if hasattr(thing, "draw") else draw(thing, combined=hasattr(thing, "adj"))
    return base64.b64encode(render(figure, "png", dpi=90)).decode()
