"""Faults that are planted in a sampler are caught, right samplers pass, and a report says what it has tested."""

import itertools
import tracemalloc

import numpy as np
import pytest
import stim

import tg_quantum as tg
from tg_quantum.verify.shots import _packed
from tg_quantum.verify.shots._tails import Rates, are_too_few_distinct

BELL = stim.Circuit("H 0 \n CX 0 1 \n M 0 1")


def coins(number):
    return stim.Circuit("MX " + " ".join(map(str, range(number))))


def with_copies(number):
    """So many coins, then a copy of the first, and then a constant 1."""
    return coins(number) + stim.Circuit(f"MX 0 \n X {number} \n M {number}")


def stuck(shots, rng):
    shots[:, 3] = False


def tied(shots, rng):
    shots[:, 3] = ~shots[:, 5]


def long_parity(shots, rng):
    shots[:, 1] = shots[:, 2:8].sum(axis=1) % 2


def biased(shots, rng):
    shots[:, 3] = rng.random(len(shots)) < 0.6


def correlated(shots, rng):
    shots[:, 3] = shots[:, 5] ^ (rng.random(len(shots)) < 0.4)


def one_flip(shots, rng):
    shots[rng.integers(len(shots)), 0] ^= True


def each_twice(shots, rng):
    shots[1::2] = shots[::2]


def short_period(shots, rng):
    shots[:] = np.resize(shots[:500], shots.shape)


def all_equal(shots, rng):
    shots[:] = shots[0]


def wrong_order(shots, rng):
    shots[:] = shots[:, ::-1].copy()


FAULTS = [stuck, tied, long_parity, biased, correlated, one_flip, each_twice, short_period, all_equal, wrong_order]


@pytest.mark.parametrize("num_free", [10, 40])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_caught_for_every_seed(fault, num_free):
    circuit = with_copies(num_free)
    for seed in range(10):
        shots = circuit.compile_sampler(seed=seed).sample(3000)
        fault(shots, np.random.default_rng(seed))
        assert not tg.check_samples(circuit, shots).ok


@pytest.mark.parametrize(("num_free", "num_shots"), list(itertools.product([1, 5, 10, 40, 300], [30, 3000])))
def test_stims_own_shots_pass(num_free, num_shots):
    circuit = with_copies(num_free)
    for seed in range(3):
        report = tg.check_samples(circuit, circuit.compile_sampler(seed=seed).sample(num_shots))
        assert [check.status for check in report.checks] == ["passed", "passed"]


@pytest.mark.parametrize(("num_free", "num_shots"), [(1, 6), (3, 10), (4, 60), (7, 30), (7, 400), (12, 40)])
def test_the_bound_on_repeats_is_above_the_exact_probability(num_free, num_shots):
    num_values = 2**num_free
    distinct = np.arange(num_shots + 1)
    chances = (distinct == 0).astype(float)
    for _ in range(num_shots):
        is_repeat = np.minimum(distinct / num_values, 1)
        chances = chances * is_repeat + np.roll(chances * (1 - is_repeat), 1)
    for rate in (0.3, 1e-2, 1e-6):
        rates = Rates(rate, rate, rate, rate)
        fails = [
            d for d in range(1, min(num_shots, num_values) + 1) if are_too_few_distinct(d, num_shots, num_free, rates)
        ]
        assert chances[fails].sum() <= rate
        assert fails or num_shots < 30


@pytest.mark.parametrize("num_free", [4, 20])
@pytest.mark.parametrize("fault", [None, biased, one_flip, all_equal])
def test_counts_and_slices_change_no_verdict(num_free, fault, monkeypatch):
    circuit, rng = with_copies(num_free), np.random.default_rng(0)
    shots = circuit.compile_sampler(seed=0).sample(2000)
    if fault:
        fault(shots, rng)
    whole = tg.check_samples(circuit, shots)
    monkeypatch.setattr(_packed, "_BITS_PER_SLICE", 640)
    assert tg.check_samples(circuit, shots) == whole

    rows, counts = np.unique(shots, axis=0, return_counts=True)
    counted = tg.check_samples(circuit, dict(zip(map(tuple, rows), counts, strict=True)))
    assert counted.checks[1] == whole.checks[1] and counted.ok == whole.ok == (fault is None)


