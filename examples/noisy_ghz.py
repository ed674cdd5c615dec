"""Prepare GHZ states on a noisy simulated device, as a star and with the fewest gates. It needs qiskit-aer."""

import argparse

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from qiskit import transpile
from qiskit.transpiler import CouplingMap
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2

import tg_quantum as tg
from tg_quantum.qiskit_plugin import FidelityExperiment

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sizes", type=int, nargs="+", default=[4, 8, 12, 16, 20, 24])
parser.add_argument("--settings", type=int, default=100)
options = parser.parse_args()

noise = NoiseModel()
noise.add_all_qubit_quantum_error(depolarizing_error(0.015, 2), ["cz"])
noise.add_all_qubit_readout_error([[0.995, 0.005], [0.005, 0.995]])
sampler = SamplerV2(seed=0, options={"backend_options": {"noise_model": noise, "method": "stabilizer"}})
DEVICE = {"coupling_map": CouplingMap.from_heavy_hex(5), "basis_gates": ["cz", "h", "s", "sdg", "x", "y", "z"]}

figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
for method in ("direct", "fewest_gates"):
    rows = []
    for n in options.sizes:
        circuit = tg.to_qiskit_circuit(tg.from_networkx(nx.star_graph(n - 1)), method=method)
        placed = transpile(circuit, **DEVICE, optimization_level=1, seed_transpiler=0)
        experiment = FidelityExperiment(placed, settings=options.settings, seed=n)
        found = experiment.analyze(sampler.run(experiment.circuits, shots=20).result())
        print(f"{method}, {n} qubits, {placed.count_ops()['cz']} CZ: {found}")
        rows.append((found.fidelity.value, found.fidelity.low, found.fidelity.high))
    value, low, high = np.transpose(rows)
    axes.errorbar(options.sizes, value, (value - low, high - value), marker="o", capsize=3, label=method)
axes.axhline(0.5, color="0.5", linestyle=":", label="genuinely entangled above")
axes.set(xlabel="qubits", ylabel="fidelity, with 95% interval", ylim=(0, 1), xticks=options.sizes)
axes.legend()
figure.savefig("noisy_ghz.png", dpi=130)
print("wrote noisy_ghz.png")
