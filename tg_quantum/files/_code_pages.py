"""The doubt about names in a file that is not Unicode. Such a file does not say which code page it is in."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from tg_quantum.adapters._sources import Kind, classify
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError
from tg_quantum.files._contents import Content
from tg_quantum.files._hints import Hints
from tg_quantum.files._text import has_stray_bytes

_NOT_UTF_8 = "the file is not UTF-8, so it was read in the Western code page Windows-1252"
_SAVE_AS_UTF_8 = "if its encoding is another, such as cp1251 or GBK, save it as UTF-8"


@contextmanager
def mentioning_code_page(data: bytes) -> Iterator[None]:
    """Add to a refusal of a text that its encoding was guessed, since that may be the true cause."""
    try:
        yield
    except FileError as error:
        is_text = b"\0" not in data
        if is_text and has_stray_bytes(data):
            raise FileError(f"{error}; besides, {_NOT_UTF_8}; {_SAVE_AS_UTF_8}") from None
        raise


def question_names(data: bytes, content: Content, hints: Hints) -> None:
    """Doubt the first label that rests on a guess at the encoding. Titles and comments do not matter."""
    if not has_stray_bytes(data):
        return
    sure_text = unicodedata.normalize("NFKC", data.decode(errors="ignore"))
    for label in _labels_of(content):
        if not label.isascii() and unicodedata.normalize("NFKC", label) not in sure_text:
            hints.doubt(f"{_NOT_UTF_8}, which gave the name {shorten(label)!r}; {_SAVE_AS_UTF_8}")
            return


def _labels_of(content: Content) -> list[str]:
    kind, classified = classify(content)
    if kind is Kind.GRAPH:
        return [str(name) for node_and_label in classified.nodes(data="label", default="") for name in node_and_label]
    if kind in (Kind.STATE, Kind.MIXED):
        return list(classified.labels or ())
    return []
