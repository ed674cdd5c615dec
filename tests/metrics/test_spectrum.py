import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import H, N, apply, close, dense, dense_graph_state, dense_spectrum, graph_state, random_state, scrambled

import tg_quantum as tg
from tg_quantum.metrics.engines._minors import table
from tg_quantum.metrics.engines._planning import factors_of

ENGINES = ["auto", "gray", "recursion", "sweep"]
DODECACODE = graph_state("Kp@QHUK}Bvr~")


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_against_dense_transforms(engine):
    for n, density, seed in itertools.product(range(9), (0.2, 0.6), (0, 1)):
        state = random_state(n, seed, density)
        assert tg.spectrum(state, engine=engine).counts == dense_spectrum(state)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_dodecacode(engine):
    spectrum = tg.spectrum(scrambled(DODECACODE, 0), engine=engine)
    assert spectrum.counts == (248436, 220788, 57447, 4707, 63, *[0] * 8)
    assert (spectrum.merit_factor, spectrum.par) == (Fraction(59049, 47447), 16)


@pytest.mark.parametrize(("n", "density"), [(13, 0.5), (18, 0.3), (21, 0.15), (24, 0.07), (25, 0.06)])
def test_the_engines_agree_beyond_dense_reach(n, density):
    state = tg.from_networkx(nx.compose(nx.gnp_random_graph(n, density, seed=n), nx.path_graph(n)))
    expected = tg.spectrum(state, engine="sweep")
    assert sum(expected.counts) == 3**n
    assert tg.spectrum(state, engine="gray" if n < 14 else "recursion", workers=1 + n % 2) == expected


def test_there_are_52_spectra_on_seven_vertices():
    assert len(table(7)[1]) == 52


def test_the_walk_visits_each_transform_with_its_state():
    state = random_state(3, 2)
    steps = list(tg.gray_walk(state))
    assert sorted(transform for transform, _ in steps) == sorted(map("".join, itertools.product("IHN", repeat=3)))
    assert all(sum(a != b for a, b in zip(s, t, strict=True)) == 1 for (s, _), (t, _) in itertools.pairwise(steps))
    for transform, moved in steps:
        vector = dense(state)
        for qubit, letter in enumerate(transform):
            vector = apply({"I": np.eye(2), "H": H, "N": N}[letter], [qubit], vector)
        assert close(dense(moved), vector)


@pytest.mark.parametrize("j", [1, 1.5, 2, 3, 4, 7.25, math.inf])
def test_norms_follow_the_papers_definition(j):
    state = random_state(4, 7)
    scaled = np.array([4 * abs(dense(moved)) for _, moved in tg.gray_walk(state)])

    def mean(values):
        return values.max() if j == math.inf else np.mean(values**j) ** (1 / j)

    assert tg.norm(state, j) == pytest.approx(mean(4 * abs(dense(state))))
    assert tg.clifford_norm(state, j) == pytest.approx(mean(scaled)) == tg.spectrum(state).norm(j)


def test_the_interlace_polynomial_is_the_sum_over_nullities():
    spectrum = tg.spectrum(tg.from_networkx(nx.path_graph(2)))
    assert spectrum.interlace_polynomial == (0, 3)  # Q(K2) = 3x
    assert tg.spectrum(tg.TwoGraphState(3)).interlace_polynomial == (0, 0, 0, 1)  # Q(empty graph) = x^n
    coefficients = tg.spectrum(DODECACODE).interlace_polynomial
    assert sum(c * 5**k for k, c in enumerate(coefficients)) == 248436 + 220788 * 3 + 57447 * 9 + 4707 * 27 + 63 * 81


def test_a_disguised_ghz_state_of_1000_qubits():
    n = 1000
    # With z ≥ 1 qubits read in Z, the rest are free and |L| = z - 1. With none, half the X/Y words give 1.
    expected = [math.comb(n, k + 1) * 2 ** (n - k - 1) + (k < 2) * 2 ** (n - 1) for k in range(n)]
    spectrum = tg.spectrum(scrambled(tg.from_networkx(nx.star_graph(n - 1)), 0, shuffle=True))
    assert spectrum.counts == (*expected, 0)
    assert spectrum.norm(math.inf) == 2**499.5 and 1 < spectrum.norm(3) < spectrum.norm(1e6) < 2**499.5


def test_a_norm_too_large_for_a_float_has_a_logarithm():
    spectrum = tg.spectrum(tg.TwoGraphState(3000))
    assert spectrum.log2_norm(math.inf) == 1500 and spectrum.log2_norm(4) == pytest.approx(750 * math.log2(4 / 3))
    with pytest.raises(tg.TwoGraphError, match="log2_norm"):
        spectrum.norm(math.inf)


def test_the_6_by_6_cluster():
    counts = tg.spectrum(tg.from_networkx(nx.grid_2d_graph(6, 6))).counts
    assert (counts[0], counts[17], counts[18], sum(counts)) == (26620096996356096, 160, 2, 3**36)


@pytest.mark.parametrize(
    ("graph", "rank"),
    [
        (nx.cycle_graph(300), 2),
        (nx.grid_2d_graph(4, 25), 4),
        (nx.grid_2d_graph(5, 20), 5),
        (nx.grid_2d_graph(10, 10), 10),
    ],
)
def test_the_order_is_as_good_in_disguise(graph, rank):
    for _ in range(3 * len(graph)):
        graph = tg.local_complement(graph, list(graph)[_ * 37 % len(graph)]) if _ % 7 == 0 else graph
    (factor,) = factors_of(scrambled(tg.from_networkx(graph), 1, shuffle=True))
    assert max(factor.order.ranks) == rank


def test_the_surface_code_by_two_routes():
    state = tg.from_stim(stim.Circuit.generated("surface_code:rotated_memory_z", distance=7, rounds=2), seed=0)
    assert tg.spectrum(scrambled(state, 0, shuffle=True)).merit_factor == tg.merit_factor(state, engine="trellis")


@pytest.mark.parametrize(("n", "message"), [(40, "would take about .* days"), (200, "out of reach")])
def test_a_hopeless_request_is_refused(n, message):
    with pytest.raises(tg.LimitError, match=message):
        tg.spectrum(dense_graph_state(n), workers=1)


def test_working_memory_is_limited():
    with tg.limits(memory_bytes=1e7), pytest.raises(tg.LimitError, match="memory_bytes"):
        tg.spectrum(tg.from_networkx(nx.grid_2d_graph(5, 12)))


def test_a_sweep_that_cannot_fit_is_refused_before_it_starts():
    seen = []
    with pytest.raises(tg.LimitError, match="sweep's estimated memory"):
        tg.spectrum(tg.from_networkx(nx.grid_2d_graph(7, 12)), progress=seen.append)
    assert not seen


def test_progress_rises_to_one():
    seen = []
    tg.spectrum(dense_graph_state(22).tensor(DODECACODE), progress=seen.append)
    assert len(seen) > 10 and seen == sorted(seen) and seen[-1] == 1


def test_bad_arguments():
    with pytest.raises(tg.TwoGraphError, match="engine must be one of"):
        tg.spectrum(DODECACODE, engine="fast")
    for j in (0.5, math.nan):
        with pytest.raises(tg.TwoGraphError, match="j ≥ 1"):
            tg.clifford_norm(DODECACODE, j)
    with pytest.raises(TypeError, match="from_stim"):
        tg.spectrum(["XX", "ZZ"])
