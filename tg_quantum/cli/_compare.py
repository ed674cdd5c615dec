"""The command that compares one circuit with another."""

from __future__ import annotations

from typing import Annotated

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as options
from tg_quantum.cli._console import DIFFERS, DONE, inert, notice, print_json


@options.reads_input
def compare(
    reading: options.Reading,
    first: Annotated[str, Argument(metavar="A", help="A circuit.")],
    second: Annotated[str, Argument(metavar="B", help="The circuit that should equal it.")],
    as_json: options.Json = False,
    up_to_phase: options.UpToPhase = False,
    records_only: Annotated[
        bool, Option("--records-only", help="Compare only the classical bits that they give, for every input.")
    ] = False,
) -> None:
    """Whether two circuits are the same operator or map, and if not, where B goes wrong."""
    from tg_quantum.cli._inputs import read_circuit
    from tg_quantum.verify.circuits._suspects import suspects_in_words

    comparison = tg.compare_circuits(
        read_circuit(first, reading),
        read_circuit(second, reading),
        records_only=records_only,
        noise=options.left_out(reading.noise),
        layout=reading.layout,
        tolerance=reading.tolerance,
        progress=True,
    )
    if records_only:
        reading.given.cannot_act("--up-to-phase", why="with --records-only, no phase is compared anyway")
    reading.given.warn_of_idle()

    # Locating a fault takes longer than the verdict, so the verdict comes first.
    if as_json:
        if not comparison.equal_up_to_phase:
            notice(comparison.why)
        print_json(_comparison_as_json(comparison))
    else:
        print(comparison.why, flush=True)
        for line in suspects_in_words(_suspects_within_limits(comparison)):
            print(inert(line))
    are_same = comparison.equal_up_to_phase if up_to_phase else comparison.equal
    raise typer.Exit(DONE if are_same else DIFFERS)


def _suspects_within_limits(comparison: tg.Comparison) -> tuple[tg.Suspect, ...]:
    """If the search would pass a limit, say so. The verdict and its exit code stand."""
    try:
        return comparison.suspects
    except tg.LimitError as refusal:
        notice(f"the fault was not located, because {refusal}")
        return ()


def _comparison_as_json(comparison: tg.Comparison) -> dict[str, object]:
    return {
        "equal": comparison.equal,
        "equal_up_to_phase": comparison.equal_up_to_phase,
        "phase": comparison.phase,
        "why": comparison.why,
        "witness": None if comparison.witness is None else str(comparison.witness),
        "suspects": [_suspect_as_json(suspect) for suspect in _suspects_within_limits(comparison)],
    }


def _suspect_as_json(suspect: tg.Suspect) -> dict[str, object]:
    return {
        "start": suspect.start,
        "stop": suspect.stop,
        "qubits": suspect.qubits,
        "repair": str(suspect.repair),
        "lines": suspect.lines,
        "text": str(suspect),
    }
