"""Which trials are made. The sizes lie either side of 32, 64 and 128, where code that packs bits is most often wrong.

*Random* trials find the faults that need a history. But a random circuit may miss a gate, or apply it where it changes
nothing, or twice so that two faults cancel. So the other trials leave nothing to chance.

A *probe* pairs off some qubits, and applies each unitary gate exactly once to each pair. If one gate is then replaced
by another Clifford gate, or dropped, the product on that pair is another operator. A transform's result is compared as
an operator, so that is enough for it. A simulator shows only a state, so it gets the same probe after each of |00⟩,
|0+⟩, |+0⟩ and |++⟩. An operator that fixes these four fixes X and Z on both qubits, with their signs, and so is the
identity. One more trial has only the gates that prepare |+⟩, so that a fault in those cannot hide itself. Each pair is
probed both ways round, and each qubit at the first size that has it.

A *witness* is a qubit whose outcome is certain, but only as the product of many of a tableau's rows. It is measured
again and again while the other qubits are scrambled. That tests the signs in products of Paulis, which random circuits
seldom do.

A *triple* is three gates in a row, of which the last is on the qubits of the first. That is what a pass looks for when
it cancels, merges or commutes gates.

A *word* is a list of gates (``_words.py``), and a *collapse* is a measurement or a reset (``_gates.py``).
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence

from tg_quantum._support._choices import Dialect
from tg_quantum.core._arguments import as_count
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.verify._report import Check
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._gates import Gate, chosen_gates, moved, tableau_of, width_of
from tg_quantum.verify.trials._words import word_for_expectation, word_like_cx

SIZES = (1, 2, 3, 5, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129)

_ENDS_OF_PACKED_INTEGERS = (0, 31, 32, 63, 64, 127, 128)
"""The qubits that come first or last in an integer of 32 or 64 bits. They are probed at every size that has them."""

# More trials, or longer ones, find rarer faults and take longer. Changing any of these changes what each seed gives.
_SHORT_TRIALS_PER_SMALL_SIZE = 6
_SHORT_TRIALS_PER_LARGE_SIZE = 2
_LARGEST_SMALL_SIZE = 8
_SHORT_LENGTHS = range(17, 32)
_QUBITS_DRAWN_FOR_SHORT = 3
"""A short circuit is on these and on the last qubit."""
_UNITARY_SHARE_OF_SHORT = 2 / 3
"""Every second short circuit has no collapse until this far through it."""
_GATES_PER_QUBIT_IN_LONG = 5
_LEAST_LONG_LENGTH = 200
"""So many gates scramble a few qubits well, so that each gate meets every Pauli in the rows of a tableau."""
_QUBITS_PER_COLLAPSE_IN_LONG = 4
"""A long circuit ends with about one collapse for so many qubits, which leaves most of its entanglement."""
_WEIGHT_OF_SUPERPOSITION = 3
"""A gate such as H is drawn so many times as often as another. Otherwise most qubits would stay in basis states."""
_QUBITS_BESIDE_WITNESS = 3
_MEASUREMENTS_OF_WITNESS = 24
_GATES_BETWEEN_MEASUREMENTS = 4
_MOST_TRIPLES = 1000
"""The default gates with measure and reset have about 600. Of more, this many are drawn."""
_WIDEST_TRIAL_OF_TRIPLES = 64
_WIDEST_TRIPLE = 3
"""Two gates on two qubits that share one."""


class Plan:
    """The trials for the user's choice of gates, sizes and seed."""

    def __init__(self, dialect: Dialect, gates: Iterable[str] | None, seed: Seed, max_qubits: int | None) -> None:
        self.dialect = dialect
        self.sizes = _sizes_up_to(max_qubits)
        self.gates = chosen_gates(dialect, gates)
        # Python's own generator draws one gate at a time many times faster than NumPy's.
        self._random = random.Random(stream_start(generator(seed)))
        self._superposition = word_for_expectation(self.gates, "Z", 0)
        self._weight_of = {gate: self._weight(gate) for gate in self.gates}

    def for_simulator(self) -> Iterator[Trial]:
        """Size by size, so that a fault is met on few qubits if it can be."""
        opening = self._opening()
        collapse_words = self._collapses_of_each_kind_of_state()
        like_cx = word_like_cx(self.gates) if any(gate.measures for gate in self.gates) else None
        for n in self.sizes:
            groups = self._groups_to_probe(n)
            qubits = [qubit for group in groups for qubit in group]
            circuits = [_on_each(opening, qubits)]
            for turned_groups in _both_ways_round(groups):
                probe = self._probe(turned_groups)
                circuits += [start + probe for start in _inputs(opening, turned_groups)]
            circuits += [_on_each(word, qubits) for word in collapse_words]
            if like_cx is not None and n > 1:
                circuits += self._circuits_with_witness(n, like_cx)
            circuits += self._random_circuits(n)
            yield from (Trial(self.dialect, n, gates) for gates in circuits if gates)

    def for_transform(self) -> Iterator[Trial]:
        """The small sizes, the triples, and then the large sizes, which take a compiler the longest."""
        yield from self._for_transform_at([n for n in self.sizes if n <= _LARGEST_SMALL_SIZE])
        yield from self._trials_of_triples()
        yield from self._for_transform_at([n for n in self.sizes if n > _LARGEST_SMALL_SIZE])

    def gates_left_out(self) -> list[Check]:
        """A line for the verdict, if some of the gates fit no size."""
        names = sorted({gate.name for gate in self.gates if len(gate.qubits) > self.sizes[-1]})
        if not names:
            return []
        return [Check("gates on two qubits", "skipped", f"max_qubits=1 leaves no room for {', '.join(names)}")]

    def signs_left_out(self) -> list[Check]:
        """A line for the verdict on a simulator, if the probes have no |+⟩."""
        if self._superposition is not None:
            return []
        why = "no one-qubit gate makes one, so a dropped Z, S or CZ could go unseen; add H to the gates"
        return [Check("superpositions", "skipped", why)]

    def _opening(self) -> list[Gate]:
        """The word that takes a qubit away from |0⟩ before a probe: to a superposition such as |+⟩, if it can."""
        if self._superposition is not None:
            return self._superposition
        # Gates that make no superposition can only permute the basis states, so |1⟩ serves as the other input.
        return word_for_expectation(self.gates, "Z", -1) or []

    def _for_transform_at(self, sizes: list[int]) -> Iterator[Trial]:
        """Half of the trials fill their classical bits backwards, so that a pass cannot just count them off."""
        backwards = itertools.cycle([False, True])
        for n in sizes:
            groups = self._groups_to_probe(n)
            qubits = [qubit for group in groups for qubit in group]
            circuits = [self._probe(turned_groups) for turned_groups in _both_ways_round(groups)]
            circuits += [_on_each([gate], qubits) for gate in self.gates if not gate.is_unitary]
            circuits += self._random_circuits(n)
            yield from (Trial(self.dialect, n, gates, reverses_clbits=next(backwards)) for gates in circuits if gates)

    def _fitting(self, num_qubits: int) -> list[Gate]:
        return [gate for gate in self.gates if len(gate.qubits) <= num_qubits]

    def _groups_to_probe(self, n: int) -> list[list[int]]:
        """Random pairs that cover the ends of packed integers, and the qubits which no smaller size has.

        They are called *groups* since at the size 1 there is a lone qubit in place of a pair.
        """
        if n == 1:
            return [[0]]
        first_new = max(size for size in self.sizes if size < n)
        qubits = [qubit for qubit in range(n) if qubit >= first_new or qubit in _ENDS_OF_PACKED_INTEGERS]
        if len(qubits) % 2:  # Then n is at least 5, so there is an older qubit to spare.
            spare = [qubit for qubit in range(first_new) if qubit not in _ENDS_OF_PACKED_INTEGERS]
            qubits.append(self._random.choice(spare))
        self._random.shuffle(qubits)
        return [qubits[start : start + 2] for start in range(0, len(qubits), 2)]

    def _probe(self, groups: list[list[int]]) -> list[Gate]:
        """Each unitary gate once on each group, in a random order. Those on one qubit go on the group's first.

        A gate goes on all the groups in a row, which Stim holds and checks as one instruction.
        """
        unitaries = [gate for gate in self._fitting(len(groups[0])) if gate.is_unitary]
        self._random.shuffle(unitaries)
        return [gate.on(group[: len(gate.qubits)]) for gate in unitaries for group in groups]

    def _collapses_of_each_kind_of_state(self) -> list[list[Gate]]:
        """Words on qubit 0 that end in a collapse whose outcome is surely 0, is surely 1, or is random."""
        words = []
        for collapse in self.gates:
            if collapse.is_unitary:
                continue
            for expectation in (1, -1, 0):
                preparation = word_for_expectation(self.gates, collapse.basis, expectation)
                if preparation is not None:
                    words.append([*preparation, collapse])
        return words

    def _circuits_with_witness(self, n: int, like_cx: list[Gate]) -> Iterator[list[Gate]]:
        """One for each kind of measurement. It ends by measuring one of the other qubits, which multiplies rows too."""
        for measurement in self.gates:
            if not measurement.measures or measurement.resets:
                continue
            drawn = self._random.sample(range(n - 1), min(n - 1, _QUBITS_BESIDE_WITNESS))
            witness, *others = [*drawn, n - 1]
            unitaries = [gate for gate in self._fitting(len(others)) if gate.is_unitary]
            # After a CX from each other qubit, Z on the witness is the product of all their rows, though still certain.
            circuit = [gate for other in others for gate in moved(like_cx, [other, witness])]
            into_measured_basis = word_for_expectation(self.gates, measurement.basis, 1) or []
            circuit += _on_each(into_measured_basis, [witness])
            for _ in range(_MEASUREMENTS_OF_WITNESS):
                circuit += self._drawn(unitaries, others, _GATES_BETWEEN_MEASUREMENTS)
                circuit.append(measurement.on([witness]))
            yield [*circuit, measurement.on([n - 1])]

    def _random_circuits(self, n: int) -> Iterator[list[Gate]]:
        """Short ones, which are quick to shrink; then long ones.

        Frequent collapses keep a state from getting entangled, and erase earlier faults. So the long circuits, and
        half of the short ones, begin with unitary gates alone.
        """
        yield from self._short_circuits(n)
        yield from self._long_circuits(n)

    def _short_circuits(self, n: int) -> Iterator[list[Gate]]:
        """Each is on a few qubits, which include the last."""
        gates = self._fitting(n)
        unitaries = [gate for gate in gates if gate.is_unitary]
        num_short = _SHORT_TRIALS_PER_SMALL_SIZE if n <= _LARGEST_SMALL_SIZE else _SHORT_TRIALS_PER_LARGE_SIZE
        for index in range(num_short):
            drawn = self._random.sample(range(n), min(n, _QUBITS_DRAWN_FOR_SHORT))
            few_qubits = sorted({n - 1, *drawn})
            length = self._random.choice(_SHORT_LENGTHS)
            num_unitary = round(_UNITARY_SHARE_OF_SHORT * length) if index % 2 else 0
            beginning = self._drawn(unitaries, few_qubits, num_unitary)
            yield beginning + self._drawn(gates, few_qubits, length - len(beginning))

    def _long_circuits(self, n: int) -> Iterator[list[Gate]]:
        """They entangle all the qubits. One then has a few collapses and further gates; another measures each qubit."""
        gates = self._fitting(n)
        unitaries = [gate for gate in gates if gate.is_unitary]
        collapses = [gate for gate in gates if not gate.is_unitary]
        measurements = [gate for gate in gates if gate.measures]
        qubits = range(n)
        long_length = max(_GATES_PER_QUBIT_IN_LONG * n, _LEAST_LONG_LENGTH) if n > 1 else _SHORT_LENGTHS[-1]
        entangling = self._drawn(unitaries, qubits, long_length)
        num_collapses = 1 + n // _QUBITS_PER_COLLAPSE_IN_LONG
        collapsing = self._drawn(collapses, qubits, num_collapses)
        afterwards = self._drawn(gates, qubits, num_collapses)
        yield entangling + collapsing + afterwards
        if measurements:
            # The last outcomes of a full read-out are often certain, but only by a product of many stabilizers.
            read_out = [self._random.choice(measurements).on([qubit]) for qubit in self._random.sample(qubits, n)]
            yield entangling + read_out

    def _weight(self, gate: Gate) -> float:
        """How often the gate is drawn. A rotation's angles share the weight of one gate."""
        num_angles = sum(other.name == gate.name for other in self.gates)
        makes_superposition = word_for_expectation([gate], "Z", 0) is not None
        return (_WEIGHT_OF_SUPERPOSITION if makes_superposition else 1) / num_angles

    def _drawn(self, gates: list[Gate], qubits: Sequence[int], length: int) -> list[Gate]:
        """Random gates on random qubits."""
        if not gates:
            return []
        drawn = []
        for gate in self._random.choices(gates, [self._weight_of[gate] for gate in gates], k=length):
            if len(gate.qubits) == 1:
                drawn.append(gate.on([self._random.choice(qubits)]))  # Much quicker than a sample of one.
            else:
                drawn.append(gate.on(self._random.sample(qubits, 2)))
        return drawn

    def _trials_of_triples(self) -> Iterator[Trial]:
        """Each triple has qubits of its own, so that no other can cancel its fault or erase it."""
        width = min(_WIDEST_TRIAL_OF_TRIPLES, self.sizes[-1])
        triples = self._triples(min(_WIDEST_TRIPLE, width))
        gates: list[Gate] = []
        first_free = 0
        for triple in self._random.sample(triples, min(len(triples), _MOST_TRIPLES)):
            needed = width_of(triple)
            if first_free + needed > width:
                yield Trial(self.dialect, width, gates)
                gates = []
                first_free = 0
            gates += moved(triple, range(first_free, first_free + needed))
            first_free += needed
        if gates:
            yield Trial(self.dialect, width, gates)

    def _triples(self, width: int) -> list[list[Gate]]:
        """Each gate; then any that shares a qubit with it; and then one that repeats or undoes it, or a random one."""
        gates = self._fitting(width)
        # Every gate in every position on so many qubits.
        placed = [
            gate.on(qubits) for gate in gates for qubits in itertools.permutations(range(width), len(gate.qubits))
        ]
        triples = []
        for first in gates:
            own = set(first.qubits)
            within_reach = own | {len(own)}  # One more qubit is as good as any other, so only the next is used.
            middles = [gate for gate in placed if own.intersection(gate.qubits) and within_reach >= set(gate.qubits)]
            on_same_qubits = [gate for gate in placed if own == set(gate.qubits)]
            likely_to_cancel = [gate for gate in on_same_qubits if _repeats_or_undoes(gate, first)]
            for middle in middles:
                for last in [*likely_to_cancel, self._random.choice(on_same_qubits)]:
                    triples.append([first, middle, last])
        return triples


