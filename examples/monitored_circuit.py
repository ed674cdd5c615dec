"""The measurement-induced transition in a ring of qubits. Writes monitored_circuit.png.

Layers of random two-qubit Cliffords alternate with Z measurements at rate p. Below p ≈ 0.16 the entropy of half
the ring grows with its size; above, it does not. The tripartite information of three quarters crosses there.
"""

import argparse

import numpy as np
import stim
from matplotlib.figure import Figure

import tg_quantum as tg

CLIFFORDS = list(stim.Tableau.iter_all(2, unsigned=True))  # Signs do not affect entropy.


def monitored_state(n: int, rate: float, rng: np.random.Generator) -> tg.TwoGraphState:
    state = tg.TwoGraphState(n)
    for layer in range(2 * n):
        for a, choice in zip(range(layer % 2, n, 2), rng.integers(len(CLIFFORDS), size=n // 2), strict=True):
            state.apply(CLIFFORDS[choice], a, (a + 1) % n)
        for qubit in np.flatnonzero(rng.random(n) < rate).tolist():
            state.measure(qubit, seed=rng)
    return state


def observables(state: tg.TwoGraphState) -> tuple[int, int]:
    a, b, c, _ = np.arange(state.num_qubits).reshape(4, -1).tolist()
    shared = [tg.mutual_information(state, a, other) for other in (b, c, b + c)]
    return tg.entropy(state, a + b), shared[0] + shared[1] - shared[2]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sizes", type=int, nargs="+", default=[16, 32, 64], help="multiples of 4")
parser.add_argument("--runs", type=int, default=60)
options = parser.parse_args()

rng, rates = np.random.default_rng(0), np.linspace(0.08, 0.28, 11)
figure = Figure(figsize=(9.5, 3.8), layout="constrained")
panels = figure.subplots(1, 2)
for n, marker in zip(options.sizes, "osD^v" * len(options.sizes), strict=False):
    values = np.array([[observables(monitored_state(n, p, rng)) for _ in range(options.runs)] for p in rates])
    means, errors = values.mean(axis=1).T, values.std(axis=1, ddof=1).T / np.sqrt(options.runs)
    for axes, mean, error in zip(panels, means, errors, strict=True):
        axes.errorbar(rates, mean, error, marker=marker, markersize=4, capsize=2, label=f"{n} qubits")
    print(f"{n} qubits: entropy of half falls from {means[0, 0]:.1f} to {means[0, -1]:.1f} bits")
for axes, label in zip(panels, ("entropy of half the ring (bits)", "tripartite information (bits)"), strict=True):
    axes.axvline(0.16, color="0.6", linestyle=":", label="p = 0.16")
    axes.set(xlabel="measurement rate p", ylabel=label, xticks=rates[::2])
panels[0].legend()
panels[1].set_ylim(-4, 0.3)
figure.savefig("monitored_circuit.png", dpi=110)
