"""Labels, coordinates and whether the phase means anything go wherever a state goes."""

import copy
import pickle

import networkx as nx
import pytest
import stim
from qiskit import QuantumCircuit

import tg_quantum as tg


def through_file(name):
    def saved_and_loaded(state, folder):
        tg.save(state, folder / name)
        return tg.load(folder / name)

    return saved_and_loaded


WAYS = {
    "copy": lambda state, _: state.copy(),
    "deepcopy": lambda state, _: copy.deepcopy(state),
    "canonical": lambda state, _: state.canonical(),
    "pickle": lambda state, _: pickle.loads(pickle.dumps(state)),
    "json": through_file("state.json"),
    "graphml": through_file("state.graphml"),
    "networkx": lambda state, _: tg.from_networkx(tg.to_networkx(state)),
    "tensor on the left": lambda state, _: tg.TwoGraphState(0).tensor(state),
    "tensor on the right": lambda state, _: state.tensor(tg.TwoGraphState(0)),
    "factors": lambda state, _: tg.factors(state)[0][1],
    "initial": lambda state, _: tg.simulate(stim.Circuit("I 0"), initial=state).state,
    "step": lambda state, _: next(tg.steps(stim.Circuit("TICK\nI 0"), initial=state)).state,
    "explain": lambda state, _: tg.explain(state, "I", 0).after,
}
each_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
Y = stim.Circuit("Y 0")  # It makes i|1⟩.


@each_way
def test_a_state_without_a_phase_never_gains_one(way, tmp_path):
    state = way(tg.from_stim(["-Z"]), tmp_path)
    assert tg.cross_check(Y, state).ok and tg.cross_check(state, Y).ok


@each_way
def test_a_state_with_a_phase_never_loses_it(way, tmp_path):
    state = way(tg.from_stim(stim.Circuit("X 0")), tmp_path)
    assert "only the global phase differs" in str(tg.cross_check(Y, state))
    assert tg.cross_check(stim.Circuit("X 0"), state).ok


@each_way
def test_labels_and_coordinates_are_carried(way, tmp_path):
    placing = stim.Circuit("QUBIT_COORDS(0.1, -2) 0\nQUBIT_COORDS(3) 1")
    state = way(tg.simulate(placing, initial=nx.Graph([("a", "b")])).state, tmp_path)
    assert state.labels == ("a", "b")
    assert dict(state.coordinates) == {0: (0.1, -2.0), 1: (3.0,)}


def test_a_purification_has_no_phase():
    pure = tg.partial_trace(tg.from_stim(stim.Circuit("X 0\nH 1")), [1]).purification()
    assert tg.cross_check(Y, pure).ok


def test_a_product_has_a_phase_only_if_both_factors_have():
    with_phase, without = tg.from_stim(stim.Circuit("X 0")), tg.from_stim(["-Z"])
    circuit = stim.Circuit("Y 0\nX 1")
    assert tg.cross_check(circuit, with_phase.tensor(without)).ok
    assert tg.cross_check(circuit, without.tensor(with_phase)).ok
    assert not tg.cross_check(circuit, with_phase.tensor(with_phase)).ok


def test_the_names_and_places_in_a_product():
    named = tg.from_networkx(nx.Graph([("a", "b")]))
    placed = tg.from_stim(stim.Circuit("QUBIT_COORDS(4, 5) 0\nH 0"))
    assert named.tensor(placed).labels == ("a", "b", "2")
    assert dict(named.tensor(placed).coordinates) == {2: (4.0, 5.0)}
    assert placed.tensor(named).labels == ("0", "a", "b")
    assert named.tensor(named).labels is None


def test_matching_qubits_by_name_keeps_the_lack_of_a_phase():
    forwards = nx.Graph([("a", "b"), ("b", "c")])
    backwards = tg.from_networkx(nx.Graph([("c", "b"), ("b", "a")]))
    backwards.apply([[-1, 0], [0, -1]], 0)
    marked = tg.to_networkx(tg.from_networkx(forwards))
    del marked.graph["has_phase"]
    assert tg.cross_check(marked, backwards).ok


@pytest.mark.parametrize("as_state", [False, True])
def test_a_plain_graph_has_no_phase_on_either_side(as_state):
    circuit = QuantumCircuit(2, global_phase=3.141592653589793)
    circuit.h([0, 1])
    circuit.cz(0, 1)
    graph = tg.from_networkx(nx.path_graph(2)) if as_state else nx.path_graph(2)
    assert tg.cross_check(graph, circuit).ok and tg.cross_check(circuit, graph).ok


def test_our_own_conversion_of_a_graph_is_still_held_to_its_phase():
    assert "up to a global phase" not in str(tg.cross_check(nx.path_graph(2)))


def test_unreadable_coordinates_in_a_graph_are_refused_by_name():
    graph = tg.to_networkx(tg.TwoGraphState(1))
    graph.nodes[0]["qubit_coords"] = "left"
    with pytest.raises(tg.TwoGraphError, match="node 0 has the coordinates 'left'"):
        tg.from_networkx(graph)
