"""Stim circuit files."""

from __future__ import annotations

import contextlib
import re
from typing import Any

from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.stim._objects import stim_text
from tg_quantum.core._arguments import shorten
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError, NotCliffordError, TwoGraphError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting
from tg_quantum.files._rows import Row, below_title, is_prose
from tg_quantum.files._text import plain

_NOT_CLIFFORD_IN_STIM = re.compile(r"T|T_DAG|CC[XZ]|TOFFOLI|CH|CS|CSWAP|R_?[XYZ]+|U[123]?", re.IGNORECASE)


def _parsed(code: str) -> Any:
    import stim

    check_nesting(re.sub(r"\[[^\]\n]*\]|#.*", "", code) if "{" in code else "")
    return stim.Circuit(code + "\n")


def _is_stim_title(line: str) -> bool:
    """For a line that Stim does not take."""
    import stim

    first, *rest = line.partition("#")[0].split()
    with contextlib.suppress(IndexError):
        stim.gate_data(re.split(r"[(\[]", first)[0])
        # Only a sentence, such as "My first circuit", may begin with a gate's name.
        is_word = len(first) > 1 and first.istitle() and first.isalpha()
        return is_word and bool(rest) and rest[0].isalpha() and is_prose("".join(rest))
    return any(word.strip(",.:()").isalpha() for word in rest) or (not rest and is_prose(first))


def read_stim(text: str, hints: Hints) -> Source:
    """A text that Stim takes is taken as it stands. Only otherwise is it searched for a title and for typography."""
    if not re.search(r"^\s*[^#\s]", text, re.MULTILINE):
        raise FileError("it holds no Stim instruction")
    try:
        circuit = _parsed(text)
    except (ValueError, IndexError) as error:
        if isinstance(error, TwoGraphError):
            raise
        return Source(Kind.STIM_CIRCUIT, _tidied(text, hints))
    return Source(Kind.STIM_CIRCUIT, circuit, reread=lambda: circuit, text=text)


def _tidied(text: str, hints: Hints) -> Any:
    import stim

    text = plain(text)
    if printed := re.fullmatch(r"\s*stim\.Circuit\('''(.*)'''\)\s*", text, re.DOTALL):
        text = printed[1]
    lines = text.split("\n")
    rows = [Row(k, line.strip(), "", []) for k, line in enumerate(lines, 1) if line.partition("#")[0].strip()]
    rows = below_title(rows, lambda row: _is_stim_title(row.text), hints, keep=0)
    if not rows:
        raise FileError("it holds no Stim instruction")
    lines[: rows[0].line - 1] = [""] * (rows[0].line - 1)
    try:
        return _parsed("\n".join(lines))
    except TwoGraphError:
        raise
    except (ValueError, IndexError) as error:
        whole = str(error)
    for number, line in enumerate(lines, 1):
        try:
            stim.Circuit(line.lstrip("} \t") + ("\n}" if line.partition("#")[0].rstrip().endswith("{") else "\n"))
        except (ValueError, IndexError) as error:
            where = f"line {number}: `{shorten(line.strip())}`"
            if "Gate not found" in str(error) and _NOT_CLIFFORD_IN_STIM.fullmatch(re.split(r"[\s(]", line.strip())[0]):
                raise NotCliffordError(f"{where} is not a Clifford gate of Stim; remove or replace it") from None
            raise FileError(f"{where} is not valid Stim: {shorten(str(error), 200)}") from None
    raise FileError(f"not valid Stim: {whole}")


def write_stim(state: TwoGraphState, options: WriteOptions) -> str:
    return stim_text(state, options.method)
