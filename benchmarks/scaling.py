"""How time and memory grow from 1,000 to 10,000 qubits."""

from __future__ import annotations

import networkx as nx
import numpy as np
import stim
from harness import agree, digits, in_fresh_process, random_gates, row, seconds, table, timed

import tg_quantum as tg
from tg_quantum.core._state import array_of


def _dense_tableau(n: int) -> stim.Tableau:
    """The inverse of layers of H, S and CX between random pairs, which spread over all qubits."""
    rng, simulator = np.random.default_rng(0), stim.TableauSimulator()
    for _ in range(40):
        simulator.h(*np.flatnonzero(rng.random(n) < 0.5).tolist())
        simulator.s(*np.flatnonzero(rng.random(n) < 0.5).tolist())
        simulator.cx(*rng.permutation(n).tolist())
    return simulator.current_inverse_tableau()


def _dense(n: int) -> list[str]:
    tableau = _dense_tableau(n)
    convert, state = timed(lambda: tg.from_stim(tableau), warm=True)
    agree(all(state.expectation(tableau.z_output(k)) == 1 for k in range(0, n, n // 20)), "scaling")
    entropy, _ = timed(lambda: tg.entropy(state, range(n // 2)))
    gates = random_gates(n, 600)
    applying, _ = timed(lambda: [state.apply(name, *qubits) for name, qubits in gates], warm=True)
    return [
        seconds(convert),
        seconds(applying / len(gates)),
        seconds(entropy),
        f"{digits(array_of(state).nbytes / 1e6)} MB",
    ]


def _cluster() -> list[str]:
    edges = nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100)).edges
    circuit = stim.Circuit(f"H {' '.join(map(str, range(10_000)))}\nCZ {' '.join(f'{v} {w}' for v, w in edges)}")
    convert, state = timed(lambda: tg.from_stim(circuit), warm=True)
    check, report = timed(lambda: tg.cross_check(circuit, state))
    entropy, bits = timed(lambda: tg.entropy(state, range(5000)), warm=True)
    agree(report.ok and bits == 100, "cluster")
    return [seconds(convert), seconds(check), seconds(entropy)]


def run() -> None:
    table("qubits, dense", "tableau to state", "a random gate", "entropy of half", "the state", "peak of the process")
    for n in (1000, 2000, 5000, 10_000):
        cells, peak = in_fresh_process(_dense, n)
        row(f"{n:,}", *cells, f"{digits(peak)} MB")
    table("state", "circuit to state", "cross-check", "entropy of half", "peak of the process")
    cells, peak = in_fresh_process(_cluster)
    row("100×100 cluster", *cells, f"{digits(peak)} MB")
