"""``cross_check``: which state is checked, and along which branch of the circuit."""

from __future__ import annotations

from dataclasses import replace

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Noise
from tg_quantum.adapters._conversion import AnyConversion, convert_any
from tg_quantum.adapters._sources import CIRCUITS, Source, lower
from tg_quantum.api._inputs import SourceInput, as_source, naming_any_file
from tg_quantum.circuit._nodes import Block
from tg_quantum.core._arguments import as_count
from tg_quantum.core._info import Origin, info_of, origin_of, set_info, set_origin
from tg_quantum.core._mixed import AnyState, MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError
from tg_quantum.files._table import FORMATS
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation, run_of
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import DENSE_QUBITS, CrossCheckReport


def cross_check(
    source: SourceInput,
    state: SourceInput | Simulation[TwoGraphState | MixedState] | Step[TwoGraphState | MixedState] | None = None,
    *,
    up_to_phase: bool = False,
    dense_qubits: int = DENSE_QUBITS,
    seed: Seed = None,
    final_measurements: FinalMeasurements | None = None,
    noise: Noise | None = None,
    layout: LayoutChoice | None = None,
    tolerance: float | None = None,
    force: Force = None,
    initial: AnyState | None = None,
) -> CrossCheckReport:
    """Compare a state with what Stim and Qiskit make of a source, such as a circuit.

    Stim checks every signed stabilizer, at any size. Qiskit checks every amplitude of a small state. For a larger
    state of a circuit, Stim checks the global phase if that takes under ten seconds. The phase is compared only if
    both sides have one: a tableau, a list of stabilizers and a plain graph have none, nor has a state made from one.

    A circuit with random outcomes has many right states, one for each *branch*. A ``Simulation`` brings its branch. So
    does a state that we made from this very circuit, even if it was copied or pickled, until it is changed. Any of the
    options from ``seed`` to ``force`` that you give overrides that of its run.

    Parameters
    ----------
    source
        What the state should be: anything that a ``from_*`` function takes, a pure or mixed state, or a path.
    state
        The state to check, in any of the same forms, or a ``Simulation`` or a ``Step``. None checks our own
        conversion of ``source``.
    up_to_phase
        Whether to let the global phases differ.
    dense_qubits
        The most qubits in use for which amplitudes are compared.
    seed
        An integer or a NumPy generator, which chooses the branch. None means that of the state's run, or else 0.
    final_measurements
        "drop" or "ignore" to leave out the circuit's final read-out, as ``from_stim`` does, and "keep" to run it. None
        means "keep" if ``force`` is given, and otherwise the choice of the state's run, or else "drop".
    noise
        "warn" or "ignore" to leave a circuit's noise out, and "sample" to draw it. None means the choice of the
        state's run, or else "warn".
    layout
        For a transpiled circuit, whether the state is on its "logical" or its "physical" qubits. None means the choice
        of the state's run, or else "logical".
    tolerance
        How far an entry of a gate's matrix, or a vector, may lie from an exact one. None means that of the state's
        run, or else 1e-7.
    force
        The outcomes that another simulator drew when it made ``state``, in the order of execution, in any form that
        ``simulate`` takes. A ``stim.TableauSimulator`` brings its own.
    initial
        The pure or mixed state in which the circuit begins. None means |0…0⟩, wherever the run that made ``state``
        began.

    Returns
    -------
    CrossCheckReport
        One ``Check`` for each comparison, which passed, failed or was skipped. The report is true if none failed and
        at least one passed. A state that differs is reported here, and raises nothing.

    Raises
    ------
    TypeError
        If ``source`` or ``state`` is in none of these forms.
    TwoGraphError
        If either cannot be converted, if ``force`` does not fit the number of measurements, or if ``initial`` is given
        with a source that is not a circuit.

    Examples
    --------
    >>> circuit = stim.Circuit("H 0 \\n M 0")
    >>> tg.cross_check(circuit, tg.simulate(circuit)).ok, tg.cross_check(circuit, ["-Z"], force=[1]).ok
    (True, True)
    >>> print(tg.cross_check(stim.Circuit("X 0"), ["Z"]).checks[0])
    Stim stabilizers: failed (the given state has the stabilizer +Z0, and Stim's state has the opposite sign)
    """
    from tg_quantum.verify.states._cross_check import compare

    dense_qubits = as_count(dense_qubits, "dense_qubits")
    read = as_source(source, noise or "warn")
    is_circuit = read.kind in CIRCUITS
    if initial is not None and not is_circuit:
        raise TwoGraphError("initial= is the state in which a circuit begins, and the source is not a circuit")
    if force is None and is_circuit:
        force = record_kept_by(state) or None

    default_readout: FinalMeasurements = "drop" if force is None else "keep"
    asked = RunSettings.of(
        seed or 0, final_measurements or default_readout, noise or "warn", layout or "logical", force, tolerance
    ).starting_from(initial)
    given = _as_given_state(state, tolerance)
    origin = _origin_to_follow(state, read, asked) if is_circuit else None

    settings = asked
    if origin is not None:
        # Each option that the user gave wins, and the state's own run supplies the others.
        settings = replace(RunSettings.following(origin), initial=asked.initial)
        if seed is not None:
            settings = replace(settings, streams=asked.streams)
        if final_measurements is not None:
            settings = replace(settings, keep_readout=asked.keep_readout)
        if noise is not None:
            settings = replace(settings, noise=asked.noise)
        if layout is not None:
            settings = replace(settings, physical=asked.physical)
        if tolerance is not None:
            settings = replace(settings, tolerance=asked.tolerance)
        if force is not None:
            settings = replace(
                settings, force=asked.force, forces_all=asked.forces_all, keep_readout=asked.keep_readout
            )
    if force is not None and isinstance(given, TwoGraphState):
        # A record does not say how the resets fell, so they are made to fit the state if they can be.
        settings = replace(settings, target=given)

    with naming_any_file(source):
        return compare(
            read, settings, given, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=origin is not None
        )


