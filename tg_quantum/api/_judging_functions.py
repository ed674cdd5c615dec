"""The *judges* of a user's simulator and of a user's transform, which ``verify/trials`` asks about each trial.

A judge calls the user's function on one circuit, checks the result by ``cross_check`` or ``compare_circuits``, and
raises ``Fault`` if it is wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np

from tg_quantum._support._limits import limit
from tg_quantum.adapters._conversion import convert_any
from tg_quantum.adapters._sources import CIRCUITS, VECTORS, Kind, Source, classify
from tg_quantum.api._branch import record_kept_by
from tg_quantum.api._compare import compare_circuits
from tg_quantum.api._cross_check import cross_check
from tg_quantum.api._inputs import AnyCircuit, CircuitInput, SourceInput, as_circuit, as_source
from tg_quantum.errors import LimitError, NotCliffordError, TwoGraphError
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import Check, failed_checks, report_of_failure
from tg_quantum.verify.trials._answers import as_checkable_state, as_record, parts_of
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._trials import Fault, TooWide, Undecidable

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit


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
class SimulatorJudge:
    """Finds a fault if the simulator raises, or if its state fails a cross-check along the branch of its record."""

    run: Simulator
    up_to_phase: bool
    has_default_sizes: bool
    """Whether the user left ``max_qubits`` open, so that the trials of dense vectors may stop early."""
    returns_vectors: bool = False
    """Whether any answer so far was a dense vector."""

    def __call__(self, trial: Trial) -> None:
        if self.returns_vectors:
            self._require_room_for_vector(trial.width)
        circuit = trial.circuit()
        if circuit.num_qubits == 0:  # Shrinking has left a Stim circuit with no gates.
            return
        answer = self._answer(circuit, trial.num_measurements)
        if answer.kind in CIRCUITS and answer.state == circuit:
            raise Undecidable("it returned the circuit that it was given, so only our own simulation could be checked")

        is_vector = answer.kind in VECTORS
        self.returns_vectors |= is_vector
        # Only a vector needs its amplitudes compared. Of any other form, Stim checks the stabilizers and the phase.
        dense_qubits = _WIDEST_AMPLITUDES_COMPARED if is_vector else 0
        with _blaming_the_simulator(_NO_STATE):
            report = cross_check(
                circuit,
                cast("SourceInput", answer.state),
                force=answer.record,  # Even an empty record is forced, so that any resets are made to fit the state.
                up_to_phase=self.up_to_phase,
                dense_qubits=dense_qubits,
                tolerance=answer.tolerance,
            )
        if failed_checks(report):
            raise Fault(report)
        if not report.ok:
            raise Undecidable(f"every check of the state was skipped: {report.checks[0].why}")

    def record_of(self, trial: Trial) -> bytes:
        """This and ``expectation_after`` make the judge a ``Tosser``, for ``check_coins``."""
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
class TransformJudge:
    """Finds a fault if the transform raises, or if its result differs from the circuit that it was given."""

    transform: Transform
    up_to_phase: bool
    has_added_noise: bool = False

    def noise_left_out(self) -> list[Check]:
        """A line for the verdict, if any result had noise."""
        if not self.has_added_noise:
            return []
        return [Check("noise", "skipped", "the transform adds noise, and its results were compared without that")]

    def __call__(self, trial: Trial) -> None:
        circuit = trial.circuit()
        returned = _called(self.transform, circuit, "the transform")
        if returned is None:
            raise TypeError("the transform returned None; even if it changes the circuit in place, it must return it")
        result = as_circuit(returned)
        if result.kind is Kind.STIM_CIRCUIT and result.content != result.content.without_noise():
            self.has_added_noise = True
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
        if is_same:
            return None
        if comparison.equal_up_to_phase:
            return comparison.why
        return f"{comparison.why.removesuffix('.')}. The first is the circuit above, and the second is its result"
