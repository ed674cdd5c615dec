"""The search for few two-qubit gates, when each must lie on an edge of a device's coupling graph.

It takes the state apart (see ``_frames``) one qubit at a time. A step goes like this.

1. Pick a *root*: a qubit whose removal does not split the coupling graph.
2. Search outwards from the root, breadth first, until some stabilizers lie wholly on the qubits reached.
3. *Fold* the cheapest of them onto the root: going up the tree of that search, a gate from each qubit to its parent
   removes the qubit's letter. A parent without a letter first needs one more gate, which gives it one.
4. The root now has a stabilizer of weight 1, so it is no longer entangled, and leaves the graph.

Every free choice is made at random. A *try* keeps the steps of the best attempt so far up to a random point, and makes
the rest anew. It takes O(n³) operations on integers at most. The number of tries is planned from an estimate of their
time and never timed, so a seed always gives the same circuit. It is a heuristic, and proves nothing minimal.

A Pauli here is an integer with the letter of qubit v in its bits 2v and 2v + 1. Signs are not followed.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.core._paulis import IDENTITY, X, Y, Z
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._basis import Echelon, add_to_basis, reduced
from tg_quantum.gf2._packing import bits_of, to_ints
from tg_quantum.synthesis._frames import OTHER_LETTERS, Controlled, Framed

# Changing any of these changes the circuit that a seed gives.

_ROOTS_TRIED = 4
"""How many random roots a step compares. More make each step cheaper in gates, but slower, and the tries more alike."""
_STABILIZERS_SOUGHT = 3
"""The search from a root stops at this many independent stabilizers. More give more choice, but lie further away."""
_SECONDS = 3.0
"""The estimated time of all the tries together, at effort 1."""
_MOST_TRIES = 400
"""A small state gets only this many tries at effort 1, so that it does not take the whole time."""
_SECONDS_PER_QUBIT = 1e-4
"""The estimate of a try's time has three terms. The first is for its n steps themselves."""
_SECONDS_PER_SQUARED_QUBIT = 8e-6
"""The second term is for what each step does once for every qubit, such as copying the coupling graph."""
_SECONDS_PER_CUBED_QUBIT = 2e-7
"""The third term is for what each gate of each step does to every generator."""


def _on_qubit(letter: int, qubit: int) -> int:
    """The Pauli with just this one letter."""
    return letter << (2 * qubit)


def _bits_of_qubit(qubit: int) -> int:
    """The mask of the two bits that hold a qubit's letter."""
    return 0b11 << (2 * qubit)


def _letter_at(pauli: int, qubit: int) -> int:
    return (pauli >> (2 * qubit)) & 0b11


