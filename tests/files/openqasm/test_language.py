"""OpenQASM by its specification. Expected states are written as Stim circuits, stabilizers or dense vectors."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import stim
from oracles import close, dense, stabilizers
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app

Q3 = 'OPENQASM 3.0; include "stdgates.inc";\n'
Q2 = 'OPENQASM 2.0; include "qelib1.inc";\n'


@pytest.fixture
def load(tmp_path):
    def loaded(text, **options):
        (tmp_path / "a.qasm").write_text(text)
        return tg.load(tmp_path / "a.qasm", **{"verify": True, "final_measurements": "ignore"} | options)

    return loaded


def is_made_by(state, circuit):
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(state.num_qubits)
    simulator.do(stim.Circuit(circuit.replace(";", "\n")))
    return stabilizers(state) == simulator.canonical_stabilizers()


CONSTRUCTS = [
    ("gate g(theta, phi) a { ry(theta) a; p(phi) a; } g(pi, 0) q[0];", "X 0"),
    ("x q[0:-1];", "X 0 1 2 3"),
    ("x q[2:-1:0];", "X 0 1 2"),
    ("x q[-1]; h q[0:2:3]; s q[:0];", "X 3; H 0 2; S 0"),
    ("x q[{3, 1}]; cx q[1], q[{0, 2}];", "X 0 1 2 3"),
    ("h q[0:1]; cx q[0:1], q[3:-1:2];", "H 0 1; CX 0 3 1 2"),
    ("let a = q[2:3] ++ q[0]; let b = a[1:]; x b[0]; h b[1];", "X 3; H 0"),
    ("for int i in [0:1] { h q[i]; }", "H 0 1"),
    ("for uint i in [3:-2:0] x q[i]; for int i in [1:0] x q[0];", "X 3 1"),
    ("for int i in {1, 2, 3} { h q[0]; }", "H 0"),
    ('bit[3] b = "101"; int k = 0; for bit v in b { if (v) x q[k]; k += 1; }', "X 0 2"),
    (
        "array[int[8], 2, 2] a = {{0, 3}, {2, 1}}; for int v in a[0] x q[v]; h q[a[1, 0]]; s q[sizeof(a, 1)];",
        "X 0 3; H 2; S 2",
    ),
    ("for int i in [0:9] { if (i == 1) continue; if (i == 3) break; x q[i]; }", "X 0 2"),
    ("int i = 0; while (i < 3) { h q[i]; i += 1; }", "H 0 1 2"),
    ("for int i in [1:3000001] { s q[0]; h q[1]; }", "H 1"),
    ("const int n = 2; const float t = tau / 4; rx(t * n) q[n ** 2 % 3];", "X 1"),
    ("x q[-7 / 2 + 4]; h q[-7 % 4 + 3];", "X 1; H 0"),
    ("uint[2] u = 7; int[2] i = 2; x q[u]; h q[i];", "X 3; H 2"),
    ('bit[4] b = "0011"; b = rotl(b, 1); b <<= 1; x q[popcount(b)]; if (b == 12 && ~b == 3) x q[0];', "X 2 0"),
    ("uint[4] u = 0; u[1] = 1; x q[u]; if (u[1] && !u[0]) x q[0];", "X 2 0"),
    ("angle[3] a = 3 * pi / 2; a += a; rx(a) q[0]; a >>= 1; rx(a) q[1];", "X 0; SQRT_X 1"),
    ("rx(arccos(-1.0)) q[0]; ry(2 * real(1 + 2im) * arcsin(sqrt(0.5))) q[1];", "X 0; H 1"),
    ("int k = 2; switch (k) { case 0, 1 { x q[0]; } case 2 { k = 5; x q[1]; } default { x q[2]; } }", "X 1"),
    ("int k = 1; { int k = 2; x q[k]; } h q[k];", "X 2; H 1"),
    ("sxdg q[0]; inv @ sx q[1]; pow(2) @ sx q[2]; h q[3]; pow(0.5) @ z q[3];", "SQRT_X_DAG 0 1; X 2; H 3; S 3"),
    ("h q[0]; negctrl @ x q[0], q[1]; ctrl @ inv @ pow(2) @ s q[0], q[1];", "H 0; X 1; CX 0 1"),
    ("h q[0]; ctrl @ gphase(pi / 2) q[0]; h q[1:2]; ctrl(2) @ gphase(pi) q[1], q[2];", "H 0 1 2; S 0; CZ 1 2"),
    ("gate a x { t x; } gate b x { a x; a x; } h q[0]; pow(-1) @ b q[0];", "H 0; S_DAG 0"),
    ("gate g a { for int i in [0:40] { x a; } } gate x a { h a; } g q[0]; x q[1];", "X 0; H 1"),
    ("def bell(qubit a, qubit b) { h a; cx a, b; } bell(q[0], q[1]); bell(q[3], q[2]);", "H 0 3; CX 0 1 3 2"),
    ("def f(qubit[2] r, int k) -> int { x r[k]; return k + 2; } h q[f(q[0:1], 1)];", "X 1; H 3"),
    ("def f(int n) -> int { if (n < 2) return 1; return f(n - 1) + f(n - 2); } x q[f(60) % 3];", "X 2"),
    ("def f(mutable array[int, #dim = 1] a) { a[0] = 3; } array[int, 1] b = {0}; f(b); x q[b[0]];", "X 3"),
    ("duration d = 2 * 10ns; stretch s; delay[d] q; box[d] { x q[0]; } barrier; nop q[1];", "X 0"),
    ("x q[0]; end; x q[1];", "X 0"),
    ("input float unused; extern f(int) -> int; output bit o; @note this\nx q[0];", "X 0"),
    ("x q[0]; c[0] = measure q[0]; if (c[0] == 1) x q[1]; else x q[2];", "X 0 1"),
    ("x q[1]; c = measure q[0:1]; if (c != 0) x q[2]; if (c == 2 && c[0] ^ c[1]) x q[3];", "X 1 2 3"),
    ("x q[1]; measure q[0:1] -> c; x q[int(c)]; rx(pi * c[1]) q[3]; pow(c[0]) @ x q[0];", "X 1 2 3"),
    ("x q[0]; bit m = measure q[0]; int k = 1; if (m) k = 3; x q[k];", "X 0 3"),
    ("x q[0]; c = measure q[0:1]; c = c + 1; switch (int(c)) { case 2 { x q[2]; } default { x q[3]; } }", "X 0 2"),
    ("bit m = 0; int n = 0; while (!m) { reset q[0]; h q[0]; m = measure q[0]; n += 1; } if (n > 0) x q[1];", "X 0 1"),
    ("while (true) { h q[0]; c[0] = measure q[0]; if (c[0]) break; } x q[1];", "X 0 1"),
    ("x q[1]; for int i in [0:2] { c[0] = measure q[i]; if (c[0]) break; x q[3]; } x q[2];", "X 1 2 3"),
    ("x q[1]; for int i in [0:2] { c[0] = measure q[i]; if (!c[0]) continue; x q[3]; }", "X 1 3"),
    ("def f(qubit a) -> int { bit m = measure a; if (m) return 2; x a; return 3; } x q[0]; x q[f(q[0])];", "X 0 2"),
    (
        "def f(qubit a) -> bool { x a; return true; } c[0] = measure q[0]; if (c[0] && f(q[1]) || f(q[2])) x q[3];",
        "X 2 3",
    ),
    ("x q[0]; c[0] = measure q[0]; if (c[0]) end; x q[1];", "X 0"),
    ("h q[0]; cx q[0], q[1]; c = measure q[0:1]; bit parity = c[0] ^ c[1];", "H 0; CX 0 1"),
]


@pytest.mark.parametrize(("program", "circuit"), CONSTRUCTS, ids=[program[:45] for program, _ in CONSTRUCTS])
def test_constructs(load, tmp_path, program, circuit):
    for seed in range(3 if "measure" in program else 1):
        state = load(f"{Q3}qubit[4] q; bit[2] c;\n{program}", seed=seed, verify="3000001" not in program)
        assert is_made_by(state, circuit)
    if "3000001" not in program:
        result = CliRunner().invoke(app, ["convert", str(tmp_path / "a.qasm"), str(tmp_path / "a.json")])
        assert (
            result.exit_code == 0 and "as qasm3" in result.stderr and "reading itself was not checked" in result.stderr
        )
        assert is_made_by(tg.load(tmp_path / "a.json"), circuit)


@pytest.mark.parametrize(
    ("program", "vector"),
    [
        ("gate myx a { U(pi,0,pi) a; gphase(-pi/2); } qubit[2] q; h q[0]; ctrl @ myx q[0], q[1];", [1, 0, 0, 1]),
        ("qubit[2] q; h q[0]; ctrl @ U(pi, 0, pi) q[0], q[1];", [1, 0, 0, 1j]),
        ("qubit q; U(pi, 0, pi) q;", [0, 1]),
        ("qubit q; u3(pi, 0, pi) q; gphase(0);", [0, -1j]),
        ("const int n = 1; qubit[n] q; pow(0.5) @ gphase(-pi); inv @ gphase(pi / 4);", [np.exp(0.25j * np.pi), 0]),
        ("x $1;", [0, 0, 1, 0]),
    ],
)
def test_phases(load, program, vector):
    assert close(dense(load(Q3 + program)), np.array(vector) / np.linalg.norm(vector))


@pytest.mark.parametrize("name", ["p", "u", "sx", "swap", "input", "angle", "bit"])
def test_a_register_of_version_2_may_have_any_name(load, name):
    assert is_made_by(load(f"{Q2}qreg {name}[1]; rx(1/2*pi*2^1) {name}[0]; h {name}[0]; gphase(0) {name};"), "X 0; H 0")
    assert is_made_by(load(f"{Q2}qreg {name}[1]; h {name}[0];"), "H 0")


@pytest.mark.parametrize("header", [Q2, Q3])
def test_a_definition_is_worked_out_once(load, header):
    gates = "".join(f"gate g{k + 1} a,b {{ g{k} a,b; g{k} a,b; }}" for k in range(22))
    state = load(f"{header}gate g0 a,b {{ h a; cx a,b; s b; }}{gates} qreg q[2]; g22 q[0],q[1];")
    once = stim.Tableau.from_circuit(stim.Circuit("H 0\nCX 0 1\nS 1"))
    assert stabilizers(state) == (once**2**22).to_stabilizers(canonicalize=True)


def test_so_is_a_subroutine(load):
    routines = "".join(f"def f{k + 1}(qubit a) {{ f{k}(a); f{k}(a); }}" for k in range(21))
    state = load(f"{Q3}def f0(qubit a) {{ h a; s a; }}{routines} qubit q; f21(q);")
    once = stim.Tableau.from_circuit(stim.Circuit("H 0\nS 0"))
    assert stabilizers(state) == (once**2**21).to_stabilizers(canonicalize=True)


def test_includes(load, tmp_path):
    (tmp_path / "inner.inc").write_text("const int n = 2;\ngate bad a {\nt a; }")
    (tmp_path / "outer.inc").write_text('include "inner.inc"; gate flip a { x a; }')
    assert is_made_by(load(f'{Q3}include "outer.inc"; qubit[n] q; flip q;'), "X 0 1")
    with pytest.raises(tg.NotCliffordError, match=r"line 2, instruction 0: `bad q\[0\]` \(at line 3 of inner.inc, `t"):
        load(f'{Q3}include "outer.inc"; qubit q; bad q;')
    with pytest.raises(tg.FileError, match=r"'none\.inc' was not found"):
        load(f'{Q3}include "none.inc";')
    (tmp_path / "inner.inc").write_text('include "outer.inc";')
    for header in (Q2, Q3):
        with pytest.raises(tg.LimitError, match="nested includes"):
            load(f'{header}include "outer.inc";')


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("input float a;\nrx(a) q[0];", "line 4: unsupported feature of OpenQASM 3: the input 'a'"),
        ("extern f(int) -> int; x q[f(1)];", "unsupported.*extern function 'f'"),
        ("defcal g $0 { } g q[0];", "unsupported.*defcal"),
        ("rx(10ns / 5ns) q[0];", "unsupported.*duration"),
        ("bit m = measure q[0]; for int i in [0:m] x q[1];", "unsupported.*range that depends on a measurement"),
        ("x q[2];", "not valid OpenQASM 3: line 3: the index 2 is outside"),
        ("x q[0:2];", "not valid.*slice"),
        ("cx q[0], q[0];", "not valid.*same qubit twice"),
        ("cx q[0];", "not valid.*acts on 2 qubits"),
        ("rx q[0];", "not valid.*takes 1 parameters"),
        ("cnot q[0], q[1];", "not valid.*'cnot' is not defined"),
        ("int k; x q[k];", "not valid.*before it has a value"),
        ("const int k = 1; k = 2;", "not valid.*constant"),
        ("int k = 0; gate g a { rx(k) a; } g q[0];", "not valid.*'k' is not constant"),
        ("gate g a { x q[0]; } g q[1];", "not valid.*its own qubits"),
        ("gate g a { g a; } g q[1];", "not valid.*'g' is not defined"),
        ("rx(1.0 / 0) q[0];", "not valid.*division by zero"),
        ("bit m = measure q[0]; int k = 1 / m; reset q;", "not valid.*line 3.*by zero"),
        ("for int i in {1,2,3} { h q[0]; }\nt q[1];", r"line 4, instruction 3: `t q\[1\]` is not a Clifford"),
        ("bit m = measure q[0]; if (m) {\nt q[1]; }", r"\(at line 4, `t q\[1\]` inside it\)"),
        ("while (true) { }", "while_iterations"),
        ("for int i in [0:10**12] rx(i * pi) q[0];", "past the limit instructions"),
        ("for int i in [0:10**12] x q[0];", "past the limit operations"),
        ("def f(int n) { f(n + 1); } f(0);", "nested"),
        ("int k = 2 ** 10 ** 12;", "unsupported.*bits"),
        ("for int i in [1:20000000] rx(pi / 20000000) q[0];", "differences add up to 1.6"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(load, program, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        load(f"{Q3}qubit[2] q;\n{program}")


@pytest.mark.parametrize(
    ("program", "message"),
    [("rx(1/2*pi) q;", "1/2 divides two integers"), ("#pragma vendor swap\n", "pragma"), ("cal { }", "cal block")],
)
def test_what_is_passed_over_or_surprising_is_mentioned(load, program, message):
    with pytest.warns(tg.TwoGraphWarning, match=message):
        assert load(f"{Q3}qubit q;\n{program}").probability("0") == 1


def test_a_rounded_angle_is_refused_with_the_tolerance_that_accepts_it(load):
    for angle, tolerance in (("1.57079", "4e-06"), ("1.5708", "2e-06")):
        program = f"{Q2}qreg q[2]; h q[0]; rz({angle}) q[0]; cx q[0], q[1]; rz({angle}) q[1];"
        with pytest.raises(tg.NotCliffordError, match=f"away from one, which tolerance={tolerance}"):
            load(program.replace(f"rz({angle}) q[1];", ""))
        assert is_made_by(load(program, tolerance=float(tolerance)), "H 0; CX 0 1; Z 0")
    with pytest.raises(tg.TwoGraphError, match="tolerance must be"):
        load(program, tolerance=0.5)


def test_threads_leave_standard_error_alone(tmp_path):
    (tmp_path / "a.qasm").write_text(Q3 + "qubit q;" + "h q;" * 201)
    before = sys.stderr
    with ThreadPoolExecutor(4) as threads:
        assert all(state.expectation("X") == 1 for state in threads.map(tg.load, [tmp_path / "a.qasm"] * 12))
    assert sys.stderr is before


def random_block(rng, depth, in_loop):
    """The same statements in OpenQASM and in Python, where `s` is Stim's simulator."""
    qasm, python = [], []
    for _ in range(rng.integers(1, 4)):
        a, b, k = (int(v) for v in rng.integers(3, size=3))
        choices = [
            (f"h q[{a}]; s q[{b}];", [f"s.h({a}); s.s({b})"]),
            (f"cx q[{a}], q[{(a + 1) % 3}];", [f"s.cx({a}, {(a + 1) % 3})"]),
            ("sx q[k];", ["s.sqrt_x(k)"]),
            (f"k = (k + {k} + c[{a}]) % 3;", [f"k = (k + {k} + c[{a}]) % 3"]),
            (f"k = {k};", [f"k = {k}"]),
            (f"x m[{a}]; c[{b}] = measure m[{a}];", [f"s.x({3 + a}); c[{b}] = int(s.measure({3 + a}))"]),
            (f"c[{a}] = c[{b}] ^ 1;", [f"c[{a}] = c[{b}] ^ 1"]),
        ]
        choices += [(f"if (c[{a}]) {jump};", [f"if c[{a}]: {jump}"]) for jump in ("break", "continue") * in_loop]
        kind = int(rng.integers(6)) if depth else 9
        if kind < 3:
            (text, lines), (other, other_lines) = (random_block(rng, depth - 1, in_loop or kind > 0) for _ in "ab")
            inside, n = [f"  {line}" for line in lines], f"n{depth}"
            choices = [
                (
                    f"if (c[{a}] || k == {k}) {{ {text} }} else {{ {other} }}",
                    [f"if c[{a}] or k == {k}:", *inside, "else:", *(f"  {line}" for line in other_lines)],
                ),
                (
                    f"for int i in [1:{2 + 33 * (depth == 1)}] {{ {text} }}",
                    [f"for _ in range({2 + 33 * (depth == 1)}):", *inside],
                ),
                (
                    f"{{ int n = 0; while (n < 3 && k != {k}) {{ n += 1; {text} }} }}",
                    [f"{n} = 0", f"while {n} < 3 and k != {k}:", f"  {n} += 1", *inside],
                ),
            ][kind : kind + 1]
        text, lines = choices[rng.integers(len(choices))]
        qasm.append(text), python.extend(lines)
    return " ".join(qasm), python


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_that_depend_on_measurements_do_what_python_does(load, seed):
    text, lines = random_block(np.random.default_rng(seed), 3, False)
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(6)
    simulator.x(3)
    exec("\n".join(lines), {"s": simulator, "c": [1, 0, 0], "k": 1})
    state = load(f"{Q3}qubit[3] q; qubit[3] m; x m[0]; bit[3] c = measure m; int k = c[0]; {text}", verify=seed < 10)
    assert stabilizers(state) == simulator.canonical_stabilizers()
