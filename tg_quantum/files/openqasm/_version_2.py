"""Plain OpenQASM 2 through Qiskit's parser, which is ten times as quick as a syntax tree in Python.

Whatever Qiskit refuses goes to our own evaluator instead, which knows more dialects and words the errors.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Delay, IfElseOp, Instruction

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._places import LINE_FINDER
from tg_quantum.errors import FileError
from tg_quantum.files._parsers import parsing
from tg_quantum.files.openqasm._includes import File
from tg_quantum.files.openqasm._library import is_qiskits_delay
from tg_quantum.files.openqasm._problems import ESCAPE, Line
from tg_quantum.files.openqasm._syntax import ast, line_of

_REGISTER = re.compile(r"\b(qreg|creg)\s+(\w+)\s*\[\s*0*(\d{1,30})")
"""The keyword, the name and the size. Thirty digits are past any limit, and ``int`` refuses thousands."""

_GATE_DECLARATION = re.compile(r"\b(gate|opaque)\s+(\w+)")
"""The keyword and the name."""

_GATE_WITH_BODY = re.compile(r"\bgate\b[^{]*\{[^}]*\}")

_FIRST_NAME = re.compile(r"\w+")

_DECLARATIONS = {"OPENQASM", "include", "qreg", "creg", "opaque"}
"""The first words of the statements that give no instruction."""

_OPERAND_WITHOUT_INDEX = re.compile(r"\b(\w+)\s*(?=[,;]|->)")
"""A name that a comma, a semicolon or an arrow follows directly."""

_SIGN_OF_HUGE_NUMBER = re.compile(r"\^|exp|[eE](?:\+?[1-9]\d|[+-]?\d{3})")
"""A power, an exponential, or an exponent such as e+99 or e-300. Without one it is hard to overflow a double."""


def read_by_qiskit(files: list[File]) -> QuantumCircuit | None:
    """The circuit of a program, or None if Qiskit cannot read it. The program comes first, and then its includes."""
    program = files[0]
    all_code = "\n".join(file.content.code for file in files)
    _check_sizes(all_code)
    may_declare_gates = "gate" in all_code or "opaque" in all_code  # This is far quicker than the search.
    declared = _GATE_DECLARATION.findall(all_code) if may_declare_gates else []
    own_gates = {name for keyword, name in declared if keyword == "gate"}
    delays = {name for keyword, name in declared if keyword == "opaque" and is_qiskits_delay(name)}
    if len(own_gates) + len(delays) < len(declared):  # Some other gate is opaque, or a name is declared twice.
        return None
    # Qiskit's extra gates, such as sx, must not replace a gate that the file declares under the same name.
    # Replacing an opaque one would also make Qiskit take each gate defined after it for the one before.
    extras = [gate for gate in _extra_gates() if gate.name not in own_gates | delays]
    try:
        with parsing("OpenQASM 2"):
            circuit = qasm2.loads(
                program.content.text,
                include_path=[program.folder],
                custom_instructions=extras,
                custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
            )
            # Looking at each instruction takes time, so it is done only if there may be something to find.
            if declared or _SIGN_OF_HUGE_NUMBER.search(all_code):
                _DeclaredGates(own_gates, delays).replace_in(circuit)
    except FileError:
        return None
    return circuit


@cache
def _extra_gates() -> list[qasm2.CustomInstruction]:
    """The gates that Qiskit knows beyond qelib1.inc. Its u0(n) is n identities, however large n is, and ours is one."""
    gates = {gate.name: gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    make_u0 = gates["u0"].constructor
    gates["u0"] = replace(gates["u0"], constructor=lambda count: make_u0(min(count, 1)))
    return list(gates.values())


def _check_sizes(code: str) -> None:
    """Refuse what Qiskit would allocate before we could count it."""
    registers = _REGISTER.findall(code)
    qreg_sizes = {name: int(size) for keyword, name, size in registers if keyword == "qreg"}
    num_clbits = sum(int(size) for keyword, _, size in registers if keyword == "creg")
    require("qubits", sum(qreg_sizes.values()), "the number of qubits")
    require("instructions", num_clbits, "the number of classical bits")

    # A statement that names a whole register stands for one instruction on each of its qubits.
    outside_gates = _GATE_WITH_BODY.sub("", code) if "gate" in code else code
    num_instructions = sum(qreg_sizes.get(name, 0) for name in _OPERAND_WITHOUT_INDEX.findall(outside_gates))
    require("instructions", num_instructions, "the number of instructions")


@dataclass
class _DeclaredGates:
    """The gates that a file declares. Qiskit makes a new object for each use of one, and we make them share.

    An object is expanded only once. Without sharing, n definitions that each call the last one twice take 2ⁿ steps.
    """

    own_gates: set[str]
    delays: set[str]
    shared: dict[tuple[str, tuple[float, ...]], Instruction] = field(default_factory=dict)
    """The one object for each name and parameters."""

    def replace_in(self, circuit: QuantumCircuit, depth: int = 0) -> None:
        """Put the shared object in place of each use of an own gate, and Qiskit's Delay in place of an opaque one.

        An angle that is not finite, which Qiskit lets through, is refused on the way.
        """
        require("nesting", depth, "the depth of nested gates")
        for index, instruction in enumerate(circuit.data):
            if instruction.is_standard_gate():
                if not all(map(math.isfinite, instruction.params)):
                    raise FileError("an angle is not finite")  # Our own evaluator will name its line.
            elif instruction.name in self.delays:
                circuit.data[index] = instruction.replace(operation=Delay(0), params=[0])
            elif instruction.name in self.own_gates:
                key = (instruction.name, tuple(instruction.params))
                if key not in self.shared:
                    self.shared[key] = instruction.operation
                    self.replace_in(self.shared[key].definition, depth + 1)
                circuit.data[index] = instruction.replace(operation=self.shared[key])
            elif instruction.name == "if_else" and isinstance(instruction.operation, IfElseOp):
                conditional = instruction.operation
                body = conditional.blocks[0]
                self.replace_in(body, depth)
                circuit.data[index] = instruction.replace(operation=conditional.replace_blocks([body]))


def attach_lines(circuit: QuantumCircuit, files: list[File], statements: Callable[[], list[ast.Statement]]) -> None:
    """Let messages name the line of an instruction.

    Qiskit keeps no lines, so they are worked out when one is first needed. With included files that takes our own
    syntax tree, from ``statements``. A program in one file is only cut at its semicolons, which is far quicker.
    """
    register_sizes = {register.name: register.size for register in circuit.qregs}

    @cache
    def every_line() -> list[Line]:
        if len(files) == 1:
            return list(_lines_in_code(files[0].content.code, register_sizes))
        return list(_lines_of_instructions(statements(), register_sizes))

    def find_line(position: int) -> Line | None:
        try:
            return every_line()[position]
        except (FileError, IndexError):
            return None

    circuit.metadata[LINE_FINDER] = find_line


def _lines_in_code(code: str, register_sizes: Mapping[str, int]) -> Iterator[Line]:
    """The line of each instruction that Qiskit has made of this code, which includes no other file."""
    outside_gates = _GATE_WITH_BODY.sub(lambda gate: "\n" * gate[0].count("\n"), code)
    line = 1
    for statement in outside_gates.split(";"):
        name = _FIRST_NAME.search(statement)
        if name is not None and name[0] not in _DECLARATIONS:
            # A statement on whole registers gives an instruction for each of their qubits, but a barrier gives one.
            registers = [] if name[0] == "barrier" else _OPERAND_WITHOUT_INDEX.findall(f"{statement};")
            num_instructions = max((register_sizes[each] for each in registers if each in register_sizes), default=1)
            line_of_name = line + statement.count("\n", 0, name.start())
            yield from [line_of_name] * num_instructions
        line += statement.count("\n")


def _lines_of_instructions(statements: list[ast.Statement], register_sizes: Mapping[str, int]) -> Iterator[Line]:
    """The line of each instruction that Qiskit makes of these statements."""
    for statement in statements:
        match statement:
            case ast.If():  # Qiskit makes a conditional of each instruction inside.
                yield from _lines_of_instructions(statement.then_body, register_sizes)
            case ast.Barrier():
                yield line_of(statement)
            case ast.GateCall():
                yield from [line_of(statement)] * _num_instructions(statement.qubits, register_sizes)
            case ast.Reset(operand=operand) | ast.MeasureStatement(measure=ast.MeasureExpression(operand=operand)):
                yield from [line_of(statement)] * _num_instructions([operand], register_sizes)


def _num_instructions(operands: Sequence[ast.Operand], register_sizes: Mapping[str, int]) -> int:
    """How many instructions a statement stands for: one, or one for each qubit of a whole register that it names."""
    registers = [operand.name.removesuffix(ESCAPE) for operand in operands if isinstance(operand, ast.Identifier)]
    return max((register_sizes[name] for name in registers), default=1)
