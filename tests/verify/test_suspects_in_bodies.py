"""Faults in loops, boxes, definitions and subroutines; long circuits; and what the search costs."""

import pickle
import re

import numpy as np
import pytest
import stim
from oracles import random_lines
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import SGate
from qiskit.quantum_info import Clifford

import tg_quantum as tg
from tg_quantum.verify.circuits.repairs import _recurring_fault

QASM_3 = 'OPENQASM 3.0; include "stdgates.inc";\nqubit[5] q;\n'
QASM_2 = 'OPENQASM 2.0; include "qelib1.inc";\nqreg q[5];\n'
USES = "f q[0], q[1];\nf q[1], q[2];\nf q[3], q[2];\n"
ROUND = "h q[0];\ncx q[0], q[1];\n<s q[1];>\ncx q[1], q[2];\nh q[2];\ncx q[2], q[3];\n"


def told(a, b):
    """The first repair that is printed, and where it is to go."""
    text = str(tg.compare_circuits(a, b).suspects[0])
    advice = re.search(r"Inserting `(.+?)` (.+?),? makes the circuits equal", text)
    return f"{advice[1]} {advice[2]}"


def told_of_files(text, path):
    """The second file lacks what stands in angle brackets."""
    right = path.with_stem("right")
    right.write_text(re.sub("[<>]", "", text))
    path.write_text(re.sub("<.*?>", "", text))
    return told(right, path)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            QASM_3 + "for int i in [0:3] {\nh q[i];\ncx q[i], q[i+1];\n<s q[i+1];>\n}",
            "S 1 after each gate that line 5 applies, on that gate's own qubits",
        ),
        (
            QASM_3 + "for int i in [0:3] {\n<s q[i+1];>\ncx q[i], q[i+1];\nh q[i];\n}",
            "S 1 before each gate that line 5 applies, on that gate's own qubits",
        ),
        (QASM_3 + f"for int i in [0:4] {{\n{ROUND}}}", "S 1 after each gate that line 5 applies"),
        (QASM_3 + f"for int i in [0:100] {{\n{ROUND}}}", "S 1 after each gate that line 5 applies"),
        (
            QASM_3 + f"for int i in [0:4] {{ {ROUND} }}".replace("\n", " "),
            "S 1 after gate 2 of every 5 that line 3 applies",
        ),
        (
            QASM_3 + f"for int i in [0:100] {{ {ROUND} }}".replace("\n", " "),
            "S 1 after gate 2 (line 3, gate 2 of the 5 that it applies) of the loop that is gate 1 (line 3), "
            "in every pass",
        ),
        (
            QASM_3 + "def f(qubit a, qubit b) {\nh a;\ncx a, b;\n<s b;>\nh b;\ncz a, b;\n}\n"
            "f(q[0], q[1]);\nf(q[1], q[2]);\nf(q[3], q[2]);",
            "S 1 after each gate that line 5 applies, on that gate's own qubits",
        ),
        (
            QASM_3 + "gate f a, b {\nh a;\ncx a, b;\n<s b;>\nh b;\ngphase(1);\ncz a, b;\n}\n" + USES,
            "S 1 after gate 2 (line 5) of the definition of `f`, on that gate's own qubits",
        ),
        (
            QASM_2 + "gate f a, b { h a; cx a, b; <s b;> h b; barrier a; cz a, b; }\n" + USES,
            "S 1 after gate 2 of the definition of `f`, on that gate's own qubits",
        ),
        (
            QASM_3 + "gate f a, b, c {\nh a;\ncx a, b;\n<s b;>\ncx c, b;\n}\nf q[3], q[4], q[0];",
            "S 4 after gate 2 (line 5) of the `f` that is gate 1 (line 9), "
            "in that use alone and on the qubits of the whole circuit",
        ),
        (
            QASM_3 + "for int i in [0:3] {\nh q[i];\ncx q[i], q[i+1];\n<if (i == 2) s q[3];>\n}",
            "S 3 after gate 6 (line 5, gate 3 of the 4 that it applies)",
        ),
        (QASM_3 + "box {\nh q[0];\ncx q[0], q[1];\n<s q[1];>\ncx q[2], q[1];\n}", "S 1 after gate 2 (line 5)"),
    ],
)
def test_a_fault_in_openqasm_is_found_where_it_is_written(text, expected, tmp_path):
    assert told_of_files(text, tmp_path / "wrong.qasm") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "H 0 1\nREPEAT 7 {\nCX 0 1 1 2\nH 1 2\nCX 3 1\n<S 1>\nCX 2 1\nH 3\n}",
            "S 1 after gate 5 (line 5) of the loop on line 2, in every pass",
        ),
        ("CX 0 1 <1 2> 2 3 3 4", "CX 1 2 after gate 1 (line 1, gate 1 of the 3 that it applies)"),
        (
            "REPEAT 2 {\nTICK\n}\nREPEAT 1 {\ncnot 0 1 # a comment\n<S 1>\nCX 2 1\n}",
            "S 1 after gate 1 (line 5)",
        ),
        (
            "REPEAT 3 {\nH 0\nCX 0 1\nS 1\nCX 3 1\nH 1\n}\n<S 1>\nCX 2 1",
            "S 1 just after the loop that ends with gate 15 (line 6)",
        ),
    ],
)
def test_a_fault_in_a_stim_file_is_found_where_it_is_written(text, expected, tmp_path):
    assert told_of_files(text, tmp_path / "wrong.stim") == expected


