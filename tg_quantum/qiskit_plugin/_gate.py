"""A gate that prepares a state."""

from __future__ import annotations

from typing import TypedDict

from qiskit.circuit import Gate

from tg_quantum._support._choices import MethodName
from tg_quantum.adapters.qiskit._objects import to_qiskit_circuit
from tg_quantum.core._state import StateLike, TwoGraphState, as_state
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.synthesis._coupling_maps import CouplingMapLike, as_coupling
from tg_quantum.synthesis._preparation import Method


class SearchOptions(TypedDict, total=False):
    """The keyword arguments that a gate hands to ``to_qiskit_circuit``. Pickles hold them as a plain dictionary."""

    coupling_map: list[tuple[int, int]] | None
    effort: float
    seed: Seed


class TwoGraphPreparation(Gate):
    """A Qiskit gate that prepares a stabilizer state from |0…0⟩, global phase included.

    On any other input it is some Clifford gate, which depends on the method. Its circuit is found only when Qiskit
    first asks for it. Plain ``transpile`` handles the gate, and ``HLSConfig(two_graph_preparation=["fewest_gates"])``
    chooses another method there.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state. It is copied. Its qubit k is the gate's qubit k.
    method
        How the circuit is found.

        - "direct": one CZ for each edge of the state's graph, with no search.
        - "fewest_edges": the same, for the sparsest graph found among those that one-qubit gates reach.
        - "fewest_gates": a search of some seconds for still fewer two-qubit gates, perhaps at a greater depth.
    label
        The text that Qiskit draws on the gate.
    coupling_map
        For "fewest_gates" only: the pairs of qubits that a two-qubit gate may join, as a list, a graph of NetworkX or
        rustworkx, or Qiskit's ``CouplingMap``, backend or ``Target``. Directions do not matter. None allows every pair,
        and so does a backend that has no map.
    seed
        An integer or a NumPy generator, for the searches. None takes a fresh seed, once, when the gate is made.
    effort
        For "fewest_gates" only: a positive factor on the length of the search.

    Raises
    ------
    TwoGraphError
        If the state is mixed, the method is unknown or does not take an option that was given, ``effort`` is not
        positive, or the coupling map does not connect qubits that are entangled.

    Examples
    --------
    >>> circuit = qiskit.QuantumCircuit(4)
    >>> _ = circuit.append(TwoGraphPreparation(nx.complete_graph(4), method="fewest_edges"), range(4))
    >>> qiskit.transpile(circuit, basis_gates=["cz", "rz", "sx"]).count_ops()["cz"]
    3
    """

    _options: SearchOptions = SearchOptions()
    """The options of the search. Each gate sets its own; this empty default serves those whose pickle has none."""

    def __init__(
        self,
        state: StateLike,
        *,
        method: MethodName = "direct",
        label: str | None = None,
        coupling_map: CouplingMapLike | None = None,
        seed: Seed = 0,
        effort: float = 1,
    ) -> None:
        self._state = as_state(state).copy()
        self._method = method
        Method(method, coupling_map, effort=effort)  # It refuses bad options now, and not during transpilation.
        coupling = as_coupling(coupling_map, self._state)
        pairs = None if coupling is None else list(coupling.edges)
        # An integer is drawn now, so that every copy of the gate gets the same definition.
        fixed_seed = seed if isinstance(seed, int) else stream_start(generator(seed))
        self._options = SearchOptions(coupling_map=pairs, effort=effort, seed=fixed_seed)
        super().__init__("two_graph_preparation", self._state.num_qubits, [], label=label)

    @property
    def state(self) -> TwoGraphState:
        """A copy of the state that the gate prepares."""
        return self._state.copy()

    @property
    def method(self) -> MethodName:
        """How the gate's circuit is found: "direct", "fewest_edges" or "fewest_gates"."""
        return self._method

    def _define(self) -> None:
        """Qiskit calls this when ``definition`` is first read."""
        self.definition = to_qiskit_circuit(self._state, method=self._method, **self._options)

    def __eq__(self, other: object) -> bool:
        """Whether the circuits are the same. Gates that prepare the same state may differ on other inputs."""
        return isinstance(other, TwoGraphPreparation) and bool(self.definition == other.definition)

    __hash__ = None  # type: ignore[assignment]


def options_of(gate: TwoGraphPreparation) -> SearchOptions:
    """The options that a gate was made with. They are only to be read."""
    return gate._options
