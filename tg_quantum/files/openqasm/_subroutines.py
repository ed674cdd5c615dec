"""The third layer of the evaluator: subroutines.

A call is inlined: the body is evaluated with its parameters bound to the arguments. If that leaves only quantum
instructions on the qubits that it was given, they are kept as a *template*, and another call with the same classical
arguments just relabels its qubits. A long template is packed into one instruction. So n subroutines that each call the
last one twice take about n steps to read, and not 2ⁿ.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from qiskit import circuit as qc

from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.files.openqasm._basis import BasisChanges
from tg_quantum.files.openqasm._control import Control, Jump
from tg_quantum.files.openqasm._ops import Op, are_gates, with_definition
from tg_quantum.files.openqasm._problems import BadValue, Invalid, Unsupported, Warnings
from tg_quantum.files.openqasm._storage import Qubits, ReadOnlyArray, Reference, Variable
from tg_quantum.files.openqasm._syntax import ast, line_of
from tg_quantum.files.openqasm._values import INT, Value, lift

_LONGEST_UNPACKED = 16
"""A template of more instructions is packed into one. Unpacked, each is seen by its neighbours and by messages."""

_LINE_OF_CALL = 0
"""The line of a packed template, which each call replaces with its own."""

_Signature: TypeAlias = tuple[str, tuple[Value, ...]]
"""A subroutine's name and its classical arguments."""


class _Call(NamedTuple):
    """What a call leaves behind. In a template, qubit k is the k-th of those that the call is given."""

    ops: list[Op]
    result: Value | None
    may_end: bool = False
    """Whether it may end the program. The instructions do not show that, so such a call makes no template."""


