"""The rarer ways of writing a file, and the rarer faults in one. Each expected value is worked out by hand."""

import io
import json

import networkx as nx
import numpy as np
import pytest

import tg_quantum as tg
from tg_quantum.files._formats import read_source
from tg_quantum.files._graph6 import graph6_of, parse_graph6

BELL, GHZ = ["XX", "ZZ"], ["XXX", "ZZI", "IZZ"]
PATH = nx.path_graph(3)
PLUS = {
    "format": "tg_quantum.two_graph_state",
    "version": 1,
    "num_qubits": 1,
    "edges": [],
    "right": [0],
    "q": [],
    "omega_power": 0,
    "extra_phase": 0,
}
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'
ONE_GRAPH = '<graph edgedefault="undirected"><node id="é"/><node id="b"/><edge source="é" target="b"/></graph>'


def written(tmp_path, name, content):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def npy(array, version=None):
    buffer = io.BytesIO()
    np.lib.format.write_array(buffer, np.asarray(array), version=version)
    return buffer.getvalue()


def short(value):
    return value[:20] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.edges", "0 1\n1 2".encode("utf-16-le"), PATH),
        ("a.edges", "0 1\n1 2".encode("utf-32"), PATH),
        ("a.edges", "0 -- 1 1.0\n1-2 1", PATH),
        ("a.edges", "a - b;\nb <-> c;", nx.path_graph("abc")),
        ("a.edges", "Edges from here to there\nsource target\n0 1\n1 2", PATH),
        ("a.edges", "p edge 3 2\ne 1 2\ne 2 3 1", PATH),
        ("a.edges", "source,target\n0,1\n2", nx.Graph({0: [1], 2: []})),
        (
            "a.txt",
            "hub left right\nleft\nright far\nfar",
            nx.Graph({"hub": ["left", "right"], "left": [], "right": ["far"]}),
        ),
        ("a.txt", "lone\nb\na,b", nx.Graph({"lone": [], "b": [], "a": ["b"]})),
        ("a.edges", "u v\nv w", nx.path_graph("uvw")),
        ("a.edges", "0", nx.empty_graph(1)),
        ("a.adj", "[[0 1 0] [] [1 0 1] [0 1 0]]", PATH),
        ("a.adj", "Path graph\na 0 1\nb 1 0", nx.path_graph("ab")),
        ("a.adj", "a,b,c\n0,1,0\n1,0,1\n0,1,0", nx.path_graph("abc")),
        ("a.adj", "1 2 3\n0 1 0\n1 0 1\n0 1 0", PATH),
        ("a.checks", "1 1 0 0\n0 0 1 1", BELL),
        ("a.txt", "1 1 1|0 0 0\n0 0 0|1 1 0\n0 0 0|0 1 1", GHZ),
        ("a.txt", "// the state |+>\n" + json.dumps(PLUS, indent=1), ["X"]),
        ("a.stab", "Clifford: Stabilizer = ['+XX', '+ZZ'], Destabilizer = ['+IZ', '+XI']", BELL),
        ("a.stim", "Bell\nH 0\nCX 0 1", BELL),
        ("a.npy", npy(["XX", "ZZ"]), BELL),
        ("a.npy", npy([[0, 1], [1, 2]], version=(2, 0)), PATH),
        ("a.npy", npy([[0.0], [1.0]]), ["-Z"]),
        (
            "a.graphml",
            ('<?xml version="1.0" encoding="latin-1"?>' + GRAPHML.format(ONE_GRAPH)).encode("latin-1"),
            nx.path_graph("éb"),
        ),
    ],
    ids=short,
)
def test_readings(tmp_path, name, content, expected):
    state = tg.from_stim(expected) if isinstance(expected, list) else tg.from_networkx(expected)
    found = tg.load(written(tmp_path, name, content))
    assert found.equiv(state) and found.labels == state.labels


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "# only a comment", "it is empty"),
        ("a.txt", b"\0\0\0\0 0 1", "not a text file"),
        ("a.txt", "0 1 1 0\n1 0 1\n1 1 0 1", "it must be square"),
        ("a.edges", "a\nb", "names but no edge"),
        ("a.edges", 'a,"b\nc",d', "line 1.*quotation mark that is not closed"),
        ("a.edges", "[[0, 1], [1, 2]], 3", "line 1"),
        ("a.edges", "# nothing", "holds no edge"),
        ("a.txt", "1|0", "an edge list or a check matrix"),
        ("a.adj", "hello", "holds no matrix"),
        ("a.adj", "a 0 1\na 1 0", "nor distinct names"),
        ("a.adj", "5 0 1\n7 1 0", "nor the numbers of the rows"),
        ("a.adjlist", "{0: [1", "not a dictionary"),
        ("a.adjlist", "{0, 1}", "not a dictionary"),
        ("a.adjlist", "{0: 1}", "not a dictionary"),
        ("a.dimacs", "e 1 2", "lacks the line `p edge"),
        ("a.dimacs", "p edge 2 1\ne 1 2 5", "line 2.*not an edge of DIMACS"),
        ("a.checks", "# nothing", "holds no matrix"),
        ("a.checks", "1", "needs a column for X and one for Z"),
        ("a.checks", "-1 0 1", "does not fit"),
        ("a.stab", "no stabilizers here", "holds no Pauli string"),
        ("a.txt", "Statevector([1, 0, 0], dims=(3,))", "not the whole print of a Statevector of qubits"),
        ("a.stim", "A title alone", "holds no Stim instruction"),
        ("a.gml", "] graph [ ]", "not valid GML"),
        ("a.graphml", GRAPHML.format(ONE_GRAPH * 2), "several graphs"),
        ("a.json", json.dumps(PLUS)[:-1] + ', "q": [0]}', "the key 'q' occurs twice"),
        ("a.json", json.dumps({key: PLUS[key] for key in PLUS if key != "right"}), "the key 'right' is missing"),
        ("a.json", json.dumps(PLUS | {"version": True}), "'version' must be of type int, not true"),
        ("a.json", json.dumps(PLUS | {"coordinates": [["a", 1]]}), "a qubit must be an integer"),
        ("a.npy", npy([]), "holds no numbers"),
        ("a.npy", npy(np.zeros((2, 2, 2))), "a state vector has one axis"),
        ("a.npy", npy([[1, 2, 3]]), r"shape \(1, 3\), which is not a state vector"),
    ],
    ids=short,
)
def test_refusals(tmp_path, name, content, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.load(written(tmp_path, name, content))


@pytest.mark.parametrize(
    ("name", "content", "message", "edges"),
    [
        ("a.npy", npy([[1, 1], [1, 0]]), "read as an adjacency matrix, not as two edges", ((0, 0), (0, 1))),
        ("a.edges", "a,b\nb;c", "differ in what separates their names", ((0, 1), (1, 2))),
    ],
    ids=short,
)
def test_doubts(tmp_path, name, content, message, edges):
    with pytest.warns(tg.TwoGraphWarning, match=message):
        assert tg.load(written(tmp_path, name, content)).edges == edges


def test_a_first_number_that_is_too_small_to_count_the_vertices_is_a_vertex(tmp_path):
    state = tg.load(written(tmp_path, "a.edges", "1\n0 2\n2 3"))
    assert (state.num_qubits, state.edges) == (4, ((0, 2), (2, 3)))


def test_bars_between_numbers_without_leading_zeros(tmp_path):
    # One row is too few for a check matrix on two qubits, so it is the edge from 10 to 11.
    assert tg.load(written(tmp_path, "a.edges", "10|11"), first_vertex=0).edges == ((10, 11),)
    assert tg.load(written(tmp_path, "a.txt", "11|11\n10|10")) == tg.from_stim(["YY", "YI"])


def test_a_header_keeps_its_separator_for_the_rows_below(tmp_path):
    assert tg.load(written(tmp_path, "a.edges", "source,target\na|1,b\nb,c;2")).labels == ("a|1", "b", "c;2")


def test_qiskits_order_reverses_the_columns_of_a_check_matrix(tmp_path):
    with pytest.warns(tg.TwoGraphWarning, match="columns were reversed"):
        state = tg.load(written(tmp_path, "a.checks", "10|00\n00|01"), qubit_order="qiskit")
    assert state == tg.from_stim(["IX", "ZI"])


def test_qiskits_order_leaves_a_sparse_string_as_it_is(tmp_path):
    assert tg.load(written(tmp_path, "a.stab", "X0\n-ZI"), qubit_order="qiskit") == tg.from_stim(["XI", "-IZ"])


def test_a_table_that_is_an_edge_list_or_a_check_matrix_is_refused(tmp_path):
    # As an edge list this is 0-1 with the weight 1, and as a check matrix it is -Z.
    with pytest.raises(tg.FileError, match="an edge list or a check matrix; give the format, edges or checks"):
        tg.load(written(tmp_path, "a.txt", "[[0 1 1]]"))


@pytest.mark.parametrize("wrapping", ["{}", "stim.Circuit('''{}''')"])
def test_the_nesting_of_a_stim_file_is_limited(tmp_path, wrapping):
    path = written(tmp_path, "a.stim", wrapping.format("REPEAT 2 {\nREPEAT 2 {\nX 0\n}\n}"))
    assert tg.load(path) == tg.from_stim(["Z"])
    with tg.limits(nesting=1), pytest.raises(tg.LimitError, match="nested brackets"):
        tg.load(path)


def test_a_title_above_graph6_is_noted(tmp_path):
    source = read_source(written(tmp_path, "a.g6", "graphs\nBg"))
    assert [note.text for note in source.notes] == ["line 1, 'graphs', was passed over as a title"]
    assert sorted(source.content.edges) == [(0, 1), (1, 2)]


@pytest.mark.parametrize("n", [0, 1, 2, 4, 62, 63, 64, 200])
def test_graph6_agrees_with_networkx_where_the_size_takes_more_digits(n):
    graph = nx.gnp_random_graph(n, 0.3, seed=n)
    line = nx.to_graph6_bytes(graph, header=False).decode().strip()
    assert graph6_of(graph) == line
    assert nx.utils.graphs_equal(parse_graph6(line), graph)


def test_a_mixed_state_keeps_its_labels_in_json(tmp_path):
    state = tg.partial_trace(tg.from_networkx(nx.path_graph("abc")), ["b"])
    tg.save(state, tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["labels"] == ["a", "c"]
    assert tg.MixedState.load(tmp_path / "a.json").labels == ("a", "c")


def test_states_that_a_format_cannot_hold(tmp_path):
    maximally_mixed = tg.partial_trace(tg.from_stim(BELL), [0])
    with pytest.raises(tg.TwoGraphError, match="a state without stabilizers"):
        tg.save(maximally_mixed, tmp_path / "a.stab")
    with pytest.raises(tg.TwoGraphError, match="control character"):
        tg.save(nx.Graph([("a\x01", "b")]), tmp_path / "a.graphml")
    with pytest.raises(tg.TwoGraphError, match="L, Q or loops"):
        tg.save(nx.Graph([(0, 0)]), tmp_path / "a.g6")
    assert not list(tmp_path.iterdir())


def test_the_options_of_a_search_need_its_method(tmp_path):
    for options in ({"effort": 2}, {"coupling_map": [(0, 1), (1, 2)]}):
        with pytest.raises(tg.TwoGraphError, match="need the method 'fewest_gates'"):
            tg.save(PATH, tmp_path / "a.stim", **options)
