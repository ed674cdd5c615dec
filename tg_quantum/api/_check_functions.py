"""The public ways to check a simulator or a compiler's pass, given as a function.

``check_simulator`` and ``check_transform`` hand ``verify/trials`` a *judge*: a function that calls the user's function
on one random circuit, and returns the report of a fault, or None if it finds none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from tg_quantum._support._choices import Dialect
from tg_quantum.adapters._sources import VECTORS, classify
from tg_quantum.api._branch import record_kept_by
from tg_quantum.api._compare import compare_circuits
from tg_quantum.api._cross_check import cross_check
from tg_quantum.api._inputs import AnyCircuit, CircuitInput, SourceInput
from tg_quantum.errors import NotCliffordError, TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.verify._report import CrossCheckReport, failed_checks, report_of_failure
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._trials import TooWide, TrialResult, Undecidable, run_trials

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit


Simulator: TypeAlias = "Callable[[stim.Circuit], object] | Callable[[QuantumCircuit], object]"
"""A user's function from a circuit to its state. What it returns is yet to be checked."""

Transform: TypeAlias = "Callable[[stim.Circuit], CircuitInput] | Callable[[QuantumCircuit], CircuitInput]"
"""A user's function from a circuit to one that should equal it."""

_WIDEST_AMPLITUDES_COMPARED = 12
"""A trial's amplitudes are compared up to this many qubits. Each one more doubles the time of that check."""

_WIDEST_DENSE_TRIAL = 8
"""By default, a simulator that returns dense vectors is tried up to this many qubits. The next size of trial is 31."""

_WIDEST_OPERATOR = 10
"""Two circuits are multiplied out up to this size, at which each matrix takes 16 MB."""


