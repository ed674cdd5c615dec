"""Reading OpenQASM: its version, its includes, and the parser that suits it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.errors import FileError, LimitError
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting
from tg_quantum.files._text import QASM_HEADER, decode, plain
from tg_quantum.files.openqasm._library import INCLUDES
from tg_quantum.files.openqasm._program import evaluate
from tg_quantum.files.openqasm._syntax import ast, line_of, parse
from tg_quantum.files.openqasm._version_2 import by_qiskit, note_lines

_COMMENT_OR_STRING = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_INCLUDE = re.compile(r"""\binclude\s*["']([^"']*)["']""")


def _without_comments(text: str) -> str:
    if "/*" not in text and "//" not in text:
        return text
    return _COMMENT_OR_STRING.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)


def _undressed(text: str) -> tuple[str, list[str]]:
    """Text without what is no part of either version: typography, # comments, a title above the header."""
    text, notes = re.sub(r"(?m)^[ \t]*#(?!pragma|dim).*", "", plain(text)), []
    code = _without_comments(text)
    header = QASM_HEADER.search(code)
    above = code[: header.start()] if header else ";"
    if header and ";" not in above and (above.strip() or "OPENQASM" not in header[0]):
        notes += ["the text above the header was passed over as a title"] * bool(above.strip())
        text = "\n" * above.count("\n") + "OPENQASM" + code[header.start() :].lstrip()[len("OPENQASM") :]
    return text, notes


class _Files:
    """The included files. Each use of one counts towards the limit on the size."""

    def __init__(self, folder: Path, size: int) -> None:
        self._folder, self._size = folder, size

    def text_of(self, name: str, depth: int) -> str | None:
        require("nesting", depth, "the depth of nested includes")
        path = self._folder / name
        if name in INCLUDES or not path.is_file():
            return None
        self._size += path.stat().st_size + 1000
        require("file_bytes", self._size, "the size in bytes, with included files,")
        text = _undressed(decode(path.read_bytes()))[0]
        check_nesting(_without_comments(text))
        return text

    def all_code(self, code: str, depth: int = 0) -> Iterator[str]:
        yield code
        for name in _INCLUDE.findall(code):
            if (text := self.text_of(name, depth)) is not None:
                yield from self.all_code(_without_comments(text), depth + 1)

    def statements(self, text: str, version: int, file: str | None = None, depth: int = 0) -> Iterator[Any]:
        for statement in parse(text, version, file):
            yield statement
            if isinstance(statement, ast.Include) and statement.filename not in INCLUDES:
                included = self.text_of(statement.filename, depth)
                if included is None:
                    missing = f"line {line_of(statement)}: the included file {statement.filename!r} was not found"
                    raise FileError(f"{missing}; put it beside this one")
                yield from self.statements(included, version, statement.filename, depth + 1)


def read_qasm(raw: str, hints: Hints) -> Source:
    (text, notes), folder = _undressed(raw), hints.folder
    for note in notes:
        hints.note(note, NoticeKind.TITLE)
    code = _without_comments(text)
    if not code.strip():
        raise FileError("it holds no OpenQASM statement")
    check_nesting(code)
    header = QASM_HEADER.search(code)
    version = 3 if (header[1] != "2" if header else re.search(r"stdgates\.inc|\bqubit\b|\$\d", code)) else 2

    def statements() -> list[Any]:
        return list(_Files(folder, len(text)).statements(text, version))

    try:
        whole = "\n".join(_Files(folder, len(text)).all_code(code)) if version == 2 else ""
        if whole and (circuit := by_qiskit(text, whole, folder)) is not None:
            note_lines(circuit, statements)
            # What Qiskit made of the raw text is just what a referee would be given.
            return Source(Kind.QISKIT_CIRCUIT, circuit, "qasm2", reread=(lambda: circuit) if text == raw else None)
        circuit, assumed = evaluate(statements(), version, hints.noise)
    except RecursionError:
        raise LimitError("the program is nested more deeply than Python can follow; flatten it") from None
    for note in assumed:
        hints.note(note)
    return Source(Kind.QISKIT_CIRCUIT, circuit, f"qasm{version}")
