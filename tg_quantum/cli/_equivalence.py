"""``tgq equiv``, ``tgq orbit`` and ``tgq classify``."""

import itertools
import re
from collections.abc import Iterator
from typing import Annotated, Any

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum._support._choices import Moves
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
    permute: Annotated[bool, Option("--permute", help="Let the qubits be permuted; codes are taken too.")] = False,
) -> None:
    """Say whether two states are the same up to one-qubit Clifford gates, and by which gates."""
    from tg_quantum.cli._inputs import load

    a, b = (load(path, reading, mixed=True).state for path in (first, second))
    if not permute and any(isinstance(state, tg.MixedState) for state in (a, b)):
        raise tg.TwoGraphError("codes and mixed states are compared only with --permute")
    found = tg.lc_isomorphism(a, b) if permute else None
    gates = found.gates if found else None if permute else tg.lc_equivalence(a, b)
    moves = [f"{v}→{w}" for v, w in enumerate(found.permutation if found else ()) if v != w]
    if as_json:
        permutation = {"permutation": found and found.permutation} if permute else {}
        print_json({"equivalent": gates is not None, "gates": gates, **permutation})
    elif gates is None:
        sizes = f" ({a.num_qubits} and {b.num_qubits} qubits)" * (a.num_qubits != b.num_qubits)
        hint = " and permutations" if permute else "" if sizes else "; --permute also lets the qubits be permuted"
        print(f"not equivalent under local Clifford gates{hint}{sizes}")
    else:
        needed = sorted(set(gates) - {"I"})
        print("equivalent: " + ("these gates take the first to the second" if needed or moves else "the same state"))
        for name in needed:
            print(name, *(qubit for qubit, gate in enumerate(gates) if gate == name))
        if moves:
            print("then move the qubits:", *moves)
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
    output: o.Picture = None,
) -> None:
    """List the graphs whose graph states are local-Clifford equivalent to a state."""
    from tg_quantum.cli._inputs import load
    from tg_quantum.cli._outputs import deliver_picture, picture_format
    from tg_quantum.files._graph6 import graph6_of

    if fewest_edges and (elc or up_to_isomorphism):
        raise tg.TwoGraphError("--fewest-edges searches the whole orbit; drop --elc and --up-to-isomorphism")
    if output and (elc or fewest_edges):
        raise tg.TwoGraphError("--output draws the moves of local complementation; drop --elc and --fewest-edges")
    state = load(file, reading).state
    if output:
        format = picture_format(file, output)
        deliver_picture(tg.draw_orbit(state, up_to_isomorphism=up_to_isomorphism), output, format)
    if not fewest_edges:
        moves: Moves = "elc" if elc else "lc"
        graphs = tg.lc_orbit(state, up_to_isomorphism=up_to_isomorphism, moves=moves, progress=True)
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


def _states_in(path: str) -> Iterator[tuple[str, Any]]:
    """Each graph6 line of a file, or its one state or code, with a name."""
    from tg_quantum.cli._batch import lines_or_content
    from tg_quantum.cli._inputs import load
    from tg_quantum.files._formats import naming
    from tg_quantum.files._graph6 import parse_graph6

    content = lines_or_content(path, None)
    if isinstance(content, tuple):
        yield path, load(path, o.Reading(), mixed=True, content=content).state
        return
    for number, line in content:
        with naming(f"{path}, line {number}"):
            graph = parse_graph6(line)
        yield f"{path}:{number}", graph


def _sort_into_classes(paths: list[str], as_json: bool, only_graph6: bool) -> None:
    from tg_quantum.files._graph6 import graph6_of

    classes: dict[Any, tuple[Any, list[str]]] = {}
    for name, state in itertools.chain.from_iterable(map(_states_in, paths)):
        classes.setdefault(tg.lc_class(state), (state, []))[1].append(name)
    if only_graph6 and not as_json:
        print("\n".join(graph6_of(tg.to_graph_state(first).graph) for first, _ in classes.values()))
        return
    rows = [{"automorphisms": tg.automorphisms(first).order, "members": names} for first, names in classes.values()]
    if as_json:
        print_json({"count": len(rows), "classes": rows})
        return
    table = [
        (f"{row['automorphisms']:,}", listed(names)) for row, (_, names) in zip(rows, classes.values(), strict=True)
    ]
    print_table([("automorphisms", "members"), *table])
    print(f"{len(rows):,} classes")


def classify(
    n: Annotated[
        list[str],
        Argument(metavar="N | FILE...", help="A number of vertices; or files of states, codes or graph6 lines."),
    ],
    graph6: Graph6 = False,
    as_json: o.Json = False,
    limit: o.Limits = None,
) -> None:
    """Sort inputs into classes under local gates and permutations, or list a graph from each class on N vertices."""
    with command(limit):
        if len(n) == 1 and re.fullmatch(r"[+-]?\d{1,18}", n[0]):
            _print_graphs(tg.lc_classes(int(n[0]), progress=True), "classes", as_json, graph6)
        else:
            _sort_into_classes(n, as_json, graph6)
