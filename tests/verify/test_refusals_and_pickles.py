"""What the checks say of answers and shots that are none, and that their results survive a pickle."""

import pickle

import numpy as np
import pytest
import stim

import tg_quantum as tg

BELL = stim.Circuit("H 0 \n CX 0 1 \n M 0 1")


def test_a_comparison_of_different_operators_is_pickled_with_its_suspects():
    found = tg.compare_circuits(stim.Circuit("CX 0 1 \n S 1 \n CZ 0 1"), stim.Circuit("CX 0 1 \n CZ 0 1"))
    opened = pickle.loads(pickle.dumps(found))
    assert opened == found
    assert [(suspect.start, str(suspect.repair)) for suspect in opened.suspects] == [(1, "S 1")]
    assert str(pickle.loads(pickle.dumps(opened))) == str(found)


@pytest.mark.parametrize("gates", [["H"], ["M"]])
@pytest.mark.parametrize("returned", [None, (None, []), (None, [0]), (None, None)])
def test_a_simulator_that_returns_no_state_fails(returned, gates):
    result = tg.check_simulator(lambda circuit: returned, gates=gates, max_qubits=2)
    assert not result.ok
    assert "it returned nothing" in str(result)


@pytest.mark.parametrize(
    ("shots", "message"),
    [
        ([[0, 2], [1, 1]], "bit 1 of shot 0 is 2, but a bit must be 0 or 1"),
        ([[0, 0], [None, 1]], "bit 0 of shot 1 is None"),
        ([[0, 0, 0]], r"rows of 2 bits, which the circuit records, not \(1, 3\)"),
        ([[0, 0], [1]], "differ in length"),
        ([], "there are no shots"),
        (np.zeros(0), "there are no shots"),
        (["0xZ"], "'0xZ' begins with 0x but is not hexadecimal"),
        ({"0xZ": 1}, "not hexadecimal"),
        (["00", 1], "the shot 1 is not a string"),
    ],
)
def test_bad_shots_are_refused_for_their_own_fault(shots, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.check_samples(BELL, shots)


def test_a_circuit_without_measurements_is_blamed_before_its_shots():
    with pytest.raises(tg.TwoGraphError, match="the circuit measures nothing"):
        tg.check_samples(stim.Circuit("H 0"), [[0]])


def test_the_refusal_of_noise_says_what_ignoring_it_does():
    with pytest.raises(tg.TwoGraphError, match="noise='ignore' checks the shots against the noiseless circuit"):
        tg.check_samples(stim.Circuit("X_ERROR(0.1) 0 \n M 0"), [[0]])
