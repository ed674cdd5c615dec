"""What the rows of a list or a matrix are called, where that says that they are more than plain stabilizers."""

from __future__ import annotations

import re

from tg_quantum.core._arguments import shorten
from tg_quantum.files._hints import Hints

_NAME_OF_CSS_CHECK = re.compile(
    r"""
    (?:[ghms]|stab|check)? [_-]? \d* [_^]?                  # S, g_ or S1^
    (?P<letter>[xz])
    [_-]? (?:type|checks?|stab)? [_-]? \d*                  # 1, _2 or -check3
    :?
    """,
    re.VERBOSE | re.IGNORECASE,
)

_NAME_OF_LOGICAL = re.compile(
    r"""
    (?<![a-z])
    (?: logicals? (?! [ _-]* (?:qubit|state|zero|one|plus|minus|error|[|][01+-]) )  # but not "one logical qubit"
      | (?:logical|log)_?[xz]
      | gauges?
      | [xz]_?\{?l | l_?\{?[xz]                             # X_L or Lx
      | [xz][_ -]?bar | bar[_{]?[xz] | [xz]\u0304           # Xbar, \bar{X}, or X with a bar above it
    )
    (?![a-z])
    """,
    re.VERBOSE | re.IGNORECASE,
)
_TELLTALES = "lLgGbB\u0304"
"""Each of those names has one of these characters, which are found far more quickly than the pattern is."""


def letter_of_check(name: str) -> str | None:
    """X or Z, if a row's name is like X, SX or Z_2, as that of a CSS code's check is."""
    found = _NAME_OF_CSS_CHECK.fullmatch(name)
    return None if found is None else found["letter"].upper()


def question_logicals(text: str, lines_read: list[int], hints: Hints) -> None:
    """Doubt generators if a name, a title or a comment beside or above them speaks of logical or gauge operators."""
    last_line = max(lines_read, default=0)
    for number, line in enumerate(text.split("\n")[:last_line], 1):
        if any(character in line for character in _TELLTALES) and _NAME_OF_LOGICAL.search(line):
            hints.doubt(
                f"line {number}: {shorten(line.strip())!r} names logical or gauge operators, but every row was read as "
                "a stabilizer; for the whole code remove such rows, and for one state of it remove that name"
            )
            return
