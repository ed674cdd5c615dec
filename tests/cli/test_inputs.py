"""Inputs beside the main one, standard input, and regions by name."""

import itertools
import json
import shlex
from pathlib import Path

import networkx as nx
import pytest
import stim
from qiskit.transpiler import CouplingMap
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.adapters import _conversion
from tg_quantum.cli._main import app
from tg_quantum.equivalence import _fewest_edges


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bell.stim").write_text("H 0\nCX 0 1\nM 0 1")
    Path("triangle.g6").write_text("Bw")


def tgq(line, input=None, code=0):
    result = CliRunner().invoke(app, shlex.split(line), input=input, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


@pytest.mark.parametrize(
    "line",
    [
        "check - -",
        "check - --shots -",
        "compare - -",
        "equiv - -",
        "trace - --initial -",
        "explain - --circuit -",
        "convert - --to stim --fewest-gates --coupling-map -",
        "classify - triangle.g6 -",
    ],
)
def test_standard_input_serves_only_one_input(line):
    assert "standard input holds only one" in tgq(line, input="H 0", code=2).stderr


def test_standard_input_and_output_go_together():
    assert tgq("convert - - --to stabilizers", input="X 0").stdout == "-Z\n"


def test_a_piped_line_past_the_limit_is_not_cut_in_two():
    result = tgq("analyze - --limit file_bytes=4", input="A_\nBw\nI?h]@eOWG\n", code=2)
    assert "past the limit file_bytes=4" in result.stderr and len(result.stdout.splitlines()) == 3


# Coupling maps. Each is the path 0-2-1, so the triangle's state needs exactly the gates on 0, 2 and on 1, 2.


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph))


MAPS = [
    ("one_way.edges", "0 2\n1 2", ""),
    ("both_ways.edges", "0 2\n2 0\n1 2\n2 1", ""),
    ("from_one.edges", "1 3\n2 3", "--first-vertex 1"),
    ("one_way.dimacs", "p edge 3 2\ne 1 3\ne 3 2", ""),
    ("both_ways.dimacs", "p edge 3 4\ne 1 3\ne 3 1\ne 2 3\ne 3 2", "--first-vertex 1"),
    ("last_is_unused.dimacs", "p edge 4 2\ne 1 3\ne 3 2", ""),
    ("from_zero.dimacs", "p edge 3 2\ne 0 2\ne 2 1", ""),
    ("matrix.adj", "0 0 1\n0 0 1\n1 1 0", ""),
    ("neighbours.adjlist", "0 2\n1 2\n2", ""),
    ("path.g6", "BW", ""),
    ("pairs.json", "[[0, 2], [2, 0], [2, 1]]", ""),
    ("pairs_from_one.json", "[[1, 3], [3, 2]]", "--first-vertex 1"),
    ("coupling_map.txt", str(CouplingMap([(0, 2), (2, 0), (2, 1)])), ""),
    ("edge_list.txt", str(CouplingMap([(0, 2), (2, 0), (2, 1)]).get_edges()), ""),
    ("unsorted.graphml", graphml(nx.Graph([(2, 1), (2, 0)])), ""),
    ("with_a_gap.graphml", graphml(nx.Graph([(2, 1), (2, 0), (2, 7)])), ""),
    ("from_one.graphml", graphml(nx.Graph([(3, 2), (3, 1)])), "--first-vertex 1"),
    ("from_one.gml", "\n".join(nx.generate_gml(nx.Graph([(3, 2), (3, 1)]))), "--first-vertex 1"),
]


def compile_for(name, text, options="", code=0):
    Path(name).write_text(text)
    return tgq(f"convert triangle.g6 --to stim --fewest-gates --effort 0.01 --coupling-map {name} {options}", code=code)


def assert_prepares_the_triangle_on_the_path(text):
    circuit = stim.Circuit(text)
    gates = [each for each in circuit if stim.gate_data(each.name).is_two_qubit_gate]
    assert {frozenset(target.value for target in pair) for each in gates for pair in each.target_groups()} == {
        frozenset([0, 2]),
        frozenset([1, 2]),
    }
    triangle = stim.Circuit("H 0 1 2\nCZ 0 1 0 2 1 2")
    ours, theirs = (each.to_tableau().to_stabilizers(canonicalize=True) for each in (circuit, triangle))
    assert ours == theirs


@pytest.mark.parametrize(("name", "text", "options"), MAPS, ids=[name for name, _, _ in MAPS])
def test_coupling_maps(name, text, options):
    result = compile_for(name, text, options)
    assert_prepares_the_triangle_on_the_path(result.stdout)
    assert "warning" not in result.stderr


def test_a_directed_coupling_map():
    directed = nx.DiGraph([(0, 2), (2, 0), (2, 1)])
    assert_prepares_the_triangle_on_the_path(compile_for("a.graphml", graphml(directed)).stdout)


@pytest.mark.parametrize(
    ("name", "text"), [("a.edges", "0 2\n1 2"), ("a.graphml", graphml(nx.Graph([(2, 1), (2, 0), (2, 7)])))]
)
def test_a_coupling_map_with_a_vertex_0_is_numbered_from_it(name, text):
    result = compile_for(name, text, "--first-vertex 1")
    assert_prepares_the_triangle_on_the_path(result.stdout)
    assert f"--first-vertex 1 has no effect on {name}: it has a vertex 0" in result.stderr


