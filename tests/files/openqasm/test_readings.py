"""Comments, includes, `end`, nesting, dialects and rounded angles. Expected states are worked out by hand."""

import numpy as np
import pytest
from oracles import apply, close, dense
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app

Q3 = 'OPENQASM 3.0; include "stdgates.inc";\n'
Q2 = 'OPENQASM 2.0; include "qelib1.inc";\n'
both_versions = pytest.mark.parametrize("header", [Q2, Q3], ids=["2", "3"])


@both_versions
@pytest.mark.parametrize(
    "program",
    [
        "/* steps:\n# 1 prepare */\nx q;\n/* done */",
        "# see /* below\nx q;\n# and */ above",
        "// a /* b\nx q;\n  #dimension 2\n#pragmatic\n// */",
        "/* it's // */ x q; /* that's \" all */",
    ],
)
@pytest.mark.parametrize("title", ["", "Bob's circuit\n"])
def test_one_kind_of_comment_hides_the_marks_of_the_others(load, title, header, program):
    assert load(f"{title}{header}qreg q[1];\n{program}").probability("1") == 1


def test_a_title_does_not_change_what_is_a_comment(load):
    assert load(f"Title\n{Q3}qubit q;\n@note /* not a comment\nx q; /* done */").probability("1") == 1


def test_a_hash_after_a_statement_is_no_comment(load):
    with pytest.raises(tg.FileError, match="line 2: unexpected character '#'"):
        load(Q3 + "qubit q; # x q;")


@pytest.mark.parametrize(
    ("program", "bits"),
    [
        ("def stop() { end; } bit c = measure q[0]; if (c) stop(); stop(); x q[1];", "00"),
        (
            "def f(qubit a) { x a; end; } def g(qubit a) { f(a); } bit c = measure q[0]; if (c) g(q[0]); g(q[1]); x q;",
            "01",
        ),
        ("x q[0]; end; const int n = 2; qubit[n] r; bit b = measure r[0]; x r;", "1000"),
        ("bit c = measure q[0]; if (c) end; x q[1]; { end; } qubit r; x r;", "010"),
        ("bit c = measure q[0]; if (!c) end; qubit r; x r;", "000"),
    ],
)
def test_end(load, program, bits):
    state = load(f"{Q3}qubit[2] q; {program}")
    assert state.num_qubits == len(bits) and state.probability(bits) == 1


@pytest.mark.parametrize("opening", ["for int i in [0:0] {", "while (k == 0) {", "if (!m) {"])
def test_blocks_nest_as_deeply_as_the_limit_says(load, opening):
    def nested(depth):
        return f"{Q3}qubit q; int k = 0; bit m = measure q; {opening * depth} x q; k = 1; {'}' * depth}"

    assert load(nested(99)).probability("1") == 1
    with pytest.raises(tg.LimitError, match="nesting=100"):
        load(nested(101))


def test_loops_on_a_measurement_nest_deeply_too(load):
    program = f"{Q3}qubit q; bit m = measure q; {'while (!m) {' * 90} x q; m = measure q; {'}' * 90}"
    assert load(program).probability("1") == 1


@pytest.mark.parametrize("modifiers", ["inv @ pow(2) @", "pow(2) @ inv @", "inv @ pow(-3) @ pow(2) @"])
def test_modifiers_on_a_gate_too_wide_for_a_matrix(load, modifiers):
    """Each is the gate to the power -2 or 6, and its square turns X on the first qubit to -X, and leaves the rest."""
    names = ", ".join(f"a{k}" for k in range(11))
    qubits = ", ".join(f"q[{k}]" for k in range(11))
    program = f"qubit[11] q; h q[0]; gate g {names} {{ s a0; cx a0, a10; }} {modifiers} g {qubits};"
    assert close(dense(load(Q3 + program)), np.array([1, -1] + [0] * (2**11 - 2)) / np.sqrt(2))


