"""The public ways to check other people's software."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from tg_quantum._support._choices import LayoutChoice, Noise
from tg_quantum.adapters._sources import VECTORS, classify
from tg_quantum.api._cross_check import cross_check
from tg_quantum.api._inputs import as_circuit
from tg_quantum.core._arguments import as_choice
from tg_quantum.errors import NotCliffordError, TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.verify._report import Check, CrossCheckReport
from tg_quantum.verify.trials._trials import TooWide, Trial, TrialResult, Undecidable, run_trials

if TYPE_CHECKING:
    from tg_quantum.verify.circuits._comparison import Comparison

FALSE_ALARM = 1e-6
_WIDEST_DENSE_TRIAL, _WIDEST_OPERATOR = 12, 10


def compare_circuits(
    a: Any, b: Any, *, noise: Noise = "warn", layout: LayoutChoice = "logical", tolerance: float | None = None
) -> Comparison:
    """Whether two Clifford circuits are the same operator, and if not, where the second goes wrong.

    Each is a Stim or Qiskit circuit or a path. The layout of a transpiled one is followed, with its ancillas in |0⟩.
    Circuits with measurements or resets are compared as maps, outcome for outcome, if only Paulis depend on outcomes.

    >>> print(tg.compare_circuits(stim.Circuit("CX 0 1 \\n S 1 \\n CZ 0 1"), stim.Circuit("CX 0 1 \\n CZ 0 1")))
    different operators: the first takes +X0 to -Y0*X1, and the second to +Y0*Y1
    insert S 1 on the qubits 1 after gate 1; a gate as narrow would serve up to gate 2
    """
    from tg_quantum.verify.circuits._comparison import compare_sources

    settings = RunSettings.of(0, "keep", as_choice(noise, "noise", ("warn", "ignore")), layout, None, tolerance)
    return compare_sources(as_circuit(a, noise), as_circuit(b, noise), settings)


def check_samples(
    circuit: Any, shots: Any, *, false_alarm: float = FALSE_ALARM, noise: Noise = "warn", tolerance: float | None = None
) -> CrossCheckReport:
    """Whether each shot can occur, and whether the bits that should be free look it.

    ``shots`` are rows of bits in Stim's record order, or Qiskit's counts, memory, BitArray or pub result. Right shots
    fail with probability at most ``false_alarm``. A circuit with noise is refused, unless ``noise="ignore"``.

    >>> print(tg.check_samples(stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1"), ["00", "11", "10"]).checks[0])
    possible shots: failed (shot 2 is impossible: the parity of the bits 0 1 must be 0; 1 of 3 fail)
    """
    from tg_quantum.verify.shots._samples import check_shots

    settings = RunSettings.of(0, "keep", as_choice(noise, "noise", ("warn", "ignore")), "physical", None, tolerance)
    return check_shots(as_circuit(circuit, noise), shots, settings, false_alarm)


def _fault(name: str, why: str) -> CrossCheckReport:
    return CrossCheckReport((Check(name, "failed", why),))


def check_simulator(
    run: Callable[[Any], Any],
    *,
    dialect: str = "stim",
    gates: Iterable[str] | None = None,
    seed: Seed = 0,
    up_to_phase: bool = False,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try ``run``, a function from a circuit to its state, on seeded random circuits; shrink one on which it fails.

    The sizes lie either side of 32, 64 and 128, up to ``max_qubits``, or up to 8 if the state is a dense vector.
    ``gates`` are names in the ``dialect``, "stim" or "qiskit". With measurements among them, return (state, record).

    >>> def run(circuit):
    ...     return stim.Circuit(str(circuit).replace("S_DAG", "S")).to_tableau()
    >>> print(tg.check_simulator(run).circuit)
    H 0
    S_DAG 0
    """
    dense: list[bool] = []

    def judge(trial: Trial) -> CrossCheckReport | None:
        if dense and trial.width > _WIDEST_DENSE_TRIAL and max_qubits is None:
            raise TooWide
        circuit = trial.circuit()
        if not circuit.num_qubits:
            return None
        try:
            result = run(trial.circuit())
        except Exception as error:
            return _fault("the simulator", f"it raised {error!r}")
        state, record = (
            result
            if isinstance(result, tuple) and len(result) == 2 and not isinstance(result[1], str)
            else (result, None)
        )
        record = result.outcomes if isinstance(result, Simulation) else record
        if (
            record is None
            and not hasattr(state, "current_measurement_record")
            and any(name[0] in "Mm" for name, _ in trial.gates)
        ):
            raise TwoGraphError("with measurements among the gates, the function must return (state, record)")
        dense.extend([True] * (classify(state)[0] in VECTORS))
        try:
            options: dict[str, Any] = {
                "force": record if record is not None else getattr(state, "current_measurement_record", list)()
            }
            report = cross_check(circuit, state, up_to_phase=up_to_phase, dense_qubits=_WIDEST_DENSE_TRIAL, **options)
        except TwoGraphError as error:
            return _fault("the simulator", f"its result is no state of this circuit: {error}")
        return report if any(check.status == "failed" for check in report.checks) else None

    return run_trials(judge, dialect, gates, seed, max_qubits)


def _by_matrices(circuit: Any, result: Any, up_to_phase: bool) -> CrossCheckReport | None:
    """For a result whose gates we cannot merge into Clifford ones, which is no proof of a fault."""
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Operator

    if (
        not isinstance(circuit, QuantumCircuit)
        or result.num_qubits > _WIDEST_OPERATOR
        or circuit.num_clbits
        or "reset" in circuit.count_ops()
    ):
        raise Undecidable
    padded = QuantumCircuit(result.num_qubits).compose(circuit)
    same = Operator.equiv if up_to_phase else Operator.__eq__
    return (
        None
        if same(Operator(padded), Operator.from_circuit(result))
        else _fault("the transform", "the matrices differ")
    )


def check_transform(
    transform: Callable[[Any], Any],
    *,
    dialect: str = "qiskit",
    gates: Iterable[str] | None = None,
    up_to_phase: bool = False,
    seed: Seed = 0,
    max_qubits: int | None = None,
) -> TrialResult:
    """Try ``transform``, a function from a circuit to an equal one, as ``check_simulator`` tries a simulator.

    >>> tg.check_transform(lambda circuit: circuit.inverse().inverse(), max_qubits=5).assert_ok()
    """

    def judge(trial: Trial) -> CrossCheckReport | None:
        try:
            result = transform(trial.circuit())
        except Exception as error:
            return _fault("the transform", f"it raised {error!r}")
        try:
            comparison = compare_circuits(trial.circuit(), result)
        except NotCliffordError:
            return _by_matrices(trial.circuit(), result, up_to_phase)
        same = comparison.equal_up_to_phase if up_to_phase else comparison.equal
        return None if same else _fault("the transform", comparison.why)

    return run_trials(judge, dialect, gates, seed, max_qubits)
