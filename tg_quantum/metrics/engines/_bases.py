"""The three measurements of a qubit, as the engines number them."""

from __future__ import annotations

from typing import NamedTuple

MEASURE_Z, MEASURE_Y, MEASURE_X = range(3)
"""These number the three branches of a search, and are not the letters of ``core/_paulis.py``.

They are also the ternary digits of a task's number, so saved checkpoints depend on their order.
"""

MEASURED = "ZYX"
"""``MEASURED[choice]`` is the name of the Pauli that a choice measures."""


class Peak(NamedTuple):
    """A basis of a graph state with a large k."""

    height: int
    """The basis's k."""
    paulis: str
    """The Pauli that it measures on each vertex."""
