"""Slow and obvious references. They read a state only through its public triple."""

import itertools
import subprocess
import sys
from functools import cache, reduce

import networkx as nx
import numpy as np
import stim
from qiskit import QuantumCircuit
from qiskit.circuit.random import random_clifford_circuit

import tg_quantum as tg

OMEGA = np.exp(1j * np.pi / 4)
H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
N = np.array([[1, 1j], [1, -1j]]) / np.sqrt(2)
PAULI = {"I": np.eye(2), "X": np.array([[0, 1], [1, 0]]), "Y": np.array([[0, -1j], [1j, 0]]), "Z": np.diag([1, -1])}
MATRICES = {
    name: data.unitary_matrix.astype(complex)
    for name, data in stim.gate_data().items()
    if data.is_unitary and (data.is_single_qubit_gate or data.is_two_qubit_gate)
}
ONE_QUBIT = [name for name, matrix in MATRICES.items() if len(matrix) == 2]
TWO_QUBIT = [name for name, matrix in MATRICES.items() if len(matrix) == 4]
PAPER_MATRICES = {"N": N, "N_DAG": N.conj().T, "LAMBDA": OMEGA**5 * N, "LAMBDA_DAG": OMEGA**10 * N @ N}


def dense(state):
    """The paper's definition, m(x)·i^p(x), as a little-endian vector."""
    n, left = state.num_qubits, state.left
    x = np.arange(2**n)[:, None] >> np.arange(n) & 1
    checks, p = x.copy(), np.zeros(2**n, int)
    for v, w in state.edges:
        if v in left or w in left:
            v, w = (v, w) if v in left else (w, v)
            checks[:, v] ^= 1 if v == w else x[:, w]
        else:
            p += 2 * x[:, v] * x[:, w]
    p += x[:, sorted(state.q)].sum(axis=1)
    vector = ~checks[:, sorted(left)].any(axis=1) * 1j ** (p % 4) * np.exp(1j * state.global_phase)
    return vector / np.linalg.norm(vector)


def apply(matrix, qubits, vector):
    n, k = len(vector).bit_length() - 1, len(qubits)
    axes = [n - 1 - q for q in reversed(qubits)]
    moved = np.tensordot(np.reshape(matrix, [2] * 2 * k), vector.reshape([2] * n), (range(k, 2 * k), axes))
    return np.moveaxis(moved, range(k), axes).ravel()


def pauli_matrix(letters):
    return reduce(np.kron, [PAULI[letter] for letter in reversed(letters)])


def close(a, b):
    return np.allclose(a, b, atol=1e-6, rtol=0)


def random_state(n, seed, density=0.5):
    rng = np.random.default_rng(seed)
    right = {v for v in range(n) if rng.random() < 0.6}
    pairs = itertools.combinations_with_replacement(range(n), 2)
    edges = [(v, w) for v, w in pairs if (v == w or v in right or w in right) and rng.random() < density]
    q = [v for v in right if rng.random() < 0.5]
    return tg.TwoGraphState.from_edges(n, edges, right=right, q=q, global_phase=rng.integers(8) * np.pi / 4)


def subsets(items):
    items = list(items)
    return [set(itertools.compress(items, keep)) for keep in itertools.product((0, 1), repeat=len(items))]


def every_triple(n):
    """Every valid (G, R, Q) on n vertices."""
    for right in subsets(range(n)):
        pairs = itertools.combinations_with_replacement(range(n), 2)
        for edges in subsets((v, w) for v, w in pairs if v == w or v in right or w in right):
            for q in subsets(right):
                yield tg.TwoGraphState.from_edges(n, edges, right=right, q=q)


def random_unitary_circuit(n, gates, seed):
    rng = np.random.default_rng(seed)
    lines = [f"I {n - 1}"]
    for _ in range(gates):
        two = n > 1 and rng.random() < 0.5
        qubits = rng.choice(n, 1 + two, replace=False)
        lines.append(f"{rng.choice(TWO_QUBIT if two else ONE_QUBIT)} {' '.join(map(str, qubits))}")
    return stim.Circuit("\n".join(lines))


def random_qiskit_circuit(n, gates, seed):
    """The gates are listed because older Qiskits take their own list from a set, which defeats the seed."""
    names = ["h", "s", "sdg", "sx", "sxdg", "x", "y", "z"] + ["cx", "cy", "cz", "dcx", "ecr", "iswap", "swap"] * (n > 1)
    return random_clifford_circuit(n, gates, gates=names, seed=seed)


def random_lines(n, count, seed=0):
    """Gates as the lines of a Stim circuit, for ``in_stim`` and ``in_qiskit``."""
    rng = np.random.default_rng(seed)
    names = rng.choice(["H", "S", "CX"], count)
    return [" ".join([name, *map(str, rng.choice(n, len(name), replace=False))]) for name in names]


def in_stim(lines):
    return stim.Circuit("\n".join(lines))


def in_qiskit(lines, n):
    circuit = QuantumCircuit(n)
    for name, *qubits in map(str.split, lines):
        getattr(circuit, name.lower())(*map(int, qubits))
    return circuit


def simulated(circuit, seed=0):
    """Stim's simulator, after it has run the circuit."""
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    return simulator


def statuses(report):
    return {check.name: check.status for check in report.checks}


def random_tableau(n, seed):
    """Stim's own random tableaux cannot be seeded."""
    return stim.Tableau.from_circuit(random_unitary_circuit(n, 25 * n, seed))


def simulator_of(state):
    """Stim's simulator after the circuit that defines the triple."""
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(state.num_qubits)
    simulator.h(*range(state.num_qubits))
    for v, w in state.edges:
        simulator.z(v) if v == w else simulator.cz(v, w)
    simulator.s(*state.q)
    simulator.h(*state.left)
    return simulator


