import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import stim
from oracles import MATRICES, apply, close

import tg_quantum as tg


def record_distribution(steps, n):
    """Every branch on dense vectors, summed over the outcomes of resets."""
    branches = [((), np.eye(2**n, dtype=complex)[0])]
    for name, qubits in steps:
        if name in MATRICES:
            branches = [(record, apply(MATRICES[name], qubits, vector)) for record, vector in branches]
            continue
        branches = [
            (
                record + (bit,) * (name == "M"),
                apply(np.outer(np.eye(2)[bit * (name == "M")], np.eye(2)[bit]), qubits, vector),
            )
            for (record, vector), bit in itertools.product(branches, (0, 1))
        ]
        branches = [branch for branch in branches if not close(branch[1], 0)]
    totals = Counter()
    for record, vector in branches:
        totals[record] += np.vdot(vector, vector).real
    return totals


@pytest.mark.parametrize("seed", range(30))
def test_probability_and_forcing_sum_over_what_resets_hide(seed):
    rng = np.random.default_rng(seed)
    names = [*rng.choice(["H", "S", "CX", "CX", "XCX", "R"], 22), "M", "M", "M"]
    steps = [(name, rng.permutation(3)[: 1 + (name[-2:] == "CX")].tolist()) for name in rng.permutation(names)]
    circuit = stim.Circuit("\n".join(f"{name} {' '.join(map(str, qubits))}" for name, qubits in steps))
    expected = record_distribution(steps, 3)
    free = tg.simulate(circuit, seed=seed)
    assert close(float(free.probability), expected[free.outcomes])
    for record in itertools.product((0, 1), repeat=3):
        if expected[record]:
            run = tg.simulate(circuit, seed=seed, force=record, verify=record == free.outcomes)
            assert run.outcomes == record and close(float(run.probability), expected[record])
        else:
            with pytest.raises(tg.ImpossibleOutcomeError):
                tg.simulate(circuit, seed=seed, force=record)


def test_many_resets_of_entangled_qubits():
    circuit = stim.Circuit("H 2\nREPEAT 300 {\nH 0\nCX 0 1\nR 0\nMR 1\nCX 2 3\nR 3\n}\nM 2 2")
    assert tg.simulate(circuit, seed=0).probability == Fraction(1, 2**301)
    forced = tg.simulate(circuit, force=[1] * 302, verify=True)
    assert forced.probability == Fraction(1, 2**301) and forced.state.probability("0010") == 1


def test_the_probability_of_a_long_run_needs_no_qubit_for_each_reset():
    with tg.limits(qubits=80):
        assert tg.simulate(stim.Circuit("H 0\nREPEAT 2000 {\nCX 0 1\nR 1\n}\nM 0 0")).probability == Fraction(1, 2)


def test_forcing_some_outcomes():
    circuit = stim.Circuit("H 0 2\nCX 0 1\nM 0 !1 2")
    assert {tg.simulate(circuit, seed=seed, force={1: 0}).outcomes for seed in range(20)} == {(1, 0, 0), (1, 0, 1)}
    with pytest.raises(tg.ImpossibleOutcomeError, match="measurement 1 is certain to give 1"):
        tg.simulate(circuit, force="000")
    for force in ([0], [0, 1, 0, 0], {3: 0}):
        with pytest.raises(tg.TwoGraphError, match="made 3"):
            tg.simulate(circuit, force=force)


@pytest.mark.parametrize(
    ("circuit", "same_as"),
    [
        ("H 0\nCX 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]\nTICK\nX_ERROR(0.1) 0", "H 0\nCX 0 1"),
        ("H 0\nM 0\nMY 0\nH 1", "H 0 1"),
        ("H 0\nM 0\nCX rec[-1] 1", "H 0\nM 0\nCX rec[-1] 1"),
        ("H 0\nM 0\nZ 0", "H 0\nM 0\nZ 0"),
        ("H 0\nCX 0 1\nMR 0\nM 1", "H 0\nCX 0 1\nMR 0"),
        ("MPP X0*Y1*X2\nMXX 3 4\nZ 0", "MPP X0*Y1*X2\nZ 0\nI 4"),
        ("REPEAT 3 {\nH 0\nM 0\n}", "H 0\nM 0\nH 0\nM 0\nH 0"),
        ("H 0\nREPEAT 1000 {\nM 0\n}", "H 0"),
        ("H 0 1\nM 0 1\nREPEAT 2 {\nMPAD 0\n}\nCX rec[-4] 2", "H 0 1\nM 0\nCX rec[-1] 2"),
    ],
)
def test_only_the_final_readout_is_left_out(circuit, same_as):
    for seed in range(4):
        state = tg.from_stim(
            stim.Circuit(circuit), seed=seed, noise="ignore", final_measurements="ignore", verify=seed == 0
        )
        assert state == tg.simulate(stim.Circuit(same_as), seed=seed).state


def test_the_final_readout_can_be_kept():
    state = tg.from_stim(stim.Circuit("H 0\nCX 0 1\nM 0"), final_measurements="keep")
    assert state.left == {0, 1} and state.expectation("ZZ") == 1


def test_free_outcomes_are_drawn_to_fit_many_later_forced_ones():
    circuit = stim.Circuit("RX 0\nREPEAT 70 {\nMX 1\nCZ rec[-1] 0\nMX 0\nR 1\n}")
    run = tg.simulate(circuit, seed=0, force=[None, 1] * 70, verify=True)
    assert run.outcomes == (1, 1) + (0, 1) * 69 and run.probability == Fraction(1, 2**70)
    with pytest.raises(tg.ImpossibleOutcomeError):
        tg.simulate(stim.Circuit("H 0\nM 0 0 0"), force=[None, 0, 1])


def test_a_seed_gives_the_outcomes_that_it_gave_in_the_first_release():
    circuit = stim.Circuit("REPEAT 6 {\nH 0 2\nCX 0 1\nR 1\nDEPOLARIZE1(0.4) 2\nMX(0.2) 0\nMPP Y0*Z2 Z1\nMRY 2\n}")
    assert "".join(map(str, tg.simulate(circuit, seed=7, noise="sample").outcomes)) == "010001011001010000010000"
    assert [tg.from_stim(["X"]).measure(0, seed=seed) for seed in range(8)] == [0, 0, 0, 0, 0, 0, 1, 0]