def _sizes_up_to(max_qubits: int | None) -> list[int]:
    """The numbers of qubits to try, which end with ``max_qubits`` if that is given."""
    if max_qubits is None:
        return list(SIZES)
    largest = as_count(max_qubits, "max_qubits", 1)
    return [*(size for size in SIZES if size < largest), largest]


def _on_each(word: list[Gate], qubits: Sequence[int]) -> list[Gate]:
    """A word on qubit 0, applied to each of the qubits."""
    return [gate.on([qubit]) for gate in word for qubit in qubits]


def _both_ways_round(groups: list[list[int]]) -> list[list[list[int]]]:
    return [groups, [group[::-1] for group in groups]]


def _inputs(opening: list[Gate], groups: list[list[int]]) -> Iterator[list[Gate]]:
    """The opening on no qubit, on the first of each group, on the second of each, and on both."""
    yield []
    if not opening:
        return
    positions = range(len(groups[0]))
    for count in range(1, len(positions) + 1):
        for opened in itertools.combinations(positions, count):
            yield _on_each(opening, [group[position] for group in groups for position in opened])


def _repeats_or_undoes(gate: Gate, first: Gate) -> bool:
    """Whether it would, if its qubits were in the same order."""
    if gate.on(first.qubits) == first:
        return True
    return gate.is_unitary and first.is_unitary and tableau_of(gate) == tableau_of(first).inverse()
