"""Two things that Stim does and its type stub does not say. They are wrapped here, so that no caller needs a cast."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias, cast

from tg_quantum.gf2._packing import Bits, Bytes

if TYPE_CHECKING:
    import stim

Item: TypeAlias = "stim.CircuitInstruction | stim.CircuitRepeatBlock"


def items_of(circuit: stim.Circuit) -> Iterable[Item]:
    """A circuit can be iterated over, though it has no ``__iter__``."""
    return cast("Iterable[Item]", circuit)


def instructions_of(circuit: stim.Circuit) -> Iterable[stim.CircuitInstruction]:
    """The instructions of a circuit that is known to have no REPEAT."""
    return cast("Iterable[stim.CircuitInstruction]", circuit)


def tableau_from_numpy(**arrays: Bits | Bytes) -> stim.Tableau:
    """``stim.Tableau.from_numpy``, which the stub does not mark as static."""
    import stim

    return stim.Tableau.from_numpy(**arrays)  # type: ignore[arg-type]
