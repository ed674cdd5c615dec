"""A coupling map may come in any of the forms in which people hold one."""

import networkx as nx
import pytest
import rustworkx
import stim
from qiskit import QuantumCircuit
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, Target

import tg_quantum as tg
from tg_quantum.qiskit_plugin import FidelityExperiment, TwoGraphPreparation

STATE = tg.from_networkx(nx.cycle_graph(4))
FEWEST = {"method": "fewest_gates", "effort": 0.02}

PAIRS = [(0, 2), (3, 2), (3, 1), (1, 4)]
"""The line 0, 2, 3, 1, and a qubit to spare."""


def rustworkx_graph(kind):
    graph = kind()
    graph.extend_from_edge_list(PAIRS)
    return graph


BACKEND = GenericBackendV2(5, coupling_map=[list(pair) for pair in PAIRS], seed=0, noise_info=False)
FORMS = [
    PAIRS,
    nx.DiGraph(PAIRS),
    CouplingMap(PAIRS),
    CouplingMap(PAIRS).get_edges(),
    CouplingMap(PAIRS).graph,
    BACKEND,
    BACKEND.target,
    rustworkx_graph(rustworkx.PyGraph),
    rustworkx_graph(rustworkx.PyDiGraph),
]


def joined_pairs(circuit):
    gates = [instruction for instruction in circuit.data if instruction.name == "cz"]
    return {frozenset(circuit.find_bit(qubit).index for qubit in gate.qubits) for gate in gates}


@pytest.mark.parametrize("device", FORMS, ids=lambda device: type(device).__name__)
def test_every_gate_lies_on_the_device(device, tmp_path):
    options = {**FEWEST, "coupling_map": device}
    on_the_line = {frozenset(pair) for pair in PAIRS[:3]}
    for circuit in (tg.to_qiskit_circuit(STATE, **options), TwoGraphPreparation(STATE, **options).definition):
        assert joined_pairs(circuit) == on_the_line
        assert Statevector(circuit) == Statevector(tg.to_statevector(STATE))

    in_stim = tg.to_stim_circuit(STATE, **options)
    groups = [group for line in in_stim if line.name == "CZ" for group in line.target_groups()]
    assert {frozenset(target.value for target in group) for group in groups} == on_the_line
    tg.save(STATE, tmp_path / "ring.stim", **options)
    assert stim.Circuit.from_file(str(tmp_path / "ring.stim")) == in_stim


@pytest.mark.parametrize("device", [BasicSimulator(), Target.from_configuration(["cz", "h"], num_qubits=4)])
def test_a_device_with_no_map_joins_all_pairs(device):
    unrestricted = tg.to_qiskit_circuit(STATE, **FEWEST)
    assert tg.to_qiskit_circuit(STATE, **FEWEST, coupling_map=device) == unrestricted
    assert TwoGraphPreparation(STATE, **FEWEST, coupling_map=device).definition == unrestricted
    with pytest.raises(tg.TwoGraphError, match="need the method 'fewest_gates'"):
        TwoGraphPreparation(STATE, coupling_map=device)


def test_a_rustworkx_graph_whose_nodes_hold_other_numbers_gives_a_warning():
    converted = rustworkx.networkx_converter(nx.Graph(PAIRS))  # It numbers the nodes as they come: 0, 2, 3, 1, 4.
    with pytest.warns(tg.TwoGraphWarning, match="the indices were taken as the qubits"):
        circuit = tg.to_qiskit_circuit(STATE, **FEWEST, coupling_map=converted)
    assert joined_pairs(circuit) == {frozenset(pair) for pair in nx.path_graph(4).edges}


@pytest.mark.parametrize(
    ("device", "error", "message"),
    [
        ([(0, 1), (1, 2), (2, 4), (4, 3)], tg.TwoGraphError, "qubits 0 to 3; the device's other qubits are not used"),
        (GenericBackendV2(2, noise_info=False), tg.TwoGraphError, "give a map that connects 4 qubits"),
        (7, TypeError, "coupling_map must be .* not int"),
        ("device.txt", TypeError, "coupling_map must be .* not str"),
    ],
)
def test_a_map_that_cannot_serve_is_refused(device, error, message):
    with pytest.raises(error, match=message):
        tg.to_stim_circuit(STATE, **FEWEST, coupling_map=device)


@pytest.mark.parametrize("prepare", [tg.to_stim_circuit, tg.to_qiskit_circuit, TwoGraphPreparation])
@pytest.mark.parametrize("effort", ["a", None, 1j])
def test_an_effort_must_be_a_number(prepare, effort):
    with pytest.raises(TypeError, match="effort must be a number"):
        prepare(STATE, method="fewest_gates", effort=effort)


def test_a_confidence_must_be_a_number():
    with pytest.raises(TypeError, match="confidence must be a number, not str"):
        FidelityExperiment(QuantumCircuit(1), settings=1).analyze([], confidence="95%")
