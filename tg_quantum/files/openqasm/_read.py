"""Reading OpenQASM: its version, its includes, and the parser that suits it.

Here *text* is what goes to a parser, and *code* is the same without its comments, which is what our regular
expressions search. Both keep every statement on the line that it has in the file.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.errors import FileError, LimitError
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting
from tg_quantum.files._text import QASM_HEADER, decode, plain
from tg_quantum.files.openqasm._library import BUILT_IN_INCLUDES
from tg_quantum.files.openqasm._program import evaluate
from tg_quantum.files.openqasm._syntax import ast, line_of, parse
from tg_quantum.files.openqasm._version_2 import attach_lines, read_by_qiskit

_STRING_OR_COMMENT = re.compile(r'(?P<string>"[^"\n]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
"""A string is matched too, so that a // inside one does not start a comment."""

_HASH_COMMENT = re.compile(r"^[ \t]*#(?!pragma|dim).*", re.MULTILINE)
"""A line that starts with #, unless with OpenQASM's own #pragma or #dim."""

_INCLUDED_NAME = re.compile(r"""\binclude\s*["']([^"']*)["']""")

_SIGN_OF_VERSION_3 = re.compile(r"stdgates\.inc|\bqubit\b|\$\d")
"""Its standard include, its declaration of qubits, or a physical qubit such as $0."""

_BYTES_PER_INCLUDE = 1000
"""What each use of an included file counts for beyond its size, so that many uses of tiny files meet the limit too."""


def read_qasm(raw: str, hints: Hints) -> Source:
    """The Qiskit circuit of a program in either version. Included files are looked for in ``hints.folder``."""
    text, had_title = _cleaned(raw)
    if had_title:
        hints.note("the text above the header was passed over as a title", NoticeKind.TITLE)
    code = _without_comments(text)
    if not code.strip():
        raise FileError("it holds no OpenQASM statement")
    check_nesting(code)
    version = _version_of(code)

    def statements() -> list[ast.Statement]:
        return list(_Includes(hints.folder, len(text)).statements(text, version))

    try:
        if version == 2:
            all_code = "\n".join(_Includes(hints.folder, len(text)).all_code(code))
            circuit = read_by_qiskit(text, all_code, hints.folder)
            if circuit is not None:
                attach_lines(circuit, statements)
                # If we changed nothing in the text, this is just what Qiskit would read from the file for a referee.
                reread = (lambda: circuit) if text == raw else None
                return Source(Kind.QISKIT_CIRCUIT, circuit, "qasm2", reread=reread)
        evaluated = evaluate(statements(), version, hints.noise)
    except RecursionError:
        raise LimitError("the program is nested more deeply than Python can follow; flatten it") from None
    for assumption in evaluated.assumptions:
        hints.note(assumption)
    return Source(Kind.QISKIT_CIRCUIT, evaluated.circuit, "qasm2" if version == 2 else "qasm3")


def _version_of(code: str) -> int:
    """2 or 3. A header with any other number counts as 3, and is left for the parser to refuse."""
    header = QASM_HEADER.search(code)
    if header is not None:
        return 2 if header[1] == "2" else 3
    return 3 if _SIGN_OF_VERSION_3.search(code) else 2


def _without_comments(text: str) -> str:
    if "/*" not in text and "//" not in text:
        return text

    def blanked(found: re.Match[str]) -> str:
        if found["string"]:
            return found["string"]
        return " " + "\n" * found[0].count("\n")

    return _STRING_OR_COMMENT.sub(blanked, text)


class _Cleaned(NamedTuple):
    text: str
    had_title: bool


def _cleaned(raw: str) -> _Cleaned:
    """Take out what is no part of either version: typography, # comments, and a title above the header.

    The word OPENQASM of the header is also put in capitals.
    """
    text = _HASH_COMMENT.sub("", plain(raw))
    code = _without_comments(text)
    header = QASM_HEADER.search(code)
    if header is None:
        return _Cleaned(text, had_title=False)
    above = code[: header.start()]
    if ";" in above:  # These are statements, not a title.
        return _Cleaned(text, had_title=False)
    has_title = bool(above.strip())
    if has_title or "OPENQASM" not in header[0]:
        blank_lines = "\n" * above.count("\n")
        after_keyword = code[header.start() :].lstrip()[len("OPENQASM") :]
        text = f"{blank_lines}OPENQASM{after_keyword}"
    return _Cleaned(text, has_title)


class _Includes:
    """One pass through a program's included files. Each use of one counts towards the limit on the size of a file."""

    def __init__(self, folder: Path, size_of_program: int) -> None:
        self._folder = folder
        self._size = size_of_program

    def all_code(self, code: str, depth: int = 0) -> Iterator[str]:
        """This code, and that of each file that it includes, directly or not. A missing file is passed over."""
        yield code
        for name in _INCLUDED_NAME.findall(code):
            included = self._text_of(name, depth)
            if included is not None:
                yield from self.all_code(_without_comments(included), depth + 1)

    def statements(self, text: str, version: int, file: str | None = None, depth: int = 0) -> Iterator[ast.Statement]:
        """The outermost statements of a text, with those of each included file after its ``include``."""
        for statement in parse(text, version, file):
            yield statement
            if isinstance(statement, ast.Include) and statement.filename not in BUILT_IN_INCLUDES:
                included = self._text_of(statement.filename, depth)
                if included is None:
                    raise FileError(
                        f"line {line_of(statement)}: the included file {statement.filename!r} was not found; "
                        "put it beside this one"
                    )
                yield from self.statements(included, version, statement.filename, depth + 1)

    def _text_of(self, name: str, depth: int) -> str | None:
        """The cleaned text of an included file; or None if it is built in, or missing."""
        require("nesting", depth, "the depth of nested includes")
        path = self._folder / name
        if name in BUILT_IN_INCLUDES or not path.is_file():
            return None
        self._size += path.stat().st_size + _BYTES_PER_INCLUDE
        require("file_bytes", self._size, "the size in bytes, with included files,")
        text = _cleaned(decode(path.read_bytes())).text
        check_nesting(_without_comments(text))
        return text
