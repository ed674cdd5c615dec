"""Measuring how well a device prepares the state of a Clifford circuit.

A *setting* is some stabilizers that one circuit can measure together, because no two of them have different Paulis on
one qubit. It is held as a row of letters for each (see ``core/_paulis.py``). A shot *passes* if they all give +1.

- Sampling (Flammia and Liu, Phys. Rev. Lett. 106, 230501). The projector onto a stabilizer state is the mean of all its
  2ⁿ stabilizers. So the fidelity is the mean expectation of a random one, whatever the number of qubits.
- Colouring (Tóth and Gühne, Phys. Rev. Lett. 94, 060501). The generators of vertices that share no edge make one
  setting, so a colouring of the graph gives a few settings that hold every generator. The state is the only one that
  passes them all. So the fidelity is at least 1 minus the sum of their failure rates, and at most any pass rate.

No state that is a product across some cut, nor any mixture of such states, has a fidelity above ½ with a stabilizer
state whose graph is connected. So a higher fidelity proves genuine multipartite entanglement.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal, NamedTuple, get_args

import networkx as nx
import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.primitives import BitArray, PrimitiveResult, SamplerPubResult

from tg_quantum._support._display import Shown
from tg_quantum._support._limits import refusing_deep_nesting
from tg_quantum._support._notices import warn
from tg_quantum.adapters._conversion import convert
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._doubts import LOST_GATES, may_have_lost_gates
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.core._arguments import as_choice, as_count
from tg_quantum.core._graph import edge_array
from tg_quantum.core._paulis import IDENTITY, X, Y, text_of
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._fewest_edges import sparsest_form
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bits, Bytes
from tg_quantum.gf2._random import Seed, generator
from tg_quantum.metrics._estimate import Estimate
from tg_quantum.metrics._intervals import binomial_interval, bounded_mean_interval
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.synthesis._frames import Framed

FidelityMethod = Literal["sampling", "colouring"]
"""Whether random stabilizers are measured, or the generators of each colour of the graph."""

_TAG = "tg_quantum.fidelity"
"""The key in a circuit's metadata under which a hash of its setting travels to the device and back."""

_TAG_LENGTH = 12
"""The hexadecimal digits of that hash, which only has to tell a few hundred circuits apart."""

_BRANCHES_COMPARED = 32
"""How many runs of a circuit with random outcomes must leave the same state. More would catch rarer branches."""

_MOST_WITHOUT_ENTANGLEMENT = 0.5
"""The highest fidelity that a state can reach without genuine multipartite entanglement."""


@dataclass(frozen=True)
class FidelityResult(Shown):
    """How well a device prepared a state; what ``FidelityExperiment.analyze`` returns.

    Attributes
    ----------
    fidelity
        The ``value`` of ⟨ψ|ρ|ψ⟩ for the ideal state ψ and the device's state ρ, and a confidence interval from ``low``
        to ``high``, all cut to [0, 1]. With the method "colouring" the value estimates a lower bound on the fidelity.
    genuinely_entangled
        Whether the data prove, at the chosen confidence, that all the qubits were entangled with each other: that ρ is
        no mixture of states that are each a product across some cut. This needs an interval above ½ and an ideal state
        that is itself no such product. False means only that it was not proved.

    Examples
    --------
    >>> bell = qiskit.QuantumCircuit(2)
    >>> _ = bell.h(0), bell.cx(0, 1)
    >>> experiment = FidelityExperiment(bell, method="colouring")
    >>> found = experiment.analyze(TwoGraphSampler().run(experiment.circuits, shots=100).result())
    >>> found.fidelity.value, round(found.fidelity.low, 2), found.genuinely_entangled
    (1.0, 0.91, True)
    """

    fidelity: Estimate
    genuinely_entangled: bool

    def __str__(self) -> str:
        verdict = "shown" if self.genuinely_entangled else "not shown"
        return f"fidelity {self.fidelity}; genuine multipartite entanglement is {verdict}"


class _Tally(NamedTuple):
    """The shots of one setting, and how many of them passed."""

    passed: int
    shots: int


