"""Guessing which tool wrote a program, and so which gates it may call without defining them, and what it means by U.

The specification's U(θ, φ, λ) is e^(iθ/2) times that of Qiskit, Cirq and Braket, whose exporters mean their own. A
gphase or a modifier is the only means by which a phase can be stated or can matter, and a program with either is said
to *mind phases*. Such a program has the specification's U, unless it is Braket's. Any other has the exporters' U.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from tg_quantum.files.openqasm._library import (
    OTHER_BQSKIT_GATES,
    GateFactory,
    bqskit_gates,
    braket_gates,
    quantinuum_gates,
    specified_gates,
    standard_gates,
)
from tg_quantum.files.openqasm._problems import Unsupported
from tg_quantum.files.openqasm._syntax import ast, statements_in

_STANDARD_GATES_OF_BRAKET = {
    "U",
    "h",
    "x",
    "y",
    "z",
    "s",
    "t",
    "rx",
    "ry",
    "rz",
    "cy",
    "cz",
    "swap",
    "iswap",
    "cswap",
    "ecr",
}
"""The gates that Braket calls by their usual names. It has no ``cx`` or ``id``, for example."""

_BRAKETS_U = "U has the phase that Braket gives it"
_SPECIFIED_U = "U has the phase of the specification"
_QISKITS_U = "U has the phase that Qiskit gives it"

_REMEDY_FOR_U = 'add `include "stdgates.inc";` to choose the specification\'s'


@dataclass
class Dialect:
    gates: dict[str, GateFactory]
    unsupported: dict[str, Unsupported] = field(default_factory=dict)
    """The gates that some tool writes and that we lack, each with the problem to raise if it is called."""
    is_quantinuums: bool = False
    assumptions: list[str] = field(default_factory=list)
    """What was guessed in choosing the gates, in words for the user."""
    doubts: list[str] = field(default_factory=list)
    """The guesses that change the state and may well be wrong."""


class _Usage(NamedTuple):
    """What a program has that tells of its writer."""

    includes: set[str]
    undefined_gates: set[str]
    """The gates that it calls but does not declare."""
    has_gphase: bool
    has_modifier: bool
    has_brakets_pragma: bool
    has_qiskits_cx: bool
    """Without an include, Qiskit defines cx as ``ctrl @ U(pi, 0, pi)``, which is CNOT by its own U alone."""


def dialect_of(statements: list[ast.Statement], version: int) -> Dialect:
    """The gates that a whole program can call without defining them."""
    usage = _usage_in(statements)
    dialect = Dialect(dict(standard_gates()))
    if any(name.startswith("hqslib1") for name in usage.includes):
        dialect.gates |= quantinuum_gates()
        dialect.is_quantinuums = True
    if version == 3:
        _choose_u(dialect, usage)
    _add_bqskits_gates(dialect, usage, version)
    return dialect


def _add_bqskits_gates(dialect: Dialect, usage: _Usage, version: int) -> None:
    """BQSKit writes only version 2. In version 3 the same names come from other tools, whose conventions differ."""
    bqskits = bqskit_gates()
    for name in sorted(usage.undefined_gates - dialect.gates.keys()):
        if version == 2 and name in bqskits:
            dialect.gates[name] = bqskits[name]
            dialect.assumptions.append(f"{name} is BQSKit's gate of that name")
        elif name in bqskits or name in OTHER_BQSKIT_GATES:
            reason = f"the gate {name!r}, which tools such as BQSKit call without defining it; add its definition"
            dialect.unsupported[name] = Unsupported(reason)


def _choose_u(dialect: Dialect, usage: _Usage) -> None:
    """Choose the phase of U in version 3. A program that calls gates which it does not include may be Braket's."""
    may_be_brakets = not usage.includes and bool(usage.undefined_gates - {"U"})
    if may_be_brakets:
        dialect.gates |= braket_gates()
    calls_u = not usage.undefined_gates.isdisjoint({"U", "u2", "u3"})
    minds_phases = usage.has_gphase or usage.has_modifier

    if not calls_u:
        return
    if not minds_phases:
        dialect.assumptions.append(_BRAKETS_U if may_be_brakets else _QISKITS_U)
    elif may_be_brakets:
        _choose_between_braket_and_specification(dialect, usage)
    else:
        _take_specified_u(dialect, usage)


def _choose_between_braket_and_specification(dialect: Dialect, usage: _Usage) -> None:
    """For a program that minds its phases and lacks an include: it is Braket's, or its author left the include out."""
    brakets_own = braket_gates().keys()
    has_sign_of_braket = usage.has_brakets_pragma or not usage.undefined_gates.isdisjoint(brakets_own)
    braket_could_run_it = usage.undefined_gates <= brakets_own | _STANDARD_GATES_OF_BRAKET

    if usage.has_gphase and not has_sign_of_braket:
        _take_specified_u(dialect, usage)
        if braket_could_run_it:
            dialect.doubts.append(
                "the program has no include, so it may be Braket's, but U was given the phase of the specification, "
                f"which is e^(iθ/2) times Braket's; {_REMEDY_FOR_U}"
            )
        return
    dialect.assumptions.append(_BRAKETS_U)
    is_surely_brakets = usage.has_brakets_pragma or (has_sign_of_braket and braket_could_run_it)
    if not is_surely_brakets:
        dialect.doubts.append(
            "the program has no include, so U was given Braket's phase, which lacks the specification's factor "
            f"e^(iθ/2); {_REMEDY_FOR_U}"
        )


def _take_specified_u(dialect: Dialect, usage: _Usage) -> None:
    dialect.gates |= specified_gates()
    dialect.assumptions.append(_SPECIFIED_U)
    if usage.has_qiskits_cx:
        dialect.doubts.append(
            "U was given the phase of the specification, by which `ctrl @ U(pi, 0, pi)` is a controlled iX and not a "
            'CNOT; for a CNOT, take cx from `include "stdgates.inc";` instead of defining it'
        )


def _usage_in(statements: list[ast.Statement]) -> _Usage:
    called = set()
    has_gphase = False
    has_modifier = False
    has_qiskits_cx = False
    for outermost in statements:
        if _defines_cx_in_one_call(outermost):  # Qiskit writes this modifier without minding phases.
            inner = list(statements_in(outermost))[-1]
            has_qiskits_cx |= isinstance(inner, ast.GateCall) and inner.name.name == "U"
            continue
        for statement in statements_in(outermost):
            if isinstance(statement, ast.GateCall):
                called.add(statement.name.name)
                has_modifier |= bool(statement.modifiers)
            elif isinstance(statement, ast.GlobalPhase):
                has_gphase = True

    declared = {each.name.name for each in statements if isinstance(each, ast.GateDefinition | ast.OpaqueDefinition)}
    return _Usage(
        includes={each.filename for each in statements if isinstance(each, ast.Include)},
        undefined_gates=called - declared,
        has_gphase=has_gphase,
        has_modifier=has_modifier,
        has_brakets_pragma=any(
            isinstance(each, ast.Pragma) and each.command.startswith("braket") for each in statements
        ),
        has_qiskits_cx=has_qiskits_cx,
    )


def _defines_cx_in_one_call(statement: ast.Statement) -> bool:
    """Whether it is like the ``gate cx c, t { ctrl @ U(pi, 0, pi) c, t; }`` that Qiskit writes."""
    if not isinstance(statement, ast.GateDefinition):
        return False
    return statement.name.name.lower() == "cx" and len(statement.body) == 1
