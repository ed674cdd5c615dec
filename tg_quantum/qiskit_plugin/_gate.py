"""A gate that prepares a state."""

from __future__ import annotations

from typing import Any

from qiskit.circuit import Gate

from tg_quantum.adapters.qiskit._objects import to_qiskit_circuit
from tg_quantum.core._state import TwoGraphState, as_state
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.synthesis._coupled import as_coupling
from tg_quantum.synthesis._preparation import Method


class TwoGraphPreparation(Gate):
    """Prepares ``state`` from |0…0⟩, global phase included. On other inputs it is some Clifford gate.

    ``method`` is "direct" (one CZ for each edge of G), "fewest_edges" or "fewest_gates"; the other options are those of
    ``to_qiskit_circuit``.

    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.append(TwoGraphPreparation(tg.from_stim(["XX", "ZZ"])), [0, 1])
    >>> qiskit.transpile(circuit, basis_gates=["cz", "rz", "sx"]).count_ops()["cz"]
    1
    """

    def __init__(
        self,
        state: TwoGraphState,
        *,
        method: str = "direct",
        label: str | None = None,
        coupling_map: Any = None,
        seed: Seed = 0,
        effort: float = 1,
    ) -> None:
        self._state = as_state(state).copy()
        self._method = method
        pairs = None if coupling_map is None else list(as_coupling(coupling_map, self._state).edges)
        self._options: dict[str, Any] = {"coupling_map": pairs, "effort": effort}
        self._options["seed"] = seed if isinstance(seed, int) else stream_start(generator(seed))
        Method(method, **self._options)  # It refuses bad options now, and not during transpilation.
        super().__init__("two_graph_preparation", self._state.num_qubits, [], label=label)

    @property
    def state(self) -> TwoGraphState:
        """A copy of the state that the gate prepares."""
        return self._state.copy()

    @property
    def method(self) -> str:
        """How the gate is defined."""
        return self._method

    def _define(self) -> None:
        # A gate that an earlier release pickled has no options.
        self.definition = to_qiskit_circuit(self._state, method=self._method, **getattr(self, "_options", {}))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TwoGraphPreparation) and bool(self.definition == other.definition)

    __hash__ = None  # type: ignore[assignment]
