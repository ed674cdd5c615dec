"""The NetworkX graphs that we return."""

from __future__ import annotations

import networkx as nx

from tg_quantum._support._display import listed, with_picture

_EDGES_SHOWN = 24
"""About as many as fit on one line."""


class Graph(nx.Graph):  # type: ignore[misc]
    """A plain ``networkx.Graph``, but that it shows its edges when printed in a list, and its picture in a notebook."""

    def __repr__(self) -> str:
        edges = [f"{v}-{w}" for v, w in self.edges]
        return f"<Graph: {len(self)} vertices; edges {listed(edges, _EDGES_SHOWN)}>"

    def _repr_html_(self) -> str:
        return with_picture(self, repr(self))
