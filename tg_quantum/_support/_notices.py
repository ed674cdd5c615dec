"""Notices: what the library has to tell about an input that it accepted.

Code decides by a notice's kind, and never by its wording, so that any message can be rewritten freely.
"""

from __future__ import annotations

import sys
import warnings
from enum import Enum, auto
from typing import NamedTuple

from tg_quantum.errors import TwoGraphWarning


class NoticeKind(Enum):
    """What a notice is about."""

    READING = auto()
    """How a file was read, where there is no real doubt about it."""
    TITLE = auto()
    """A line of a file was passed over as its title."""
    AMBIGUOUS = auto()
    """One meaning of an input was chosen, and another is plausible."""
    IGNORED = auto()
    """A part of an input has no effect: tags, pragmas, pulses, or the weights of edges."""
    NOISE_LEFT_OUT = auto()
    """A circuit has noise, and was run without it."""
    READOUT = auto()
    """A circuit's last measurements were left out or kept, perhaps against its author's intent."""


class Notice(NamedTuple):
    """One thing to tell: its kind, for code, and its text, for the user."""

    kind: NoticeKind
    text: str


def warn(notice: Notice) -> None:
    """Issue a TwoGraphWarning that points at the user's own line, which is the first frame outside this package."""
    frame = sys._getframe()  # Public despite its underscore.  # noqa: SLF001
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tg_quantum."):
        frame = frame.f_back
        level += 1
    warnings.warn(notice.text, TwoGraphWarning, stacklevel=level)
