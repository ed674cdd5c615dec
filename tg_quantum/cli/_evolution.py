"""``tgq trace`` and ``tgq explain``: how a circuit or a gate changes a state."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import tg_quantum as tg
from tg_quantum._support._choices import Every
from tg_quantum._support._notices import NoticeKind, warn
from tg_quantum.cli import _options as options
from tg_quantum.cli._console import inert, print_json
from tg_quantum.cli._outputs import deliver_picture, picture_file
from tg_quantum.cli._request import Quantity

if TYPE_CHECKING:
    from tg_quantum.api._inputs import AnyCircuit

_NARROWEST_COLUMN = 6
"""A trace is printed as it runs, before its largest number is known. One with more digits shifts its row."""


@options.reads_input
def trace(
    reading: options.Reading,
    file: Annotated[str, Argument(metavar="CIRCUIT", help="A Stim, OpenQASM or QPY circuit; - for standard input.")],
    region: options.Regions = None,
    quantity: Annotated[
        list[Quantity] | None, Option(metavar="NAME", help=f"Give only this; repeatable. One of {', '.join(Quantity)}.")
    ] = None,
    every: Annotated[Every, Option(help="At each TICK or barrier, or after each instruction.")] = "tick",
    initial: Annotated[str | None, Option(metavar="FILE", help="Start from this state.")] = None,
    output: options.Picture = None,
    as_json: options.Json = False,
) -> None:
    """Run all of a circuit, and give entropies, mutual information, |L| and the number of edges at each step."""
    from tg_quantum.cli._columns import Columns, columns_for
    from tg_quantum.cli._inputs import load_steps

    picture = picture_file([file, initial], output)
    if quantity and set(quantity) <= {Quantity.LEFT, Quantity.EDGES}:
        reading.given.cannot_act("--region", why="each --quantity that was asked for is one of the whole state")
    columns: Columns | None = None
    rows: list[dict[str, int]] = []
    for step in load_steps(file, reading, every, initial):
        if columns is None:  # The regions can be read only once there is a state.
            columns = columns_for(step.state, region or [], quantity or [])
            if not as_json:
                print(inert(_aligned({name: name for name in ["step", *columns]})))
        row = {"step": step.index}
        for name, value_of in columns.items():
            row[name] = value_of(step.state)
        rows.append(row)
        if not as_json:
            print(_aligned(row))

    if as_json:
        print_json({"steps": rows})
    if picture is not None:
        from tg_quantum.drawing._plots import plot_trace

        unit = "TICK" if every == "tick" else "instruction"
        deliver_picture(plot_trace(rows, unit), picture.path, picture.format)


def _aligned(cells: Mapping[str, object]) -> str:
    """A line of a trace, given what stands in each named column."""
    return "  ".join(str(cell).rjust(max(_NARROWEST_COLUMN, len(name))) for name, cell in cells.items())


@options.reads_input
def explain(
    reading: options.Reading,
    file: Annotated[str, Argument(metavar="FILE", help="A state; or, with no gate, a circuit to follow from |0…0⟩.")],
    gate: Annotated[str | None, Argument(metavar="GATE", help="A gate's name, or a word in H and N.")] = None,
    qubits: Annotated[list[int] | None, Argument(metavar="QUBITS", help="Its qubits.")] = None,
    circuit: Annotated[str | None, Option(metavar="FILE", help="A short circuit, instead of a gate.")] = None,
    pivot: Annotated[int | None, Option(metavar="QUBIT", help="The neighbour in L for a swp to take.")] = None,
    output: options.Picture = None,
    as_json: options.Json = False,
) -> None:
    """Show what a gate or a short circuit does to a state's graphs, rule by rule."""
    from tg_quantum.cli._inputs import for_side_file, load_pure

    picture = picture_file([file, circuit], output)
    if gate is not None and circuit is not None:
        raise tg.TwoGraphError("give a gate or --circuit, not both")
    operation: str | AnyCircuit
    if gate is not None:
        operation = gate
        state = load_pure(file, reading).state
    elif circuit is not None:
        operation = _circuit_to_explain(circuit, for_side_file(reading))
        state = load_pure(file, reading).state
    else:
        whole_circuit = _circuit_to_explain(file, reading)
        operation = whole_circuit
        state = tg.TwoGraphState(whole_circuit.num_qubits)

    explanation = tg.explain(state, operation, *(qubits or []), pivot=pivot)
    if as_json:
        updates = [_update_as_json(update) for update in explanation.updates]
        print_json({"words": explanation.words, "updates": updates, "phase": explanation.phase})
    else:
        print(inert(str(explanation)))
    if picture is not None:
        deliver_picture(explanation.draw(), picture.path, picture.format)


def _circuit_to_explain(path: str, reading: options.Reading) -> AnyCircuit:
    """Read a circuit, and follow ``--noise``: ``tg.explain`` itself leaves noise out in silence."""
    from tg_quantum.adapters._sources import lower
    from tg_quantum.api._inputs import settings_for_whole_circuit
    from tg_quantum.cli._inputs import display_name, read_circuit
    from tg_quantum.cli._uses import EXPLAINED
    from tg_quantum.files._formats import naming

    source = read_circuit(path, reading, EXPLAINED)
    settings = settings_for_whole_circuit(options.left_out(reading.noise), "physical", tolerance=None)
    with naming(display_name(path)):
        for passed_over in lower(source, settings).notices:
            if passed_over.kind is NoticeKind.NOISE_LEFT_OUT:
                warn(passed_over)
    return source.content


def _update_as_json(update: tg.Update) -> dict[str, object]:
    return {
        "gate": update.gate,
        "rule": update.rule,
        "qubits": update.qubits,
        "case": update.case,
        "added_edges": update.added_edges,
        "removed_edges": update.removed_edges,
        "toggled_loops": update.toggled_loops,
        "toggled_left": update.toggled_left,
        "toggled_q": update.toggled_q,
        "phase": update.phase,
    }
