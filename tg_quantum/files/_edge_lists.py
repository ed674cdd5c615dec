"""Edge lists: two vertices a line, numbered or named. A vertex without edges stands alone on a line.

Nearly any text could be taken for an edge list, since any two words make an edge. So most of this module looks for
signs that a line is something else, such as a title, a header or a count of the vertices, and then refuses the file or
voices a doubt.
"""

from __future__ import annotations

import ast
import re
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import FileError
from tg_quantum.files._bit_tables import has_two_halves
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._edge_rows import NOT_AN_EDGE, edges_in, has_attributes
from tg_quantum.files._graph_only import require_graph_state
from tg_quantum.files._headers import (
    LETTER,
    MOST_TITLE_ROWS,
    Header,
    below_title,
    count_words,
    find_header,
    is_prose,
    names_a_code,
    numbers_in,
    under_header,
)
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Entry, Row, bracketed_rows, rows_of, whole_number
from tg_quantum.files._text import plain
from tg_quantum.files._vertices import graph_of

if TYPE_CHECKING:
    import networkx as nx

# What a header may call the columns of an edge's two ends.
_FIRST_END = r"source|from|src|start|tail|control|u|i|(node|vertex|qubit)[ _]?[1a]"
_SECOND_END = r"target|to|dst|end|head|v|j|(node|vertex|qubit)[ _]?[2b]"

_WEIGHT_COLUMN = re.compile(r"w|wt|weights?", re.IGNORECASE)

_AROUND_PRINTED_LIST = re.compile(
    r"""
    \s* (?: \w+ \s*=\s* )?                                  # edges =
    (?: (?:(?:Out)?EdgeView|CouplingMap) \( (?P<called>.*) \)   # NetworkX's EdgeView([…]), Qiskit's CouplingMap([…])
      | (?:EdgeList)? (?P<bare> [\[{] .* )                    # rustworkx's EdgeList[…], or a list or a set
    ) \s*
    """,
    re.DOTALL | re.VERBOSE,
)

_LEADING_COMMENTS = re.compile(r"\A(\s*#.*\n)+")

_NAME_OR_ARROW = re.compile(r"[^\s,;|()\[\]{}'\"]+")
"""A run of characters between spaces, separators, quotation marks and brackets of any kind."""

_THREE_BITS = re.compile(r"[01][\s,;]+[01][\s,;]+1")
"""A row that may be a weighted edge, a check on three qubits or a basis state."""

_NAME_LIKE_COMMENT = re.compile(r"(^|\s)[#%]\w")


def read_edges(text: str, hints: Hints) -> nx.Graph:
    """The graph of an edge list, which may also be a table with a header, or a list as Python prints it."""
    entries = _printed_pairs(text)
    if entries is None:
        entries = _entries_of_rows(text, hints)
    return graph_of(entries, hints)


def has_edge_header(rows: list[Row]) -> bool:
    """Whether a header names the columns of an edge's two ends."""
    return _named_header_of(rows) is not None


def looks_like_edges(rows: list[Row]) -> bool:
    """Any two words make an edge, so content alone must show numbers, a header, or a name that recurs."""
    if re.search(r"\b\d+\b", rows[-1].text) or _header_of(rows) is not None:
        return True
    words = [word for row in rows for word in _NAME_OR_ARROW.findall(row.text)]
    names = [word for word in words if word.strip("-<>")]  # A dash or an arrow is no name.
    return len(set(names)) < len(names)


def write_edges(state: TwoGraphState, options: WriteOptions) -> str:
    """A line for each edge and loop, and then one for each vertex that has neither."""
    require_graph_state(state, "an edge list")
    edges = edge_array(array_of(state), loops=True)
    lone_vertices = np.setdiff1d(np.arange(state.num_qubits), edges)
    lines = [f"{v} {w}\n" for v, w in edges.tolist()]
    lines += [f"{v}\n" for v in lone_vertices]
    return "".join(lines)


