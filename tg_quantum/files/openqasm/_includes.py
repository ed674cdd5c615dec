"""Finding and reading the files that a program includes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tg_quantum._support._limits import require
from tg_quantum.errors import FileError
from tg_quantum.files._parsers import check_nesting
from tg_quantum.files._text import decode
from tg_quantum.files.openqasm._cleaning import Cleaned, cleaned
from tg_quantum.files.openqasm._library import BUILT_IN_INCLUDES
from tg_quantum.files.openqasm._problems import Warnings
from tg_quantum.files.openqasm._rounded_angles import with_exact_angles
from tg_quantum.files.openqasm._syntax import ast, line_of, parse

_INCLUDED_NAME = re.compile(r"""include\s*["']([^"']*)["']""")

_BYTES_PER_INCLUDE = 1000
"""What each use of an included file counts for beyond its size, so that many uses of tiny files meet the limit too."""

_QDK_INCLUDE = "qdk.inc"
"""Microsoft's QDK has this built in. It declares no gates, so nothing is lost if there is no such file."""


class File(NamedTuple):
    """The program itself, or a file that it includes."""

    content: Cleaned
    folder: Path
    name: str | None = None
    """As its ``include`` spells it."""
    depth: int = 0

    def is_found_from(self, folder: Path) -> bool:
        """Whether its name leads to it from this folder."""
        return self.name is not None and (folder / self.name).parent == self.folder


class Includes:
    """One pass through a program's included files. Each use of one counts towards the limit on the size of a file."""

    def __init__(self, program: File, warnings: Warnings, *, exact_angles: bool = False) -> None:
        """With ``exact_angles``, every file has its rounded multiples of π/2 written out in full."""
        self._exact_angles = exact_angles
        self._program = program._replace(content=self._as_read(program.content))
        self._warnings = warnings
        self._size = len(program.content.text)

    def files(self) -> list[File]:
        """The program, and then each file that it includes, directly or not. A missing one is passed over."""
        return list(self._files_from(self._program))

    def statements(self, version: int) -> list[ast.Statement]:
        """The program's outermost statements, with those of each included file after its ``include``."""
        return list(self._statements_of(self._program, version))

    def _files_from(self, file: File) -> Iterator[File]:
        yield file
        for name in _INCLUDED_NAME.findall(file.content.code):
            included = self._opened(name, file)
            if included is not None:
                yield from self._files_from(included)

    def _statements_of(self, file: File, version: int) -> Iterator[ast.Statement]:
        for statement in parse(file.content.text, version, file.name):
            yield statement
            if not isinstance(statement, ast.Include):
                continue
            included = self._opened(statement.filename, file)
            if included is not None:
                yield from self._statements_of(included, version)
            elif statement.filename not in (*BUILT_IN_INCLUDES, _QDK_INCLUDE):
                raise FileError(
                    f"line {line_of(statement)}: the included file {statement.filename!r} was not found; "
                    "put it beside the file that includes it"
                )

    def _opened(self, name: str, including: File) -> File | None:
        """The file that another includes by this name; or None if it is built in, or missing."""
        require("nesting", including.depth, "the depth of nested includes")
        path = None if name in BUILT_IN_INCLUDES else self._path_of(name, including)
        if path is None:
            return None
        self._size += path.stat().st_size + _BYTES_PER_INCLUDE
        require("file_bytes", self._size, "the size in bytes, with included files,")
        content = cleaned(decode(path.read_bytes()))
        check_nesting(content.code)
        return File(self._as_read(content), path.parent, name, including.depth + 1)

    def _as_read(self, content: Cleaned) -> Cleaned:
        return with_exact_angles(content) if self._exact_angles else content

    def _path_of(self, name: str, including: File) -> Path | None:
        """A file is looked for beside the one that includes it, and then beside the program, as Qiskit does."""
        nearest = including.folder / name
        beside_program = self._program.folder / name
        if not nearest.is_file():
            return beside_program if beside_program.is_file() else None
        if beside_program.is_file() and not beside_program.samefile(nearest):
            self._warnings.doubt(
                f"{including.name} includes {name!r}, which was taken to be {nearest} and not {beside_program}; "
                "rename one of them to leave no doubt"
            )
        return nearest
