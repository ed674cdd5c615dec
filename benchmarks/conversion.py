"""Tableaux to states, and states to dense vectors."""

from __future__ import annotations

import numpy as np
import stabgraph
import stim
from harness import agree, ratio, ratio_table, timed
from qiskit.quantum_info import Statevector

import tg_quantum as tg


def _tableau(n: int) -> None:
    tableau = stim.Tableau.random(n)
    ours, state = timed(lambda: tg.from_stim(tableau), warm=True)
    theirs, stabilizers = timed(lambda: tableau.to_stabilizers(canonicalize=True))
    both_ways, back = timed(lambda: tg.to_stim_tableau(tg.from_stim(tableau)))
    agree(back.to_stabilizers(canonicalize=True) == stabilizers, "tableau")
    ratio(f"tableau to state, n = {n:,}", ours, "Stim `to_stabilizers`", theirs, 3)
    if n == 1000:
        ratio("the same, and back to a tableau", both_ways, "Stim `to_stabilizers`", theirs, 1 / 3)
        rows = [str(pauli)[1:].replace("_", "I") for pauli in tableau.to_stabilizers()]
        theirs, (adjacency, *_) = timed(lambda: stabgraph.convert(rows))
        agree(tg.lc_equivalence(state, tg.TwoGraphState.from_edges(n, np.argwhere(adjacency))), "stabgraph")
        ratio(f"tableau to state, n = {n:,}", ours, "stabgraph", theirs, 300)


def _vector(n: int) -> None:
    tableau = stim.Tableau.random(n)
    state = tg.from_stim(tableau)
    circuit = tg.to_qiskit_circuit(state)
    ours, vector = timed(lambda: tg.to_statevector(state), warm=True)
    theirs, reference = timed(lambda: tableau.to_state_vector(endian="little"))
    agree(abs(np.vdot(vector, reference)) > 1 - 1e-4, "Stim's vector")
    ratio(f"dense vector, n = {n}", ours, "Stim `to_state_vector`", theirs, 300)
    theirs, reference = timed(lambda: Statevector(circuit).data)
    agree(np.allclose(vector, reference), "Qiskit's vector")
    ratio(f"dense vector, n = {n}", ours, "Qiskit `Statevector`", theirs, 100)


def _small_and_simulator() -> None:
    tableau, simulator = stim.Tableau.random(10), stim.TableauSimulator()
    ours, state = timed(lambda: tg.from_stim(tableau), warm=True)
    agree(tg.cross_check(tableau, state), "small tableau")
    ratio("tableau to state, n = 10", ours, "a tenth of a millisecond", 1e-4, 1)
    simulator.do_tableau(stim.Tableau.random(1000), range(1000))
    ours, state = timed(lambda: tg.from_stim(simulator), warm=True)
    theirs, stabilizers = timed(simulator.canonical_stabilizers)
    agree(all(state.expectation(pauli) == 1 for pauli in stabilizers), "simulator")
    ratio("`TableauSimulator` to state, n = 1,000", ours, "its `canonical_stabilizers`", theirs, 10)


def run() -> None:
    ratio_table()
    _small_and_simulator()
    for n in (1000, 3000):
        _tableau(n)
    for n in (18, 20):
        _vector(n)
