"""Qiskit's parser keeps no lines, so those of a plain program of version 2 are worked out from its text."""

import pytest

import tg_quantum as tg

PROGRAM = """OPENQASM 2.0;
include "qelib1.inc"; qreg q[3];
creg c[3]; // h q;
gate pair a, b {
  h a; cx a, b;
}
h q; barrier q;
pair q[0],
     q[1];
measure q -> c; reset q;
if (c == 1) x q;

GATE q[2];
h q;
"""


def test_a_refusal_names_the_line_after_registers_definitions_and_comments(tmp_path):
    path = tmp_path / "a.qasm"
    path.write_text(PROGRAM.replace("GATE", "t"))
    with pytest.raises(tg.NotCliffordError, match=r"line 13\b"):
        tg.load(path)


def test_a_refusal_names_the_line_when_a_file_is_included(tmp_path):
    (tmp_path / "more.inc").write_text("gate other a { x a; }\n")
    path = tmp_path / "a.qasm"
    path.write_text(PROGRAM.replace("GATE", "t").replace("creg c[3];", 'include "more.inc"; creg c[3];'))
    with pytest.raises(tg.NotCliffordError, match=r"line 13\b"):
        tg.load(path)
