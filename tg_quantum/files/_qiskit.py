"""OpenQASM 2 and 3, and QPY. Sizes are checked before a parser can allocate them."""

from __future__ import annotations

import ast
import bisect
import contextlib
import io
import operator
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from tg_quantum._limits import require
from tg_quantum.adapters.qiskit._objects import to_qiskit_circuit
from tg_quantum.core._arguments import shorten
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError
from tg_quantum.files._parsers import check_nesting, parsing
from tg_quantum.files._text import decode, plain

QASM_HEADER = re.compile(r"^[ \t]*OPENQASM\s+(\d)", re.MULTILINE | re.IGNORECASE)
_QASM_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_QASM_REGISTER = re.compile(r"\b(?:(qreg|creg)\s+(\w+)\s*|(qubit|bit)\s*)\[([^\]]*)\]\s*(\w*)")
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.floordiv}


def _register_size(designator: str) -> int:
    def value(node: ast.AST) -> int:
        if isinstance(node, ast.Constant) and isinstance(node.value, int):
            return node.value
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return -value(node.operand)
        if isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
            return int(_ARITHMETIC[type(node.op)](value(node.left), value(node.right)))
        raise ValueError

    try:
        return max(0, value(ast.parse(re.sub(r"\b0+(?=\d)", "", designator.strip()), mode="eval").body))
    except (SyntaxError, ValueError, ZeroDivisionError):
        raise FileError(f"cannot tell the size of a register of [{shorten(designator)}]; write a number") from None


def _check_qasm_sizes(code: str) -> None:
    check_nesting(code)
    sizes, clbits = {}, 0
    for old_kind, old_name, kind, designator, name in _QASM_REGISTER.findall(code):
        if (old_kind or kind).startswith("q"):
            sizes[old_name or name] = _register_size(designator)
        else:
            clbits += _register_size(designator)
    physical = (int(digits[:30]) + 1 for digits in re.findall(r"\$(\d+)", code))
    require("qubits", max(sum(sizes.values()), *physical, 0), "the number of qubits")
    require("instructions", clbits, "the number of classical bits")
    # A statement that names a whole register stands for one instruction on each of its qubits.
    statements = re.sub(r"\bgate\b[^{]*\{[^}]*\}", "", code)
    whole_registers = re.findall(r"\b(\w+)\s*(?=[,;]|->)", statements)
    require("instructions", sum(sizes.get(name, 0) for name in whole_registers), "the number of instructions")


def _qasm_source(text: str) -> str:
    """The code without comments or a title above its header. Lines keep their numbers."""
    code = _QASM_COMMENT.sub(lambda comment: "\n" * comment.group().count("\n"), plain(text))
    header = QASM_HEADER.search(code)
    if header and ";" not in code[: header.start()]:
        code = "\n" * code.count("\n", 0, header.start()) + "OPENQASM" + code[header.start() :].lstrip()[8:]
    return re.sub(r"(?m)^[ \t]*#(?!pragma).*", "", code)


def _with_includes(code: str, folder: Path, depth: int = 0) -> str:
    """OpenQASM 2 with each included file written out on one line, so that its sizes are checked too."""
    require("nesting", depth, "the depth of nested includes")
    size = len(code)

    def content(include: re.Match[str]) -> str:
        nonlocal size
        path = folder / include[1]
        if include[1] == "qelib1.inc" or not path.is_file():
            return include[0]
        require("file_bytes", size + path.stat().st_size, "the size in bytes, with included files,")
        text = _with_includes(_qasm_source(decode(path.read_bytes())), folder, depth + 1)
        size += len(text)
        return text.replace("\n", " ")

    return re.sub(r"""\binclude\s*["']([^"']*)["']\s*;""", content, code)


def _delays_as_barriers(code: str) -> str:
    """Qiskit writes delays to OpenQASM 2 as opaque gates, one for each length. Like barriers, they do nothing."""
    for declaration in re.finditer(r"\bopaque[ \t]+(delay(?:_\d+)?)[ \t]*\(\w+\)[ \t]*\w+;", code):
        code = re.sub(rf"\b{declaration[1]}[ \t]*\([^()\n]*\)", "barrier ", code.replace(declaration[0], ""))
    return code


def _line_of(code: str, load: Callable[[str], Any], position: int) -> int:
    """The line on which the statement that makes an instruction ends. Qiskit keeps no lines, so bisect on prefixes."""
    ends, depth = [], 0
    for mark in re.finditer(r"[{};]", code):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if not depth:
            ends.append(mark.end())
    index = bisect.bisect_right(ends, position, key=lambda end: len(load(code[:end]).data))
    return 1 + code.count("\n", 0, ends[index])


def read_qasm(text: str, folder: Path) -> Any:
    from qiskit import qasm2, qasm3

    from tg_quantum.adapters.qiskit._places import LINE_FINDER

    code = _qasm_source(text)
    header = QASM_HEADER.search(code)
    if not code.strip():
        raise FileError("it holds no OpenQASM statement")
    if header[1] == "3" if header else re.search(r"stdgates\.inc|\bqubit\b", code):
        version, load = 3, qasm3.loads
    else:
        code = _delays_as_barriers(_with_includes(code, folder))
        # Qiskit's extra gates, such as sx, must not replace a gate that the file declares under the same name.
        # Replacing an opaque one would also make Qiskit take each gate defined after it for the one before.
        defined = set(re.findall(r"\b(?:gate|opaque)\s+(\w+)", code))
        extras = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined]
        functions = qasm2.LEGACY_CUSTOM_CLASSICAL
        version, load = 2, partial(qasm2.loads, include_path=(), custom_instructions=extras, custom_classical=functions)
    _check_qasm_sizes(code)
    with parsing(f"OpenQASM {version}"), contextlib.redirect_stderr(io.StringIO()):
        circuit = load(code)
    circuit.metadata[LINE_FINDER] = partial(_line_of, code, load)
    return circuit


def write_qasm2(state: TwoGraphState, method: str) -> str:
    from qiskit import qasm2

    circuit = to_qiskit_circuit(state, method=method)
    text = str(qasm2.dumps(circuit)) + "\n"
    if circuit.global_phase and state.num_qubits:
        # OpenQASM 2 has no global phase, but a phase on each half of one qubit amounts to it.
        text += "// global phase\n" + f"u1({float(circuit.global_phase):.17f}) q[0];\nx q[0];\n" * 2
    return text


def write_qasm3(state: TwoGraphState, method: str) -> str:
    from qiskit import qasm3

    circuit = to_qiskit_circuit(state, method=method)
    angle, circuit.global_phase = float(circuit.global_phase), 0
    return str(qasm3.dumps(circuit)) + (f"gphase({angle!r});\n" if angle else "")


def read_qpy(data: bytes) -> Any:
    from qiskit import qpy

    with parsing("QPY"):
        circuits = qpy.load(io.BytesIO(data))
    if len(circuits) != 1:
        raise FileError(f"it holds {len(circuits)} circuits; save one alone, or pass one to tg.from_qiskit")
    return circuits[0]


def write_qpy(state: TwoGraphState, method: str) -> bytes:
    from qiskit import qpy

    circuit, buffer = to_qiskit_circuit(state, method=method), io.BytesIO()
    circuit.name = "two_graph_state"
    qpy.dump(circuit, buffer)
    return buffer.getvalue()
