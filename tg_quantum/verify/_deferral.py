"""A circuit with measurements, resets and Pauli feedback as gates alone, on more qubits.

Each outcome is copied to a qubit of its own, which controls the feedback. A reset swaps in a fresh qubit.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from tg_quantum._support._limits import require
from tg_quantum.circuit._program import END, IF_RECORD, MARK, MEASURE, PAD, REPEAT, RESET, Program
from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, compose
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, Gates
from tg_quantum.errors import TwoGraphError

Parity = frozenset[int]
"""A sum of outcomes, by their places in the record, and of the constant ONE."""
ONE = -1

_CONTROLLED = {NAMED[letter] >> 3: GATES[name] for letter, name in zip("IXYZ", ("II", "CX", "CY", "CZ"), strict=True)}
_MOST_BITS_TRIED = 12


def unrolled(program: Program) -> Iterator[list[int]]:
    require("instructions", program.num_operations, "the number of instructions in the unrolled circuit")
    rows, at, left = program.code.tolist(), 0, {}
    while at < len(rows):
        op, count, counter, length = rows[at]
        if op == REPEAT:
            left[counter] = count
        elif op == END:
            left[counter] -= 1
            at -= length if left[counter] else 0
        elif op != MARK:
            yield rows[at]
        at += 1


def _refusal(what: str) -> TwoGraphError:
    return TwoGraphError(f"{what} is not Pauli feedback; only X, Y and Z may depend on outcomes, through their parity")


class Deferral:
    def __init__(self, first_spare: int) -> None:
        self.gates: Gates = []
        self.records: list[int] = []
        """The qubit that holds each outcome."""
        self.clbits: list[int] = []
        """For a Qiskit circuit, the bit that each outcome went to."""
        self.num_qubits = first_spare
        self._values: dict[int, Parity | None] = {}

    def _spare(self) -> int:
        self.num_qubits += 1
        require("qubits", self.num_qubits, "the number of qubits, with more for each measurement and reset,")
        return self.num_qubits - 1

    def _feed_back(self, parity: Parity, pauli: int, qubit: int) -> None:
        for term in parity:
            self.gates.append(
                (pauli, qubit, qubit) if term == ONE else (_CONTROLLED[pauli >> 3], self.records[term], qubit)
            )

    def add_program(self, program: Program) -> None:
        for op, a, b, c in unrolled(program):
            if op < MEASURE:
                self.gates.append((op, a, b))
            elif op in (MEASURE, PAD):
                # The second copy is never looked at again, which makes the first classical.
                self.records.append(record := self._spare())
                self.gates += [(GATES["CX"], a, record), (GATES["CX"], a, self._spare())] if op == MEASURE else []
                self.gates += [(GATES["X"], record, record)] * b
            elif op == RESET:
                self.gates.append((GATES["SWAP"], a, self._spare()))
            elif op == IF_RECORD:
                self._feed_back(frozenset([len(self.records) - c]), b, a)

    def _parity_of(self, function: Callable[[Any], Any], places: list[int]) -> Parity | None:
        """A function of the classical memory as a parity, or None if it is not one."""
        from tg_quantum.adapters.qiskit._classical import Memory

        given = {place: self._values.get(place, frozenset()) for place in places}
        known = {place: parity for place, parity in given.items() if parity is not None}
        terms = sorted(set[int]().union(*known.values()) - {ONE})
        if len(known) < len(given) or len(terms) > _MOST_BITS_TRIED:
            return None
        memory, values = Memory(max(places, default=0) + 1), {}
        for chosen in (frozenset(some) for k in range(len(terms) + 1) for some in itertools.combinations(terms, k)):
            for place, parity in known.items():
                memory[place] = len(parity & (chosen | {ONE})) % 2
            values[chosen] = function(memory)
        constant = values[frozenset()]
        found = frozenset([term for term in terms if values[frozenset([term])] != constant] + [ONE] * bool(constant))
        return found if all(value == len(found & (chosen | {ONE})) % 2 for chosen, value in values.items()) else None

    def add_nodes(self, nodes: list[Any]) -> None:
        """Those of a lowered Qiskit circuit."""
        from tg_quantum.adapters.qiskit._flow import Block, Branch, Loop

        for node in nodes:
            if isinstance(node, Block):
                outcomes = itertools.count(len(self.records))
                self.add_program(node.program)
                for effect in node.effects:
                    if isinstance(effect, tuple):
                        self._values[effect[1]] = frozenset([next(outcomes)])
                        self.clbits.append(effect[1])
                    else:
                        self._values[effect.target] = self._parity_of(effect.compute, list(effect.reads))
            elif isinstance(node, Branch):
                self._add_branch(node)
            elif isinstance(node, Loop) and node.condition is None:
                for body in itertools.chain.from_iterable(itertools.repeat(node.bodies, node.times)):
                    self.add_nodes(body)
            else:
                names = {"Loop": "a while loop", "Jump": "a break or continue", "Assignment": "a store"}
                raise _refusal(names[type(node).__name__])

    def _add_branch(self, branch: Any) -> None:
        from tg_quantum.adapters.qiskit._classical import bits_read
        from tg_quantum.adapters.qiskit._flow import Block, chosen_body

        def is_chosen(body: list[Any], memory: Any) -> bool:
            return chosen_body(branch, memory) is body

        for _, body in branch.cases:
            parity = self._parity_of(partial(is_chosen, body), list(bits_read(branch.target, branch.scope)))
            if not all(isinstance(node, Block) and not node.effects for node in body):
                raise _refusal("an if or switch that holds measurements or more control flow")
            paulis: dict[int, int] = {}
            for op, a, _, _ in (row for node in body for row in unrolled(node.program)):
                if op >= FIRST_TWO_QUBIT:
                    raise _refusal("an if or switch that holds a two-qubit gate or a reset")
                paulis[a] = compose(paulis.get(a, NAMED["I"]), op)
            for qubit, pauli in paulis.items():
                if pauli >> 3 not in _CONTROLLED:
                    raise _refusal(f"the conditional gate {CLASS_NAMES[pauli >> 3]} on qubit {qubit}")
                if parity is None:
                    raise _refusal("a condition that is not a parity of outcomes")
                self._feed_back(parity, pauli, qubit)


def deferred(lowered: Any, first_spare: int) -> Deferral:
    deferral = Deferral(first_spare)
    if hasattr(lowered, "nodes"):
        deferral.add_nodes(lowered.nodes)
    else:
        deferral.add_program(lowered.program)
    return deferral
