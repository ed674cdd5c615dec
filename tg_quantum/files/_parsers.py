"""Guards around other libraries' parsers."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError

_LONGEST_CAUSE = 300
"""This many characters of a parser's own message are quoted. Some would quote a whole line of the file."""


def check_nesting(code: str) -> None:
    """Refuse braces and parentheses that are nested past the limit, before a recursive parser overflows its stack."""
    depth = 0
    deepest = 0
    for bracket in re.findall(r"[{}()]", code):
        if bracket in "{(":
            depth += 1
            deepest = max(deepest, depth)
        elif depth > 0:
            depth -= 1
    require("nesting", deepest, "the depth of nested brackets")


@contextlib.contextmanager
def parsing(language: str) -> Iterator[None]:
    """Turn whatever another library's parser raises, a Rust panic included, into a FileError."""
    try:
        yield
    except (TwoGraphError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic is no Exception.
        # The error may be of any library's class. Qiskit's have a ``message``, to which ``str`` would add quotes.
        message = getattr(error, "message", error)
        cause = str(message).strip() or type(error).__name__
        raise FileError(f"not valid {language}: {shorten(cause, _LONGEST_CAUSE)}; repair the file") from None
