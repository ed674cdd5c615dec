"""The options, refusals and fallbacks that the plugin's docstrings describe."""

import inspect
import pickle

import networkx as nx
import pytest
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum import qiskit_plugin
from tg_quantum.qiskit_plugin import (
    EntanglementAnalysis,
    FidelityExperiment,
    TwoGraphEstimator,
    TwoGraphPreparation,
    TwoGraphSampler,
)
from tg_quantum.qiskit_plugin._synthesis import DefaultSynthesis, FewestGatesSynthesis


def bell():
    circuit = QuantumCircuit(2)
    circuit.h(0)
    circuit.cx(0, 1)
    return circuit


def test_the_package_lists_its_names_and_has_no_others():
    assert "TwoGraphSampler" in dir(qiskit_plugin)
    with pytest.raises(AttributeError, match="no attribute 'Sampler'"):
        qiskit_plugin.Sampler  # noqa: B018


def test_the_primitives_tell_their_settings():
    sampler = TwoGraphSampler(default_shots=7, seed=3)
    estimator = TwoGraphEstimator(default_precision=0.5, seed=4)
    assert (sampler.default_shots, sampler.seed) == (7, 3)
    assert (estimator.default_precision, estimator.seed) == (0.5, 4)


def test_what_the_primitives_refuse_before_a_job_starts():
    unbound = bell()
    unbound.rz(Parameter("angle"), 0)
    unbound.measure_all()
    with pytest.raises(tg.TwoGraphError, match="default_shots must be at least 1"):
        TwoGraphSampler(default_shots=0)
    with pytest.raises(ValueError, match="parameters"):
        TwoGraphSampler().run([unbound])
    with pytest.raises(ValueError, match="number of qubits"):
        TwoGraphEstimator().run([(bell(), "ZZZ")])
    with pytest.raises(ValueError, match="precision"):
        TwoGraphEstimator().run([(bell(), "ZZ")], precision=-1)


@pytest.mark.parametrize(
    ("circuit", "options", "error", "text"),
    [
        ("H 0", {}, TypeError, "expected a qiskit.QuantumCircuit, not str"),
        (QuantumCircuit(), {}, tg.TwoGraphError, "has no qubits"),
        (bell(), {"method": "tomography"}, tg.TwoGraphError, "method must be one of 'sampling', 'colouring'"),
        (bell(), {"settings": 0}, tg.TwoGraphError, "settings must be at least 1"),
    ],
)
def test_what_an_experiment_refuses(circuit, options, error, text):
    with pytest.raises(error, match=text):
        FidelityExperiment(circuit, **options)


def test_an_experiment_avoids_the_circuits_own_register_names():
    circuit = bell()
    circuit.add_register(ClassicalRegister(1, "fidelity"))
    experiment = FidelityExperiment(circuit, method="colouring")
    assert experiment.circuits[0].cregs[-1].name == "fidelity_"

    result = TwoGraphSampler().run(experiment.circuits, shots=100).result()
    # With no failure in n shots, Clopper and Pearson's lower end is (risk / 2)^(1/n); each colour has half the risk.
    low = 1 - 2 * (1 - (0.025 / 2) ** (1 / 100))
    assert str(experiment.analyze(result)) == f"fidelity 1 ({low:.6g} to 1); genuine multipartite entanglement is shown"
    with pytest.raises(tg.TwoGraphError, match="confidence must lie between 0 and 1"):
        experiment.analyze(result, confidence=95)


def test_help_shows_the_parameters_of_the_pass():
    assert list(inspect.signature(EntanglementAnalysis).parameters) == ["metrics", "regions", "seconds", "seed"]


def test_a_metric_of_pairs_needs_two_regions():
    with pytest.raises(tg.TwoGraphError, match="log_negativity needs at least two regions"):
        EntanglementAnalysis(["mutual_information", "log_negativity"], regions=[[0]])


def test_a_pickled_pass_runs_without_a_manager_and_skips_what_does_not_fit():
    analysis = EntanglementAnalysis("log_negativity", regions=[[0], [1], [0, 1, 2]])
    analysis = pickle.loads(pickle.dumps(analysis))
    analysis.run(circuit_to_dag(bell()))
    assert analysis.property_set["entanglement"] == {"log_negativity": {(0, 1): 1}}
    assert "qubit 2 is out of range" in analysis.property_set["entanglement_skipped"]["regions"]


def test_the_pass_warns_of_a_doubtful_read_out():
    circuit = bell()
    circuit.add_register(ClassicalRegister(1))
    circuit.measure(0, 0)
    with pytest.warns(tg.TwoGraphWarning, match="do not read the entangled qubit 1"):
        EntanglementAnalysis()(circuit)


def prepares(circuit, graph):
    """Whether a circuit makes a graph's state, by Qiskit's own vectors."""
    plain = QuantumCircuit(len(graph))
    plain.h(plain.qubits)
    for v, w in graph.edges:
        plain.cz(v, w)
    return Statevector(circuit) == Statevector(plain)


def pairs_in(circuit):
    pairs = (instruction.qubits for instruction in circuit.data if len(instruction.qubits) == 2)
    return {frozenset(circuit.find_bit(qubit).index for qubit in pair) for pair in pairs}


def test_after_layout_the_search_keeps_to_the_devices_edges():
    graph = nx.cycle_graph(4)
    gate = TwoGraphPreparation(graph)
    circuit = FewestGatesSynthesis().run(gate, CouplingMap.from_line(6), qubits=[3, 1, 2, 4], seed=1, effort=0.01)
    assert pairs_in(circuit) == {frozenset(pair) for pair in [(1, 2), (2, 0), (0, 3)]}
    assert prepares(circuit, graph)


def test_qubits_that_the_device_does_not_join_are_left_to_routing():
    graph = nx.path_graph(2)
    circuit = FewestGatesSynthesis().run(TwoGraphPreparation(graph), CouplingMap.from_line(3), qubits=[0, 2])
    assert prepares(circuit, graph)


def test_another_gate_of_the_same_name_is_left_to_qiskit():
    assert DefaultSynthesis().run(Gate("two_graph_preparation", 1, [])) is None


def test_a_gate_whose_pickle_has_no_options_still_has_a_circuit():
    graph = nx.path_graph(3)
    gate = TwoGraphPreparation(graph)
    del gate._options
    gate = pickle.loads(pickle.dumps(gate))
    assert prepares(gate.definition, graph)
    assert prepares(FewestGatesSynthesis().run(gate, effort=0.01), graph)
