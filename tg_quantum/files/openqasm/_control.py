"""Blocks, conditions, loops and the statements that leave them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from tg_quantum._support._limits import require
from tg_quantum.files.openqasm._expressions import Expressions
from tg_quantum.files.openqasm._syntax import Invalid, ast
from tg_quantum.files.openqasm._trail import IN_MEMORY, Action
from tg_quantum.files.openqasm._values import BIT, BOOL, INT, Value, converted, lift

GO_ON, CONTINUE, BREAK, RETURN, END = range(5)

_MOST_UNROLLED = 32
_PASSES_BEFORE_ESTIMATING = 1_000


class Control(Expressions):
    """A jump is a value in one cell, and each statement runs only if that cell says GO_ON.

    So a jump under a condition on a measurement needs nothing of its own: the cell is then in memory.
    """

    def __init__(self, version: int) -> None:
        super().__init__(version)
        self._jump = self.trail.cell()
        self._jump.value = GO_ON
        self._jumps_made: set[int] = set()

    def statement(self, node: Any) -> None:
        raise NotImplementedError

    def jump(self, kind: int) -> None:
        self._jumps_made.add(kind)
        self.trail.assume(self._jump, kind)

    def _unless_jumped(self, action: Action) -> None:
        def going_on() -> None:
            self.trail.assume(self._jump, GO_ON)
            action()

        self.trail.branch(lift(BOOL, lambda jump: jump == GO_ON, self.trail.read(self._jump, INT)), going_on)

    @contextmanager
    def landing(self, kind: int) -> Iterator[None]:
        """Jumps of this kind end where the block does."""
        outer, self._jumps_made = self._jumps_made, set()
        yield
        if self._jumps_made <= {kind}:
            self.trail.assume(self._jump, GO_ON)
        elif kind in self._jumps_made:
            jump = self.trail.read(self._jump, INT)
            self.trail.write(self._jump, lift(INT, lambda made: GO_ON if made == kind else made, jump))
        self._jumps_made = outer | self._jumps_made - {kind}

    def run(self, statements: Sequence[Any]) -> None:
        for index, statement in enumerate(statements):
            if self._jump.value != GO_ON:
                self._unless_jumped(partial(self.run, statements[index:]))
                return
            self.statement(statement)

    def block(self, statements: Sequence[Any], names: dict[str, Any] | None = None) -> None:
        require("nesting", len(self.scopes), "the depth of nested blocks")
        line = self.trail.line
        with self.scope(names or {}):
            self.run(statements)
        self.trail.line = line

    def run_if(self, node: Any) -> None:
        condition = converted(self.value(node.condition), BOOL)
        self.trail.branch(condition, partial(self.block, node.then_body), partial(self.block, node.else_body))

    def run_switch(self, node: Any) -> None:
        target = self.trail.snapshot(converted(self.value(node.target), INT))
        cases = [({self.integer(value, "a case") for value in case.values}, case.body) for case in node.cases]
        listed = set[int]().union(*(values for values, _ in cases))
        if len(listed) < sum(len(values) for values, _ in cases):
            raise Invalid("a value has two cases")
        for values, body in cases:
            chosen = lift(BOOL, values.__contains__, target)
            self._unless_jumped(partial(self.trail.branch, chosen, partial(self.block, body)))
        other = lift(BOOL, lambda value: value not in listed, target)
        self._unless_jumped(partial(self.trail.branch, other, partial(self.block, node.default or ())))

    def _one_pass(self, body: Sequence[Any], names: dict[str, Any] | None = None) -> None:
        def run() -> None:
            with self.landing(CONTINUE):
                self.block(body, names)

        self.trail.count(1)
        self._unless_jumped(run)

    def run_while(self, node: Any) -> None:
        flag = self.trail.cell(is_bit=True)

        def test() -> None:
            self.trail.assume(flag, 0)
            self._unless_jumped(
                lambda: self.trail.write(flag, converted(converted(self.value(node.condition), BOOL), BIT))
            )

        def one_pass() -> None:
            self.trail.assume(self._jump, GO_ON)
            self._one_pass(node.body)
            test()

        with self.landing(BREAK):
            test()
            passes = 0
            while flag.value == 1:
                require("while_iterations", passes := passes + 1, "the number of iterations of a while loop")
                one_pass()
            if flag.value is IN_MEMORY:
                self.trail.loop_while(flag, one_pass)

    def _iterated(self, node: Any) -> tuple[Iterable[Value], int]:
        if isinstance(node, ast.Range):
            span = self.span(node)
            return (Value(INT, k) for k in span), max(0, -((span.start - span.stop) // span.step))
        found = [self.reference(v) for v in node.values] if isinstance(node, ast.DiscreteSet) else self.reference(node)
        if isinstance(found, list):
            return [self.trail.snapshot(self.read(item)) for item in found], len(found)
        whole = self.trail.snapshot(self.read(found))
        if whole.type.kind != "bit" or whole.type.width is None:
            raise Invalid("a for loop runs over a range, a set, an array or a register of bits")
        places = (Value(INT, k) for k in range(whole.type.width))
        return (lift(BIT, lambda x, k: x >> k & 1, whole, k) for k in places), whole.type.width

    def run_for(self, node: Any, *, unroll: bool) -> None:
        (values, count), type, start = self._iterated(node.iterable), self.type_of(node.type), self.trail.work
        with self.landing(BREAK):
            for done, value in enumerate(values):
                if self._jump.value not in (GO_ON, IN_MEMORY):
                    break
                if done == _PASSES_BEFORE_ESTIMATING and not self._jumps_made:
                    require(
                        "instructions", (self.trail.work - start) // done * count, "the length of the unrolled loop"
                    )
                self.assign(variable := self.new_variable(type), value)
                region = self.trail.region(partial(self._one_pass, node.body, {node.variable.name: variable}))
                # A pass that neither reads the variable nor changes what is known is the same as all that follow it.
                steady = not variable.was_read and all(cell.value == old for cell, old in region.before.items())
                if steady and count - done > _MOST_UNROLLED and not unroll:
                    require("operations", count - done, "the number of operations to run")
                    self.trail.repeat(region.ops, count - done)
                    break
                self.trail.ops += region.ops