def _printed_pairs(text: str) -> list[Entry] | None:
    """The edges of a printed list or set of pairs, such as NetworkX's ``graph.edges``; None for any other text."""
    printed = _AROUND_PRINTED_LIST.fullmatch(_LEADING_COMMENTS.sub("", plain(text)))
    if printed is None:
        return None
    try:
        pairs = ast.literal_eval((printed["called"] or printed["bare"] or "").strip())
    except (ValueError, SyntaxError, TypeError, MemoryError):
        return None
    if not isinstance(pairs, list | set):
        return None
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        return None
    return [Entry(Row.unsplit(1, str(pair)), [str(end) for end in pair]) for pair in pairs]


def _entries_of_rows(text: str, hints: Hints) -> list[Entry]:
    """The edges and lone vertices of a text that is read row by row."""
    rows = list(rows_of(text, names=True))
    if has_two_halves(rows):
        raise FileError("it is a check matrix [X|Z], not an edge list; name it .checks, or give the format")
    # Brackets around dashed edges, as in [0-1, 1-2], do not make a matrix.
    matrix_rows = bracketed_rows(text) if rows and "-" not in text else None
    entries = _entries_in(matrix_rows or rows, hints)
    if not entries:
        return []
    has_header = _header_of(rows) is not None
    if hints.format_is_guessed and not has_header and all(_THREE_BITS.fullmatch(row.text) for row, _ in entries):
        hints.doubt(
            "the rows of three bits were read as edges with the weight 1; give the format, edges or checks, or put "
            "the heading Hx or Hz above the checks of a CSS code"
        )
    has_names = whole_number(entries[0].cells[0]) is None
    if has_names:
        _question_names(text, entries, has_header, hints)
    elif not matrix_rows and not has_header:
        _question_counts(entries, hints)
    return entries


def _header_of(rows: list[Row]) -> Header | None:
    return _named_header_of(rows) or _data_frame_header_of(rows)


def _data_frame_header_of(rows: list[Row]) -> Header | None:
    """The header that a data frame writes for two columns, whatever their names: ",0,1", or "0,1" without its index."""
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
        names = row.cells
        has_weights = len(names) == 3 and _WEIGHT_COLUMN.fullmatch(names[2]) is not None
        body = rows[position + 1 :]
        if not body or not (len(names) == 2 or has_weights):
            continue
        begins_with_empty_cell = row.fields[: len(names) + 1] == ["", *names]
        if begins_with_empty_cell:
            index = numbers_in([below.fields[0] for below in body])
            each_row_has_own_number = len(set(index)) == len(body)
            return Header(position, list(range(1, len(names) + 1))) if each_row_has_own_number else None
        # A tab before the first name is lost as indentation, so only the longer rows below show the index.
        if row.separator == "\t" and all(_is_indexed(below, number, len(names)) for number, below in enumerate(body)):
            return Header(position, list(range(len(names))))
    return Header(0, [0, 1]) if _begins_with_column_numbers(rows) else None


def _begins_with_column_numbers(rows: list[Row]) -> bool:
    """Whether a first row "0,1" is a header and no edge: that edge comes again, or the vertices have names."""
    if len(rows) < 2 or rows[0].text != "0,1":
        return False
    has_names = all(whole_number(cell) is None for cell in rows[1].cells + rows[-1].cells)
    return has_names or any(row.text == "0,1" for row in rows[1:])


def _is_indexed(row: Row, index: int, num_columns: int) -> bool:
    return len(row.fields) == num_columns + 1 and row.fields[0] == str(index)


def _named_header_of(rows: list[Row]) -> Header | None:
    """The row that names the columns. If one of those names recurs, as u or v may, that row is an edge instead."""
    header = find_header(rows, (_FIRST_END, _SECOND_END), optional="weight")
    if header is None:
        return None
    names = {rows[header.position].fields[column] for column in header.columns}
    for position, row in enumerate(rows):
        if position != header.position and names.intersection(row.fields):
            return None
    return header


