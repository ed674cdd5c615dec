"""Printing: results to standard output, notices to standard error, and refusals as exit codes."""

from __future__ import annotations

import errno
import json
import math
import os
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import typer

from tg_quantum._limits import limits
from tg_quantum.errors import TwoGraphError

DIFFERS, BAD_INPUT, INTERRUPTED = 1, 2, 130
_LONGEST_NUMBER = 10**18


def inert(text: str) -> str:
    """Users' text must not reach a terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def notice(text: str) -> None:
    print(f"tgq: {inert(text)}", file=sys.stderr, flush=True)


def print_json(value: Any) -> None:
    print(json.dumps(value), flush=True)


def print_table(rows: Iterable[tuple[str, str]]) -> None:
    """Two columns. Long values wrap on a terminal only."""
    rows = [(inert(name), inert(value)) for name, value in rows]
    indent = 2 + max(len(name) for name, _ in rows)
    width = max(30, shutil.get_terminal_size().columns - indent) if sys.stdout.isatty() else sys.maxsize
    for name, value in rows:
        lines = [piece for line in value.split("\n") for piece in textwrap.wrap(line, width, break_on_hyphens=False)]
        print((name.ljust(indent) + ("\n" + " " * indent).join(lines)).rstrip())


def number(value: int) -> str:
    """Exact if it is short; --json always has every digit."""
    if abs(value) < _LONGEST_NUMBER:
        return str(value)
    exponent = math.log10(abs(value))
    return f"{'-' * (value < 0)}{10 ** (exponent % 1):.4f}e{int(exponent)}"


def listed(items: Sequence[object], most: int = 40) -> str:
    shown = " ".join(number(item) if isinstance(item, int) else str(item) for item in items[:most])
    return f"{shown} … ({len(items):,} in all; see --json)" if len(items) > most else shown or "none"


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