@pytest.mark.parametrize(
    ("name", "text"), [("a.edges", "1 3\n2 3"), ("a.graphml", graphml(nx.Graph([(3, 2), (3, 1)])))]
)
def test_a_coupling_map_without_a_vertex_0_raises_a_doubt(name, text):
    said = compile_for(name, text, code=2).stderr
    assert "vertex 0 does not occur" in said and "--first-vertex 1" in said


def test_a_broken_coupling_map_is_refused_in_its_own_numbering():
    assert "not a number from 1 to 3" in compile_for("a.dimacs", "p edge 3 1\ne 1 9", code=2).stderr


def test_the_seed_varies_the_circuit_with_the_fewest_edges(monkeypatch):
    monkeypatch.setattr(_fewest_edges, "_ORBIT_WORDS", 0)  # Go straight to the random search.
    graph = nx.gnp_random_graph(30, 0.5, seed=1)
    nx.write_graph6(graph, "dense.g6")
    circuits = [
        stim.Circuit(tgq(f"convert dense.g6 --to stim --no-check --fewest-edges {seed}").stdout)
        for seed in ("", "--seed 1")
    ]
    assert circuits[0] != circuits[1]
    assert len({str(each.to_tableau().to_stabilizers(canonicalize=True)) for each in circuits}) == 1


# check


@pytest.mark.parametrize(
    "line",
    [
        "check bell.stim",
        "check bell.stim --up-to-phase",
        "check bell.stim bell.stab",
        "check bell.stab bell.stim",
        "check bell.stim --force 11",
    ],
)
def test_check_runs_its_circuit_once(monkeypatch, line):
    def counted(*arguments, **keywords):
        runs.append(real(*arguments, **keywords))
        return runs[-1]

    runs = []
    real = _conversion.Run
    monkeypatch.setattr(_conversion, "Run", counted)
    Path("bell.stab").write_text("XX\nZZ")
    tgq(line)
    assert len(runs) == 1


@pytest.mark.parametrize(("partner", "code"), [("+IZ", 0), ("-IZ", 0), ("+IX", 1)])
def test_check_takes_either_outcome_of_a_reset(partner, code):
    Path("reset.stim").write_text("H 0\nCX 0 1\nR 0")
    Path("state.stab").write_text(f"+ZI\n{partner}")
    tgq("check reset.stim state.stab", code=code)
    tgq("check state.stab reset.stim", code=code)


def test_check_gives_the_report_of_the_library():
    texts = {
        "y.stim": "Y 0",
        "zx.qasm": 'OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; z q; x q;',
        "measured.stim": "X 0\nM 0",
        "one.stab": "-Z",
        "plus.edges": "0 0",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    for first, second in itertools.permutations(texts, 2):
        report = tg.cross_check(first, second)
        printed = json.loads(tgq(f"check {first} {second} --json", code=0 if report.ok else 1).stdout)
        assert [tg.Check(**check) for check in printed["checks"]] == list(report.checks)


def test_check_warns_once_though_it_runs_again():
    Path("noisy.stim").write_text("H 0\nCX 0 1\nX_ERROR(0.1) 0\nR 0")
    Path("state.stab").write_text("+ZI\n-IZ")
    assert tgq("check noisy.stim state.stab").stderr.count("noise was left out") == 1
    assert tgq("check state.stab noisy.stim").stderr.count("noise was left out") == 1


def test_shots_on_standard_input():
    assert "passed" in tgq("check bell.stim --shots -", input="00\n11\n" * 50).stdout
    assert "impossible" in tgq("check bell.stim --shots -", input="00\n01\n", code=1).stdout


def test_a_string_of_bits_is_not_taken_for_an_initial_graph():
    Path("bits").write_text("010\n")
    Path("idle.stim").write_text("I 0 1 2")
    result = tgq("trace idle.stim --initial bits", code=2)
    assert "bits: line 1: '010' looks like a bit string" in result.stderr and result.stdout == ""


# Regions by name. The vertices of the path 1-2-3-4 are the qubits 0 to 3.


@pytest.fixture
def labelled():
    path = tg.from_networkx(nx.path_graph([1, 2, 3, 4]))
    tg.save(path, "pure.json")
    tg.save(tg.partial_trace(path, ["4"]), "mixed.json")
    Path("idle.stim").write_text("I 0 1 2 3")


@pytest.mark.parametrize(
    "line",
    [
        "analyze pure.json",
        "analyze mixed.json",
        "trace idle.stim --initial pure.json --quantity negativity --quantity ghz",
    ],
)
def test_names_raise_no_doubt_and_numbers_do(labelled, line):
    assert "warning" not in tgq(f"{line} --region names:2 --region names:3").stderr
    assert tgq(f"{line} --region 1 --region names:3").stderr.count("warning: 1 was taken as qubit 1") == 1


def test_a_pair_of_named_regions(labelled):
    (pair,) = json.loads(tgq("analyze pure.json --region names:1 --region names:2 --json").stdout)["pairs"]
    # Of the stabilizers of a path, only X1·Z2 lies within its first two vertices.
    assert (pair["mutual_information"], pair["log_negativity"]) == (1, 0)
