"""Why a program is refused, and the warnings about one that is not.

The code that finds a problem seldom knows where in the file it is. So it raises a ``Problem``, and the code that knows
the line turns that into the ``FileError`` that a user sees.
"""

from __future__ import annotations

from typing import TypeAlias

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError

Line: TypeAlias = int | str
"""The number of a line; or, for a line of an included file, a text such as "3 of gates.inc"."""

ESCAPE = "\u01c3"
"""A letter that OpenQASM 2 lacks. We append it to a name of version 2 that version 3 has made a keyword, such as
``input``, so that the parser takes it for a name. No message shows it."""

_LONGEST_REASON = 300
"""In characters. A reason may quote the file, which could otherwise fill the screen."""


class Problem(Exception):
    """Why a statement cannot be run."""

    def at(self, line: Line, version: int) -> FileError:
        """The error for the user, if the statement is on this line of a program in this version of OpenQASM."""
        return FileError(self._message(line, version).replace(ESCAPE, ""))

    def _message(self, line: Line, version: int) -> str:
        raise NotImplementedError


class Invalid(Problem):
    """The program breaks the specification."""

    def _message(self, line: Line, version: int) -> str:
        return f"not valid OpenQASM {version}: line {line}: {shorten(str(self), _LONGEST_REASON)}; repair the file"


class BadValue(Invalid):
    """A number is wrong where it is used, as an index past the end is. That is only a fault if the statement runs."""


class Unsupported(Problem):
    """The program may well be valid, but has no one stabilizer state that we can find."""

    def _message(self, line: Line, version: int) -> str:
        return f"line {line}: unsupported feature of OpenQASM {version}: {self}"


VALUE_ERRORS = (BadValue, ArithmeticError, ValueError)
"""What working with a wrong number raises: our own problem, or Python's for such things as a division by zero."""


def on_uncertain_path(error: Exception) -> Unsupported:
    """The problem to raise for one of the VALUE_ERRORS, if only a run can tell whether it comes about."""
    return Unsupported(
        "an error on a path that depends on a measurement, even if no run takes that path: "
        + shorten(str(error), _LONGEST_REASON)
    )


class Warnings:
    """Issues each warning about one program once, however often its statement is evaluated."""

    def __init__(self) -> None:
        self._issued: set[Notice] = set()

    def issue(self, kind: NoticeKind, text: str) -> None:
        notice = Notice(kind, text.replace(ESCAPE, ""))
        if notice not in self._issued:
            self._issued.add(notice)
            warn(notice)

    def doubt(self, text: str) -> None:
        """Tell of a choice between readings that the user should check."""
        self.issue(NoticeKind.AMBIGUOUS, text)
