"""The public ways to check a simulator or a compiler's pass, given as a function.

Each makes a plan of trials (``verify/trials``), and has a judge (``_judging_functions.py``) try the function on them.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

from tg_quantum._support._choices import Dialect
from tg_quantum.api._judging_functions import Simulator, SimulatorJudge, Transform, TransformJudge
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.verify.trials._coins import check_coins
from tg_quantum.verify.trials._plan import Plan
from tg_quantum.verify.trials._trials import TrialResult, run_trials

if TYPE_CHECKING:
    from qiskit.transpiler import PassManager
    from qiskit.transpiler.basepasses import BasePass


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
    judge = SimulatorJudge(run, up_to_phase, has_default_sizes=max_qubits is None)
    outcome = run_trials(judge, plan.for_simulator())
    if isinstance(outcome, TrialResult):  # A trial failed.
        return outcome
    coins = check_coins(judge, plan, outcome.widest) if outcome.is_a_pass else []
    if isinstance(coins, TrialResult):  # A coin was not fair.
        return coins
    return outcome.verdict([*coins, *plan.gates_left_out(), *plan.signs_left_out()])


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
    judge = TransformJudge(_as_function(transform, dialect), up_to_phase)
    outcome = run_trials(judge, plan.for_transform())
    if isinstance(outcome, TrialResult):  # A trial failed.
        return outcome
    return outcome.verdict([*plan.gates_left_out(), *judge.noise_left_out()])


def _as_function(transform: Transform | PassManager | BasePass, dialect: Dialect) -> Transform:
    # Qiskit is slow to import, and none of its passes can exist until it has been.
    if "qiskit" in sys.modules:
        from qiskit.passmanager import BasePassManager, GenericPass
        from qiskit.transpiler import PassManager
        from qiskit.transpiler.basepasses import BasePass

        passes = BasePassManager | GenericPass
        if isinstance(transform, type) and issubclass(transform, passes):
            name = transform.__name__
            raise TypeError(f"transform is the class {name}; give an object of it: {name}(…)")
        if isinstance(transform, passes) and dialect != "qiskit":
            raise TwoGraphError("Qiskit's passes take only Qiskit's circuits; give dialect='qiskit'")
        if isinstance(transform, BasePass):
            # Called by itself, a pass would begin each trial with the properties that it set in the one before.
            transform = PassManager([transform])
        if isinstance(transform, BasePassManager):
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
