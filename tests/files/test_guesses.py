"""Lists and graphs from other programs: each is read rightly, with a warning if in doubt, or refused by name."""

import json
import pprint

import networkx as nx
import pytest
import rustworkx
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

LOPSIDED = ["-XI", "IZ"]
"""Reversing the qubits, or losing the sign, gives another state."""

STAR = nx.Graph([(0, 2), (1, 2), (2, 3)])
NAMED = nx.path_graph(["ann", "bob", "cy"])
DEVICE = CouplingMap([(0, 2), (2, 0), (1, 2), (2, 1), (2, 3), (3, 2)])


def lopsided_clifford():
    circuit = QuantumCircuit(2)
    circuit.x(0), circuit.h(0)
    return Clifford(circuit)


def written(tmp_path, content, name="a.txt"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def assert_holds(path, expected, **options):
    state = tg.from_stim(expected) if isinstance(expected, list) else tg.from_networkx(expected)
    found = tg.load(path, **options)
    assert found.equiv(state) and found.labels == state.labels


def short(value):
    return value[:24] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (LOPSIDED, LOPSIDED),
        (["-X0", "Z1"], LOPSIDED),
        (["X0 X1", "Z0 Z1"], ["XX", "ZZ"]),
        ([["X", "I"], ["I", "Z"]], ["XI", "IZ"]),
        ({"stabilizers": LOPSIDED}, LOPSIDED),
        (lopsided_clifford().to_dict(), LOPSIDED),
        (list(STAR.edges), STAR),
        (list(NAMED.edges), NAMED),
        ({"edges": list(STAR.edges)}, STAR),
        (nx.to_numpy_array(STAR, nodelist=range(4)).tolist(), STAR),
        (nx.node_link_data(STAR, edges="links"), STAR),
        (nx.node_link_data(NAMED, edges="edges"), NAMED),
        (nx.node_link_data(nx.grid_2d_graph(2, 2), edges="edges"), nx.grid_2d_graph(2, 2)),
        (json.loads(rustworkx.node_link_json(DEVICE.graph)), STAR),
    ],
)
def test_json_of_other_programs(tmp_path, document, expected):
    assert_holds(written(tmp_path, json.dumps(document, indent=1), "a.json"), expected, verify=True)
    assert_holds(written(tmp_path, json.dumps(document)), expected)


