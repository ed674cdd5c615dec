"""The analysis pass."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.transpiler import AnalysisPass, TranspileLayout

from tg_quantum._support._limits import limits
from tg_quantum.adapters._conversion import convert
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.circuit._layout import on_logical_qubits
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import LimitError, TwoGraphError
from tg_quantum.gf2._random import Seed
from tg_quantum.metrics._entropy import entropy, entropy_profile, mutual_information, single_qubit_entropies
from tg_quantum.metrics._negativity import log_negativity, tripartite_entanglement
from tg_quantum.metrics._peak import geometric_measure_bounds, par
from tg_quantum.metrics._sectors import merit_factor, sector_lengths
from tg_quantum.metrics._spectrum import spectrum
from tg_quantum.simulation._settings import RunSettings

_METRICS: dict[str, Callable[[TwoGraphState], Any]] = {
    "entropies": single_qubit_entropies,
    "entropy_profile": entropy_profile,
    "spectrum": spectrum,
    "merit_factor": merit_factor,
    "par": par,
    "sector_lengths": sector_lengths,
    "geometric_measure_bounds": geometric_measure_bounds,
}
_OF_PAIRS: dict[str, Callable[..., Any]] = {
    "mutual_information": mutual_information,
    "log_negativity": log_negativity,
    "tripartite_entanglement": tripartite_entanglement,
}


class EntanglementAnalysis(AnalysisPass):
    """Writes the state that the circuit prepares, and metrics of it, into the property set.

    ``two_graph_state`` is the state, on the logical qubits, or None if the circuit has none that we can hold;
    ``entanglement_error`` then says why. ``entanglement`` maps each of ``metrics`` to its value, and "regions"
    to the entropy of each of ``regions``. A metric that would take more than ``seconds`` is left out, and
    ``entanglement_skipped`` says why. The pass may stand anywhere but between choosing a layout and applying it,
    and a refusal never stops the pipeline.

    The metrics are "entropies" (of single qubits), "entropy_profile", "spectrum", "merit_factor", "par",
    "sector_lengths" and "geometric_measure_bounds"; and "mutual_information", "log_negativity" and
    "tripartite_entanglement", which map (i, j) to the value for each two ``regions`` that do not overlap.

    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.h(0), circuit.cx(0, 1)
    >>> manager = qiskit.transpiler.PassManager([EntanglementAnalysis(["entropies", "par"])])
    >>> _ = manager.run(circuit)
    >>> manager.property_set["entanglement"]
    {'entropies': [1, 1], 'par': 2}
    """

    def __init__(
        self,
        metrics: Iterable[str] = ("entropies", "merit_factor"),
        *,
        regions: Iterable[Iterable[int]] = (),
        seconds: float = 10.0,
        seed: Seed = 0,
    ) -> None:
        super().__init__()
        names = [metrics] if isinstance(metrics, str) else metrics
        listed = [list(region) for region in regions]
        known = _METRICS | {name: partial(_of_pairs, metric, listed) for name, metric in _OF_PAIRS.items()}
        self._metrics: dict[str, Callable[..., Any]] = {
            name: known[as_choice(name, "a metric", known)] for name in names
        }
        if len(listed) < 2 and (needy := self._metrics.keys() & _OF_PAIRS):
            raise TwoGraphError(f"{min(needy)} needs at least two regions")
        if listed:
            self._metrics["regions"] = partial(_entropies_of, listed)
        self._seconds, self._settings = seconds, RunSettings.of(seed)

    def run(self, dag: Any) -> None:
        """Analyse a DAG. The pass manager calls this."""
        state, error, values, skipped = None, None, {}, {}
        circuit = dag_to_circuit(dag, copy_operations=False)
        circuit._layout = TranspileLayout.from_property_set(dag, self.property_set)
        earlier = _circuit_being_run()
        try:
            state = convert(Source(Kind.QISKIT_CIRCUIT, circuit), self._settings).state
            if earlier is not None and (positions := logical_positions(earlier)) is not None:
                state = on_logical_qubits(state, positions)
        except TwoGraphError as refusal:
            state, error = None, str(refusal)
        else:
            for name, metric in self._metrics.items():
                try:
                    with limits(seconds=self._seconds):
                        values[name] = metric(state)
                except TwoGraphError as refusal:
                    skipped[name] = str(refusal)
                    if isinstance(refusal, LimitError) and refusal.limit == "seconds":
                        skipped[name] = f"{refusal.cause}; raise the pass's seconds={self._seconds:g}"
        self.property_set.update(
            two_graph_state=state, entanglement=values, entanglement_error=error, entanglement_skipped=skipped
        )


def _circuit_being_run() -> QuantumCircuit | None:
    """The circuit that was handed to the pass manager, whose layout counts if it was transpiled before.

    Qiskit gives a pass neither that circuit nor its layout, so it is looked up among the pass manager's own arguments.
    """
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith("qiskit.passmanager"):
            program = frame.f_locals.get("program")
            if isinstance(program, QuantumCircuit):
                return program
        frame = frame.f_back
    return None


def _entropies_of(regions: list[list[int]], state: TwoGraphState) -> list[int]:
    return [entropy(state, region) for region in regions]


def _of_pairs(metric: Callable[..., Any], regions: list[list[int]], state: TwoGraphState) -> dict[tuple[int, int], Any]:
    pairs = itertools.combinations(enumerate(regions), 2)
    return {(i, j): metric(state, a, b) for (i, a), (j, b) in pairs if set(a).isdisjoint(b)}
