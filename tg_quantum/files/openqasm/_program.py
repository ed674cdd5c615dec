"""The last layer of the evaluator: a whole program, statement by statement, to a Qiskit circuit."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qiskit import circuit as qc
from qiskit.circuit.library import GlobalPhaseGate

from tg_quantum._support._choices import Noise
from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files.openqasm._control import Jump
from tg_quantum.files.openqasm._dialects import Dialect, dialect_of
from tg_quantum.files.openqasm._expressions import Evaluable
from tg_quantum.files.openqasm._gates import Gates
from tg_quantum.files.openqasm._ops import fill
from tg_quantum.files.openqasm._pragmas import run_pragma
from tg_quantum.files.openqasm._problems import (
    ESCAPE,
    VALUE_ERRORS,
    BadValue,
    Invalid,
    Problem,
    Unsupported,
    Warnings,
    on_uncertain_path,
)
from tg_quantum.files.openqasm._storage import Qubits, Reference, Variable, is_bit_variable, require_writable
from tg_quantum.files.openqasm._syntax import ast, line_of
from tg_quantum.files.openqasm._trail import Cell
from tg_quantum.files.openqasm._undecided import Undecided
from tg_quantum.files.openqasm._values import BIT, BOOL, DURATION, Type, Value, converted, lift

_REPEATABLE = (ast.GateCall, ast.GlobalPhase, ast.Reset, ast.MeasureStatement, ast.Assignment)
"""The statements that can be evaluated once for each value of an undecided index or angle. They declare nothing."""


class Evaluated(NamedTuple):
    circuit: qc.QuantumCircuit
    assumptions: list[str]
    """What was guessed about the program's dialect, in words for the user."""
    declared_clbits: tuple[int, ...]
    """The circuit's bits that stand for the program's global ones, in the order of their declaration."""


def evaluate(statements: list[ast.Statement], version: int, noise: Noise, warnings: Warnings) -> Evaluated:
    """The circuit of a program whose includes are written out."""
    dialect = dialect_of(statements, version)
    for doubt in dialect.doubts:
        warnings.doubt(doubt)
    evaluator = _Evaluator(version, warnings, dialect, noise)
    evaluator.run(statements)
    declared_clbits = evaluator.write_out_global_bits()
    return Evaluated(evaluator.circuit(), dialect.assumptions, declared_clbits)


