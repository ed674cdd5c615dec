"""The public ways to check a simulator or a compiler's pass, given as a function.

``check_simulator`` and ``check_transform`` hand ``verify/trials`` a *judge*: a function that calls the user's function
on one circuit, and raises ``Fault`` if the result is wrong.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np

from tg_quantum._support._choices import Dialect
from tg_quantum._support._limits import limit
from tg_quantum.adapters._conversion import convert_any
from tg_quantum.adapters._sources import CIRCUITS, VECTORS, Kind, Source, classify
from tg_quantum.api._branch import record_kept_by
from tg_quantum.api._compare import compare_circuits
from tg_quantum.api._cross_check import cross_check
from tg_quantum.api._inputs import AnyCircuit, CircuitInput, SourceInput, as_circuit, as_source
from tg_quantum.errors import LimitError, NotCliffordError, TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import failed_checks, report_of_failure
from tg_quantum.verify.trials._answers import as_checkable_state, as_record, parts_of
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._coins import check_coins
from tg_quantum.verify.trials._plan import Plan
from tg_quantum.verify.trials._trials import Fault, TooWide, TrialResult, Undecidable, run_trials

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit
    from qiskit.transpiler import PassManager
    from qiskit.transpiler.basepasses import BasePass


Simulator: TypeAlias = "Callable[[stim.Circuit], object] | Callable[[QuantumCircuit], object]"
"""A user's function from a circuit to its state. What it returns is yet to be checked."""

Transform: TypeAlias = "Callable[[stim.Circuit], CircuitInput] | Callable[[QuantumCircuit], CircuitInput]"
"""A user's function from a circuit to one that should equal it."""

_WIDEST_AMPLITUDES_COMPARED = 12
"""A dense vector's amplitudes are compared up to this many qubits. Each one more doubles the time of that check."""

_WIDEST_DENSE_TRIAL = 8
"""By default, a simulator that returns dense vectors is tried up to this many qubits. The next size of trial is 31."""

_SINGLE_PRECISION_TOLERANCE = 1e-5
"""How far a vector of 32-bit floats may lie from a stabilizer state. Each gate rounds it by about 1e-7."""

_NO_STATE = "its result is no state of this circuit"

_Returned = TypeVar("_Returned")


