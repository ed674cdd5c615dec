"""A circuit with Pauli feedback, rewritten as one *straight* program: a list of instructions with no loop or branch.

Loops are unrolled. A Pauli that depends on a condition becomes one IF_RECORD for each outcome in that condition, which
is possible only if the condition is a parity of outcomes. Any other control is refused, because the circuit's records
then no longer form an affine space, on which the checks of maps and of shots rest.

On the way, each classical bit is followed as a parity of outcomes. A *bit* here is one that the user declared, by its
number among those. A *place* is an address in the classical ``Memory``, which also holds intermediate values.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Assignment, Block, Branch, Case, Computed, Jump, Measured, WhileLoop
from tg_quantum.circuit._program import IF_RECORD, MEASURE, ProgramBuilder
from tg_quantum.circuit._unrolling import unrolled
from tg_quantum.circuit._walk import Bodies, Unrolled, walk
from tg_quantum.core._cliffords import NAMED, compose
from tg_quantum.core._gates import is_two_qubit, stim_name
from tg_quantum.core._paulis import letter_of_gate
from tg_quantum.errors import TwoGraphError

MOST_OUTCOMES_IN_A_PARITY = 12
"""A condition is tried on every value of the outcomes that it reads, so each one more doubles the time."""

_BYTES_PER_INSTRUCTION = 64
"""An instruction takes 32 bytes, and two straight programs are held at once."""

_BYTES_PER_OUTCOME = 600
"""About what Python needs for the parities and lists that describe one outcome in each of two circuits."""


class Parity(NamedTuple):
    """The sum modulo 2 of some outcomes and a constant."""

    outcomes: tuple[int, ...] = ()
    """Their places in the record, in ascending order."""
    constant: int = 0

    def value_if(self, ones: Collection[int]) -> int:
        """Its value when just these outcomes are 1."""
        return (sum(outcome in ones for outcome in self.outcomes) + self.constant) % 2


ZERO = Parity()


class StraightCircuit:
    """The straight program of a circuit, and what the circuit's classical bits hold. ``straightened`` makes one.

    The classical bits of a Stim circuit are the entries of its record.
    """

    def __init__(self, circuit: LoweredCircuit) -> None:
        self.builder = ProgramBuilder()
        self.rounding = 0.0
        """The sum of the distances by which its gates were rounded to Clifford ones."""
        self.has_numbered_bits = circuit.num_clbits is not None
        """Whether it says into which bit each outcome goes, as Qiskit does and Stim does not."""
        self.bit_of_outcome: list[int | None] = []
        """The classical bit that first took each outcome. It is None if the program threw the outcome away."""
        self.stored_outcomes: list[Parity] = []
        """Each outcome as that bit last held it: itself, or its negation."""

        self._bit_at = {place: bit for bit, place in enumerate(circuit.users_clbits)}
        self._memory: dict[int, Parity | None] = {}
        """What each place of the classical memory holds, once it is written; None if that is no parity."""
        self._num_instructions = 0
        self.num_bytes = 0
        """About how much memory a comparison holds for two such programs."""

    @property
    def num_outcomes(self) -> int:
        return len(self.stored_outcomes)

    def final_bits(self) -> list[Parity | None]:
        """What each classical bit holds at the end; None if that is not found to be a parity."""
        if not self.has_numbered_bits:
            return list(self.stored_outcomes)
        return [self._memory.get(place, ZERO) for place in self._bit_at]

    def add_block(self, block: Block) -> None:
        first_outcome = self.num_outcomes
        stop = first_outcome + block.program.num_records
        self._require_room(block.program.num_operations, stop)
        for instruction in unrolled(block.program):
            self.builder.code.fromlist(instruction)
        self.rounding += block.rounding

        for outcome in range(first_outcome, stop):
            self.stored_outcomes.append(Parity((outcome,)))
            self.bit_of_outcome.append(None if self.has_numbered_bits else outcome)

        outcomes = iter(self.stored_outcomes[first_outcome:])
        for effect in block.effects:
            match effect:
                case Measured():
                    self._write(effect.clbit, next(outcomes))
                case Computed():
                    self._write(effect.place, self._as_parity(effect.compute, effect.reads))

    def _require_room(self, more_instructions: int, num_outcomes: int) -> None:
        self._num_instructions += more_instructions
        require("instructions", self._num_instructions, "the number of instructions in the unrolled circuit")
        self.num_bytes = _BYTES_PER_INSTRUCTION * self._num_instructions + _BYTES_PER_OUTCOME * num_outcomes
        require("memory_bytes", self.num_bytes, "the size in bytes of the unrolled circuit")

    def _write(self, place: int, value: Parity | None) -> None:
        """Set a place. If it is the first bit to hold some outcome by itself, that outcome is known by this bit."""
        self._memory[place] = value
        bit = self._bit_at.get(place)
        if bit is None or value is None or len(value.outcomes) != 1:
            return
        (outcome,) = value.outcomes
        if self.bit_of_outcome[outcome] in (None, bit):
            self.bit_of_outcome[outcome] = bit
            self.stored_outcomes[outcome] = value

    def is_settled(self, branch: Branch) -> bool:
        """Whether a branch takes the same case in every run, because all that it reads is constant."""
        for place in branch.target.reads:
            content = self._memory.get(place, ZERO)
            if content is None or content.outcomes:
                return False
        return True

    def settled_case(self, branch: Branch) -> Case | None:
        """The case that a settled branch takes, or None if it takes none."""
        memory = _memory_for(branch.target.reads)
        for place in branch.target.reads:
            content = self._memory.get(place, ZERO)
            assert content is not None, "a settled branch reads only constants"
            memory[place] = content.constant
        return branch.chosen_case(memory)

    def add_feedback(self, branch: Branch) -> None:
        """Add a branch that depends on outcomes. Raises ``TwoGraphError`` unless it is Pauli feedback."""

        def is_chosen(case: Case, memory: Memory) -> bool:
            return branch.chosen_case(memory) is case

        for case in branch.cases:
            condition = self._as_parity(partial(is_chosen, case), branch.target.reads)
            for qubit, gate in self._gate_on_each_qubit(case).items():
                if letter_of_gate(gate) is None:
                    raise _refusal(f"the conditional gate {stim_name(gate)} on qubit {qubit}")
                if condition is None:
                    raise _refusal("a condition that is not a parity of outcomes")
                self._add_pauli_if(condition, gate, qubit)

    def _add_pauli_if(self, condition: Parity, pauli: int, qubit: int) -> None:
        """Apply the Pauli gate once for each term of the condition that is 1."""
        self._require_room(len(condition.outcomes) + condition.constant, self.num_outcomes)
        if condition.constant:
            self.builder.emit(pauli, qubit, qubit)
        for outcome in condition.outcomes:
            self.builder.emit(IF_RECORD, qubit, pauli, self.num_outcomes - outcome)

    def _gate_on_each_qubit(self, case: Case) -> dict[int, int]:
        """What a case does to each qubit, multiplied out. It may hold nothing but one-qubit gates."""
        gate_on: dict[int, int] = {}
        for node in walk(case.body, Unrolled()):
            if not isinstance(node, Block) or node.effects:
                raise _refusal("an if or switch that holds measurements or more control flow")
            self.rounding += node.rounding
            for op, qubit, _, _ in unrolled(node.program):
                if op >= MEASURE or is_two_qubit(op):
                    raise _refusal("an if or switch that holds a two-qubit gate or a reset")
                gate_on[qubit] = compose(gate_on.get(qubit, NAMED["I"]), op)
        return gate_on

    def _as_parity(self, function: Callable[[Memory], ClassicalValue], places: Collection[int]) -> Parity | None:
        """A function of these places of the memory as a parity of outcomes, or None if it is not found to be one."""
        contents: dict[int, Parity] = {}
        for place in places:
            content = self._memory.get(place, ZERO)
            if content is None:
                return None
            contents[place] = content
        outcomes = sorted({outcome for content in contents.values() for outcome in content.outcomes})
        if len(outcomes) > MOST_OUTCOMES_IN_A_PARITY:
            return None

        # The function's truth table. Each row is named by the outcomes that are 1 in it.
        table = {}
        memory = _memory_for(places)
        for ones in _subsets(outcomes):
            for place, content in contents.items():
                memory[place] = content.value_if(ones)
            table[ones] = function(memory)

        # If it is a parity, its terms are the outcomes that change it on their own. The other rows must confirm that.
        constant = table[()]
        terms = [outcome for outcome in outcomes if table[(outcome,)] != constant]
        parity = Parity(tuple(terms), 1 if constant else 0)
        if all(value == parity.value_if(ones) for ones, value in table.items()):
            return parity
        return None


class _SettledCases(Unrolled):
    """The route through each pass of a counted loop, and through each case that every run takes."""

    def __init__(self, straight: StraightCircuit) -> None:
        self._straight = straight

    def cases(self, branch: Branch) -> Bodies:
        if not self._straight.is_settled(branch):
            return ()
        case = self._straight.settled_case(branch)
        return () if case is None else [case.body]


def straightened(circuit: LoweredCircuit) -> StraightCircuit:
    """Rewrite a whole circuit. Raises ``TwoGraphError`` for any control but Pauli feedback."""
    straight = StraightCircuit(circuit)
    for node in walk(circuit.nodes, _SettledCases(straight)):
        match node:
            case Block():
                straight.add_block(node)
            case Branch() if not straight.is_settled(node):
                straight.add_feedback(node)
            case WhileLoop():
                raise _refusal("a while loop")
            case Jump():
                raise _refusal("a break or continue")
            case Assignment():
                raise _refusal("a store")
    return straight


def require_only_pauli_feedback(circuit: LoweredCircuit) -> None:
    """Raise ``TwoGraphError`` for any other control."""
    straightened(circuit)


def _memory_for(places: Collection[int]) -> Memory:
    """A memory with room for these places. Negative ones are not kept among its bits, and so need none."""
    return Memory(max([0, *places]) + 1)


def _subsets(items: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(items) + 1):
        yield from itertools.combinations(items, size)


def _refusal(what: str) -> TwoGraphError:
    return TwoGraphError(f"{what} is not Pauli feedback; only X, Y and Z may depend on outcomes, through their parity")
