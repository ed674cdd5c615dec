"""``cross_check``: which state is checked, and along which branch of the circuit."""

from __future__ import annotations

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Noise
from tg_quantum.adapters._conversion import AnyConversion, convert_any
from tg_quantum.adapters._sources import CIRCUITS
from tg_quantum.api._branch import ChosenBranch, Options, choose_branch
from tg_quantum.api._inputs import SourceInput, as_source, naming_any_file
from tg_quantum.core._arguments import as_count
from tg_quantum.core._info import info_of, set_info, set_origin
from tg_quantum.core._mixed import AnyState, MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError
from tg_quantum.files._table import FORMATS
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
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
    one, Stim checks the global phase if that takes under ten seconds. The phase is compared only if
    both sides have one: a tableau, a list of stabilizers and a plain graph have none, nor has a state made from one.

    A circuit with random outcomes has many right states, one for each *branch*. A state that we made from this very
    circuit remembers its branch, even if it was copied or pickled, until it is changed. A ``Simulation`` brings its
    outcomes to any circuit that has no control flow and as many measurements. Any of the options from ``seed`` to
    ``force`` that you give overrides that of the state's run.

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
    if initial is not None and read.kind not in CIRCUITS:
        raise TwoGraphError("initial= is the state in which a circuit begins, and the source is not a circuit")
    options = Options(seed, final_measurements, noise, layout, tolerance, force, initial)
    checked = _as_given_state(state, tolerance)
    if read.kind in CIRCUITS:
        branch = choose_branch(read, state, checked, options)
    else:
        branch = ChosenBranch(options.with_defaults(), is_known=False)

    with naming_any_file(source):
        return compare(
            read,
            branch.settings,
            checked,
            up_to_phase=up_to_phase,
            dense_qubits=dense_qubits,
            knows_branch=branch.is_known,
        )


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
