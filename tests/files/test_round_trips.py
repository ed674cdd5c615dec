"""Each reader on what the other library's own writer makes: it must give the right state, or refuse."""

import io
import warnings

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import close, dense, edge_set, random_qiskit_circuit, random_state, random_tableau, stabilizers
from qiskit.quantum_info import Clifford, PauliList, StabilizerState, Statevector

import tg_quantum as tg

NAMES = ["hub", "q#1", "q#2", "50%", "Ana", "q[3]", "a-b", "ñ", "v10", "source", "left_arm", "k"]


def outcome(path, **options):
    """The state, or None for a refusal. A warning is a doubt that was voiced, and counts as one."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", tg.TwoGraphWarning)
        try:
            return tg.load(path, **options)
        except (tg.TwoGraphError, tg.TwoGraphWarning):
            return None


def as_text(function):
    return lambda thing, path: path.write_text(function(thing))


def saved(function, **options):
    def write(thing, path):
        np.savetxt(buffer := io.BytesIO(), function(thing), **options) if options else np.save(
            buffer := io.BytesIO(), function(thing)
        )
        path.write_bytes(buffer.getvalue())

    return write


def matrix(graph):
    return nx.to_numpy_array(graph, nodelist=sorted(graph), dtype=int)


GRAPH_WRITERS = {
    "edgelist": nx.write_edgelist,
    "bare.edges": lambda graph, path: nx.write_edgelist(graph, path, data=False),
    "comma.edges": lambda graph, path: nx.write_edgelist(graph, path, data=False, delimiter=","),
    "tab.edges": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "weights.edges": as_text(lambda graph: "".join(f"{v} {w} 1.0\n" for v, w in graph.edges)),
    "printed.edges": as_text(lambda graph: str(graph.edges)),
    "adjlist": nx.write_adjlist,
    "dict.adjlist": as_text(lambda graph: str(nx.to_dict_of_lists(graph))),
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
}
NUMBERED_WRITERS = {
    "g6": lambda graph, path: nx.write_graph6(nx.from_numpy_array(matrix(graph)), path),
    "s6": nx.write_sparse6,
    "float.adj": saved(matrix, delimiter=" "),
    "comma.adj": saved(matrix, fmt="%d", delimiter=","),
    "str.adj": as_text(lambda graph: str(matrix(graph))),
    "repr.adj": as_text(lambda graph: repr(matrix(graph).astype(float))),
    "bool.adj": as_text(lambda graph: repr(matrix(graph) > 0)),
    "list.adj": as_text(lambda graph: str(matrix(graph).tolist())),
    "matrix.npy": saved(matrix),
    "edges.npy": saved(lambda graph: np.array(graph.edges)),
    "array.edges": as_text(lambda graph: str(np.array(graph.edges))),
}


def graphs(named):
    """Connected, since an edge list loses a lone vertex, and with the nodes in no particular order."""
    rng = np.random.default_rng(named)
    for n in [2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 6, 7, 9, 12] * 3:
        order = rng.permutation(NAMES)[:n].tolist() if named else rng.permutation(n).tolist()
        shape = nx.compose(nx.gnp_random_graph(n, 0.3, seed=rng), nx.random_labeled_tree(n, seed=rng))
        yield nx.relabel_nodes(shape, dict(enumerate(order)))


@pytest.mark.parametrize("by_content", [False, True])
@pytest.mark.parametrize(
    ("name", "named"),
    [*((name, False) for name in GRAPH_WRITERS | NUMBERED_WRITERS), *((n, True) for n in GRAPH_WRITERS)],
)
def test_graphs(tmp_path, name, named, by_content):
    path, read = tmp_path / ("a" if by_content else f"a.{name}"), 0
    for graph in graphs(named):
        (GRAPH_WRITERS | NUMBERED_WRITERS)[name](graph, path)
        if (state := outcome(path)) is not None:
            labels = state.labels or range(state.num_qubits)
            assert {frozenset((labels[v], labels[w])) for v, w in state.edges} == edge_set(graph), path.read_bytes()
            assert (state.num_qubits, state.left, state.q) == (len(graph), set(), set())
            read += 1
    assert read >= (20 if named else 34)


@pytest.mark.parametrize(
    "write", [nx.write_multiline_adjlist, nx.write_pajek, nx.write_gexf, nx.write_weighted_edgelist]
)
def test_formats_that_we_lack_are_refused(tmp_path, write):
    for graph in graphs(False):
        nx.set_edge_attributes(graph, 2, "weight")
        write(graph, tmp_path / "a")
        assert outcome(tmp_path / "a") is None


def checks(tableau):
    *_, x, z, _, signs = tableau.to_numpy()
    return np.hstack([x, z, signs[:, None]]).astype(int)


def clifford(tableau):
    x2x, x2z, z2x, z2z, x_signs, z_signs = tableau.to_numpy()
    return Clifford(np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]]))


TABLEAU_WRITERS = {
    "str(Tableau)": as_text(str),
    "repr(Tableau)": as_text(repr),
    "stabilizers": as_text(lambda t: "\n".join(map(str, t.to_stabilizers()))),
    "list of PauliString": as_text(lambda t: str(t.to_stabilizers())),
    "repr(Circuit)": as_text(lambda t: repr(t.to_circuit() + stim.Circuit(f"I {len(t) - 1}"))),
    "str(Clifford)": as_text(lambda t: str(clifford(t))),
    "repr(Clifford)": as_text(lambda t: repr(clifford(t))),
    "StabilizerState": as_text(lambda t: str(StabilizerState(clifford(t)))),
    "PauliList": as_text(lambda t: repr(PauliList(clifford(t).to_labels(mode="S")))),
    "to_labels": as_text(lambda t: str(clifford(t).to_labels(mode="S"))),
    "savetxt": saved(checks, fmt="%d"),
    "print": as_text(lambda t: str(checks(t))),
    "checks.npy": saved(checks),
    "tableau.npy": saved(lambda t: clifford(t).tableau),
    "vector.npy": saved(lambda t: t.to_state_vector(endian="little")),
    "Statevector": as_text(lambda t: repr(Statevector(clifford(t).to_circuit()))),
}


@pytest.mark.parametrize("name", TABLEAU_WRITERS)
def test_tableaux(tmp_path, name):
    read = 0
    for seed, n in enumerate([1, 2, 2, 3, 3, 4, 5, 6] * 2 + [40] * ("vector" not in name)):
        tableau = random_tableau(n, seed)
        if name == "savetxt" and n == 1:
            continue  # Three numbers alone on a line are a weighted edge.
        TABLEAU_WRITERS[name](tableau, tmp_path / "a")
        state = outcome(tmp_path / "a")
        if name == "to_labels":
            state = state or outcome(tmp_path / "a", qubit_order="qiskit")
        if name in ("savetxt", "print", "checks.npy"):  # A bare matrix is split by guess, which warns.
            assert state is None
            state = outcome(tmp_path / "a", format="checks")
        if state is not None:
            assert stabilizers(state) == tableau.to_stabilizers(canonicalize=True), (tmp_path / "a").read_bytes()
            read += 1
    assert read >= 14


def test_what_we_write_in_the_new_formats(tmp_path):
    for n in (1, 2, 5, 70):
        state, graph = random_state(n, n), nx.gnp_random_graph(n, 0.4, seed=n)
        tg.save(state, tmp_path / "a.checks")
        table = np.loadtxt(io.StringIO((tmp_path / "a.checks").read_text().replace("|", "")), ndmin=2) > 0
        rows = [
            stim.PauliString.from_numpy(xs=r[:n], zs=r[n : 2 * n], sign=-1 if r[2 * n :].any() else 1) for r in table
        ]
        assert stim.Tableau.from_stabilizers(rows).to_stabilizers(canonicalize=True) == stabilizers(state)
        assert tg.load(tmp_path / "a.checks", verify=True).equiv(state)
        for name, read in (("a.g6", nx.read_graph6), ("a.s6", nx.read_sparse6)):
            tg.save(tg.from_networkx(graph), tmp_path / name)
            assert edge_set(read(tmp_path / name)) == edge_set(graph)
    with pytest.raises(tg.FileError, match="only read"):
        tg.save(state, tmp_path / "a.gml")


def test_a_saved_vector_keeps_its_phase(tmp_path):
    vector = np.exp(0.3j) * Statevector(random_qiskit_circuit(4, 30, 0)).data
    np.save(tmp_path / "a.npy", vector)
    assert close(dense(tg.load(tmp_path / "a.npy", verify=True)), vector)
