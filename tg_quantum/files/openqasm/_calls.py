"""Calls of gates and subroutines. A definition is worked out once for each set of arguments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit.library import GlobalPhaseGate

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.files.openqasm._basis import BasisChanges
from tg_quantum.files.openqasm._control import RETURN, Control
from tg_quantum.files.openqasm._expressions import Qubits, Variable
from tg_quantum.files.openqasm._library import Known, modified
from tg_quantum.files.openqasm._syntax import ESCAPE, Invalid, Unsupported, ast, statements_in
from tg_quantum.files.openqasm._trail import Broadcast, Op, defined, groups_of
from tg_quantum.files.openqasm._values import FLOAT, Value

_MOST_WRITTEN_OUT = 16


class Calls(Control):
    def __init__(self, version: int, library: dict[str, Known]) -> None:
        super().__init__(version)
        self.gates: dict[str, Any] = dict(library)
        self.subroutines: dict[str, Any] = {}
        self.results: list[Variable | None] = []
        """For each subroutine being read, where its result goes."""
        self.in_gate = False
        self._own_gates: set[str] = set()
        self._made: dict[Any, Any] = {}
        self._bases = BasisChanges()
        self._callees: dict[int, dict[str, Any]] = {}
        self._depth = 0

    def define_gate(self, node: Any) -> None:
        name = node.name.name
        if name in self._own_gates:
            raise Invalid(f"the gate {name!r} is defined twice")
        if isinstance(node, ast.OpaqueDefinition):
            if name.removesuffix(ESCAPE).partition("_")[0] == "delay":  # Qiskit writes one for each length.
                self.gates[name] = None
            else:
                self.gates.setdefault(name, Unsupported(f"the opaque gate {name!r}, which has no definition"))
            return
        names = [identifier.name for identifier in node.parameters + node.qubits]
        if len(set(names)) < len(names):
            raise Invalid(f"the gate {name!r} has two arguments of one name")
        # The gates that it calls are those known now, even if one of their names is given a new meaning later.
        called = {inner.name.name for s in node.body for inner in statements_in(s) if isinstance(inner, ast.GateCall)}
        self._callees[id(node)] = {callee: self.gates[callee] for callee in called & self.gates.keys()}
        self._own_gates.add(name)
        self.gates[name] = Known(len(node.parameters), len(node.qubits), partial(self._worked_out, node))

    @contextmanager
    def _inside(self, names: dict[str, Any]) -> Iterator[None]:
        require("nesting", self._depth, "the depth of nested gates and subroutines")
        line, self._depth = self.trail.line, self._depth + 1
        with self.scope(names, sealed=True):
            yield
        self.trail.line, self._depth = line, self._depth - 1

    def _worked_out(self, node: Any, *params: float) -> Any:
        names: dict[str, Any] = {p.name: Value(FLOAT, value) for p, value in zip(node.parameters, params, strict=True)}
        names |= {qubit.name: Qubits((index,)) for index, qubit in enumerate(node.qubits)}
        outer, uses = (self.gates, self.in_gate), self.global_uses
        self.gates, self.in_gate = self._callees[id(node)], True
        with self._inside(names):
            ops = self.trail.region(lambda: self.run(node.body)).ops
        self.gates, self.in_gate = outer
        if uses != self.global_uses or not self._are_gates(ops):
            raise Invalid(f"the gate {node.name.name!r} does more than apply gates to its own qubits")
        return defined(qc.Gate(node.name.name.removesuffix(ESCAPE), len(node.qubits), list(params)), ops)

    def _gate(self, name: str, params: tuple[float, ...]) -> Any:
        if name not in self.gates and name.removesuffix(ESCAPE) not in self.gates:
            if name in self.subroutines:
                raise Invalid(f"{name!r} is a subroutine, so its arguments go in brackets")
            raise Invalid(f"{name!r} is not defined as a gate")
        known = self.gates[name] if name in self.gates else self.gates[name.removesuffix(ESCAPE)]
        if isinstance(known, Unsupported):
            raise known
        if known is not None and (known, params) not in self._made:
            if len(params) != known.num_params:
                raise Invalid(f"the gate {name!r} takes {known.num_params} parameters, not {len(params)}")
            self._made[known, params] = known.make(*params)
        return known and self._made[known, params]

    def _with_modifiers(self, gate: Any, modifiers: Sequence[Any], num_operands: int) -> Any:
        for modifier in reversed(modifiers):
            kind, amount = modifier.kind.value, 1.0
            if modifier.argument is not None:
                amount = self.angle(modifier.argument) if kind == "pow" else self.size(modifier.argument)
            if kind != "pow" and not 1 <= amount <= max(1, num_operands):
                raise Invalid(f"{kind}({amount}) does not fit a gate on {num_operands} qubits")
            key = gate if isinstance(gate, float) else id(gate), kind, amount
            if key not in self._made:
                self._made[key] = modified(gate, kind, amount)
            gate = self._made[key]
        return gate

    def call_gate(self, node: Any) -> None:
        operands = [self.qubits(operand) for operand in node.qubits]
        if isinstance(node, ast.GlobalPhase) or node.name.name == f"gphase{ESCAPE}" not in self.gates:
            # In version 2 it can only be PennyLane's GlobalPhase, which has the other sign.
            angle = self.angle(node.argument if isinstance(node, ast.GlobalPhase) else node.arguments[0])
            gate = self._with_modifiers(angle if self.version == 3 else -angle, node.modifiers, len(operands))
            if isinstance(gate, float):
                self.trail.emit(GlobalPhaseGate(gate))
                return
            operands = operands[: gate.num_qubits]
        else:
            if (gate := self._gate(node.name.name, tuple(map(self.angle, node.arguments)))) is None:
                return
            gate = self._with_modifiers(gate, node.modifiers, len(operands))
        if len(operands) != gate.num_qubits:
            raise Invalid(f"the gate acts on {gate.num_qubits} qubits, but {len(operands)} are given")
        self.broadcast(gate, operands)

    def broadcast(self, operation: Any, operands: list[Sequence[int]]) -> None:
        sizes = {len(operand) for operand in operands}
        if len(sizes - {1}) > 1:
            raise Invalid("the registers of one gate must have the same size")
        if 0 in sizes:
            return
        self.trail.count(max(sizes) - 1)
        groups = groups_of(operands) if len(operands) > 1 or max(sizes) <= _MOST_WRITTEN_OUT else []
        if any(len(set(group)) < len(group) for group in groups):
            raise Invalid("a gate is given the same qubit twice")
        if max(sizes) > _MOST_WRITTEN_OUT and not self._depth:
            self.trail.emit(
                Broadcast(operation, operands), operands[0] if len(operands) == 1 else sorted(set().union(*operands))
            )
            return
        for group in groups or groups_of(operands):
            self.trail.emit(operation, group)

    def _bound(self, node: Any, definition: Any) -> dict[str, Any]:
        if len(node.arguments) != len(definition.arguments):
            raise Invalid(f"{node.name.name!r} takes {len(definition.arguments)} arguments, not {len(node.arguments)}")
        names = {}
        for parameter, given in zip(definition.arguments, map(self.reference, node.arguments), strict=True):
            with self.scope({}, sealed=True):
                if isinstance(parameter, ast.QuantumArgument):
                    size = 1 if parameter.size is None else self.size(parameter.size)
                    if not isinstance(given, Qubits) or len(given.indices) != size:
                        raise Invalid(f"the argument {parameter.name.name!r} takes {size} qubits")
                elif not isinstance(parameter.type, ast.ArrayReferenceType):
                    self.assign(copy := self.new_variable(self.type_of(parameter.type)), given)
                    given = copy
                elif not isinstance(given, list):
                    raise Invalid(f"the argument {parameter.name.name!r} takes an array")
            names[parameter.name.name] = given
        return names

    def _signature(self, name: str, names: dict[str, Any], qubits: list[int]) -> Any:
        """What decides a call's instructions apart from its qubits, or None if that cannot be told."""
        values = [None if isinstance(g, list) else self.read(g) for g in names.values() if not isinstance(g, Qubits)]
        if len(set(qubits)) < len(qubits) or not all(value is not None and value.is_known for value in values):
            return None
        return name, *values

    def call(self, node: Any) -> Value | None:
        definition = self.subroutines.get(name := node.name.name)
        if isinstance(definition, Unsupported):
            raise definition
        if definition is None:
            return self.built_in(node)
        names = self._bound(node, definition)
        qubits = [qubit for given in names.values() if isinstance(given, Qubits) for qubit in given.indices]
        signature = self._signature(name, names, qubits)
        if signature not in self._made:
            uses = self.global_uses
            ops, result = self._inlined(definition, names)
            plain = all(isinstance(op.operation, qc.Operation) and not op.clbits for op in ops)
            plain &= not any(isinstance(op.operation, Computation) for op in ops)
            if signature is None or uses != self.global_uses or not plain or (result and not result.is_known):
                self.trail.ops += self._bases.fused(ops)
                return result
            local = {qubit: index for index, qubit in enumerate(qubits)}
            ops = [op._replace(qubits=[local[qubit] for qubit in op.qubits]) for op in ops]
            if len(ops) > _MOST_WRITTEN_OUT and qubits:
                kind = (
                    qc.Gate(name, len(qubits), []) if self._are_gates(ops) else qc.Instruction(name, len(qubits), 0, [])
                )
                ops = [Op(defined(kind, ops), range(len(qubits)), (), 0)]
            self._made[signature] = ops, result
        ops, known = self._made[signature]
        self.trail.count(len(ops))
        self.trail.ops += [
            Op(op.operation, [qubits[k] for k in op.qubits], (), op.line or self.trail.line) for op in ops
        ]
        return known  # type: ignore[no-any-return]

    @staticmethod
    def _are_gates(ops: list[Op]) -> bool:
        return all(isinstance(op.operation, qc.Gate | qc.AnnotatedOperation) for op in ops)

    def _inlined(self, definition: Any, names: dict[str, Any]) -> tuple[list[Op], Value | None]:
        def body() -> None:
            with self.landing(RETURN):
                self.run(definition.body)

        with self._inside(names):
            result = definition.return_type and self.new_variable(self.type_of(definition.return_type))
            self.results.append(result)
            ops = self.trail.region(body).ops
            self.results.pop()
        return ops, None if result is None else self.read(result)
