"""The fourth layer of the evaluator: definitions and calls of gates.

A definition is evaluated when it is first called, once for each set of parameters, and all such calls share the one
Qiskit gate that results. The adapter expands each object only once, so deeply nested definitions stay cheap.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TypeAlias

from qiskit import circuit as qc
from qiskit.circuit.library import GlobalPhaseGate

from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.files.openqasm._dialects import Dialect
from tg_quantum.files.openqasm._library import GateFactory, is_qiskits_delay
from tg_quantum.files.openqasm._modifiers import GateOrPhase, modified
from tg_quantum.files.openqasm._ops import Broadcast, are_gates, groups_of, with_definition
from tg_quantum.files.openqasm._problems import ESCAPE, BadValue, Invalid, Unsupported, Warnings
from tg_quantum.files.openqasm._scopes import Names
from tg_quantum.files.openqasm._storage import Qubits
from tg_quantum.files.openqasm._subroutines import Subroutines
from tg_quantum.files.openqasm._syntax import ast, statements_in
from tg_quantum.files.openqasm._values import FLOAT, Value

_MOST_WRITTEN_OUT = 16
"""A gate on larger registers is one ``Broadcast`` on the trail. That saves room, and costs a second pass later."""

_ESCAPED_GPHASE = f"gphase{ESCAPE}"

_DOUBT_ABOUT_GPHASE = (
    "version 2 has no gphase, so gphase(φ) was read as PennyLane's e^(-iφ); for e^(iφ), write the header OPENQASM 3.0"
)


class _Delay:
    """What the name of one of Qiskit's opaque delays stands for. A call of it leaves no instruction."""


_GateTable: TypeAlias = dict[str, GateFactory | _Delay | Unsupported]
"""A gate that is declared but has no definition stands for the problem to raise if it is ever called."""