def test_node_link_data_keeps_a_whole_state(tmp_path):
    state = tg.TwoGraphState.from_edges(3, [(0, 1), (1, 2)], right=[1, 2], q=[2], global_phase=0.5)
    document = nx.node_link_data(tg.to_networkx(state), edges="edges")
    assert tg.load(written(tmp_path, json.dumps(document), "a.json")) == state


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (str(lopsided_clifford().to_dict()), LOPSIDED),
        (pprint.pformat(lopsided_clifford().to_dict(), width=20), LOPSIDED),
        ("sign,pauli\n-1E+00,XI\n1E+00,IZ", LOPSIDED),
        ("sign;pauli\n-1,00E+00;XI\n1,00E+00;IZ", LOPSIDED),
        ("-1.0e+00 XI\n1E+00 IZ", LOPSIDED),
        ("- XI\n+ IZ", LOPSIDED),
        ("-XI +IZ\n+IZ -XI", LOPSIDED),
        ("'X0*X1', Z0*Z1", ["XX", "ZZ"]),
        ("Three vertex path\n0 1 0\n1 0 1\n0 1 0", nx.path_graph(3)),
        ("0,1\n1,2\n", nx.path_graph(3)),
        ("sign q1 q0\n- I X\n+ Z I", LOPSIDED),
        (",1,0\n0,I,X\n1,Z,I", ["XI", "IZ"]),
        (",0\n0,XI\n1,IZ", ["XI", "IZ"]),
        ("[[3,0,2]]\nXII\nIZI\nIIY", ["XII", "IZI", "IIY"]),
        ("[[2,0,2]] code\nH 0\nCX 0 1", ["XX", "ZZ"]),
        ("My [[2,0,2]] code\nH 0\nCX 0 1", ["XX", "ZZ"]),
        (str(DEVICE), STAR),
        ("CouplingMap([(0, 2), (2, 0), (1, 2), (2, 1), (2, 3), (3, 2)])", STAR),  # Its repr in newer versions.
        (f"# the device\n{DEVICE.get_edges()}", STAR),
        ("0: 1\n1: 0", nx.path_graph(2)),
        ("01\n10", nx.path_graph(2)),
        ("[(1, 0), (0, 1)]", nx.path_graph(2)),
        ("p edge 2 2\ne 1 2\ne 2 1", nx.path_graph(2)),
        ("[[4,0,2]]\n0 2\n1 2\n2 3", STAR),
        ("Star, a [[4,0,2]] code\nsource,target\n0,2\n1,2\n2,3", STAR),
        ("[[3,0,2]]\n0 1 0\n1 0 1\n0 1 0", nx.path_graph(3)),
        # What a data frame's to_csv writes.
        (",0,1\n0,0,2\n1,1,2\n2,2,3\n", STAR),
        (",a,b,weight\n0,0,2,1.0\n1,1,2,1.0\n2,2,3,1.0\n", STAR),
        ("\t0\t1\n0\t0\t2\n1\t1\t2\n2\t2\t3\n", STAR),
        (",0,1,\n0,0,2,\n1,1,2,\n2,2,3,\n", STAR),
        (",0,1\n0,ann,bob\n1,bob,cy\n", NAMED),
        ("0,1\nann,bob\nbob,cy\n", NAMED),
        ("0,1\n0,1\n1,2\n", nx.path_graph(3)),
        (",source,target\n0,x0,x1\n1,x1,x2\n", nx.path_graph(["x0", "x1", "x2"])),
        (",ann,bob,cy\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", NAMED),
        (",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", nx.path_graph("xyz")),
        ("   x  y  z\nx  0  1  0\ny  1  0  1\nz  0  1  0", nx.path_graph("xyz")),
        ("A pair\nnode,0,1\n0,0,1\n1,1,0\n", nx.path_graph(2)),
    ],
    ids=short,
)
def test_plain_files_are_read_quietly(tmp_path, text, expected):
    assert_holds(written(tmp_path, text), expected)


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        ("- XX\n- ZZ", "read as a minus sign.*YAML", ["-XX", "-ZZ"]),
        ("Singlet:\n- XX\n- ZZ", "read as a minus sign.*YAML", ["-XX", "-ZZ"]),
        ("0 XX\n1 ZZ", "not as signs", ["XX", "ZZ"]),
        ("pauli,value\nXX,1\nZZ,-1", "column 'value' was passed over", ["XX", "ZZ"]),
        ("pauli,phase\nXX,1\nZZ,1", "every phase is 1", ["XX", "ZZ"]),
        ("Destabilizers\nXX\nZZ", "announces destabilizers", ["XX", "ZZ"]),
        ("2 1\nXI\nIZ", "looks like data", ["XI", "IZ"]),
        ("NaN\nXX\nZZ", "looks like data", ["XX", "ZZ"]),
        ("XX ZZ\nXX II", "read as several generators", ["XX", "ZZ"]),
        ("x y\ny z", "not as edges", ["XY", "YZ"]),
        ('["+IX", "+ZI"]', "qubit_order='qiskit'", ["IX", "ZI"]),
        ('{"paulis": ["+IX", "+ZI"]}', "qubit_order='qiskit'", ["IX", "ZI"]),
        ("0 1\n1 2\n0 1", "given 2 times, and counts once", nx.path_graph(3)),
        ("ann bob\nbob cy\nbob cy", "'bob' and 'cy' is given 2 times", NAMED),
        ("0 1 1\n1 0 1", "rows of three bits", nx.path_graph(2)),
        ("id,a,b\n0,2,1\n1,2,1\n2,3,1", "two vertices and a weight", STAR),
        ("source,target,active\n0,2,1\n1,2,0\n2,3,1", "column 'active' was passed over", STAR),
        ("source,target\n0,0,1\n1,2,1", "one column too few", nx.path_graph(3)),
        ("f(a b\nb c", "lone bracket", nx.path_graph(["f(a", "b", "c"])),
        ("ann bob carol\n0 1 0\n1 0 1\n0 1 0", "if it is a header", nx.path_graph(3)),
        ("name,a,b,c\n0,1,0\n1,0,1\n0,1,0", "a name of its own", nx.path_graph(3)),
        (json.dumps(nx.node_link_data(nx.DiGraph([(0, 1)]), edges="edges")), "directed", nx.path_graph(2)),
    ],
    ids=short,
)
def test_a_choice_between_readings_warns(tmp_path, text, message, expected):
    with pytest.warns(tg.TwoGraphWarning, match=message):
        assert_holds(written(tmp_path, text), expected)


