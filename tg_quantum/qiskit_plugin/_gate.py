"""A gate that prepares a state."""

from __future__ import annotations

from qiskit.circuit import Gate

from tg_quantum.adapters.qiskit._objects import to_qiskit_circuit
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._state import TwoGraphState, as_state
from tg_quantum.synthesis._preparation import METHODS


class TwoGraphPreparation(Gate):
    """Prepares ``state`` from |0…0⟩, global phase included. On other inputs it is some Clifford gate.

    ``method`` is "direct" (one CZ for each edge of G) or "fewest_edges".

    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.append(TwoGraphPreparation(tg.from_stim(["XX", "ZZ"])), [0, 1])
    >>> qiskit.transpile(circuit, basis_gates=["cz", "rz", "sx"]).count_ops()["cz"]
    1
    """

    def __init__(self, state: TwoGraphState, *, method: str = "direct", label: str | None = None) -> None:
        self._state = as_state(state).copy()
        self._method = as_choice(method, "method", METHODS)
        super().__init__("two_graph_preparation", state.num_qubits, [], label=label)

    @property
    def state(self) -> TwoGraphState:
        """A copy of the state that the gate prepares."""
        return self._state.copy()

    @property
    def method(self) -> str:
        """How the gate is defined."""
        return self._method

    def _define(self) -> None:
        self.definition = to_qiskit_circuit(self._state, method=self._method)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TwoGraphPreparation) and bool(self.definition == other.definition)

    __hash__ = None  # type: ignore[assignment]
