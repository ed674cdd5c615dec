"""A file of shots as bytes, as blocks of text or as lines, without ever holding all of it."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from tg_quantum._support._limits import require
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._text import encoding_of, plain

BLOCK_BYTES = 1 << 20
"""How much is read at once. The first block is also all that the choice of a format looks at."""

_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
"""These occur in binary files, and in no text."""

_COMMENT = re.compile(r"(#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)|//)(?P<text>.*)")
"""From a sign that opens a comment to the end of its line. A spreadsheet's errors, such as #VALUE!, open none."""

_SIGNS_OF_COMMENTS = ("#", "//")

_BYTES_PER_CHARACTER = 20
"""What a text may take once it is split into cells, or parsed into Python's objects."""


class LineFault(TwoGraphError):
    """A refusal of one line of a file. ``read_shots`` puts the file's name and the line in front."""

    def __init__(self, line: int, message: object) -> None:
        super().__init__(str(message))
        self.line = line


def unexpected(line: int, expected: str, found: str, remark: str = "") -> LineFault:
    return LineFault(line, f'expected {expected}, found "{shorten(found.strip())}"{remark}')


class Line(NamedTuple):
    number: int
    text: str


class Passage(NamedTuple):
    """Whole lines that follow each other, each with its line end."""

    first_number: int
    text: str

    def lines(self) -> Iterator[Line]:
        for number, text in enumerate(self.text.split("\n")[:-1], self.first_number):
            yield Line(number, text)

    def after(self, number: int) -> Passage:
        """What follows one of its lines."""
        *_, rest = self.text.split("\n", maxsplit=number + 1 - self.first_number)
        return Passage(number + 1, rest)


def without_comments(text: str) -> str:
    if any(sign in text for sign in _SIGNS_OF_COMMENTS):  # This is far quicker than the search that it spares.
        return _COMMENT.sub("", text)
    return text


def comment_in(line: str) -> str | None:
    """The text of a line that is all comment, or None for any other line."""
    comment = _COMMENT.match(line.lstrip())
    return comment["text"] if comment else None


def require_room_to_parse(num_characters: int) -> None:
    """Raise ``LimitError`` for a text that is too long to be taken apart in one piece."""
    what = f"the memory in bytes for parsing {num_characters:,} characters at once"
    require("memory_bytes", _BYTES_PER_CHARACTER * num_characters, what)


class ShotFile:
    """An open file, text or binary, that is read once from its present position. The limit on its size is watched."""

    def __init__(self, stream: IO[bytes] | IO[str], name: str) -> None:
        self.name = name
        self.is_open_as_text = False
        self._stream = stream
        self._size = 0
        self._unread = b""
        self.start = self.read(BLOCK_BYTES)
        """The first block. Looking at it consumes nothing."""
        self._unread = self.start + self._unread

    def doubt(self, text: str) -> None:
        """Warn of a choice between readings."""
        warn(Notice(NoticeKind.AMBIGUOUS, f"{self.name}: {text}"))

    def read(self, size: int) -> bytes:
        """So many bytes, or fewer at the end of the file."""
        parts = [self._unread]
        missing = size - len(self._unread)
        while missing > 0 and (part := self._next_part(min(missing, BLOCK_BYTES))):
            parts.append(part)
            missing -= len(part)
        data = b"".join(parts)
        self._unread = data[size:]
        return data[:size]

    def _next_part(self, size: int) -> bytes:
        try:
            part = self._stream.read(size)
        except UnicodeDecodeError as error:
            raise FileError(f"it is not text in {error.encoding}; give its path, or open it with 'rb'") from None
        except (ValueError, EOFError) as error:  # It is closed, open for writing, or compressed and cut short.
            raise FileError(f"it cannot be read ({error}); give its path, or open it with 'rb'") from None
        if isinstance(part, str):
            self.is_open_as_text = True
            part = part.encode(errors="replace")
        self._size += len(part)
        require("file_bytes", self._size, "the size of the input in bytes")
        return part

    def start_as_text(self) -> str | None:
        """The first block as text, or None if it is binary."""
        text = self._new_decoder().decode(self.start, final=len(self.start) < BLOCK_BYTES)
        return None if _CONTROL_CHARACTER.search(text) else plain(text)

    def blocks(self) -> Iterator[str]:
        """All the text, with Unix line ends, in blocks that may end anywhere."""
        decoder = self._new_decoder()
        while data := self.read(BLOCK_BYTES):
            yield plain(decoder.decode(data))
        yield decoder.decode(b"", final=True)

    def passages(self) -> Iterator[Passage]:
        """All the text, in blocks that end with a line."""
        number = 1
        unfinished: list[str] = []
        for block in self.blocks():
            finished, line_end, rest = block.rpartition("\n")
            if line_end:
                yield Passage(number, "".join([*unfinished, finished, line_end]))
                number += block.count("\n")
                unfinished.clear()
            unfinished.append(rest)
            require_room_to_parse(sum(map(len, unfinished)))
        if last := "".join(unfinished):
            yield Passage(number, last + "\n")

    def lines(self) -> Iterator[Line]:
        """Every line, the blank ones too."""
        for passage in self.passages():
            yield from passage.lines()

    def _new_decoder(self) -> io.IncrementalNewlineDecoder:
        # Shots are ASCII. So a byte of some old code page can only be in a comment, or in a line that is refused.
        decoder = codecs.getincrementaldecoder(encoding_of(self.start))(errors="replace")
        return io.IncrementalNewlineDecoder(decoder, translate=True)
