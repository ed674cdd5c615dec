"""Inputs in which a careless reader would drop a shot, or make up a bit, and then pass."""

import io

import numpy as np
import pytest
import stim

import tg_quantum as tg

BELL = stim.Circuit("H 0 \n CX 0 1 \n M 0 1")
RIGHT_ROWS = [[0, 0], [1, 1]] * 40


@pytest.mark.parametrize("form", [lambda array: array, list, lambda array: [array]], ids=["array", "rows", "batches"])
def test_a_masked_bit_is_refused(form):
    shots = np.ma.array(RIGHT_ROWS)
    assert tg.check_samples(BELL, form(shots)).ok
    shots[7, 1] = np.ma.masked
    with pytest.raises(tg.TwoGraphError, match="masked"):
        tg.check_samples(BELL, form(shots))


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ('{"counts": {"01": 9, "00": 50, "11": 50, "01": 0}}', "01"),
        ('{"counts": {"01": 9}, "counts": {"00": 50, "11": 50}}', "counts"),
    ],
)
def test_a_repeated_key_of_json_cannot_hide_impossible_shots(text, key):
    with pytest.raises(tg.FileError, match=f'the key "{key}" occurs twice'):
        tg.check_samples(BELL, io.StringIO(text))