class FidelityExperiment:
    """An experiment that measures how well a device prepares the state of a Clifford circuit.

    Transpile its ``circuits``, run them on any V2 sampler, and give the result to ``analyze``. The experiment can be
    pickled while the job waits. Read-out errors are not mitigated, and so count as infidelity.

    Parameters
    ----------
    circuit
        The circuit that prepares the state; its final measurements are left out. It may measure and feed back on the
        way, if the state that it leaves is always the same. If it is already transpiled, all the circuits share its
        layout, and only its logical qubits are measured.
    method
        Which stabilizers are measured.

        - "sampling": uniformly random ones, one in each circuit. This gives an unbiased estimate of the fidelity.
        - "colouring": the generators, with one circuit for each colour of the state's graph, so two for a GHZ
          state. This gives a lower bound, which is close only if the fidelity is high.
    settings
        For "sampling", the number of circuits. More of them narrow the interval far more than more shots do.
    seed
        For "sampling", an integer or a NumPy generator that chooses the stabilizers. None draws fresh ones.

    Raises
    ------
    NotCliffordError
        If the circuit is not Clifford.
    TwoGraphError
        If the circuit has no qubits, its state differs among 32 trial runs, the method is unknown, or ``settings`` is
        less than 1.

    Warns
    -----
    TwoGraphWarning
        If the circuit was transpiled with no barrier before its final measurements. The transpiler may then have
        removed CZ and S gates, so that the fidelity is to another state than was meant.

    Examples
    --------
    >>> bell = qiskit.QuantumCircuit(2)
    >>> _ = bell.h(0), bell.cx(0, 1)
    >>> experiment = FidelityExperiment(bell, method="colouring")
    >>> result = TwoGraphSampler().run(experiment.circuits, shots=1000).result()
    >>> print(experiment.analyze(result))
    fidelity 1 (0.991255 to 1); genuine multipartite entanglement is shown
    """

    # Pickles hold these attributes by name, so none may be renamed or change its meaning.
    _method: FidelityMethod
    _circuit: QuantumCircuit
    """The user's circuit without its final measurements."""
    _positions: list[int]
    """The qubit of that circuit on which each logical qubit ends."""
    _register: str
    """The name of the classical register that receives our measurements."""
    _settings: list[Bytes]
    _odd: list[Bits]
    """For each stabilizer of each setting, whether its sign is -, so that its bits should have odd parity."""
    _tags: list[str]
    """The hash of each setting."""
    _is_connected: bool
    """Whether the ideal state is itself genuinely entangled."""

    def __init__(
        self, circuit: QuantumCircuit, *, method: FidelityMethod = "sampling", settings: int = 200, seed: Seed = None
    ) -> None:
        if not isinstance(circuit, QuantumCircuit):
            raise TypeError(f"expected a qiskit.QuantumCircuit, not {type(circuit).__name__}; see tg.to_qiskit_circuit")
        self._method = as_choice(method, "method", get_args(FidelityMethod))
        num_settings = as_count(settings, "settings", 1)
        self._positions = logical_positions(circuit) or list(range(circuit.num_qubits))
        self._register = _unused_register_name(circuit)
        with refusing_deep_nesting():
            self._circuit = circuit.remove_final_measurements(inplace=False)
        # The layout must outlast the removal, which Qiskit does not promise. It has no public setter.
        self._circuit._layout = circuit.layout  # noqa: SLF001

        state = _target_of(self._circuit)
        if may_have_lost_gates(circuit):
            warn(LOST_GATES)
        rng = generator(seed)
        if self._method == "colouring":
            self._settings = _settings_by_colour(state)
        else:
            self._settings = _random_settings(state, num_settings, rng)
        self._odd = []
        self._tags = []
        for setting in self._settings:
            paulis = [text_of(row) for row in setting]
            self._odd.append(np.array([state.expectation(pauli) < 0 for pauli in paulis]))
            self._tags.append(hashlib.sha256(repr(paulis).encode()).hexdigest()[:_TAG_LENGTH])
        self._is_connected = state.num_qubits > 1 and nx.is_connected(_graph_of(state))

    @property
    def circuits(self) -> list[QuantumCircuit]:
        """New copies of the circuits to run. Transpile them, and run them in this order on any V2 sampler."""
        return [self._measuring(setting, tag) for setting, tag in zip(self._settings, self._tags, strict=True)]

    def analyze(
        self, result: PrimitiveResult | Sequence[SamplerPubResult], *, confidence: float = 0.95
    ) -> FidelityResult:
        """Estimate the fidelity from the shots of the experiment's circuits.

        The interval holds for any number of shots and settings, with no appeal to a normal distribution. For
        "sampling" it is that of Waudby-Smith and Ramdas (arXiv:2010.09686) for the mean of bounded values. For
        "colouring" it joins the Clopper–Pearson intervals of the colours, and reaches from the lower bound on the
        fidelity up to the share of good shots in the worst colour.

        Parameters
        ----------
        result
            What ``result()`` returns for the sampler's job, or a list of its entries: one for each of ``circuits``, in
            their order.
        confidence
            The probability, between 0 and 1, with which the interval is to hold the true fidelity.

        Returns
        -------
        FidelityResult
            The fidelity with its interval, and whether that proves genuine multipartite entanglement.

        Raises
        ------
        TwoGraphError
            If ``confidence`` is out of range, or the result is not that of these circuits. A wrong order is noticed
            only if the sampler returns each circuit's metadata.

        Examples
        --------
        >>> ghz = qiskit.QuantumCircuit(3)
        >>> _ = ghz.h(0), ghz.cx(0, 1), ghz.cx(1, 2)
        >>> experiment = FidelityExperiment(ghz, settings=50, seed=0)
        >>> result = TwoGraphSampler().run(experiment.circuits, shots=10).result()
        >>> found = experiment.analyze(result, confidence=0.99)
        >>> found.fidelity.value, found.genuinely_entangled
        (1.0, True)
        """
        if not isinstance(confidence, Real):
            raise TypeError(f"confidence must be a number, not {type(confidence).__name__}")
        if not 0 < confidence < 1:
            raise TwoGraphError(f"confidence must lie between 0 and 1, not {confidence}")
        if len(result) != len(self._settings):
            raise TwoGraphError(f"the experiment has {len(self._settings)} circuits, and the result {len(result)}")
        tallies = [self._tally(index, pub_result) for index, pub_result in enumerate(result)]
        risk = 1 - confidence
        if self._method == "sampling":
            fidelity = _fidelity_by_sampling(tallies, risk)
        else:
            fidelity = _fidelity_by_colouring(tallies, risk)
        return FidelityResult(fidelity, self._is_connected and fidelity.low > _MOST_WITHOUT_ENTANGLEMENT)

    def _measuring(self, setting: Bytes, tag: str) -> QuantumCircuit:
        """The user's circuit, followed by a measurement of each qubit in the basis that a setting needs."""
        circuit = self._circuit.copy()
        circuit.metadata = {_TAG: tag}
        bits = ClassicalRegister(len(self._positions), self._register)
        circuit.add_register(bits)
        # The barrier keeps the transpiler from simplifying the preparation for one setting or another.
        circuit.barrier(self._positions)
        # A column holds at most one letter besides I, which is numbered 0.
        bases = setting.max(axis=0).tolist()
        for qubit, letter in zip(self._positions, bases, strict=True):
            if letter == Y:
                circuit.sdg(qubit)
            if letter in (X, Y):
                circuit.h(qubit)
        circuit.measure(self._positions, bits)
        return circuit

    def _tally(self, index: int, pub_result: SamplerPubResult) -> _Tally:
        """Count the shots of one setting in which each stabilizer's bits have the parity that its sign asks for."""
        shots = _unpacked(self._bits_of(index, pub_result))
        acts_on = self._settings[index] != IDENTITY
        # NumPy multiplies matrices of floats far faster than those of integers, and these small sums are exact.
        ones = shots.astype(np.float32) @ acts_on.T
        passed = (ones % 2 == self._odd[index]).all(axis=1)
        return _Tally(int(passed.sum()), len(shots))

    def _bits_of(self, index: int, pub_result: SamplerPubResult) -> BitArray:
        """Our register in the result of one circuit, which is refused if it comes from some other circuit."""
        metadata = pub_result.metadata.get("circuit_metadata") or {}
        has_wrong_tag = _TAG in metadata and metadata[_TAG] != self._tags[index]
        bits = getattr(pub_result.data, self._register, None)  # Each register is an attribute of the data.
        if has_wrong_tag or bits is None or bits.num_bits != len(self._positions):
            raise TwoGraphError(f"result {index} is not that of this experiment's circuit {index}; keep their order")
        return bits


