"""A lowered Qiskit circuit: packed programs, joined by control flow that Python follows."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qiskit.circuit import CASE_DEFAULT

from tg_quantum._limits import require
from tg_quantum.adapters.qiskit._classical import Memory, Scope, bits_read
from tg_quantum.core._graph import induced
from tg_quantum.core._layout import LEFT, LOOPS
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bits, unpack
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._program import Program
from tg_quantum.simulation._readout import final_readout
from tg_quantum.simulation._trace import LEFT_OUT


@dataclass
class Block:
    program: Program
    angle: float
    measured: list[tuple[int, int]]
    """The qubit and the classical bit of each measurement."""
    left_out: Bits | None = None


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


Node = Block | Branch | Loop | Assignment | Jump


def _run(nodes: list[Node], machine: Machine, memory: Memory) -> Jump | None:
    for node in nodes:
        if isinstance(node, Block):
            machine.angle += node.angle
            outcomes = machine.run(node.program, node.left_out).tolist()
            for (qubit, clbit), outcome in zip(node.measured, outcomes, strict=True):
                if outcome == LEFT_OUT:
                    memory.unread[clbit] = qubit
                else:
                    memory.bits[clbit] = outcome
                    memory.unread.pop(clbit, None)
        elif isinstance(node, Branch):
            value = memory.read(node.target, node.scope)
            body = next((body for values, body in node.cases if value in values or CASE_DEFAULT in values), [])
            if jump := _run(body, machine, memory):
                return jump
        elif isinstance(node, Loop):
            _run_loop(node, machine, memory)
        elif isinstance(node, Assignment):
            memory.write(node.target, memory.read(node.value, node.scope), node.scope)
        else:
            return node
    return None


def _run_loop(loop: Loop, machine: Machine, memory: Memory) -> None:
    rounds: Iterable[int] = range(loop.times) if loop.condition is None else itertools.count(1)
    for number in rounds:
        if loop.condition is not None:
            if not memory.read(loop.condition, loop.scope):
                return
            require("while_iterations", number, "the number of iterations of a while loop")
        for body in loop.bodies:
            machine.charge(1)
            jump = _run(body, machine, memory)
            if jump and jump.leaves_loop:
                return


def mark_readout(nodes: list[Node], busy: Bits, needed: set[int], in_loop: bool = False) -> None:
    """Walk backwards, given the qubits and bits in use afterwards. Nothing in a loop is read-out."""
    for node in reversed(nodes):
        if isinstance(node, Block):
            wanted = np.full(len(node.measured), in_loop)
            for index, (_, clbit) in reversed(list(enumerate(node.measured))):
                if clbit in needed and not in_loop:
                    wanted[index] = True
                    needed.remove(clbit)
            node.left_out = final_readout(node.program, busy, wanted)
        elif isinstance(node, Branch):
            afterwards = busy.copy(), needed.copy()
            for _, body in node.cases:
                own = afterwards[0].copy(), afterwards[1].copy()
                mark_readout(body, *own, in_loop)
                busy |= own[0]
                needed |= own[1]
            needed.update(bits_read(node.target, node.scope))
        elif isinstance(node, Loop):
            for body in node.bodies:
                mark_readout(body, busy, needed, True)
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

    def execute(self, machine: Machine) -> Memory:
        memory = Memory(self.num_clbits)
        machine.clbits = memory.bits
        _run(self.nodes, machine, memory)
        return memory

    def finish(self, state: TwoGraphState) -> TwoGraphState:
        if self.logical is None:
            return state
        g = array_of(state)
        is_zero = unpack(g[LEFT] & ~g[LOOPS], self.num_qubits) & ~g[: self.num_qubits].any(axis=1)
        is_zero[self.logical] = True
        for qubit in np.flatnonzero(~is_zero):
            raise TwoGraphError(
                f"physical qubit {qubit} is not a logical qubit of the circuit's layout, yet it does not end in "
                "|0⟩; use layout='physical' (--layout physical) to keep every qubit"
            )
        return TwoGraphState._of(induced(g, np.array(self.logical, np.int64)), state._angle)
