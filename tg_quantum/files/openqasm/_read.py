"""Reading OpenQASM: its version, the parser that suits it, and a second reading if its angles were rounded."""

from __future__ import annotations

import re

from tg_quantum._support._choices import FormatName
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.errors import FileError, LimitError, NotCliffordError
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting
from tg_quantum.files._text import QASM_HEADER
from tg_quantum.files.openqasm._cleaning import cleaned
from tg_quantum.files.openqasm._includes import File, Includes
from tg_quantum.files.openqasm._problems import Warnings
from tg_quantum.files.openqasm._program import evaluate
from tg_quantum.files.openqasm._rounded_angles import first_rounded_number
from tg_quantum.files.openqasm._syntax import ast
from tg_quantum.files.openqasm._version_2 import attach_lines, read_by_qiskit
from tg_quantum.simulation._settings import RunSettings

_SIGN_OF_VERSION_3 = re.compile(r"stdgates\.inc|qdk\.inc|\bqubit\b|\$\d")
"""Its standard include or QDK's, its declaration of qubits, or a physical qubit such as $0."""


def read_qasm(raw: str, hints: Hints) -> Source:
    """The Qiskit circuit of a program in either version. Included files are looked for in ``hints.folder``."""
    content = cleaned(raw)
    if content.had_title:
        hints.note("the text above the header was passed over as a title", NoticeKind.TITLE)
    if not content.code.strip():
        raise FileError("it holds no OpenQASM statement")
    check_nesting(content.code)
    try:
        return _Reader(raw, File(content, hints.folder), hints).source()
    except RecursionError:
        raise LimitError(
            "the program is nested more deeply than Python can follow, whatever the limit on nesting allows; "
            "flatten it, or raise Python's own limit with sys.setrecursionlimit"
        ) from None


class _Reader:
    """Reads one program, once or twice."""

    def __init__(self, raw: str, program: File, hints: Hints) -> None:
        self._raw = raw
        self._program = program
        self._hints = hints
        self._version = _version_of(program.content.code)
        self._warnings = Warnings()
        self._files = Includes(program, self._warnings).files()

    def source(self) -> Source:
        """The program as it is written; or with exact angles, if it has rounded ones and would be refused."""
        as_written = self._read(exact_angles=False)
        if self._hints.tolerance is not None:  # The user has said how far off an angle may be.
            return as_written
        rounded = first_rounded_number(file.content for file in self._files)
        if rounded is None or _is_clifford(as_written):
            return as_written
        self._warnings.doubt(
            f"angles such as {rounded} were taken as the multiples of π/2 that they match to their last decimal; "
            "give tolerance= (--tolerance) to have them read as written"
        )
        return self._read(exact_angles=True)

    def _read(self, *, exact_angles: bool) -> Source:
        def includes() -> Includes:
            return Includes(self._program, self._warnings, exact_angles=exact_angles)

        def statements() -> list[ast.Statement]:
            return includes().statements(self._version)

        if self._version == 2:
            files = includes().files() if exact_angles else self._files
            circuit = read_by_qiskit(files) if self._qiskit_would_include(files[1:]) else None
            if circuit is not None:
                attach_lines(circuit, files, statements)
                # If we changed nothing in the text, this is just what Qiskit would read from the file for a referee.
                reread = (lambda: circuit) if files[0].content.text == self._raw else None
                return Source(Kind.QISKIT_CIRCUIT, circuit, "qasm2", reread=reread)

        evaluated = evaluate(statements(), self._version, self._hints.noise, self._warnings)
        if not exact_angles:  # A second reading assumes the same again.
            for assumption in evaluated.assumptions:
                self._hints.note(assumption)
        format: FormatName = "qasm2" if self._version == 2 else "qasm3"
        return Source(Kind.QISKIT_CIRCUIT, evaluated.circuit, format, declared_clbits=evaluated.declared_clbits)

    def _qiskit_would_include(self, included: list[File]) -> bool:
        """Whether Qiskit would read the same includes. It opens them itself, and looks only beside the program."""
        are_as_on_disk = included == self._files[1:]  # They are not, if their angles were made exact.
        return are_as_on_disk and all(file.is_found_from(self._program.folder) for file in included)


def _version_of(code: str) -> int:
    """2 or 3. A header with any other number counts as 3, and is left for the parser to refuse."""
    header = QASM_HEADER.search(code)
    if header is not None:
        return 2 if header[1] == "2" else 3
    return 3 if _SIGN_OF_VERSION_3.search(code) else 2


def _is_clifford(source: Source) -> bool:
    try:
        lower(source, RunSettings.of(seed=0))
    except NotCliffordError:
        return False
    return True