def stabilizers(state):
    return simulator_of(state).canonical_stabilizers()


def gates_take(a, gates, b):
    """Whether, by Stim, the gates take the state or graph a to the state b."""
    simulator = simulator_of(tg.from_networkx(a) if isinstance(a, nx.Graph) else a)
    for qubit, gate in enumerate(gates):
        simulator.do(stim.CircuitInstruction(gate, [qubit]))
    return simulator.canonical_stabilizers() == stabilizers(b)


def scrambled(state, seed, shuffle=False):
    """The state after random local gates, and by way of Stim, so that nothing of its graph is left."""
    rng, n = np.random.default_rng(seed), state.num_qubits
    if shuffle:
        to = rng.permutation(n)
        edges = [(to[v], to[w]) for v, w in state.edges]
        state = tg.TwoGraphState.from_edges(n, edges, right=to[sorted(state.right)], q=to[sorted(state.q)])
    simulator = simulator_of(state)
    for qubit in range(n):
        simulator.do(stim.CircuitInstruction(str(rng.choice(ONE_QUBIT)), [qubit]))
    return tg.from_stim(simulator)


def dense_spectrum(state):
    n, vectors = state.num_qubits, dense(state)[None]
    for _ in range(n):
        halves = vectors.reshape(len(vectors), 2, -1)
        vectors = np.vstack([(u @ halves).transpose(0, 2, 1).reshape(len(halves), -1) for u in (np.eye(2), H, N)])
    supports = np.count_nonzero(np.abs(vectors) > 1e-9, axis=1)
    return tuple(np.bincount(n - np.log2(supports).round().astype(int), minlength=n + 1).tolist())


def graph_state(graph6):
    return tg.from_networkx(nx.from_graph6_bytes(graph6.encode()))


def dense_graph_state(n, seed=0):
    return tg.from_networkx(nx.gnp_random_graph(n, 0.5, seed=seed))


def edge_set(graph):
    return frozenset(map(frozenset, graph.edges))


def complemented(edges, v):
    neighbours = [w for edge in edges if v in edge for w in edge if w != v]
    return edges ^ frozenset(map(frozenset, itertools.combinations(neighbours, 2)))


@cache
def brute_orbit(edges, n, pivots=False):
    orbit, seen = [edges], {edges}
    for current in orbit:
        for word in [(v, w, v) for v, w in current] if pivots else [(v,) for v in range(n)]:
            if (other := reduce(complemented, word, current)) not in seen:
                seen.add(other)
                orbit.append(other)
    return frozenset(seen)


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, **options)


def misread(monkeypatch, **wrong):
    """Plant a fault: our reader of Stim circuits takes these gates for others."""
    from tg_quantum.adapters.stim import _lowering

    def read(text, *arguments, real=_lowering._read):
        lines = (line.partition(" ") for line in text.decode().split("\n"))
        return real("\n".join(wrong.get(name, name) + space + rest for name, space, rest in lines).encode(), *arguments)

    monkeypatch.setattr(_lowering, "_read", read)


def amplitude_by_stim(circuit, record):
    """A basis state and its amplitude after unitaries and Z measurements, from Stim and the gates' matrices alone.

    The amplitude is a phase and a power of √½. Two amplitudes that differ in one bit are in the ratio that the qubit's
    Bloch vector gives, once the other qubits are projected.
    """
    n, simulator, outcomes = circuit.num_qubits, stim.TableauSimulator(), iter(record)
    simulator.set_num_qubits(n)
    x, phase, halvings = [0] * n, 1, 0

    def mix(matrix, v):
        nonlocal phase, halvings
        copy = simulator.copy()
        for value in (0, 1):
            copy.postselect_z([q for q in range(n) if q != v and x[q] == value], desired_value=bool(value))
        bloch = copy.peek_bloch(v)
        pair = np.array([1, bloch.sign * {1: 1, 2: 1j}[bloch[0]]]) if bloch[0] != 3 else np.eye(2)[x[v]]
        mixed = matrix @ (pair / pair[x[v]])
        x[v] = int(abs(mixed[1]) > 0.1 and abs(mixed[0]) < 0.1)
        phase, halvings = phase * mixed[x[v]] / abs(mixed[x[v]]), halvings - round(2 * np.log2(abs(mixed[x[v]])))

    for instruction in circuit.flattened():
        for group in instruction.target_groups():
            qubits = [target.value for target in group]
            if instruction.name == "M":
                outcome, v = next(outcomes), qubits[0]
                halvings -= simulator.peek_z(v) == 0
                if x[v] != outcome:  # Move along a stabilizer that flips this bit.
                    flip = next(s for s in simulator.canonical_stabilizers() if s[v] in (1, 2))
                    xs, zs = flip.to_numpy()
                    phase *= flip.sign * 1j ** int(sum(xs & zs)) * (-1) ** int(np.dot(zs.astype(int), x))
                    x[:] = (np.array(x) ^ xs).tolist()
                simulator.postselect_z(v, desired_value=bool(outcome))
                continue
            column = MATRICES[instruction.name][:, sum(x[q] << k for k, q in enumerate(qubits))]
            if np.count_nonzero(column) == 1:
                row = int(np.abs(column).argmax())
                phase *= column[row]
                for k, q in enumerate(qubits):
                    x[q] = row >> k & 1
            else:
                (v,) = qubits
                mix(MATRICES[instruction.name], v)
            simulator.do(stim.CircuitInstruction(instruction.name, qubits))
    return x, phase, halvings, simulator
