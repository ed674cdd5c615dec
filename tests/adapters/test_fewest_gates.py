import networkx as nx
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Statevector, random_clifford
from qiskit.synthesis import synth_stabilizer_depth_lnn, synth_stabilizer_layers
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app
from tg_quantum.qiskit_plugin import TwoGraphPreparation

FEWEST = {"method": "fewest_gates", "effort": 0.05}


def pairs(circuit):
    return [tuple(circuit.find_bit(q).index for q in gate.qubits) for gate in circuit if len(gate.qubits) == 2]


def random_state(n, seed=0):
    return tg.from_qiskit(random_clifford(n, seed))


def stim_agrees(circuit, state):
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    return simulator.canonical_stabilizers() == tg.to_stim_tableau(state).to_stabilizers(canonicalize=True)


@pytest.mark.parametrize("seed", range(24))
def test_the_vector_is_exact_and_the_count_never_worse(seed):
    source = random_clifford(1 + seed % 8, seed).to_circuit()
    source.global_phase = 0.1 * seed
    state = tg.from_qiskit(source)
    circuit = tg.to_qiskit_circuit(state, **FEWEST)
    assert Statevector(circuit) == Statevector(source) and stim_agrees(tg.to_stim_circuit(state, **FEWEST), state)
    assert len(pairs(circuit)) <= len(pairs(tg.to_qiskit_circuit(state, method="fewest_edges")))


@pytest.mark.parametrize(("bits", "record"), [(3, 8), (4, 22)])
def test_the_records_of_the_steane_and_tetrahedral_codes(bits, record):
    """From MQT QECC's table. Qubit v holds the parity of the bits of v."""
    words = range(1, 1 << bits)
    edges = [((1 << k) - 1, v - 1) for v in words for k in range(bits) if v >> k & 1 and v != 1 << k]
    state = tg.TwoGraphState.from_edges(len(words), edges, right=[(1 << k) - 1 for k in range(bits)])
    assert len(pairs(tg.to_qiskit_circuit(state, method="fewest_gates"))) <= record


def test_past_64_qubits_and_repeatable():
    state = tg.from_networkx(nx.gnp_random_graph(70, 0.1, seed=0))
    first, second = (tg.to_stim_circuit(state, **FEWEST, seed=3) for _ in range(2))
    assert first == second and stim_agrees(first, state)
    assert sum(len(item.targets_copy()) for item in first if item.name == "CZ") // 2 < len(state.edges)


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph(9), nx.star_graph(8), nx.cycle_graph(9), nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))],
)
@pytest.mark.parametrize("seed", range(3))
def test_every_gate_lies_on_the_coupling_map(graph, seed):
    state = random_state(9, seed)
    circuit = tg.to_qiskit_circuit(state, **FEWEST, coupling_map=graph)
    assert all(graph.has_edge(*pair) for pair in pairs(circuit))
    assert np.allclose(Statevector(circuit).data, tg.to_statevector(state))


def test_a_graph_that_fits_the_map_costs_its_edges_at_most():
    grid = CouplingMap.from_grid(4, 4)
    state = tg.from_networkx(nx.Graph(list(grid.get_edges())))
    assert len(pairs(tg.to_qiskit_circuit(state, **FEWEST, coupling_map=grid))) <= 24


def on_heavy_hex(circuit):
    return transpile(
        circuit, basis_gates=["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_heavy_hex(9), seed_transpiler=0
    )


def gate_for(state, **options):
    circuit = QuantumCircuit(state.num_qubits)
    circuit.append(TwoGraphPreparation(state, **options), circuit.qubits)
    return circuit


def test_plain_transpile_on_a_heavy_hex_device():
    ghz = tg.from_networkx(nx.star_graph(49))
    placed = on_heavy_hex(gate_for(ghz, method="fewest_gates"))
    assert (
        len(pairs(placed)) == 49
        and placed.depth(lambda gate: gate.name == "cz") <= 26
        and tg.from_qiskit(placed) == ghz
    )
    state = random_state(20)
    theirs = [
        synth(tg.to_qiskit_stabilizer_state(state)) for synth in (synth_stabilizer_layers, synth_stabilizer_depth_lnn)
    ]
    assert len(pairs(on_heavy_hex(gate_for(state, **FEWEST)))) < min(len(pairs(on_heavy_hex(each))) for each in theirs)


def test_the_plugin_uses_the_devices_edges_after_layout():
    state, config = random_state(6), HLSConfig(two_graph_preparation=[("fewest_gates", {"effort": 0.05})])
    circuit = HighLevelSynthesis(config, CouplingMap.from_line(6), use_qubit_indices=True)(gate_for(state))
    assert {abs(a - b) for a, b in pairs(circuit)} == {1} and tg.from_qiskit(circuit) == state


def test_files_and_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tg.save(state := random_state(5, 1), "a.json")
    tg.save(state, "a.qasm3", **FEWEST)
    (tmp_path / "line.edges").write_text("0 1\n1 2\n2 3\n3 4\n4 5\n")
    arguments = "convert a.json b.stim --fewest-gates --effort 0.1 --coupling-map line.edges"
    assert CliRunner().invoke(app, arguments.split()).exit_code == 0
    circuit = stim.Circuit.from_file("b.stim")
    steps = {abs(a.value - b.value) for item in circuit if item.name == "CZ" for a, b in item.target_groups()}
    assert tg.load("a.qasm3") == state and stim_agrees(circuit, state) and steps == {1}


def test_refusals(tmp_path):
    state = tg.from_networkx(nx.path_graph(3))
    for options, cause in [
        ({"coupling_map": [(0, 1)]}, "need the method"),
        (FEWEST | {"coupling_map": [(0, 1), (1, 3), (3, 2)]}, "no path of the coupling map"),
        (FEWEST | {"coupling_map": [0, 1]}, "pairs of qubits"),
        (FEWEST | {"effort": 0}, "positive"),
    ]:
        with pytest.raises(tg.TwoGraphError, match=cause):
            tg.to_stim_circuit(state, **options)
    with pytest.raises(tg.TwoGraphError, match="holds none"):
        tg.save(state, tmp_path / "a.json", **FEWEST)
    with pytest.raises(tg.LimitError):
        tg.to_stim_circuit(random_state(12), method="fewest_gates", effort=1e9)