@both_versions
def test_a_nested_include_is_looked_for_beside_its_includer_and_then_beside_the_program(load, tmp_path, header):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "outer.inc").write_text('include "inner.inc";')
    program = f'{header}include "lib/outer.inc"; qreg q[1]; g q;'
    with pytest.raises(tg.FileError, match=r"line 1 of lib/outer.inc: .*'inner.inc' was not found"):
        load(program)
    (tmp_path / "inner.inc").write_text("gate g a { h a; }")
    assert load(program).expectation("X") == 1
    (tmp_path / "lib" / "inner.inc").write_text("gate g a { x a; }")
    with pytest.warns(tg.TwoGraphWarning, match="lib/outer.inc includes 'inner.inc', which was taken to be"):
        assert load(program).expectation("Z") == -1
    (tmp_path / "inner.inc").unlink()
    assert load(program, verify=True).expectation("Z") == -1


def test_qdks_include_need_not_exist(load):
    assert load(f'{Q3}include "qdk.inc"; qubit q; x q;').probability("1") == 1


FLIP = "U(pi, 0, pi) q[0]; gphase(-pi / 2);"
"""X by the specification, and -iX by Braket's U."""

CONTROLLED = "h q[0]; ctrl @ U(pi, 0, pi) q[0], q[1];"


@pytest.mark.parametrize(
    ("program", "vector"),
    [
        (FLIP, [0, 1, 0, 0]),
        (FLIP + "id q;", [0, 1, 0, 0]),
        (FLIP + "i q;", [0, -1j, 0, 0]),
        (FLIP + "z q[1];\n#pragma braket result state_vector", [0, -1j, 0, 0]),
        (CONTROLLED + "i q;", [1, 0, 0, 1]),
        ("U(pi, 0, pi) q[0]; cx q[0], q[1];", [0, 0, 0, 1]),
    ],
)
def test_the_phase_of_u_where_a_program_without_includes_leaves_no_doubt(load, program, vector):
    assert close(dense(load(f"OPENQASM 3; qubit[2] q; {program}")), np.array(vector) / np.linalg.norm(vector))


@pytest.mark.parametrize(
    ("program", "vector", "warning"),
    [
        (FLIP + "z q[1];", [0, 1, 0, 0], "may be Braket's, but U was given the phase of the specification"),
        (FLIP + "id q; i q;", [0, -1j, 0, 0], "U was given Braket's phase"),
        (CONTROLLED, [1, 0, 0, 1], "U was given Braket's phase"),
        (FLIP + "gate cx a, b { ctrl @ U(pi, 0, pi) a, b; } cx q[0], q[1];", [0, 0, 0, 1j], "controlled iX"),
    ],
)
def test_the_phase_of_u_where_it_is_a_guess(load, program, vector, warning):
    with pytest.warns(tg.TwoGraphWarning, match=warning):
        state = load(f"OPENQASM 3; qubit[2] q; {program}")
    assert close(dense(state), np.array(vector) / np.linalg.norm(vector))


def test_guesses_in_version_2(load):
    with pytest.warns(tg.TwoGraphWarning, match="line 2: .*read as PennyLane's"):
        assert close(load(Q2 + "qreg q[1]; gphase(pi / 2);").amplitude("0"), -1j)
    assert close(load(Q2 + "qreg q[1]; gphase(pi);").amplitude("0"), -1)
    with pytest.warns(tg.TwoGraphWarning, match=r"\^ is a power in version 2"):
        assert load(Q2 + "qreg q[1]; creg c[1]; c[0] = c[0] ^ 0; if (c == 1) x q;").probability("1") == 1


BQSKIT = {
    "U1q(pi/2, pi/2)": np.array([[1, -1], [1, 1]]) / np.sqrt(2),
    "pxz(1, 0.5, 0)": np.array([[0, 1], [1j, 0]]),
    "pxz(0.5, 0, 0.5)": np.array([[1, -1], [1, 1]]) * (1 + 1j) / 2,
    "fsim(pi/2, pi)": np.array([[1, 0, 0, 0], [0, 0, -1j, 0], [0, -1j, 0, 0], [0, 0, 0, -1]]),
    "fsim(0, pi/2) q[0], q[1]; cp(-pi/2)": np.diag([1, 1, 1, -1]),
}


