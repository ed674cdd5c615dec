"""How a circuit is read and run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import MOST_TOLERANCE, TOLERANCE
from tg_quantum.core._mixed import as_any_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import Seed, two_streams
from tg_quantum.simulation._forcing import Force, forced_record


def _as_tolerance(value: float | None) -> float:
    if value is None:
        return TOLERANCE
    if not isinstance(value, Real):
        raise TypeError(f"tolerance must be a number, not {type(value).__name__}")
    if not 0 < value <= MOST_TOLERANCE:
        raise TwoGraphError(f"tolerance must be above 0 and at most {MOST_TOLERANCE}, not {value}")
    return float(value)


@dataclass(frozen=True)
class RunSettings:
    """Everything that decides which branch of a circuit a run takes."""

    streams: tuple[int, int]
    keep_readout: bool
    noise: str
    physical: bool
    force: bytes | None = None
    forces_all: bool = False
    """Whether ``force`` came as a sequence, which must be as long as the record."""
    tolerance: float = TOLERANCE
    mention_readout: bool = True
    initial: Any = None
    """A state that nothing else holds, or None for |0…0⟩."""
    target: Any = None
    """A state that the unrecorded outcomes of resets are chosen to fit, as far as they can."""
    marks: str | None = None
    """Where a run pauses: at each "tick", or each "instruction"."""

    @classmethod
    def of(
        cls,
        seed: Seed = None,
        final_measurements: str = "drop",
        noise: str = "warn",
        layout: str = "logical",
        force: Force = None,
        tolerance: float | None = None,
    ) -> RunSettings:
        """Check a user's arguments."""
        readout = as_choice(final_measurements, "final_measurements", ("drop", "ignore", "keep"))
        noise = as_choice(noise, "noise", ("warn", "ignore", "sample"))
        physical = as_choice(layout, "layout", ("logical", "physical")) == "physical"
        forced = None if force is None else forced_record(force)
        streams = two_streams(seed)
        whole = forced is not None and not isinstance(force, Mapping)
        tolerance = _as_tolerance(tolerance)
        return cls(streams, readout == "keep", noise, physical, forced, whole, tolerance, readout == "drop")

    def starting_from(self, initial: Any) -> RunSettings:
        return self if initial is None else replace(self, initial=as_any_state(initial).copy())
