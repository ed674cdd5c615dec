"""What ``tgq`` says when an exception ends it, and with which exit code.

Scripts read the exit code 1 as a verdict, and Python gives that same code to any uncaught exception. So none may go
uncaught: each is a refusal, an interruption, a failure to write, or else a fault of our own.
"""

import errno
import os
import sys
import traceback
from contextlib import suppress
from typing import TextIO

from tg_quantum import __version__
from tg_quantum.cli._console import BAD_INPUT, FAULT, INTERRUPTED, inert, notice
from tg_quantum.errors import TwoGraphError

_READER_HAS_LEFT = (errno.EPIPE, errno.ECONNRESET)
_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF, errno.EAGAIN)
"""The errors of a write to a standard stream. A failure to read, or to write a named file, is a FileError by now."""
_BAD_PATH = (errno.EACCES, errno.ENAMETOOLONG)
"""The errors that merely asking whether a file exists may raise."""


def report_failure(error: BaseException) -> int:
    """Tell the user why the command could not finish, and give the exit code. That is never 0 or 1."""
    if isinstance(error, TwoGraphError):
        return _end(BAD_INPUT, f"error: {error}")
    if isinstance(error, MemoryError):
        return _end(BAD_INPUT, "error: out of memory; use a smaller input or a larger machine")
    if isinstance(error, KeyboardInterrupt):
        return _end(INTERRUPTED, "interrupted")
    if isinstance(error, OSError) and error.errno in _READER_HAS_LEFT:
        return _end(BAD_INPUT, None)  # A reader that has seen enough, such as head, needs no message.
    if isinstance(error, OSError) and error.errno in _CANNOT_WRITE:
        return cannot_write(str(error.strerror))
    if isinstance(error, OSError) and error.errno in _BAD_PATH and error.filename is not None:
        return _end(BAD_INPUT, f"error: cannot use {error.filename}: {error.strerror}; check the path")

    with suppress(OSError):
        print(inert("".join(traceback.format_exception(error))), end="", file=sys.stderr)
    return _end(
        FAULT,
        f"internal error: this is a fault of tgq {__version__} or of its installation, and not a verdict on your "
        "input. Please report it, with the traceback above and the command that you gave.",
    )


def cannot_write(why: str) -> int:
    """Report that the output failed, and give the exit code."""
    return _end(BAD_INPUT, f"error: cannot write the output: {why}")


def _end(exit_code: int, message: str | None) -> int:
    """Give the last message if it can be written, and pass the exit code on in any case."""
    _flush_or_discard(sys.stdout)
    if message is not None:
        with suppress(OSError):
            notice(message)
    _flush_or_discard(sys.stderr)
    return exit_code


def _flush_or_discard(stream: TextIO | None) -> None:
    """Empty a stream's buffer. Otherwise Python would try again at exit, fail, and change the exit code."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
