"""Evaluating a program's statements to a Qiskit circuit."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit.library import GlobalPhaseGate, UnitaryGate

from tg_quantum._support._limits import require
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files.openqasm._calls import Calls
from tg_quantum.files.openqasm._control import BREAK, CONTINUE, END, RETURN
from tg_quantum.files.openqasm._expressions import Qubits, Undecided, Variable
from tg_quantum.files.openqasm._library import gates_for
from tg_quantum.files.openqasm._syntax import ESCAPE, Invalid, Problem, Unsupported, ast, line_of, parse_expression
from tg_quantum.files.openqasm._trail import fill
from tg_quantum.files.openqasm._values import BOOL, COMPLEX, DURATION, Type, Value, converted, lift

_ACTING = ast.GateCall | ast.GlobalPhase | ast.Reset | ast.MeasureStatement | ast.Assignment


class _Evaluator(Calls):
    def __init__(self, statements: list[Any], version: int, noise: str) -> None:
        library, self.notes = gates_for(statements, version)
        super().__init__(version, library)
        self.registers: list[Any] = []
        self._noise, self._num_qubits = noise, 0
        self._handlers: dict[type, Callable[[Any], object]] = {
            ast.GateCall: self.call_gate,
            ast.GlobalPhase: self.call_gate,
            ast.MeasureStatement: self._measure_statement,
            ast.Reset: lambda node: self.broadcast(qc.Reset(), [self.qubits(node.operand)]),
            ast.QubitDeclaration: self._declare_qubits,
            ast.ClassicalDeclaration: self._declare_variable,
            ast.ConstDeclaration: self._declare_constant,
            ast.IODeclaration: self._declare_port,
            ast.AliasDeclaration: lambda node: self.declare(node.name.name, self.reference(node.value)),
            ast.Assignment: self._assignment,
            ast.ExpressionStatement: self._expression_statement,
            ast.GateDefinition: self.define_gate,
            ast.OpaqueDefinition: self.define_gate,
            ast.SubroutineDefinition: self._define_subroutine,
            ast.ExternDeclaration: self._define_subroutine,
            ast.CalibrationDefinition: self._define_by_pulses,
            ast.CalibrationBlock: self._pulses,
            ast.Pragma: self._pragma,
            ast.If: self.run_if,
            ast.Switch: self.run_switch,
            ast.While: self.run_while,
            ast.For: lambda node: self.run_for(node, unroll=self.in_gate),
            ast.Block: lambda node: self.block(node.statements),
            ast.Box: lambda node: self.block(node.body),
            ast.Break: lambda _: self.jump(BREAK),
            ast.Continue: lambda _: self.jump(CONTINUE),
            ast.End: lambda _: self.jump(END),
            ast.Return: self._return,
            ast.Barrier: self._barrier,
            **dict.fromkeys((ast.Delay, ast.Nop), lambda node: list(map(self.qubits, node.operands))),
            **dict.fromkeys((ast.Include, ast.CalibrationGrammar), lambda _: None),
        }

    def statement(self, node: Any) -> None:
        trail = self.trail
        trail.line = line = line_of(node)
        trail.count(1)
        emitted = len(trail.ops)
        try:
            self._handlers[type(node)](node)
        except Undecided as undecided:
            if not (isinstance(node, _ACTING) and undecided.options and emitted == undecided.emitted):
                raise undecided.at(line, self.version) from None
            self._each_option(node, undecided)
        except Problem as problem:
            raise problem.at(line, self.version) from None
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, TwoGraphError):
                raise
            raise Invalid(str(error)).at(line, self.version) from None

    def _each_option(self, node: Any, undecided: Undecided) -> None:
        def checked(value: Any) -> Any:
            if value not in undecided.options:
                raise Invalid(f"the index {value} is outside its register")
            return value

        def run(option: Any) -> None:
            self.decided[id(undecided.node)] = option
            self.statement(node)
            del self.decided[id(undecided.node)]

        value = self.trail.snapshot(lift(undecided.value.type, checked, undecided.value))
        for option in undecided.options:
            self.trail.branch(lift(BOOL, operator.eq, value, Value(value.type, option)), partial(run, option))

    def _barrier(self, node: Any) -> None:
        """It is kept only as a place for ``steps`` to stop at."""
        list(map(self.qubits, node.operands))
        if not self.in_gate:
            self.trail.emit(qc.Barrier(0))

    def _declare_qubits(self, node: Any) -> None:
        size, start = 1 if node.size is None else self.size(node.size), self._num_qubits
        self._num_qubits += size
        require("qubits", self._num_qubits, "the number of qubits")
        self.declare(node.name.name, Qubits(range(start, start + size)))
        self.registers.append(qc.QuantumRegister(size, node.name.name.removesuffix(ESCAPE)))

    def _storage(self, node: Any) -> Any:
        if not isinstance(node, ast.ArrayType):
            variable = self.new_variable(self.type_of(node))
            if variable.type == DURATION:
                self.assign(variable, Value(DURATION, 0))
            return variable
        sizes, base = [self.size(size) for size in node.dimensions], self.type_of(node.base)
        self.trail.count(math.prod(max(1, size) for size in sizes))

        def array(shape: list[int]) -> Any:
            return [array(shape[1:]) for _ in range(shape[0])] if shape else self.new_variable(base)

        return array(sizes)

    def _declare_variable(self, node: Any) -> None:
        variable = self._storage(node.type)
        # The circuit's bits stand in the order of their declaration, as Qiskit has them, not in that of their use.
        for cell in variable.cells if isinstance(variable, Variable) and variable.type.kind == "bit" else ():
            self.trail.place_of(cell)
        if getattr(node, "init", None) is not None:
            self._set(variable, node.init)
        self.declare(node.name.name, variable)

    def _declare_constant(self, node: Any) -> None:
        value = converted(self.value(node.init), self.type_of(node.type))
        if not value.is_known:
            raise Invalid(f"the constant {node.name.name!r} depends on a measurement")
        self.declare(node.name.name, value)

    def _declare_port(self, node: Any) -> None:
        if node.io.value == "output":
            self._declare_variable(node)
        else:
            name = node.name.name
            self.declare(name, Unsupported(f"the input {name!r} has no value; declare it as a const with one"))

    def _set(self, target: Any, source: Any) -> None:
        """Assign an expression or a measurement."""
        if not isinstance(source, ast.MeasureExpression):
            self.assign(target, self.reference(source))
            return
        qubits = self.qubits(source.operand)
        is_bits = isinstance(target, Variable) and target.type.kind == "bit"
        bits = target if is_bits else self.new_variable(Type("bit", len(qubits)))
        if len(bits.cells) != len(qubits):
            raise Invalid(f"{len(qubits)} qubits are measured into {len(bits.cells)} bits")
        self.trail.count(len(qubits))
        for qubit, cell in zip(qubits, bits.cells, strict=True):
            self.trail.measure(qubit, cell)
        if not is_bits and target is not None:
            self.assign(target, bits)

    def _measure_statement(self, node: Any) -> None:
        self._set(node.target and self.reference(node.target), node.measure)

    def _assignment(self, node: Any) -> None:
        target = self.reference(node.target)
        if node.op.binary is None:
            self._set(target, node.value)
            return
        if isinstance(node.value, ast.MeasureExpression):
            self._set(right := self.new_variable(Type("bit", len(self.qubits(node.value.operand)))), node.value)
        else:
            right = self.reference(node.value)
        self.assign(target, self.apply(node.op.binary.value, self.read(target), self.read(right)))

    def _expression_statement(self, node: Any) -> None:
        call = node.expression
        if not isinstance(call, ast.FunctionCall):
            self.reference(call)
        elif call.name.name == "global_phase" not in self.subroutines and len(call.arguments) == 1:
            self.trail.emit(GlobalPhaseGate(self.angle(call.arguments[0])))  # As Qiskit writes it.
        else:
            self.call(call)

    def _return(self, node: Any) -> None:
        if (node.value is None) != (self.results[-1] is None):
            raise Invalid("a subroutine must return a value exactly if it declares a type for one")
        if node.value is not None:
            self._set(self.results[-1], node.value)
        self.jump(RETURN)

    def _define_subroutine(self, node: Any) -> None:
        name = node.name.name
        if name in self.subroutines:
            raise Invalid(f"the subroutine {name!r} is defined twice")
        is_extern = isinstance(node, ast.ExternDeclaration)
        self.subroutines[name] = Unsupported(f"the extern function {name!r}, which has no body") if is_extern else node

    def _define_by_pulses(self, node: Any) -> None:
        self.gates.setdefault(node.name.name, Unsupported(f"the gate {node.name.name!r}, which only a defcal defines"))

    def _pulses(self, _: Any) -> None:
        warn(
            Notice(
                NoticeKind.IGNORED,
                f"line {self.trail.line}: a cal block was passed over, with any pulses that it plays",
            )
        )

    def _pragma(self, node: Any) -> None:
        words = re.split(r"[\s(]+", node.command.strip())[:2]
        if words == ["braket", "unitary"]:
            self._braket_unitary(node.command)
        elif words == ["braket", "noise"]:
            if self._noise == "sample":
                raise Unsupported("sampling Braket's noise; choose noise='ignore' (--noise ignore)")
            if self._noise == "warn":
                warn(
                    Notice(
                        NoticeKind.NOISE_LEFT_OUT,
                        "noise was left out (#pragma braket noise); choose noise='ignore' (--noise ignore)",
                    )
                )
        elif words not in (["braket", "result"], ["braket", "verbatim"]):
            warn(
                Notice(
                    NoticeKind.IGNORED, f"line {self.trail.line}: the pragma {shorten(node.command)!r} was passed over"
                )
            )

    def _braket_unitary(self, command: str) -> None:
        matrix, _, operands = command.partition("(")[2].rpartition(")")
        rows = [row.split(",") for row in re.findall(r"\[([^\[\]]*)\]", matrix)]
        entries = [[converted(self.value(parse_expression(entry)), COMPLEX).content for entry in row] for row in rows]
        gate = UnitaryGate(entries)
        targets = [self.qubits(parse_expression(operand)) for operand in operands.rstrip("; ").split(",")]
        if len(targets) != gate.num_qubits:
            raise Invalid(f"the matrix acts on {gate.num_qubits} qubits, but {len(targets)} are given")
        self.broadcast(gate, targets[::-1])  # Braket's matrices are big-endian.


def evaluate(statements: list[Any], version: int, noise: str) -> tuple[Any, list[str]]:
    """The circuit of a program whose includes are written out, and what was assumed."""
    evaluator = _Evaluator(statements, version, noise)
    evaluator.run(statements)
    registers = evaluator.registers
    if evaluator.num_physical:
        if registers:
            raise FileError(f"unsupported feature of OpenQASM {version}: declared qubits beside physical ones like $0")
        registers = [qc.QuantumRegister(evaluator.num_physical, "$")]
    circuit = qc.QuantumCircuit(*registers, [qc.Clbit() for _ in range(evaluator.trail.num_clbits)])
    return fill(circuit, evaluator.trail.ops, list(circuit.qubits), list(circuit.clbits)), evaluator.notes
