"""A reset records no outcome, so a state is right if any outcomes of the resets give it, and wrong if none do."""

import itertools

import numpy as np
import pytest
import stim
from oracles import MATRICES, apply, random_unitary_circuit
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import StabilizerState, Statevector
from qiskit_aer import AerSimulator

import tg_quantum as tg

C = stim.Circuit
EXACT = {**MATRICES, "H": np.array([[1, 1], [1, -1]]) / np.sqrt(2)}


def random_steps(n, count, seed, collapses):
    rng = np.random.default_rng(seed)
    names = rng.choice(["H", "H", "S", "Y", "CX", "CZ", *collapses], count)
    return [(name, rng.choice(n, 1 + name.startswith("C"), replace=False).tolist()) for name in names]


def as_stim(n, steps):
    return C("\n".join([f"I {n - 1}", *(f"{name} {' '.join(map(str, qubits))}" for name, qubits in steps)]))


def as_qiskit(n, steps):
    circuit = QuantumCircuit(n, sum(name == "M" for name, _ in steps))
    clbits = itertools.count()
    for name, qubits in steps:
        if name == "M":
            circuit.measure(qubits[0], next(clbits))
        else:
            getattr(circuit, "reset" if name == "R" else name.lower())(*qubits)
    return circuit


def every_branch(n, steps):
    """Each record that can occur, with a vector for each way in which the resets can fall."""
    branches = [((), np.eye(2**n, dtype=complex)[0])]
    for name, qubits in steps:
        if name not in ("M", "R"):
            branches = [(record, apply(EXACT[name], qubits, vector)) for record, vector in branches]
            continue
        before, branches = branches, []
        for (record, vector), bit in itertools.product(before, (0, 1)):
            projected = apply(np.outer(np.eye(2)[bit if name == "M" else 0], np.eye(2)[bit]), qubits, vector)
            if np.linalg.norm(projected) > 0.1:
                branches.append(((*record, bit) if name == "M" else record, projected / np.linalg.norm(projected)))
    return branches


@pytest.mark.parametrize("seed", range(12))
def test_a_vector_passes_exactly_if_some_branch_gives_it(seed):
    steps = random_steps(3, 22, seed, ["R", "R", "M"] if seed % 2 else ["R", "R"])
    circuit = (as_stim if seed % 4 < 2 else as_qiskit)(3, steps)
    branches = every_branch(3, steps)
    record, vector = branches[-1]
    right = [other for its_record, other in branches if its_record == record]
    flipped = [apply(EXACT[pauli], [seed % 3], vector) for pauli in "XZ"]
    for candidate in [*(vector * 1j**power for power in range(4)), vector * np.exp(0.1j), *flipped]:
        is_right = any(np.allclose(candidate, other) for other in right)
        assert tg.cross_check(circuit, candidate, force=record or None).ok == is_right
    for candidate in flipped:
        is_right = any(abs(np.vdot(candidate, other)) > 0.99 for other in right)
        assert tg.cross_check(circuit, candidate, force=record or None, up_to_phase=True).ok == is_right


@pytest.mark.parametrize("dense_qubits", [0, 18])
@pytest.mark.parametrize("resets", [1, 2, 3])
def test_each_reset_of_an_unentangled_qubit_may_turn_the_phase(resets, dense_qubits):
    circuit = C("H 0\nS 0\nR 0") * resets  # Each leaves |0⟩ or i·|0⟩.
    verdicts = [tg.cross_check(circuit, [1j**power, 0], dense_qubits=dense_qubits).ok for power in range(4)]
    assert verdicts == [power <= resets for power in range(4)]


def test_a_reset_turns_the_phase_among_the_rules_for_dense_graphs():
    scrambling = random_unitary_circuit(40, 1500, 0)
    circuit = scrambling + C("X 40\nR 40\nH 40\nS 40\nR 40") + scrambling
    state = tg.from_stim(scrambling + scrambling + C("I 40"))
    verdicts = []
    for _ in range(3):
        verdicts.append(tg.cross_check(circuit, state).ok)
        state.apply(1j * np.eye(2), 0)
    assert verdicts == [True, True, False]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("n", [4, 65])
def test_stims_state_passes_in_every_form(n, seed):
    circuit = as_stim(n, random_steps(n, 10 * n, seed, ["R", "RX", "RY"]))
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    stabilizers = simulator.canonical_stabilizers()
    forms = [simulator, stabilizers, simulator.current_inverse_tableau().inverse(), tg.from_stim(simulator)]
    if n == 4:
        forms.append(tg.MixedState.from_stabilizers(stabilizers))
    assert all(tg.cross_check(circuit, form).ok for form in forms)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["statevector", "stabilizer"])
def test_aer_passes(method, seed):
    circuit = as_qiskit(4, random_steps(4, 40, seed, ["R", "R", "M"]))
    saving = circuit.copy()
    saving.save_state(label="state")
    data = AerSimulator(method=method).run(saving, shots=1, memory=True, seed_simulator=seed).result().data()
    record = [int(data["memory"][0], 16) >> k & 1 for k in range(circuit.num_clbits)] if circuit.num_clbits else []
    assert isinstance(data["state"], Statevector | StabilizerState)
    assert tg.cross_check(circuit, data["state"], force=record).ok


@pytest.mark.parametrize("sign", "+-")
def test_resets_fit_a_state_on_logical_qubits(sign):
    circuit = as_qiskit(2, [("H", [0]), ("CX", [0, 1]), ("R", [0])])
    routed = transpile(circuit, coupling_map=[[0, 1], [1, 2]], initial_layout=[1, 2], optimization_level=0)
    assert tg.cross_check(routed, ["ZI", f"{sign}IZ"]).ok
    assert not tg.cross_check(routed, ["-ZI", f"{sign}IZ"]).ok


@pytest.mark.parametrize("bit", [0, 1])
def test_resets_fit_a_state_whose_labels_are_in_another_order(bit):
    graph = tg.to_networkx(tg.from_stim(["-ZI" if bit else "ZI", "IZ"]))
    graph.nodes[0]["label"], graph.nodes[1]["label"] = "1", "0"
    assert tg.cross_check(C("H 0\nCX 0 1\nR 0"), graph).ok
