import io
from fractions import Fraction

import networkx as nx
import pytest
from oracles import close, dense, dense_graph_state, python, random_qiskit_circuit, random_state
from qiskit import QuantumCircuit, generate_preset_pass_manager, qasm2, qasm3, qpy, transpile
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, PassManager
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import high_level_synthesis_plugin_names

import tg_quantum as tg
from tg_quantum.qiskit_plugin import EntanglementAnalysis, TwoGraphPreparation

STATE = random_state(5, 1)
BASIS = ["cz", "rz", "sx", "x"]


def preparing(state, **options):
    circuit = QuantumCircuit(state.num_qubits)
    circuit.append(TwoGraphPreparation(state, **options), circuit.qubits)
    return circuit


@pytest.mark.parametrize("method", ["direct", "fewest_edges"])
def test_the_gate_in_statevector_transpile_inverse_and_files(method):
    circuit = preparing(STATE, method=method)
    assert close(Statevector(circuit).data, dense(STATE))
    assert close(Statevector(transpile(circuit, basis_gates=BASIS)).data, dense(STATE))
    assert close(Statevector(circuit.compose(circuit.inverse())).data[0], 1)
    assert tg.from_qiskit(transpile(circuit.compose(circuit.inverse()), basis_gates=BASIS)) == tg.TwoGraphState(5)
    assert (
        tg.from_qiskit(transpile(circuit, coupling_map=CouplingMap.from_line(7), basis_gates=BASIS), verify=True)
        == STATE
    )
    qpy.dump(circuit, buffer := io.BytesIO())
    for back in (
        qasm2.loads(qasm2.dumps(circuit)),
        qasm3.loads(qasm3.dumps(circuit)),
        *qpy.load(io.BytesIO(buffer.getvalue())),
    ):
        assert Statevector(transpile(back, basis_gates=BASIS)).equiv(Statevector(dense(STATE)))


def test_two_different_gates_stay_different():
    circuit = preparing(STATE).tensor(preparing(random_state(5, 2)))
    assert circuit.data[0].operation != circuit.data[1].operation
    expected = random_state(5, 2).tensor(STATE)
    assert tg.from_qiskit(qasm2.loads(qasm2.dumps(circuit))).equiv(expected)
    assert tg.from_qiskit(qasm3.loads(qasm3.dumps(circuit))).equiv(expected)


@pytest.mark.parametrize(
    ("own", "config", "count"),
    [
        ("direct", None, 15),
        ("fewest_edges", None, 5),
        ("direct", ["fewest_edges"], 5),
        ("direct", [("default", {"method": "fewest_edges"})], 5),
        ("fewest_edges", ["direct"], 15),
    ],
)
def test_the_plugins_are_registered_and_choose_the_method(own, config, count):
    assert set(high_level_synthesis_plugin_names("two_graph_preparation")) == {
        "default",
        "direct",
        "fewest_edges",
        "fewest_gates",
    }
    state = tg.from_networkx(nx.complete_graph(6))
    hls = config and HLSConfig(two_graph_preparation=config)
    compiled = transpile(preparing(state, method=own), basis_gates=BASIS, hls_config=hls, optimization_level=0)
    assert compiled.count_ops()["cz"] == count and close(Statevector(compiled).data, dense(state))


def test_a_cluster_state_takes_four_layers_of_cz():
    compiled = transpile(preparing(tg.from_networkx(nx.grid_2d_graph(6, 6))), basis_gates=BASIS)
    assert compiled.depth(lambda instruction: instruction.name == "cz") == 4


def test_an_unrelated_transpile_and_a_bare_import_load_almost_nothing():
    watched = ("tg_quantum", "numba", "stim", "networkx", "matplotlib")
    listing = f"print(*sorted(m for m in sys.modules if m.startswith({watched})))"
    loaded = python(f"import sys, qiskit; qiskit.transpile(qiskit.QuantumCircuit(1)); {listing}").stdout.split()
    assert loaded == ["tg_quantum", "tg_quantum.qiskit_plugin", "tg_quantum.qiskit_plugin._synthesis"]
    assert python(f"import sys, tg_quantum; {listing}").stdout.split() == ["tg_quantum"]


@pytest.mark.parametrize("stage", ["pre_init", "post_init", "post_routing", "post_optimization"])
def test_the_pass_sees_the_logical_state_at_any_stage(stage):
    circuit = random_qiskit_circuit(4, 30, seed=2)
    circuit.swap(0, 3)
    manager = generate_preset_pass_manager(
        2, basis_gates=BASIS, coupling_map=CouplingMap.from_line(6), seed_transpiler=1
    )
    setattr(manager, stage, PassManager([EntanglementAnalysis()]))
    manager.run(circuit)
    assert close(dense(manager.property_set["two_graph_state"]), Statevector(circuit).data)


def analysed(circuit, *arguments, **options):
    manager = PassManager([EntanglementAnalysis(*arguments, **options)])
    assert manager.run(circuit) == circuit
    return manager.property_set


def test_the_pass_reports_metrics_and_reasons():
    ring = analysed(
        preparing(tg.from_networkx(nx.cycle_graph(5))), ["merit_factor", "par"], regions=[[0, 1], [3], range(2, 5)]
    )
    assert ring["entanglement"] == {"merit_factor": Fraction(81, 47), "par": 4, "regions": [2, 1, 2]}
    assert ring["entanglement_error"] is None

    large = analysed(preparing(dense_graph_state(40)), ["entropies", "spectrum"])
    assert (
        large["entanglement"] == {"entropies": [1] * 40} and "would take" in large["entanglement_skipped"]["spectrum"]
    )

    advice = large["entanglement_skipped"]["spectrum"]
    assert "seconds=10" in advice and "tg.limits" not in advice

    magic = QuantumCircuit(1)
    magic.t(0)
    assert analysed(magic)["two_graph_state"] is None and "`t q[0]`" in analysed(magic)["entanglement_error"]
    with pytest.raises(tg.TwoGraphError, match="a metric must be one of"):
        EntanglementAnalysis(["entropy"])


def test_the_pass_follows_the_layout_of_a_circuit_that_was_transpiled_before():
    circuit = QuantumCircuit(3)
    circuit.h(0), circuit.cx(0, 2)
    compiled = transpile(circuit, coupling_map=CouplingMap.from_line(6), initial_layout=[3, 4, 5], seed_transpiler=0)
    found = analysed(compiled, [], regions=[[0], [1]])
    assert found["entanglement"] == {"regions": [1, 0]} and close(
        dense(found["two_graph_state"]), Statevector(circuit).data
    )
    EntanglementAnalysis([], regions=[[0], [1]])(compiled, called := {})
    assert called["entanglement"] == {"regions": [1, 0]}
