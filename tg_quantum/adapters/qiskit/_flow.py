"""Only for opening released pickles of a ``Simulation``, which hold a Qiskit circuit in these classes.

Unpickling fills in the attributes, and ``upgraded`` gives the same circuit in today's form. Nothing else uses them.
"""

from __future__ import annotations

from collections.abc import Sequence

from qiskit.circuit import CASE_DEFAULT

from tg_quantum.adapters.qiskit._classical import QiskitExpression, Scope
from tg_quantum.circuit import _nodes as today
from tg_quantum.circuit._layout import Layout
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._program import Program


class Block:
    program: Program
    angle: float
    rounding: float
    effects: list[tuple[int | None, int]]

    def upgraded(self) -> today.Node:
        effects = [today.Measured(clbit, qubit) for qubit, clbit in self.effects]
        return today.Block(self.program, self.angle, self.rounding, effects)


class Branch:
    target: object
    scope: Scope
    cases: list[tuple[Sequence[object], list[Node]]]

    def upgraded(self) -> today.Node:
        cases = [today.Case(values, _upgraded(body), CASE_DEFAULT in values) for values, body in self.cases]
        return today.Branch(QiskitExpression(self.target, self.scope), cases)


class Loop:
    bodies: list[list[Node]]
    times: int
    condition: object
    scope: Scope

    def upgraded(self) -> today.Node:
        bodies = [_upgraded(body) for body in self.bodies]
        if self.condition is None:
            return today.CountedLoop(bodies, self.times)
        return today.WhileLoop(QiskitExpression(self.condition, self.scope), bodies[0])


class Assignment:
    target: object
    value: object
    scope: Scope

    def upgraded(self) -> today.Node:
        return today.Assignment(QiskitExpression(self.target, self.scope), QiskitExpression(self.value, self.scope))


class Jump:
    leaves_loop: bool

    def upgraded(self) -> today.Node:
        return today.Jump(self.leaves_loop)


Node = Block | Branch | Loop | Assignment | Jump


def _upgraded(nodes: list[Node]) -> list[today.Node]:
    return [node.upgraded() for node in nodes]


class LoweredQiskit:
    num_qubits: int
    num_clbits: int
    nodes: list[Node]
    logical: list[int] | None
    entry: list[int]
    tolerance: float

    def upgraded(self) -> LoweredCircuit:
        # Where the ancillas go was not saved, and a run does not need it.
        layout = None if self.logical is None else Layout(self.entry, self.logical, [], [])
        return LoweredCircuit(
            num_qubits=self.num_qubits,
            nodes=_upgraded(self.nodes),
            num_clbits=self.num_clbits,
            layout=layout,
            tolerance=self.tolerance,
        )
