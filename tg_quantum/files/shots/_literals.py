"""*Literals*: JSON, and lists and dictionaries as Python and NumPy print them.

Python's parsers would make an object of every bit, and name no line in a refusal. So a flat list or dictionary is
scanned entry by entry, a block of text at a time. Only JSON with more structure, such as a saved result of Qiskit's, is
parsed whole.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, LimitError, TwoGraphError
from tg_quantum.files.shots._columns import SAMPLE_ROWS, Columns, Spelling
from tg_quantum.files.shots._digits import bare, count_in
from tg_quantum.files.shots._objects import read_object
from tg_quantum.files.shots._reading import Gatherer, Reading, no_shots
from tg_quantum.files.shots._record import Record
from tg_quantum.files.shots._stream import LineFault, ShotFile, require_room_to_parse, unexpected, without_comments

_OPENING = re.compile(r"\s*(\w+\s*=\s*|[^\W\d][\w ]*:\s*)?([\w.]+\((<class 'int'>,\s*)?)?(?P<bracket>[\[{(])")
"""The first bracket. Before it may stand a label, such as `counts =` or `Total counts:`, and then `Counter(`, `array(`
or `defaultdict(<class 'int'>,`."""

_NESTED_JSON = re.compile(r'\s*(\[\s*\{|\{\s*"[^\W\d])')
"""A list of objects, or an object whose first key is a word."""

_NUMPY_SCALAR = re.compile(r"np\.\w+\((?P<value>[^()]*)\)|np\.(?P<truth>True|False)_")
"""How NumPy prints a number or a string that stands in a list or a dictionary: np.int64(3), np.True_."""

_STRING = r""""[^"\n]*"|'[^'\n]*'"""
"""In double or single quotes, within one line."""
_ROW = r"[\[(][^\[\]()]*[\])]"
"""Square or round brackets with no others inside: [0 1], (0, 1)."""
_WORD = r"[\w.+-]+"
"""Anything without quotes: 3, 0x3, 1e+03, True."""
_SHOT = rf"[\s,]*(?P<shot>{_STRING}|{_ROW}|{_WORD})"
"""One of those three, after the spaces and commas that part it from the entry before."""

_ITEM_OF_LIST = re.compile(_SHOT)
_ITEM_OF_DICTIONARY = re.compile(rf"{_SHOT}\s*:\s*(?P<count>{_STRING}|{_WORD})")
_PAIR = re.compile(rf"[\[(]\s*(?P<shot>{_STRING})\s*,\s*(?P<count>{_WORD})\s*[\])]")
"""A shot and its count, as ``Counter.most_common`` gives them."""

_CLOSING = re.compile(r"[\s,]*[\]})](,\s*dtype=[\w'<>|]+)?\)?;?")
"""The last bracket. After it may stand NumPy's `, dtype=uint8`, the end of `array(` or `Counter(`, and a semicolon."""

_FIRST_OF_MANY_BITS = re.compile(r"\s*\w+(\.\d*)?[\s,]+\w")
"""A value with another after it, as in 0, 1 or in 0. 1."""

_CHARACTERS_PER_BIT = 64
_SPARE_CHARACTERS = 1 << 16
"""With these, a bound on the length of an entry. What has not matched within it never will."""


class _Entry(NamedTuple):
    line: int
    shot: str
    count_text: str | None
    """None for a shot without a count."""


def is_literal(start: str) -> bool:
    """Whether a text begins as JSON or as a printed list or dictionary does."""
    return _OPENING.match(without_comments(start)) is not None


def read_literal(file: ShotFile, record: Record) -> Reading:
    if _NESTED_JSON.match(file.start_as_text() or ""):
        return _read_nested_json(file, record)
    entries = _Scanner(file, record).entries()
    sample = list(islice(entries, SAMPLE_ROWS))
    if not sample:
        return no_shots(record)

    has_counts = sample[0].count_text is not None
    # The entries are read as the rows of a table, with the shot in its first column and any count in its second.
    columns = Columns(shot=slice(0, 1), count_at=1 if has_counts else None)
    columns = columns.spelled_as_in([[entry.shot] for entry in sample])
    if has_counts and all(entry.shot.isdecimal() for entry in sample):  # The keys have no quotes.
        has_leading_zeros = any(len(entry.shot) > 1 and entry.shot.startswith("0") for entry in sample)
        columns = columns._replace(spelling=Spelling.STRING if has_leading_zeros else Spelling.DECIMAL)

    gatherer = Gatherer(record)
    for line, shot, count_text in chain(sample, entries):
        digits = columns.digits_of([shot], record)
        if not gatherer.fits(digits):
            remark = "; NumPy left these out when it printed" if shot == "..." else gatherer.remark_on(digits)
            raise unexpected(line, gatherer.expected, bare(shot), remark)
        if (count_text is not None) != has_counts:
            raise LineFault(line, "some shots have a count and some have none; give them all in one form")
        try:
            gatherer.add(digits, None if count_text is None else count_in(count_text), line)
        except LimitError:
            raise
        except TwoGraphError as error:
            raise LineFault(line, error) from None
    return columns.ordered(gatherer.reading(), record)


