"""The nodes of a lowered circuit.

A circuit is a list of nodes. All its quantum work is in ``Block`` nodes, whose packed programs a kernel runs. The other
nodes are control flow that Python follows, and some hold lists of nodes in turn. A Stim circuit is always one block,
because a program can itself repeat, and can apply a Pauli that depends on a record.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tg_quantum.circuit._classical import ClassicalValue, Expression, Memory
from tg_quantum.circuit._positions import Positions
from tg_quantum.circuit._program import Program
from tg_quantum.circuit._readout import Readout


class Measured(NamedTuple):
    """The next outcome of a block's program goes into a classical bit."""

    clbit: int
    qubit: int | None
    """The measured qubit; or None if anything but plain Z on one qubit is measured."""


class Computed(NamedTuple):
    """One place in the memory is set to a function of others.

    Unlike an ``Assignment``, this counts as a use of what it reads only if its own result is used. So working out a
    parity that nothing looks at does not keep measurements from being final read-out.
    """

    place: int
    compute: Callable[[Memory], ClassicalValue]
    reads: Collection[int]


Effect = Measured | Computed


@dataclass(slots=True)
class Block:
    """A packed program, and what it does to the phase and to the classical memory."""

    program: Program
    angle: float = 0.0
    """A global phase, beyond that of the program's gates."""
    rounding: float = 0.0
    """The sum of the distances by which its gates were rounded to Clifford ones."""
    effects: Sequence[Effect] = ()
    """In order. If the circuit has classical bits, there is one ``Measured`` for each record of the program."""
    has_marks: bool = False
    """Whether the program may hold MARK instructions."""
    positions: Positions | None = None
    """Where each MARK lies in the user's circuit. It is given only if one follows each gate."""
    readout: Readout | None = None
    """The measurements to leave out, if ``leave_out_final_readout`` has chosen any."""


@dataclass(slots=True)
class Mark:
    """A point between blocks at which a run pauses, so that the state can be looked at."""

    has_state: bool = True
    """False if gates that are Clifford only together stand on both sides of it."""


@dataclass(slots=True)
class Case:
    values: Sequence[ClassicalValue]
    body: list[Node]
    is_default: bool = False
    """Whether it also takes every value that no earlier case has taken."""


@dataclass(slots=True)
class Branch:
    """An ``if`` or a ``switch``: the first case that takes the target's value runs, if any does."""

    target: Expression
    cases: list[Case]

    def chosen_case(self, memory: Memory) -> Case | None:
        value = self.target.value_in(memory)
        for case in self.cases:
            if case.is_default or value in case.values:
                return case
        return None


@dataclass(slots=True)
class CountedLoop:
    """Runs its bodies in turn, ``times`` times over. Each body is one pass, which a ``continue`` ends."""

    bodies: list[list[Node]]
    times: int = 1


@dataclass(slots=True)
class WhileLoop:
    condition: Expression
    body: list[Node]


@dataclass(slots=True)
class Jump:
    """A ``break``, which leaves the innermost loop; or a ``continue``, which only ends its pass."""

    leaves_loop: bool


@dataclass(slots=True)
class Assignment:
    target: Expression
    value: Expression


Node = Block | Mark | Branch | CountedLoop | WhileLoop | Jump | Assignment
