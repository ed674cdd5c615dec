import copy
import itertools
import pickle
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import PAULI, apply, close, dense, pauli_matrix, random_state, random_tableau, simulator_of

import tg_quantum as tg


def ghz(n):
    return tg.from_stim(stim.Circuit("H 0\nCX " + " ".join(f"0 {v}" for v in range(1, n))))


@pytest.mark.parametrize("seed", range(25))
def test_questions_against_dense_vectors(seed):
    a, b = random_state(4, seed), random_state(4, seed + 100, 0.3)
    u, v = dense(a), dense(b)
    for index in range(16):
        bits = format(index, "04b")[::-1]
        assert close(a.amplitude(bits), u[index])
        assert close(float(a.probability(bits)), abs(u[index]) ** 2)
        assert all(sum(int(bits[q]) for q in qubits) % 2 == parity for qubits, parity in a.parity_checks()) == (
            abs(u[index]) > 0
        )
    for x, y in itertools.product((0, 1), repeat=2):
        assert close(float(a.probability([x, y], qubits=[3, 1])), (abs(u.reshape(2, 2, 2, 2)[x, :, y]) ** 2).sum())
    for letters in map("".join, itertools.product("IXYZ", repeat=4)):
        assert close(a.expectation(letters), np.vdot(u, pauli_matrix(letters) @ u))
    assert close(a.inner(b), np.vdot(u, v))
    assert close(float(a.fidelity(b)), abs(np.vdot(u, v)) ** 2)
    assert close(dense(a.tensor(b)), np.kron(v, u))
    assert close(dense(a), u)


@pytest.mark.parametrize("basis", "XYZ")
def test_measurement_is_the_normalised_projection(basis):
    for seed, outcome in itertools.product(range(60), (0, 1)):
        state = random_state(4, seed, 0.3)
        before = dense(state)
        kept = apply((np.eye(2) + (-1) ** outcome * PAULI[basis]) / 2, [2], before)
        if close(kept, 0):
            with pytest.raises(tg.ImpossibleOutcomeError, match="qubit 2"):
                state.measure(2, basis=basis, force=outcome)
            assert close(dense(state), before)
        else:
            assert state.measure(2, basis=basis, force=outcome) == outcome
            assert close(dense(state), kept / np.linalg.norm(kept))


def test_free_measurements_are_fair_and_seeded():
    outcomes = [ghz(3).measure(1, seed=seed) for seed in range(400)]
    assert 160 < sum(outcomes) < 240
    assert outcomes[:20] == [ghz(3).measure(1, seed=np.random.default_rng(seed)) for seed in range(20)]


@pytest.mark.parametrize("n", [63, 65, 130, 520])
def test_questions_against_stim_across_word_boundaries(n):
    tableau = random_tableau(n, n)
    state, rng = tg.from_stim(tableau), np.random.default_rng(n)
    member = stim.PauliString(n)
    for k in rng.choice(n, 20):
        member *= tableau.z_output(k)
        assert (state.expectation(member), state.expectation(-member), state.expectation(tableau.x_output(k))) == (
            1,
            -1,
            0,
        )
    moved = state.copy()
    moved.apply("S", n - 1)
    assert close(state.inner(moved), (1 + 1j) / 2 + (1 - 1j) / 2 * simulator_of(state).peek_z(n - 1))
    simulator, flips, shot = simulator_of(state), 0, state.sample(1, seed=1)[0]
    for qubit, bit in enumerate(shot):
        flips += simulator.peek_z(qubit) == 0
        simulator.postselect_z(qubit, desired_value=bool(bit))
    assert state.probability(shot) == state.probability(shot, qubits=range(n)) == Fraction(1, 2**flips)
    assert state.tensor(ghz(3)).expectation(str(member) + "XXX") == 1


def test_samples_follow_the_amplitudes():
    state = random_state(6, 3)
    samples = state.sample(20_000, seed=0)
    shares = np.bincount(samples @ (1 << np.arange(6)), minlength=64) / 20_000
    assert np.array_equal(shares > 0, abs(dense(state)) > 0)
    assert np.allclose(shares, abs(dense(state)) ** 2, atol=0.012)
    assert np.array_equal(samples, state.sample(20_000, seed=0))
    assert state.sample(0).shape == (0, 6)


@pytest.mark.parametrize("n", [63, 64, 65, 129])
def test_ghz_samples_are_all_zeros_or_all_ones(n):
    assert set(ghz(n).sample(200, seed=0).sum(axis=1).tolist()) == {0, n}


def test_known_answers():
    assert tg.from_stim(["X"]).inner(tg.from_stim(["Y"])) == (1 + 1j) / 2
    assert tg.from_stim(["XX", "-YY"]) == tg.from_stim(stim.Circuit("H 0\nCX 0 1"))
    assert tg.TwoGraphState.from_edges(100, []).probability("0" * 100) == Fraction(1, 2**100)
    assert ghz(9).expectation("-x0*x1*X2*X3*X4*X5*X6*X7*X8") == -1
    assert ghz(9).expectation("Z1*Z4") == 1


def test_exact_forms_where_floats_underflow():
    state = tg.TwoGraphState.from_edges(3001, [], q=[7])
    exact = state.exact_amplitude("1" * 3001)
    assert (exact.halvings, exact.omega_power, exact.probability) == (3001, 2, Fraction(1, 2**3001))
    assert state.exact_inner(tg.TwoGraphState(3001)).halvings == 3001


