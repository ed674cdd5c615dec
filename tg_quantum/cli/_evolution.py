"""``tgq trace`` and ``tgq explain``."""

import itertools
from enum import StrEnum
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

import tg_quantum as tg
from tg_quantum._support._choices import Every
from tg_quantum.cli import _options as o
from tg_quantum.cli._console import inert, print_json


class Quantity(StrEnum):
    entropy = "entropy"
    mutual_information = "mutual-information"
    negativity = "negativity"
    ghz = "ghz"
    left = "left"
    edges = "edges"


def _columns(state: Any, texts: list[str], wanted: list[Quantity]) -> dict[str, Any]:
    """Each column's name, and the function of a state that gives it."""
    from tg_quantum.cli._regions import parse_region
    from tg_quantum.core._graph import edge_count
    from tg_quantum.core._mixed import whole_array
    from tg_quantum.metrics._entropy import entropy_of

    half = list(range(state.num_qubits // 2))
    regions = {text: parse_region(text, state) for text in texts} or {f"0-{len(half) - 1}" if half else "": half}
    pairs = [(a, b) for a, b in itertools.combinations(regions, 2) if set(regions[a]).isdisjoint(regions[b])]

    def entropy(*names: str) -> Any:
        return lambda now: entropy_of(whole_array(now), [qubit for name in names for qubit in regions[name]])

    def shared(a: str, b: str) -> Any:
        return lambda now: entropy(a)(now) + entropy(b)(now) - entropy(a, b)(now)

    def triples(a: str, b: str) -> Any:
        return lambda now: tg.tripartite_entanglement(now, regions[a], regions[b]).ghz

    columns = {
        Quantity.entropy: {f"S({name})": entropy(name) for name in regions},
        Quantity.mutual_information: {f"I({a} : {b})": shared(a, b) for a, b in pairs},
        Quantity.left: {"|L|": lambda now: len(now.left)},
        Quantity.edges: {"edges": lambda now: edge_count(whole_array(now))},
    }
    usual = list(columns)[: 2 if isinstance(state, tg.MixedState) else None]
    if isinstance(state, tg.MixedState) and {Quantity.left, Quantity.edges} & set(wanted):
        raise tg.TwoGraphError("left and edges are defined only for pure states, and the initial state is mixed")
    columns[Quantity.negativity] = {
        f"N({a} : {b})": partial(tg.log_negativity, a=regions[a], b=regions[b]) for a, b in pairs
    }
    columns[Quantity.ghz] = {f"GHZ({a} : {b})": triples(a, b) for a, b in pairs}
    for quantity in (quantity for quantity in wanted if not columns[quantity]):
        raise tg.TwoGraphError(f"--quantity {quantity} needs two regions that do not overlap; give --region twice")
    return {name: value for quantity in wanted or usual for name, value in columns[quantity].items()}


@o.reads_input
def trace(
    reading: o.Reading,
    file: Annotated[str, Argument(metavar="CIRCUIT", help="A Stim, OpenQASM or QPY circuit; - for standard input.")],
    region: o.Regions = None,
    quantity: Annotated[list[Quantity] | None, Option(help="Give only this; repeatable.")] = None,
    every: Annotated[Every, Option(help="At each TICK or barrier, or after each instruction.")] = "tick",
    initial: Annotated[str | None, Option(metavar="FILE", help="Start from this state.")] = None,
    output: o.Picture = None,
    as_json: o.Json = False,
) -> None:
    """Run all of a circuit, and give entropies, mutual information, |L| and the number of edges at each step."""
    from tg_quantum.cli._inputs import stepped
    from tg_quantum.cli._outputs import deliver_picture, picture_format

    format = output and picture_format(file, output)
    columns: dict[str, Any] = {}
    rows = []
    for step in stepped(file, reading, every, initial):
        if not columns:
            columns = {"step": None} | _columns(step.state, region or [], quantity or [])
            if not as_json:
                print(inert("  ".join(f"{name:>6}" for name in columns)))
        rows.append({name: step.index if value is None else value(step.state) for name, value in columns.items()})
        if not as_json:
            print("  ".join(f"{value:>{max(6, len(name))}}" for name, value in rows[-1].items()))
    if as_json:
        print_json({"steps": rows})
    if output and format:
        from tg_quantum.drawing._plots import plot_trace

        deliver_picture(plot_trace(rows, "TICK" if every == "tick" else "instruction"), output, format)


@o.reads_input
def explain(
    reading: o.Reading,
    file: Annotated[str, Argument(metavar="FILE", help="A state; or, with no gate, a circuit to follow from |0…0⟩.")],
    gate: Annotated[str | None, Argument(help="A gate's name, or a word in H and N.")] = None,
    qubits: Annotated[list[int] | None, Argument(help="Its qubits.")] = None,
    circuit: Annotated[str | None, Option(metavar="FILE", help="A short circuit, instead of a gate.")] = None,
    pivot: Annotated[int | None, Option(help="The neighbour in L for a swp to take.")] = None,
    output: o.Picture = None,
    as_json: o.Json = False,
) -> None:
    """Show what a gate or a short circuit does to a state's graphs, rule by rule."""
    from dataclasses import replace

    from tg_quantum.cli._inputs import load, read_circuit
    from tg_quantum.cli._outputs import deliver_picture, picture_format

    format = output and picture_format(file, output)
    if gate is not None and circuit is not None:
        raise tg.TwoGraphError("give a gate or --circuit, not both")
    if gate is None and circuit is None:
        gates = read_circuit(file, reading).content
        state = tg.TwoGraphState(gates.num_qubits)
    else:
        gates = gate if circuit is None else read_circuit(circuit, replace(reading, format=None)).content
        state = load(file, reading).state
    found = tg.explain(state, gates, *qubits or (), pivot=pivot)
    if as_json:
        names = "gate rule qubits case added_edges removed_edges toggled_loops toggled_left toggled_q phase"
        updates = [{name: getattr(update, name) for name in names.split()} for update in found.updates]
        print_json({"words": found.words, "updates": updates, "phase": found.phase})
    else:
        print(found)
    if output and format:
        deliver_picture(found.draw(), output, format)
