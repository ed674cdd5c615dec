"""The kernel that reads a Stim circuit's text, and the positions of gates in a file."""

import itertools

import numpy as np
import pytest
import stim
from oracles import close, dense, misread, stabilizers

import tg_quantum as tg
from tg_quantum.adapters.stim._positions import GatePositions

BELL_PAIRS = "H 0 1\nCX 0 2 1 3\n"


def stabilizers_by_stim(circuit):
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    return simulator.canonical_stabilizers()


@pytest.mark.parametrize("name", ["SPP", "SPP_DAG"])
def test_every_product_of_three_letters_on_one_qubit_has_the_sign_that_stim_gives_it(name):
    for letters in itertools.product("XYZ", repeat=3):
        product = "*".join(f"{letter}0" for letter in letters) + "*Y1"
        circuit = stim.Circuit(f"{BELL_PAIRS}{name} {product}")
        if stim.PauliString(product).sign.imag:
            with pytest.raises(tg.TwoGraphError, match="not Hermitian"):
                tg.from_stim(circuit)
        else:
            assert stabilizers(tg.from_stim(circuit)) == stabilizers_by_stim(circuit), product


@pytest.mark.parametrize(("line", "phase"), [("SPP X0*X0", 1), ("SPP !X0*X0", 1j), ("SPP_DAG !X0*X0", -1j)])
def test_a_product_that_cancels_is_a_global_phase(line, phase):
    assert close(dense(tg.from_stim(stim.Circuit(line))), np.array([phase, 0]))


@pytest.mark.parametrize("choice", range(15))
def test_each_choice_of_a_two_qubit_channel_is_the_pauli_that_stim_applies(choice):
    circuit = stim.Circuit(BELL_PAIRS)
    circuit.append("PAULI_CHANNEL_2", [0, 1], np.eye(15)[choice])
    assert stabilizers(tg.from_stim(circuit, noise="sample")) == stabilizers_by_stim(circuit)


@pytest.mark.parametrize("targets", ["X0*Y1", "X0**Y1", "X0*Y1*", "*X0 Y1**"])
def test_a_spare_star_in_a_correlated_error_means_nothing(targets):
    circuit = stim.Circuit(f"{BELL_PAIRS}E(1) {targets}\nS 1")
    expected = stabilizers_by_stim(stim.Circuit(f"{BELL_PAIRS}X 0\nY 1\nS 1"))
    assert stabilizers(tg.from_stim(circuit, noise="sample")) == expected


def test_an_instruction_of_a_later_stim_is_refused_by_name(monkeypatch):
    misread(monkeypatch, S="SOME_NEW_GATE")
    with pytest.raises(tg.TwoGraphError, match="`SOME_NEW_GATE 1`: this instruction is newer"):
        tg.from_stim(stim.Circuit("H 0\nS 1"))


def test_only_the_tags_of_operations_are_mentioned_and_each_once():
    with pytest.warns(tg.TwoGraphWarning, match=r"as in Stim \(S\[T\], H\[a b\]\)"):
        tg.from_stim(stim.Circuit("S[T] 0\nTICK[first]\nH[a b] 0\nS[T] 0"))


def test_loops_are_nested_up_to_the_limit():
    circuit = stim.Circuit("REPEAT 3 {\nREPEAT 3 {\nX 0\n}\n}")
    with tg.limits(nesting=2):
        assert tg.from_stim(circuit).probability("1") == 1
    with tg.limits(nesting=1), pytest.raises(tg.LimitError, match="nesting=1"):
        tg.from_stim(circuit)


def test_coordinates_behave_as_a_mapping():
    coordinates = tg.from_stim(stim.Circuit("SHIFT_COORDS(1, 0)\nQUBIT_COORDS(1, 2) 3")).coordinates
    assert len(coordinates) == 1 and coordinates[3] == (2, 2)
    assert "{3: (2.0, 2.0)}" in repr(coordinates)


def lines_of_gates(circuit, text):
    positions = list(GatePositions(stim.Circuit(circuit), text))
    assert [position.number for position in positions] == list(range(1, len(positions) + 1))
    return [position.line for position in positions]


def test_each_gate_has_the_line_of_the_file_that_it_stands_on():
    text = "# A comment\nH 0 1\nH[#1] 2\nM 0\nrepeat 2 {  # twice\n    CX 0 1\n    S 0\n}\nX 0"
    assert lines_of_gates(text, text) == [2, 2, 3, 6, 7, 6, 7, 9]


def test_gates_have_no_lines_without_a_text_that_can_be_read_line_by_line():
    assert lines_of_gates("H 0 1", None) == [None, None]
    on_one_line = "REPEAT 2 { H 0\n}"
    assert lines_of_gates(on_one_line, on_one_line) == [None, None]
    assert lines_of_gates("H 0 1", "H 0\nnot Stim") == [None, None]
