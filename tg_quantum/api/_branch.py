"""Choosing the branch along which ``cross_check`` runs a circuit.

A *branch* is one way in which a circuit's random events can fall. Three things may tell us of the branch that made the
state, and a later one in this list overrides an earlier one:

1. a run of ours: a ``Simulation``, or the state's memory of its run;
2. a record of outcomes that the state brings with it;
3. the options that the user gave.

None of them says how a reset fell. Those outcomes are made to fit a pure state (``simulation/_fitting.py``), and are
averaged over for a mixed one.

Whichever is chosen, Stim and Qiskit must find that branch possible. So a wrong choice can fail a right state, but can
never pass a state that the circuit cannot make.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Noise
from tg_quantum.adapters._conversion import AnyConversion, convert_lowered
from tg_quantum.adapters._sources import Source, lower
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block
from tg_quantum.core._info import Origin, info_of, origin_of, set_info
from tg_quantum.core._mixed import AnyState, MixedState, as_mixed
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._run import Run
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation, run_of
from tg_quantum.simulation._steps import Step
from tg_quantum.simulation._trace import FREE


class Options(NamedTuple):
    """The options of ``cross_check`` that bear on the run. Each is None unless the user gave it."""

    seed: Seed
    final_measurements: FinalMeasurements | None
    noise: Noise | None
    layout: LayoutChoice | None
    tolerance: float | None
    force: Force
    initial: AnyState | None

    def with_defaults(self) -> RunSettings:
        """Check the options, and fill in the missing ones as if nothing were known of the state's run."""
        default_readout: FinalMeasurements = "drop" if self.force is None else "keep"
        settings = RunSettings.of(
            seed=self.seed or 0,
            final_measurements=self.final_measurements or default_readout,
            noise=self.noise or "warn",
            layout=self.layout or "logical",
            force=self.force,
            tolerance=self.tolerance,
        )
        return settings.starting_from(self.initial)


class Followed(NamedTuple):
    """A circuit that was run along the chosen branch."""

    conversion: AnyConversion
    knows_branch: bool
    """Whether that is the branch of the run that made the state, so that chance cannot excuse a difference."""


class _Branch(NamedTuple):
    settings: RunSettings
    is_known: bool
    """As ``Followed.knows_branch``."""
    is_own_circuit: bool = False
    """Whether we made the state from this very circuit, and so have given its warnings already."""


class _Circuit:
    """A source that is lowered only once for all settings that differ in nothing but the branch."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lowered: dict[tuple[RunSettings, bool], LoweredCircuit] = {}

    def lowered(self, settings: RunSettings) -> LoweredCircuit:
        # Blank the settings that lowering does not read. Of the initial state, it asks only whether there is one.
        how_to_read = replace(
            settings, streams=(0, 0), force=None, forces_all=False, mention_readout=True, initial=None, target=None
        )
        begins_in_zero = settings.initial is None
        key = how_to_read, begins_in_zero
        if key not in self._lowered:
            self._lowered[key] = lower(self._source, settings)
        return self._lowered[key]


def record_kept_by(simulator: object) -> list[bool] | None:
    """The outcomes so far of Stim's ``TableauSimulator``, or None for an object that keeps no such record."""
    current_record = getattr(simulator, "current_measurement_record", None)
    return None if current_record is None else list(current_record())


def follow(
    source: Source,
    given: object,
    state: TwoGraphState | MixedState,
    options: Options,
    asked: RunSettings,
    *,
    up_to_phase: bool,
) -> Followed:
    """Run a circuit along the branch that is likeliest to have made a state.

    ``given`` is what the user passed, and ``state`` the state in it. ``asked`` is the options with their defaults.
    """
    circuit = _Circuit(source)
    branch = _choose_branch(circuit, given, state, options, asked)
    target = _as_target(state, up_to_phase)
    lowered = circuit.lowered(branch.settings)
    settings = replace(branch.settings, target=target)
    conversion = convert_lowered(source, lowered, settings, tracing=True, quiet=branch.is_own_circuit)

    assert conversion.run is not None
    is_mixed = target is None
    if is_mixed and conversion.run.hides_outcomes:
        # No branch is mixed, but the average over the outcomes of the resets is. A run from a MixedState gives that.
        beginning = TwoGraphState(conversion.state.num_qubits) if settings.initial is None else settings.initial
        settings = replace(settings, initial=as_mixed(beginning))
        conversion = convert_lowered(source, lowered, settings, tracing=True, quiet=True)
    return Followed(conversion, branch.is_known)


def _as_target(state: TwoGraphState | MixedState, up_to_phase: bool) -> TwoGraphState | None:
    """The state that the resets are to fit, with a phase only if that will be compared; None if it has entropy."""
    target = state.purification() if isinstance(state, MixedState) else state.copy()
    if target.num_qubits > state.num_qubits:
        return None
    if up_to_phase:
        set_info(target, info_of(target).without_phase())
    return target


