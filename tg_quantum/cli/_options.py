"""Arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option

from tg_quantum._support._choices import FinalMeasurements, LayoutChoice, Noise, QubitOrder
from tg_quantum.cli._console import command

FORMAT_NAMES = "json, stim, qasm2, qasm3, qpy, stabilizers, checks, edges, adjacency, graph6, sparse6, graphml"

Input = Annotated[
    str, Argument(metavar="FILE", help="A circuit, stabilizers, a graph or a saved state; - for standard input.")
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of a table.")]
Check = Annotated[bool, Option("--check/--no-check", help="Cross-check against Stim and Qiskit.")]
Picture = Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Also draw it, as PNG, SVG or PDF.")]
Regions = Annotated[
    list[str] | None,
    Option(
        "--region",
        metavar="QUBITS",
        help="A region, such as 0,2,5-8 or a,b or names:1,2 or 'x<5,y>=2'; repeat it for mutual information.",
    ),
]
Limits = Annotated[list[str] | None, Option("--limit", metavar="NAME=N", help="Change a limit, such as qubits=200000.")]


def _reading(*names: str, **settings: Any) -> Any:
    return Option(*names, rich_help_panel="Reading the input", **settings)


@dataclass(frozen=True)
class Reading:
    """The options of every command that reads a state."""

    format: Annotated[
        str | None,
        _reading(
            "--from",
            metavar="FORMAT",
            help=f"{FORMAT_NAMES}, adjlist, gml, dimacs, npy, printed. Default: by extension, else by content.",
        ),
    ] = None
    seed: Annotated[int, _reading(min=0, help="Seed for random outcomes, noise and searches.")] = 0
    noise: Annotated[Noise, _reading(help="Leave noise out with a warning, or silently, or sample it.")] = "warn"
    final_measurements: Annotated[
        FinalMeasurements, _reading(help="Drop the final read-out, or do so with no warning, or keep it.")
    ] = "drop"
    layout: Annotated[LayoutChoice, _reading(help="The qubits of a transpiled circuit.")] = "logical"
    tolerance: Annotated[
        float | None, _reading(help="How far a gate's matrix may lie from a Clifford one. Default: 1e-7.")
    ] = None
    qubit_order: Annotated[
        QubitOrder | None,
        _reading(help="Qubit 0 of a Pauli string: on the left as in Stim, or on the right as in Qiskit."),
    ] = None
    first_vertex: Annotated[int | None, _reading(min=0, max=1, help="The vertex that becomes qubit 0.")] = None
    limit: Limits = None


def reads_input(body: Callable[..., None]) -> Callable[..., None]:
    """Make a command of a function whose first parameter is a ``Reading``, with an option for each of its fields."""
    own = list(inspect.signature(body).parameters.values())[1:]
    shared = inspect.signature(Reading).parameters

    @functools.wraps(body)
    def run(**given: Any) -> None:
        reading = Reading(**{name: given.pop(name) for name in shared})
        with command(reading.limit):
            body(reading, **given)

    parameters = [*own, *shared.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
