"""From text to a syntax tree. This is the only module that imports the parser."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import openqasm
from openqasm import ast
from openqasm.lexer import KEYWORDS, Token, tokenize

from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError

__all__ = [
    "ESCAPE",
    "Invalid",
    "Problem",
    "Unsupported",
    "ast",
    "line_of",
    "parse",
    "parse_expression",
    "statements_in",
]

ESCAPE = "\u01c3"
"""A letter that OpenQASM 2 lacks. It ends a name that version 3 has since made a keyword."""

_VERSION_2_KEYWORDS = {"OPENQASM", "include", "qreg", "creg", "gate", "measure", "reset", "barrier", "if"}


class Problem(Exception):
    """Why a statement cannot be run. The evaluator adds the line."""

    def at(self, line: str | int, version: int) -> FileError:
        if isinstance(self, Unsupported):
            text = f"line {line}: unsupported feature of OpenQASM {version}: {self}"
        else:
            text = f"not valid OpenQASM {version}: line {line}: {shorten(str(self), 300)}; repair the file"
        return FileError(text.replace(ESCAPE, ""))


class Invalid(Problem):
    """The program breaks the specification."""


class Unsupported(Problem):
    """The program may well be valid, but has no one stabilizer state that we can find."""


def line_of(node: Any) -> str | int:
    span = node.span
    return f"{span.start_line} of {span.file}" if span.file else int(span.start_line)


def _respellings(tokens: list[Token], version: int) -> Iterator[tuple[int, int, str]]:
    """Where programs that are in use part from the parser's grammar: a span of the text, and what it means."""
    texts = [token.text for token in tokens]
    for index, token in enumerate(tokens):
        if version == 2 and token.kind in KEYWORDS and token.kind not in _VERSION_2_KEYWORDS:
            yield token.end, token.end, ESCAPE
        elif texts[index : index + 7] == ["gate", "global_phase", "(", "p0", ")", "{", "}"]:
            # Qiskit writes its GlobalPhaseGate as a gate without qubits, which the grammar does not allow.
            yield from ((part.start, part.end, "") for part in tokens[index : index + 7])


def _respelt(text: str, version: int, file: str | None) -> str:
    pieces, done = [], 0
    for start, end, new in _respellings(tokenize(text, file)[0], version):
        pieces += [text[done:start], new]
        done = end
    return "".join([*pieces, text[done:]])


def _parsed(text: str, version: int, file: str | None) -> ast.Program:
    # The parser takes its grammar from the header, which an included file lacks. Quantinuum's version 2 has
    # the classical expressions of version 3, in which ^ is not a power.
    tokens = tokenize(text, file)[0] if version == 2 else []
    has_header = bool(tokens) and tokens[0].kind == "OPENQASM"
    if {'"hqslib1.inc"', '"hqslib1_dev.inc"'} & {token.text for token in tokens[:20]} and "^" in text:
        text = text[: tokens[1].start] + "3.0" + text[tokens[1].end :] if has_header else text
    elif version == 2 and not has_header:
        text = f"OPENQASM 2.0; {text}"
    return openqasm.parse(text, filename=file)


def parse(text: str, version: int, file: str | None = None) -> list[ast.Statement]:
    try:
        try:
            return _parsed(text, version, file).statements
        except openqasm.QasmSyntaxError as first:
            if (respelt := _respelt(text, version, file)) == text:
                raise
            try:
                return _parsed(respelt, version, file).statements
            except openqasm.QasmSyntaxError as second:
                raise max(first, second, key=lambda error: error.line or 0) from None
    except openqasm.QasmError as error:
        kind = Unsupported if isinstance(error, openqasm.UnsupportedVersionError) else Invalid
        raise kind(error.message).at(line_of(error) if error.span else 1, version) from None
    except ValueError as error:  # Python refuses an integer of thousands of digits.
        raise FileError(f"not valid OpenQASM {version}: {error}") from None


def parse_expression(text: str) -> ast.Expression:
    try:
        return openqasm.parse_expression(text)
    except openqasm.QasmError as error:
        raise Invalid(error.message) from None


def statements_in(statement: Any) -> Iterator[Any]:
    """A statement, and all those inside it."""
    yield statement
    if not isinstance(statement, ast.GateCall):
        bodies = [
            getattr(statement, name, None) for name in ("body", "statements", "then_body", "else_body", "default")
        ]
        for body in [*bodies, *(case.body for case in getattr(statement, "cases", ()))]:
            for inner in body if isinstance(body, list) else ():
                yield from statements_in(inner)
