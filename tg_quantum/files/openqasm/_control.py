"""The second layer of the evaluator: blocks, conditions, loops and the statements that leave them.

A ``break``, ``continue``, ``return`` or ``end`` does not move the evaluator. It only sets one cell, the *pending jump*,
and every statement runs on the condition that no jump is pending. The loop or subroutine at which the jump *lands*
clears the cell again. So a jump that depends on a measurement needs nothing of its own: the cell is then in memory, and
the statements after it go into an ``if`` like any others.
"""

from __future__ import annotations

import enum
import operator
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from tg_quantum._support._limits import require
from tg_quantum.files.openqasm._expressions import Expressions
from tg_quantum.files.openqasm._problems import Invalid, Warnings
from tg_quantum.files.openqasm._scopes import Names
from tg_quantum.files.openqasm._storage import Reference, bit_of
from tg_quantum.files.openqasm._syntax import ast
from tg_quantum.files.openqasm._trail import Action, NotKnown
from tg_quantum.files.openqasm._values import BIT, BOOL, INT, Value, converted, lift

_MOST_UNROLLED = 32
"""More equal passes than this become one loop in the circuit. That is quick to read however long it is, but
messages then count the whole loop as one instruction."""

_PASSES_BEFORE_ESTIMATING = 1_000
"""After this many passes, a loop's full length is estimated from them, so that a hopeless one is refused early."""


class Jump(enum.IntEnum):
    """The values of the pending jump."""

    NONE = 0
    CONTINUE = 1
    BREAK = 2
    RETURN = 3
    END = 4


class _Passes(NamedTuple):
    """What a for loop runs over."""

    values: Iterable[Value]
    number: int


