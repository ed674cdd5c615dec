"""How states copy, compare and show themselves, and the small vocabularies of the core."""

import copy
import html
import itertools

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import MATRICES, ONE_QUBIT, PAULI, TWO_QUBIT, close, random_tableau, stabilizers

import tg_quantum as tg
from tg_quantum.core._cliffords import NAMED, matrix_of, pulled_back
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, NormalForm, normal_forms, qubits_of
from tg_quantum.core._graph import adjacency_with_loops
from tg_quantum.core._paulis import LETTERS, anticommutes, images, letter_of_gate
from tg_quantum.core._state import array_of
from tg_quantum.gf2._packing import unpack

BOTH_KINDS = pytest.mark.parametrize("kind", [tg.TwoGraphState, tg.MixedState])


@BOTH_KINDS
@pytest.mark.parametrize("copier", [copy.copy, copy.deepcopy])
def test_the_copy_module_makes_independent_states(kind, copier):
    state = kind(1)
    state.reset(0)
    other = copier(state)
    other.apply("X", 0)
    assert (state.expectation("Z"), other.expectation("Z")) == (1, -1)


@BOTH_KINDS
def test_a_state_equals_nothing_of_another_type_or_size(kind):
    assert kind(1) != "0"
    assert kind(1) != kind(2)


@BOTH_KINDS
def test_a_pickle_of_a_later_version_is_refused(kind):
    from_the_future = kind(1).__getstate__() | {"version": 2}
    with pytest.raises(tg.TwoGraphError, match="pickled by a newer tg_quantum"):
        kind(1).__setstate__(from_the_future)


def test_a_state_of_no_qubits_has_no_factors():
    assert tg.factors(tg.TwoGraphState(0)) == []


def test_no_generators_make_a_state_of_no_qubits():
    assert tg.MixedState.from_stabilizers([]) == tg.MixedState(0)


@pytest.mark.parametrize("n", [1, 5, 70])
def test_a_simulators_inverse_tableau_gives_stims_signs(n):
    simulator = stim.TableauSimulator()
    simulator.do_tableau(random_tableau(n, seed=n), list(range(n)))
    assert stabilizers(tg.from_stim(simulator)) == simulator.canonical_stabilizers()


def test_the_environment_of_a_labelled_state_is_named():
    kept = tg.partial_trace(nx.path_graph("abc"), "b")
    assert kept.purification().labels == ("a", "c", "e0")


def test_a_label_that_two_qubits_share_is_refused():
    state = tg.from_networkx(nx.Graph([(1, "1"), ("1", "b")]))
    assert tg.partial_trace(state, "b").labels == ("1", "1")
    with pytest.raises(tg.TwoGraphError, match="more than one qubit is labelled '1'"):
        tg.partial_trace(state, "1")


def test_the_polar_form_can_be_cut_short():
    star = tg.TwoGraphState.from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 1), (2, 2), (3, 3)], right=[1, 2, 3], q=[1])
    assert star.polar_form(max_terms=2).splitlines()[1:] == ["m(x) = (x0 + x1 + … + 1)", "p(x) = 3·x1 + 2·x2 + …"]
    assert star.polar_form().splitlines()[1:] == ["m(x) = (x0 + x1 + x2 + x3 + 1)", "p(x) = 3·x1 + 2·x2 + 2·x3"]


def test_an_exact_amplitude_prints_only_the_factors_that_it_has():
    turned = tg.TwoGraphState.from_edges(1, [], right=[], global_phase=0.25)
    assert str(turned.exact_amplitude("1")) == "0"
    assert str(turned.exact_amplitude("0")) == "e^(0.25i)"
    assert str(tg.TwoGraphState(1).exact_amplitude("0")) == "1"


def text_under_picture(thing):
    picture, text = thing._repr_html_().split('<pre style="white-space:pre-wrap">')
    assert picture.startswith('<div><img src="data:image/png;base64,iVBOR')  # The signature of a PNG file.
    return html.unescape(text.removesuffix("</pre></div>")).splitlines()


def test_a_notebook_shows_a_picture_above_the_formula_or_the_edges():
    assert text_under_picture(tg.TwoGraphState(1)) == ["ψ(x) = 1 · m(x) · i^p(x)", "m(x) = (x0 + 1)", "p(x) = 0"]
    assert text_under_picture(tg.to_networkx(nx.path_graph(2))) == ["<Graph: 2 vertices; edges 0-1>"]


@pytest.mark.parametrize(("n", "after_twelve"), [(12, []), (13, ["…"])])
def test_a_notebook_lists_twelve_stabilizers_at_most(n, after_twelve):
    _, *lines = text_under_picture(tg.MixedState.from_stabilizers([f"Z{q}" for q in range(n)]))
    assert lines == [f"+{'I' * q}Z".ljust(1 + n, "I") for q in range(12)] + after_twelve


def test_the_loops_lie_on_the_diagonal():
    state = tg.TwoGraphState.from_edges(2, [(0, 1), (1, 1)])
    assert unpack(adjacency_with_loops(array_of(state)), 2).tolist() == [[False, True], [True, True]]


def test_letters_anticommute_as_in_stim():
    for a, b in itertools.product(range(4), repeat=2):
        assert anticommutes(a, b) != stim.PauliString(LETTERS[a]).commutes(stim.PauliString(LETTERS[b]))


@pytest.mark.parametrize("name", ONE_QUBIT)
def test_a_one_qubit_gate_moves_the_paulis_as_in_stim(name):
    tableau = stim.Tableau.from_named_gate(name)
    from_x, from_z = images(NAMED[name])
    assert LETTERS[from_x] == "IXYZ"[tableau.x_output(0)[0]]
    assert LETTERS[from_z] == "IXYZ"[tableau.z_output(0)[0]]
    assert letter_of_gate(NAMED[name]) == (LETTERS.index(name) if name in PAULI else None)
    assert qubits_of(GATES[name], 3, 3) == [3]

    gate = MATRICES[name]
    for letter in "XYZ":
        power, x, z = pulled_back(NAMED[name], letter)
        product = 1j**power * PAULI["X" if x else "I"] @ PAULI["Z" if z else "I"]
        assert close(product, gate.conj().T @ PAULI[letter] @ gate)


@pytest.mark.parametrize("name", TWO_QUBIT)
def test_the_normal_form_of_a_two_qubit_gate_has_stims_matrix(name):
    form = NormalForm(*normal_forms()[GATES[name] - FIRST_TWO_QUBIT])
    matrix = np.kron(matrix_of(form.second_before), matrix_of(form.first_before))
    if form.entangles:
        matrix = (np.eye(4) + 1j * np.kron(PAULI["Z"], PAULI["Z"])) / np.sqrt(2) @ matrix
    matrix = np.kron(matrix_of(form.second_after), matrix_of(form.first_after)) @ matrix
    if form.swaps:
        matrix = MATRICES["SWAP"] @ matrix
    assert close(matrix, MATRICES[name])
    assert qubits_of(GATES[name], 3, 5) == [3, 5]
