"""Two-qubit gates and their depth in circuits that prepare a state. Each state is shuffled and disguised first.

python benchmarks/preparation.py [FILE ...] adds the states in those files.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np
from harness import agree, dense_state, row, seconds, table
from mqt.qecc import CSSCode
from mqt.qecc.circuit_synthesis import heuristic_prep_circuit
from qiskit import QuantumCircuit, synthesis, transpile
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum.gf2._eliminate import row_reduce
from tg_quantum.gf2._packing import pack, unpack


def logical_zero(checks: np.ndarray) -> tg.TwoGraphState:
    """The even superposition of the span of a CSS code's X checks."""
    n = checks.shape[1]
    reduced, pivots = row_reduce(pack(checks), n)
    edges = [(p, q) for p, bits in zip(pivots, unpack(reduced, n), strict=True) for q in np.flatnonzero(bits) if q != p]
    return tg.TwoGraphState.from_edges(n, edges, right=pivots)


def bicycle(rows: int, columns: int) -> np.ndarray:
    x = np.kron(np.roll(np.eye(rows, dtype=int), 1, 1), np.eye(columns, dtype=int))
    y = np.kron(np.eye(rows, dtype=int), np.roll(np.eye(columns, dtype=int), 1, 1))
    return np.hstack([x @ x @ x + y + y @ y, y @ y @ y + x + x @ x]) % 2


def hidden(state: tg.TwoGraphState) -> tg.TwoGraphState:
    rng, n = np.random.default_rng(0), state.num_qubits
    order = rng.permutation(n)
    other = tg.from_stim(["".join(str(p)[1 + q] for q in order) for p in tg.to_stim_stabilizers(state)])
    for qubit in range(n):
        other.apply(str(rng.choice(["X", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX"])), qubit)
    return tg.from_stim(tg.to_stim_tableau(other))


def size(circuit: QuantumCircuit, coupling: CouplingMap | None = None) -> tuple[int, int]:
    if coupling is not None or set(circuit.count_ops()) - {"cz", "h", "s", "sdg", "x", "y", "z"}:
        circuit = transpile(circuit, basis_gates=["cz", "rz", "sx", "x"], coupling_map=coupling, seed_transpiler=0)
    return circuit.count_ops().get("cz", 0), circuit.depth(lambda gate: gate.name == "cz")


def by_qiskit(state: tg.TwoGraphState, coupling: CouplingMap | None = None) -> tuple[int, int]:
    given = tg.to_qiskit_stabilizer_state(state)
    circuits = [synthesis.synth_stabilizer_layers(given), synthesis.synth_stabilizer_depth_lnn(given)]
    if state.num_qubits <= 72:
        circuits.append(synthesis.synth_circuit_from_stabilizers(given.clifford.to_labels(mode="S")))
    return min(size(circuit, coupling) for circuit in circuits)


def x_checks(state: tg.TwoGraphState) -> np.ndarray | None:
    """None unless each generator is of X's alone or Z's alone."""
    parts = [pauli.to_numpy() for pauli in tg.to_stim_stabilizers(state)]
    return None if any(x.any() and z.any() for x, z in parts) else np.array([x for x, _ in parts if x.any()])


def by_mqt(checks: np.ndarray | None) -> str:
    """Its heuristic for few gates, without rollouts. It takes only CSS states, and gets the checks undisguised."""
    if checks is None:
        return "–"
    code = CSSCode(Hx=checks.astype(np.int8), x_distance=1, z_distance=1, distance=1)
    circuit = heuristic_prep_circuit(code, optimize_depth=False).circ.to_qiskit_circuit()
    agree(tg.from_qiskit(circuit) == logical_zero(checks), "mqt.qecc")
    return f"{circuit.count_ops()['cx']} ({circuit.depth(lambda gate: gate.name == 'cx')})"


def shown(*sizes: tuple[int, int]) -> list[str]:
    return [f"{gates} ({depth})" for gates, depth in sizes]


def run(paths: tuple[str, ...] = ()) -> None:
    golay = np.array([[int(bit) for bit in "0" * k + "1111100100101" + "0" * (10 - k)] for k in range(11)])
    states = [(Path(path).stem, tg.load(path), x_checks(tg.load(path))) for path in paths]
    states += [
        ("Golay", logical_zero(golay), golay),
        ("random", dense_state(20), None),
        ("random", dense_state(50), None),
    ]
    states += [("bivariate bicycle", logical_zero(checks), checks) for checks in (bicycle(6, 6), bicycle(12, 6))]
    table("state", "qubits", "`fewest_gates`", "time", "`fewest_edges`", "Qiskit's best", "mqt.qecc")
    tg.to_stim_circuit(dense_state(25), method="fewest_gates", effort=0.01)
    for name, plain, checks in states:
        state, effort = hidden(plain), 3 if plain.num_qubits > 64 else 1
        start = time.perf_counter()
        ours = tg.to_qiskit_circuit(state, method="fewest_gates", effort=effort)
        took = seconds(time.perf_counter() - start) + f", effort {effort}" * (effort > 1)
        agree(tg.cross_check(ours, state), name)
        others = shown(size(tg.to_qiskit_circuit(state, method="fewest_edges")), by_qiskit(state))
        row(name, state.num_qubits, *shown(size(ours)), took, *others, by_mqt(checks))
    table("through `transpile` to a heavy-hex lattice of 193 qubits", "`fewest_gates`", "for a line", "Qiskit's best")
    device = CouplingMap.from_heavy_hex(9)
    for name, state in (("GHZ-50", tg.from_networkx(nx.star_graph(49))), ("random, 20 qubits", dense_state(20))):
        maps = None, CouplingMap.from_line(state.num_qubits)
        ours = [size(tg.to_qiskit_circuit(state, method="fewest_gates", coupling_map=each), device) for each in maps]
        row(name, *shown(*ours, by_qiskit(state, device)))


if __name__ == "__main__":
    run(tuple(sys.argv[1:]))