def loop(lines, passes):
    return stim.Circuit("\n".join(lines)) * passes


@pytest.mark.parametrize(
    ("right", "wrong", "repair"),
    [
        ("CZ 1 3", "CX 1 3", "CX 1 3; CZ 1 3"),
        ("CX 3 1", "", "CX 3 1"),
        ("", "ISWAP 1 3", "ISWAP_DAG 1 3"),
        ("SQRT_XX 1 3", "", "SQRT_XX 1 3"),
    ],
)
def test_a_two_qubit_gate_that_is_wrong_in_every_pass(right, wrong, repair):
    before = [*random_lines(6, 30), "CY 0 3", "CY 1 2", "CY 4 1"]
    after = ["CY 5 3", "CY 5 1", *random_lines(6, 30, seed=1)]
    advice = told(loop([*before, right, *after], 9), loop([*before, wrong, *after], 9))
    gates, count = re.fullmatch(
        r"(.+) after gate (\d+) of the loop that begins with gate 1, in every pass", advice
    ).groups()
    lines = [line for line in [*before, wrong, *after] if line]
    lines[int(count) : int(count)] = gates.split("; ")
    assert loop(lines, 9).to_tableau() == loop([*before, right, *after], 9).to_tableau()
    assert len(gates.split("; ")) == len(repair.split("; "))


def test_one_pass_of_a_long_nested_loop_is_named():
    body = [*random_lines(24, 400), "CX 0 1", "CX 2 1", *random_lines(24, 8, seed=1)]
    with_s = [*body[:401], "S 1", *body[401:]]
    wrong = stim.Circuit(f"REPEAT 30 {{\n{loop(body, 10)}\n}}")
    right = loop(body, 123) + loop(with_s, 1) + loop(body, 176)
    suspects = tg.compare_circuits(right, wrong).suspects
    (suspect,) = [suspect for suspect in suspects if suspect.start == 410 * 123 + 401]
    assert "which is gate 401 of a loop's body, only in pass 4 of 10 within pass 13 of 30" in str(suspect)


def test_loops_that_begin_with_the_same_gate_are_told_apart():
    def nested(inner):
        return (loop(inner, 3) + loop(random_lines(5, 20, seed=2), 1)) * 5

    body = [*random_lines(5, 18), "CY 1 3", "CZ 1 4", "CX 0 1", "CX 2 1"]
    assert told(nested([*body[:21], "S 1", body[21]]), nested(body)) == (
        "S 1 after gate 21 of the loop that begins with gate 1 and has 3 passes of 22 gates, in every pass"
    )


def one_round(circuit, has_s):
    circuit.h(0)
    circuit.cx(0, 1)
    if has_s:
        circuit.s(1)
    circuit.cx(2, 1)
    circuit.h(1)
    circuit.cx(1, 3)
    circuit.cx(3, 2)


def boxed(has_s):
    circuit = QuantumCircuit(4)
    circuit.h(2)
    with circuit.box():
        circuit.cx(1, 0)
        with circuit.box():
            one_round(circuit, has_s)
    return circuit


def test_a_fault_in_a_box_is_named_there_and_the_attributes_still_repair():
    assert told(boxed(True), boxed(False)) == "S 1 after gate 2 of the box that is gate 2 of the box that is gate 2"
    suspect = tg.compare_circuits(boxed(True), boxed(False)).suspects[0]
    assert str(suspect).startswith("The fault is probably inside gate 2 of the second circuit.")
    assert str(pickle.loads(pickle.dumps(suspect))) == str(suspect)
    pieces = ["H 2", "CX 1 0 \n H 0 \n CX 0 1 2 1 \n H 1 \n CX 1 3 3 2"]
    pieces.insert(suspect.start, str(suspect.repair))
    right = stim.Circuit("H 2 \n CX 1 0 \n H 0 \n CX 0 1 \n S 1 \n CX 2 1 \n H 1 \n CX 1 3 3 2")
    assert stim.Circuit("\n".join(pieces)).to_tableau() == right.to_tableau()