def check_simulator(
    run: Simulator,
    *,
    dialect: Dialect = "stim",
    gates: Iterable[str] | None = None,
    seed: Seed = 0,
    up_to_phase: bool = False,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try a simulator on about 200 Clifford circuits, and shrink any circuit on which it fails.

    Each state that it returns is checked by ``cross_check``. Raising an exception is a failure too, and so is returning
    None for the state. The circuits have 1, 2, 3, 5 and 8 qubits, and 32, 64 and 128 and either side of them. Some are
    random, and the others put each gate on each qubit where it must show, whatever the seed. A circuit that fails is
    shrunk until no gate or pair of gates can go, which calls ``run`` many more times.

    With measurements or resets among the gates, the outcomes that should be fair coins are also counted. That fails a
    right simulator less than once in 10⁹ runs, even one that begins each call from the same seed.

    Parameters
    ----------
    run
        A function from a circuit to the state that it makes of |0…0⟩, in any form that ``cross_check`` takes: a
        tableau, stabilizers, a dense vector with qubit 0 as the lowest bit, and so on. It may also give the bits of the
        stabilizers, as an array [X|Z|r] or as ``(x, z, r)``, where r is 1 for a minus sign; of 2n rows, the last n are
        read. If there are measurements among the gates, it returns ``(state, record)``, with the outcomes in order.
        Stim's ``TableauSimulator`` and our ``Simulation`` bring their own record.
    dialect
        "stim" gives the function a ``stim.Circuit``, and "qiskit" a ``QuantumCircuit``.
    gates
        The names of the gates to draw from, in that dialect. The default is H, S, S†, X, Y, Z, CX, CZ and SWAP. Stim's
        may be any of its unitary gates on one or two qubits, M, MX, MY, R and MR. Qiskit's may also be id, sx, sxdg,
        cy, iswap, dcx, ecr, measure and reset; and p, rx, ry, rz, rxx, ryy, rzz and rzx, at multiples of π/2.
    seed
        An integer or a NumPy generator, which chooses the circuits. None gives new ones each time.
    up_to_phase
        Whether to ignore the global phase. It is compared only for a form of state that has one.
    max_qubits
        The largest size to try. The default is 129, or 8 for a function that returns dense vectors.

    Returns
    -------
    TrialResult
        True if no circuit failed and most passed; its report also says what could not be tried. For a failure it has
        the shrunk circuit, and the report on it.

    Raises
    ------
    TwoGraphError
        If the dialect or a gate is unknown, if ``max_qubits`` is below 1, or if the function returns no record for a
        circuit with measurements.
    TypeError
        If ``run`` is no function of one circuit, or returns a state or a record in none of these forms.

    Examples
    --------
    >>> def run(circuit):
    ...     return stim.Circuit(str(circuit).replace("S_DAG", "S")).to_tableau()
    >>> print(tg.check_simulator(run).circuit)
    H 0
    S_DAG 0
    """
    _require_function_of_a_circuit(run, "run")
    plan = Plan(dialect, gates, seed, max_qubits)
    judge = _SimulatorJudge(run, up_to_phase, has_default_sizes=max_qubits is None)
    tally = run_trials(judge, plan.for_simulator())
    if isinstance(tally, TrialResult):
        return tally
    coins = check_coins(judge, plan, tally.widest) if tally.is_a_pass else []
    if isinstance(coins, TrialResult):
        return coins
    return tally.verdict([*coins, *plan.gates_left_out(), *plan.signs_left_out()])


def check_transform(
    transform: Transform | PassManager | BasePass,
    *,
    dialect: Dialect = "qiskit",
    gates: Iterable[str] | None = None,
    up_to_phase: bool = False,
    seed: Seed = 0,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try a compiler or one of its passes on many Clifford circuits, and shrink any circuit on which it fails.

    Each circuit that it returns is compared with the one that it was given by ``compare_circuits``, which follows a
    transpiler's layout. An exception that it raises is a failure too. The circuits have 1, 2, 3, 5 and 8 qubits, and
    32, 64 and 128 and either side of them. Some are random, some put each gate on each qubit, and some hold the runs of
    three gates that a pass might cancel or commute. A circuit that fails is shrunk until no gate or pair of gates can
    go, which calls ``transform`` many more times.

    A result whose gates do not merge into Clifford ones may still be right. In Qiskit's dialect it is compared by dense
    vectors, measurements and resets included, if its gates join no more than about 16 qubits. Otherwise it is left
    undecided.

    Parameters
    ----------
    transform
        A function from a circuit to a Stim or Qiskit circuit that should equal it, or to the path of one. It may change
        its argument. Qiskit's ``PassManager``, or a single pass, is taken as it is.
    dialect
        "qiskit" gives the function a ``QuantumCircuit``, and "stim" a ``stim.Circuit``.
    gates
        The names of the gates to draw from, in that dialect. The default is H, S, S†, X, Y, Z, CX, CZ and SWAP.
        Qiskit's may also be id, sx, sxdg, cy, iswap, dcx, ecr, measure and reset; and p, rx, ry, rz, rxx, ryy, rzz
        and rzx, at multiples of π/2. Stim's may be any of its unitary gates on one or two qubits, M, MX, MY, R and MR.
    up_to_phase
        Whether the function may change the global phase.
    seed
        An integer or a NumPy generator, which chooses the circuits. None gives new ones each time.
    max_qubits
        The largest size to try. The default is 129.

    Returns
    -------
    TrialResult
        True if no circuit failed and most passed; its report also counts those that were left undecided. For a failure
        it has the shrunk circuit, and what differs.

    Raises
    ------
    TwoGraphError
        If the dialect or a gate is unknown, if ``max_qubits`` is below 1, if one of Qiskit's passes is given with
        Stim's dialect, or if ``compare_circuits`` refuses a result for another reason than its gates.
    TypeError
        If ``transform`` is neither a function of one circuit nor a pass, or returns something that is no circuit.

    Examples
    --------
    >>> print(tg.check_transform(lambda circuit: circuit.inverse().inverse(), max_qubits=5))
    trials: passed (242 circuits of up to 5 qubits)
    >>> print(tg.check_transform(lambda circuit: circuit.inverse(), gates=["s"]).circuit.count_ops()["s"])
    1
    """
    plan = Plan(dialect, gates, seed, max_qubits)
    judge = _TransformJudge(_as_function(transform, dialect), up_to_phase)
    tally = run_trials(judge, plan.for_transform())
    if isinstance(tally, TrialResult):
        return tally
    return tally.verdict(plan.gates_left_out())


def _as_function(transform: Transform | PassManager | BasePass, dialect: Dialect) -> Transform:
    # Qiskit is slow to import, and none of its passes can exist until it has been.
    if "qiskit" in sys.modules:
        from qiskit.passmanager import BasePassManager, GenericPass

        passes = BasePassManager | GenericPass
        if isinstance(transform, type) and issubclass(transform, passes):
            name = transform.__name__
            raise TypeError(f"transform is the class {name}; give an object of it: {name}(…)")
        if isinstance(transform, passes) and dialect != "qiskit":
            raise TwoGraphError("Qiskit's passes take only Qiskit's circuits; give dialect='qiskit'")
        if isinstance(transform, BasePassManager):  # A single pass is a function already.
            return cast("Transform", transform.run)
    _require_function_of_a_circuit(transform, "transform")
    return transform


def _require_function_of_a_circuit(function: object, name: str) -> None:
    """Otherwise the TypeError of calling it would look like a fault that it has on the first circuit."""
    if not callable(function):
        raise TypeError(f"{name} must be a function that takes a circuit, not {type(function).__name__}")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except ValueError:  # Compiled functions, such as Stim's, do not tell.
        return
    try:
        signature.bind("a circuit")
    except TypeError as error:
        raise TypeError(f"{name} must be a function that can be called with a circuit alone ({error})") from None


def _called(function: Callable[[AnyCircuit], _Returned], circuit: AnyCircuit, name: str) -> _Returned:
    """What the user's function returns for a copy of the circuit, which it is free to change."""
    copy = circuit.copy()
    try:
        return function(copy)
    except Exception as error:
        raise Fault(report_of_failure(name, f"it raised {error!r}")) from None


@contextmanager
def _blaming_the_simulator(complaint: str) -> Iterator[None]:
    """Turn a refusal of what the simulator returned into its fault. A limit of ours is no fault of it."""
    try:
        yield
    except LimitError:
        raise
    except TwoGraphError as error:
        raise Fault(report_of_failure("the simulator", f"{complaint}: {error}")) from None


class _Answer(NamedTuple):
    """What a user's simulator returned, in forms that ``cross_check`` takes."""

    state: object
    record: bytes

    @property
    def kind(self) -> Kind | None:
        return classify(self.state).kind

    @property
    def tolerance(self) -> float | None:
        """How far the state may lie from an exact one, or None for our default."""
        is_single_precision = isinstance(self.state, np.ndarray) and self.state.dtype in (np.complex64, np.float32)
        return _SINGLE_PRECISION_TOLERANCE if is_single_precision else None


@dataclass
class _SimulatorJudge:
    """Finds a fault if the simulator raises, or if its state fails a cross-check along the branch of its record."""

    run: Simulator
    up_to_phase: bool
    has_default_sizes: bool
    returns_vectors: bool = False

    def __call__(self, trial: Trial) -> None:
        if self.returns_vectors:
            self._require_room_for_vector(trial.width)
        circuit = trial.circuit()
        if circuit.num_qubits == 0:  # Shrinking has left a Stim circuit with no gates.
            return
        answer = self._answer(circuit, trial.num_measurements)
        if answer.kind in CIRCUITS and answer.state == circuit:
            raise Undecidable("it returned the circuit that it was given, so only our own simulation could be checked")

        # For any other form than a vector, Stim checks the stabilizers and the phase sooner than Qiskit would.
        is_vector = answer.kind in VECTORS
        self.returns_vectors |= is_vector
        with _blaming_the_simulator(_NO_STATE):
            report = cross_check(
                circuit,
                cast("SourceInput", answer.state),
                force=answer.record,  # Even an empty record is forced, so that any resets are made to fit the state.
                up_to_phase=self.up_to_phase,
                dense_qubits=_WIDEST_AMPLITUDES_COMPARED if is_vector else 0,
                tolerance=answer.tolerance,
            )
        if failed_checks(report):
            raise Fault(report)
        if not report.ok:
            raise Undecidable(f"every check of the state was skipped: {report.checks[0].why}")

    def record_of(self, trial: Trial) -> bytes:
        return self._answer(trial.circuit(), trial.num_measurements).record

    def expectation_after(self, trial: Trial, pauli: str) -> int:
        answer = self._answer(trial.circuit(), trial.num_measurements)
        if isinstance(answer.state, Simulation | Step):
            answer = answer._replace(state=answer.state.state)
        with _blaming_the_simulator(_NO_STATE):
            conversion = convert_any(as_source(answer.state), RunSettings.of(0, tolerance=answer.tolerance))
            return conversion.state.expectation(pauli)

    def _require_room_for_vector(self, width: int) -> None:
        if self.has_default_sizes and width > _WIDEST_DENSE_TRIAL:
            raise TooWide(
                f"it returns dense vectors, so none over {_WIDEST_DENSE_TRIAL} qubits; max_qubits= tries more"
            )
        if width > limit("dense_qubits"):
            raise TooWide(f"it returns dense vectors, and {width} qubits are past the limit dense_qubits")

    def _answer(self, circuit: AnyCircuit, num_measurements: int) -> _Answer:
        state, record = _called(lambda copy: parts_of(self.run(copy)), circuit, "the simulator")
        if state is None:  # Given no state, ``cross_check`` would check our own.
            raise Fault(report_of_failure("the simulator", "it returned nothing (None) in place of a state"))
        if not isinstance(state, Simulation | Step):
            with _blaming_the_simulator(_NO_STATE):
                state = as_checkable_state(state)

        if record is None:
            record = state.outcomes if isinstance(state, Simulation) else record_kept_by(state)
        if record is None and num_measurements:
            raise TwoGraphError("with measurements among the gates, the function must return (state, record)")
        with _blaming_the_simulator("its record does not fit this circuit"):
            return _Answer(state, as_record([] if record is None else record, num_measurements))


@dataclass
class _TransformJudge:
    """Finds a fault if the transform raises, or if its result differs from the circuit that it was given."""

    transform: Transform
    up_to_phase: bool

    def __call__(self, trial: Trial) -> None:
        circuit = trial.circuit()
        result = as_circuit(_called(self.transform, circuit, "the transform"))
        difference = self._difference(circuit, result)
        if difference is not None:
            raise Fault(report_of_failure("the transform", difference))

    def _difference(self, circuit: AnyCircuit, result: Source) -> str | None:
        try:
            comparison = compare_circuits(circuit, result)
        except NotCliffordError:
            # That we cannot merge the result's gates into Clifford ones is no proof of a fault.
            if classify(circuit).kind is not Kind.QISKIT_CIRCUIT or result.kind is not Kind.QISKIT_CIRCUIT:
                why = "the result is not Clifford, and only two circuits of Qiskit's are compared by dense vectors"
                raise Undecidable(why) from None
            from tg_quantum.verify.trials._dense_maps import dense_difference

            return dense_difference(circuit, result.content, self.up_to_phase)
        is_same = comparison.equal_up_to_phase if self.up_to_phase else comparison.equal
        return None if is_same else comparison.why