def _support(pauli: int) -> set[int]:
    """The qubits on which a Pauli is not I."""
    return {bit // 2 for bit in bits_of(pauli)}


def _conjugated(paulis: list[int], gate: Controlled) -> list[int]:
    """What a gate makes of each Pauli."""
    p_on_a, q_on_b = _on_qubit(gate.p, gate.a), _on_qubit(gate.q, gate.b)
    bits_of_a, bits_of_b = _bits_of_qubit(gate.a), _bits_of_qubit(gate.b)
    # A letter commutes only with I and with itself. This loop is too hot for a call of ``anticommutes``.
    commuting_with_p = (IDENTITY, p_on_a)
    commuting_with_q = (IDENTITY, q_on_b)
    images = []
    for pauli in paulis:
        image = pauli
        if (pauli & bits_of_a) not in commuting_with_p:
            image ^= q_on_b
        if (pauli & bits_of_b) not in commuting_with_q:
            image ^= p_on_a
        images.append(image)
    return images


class _StabilizersWithin:
    """Finds the stabilizers that lie wholly within a growing set of qubits.

    The *syndrome* of a Pauli has bit k set if it anticommutes with generator k. The state is pure, so the stabilizers
    are the Paulis with syndrome 0. Elimination on the syndromes of single letters finds their products that have it.
    """

    def __init__(self, generators: list[int]) -> None:
        self._generators = generators
        self._basis: Echelon = {}  # Each vector is a syndrome, with its Pauli carried along in the bits above.
        self.found: list[int] = []
        """A basis of the stabilizers within the qubits added so far."""

    def add_qubit(self, qubit: int) -> None:
        width = len(self._generators)
        syndrome_bits = (1 << width) - 1
        # X anticommutes with the letters that have the bit of Z, and Z with those that have the bit of X.
        for letter, opposite in ((X, Z), (Z, X)):
            opposite_bit = _on_qubit(opposite, qubit)
            syndrome = sum([1 << k for k, generator in enumerate(self._generators) if generator & opposite_bit])
            # Only the low bits are eliminated. The Pauli above them becomes the product of the letters that were used.
            pauli_above_syndrome = (_on_qubit(letter, qubit) << width) | syndrome
            remainder = reduced(self._basis, pauli_above_syndrome, syndrome_bits)
            if remainder & syndrome_bits:
                add_to_basis(self._basis, remainder, syndrome_bits)
            else:  # That product has the syndrome 0, and so is a stabilizer.
                self.found.append(remainder >> width)


class _Fold(NamedTuple):
    """A way to free the qubit ``root``, by folding a ``stabilizer`` onto it with ``cost`` gates."""

    root: int
    stabilizer: int
    cost: int
    branches: list[tuple[int, int]]
    """The edges (child, parent) of the tree, with each child before its parent."""


def _tree_to(qubits: Iterable[int], root: int, parent_of: dict[int, int]) -> set[int]:
    """The qubits on the paths from the given ones up to the root."""
    tree = {root}
    for qubit in qubits:
        while qubit not in tree:
            tree.add(qubit)
            qubit = parent_of[qubit]
    return tree


def _cheapest_fold(stabilizers: list[int], root: int, parent_of: dict[int, int], rng: random.Random) -> _Fold:
    """The best fold of one of the stabilizers, or of a product of two. ``parent_of`` lists the nearest qubits first."""
    products = [first ^ second for first in stabilizers for second in stabilizers]
    options = []
    for stabilizer in {*stabilizers, *products} - {IDENTITY}:
        support = _support(stabilizer)
        tree = _tree_to(support, root, parent_of)
        # A gate for each edge of the tree, and one more for each of its qubits that has no letter.
        cost = (len(tree) - 1) + (len(tree) - len(support))
        tie_break = rng.random()
        options.append((cost, tie_break, stabilizer, tree))
    cost, _, stabilizer, tree = min(options)
    branches = [(child, parent) for child, parent in reversed(parent_of.items()) if child in tree and child != root]
    return _Fold(root, stabilizer, cost, branches)


@dataclass
class _Attempt:
    """A state on its way to being taken apart."""

    generators: list[int]
    """Stabilizers that generate the group of the qubits that are left. They need not be independent."""
    coupling: nx.Graph
    """The coupling graph of the qubits that are left."""
    gates: list[Controlled]
    depth_at: dict[int, int]
    """For each qubit, the layer of its last gate."""

    @classmethod
    def of(cls, state: TwoGraphState, coupling: nx.Graph) -> _Attempt:
        """The attempt that has made no step yet."""
        framed = Framed.of(state)
        plays_x, plays_z = framed.frames.T.tolist()
        generators = []
        for v, neighbours in enumerate(to_ints(framed.rows)):
            on_neighbours = sum(_on_qubit(plays_z[w], w) for w in bits_of(neighbours))
            generators.append(_on_qubit(plays_x[v], v) | on_neighbours)
        return cls(generators, coupling, [], dict.fromkeys(coupling, 0))

    def badness(self) -> tuple[int, int, int]:
        """What attempts are compared by: the qubits left, then the gates, then the depth."""
        return len(self.coupling), len(self.gates), max(self.depth_at.values())

    def after_a_step(self, rng: random.Random) -> _Attempt:
        """A new attempt, which has freed one more qubit."""
        attempt = _Attempt(self.generators, self.coupling.copy(), self.gates.copy(), self.depth_at.copy())
        attempt.disentangle_root(attempt.chosen_fold(rng), rng)
        return attempt

    def chosen_fold(self, rng: random.Random) -> _Fold:
        """The cheapest fold at a few random roots. Of equals, that whose root has been idle the longest."""
        removable = sorted(set(self.coupling).difference(nx.articulation_points(self.coupling)))
        roots = rng.sample(removable, min(len(removable), _ROOTS_TRIED))
        folds = [self._fold_onto(root, rng) for root in roots]
        return min(folds, key=lambda fold: (fold.cost, self.depth_at[fold.root]))

    def _fold_onto(self, root: int, rng: random.Random) -> _Fold:
        """A cheap fold of a stabilizer on the qubits nearest to the root."""
        nearby = _StabilizersWithin(self.generators)
        parent_of = {root: root}
        queue = [root]
        for qubit in queue:
            children = [neighbour for neighbour in self.coupling[qubit] if neighbour not in parent_of]
            for child in rng.sample(children, len(children)):
                parent_of[child] = qubit
                queue.append(child)
            nearby.add_qubit(qubit)
            root_is_free = qubit == root and len(nearby.found) > 0
            if root_is_free or len(nearby.found) >= _STABILIZERS_SOUGHT:
                break
        return _cheapest_fold(nearby.found, root, parent_of, rng)

    def disentangle_root(self, fold: _Fold, rng: random.Random) -> None:
        """Make the gates of a fold, and remove its root."""
        # The stabilizer joins the generators, as the last, so that the gates keep it up to date.
        self.generators = [*self.generators, fold.stabilizer]
        for child, parent in fold.branches:
            child_letter = _letter_at(self.generators[-1], child)
            if _letter_at(self.generators[-1], parent) == IDENTITY:
                # Give the parent a letter. The stabilizer anticommutes with q on the child, so the gate multiplies it
                # by p on the parent. It commutes with p there, where it had I, so the child's letter stays.
                new_letter = rng.choice((X, Z, Y))
                unlike_child = rng.choice(OTHER_LETTERS[child_letter])
                self._apply(Controlled(a=parent, p=new_letter, b=child, q=unlike_child))
            # Remove the child's letter. The stabilizer anticommutes with p on the parent, so the gate multiplies it by
            # q on the child, which is that very letter. It commutes with q, so the parent's letter stays.
            parent_letter = _letter_at(self.generators[-1], parent)
            unlike_parent = rng.choice(OTHER_LETTERS[parent_letter])
            self._apply(Controlled(a=parent, p=unlike_parent, b=child, q=child_letter))
        other_qubits = ~_bits_of_qubit(fold.root)
        self.generators = [generator & other_qubits for generator in self.generators if generator & other_qubits]
        self.coupling.remove_node(fold.root)

    def _apply(self, gate: Controlled) -> None:
        self.gates.append(gate)
        self.depth_at[gate.a] = self.depth_at[gate.b] = max(self.depth_at[gate.a], self.depth_at[gate.b]) + 1
        self.generators = _conjugated(self.generators, gate)


def _seconds_per_try(n: int) -> float:
    """An estimate of the time of one try on n qubits."""
    return _SECONDS_PER_QUBIT * n + _SECONDS_PER_SQUARED_QUBIT * n**2 + _SECONDS_PER_CUBED_QUBIT * n**3


def disentangling_gates_on_device(
    state: TwoGraphState, coupling: nx.Graph, seed: int, effort: float, report: Report
) -> list[Controlled]:
    """Gates on the edges of ``coupling``, a graph from ``as_coupling``, after which no qubit is entangled."""
    seconds_per_try = _seconds_per_try(state.num_qubits)
    usual_tries = min(_MOST_TRIES, _SECONDS / seconds_per_try)
    seconds = max(1, effort * usual_tries) * seconds_per_try
    require("seconds", seconds, "the estimated time in seconds of the search on the coupling map")
    tries = max(1, round(effort * usual_tries))  # Only after that check, since a huge effort gives infinity.

    rng = random.Random(seed)
    # A history is an attempt before its first step, and after each.
    best_history = [_Attempt.of(state, coupling)]
    for done in range(1, tries + 1):
        steps_kept = rng.randrange(len(best_history))
        history = best_history[: steps_kept + 1]
        while len(history[-1].coupling) > 0:
            history.append(history[-1].after_a_step(rng))
        if history[-1].badness() <= best_history[-1].badness():
            best_history = history
        report(done / tries)
    return best_history[-1].gates
