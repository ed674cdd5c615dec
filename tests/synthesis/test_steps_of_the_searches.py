"""Stim runs the gates that each part of the searches gives, and says what they do."""

import networkx as nx
import numpy as np
import pytest
import stim
from qiskit.quantum_info import random_clifford

import tg_quantum as tg
from tg_quantum.core._paulis import LETTERS, text_of
from tg_quantum.gf2._packing import unpack
from tg_quantum.synthesis._decimation import Search
from tg_quantum.synthesis._frames import Framed, depth_of
from tg_quantum.synthesis._moves import COMPLEMENT, CX, CY, CZ, complement_at, gates_of
from tg_quantum.synthesis._peeling import chained_twins, light_stabilizers, peeling_gates

FEWEST = {"method": "fewest_gates", "effort": 0.05}


def random_state(n, seed):
    return tg.from_qiskit(random_clifford(n, seed))


def stim_after(state, gates=()):
    simulator = stim.TableauSimulator()
    simulator.do_tableau(tg.to_stim_tableau(state), range(state.num_qubits))
    for a, p, b, q in gates:
        simulator.do(stim.Circuit(f"{LETTERS[p]}C{LETTERS[q]} {a} {b}"))
    return simulator


def entangled_qubits(simulator):
    return [qubit for qubit in range(simulator.num_qubits) if not simulator.peek_bloch(qubit).weight]


def are_stabilizers(simulator, rows):
    return all(simulator.peek_observable_expectation(stim.PauliString(text_of(row))) for row in rows)


def cz_pairs(circuit):
    return [[target.value for target in pair] for item in circuit if item.name == "CZ" for pair in item.target_groups()]


def prepares(circuit, state):
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    return simulator.canonical_stabilizers() == stim_after(state).canonical_stabilizers()


def test_each_kind_of_move_in_a_sequence_worked_by_hand():
    # CX frees 4, whose neighbours are those of 3. That leaves a complete graph, from which CY frees 3. Then the
    # triangle becomes the path 0 - 1 - 2.
    graph = nx.complete_graph(4)
    graph.add_edges_from([(4, 0), (4, 1), (4, 2)])
    state = tg.from_networkx(graph)
    moves = np.array([(CX, 4, 3), (CY, 3, 0), (COMPLEMENT, 0, 1), (CZ, 0, 1), (CZ, 1, 2)])
    gates = gates_of(Framed.of(state), moves)
    left = [entangled_qubits(stim_after(state, gates[:done])) for done in range(1, 5)]
    assert left == [[0, 1, 2, 3], [0, 1, 2], [1, 2], []]


def test_complementation_changes_the_graph_and_not_the_state():
    state = random_state(9, 0)
    framed = Framed.of(state)
    expected = nx.from_numpy_array(unpack(framed.rows, 9))
    for v in (3, 1, 3, 8):
        among = expected.subgraph(expected[v]).copy()
        expected.remove_edges_from(among.edges)
        expected.add_edges_from(nx.complement(among).edges)
    complement_at(framed, np.array([3, 1, 3, 8]))
    assert np.array_equal(unpack(framed.rows, 9), nx.to_numpy_array(expected, weight=None))
    assert are_stabilizers(stim_after(state), framed.generators(np.arange(9)))


@pytest.mark.parametrize("n", [3, 4, 9])
def test_a_ghz_state_is_folded_from_both_ends_of_a_chain(n):
    state = tg.from_networkx(nx.complete_graph(n))
    gates = chained_twins(state)
    assert entangled_qubits(stim_after(state, gates)) == []
    assert sorted(sorted((gate.a, gate.b)) for gate in gates) == [[v, v + 1] for v in range(n - 1)]
    assert depth_of(gates) <= n // 2 + 1


@pytest.mark.parametrize("seed", range(3))
def test_peeling_takes_a_state_apart(seed):
    state, rng = random_state(12, seed).tensor(tg.TwoGraphState(2)), np.random.default_rng(seed)
    generators = light_stabilizers(state, rng)
    assert are_stabilizers(stim_after(state), generators)
    assert entangled_qubits(stim_after(state, peeling_gates(generators, rng))) == []


def test_more_tries_never_cost_more_and_leave_the_earlier_search_alone():
    state = random_state(14, 0)
    first = Search.of([], Framed.of(state)).improved(1, 0)
    gates = first.gates()
    second = first.improved(200, 1)
    assert first.gates() == gates
    assert len(second.gates()) == second.cost < first.cost == len(gates)
    assert entangled_qubits(stim_after(state, second.gates())) == []


def test_a_search_of_many_rounds_reports_its_progress_in_order():
    state, seen = tg.from_networkx(nx.cycle_graph(5)), []
    circuit = tg.to_stim_circuit(state, method="fewest_gates", effort=0.4, progress=seen.append)
    assert prepares(circuit, state)
    assert len(seen) > 10 and seen == sorted(seen) and seen[-1] == pytest.approx(1)


def test_a_coupling_map_may_have_loops_and_qubits_to_spare():
    state = random_state(4, 1)
    pairs = [(0, 0), (0, 2), (3, 2), (1, 3), (1, 7)]
    circuit = tg.to_stim_circuit(state, **FEWEST, coupling_map=pairs)
    assert prepares(circuit, state)
    assert {frozenset(pair) for pair in cz_pairs(circuit)} == {frozenset(pair) for pair in pairs[1:4]}


def test_a_huge_dense_graph_is_prepared_in_at_most_n_layers():
    n = 320
    circuit = tg.to_stim_circuit(nx.complete_graph(n))
    layers = [[target.value for target in item.targets_copy()] for item in circuit if item.name == "CZ"]
    assert len(layers) <= n and all(len(set(layer)) == len(layer) for layer in layers)
    assert sorted(map(tuple, cz_pairs(circuit))) == list(nx.complete_graph(n).edges)


@pytest.mark.parametrize("coupling_map", [None, [(0, 1), (1, 2), (2, 3)]])
def test_an_effort_beyond_any_number_of_tries_is_past_the_limit(coupling_map):
    ring = tg.TwoGraphState.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    with pytest.raises(tg.LimitError, match="seconds"):
        tg.to_stim_circuit(ring, method="fewest_gates", coupling_map=coupling_map, effort=1e308)