def record_kept_by(simulator: object) -> list[bool] | None:
    """The outcomes so far of Stim's ``TableauSimulator``, or None for an object that keeps no such record."""
    current_record = getattr(simulator, "current_measurement_record", None)
    return None if current_record is None else list(current_record())


def as_other_side(conversion: AnyConversion) -> TwoGraphState | MixedState:
    """The state of a conversion, when it is the one to be checked against some other source.

    Its own run is then beside the point. If it was read from a file whose format we save without the global phase,
    such as Stim's, its phase means nothing.
    """
    state = conversion.state
    set_origin(state, None)
    format = conversion.source.format
    if format is not None and not FORMATS[format].keeps_phase:
        set_info(state, info_of(state).without_phase())
    return state


def _as_given_state(state: object, tolerance: float | None) -> TwoGraphState | MixedState | None:
    if isinstance(state, Simulation | Step):
        state = state.state
    if state is None or isinstance(state, TwoGraphState | MixedState):
        return state
    source = as_source(state)
    with naming_any_file(state):
        return as_other_side(convert_any(source, RunSettings.of(0, tolerance=tolerance)))


def _origin_to_follow(state: object, circuit: Source, asked: RunSettings) -> Origin | None:
    """The run whose branch the check should take, if there is one.

    What a state remembers counts only for the circuit that made it. A ``Simulation`` is itself a branch, so it counts
    for any circuit; but outcomes that it forced mean nothing in one that makes another number of measurements.
    """
    if isinstance(state, Simulation):
        run = run_of(state)
        if run.origin.force is None or _is_circuit_of(run.origin, circuit, asked):
            return run.origin
        if _count_records(circuit, RunSettings.following(run.origin)) == len(run.record):
            return run.origin
        return run.origin._replace(force=None, forces_all=False)

    if isinstance(state, Step):
        state = state.state
    origin = origin_of(state) if isinstance(state, TwoGraphState | MixedState) else None
    if origin is not None and _is_circuit_of(origin, circuit, asked):
        return origin
    return None


def _is_circuit_of(origin: Origin, circuit: Source, asked: RunSettings) -> bool:
    """Lower the circuit just as that run did, and compare the fingerprints."""
    settings = replace(RunSettings.following(origin), marks=origin.marks, initial=asked.initial)
    try:
        return lower(circuit, settings).fingerprint == origin.fingerprint
    except TwoGraphError:
        return False  # The run's own circuit was not refused. If this one is at fault, the check itself will say so.


def _count_records(circuit: Source, settings: RunSettings) -> int | None:
    """None if the number may depend on the outcomes, or if these settings do not suit the circuit."""
    try:
        lowered = lower(circuit, settings)
    except TwoGraphError:
        return None
    if lowered.has_control_flow:
        return None
    return sum(node.program.num_records for node in lowered.nodes if isinstance(node, Block))
