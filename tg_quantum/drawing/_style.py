"""What all pictures share: colours that colour-blind readers can tell apart, and a figure that needs no screen."""

from __future__ import annotations

import io
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

MAGNITUDE, PHASE, INK = "#C2570A", "#0B66A8", "#1B1B1B"
CHANGE = "#FFE14D"
FILLS = {"L": "#FBD7A8", "R": "#C9E4F6", "Q": "#B5E6CF"}
MEANINGS = {"L": "L: set by a parity check", "R": "R: free", "Q": "Q: in R, with a factor i^x"}


class Picture(Figure):
    """Shows itself in a notebook, although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=100)


def new_figure(width: float, height: float, title: str | None, automatic_layout: bool = True) -> Figure:
    figure = Picture(figsize=(width, height), layout="constrained" if automatic_layout else None, facecolor="white")
    FigureCanvasAgg(figure)
    if title:
        figure.suptitle(printable(title, 120), parse_math=False, usetex=False, fontweight="bold")
    return figure


def figure_of(axes: Any) -> Figure:
    """The whole figure that a user's axes are in."""
    if not isinstance(axes, Axes):
        raise TypeError(f"ax must be a Matplotlib Axes, not {type(axes).__name__}")
    return cast(Figure, axes.get_figure(root=True))


def printable(text: str, length: int) -> str:
    cleaned = "".join(character if character.isprintable() else " " for character in text)
    return cleaned if len(cleaned) <= length else cleaned[: length - 1] + "…"


def render(figure: Figure, format: str, dpi: int = 150) -> bytes:
    """The same figure always gives the same bytes."""
    import matplotlib

    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "tg_quantum"}):
        figure.savefig(buffer, format=format, dpi=dpi, metadata=undated.get(format))
    return buffer.getvalue()
