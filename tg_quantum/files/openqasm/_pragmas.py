"""Pragmas. Only Braket's mean anything to us; any other is passed over with a warning."""

from __future__ import annotations

import re

from qiskit.circuit.library import UnitaryGate

from tg_quantum._support._choices import Noise
from tg_quantum._support._notices import NoticeKind
from tg_quantum.core._arguments import shorten
from tg_quantum.files.openqasm._gates import Gates
from tg_quantum.files.openqasm._problems import Invalid, Unsupported
from tg_quantum.files.openqasm._syntax import parse_expression
from tg_quantum.files.openqasm._values import COMPLEX, converted

_BETWEEN_WORDS = re.compile(r"[\s(]+")

_ROW_OF_MATRIX = re.compile(r"\[([^\[\]]*)\]")
"""What stands in a pair of square brackets that holds no other."""

_LARGEST_ENTRY = 2
"""No entry of a unitary is above 1. Qiskit makes the exact test, but a huge entry would overflow in that."""


def run_pragma(evaluator: Gates, command: str, noise: Noise) -> None:
    """Act on ``#pragma command``."""
    match _BETWEEN_WORDS.split(command.strip()):
        case ["braket", "unitary", *_]:
            _apply_unitary(evaluator, command)
        case ["braket", "noise", *_]:
            _leave_out_noise(evaluator, noise)
        case ["braket", "result" | "verbatim", *_]:
            pass  # What to report and how to compile make no difference to the state.
        case _:
            text = f"line {evaluator.trail.line}: the pragma {shorten(command)!r} was passed over"
            evaluator.warnings.issue(NoticeKind.IGNORED, text)


def _leave_out_noise(evaluator: Gates, noise: Noise) -> None:
    remedy = "choose noise='ignore' (--noise ignore)"
    if noise == "sample":
        raise Unsupported(f"sampling Braket's noise; {remedy}")
    if noise == "warn":
        evaluator.warnings.issue(NoticeKind.NOISE_LEFT_OUT, f"noise was left out (#pragma braket noise); {remedy}")


def _apply_unitary(evaluator: Gates, command: str) -> None:
    """A command such as ``braket unitary([[0, -1im], [1im, 0]]) q[0]``."""
    _, _, after_bracket = command.partition("(")
    matrix_text, _, operands_text = after_bracket.rpartition(")")

    def entry(text: str) -> complex:
        value = converted(evaluator.value(parse_expression(text)), COMPLEX)
        if not (value.is_known and abs(value.content) < _LARGEST_ENTRY):
            raise Invalid(f"the entry {text.strip()} is not a constant that a unitary matrix can hold")
        return complex(value.content)

    rows = [[entry(text) for text in row.split(",")] for row in _ROW_OF_MATRIX.findall(matrix_text)]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise Invalid("the pragma needs a square matrix, as in unitary([[0, 1], [1, 0]]) q[0]")
    gate = UnitaryGate(rows)
    operands = [evaluator.qubits(parse_expression(text)) for text in operands_text.rstrip("; ").split(",")]
    if len(operands) != gate.num_qubits:
        raise Invalid(f"the matrix acts on {gate.num_qubits} qubits, but {len(operands)} are given")
    evaluator.broadcast(gate, operands[::-1])  # Braket's matrices are big-endian.
