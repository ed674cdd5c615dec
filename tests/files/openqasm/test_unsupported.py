"""The line between what is unsupported and what is not valid. The manual's list of the first is run as it stands."""

from pathlib import Path

import pytest

import tg_quantum as tg

Q3 = 'OPENQASM 3.0; include "stdgates.inc";\n'
Q2 = 'OPENQASM 2.0; include "qelib1.inc";\n'
START = Q3 + "qubit[4] q; bit[2] s = measure q[2:3]; array[int, 2] a = {0, 1};\n"


def listed_in_manual():
    """The example and the words of the message, for each row of the table."""
    manual = (Path(__file__).parents[3] / "docs" / "openqasm.md").read_text(encoding="utf-8")
    section = manual.partition("### What is unsupported")[2].partition("\n## ")[0]
    _heading, _rule, *rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("|")]
    return [pytest.param(example.strip("`"), words, id=feature[:40]) for feature, example, words in rows]


@pytest.fixture
def refusal(load, tmp_path):
    def message_for(text):
        with pytest.raises(tg.FileError) as caught:
            load(text)
        return str(caught.value).replace(str(tmp_path), "")

    return message_for


@pytest.mark.parametrize(
    ("example", "words"),
    [
        *listed_in_manual(),
        ("bool b = s[0] && 1 / 0 == 1;", "even if no run takes that path"),
        ("rx(pi / s[0]) q[0];", "even if no run takes that path"),
        ("def f(bit b) -> bit { if (!b) end; return b; } x q[f(s[0])];", "a subroutine that returns a value"),
        ("def f(mutable array[int, 2] z) -> int { z[0] += 1; return 0; } cx q[f(a)], q[s[0] + 1];", "an index that"),
        ("int i = 0; bool b = i in [0:3];", "i in {0, 3}"),
        ('bit[4] r = s ++ "01";', "++ outside a let"),
        ("if (s[0]) { let r = q ++ q[0]; }", "even if no run takes that path"),
        ("postselectz(0, q[0]);", "'postselectz' of QDK"),
        ("fsim(0, pi) q[0], q[1];", "the gate 'fsim'"),
    ],
)
def test_what_is_unsupported_is_called_so(refusal, example, words):
    message = refusal(START + example)
    assert "unsupported feature of OpenQASM 3" in message and words in message
    assert "repair the file" not in message


READER = "array[bit[2], 2, 2] b; def f({} array[bit[2], 2, 2] z) {{ {} }} f(b);"


@pytest.mark.parametrize(
    "statement",
    [
        'z[0, 0] = "01";',
        "z[0][1][0] = 1;",
        "z[1, 1] = measure q[0:1];",
        "let part = z[0] ++ z[1]; part[3] ^= 1;",
        "let part = z[0, 0] ++ z[0, 1]; part[0] = 1;",
        "z[0:0] = z[1:1];",
        "z = z;",
    ],
)
def test_only_a_mutable_array_can_be_written_to(load, refusal, statement):
    assert "not valid OpenQASM 3: line 3: a readonly array" in refusal(START + READER.format("readonly", statement))
    assert load(START + READER.format("mutable", statement)).probability("0000") == 1


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("def g(mutable array[int, 2] y) { y[0][1] = 1; } def f(readonly array[int, 2] z) { g(z); } f(a);", "readonly"),
        ("def f() -> bit { } bit b = f();", "'f' ends without a return"),
        ("def f(bit b) -> bit { if (b) return 1; } f(s[0]); reset q;", "'f' ends without a return"),
        ("def f(qubit a, qubit b) { x a; } f(q[0], q[0]);", "'f' is given the same qubit twice"),
        ("def f(qubit[2] a, qubit b) { } f(q[0:1], q[1]);", "'f' is given the same qubit twice"),
        ("qubit[1] r; cx r, q;", "same size, but have 1 and 4 qubits"),
        ("cx q[0:0], q[1:2];", "same size, but have 1 and 2 qubits"),
        ("def stop() { end; } gate g p { stop(); } g q[0];", "does more than apply gates"),
        ("if (s[0]) nothing q[0];", "'nothing' is not defined"),
        ("float[32] f = 1; rotl(f, 1);", "there is no function rotl(float[32], int)"),
        ("gphase q[0];", "takes exactly one argument"),
        ("int[1 - 1] k = 0;", "int[0] has no bits"),
        ("let r = q ++ s;", "++ joins two arrays, two registers of bits, or two of qubits"),
        ("int k = 0; k++;", "expected"),
        ("x q[0] ? ;", "unexpected character"),
        ("#pragma braket unitary([[0, 1e308], [1, 0]]) q[0]", "1e308 is not a constant that a unitary"),
        ("#pragma braket unitary([[0, s[0]], [1, 0]]) q[0]", "needs a square matrix"),
        ("#pragma braket unitary([[0, s], [1, 0]]) q[0]", "s is not a constant"),
        ("#pragma braket unitary q[0]", "needs a square matrix"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_valid_is_called_so(refusal, program, words):
    message = refusal(START + program)
    assert "not valid OpenQASM 3: line 3" in message and words in message


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("gphase q[0];", "gphase takes 1 parameter, not 0"),
        ("rx(1e308 * 10) q[0];", "an angle is inf"),
        ("rz(1e999 - 1e999) q[0];", "an angle is nan"),
        ("gate g(t) a { rx(t * t) a; } g(1e200) q[0];", "an angle is inf"),
        ("creg c[1]; if (c == 0) rx(1 / 1e-320) q[0];", "an angle is inf"),
    ],
)
def test_what_is_not_valid_in_version_2(refusal, program, words):
    assert f"not valid OpenQASM 2: line 3: {words}" in refusal(f"{Q2}qreg q[1];\n{program}")


@pytest.mark.parametrize(
    "text",
    [
        Q3 + "qubit[2] q; x q[0]; def f(bit b) -> bit { if (b) return 1; if (!b) return 0; } bit m = measure q[0];"
        "if (f(m)) x q[1];",
        Q3 + "qubit[1] a; qubit[1] b; def f(qubit p, qubit[1] r) { cx p, r; } x a; f(a, b);",
        Q2 + "qreg a[1]; qreg b[2]; x a; cx a, b; gphase(0) a;",
        Q2 + "qreg q[2]; x q; u0(1e300) q; rz(1e-100) q;",
    ],
)
def test_their_valid_neighbours_run(load, text):
    assert load(text).probability("11", [0, 1]) == 1


def test_a_width_meets_the_limit_before_it_takes_room(load):
    with pytest.raises(tg.LimitError, match="classical bits"):
        load(Q3 + "bool b = int[10 ** 15](1);")
