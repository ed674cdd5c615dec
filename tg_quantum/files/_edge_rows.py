"""The ways in which one row of an edge list may spell its edges."""

from __future__ import annotations

import re

from tg_quantum.files._rows import Row, whole_number

NOT_AN_EDGE = "is not an edge; write two vertices a line, with no weight other than 1"

_DASHED_NUMBERS = re.compile(r"(\d+)(?:\s*(?:--|<->)\s*|-|\s+-\s+)(\d+)")
"""0-1, 0 - 1, 0 -- 1 or 0 <-> 1; but not 0 -1, which has a negative number."""

_NUMBERS_IN_BRACKETS = re.compile(r"[(\[]\s*(\d+)[\s,]+(\d+)\s*[)\]]")
"""(0, 1) or [0 1]."""

_TWO_TUPLES = re.compile(r"(\([^()]*,[^()]*\))[\s,;]*(\([^()]*,[^()]*\))")
"""(0, 0) (0, 1), which is how NetworkX writes an edge of a grid."""

_DASH_BETWEEN_VERTICES = re.compile(
    r"""
      (?<=[\w\s]) ( -- | <-> | (?<=\s)-(?=\s) )   # a -- b, a <-> b or a - b; but a-b may be one name
    | (?<=\d) - (?=\d+\s+\S+$)                    # 0-1 and then a weight
    """,
    re.VERBOSE,
)

_ATTRIBUTES = re.compile(r"[\s,;]*(?P<dictionary>\{\s*(?:['\"].*)?\})\s*$")
"""The dictionary that NetworkX writes after an edge: {} or {'weight': 1}."""

_WEIGHT = re.compile(r"['\"]weight['\"]:\s*(?:np\.\w+\()?(?P<value>[^,})]*)")
"""'weight': 1 or 'weight': np.float64(1.0)."""


def has_attributes(row: Row) -> bool:
    """Whether a row ends in the dictionary that NetworkX writes after an edge."""
    return _ATTRIBUTES.search(row.text) is not None


def edges_in(row: Row) -> list[list[str]]:
    """The cells of each edge in a row that stands under no header.

    A row holds one edge, perhaps with a weight as its third cell; or a lone vertex; or several numbered edges, as in
    "0-1, 2-3" or "(0, 1), (2, 3)". The caller checks the number of cells.
    """
    cells = row.cells
    if len(cells) == 2 and row.text.replace(" ", "").isdigit():  # By far the commonest row, so it is spared the rest.
        return [cells]

    text = row.text
    bare_row = row
    attributes = _ATTRIBUTES.search(text) if text.endswith("}") else None
    if attributes is not None:
        weight = _WEIGHT.search(attributes["dictionary"])
        if weight is not None and whole_number(weight["value"].strip()) != 1:
            raise row.error(NOT_AN_EDGE)
        text = text[: attributes.start()]
        bare_row = Row.of(row.line, text)

    tuples = _TWO_TUPLES.fullmatch(text)
    if tuples is not None:
        # Only attributes show that NetworkX wrote the row, and so that each tuple is the name of a vertex.
        if attributes is None:
            raise row.error("may be two edges, or one between two pairs; write one edge a line, with names in quotes")
        return [[tuples[1], tuples[2]]]
    return _numbered_edges(text) or [_cells_of_one_edge(text, bare_row)]


def _numbered_edges(text: str) -> list[list[str]]:
    """The edges of a text that has only dashed pairs of numbers, or only pairs in brackets; otherwise none."""
    for edge_pattern in (_DASHED_NUMBERS, _NUMBERS_IN_BRACKETS):
        edges = edge_pattern.findall(text)
        if edges and not edge_pattern.sub("", text).strip(" \t,;()[]{}"):
            return [list(ends) for ends in edges]
    return []


def _cells_of_one_edge(text: str, row: Row) -> list[str]:
    """A single dash separates the two vertices, unless the row has a separator. A semicolon may just end it."""
    spaced, num_dashes = _DASH_BETWEEN_VERTICES.subn(" ", text.rstrip(";"))
    if num_dashes == 1 and row.separator in ("", ";"):
        return Row.of(row.line, spaced).cells
    return row.cells