def _unused_register_name(circuit: QuantumCircuit) -> str:
    taken = {register.name for register in (*circuit.cregs, *circuit.qregs)}
    name = "fidelity"
    while name in taken:
        name += "_"
    return name


def _target_of(circuit: QuantumCircuit) -> TwoGraphState:
    """The state that a circuit should prepare. Its outcomes may be random, if the state that they leave is not."""
    source = Source(Kind.QISKIT_CIRCUIT, circuit)
    first = convert(source, RunSettings.of(0, "keep"))
    if first.run is not None and first.run.is_random:
        for seed in range(1, _BRANCHES_COMPARED):
            other = convert(source, RunSettings.of(seed, "keep"))
            if not other.state.equiv(first.state):
                raise TwoGraphError(
                    "the circuit's state depends on random outcomes, so there is no one state to be faithful to"
                )
    if not first.state.num_qubits:
        raise TwoGraphError("the circuit has no qubits")
    return first.state


def _graph_of(state: TwoGraphState) -> nx.Graph:
    """The graph G without its loops."""
    return simple_graph(state.num_qubits, edge_array(array_of(state)).tolist())


def _random_settings(state: TwoGraphState, count: int, rng: np.random.Generator) -> list[Bytes]:
    """Settings of one uniformly random stabilizer each, which is the product of a random half of the generators."""
    n = state.num_qubits
    generators = Framed.of(state).generators(np.arange(n))
    settings = []
    for _ in range(count):
        chosen = rng.random(n) < 0.5
        # Up to a phase, letters multiply by exclusive or.
        settings.append(np.bitwise_xor.reduce(generators[chosen], axis=0, keepdims=True))
    return settings


