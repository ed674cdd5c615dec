"""The Estimator primitive."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.primitives import BaseEstimatorV2, DataBin, EstimatorPubLike, PrimitiveJob, PubResult
from qiskit.primitives.containers.estimator_pub import EstimatorPub

from tg_quantum._support._choices import Basis
from tg_quantum._support._notices import warn
from tg_quantum.adapters.qiskit._doubts import LOST_GATES, may_have_lost_gates
from tg_quantum.adapters.qiskit._sampling import branches
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._random import Seed
from tg_quantum.qiskit_plugin._runs import submit

_RUNS_WITHOUT_PRECISION = 4096
"""How often a random circuit is run at precision 0, which no number of runs could reach. This reaches 1/64."""

_FEWEST_RUNS = 2
"""A standard error needs this many."""

_Observable = Mapping[str, float]
"""An observable as a pub holds it: the weight of each term, by its label. A label has qubit 0 on the right."""


class _Projector(NamedTuple):
    """The projector onto one outcome of measuring a qubit."""

    basis: Basis
    outcome: int


_PROJECTORS = {
    "0": _Projector("Z", 0),
    "1": _Projector("Z", 1),
    "+": _Projector("X", 0),
    "-": _Projector("X", 1),
    "r": _Projector("Y", 0),
    "l": _Projector("Y", 1),
}
"""The letters that Qiskit's ``SparseObservable`` has beside I, X, Y and Z."""

_PROJECTORS_TO_IDENTITY = str.maketrans(dict.fromkeys(_PROJECTORS, "I"))


class TwoGraphEstimator(BaseEstimatorV2):
    """A Qiskit Estimator (V2) for Clifford circuits of any size.

    It stands in for ``StatevectorEstimator``, and simulates no noise. A circuit's final measurements are left out.

    If nothing in a circuit is random before those, it is simulated once. Its values are then exact at precision 0, and
    otherwise carry Gaussian noise of that size. A circuit with a random measurement or reset on the way is averaged
    over 1/precision² runs, or 4,096 at precision 0.

    Parameters
    ----------
    default_precision
        The standard error to aim at where neither the pub nor ``run`` gives one.
    seed
        For that noise and for random outcomes. An integer gives the same values in every ``run``. A NumPy generator
        moves on from one to the next. None draws fresh ones.

    Examples
    --------
    >>> bell = qiskit.QuantumCircuit(2)
    >>> _ = bell.h(0), bell.cx(0, 1)
    >>> result = TwoGraphEstimator().run([(bell, ["XX", "YY", "ZI"])]).result()
    >>> result[0].data.evs.tolist()
    [1.0, -1.0, 0.0]
    """

    def __init__(self, *, default_precision: float = 0.0, seed: Seed = None) -> None:
        self._default_precision = default_precision
        self._seed = seed

    @property
    def default_precision(self) -> float:
        """The standard error to aim at where neither the pub nor ``run`` gives one."""
        return self._default_precision

    @property
    def seed(self) -> Seed:
        """The seed that was given, for noise and for random outcomes."""
        return self._seed

    def run(self, pubs: Iterable[EstimatorPubLike], *, precision: float | None = None) -> PrimitiveJob:
        """Start a job that estimates expectation values.

        The job runs in the background, under the ``tg.limits`` that hold now. So the ``NotCliffordError`` for a circuit
        that is not Clifford comes from its ``result()``.

        Parameters
        ----------
        pubs
            Qiskit's "primitive unified blocs". Each is a tuple (circuit, observables), which parameter values and then
            a precision may follow. Arrays of observables and of values broadcast against each other, and each set of
            values must make the circuit Clifford. Observables have qubit 0 on the right, and may hold the projectors
            of a ``SparseObservable``. For a transpiled circuit they are on the physical qubits, so apply its layout.
        precision
            The standard error to aim at for each pub that gives none. None means ``default_precision``.

        Returns
        -------
        qiskit.primitives.PrimitiveJob
            Its ``result()`` has an entry for each pub, with the expectation values in ``data.evs`` and their standard
            errors in ``data.stds``.

        Raises
        ------
        ValueError
            If Qiskit refuses a pub, as when an observable does not fit the circuit or the precision is negative.

        Warns
        -----
        TwoGraphWarning
            If a circuit was transpiled with no barrier before its final measurements. The transpiler may then have
            removed CZ and S gates, which changes the expectations of X and Y.

        Examples
        --------
        >>> circuit = qiskit.QuantumCircuit(1)
        >>> _ = circuit.ry(qiskit.circuit.Parameter("angle"), 0)
        >>> job = TwoGraphEstimator().run([(circuit, "Z", [[0], [math.pi / 2], [math.pi]])])
        >>> job.result()[0].data.evs.tolist()
        [1.0, 0.0, -1.0]
        """
        if precision is None:
            precision = self._default_precision
        coerced = [EstimatorPub.coerce(pub, precision) for pub in pubs]
        if any(may_have_lost_gates(pub.circuit) for pub in coerced):
            warn(LOST_GATES)
        return submit(_estimate_pub, coerced, self._seed)


