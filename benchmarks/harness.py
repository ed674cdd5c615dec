"""Timing, reporting and inputs that the benchmarks share."""

from __future__ import annotations

import math
import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import networkx as nx
import numpy as np
import stim

import tg_quantum as tg

_SECONDS_TO_REPEAT = 2.0


def timed(call: Callable[[], Any], *, warm: bool = False) -> tuple[float, Any]:
    """The best time of as many runs as fit in two seconds, and the answer. ``warm`` adds an untimed run."""
    if warm:
        call()
    best, spent = math.inf, 0.0
    while spent < _SECONDS_TO_REPEAT:
        start = time.perf_counter()
        answer = call()
        took = time.perf_counter() - start
        best, spent = min(best, took), spent + took
    return best, answer


def _measured(job: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    return job(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_fresh_process(job: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The job's answer, and the peak memory of its process in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_measured, job, *arguments).result()


def agree(condition: object, job: str) -> None:
    if not condition:
        raise SystemExit(f"the answers differ: {job}")


def digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def seconds(value: float) -> str:
    unit, scale = next(
        pair
        for pair in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9), ("ps", 1e-12))
        if value >= pair[1] or pair[0] == "ps"
    )
    return f"{digits(value / scale)} {unit}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def ratio_table() -> None:
    table("job", "ours", "against", "theirs", "speed-up", "target")


def ratio(job: str, ours: float, peer: str, theirs: float, target: float | None) -> None:
    verdict = "none" if target is None else f"{digits(target)}×, {'met' if theirs / ours >= target else 'MISSED'}"
    row(job, seconds(ours), peer, seconds(theirs), f"{digits(theirs / ours)}×", verdict)


def dense_state(n: int, seed: int = 0) -> tg.TwoGraphState:
    return tg.from_networkx(nx.gnp_random_graph(n, 0.5, seed=seed))


def disguised(state: tg.TwoGraphState, *, shuffle: bool = True) -> tg.TwoGraphState:
    """Random local gates and shuffled labels, then a trip through a tableau, which forgets the graph."""
    rng, n = np.random.default_rng(0), state.num_qubits
    to = rng.permutation(n) if shuffle else np.arange(n)
    moved = tg.TwoGraphState.from_edges(n, [(to[v], to[w]) for v, w in state.edges])
    for qubit in range(n):
        moved.apply(str(rng.choice(["X", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX"])), qubit)
    return tg.from_stim(tg.to_stim_tableau(moved))


def surface_code(distance: int, rounds: int | None = None) -> stim.Circuit:
    return stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=rounds or distance)


def random_gates(n: int, count: int) -> list[tuple[str, list[int]]]:
    """H, S and CX in equal shares, on uniformly random qubits."""
    rng = np.random.default_rng(0)
    names = rng.choice(["H", "S", "CX"], count).tolist()
    return [(name, rng.choice(n, len(name), replace=False).tolist()) for name in names]


def brickwork(n: int, rate: float, layers: int | None = None) -> stim.Circuit:
    """In each layer: H, S or √X on every qubit, CX on alternate pairs, and M on each qubit at the given rate."""
    rng, lines = np.random.default_rng(0), []
    for layer in range(layers or n):
        kinds, first = rng.integers(3, size=n), layer % 2
        targets = {name: np.flatnonzero(kinds == kind) for kind, name in enumerate(("H", "S", "SQRT_X"))}
        targets |= {"CX": range(first, n - (n - first) % 2), "M": np.flatnonzero(rng.random(n) < rate), "TICK": ()}
        lines += [" ".join([name, *map(str, qubits)]) for name, qubits in targets.items()]
    return stim.Circuit("\n".join(lines))


def in_stim(circuit: stim.Circuit) -> stim.TableauSimulator:
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    return simulator
