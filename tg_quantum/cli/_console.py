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
from typing import Any

import typer

from tg_quantum._support import _display
from tg_quantum._support._limits import limits
from tg_quantum.errors import TwoGraphError

DIFFERS, BAD_INPUT, INTERRUPTED = 1, 2, 130
_NARROWEST_VALUES = 24


def inert(text: str) -> str:
    """Users' text must not reach a terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def notice(text: str) -> None:
    print(f"tgq: {inert(text)}", file=sys.stderr, flush=True)


def print_json(value: Any) -> None:
    print(json.dumps(value), flush=True)


def print_table(rows: Iterable[tuple[str, str]]) -> None:
    """Two columns. They fit a terminal, or COLUMNS if that is set; in a pipe nothing wraps."""
    rows = [(inert(name), inert(value)) for name, value in rows]
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else sys.maxsize
    indent = max(2, min(2 + max(len(name) for name, _ in rows), columns - _NARROWEST_VALUES))
    for name, value in rows:
        width = max(1, columns - indent)
        lines = [piece for line in value.split("\n") for piece in textwrap.wrap(line, width, break_on_hyphens=False)]
        if len(name) + 2 > indent:
            print(textwrap.fill(name, columns))
        print(((name if len(name) + 2 <= indent else "").ljust(indent) + ("\n" + " " * indent).join(lines)).rstrip())


def listed(items: Sequence[object], most: int = 40) -> str:
    return _display.listed(items, most, "; see --json")


def _parse_limits(settings: Iterable[str]) -> dict[str, float]:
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
    from numba.core import event

    class FirstCompile(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                notice("compiling kernels for this machine; later runs reuse them")
            self.told = True

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompile()):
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
    """The body of a command: warnings become notices, and refusals one line and an exit code."""
    try:
        with warnings.catch_warnings(), limits(**_parse_limits(limit_settings or ())), _compile_notice():
            warnings.filterwarnings("default", module="", category=UserWarning)
            warnings.showwarning = lambda message, *_, **__: notice(f"warning: {message}")
            try:
                yield
            finally:
                sys.stdout.flush()
    except OSError as error:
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
