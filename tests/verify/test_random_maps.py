"""Random pairs of circuits with measurements, resets and feedback, judged by dense matrices and by Stim's flows."""

import pickle
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import tg_quantum as tg

IN_STIM = {"h": "H", "s": "S", "sx": "SQRT_X", "x": "X", "y": "Y", "z": "Z", "cx": "CX", "cz": "CZ", "iswap": "ISWAP"}
QISKIT_GATES = get_standard_gate_name_mapping()
NUM_BITS = 3


class Step(NamedTuple):
    """A gate, "measure" or "reset". A measurement writes its bit, and a gate that has one acts only if that is 1."""

    name: str
    qubits: tuple
    bit: int | None = None


def random_step(n, rng):
    kind = rng.choice(["gate", "gate", "gate", "measure", "measure", "reset", "feedback"])
    qubits = tuple(rng.permutation(n).tolist())
    bit = int(rng.integers(NUM_BITS))
    if kind == "measure":
        return Step("measure", qubits[:1], bit)
    if kind == "reset":
        return Step("reset", qubits[:1])
    if kind == "feedback":
        return Step(str(rng.choice(["x", "y", "z"])), qubits[:1], bit)
    name = str(rng.choice([name for name in IN_STIM if QISKIT_GATES[name].num_qubits <= n]))
    return Step(name, qubits[: QISKIT_GATES[name].num_qubits])


def random_pair(seed):
    """The number of qubits, and two lists of steps that differ by one edit, which is often harmless."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 4))
    first = [random_step(n, rng) for _ in range(rng.integers(2, 12))]
    first.insert(rng.integers(len(first) + 1), Step("measure", (0,), 0))
    second = list(first)
    at = int(rng.integers(len(first) - 1))
    edit = rng.choice(["insert", "replace", "exchange"])
    if edit == "insert":
        second.insert(at, random_step(n, rng))
    elif edit == "replace":
        second[at] = random_step(n, rng)
    else:
        second[at], second[at + 1] = second[at + 1], second[at]
    return n, first, second


def in_qiskit(n, steps):
    circuit = QuantumCircuit(n, NUM_BITS)
    for name, qubits, bit in steps:
        if name == "measure":
            circuit.measure(qubits[0], bit)
        elif bit is None:
            getattr(circuit, name)(*qubits)
        else:
            with circuit.if_test((bit, 1)):
                getattr(circuit, name)(*qubits)
    return circuit


def in_stim(n, steps):
    lines = [f"I {n - 1}"]
    bits_written = []
    for name, qubits, bit in steps:
        targets = " ".join(map(str, qubits))
        if name == "measure":
            lines.append(f"M {targets}")
            bits_written.append(bit)
        elif name == "reset":
            lines.append(f"R {targets}")
        elif bit is None:
            lines.append(f"{IN_STIM[name]} {targets}")
        elif bit in bits_written:
            lines.append(f"C{name.upper()} rec[{-1 - bits_written[::-1].index(bit)}] {targets}")
    return stim.Circuit("\n".join(lines))


def kraus_operators(n, steps):
    """Each branch as its writes, which are pairs (bit, outcome), and its matrix."""
    branches = [((), Operator(np.eye(2**n)))]
    for name, qubits, bit in steps:
        following = []
        for writes, so_far in branches:
            if name in ("measure", "reset"):
                for outcome in (0, 1):
                    collapse = np.zeros((2, 2))
                    collapse[outcome if name == "measure" else 0, outcome] = 1
                    now_written = (*writes, (bit, outcome)) if name == "measure" else writes
                    following.append((now_written, so_far.compose(collapse, qubits)))
            elif bit is None or dict(writes).get(bit):
                following.append((writes, so_far.compose(QISKIT_GATES[name].to_matrix(), qubits)))
            else:
                following.append((writes, so_far))
        branches = [(writes, matrix) for writes, matrix in following if np.abs(matrix.data).max() > 1e-9]
    return branches


def in_order(writes):
    return tuple(outcome for _, outcome in writes)


def by_bit(writes):
    return tuple(sorted(writes, key=lambda write: write[0]))


def final_bits(writes):
    return tuple(dict(writes).get(bit, 0) for bit in range(NUM_BITS))


def are_same(n, first, second, seen, records_only):
    """Whether the Choi matrices agree for each value of ``seen``; or only the operators that give its probability."""
    differences = defaultdict(complex)
    for sign, steps in ((1, first), (-1, second)):
        for writes, operator in kraus_operators(n, steps):
            matrix = operator.data
            part = matrix.conj().T @ matrix if records_only else np.outer(matrix, matrix.conj())
            differences[seen(writes)] += sign * part
    return all(np.allclose(difference, 0) for difference in differences.values())


def flow_in(why, n):
    """Which circuit a verdict names, and the flow that it says only that one has."""
    verdict = why.split(". ")[0]
    owner = re.search(r"only the (first|second)", verdict)[1]
    listed = re.search(r"\[(.*)\]", verdict) or re.search(r"outcome (\d+)|bit (\d+)", verdict)
    outcomes = [] if listed is None else [int(number) for number in listed[listed.lastindex].split(",")]
    if found := re.search(r"takes (\S+) to ([^\s,]+)", verdict):
        before, after = found[1], found[2]
    elif found := re.search(r"measures (\S+)", verdict):
        before, after = found[1], "+I"
    else:
        before, after = "+I", "-I" if verdict.endswith(" 1") else "+I"
    before, after = (stim.PauliString(n) * stim.PauliString(text) for text in (before, after))
    return owner, stim.Flow(input=before, output=after, measurements=outcomes)


@pytest.mark.parametrize("records_only", [False, True])
@pytest.mark.parametrize("dialect", ["stim", "qiskit"])
def test_verdicts_are_those_of_dense_matrices(dialect, records_only):
    if dialect == "stim":
        build = in_stim
        seen = in_order
    else:
        build = in_qiskit
        seen = final_bits if records_only else by_bit

    num_same = 0
    for seed in range(150):
        n, first, second = random_pair(seed)
        a, b = build(n, first), build(n, second)
        expected = are_same(n, first, second, seen, records_only)
        found = tg.compare_circuits(a, b, records_only=records_only)
        assert found.equal == found.equal_up_to_phase == expected, seed
        assert tg.compare_circuits(b, a, records_only=records_only).equal == expected, seed
        assert str(pickle.loads(pickle.dumps(found))) == str(found) == found.why
        num_same += expected
    assert 30 < num_same < 120


@pytest.mark.parametrize("records_only", [False, True])
def test_stim_finds_the_flow_of_a_verdict_in_just_the_circuit_that_it_names(records_only):
    num_flows = 0
    for seed in range(200):
        n, first, second = random_pair(seed)
        circuits = {"first": in_stim(n, first), "second": in_stim(n, second)}
        found = tg.compare_circuits(*circuits.values(), records_only=records_only)
        if found.witness is not None:
            owner, flow = flow_in(found.why, n)
            assert [name for name, circuit in circuits.items() if circuit.has_flow(flow)] == [owner], seed
            assert list(found.witness) == list(flow.input_copy() * stim.PauliString(n))
            num_flows += 1
    assert num_flows > 30


def test_records_only_is_mentioned_just_when_it_would_help():
    num_mentions = 0
    for seed in range(100):
        n, first, second = random_pair(seed)
        found = tg.compare_circuits(in_stim(n, first), in_stim(n, second))
        would_help = not found.equal and are_same(n, first, second, in_order, records_only=True)
        assert ("records_only" in found.why) == would_help, seed
        num_mentions += would_help
    assert num_mentions > 5
