import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
import stim
from oracles import dense_graph_state, gates_take, misread
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app

BELL = "H 0\nCX 0 1\nS 1\nM 0 1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bell.stim").write_text(BELL)
    Path("ring.g6").write_text("Dhc\n")


def tgq(line, input=None, code=0):
    result = CliRunner().invoke(app, line.split(), input=input, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def as_json(line, **options):
    return json.loads(tgq(f"{line} --json", **options).stdout)


@pytest.mark.parametrize("name", ["a.json", "a.stim", "a.qasm", "a.qasm3", "a.qpy", "a.stab", "a.graphml"])
def test_convert_then_check(name):
    result = tgq(f"convert bell.stim {name}")
    assert (
        result.stdout == ""
        and "Stim stabilizers: passed" in result.stderr
        and "Qiskit amplitudes: passed" in result.stderr
    )
    assert tg.load(name).equiv(tg.from_stim(["XY", "ZZ"]))
    assert as_json(f"check bell.stim {name}")["ok"]


def test_convert_through_standard_streams():
    assert "m(x) = (x1 + x0 + 1)" in tgq("convert bell.stim").stdout
    assert as_json("convert -", input=BELL)["edges"] == [[0, 1]]
    result = tgq("convert - --to stabilizers --no-check", input=BELL.encode("utf-16"))
    assert result.stdout == "+YX\n+ZZ\n" and "cross-check" not in result.stderr
    assert tgq("convert bell.stim --graph-state --to graph6").stdout == "A_\n"
    assert tgq("convert - --to qasm3 --fewest-edges", input="D~{").stdout.count("cz ") == 4


def test_the_same_input_gives_the_same_output():
    circuit = "H 0 1 2 3 4 5 6 7\nM 0 1 2 3 4 5 6 7"
    first, again, other = (
        as_json(f"convert - --final-measurements keep {seed}", input=circuit) for seed in ("", "--seed 0", "--seed 1")
    )
    assert first == again != other
    for format in ("svg", "pdf", "png"):
        assert tgq(f"draw bell.stim --to {format}").stdout_bytes == tgq(f"draw bell.stim --to {format}").stdout_bytes


def test_a_failed_check_is_exit_code_1_and_writes_nothing(monkeypatch):
    Path("other.stab").write_text("-XY\nZZ")
    assert "opposite sign" in tgq("check bell.stim other.stab", code=1).stdout
    misread(monkeypatch, S="I")
    assert "cross-check failed" in tgq("convert bell.stim a.json", code=1).stderr
    assert not Path("a.json").exists()


def test_analyze_as_a_table_and_as_json():
    found = as_json("analyze ring.g6 --region 0-1 --region 3 --norm 3 --norm inf --samples 500")
    assert (found["num_qubits"], found["spectrum"][:3], found["par"], found["distance"]) == (5, [132, 96, 15], 4, 3)
    assert (found["region_entropies"], found["mutual_information"]) == ({"0-1": 2, "3": 1}, {"0-1 : 3": 1})
    assert [entry["value"] for entry in found["clifford_norms"].values()] == pytest.approx([1.070095, 2])
    assert found["cross_check"]["ok"] and found["estimates"]["samples"] == 500 and not found["left_out"]
    table = tgq("analyze ring.g6 --samples 500").stdout
    assert all(text in table for text in ("81/47", "132 96 15", "between 2 and 3", "0-1 0-4 1-2", "500 transforms"))


def test_analyze_says_what_it_left_out_and_refuses_the_hopeless():
    tg.save(dense_graph_state(29), "a.json")
    found = as_json("analyze a.json --budget 2 --workers 1")
    assert "merit_factor" in found and "spectrum" not in found
    assert "would take about" in found["left_out"]["spectrum"] and "--metric spectrum" in found["left_out"]["spectrum"]
    tg.save(dense_graph_state(70), "b.json")
    assert "--samples" in tgq("analyze b.json").stdout
    assert "out of reach" in tgq("analyze b.json --metric spectrum", code=2).stderr


def test_analyze_prints_huge_numbers():
    tg.save(tg.from_networkx(nx.star_graph(2100)), "a.json")
    assert "L_inf = 2^1050" in tgq("analyze a.json --no-check --budget 1").stdout


@pytest.mark.parametrize("source", ["many.g6", "-", "many.g6 --workers 2", "many.g6 --checkpoint run"])
def test_one_bad_line_loses_no_other(source):
    lines = "A_\nBw\n\n# a comment\nB!\nDhc\n"
    Path("many.g6").write_text(lines)
    for _ in range(1 + ("checkpoint" in source)):
        result = tgq(f"analyze {source} --json", input=lines, code=2)
        rows = list(map(json.loads, result.stdout.splitlines()))
        assert [(row["line"], row.get("par")) for row in rows] == [(1, 2), (2, 4), (5, None), (6, 4)]
        assert "line 5: 'B!' is not graph6" in result.stderr


def test_a_version_1_batch_checkpoint_still_resumes():
    Path("run").write_bytes(Path(__file__).with_name("batch_checkpoint_version_1.json").read_bytes())
    Path("many.g6").write_text("A_\nBw\nDhc\n")
    rows = tgq("analyze many.g6 --checkpoint run --json").stdout.splitlines()
    assert [json.loads(row)["par"] for row in rows] == [2, 4, 4]
    assert "another state or job" in tgq("analyze many.g6 --checkpoint run --norm 5", code=2).stderr


def test_classify_feeds_analyze():
    assert as_json("classify 5")["count"] == 4 and "4 classes" in tgq("classify 5").stdout
    rows = tgq("analyze -", input=tgq("classify 5 --graph6").stdout).stdout.splitlines()[1:]
    assert sorted(float(row.split()[2]) for row in rows) == pytest.approx(
        [0.807309, 1.185366, 1.404624, 1.723404], abs=1e-6
    )


def test_equiv_and_orbit():
    Path("edge.g6").write_text("A_")
    assert gates_take(tg.load("edge.g6"), as_json("equiv edge.g6 bell.stim")["gates"], tg.load("bell.stim"))
    layer = tgq("equiv edge.g6 bell.stim").stdout.split("\n", 1)[1]
    assert tg.from_stim(stim.Circuit(f"H 0 1\nCZ 0 1\n{layer}")).equiv(tg.load("bell.stim"))
    assert "not equivalent" in tgq("equiv edge.g6 ring.g6", code=1).stdout
    assert (as_json("orbit ring.g6")["count"], as_json("orbit ring.g6 --up-to-isomorphism")["count"]) == (132, 3)
    assert "4, proved minimal" in tgq("orbit - --fewest-edges", input="D~{").stdout


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ("a.png", b"\x89PNG"),
        ("a.svg --combined", b"<?xml"),
        ("a.pdf --plot spectrum", b"%PDF"),
        ("a.dot", b"graph"),
        ("a.png --plot entropy", b"\x89PNG"),
    ],
)
def test_draw(options, start):
    tgq(f"draw ring.g6 -o {options}")
    assert Path(options.split()[0]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert none.stim", "cannot read none.stim"),
        ("convert t.qasm keep.json", "t.qasm: line 1, instruction 0: `t q[0]` is not a Clifford gate"),
        ("convert bell.stim keep.json --limit qubits=1", "past the limit qubits=1"),
        ("convert bell.stim --limit qubits", "NAME=NUMBER"),
        ("convert bell.stim --to pdf", "format must be one of"),
        ("convert bell.stim a.g6", "--graph-state"),
        ("convert bell.stim no/a.json", "cannot write"),
        ("analyze bell.stim --region 0-99999999999", "out of range"),
        ("analyze bell.stim --region a", "--region takes"),
        ("analyze bell.stim --norm 0", "j ≥ 1"),
        ("analyze bell.stim --checkpoint keep.json", "not a checkpoint"),
        ("analyze -", "standard input: it is empty"),
        ("draw bell.stim a.jpg", ".png"),
        ("orbit ring.g6 --limit orbit_size=10", "orbit_size=10"),
    ],
)
def test_bad_input_is_exit_code_2_with_the_cause(line, message):
    Path("t.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; t q[0];')
    Path("keep.json").write_text("old")
    result = tgq(line, code=2)
    assert message in result.stderr and result.stdout == "" and Path("keep.json").read_text() == "old"


def test_users_text_cannot_steer_the_terminal():
    tg.save(tg.from_networkx(nx.Graph([("[bold]a", "\x1b[2Jb")])), "a.json")
    output = tgq("analyze a.json").stdout
    assert "[bold]a" in output and "\x1b" not in output


def test_the_installed_command_warns_in_one_line():
    command = [str(Path(sys.executable).with_name("tgq")), "check", "-"]
    result = subprocess.run(command, input="X_ERROR(0.1) 0", capture_output=True, text=True)
    assert result.returncode == 0 and "tgq: warning: noise was left out (X_ERROR)" in result.stderr


def test_the_command_says_what_it_read_and_dropped():
    said = tgq("convert -", input="My circuit\nH 0\nM 0\nCX 0 1\nM 0 1").stderr
    assert (
        "as stim; line 1, 'My circuit', was passed over" in said and "2 dropped as the final read-out, 1 kept" in said
    )
    assert as_json("analyze bell.stim")["input"] == {
        "format": "stim",
        "notes": [],
        "measurements": {"dropped": 2, "kept": 0},
    }


def test_reading_options_and_names():
    for name, text in {"a": "a b\nb c\nc d", "b": "b c\na b\nc d", "c": "a c\nc b\nb d", "d": "1 2\n2 3\n3 4"}.items():
        Path(f"{name}.edges").write_text(text)
    assert "the same state" in tgq("equiv a.edges b.edges").stdout and as_json("check a.edges b.edges")["ok"]
    tgq("equiv a.edges c.edges", code=1), tgq("check a.edges c.edges", code=1)
    tgq("equiv a.edges d.edges --first-vertex 1")
    assert as_json("analyze b.edges --region a,b")["region_entropies"] == {"a,b": 1}
    nx.write_graphml(nx.path_graph([1, 2, 3, 4]), "e.graphml")
    result = tgq("analyze e.graphml --region 1,2 --region names:1,2 --json")
    assert json.loads(result.stdout)["region_entropies"] == {"1,2": 2, "names:1,2": 1}
    assert "--region names:1" in result.stderr
    assert tgq("convert - --qubit-order qiskit --to stabilizers", input="IX\nZI").stdout == "+XI\n+IZ\n"
    tgq("convert - --tolerance 1e-5", input="OPENQASM 2.0; qreg q[1]; U(1.5708, 0, 0) q[0];")


def test_the_input_is_never_overwritten():
    Path("link.stim").symlink_to("bell.stim")
    for line in (
        "convert bell.stim bell.stim",
        "convert bell.stim -o link.stim",
        "draw bell.stim ./bell.stim --to dot",
    ):
        assert "would be overwritten" in tgq(line, code=2).stderr and Path("bell.stim").read_text() == BELL


def shell(line):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(["bash", "-c", line], capture_output=True, text=True, env=os.environ | {"PATH": path})


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit")
@pytest.mark.parametrize(
    "line",
    [
        "tgq convert bell.stim --no-check > /dev/full",
        "tgq --version > /dev/full",
        "ulimit -f 10; PYTHONUNBUFFERED=1 tgq convert big.json --no-check --to json > out",
    ],
)
def test_output_that_is_cut_short_is_an_error(line):
    tg.save(dense_graph_state(100), "big.json")
    result = shell(line)
    assert result.returncode == 2 and "Traceback" not in result.stderr and "Exception" not in result.stderr
    assert result.stderr.splitlines()[-1].startswith("tgq: error: cannot write the output")


def test_kernels_cannot_run_uncompiled():
    result = shell("NUMBA_DISABLE_JIT=1 tgq convert bell.stim")
    assert result.returncode == 2 and result.stderr.startswith("tgq: error: NUMBA_DISABLE_JIT is set")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_workers_end_with_a_parent_that_is_killed():
    Path("many.g6").write_text("Dhc\n" * 20_000)
    command = [str(Path(sys.executable).with_name("tgq")), "analyze", "many.g6", "--workers", "2", "--no-check"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        parent.stdout.readline()
        parent.kill()
        # The workers hold the pipe too, so it closes only when they have all gone.
        parent.communicate(timeout=60)
    assert parent.returncode == -9


def test_the_budget_covers_the_estimates():
    tg.save(tg.TwoGraphState.from_edges(12_000, [(v, v + 1) for v in range(11_999)]), "a.json")
    left_out = as_json("analyze a.json --no-check --budget 2")["left_out"]
    assert len(left_out) == 5 and all("even a first search would take" in why for why in left_out.values())


def test_analyze_gives_the_parts_beside_the_whole_and_fits_the_terminal(monkeypatch):
    stim.Circuit.generated("surface_code:rotated_memory_z", distance=5, rounds=2).to_file("code.stim")
    found = as_json("analyze code.stim --region x<5 --region x>=7,y<=3")
    (part,) = found["factors"]
    assert (found["distance"], len(found["unentangled"]), len(part["qubits"]), part["distance"]) == (1, 39, 25, 2)
    assert found["region_entropies"]["x<5"] == tg.entropy(tg.load("code.stim"), lambda x, y: x < 5) > 0
    for columns in (40, 80):
        monkeypatch.setenv("COLUMNS", str(columns))
        table = tgq("analyze code.stim --no-check").stdout
        assert max(map(len, table.splitlines())) <= columns and "part of 25 qubits" in table


def test_trace():
    Path("a.stim").write_text("H 0\nTICK\nCX 0 1\nTICK\nM 0")
    Path("a.qasm").write_text(
        'OPENQASM 3; include "stdgates.inc"; qubit[2] q; h q[0]; barrier; cx q[0], q[1]; barrier q; measure q[0];'
    )
    for name in ("a.stim", "a.qasm"):
        steps = as_json(f"trace {name} --region 0 --region 1 -o a.png")["steps"]
        assert [list(step.values()) for step in steps] == [[0, 0, 0, 0, 1, 0], [1, 1, 1, 2, 1, 1], [2, 0, 0, 0, 2, 0]]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert tgq("trace a.stim --initial ring.g6 --quantity edges --every instruction").stdout.split()[:4] == [
        "step",
        "edges",
        "0",
        "5",
    ]
    assert "a circuit is needed" in tgq("trace ring.g6", code=2).stderr


def test_explain():
    assert "case 3" in tgq("explain bell.stim H 0 -o a.svg").stdout and Path("a.svg").exists()
    Path("gates.stim").write_text("H 0\nCZ 0 1")
    assert [update["rule"] for update in as_json("explain gates.stim")["updates"]] == ["H", "CZ"]
    assert as_json("explain ring.g6 --circuit gates.stim")["words"] == {"H": "H"}
