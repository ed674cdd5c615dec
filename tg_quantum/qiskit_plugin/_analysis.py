"""The analysis pass."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal

from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, TranspileLayout

from tg_quantum._support._limits import limits
from tg_quantum._support._notices import warn
from tg_quantum.adapters._conversion import convert, convert_any
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._doubts import LOST_GATES, has_unguarded_readout, may_have_lost_gates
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

MetricName = Literal[
    "entropies",
    "entropy_profile",
    "spectrum",
    "merit_factor",
    "par",
    "sector_lengths",
    "geometric_measure_bounds",
    "mutual_information",
    "log_negativity",
    "tripartite_entanglement",
]
"""The metrics that the pass can compute."""

_Metric = Callable[[TwoGraphState], object]
_PairMetric = Callable[[TwoGraphState, list[int], list[int]], object]

_METRICS: dict[MetricName, _Metric] = {
    "entropies": single_qubit_entropies,
    "entropy_profile": entropy_profile,
    "spectrum": spectrum,
    "merit_factor": merit_factor,
    "par": par,
    "sector_lengths": sector_lengths,
    "geometric_measure_bounds": geometric_measure_bounds,
}
_PAIR_METRICS: dict[MetricName, _PairMetric] = {
    "mutual_information": mutual_information,
    "log_negativity": log_negativity,
    "tripartite_entanglement": tripartite_entanglement,
}


class EntanglementAnalysis(AnalysisPass):
    """A transpiler pass that finds the state which a Clifford circuit prepares, and metrics of its entanglement.

    The circuit's final measurements are left out. The pass may stand anywhere in a pass manager but between choosing a
    layout and applying it. A circuit that it cannot simulate never stops the pipeline. It writes four entries into the
    property set:

    - ``two_graph_state``: the state, on the logical qubits; or None, as when the circuit is not Clifford.
    - ``entanglement``: a dictionary with the value of each metric, by its name.
    - ``entanglement_error``: why there is no state; or None.
    - ``entanglement_skipped``: a dictionary with the reason for each metric that was left out.

    Parameters
    ----------
    metrics
        The names of the metrics, or one name. All but the first are also functions of ``tg_quantum``, which say more.

        - "entropies": the entropy of each single qubit, in bits.
        - "entropy_profile": the entropy of the first k qubits, for each k.
        - "spectrum": how many of the 3ⁿ ways to apply I, H or N to each qubit give each height of peak.
        - "merit_factor": the Clifford merit factor, which is high if those transforms are mostly flat.
        - "par": the peak-to-average power ratio, which is the highest of those peaks and 2ⁿ for a product state.
        - "sector_lengths": the number of stabilizers of each weight.
        - "geometric_measure_bounds": bounds on the geometric measure of entanglement.
        - "mutual_information", "log_negativity" and "tripartite_entanglement": a dictionary that maps (i, j) to the
          value for regions i and j, for each two ``regions`` that do not overlap.
    regions
        Sets of logical qubits. If there are any, ``entanglement["regions"]`` lists the entropy of each.
    seconds
        A metric whose estimated time is longer is left out.
    seed
        An integer or a NumPy generator, for the outcomes of measurements and resets on the way. Every run of the pass
        takes the same branch. None chooses it afresh when the pass is made.

    Raises
    ------
    TwoGraphError
        If a metric is unknown, or is one of two regions and there are fewer than two.

    Examples
    --------
    >>> circuit = qiskit.QuantumCircuit(3)
    >>> _ = circuit.h(0), circuit.cx(0, 1)
    >>> analysis = EntanglementAnalysis(["entropies", "mutual_information"], regions=[[0], [1, 2]])
    >>> manager = qiskit.transpiler.PassManager([analysis])
    >>> _ = manager.run(circuit)
    >>> manager.property_set["entanglement"]
    {'entropies': [1, 1, 0], 'mutual_information': {(0, 1): 2}, 'regions': [1, 1]}
    """

    def __init__(
        self,
        metrics: MetricName | Iterable[MetricName] = ("entropies", "merit_factor"),
        *,
        regions: Iterable[Iterable[int]] = (),
        seconds: float = 10.0,
        seed: Seed = 0,
    ) -> None:
        super().__init__()
        names = [metrics] if isinstance(metrics, str) else metrics
        self._metrics = _chosen_metrics(names, [list(region) for region in regions])
        self._seconds = seconds
        self._settings = RunSettings.of(seed)

    def run(self, dag: DAGCircuit) -> None:
        """Analyse a circuit, and write the findings into ``property_set``.

        A pass manager calls this. To analyse a ``QuantumCircuit`` without one, call the pass itself on it.

        Parameters
        ----------
        dag
            The circuit, in the form that the transpiler works on. It is not changed.

        Warns
        -----
        TwoGraphWarning
            If leaving out the circuit's final measurements may not give the state that was meant.

        Examples
        --------
        >>> from qiskit.converters import circuit_to_dag
        >>> circuit = qiskit.QuantumCircuit(2)
        >>> _ = circuit.h(0), circuit.cx(0, 1)
        >>> analysis = EntanglementAnalysis("par")
        >>> analysis.run(circuit_to_dag(circuit))
        >>> analysis.property_set["entanglement"]
        {'par': 2}
        """
        circuit = dag_to_circuit(dag, copy_operations=False)
        # A circuit's layout has no public setter; Qiskit's own pass manager assigns it in this way.
        circuit._layout = TranspileLayout.from_property_set(dag, self.property_set)  # noqa: SLF001
        try:
            state = self._logical_state(circuit)
        except TwoGraphError as refusal:
            self.property_set.update(
                two_graph_state=None, entanglement={}, entanglement_error=str(refusal), entanglement_skipped={}
            )
            return

        values = {}
        skipped = {}
        for name, metric in self._metrics.items():
            try:
                with limits(seconds=self._seconds):
                    values[name] = metric(state)
            except TwoGraphError as refusal:
                skipped[name] = self._reason_for_skipping(refusal)
        self.property_set.update(
            two_graph_state=state, entanglement=values, entanglement_error=None, entanglement_skipped=skipped
        )

    def _logical_state(self, circuit: QuantumCircuit) -> TwoGraphState:
        """The circuit's state, with two layouts undone: its own, and that of any earlier transpilation."""
        state = convert(Source(Kind.QISKIT_CIRCUIT, circuit), self._settings).state
        original = _circuit_being_run()
        if original is None:
            return state
        earlier_positions = logical_positions(original)
        if earlier_positions is not None:
            state = on_logical_qubits(state, earlier_positions)
        conversion_has_warned = may_have_lost_gates(circuit)
        if not conversion_has_warned and self._has_lost_gates(original, circuit, state):
            warn(LOST_GATES)
        return state

    def _has_lost_gates(self, original: QuantumCircuit, circuit: QuantumCircuit, state: TwoGraphState) -> bool:
        """Whether gates before the read-out may be gone, although the circuit at hand shows no sign of transpiling.

        They may have gone in an earlier transpilation, or in an earlier pass of this one, which changes the state.
        """
        if may_have_lost_gates(original):
            return True
        if not has_unguarded_readout(original) or original.count_ops() == circuit.count_ops():
            return False
        try:
            meant = convert_any(Source(Kind.QISKIT_CIRCUIT, original), self._settings, quiet=True)
        except TwoGraphError:  # The circuit at hand was converted, so a gate that is not Clifford has been removed.
            return True
        # The passes may have changed the order of random outcomes, so that two runs take different branches.
        if meant.run is not None and meant.run.is_random:
            return False
        return isinstance(meant.state, TwoGraphState) and not meant.state.equiv(state)

    def _reason_for_skipping(self, refusal: TwoGraphError) -> str:
        """The usual advice on ``tg.limits`` would not help with the time, since the pass sets that limit itself."""
        if isinstance(refusal, LimitError) and refusal.limit == "seconds":
            return f"{refusal.cause}; raise the pass's seconds={self._seconds:g}"
        return str(refusal)


