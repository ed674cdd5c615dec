"""Measuring how well a device prepares the state of a Clifford circuit."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit

from tg_quantum._support._display import Shown
from tg_quantum.adapters._conversion import convert
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.core._arguments import as_choice, as_count
from tg_quantum.core._graph import edge_array
from tg_quantum.core._paulis import LETTERS, X, Y
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._fewest_edges import sparsest_form
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bytes
from tg_quantum.gf2._random import Seed, generator
from tg_quantum.metrics._estimate import Estimate
from tg_quantum.metrics._intervals import binomial_interval, bounded_mean_interval
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.synthesis._frames import Framed

_TAG, _BRANCHES_COMPARED = "tg_quantum.fidelity", 32


@dataclass(frozen=True)
class FidelityResult(Shown):
    """The ``fidelity``, and whether its interval proves that all the qubits are ``genuinely_entangled``."""

    fidelity: Estimate
    genuinely_entangled: bool

    def __str__(self) -> str:
        verdict = "shown" if self.genuinely_entangled else "not shown"
        return f"fidelity {self.fidelity}; genuine multipartite entanglement is {verdict}"


def _target_of(circuit: QuantumCircuit) -> TwoGraphState:
    """Outcomes may be random, if the state that they leave is not."""
    runs = (convert(Source(Kind.QISKIT_CIRCUIT, circuit), RunSettings.of(k, "keep")) for k in range(_BRANCHES_COMPARED))
    first = next(runs)
    if first.run is not None and first.run.is_random and not all(run.state.equiv(first.state) for run in runs):
        raise TwoGraphError(
            "the circuit's state depends on random outcomes, so there is no one state to be faithful to"
        )
    if not first.state.num_qubits:
        raise TwoGraphError("the circuit has no qubits")
    return first.state


def _by_colour(state: TwoGraphState) -> list[Bytes]:
    graph, gates, _, _ = sparsest_form(state)
    simple, framed = simple_graph(state.num_qubits, edge_array(array_of(graph)).tolist()), Framed.of(graph, gates)
    colour = nx.greedy_color(simple, "DSATUR")
    return [framed.generators(np.array([v for v in simple if colour[v] == c])) for c in sorted(set(colour.values()))]


class FidelityExperiment:
    """The circuits that measure the fidelity of what ``circuit`` prepares, and the analysis of their shots.

    "sampling" measures ``settings`` uniformly random stabilizers. "colouring" needs one circuit for each colour of the
    graph, and gives a lower bound. Final measurements of ``circuit`` are left out. Read-out errors count as infidelity.

    >>> bell = qiskit.QuantumCircuit(2)
    >>> _ = bell.h(0), bell.cx(0, 1)
    >>> experiment = FidelityExperiment(bell, method="colouring")
    >>> print(experiment.analyze(TwoGraphSampler().run(experiment.circuits, shots=1000).result()))
    fidelity 1 (0.991255 to 1); genuine multipartite entanglement is shown
    """

    def __init__(
        self, circuit: QuantumCircuit, *, method: str = "sampling", settings: int = 200, seed: Seed = None
    ) -> None:
        if not isinstance(circuit, QuantumCircuit):
            raise TypeError(f"expected a qiskit.QuantumCircuit, not {type(circuit).__name__}; see tg.to_qiskit_circuit")
        self._method, count = as_choice(method, "method", ("sampling", "colouring")), as_count(settings, "settings", 1)
        self._positions = logical_positions(circuit) or list(range(circuit.num_qubits))
        self._circuit = circuit.remove_final_measurements(inplace=False)
        self._circuit._layout = circuit.layout
        state, rng = _target_of(self._circuit), generator(seed)
        n = state.num_qubits
        if method == "colouring":
            self._settings = _by_colour(state)
        else:
            generators = Framed.of(state).generators(np.arange(n))
            self._settings = [
                np.bitwise_xor.reduce(generators[rng.random(n) < 0.5], keepdims=True) for _ in range(count)
            ]
        texts = [["".join(LETTERS[letter] for letter in row) for row in setting] for setting in self._settings]
        self._odd = [np.array([state.expectation(text) < 0 for text in setting]) for setting in texts]
        self._tags = [hashlib.sha256(repr(setting).encode()).hexdigest()[:12] for setting in texts]
        self._is_connected = n > 1 and nx.is_connected(simple_graph(n, edge_array(array_of(state)).tolist()))
        self._register = "fidelity"
        while any(register.name == self._register for register in (*circuit.cregs, *circuit.qregs)):
            self._register += "_"

    def _measuring(self, setting: Bytes, tag: str) -> QuantumCircuit:
        circuit = self._circuit.copy()
        circuit.metadata = {_TAG: tag}
        circuit.add_register(bits := ClassicalRegister(len(self._positions), self._register))
        circuit.barrier(self._positions)
        for qubit, letter in zip(self._positions, setting.max(axis=0).tolist(), strict=True):
            if letter == Y:
                circuit.sdg(qubit)
            if letter in (X, Y):
                circuit.h(qubit)
        circuit.measure(self._positions, bits)
        return circuit

    @property
    def circuits(self) -> list[QuantumCircuit]:
        """To be transpiled, and run in this order on any V2 sampler."""
        return list(map(self._measuring, self._settings, self._tags))

    def _passes(self, index: int, pub: Any) -> tuple[int, int]:
        """The shots in which all of a setting's stabilizers gave +1, and all shots."""
        tag = (pub.metadata.get("circuit_metadata") or {}).get(_TAG, self._tags[index])
        bits = getattr(pub.data, self._register, None)
        if tag != self._tags[index] or bits is None or bits.num_bits != len(self._positions):
            raise TwoGraphError(f"result {index} is not that of this experiment's circuit {index}; keep their order")
        shots = np.unpackbits(bits.array.reshape(-1, bits.array.shape[-1]), axis=1)[:, ::-1][:, : bits.num_bits]
        parities = shots.astype(np.float32) @ (self._settings[index] != 0).T % 2
        return int((parities == self._odd[index]).all(axis=1).sum()), len(shots)

    def analyze(self, result: Sequence[Any], *, confidence: float = 0.95) -> FidelityResult:
        """From a sampler's result, or a list of its pub results. The interval holds for any number of shots."""
        if not 0 < confidence < 1:
            raise TwoGraphError(f"confidence must lie between 0 and 1, not {confidence}")
        if len(result) != len(self._settings):
            raise TwoGraphError(f"the experiment has {len(self._settings)} circuits, and the result {len(result)}")
        counts = [self._passes(index, pub) for index, pub in enumerate(result)]
        shares = np.array([passed / shots for passed, shots in counts])
        if self._method == "sampling":
            # The settings are the independent draws; the shots of one are not.
            value, low, high = 2 * np.array([shares.mean(), *bounded_mean_interval(shares, 1 - confidence)]) - 1
        else:
            lows, highs = np.array([binomial_interval(*count, (1 - confidence) / len(counts)) for count in counts]).T
            value, low, high = 1 - (1 - shares).sum(), 1 - (1 - lows).sum(), highs.min()
        value, low, high = np.clip([value, low, high], 0, 1).tolist()
        return FidelityResult(Estimate(value, low, high, True), self._is_connected and low > 0.5)
