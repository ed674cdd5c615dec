"""The purification transition: frequent measurements purify a maximally mixed state, and rare ones do not."""

import argparse

import matplotlib.pyplot as plt
import numpy as np
import stim

import tg_quantum as tg

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sizes", type=int, nargs="+", default=[16, 32, 64])
parser.add_argument("--runs", type=int, default=20)
options = parser.parse_args()
RATES, rng = np.linspace(0, 0.24, 9), np.random.default_rng(0)


def monitored(n: int, rate: float) -> stim.Circuit:
    """2n layers on a ring: random one-qubit gates, CX on alternate pairs, and measurements."""
    lines = []
    for layer in range(2 * n):
        kinds = rng.integers(3, size=n)
        targets = {name: np.flatnonzero(kinds == kind) for kind, name in enumerate(("I", "C_XYZ", "C_ZYX"))}
        targets |= {"CX": (np.arange(n) + layer) % n, "M": np.flatnonzero(rng.random(n) < rate)}
        lines += [" ".join([name, *map(str, qubits)]) for name, qubits in targets.items()]
    return stim.Circuit("\n".join(lines))


def at_the_end(n: int, rate: float) -> tuple[float, int]:
    state = tg.simulate(monitored(n, rate), initial=tg.MixedState(n), seed=rng).state
    return tg.entropy(state, range(n)) / n, tg.log_negativity(state, range(n // 2), range(n // 2, n))


figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
for n in options.sizes:
    means = np.mean([[at_the_end(n, rate) for _ in range(options.runs)] for rate in RATES], axis=1)
    print(f"{n} qubits: the entropy density falls from {means[0, 0]:.2f} to {means[-1, 0]:.2f}")
    for axes, values in zip(panels, means.T, strict=True):
        axes.plot(RATES, values, "o-", label=f"n = {n}")
for axes, name in zip(panels, ("total entropy / n (bits)", "log-negativity of the halves (bits)"), strict=True):
    axes.set(xlabel="measurement rate", ylabel=name)
panels[0].legend()
figure.savefig("purification.png", dpi=130)
print("wrote purification.png")
