"""Measurement in the Z basis as a graph update."""

from __future__ import annotations

from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._rules import lightest, swp, x
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._rows import NONE, clear_row, flip_column, has, next_member, put


@helper
def is_entangled(g: Words, v: int) -> bool:
    return next_member(g, v, 0) != NONE


@helper
def is_certain(g: Words, v: int) -> bool:
    """The outcome is certain exactly when v is in L with no neighbours. It is then v's loop."""
    return has(g, LEFT, v) == 1 and not is_entangled(g, v)


@helper
def project(g: Words, v: int, outcome: int) -> None:
    """Keep the half of the support with x_v = outcome, and normalise. The outcome is not certain."""
    if has(g, LEFT, v):
        swp(g, v, lightest(g, v))
    if outcome:
        x(g, v)
    flip_column(g, v, v)
    clear_row(g, v)
    put(g, LEFT, v, 1)
    put(g, Q, v, 0)
    put(g, LOOPS, v, outcome)


RANDOM = 2
"""Added to an outcome that was not certain."""


@helper
def measure_z(g: Words, v: int, coin: int) -> int:
    """The outcome if it is certain, and else RANDOM + ``coin``, onto which the state is then projected."""
    if is_certain(g, v):
        return has(g, LOOPS, v)
    project(g, v, coin)
    return RANDOM + coin


call_measure_z = kernel(measure_z)
