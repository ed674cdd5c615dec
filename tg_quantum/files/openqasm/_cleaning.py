"""Taking out of a text what is no part of the program: typography, comments and a title.

Here *text* is what goes to a parser, and *code* is the same with spaces in place of its comments, which is what our
regular expressions search. Both keep every statement on the line that it has in the file.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from tg_quantum.files._text import QASM_HEADER, plain

_STRING_OR_COMMENT = re.compile(
    r"""
      "[^"\n]*" | '[^'\n]*'         # a string
    | //[^\n]* | /\*.*?\*/          # a comment
    | \#(?!dim\b)[^\n]*             # the rest of a line from a hash, unless that begins an array's dimensions
    """,
    re.DOTALL | re.VERBOSE,
)
"""They are found in one pass, because whichever begins first hides the marks of the others: // in a string, # in a
block comment, or /* after a #.
"""

_PRAGMA = re.compile(r"#pragma\b")


class Cleaned(NamedTuple):
    text: str
    code: str
    """It is as long as the text, so a position in one is the same position in the other."""
    had_title: bool


def cleaned(raw: str) -> Cleaned:
    """Take out typography, lines that start with #, and a title above the header, whose keyword is put in capitals."""
    text = plain(raw)
    if "#" in text:
        text = _STRING_OR_COMMENT.sub(_drop_hash_comment, text)
    has_comments = "/*" in text or "//" in text
    code = _STRING_OR_COMMENT.sub(_blank_comment, text) if has_comments else text

    header = QASM_HEADER.search(code)
    if header is None:
        return Cleaned(text, code, had_title=False)
    above = code[: header.start()]
    if ";" in above:  # These are statements, not a title.
        return Cleaned(text, code, had_title=False)
    has_title = bool(above.strip())
    if has_title or "OPENQASM" not in header[0]:
        keyword_end = header.start() + header[0].upper().index("OPENQASM") + len("OPENQASM")
        start = "\n" * above.count("\n") + "OPENQASM"
        return Cleaned(start + text[keyword_end:], start + code[keyword_end:], has_title)
    return Cleaned(text, code, had_title=False)


def _drop_hash_comment(found: re.Match[str]) -> str:
    """What was found; or nothing, if it is a line that starts with # and is no pragma."""
    if not found[0].startswith("#") or _PRAGMA.match(found[0]):
        return found[0]
    start_of_line = found.string.rfind("\n", 0, found.start()) + 1
    follows_something = found.string[start_of_line : found.start()].strip()
    return found[0] if follows_something else ""


def _blank_comment(found: re.Match[str]) -> str:
    """What was found; or as many spaces, on the same lines, if it is a comment."""
    if not found[0].startswith("/"):
        return found[0]
    return "\n".join(" " * len(line) for line in found[0].split("\n"))