def _settings_by_colour(state: TwoGraphState) -> list[Bytes]:
    """A setting for each colour of the sparsest equivalent graph, since fewer edges tend to need fewer colours."""
    graph_state, local_gates, _, _ = sparsest_form(state)
    graph = _graph_of(graph_state)
    colour_of = nx.greedy_color(graph, "DSATUR")
    framed = Framed.of(graph_state, local_gates)
    settings = []
    for colour in sorted(set(colour_of.values())):
        vertices = np.array([v for v in graph if colour_of[v] == colour])
        settings.append(framed.generators(vertices))
    return settings


def _unpacked(bits: BitArray) -> Bytes:
    """A row of 0 and 1 for each shot, with bit 0 first. Qiskit packs a shot into bytes, with bit 0 last."""
    packed_shots = bits.array.reshape(-1, bits.array.shape[-1])
    bit_0_first = np.unpackbits(packed_shots, axis=1)[:, ::-1]
    return bit_0_first[:, : bits.num_bits]


def _fidelity_by_sampling(tallies: list[_Tally], risk: float) -> Estimate:
    """The mean expectation of the stabilizers. One that passes a share s of its shots has the expectation 2s - 1."""
    shares = np.array([tally.passed / tally.shots for tally in tallies])
    # The settings are the independent draws; the shots of one are not.
    least_share, most_share = bounded_mean_interval(shares, risk)
    return _clipped(2 * shares.mean() - 1, 2 * least_share - 1, 2 * most_share - 1)


def _fidelity_by_colouring(tallies: list[_Tally], risk: float) -> Estimate:
    """The lower bound of Tóth and Gühne. The colours share the risk, so that all their intervals hold at once."""
    shares = np.array([tally.passed / tally.shots for tally in tallies])
    intervals = [binomial_interval(tally.passed, tally.shots, risk / len(tallies)) for tally in tallies]
    least_shares, most_shares = np.array(intervals).T
    return _clipped(1 - (1 - shares).sum(), 1 - (1 - least_shares).sum(), most_shares.min())


def _clipped(value: float, low: float, high: float) -> Estimate:
    """An estimate, cut to the range of a fidelity."""
    value, low, high = np.clip([value, low, high], 0, 1).tolist()
    return Estimate(value, low, high, reliable=True)