def test_equality_minds_the_phase_and_equiv_does_not():
    a = random_state(5, 1)
    b = a.canonical()
    assert a == b
    b.apply(1j * np.eye(2), 0)
    assert a != b and a.equiv(b)
    assert not a.equiv(random_state(5, 2)) and not a.equiv(random_state(4, 1))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda state: pickle.loads(pickle.dumps(state))])
@pytest.mark.parametrize("n", [0, 5, 70])
def test_copies_are_equal_and_independent(duplicate, n):
    state = random_state(n, 4).tensor(tg.TwoGraphState.from_edges(0, [], global_phase=0.1))
    twin, edges = duplicate(state), state.edges
    assert (twin.edges, twin.right, twin.q, twin.global_phase) == (edges, state.right, state.q, state.global_phase)
    if n:
        twin.apply("CZ", 0, 1, 2, 3)
        assert state.edges == edges != twin.edges
    assert duplicate(tg.from_networkx(nx.Graph(["ab"]))).labels == ("a", "b")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda s: s.apply("T", 0), tg.NotCliffordError, "'T' is not"),
        (lambda s: s.apply(np.diag([1, np.exp(0.25j * np.pi)]), 0), tg.NotCliffordError, "matrix"),
        (lambda s: s.apply(2 * np.eye(2), 0), tg.NotCliffordError, "unitary"),
        (lambda s: s.apply(np.full((2, 2), np.nan), 0), tg.NotCliffordError, "matrix"),
        (lambda s: s.apply(np.eye(8), 0, 1), tg.TwoGraphError, "2×2"),
        (lambda s: s.apply("H", 0, 3), tg.TwoGraphError, "qubit 3 is out of range"),
        (lambda s: s.apply("H", -1), tg.TwoGraphError, "qubit -1 is out of range"),
        (lambda s: s.apply("CX", 0, 1, 2, 2), tg.TwoGraphError, "qubit 2 is repeated"),
        (lambda s: s.apply("CX", 1, 1), tg.TwoGraphError, "qubit 1 is repeated"),
        (lambda s: s.apply("CX", 0), tg.TwoGraphError, "pairs"),
        (lambda s: s.apply("H"), tg.TwoGraphError, "at least one"),
        (lambda s: s.apply("H", 1.0), TypeError, "integer"),
        (lambda s: s.apply(None, 0), TypeError, "name or a 2×2"),
        (lambda s: s.swp(1, 0), tg.TwoGraphError, "1 in L"),
        (lambda s: s.swp(0, 2), tg.TwoGraphError, "edge"),
        (lambda s: s.measure(2, basis="X", force=1), tg.ImpossibleOutcomeError, "certain to give 0"),
        (lambda s: s.measure(0, force=-1), tg.TwoGraphError, "eigenvalue"),
        (lambda s: s.measure(0, basis="W"), tg.TwoGraphError, "basis"),
        (lambda s: s.measure(0, seed="a"), TypeError, "seed"),
        (lambda s: s.amplitude("01"), tg.TwoGraphError, "2 bits for 3"),
        (lambda s: s.amplitude("012"), tg.TwoGraphError, "'2' is not a bit"),
        (lambda s: s.expectation("XX"), tg.TwoGraphError, "covers 2"),
        (lambda s: s.expectation("iXXX"), tg.TwoGraphError, "imaginary"),
        (lambda s: s.expectation("XQX"), tg.TwoGraphError, "'Q'"),
        (lambda s: s.inner(tg.TwoGraphState(2)), tg.TwoGraphError, "3 and 2"),
        (lambda s: s.sample(-1), tg.TwoGraphError, "shots"),
        (lambda s: s.from_edges(2, [(0, 1)], right=[]), tg.TwoGraphError, r"\(0, 1\) joins two vertices of L"),
        (lambda s: s.from_edges(2, [], right=[0], q=[1]), tg.TwoGraphError, "vertex 1 is in both"),
        (lambda s: s.from_edges(2, np.array([(0, 2)])), tg.TwoGraphError, "qubit 2 is out of range"),
        (lambda s: s.from_edges(3, [(0, 1, 2)]), tg.TwoGraphError, "two ends"),
        (lambda s: tg.TwoGraphState(-1), tg.TwoGraphError, "at least 0"),
        (lambda s: tg.hn_word("CX"), tg.NotCliffordError, "one-qubit"),
    ],
)
def test_a_refusal_names_the_cause_and_changes_nothing(call, error, message):
    state = tg.TwoGraphState.from_edges(3, [(0, 1)], right=[1, 2])
    with pytest.raises(error, match=message):
        call(state)
    assert (state.edges, state.right, state.q, state.global_phase) == (((0, 1),), {1, 2}, set(), 0)


def test_a_version_1_pickle_still_opens():
    state = pickle.loads(Path(__file__).with_name("state_version_1.pickle").read_bytes())
    assert (state.edges, state.right, state.q, state.labels) == (((0, 0), (0, 1), (1, 2)), {1, 2}, {2}, ("a", "b", "c"))
    assert state.global_phase == pytest.approx(3 * np.pi / 4 + 0.125)
