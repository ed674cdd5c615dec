"""GraphML and GML, in which node attributes carry L and Q. NetworkX parses both."""

from __future__ import annotations

import io
import re
from typing import TYPE_CHECKING

from tg_quantum.adapters._networkx import to_networkx
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._code_pages import question_names
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting, parsing
from tg_quantum.files._text import decode

if TYPE_CHECKING:
    import networkx as nx

_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,17}")
"""A number that fits in 64 bits and has no leading zero, so that no two names become the same number."""

_DECLARED_CODE_PAGE = re.compile(rb"\s*<\?xml[^>]*encoding=[\"'](?P<name>(?!utf)[\w-]+)", re.IGNORECASE)
"""An encoding in the XML declaration. A claim of UTF is not believed, since editors convert files and leave it."""

_PREAMBLE = re.compile(r"^[^<]*(<\?xml[^>]*>)?")
"""Any title, and the XML declaration."""

_GRAPH_TAG = re.compile(r"<(?:\w+:)?graph[\s>]")
_FORBIDDEN_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f]")


def read_gml(text: str, hints: Hints) -> nx.Graph:
    """The graph of a GML file. Its nodes go by their labels if they can, and otherwise by their ids."""
    import networkx as nx

    without_strings = re.sub(r'"[^"]*"', "", text)
    check_nesting(without_strings.replace("[", "(").replace("]", ")"))
    with parsing("GML"):
        graph = nx.parse_gml(text, label=None)
    return with_integer_nodes(undirected(_named_by_labels(graph), hints))


def read_graphml(data: bytes, hints: Hints) -> nx.Graph:
    """The one graph of a GraphML file. It takes bytes because XML may declare its own encoding."""
    import networkx as nx

    code_page = _DECLARED_CODE_PAGE.match(data)
    with parsing("GraphML"):
        text = decode(data) if code_page is None else data.decode(code_page["name"].decode())
        # Entities that refer to each other can make a small file expand without bound.
        if "<!ENTITY" in text:
            raise FileError("it defines XML entities, which GraphML does not need; remove them")
        # The preamble's line ends stay, so that the parser's messages have the right lines.
        text = _PREAMBLE.sub(lambda preamble: "\n" * preamble[0].count("\n"), text)
        if len(_GRAPH_TAG.findall(text)) > 1:
            raise FileError("it holds several graphs, and a state needs one; save one alone")
        graph = nx.parse_graphml(text)
    # The editor yEd calls every graph directed. It numbers its nodes n0, n1, … and shows their labels.
    if graph.is_directed():
        graph = _named_by_labels(graph)
    if code_page is None:
        question_names(data, graph, hints)
    return with_integer_nodes(undirected(graph, hints))


def write_graphml(state: TwoGraphState, options: WriteOptions) -> bytes:
    """The graph of ``to_networkx``, with all of its attributes."""
    import networkx as nx

    if any(map(_FORBIDDEN_IN_XML.search, state.labels or ())):
        raise TwoGraphError("a label holds a control character, which XML cannot; save as .json")
    buffer = io.BytesIO()
    nx.write_graphml_xml(to_networkx(state), buffer)
    return buffer.getvalue()


def undirected(graph: nx.Graph, hints: Hints) -> nx.Graph:
    """The graph without directions. There is no doubt about that if every edge runs both ways."""
    if not graph.is_directed():
        return graph
    if not all(graph.has_edge(w, v) for v, w in graph.edges()):
        hints.doubt("the graph says that it is directed, as yEd's always do; its directions were ignored")
    return graph.to_undirected()


def with_integer_nodes(graph: nx.Graph) -> nx.Graph:
    """The graph with integers for its nodes, if they all spell one."""
    import networkx as nx

    are_numbers = all(_PLAIN_NUMBER.fullmatch(str(node)) for node in graph)
    return nx.relabel_nodes(graph, int) if are_numbers else graph


def _named_by_labels(graph: nx.Graph) -> nx.Graph:
    """The graph with each node under its label, if they all have one of their own."""
    import networkx as nx

    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    return nx.relabel_nodes(graph, labels) if len(set(labels.values())) == len(graph) else graph
