"""The one traversal of a lowered circuit.

``walk`` goes through the nodes in order. Where there is a choice, a *route* says which bodies to enter:

===============  =======================================================================================
``EveryNode``    every body, once: for questions about what a circuit contains
``Unrolled``     each pass of a counted loop, and no body that depends on an outcome
``AsRun``        the bodies that a run takes, given its classical memory
===============  =======================================================================================
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._nodes import Branch, CountedLoop, Jump, Node, WhileLoop

Bodies = Iterable[list[Node]]


class Route(Protocol):
    @property
    def takes_jumps(self) -> bool:
        """Whether a break or a continue skips the nodes after it."""

    def cases(self, branch: Branch) -> Bodies:
        """The bodies of a branch to enter."""

    def passes(self, loop: CountedLoop | WhileLoop) -> Bodies:
        """The bodies of a loop to enter. Each is asked for only after the one before it has been walked."""


def walk(nodes: list[Node], route: Route) -> Generator[Node, None, Jump | None]:
    """Yield each node on the route, a branch or a loop before its bodies.

    The value that it returns is for its own recursion: the jump that ended ``nodes`` early, if one did.
    """
    for node in nodes:
        yield node
        match node:
            case Branch():
                for body in route.cases(node):
                    jump = yield from walk(body, route)
                    if jump is not None:
                        return jump
            case CountedLoop() | WhileLoop():
                for body in route.passes(node):
                    jump = yield from walk(body, route)
                    if jump is not None and jump.leaves_loop:
                        break
            case Jump() if route.takes_jumps:
                return node
    return None


def _counted_passes(loop: CountedLoop) -> Iterator[list[Node]]:
    for _ in range(loop.times):
        yield from loop.bodies


class EveryNode:
    takes_jumps = False

    def cases(self, branch: Branch) -> Bodies:
        return [case.body for case in branch.cases]

    def passes(self, loop: CountedLoop | WhileLoop) -> Bodies:
        return loop.bodies if isinstance(loop, CountedLoop) else [loop.body]


class Unrolled:
    """The caller meets each branch, while loop and jump as a node, and must deal with it or refuse it."""

    takes_jumps = False

    def cases(self, branch: Branch) -> Bodies:
        return ()

    def passes(self, loop: CountedLoop | WhileLoop) -> Bodies:
        return _counted_passes(loop) if isinstance(loop, CountedLoop) else ()


@dataclass
class AsRun:
    """The caller runs each node as it comes, so that the memory is up to date when a condition reads it."""

    memory: Memory
    charge: Callable[[int], None]
    """Is told of one operation for each pass of a loop, so that even an empty loop meets the limit on operations."""
    takes_jumps = True

    def cases(self, branch: Branch) -> Bodies:
        case = branch.chosen_case(self.memory)
        return () if case is None else [case.body]

    def passes(self, loop: CountedLoop | WhileLoop) -> Bodies:
        bodies = _counted_passes(loop) if isinstance(loop, CountedLoop) else self._while_true(loop)
        for body in bodies:
            self.charge(1)
            yield body

    def _while_true(self, loop: WhileLoop) -> Bodies:
        for number in itertools.count(1):
            if not loop.condition.value_in(self.memory):
                return
            require("while_iterations", number, "the number of iterations of a while loop")
            yield loop.body
