"""GraphML and GML, in which node attributes carry L and Q."""

from __future__ import annotations

import io
import re
from typing import Any

from tg_quantum.adapters._networkx import to_networkx
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import check_nesting, parsing
from tg_quantum.files._text import decode


def _undirected(graph: Any, hints: Hints) -> Any:
    """With integer nodes if they are all numbers."""
    import networkx as nx

    if graph.is_directed():
        hints.doubt("the graph says that it is directed, as yEd's always do; its directions were ignored")
        graph = graph.to_undirected()
    numbered = all(re.fullmatch("0|[1-9][0-9]{0,17}", str(node)) for node in graph)
    return nx.relabel_nodes(graph, int) if numbered else graph


def _by_label(graph: Any) -> Any:
    """The graph with each node under its label, if they all have one of their own."""
    import networkx as nx

    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    return nx.relabel_nodes(graph, labels) if len(set(labels.values())) == len(graph) else graph


def read_gml(text: str, hints: Hints) -> Any:
    import networkx as nx

    check_nesting(re.sub(r'"[^"]*"', "", text).replace("[", "(").replace("]", ")"))
    with parsing("GML"):
        graph = nx.parse_gml(text, label=None)
    return _undirected(_by_label(graph), hints)


def read_graphml(data: bytes, hints: Hints) -> Any:
    import networkx as nx

    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']((?!utf)[\w-]+)", data, re.IGNORECASE)
    with parsing("GraphML"):
        text = data.decode(declared[1].decode()) if declared else decode(data)
        if "<!ENTITY" in text:
            raise FileError("it defines XML entities, which GraphML does not need; remove them")
        text = re.sub(r"^[^<]*(<\?xml[^>]*>)?", lambda start: "\n" * start.group().count("\n"), text)
        if len(re.findall(r"<(?:\w+:)?graph[\s>]", text)) > 1:
            raise FileError("it holds several graphs, and a state needs one; save one alone")
        graph = nx.parse_graphml(text)
    # yEd numbers its nodes n0, n1, … and shows their labels.
    return _undirected(_by_label(graph) if graph.is_directed() else graph, hints)


def write_graphml(state: TwoGraphState, options: WriteOptions) -> bytes:
    import networkx as nx

    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f]", "".join(state.labels or ())):
        raise TwoGraphError("a label holds a control character, which XML cannot; save as .json")
    buffer = io.BytesIO()
    nx.write_graphml_xml(to_networkx(state), buffer)
    return buffer.getvalue()
