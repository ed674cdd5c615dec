"""The less common corners of OpenQASM. Expected values are worked out by hand from the specification."""

import numpy as np
import pytest
from oracles import close, dense

import tg_quantum as tg

Q3 = 'OPENQASM 3.0; include "stdgates.inc";\n'
Q2 = 'OPENQASM 2.0; include "qelib1.inc";\n'


FACTS = [
    ("uint u = -1;", "u == 2 ** 64 - 1"),
    ("int[4] i = 9;", "i == -7"),
    ("int i = int(-2.75); uint[4] u = uint[4](3.5);", "i == -2 && u == 3"),
    ("uint[8] a = 20; int[16] b = -30;", "a + b == -10"),
    ("uint[32] a = 1; int[32] b = 2;", "a - b == 2 ** 32 - 1"),
    ("uint[2] u = 1;", "(u | 4) == 5 && (u ^ 3) == 2"),
    ("float[16] f = 2049;", "f == 2048"),
    ("", "mod(7, 4) == 3 && 7.5 % 2 == 1.5 && 2.0 ** -1 == 0.5"),
    ("", "floor(-1.5) == -2 && ceiling(1.25) == 2"),
    ('bit[4] b = "0011";', 'rotr(b, 1) == "1001"'),
    ("complex z = 1 + 2im;", "z * z == -3 + 4im && z != 1 && imag(z) == 2"),
    ("complex z = -4;", "sqrt(z) == 2im"),
    ("angle[3] a = pi / 4;", "a * 9 == a && 2 * a == pi / 2 && a < pi"),
    ("angle[3] a = pi;", "a / 2 == pi / 2 && a * 0.5 == pi / 2"),
    ("angle[3] a = pi / 4; angle[4] b = 3 * pi / 2;", "b / a == 6 && a - b == 3 * pi / 4"),
    ("angle[3] a = pi / 4;", "-a == 7 * pi / 4 && ~a == 3 * pi / 2"),
    ("angle[3] a = 3 * pi / 2; bit[3] b = bit[3](a); angle[3] back = angle[3](b);", 'b == "110" && back == a'),
    ("uint[4] u = 0; u[{3, 0}] = 1; int k = 0; k[2:3] = 3;", "u == 8 && k == 12 && k[1:2] == 2"),
    ('bit[2] a = "01"; bit[2] b = "10"; let both = a ++ b; both[1] = 1;', "both == 11 && a == 3"),
    ("array[int, 3] a = {1, 2, 3}; a[1:2] = a[0:1];", "a[0] == 1 && a[1] == 1 && a[2] == 2"),
    ("array[int, 2] a = {1, 2}; array[int, 1] b = {3}; let c = a ++ b;", "sizeof(c) == 3 && c[2] == 3"),
    ("const int n = 3; def f() -> int { return n; }", "f() == 3"),
    ("int k = 0; for int i in [0:99] { } for int i in [9:-4:0] k += i;", "k == 15"),
    ("x q[1]; int k = measure q[1]; k ^= measure q[1]; measure q[1];", "k == 0"),
    ("x q[1]; bit m = measure q[1]; int k = " + " + ".join(["m"] * 1500) + ";", "k == 1500"),
    ("const int n = 0; qubit[n] none; h none; bit[n] empty; 1 + 1;", "empty == 0"),
]