class Subroutines(Control):
    """Evaluates ``def``, ``extern`` and calls."""

    def __init__(self, version: int, warnings: Warnings) -> None:
        super().__init__(version, warnings)
        self.subroutines: dict[str, ast.SubroutineDefinition | Unsupported] = {}
        self.results: list[Variable | None] = []
        """For each call that is being evaluated, the innermost last: where its result goes, if it has one."""
        self._templates: dict[_Signature, _Call] = {}
        self._basis_changes = BasisChanges()

    def define_subroutine(self, node: ast.SubroutineDefinition | ast.ExternDeclaration) -> None:
        name = node.name.name
        if name in self.subroutines:
            raise Invalid(f"the subroutine {name!r} is defined twice")
        if isinstance(node, ast.ExternDeclaration):
            self.subroutines[name] = Unsupported(f"the extern function {name!r}, which has no body")
        else:
            self.subroutines[name] = node

    def call(self, node: ast.FunctionCall) -> Value | None:
        name = node.name.name
        definition = self.subroutines.get(name)
        if definition is None:
            return self.call_built_in(node)
        if isinstance(definition, Unsupported):
            raise definition
        arguments = self._bind(node, definition)
        qubits = [qubit for given in arguments.values() if isinstance(given, Qubits) for qubit in given.indices]
        if len(set(qubits)) < len(qubits):
            raise BadValue(f"the subroutine {name!r} is given the same qubit twice")
        signature = self._signature(name, arguments)

        if signature is not None and signature in self._templates:
            return self._use_template(self._templates[signature], qubits)

        uses_before = self.scopes.global_qubit_uses
        inlined = self._inline(definition, arguments)
        named_other_qubits = self.scopes.global_qubit_uses != uses_before
        if signature is None or named_other_qubits or inlined.may_end or not _is_purely_quantum(inlined):
            # These instructions hold for this call alone, so they make no template.
            self.trail.ops += self._basis_changes.fused(inlined.ops)
            return inlined.result
        self._templates[signature] = _template_of(name, inlined, qubits)
        return self._use_template(self._templates[signature], qubits)

    def _bind(self, node: ast.FunctionCall, definition: ast.SubroutineDefinition) -> dict[str, Reference]:
        """What each parameter's name stands for in this call."""
        if len(node.arguments) != len(definition.arguments):
            raise Invalid(f"{node.name.name!r} takes {len(definition.arguments)} arguments, not {len(node.arguments)}")
        arguments = {}
        for parameter, argument in zip(definition.arguments, node.arguments, strict=True):
            given = self.reference(argument)
            with self.scopes.block({}, sealed=True):  # A size in the parameter's type cannot see the caller's names.
                arguments[parameter.name.name] = self._passed(given, parameter)
        return arguments

    def _passed(self, given: Reference, parameter: ast.ClassicalArgument | ast.QuantumArgument) -> Reference:
        """Qubits and arrays are passed as they are, and any other argument as a copy."""
        name = parameter.name.name
        if isinstance(parameter, ast.QuantumArgument):
            size = self.size_or_one(parameter.size)
            if not isinstance(given, Qubits) or len(given.indices) != size:
                raise Invalid(f"the argument {name!r} takes {size} qubits")
            return given._replace(is_register=parameter.size is not None)
        if isinstance(parameter.type, ast.ArrayReferenceType):
            if not isinstance(given, list):
                raise Invalid(f"the argument {name!r} takes an array")
            return ReadOnlyArray(given) if parameter.type.access is ast.AccessControl.READONLY else given
        copy = self.storage.new_variable(self.type_of(parameter.type))
        self.storage.assign(copy, given)
        return copy

    def _signature(self, name: str, arguments: dict[str, Reference]) -> _Signature | None:
        """What decides a call's instructions apart from its qubits, or None if that cannot be told."""
        values = tuple(self.storage.read(given) for given in arguments.values() if isinstance(given, Variable))
        has_array = any(isinstance(given, list) for given in arguments.values())
        if has_array or not all(value.is_known for value in values):
            return None
        return name, values

    def _inline(self, definition: ast.SubroutineDefinition, arguments: dict[str, Reference]) -> _Call:
        """Evaluate the body, and hand back its instructions without putting them on the trail."""
        with self.inside_call(dict(arguments)):
            result = None
            if definition.return_type is not None:
                result = self.storage.new_variable(self.type_of(definition.return_type))
            self.results.append(result)
            with self.trail.region() as body, self.landing(Jump.RETURN):
                self.run(definition.body)
                may_end = self.may_have_ended
                if result is not None:
                    self._require_return(definition)
            self.results.pop()
        if any(cell.is_in_array for cell in body.before):
            self.num_array_writes += 1
        return _Call(body.ops, None if result is None else self.storage.read(result), may_end)

    def _require_return(self, definition: ast.SubroutineDefinition) -> None:
        """Refuse a call that gives no value. If that depends on a measurement, only the runs in which it gives none."""
        name = definition.name.name

        def checked(jump: int) -> int:
            if jump == Jump.END:
                raise Unsupported(f"end in {name!r}, a subroutine that returns a value; let its caller end the program")
            if jump != Jump.RETURN:
                raise BadValue(f"the subroutine {name!r} ends without a return, though it declares a result")
            return jump

        self.trail.line = line_of(definition)
        self.trail.snapshot(lift(INT, checked, self.pending_jump))

    def _use_template(self, template: _Call, qubits: list[int]) -> Value | None:
        self.trail.count(len(template.ops))
        for op in template.ops:
            line = self.trail.line if op.line == _LINE_OF_CALL else op.line
            self.trail.ops.append(Op(op.operation, [qubits[k] for k in op.qubits], (), line))
        return template.result


def _is_purely_quantum(call: _Call) -> bool:
    """Whether a call has no control flow, touches no classical memory, and gives no result that depends on that."""
    if call.result is not None and not call.result.is_known:
        return False
    return all(
        isinstance(op.operation, qc.Operation) and not isinstance(op.operation, Computation) and not op.clbits
        for op in call.ops
    )


def _template_of(name: str, call: _Call, qubits: list[int]) -> _Call:
    """The call, with its qubits numbered from 0."""
    position_of = {qubit: position for position, qubit in enumerate(qubits)}
    ops = [op._replace(qubits=[position_of[qubit] for qubit in op.qubits]) for op in call.ops]
    if len(ops) <= _LONGEST_UNPACKED or not qubits:
        return _Call(ops, call.result)
    width = len(qubits)
    packed = qc.Gate(name, width, []) if are_gates(ops) else qc.Instruction(name, width, 0, [])
    return _Call([Op(with_definition(packed, ops), range(width), (), _LINE_OF_CALL)], call.result)
