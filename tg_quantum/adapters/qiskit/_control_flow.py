"""Flattening Qiskit's loops and branches.

The body of a branch or of a while loop becomes nodes of its own. A for loop is unrolled if it can be, so that its gates
merge with their neighbours and its last measurements can be final read-out. Only a long one stays a loop.
"""

from __future__ import annotations

from qiskit import circuit as qc
from qiskit.circuit.classical import expr

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._classical import QiskitExpression, Scope
from tg_quantum.adapters.qiskit._flattening import Flattening, Site
from tg_quantum.adapters.qiskit._items import Flow
from tg_quantum.adapters.qiskit._sizes import num_passes
from tg_quantum.circuit._nodes import Assignment, Block, Branch, Case, CountedLoop, Node, WhileLoop
from tg_quantum.circuit._program import repeated

_MOST_UNROLLED = 100_000
"""The most operations that a for loop with equal passes is unrolled to. A loop that is kept takes less time and memory
to lower, but each of its passes must be Clifford by itself."""


def add_branch(flattener: Flattening, branch: qc.IfElseOp | qc.SwitchCaseOp, site: Site, scope: Scope) -> None:
    if isinstance(branch, qc.IfElseOp):
        target = branch.condition
        # An `if` without an `else` has only the first body.
        values_and_bodies = zip(([True], [False]), branch.blocks, strict=False)
    else:
        target = branch.target
        values_and_bodies = branch.cases_specifier()
    cases = []
    for values, body in values_and_bodies:
        cases.append(Case(values, flattener.lower_body(body, site), is_default=qc.CASE_DEFAULT in values))
    may_jump = any(_has_jump(body) for body in branch.blocks)
    flattener.items.append(Flow(Branch(QiskitExpression(target, scope), cases), None if may_jump else site.qubits))


def add_while_loop(flattener: Flattening, loop: qc.WhileLoopOp, site: Site, scope: Scope) -> None:
    body = flattener.lower_body(loop.blocks[0], site, repeats=True)
    flattener.items.append(Flow(WhileLoop(QiskitExpression(loop.condition, scope), body), site.qubits))


def add_for_loop(flattener: Flattening, loop: qc.ForLoopOp, site: Site) -> None:
    values, variable, body = loop.params
    passes = num_passes(loop)
    size = flattener.size_of(loop)
    require("operations", size, "the number of operations to run")

    # The loop's variable is a classical Var, a Parameter that gates may take as an angle, or None.
    sets_variable = isinstance(variable, expr.Var)
    binds_angles = isinstance(variable, qc.Parameter) and variable in body.parameters
    has_equal_passes = passes > 0 and not (sets_variable or binds_angles)
    has_jump = _has_jump(body)

    if has_equal_passes and has_jump:
        _add_repetition(flattener, body, site, passes)
        return
    if has_equal_passes and size > _MOST_UNROLLED:
        # The last pass stays outside the loop, since it may hold the final read-out.
        if passes > 1:
            _add_repetition(flattener, body, site, passes - 1)
        flattener.add_circuit(body, site._replace(passes=range(passes - 1, passes)))
        return

    require("instructions", size, "the number of instructions in the unrolled loop")
    separate_passes: list[list[Node]] = []
    for index, value in enumerate(values):
        this_pass = body.assign_parameters({variable: value}) if binds_angles else body
        set_up = [_setting(variable, value)] if sets_variable else []
        if has_jump:  # A continue must know where its pass ends.
            separate_passes.append(set_up + flattener.lower_body(this_pass, site, repeats=True))
        else:
            flattener.items.extend(Flow(node, qubits=[]) for node in set_up)
            flattener.add_circuit(this_pass, site._replace(passes=range(index, index + 1)))
    if separate_passes:
        flattener.items.append(Flow(CountedLoop(separate_passes), site.qubits))


def _add_repetition(flattener: Flattening, body: qc.QuantumCircuit, site: Site, times: int) -> None:
    """Add a loop whose body is lowered only once."""
    nodes = flattener.lower_body(body, site._replace(passes=range(times)), repeats=True)
    match nodes:
        case []:
            return
        case [Block() as block] if not block.effects:
            # No classical bit is written, so the program can repeat without coming back to Python.
            loop: Node = Block(repeated(block.program, times), block.angle * times, block.rounding * times)
        case _:
            loop = CountedLoop([nodes], times)
    flattener.items.append(Flow(loop, site.qubits))


def _setting(variable: expr.Var, value: int) -> Node:
    """The node that gives a loop's variable its value for one pass."""
    constant = expr.lift(value, variable.type)
    return Assignment(QiskitExpression(variable, scope={}), QiskitExpression(constant, scope={}))


def _has_jump(body: qc.QuantumCircuit) -> bool:
    """Whether a body holds a break or a continue of the loop around it. Those of loops inside it do not count."""
    for instruction in body.data:
        if instruction.is_standard_gate():
            continue
        operation = instruction.operation
        if isinstance(operation, qc.BreakLoopOp | qc.ContinueLoopOp):
            return True
        if isinstance(operation, qc.IfElseOp | qc.SwitchCaseOp | qc.BoxOp) and any(map(_has_jump, operation.blocks)):
            return True
    return False