@pytest.mark.parametrize(("setup", "fact"), FACTS, ids=[fact[:40] for _, fact in FACTS])
def test_classical_values(load, setup, fact):
    state = load(f"{Q3}qubit[3] q; {setup} if ({fact}) x q[0]; if (!({fact})) x q[2];")
    assert state.probability([1, 0], [0, 2]) == 1


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("int k; int k;", "'k' is declared twice"),
        ("x r;", "'r' is not defined"),
        ("const int n = -1; qubit[n] r;", "the size -1 is negative"),
        ("x q[0.5];", "an index must be an integer, not a value of type float"),
        ("rx(1e308 * 10) q[0];", "an angle is inf"),
        ("x q[0:0:1];", "a range needs a step other than 0"),
        ("x q[0, 1];", "only an array takes several indices"),
        ("float f = 1; x q[f[0]];", "a value of type float takes no index"),
        ("let r = q ++ q[0];", "no qubit in common"),
        ("int k = 0; x k;", "a classical value stands where a qubit should"),
        ("int k = q;", "a qubit stands where a number should"),
        ("array[int, 1] a = {0}; int k = a;", "an array stands where a number should"),
        ("array[int, 2] a = {0};", "an array of 2 is given a value of another shape"),
        ("array[int, 1] a = {0}; int k = sizeof(a, 1);", "sizeof takes an array and one of its dimensions"),
        ('bit[2] b = "101";', r"bit\[3\] is assigned to bit\[2\]"),
        ("float f = 1im;", "complex cannot be converted to float"),
        ("angle a = pi; int k = a;", "angle cannot be converted to int"),
        ("bit[2] b = 1.5;", r"float cannot be converted to bit\[2\]"),
        ("int k = 2 ** -1;", "no integer power -1; write 2.0"),
        ("int k = 1.5 & 1;", "the operator & does not take float and int"),
        ("bool b = 1im < 2;", "the operator < does not take complex and int"),
        ("int k = ~1.5;", "the operator ~ does not take float"),
        ("int k = sin(1, 2.0);", r"there is no function sin\(int, float\)"),
        ("bit m = measure q;", "2 qubits are measured into 1 bits"),
        ("bit m = measure q[0]; const int k = m;", "the constant 'k' depends on a measurement"),
        ("bit m = measure q[0]; int k; if (m) k = 1; if (k == 1) x q[1];", "read before it has a value"),
        ("bit m = measure q[0]; int k = m + 5; x q[k];", "the index 5 is outside its register"),
        ("switch (1) { case 1 { } case 2, 1 { } }", "a value has two cases"),
        ("int k = 1; for int i in k { }", "a for loop runs over a range"),
        ("gate g a { } gate g a { }", "the gate 'g' is defined twice"),
        ("gate g(a) a { }", "two arguments of one name"),
        ("ctrl(3) @ x q[0], q[1];", r"ctrl\(3\) does not fit a gate on 2 qubits"),
        ("qubit[3] r; cx q, r;", "must have the same size"),
        ("qubit[20] r; cx r, r[7];", "the same qubit twice"),
        ("def f() { } def f() { }", "the subroutine 'f' is defined twice"),
        ("def f(qubit a) { } f q[0];", "'f' is a subroutine, so its arguments go in brackets"),
        ("def f(qubit a) { } f(q[0], q[1]);", "'f' takes 1 arguments, not 2"),
        ("def f(qubit a) { } f(q);", "the argument 'a' takes 1 qubits"),
        ("def f(readonly array[int, 1] a) { } f(1);", "the argument 'a' takes an array"),
        ("def f() { } int k = f();", "'f' returns nothing"),
        ("def f() { return 1; } f();", "must return a value exactly if it declares a type"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0], q[1]", "the matrix acts on 1 qubits, but 2 are given"),
        ("#pragma braket unitary([[0, +], [1, 0]]) q[0]", "expected an expression"),
        ("x q[0] q[1];", "expected"),
    ],
    ids=lambda value: value[:30],
)
def test_invalid_programs(load, program, message):
    with pytest.raises(tg.FileError, match=f"not valid OpenQASM 3: line 3: .*{message}"):
        load(f"{Q3}qubit[2] q;\n{program}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (Q3 + "int k = 10ns;", "line 2: unsupported.*depends on a duration"),
        (Q3 + "int k = array[int, 1](0);", "line 2: unsupported.*a cast to an array"),
        (Q3 + "bit b = measure_iq $0;", "line 2: unsupported.*defined by pulses"),
        (Q3 + "qubit q; x $0;", "unsupported.*declared qubits beside physical ones"),
        (Q2 + "opaque magic a; qreg q[1];\nmagic q;", "line 3: unsupported.*the opaque gate 'magic'"),
        ("OPENQASM 4.0; qubit q;", "line 1: unsupported"),
        (Q3 + "int k = " + "9" * 5000 + ";", "not valid OpenQASM 3"),
        ("// Nothing but a comment", "holds no OpenQASM statement"),
        # The first fault is only a name that version 3 has taken, so the second one is reported.
        (Q2 + "qreg input[1];\nh input[0]];", "not valid OpenQASM 2: line 3"),
    ],
    ids=lambda value: value[-30:],
)
def test_other_refusals(load, text, message):
    with pytest.raises(tg.FileError, match=message):
        load(text)


