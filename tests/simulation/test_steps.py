import itertools

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import close, dense, random_qiskit_circuit, random_state, random_unitary_circuit, stabilizers
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

TICK = stim.Circuit("TICK")


@pytest.mark.parametrize("n", [5, 70])
def test_each_snapshot_is_the_state_of_its_prefix(n):
    layers = [random_unitary_circuit(n, 6 * n, seed) + stim.Circuit("M 0\nR 1\nX_ERROR(0.5) 2") for seed in range(3)]
    circuit = layers[0] + TICK + (layers[1] + TICK) * 3 + layers[2]
    steps, prefix = list(tg.steps(circuit, seed=1, noise="sample")), stim.Circuit()
    assert [step.index for step in steps] == [0, 1, 2, 3, 4]
    for step, layer in zip(steps, [layers[0], *[layers[1]] * 3, layers[2]], strict=True):
        run = tg.simulate(prefix := prefix + layer, seed=1, noise="sample", verify=True)
        assert (step.state, step.outcomes) == (run.state, run.outcomes)


def test_steps_are_lazy_and_can_follow_each_instruction():
    endless = tg.steps(stim.Circuit("REPEAT 400000000 {\nX 0\nTICK\n}"))
    assert [step.state.expectation("Z") for step in itertools.islice(endless, 3)] == [-1, 1, -1]
    steps = tg.steps(stim.Circuit("H 0\nTICK\nCX 0 1 0 2\nDETECTOR\nM 0"), every="instruction")
    assert [tg.entropy(step.state, 2) for step in steps] == [0, 1, 0, 0]


def test_forced_outcomes_with_resets_end_as_simulate_does():
    circuit = stim.Circuit("H 0 2\nCX 0 1 2 3\nR 0 2\nTICK\nM 1\nTICK\nH 4\nM 4\nCX 4 5\nM 5")
    for seed in range(8):
        *_, last = tg.steps(circuit, force={0: 1, 2: 0}, seed=seed, verify=True)
        assert last.outcomes == (1, 0, 0) and last.state == tg.simulate(circuit, force={0: 1, 2: 0}, seed=seed).state


def test_qiskit_barriers_loops_and_gates_that_are_clifford_only_together():
    circuit = QuantumCircuit(3, global_phase=0.3)
    circuit.h([0, 1]), circuit.barrier(), circuit.t(0), circuit.barrier(), circuit.t(0)
    circuit.ccx(0, 1, 2), circuit.barrier(), circuit.ccx(0, 1, 2)
    vectors = [Statevector(circuit).data]
    with circuit.for_loop(range(2)):
        circuit.rz(np.pi / 2, 1), circuit.barrier()
    steps = list(tg.steps(circuit))
    assert [step.index for step in steps] == [0, 3, 4, 5]
    assert close(dense(steps[0].state), np.exp(0.3j) * np.repeat([0.5, 0], 4))
    assert close(dense(steps[2].state), vectors[0] * np.tile([-1j, -1j, 1j, 1j], 2))
    plain, vector = random_qiskit_circuit(3, 12, 0), Statevector.from_label("000")
    for step, item in zip(tg.steps(plain, every="instruction"), plain.data, strict=False):
        vector = vector.evolve(item.operation, [plain.find_bit(qubit).index for qubit in item.qubits])
        assert close(dense(step.state), vector.data)


def test_starting_from_a_state():
    state, circuit = random_state(4, 3), random_qiskit_circuit(4, 20, 1)
    state.apply(np.exp(0.2j) * np.eye(2), 0)
    before, expected = dense(state), Statevector(dense(state)).evolve(circuit).data
    routed = transpile(circuit, coupling_map=CouplingMap.from_line(6), optimization_level=1, seed_transpiler=0)
    for each in (circuit, routed):
        assert close(dense(tg.simulate(each, initial=state, verify=True).state), expected)
    assert close(dense(state), before) and close(dense([*tg.steps(circuit, initial=state)][-1].state), expected)
    wider = tg.simulate(stim.Circuit("CX 1 2"), initial=nx.Graph([("a", "b")]), verify=True).state
    narrower = tg.simulate(stim.Circuit("H 0"), initial=nx.Graph([("a", "b")])).state
    assert stabilizers(wider) == stabilizers(tg.from_stim(["XZI", "ZXX", "IZZ"])) and narrower.labels == ("a", "b")
    assert tg.simulate(stim.Circuit("R 0\nM 1"), initial=tg.from_stim(["XX", "ZZ"]), force=[1]).probability == 0.5
