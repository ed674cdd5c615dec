"""A lowered Qiskit circuit: packed programs, joined by control flow that Python follows."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qiskit.circuit import CASE_DEFAULT

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._classical import Memory, Scope, bits_read
from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.adapters.qiskit._objects import on_logical_qubits
from tg_quantum.adapters.qiskit._places import Place
from tg_quantum.circuit._program import Program
from tg_quantum.circuit._readout import Readout, final_readout
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import NotCliffordError
from tg_quantum.gf2._packing import Bits
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._trace import LEFT_OUT

Effect = tuple[int | None, int] | Computation
"""What happens to the classical bits. A measurement is its qubit, unless it is not of plain Z, and its bit."""

_ROUNDINGS = 10_000
"""How many times the tolerance the roundings of one run may add up to."""


@dataclass
class Block:
    program: Program
    angle: float
    rounding: float
    """The sum of the distances by which its gates were rounded to Clifford ones."""
    effects: list[Effect]
    readout: Readout | None = None


@dataclass
class Branch:
    """An ``if`` or a ``switch``: the first case that lists the target's value runs."""

    target: Any
    scope: Scope
    cases: list[tuple[Sequence[Any], list[Node]]]


@dataclass
class Loop:
    """Runs the bodies in turn, all of them ``times`` times, or while ``condition`` holds."""

    bodies: list[list[Node]]
    times: int = 1
    condition: Any = None
    scope: Scope = field(default_factory=dict)


@dataclass
class Assignment:
    target: Any
    value: Any
    scope: Scope


@dataclass
class Jump:
    leaves_loop: bool


@dataclass
class Mark:
    place: Place
    has_state: bool = True
    """False if gates that are Clifford only together stand on both sides of it."""


Node = Block | Branch | Loop | Assignment | Jump | Mark


def _run_block(block: Block, machine: Machine, memory: Memory) -> None:
    machine.angle += block.angle
    machine.rounding += block.rounding
    outcomes = iter(machine.run(block.program, block.readout).tolist())
    for effect in block.effects:
        if isinstance(effect, Computation):
            memory[effect.target] = effect.compute(memory)
        elif (outcome := next(outcomes)) != LEFT_OUT:
            memory.bits[effect[1]] = outcome
            memory.unread.pop(effect[1], None)
        elif effect[0] is not None:
            memory.unread[effect[1]] = effect[0]


def chosen_body(branch: Branch, memory: Memory) -> list[Node]:
    value = memory.read(branch.target, branch.scope)
    return next((body for values, body in branch.cases if value in values or CASE_DEFAULT in values), [])


def _run(nodes: list[Node], machine: Machine, memory: Memory) -> Generator[bool, None, Jump | None]:
    for node in nodes:
        if isinstance(node, Block):
            _run_block(node, machine, memory)
        elif isinstance(node, Branch):
            if jump := (yield from _run(chosen_body(node, memory), machine, memory)):
                return jump
        elif isinstance(node, Loop):
            yield from _run_loop(node, machine, memory)
        elif isinstance(node, Mark):
            yield node.has_state
        elif isinstance(node, Assignment):
            memory.write(node.target, memory.read(node.value, node.scope), node.scope)
        else:
            return node
    return None


def _run_loop(loop: Loop, machine: Machine, memory: Memory) -> Iterator[bool]:
    rounds: Iterable[int] = range(loop.times) if loop.condition is None else itertools.count(1)
    for number in rounds:
        if loop.condition is not None:
            if not memory.read(loop.condition, loop.scope):
                return
            require("while_iterations", number, "the number of iterations of a while loop")
        for body in loop.bodies:
            machine.charge(1)
            jump = yield from _run(body, machine, memory)
            if jump and jump.leaves_loop:
                return


def _needed_records(effects: list[Effect], needed: set[int], in_loop: bool, keep_products: bool) -> Bits:
    """Which of a block's measurements are used. ``needed`` goes from the places in use after it to those before."""
    wanted = []
    for effect in reversed(effects):
        target = effect.target if isinstance(effect, Computation) else effect[1]
        used = in_loop or target in needed
        if not in_loop:
            needed.discard(target)
        if not isinstance(effect, Computation):
            wanted.append(used or (keep_products and effect[0] is None))
        elif used:
            needed.update(effect.reads)
    return np.array(wanted[::-1], np.bool_)


def mark_readout(nodes: list[Node], busy: Bits, needed: set[int], keep_products: bool, in_loop: bool = False) -> None:
    """Walk backwards, given the qubits and bits in use afterwards. Nothing in a loop is read-out."""
    for node in reversed(nodes):
        if isinstance(node, Block):
            wanted = _needed_records(node.effects, needed, in_loop, keep_products)
            node.readout = final_readout(node.program, busy, wanted)
        elif isinstance(node, Branch):
            afterwards = busy.copy(), needed.copy()
            for _, body in node.cases:
                own = afterwards[0].copy(), afterwards[1].copy()
                mark_readout(body, *own, keep_products, in_loop)
                busy |= own[0]
                needed |= own[1]
            needed.update(bits_read(node.target, node.scope))
        elif isinstance(node, Loop):
            for body in node.bodies:
                mark_readout(body, busy, needed, keep_products, True)
            needed.update(bits_read(node.condition, node.scope))
        elif isinstance(node, Assignment):
            needed.update(bits_read(node.value, node.scope), bits_read(node.target, node.scope))


@dataclass(frozen=True)
class LoweredQiskit:
    num_qubits: int
    num_clbits: int
    nodes: list[Node]
    logical: list[int] | None
    """For a transpiled circuit, the physical qubit on which each logical one ends."""
    entry: list[int] | None
    tolerance: float

    @property
    def branches(self) -> bool:
        return not all(isinstance(node, Block | Mark) for node in self.nodes)

    def marks(self, machine: Machine, memory: Memory | None = None) -> Iterator[bool]:
        memory = memory or Memory(self.num_clbits)
        machine.clbits = memory.bits
        yield from _run(self.nodes, machine, memory)
        if machine.rounding > _ROUNDINGS * self.tolerance:
            raise NotCliffordError(
                f"each gate is Clifford to within {self.tolerance:g}, but the differences add up to "
                f"{machine.rounding:.2g}, so together they may be another gate; merge small rotations, or use exact "
                "angles, or accept that with a greater tolerance= (--tolerance)"
            )

    def finish(self, state: TwoGraphState) -> TwoGraphState:
        return state if self.logical is None else on_logical_qubits(state, self.logical)
