"""Files whose headers, comments or keys allow two readings. Expected values follow from the rows as written."""

import warnings

import pytest

import tg_quantum as tg


def load(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    return tg.MixedState.load(tmp_path / "a.txt")


@pytest.mark.parametrize(
    ("text", "doubt", "generators"),
    [
        ("# converted from [Z|X] to [X|Z]\n10|00\n01|00", "name both", ["ZI", "IZ"]),
        ("# the paper has [Z|X]\n# X | Z\n10|00\n01|00", "name both", ["ZI", "IZ"]),
        ("X | Z\n# Z X\n10|00\n01|00", "name both", ["XI", "IX"]),
        ("x0,x1,z0,z1,sign,p\n1,1,0,0,0,1\n0,0,1,1,0,1", "from the column 'p', and not from 'sign'", ["-XX", "-ZZ"]),
        ("# q1 q0\nX I\nI Z", "line 1 is a comment", ["XI", "IZ"]),
    ],
)
def test_a_choice_between_two_readings_is_told(tmp_path, text, doubt, generators):
    with pytest.warns(UserWarning, match=doubt):
        state = load(tmp_path, text)
    assert state == tg.MixedState.from_stabilizers(generators)


@pytest.mark.parametrize(
    ("text", "generators"),
    [
        ("# The check matrix [Z|X]\n# Z | X\n10|00\n01|00", ["ZI", "IZ"]),
        ("# q0 q1\nX I\nI Z", ["XI", "IZ"]),
        ("# n 2 k 0\nX I\nI Z", ["XI", "IZ"]),
        ("Hx\n1111\nHz\n1100\n# leaves one logical qubit\n0011", ["XXXX", "ZZII", "IIZZ"]),
    ],
)
def test_lines_that_agree_raise_no_doubt(tmp_path, text, generators):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert load(tmp_path, text) == tg.MixedState.from_stabilizers(generators)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("# Hx\n1111\n# Hz\n1111\n# the logical operators\n1100", "line 5: .* are no checks"),
        ('{"Hx": [[1, 1]], "hx": [[0, 0]], "Hz": [[1, 1]]}', "not a saved state"),
    ],
)
def test_rows_are_neither_dropped_nor_taken_for_checks(tmp_path, text, reason):
    with pytest.raises(tg.TwoGraphError, match=reason):
        load(tmp_path, text)
