"""The graph6 and sparse6 formats: one graph a line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing
from tg_quantum.files._rows import is_prose
from tg_quantum.files._text import plain
from tg_quantum.gf2._packing import Ints

_TITLE = re.compile(r"[A-Za-z][a-z]{3,}\d?|.*\s.*")
_HEADER = re.compile(r"^>>(graph|sparse)6<<")
_OFFSET = ord("?")
"""A character is six bits, added to this."""


def is_sparse(line: str) -> bool:
    return _HEADER.sub("", line).startswith(":")


def _size(line: str) -> tuple[int, int]:
    """The number of vertices, and where the edges begin. Each ~ at the start makes room for a longer number."""
    start, stop = (2, 8) if line.startswith("~~") else (1, 4) if line.startswith("~") else (0, 1)
    return sum(ord(digit) - _OFFSET << 6 * k for k, digit in enumerate(reversed(line[start:stop]))), stop


def _problem(line: str) -> str | None:
    body = line.removeprefix(":")
    if not re.fullmatch("[?-~]+", body):
        return "it has a character outside ? to ~"
    n, start = _size(body)
    fits = len(body) >= start if is_sparse(line) else len(body) == start + -(-n * (n - 1) // 12)
    return None if fits else "its length does not fit the number of vertices that it announces"


def is_graph6(line: str) -> bool:
    return _problem(line) is None


def parse_graph6(line: str) -> Any:
    if (problem := _problem(line)) is not None:
        raise FileError(f"{shorten(line)!r} is not {'sparse6' if is_sparse(line) else 'graph6'}: {problem}")
    n, start = _size(line.removeprefix(":"))
    as_num_qubits(n)
    if is_sparse(line):
        import networkx as nx

        with parsing("sparse6"):
            return nx.from_sparse6_bytes(line.encode())
    # Bit w(w - 1)/2 + v is the edge vw, for v < w.
    digits = np.frombuffer(line.encode(), np.uint8)[start:] - _OFFSET
    occupied = np.flatnonzero(digits)
    which, bit = np.nonzero(np.unpackbits(digits[occupied, None], axis=1)[:, 2:])
    places, columns = 6 * occupied[which] + bit, np.arange(n + 1) * np.arange(-1, n) // 2
    places = places[places < columns[-1]]
    w = np.searchsorted(columns, places, side="right") - 1
    return simple_graph(n, np.stack([places - columns[w], w], axis=1).tolist())


def graph6_lines(lines: Iterable[str], notes: list[Notice] | None = None) -> Iterator[tuple[int, str]]:
    """The numbered lines that should be graphs: no blank line, comment or leading title."""
    started = False
    for number, line in enumerate(lines, 1):
        content = _HEADER.sub("", re.sub(r"(#|//|%).*", "", plain(line)).strip().strip("\"',;"))
        if not started and _TITLE.fullmatch(content) and is_prose(content) and not is_graph6(content):
            if notes is not None:
                notes.append(
                    Notice(NoticeKind.TITLE, f"line {number}, {shorten(content)!r}, was passed over as a title")
                )
        elif content:
            started = True
            yield number, content


def read_graph6(text: str, hints: Hints) -> Any:
    lines = list(graph6_lines(text.split("\n"), hints.notes))
    if len(lines) != 1:
        raise FileError(f"it holds {len(lines)} graphs, and a state needs one; `tgq analyze` takes many")
    return parse_graph6(lines[0][1])


def _encoded(n: int, edges: Ints) -> str:
    tildes, length = (0, 1) if n < 63 else (1, 3) if n < 258_048 else (2, 6)
    size = "~" * tildes + "".join(chr(_OFFSET + (n >> 6 * k & 63)) for k in reversed(range(length)))
    v, w = edges.min(axis=1), edges.max(axis=1)
    places, digits = w * (w - 1) // 2 + v, np.full(-(-n * (n - 1) // 12), _OFFSET, np.uint8)
    np.add.at(digits, places // 6, (32 >> places % 6).astype(np.uint8))
    return size + digits.tobytes().decode()


def graph6_of(graph: Any) -> str:
    """For a simple graph on 0 … n - 1."""
    return _encoded(len(graph), np.array(graph.edges, np.int64).reshape(-1, 2))


def write_graph6(state: TwoGraphState, options: WriteOptions) -> str:
    require_graph_state(state, "graph6", loops=False)
    return _encoded(state.num_qubits, edge_array(array_of(state))) + "\n"


def write_sparse6(state: TwoGraphState, options: WriteOptions) -> bytes:
    import networkx as nx

    require_graph_state(state, "sparse6")
    return bytes(nx.to_sparse6_bytes(simple_graph(state.num_qubits, state.edges), header=False))
