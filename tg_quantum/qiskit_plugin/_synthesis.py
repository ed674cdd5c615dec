"""The synthesis plugins. Every ``transpile`` call imports this module, so it imports nothing of ours."""

from __future__ import annotations

import contextlib
from typing import Any

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin


class DefaultSynthesis(HighLevelSynthesisPlugin):
    """Uses the options ``method``, ``seed`` and ``effort`` if they are given, and else the gate's own."""

    method: str | None = None

    def run(
        self, high_level_object: Any, coupling_map: Any = None, target: Any = None, qubits: Any = None, **options: Any
    ) -> Any:
        from tg_quantum.errors import TwoGraphError
        from tg_quantum.qiskit_plugin._gate import TwoGraphPreparation
        from tg_quantum.synthesis._coupled import as_coupling

        # A gate read back from QASM or QPY has the name but only its definition, which Qiskit then uses.
        if not isinstance(high_level_object, TwoGraphPreparation):
            return None
        method = options.get("method", self.method) or high_level_object.method
        own = getattr(high_level_object, "_options", {}) if method == "fewest_gates" else {}
        chosen = own | {name: options[name] for name in ("seed", "effort") if name in options}
        if method == "fewest_gates" and coupling_map is not None and qubits is not None:
            # After layout, the gates can go on the device's own edges, if those join the gate's qubits.
            number = {qubit: index for index, qubit in enumerate(qubits)}
            pairs = [(number[a], number[b]) for a, b in coupling_map.get_edges() if a in number and b in number]
            with contextlib.suppress(TwoGraphError):
                chosen["coupling_map"] = list(as_coupling(pairs, high_level_object.state).edges)
        if method != high_level_object.method or chosen != own:
            high_level_object = TwoGraphPreparation(high_level_object.state, method=method, **chosen)
        return high_level_object.definition.copy()


class DirectSynthesis(DefaultSynthesis):
    method = "direct"


class FewestEdgesSynthesis(DefaultSynthesis):
    method = "fewest_edges"


class FewestGatesSynthesis(DefaultSynthesis):
    method = "fewest_gates"
