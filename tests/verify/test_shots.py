"""Checking shots against a circuit."""

import numpy as np
import pytest
import stim
from oracles import statuses
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler

import tg_quantum as tg

MEMORY = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=3)


def test_an_impossible_shot_is_named_with_its_parity():
    shots = MEMORY.compile_sampler(seed=1).sample(500)
    assert set(statuses(tg.check_samples(MEMORY, shots)).values()) == {"passed"}
    shots[123, 10] ^= True
    why = tg.check_samples(MEMORY, shots).checks[0].why
    bits = [int(word) for word in why.split("impossible: ")[1].split(" must")[0].split() if word.isdecimal()]
    assert why.startswith("shot 123 ") and np.flatnonzero(shots[:, bits].sum(axis=1) % 2).tolist() == [123]


@pytest.mark.parametrize("n", [3, 40])
def test_bits_that_are_not_free_are_caught(n):
    circuit, rng = stim.Circuit("MX " + " ".join(map(str, range(n)))), np.random.default_rng(0)
    biased, tied = rng.random((2, 4000, n)) < 0.5
    biased[:, 2] = rng.random(4000) < 0.58
    tied[:, 0] = tied[:, 1] ^ tied[:, 2]
    assert "bit 2 should be a fair coin" in str(tg.check_samples(circuit, biased))
    assert statuses(tg.check_samples(circuit, tied))["free bits"] == "failed"


@pytest.mark.parametrize("n", [2, 20])
def test_the_false_alarm_rate_holds(n):
    circuit, rng = stim.Circuit("MX " + " ".join(map(str, range(n)))), np.random.default_rng(0)
    alarms = sum(not tg.check_samples(circuit, rng.random((200, n)) < 0.5, false_alarm=0.1) for _ in range(300))
    assert 0 < alarms <= 30


def test_qiskits_shots_in_each_form():
    circuit = QuantumCircuit(3)
    circuit.x(0), circuit.h(1), circuit.cx(1, 2), circuit.measure_all()
    result = StatevectorSampler(seed=0).run([circuit], shots=200).result()[0]
    bits = result.data.meas
    for shots in (result, bits, bits.get_counts(), bits.get_int_counts(), bits.get_bitstrings()):
        assert tg.check_samples(circuit, shots).ok
    assert not tg.check_samples(circuit, [shot[::-1] for shot in bits.get_bitstrings()]).ok


def test_shots_that_cannot_be_judged_are_refused():
    cases = [("M 0 1", ["0"], "not 2 bits"), ("M 0", [], "no shots"), ("M(0.1) 0", ["0"], "noise")]
    for circuit, shots, cause in cases:
        with pytest.raises(tg.TwoGraphError, match=cause):
            tg.check_samples(stim.Circuit(circuit), shots)


def test_shots_and_rates_that_mean_nothing_are_refused():
    coin = stim.Circuit("MX 0")
    with pytest.raises(tg.TwoGraphError, match="between 0 and 1, not 1"):
        tg.check_samples(coin, ["0"], false_alarm=1)
    with pytest.raises(tg.TwoGraphError, match="no shots to check"):
        tg.check_samples(coin, {})
    with pytest.raises(tg.TwoGraphError, match="measures nothing"):
        tg.check_samples(stim.Circuit("H 0"), [""])


def test_two_bits_that_are_tied_are_named():
    circuit = stim.Circuit("MX " + " ".join(map(str, range(20))))
    shots = np.random.default_rng(0).random((100, 20)) < 0.5
    shots[:, 11] = ~shots[:, 4]
    why = tg.check_samples(circuit, shots).checks[1].why
    assert why == "the parity of the bits 4 11 should be a fair coin, but is 1 in 100 of 100 shots"


BELL = stim.Circuit("H 0 \n CX 0 1 \n M 0 1")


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
    with pytest.raises(tg.TwoGraphError, match=r"noise='ignore' \(--noise ignore\) checks the shots against the"):
        tg.check_samples(stim.Circuit("X_ERROR(0.1) 0 \n M 0"), [[0]])


def test_a_path_and_an_open_file_are_read_in_the_order_asked_for(tmp_path):
    circuit, path = stim.Circuit("X 0 \n M 0 1"), tmp_path / "shots.txt"
    path.write_text("01\n01\n")
    assert not tg.check_samples(circuit, path, format="01").ok
    with path.open() as file:
        assert tg.check_samples(circuit, file, bit_order="qiskit").ok
