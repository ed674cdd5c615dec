"""The expected twins come from asking Stim for the expectation of every Pauli of weight 1 or 2."""

import itertools
import random

import networkx as nx
import pytest
import stim

import tg_quantum as tg
from tg_quantum.core._mixed import as_mixed, generators_of
from tg_quantum.core._paulis import LETTERS
from tg_quantum.equivalence._twins import twins_of_group, twins_of_state


def named(sets):
    return [[f"{LETTERS[letter]}{qubit}" for qubit, letter in twins] for twins in sets]


def twins_by_stim(circuit):
    simulator = stim.TableauSimulator()
    simulator.do(circuit)

    def is_stabilizer(*factors):
        return simulator.peek_observable_expectation(stim.PauliString("*".join(factors))) != 0

    letters = [f"{letter}{qubit}" for qubit in range(circuit.num_qubits) for letter in "XYZ"]
    uncertain = [letter for letter in letters if not is_stabilizer(letter)]
    ties = nx.Graph((a, b) for a, b in itertools.combinations(uncertain, 2) if a[1:] != b[1:] and is_stabilizer(a, b))
    sets = [sorted(part, key=lambda name: int(name[1:])) for part in nx.connected_components(ties) if len(part) > 2]
    return sorted(sets, key=lambda names: int(names[0][1:]))


@pytest.mark.parametrize("seed", range(12))
def test_both_searches_find_what_stim_does(seed):
    rng = random.Random(seed)
    qubits = rng.sample(range(12), 12)
    # A random core of five, with two leaves on one vertex and three on another; and a pair on its own.
    edges = [*nx.gnp_random_graph(5, 0.5, seed).edges, (0, 5), (0, 6), (1, 7), (1, 8), (1, 9), (10, 11)]
    circuit = stim.Circuit()
    circuit.append("H", qubits)
    circuit.append("CZ", [qubits[v] for edge in edges for v in edge])
    for qubit in qubits:
        circuit.append(rng.choice(["X", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX"]), qubit)
    state, expected = tg.from_stim(circuit), twins_by_stim(circuit)
    assert expected
    assert named(twins_of_state(state)) == expected
    assert named(twins_of_group(generators_of(as_mixed(state)))) == expected


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        (["ZZII", "IZYI"], [["Z0", "Z1", "Y2"]]),
        (["ZII", "IZI", "IIZ"], []),
        (["XXXX", "ZZZZ"], []),
        (["XX", "ZZ"], []),
    ],
)
def test_the_twins_of_small_codes(generators, expected):
    assert named(twins_of_group(generators_of(tg.MixedState.from_stabilizers(generators)))) == expected