def _entries_in(rows: list[Row], hints: Hints) -> list[Entry]:
    """The edges and lone vertices below any title or header, without their weights."""
    header = _header_of(rows)
    weighted: list[Entry] = []
    if header is None:
        for row in below_title(rows, lambda row: _is_title(row, rows, hints), hints):
            weighted += [Entry(row, cells) for cells in edges_in(row)]
    else:
        for row, cells in under_header(rows, header, hints):
            lacks_weight = cells[2:] == [""]
            weighted.append(Entry(row, cells[:2] if lacks_weight else cells))
        _question_header(rows[header.position], header, weighted, hints)

    for entry in weighted:
        _require_edge_or_vertex(entry)
    lone_vertices = [cells[0] for _, cells in weighted if len(cells) == 1]
    if len(set(lone_vertices)) < len(lone_vertices):
        raise FileError("a vertex stands alone on more than one line, so a column may be missing")
    rows_with_weight = [row for row, cells in weighted if len(cells) == 3]
    if not rows_with_weight:
        return weighted
    if header is None and any(len(cells) == 2 for _, cells in weighted):
        raise rows_with_weight[0].error("has three cells where other rows have two; give every edge a weight, or none")
    return [Entry(row, cells[:2]) for row, cells in weighted]


def _question_header(row: Row, header: Header, entries: list[Entry], hints: Hints) -> None:
    """Doubt a header such as "node1,node2" or "u v" if the vertices below it are named in the same way."""
    stems = {_stem_of(row.fields[column]) for column in header.columns[:2]}
    is_like_an_edge = len(stems) == 1 and len(row.fields) == 2 and whole_number(row.fields[0]) is None
    names = (cell for entry in entries for cell in entry.cells if cell[:1].isalpha())
    if is_like_an_edge and not stems.isdisjoint(map(_stem_of, names)):
        hints.doubt(
            f"line {row.line}: {row.text!r} was read as a header, not as an edge; write source and target in its "
            "place, or above it if it is an edge"
        )


def _stem_of(name: str) -> str:
    """A name without its number or else its last letter: node for node12 and nodeA, and nothing for u."""
    return name.rstrip("0123456789") if name[-1:].isdigit() else name[:-1]


def _require_edge_or_vertex(entry: Entry) -> None:
    """Refuse all but one vertex, two vertices, or two vertices and the weight 1."""
    row, cells = entry
    if row.text.count('"') % 2 == 1:
        raise row.error("has a quotation mark that is not closed; keep each name on one line")
    lacks_other_end = len(cells) == 1 and len(row.fields) > 1 and "" in row.fields
    if "" in cells or lacks_other_end:
        raise row.error("has an empty cell; fill it in, or write a vertex without edges alone on its line")
    has_weight_one = len(cells) == 3 and whole_number(cells[2]) == 1
    if len(cells) not in (1, 2) and not has_weight_one:
        raise row.error(NOT_AN_EDGE)


def _is_title(row: Row, rows: list[Row], hints: Hints) -> bool:
    """Whether one of the top rows is a title, going by how it differs from the last row, which cannot be one."""
    last_edge = edges_in(rows[-1])[-1]
    if names_a_code(row.text):
        return True
    if has_attributes(row) or not re.search(LETTER, row.text):
        return False
    if all(whole_number(end) is not None for end in last_edge[:2]):
        return _is_title_above_numbers(row, rows[-1], hints)
    return _is_title_above_names(row, rows, last_edge, hints)


def _is_title_above_numbers(row: Row, last_row: Row, hints: Hints) -> bool:
    """For a row with a letter in it. "Graph of 4 vertices" is a title, but "0 x" and "e 0 1" are damaged edges."""
    cells = row.cells
    num_numbers = sum(whole_number(cell) is not None for cell in cells)
    if num_numbers == 0:
        if len(cells) == 2:
            hints.doubt(f"line {row.line}: {row.text!r} was read as a header, not as an edge; begin it with #")
        names_three_columns = len(cells) == len(last_row.cells) == 3 and row.separator == last_row.separator
        is_sentence = not row.separator and count_words(row.text) > 1
        if names_three_columns and not is_sentence and not _WEIGHT_COLUMN.fullmatch(cells[2]):
            hints.doubt(
                f"line {row.line}: the columns {row.text!r} were read as two vertices and a weight; name the vertices' "
                "columns source and target"
            )
        return True
    return len(cells) > 2 and (num_numbers == 1 or count_words(row.text) > 1)


