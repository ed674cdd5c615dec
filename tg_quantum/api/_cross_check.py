"""``cross_check``: which state is checked, and along which branch of the circuit."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Noise
from tg_quantum.adapters._conversion import AnyConversion, convert_any
from tg_quantum.adapters._sources import CIRCUITS, Source
from tg_quantum.api._branch import Followed, Options, follow
from tg_quantum.api._idle_options import warn_of_idle_options
from tg_quantum.api._inputs import SourceInput, as_source, naming_any_file
from tg_quantum.core._arguments import as_count
from tg_quantum.core._info import info_of, set_origin
from tg_quantum.core._mixed import AnyState, MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import ImpossibleOutcomeError, TwoGraphError
from tg_quantum.files._table import FORMATS
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import DENSE_QUBITS, CrossCheckReport, report_of_failure


class Side(NamedTuple):
    """One of the two things that are compared."""

    given: object
    """What the user passed."""
    source: Source
    settings: RunSettings | None = None
    """Only from ``tgq``, which has converted it with these settings already, and has given its warnings."""

    @property
    def is_circuit(self) -> bool:
        return self.source.kind in CIRCUITS


def cross_check(
    source: SourceInput,
    state: SourceInput | Simulation[TwoGraphState | MixedState] | Step[TwoGraphState | MixedState] | Side | None = None,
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
    one, Stim checks the global phase if that takes under ten seconds. The phase is compared only if
    both sides have one: a tableau, a list of stabilizers and a plain graph have none, nor has a state made from one.

    A circuit with random outcomes has many right states, one for each *branch*. A state that we made from this very
    circuit remembers its branch, even if it was copied or pickled, until it is changed. A ``Simulation`` brings its
    outcomes to any circuit that has no control flow and as many measurements. Any of the options from ``seed`` to
    ``force`` that you give overrides that of the state's run. A reset records no outcome, so a state is right if any
    outcomes of the resets give it; a mixed one is right if it is their average.

    If only one of the two is a circuit, it may be either. If both are, ``force`` and ``initial`` are for the source,
    and the other options for both; but with ``force``, the second is always run without its final read-out. The phase
    is not compared if ``state`` is a file in a format that ``save`` writes without one, such as Stim's.

    Parameters
    ----------
    source
        What the state should be: anything that a ``from_*`` function takes, a pure or mixed state, or a path.
    state
        The state to check, in any of the same forms, or a ``Simulation`` or a ``Step``. None checks our own
        conversion of ``source``, and the report says so.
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
        How far an entry of a gate's matrix, or a vector, may lie from an exact one. The phases of two states may
        differ by twice as much. None means that of the state's run, or else 1e-7.
    force
        The outcomes that another simulator drew when it made ``state``, in the order of execution, in any form that
        ``simulate`` takes. A ``stim.TableauSimulator`` or a ``Step`` brings its own, if it has as many as the circuit.
    initial
        The state in which the circuit begins: pure, mixed, or a NetworkX graph for its graph state. None means |0…0⟩,
        wherever the run that made ``state`` began.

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
        and neither is a circuit.

    Warns
    -----
    TwoGraphWarning
        If noise, tags or a doubtful read-out are left out of a circuit, unless we made the state from that circuit and
        have warned already; or if an option for circuits is given and neither is one.

    Examples
    --------
    >>> circuit = stim.Circuit("H 0 \\n M 0")
    >>> tg.cross_check(circuit, tg.simulate(circuit)).ok, tg.cross_check(circuit, ["-Z"], force=[1]).ok
    (True, True)
    >>> print(tg.cross_check(stim.Circuit("X 0"), ["Z"]).checks[0])
    Stim stabilizers: failed (the given state has the stabilizer +Z0, and Stim's state has the opposite sign)
    """
    from tg_quantum.verify.states._cross_check import check_against

    dense_qubits = as_count(dense_qubits, "dense_qubits")
    options = Options(seed, final_measurements, noise, layout, tolerance, force, initial)
    asked = options.with_defaults()

    # Stim and Qiskit follow one side, and the state of the other is checked. If just one is a circuit, they follow it.
    followed = Side(source, as_source(source, asked.noise, tolerance))
    checked = None if state is None else _as_side(state, asked.noise, tolerance)
    if checked is not None and has_lost_phase(checked.source):
        up_to_phase = True
    if checked is not None and checked.is_circuit and not followed.is_circuit:
        followed, checked = checked, followed

    if initial is not None and not followed.is_circuit:
        raise TwoGraphError("initial= (--initial) is where a circuit begins, and the source is not a circuit")

    other = None if checked is None else _convert_checked(checked, options, asked)
    with naming_any_file(followed.given):
        try:
            if checked is not None and other is not None and followed.is_circuit:
                branch = follow(followed.source, checked.given, other.state, options, asked, up_to_phase=up_to_phase)
            else:
                branch = Followed(convert_any(followed.source, asked, tracing=True), knows_branch=True)
        except ImpossibleOutcomeError as error:
            return report_of_failure("record", str(error))
        report = check_against(
            branch.conversion,
            other or branch.conversion,
            up_to_phase=up_to_phase,
            dense_qubits=dense_qubits,
            knows_branch=branch.knows_branch,
        )
    is_from_command = isinstance(source, Source)
    if is_from_command:  # It warns of its own flags, and leaves STATE out only on purpose.
        return report
    _warn_of_idle_options(branch.conversion, other, options)
    return _noting_own_conversion(report) if checked is None else report


def has_lost_phase(state: Source) -> bool:
    """Whether the state of a check comes from a file in a format that we save without the phase, such as Stim's."""
    return state.format is not None and not FORMATS[state.format].keeps_phase


def as_other_side(conversion: AnyConversion) -> Side:
    """What the command passes as the ``state`` of a check."""
    return Side(conversion.source, conversion.source, conversion.settings)


def _as_side(state: object, noise: Noise, tolerance: float | None) -> Side:
    if isinstance(state, Side):
        return state
    return Side(state, as_source(state.state if isinstance(state, Simulation | Step) else state, noise, tolerance))


def _convert_checked(side: Side, options: Options, asked: RunSettings) -> AnyConversion:
    """Convert the side whose state is checked. If it is a second circuit, ``force`` and ``initial`` are not for it."""
    settings = replace(asked, force=None, forces_all=False, initial=None)
    if options.force is not None:
        settings = replace(settings, keep_readout=False, mention_readout=True)
    with naming_any_file(side.given):
        conversion = convert_any(side.source, side.settings or settings, tracing=True, quiet=side.settings is not None)
    if side.is_circuit:
        set_origin(conversion.state, None)  # Or this run would decide which branch the other circuit takes.
    return conversion


def _warn_of_idle_options(conversion: AnyConversion, other: AnyConversion | None, options: Options) -> None:
    sides = [conversion] if other is None else [conversion, other]
    # Between two states that both have a phase, the tolerance says how far those may differ.
    loosens_phases = other is not None and all(info_of(side.state).has_phase for side in sides)
    warn_of_idle_options(
        [side.kind for side in sides],
        conversion.settings,
        seed=options.seed or None,  # The default of a check is 0, so that gets no warning.
        tolerance=None if loosens_phases else options.tolerance,
    )


def _noting_own_conversion(report: CrossCheckReport) -> CrossCheckReport:
    """A function that forgot to return its state gives None, and whoever checks that should see what was checked."""
    first, *others = report.checks
    noted = replace(first, why=f"{first.why}; no state was given, so our own conversion was checked")
    return CrossCheckReport((noted, *others))