def test_a_fault_in_a_box_is_named_there_even_if_another_gate_serves_outside():
    def circuit(has_s):
        made = QuantumCircuit(2)
        with made.box():
            made.cx(0, 1)
            if has_s:
                made.s(1)
            made.h(1)
        return made

    suspect = tg.compare_circuits(circuit(True), circuit(False)).suspects[0]
    assert (suspect.start, str(suspect.repair)) == (1, "SQRT_X 1")
    assert told(circuit(True), circuit(False)) == "S 1 after gate 1 of the box that is gate 1"


def looped(passes, has_s, inner_passes=1):
    circuit = QuantumCircuit(5)
    with circuit.for_loop(range(passes)):
        circuit.cx(4, 0)
        with circuit.for_loop(range(inner_passes)):
            one_round(circuit, has_s)
    return circuit


@pytest.mark.parametrize(("passes", "inner_passes"), [(3, 1), (3, 17_003)])
def test_a_fault_in_every_pass_of_a_qiskit_loop(passes, inner_passes):
    assert told(looped(passes, True, inner_passes), looped(passes, False, inner_passes)) == (
        "S 1 after gate 2 of the loop that is gate 2 of the loop that is gate 1, in every pass"
    )


def test_a_pass_of_a_qiskit_loop_that_is_too_long_to_unroll_is_named():
    lines = random_lines(24, 300)
    wrong = QuantumCircuit(24)
    with wrong.for_loop(range(400)):
        for name, *qubits in map(str.split, [*lines, "CX 0 1", "CX 2 1"]):
            getattr(wrong, name.lower())(*map(int, qubits))
    body = [*lines, "CX 0 1", "CX 2 1"]
    right = loop(body, 122) + loop([*lines, "CX 0 1", "S 1", "CX 2 1"], 1) + loop(body, 277)
    assert told(right, wrong) == "S 1 after gate 301 in pass 123 alone of the loop that is gate 1"


def test_a_loop_whose_angle_is_its_variable():
    def circuit(has_s):
        body = QuantumCircuit(4)
        body.rz((step := Parameter("step")) * np.pi / 2, 0)
        one_round(body, has_s)
        made = QuantumCircuit(4)
        made.for_loop(range(5), step, body, range(4), [])
        return made

    assert told(circuit(True), circuit(False)) == "S 1 after gate 3 of the loop that is gate 1, in every pass"


def test_no_place_is_named_between_gates_that_are_clifford_only_together():
    # In the loop the difference would seem to be X on qubit 5, but a T stands on either side.
    def circuit(has_x):
        made = QuantumCircuit(6)
        made.cx(5, 4)
        if has_x:
            made.x(5)
        made.t(5)
        made.compose(looped(15_001, False), range(5), inplace=True)
        made.tdg(5)
        made.cx(5, 4)
        return made

    suspects = tg.compare_circuits(circuit(True), circuit(False)).suspects
    assert [(suspect.start, suspect.stop, str(suspect.repair)) for suspect in suspects] == [(1, 4, "X 5")]
    assert "loop" not in str(suspects[0])


def gate_named_f(has_s, extra=None):
    definition = QuantumCircuit(4, name="f")
    one_round(definition, has_s)
    if extra:
        extra(definition)
    return definition.to_gate()


@pytest.mark.parametrize(
    "last_gate",
    [
        lambda has_s: gate_named_f(has_s).inverse(annotated=True),
        lambda has_s: gate_named_f(has_s, lambda definition: definition.h(3)),
        lambda has_s: gate_named_f(has_s, lambda definition: definition.t([3, 3])),
        lambda has_s: gate_named_f(has_s, lambda definition: definition.unitary(np.eye(2), 0)),
    ],
)
def test_a_definition_is_not_blamed_unless_each_use_of_it_is_seen_to_be_alike(last_gate):
    def circuit(has_s, last):
        made = QuantumCircuit(5)
        made.append(gate_named_f(has_s), [0, 1, 2, 3])
        made.append(gate_named_f(has_s), [4, 3, 1, 0])
        made.append(last, [2, 4, 0, 1])
        return made

    assert "definition of `f`" in told(circuit(True, gate_named_f(True)), circuit(False, gate_named_f(False)))
    assert "definition" not in told(circuit(True, last_gate(False)), circuit(False, last_gate(False)))


def test_definitions_that_double_at_each_level_are_not_written_out(tmp_path):
    levels = "".join(f"gate g{k + 1} a, b {{ g{k} a, b; g{k} b, a; }}\n" for k in range(21))
    text = QASM_3 + f"gate g0 a, b {{ h a; cx a, b; }}\n{levels}g21 q[0], q[1];\ncx q[1], q[2];\n<s q[2];>"
    assert told_of_files(text, tmp_path / "wrong.qasm") == "S 2 after gate 2 (line 26)"


