"""A circuit with measurements, resets and Pauli feedback as gates alone, on more qubits.

Each outcome is copied to a qubit of its own, which controls the feedback. A reset swaps in a fresh qubit.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import (
    Assignment,
    Block,
    Branch,
    Case,
    Computed,
    Jump,
    Measured,
    WhileLoop,
)
from tg_quantum.circuit._program import IF_RECORD, MEASURE, PAD, RESET, Program, unrolled
from tg_quantum.circuit._walk import Unrolled, walk
from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, compose
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, Gates
from tg_quantum.errors import TwoGraphError

Parity = frozenset[int]
"""A sum of outcomes, by their places in the record, and of the constant ONE."""
ONE = -1

_CONTROLLED = {NAMED[letter] >> 3: GATES[name] for letter, name in zip("IXYZ", ("II", "CX", "CY", "CZ"), strict=True)}
_MOST_BITS_TRIED = 12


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

    def add_block(self, block: Block) -> None:
        outcomes = itertools.count(len(self.records))
        self.add_program(block.program)
        for effect in block.effects:
            match effect:
                case Measured():
                    self._values[effect.clbit] = frozenset([next(outcomes)])
                    self.clbits.append(effect.clbit)
                case Computed():
                    self._values[effect.place] = self._parity_of(effect.compute, list(effect.reads))

    def add_branch(self, branch: Branch) -> None:
        def is_chosen(case: Case, memory: Memory) -> bool:
            return branch.chosen_case(memory) is case

        for case in branch.cases:
            parity = self._parity_of(partial(is_chosen, case), list(branch.target.reads))
            body = [node for node in case.body if isinstance(node, Block) and not node.effects]
            if len(body) < len(case.body):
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


def deferred(circuit: LoweredCircuit, first_spare: int) -> Deferral:
    deferral = Deferral(first_spare)
    for node in walk(circuit.nodes, Unrolled()):
        match node:
            case Block():
                deferral.add_block(node)
            case Branch():
                deferral.add_branch(node)
            case WhileLoop():
                raise _refusal("a while loop")
            case Jump():
                raise _refusal("a break or continue")
            case Assignment():
                raise _refusal("a store")
    return deferral