@pytest.mark.parametrize("call", BQSKIT)
def test_bqskits_gates_on_halves_of_bell_pairs(load, call):
    qubits = range(len(BQSKIT[call]) // 2)
    operands = ", ".join(f"q[{k}]" for k in qubits)
    state = load(f"{Q2}qreg q[4]; h q[0]; h q[1]; cx q[0], q[2]; cx q[1], q[3]; {call} {operands};")
    assert close(dense(state), apply(BQSKIT[call], qubits, np.eye(4).ravel() / 2))


def test_an_opaque_gate_is_not_taken_for_bqskits(load):
    with pytest.raises(tg.FileError, match="the opaque gate 'fsim'"):
        load(Q2 + "opaque fsim(s, t) a, b; qreg q[2]; fsim(0, 0) q[0], q[1];")


@both_versions
@pytest.mark.parametrize(
    ("angle", "quarter_turns"),
    [("1.570796e+00", 1), ("-1.570796", -1), ("3.141593", 2), ("3.141592", 2), ("1.099557e+01", 7), (".1570796E1", 1)],
)
def test_a_multiple_of_half_pi_to_six_decimals_is_taken(load, header, angle, quarter_turns):
    program = f"{header}qreg q[1]; ry({angle}) q[0]; rz(1.570796) q[0]; rz(-pi / 2) q[0]; rz(0.000000e+00) q[0];"
    with pytest.warns(tg.TwoGraphWarning, match=r"taken as the multiples of π/2") as caught:
        state = load(program, verify=True)
    half = quarter_turns * np.pi / 4
    assert len(caught) == 1 and np.abs(dense(state) - [np.cos(half), np.sin(half)]).max() < 1e-12


@both_versions
def test_a_rounded_angle_may_stand_in_an_included_file(load, tmp_path, header):
    (tmp_path / "mine.inc").write_text("gate g a { ry(1.570796) a; }")
    with pytest.warns(tg.TwoGraphWarning, match="angles such as 1.570796 "):
        assert load(f'{header}include "mine.inc"; qreg q[1]; g q; U(0, 0, 0) q;').expectation("X") == 1


@both_versions
@pytest.mark.parametrize("angle", ["1.57080", "1.570797", "1.570795", "1.5707960", "1.234567e+08"])
def test_other_rounded_angles_are_refused(load, header, angle):
    with pytest.raises(tg.NotCliffordError):
        load(f"{header}qreg q[1]; ry({angle}) q[0]; // 1.570796")


@both_versions
def test_a_program_that_is_clifford_as_written_is_read_as_written(load, header):
    state = load(f"{header}qreg q[1]; h q; rz(1.570796) q; rz(-0.785398) q; rz(-0.785398) q; rx(1.5707963) q;")
    assert state.expectation("X") == 1
    assert abs(load(Q3 + "qubit q; gphase(3.141593);").amplitude("0") - np.exp(3.141593j)) < 1e-12


@both_versions
def test_a_tolerance_that_is_given_decides_by_itself(load, tmp_path, header):
    assert load(f"{header}qreg q[1]; creg c[1]; ry(1.570796) q[0];", tolerance=2e-7).expectation("X") == 1
    path = tmp_path / "a.qasm"
    for call in (
        lambda: tg.load(path, tolerance=1e-7),
        lambda: tg.compare_circuits(path, path, tolerance=1e-7),
        lambda: tg.cross_check(path, tolerance=1e-7),
        lambda: tg.cross_check(tg.from_stim(["X"]), path, tolerance=1e-7),
        lambda: tg.check_samples(path, ["0"], tolerance=1e-7),
    ):
        with pytest.raises(tg.NotCliffordError, match="tolerance=2e-07"):
            call()
    assert CliRunner().invoke(app, ["convert", str(path)]).exit_code == 0
    assert CliRunner().invoke(app, ["convert", str(path), "--tolerance", "1e-7"]).exit_code == 2