class _Evaluator(Gates):
    """Evaluates declarations, assignments and measurements, and hands each other statement to its layer."""

    def __init__(self, version: int, warnings: Warnings, dialect: Dialect, noise: Noise) -> None:
        super().__init__(version, warnings, dialect)
        self._has_xor = version == 3 or dialect.is_quantinuums
        self._noise = noise
        self._registers: list[qc.QuantumRegister] = []
        self._num_qubits = 0
        self._global_bits: dict[str, Sequence[Cell]] = {}
        """The cells of each global ``bit`` or ``bit[n]``, by its name."""

    def write_out_global_bits(self) -> tuple[int, ...]:
        """See that a run ends with the values of the program's global bits in memory, and return their places."""
        bits = [bit for cells in self._global_bits.values() for bit in cells]
        for bit in bits:
            self.trail.write_out(bit)
        return tuple(self.trail.place_of(bit) for bit in bits)

    def circuit(self) -> qc.QuantumCircuit:
        """The trail, as a circuit."""
        registers = self._registers
        if self.scopes.num_physical_qubits:
            if registers:
                raise FileError(
                    f"unsupported feature of OpenQASM {self.version}: declared qubits beside physical ones like $0"
                )
            registers = [qc.QuantumRegister(self.scopes.num_physical_qubits, "$")]
        clbits = [qc.Clbit() for _ in range(self.trail.num_clbits)]
        circuit = qc.QuantumCircuit(*registers, clbits)
        for name, cells in self._global_bits.items():
            its_clbits = [clbits[self.trail.place_of(cell)] for cell in cells]
            circuit.add_register(qc.ClassicalRegister(name=name.removesuffix(ESCAPE), bits=its_clbits))
        fill(circuit, self.trail.ops, list(circuit.qubits), clbits)
        return circuit

    def statement(self, node: ast.Statement) -> None:
        """Evaluate one statement. Whatever is wrong with it becomes a ``FileError`` that names its line."""
        line = line_of(node)
        self.trail.line = line
        self.trail.count(1)
        before = self.progress()
        try:
            self._dispatch(node)
        except Undecided as undecided:
            # The statement can start again only if it had done nothing when it came to that expression.
            if not (isinstance(node, _REPEATABLE) and undecided.options and undecided.before == before):
                raise undecided.at(line, self.version) from None
            self._branch_on_options(node, undecided)
        except TwoGraphError:  # It is a ValueError too, but is already worded for the user.
            raise
        except VALUE_ERRORS as error:
            problem = on_uncertain_path(error) if self.trail.is_uncertain else Invalid(str(error))
            raise problem.at(line, self.version) from None
        except Problem as problem:
            raise problem.at(line, self.version) from None

    def declare_unreached(self, statements: Sequence[ast.Statement]) -> None:
        for node in statements:
            if isinstance(node, ast.QubitDeclaration | ast.ConstDeclaration | ast.IODeclaration):
                self.statement(node)
            elif isinstance(node, ast.ClassicalDeclaration) and isinstance(node.type, ast.BitType):
                self.statement(replace(node, init=None))

    def _dispatch(self, node: ast.Statement) -> None:
        match node:
            # Quantum instructions, which come first because they are the most common
            case ast.GateCall():
                self.call_gate(node)
            case ast.MeasureStatement():
                target = None if node.target is None else self.reference(node.target)
                self._store(target, node.measure)
            case ast.Reset():
                self.broadcast(qc.Reset(), [self.qubits(node.operand)])
            case ast.GlobalPhase():
                self.call_gphase(node)
            case ast.Barrier():
                self._barrier(node)

            # Classical work and control flow
            case ast.Assignment():
                self._assignment(node)
            case ast.ExpressionStatement():
                self._expression_statement(node.expression)
            case ast.If():
                self.run_if(node)
            case ast.Switch():
                self.run_switch(node)
            case ast.While():
                self.run_while(node)
            case ast.For():
                self.run_for(node, must_unroll=self.in_gate)  # The definition of a Qiskit gate cannot hold a loop.
            case ast.Block(statements=body) | ast.Box(body=body):
                self.block(body)
            case ast.Break():
                self.jump(Jump.BREAK)
            case ast.Continue():
                self.jump(Jump.CONTINUE)
            case ast.End():
                self.jump(Jump.END)
            case ast.Return():
                self._set_result(node)
                self.jump(Jump.RETURN)

            # Declarations and definitions
            case ast.QubitDeclaration():
                self._declare_qubits(node)
            case ast.ClassicalDeclaration():
                self._declare_variable(node.name.name, node.type, node.init)
            case ast.ConstDeclaration():
                self._declare_constant(node)
            case ast.IODeclaration():
                self._declare_input_or_output(node)
            case ast.AliasDeclaration():
                self._declare_alias(node)
            case ast.GateDefinition():
                self.define_gate(node)
            case ast.OpaqueDefinition():
                self.declare_opaque(node)
            case ast.CalibrationDefinition():
                self.define_by_pulses(node)
            case ast.SubroutineDefinition() | ast.ExternDeclaration():
                self.define_subroutine(node)

            # The rest
            case ast.Pragma():
                run_pragma(self, node.command, self._noise)
            case ast.Delay() | ast.Nop():
                self._check_operands(node.operands)
            case ast.CalibrationBlock():
                text = f"line {self.trail.line}: a cal block was passed over, with any pulses that it plays"
                self.warnings.issue(NoticeKind.IGNORED, text)
            case ast.Include() | ast.CalibrationGrammar():
                pass
            case _:
                raise NotImplementedError(f"the parser has a new statement, {type(node).__name__}")

    def _branch_on_options(self, node: ast.Statement, undecided: Undecided) -> None:
        """Evaluate a statement once for each value of its undecided expression, under an ``if`` for that value."""

        def checked(number: float) -> float:
            if number in undecided.options:
                return number
            if undecided.size is not None and -undecided.size <= number < 0:
                return number + undecided.size
            raise BadValue(f"the index {number} is outside its register")

        def run_with(option: float) -> None:
            self.decided[id(undecided.node)] = option
            self.statement(node)
            del self.decided[id(undecided.node)]

        actual = self.trail.snapshot(lift(undecided.value.type, checked, undecided.value))
        for option in undecided.options:
            is_this_option = lift(BOOL, operator.eq, actual, Value(actual.type, option))
            self.trail.branch(is_this_option, partial(run_with, option))

    def _check_operands(self, operands: list[ast.Operand]) -> None:
        """Refuse operands that are not qubits, in a statement that does nothing with them."""
        for operand in operands:
            self.qubits(operand)

    def _barrier(self, node: ast.Barrier) -> None:
        """Record a barrier. It is kept, without its qubits, only as a point for ``steps`` to stop at."""
        self._check_operands(node.operands)
        if not self.in_gate:
            self.trail.emit(qc.Barrier(0))

    # Declarations

    def _declare_qubits(self, node: ast.QubitDeclaration) -> None:
        size = self.size_or_one(node.size)
        first = self._num_qubits
        self._num_qubits += size
        require("qubits", self._num_qubits, "the number of qubits")
        self.scopes.declare(node.name.name, Qubits(range(first, first + size), is_register=node.size is not None))
        self._registers.append(qc.QuantumRegister(size, node.name.name.removesuffix(ESCAPE)))

    def _declare_variable(
        self, name: str, declared_type: ast.ScalarType | ast.ArrayType, initial: Evaluable | None = None
    ) -> None:
        variable: Reference
        if isinstance(declared_type, ast.ArrayType):
            shape = [self.size(dimension) for dimension in declared_type.dimensions]
            element_type = self.type_of(declared_type.base)
            self.trail.count(math.prod(max(1, size) for size in shape))
            variable = self._new_array(element_type, shape)
        else:
            variable = self._new_scalar(name, self.type_of(declared_type))
        if initial is not None:
            self._store(variable, initial)
        self.scopes.declare(name, variable)

    def _new_scalar(self, name: str, of_type: Type) -> Variable:
        variable = self.storage.new_variable(of_type)
        if of_type == DURATION:  # A stretch is used without ever being assigned to.
            self.storage.assign(variable, Value(DURATION, 0))
        elif of_type.kind == "bit":
            # The circuit's bits stand in the order of their declaration, as Qiskit has them, not in that of their use.
            for cell in variable.cells:
                self.trail.place_of(cell)
            if self.scopes.depth == 1 and self.call_depth == 0:  # Outside any block and any subroutine.
                self._global_bits[name] = variable.cells
        return variable

    def _new_array(self, element_type: Type, shape: list[int]) -> Reference:
        if not shape:
            element = self.storage.new_variable(element_type)
            for cell in element.cells:
                cell.is_in_array = True
            return element
        return [self._new_array(element_type, shape[1:]) for _ in range(shape[0])]

    def _declare_constant(self, node: ast.ConstDeclaration) -> None:
        value = converted(self.value(node.init), self.type_of(node.type))
        if not value.is_known:
            raise Invalid(f"the constant {node.name.name!r} depends on a measurement")
        self.scopes.declare(node.name.name, value._replace(is_constant=True))

    def _declare_alias(self, node: ast.AliasDeclaration) -> None:
        meaning = self.reference(node.value)
        # A formula names no variable whose changes it could follow.
        if isinstance(meaning, Value) and not meaning.is_known:
            meaning = self.trail.snapshot(meaning)
        self.scopes.declare(node.name.name, meaning)

    def _declare_input_or_output(self, node: ast.IODeclaration) -> None:
        name = node.name.name
        if node.io is ast.IOKeyword.OUTPUT:
            self._declare_variable(name, node.type)
        else:
            self.scopes.declare(name, Unsupported(f"the input {name!r} has no value; declare it as a const with one"))

    # Assignments, measurements and calls

    def _store(self, target: Reference | None, source: Evaluable) -> None:
        """Evaluate an expression or a measurement, and assign the result to the target, if there is one."""
        result: Reference
        if isinstance(source, ast.MeasureExpression):
            if is_bit_variable(target):
                self._measure(self.qubits(source.operand).indices, into=target)
                return
            result = self._outcome_of(source)
        else:
            result = self.reference(source)
        if target is not None:
            self.storage.assign(target, result)

    def _outcome_of(self, measurement: ast.MeasureExpression) -> Variable:
        """Measure into new bits."""
        qubits = self.qubits(measurement.operand)
        outcome = self.storage.new_variable(Type("bit", len(qubits.indices)) if qubits.is_register else BIT)
        self._measure(qubits.indices, into=outcome)
        return outcome

    def _measure(self, qubits: Sequence[int], into: Variable) -> None:
        require_writable(into)
        if len(into.cells) != len(qubits):
            raise Invalid(f"{len(qubits)} qubits are measured into {len(into.cells)} bits")
        self.trail.count(len(qubits))
        for qubit, cell in zip(qubits, into.cells, strict=True):
            self.trail.measure(qubit, cell)

    def _assignment(self, node: ast.Assignment) -> None:
        """A plain ``=``, or a compound one such as ``+=``."""
        target = self.reference(node.target)
        compound = node.op.binary
        if compound is None:
            self._store(target, node.value)
            return
        right: Reference
        if isinstance(node.value, ast.MeasureExpression):
            right = self._outcome_of(node.value)
        else:
            right = self.reference(node.value)
        result = self.apply(compound.value, self.storage.read(target), self.storage.read(right))
        self.storage.assign(target, result)

    def apply(self, op: str, left: Value, right: Value) -> Value:
        """As the layer below, with a doubt about ^ on bits in version 2. The parser has turned that into **."""
        if op == "**" and not self._has_xor and "bit" in (left.type.kind, right.type.kind):
            self.doubt(
                '^ is a power in version 2, and was read so; for XOR, add Quantinuum\'s `include "hqslib1.inc";`'
            )
        return super().apply(op, left, right)

    def _set_result(self, node: ast.Return) -> None:
        result = self.results[-1]
        if (node.value is None) != (result is None):
            raise Invalid("a subroutine must return a value exactly if it declares a type for one")
        if node.value is not None:
            self._store(result, node.value)

    def _expression_statement(self, expression: ast.Expression) -> None:
        if not isinstance(expression, ast.FunctionCall):
            self.reference(expression)
        elif self._is_qiskits_global_phase(expression):
            self.trail.emit(GlobalPhaseGate(self.angle(expression.arguments[0])))
        else:
            self.call(expression)

    def _is_qiskits_global_phase(self, call: ast.FunctionCall) -> bool:
        """Qiskit writes its GlobalPhaseGate as a gate without qubits, which parses as a call of a function."""
        name = call.name.name
        return name == "global_phase" and name not in self.subroutines and len(call.arguments) == 1
