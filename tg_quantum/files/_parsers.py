"""Guards around other libraries' parsers."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError


def check_nesting(code: str) -> None:
    depth = deepest = 0
    for bracket in re.findall(r"[{}()]", code):
        depth = max(0, depth + (1 if bracket in "{(" else -1))
        deepest = max(deepest, depth)
    require("nesting", deepest, "the depth of nested brackets")


@contextlib.contextmanager
def parsing(language: str) -> Iterator[None]:
    """Turn whatever another library's parser raises, a Rust panic included, into a FileError."""
    try:
        yield
    except (TwoGraphError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        cause = str(getattr(error, "message", error)).strip() or type(error).__name__
        raise FileError(f"not valid {language}: {shorten(cause, 300)}; repair the file") from None
