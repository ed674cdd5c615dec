"""The search for few two-qubit gates. Its work is counted and never timed, so a seed always gives the same circuit."""

from __future__ import annotations

from contextlib import closing

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report, part
from tg_quantum.core._graph import edge_count, entangled
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.gf2._random import stream_start
from tg_quantum.metrics.engines._tasks import Pool
from tg_quantum.synthesis._decimation import Search
from tg_quantum.synthesis._frames import Controlled, Framed, after, depth_of
from tg_quantum.synthesis._peeling import chained_twins, light_stabilizers, peeled

_CORE_SECONDS, _SECONDS_A_PAIR, _SECONDS_A_TASK = 8.0, 1.2e-9, 0.05
_SEARCHES, _LEAST_PEELED, _MOST_PEELED = 8, 24, 1000
_SHARES_PEELED = (0.3, 0.5, 0.7, 0.85)


def _peeled_starts(
    state: TwoGraphState, rng: np.random.Generator, effort: float, report: Report
) -> list[list[Controlled]]:
    n, generators = state.num_qubits, light_stabilizers(state, rng)
    tries, found = max(1, round(effort * min(60, 1.5e6 / n**2))), []
    for done in range(tries):
        found.append(peeled(generators, rng))
        report((done + 1) / tries)
    return [gates[: int(share * len(gates))] for gates in sorted(found, key=len)[:2] for share in _SHARES_PEELED]


def taken_apart(
    state: TwoGraphState, sparse: Framed, rng: np.random.Generator, effort: float, report: Report
) -> list[Controlled]:
    """Gates after which no qubit is entangled. ``sparse`` is the state's sparsest known graph."""
    twins = chained_twins(state)
    rest = after(state, twins)
    n, edges = int(entangled(array_of(rest)).sum()), edge_count(array_of(rest))
    if not n:
        return twins
    gates_expected = min(edges, max(n, n * n / 9))
    seconds_a_try = _SECONDS_A_PAIR * gates_expected * (n * n * (sparse.rows.shape[1] + 1) / 6 + 20 * state.num_qubits)
    tries = max(1, int(effort * min(2 * n**3, _CORE_SECONDS / seconds_a_try)))
    require(
        "seconds", (tries + 4 * _SEARCHES) * seconds_a_try, "the estimated time in seconds of the search for few gates"
    )
    prefixes = _peeled_starts(rest, rng, effort, part(report, 0, 0.3)) if _LEAST_PEELED <= n <= _MOST_PEELED else []
    searches = [Search(twins + prefix, Framed.of(after(rest, prefix))) for prefix in [[], *prefixes]]
    searches += [Search([], sparse)] * (not twins)
    searches *= -(-_SEARCHES // len(searches))
    a_task = max(1, int(min(_SECONDS_A_TASK / seconds_a_try, tries / _SEARCHES / 8)))
    rounds, pool = max(1, tries // (a_task * _SEARCHES)), Pool.of()
    for done in range(1, rounds + 1):
        tasks = [(search, stream_start(rng)) for search in searches]
        with closing(pool.map(lambda task: task[0].improved(a_task, task[1]), tasks)) as improved:
            searches = sorted(improved, key=lambda search: search.cost)[:_SEARCHES]
        if 8 * done // rounds > 8 * (done - 1) // rounds:
            searches[-2:] = searches[:2]
        report(0.3 + 0.7 * done / rounds)
    return min((search.gates() for search in searches), key=lambda gates: (len(gates), depth_of(gates)))
