"""Refusals, fallbacks and resumed work: the paths that an ordinary small state never takes."""

import hashlib
import itertools
import json
import math
import os
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import dense, dense_graph_state, dense_spectrum, random_state, scrambled

import tg_quantum as tg
from tg_quantum.metrics._entropy import single_qubit_entropies
from tg_quantum.metrics._intervals import binomial_interval, bounded_mean_interval
from tg_quantum.metrics.engines._heuristics import good_peak, high_cut_rank
from tg_quantum.metrics.engines._planning import duration, factors_of
from tg_quantum.metrics.engines._recursion import count_task
from tg_quantum.metrics.engines._tasks import Pool

RING = nx.cycle_graph(5)
STEANE = ["IIIXXXX", "IXXIIXX", "XIXIXIX", "IIIZZZZ", "IZZIIZZ", "ZIZIZIZ"]
GHZ = ["XXX", "ZZI", "IZZ"]


def repetition_code(order):
    """ZZ on each two qubits that follow each other in this order."""
    return tg.MixedState.from_stabilizers(
        ["".join("Z" if v in pair else "I" for v in range(len(order))) for pair in itertools.pairwise(order)]
    )


def even_binomials(n):
    return tuple(math.comb(n, w) if w % 2 == 0 else 0 for w in range(n + 1))


@pytest.mark.parametrize("engine", ["auto", "enumeration", "trellis"])
def test_the_published_enumerators_of_steanes_code(engine):
    code = tg.MixedState.from_stabilizers(STEANE)
    assert tg.weight_enumerators(code, engine=engine) == ((1, 0, 0, 0, 21, 0, 42, 0), (1, 0, 0, 21, 21, 126, 42, 45))
    assert tg.code_parameters(code, engine=engine) == (7, 1, 3)


def test_a_pure_state_is_a_code_that_is_its_own_normaliser():
    for state in (tg.from_stim(GHZ), tg.MixedState.from_stabilizers(GHZ)):
        assert tg.weight_enumerators(state) == ((1, 0, 3, 4), (1, 0, 3, 4))
        assert tg.code_parameters(state) == (3, 0, 2)


def test_the_lengths_of_a_maximally_mixed_state():
    lengths = tg.sector_lengths(tg.MixedState(3))
    assert (lengths, lengths.distance, lengths.uniformity) == ((1, 0, 0, 0), 4, 3)
    with pytest.raises(tg.TwoGraphError, match="only for pure states"):
        _ = lengths.merit_factor


def test_a_long_code_is_counted_although_its_qubits_are_shuffled():
    code = repetition_code(np.random.default_rng(0).permutation(70).tolist())
    assert tg.sector_lengths(code) == even_binomials(70)
    with pytest.raises(tg.LimitError, match="at most 62 qubits, not 70"):
        tg.sector_lengths(code, engine="enumeration")


def test_a_better_order_is_found_for_a_code_whose_checks_all_straddle_its_middle():
    checks = ["".join("Z" if v % 40 == pair else "I" for v in range(80)) for pair in range(40)]
    lengths = tg.sector_lengths(tg.MixedState.from_stabilizers(checks))
    assert lengths[::2] == tuple(math.comb(40, pairs) for pairs in range(41)) and not any(lengths[1::2])


def test_a_code_that_has_no_good_order_is_refused_with_its_time():
    with pytest.raises(tg.LimitError, match=r"would take about .* years") as refusal:
        tg.code_parameters(tg.partial_trace(dense_graph_state(90), [0]))
    assert refusal.value.limit == "seconds"


def test_negativity_agrees_with_the_dense_partial_transpose():
    for seed in range(12):
        state = random_state(6, seed, 0.4)
        # The vector is little-endian, so its axes are the rest, then b, then a.
        psi = dense(state).reshape(4, 4, 4)
        transposed = np.einsum("cba,cde->beda", psi, psi.conj()).reshape(16, 16)
        expected = math.log2(np.abs(np.linalg.eigvalsh(transposed)).sum())
        assert tg.log_negativity(state, [0, 1], [2, 3]) == pytest.approx(expected, abs=1e-9)


def test_triples_and_pairs_are_told_apart():
    circuit = stim.Circuit("H 0 3 5 7 \n CX 0 1 0 2 3 4 5 6 7 8")  # A triple and three pairs.
    state = scrambled(tg.from_stim(circuit), 0)
    shared = tg.tripartite_entanglement(state, [0, 3, 5], [1, 7])
    assert (shared.ghz, shared.ab, shared.ac, shared.bc) == (1, 0, 2, 1)