def test_sparse_factors_between_commas_warn(tmp_path):
    with pytest.warns(tg.TwoGraphWarning, match="read as one product"):
        assert tg.MixedState.load(written(tmp_path, "X0, Z1")) == tg.MixedState.from_stabilizers(["XZ"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("x y\ny z", {"format": "stabilizers"}, ["XY", "YZ"]),
        ("x y\ny z", {"format": "edges"}, nx.path_graph("xyz")),
        ("0 1 1\n1 0 1", {"format": "edges"}, nx.path_graph(2)),
        ("10 11", {"format": "edges", "first_vertex": 0}, nx.compose(nx.empty_graph(12), nx.Graph([(10, 11)]))),
        ("10", {"format": "edges", "first_vertex": 0}, nx.empty_graph(11)),
        ('{"paulis": ["-IX", "+ZI"]}', {"qubit_order": "qiskit"}, LOPSIDED),
        ("q1 q0\nI X\nZ I", {"qubit_order": "qiskit"}, ["XI", "IZ"]),
        ("EdgeList[(1, 2), (2, 1)]", {"first_vertex": 1}, nx.path_graph(2)),
    ],
    ids=short,
)
def test_a_format_or_an_option_settles_it(tmp_path, text, options, expected):
    assert_holds(written(tmp_path, text), expected, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stabilizers:\n  - XX\n  - ZZ", "YAML"),
        ("n: 2\nstabilizers:\n- XX\n- ZZ", "YAML"),
        ("Generators:\n  - XX  # first\n  - ZZ", "YAML"),
        ("---\n- XX\n- ZZ", "YAML"),
        ("- -XX\n- ZZ", "YAML"),
        ("- [1, 1, 0, 0]\n- [0, 0, 1, 1]", "YAML"),
        ("- - 0\n  - 1\n- - 1\n  - 2", "YAML"),
        (str(scipy.sparse.csr_array([[0, 1], [1, 0]])), "SciPy sparse matrix"),
        ("  (0, 1)\t1.0\n  (1, 0)\t1.0", "SciPy sparse matrix"),
        ("  (np.int32(0), np.int32(1))\t1\n  (np.int32(1), np.int32(0))\t1", "SciPy sparse matrix"),
        *((bits, "looks like a bit string") for bits in ("010", "110", "00", "0110", "|010>", "Initial state\n10")),
        (",a,b\na,0,1\nb,1,0\nc,0,1", "3 × 2 matrix"),
        ("array([])", "empty"),
        ("01\n11\n10", "looks like a bit string"),
        (",q0,q1\nr0,0,1\nr1,1,0", "other vertices than the rows do, which begin with 'r0'"),
    ],
    ids=short,
)
def test_what_could_be_misread_is_refused_by_its_cause(tmp_path, text, message):
    with pytest.raises(tg.FileError, match=message):
        tg.load(written(tmp_path, text))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (3, "not a saved state"),
        ([], "not a saved state"),
        ({"other": []}, "not a saved state"),
        ({"stabilizers": ["XX", "ZZ"], "signs": [1, -1]}, "not a saved state"),
        ({"stabilizers": "XX"}, "expected a list of Pauli strings"),
        ({"stabilizers": []}, "is empty"),
        (["XX", "ZQ"], 'item 2, "ZQ", is not a Pauli string'),
        ([["XX", 1], ["ZZ", -1]], "one flat list"),
        ([[0, 1], [2]], "item 2.*another length"),
        ([[0, None]], "item 1.*not a list of numbers or names"),
        ([["a", "b", "c"]], "item 1.*not an edge"),
        ({"nodes": [0, 1], "edges": [[0, 1]]}, "0 is no node or edge"),
        ({"nodes": [], "edges": [], "graph": {"global_phase": []}}, "must be an angle"),
        ({"nodes": [], "edges": [], "links": []}, "both"),
        ({"nodes": [{"id": 0}], "links": [{"source": 0}]}, "not valid node-link data"),
        ({"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}, "lists 2 nodes.*name 4"),
    ],
)
def test_json_that_is_refused(tmp_path, document, message):
    with pytest.raises(tg.FileError, match=message):
        tg.load(written(tmp_path, json.dumps(document), "a.json"))


@pytest.mark.parametrize(("encoding", "names"), [("cp1251", ["Анна", "Борис"]), ("gbk", ["张三", "李四"])])
@pytest.mark.parametrize("extension", ["edges", "graphml", "json"])
def test_names_in_a_code_page_warn(tmp_path, encoding, names, extension):
    path = tmp_path / f"a.{extension}"
    if extension == "edges":
        text = " ".join(names)
    else:
        tg.save(nx.Graph([("FIRST", "SECOND")]), path)
        text = path.read_text().replace("FIRST", names[0]).replace("SECOND", names[1])
    path.write_bytes(text.encode(encoding))
    with pytest.warns(tg.TwoGraphWarning, match="not UTF-8.*cp1251 or GBK"):
        assert tg.load(path).edges == ((0, 1),)
    path.write_bytes(text.encode())
    assert tg.load(path).labels == tuple(names)


def test_a_refusal_mentions_a_code_page(tmp_path):
    # In GBK, the second byte of this character is that of a bar.
    with pytest.raises(tg.FileError, match="not UTF-8"):
        tg.load(written(tmp_path, "a 億 b\nb c".encode("gbk"), "a.adj"))


@pytest.mark.parametrize("name", ["a.yaml", "a.YML"])
def test_a_dash_in_a_file_named_yaml_is_no_minus_sign(name, tmp_path):
    (tmp_path / name).write_text("- XX\n- ZZ\n")
    with pytest.raises(tg.FileError, match="it is a YAML list"):
        tg.load(tmp_path / name)