def test_a_repair_on_many_qubits_is_right():
    lines = random_lines(130, 3000)
    right = stim.Circuit(
        "\n".join(["I 140", *(re.sub(r"\d+", lambda qubit: str(int(qubit[0]) + 7), line) for line in lines)])
    )
    (suspect,) = tg.compare_circuits(right, stim.Circuit()).suspects
    assert suspect.qubits == tuple(range(7, 137))
    assert (stim.Circuit("I 140") + suspect.repair).to_tableau() == right.to_tableau()


def test_a_fault_is_found_on_more_qubits_than_one_vector_holds():
    lines = [*random_lines(600, 3000), "CX 0 599", "CX 2 599", *random_lines(600, 3000, seed=1)]
    found = tg.compare_circuits(loop([*lines[:3001], "S 599", *lines[3001:]], 1), loop(lines, 1))
    assert [(suspect.start, str(suspect.repair)) for suspect in found.suspects] == [(3001, "S 599")]


def test_a_stretch_may_be_longer_than_a_slice():
    gates = loop(["H 0", "CX 0 1"], 20_000)
    (suspect,) = tg.compare_circuits(stim.Circuit("S 2") + gates, gates).suspects
    assert (suspect.start, suspect.stop, str(suspect.repair)) == (0, 40_000, "S 2")


def test_progress_rises_to_the_end():
    fractions = []
    body = random_lines(10, 100)
    found = tg.compare_circuits(loop(random_lines(10, 100, seed=1), 300), loop(body, 300), progress=fractions.append)
    fractions.clear()
    assert found.suspects
    assert fractions == sorted(fractions) and len(set(fractions)) > 10 and fractions[-1] == 1


def test_the_search_respects_the_limit_on_memory():
    found = tg.compare_circuits(stim.Circuit("S 299"), stim.Circuit())
    with tg.limits(memory_bytes=100_000), pytest.raises(tg.LimitError, match="to find the suspects"):
        _ = found.suspects


def test_a_recurring_repair_is_not_sought_past_the_limits(monkeypatch):
    body = [*random_lines(8, 200), "CX 0 1", "CX 2 1"]
    right, wrong = loop([*body[:201], "CZ 1 5", body[201]], 50), loop(body, 50)
    assert "in every pass" in told(right, wrong)
    with tg.limits(memory_bytes=500_000):
        assert "in every pass" not in told(right, wrong)
    monkeypatch.setattr(_recurring_fault, "_MOST_WORK", 1)
    assert "in every pass" not in told(right, wrong)


def test_a_repair_that_passes_the_probes_is_still_checked(monkeypatch):
    monkeypatch.setattr(_recurring_fault, "_NUM_PROBES", 1)
    body = [*random_lines(4, 30), "CX 0 1", "CX 2 1"]
    right = loop([*body[:31], "S 1", body[31]], 5)
    gate, count = re.match(r"(.+) after gate (\d+) .* in every pass", told(right, loop(body, 5))).groups()
    assert loop([*body[: int(count)], gate, *body[int(count) :]], 5).to_tableau() == right.to_tableau()


def test_a_place_beside_a_gate_is_preferred_to_one_inside_it():
    def circuit(faulty_pass):
        made = QuantumCircuit(5)
        for index in range(3) if faulty_pass else [0]:
            body = QuantumCircuit(5)
            body.append(gate_named_f(False, lambda definition: definition.h(0)), [0, 1, 2, 3])
            if index + 1 == faulty_pass:
                body.s(2)
            body.cx(4, 2)
            body.h(4)
            made.for_loop(range(1 if faulty_pass else 3), None, body, range(5), [])
        return made

    assert told(circuit(2), circuit(None)) == "S 2 after gate 1 in pass 2 alone of the loop that is gate 1"


def test_an_empty_qiskit_circuit_is_repaired_at_its_start():
    assert told(stim.Circuit("CX 0 1"), QuantumCircuit(2, global_phase=1)) == "CX 0 1 at the start"


def test_gates_of_the_library_do_not_hide_a_fault_in_a_definition():
    def circuit(has_s):
        made = QuantumCircuit(5)
        made.append(gate_named_f(has_s), [0, 1, 2, 3])
        made.append(SGate().inverse(annotated=True), [1])
        made.append(Clifford.from_label("H"), [0])
        made.append(gate_named_f(has_s), [4, 3, 1, 0])
        return made

    assert told(circuit(True), circuit(False)) == "S 1 after gate 2 of the definition of `f`, on that gate's own qubits"