def _read_nested_json(file: ShotFile, record: Record) -> Reading:
    blocks = []
    num_characters = 0
    for block in file.blocks():
        num_characters += len(block)
        require_room_to_parse(num_characters)
        blocks.append(block)
    try:
        content = json.loads("".join(blocks), object_pairs_hook=_with_distinct_keys)
    except TwoGraphError:  # This is a ValueError too, but not one of those below.
        raise
    except json.JSONDecodeError as error:
        raise LineFault(error.lineno, f"this is not valid JSON ({error.msg}); repair the file") from None
    except (RecursionError, ValueError):
        raise FileError("it is JSON that is nested too deeply, or has a number that is too long") from None
    try:
        return read_object(content, record)
    except TypeError as error:
        raise FileError(str(error)) from None


def _with_distinct_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Python would keep only the last value of a repeated key, and the shots under the others would go unchecked."""
    content: dict[str, object] = {}
    for key, value in pairs:
        if key in content:
            raise FileError(f'the key "{shorten(key)}" occurs twice in one object; join what is under it')
        content[key] = value
    return content


class _Scanner:
    """Goes through a flat list or dictionary. It holds one block of the text, and any entry that straddles two."""

    def __init__(self, file: ShotFile, record: Record) -> None:
        self._blocks = _blocks_of_whole_words(file)
        self._is_of_one_bit = len(record.bits) == 1
        self._longest_entry = _CHARACTERS_PER_BIT * len(record.bits) + _SPARE_CHARACTERS
        self._text = ""
        self._position = 0
        self._line = 1
        """The line at the position."""

    def entries(self) -> Iterator[_Entry]:
        opening = self._peek(_OPENING)
        if opening is None:
            raise self._unexpected("a list or a dictionary")
        is_dictionary = opening["bracket"] == "{"
        is_enclosed = is_dictionary or self._holds_shots(opening)
        if is_enclosed:
            self._move_to(opening.end())

        item = _ITEM_OF_DICTIONARY if is_dictionary else _ITEM_OF_LIST
        while found := self._peek(item):
            self._move_to(found.start("shot"))
            line = self._line
            self._move_to(found.end())
            with_count = found if is_dictionary else _PAIR.fullmatch(found["shot"])
            if with_count is None:
                yield _Entry(line, found["shot"], None)
            else:
                yield _Entry(line, with_count["shot"], with_count["count"])

        if is_enclosed:
            closing = self._peek(_CLOSING)
            if closing is None:
                raise self._unexpected("a shot and its count" if is_dictionary else "a shot")
            self._move_to(closing.end())
        if self._rest():
            raise self._unexpected("the end of the file")

    def _holds_shots(self, opening: re.Match[str]) -> bool:
        """Whether the first bracket opens a list of shots. If not, it opens the first shot, and each has a line."""
        first = self._text[opening.end() :].lstrip()
        if self._is_of_one_bit and _FIRST_OF_MANY_BITS.match(first):
            return True  # Where a shot is one bit, [0, 1, 1] is three shots.
        begins_with_a_bit = first[:1].isalnum()  # A list of shots would go on with a quote or another bracket.
        return not begins_with_a_bit

    def _peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match at the position, with more of the file if that may help."""
        while not (found := pattern.match(self._text, self._position)):
            if len(self._text) - self._position > self._longest_entry or not self._extend():
                break
        return found

    def _extend(self) -> bool:
        """Take in the next block, if there is one."""
        block = next(self._blocks, None)
        if block is None:
            return False
        self._text = self._text[self._position :] + block
        self._position = 0
        return True

    def _move_to(self, position: int) -> None:
        self._line += self._text.count("\n", self._position, position)
        self._position = position

    def _rest(self) -> str:
        """Move past spaces and commas, and return the rest of that line. It is empty only at the end of the file."""
        while True:
            rest = self._text[self._position :].lstrip(", \t\n")
            self._move_to(len(self._text) - len(rest))
            if rest or not self._extend():
                return rest.partition("\n")[0]

    def _unexpected(self, expected: str) -> LineFault:
        line = self._line
        found = self._rest()
        if not found:
            return LineFault(line, "the file ends before its list or dictionary does; save it again")
        return unexpected(self._line, expected, found)


def _blocks_of_whole_words(file: ShotFile) -> Iterator[str]:
    """The text without comments or NumPy's wrappers, in blocks that end with a line, or else after a comma."""
    unfinished = ""
    for block in file.blocks():
        text = unfinished + block
        boundary = "\n" if "\n" in text else ","
        end = text.rfind(boundary) + 1  # This is 0 if there is no comma either.
        unfinished = text[end:]
        require_room_to_parse(len(unfinished))
        yield _tidied(text[:end])
    yield _tidied(unfinished)


def _tidied(text: str) -> str:
    text = without_comments(text)
    if "np." in text:
        return _NUMPY_SCALAR.sub(lambda scalar: scalar["truth"] or scalar["value"], text)
    return text
