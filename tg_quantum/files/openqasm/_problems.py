"""Why a program is refused.

The code that finds a problem seldom knows where in the file it is. So it raises a ``Problem``, and the code that knows
the line turns that into the ``FileError`` that a user sees.
"""

from __future__ import annotations

from typing import TypeAlias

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


class Unsupported(Problem):
    """The program may well be valid, but has no one stabilizer state that we can find."""

    def _message(self, line: Line, version: int) -> str:
        return f"line {line}: unsupported feature of OpenQASM {version}: {self}"
