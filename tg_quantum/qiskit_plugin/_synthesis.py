"""The plugins with which Qiskit's transpiler turns a ``TwoGraphPreparation`` into a circuit.

Every ``transpile`` call imports this module, whatever its circuit. So it imports nothing of ours until such a gate
turns up. The plugins are registered as entry points in ``pyproject.toml``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

if TYPE_CHECKING:
    from qiskit.circuit import Operation, QuantumCircuit
    from qiskit.transpiler import CouplingMap, Target

    from tg_quantum._support._choices import MethodName
    from tg_quantum.core._state import TwoGraphState


class DefaultSynthesis(HighLevelSynthesisPlugin):
    """The plugin "default": it uses the option ``method`` if given, else the gate's own.

    The options ``seed`` and ``effort`` are used if given. For "fewest_gates", the gate's own seed, effort and coupling
    map fill in for those that are not. The other methods inherit nothing: the gate's seed counts only if its method is
    unchanged and neither option is given, since its own definition is then used.
    """

    method: MethodName | None = None
    """The method that a subclass puts in place of the gate's."""

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: Sequence[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """The circuit of a gate, or None to leave the gate to Qiskit.

        ``qubits`` are the device's qubits on which the gate acts, once a layout has been chosen. ``options`` are those
        of the user's ``HLSConfig``, mixed with Qiskit's own.
        """
        from tg_quantum.qiskit_plugin._gate import SearchOptions, TwoGraphPreparation, options_of

        # A gate read back from QASM or QPY has the name but only its definition, which Qiskit then uses.
        if not isinstance(high_level_object, TwoGraphPreparation):
            return None
        gate = high_level_object
        method = options.get("method", self.method) or gate.method

        # The other methods would refuse the gate's coupling map and effort.
        inherited = options_of(gate) if method == "fewest_gates" else SearchOptions()
        chosen = inherited.copy()
        if "seed" in options:
            chosen["seed"] = options["seed"]
        if "effort" in options:
            chosen["effort"] = options["effort"]
        if method == "fewest_gates" and coupling_map is not None and qubits is not None:
            pairs = _device_pairs(coupling_map, qubits, gate.state)
            if pairs is not None:
                chosen["coupling_map"] = pairs

        # A gate keeps its definition, so using the same gate saves a second search.
        if method != gate.method or chosen != inherited:
            gate = TwoGraphPreparation(gate.state, method=method, **chosen)
        return gate.definition.copy()


class DirectSynthesis(DefaultSynthesis):
    """The plugin "direct": one CZ for each edge of the state's graph."""

    method = "direct"


class FewestEdgesSynthesis(DefaultSynthesis):
    """The plugin "fewest_edges": one CZ for each edge of the sparsest equivalent graph that is found."""

    method = "fewest_edges"


class FewestGatesSynthesis(DefaultSynthesis):
    """The plugin "fewest_gates": a search for few two-qubit gates, on the device's edges if it runs after layout."""

    method = "fewest_gates"


def _device_pairs(
    coupling_map: CouplingMap, qubits: Sequence[int], state: TwoGraphState
) -> list[tuple[int, int]] | None:
    """The device's edges among a gate's qubits, numbered as in its state; or None if they cannot entangle it."""
    from tg_quantum.errors import TwoGraphError
    from tg_quantum.synthesis._coupling_maps import as_coupling

    in_gate = {qubit: index for index, qubit in enumerate(qubits)}
    pairs = [(in_gate[a], in_gate[b]) for a, b in coupling_map.get_edges() if a in in_gate and b in in_gate]
    try:
        coupling = as_coupling(pairs, state)
    except TwoGraphError:
        return None
    assert coupling is not None
    return list(coupling.edges)