def test_brakets_noise_cannot_be_sampled(load):
    with pytest.raises(tg.FileError, match=r"unsupported.*sampling Braket's noise"):
        load("OPENQASM 3.0; qubit q;\n#pragma braket noise bit_flip(0.1) q", noise="sample")


def test_a_recursion_too_deep_for_python_is_a_limit_too(load):
    with tg.limits(nesting=10**6), pytest.raises(tg.LimitError, match="than Python can follow"):
        load(Q3 + "def f(int n) { f(n + 1); } f(0);")


@pytest.mark.parametrize(
    ("program", "vector"),
    [
        ("h q[0]; negctrl @ gphase(pi / 2) q[0];", [1j, 1, 0, 0]),
        ("h q; negctrl(2) @ gphase(pi) q[0], q[1];", [-1, 1, 1, 1]),
        # The specification's u2(φ, λ) is e^(-i(φ + λ)/2) times Qiskit's, and Qiskit's u2(0, π) is H.
        ("u2(0, pi) q[0]; gphase(0);", [-1j, -1j, 0, 0]),
        ("gate g a { barrier a; x a; } ctrl @ g q[0], q[1]; g q[0]; ctrl @ g q[0], q[1];", [0, 0, 0, 1]),
        ("def f(qubit a) { x a; return; h a; } f(q[1]);", [0, 0, 1, 0]),
        ("def global_phase(float t) { x q[0]; } global_phase(1.0);", [0, 1, 0, 0]),
    ],
)
def test_vectors(load, program, vector):
    assert close(dense(load(f"{Q3}qubit[2] q; {program}")), np.array(vector) / np.linalg.norm(vector))


def test_gates_on_large_registers(load):
    state = load(f"{Q3}qubit[20] a; qubit[20] b; qubit c; x a; cx a, b; x c; cx c, b[0:17];")
    assert state.probability([1] * 20 + [0] * 18 + [1] * 3) == 1


@pytest.mark.parametrize(
    ("before", "after", "is_read_out"),
    [
        ("h a;", "h a;", True),
        ("h a;", "s a;", False),
        ("", "h a;", False),
        # These gates are not among those that are multiplied out.
        ("inv @ h a;", "h a;", False),
    ],
)
def test_a_measurement_between_gates_is_read_out_only_if_they_cancel(load, before, after, is_read_out):
    routine = f"def m(qubit a) -> bit {{ {before} bit b = measure a; {after} return b; }}"
    state = load(f"{Q3}{routine} qubit[2] q; h q[0]; cx q[0], q[1]; bit c = m(q[0]);")
    assert tg.entropy(state, [0]) == (1 if is_read_out else 0)


@pytest.mark.parametrize(
    "text",
    [
        "My first circuit\n\nOPENQASM 3; qubit q; U(pi, 0, pi) q;",
        'openqasm 2.0; include "qelib1.inc"; qreg q[1]; x q;',
        'include "stdgates.inc"; qubit q; x q;',
        'include "qelib1.inc"; // "stdgates.inc"\nqreg q[1]; x q;',
        'include "hqslib1.inc"; qreg q[1]; creg c[1]; c[0] = 1 ^ 0; if (c == 1) x q;',
    ],
)
def test_titles_and_headers_that_are_missing_or_in_lower_case(load, text):
    assert load(text).probability("1") == 1


def test_statements_above_the_header_are_not_a_title(load):
    with pytest.raises(tg.FileError, match="not valid OpenQASM 3: line 2"):
        load("qubit q;\nOPENQASM 3; U(pi, 0, pi) q;")


@pytest.mark.parametrize("only_for_our_evaluator", ["", "gphase(0) q;"])
def test_delays_and_conditional_own_gates_of_version_2(load, only_for_our_evaluator):
    text = f"""{Q2}opaque delay(t) a; opaque delay_1(t) a; gate flip a {{ x a; }} qreg q[2]; creg c[1];
        flip q[0]; delay(5) q[0]; delay_1(7) q; measure q[0] -> c[0]; if (c == 1) flip q[1];"""
    assert load(text + only_for_our_evaluator).probability("11") == 1


def test_a_message_names_the_line_in_version_2(load):
    text = f"{Q2}qreg q[3]; creg c[3];\nh q; barrier q;\nmeasure q -> c; reset q[1];\nif (c == 1) x q;\nt q[2];\n"
    with pytest.raises(tg.NotCliffordError, match=r"line 6, instruction 11: `t q\[2\]`"):
        load(text)
