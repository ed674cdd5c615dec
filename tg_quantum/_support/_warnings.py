"""Warnings that point at the user's own line."""

from __future__ import annotations

import sys
import warnings

from tg_quantum.errors import TwoGraphWarning


def warn_caller(message: str) -> None:
    """Issue a TwoGraphWarning from the first frame outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tg_quantum."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TwoGraphWarning, stacklevel=level)
