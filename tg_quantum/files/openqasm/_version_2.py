"""Plain OpenQASM 2 through Qiskit's parser, which is ten times as quick as a syntax tree in Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from qiskit import qasm2
from qiskit.circuit import Delay, IfElseOp

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._places import LINE_FINDER
from tg_quantum.errors import FileError
from tg_quantum.files._parsers import parsing
from tg_quantum.files.openqasm._syntax import ESCAPE, ast, line_of

_REGISTER = re.compile(r"\b([qc])reg\s+(\w+)\s*\[\s*0*(\d{1,30})")


def _check_sizes(code: str) -> None:
    """Refuse what Qiskit would allocate before we could count it."""
    registers = _REGISTER.findall(code)
    sizes = {name: int(size) for kind, name, size in registers if kind == "q"}
    require("qubits", sum(sizes.values()), "the number of qubits")
    require(
        "instructions", sum(int(size) for kind, _, size in registers if kind == "c"), "the number of classical bits"
    )
    # A statement that names a whole register stands for one instruction on each of its qubits.
    statements = re.sub(r"\bgate\b[^{]*\{[^}]*\}", "", code) if "gate" in code else code
    whole_registers = re.findall(r"\b(\w+)\s*(?=[,;]|->)", statements)
    require("instructions", sum(sizes.get(name, 0) for name in whole_registers), "the number of instructions")


def _share_definitions(circuit: Any, shared: dict[Any, Any], own: set[str], delays: set[str], depth: int = 0) -> Any:
    """Make the uses of a gate with the same arguments one object, which is then expanded once."""
    require("nesting", depth, "the depth of nested gates")
    for index, instruction in enumerate(circuit.data):
        if instruction.name in delays:
            circuit.data[index] = instruction.replace(operation=Delay(0), params=[0])
        elif instruction.name in own and not instruction.is_standard_gate():
            key = instruction.name, *instruction.params
            if key not in shared:
                shared[key] = instruction.operation
                _share_definitions(shared[key].definition, shared, own, delays, depth + 1)
            circuit.data[index] = instruction.replace(operation=shared[key])
        elif instruction.name == "if_else" and isinstance(operation := instruction.operation, IfElseOp):
            body = _share_definitions(operation.blocks[0], shared, own, delays, depth)
            circuit.data[index] = instruction.replace(operation=operation.replace_blocks([body]))
    return circuit


def by_qiskit(text: str, code: str, folder: Path) -> Any | None:
    """The circuit, or None if Qiskit refuses the text. ``code`` is all of it and its includes, without comments."""
    _check_sizes(code)
    declared = re.findall(r"\b(gate|opaque)\s+(\w+)", code) if "gate" in code or "opaque" in code else []
    own = {name for kind, name in declared if kind == "gate"}
    delays = {name for kind, name in declared if kind == "opaque" and name.partition("_")[0] == "delay"}
    if len(own) + len(delays) < len(declared):
        return None
    # Qiskit's extra gates, such as sx, must not replace a gate that the file declares under the same name.
    # Replacing an opaque one would also make Qiskit take each gate defined after it for the one before.
    extras = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in own | delays]
    try:
        with parsing("OpenQASM 2"):
            circuit = qasm2.loads(
                text, include_path=[folder], custom_instructions=extras, custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL
            )
            return _share_definitions(circuit, {}, own, delays) if declared else circuit
    except FileError:
        return None


def note_lines(circuit: Any, statements: Callable[[], list[Any]]) -> None:
    """Qiskit keeps no lines, so if a message needs one it comes from the syntax tree."""
    sizes = {register.name: register.size for register in circuit.qregs}

    def lines(nodes: list[Any]) -> Iterator[str | int]:
        for node in nodes:
            if isinstance(node, ast.If):
                yield from lines(node.then_body)
            elif isinstance(node, ast.Barrier):
                yield line_of(node)
            elif isinstance(node, ast.GateCall | ast.Reset | ast.MeasureStatement):
                single: Any = getattr(node, "measure", node)
                operands = node.qubits if isinstance(node, ast.GateCall) else [single.operand]
                whole = [sizes[each.name.removesuffix(ESCAPE)] for each in operands if isinstance(each, ast.Identifier)]
                yield from [line_of(node)] * max(whole, default=1)

    every_line = cache(lambda: list(lines(statements())))

    def find(position: int) -> str | int | None:
        try:
            return every_line()[position]
        except (FileError, IndexError):
            return None

    circuit.metadata[LINE_FINDER] = find
