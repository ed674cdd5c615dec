"""The graph6 and sparse6 formats of Brendan McKay's nauty: one graph a line.

Each character from ? to ~ is a *digit* of six bits. A line of graph6 has the number of vertices, and then a bit for
each pair v < w, in the order (0, 1), (0, 2), (1, 2), (0, 3), …; so that pair has the *place* w·(w - 1)/2 + v. We read
and write it with NumPy, which takes O(n²/6) steps on bytes and no step in Python for a pair that is no edge. A line of
sparse6 begins with a colon and the same number of vertices; its edges are left to NetworkX.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import FileError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._headers import is_prose
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing
from tg_quantum.files._text import plain
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import networkx as nx

_DIGIT_BITS = 6
_BASE = 1 << _DIGIT_BITS
_ZERO = ord("?")
"""The character of the digit 0."""

# The number of vertices is one digit, or ~ and three digits, or ~~ and six. Its first digit cannot be 63, which is ~.
_ONE_DIGIT_BELOW = 63
_THREE_DIGITS_BELOW = 63 * _BASE**2

_DIGITS = re.compile("[?-~]+")
_HEADER = re.compile(r"^>>(graph|sparse)6<<")
_COMMENT = re.compile(r"(#|//|%).*")
_WORD_OR_WORDS = re.compile(r"[A-Za-z][a-z]{3,}\d?|.*\s.*")
"""What a title looks like: one word such as "graph6", or anything with a space."""


def is_sparse(line: str) -> bool:
    """Whether a line is meant as sparse6, and not as graph6."""
    return _HEADER.sub("", line).startswith(":")


def is_graph6(line: str) -> bool:
    """Whether a line has the characters and the length of a graph in either format."""
    return _problem_with(line) is None


def parse_graph6(line: str) -> nx.Graph:
    """The graph on 0 … n - 1 of one line in either format, as ``graph6_lines`` gives it."""
    problem = _problem_with(line)
    if problem is not None:
        raise FileError(f"{shorten(line)!r} is not {'sparse6' if is_sparse(line) else 'graph6'}: {problem}")
    n, size_length = _announced_size(line.removeprefix(":"))
    as_num_qubits(n)
    if is_sparse(line):
        import networkx as nx

        with parsing("sparse6"):
            return nx.from_sparse6_bytes(line.encode())
    return simple_graph(n, _decoded_edges(line[size_length:], n).tolist())


def graph6_lines(lines: Iterable[str], notes: list[Notice] | None = None) -> Iterator[tuple[int, str]]:
    """The number and the content of each line that should be a graph: no blank line, comment or leading title.

    Each title that is passed over is added to ``notes``, if those are given.
    """
    seen_per_graph = False
    for number, line in enumerate(lines, 1):
        # A spreadsheet may add quotation marks and separators, and none of those is a digit.
        content = _COMMENT.sub("", plain(line)).strip().strip("\"',;")
        content = _HEADER.sub("", content)
        if not content:
            continue
        if seen_per_graph or not _is_title(content):
            seen_per_graph = True
            yield number, content
        elif notes is not None:
            notes.append(Notice(NoticeKind.TITLE, f"line {number}, {shorten(content)!r}, was passed over as a title"))


def read_graph6(text: str, hints: Hints) -> nx.Graph:
    """The one graph in a file of either format."""
    graphs = [content for _, content in graph6_lines(text.split("\n"), hints.notes)]
    if len(graphs) != 1:
        raise FileError(f"it holds {len(graphs)} graphs, and a state needs one; `tgq analyze` takes many")
    return parse_graph6(graphs[0])


def graph6_of(graph: nx.Graph) -> str:
    """The line of graph6, without a line end, for a simple graph on 0 … n - 1."""
    return _encoded(len(graph), np.array(graph.edges, np.int64).reshape(-1, 2))


def write_graph6(state: TwoGraphState, options: WriteOptions) -> str:
    """Write a graph state as one line of graph6, without a header. The format has no loops."""
    require_graph_state(state, "graph6", loops=False)
    return _encoded(state.num_qubits, edge_array(array_of(state))) + "\n"


def write_sparse6(state: TwoGraphState, options: WriteOptions) -> bytes:
    """Write a graph state as one line of sparse6, without a header."""
    import networkx as nx

    require_graph_state(state, "sparse6")
    return bytes(nx.to_sparse6_bytes(simple_graph(state.num_qubits, state.edges), header=False))


def _is_title(content: str) -> bool:
    """A word is made of valid digits, but seldom has the length that its first letter announces."""
    return _WORD_OR_WORDS.fullmatch(content) is not None and is_prose(content) and not is_graph6(content)


def _problem_with(line: str) -> str | None:
    """Why a line is not a graph; None if nothing shows without decoding its edges."""
    digits = line.removeprefix(":")
    if not _DIGITS.fullmatch(digits):
        return "it has a character outside ? to ~"
    n, size_length = _announced_size(digits)
    edges_length = len(digits) - size_length
    fits = edges_length >= 0 if is_sparse(line) else edges_length == _digits_for_pairs(n)
    return None if fits else "its length does not fit the number of vertices that it announces"


def _announced_size(digits: str) -> tuple[int, int]:
    """The number of vertices, and how many characters it takes up."""
    if not digits.startswith("~"):
        return ord(digits[0]) - _ZERO, 1
    start, stop = (2, 8) if digits.startswith("~~") else (1, 4)
    n = 0
    for digit in digits[start:stop]:
        n = n * _BASE + ord(digit) - _ZERO
    return n, stop


def _encoded_size(n: int) -> str:
    if n < _ONE_DIGIT_BELOW:
        return chr(_ZERO + n)
    prefix, num_digits = ("~", 3) if n < _THREE_DIGITS_BELOW else ("~~", 6)
    digits = [n // _BASE**power % _BASE for power in reversed(range(num_digits))]
    return prefix + "".join(chr(_ZERO + digit) for digit in digits)


def _digits_for_pairs(n: int) -> int:
    """How many digits hold a bit for each pair of n vertices. The last one is padded."""
    num_pairs = n * (n - 1) // 2
    return (num_pairs + _DIGIT_BITS - 1) // _DIGIT_BITS


def _decoded_edges(characters: str, n: int) -> Ints:
    """The pairs (v, w) whose bits are set."""
    digits = np.frombuffer(characters.encode(), np.uint8) - _ZERO
    # Only the digits that are not 0 are unpacked, which keeps a large graph with few edges cheap.
    nonzero = np.flatnonzero(digits)
    bits = np.unpackbits(digits[nonzero, None], axis=1)[:, -_DIGIT_BITS:]
    which_digit, which_bit = np.nonzero(bits)
    places = _DIGIT_BITS * nonzero[which_digit] + which_bit

    # The pairs (0, w) … (w - 1, w) begin at first_place[w]. Past the last pair there is only padding.
    vertices = np.arange(n + 1)
    first_place = vertices * (vertices - 1) // 2
    places = places[places < first_place[n]]
    w = np.searchsorted(first_place, places, side="right") - 1
    v = places - first_place[w]
    return np.stack([v, w], axis=1)


def _encoded(n: int, edges: Ints) -> str:
    """The line of graph6 for n vertices and these edges, of which none is a loop or occurs twice."""
    v = edges.min(axis=1)
    w = edges.max(axis=1)
    which_digit, which_bit = np.divmod(w * (w - 1) // 2 + v, _DIGIT_BITS)
    bit_values = 1 << (_DIGIT_BITS - 1 - which_bit)  # A digit's first bit is its highest.
    characters = np.full(_digits_for_pairs(n), _ZERO, np.uint8)
    np.add.at(characters, which_digit, bit_values.astype(np.uint8))
    return _encoded_size(n) + characters.tobytes().decode()