# Qiskit's metaclass for passes takes (*args, **kwargs), which help() would show in place of our parameters.
EntanglementAnalysis.__signature__ = inspect.signature(partial(EntanglementAnalysis.__init__, None))  # type: ignore[arg-type]


def _chosen_metrics(names: Iterable[object], regions: list[list[int]]) -> dict[str, _Metric]:
    """Each entry of ``entanglement`` as a function of the state alone.

    They are partial applications of named functions, and not closures, because Qiskit pickles passes for its workers.
    """
    known = dict(_METRICS)
    for pair_name, pair_metric in _PAIR_METRICS.items():
        known[pair_name] = partial(_of_pairs, pair_metric, regions)

    chosen: dict[str, _Metric] = {}
    for given in names:
        name = as_choice(given, "a metric", known)
        chosen[name] = known[name]
    needing_pairs = [name for name in chosen if name in _PAIR_METRICS]
    if needing_pairs and len(regions) < 2:
        raise TwoGraphError(f"{min(needing_pairs)} needs at least two regions")
    if regions:
        chosen["regions"] = partial(_entropies_of, regions)
    return chosen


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


def _of_pairs(metric: _PairMetric, regions: list[list[int]], state: TwoGraphState) -> dict[tuple[int, int], object]:
    """A metric of each two regions that do not overlap, by their indices i < j."""
    values = {}
    for i, j in itertools.combinations(range(len(regions)), 2):
        if set(regions[i]).isdisjoint(regions[j]):
            values[i, j] = metric(state, regions[i], regions[j])
    return values