def test_only_a_qubit_with_a_partner_has_entropy():
    assert single_qubit_entropies(tg.from_stim(["XIX", "ZIZ", "IYI"])) == [1, 0, 1]


@pytest.mark.parametrize("j", ["4", True, 4j])
def test_an_exponent_must_be_a_real_number(j):
    with pytest.raises(TypeError, match="j must be a real number"):
        tg.norm(RING, j)


def test_no_qubits_have_no_merit_factor():
    with pytest.raises(tg.TwoGraphError, match="no qubits"):
        tg.merit_factor(tg.TwoGraphState(0))


@pytest.mark.parametrize(
    ("metric", "engine"), [(tg.sector_lengths, "trellis"), (tg.merit_factor, "trellis"), (tg.par, "sweep")]
)
def test_an_engine_that_needs_a_good_order_says_that_there_is_none(metric, engine):
    with pytest.raises(tg.LimitError, match=f"of the engine '{engine}'.*no order of cut-rank 14 or less"):
        metric(dense_graph_state(40), engine=engine)


def test_an_engine_that_is_too_narrow_does_not_blame_the_order():
    # 2⁷⁰ is about 10²¹.
    with pytest.raises(tg.LimitError, match=r"70 qubits are entangled, which means about 10\^21 steps; tg"):
        tg.merit_factor(nx.path_graph(70), engine="enumeration")


def test_even_the_first_search_is_refused_on_a_huge_graph():
    with tg.limits(seconds=0), pytest.raises(tg.LimitError, match="even a first search"):
        tg.geometric_measure_bounds(nx.path_graph(6000))


def test_the_geometric_measure_is_still_bounded_where_the_peak_is_out_of_reach():
    lower, upper = tg.geometric_measure_bounds(dense_graph_state(70))
    assert 30 <= lower <= 35 < upper < 70  # A random cut in half has nearly its full rank of 35.
    with tg.limits(seconds=0):
        lower, upper = tg.geometric_measure_bounds(RING)
    assert lower <= 2.9275 <= upper  # The known measure of the ring of five.


def test_a_greedy_basis_is_not_passed_off_as_the_peak_without_a_proof():
    # The geometric measure of a ring of five, 2.93, is above every cut's rank. A star tied to it does not help.
    graph = nx.disjoint_union(RING, nx.star_graph(6))
    graph.add_edge(0, 5)
    with pytest.raises(tg.LimitError, match="out of reach of the engine 'bounds'"):
        tg.par(graph, engine="bounds")
    assert tg.par(graph) == tg.spectrum(graph).par


def test_the_infinite_norm_of_a_ring_of_five_is_the_root_of_its_par():
    assert tg.clifford_norm(RING, math.inf) == tg.clifford_norm(RING, math.inf, engine="gray") == 2


def test_the_sector_lengths_give_the_merit_factor():
    # The ring's spectrum is 132, 96, 15, so 3⁵·L₄⁴ = 132 + 2·96 + 4·15 = 384.
    assert tg.sector_lengths(RING).merit_factor == Fraction(243, 384 - 243)


def test_a_long_path_needs_no_climb_to_reach_its_peak():
    (factor,) = factors_of(tg.from_networkx(nx.path_graph(5002)))
    assert good_peak(factor.adjacency).height == 2501


def test_the_highest_cut_rank_of_a_small_graph_is_exact():
    for graph, highest in ((nx.star_graph(5), 1), (nx.complete_graph(6), 1), (nx.wheel_graph(6), 3)):
        (factor,) = factors_of(tg.from_networkx(graph))
        assert high_cut_rank(factor.adjacency, enough=3) == highest


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.0123, "0.012 s"), (119, "119 s"), (600, "10 minutes"), (3 * 86_400, "3 days"), (3.156e16, "1e+09 years")],
)
def test_durations(seconds, words):
    assert duration(seconds) == words


def test_the_tasks_of_a_graph_add_up_to_its_spectrum_at_every_size():
    graph = nx.gnp_random_graph(7, 0.4, seed=1)
    rows = [sum(1 << w for w in graph[v]) for v in graph]
    expected = tuple(dense_spectrum(tg.from_networkx(graph)))
    for size in (4, 6, 7):
        assert tuple(np.sum([count_task(rows, size, index) for index in range(3 ** (7 - size))], axis=0)) == expected


def test_a_task_that_is_too_large_for_the_kernel_is_split_again():
    # Each isolated vertex contributes the factor 2 + t.
    assert count_task([0] * 24, 24, 0) == [math.comb(24, k) * 2 ** (24 - k) for k in range(25)]


