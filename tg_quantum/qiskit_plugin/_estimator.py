"""The Estimator primitive."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from qiskit.primitives import BaseEstimatorV2, DataBin, PubResult
from qiskit.primitives.containers.estimator_pub import EstimatorPub

from tg_quantum._support._choices import Basis
from tg_quantum.adapters.qiskit._sampling import branches
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._random import Seed
from tg_quantum.qiskit_plugin._runs import submit

_RUNS_WITHOUT_PRECISION = 4096
_PROJECTORS: dict[str, tuple[Basis, int]] = {
    "0": ("Z", 0),
    "1": ("Z", 1),
    "+": ("X", 0),
    "-": ("X", 1),
    "r": ("Y", 0),
    "l": ("Y", 1),
}


class TwoGraphEstimator(BaseEstimatorV2):
    """Expectation values for Clifford circuits of any size. Final measurements are left out.

    Values are exact at precision 0, and otherwise carry Gaussian noise of that size, like those of Qiskit's
    ``StatevectorEstimator``. A circuit with a random measurement or reset on the way is averaged over
    1/precision² runs (4,096 at precision 0), and ``stds`` holds the standard error.

    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.h(0), circuit.cx(0, 1)
    >>> TwoGraphEstimator().run([(circuit, ["XX", "YY", "ZI"])]).result()[0].data.evs.tolist()
    [1.0, -1.0, 0.0]
    """

    def __init__(self, *, default_precision: float = 0.0, seed: Seed = None) -> None:
        self._default_precision = default_precision
        self._seed = seed

    @property
    def default_precision(self) -> float:
        """The precision of a pub for which neither it nor ``run`` gives one."""
        return self._default_precision

    @property
    def seed(self) -> Seed:
        """The seed for noise and for random branches."""
        return self._seed

    def run(self, pubs: Iterable[Any], *, precision: float | None = None) -> Any:
        """Start a job. Its ``result()`` raises if a circuit is not Clifford."""
        wanted = self._default_precision if precision is None else precision
        return submit(_estimate_pub, [EstimatorPub.coerce(pub, wanted) for pub in pubs], self._seed)


def _term(state: TwoGraphState, label: str) -> float:
    """The expectation of a product of Paulis and projectors, in Qiskit's order."""
    letters, weight = label[::-1], 1.0
    if letters.strip("IXYZ"):
        state = state.copy()
        for qubit, letter in enumerate(letters):
            if letter in _PROJECTORS:
                basis, outcome = _PROJECTORS[letter]
                weight *= (1 + (1 - 2 * outcome) * state.expectation(f"{basis}{qubit}")) / 2
                if not weight:
                    return 0.0
                state.measure(qubit, basis=basis, force=outcome)
        letters = letters.translate(str.maketrans(dict.fromkeys(_PROJECTORS, "I")))
    return weight * state.expectation(letters)


def _estimate_pub(pub: Any, rng: np.random.Generator) -> Any:
    bindings = pub.parameter_values
    which_binding = np.broadcast_to(np.arange(bindings.size).reshape(bindings.shape), pub.shape)
    observables = np.broadcast_to(np.asarray(pub.observables), pub.shape)
    evs, stds = np.zeros(pub.shape), np.zeros(pub.shape)
    runs = max(2, math.ceil(pub.precision**-2)) if pub.precision else _RUNS_WITHOUT_PRECISION
    for number, index in enumerate(np.ndindex(*bindings.shape)):
        here = which_binding == number
        sums = [list(observable.items()) for observable in observables[here]]
        values = np.array(
            [
                [math.fsum(np.real(weight) * _term(state, label) for label, weight in terms) for terms in sums]
                for state, _, _ in branches(bindings.bind(pub.circuit, index), runs, rng, keep_products=False)
            ]
        )
        if len(values) == 1:
            evs[here], stds[here] = rng.normal(values[0], pub.precision), pub.precision
        else:
            evs[here], stds[here] = values.mean(axis=0), values.std(axis=0, ddof=1) / math.sqrt(runs)
    metadata = {"target_precision": pub.precision, "circuit_metadata": pub.circuit.metadata}
    return PubResult(DataBin(evs=evs, stds=stds, shape=pub.shape), metadata=metadata)
