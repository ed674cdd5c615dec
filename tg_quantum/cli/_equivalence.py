"""``tgq equiv``, ``tgq orbit`` and ``tgq classify``."""

from typing import Annotated, Any

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as o
from tg_quantum.cli._console import DIFFERS, command, listed, notice, print_json, print_table

Graph6 = Annotated[bool, Option("--graph6", help="Print only graph6 lines, which tgq analyze reads.")]


def _print_graphs(graphs: list[Any], key: str, as_json: bool, only_graph6: bool) -> None:
    from tg_quantum.files._graph6 import graph6_of

    rows = [{"graph6": graph6_of(graph), "edges": list(graph.edges)} for graph in graphs]
    if as_json:
        print_json({"count": len(rows), key: rows})
    elif only_graph6:
        print("\n".join(str(row["graph6"]) for row in rows))
    else:
        table = [(str(row["graph6"]), listed([f"{v}-{w}" for v, w in row["edges"]])) for row in rows]
        print_table([("graph6", "edges"), *table])
        print(f"{len(rows):,} {key}")


@o.reads_input
def equiv(
    reading: o.Reading,
    first: Annotated[str, Argument(help="A state, in any format; - for standard input.")],
    second: Annotated[str, Argument(help="Another state.")],
    as_json: o.Json = False,
) -> None:
    """Say whether two states are the same up to one-qubit Clifford gates, and by which gates."""
    from tg_quantum.cli._inputs import load

    a, b = (load(path, reading).state for path in (first, second))
    gates = tg.lc_equivalence(a, b)
    if as_json:
        print_json({"equivalent": gates is not None, "gates": gates})
    elif gates is None:
        sizes = f" ({a.num_qubits} and {b.num_qubits} qubits)" * (a.num_qubits != b.num_qubits)
        print(f"not equivalent under local Clifford gates{sizes}")
    else:
        needed = sorted(set(gates) - {"I"})
        print("equivalent: " + ("these gates take the first to the second" if needed else "the same state"))
        for name in needed:
            print(name, *(qubit for qubit, gate in enumerate(gates) if gate == name))
    raise typer.Exit(DIFFERS if gates is None else 0)


@o.reads_input
def orbit(
    reading: o.Reading,
    file: o.Input,
    up_to_isomorphism: Annotated[bool, Option("--up-to-isomorphism", help="One graph of each shape.")] = False,
    elc: Annotated[bool, Option("--elc", help="Use only edge-local complementation.")] = False,
    fewest_edges: Annotated[bool, Option("--fewest-edges", help="Give only the sparsest graph, at any size.")] = False,
    graph6: Graph6 = False,
    as_json: o.Json = False,
) -> None:
    """List the graphs whose graph states are local-Clifford equivalent to a state."""
    from tg_quantum.cli._inputs import load
    from tg_quantum.files._graph6 import graph6_of

    if fewest_edges and (elc or up_to_isomorphism):
        raise tg.TwoGraphError("--fewest-edges searches the whole orbit; drop --elc and --up-to-isomorphism")
    state = load(file, reading).state
    if not fewest_edges:
        graphs = tg.lc_orbit(state, up_to_isomorphism=up_to_isomorphism, moves="elc" if elc else "lc", progress=True)
        _print_graphs(graphs, "graphs", as_json, graph6)
        return
    best = tg.fewest_edges(state, seed=reading.seed, progress=True)
    edges, proof = (list(best.graph.edges), "proved minimal" if best.proved_minimal else "not proved minimal")
    if as_json:
        print_json(
            {
                "graph6": graph6_of(best.graph),
                "edges": edges,
                "gates": best.gates,
                "proved_minimal": best.proved_minimal,
            }
        )
    elif graph6:
        print(graph6_of(best.graph))
        notice(f"{len(edges)} edges, {proof}")
    else:
        pairs = listed([f"{v}-{w}" for v, w in edges])
        print_table([("edges", f"{len(edges)}, {proof}"), ("graph", pairs), ("gates", listed(best.gates))])


def classify(
    n: Annotated[int, Argument(min=1, metavar="N", help="The number of vertices.")],
    graph6: Graph6 = False,
    as_json: o.Json = False,
    limit: o.Limits = None,
) -> None:
    """List one sparsest graph from each local-Clifford class of connected graphs on N vertices."""
    with command(limit):
        _print_graphs(tg.lc_classes(n, progress=True), "classes", as_json, graph6)
