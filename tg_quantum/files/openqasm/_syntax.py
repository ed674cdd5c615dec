"""From text to a syntax tree. This is the only module that imports the parser; the others take ``ast`` from here.

The parser, the ``openqasm`` package, makes the same kind of tree from both versions of the language. Some programs in
everyday use do not fit its grammar. If it refuses a text, we respell those that we know of and try once more.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import openqasm
from openqasm import ast
from openqasm.lexer import KEYWORDS, Token, tokenize

from tg_quantum.errors import FileError
from tg_quantum.files.openqasm._problems import ESCAPE, Invalid, Line, Unsupported

__all__ = ["ast", "line_of", "parse", "parse_expression", "statements_in"]

_VERSION_2_KEYWORDS = {"OPENQASM", "include", "qreg", "creg", "gate", "measure", "reset", "barrier", "if"}

_QISKITS_GLOBAL_PHASE = ["gate", "global_phase", "(", "p0", ")", "{", "}"]
"""The tokens with which Qiskit defines its GlobalPhaseGate: as a gate without qubits, which the grammar forbids."""

_QUANTINUUM_INCLUDES = {'"hqslib1.inc"', '"hqslib1_dev.inc"'}

_TOKENS_OF_PREAMBLE = 20
"""How far into a program its include of Quantinuum's gates is looked for."""


def parse(text: str, version: int, file: str | None = None) -> list[ast.Statement]:
    """The outermost statements of a program, or of the included file named ``file``."""
    try:
        return _parse_leniently(text, version, file).statements
    except openqasm.UnsupportedVersionError as error:
        raise Unsupported(error.message).at(line_of(error), version) from None
    except openqasm.QasmError as error:
        feature = _feature_beyond_grammar(text, error) if version == 3 else None
        problem = Invalid(error.message) if feature is None else Unsupported(feature)
        raise problem.at(line_of(error), version) from None
    except ValueError as error:  # Python refuses an integer of thousands of digits.
        raise FileError(f"not valid OpenQASM {version}: {error}") from None


def _feature_beyond_grammar(text: str, error: openqasm.QasmError) -> str | None:
    """What the parser stopped at, if the specification describes that although its grammar leaves it out."""
    if error.span is None:
        return None
    try:
        tokens, _comments = tokenize(text)
    except openqasm.QasmError:
        return None
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if _start_of(token.span) != _start_of(error.span):
            continue
        follows_operand = before.kind in ("IDENTIFIER", "INTEGER", "]", ")")
        if token.kind == "pow" and after.kind == "(" and not follows_operand:
            return "the function pow(a, b); write a ** b"
        if token.kind == "in" and after.kind in ("{", "[") and follows_operand:
            return "the test `i in {0, 3}`; write i == 0 || i == 3"
        if token.kind == "++" and after.kind in ("IDENTIFIER", "STRING") and follows_operand:
            return "++ outside a let; name the result first, as in `let both = a ++ b;`"
    return None


def _start_of(span: ast.Span) -> tuple[int, int]:
    return span.start_line, span.start_column


def parse_expression(text: str) -> ast.Expression:
    try:
        return openqasm.parse_expression(text)
    except openqasm.QasmError as error:
        raise Invalid(error.message) from None


def _parse_leniently(text: str, version: int, file: str | None) -> ast.Program:
    """Parse the text as it is, or else respelt. If both fail, raise the error of the attempt that came further."""
    try:
        return _parse_strictly(text, version, file)
    except openqasm.QasmSyntaxError as first:
        respelt = _respelt(text, version, file)
        if respelt == text:
            raise
        try:
            return _parse_strictly(respelt, version, file)
        except openqasm.QasmSyntaxError as second:
            raise max(first, second, key=lambda error: error.line or 0) from None


def _parse_strictly(text: str, version: int, file: str | None) -> ast.Program:
    if version == 2:
        text = _with_header_for_grammar(text, file)
    return openqasm.parse(text, filename=file)


def _with_header_for_grammar(text: str, file: str | None) -> str:
    """Text of version 2, under the header that makes the parser choose the right grammar for it.

    Without a header, as in an included file, the parser takes version 3.
    """
    tokens, _comments = tokenize(text, file)
    has_header = tokens[0].kind == "OPENQASM"
    is_quantinuums = any(token.text in _QUANTINUUM_INCLUDES for token in tokens[:_TOKENS_OF_PREAMBLE])
    if is_quantinuums and "^" in text:
        # Quantinuum's dialect has the classical expressions of version 3, in which ^ is XOR and not a power.
        if not has_header:
            return text
        number = tokens[1]
        return text[: number.start] + "3.0" + text[number.end :]
    return text if has_header else f"OPENQASM 2.0; {text}"


class _Edit(NamedTuple):
    """Replace ``text[start:end]``."""

    start: int
    end: int
    replacement: str


def _respelt(text: str, version: int, file: str | None) -> str:
    tokens, _comments = tokenize(text, file)
    pieces = []
    copied_up_to = 0
    for edit in _respellings(tokens, version):
        pieces += [text[copied_up_to : edit.start], edit.replacement]
        copied_up_to = edit.end
    pieces.append(text[copied_up_to:])
    return "".join(pieces)


def _respellings(tokens: list[Token], version: int) -> Iterator[_Edit]:
    """The edits that make a program fit the parser's grammar, in the order of the text. None moves a line."""
    texts = [token.text for token in tokens]
    length = len(_QISKITS_GLOBAL_PHASE)
    for index, token in enumerate(tokens):
        if version == 2 and token.kind in KEYWORDS and token.kind not in _VERSION_2_KEYWORDS:
            yield _Edit(token.end, token.end, ESCAPE)
        elif texts[index : index + length] == _QISKITS_GLOBAL_PHASE:
            for part in tokens[index : index + length]:
                yield _Edit(part.start, part.end, "")


def line_of(found: ast.Node | openqasm.QasmError) -> Line:
    """The line on which a node or an error begins. An error without a position is put on the first."""
    span = found.span
    if span is None:
        return 1
    return f"{span.start_line} of {span.file}" if span.file else span.start_line


def statements_in(statement: ast.Statement) -> Iterator[ast.Statement]:
    """A statement, and all those inside it at any depth."""
    yield statement
    for inner in _directly_inside(statement):
        yield from statements_in(inner)


def _directly_inside(statement: ast.Statement) -> list[ast.Statement]:
    match statement:
        case ast.GateCall():  # Nearly every statement is one, so it is tried first.
            return []
        case ast.GateDefinition() | ast.SubroutineDefinition() | ast.For() | ast.While() | ast.Box():
            return statement.body
        case ast.Block():
            return statement.statements
        case ast.If():
            return statement.then_body + statement.else_body
        case ast.Switch():
            in_cases = [inner for case in statement.cases for inner in case.body]
            return in_cases + (statement.default or [])
        case _:
            return []
