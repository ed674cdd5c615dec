"""Removing rounding errors from a global phase."""

from __future__ import annotations

import math

from tg_quantum.core._cliffords import TOLERANCE, split_angle


def snapped(angle: float, tolerance: float = TOLERANCE) -> float:
    """The angle modulo 2π, moved to the nearest multiple of π/4 if it is within the tolerance of one."""
    power, rest = split_angle(angle, tolerance)
    return power * math.pi / 4 + rest
