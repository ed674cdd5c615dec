"""Deep circuits, on which the graph is dense. ``python benchmarks/run.py avx2`` runs these with AVX2 alone."""

from __future__ import annotations

import stim
from harness import agree, brickwork, in_stim, random_gates, ratio, ratio_table, timed

import tg_quantum as tg


def _row(job: str, circuit: stim.Circuit, target: float) -> None:
    ours, run = timed(lambda: tg.simulate(circuit), warm=True)
    theirs, _ = timed(lambda: in_stim(circuit))
    agree(tg.cross_check(circuit, run), job)
    ratio(job, ours, "Stim `TableauSimulator`", theirs, target)


def run() -> None:
    ratio_table()
    for n, rate, target in ((256, 0.08, 2), (1024, 0.02, 3), (1024, 0.08, 5), (1024, 0, 0.15)):
        _row(f"brickwork, n = layers = {n:,}, p = {rate}", brickwork(n, rate), target)
    lines = (f"{name} {' '.join(map(str, qubits))}" for name, qubits in random_gates(1000, 100_000))
    _row("100,000 random gates, n = 1,000", stim.Circuit("\n".join(lines)), 0.15)
