import networkx as nx
import pytest
import stim

import tg_quantum as tg

PATH, REORDERED, OTHER = (nx.Graph(map(tuple, edges.split())) for edges in ("ab bc cd", "bc ab cd", "ac cb bd"))


def test_states_meet_by_name():
    path, same, other = map(tg.from_networkx, (PATH, REORDERED, OTHER))
    assert path.labels != same.labels and path.edges == other.edges
    assert path == same and path.equiv(same) and path.inner(same) == 1 and tg.cross_check(PATH, same).ok
    assert path != other and path.fidelity(other) < 1 and not tg.cross_check(PATH, other).ok
    assert tg.lc_equivalence(PATH, REORDERED) == ["I"] * 4 and tg.lc_equivalence(PATH, OTHER) is None


def test_other_names_meet_by_number():
    assert tg.from_networkx(PATH) == tg.from_networkx(nx.path_graph(4)) == tg.from_networkx(nx.path_graph("wxyz"))
    assert tg.from_networkx(nx.Graph([("1", "0"), ("1", "2")])) == tg.from_networkx(nx.path_graph(3))
    with pytest.warns(tg.TwoGraphWarning, match="matched by number"):
        assert tg.lc_equivalence(PATH, nx.path_graph("bcde"))


def test_a_string_in_a_region_is_a_label():
    state = tg.from_networkx(REORDERED)
    assert (tg.entropy(state, ["a", "b"]), tg.entropy(state, ["b", 1]), tg.entropy(state, "d")) == (1, 2, 1)
    assert tg.mutual_information(state, "a", "b") == 1
    with pytest.raises(tg.TwoGraphError, match="no qubit is labelled 'e'"):
        tg.entropy(state, "e")


def test_a_number_that_is_also_a_name_is_a_qubit_with_a_warning():
    state = tg.from_networkx(nx.path_graph([1, 2, 3, 4]))
    with pytest.warns(tg.TwoGraphWarning, match="give the string '1'"):
        assert tg.entropy(state, [1, 2]) == 2
    assert tg.entropy(state, ["1", "2"]) == 1


def test_a_short_pauli_string_of_stim_is_padded():
    assert tg.TwoGraphState(6).expectation(stim.PauliString("-Z1*Z3")) == -1
