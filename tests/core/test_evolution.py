import inspect

import networkx as nx
import numpy as np
import pytest
import stim
from oracles import MATRICES, PAPER_MATRICES, H, N, apply, close, dense, pauli_matrix, random_state, random_tableau
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_clifford

import tg_quantum as tg

NAMES = ["id", "sdg", "sx", "sxdg", "cy", "dcx", "ecr", "iswap"]
GATES = [
    *((name, Operator(get_standard_gate_name_mapping()[name]).data) for name in NAMES),
    ("HNN", N @ N @ H),
    *((t, t.to_unitary_matrix(endian="little")) for t in (random_tableau(1 + k % 3, k) for k in range(9))),
    *((c, c.to_matrix()) for c in (random_clifford(1 + k % 4, seed=k) for k in range(8))),
    *((m, m) for m in (np.exp(0.3j * k) * random_clifford(2, seed=k).to_matrix() for k in range(20))),
]


@pytest.mark.parametrize("index", range(len(GATES)))
def test_apply_takes_each_kind_of_gate(index):
    (gate, matrix), state = GATES[index], random_state(5, index)
    qubits = [3, 0, 4, 1][: len(matrix).bit_length() - 1]
    expected, explained = apply(matrix, qubits, dense(state)), tg.explain(state, gate, *qubits).after
    state.apply(gate, *qubits)
    assert close(dense(state), expected) and (explained.edges, explained) == (state.edges, state)


def test_bad_gates_change_nothing():
    state = random_state(3, 0)
    for gate, qubits in (
        (np.diag([1, 1, 1, 1j]), (0, 1)),
        (2 * np.eye(4), (0, 1)),
        (stim.Tableau(3), (0, 1)),
        ("cx", (0, 1, 2, 2)),
    ):
        with pytest.raises(tg.TwoGraphError):
            state.apply(gate, *qubits)
    assert state == random_state(3, 0)


@pytest.mark.parametrize("seed", range(30))
def test_measuring_a_product_is_its_projection(seed):
    rng, state = np.random.default_rng(seed), random_state(4, seed)
    letters, sign = "".join(rng.choice(list("IXYZ"), 4)), int(rng.choice([1, -1]))
    vector, pauli = dense(state), sign * stim.PauliString(letters)
    outcome = state.measure(pauli if seed % 2 else str(pauli), seed=seed)
    projected = vector + (-1) ** outcome * sign * pauli_matrix(letters) @ vector
    assert close(dense(state), projected / np.linalg.norm(projected))
    with pytest.raises(tg.ImpossibleOutcomeError):
        state.measure(pauli, force=1 - outcome)


@pytest.mark.parametrize("basis", "XYZ")
def test_reset(basis):
    states = [tg.from_stim(["XX", "ZZ"]) for _ in range(8)]
    for seed, state in enumerate(states):
        state.reset(0, basis=basis, seed=seed)
    assert {(s.expectation(f"{basis}0"), s.expectation(f"{basis}1")) for s in states} == {(1, 1), (1, -1)}


def test_factors_multiply_back_and_keep_names_and_places():
    for seed in range(10):
        state, product, order = random_state(7, seed, 0.15), np.ones(1), []
        for qubits, part in tg.factors(state):
            product, order = np.kron(dense(part), product), [*order, *qubits]
            assert nx.is_connected(tg.to_networkx(part))
        assert close(product.reshape([2] * 7).T.transpose(np.argsort(order)).T.ravel(), dense(state))
    assert [part.labels for _, part in tg.factors(nx.Graph(["ac", "bd"]))] == [("a", "c"), ("b", "d")]
    placed = tg.from_stim(stim.Circuit("QUBIT_COORDS(4, 5) 2\nH 1\nCX 1 2"))
    assert dict(tg.factors(placed)[1][1].coordinates) == {1: (4, 5)} and tg.entropy(placed, lambda x, y: x > 3) == 1


@pytest.mark.parametrize("name", [*MATRICES, *PAPER_MATRICES])
def test_an_explanations_changes_lead_to_what_apply_makes(name):
    for seed in range(6):
        state, qubits = random_state(5, seed), [2, 4][: len((MATRICES | PAPER_MATRICES)[name]) // 2]
        explanation = tg.explain(state, name, *qubits)
        edges, left, q, phase = set(state.edges), state.left, state.q, state.global_phase + explanation.phase
        for update in explanation.updates:
            assert update.rule != "swp" or close(dense(update.before), dense(update.after))
            edges = (edges - set(update.removed_edges) | set(update.added_edges)) ^ {
                (v, v) for v in update.toggled_loops
            }
            left, q, phase = left ^ set(update.toggled_left), q ^ set(update.toggled_q), phase + update.phase
        assert state == random_state(5, seed)
        state.apply(name, *qubits)
        assert (edges, left, q) == (set(state.edges), state.left, state.q)
        assert close(np.exp(1j * phase), np.exp(1j * state.global_phase))


def test_explaining_circuits():
    state, circuit = random_state(3, 1), QuantumCircuit(2, global_phase=0.2)
    circuit.h(0), circuit.ecr(0, 1)
    assert close(dense(tg.explain(state, circuit).after), apply(Operator(circuit).data, [0, 1], dense(state)))
    with pytest.raises(tg.TwoGraphError, match="only gates"):
        tg.explain(state, stim.Circuit("M 0"))
    with pytest.raises(tg.TwoGraphError, match="no swp can take 1"):
        tg.explain(state, "S", 0, pivot=1)


READERS = [
    n
    for n in tg.__all__
    if inspect.isfunction(f := getattr(tg, n)) and [*inspect.signature(f).parameters][:1] == ["state"]
]


@pytest.mark.parametrize("name", READERS)
def test_whatever_reads_a_state_takes_a_graph(name, tmp_path):
    function, graph = getattr(tg, name), nx.cycle_graph(4)
    given = {"qubits": [0], "a": [0], "b": [1], "j": 3, "path": tmp_path / "a.json", "samples": 10, "seed": 0}
    options = {key: given[key] for key in inspect.signature(function).parameters if key in given and name != "explain"}
    results = [function(each, *["H", 0] * (name == "explain"), **options) for each in (graph, tg.from_networkx(graph))]
    assert len({repr(list(result)) if inspect.isgenerator(result) else str(result) for result in results}) == 1