def _is_title_above_names(row: Row, rows: list[Row], last_edge: list[str], hints: Hints) -> bool:
    """Words that never recur may be a title or names. Their shape decides, and either way the user is warned."""
    cells = row.cells
    later_cells = {cell for later in rows if later.line > row.line for cell in later.cells}
    if later_cells.intersection(cells) or not is_prose(row.text):
        return False
    has_other_separator = row.separator != rows[-1].separator
    has_third_word = len(cells) > 2 and whole_number(cells[2]) is None
    if (has_other_separator or has_third_word) and len(last_edge) > 1:
        hints.doubt(f"line {row.line}: {row.text!r} was passed over as a title; begin it with # if it is one")
        return True
    hints.doubt(f"line {row.line}: {row.text!r} was read as part of the graph; if it is a title, begin it with #")
    return False


def _question_counts(entries: list[Entry], hints: Hints) -> None:
    """Many formats begin with the number of vertices, and perhaps of edges, which look like a vertex or an edge."""
    first, *others = entries
    num_vertices = _number_or_zero(first.cells[0])
    later_vertices = [_number_or_zero(cell) for entry in others for cell in entry.cells]
    # A list that ends in a lone vertex does write such vertices, so its first line needs no other explanation.
    if num_vertices == 0 or not later_vertices or len(others[-1].cells) == 1:
        return
    highest = max(later_vertices)
    line = first.row.line

    if len(first.cells) == 1:
        if highest == num_vertices - 1:
            raise first.row.error("may be a count of vertices or a vertex; delete a count, or move a vertex to the end")
        if highest < num_vertices:
            hints.doubt(f"line {line} was read as a vertex; if it counts the vertices, delete it")
        return

    is_alone_on_its_line = others[0].row.line != line
    counts_edges = _number_or_zero(first.cells[1]) == len(others)
    is_numbered_from_1 = min(later_vertices) > 0
    counts_vertices = highest < num_vertices or (highest == num_vertices and is_numbered_from_1)
    if is_alone_on_its_line and counts_edges and counts_vertices:
        hints.doubt(f"line {line} was read as an edge; if it counts the vertices and edges, delete it")


def _number_or_zero(cell: str) -> int:
    """A cell that is no number is refused later, when the graph is built."""
    return whole_number(cell) or 0


def _question_names(text: str, entries: list[Entry], has_header: bool, hints: Hints) -> None:
    """Look for signs that names were cut in the wrong place: at a separator, at a dash, or at a comment's mark."""
    separators = {row.separator for row, cells in entries if len(cells) > 1}
    if len(separators) > 1:
        hints.doubt("the lines differ in what separates their names; put a name in quotes if it holds , ; or |")

    mentions = [cell for entry in entries for cell in entry.cells]
    names = set(mentions)
    none_recurs = len(names) == len(mentions)
    if none_recurs and not has_header and all(re.fullmatch(r"\w+-\w+", name) for name in names):
        raise entries[0].row.error("may hold names with a dash, or edges; write a - b, or add the header source,target")

    for number, line in enumerate(text.split("\n"), 1):
        if not _NAME_LIKE_COMMENT.search(line):
            continue
        # With its comment, would the line be an edge from a vertex of the graph to a new one?
        cells = Row.of(number, line).cells
        if len(cells) == 2 and (cells[0] in names) != (cells[1] in names):
            hints.doubt(f"line {number}: {line.strip()!r} was read as having a comment; quote a name with # or %")