@pytest.mark.parametrize(("is_opposite", "num_ones"), [(False, 0), (True, 200)])
def test_one_tied_pair_is_found_among_more_free_bits_than_shots(is_opposite, num_ones, monkeypatch):
    monkeypatch.setattr(_packed, "_BITS_PER_SLICE", 600 * 7)
    shots = coins(600).compile_sampler(seed=0).sample(200)
    assert "no two bits are always equal or always opposite" in str(tg.check_samples(coins(600), shots))
    shots[:, 598] = shots[:, 1] ^ is_opposite
    why = tg.check_samples(coins(600), shots).checks[1].why
    assert why == f"the parity of the bits 1 598 should be a fair coin, but is 1 in {num_ones} of 200 shots"
    shots[-1, 598] ^= True
    assert tg.check_samples(coins(600), shots).ok


def test_a_tie_that_chance_allows_is_no_fault():
    # 600 bits have 179,700 pairs, and 179,700 * 2^(1 - N) first falls below a sixth of 1e-6 at N = 41.
    shots = coins(600).compile_sampler(seed=0).sample(41)
    shots[:, 598] = shots[:, 1]
    assert not tg.check_samples(coins(600), shots).ok
    report = tg.check_samples(coins(600), shots[:40])
    assert report.ok and "no two bits" not in str(report)


def test_counts_in_the_billions_are_not_expanded():
    with tg.limits(memory_bytes=10_000):
        assert tg.check_samples(BELL, {"00": 5_000_010_000, "11": 4_999_990_000}).ok
        assert "is 1 in 4,999,000,000 of" in str(tg.check_samples(BELL, {"00": 5_001_000_000, "11": 4_999_000_000}))
        assert "3 of 10,000,000,003 fail" in str(tg.check_samples(BELL, {"00": 10**10, "01": 3, "10": 0}))


def test_many_shots_take_less_memory_than_their_array():
    circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=5, rounds=5)
    shots = circuit.compile_sampler(seed=0).sample(300_000)
    assert tg.check_samples(circuit, shots[:100]).ok
    tracemalloc.start()
    try:
        assert tg.check_samples(circuit, shots).ok
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < shots.nbytes


def test_a_report_in_which_nothing_was_tested_is_not_ok():
    report = tg.check_samples(coins(1), ["0"] * 5)
    assert not report.ok and str(report) == (
        "possible shots: skipped (the circuit fixes no parity, so any shot is possible)\n"
        "free bits: skipped (5 shots are too few to tell, even though they are all the same; "
        "a stuck bit would show in 22)"
    )


def test_a_stuck_bit_shows_in_as_many_shots_as_is_said():
    assert [tg.check_samples(BELL, ["00"] * n).checks[1].status for n in (21, 22)] == ["skipped", "failed"]


def test_the_smallest_rate_of_false_alarms_still_sees_a_stuck_bit():
    assert not tg.check_samples(BELL, {"00": 5000}, false_alarm=5e-324).ok


def test_a_pass_says_how_much_it_could_have_seen():
    assert str(tg.check_samples(BELL, ["00"])) == (
        "possible shots: passed (1 shot keeps the 1 fixed parity)\n"
        "free bits: skipped (1 shot is too few to tell; a stuck bit would show in 22)"
    )
    # A hundred fair coins give 24 heads or fewer with probability 0.9e-7, and 25 or fewer with 2.8e-7.
    assert tg.check_samples(BELL, {"00": 75, "11": 25}).checks[1].why == (
        "1 bit looks free in 100 shots, at a false-alarm rate of 1e-06; every parity is 1 in 50% ± 25% of them"
    )
    assert not tg.check_samples(BELL, {"00": 76, "11": 24}).ok
    few = coins(40).compile_sampler(seed=0).sample(5)
    assert "but a stuck bit would show only in 32" in str(tg.check_samples(coins(40), few))


def test_a_loop_without_end_is_refused_before_stim_runs_it():
    with pytest.raises(tg.LimitError, match="operations"):
        tg.check_samples(stim.Circuit(f"REPEAT {2**62} {{\n TICK \n}} \n M 0"), ["0"])
