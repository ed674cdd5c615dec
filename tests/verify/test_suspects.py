"""Where a comparison says that a circuit could be repaired."""

import pickle

import pytest
import stim
from oracles import in_qiskit, in_stim, random_lines
from qiskit import qasm2, qasm3

import tg_quantum as tg
from tg_quantum.verify.circuits._suspects import suspects_in_words


@pytest.mark.parametrize("seed", range(12))
def test_each_suspect_repairs_a_dropped_gate(seed):
    lines = random_lines(12, 200, seed)
    at = 20 + 13 * seed
    faulty = lines[:at] + lines[at + 1 :]
    for b in (in_stim(faulty), in_qiskit(faulty, 12)):
        suspects = tg.compare_circuits(in_stim(lines), b).suspects
        assert any(suspect.start <= at <= suspect.stop for suspect in suspects)
        for suspect in suspects:
            repaired = in_stim(faulty[: suspect.start]) + suspect.repair + in_stim(faulty[suspect.start :])
            assert repaired.to_tableau() == in_stim(lines).to_tableau() and len(suspect.qubits) <= 2


@pytest.mark.parametrize("form", ["stim", "qasm2", "qasm3"])
def test_suspects_in_files_have_lines(form, tmp_path):
    lines = ["H 0", "CZ 0 1", "H 1", "S 1", "H 1", "CZ 1 0", "CX 0 2"]
    faulty = lines[:3] + lines[4:]
    dump = {"qasm2": qasm2.dumps, "qasm3": qasm3.dumps}.get(form)
    text = dump(in_qiskit(faulty, 3)) if dump else "# a comment\n" + "\n".join(faulty)
    (path := tmp_path / f"b.{form[:4]}").write_text(text)
    (suspect,) = tg.compare_circuits(in_stim(lines), path).suspects
    assert [text.splitlines()[line - 1][:2].upper() for line in suspect.lines] == ["CZ", "H "]


@pytest.mark.parametrize(
    ("start", "stop", "lines", "stretch", "place"),
    [
        (0, 0, None, "at the start", "at the start"),
        (0, 2, (None, 7), "between the start and gate 2 (line 7)", "at the start"),
        (3, 3, (5, 5), "just after gate 3 (line 5)", "after gate 3 (line 5)"),
        (3, 4, (5, 5), "between gates 3 and 4 (line 5)", "after gate 3 (line 5)"),
        (3, 4, (5, 8), "between gates 3 and 4 (lines 5 and 8)", "after gate 3 (line 5)"),
        (3, 4, None, "between gates 3 and 4", "after gate 3"),
    ],
)
def test_a_suspect_says_where_it_lies(start, stop, lines, stretch, place):
    suspect = tg.Suspect(start, stop, (1, 2), stim.Circuit("H 1 \n CX 1 2"), lines)
    assert str(suspect) == (
        f"The fault is probably {stretch} of the second circuit. "
        f"Inserting `H 1; CX 1 2` {place} makes the circuits equal up to a global phase."
    )


def test_a_wide_repair_is_right_and_is_not_spelt_out():
    wanted = stim.Circuit("H 1 2 3 4 5 6 7 8 9 \n CX 1 9")
    (suspect,) = tg.compare_circuits(wanted, stim.Circuit()).suspects
    assert suspect.repair.to_tableau() == wanted.to_tableau()
    assert str(suspect) == (
        "The narrowest repair that was found acts on 9 qubits, so the second circuit probably has several faults, "
        "or one that is wide. Inserting a Clifford gate on the qubits 1 2 3 4 5 6 7 8 9 at the start "
        "makes the circuits equal up to a global phase."
    )


def test_of_many_wide_repairs_only_one_is_told():
    gates = stim.Circuit("CX 0 3 0 3 0 3 0 3 0 3 0 3")
    suspects = tg.compare_circuits(stim.Circuit("X 0 1 2") + gates, gates).suspects
    assert len(suspects) == 4 and suspects_in_words(suspects) == [str(suspects[0])]


def test_at_most_eight_suspects_are_listed():
    # The difference, X on qubit 0, spreads at each odd CX and shrinks again at each even one.
    gates = stim.Circuit("CX 0 1") * 30
    suspects = tg.compare_circuits(stim.Circuit("X 0") + gates, gates).suspects
    assert [(suspect.start, suspect.stop) for suspect in suspects] == [(place, place) for place in range(0, 16, 2)]


def test_a_comparison_of_different_operators_is_pickled_with_its_suspects():
    found = tg.compare_circuits(stim.Circuit("CX 0 1 \n S 1 \n CZ 0 1"), stim.Circuit("CX 0 1 \n CZ 0 1"))
    opened = pickle.loads(pickle.dumps(found))
    assert opened == found
    assert [(suspect.start, str(suspect.repair)) for suspect in opened.suspects] == [(1, "S 1")]
    assert str(pickle.loads(pickle.dumps(opened))) == str(found)