def _estimate_pub(pub: EstimatorPub, rng: np.random.Generator) -> PubResult:
    """Simulate the circuit for each set of parameter values, and evaluate all the observables that go with that set."""
    bindings = pub.parameter_values
    # Sets of values and observables both broadcast to the pub's shape. Number the sets, to see where each one lands.
    binding_numbers = np.broadcast_to(np.arange(bindings.size).reshape(bindings.shape), pub.shape)
    observables = np.broadcast_to(np.asarray(pub.observables), pub.shape)
    num_runs = _runs_for(pub.precision)

    evs = np.zeros(pub.shape)
    stds = np.zeros(pub.shape)
    for number, index in enumerate(np.ndindex(*bindings.shape)):
        here = binding_numbers == number
        bound_circuit = bindings.bind(pub.circuit, index)
        values = _values_in_each_run(bound_circuit, observables[here].tolist(), num_runs, rng)
        nothing_was_random = len(values) == 1
        if nothing_was_random:
            evs[here] = rng.normal(values[0], pub.precision)
            stds[here] = pub.precision
        else:
            evs[here] = values.mean(axis=0)
            stds[here] = values.std(axis=0, ddof=1) / math.sqrt(num_runs)
    metadata = {"target_precision": pub.precision, "circuit_metadata": pub.circuit.metadata}
    return PubResult(DataBin(evs=evs, stds=stds, shape=pub.shape), metadata=metadata)


def _runs_for(precision: float) -> int:
    """How many runs of a random circuit bring the standard error of a Pauli down to ``precision``."""
    if not precision:
        return _RUNS_WITHOUT_PRECISION
    return max(_FEWEST_RUNS, math.ceil(precision**-2))


def _values_in_each_run(
    circuit: QuantumCircuit, observables: Sequence[_Observable], num_runs: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    """A row of exact expectations for each run. There is only one row if nothing in the circuit is random."""
    rows = []
    for state, _, _ in branches(circuit, num_runs, rng, for_shots=False):
        rows.append([_expectation(state, observable) for observable in observables])
    return np.array(rows)


def _expectation(state: TwoGraphState, observable: _Observable) -> float:
    return math.fsum(weight.real * _expectation_of_term(state, label) for label, weight in observable.items())


def _expectation_of_term(state: TwoGraphState, label: str) -> float:
    """The expectation of a product of Paulis and projectors.

    It is the probability that every projector holds, times the expectation of the Paulis once they do.
    """
    letters = label[::-1]  # Our strings have qubit 0 on the left.
    has_only_paulis = letters.strip("IXYZ") == ""
    if has_only_paulis:
        return state.expectation(letters)

    projected = state.copy()
    probability = 1.0
    for qubit, letter in enumerate(letters):
        if letter not in _PROJECTORS:
            continue
        basis, outcome = _PROJECTORS[letter]
        eigenvalue = -1 if outcome else 1
        probability *= (1 + eigenvalue * projected.expectation(f"{basis}{qubit}")) / 2
        if probability == 0:
            return 0.0
        projected.measure(qubit, basis=basis, force=outcome)
    return probability * projected.expectation(letters.translate(_PROJECTORS_TO_IDENTITY))
