"""From bytes to clean text: the one place that knows how people save files."""

from __future__ import annotations

import codecs
import re

from tg_quantum.core._arguments import MINUS_SIGNS
from tg_quantum.errors import FileError

QASM_HEADER = re.compile(r"^[ \t]*OPENQASM\s+(\d)", re.MULTILINE | re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY: dict[int, str | int] = {
    **MINUS_SIGNS,
    **str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")),
    **str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", "")),
    **str.maketrans("“”„‘’", '"""\'\''),
}
_FENCE = re.compile(r"^[ \t]*```\w{0,12}[ \t]*$", re.MULTILINE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def encoding_of(start: bytes) -> str:
    """The encoding that the first bytes of a file announce or betray."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and bool(start[0]) != bool(start[1]):
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def decode(data: bytes) -> str:
    """Text with Unix line ends. Bytes that are not UTF-8 are read as Windows-1252: that only affects names."""
    encoding = encoding_of(data[:4])
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise FileError(f"it begins as {encoding.upper()} but is cut short or damaged; save it again") from None
        text = _STRAY_BYTE.sub(_as_windows, data.decode(encoding, errors="surrogateescape"))
    if "\0" in text:
        raise FileError("it is not a text file; if it is compressed or a spreadsheet, save it as plain text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain(text: str) -> str:
    """Undo what word processors and chat windows do: special spaces, quotes and minus signs, and code fences."""
    text = text if text.isascii() and "\x1a" not in text else text.translate(_TYPOGRAPHY)
    return _FENCE.sub("", text) if "```" in text else text
