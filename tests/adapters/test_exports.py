"""What the ways out say of a state beyond its stabilizers, and the errors that their docstrings promise."""

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import close
from qiskit.quantum_info import Statevector, partial_trace

import tg_quantum as tg

PURE_ONLY = [
    tg.magnitude_graph,
    tg.phase_graph,
    tg.to_networkx,
    tg.to_qiskit_circuit,
    tg.to_qiskit_clifford,
    tg.to_qiskit_stabilizer_state,
    tg.to_statevector,
    tg.to_stim_circuit,
    tg.to_stim_stabilizers,
    tg.to_stim_tableau,
]


@pytest.mark.parametrize("export", PURE_ONLY)
def test_a_mixed_state_or_a_wrong_type_is_refused(export):
    with pytest.raises(tg.TwoGraphError, match="only for pure states"):
        export(tg.MixedState.from_stabilizers(["ZZ"]))
    with pytest.raises(TypeError, match="not str"):
        export("XX")


@pytest.mark.parametrize("export", [tg.to_stim_circuit, tg.to_qiskit_circuit])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "method"),
        ({"effort": 2}, "need the method 'fewest_gates'"),
        ({"coupling_map": [(0, 1)]}, "need the method 'fewest_gates'"),
        ({"method": "fewest_gates", "effort": 0}, "effort must be a positive number"),
        ({"method": "fewest_gates", "coupling_map": [(0, 1)]}, "no path of the coupling map"),
    ],
)
def test_the_options_of_a_circuit_are_checked(export, options, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        export(nx.path_graph(3), **options)


@pytest.mark.parametrize("export", [tg.to_statevector, tg.to_density_matrix])
def test_a_dense_array_is_checked_before_it_is_made(export):
    with pytest.raises(tg.TwoGraphError, match="endian"):
        export(nx.path_graph(2), endian="middle")
    with pytest.raises(TypeError, match="not str"):
        export("XX")
    with pytest.raises(tg.LimitError, match="dense_qubits=28"):
        export(nx.path_graph(29))


def test_a_density_matrix_in_both_endians_is_qiskits_partial_trace():
    # Qubit 0 is |1⟩, and qubit 1 is half of a Bell pair.
    whole = Statevector(np.kron(np.array([1, 0, 0, 1]) / np.sqrt(2), [0, 1]))
    expected = partial_trace(whole, [2])
    mixed = tg.MixedState.from_stabilizers(["-ZI"])
    assert close(tg.to_density_matrix(mixed), expected.data)
    assert close(tg.to_density_matrix(mixed, endian="big"), expected.reverse_qargs().data)


@pytest.mark.parametrize("vector", [["a", "b"], 1.0])
def test_a_vector_must_be_an_array_of_numbers(vector):
    with pytest.raises(TypeError, match="array of numbers"):
        tg.from_statevector(vector)


def test_a_graph_has_coordinates_only_where_there_are_some_and_has_phase_only_if_it_is_false():
    graph = tg.to_networkx(tg.from_stim(stim.Circuit("QUBIT_COORDS(1, 2.5) 1\nY 0")))
    assert dict(graph.nodes(data="qubit_coords")) == {0: None, 1: "1.0 2.5"}
    assert graph.graph == {"two_graph_state": True, "global_phase": pytest.approx(np.pi / 2)}
    assert tg.to_networkx(tg.from_stim(["-Z"])).graph["has_phase"] is False