class Control(Expressions):
    """Evaluates control flow. The last layer supplies ``statement``."""

    def __init__(self, version: int, warnings: Warnings) -> None:
        super().__init__(version, warnings)
        self._pending = self.trail.new_cell()
        self._pending.value = Jump.NONE
        self._jumps_met: set[Jump] = set()
        """The kinds of jump that may be pending, among those met since the innermost ``landing`` began."""
        self.call_depth = 0
        """How many gates and subroutines are being evaluated, one inside another."""

    @abstractmethod
    def statement(self, node: ast.Statement) -> None:
        """Evaluate one statement, given that no jump is pending."""

    @abstractmethod
    def declare_unreached(self, statements: Sequence[ast.Statement]) -> None:
        """Make the qubits and bits that are declared after the ``end`` of the program. They exist all the same."""

    # Jumps

    @property
    def pending_jump(self) -> Value:
        return self.trail.read(self._pending, INT)

    @property
    def may_have_ended(self) -> bool:
        """Whether an ``end`` may be pending, among the statements since the innermost ``landing`` began."""
        return Jump.END in self._jumps_met

    def jump(self, kind: Jump) -> None:
        self._jumps_met.add(kind)
        self.trail.assume(self._pending, kind)

    def _unless_jumped(self, action: Action) -> None:
        """Do something on the condition that no jump is pending."""

        def go_on() -> None:
            self.trail.assume(self._pending, Jump.NONE)
            action()

        if self._pending.value is Jump.NONE:
            go_on()
        else:
            none_pending = lift(BOOL, lambda jump: jump == Jump.NONE, self.pending_jump)
            self.trail.branch(none_pending, go_on)

    @contextmanager
    def landing(self, kind: Jump) -> Iterator[None]:
        """Jumps of this kind end where the ``with`` block does. Any others stay pending."""
        met_outside = self._jumps_met
        self._jumps_met = set()
        yield
        others = self._jumps_met - {kind}
        if not others:
            self.trail.assume(self._pending, Jump.NONE)
        elif kind in self._jumps_met:
            after_landing = lift(INT, lambda jump: Jump.NONE if jump == kind else jump, self.pending_jump)
            self.trail.write(self._pending, after_landing)
        self._jumps_met = met_outside | others

    # Blocks

    def run(self, statements: Sequence[ast.Statement]) -> None:
        """Evaluate statements in the present scope."""
        for index, statement in enumerate(statements):
            if self._pending.value is not Jump.NONE:
                if self._has_ended_program():
                    self.declare_unreached(statements[index:])
                else:
                    self._unless_jumped(partial(self.run, statements[index:]))
                return
            self.statement(statement)

    def _has_ended_program(self) -> bool:
        """Whether an ``end`` is surely pending, and has left every block and call."""
        return self._pending.value is Jump.END and self.scopes.depth == 1 and self.call_depth == 0

    def block(self, statements: Sequence[ast.Statement], names: Names | None = None) -> None:
        """Evaluate statements in a scope of their own, which starts with ``names``."""
        require("nesting", self.scopes.depth, "the depth of nested blocks")
        line = self.trail.line
        with self.scopes.block(names or {}):
            self.run(statements)
        self.trail.line = line

    @contextmanager
    def inside_call(self, arguments: Names) -> Iterator[None]:
        """The scope of the body of a gate or a subroutine."""
        require("nesting", self.call_depth, "the depth of nested gates and subroutines")
        line = self.trail.line
        # What holds for the expression that makes the call does not hold for the body, even in a recursion.
        outer = (self.decided, self.in_angle)
        self.decided = {}
        self.in_angle = False
        self.call_depth += 1
        with self.scopes.block(arguments, sealed=True):
            yield
        self.decided, self.in_angle = outer
        self.call_depth -= 1
        self.trail.line = line

    # Conditions

    def run_if(self, node: ast.If) -> None:
        # ``self.truth`` could convert the condition, and the trail could choose when it is known. But each would take
        # a Python frame for every level of a recursive subroutine, and so lower the depth that can be followed.
        condition = converted(self.value(node.condition), BOOL)
        if condition.is_known:
            self.block(node.then_body if condition.content else node.else_body)
        else:
            self.trail.branch(condition, partial(self.block, node.then_body), partial(self.block, node.else_body))

    def run_switch(self, node: ast.Switch) -> None:
        """A switch is one ``if`` for each case, and one more for the default."""
        target = self.trail.snapshot(converted(self.value(node.target), INT))
        values_by_case = [{self.integer(value, "a case") for value in case.values} for case in node.cases]
        listed = {value for values in values_by_case for value in values}
        if len(listed) < sum(map(len, values_by_case)):
            raise Invalid("a value has two cases")

        for case, values in zip(node.cases, values_by_case, strict=True):
            is_chosen = lift(BOOL, partial(operator.contains, values), target)
            self._unless_jumped(self._action_of_case(is_chosen, case.body))
        is_unlisted = lift(BOOL, lambda value: value not in listed, target)
        self._unless_jumped(self._action_of_case(is_unlisted, node.default or []))

    def _action_of_case(self, is_chosen: Value, body: Sequence[ast.Statement]) -> Action:
        """A function that runs the body of a case if the case is chosen."""
        run_body = partial(self.block, body)
        return partial(self.trail.branch, is_chosen, run_body)

    # Loops

    def _one_pass(self, body: Sequence[ast.Statement], names: Names | None = None) -> None:
        if self._pending.value is not Jump.NONE:
            self._unless_jumped(partial(self._one_pass, body, names))
            return
        # The usual case calls no function in between, which would take Python frames for every level of nested loops.
        self.trail.count(1)
        with self.landing(Jump.CONTINUE):
            self.block(body, names)

    def run_while(self, node: ast.While) -> None:
        """Unroll the loop while its condition is known to hold. Once that depends on a measurement, the run goes on."""
        goes_on = self.trail.new_cell(is_bit=True)

        def evaluate_condition() -> None:
            self.trail.write(goes_on, converted(self.truth(node.condition), BIT))

        def test() -> None:
            self.trail.assume(goes_on, 0)  # It stays so if a jump is pending.
            self._unless_jumped(evaluate_condition)

        def pass_and_test() -> None:
            self.trail.assume(self._pending, Jump.NONE)  # Or else the test would have failed.
            self._one_pass(node.body)
            test()

        with self.landing(Jump.BREAK):
            test()
            num_passes = 0
            while goes_on.value == 1:
                num_passes += 1
                require("while_iterations", num_passes, "the number of iterations of a while loop")
                pass_and_test()
            if goes_on.value is NotKnown.IN_MEMORY:
                self.trail.loop_while(goes_on, pass_and_test)

    def run_for(self, node: ast.For, *, must_unroll: bool) -> None:
        """Unroll the loop. Unless ``must_unroll``, many equal passes become one loop in the circuit instead."""
        passes = self._passes_over(node.iterable)
        variable_type = self.type_of(node.type)
        work_before = self.trail.work
        with self.landing(Jump.BREAK):
            for done, value in enumerate(passes.values):
                has_surely_left = self._pending.value not in (Jump.NONE, NotKnown.IN_MEMORY)
                if has_surely_left:
                    break
                if done == _PASSES_BEFORE_ESTIMATING and not self._jumps_met:
                    work_per_pass = (self.trail.work - work_before) // done
                    require("instructions", work_per_pass * passes.number, "the length of the unrolled loop")

                variable = self.storage.new_variable(variable_type)
                self.storage.assign(variable, value)
                with self.trail.region() as this_pass:
                    self._one_pass(node.body, {node.variable.name: variable})

                # A pass that neither reads the variable nor changes what is known is the same as all that follow it.
                changed_nothing = all(cell.value == old for cell, old in this_pass.before.items())
                remaining = passes.number - done
                if changed_nothing and not variable.was_read and remaining > _MOST_UNROLLED and not must_unroll:
                    require("operations", remaining, "the number of operations to run")
                    self.trail.repeat(this_pass.ops, remaining)
                    break
                self.trail.ops += this_pass.ops

    def _passes_over(self, iterable: ast.Range | ast.DiscreteSet | ast.Expression) -> _Passes:
        """The values of a loop's variable. They are fixed before the first pass, whatever the body then writes."""
        if isinstance(iterable, ast.Range):
            span = self.span(iterable)
            return _Passes((Value(INT, number) for number in span), _length_of(span))

        collection: Reference
        if isinstance(iterable, ast.DiscreteSet):
            collection = [self.reference(element) for element in iterable.values]
        else:
            collection = self.reference(iterable)
        if isinstance(collection, list):
            return _Passes([self.storage.snapshot(element) for element in collection], len(collection))

        register = self.storage.snapshot(collection)
        width = register.type.width
        if register.type.kind != "bit" or width is None:
            raise Invalid("a for loop runs over a range, a set, an array or a register of bits")
        return _Passes((bit_of(register, position) for position in range(width)), width)


def _length_of(span: range) -> int:
    """As ``len``, which fails if the answer does not fit a machine word."""
    return (span[-1] - span[0]) // span.step + 1 if span else 0
