"""Empty cells, the names of rows, and headers that do not fit. Expected values follow from the rows as written."""

import json

import networkx as nx
import pytest

import tg_quantum as tg

BELL = ["XX", "ZZ"]
BACON = ["XXXX", "ZZII", "IIZZ"]


def load(tmp_path, text, extension="txt", **options):
    (tmp_path / f"a.{extension}").write_text(text)
    return tg.MixedState.load(tmp_path / f"a.{extension}", **options)


def code(generators):
    return tg.MixedState.from_stabilizers(generators)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("text", "extension"),
    [
        ("Z,Z,,\n,Z,Z,\n,,Z,Z", "txt"),
        ("X,Z,Z,X,\n,X,Z,Z,X\nX,,X,Z,Z\nZ,X,,X,Z", "stab"),
        ("q0,q1,q2\nZ,Z,\n,Z,Z", "txt"),
        ("g1,Z,Z,\ng2,,Z,Z", "txt"),
        ("Z,\n,Z", "stab"),
        ("1,1,,\n,,1,1", "checks"),
        ("1,1,,\n,,1,1", "txt"),
        ("1,,|,,1\n,1,|,1,", "checks"),
        ("Hx\n1,1,,\n,,1,1\nHz\n1,1,1,1", "txt"),
        (",1,1\n1,,1\n1,1,", "txt"),
        (",1,,1\n1,,1,\n,1,,1\n1,,1,", "adj"),
        (",a,b,c\na,,1,\nb,1,,1\nc,,1,", "csv"),
    ],
)
def test_entries_never_slide_over_an_empty_cell(tmp_path, text, extension, separator):
    with pytest.raises(tg.FileError, match="has an empty cell"):
        load(tmp_path, text.replace(",", separator), extension)


@pytest.mark.parametrize(
    ("text", "extension", "generators"),
    [
        ("X,X,\nZ,Z", "txt", BELL),
        (",X,X,,\n,Z,Z,,", "txt", BELL),
        ("\tX\tX\n\tZ\tZ", "txt", BELL),
        ("-,X,X\n,Z,Z", "txt", ["-XX", "ZZ"]),
        ("| X | X |\n| Z | Z |", "txt", BELL),
        ("-X X\n Z Z", "txt", ["-XX", "ZZ"]),
        ("1,1,,0,0\n0,0,,1,1", "checks", BELL),
        ("X,1,1,1,1\nZ,1,1,0,0\nZ,0,0,1,1", "csv", BACON),
        ("SX: 1 1 1 1\nSZ1: 1 1 0 0\nSZ2: 0 0 1 1", "txt", BACON),
        ("Z 1100\nX 1111\nZ 0011", "checks", BACON),
        ("X 11|00\nZ 00|11", "checks", BELL),
        ("stabilizer,x,z\n0,11,00\n1,00,11", "txt", BELL),
        ("Generator matrix G = [X | Z]\n0,0,0,1,1,0\n1,1,0,0,0,0", "checks", ["ZZI", "XXI"]),
        ("X 0 1\nZ 0 1", "txt", ["-ZI", "-IZ"]),
        ("H 0\nCX 0 1\nX 0 1 1 0", "txt", BELL),
        ("X 0 1 1", "stim", ["-ZI", "IZ"]),
        ("# one logical qubit\nXX", "txt", ["XX"]),
        ("Logical zero\nXX\nZZ\n# logical X is left out", "txt", BELL),
        ("g1 - XX\ng2 + ZZ", "txt", ["-XX", "ZZ"]),
        ("g1 -XX\ng2 -ZZ", "txt", ["-XX", "-ZZ"]),
        ("X | Z | sign\n1 1 | 0 0\n0 0 | 1 1", "txt", BELL),
        ("n 2 k 1\nXZ", "txt", ["XZ"]),
        ("A B\nX X\nZ Z", "txt", BELL),
    ],
)
def test_plain_tables_are_read_quietly(tmp_path, text, extension, generators):
    assert load(tmp_path, text, extension) == code(generators)