class Gates(Subroutines):
    """Evaluates ``gate``, ``opaque``, ``defcal``, ``gphase`` and calls of gates."""

    def __init__(self, version: int, warnings: Warnings, dialect: Dialect) -> None:
        super().__init__(version, warnings)
        self.in_gate = False
        """Whether the body of a gate is being evaluated."""
        self._gates: _GateTable = {**dialect.unsupported, **dialect.gates}
        self._defined_here: set[str] = set()
        """The program may define a gate of the library anew, but not one of these."""
        self._made: dict[tuple[GateFactory, tuple[float, ...]], qc.Gate] = {}
        self._modified: dict[tuple[float, ast.GateModifierKind, float], GateOrPhase] = {}
        """By the ``id`` of the gate or the angle of the phase, the kind of modifier, and its amount."""

    # Definitions

    def define_gate(self, node: ast.GateDefinition) -> None:
        name = node.name.name
        self._require_new(name)
        arguments = [identifier.name for identifier in node.parameters + node.qubits]
        if len(set(arguments)) < len(arguments):
            raise Invalid(f"the gate {name!r} has two arguments of one name")
        # The gates that it calls are those known now, even if one of their names is given a new meaning later.
        called = {inner.name.name for inner in statements_in(node) if isinstance(inner, ast.GateCall)}
        callees = {callee: self._gates[callee] for callee in called if callee in self._gates}
        self._defined_here.add(name)
        self._gates[name] = GateFactory(len(node.parameters), partial(self._evaluate_definition, node, callees))

    def declare_opaque(self, node: ast.OpaqueDefinition) -> None:
        name = node.name.name
        self._require_new(name)
        if is_qiskits_delay(name.removesuffix(ESCAPE)):
            self._gates[name] = _Delay()
        else:
            self._gates.setdefault(name, Unsupported(f"the opaque gate {name!r}, which has no definition"))

    def define_by_pulses(self, node: ast.CalibrationDefinition) -> None:
        name = node.name.name
        self._gates.setdefault(name, Unsupported(f"the gate {name!r}, which only a defcal defines"))

    def _require_new(self, name: str) -> None:
        if name in self._defined_here:
            raise Invalid(f"the gate {name!r} is defined twice")

    def _evaluate_definition(self, node: ast.GateDefinition, callees: _GateTable, *params: float) -> qc.Gate:
        """Qiskit's gate for a definition with these parameters."""
        arguments: Names = {}
        for identifier, param in zip(node.parameters, params, strict=True):
            arguments[identifier.name] = Value(FLOAT, param)
        for index, identifier in enumerate(node.qubits):
            arguments[identifier.name] = Qubits((index,))

        uses_before = self.scopes.global_qubit_uses
        outer = (self._gates, self.in_gate)
        self._gates = callees
        self.in_gate = True
        with self.inside_call(arguments), self.trail.region() as body:
            self.run(node.body)
        self._gates, self.in_gate = outer

        name = node.name.name
        # The only outer cell that a gate can change is that of the pending jump, and only by an ``end``.
        has_ended = any(cell.value != old for cell, old in body.before.items())
        if self.scopes.global_qubit_uses != uses_before or has_ended or not are_gates(body.ops):
            raise Invalid(f"the gate {name!r} does more than apply gates to its own qubits")
        return with_definition(qc.Gate(name.removesuffix(ESCAPE), len(node.qubits), list(params)), body.ops)

    # Calls

    def call_gate(self, node: ast.GateCall) -> None:
        name = node.name.name
        operands = [self.qubits(operand) for operand in node.qubits]
        if name == _ESCAPED_GPHASE and name not in self._gates:
            if len(node.arguments) != 1:
                raise Invalid(f"gphase takes 1 parameter, not {len(node.arguments)}")
            self._apply_phase(node.arguments[0], node.modifiers, operands)
            return
        gate = self._gate_named(name, tuple(map(self.angle, node.arguments)))
        if gate is not None:
            self._apply_gate(self._with_modifiers(gate, node.modifiers, len(operands)), operands)

    def call_gphase(self, node: ast.GlobalPhase) -> None:
        self._apply_phase(node.argument, node.modifiers, [self.qubits(operand) for operand in node.qubits])

    def _apply_phase(self, argument: ast.Expression, modifiers: list[ast.GateModifier], operands: list[Qubits]) -> None:
        """A gphase. Of the qubits that it names, only its controls matter."""
        angle = self.angle(argument)
        if self.version == 2:  # Only PennyLane writes it there, for its GlobalPhase, which has the other sign.
            angle = -angle
            sign_matters = abs(math.sin(angle)) > TOLERANCE
            if sign_matters and not operands:  # PennyLane names the qubits.
                self.doubt(_DOUBT_ABOUT_GPHASE)
        phase = self._with_modifiers(angle, modifiers, len(operands))
        if isinstance(phase, float):
            self.trail.emit(GlobalPhaseGate(phase))
        else:
            self._apply_gate(phase, operands[: phase.num_qubits])

    def _apply_gate(self, gate: qc.Operation, operands: list[Qubits]) -> None:
        if len(operands) != gate.num_qubits:
            raise Invalid(f"the gate acts on {gate.num_qubits} qubits, but {len(operands)} are given")
        self.broadcast(gate, operands)

    def _gate_named(self, name: str, params: tuple[float, ...]) -> qc.Gate | None:
        """The one object for a gate with these parameters, or None for an opaque delay."""
        factory = self._gates.get(name)
        if factory is None:
            factory = self._gates.get(name.removesuffix(ESCAPE))
        match factory:
            case GateFactory():
                if len(params) != factory.num_params:
                    raise Invalid(f"the gate {name!r} takes {factory.num_params} parameters, not {len(params)}")
                if (factory, params) not in self._made:
                    self._made[factory, params] = factory.make(*params)
                return self._made[factory, params]
            case _Delay():
                return None
            case Unsupported():
                raise factory
            case None if name in self.subroutines:
                raise Invalid(f"{name!r} is a subroutine, so its arguments go in brackets")
            case _:
                raise Invalid(f"{name!r} is not defined as a gate")

    def _with_modifiers(self, gate: GateOrPhase, modifiers: list[ast.GateModifier], num_operands: int) -> GateOrPhase:
        """Apply the modifiers, the innermost first. Equal calls get the same object."""
        for modifier in reversed(modifiers):
            amount = self._amount_of(modifier, num_operands)
            key = (gate if isinstance(gate, float) else id(gate), modifier.kind, amount)
            if key not in self._modified:
                self._modified[key] = modified(gate, modifier.kind, amount)
            gate = self._modified[key]
        return gate

    def _amount_of(self, modifier: ast.GateModifier, num_operands: int) -> float:
        """The exponent, or the number of controls."""
        if modifier.argument is None:
            return 1.0
        if modifier.kind is ast.GateModifierKind.POW:
            return self.angle(modifier.argument)
        num_controls = self.size(modifier.argument)
        if not 1 <= num_controls <= max(1, num_operands):
            raise Invalid(f"{modifier.kind.value}({num_controls}) does not fit a gate on {num_operands} qubits")
        return num_controls

    def broadcast(self, operation: qc.Operation, given: list[Qubits]) -> None:
        """Apply an operation to single qubits, or to each position of equally long registers."""
        operands = [qubits.indices for qubits in given]
        sizes = {len(operand) for operand in operands}
        if len(sizes) > 1:
            self._require_equal_registers(given)
        if 0 in sizes:
            return
        num_gates = max(sizes)
        self.trail.count(num_gates - 1)  # The statement itself has counted as one.

        # Inside a call the gates are always written out, since they are then checked and relabelled one by one.
        if num_gates <= _MOST_WRITTEN_OUT or self.call_depth > 0:
            for group in _checked_groups(operands):
                self.trail.emit(operation, group)
        elif len(operands) == 1:
            self.trail.emit(Broadcast(operation, operands), operands[0])
        else:
            qubits = {qubit for group in _checked_groups(operands) for qubit in group}
            self.trail.emit(Broadcast(operation, operands), sorted(qubits))

    def _require_equal_registers(self, operands: list[Qubits]) -> None:
        sizes = {len(operand.indices) for operand in operands if operand.is_register}
        if self.version == 2:  # Qiskit's parser takes a register of one for a single qubit.
            sizes.discard(1)
        if len(sizes) > 1:
            listed = " and ".join(map(str, sorted(sizes)))
            raise Invalid(f"the registers of one gate must have the same size, but have {listed} qubits")


def _checked_groups(operands: list[Sequence[int]]) -> list[tuple[int, ...]]:
    """The qubits of each gate, which must differ."""
    groups = groups_of(operands)
    for group in groups:
        if len(set(group)) < len(group):
            raise BadValue("a gate is given the same qubit twice")
    return groups
