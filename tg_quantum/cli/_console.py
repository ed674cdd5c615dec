"""Printing: results to standard output, notices to standard error, and refusals as exit codes."""

from __future__ import annotations

import errno
import json
import os
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

import typer

from tg_quantum._support import _display
from tg_quantum._support._limits import limits
from tg_quantum.errors import TwoGraphError

# The exit codes.
DONE = 0
DIFFERS = 1
"""A check failed, or two inputs are not the same."""
BAD_INPUT = 2
"""The input was refused, a limit was passed, or the output could not be written."""
INTERRUPTED = 130
"""What a shell reports after Ctrl-C."""

_GAP = 2
"""The spaces between the two columns of a table."""
_NARROWEST_VALUES = 24
"""The width that is kept for a table's values on a narrow terminal. Names that then do not fit get their own line."""


class Row(NamedTuple):
    """A row of a table. The value may have several lines."""

    name: str
    value: str


def inert(text: str) -> str:
    """Spell out control characters as escapes, so that a user's text cannot steer the terminal. Newlines stay."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)


def notice(text: str) -> None:
    """Tell the user something that is not part of the result."""
    print(f"tgq: {inert(text)}", file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    """Print one line of JSON at once, since the next command in a pipe may be waiting for it."""
    print(json.dumps(value), flush=True)


def _table_width() -> int:
    """The width of the terminal, or COLUMNS if that is set. In a pipe nothing wraps."""
    if sys.stdout.isatty() or "COLUMNS" in os.environ:
        return shutil.get_terminal_size().columns
    return sys.maxsize


def print_table(rows: Iterable[Row]) -> None:
    """Print names on the left and values on the right, wrapped to fit."""
    rows = [Row(inert(name), inert(value)) for name, value in rows]
    width = _table_width()
    longest_name = max(len(row.name) for row in rows)
    indent = max(_GAP, min(longest_name + _GAP, width - _NARROWEST_VALUES))
    value_width = max(1, width - indent)

    for name, value in rows:
        lines = []
        for line in value.split("\n"):
            lines += textwrap.wrap(line, value_width, break_on_hyphens=False)
        if len(name) + _GAP <= indent:
            margin = name.ljust(indent)
        else:
            print(textwrap.fill(name, width))
            margin = " " * indent
        line_break = "\n" + " " * indent
        print((margin + line_break.join(lines)).rstrip())


def listed(items: Sequence[object], most: int = 40) -> str:
    """The items with spaces between them. A list of more than ``most`` is cut short, and points to ``--json``."""
    return _display.listed(items, most, "; see --json")


def _parse_limits(settings: Iterable[str]) -> dict[str, float]:
    """The texts of ``--limit NAME=N``, as keywords for ``tg.limits``."""
    changes = {}
    for setting in settings:
        name, _, value = setting.partition("=")
        try:
            changes[name.strip().replace("-", "_")] = float(value)
        except ValueError:
            raise TwoGraphError(f"--limit takes NAME=NUMBER, such as qubits=200000, not {setting!r}") from None
    return changes


@contextmanager
def _compile_notice() -> Iterator[None]:
    """If Numba starts to compile inside the block, tell the user once why there is a wait."""
    from numba.core import event

    class FirstCompile(event.Listener):  # type: ignore[misc]  # Numba has no types.
        told = False

        def on_start(self, _: event.Event) -> None:
            if not self.told:
                notice("compiling kernels for this machine; later runs reuse them")
            self.told = True

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompile()):
        yield


@contextmanager
def _warnings_as_notices() -> Iterator[None]:
    """Show each distinct warning once, on one line and without the place in the code that it came from."""

    def show(message: Warning | str, *_place: object, **_more: object) -> None:
        notice(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.filterwarnings("default", module="", category=UserWarning)
        warnings.showwarning = show
        yield


def cannot_write(error: OSError) -> int:
    """Report that the output failed, and give the exit code."""
    if error.errno != errno.EPIPE:  # A reader that has seen enough, such as head, needs no message.
        notice(f"error: cannot write the output: {error.strerror}")
    # Otherwise Python would try again at exit to write what is in the buffer.
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return BAD_INPUT


@contextmanager
def command(limit_settings: Iterable[str] | None) -> Iterator[None]:
    """Run a command's body under its ``--limit``s. Warnings become notices, and a refusal one line and an exit code."""
    try:
        changed_limits = _parse_limits(limit_settings or ())
        with limits(**changed_limits), _compile_notice(), _warnings_as_notices():
            try:
                yield
            finally:
                sys.stdout.flush()
    except OSError as error:  # A failure to read is a FileError by now, so this is one to write.
        raise typer.Exit(cannot_write(error)) from None
    except TwoGraphError as error:
        notice(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except MemoryError:
        notice("error: out of memory; use a smaller input or a larger machine")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        notice("interrupted")
        raise typer.Exit(INTERRUPTED) from None