@pytest.mark.parametrize(
    ("text", "extension", "doubt", "generators"),
    [
        ("X,,X\nZ,,Z", "txt", "empty column", BELL),
        ("Z Z\n  Z Z", "txt", "do not stand below each other", ["ZZ"]),
        ("q0,q1,q2\nX,X,\nZ,Z,", "txt", "one qubit for each letter", BELL),
        ("q5 q1\nX Z", "txt", "1, 5 were renumbered", ["ZX"]),
        ("q1 q5\nX Z", "txt", "1, 5 were renumbered", ["XZ"]),
        ("X1 1 1 1 1\nX2 1 1 0 0", "checks", "named like the X or Z checks", ["YY", "XX"]),
        ("X: 1 1 0 0\nZ: 0 0 1 1", "checks", "named like the X or Z checks", BELL),
        ("# [X|Z]\nX: 1 1 1 1\nZ: 1 1 1 1", "txt", "named like the X or Z checks", ["YY"]),
        ("# Hx\n1 1 0 0\n# Hz\n0 0 1 1", "checks", "under the comments Hx and Hz", BELL),
        ("Pair\n# Hx\n1 0\n# Hz\n0 1\n0 0", "txt", "under the comments Hx and Hz", ["-XZ", "ZX"]),
        ("X0 0 0 1 0\nX1 0 1 0 0\nZ0 1 1 0 0\nZ1 0 0 1 1", "checks", "named like the X or Z checks", BELL),
        ("Generators, one a line\nX,Y\nX,I", "txt", "only the letters below 'generators'", ["X"]),
        ("X,0,1\nZ,1,0", "txt", "adjacency or checks", ["XZ", "ZX"]),
        ("X 1 1 1 1\nZ 1 1 1 1", "txt", "stim or checks", ["ZI", "IZ"]),
        ("Four qubits\nX 0001\nZ 0001", "txt", "stim or checks", ["ZI", "-IZ"]),
        ("X | Z | sign\n1 1 0 0\n0 0 1 1", "txt", "names a column of signs", BELL),
        ("# Tableau [X|Z|r]\n1 1 0 0\n0 0 1 1", "txt", "names a column of signs", BELL),
        ("g1 - XX\ng2 - ZZ", "txt", "read as a minus sign", ["-XX", "-ZZ"]),
        ("1 - XX\n2 - ZZ", "txt", "read as a minus sign", ["-XX", "-ZZ"]),
        ("S1 \N{EN DASH} XX\nS2 \N{EN DASH} ZZ", "txt", "read as a minus sign", ["-XX", "-ZZ"]),
        ("g1 - 11|00\ng2 - 00|11", "checks", "read as a minus sign", ["-XX", "-ZZ"]),
    ],
)
def test_a_choice_between_readings_is_told(tmp_path, text, extension, doubt, generators):
    with pytest.warns(tg.TwoGraphWarning, match=doubt):
        assert load(tmp_path, text, extension) == code(generators)


@pytest.mark.parametrize(
    "text",
    [
        *(f"ZZ\n{name} XX" for name in ("Logical X:", "X_L =", "logical_x:", "Xbar =", "LX1:", "gauge 1:")),
        "ZZ\n# logicals\nXX",
        "ZZ\nXX  # logical",
        "type,pauli\nstabilizer,ZZ\nlogical,XX",
        "g1 00|11\nXL 11|00",
        "Hx:\n11\nHz:\n# Lz\n11",
        "Hx:\n11\nHz:\nLogicals\n11",
    ],
)
def test_logical_operators_count_as_stabilizers_with_a_warning(tmp_path, text):
    with pytest.warns(tg.TwoGraphWarning, match="names logical or gauge operators"):
        assert load(tmp_path, text) == code(BELL)


@pytest.mark.parametrize("text", ["node1,node2\nnode3,node14", "u v\na b", "nodeA nodeB\nnodeC nodeD"])
def test_a_header_that_is_named_like_the_vertices_warns(tmp_path, text):
    with pytest.warns(tg.TwoGraphWarning, match="read as a header, not as an edge"):
        assert load(tmp_path, text) == code(["XZ", "ZX"])
    separator = "," if "," in text else " "
    assert load(tmp_path, f"source{separator}target\n{text}").num_qubits == 4


@pytest.mark.parametrize("text", ["a b\nb c\nw x", "A B\nB C\nX Y"])
def test_edges_may_end_in_names_like_pauli_letters(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    assert tg.load(tmp_path / "a.txt") == tg.from_networkx(nx.parse_edgelist(text.split("\n")))


@pytest.mark.parametrize(("others", "num_qubits"), [({"backend_name": "line"}, 2), ({"n_qubits": 3}, 3)])
def test_the_coupling_map_of_a_backend(tmp_path, others, num_qubits):
    (tmp_path / "a.json").write_text(json.dumps({"coupling_map": [[0, 1], [1, 0]], **others}))
    assert tg.load(tmp_path / "a.json") == tg.TwoGraphState.from_edges(num_qubits, [(0, 1)])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("XX = +1\nZZ = -1", "line 1.*gives a value after its Pauli string"),
        ("X0*X1 = 1\nZ0*Z1 = 1", "line 1.*gives a value after its Pauli string"),
        ("a b\nw x", "if this is a list of edges"),
        ("SX 1 1 1 1\nSZ 0 1 0 0", r"row 1 of Hx \(line 1\) and row 1 of Hz \(line 2\)"),
    ],
)
def test_refusals_name_their_cause(tmp_path, text, reason):
    with pytest.raises(tg.TwoGraphError, match=reason):
        load(tmp_path, text)
