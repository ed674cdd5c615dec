"""Classical arithmetic, with operands that are known and with operands that depend on a measurement.

Expected values are C's, as gcc prints them, or are worked out by hand from the specification.
"""

import ctypes
import operator

import numpy as np
import pytest

import tg_quantum as tg

Q3 = 'OPENQASM 3.0; include "stdgates.inc";\n'
ONE = {"known": "bit one = 1;", "measured": "bit one = measure q[2];"}
"""Two ways to get a bit that is 1."""

BUMP = "def bump(mutable array[int, 1] z) -> int { z[0] += 10; return 5; } array[int, 1] a = {one};"


@pytest.fixture(params=ONE)
def holds(request, tmp_path):
    def whether(setup, fact):
        program = f"{Q3}qubit[3] q; x q[2]; {ONE[request.param]} {setup} if ({fact}) x q[0]; else x q[1];"
        (tmp_path / "a.qasm").write_text(program)
        return tg.load(tmp_path / "a.qasm", final_measurements="keep").probability("101") == 1

    return whether


FACTS = [
    # Integer promotions and conversions
    ("uint[8] n = 200 * one; uint[8] two = 2;", "n * two == 400 && two - n == -198 && -n == -200"),
    ("int[32] a = -one; uint[32] b = 1;", "!(a < b) && a / b == 4294967295 && (a | b) > 0"),
    ("int[64] a = -one; uint[32] b = 1;", "a < b && a + 0 < b && -(-a) < b"),
    ("uint[32] b = one;", "b - 2 > 0 && -b == 4294967295 && b < 2 ** 32 && b + 2 ** 40 > 2 ** 40"),
    ("int[8] a = -one; uint[8] b = 1;", "(a | b) == -1 && (b | a) + 0 < 0 && a < b"),
    ("int[32] a = -2 * one; uint[32] three = 3;", "a ** three == -8"),
    ("bool b = one; int[8] i = 64 * one;", "b << 1 == 2 && i << 1 == 128 && true << 1 == 2"),
    ("uint[8] u = 200 * one;", "u << 1 == 144 && ~u == 55 && ~(u & 8) == 247"),
    ("uint[8] u = 1; int k = 2 * one;", "(u | k) << 7 == 384"),
    ("uint u = one; uint[32] w = 4294967295;", "u + w == 2 ** 32 && u + -1 == 0 && u * -0.5 == -0.5"),
    # Registers of bits
    ("int k = 1; k += measure q[2];", "k == 2"),
    ("int k = 9; k += measure q[1:2];", "k == 11"),
    ("bit[2] c = 3 * one; int k = 1;", "c + k == 4 && c * 100 == 300 && c + 1 == 0 && c + 1 + 3 + 1 == 0"),
    ("bit[32] c = 2 ** 31 * one; int[32] i = 5;", "i < c"),
    ("bit[2] c = 3 * one;", "(int(c[1]) << 1 | c[0] << 0) == 3"),
    ("bit[2] c = 1 * one; let later = c[0] + 1; c[0] = measure q[0];", "later == 2"),
    # Floats and angles
    ("float[32] big = 16777216 * one; float[32] small = 1;", "big + small == big && big + 1 == big && big + 1.0 > big"),
    ("float[32] big = 16777216 * one;", "big == 16777217 && big != 16777217.0"),
    ("float[32] huge = 1e30 * one;", "huge * huge > 1e308"),
    ("complex[float[32]] z = 16777216 * one;", "real(z + 1) == 16777216 && real(z + 1.0) == 16777217"),
    ("float[32] f = pi * one;", "angle[32](f) == angle[32](pi) && angle(f / 2) == angle(pi / 2)"),
    ("float f = tau * (127.0 / 512) * one;", 'bit[8](angle[8](f)) == "01000000"'),
    ("angle[64] a = bit[64](2 ** 63 + 16 * one);", "bit[60](angle[60](a)) == 2 ** 59 + 1"),
    # The order of evaluation
    (BUMP + "int k = a[0] + bump(a);", "k == 6 && a[0] == 11"),
    (BUMP + "int k = bump(a) + a[0];", "k == 16"),
    (BUMP + "int k = mod(a[0] + 1, bump(a) + 2);", "k == 2"),
    (BUMP + "bool b = one || bump(a) == 5; a[0] = 1; b = !one && bump(a) == 5;", "a[0] == 1"),
    (BUMP + "a[0] = 1; bool b = one && bump(a) == 5;", "a[0] == 11 && b"),
    # Indices
    ("array[int, 3] a = {5, 6, 7}; int i = -one; int k; k = a[i];", "k == 7"),
    (
        "def f(int n, bit b) -> int { int r = 0; bit[2] c = 2; if (n > 0) r = 2 * f(0, !b); r += c[b]; return r; }",
        "f(1, one) == 1",
    ),
    (
        "def f(int n, bit b) -> int { if (n < 0) return 0; bit[2] c = 2; "
        "int r; r = c[b] + 2 * f(n - 1, !b); return r; }",
        "f(1, one) == 1",
    ),
]


