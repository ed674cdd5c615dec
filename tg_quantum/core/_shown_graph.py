"""The NetworkX graphs that we return."""

from __future__ import annotations

import networkx as nx

from tg_quantum._support._display import listed, with_picture


class Graph(nx.Graph):  # type: ignore[misc]
    """A plain ``networkx.Graph``, but that it shows its edges when printed in a list, and its picture in a notebook."""

    def __repr__(self) -> str:
        return f"<Graph: {len(self)} vertices; edges {listed([f'{v}-{w}' for v, w in self.edges], 24)}>"

    def _repr_html_(self) -> str:
        return with_picture(self, repr(self))
