"""Both adapters make the one form, and each route of the one traversal enters the bodies that it should."""

import pytest
import stim
from qiskit import QuantumCircuit

import tg_quantum as tg
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._nodes import Block
from tg_quantum.circuit._unrolling import unrolled
from tg_quantum.circuit._walk import AsRun, EveryNode, Unrolled, walk
from tg_quantum.core._gates import stim_name
from tg_quantum.simulation._settings import RunSettings


def lowered(circuit):
    kind = Kind.STIM_CIRCUIT if isinstance(circuit, stim.Circuit) else Kind.QISKIT_CIRCUIT
    return lower(Source(kind, circuit), RunSettings.of(0, "keep"))


def gates_on(circuit, route):
    blocks = [node for node in walk(lowered(circuit).nodes, route) if isinstance(node, Block)]
    return [stim_name(op) for block in blocks for op, *_ in unrolled(block.program)]


def loop_with_a_break():
    circuit = QuantumCircuit(1, 1)
    with circuit.for_loop(range(3)):
        circuit.h(0)
        with circuit.if_test((0, True)):
            circuit.x(0)
            circuit.break_loop()
        circuit.s(0)
    circuit.z(0)
    return circuit


def test_the_two_libraries_give_the_same_instructions():
    in_qiskit = QuantumCircuit(2)
    with in_qiskit.for_loop(range(2)):
        in_qiskit.h(0)
        in_qiskit.cx(0, 1)
    in_stim = stim.Circuit("REPEAT 2 {\nH 0\nCX 0 1\n}")
    assert gates_on(in_stim, Unrolled()) == gates_on(in_qiskit, Unrolled()) == ["H", "CX", "H", "CX"]


def test_every_node_enters_each_body_once():
    assert gates_on(loop_with_a_break(), EveryNode()) == ["H", "X", "S", "Z"]


def test_unrolled_enters_each_pass_and_no_case():
    assert gates_on(loop_with_a_break(), Unrolled()) == ["H", "S"] * 3 + ["Z"]


@pytest.mark.parametrize(("bit", "expected", "passes"), [(0, ["H", "S"] * 3 + ["Z"], 3), (1, ["H", "X", "Z"], 1)])
def test_a_run_follows_its_memory(bit, expected, passes):
    memory, charged = Memory(1), []
    memory[0] = bit
    assert gates_on(loop_with_a_break(), AsRun(memory, charged.append)) == expected
    assert sum(charged) == passes


@pytest.mark.parametrize(
    ("text", "is_unitary"), [("REPEAT 5 {\nH 0\n}", True), ("M 0", False), ("R 0", False), ("MPAD 1", False)]
)
def test_which_circuits_are_unitary(text, is_unitary):
    assert lowered(stim.Circuit(text)).is_unitary == is_unitary


def test_each_gate_of_a_stim_file_has_its_line(tmp_path):
    (tmp_path / "wrong.stim").write_text("H 0\nH 1\n# a comment\nREPEAT 2 {\n  SPP X0*Y1\n  CX 0 1\n}\nH 0\n")
    right = stim.Circuit("H 0 1\nSPP X0*Y1\nCX 0 1\nSPP X0*Y1\nS 0\nCX 0 1\nH 0")
    suspects = tg.compare_circuits(right, tmp_path / "wrong.stim").suspects
    assert any(found.start == 5 and found.lines[0] == 5 and str(found.repair) == "S 0" for found in suspects)


def test_a_repair_is_always_spelt_in_gates_that_stim_has():
    first, second = stim.Circuit("CZ 0 1"), stim.Circuit("CX 0 1")
    suspect = tg.compare_circuits(first, second).suspects[0]
    assert suspect.start == 0 and (suspect.repair + second).to_tableau() == first.to_tableau()


def test_deeply_nested_loops_each_keep_their_own_count():
    text = "H 0\nS 0"
    for _ in range(7):
        text = f"REPEAT 2 {{\n{text}\nCX 0 1\nS 1\n}}"
    circuit = stim.Circuit(text)
    assert tg.from_stim(circuit).equiv(tg.from_stim(circuit.to_tableau()))