@pytest.mark.parametrize(("setup", "fact"), FACTS, ids=[fact[:40] for _, fact in FACTS])
def test_facts(holds, setup, fact):
    assert holds(setup, fact)


def test_a_false_fact_is_seen_to_be_false(holds):
    assert not holds("", "one == 0")


@pytest.mark.parametrize(
    ("setup", "fact", "warning"),
    [
        ("bit[2] c = 3 * one;", "((c[1] << 1) | c[0]) == 1", r"line 2: << moves a single bit off.*int\(c\[1\]\) << 1"),
        ("uint n = 5 * one;", "(0 - 1) % n == -1", "line 2: .*uint without a width met a negative number"),
        ("uint n = one;", "-n < 0", "uint without a width met a negative number"),
    ],
)
def test_doubtful_arithmetic_is_mentioned(holds, setup, fact, warning):
    with pytest.warns(tg.TwoGraphWarning, match=warning):
        assert holds(setup, fact)


def test_an_index_inside_an_angle_divides_integers_quietly(holds):
    assert holds("array[float, 2] t = {0, 1}; def f() -> int { return 1 / 2; } rx(t[1 / 2] + f()) q[0];", "one")


def test_a_size_is_worked_out_with_promotions(tmp_path):
    (tmp_path / "a.qasm").write_text(Q3 + "const uint[8] n = 200; const uint[8] two = 2; qubit[n * two] q;")
    assert tg.load(tmp_path / "a.qasm").num_qubits == 400


C_TYPES = {
    f"{sign}int[{width}]": getattr(ctypes, f"c_{sign}int{width}") for sign in ("", "u") for width in (8, 16, 32, 64)
}
OPERATORS = {"+": operator.add, "-": operator.sub, "&": operator.and_, "^": operator.xor, "<": operator.lt}


def type_in_c(a, b):
    """Section 6.3.1.8 of C99, for these types on a machine whose int has 32 bits."""
    for candidate in ("uint[64]", "int[64]", "uint[32]"):
        if candidate in (a, b):
            return candidate
    return "int[32]"


@pytest.mark.parametrize("a_type", C_TYPES)
def test_every_pair_of_integer_types_is_converted_as_in_c(holds, a_type):
    rng = np.random.default_rng(0)
    setup = []
    facts = []
    for index, b_type in enumerate(C_TYPES):
        a, b = (int(number) for number in rng.integers(-300, 100, size=2))
        setup.append(f"{a_type} a{index} = {a} * one; {b_type} b{index} = {b};")
        common = C_TYPES[type_in_c(a_type, b_type)]
        left = common(C_TYPES[a_type](a).value).value
        right = common(C_TYPES[b_type](b).value).value
        for symbol, function in OPERATORS.items():
            facts.append(f"int(a{index} {symbol} b{index}) == {common(function(left, right)).value}")
    assert holds(" ".join(setup), " && ".join(facts))
