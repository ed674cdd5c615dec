"""How a circuit is read and run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import get_args

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Marks, Noise
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import MOST_TOLERANCE, TOLERANCE
from tg_quantum.core._info import Origin
from tg_quantum.core._mixed import AnyState, MixedState, as_any_state
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import Seed, two_streams
from tg_quantum.simulation._forcing import Force, forced_record

_FINAL_MEASUREMENTS: tuple[FinalMeasurements, ...] = get_args(FinalMeasurements)
_NOISE: tuple[Noise, ...] = get_args(Noise)
_LAYOUTS: tuple[LayoutChoice, ...] = get_args(LayoutChoice)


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
    """The starts of two streams of random numbers: one for outcomes, and one for noise."""
    keep_readout: bool
    """Whether the final read-out is run."""
    noise: Noise
    physical: bool
    """Whether a transpiled circuit's layout is disregarded."""
    force: bytes | None = None
    """For each of the first measurements: 0, 1 or FREE."""
    forces_all: bool = False
    """Whether ``force`` came as a sequence, which must be as long as the record."""
    tolerance: float = TOLERANCE
    mention_readout: bool = True
    """Whether a doubtful final read-out gets a notice."""
    initial: TwoGraphState | MixedState | None = None
    """A state that nothing else holds, or None for |0…0⟩."""
    target: TwoGraphState | None = None
    """A state that the unrecorded outcomes of resets are chosen to fit, as far as they can."""
    marks: Marks | None = None
    """Where a run pauses, if anywhere."""

    @classmethod
    def of(
        cls,
        seed: Seed = None,
        final_measurements: FinalMeasurements = "drop",
        noise: Noise = "warn",
        layout: LayoutChoice = "logical",
        force: Force = None,
        tolerance: float | None = None,
    ) -> RunSettings:
        """Check a user's arguments."""
        final_measurements = as_choice(final_measurements, "final_measurements", _FINAL_MEASUREMENTS)
        noise = as_choice(noise, "noise", _NOISE)
        layout = as_choice(layout, "layout", _LAYOUTS)
        forced = None if force is None else forced_record(force)
        return cls(
            streams=two_streams(seed),
            keep_readout=final_measurements == "keep",
            noise=noise,
            physical=layout == "physical",
            force=forced,
            forces_all=force is not None and not isinstance(force, Mapping),
            tolerance=_as_tolerance(tolerance),
            mention_readout=final_measurements == "drop",
        )

    @classmethod
    def following(cls, origin: Origin) -> RunSettings:
        """The settings that take the branch of an earlier run again, from |0…0⟩."""
        return cls(
            streams=origin.streams,
            keep_readout=origin.keep_readout,
            noise=origin.noise,
            physical=origin.physical,
            force=origin.force,
            forces_all=origin.forces_all,
            tolerance=origin.tolerance,
        )

    def as_origin(self, fingerprint: int) -> Origin:
        """What a state remembers of a run with these settings, of the circuit with this fingerprint."""
        return Origin(
            fingerprint=fingerprint,
            streams=self.streams,
            keep_readout=self.keep_readout,
            noise=self.noise,
            physical=self.physical,
            force=self.force,
            forces_all=self.forces_all,
            tolerance=self.tolerance,
            marks=self.marks,
            had_initial=self.initial is not None,
        )

    def force_fits(self, num_measurements: int) -> bool:
        """Whether a run of this many measurements has every one that ``force`` speaks of, and no more if it must."""
        num_forced = len(self.force or b"")
        return num_forced == num_measurements if self.forces_all else num_forced <= num_measurements

    def for_any_input(self) -> RunSettings:
        """For lowering a circuit as an operator, with no shortcut that holds only on |0…0⟩. Not for running it."""
        return replace(self, initial=TwoGraphState(0))  # The lowering asks only whether there is an initial state.

    def starting_from(self, initial: AnyState | None) -> RunSettings:
        return self if initial is None else replace(self, initial=as_any_state(initial).copy())