def test_task_numbers_keep_their_meaning():
    """Checkpoints count tasks: the digits 0, 1 and 2 measure Z, Y and X on the last vertex."""
    path, triangle = [0b010, 0b101, 0b010], [0b110, 0b101, 0b011]
    edge, two_lone_vertices = [6, 3, 0, 0], [4, 4, 1, 0]
    assert [count_task(path, 2, index) for index in range(3)] == [edge, edge, two_lone_vertices]
    assert [count_task(triangle, 2, index) for index in range(3)] == [edge, two_lone_vertices, edge]


def test_an_interrupted_spectrum_resumes_on_another_kind_of_pool(tmp_path):
    state, path = dense_graph_state(14), tmp_path / "run.json"

    def stop_halfway(fraction):
        if fraction > 0.5:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as executor, pytest.raises(KeyboardInterrupt):
        tg.spectrum(state, executor=executor, checkpoint=path, progress=stop_halfway)
    entry = json.loads(path.read_text())["entries"]["0"]
    assert (entry["task_vertices"], entry["done"], sum(entry["counts"])) == (11, 14, 14 * 3**11)
    fractions = []
    assert tg.spectrum(state, checkpoint=path, progress=fractions.append) == tg.spectrum(state, engine="sweep")
    assert fractions[0] == pytest.approx(15 / 27)


def test_a_checkpoint_that_is_a_folder_or_from_the_future_is_refused(tmp_path):
    with pytest.raises(tg.FileError, match="cannot read the checkpoint"):
        tg.spectrum(RING, checkpoint=tmp_path)
    body = {"format": "tg_quantum.checkpoint", "version": 2, "job": "", "entries": {}}
    checksum = hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
    (tmp_path / "run.json").write_text(json.dumps(body | {"checksum": checksum}))
    with pytest.raises(tg.FileError, match="format version 2; upgrade"):
        tg.spectrum(RING, checkpoint=tmp_path / "run.json")


class FirstTaskBreaks(Executor):
    """The second task ends the first in failure. No other ever runs."""

    def __init__(self):
        self.futures = []

    def submit(self, function, *arguments):
        self.futures.append(Future())
        if len(self.futures) == 2:
            self.futures[0].set_exception(BrokenExecutor("out of memory"))
        return self.futures[-1]


def test_a_broken_executor_is_reported_and_its_other_tasks_are_cancelled():
    executor = FirstTaskBreaks()
    with pytest.raises(tg.TwoGraphError, match=r"a worker died .*\(out of memory\)"):
        list(tg.spectra([RING] * 5, executor=executor))
    assert [future.cancelled() for future in executor.futures] == [False, True]


def test_an_executor_must_be_one():
    with pytest.raises(TypeError, match=r"executor must be a concurrent\.futures\.Executor, not int"):
        tg.spectrum(RING, executor=4)


def test_all_cores_serve_where_the_system_does_not_say_which_are_ours(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 7)
    assert Pool.of().workers == 7


def test_spectra_yields_a_refusal_and_goes_on():
    refused, counted = tg.spectra([tg.MixedState(1), RING], workers=1)
    assert isinstance(refused, tg.TwoGraphError) and counted.counts == (132, 96, 15, 0, 0, 0)


def test_the_l2_norm_needs_no_luck_and_a_tiny_sample_is_never_trusted():
    sample = tg.estimate_spectrum(RING, 20, seed=0)
    assert sample.norm(2) == tg.Estimate(1.0, 1.0, 1.0, True)
    assert not sample.norm(4).reliable


def test_a_sample_of_flat_transforms_gives_an_unbounded_merit_factor():
    samples = (tg.estimate_spectrum(RING, 1, seed=seed) for seed in range(20))
    sample = next(sample for sample in samples if sample.hits[0] == 1)
    assert sample.merit_factor == tg.Estimate(math.inf, math.inf, math.inf, False)


@pytest.mark.parametrize("confidence", [0, 1, 95])
def test_confidence_is_a_probability(confidence):
    with pytest.raises(tg.TwoGraphError, match="between 0 and 1"):
        tg.estimate_spectrum(RING, 10, confidence=confidence)


def test_intervals_for_values_that_are_all_alike():
    # Ten misses in a row have the chance 0.025 at this rate of hits.
    exact = 1 - 0.025 ** (1 / 10)
    assert binomial_interval(0, 10, 0.05) == pytest.approx((0, exact))
    low, high = bounded_mean_interval(np.zeros(10), 0.05)
    assert low == 0 and exact < high < 2 * exact  # No valid interval is tighter than the exact one.
