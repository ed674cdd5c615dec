"""Printing: results to standard output, notices to standard error, and the exit codes."""

from __future__ import annotations

import json
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tg_quantum._support import _display

# The exit codes.
DONE = 0
DIFFERS = 1
"""A check failed, or two inputs are not the same."""
BAD_INPUT = 2
"""The input was refused, a limit was passed, or the output could not be written."""
FAULT = 70
"""An error in tgq itself, which says nothing about the input. This is EX_SOFTWARE of BSD's sysexits.h."""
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
    """Tell the user something that is not part of the result.

    Any further lines are indented, so that a line break in a user's text cannot begin what looks like another notice.
    """
    indented = inert(text).replace("\n", "\n     ")
    print(f"tgq: {indented}", file=sys.stderr, flush=True)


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
