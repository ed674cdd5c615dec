"""Stim works out the coordinates of a circuit, unless that names a qubit twice."""

import pytest
import stim

import tg_quantum as tg
from tg_quantum.adapters.stim import _coordinates


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("QUBIT_COORDS(1, 2) 0\nQUBIT_COORDS(1, 2) 1 10\nH 0", {0: (1, 2), 1: (1, 2), 10: (1, 2)}),
        ("QUBIT_COORDS[0 (0) 0](0, 0) 0\nQUBIT_COORDS 1", {0: (0, 0)}),
        ("QUBIT_COORDS(1.23456789012) 0", {0: (1.23456789012,)}),
        ("REPEAT 3 {\nSHIFT_COORDS(1, 10, 100)\nQUBIT_COORDS(0, 0) 0\n}\nQUBIT_COORDS(1) 1", {0: (3, 30), 1: (4,)}),
        ("REPEAT 2 {\nREPEAT 3 {\nQUBIT_COORDS(0, 0) 0\nSHIFT_COORDS(1)\n}\nSHIFT_COORDS(0, 1)\n}", {0: (5, 1)}),
    ],
)
def test_the_instructions_are_not_gone_through_if_each_qubit_is_named_once(text, expected, monkeypatch):
    monkeypatch.delattr(_coordinates, "_effect_of")
    assert tg.from_stim(stim.Circuit(text)).coordinates == expected


@pytest.mark.parametrize(
    "text",
    [
        "QUBIT_COORDS(3, 4) 0 0",
        "QUBIT_COORDS(1, 2) 0\nQUBIT_COORDS[a (b) 1](3, 4) 0",
        "QUBIT_COORDS[QUBIT_COORDS](1) 0\nREPEAT 2 {\nQUBIT_COORDS(3, 4) 0\n}",
    ],
)
def test_the_last_position_counts_wherever_a_qubit_is_named_again(text):
    assert tg.from_stim(stim.Circuit(text)).coordinates == {0: (3, 4)}