def _choose_branch(
    circuit: _Circuit, given: object, state: TwoGraphState | MixedState, options: Options, asked: RunSettings
) -> _Branch:
    """The first of these cases that applies decides.

    1. We made the state from this very circuit: repeat that run.
    2. It is a ``Simulation`` of another circuit: copy its outcomes, if their number fits.
    3. It is a ``Step`` or Stim's simulator: force its outcomes, unless their number does not fit.
    4. Nothing is known: go by the user's options alone.
    """
    run = run_of(given) if isinstance(given, Simulation) else None
    # A run's own origin holds even if its state has been changed since.
    origin = origin_of(state) if run is None else run.origin

    if origin is not None and _is_circuit_of(origin, circuit, asked):
        settings = _overridden(RunSettings.following(origin), options, asked)
        if options.force is None:
            return _Branch(settings, is_known=settings.streams == origin.streams, is_own_circuit=True)
        return _Branch(_with_record(settings, asked, circuit), is_known=True, is_own_circuit=True)
    if run is not None:
        return _branch_like(run, circuit, options, asked)

    # A state's memory of another circuit counts for nothing.
    record = given.outcomes if isinstance(given, Step) else record_kept_by(given)
    if options.force is None and record:
        keep_readout = options.final_measurements in (None, "keep")
        forcing = replace(asked, force=bytes(record), forces_all=True, keep_readout=keep_readout)
        num_measurements = _count_records(circuit, forcing)
        if num_measurements is None or num_measurements == len(record):
            return _Branch(forcing, is_known=False)
    return _Branch(asked, is_known=False)


def _branch_like(run: Run, circuit: _Circuit, options: Options, asked: RunSettings) -> _Branch:
    """The branch that matches a run of another circuit: the same outcomes, if this one makes as many measurements."""
    settings = _overridden(RunSettings.following(run.origin), options, asked)
    unforced = replace(settings, force=None, forces_all=False)
    if options.force is not None:
        return _Branch(_with_record(unforced, asked, circuit), is_known=True)
    if options.seed is None and _count_records(circuit, unforced) == len(run.record):
        with_outcomes = replace(unforced, force=run.record.tobytes(), forces_all=True)
        return _Branch(_with_record(unforced, with_outcomes, circuit), is_known=True)
    return _Branch(unforced, is_known=False)


def _overridden(remembered: RunSettings, options: Options, asked: RunSettings) -> RunSettings:
    """A run's own settings, except where the user gave an option. ``force`` is left to ``_with_record``."""
    settings = replace(remembered, initial=asked.initial)
    if options.seed is not None:
        settings = replace(settings, streams=asked.streams)
    if options.final_measurements is not None or options.force is not None:
        settings = replace(settings, keep_readout=asked.keep_readout, mention_readout=asked.mention_readout)
    if options.noise is not None:
        settings = replace(settings, noise=asked.noise)
    if options.layout is not None:
        settings = replace(settings, physical=asked.physical)
    if options.tolerance is not None:
        settings = replace(settings, tolerance=asked.tolerance)
    return settings


def _with_record(own: RunSettings, forcing: RunSettings, circuit: _Circuit) -> RunSettings:
    """The settings ``own`` of one of our runs, made to give the outcomes that ``forcing`` forces.

    If they give those outcomes as they are, they are best left so: they also know how all else fell in that run.
    """
    if _already_gives(own, forcing, circuit):
        return own
    return replace(own, force=forcing.force, forces_all=forcing.forces_all)


def _already_gives(own: RunSettings, forcing: RunSettings, circuit: _Circuit) -> bool:
    """Whether a run with the settings ``own`` has the forced outcomes."""
    try:
        record = Run(circuit.lowered(own), own).record.tolist()
    except TwoGraphError:
        return False
    if not forcing.force_fits(len(record)):
        return False
    return all(forced in (FREE, outcome) for forced, outcome in zip(forcing.force or b"", record, strict=False))


def _is_circuit_of(origin: Origin, circuit: _Circuit, asked: RunSettings) -> bool:
    """Lower the circuit just as that run did, and compare the fingerprints."""
    settings = replace(RunSettings.following(origin), marks=origin.marks, initial=asked.initial)
    try:
        return circuit.lowered(settings).fingerprint == origin.fingerprint
    except TwoGraphError:
        return False  # The run's own circuit was not refused. If this one is at fault, the check itself will say so.


def _count_records(circuit: _Circuit, settings: RunSettings) -> int | None:
    """The number of measurements; None if it may depend on the outcomes, or if the circuit is refused."""
    try:
        lowered = circuit.lowered(settings)
    except TwoGraphError:
        return None
    if lowered.has_control_flow:
        return None
    return sum(node.program.num_records for node in lowered.nodes if isinstance(node, Block))