def check_simulator(
    run: Simulator,
    *,
    dialect: Dialect = "stim",
    gates: Iterable[str] | None = None,
    seed: Seed = 0,
    up_to_phase: bool = False,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try a simulator on random Clifford circuits, and shrink any circuit on which it fails.

    Each state that it returns is compared with Stim's and Qiskit's by ``cross_check``. Raising an exception is a
    failure too, and so is returning None for the state. There are seven circuits at each of 1, 2, 3, 5 and 8 qubits,
    and at 32, 64 and 128 and either side of them. A circuit that fails is shrunk until no gate or pair of gates can go,
    which calls ``run`` many more times.

    Parameters
    ----------
    run
        A function from a circuit to the state that it makes of |0…0⟩, in any form that ``cross_check`` takes: a
        tableau, a list of stabilizers, a dense vector with qubit 0 as the lowest bit, and so on. If there are
        measurements among the gates, it returns ``(state, record)``, with the outcomes in order. Stim's
        ``TableauSimulator`` and our ``Simulation`` bring their own record.
    dialect
        "stim" gives the function a ``stim.Circuit``, and "qiskit" a ``QuantumCircuit``.
    gates
        The names of the gates to draw from, in that dialect. The default is H, S, S†, X, Y, Z, CX, CZ and SWAP. Stim's
        may be any of its unitary gates on one or two qubits, M, MX, MY, R and MR. Qiskit's may also be id, sx, sxdg,
        cy, iswap, dcx, ecr, measure and reset.
    seed
        An integer or a NumPy generator, which chooses the circuits. None gives new ones each time.
    up_to_phase
        Whether to ignore the global phase. It is compared only for a form of state that has one.
    max_qubits
        The largest size to try. The default is 129, or 8 for a function that returns dense vectors.

    Returns
    -------
    TrialResult
        True if every circuit passed. Otherwise it has the shrunk circuit, and the report on it.

    Raises
    ------
    TwoGraphError
        If the dialect or a gate is unknown, if ``max_qubits`` is below 1, or if the function returns no record for a
        circuit with measurements.
    TypeError
        If the function returns something that is neither a form of a state nor None.

    Examples
    --------
    >>> def run(circuit):
    ...     return stim.Circuit(str(circuit).replace("S_DAG", "S")).to_tableau()
    >>> print(tg.check_simulator(run).circuit)
    H 0
    S_DAG 0
    """
    judge = _SimulatorJudge(run, up_to_phase, spares_dense_vectors=max_qubits is None)
    return run_trials(judge, dialect, gates, seed, max_qubits)


def check_transform(
    transform: Transform,
    *,
    dialect: Dialect = "qiskit",
    gates: Iterable[str] | None = None,
    up_to_phase: bool = False,
    seed: Seed = 0,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try a compiler or one of its passes on random Clifford circuits, and shrink any circuit on which it fails.

    Each circuit that it returns is compared with the one that it was given by ``compare_circuits``, which follows a
    transpiler's layout. An exception that it raises is a failure too. There are seven circuits at each of 1, 2, 3, 5
    and 8 qubits, and at 32, 64 and 128 and either side of them. A circuit that fails is shrunk until no gate or pair
    of gates can go, which calls ``transform`` many more times.

    A result whose gates do not merge into Clifford ones may still be right. It is compared by its matrix if the circuit
    was a unitary one of Qiskit's and the result has at most 10 qubits, and is otherwise left undecided.

    Parameters
    ----------
    transform
        A function from a circuit to a Stim or Qiskit circuit that should equal it. It may change its argument.
    dialect
        "qiskit" gives the function a ``QuantumCircuit``, and "stim" a ``stim.Circuit``.
    gates
        The names of the gates to draw from, in that dialect. The default is H, S, S†, X, Y, Z, CX, CZ and SWAP.
        Qiskit's may also be id, sx, sxdg, cy, iswap, dcx, ecr, measure and reset. Stim's may be any of its unitary
        gates on one or two qubits, M, MX, MY, R and MR.
    up_to_phase
        Whether the function may change the global phase.
    seed
        An integer or a NumPy generator, which chooses the circuits. None gives new ones each time.
    max_qubits
        The largest size to try. The default is 129.

    Returns
    -------
    TrialResult
        True if no circuit failed and at least one passed. For a failure it has the shrunk circuit, and what differs.

    Raises
    ------
    TwoGraphError
        If the dialect or a gate is unknown, if ``max_qubits`` is below 1, or if ``compare_circuits`` refuses a result
        for another reason than its gates.
    TypeError
        If the function returns something that is no circuit.

    Examples
    --------
    >>> print(tg.check_transform(lambda circuit: circuit.inverse().inverse(), max_qubits=5))
    trials: passed (28 circuits of up to 5 qubits)
    >>> print(tg.check_transform(lambda circuit: circuit.inverse(), gates=["s"]).circuit.count_ops()["s"])
    1
    """
    return run_trials(_TransformJudge(transform, up_to_phase), dialect, gates, seed, max_qubits)


class _Answer(NamedTuple):
    """What a user's simulator returned, taken apart. Neither part has been checked yet."""

    state: object
    record: object
    """The outcomes of its measurements, or None if it gave none."""


def _answer_in(returned: object) -> _Answer:
    if isinstance(returned, Simulation):
        return _Answer(returned, returned.outcomes)
    state, record = returned, None
    # A pair that ends in a string is two stabilizers.
    if isinstance(returned, tuple) and len(returned) == 2 and not isinstance(returned[1], str):
        state, record = returned
    return _Answer(state, record_kept_by(state) if record is None else record)


@dataclass
class _SimulatorJudge:
    """Finds a fault if the simulator raises, or if its state fails a cross-check along the branch of its record."""

    run: Simulator
    up_to_phase: bool
    spares_dense_vectors: bool
    """Whether a simulator that has returned a dense vector is spared the circuits that are too wide for one."""
    returns_vectors: bool = False

    def __call__(self, trial: Trial) -> CrossCheckReport | None:
        if self.spares_dense_vectors and self.returns_vectors and trial.width > _WIDEST_DENSE_TRIAL:
            raise TooWide
        circuit = trial.circuit()
        if circuit.num_qubits == 0:  # Shrinking has left a Stim circuit with no gates.
            return None
        try:
            returned = self.run(trial.circuit())
        except Exception as error:
            return report_of_failure("the simulator", f"it raised {error!r}")

        answer = _answer_in(returned)
        if answer.state is None:  # Given no state, ``cross_check`` would check our own.
            return report_of_failure("the simulator", "it returned nothing (None) in place of a state")
        if answer.record is None and trial.has_measurements:
            raise TwoGraphError("with measurements among the gates, the function must return (state, record)")
        kind, _ = classify(answer.state)
        if kind in VECTORS:
            self.returns_vectors = True
        return self._fault_in(answer, circuit)

    def _fault_in(self, answer: _Answer, circuit: AnyCircuit) -> CrossCheckReport | None:
        # Even an empty record is forced, so that any resets are made to fit the state.
        record = [] if answer.record is None else answer.record
        try:
            report = cross_check(
                circuit,
                cast("SourceInput", answer.state),
                force=cast("Force", record),
                up_to_phase=self.up_to_phase,
                dense_qubits=_WIDEST_AMPLITUDES_COMPARED,
            )
        except TwoGraphError as error:
            return report_of_failure("the simulator", f"its result is no state of this circuit: {error}")
        return report if failed_checks(report) else None


@dataclass
class _TransformJudge:
    """Finds a fault if the transform raises, or if its result differs from the circuit that it was given."""

    transform: Transform
    up_to_phase: bool

    def __call__(self, trial: Trial) -> CrossCheckReport | None:
        try:
            result = self.transform(trial.circuit())
        except Exception as error:
            return report_of_failure("the transform", f"it raised {error!r}")

        circuit = trial.circuit()
        try:
            comparison = compare_circuits(circuit, result)
        except NotCliffordError:
            # That we cannot merge the result's gates into Clifford ones is no proof of a fault.
            is_same = _have_same_matrix(circuit, result, self.up_to_phase)
            why = "the matrices differ"
        else:
            is_same = comparison.equal_up_to_phase if self.up_to_phase else comparison.equal
            why = comparison.why
        return None if is_same else report_of_failure("the transform", why)


def _have_same_matrix(circuit: AnyCircuit, result: QuantumCircuit, up_to_phase: bool) -> bool:
    """Raises ``Undecidable`` unless the circuit is a unitary one of Qiskit's, and the result is narrow."""
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Operator

    if not isinstance(circuit, QuantumCircuit) or result.num_qubits > _WIDEST_OPERATOR:
        raise Undecidable
    if circuit.num_clbits or "reset" in circuit.count_ops():
        raise Undecidable
    expected = Operator(QuantumCircuit(result.num_qubits).compose(circuit))
    found = Operator.from_circuit(result)  # This follows a transpiler's layout.
    return bool(expected.equiv(found) if up_to_phase else expected == found)
