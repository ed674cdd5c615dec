"""A circuit with measurements, resets and Pauli feedback, rewritten as gates alone on more qubits.

This *deferral* is the principle of deferred measurement. Each outcome is copied by CX to a qubit of its own, and a
Pauli that depended on the outcome becomes a gate that this qubit controls. A reset swaps in a fresh qubit. So one pure
state holds every branch of the circuit at once, at the cost of two qubits for each measurement and one for each reset.

Only a Pauli can be controlled by Clifford gates, and only by a parity of outcomes. Any other feedback is refused.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator
from functools import partial

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Assignment, Block, Branch, Case, Computed, Jump, Measured, WhileLoop
from tg_quantum.circuit._program import IF_RECORD, MEASURE, PAD, RESET, Program, unrolled
from tg_quantum.circuit._walk import Unrolled, walk
from tg_quantum.core._cliffords import NAMED, compose
from tg_quantum.core._gates import GATES, Gates, is_two_qubit, stim_name
from tg_quantum.core._paulis import LETTERS, letter_of_gate
from tg_quantum.errors import TwoGraphError

_Parity = frozenset[int]
"""A sum modulo 2. Its terms are outcomes, by their places in the record, and perhaps the constant ``_ONE``."""

_ONE = -1
_ZERO: _Parity = frozenset()

_CONTROLLED = {"I": GATES["II"], "X": GATES["CX"], "Y": GATES["CY"], "Z": GATES["CZ"]}

_MOST_OUTCOMES_IN_A_CONDITION = 12
"""A condition is tried on every value of the outcomes that it reads, so each one more doubles the time."""


class Deferral:
    """The gates that stand for a circuit so far. Its extra qubits are numbered from ``first_spare``."""

    def __init__(self, first_spare: int) -> None:
        self.gates: Gates = []
        self.num_qubits = first_spare
        self.outcome_qubits: list[int] = []
        """The qubit that holds each outcome, in the order of the record."""
        self.clbits: list[int] = []
        """For a Qiskit circuit, the classical bit that each outcome went to."""
        self._memory: dict[int, _Parity | None] = {}
        """What each place of the classical memory holds, once it is written; None if that is no parity."""

    def add_block(self, block: Block) -> None:
        next_outcome = len(self.outcome_qubits)
        self._add_program(block.program)
        for effect in block.effects:
            match effect:
                case Measured():
                    self._memory[effect.clbit] = frozenset([next_outcome])
                    self.clbits.append(effect.clbit)
                    next_outcome += 1
                case Computed():
                    self._memory[effect.place] = self._as_parity(effect.compute, effect.reads)

    def add_branch(self, branch: Branch) -> None:
        def is_chosen(case: Case, memory: Memory) -> bool:
            return branch.chosen_case(memory) is case

        for case in branch.cases:
            condition = self._as_parity(partial(is_chosen, case), branch.target.reads)
            for qubit, gate in _gate_on_each_qubit(case).items():
                if letter_of_gate(gate) is None:
                    raise _refusal(f"the conditional gate {stim_name(gate)} on qubit {qubit}")
                if condition is None:
                    raise _refusal("a condition that is not a parity of outcomes")
                self._add_feedback(condition, gate, qubit)

    def _add_program(self, program: Program) -> None:
        """The operands a, b and c are explained in ``circuit/_program.py``."""
        for op, a, b, c in unrolled(program):
            if op < MEASURE:  # A gate.
                self.gates.append((op, a, b))
            elif op == MEASURE:
                self._add_outcome(measured_qubit=a, is_inverted=bool(b))
            elif op == PAD:
                self._add_outcome(measured_qubit=None, is_inverted=bool(b))
            elif op == RESET:
                self.gates.append((GATES["SWAP"], a, self._new_qubit()))
            elif op == IF_RECORD:
                outcome = len(self.outcome_qubits) - c
                self._add_feedback(frozenset([outcome]), pauli=b, qubit=a)

    def _add_outcome(self, measured_qubit: int | None, is_inverted: bool) -> None:
        """Give the next outcome its qubit. Without a measured qubit, the outcome is a constant."""
        outcome_qubit = self._new_qubit()
        self.outcome_qubits.append(outcome_qubit)
        if measured_qubit is not None:
            self.gates.append((GATES["CX"], measured_qubit, outcome_qubit))
            # A second copy is never looked at again, which makes the first one classical.
            self.gates.append((GATES["CX"], measured_qubit, self._new_qubit()))
        if is_inverted:
            self.gates.append((GATES["X"], outcome_qubit, outcome_qubit))

    def _add_feedback(self, condition: _Parity, pauli: int, qubit: int) -> None:
        """Apply the Pauli gate once for each term of the condition that is 1."""
        letter = letter_of_gate(pauli)
        assert letter is not None, "only a Pauli is fed back"
        for term in condition:
            if term == _ONE:
                self.gates.append((pauli, qubit, qubit))
            else:
                self.gates.append((_CONTROLLED[LETTERS[letter]], self.outcome_qubits[term], qubit))

    def _new_qubit(self) -> int:
        self.num_qubits += 1
        require("qubits", self.num_qubits, "the number of qubits, with more for each measurement and reset,")
        return self.num_qubits - 1

    def _as_parity(self, function: Callable[[Memory], ClassicalValue], places: Collection[int]) -> _Parity | None:
        """A function of these places of the memory as a parity of outcomes, or None if it is not found to be one."""
        contents: dict[int, _Parity] = {}
        for place in places:
            content = self._memory.get(place, _ZERO)
            if content is None:
                return None
            contents[place] = content
        outcomes = sorted(_ZERO.union(*contents.values()) - {_ONE})
        if len(outcomes) > _MOST_OUTCOMES_IN_A_CONDITION:
            return None

        # The function's truth table. Each row is named by the set of the outcomes that are 1 in it.
        table = {}
        memory = Memory(max(places, default=0) + 1)
        for ones in _subsets(outcomes):
            for place, content in contents.items():
                memory[place] = _value_of(content, ones)
            table[ones] = function(memory)

        # If it is a parity, its terms are the outcomes that change it on their own. The other rows must confirm that.
        constant = table[frozenset()]
        terms = [outcome for outcome in outcomes if table[frozenset([outcome])] != constant]
        if constant:
            terms.append(_ONE)
        parity = frozenset(terms)
        if all(value == _value_of(parity, ones) for ones, value in table.items()):
            return parity
        return None


def deferred(circuit: LoweredCircuit, first_spare: int) -> Deferral:
    """The deferral of a whole circuit. Raises ``TwoGraphError`` for any control but Pauli feedback."""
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


def require_only_pauli_feedback(circuit: LoweredCircuit) -> None:
    """Raise ``TwoGraphError`` for any other control. Such a circuit is one that cannot be deferred."""
    deferred(circuit, circuit.num_qubits)


def _gate_on_each_qubit(case: Case) -> dict[int, int]:
    """What a case does to each qubit, multiplied out. It may hold nothing but one-qubit gates."""
    blocks = []
    for node in walk(case.body, Unrolled()):
        if not isinstance(node, Block) or node.effects:
            raise _refusal("an if or switch that holds measurements or more control flow")
        blocks.append(node)

    gate_on: dict[int, int] = {}
    for block in blocks:
        for op, qubit, _, _ in unrolled(block.program):
            if op >= MEASURE or is_two_qubit(op):
                raise _refusal("an if or switch that holds a two-qubit gate or a reset")
            gate_on[qubit] = compose(gate_on.get(qubit, NAMED["I"]), op)
    return gate_on


def _value_of(parity: _Parity, ones: frozenset[int]) -> int:
    """The parity's value when just these outcomes are 1."""
    return (len(parity & ones) + (_ONE in parity)) % 2


def _subsets(items: list[int]) -> Iterator[frozenset[int]]:
    for size in range(len(items) + 1):
        yield from map(frozenset, itertools.combinations(items, size))


def _refusal(what: str) -> TwoGraphError:
    return TwoGraphError(f"{what} is not Pauli feedback; only X, Y and Z may depend on outcomes, through their parity")
