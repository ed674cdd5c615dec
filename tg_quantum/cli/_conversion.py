"""``tgq convert``, ``tgq check`` and ``tgq draw``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import tg_quantum as tg
from tg_quantum._support._choices import MethodName, Style, Unentangled
from tg_quantum.cli import _options as o
from tg_quantum.cli._console import listed, notice, print_json, print_table
from tg_quantum.cli._outputs import deliver, deliver_picture, one_output

Output = Annotated[str | None, Argument(metavar="[OUTPUT]", help="The file to write; - for standard output.")]
OutputOption = Annotated[str | None, Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")]
_PICTURE_FORMATS = ("png", "svg", "pdf", "dot")


def _couplings_in(path: str) -> list[tuple[int, int]]:
    """Vertex v is qubit v, so nothing is renumbered."""
    from tg_quantum.cli._inputs import load

    device = load(path, o.Reading(first_vertex=0)).state
    if device.left or (device.labels is not None and device.labels != tuple(map(str, range(device.num_qubits)))):
        raise tg.TwoGraphError(
            f"{path}: a coupling map must be a graph on the qubits' numbers, such as a list of edges"
        )
    return list(device.edges)


@o.reads_input
def convert(
    reading: o.Reading,
    file: o.Input,
    output: Output = None,
    output_option: OutputOption = None,
    to: Annotated[str | None, Option(metavar="FORMAT", help=f"{o.FORMAT_NAMES}. Default: by extension.")] = None,
    fewest_edges: Annotated[
        bool, Option("--fewest-edges", help="Use an equivalent graph with fewer CZ gates.")
    ] = False,
    graph_state: Annotated[bool, Option("--graph-state", help="Give the equivalent graph state instead.")] = False,
    as_json: o.Json = False,
    check: o.Check = True,
    fewest_gates: Annotated[
        bool, Option("--fewest-gates", help="Search for a circuit with fewer gates still.")
    ] = False,
    effort: Annotated[float, Option(help="Make that search so many times as long.")] = 1.0,
    coupling_map: Annotated[
        str | None, Option(metavar="FILE", help="A graph on whose edges all its gates must lie.")
    ] = None,
) -> None:
    """Turn a circuit, stabilizers or a graph into a two-graph state, and show it or write it in any format."""
    from tg_quantum.cli._findings import structure
    from tg_quantum.cli._inputs import confirmed, load
    from tg_quantum.cli._tables import structure_rows
    from tg_quantum.files._formats import CIRCUIT_FORMATS, format_for, output_format, serialise
    from tg_quantum.synthesis._preparation import Method

    output = one_output(file, output, output_option)
    if output is None or output == "-":
        to = format_for(None, to) or ("json" if as_json or output else None)
    else:
        to = output_format(output, to)
    if fewest_gates and to not in CIRCUIT_FORMATS:
        raise tg.TwoGraphError("--fewest-gates needs a circuit as the output")
    name: MethodName = "direct"
    if fewest_gates:
        name = "fewest_gates"
    elif fewest_edges and not graph_state:
        name = "fewest_edges"
    method = Method(name, coupling_map and _couplings_in(coupling_map), reading.seed * fewest_gates, effort, True)
    source = load(file, reading, checked=check)
    state = source.state
    for result in confirmed(source).checks if check else ():
        notice(f"cross-check: {result}")
    if graph_state:
        form = tg.fewest_edges(state, seed=reading.seed, progress=True) if fewest_edges else tg.to_graph_state(state)
        state = tg.from_networkx(form.graph)
        notice(f"gates from this graph state to the input's state: {listed(form.gates, len(form.gates))}")
    elif fewest_edges and to not in CIRCUIT_FORMATS:
        raise tg.TwoGraphError("--fewest-edges needs a circuit as the output, or --graph-state")
    if to is None:
        print_table(structure_rows(state, structure(state)))
        return
    deliver(serialise(state, to, method, output), output)
    if as_json and output not in (None, "-"):
        print_json({"output": output, "format": to, "num_qubits": state.num_qubits})


class Plot(StrEnum):
    state = "state"
    spectrum = "spectrum"
    sector_lengths = "sector-lengths"
    entropy = "entropy"


@o.reads_input
def draw(
    reading: o.Reading,
    file: o.Input,
    output: Output = None,
    output_option: OutputOption = None,
    to: Annotated[
        str | None, Option(metavar="FORMAT", help="png, svg, pdf or dot. Default: by extension, else dot.")
    ] = None,
    plot: Annotated[Plot, Option(help="What to draw.")] = Plot.state,
    combined: Annotated[bool, Option("--combined", help="One graph instead of two side by side.")] = False,
    style: Annotated[Style, Option(help="Vertices and edges, or the adjacency matrix.")] = "auto",
    unentangled: Annotated[Unentangled, Option(help="What to do with qubits that have no edge.")] = "auto",
    shortest_edges: Annotated[
        bool, Option("--shortest-edges", help="Draw the equivalent triple with the shortest edges found.")
    ] = False,
    title: Annotated[str | None, Option(help="A heading for the picture.")] = None,
) -> None:
    """Draw a state's two graphs, its spectrum, its sector lengths or its entropy."""
    from tg_quantum.cli._inputs import load

    output = one_output(file, output, output_option)
    to = (to or ("dot" if output in (None, "-") else Path(str(output)).suffix[1:])).lower().replace("gv", "dot")
    if to not in _PICTURE_FORMATS or (to == "dot" and plot is not Plot.state):
        raise tg.TwoGraphError("name an output that ends in .png, .svg or .pdf (or .dot, for a state), or use --to")
    state = load(file, reading, mixed=True).state
    if to == "dot":
        deliver(tg.to_dot(state, combined=combined, title=title).encode(), output)
        return
    figures = {
        Plot.state: lambda: tg.draw(
            state,
            combined=combined,
            style=style,
            title=title,
            unentangled=unentangled,
            shortest_edges=shortest_edges,
        ),
        Plot.spectrum: lambda: tg.plot_spectrum(tg.spectrum(state, progress=True), title=title),
        Plot.sector_lengths: lambda: tg.plot_sector_lengths(tg.sector_lengths(state, progress=True), title=title),
        Plot.entropy: lambda: tg.plot_entropy(state, title=title),
    }
    deliver_picture(figures[plot](), output, to)
