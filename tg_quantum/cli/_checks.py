"""The commands that check: a state or shots against a circuit, and one circuit against another."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as o
from tg_quantum.cli._console import DIFFERS, print_json, print_table
from tg_quantum.verify._report import DENSE_QUBITS


def _shots_in(path: str) -> list[str]:
    from tg_quantum.cli._inputs import read_input

    lines = read_input(path, None)[0].decode("utf-8-sig", errors="replace").splitlines()
    return [line.strip() for line in lines if line.strip()]


@o.reads_input
def check(
    reading: o.Reading,
    file: o.Input,
    state_file: Annotated[str | None, Argument(metavar="[STATE]", help="A state to hold against FILE.")] = None,
    as_json: o.Json = False,
    up_to_phase: Annotated[bool, Option("--up-to-phase", help="Let the global phases differ.")] = False,
    dense_qubits: Annotated[int, Option(min=0, help="Compare amplitudes up to this size.")] = DENSE_QUBITS,
    force: Annotated[str | None, Option(metavar="BITS", help="The record of the run that made STATE.")] = None,
    shots: Annotated[str | None, Option(metavar="FILE", help="Check these shots, one on each line.")] = None,
) -> None:
    """Cross-check our conversion of FILE, or another STATE, or shots, against Stim and Qiskit."""
    from tg_quantum.api._checking import FALSE_ALARM
    from tg_quantum.api._cross_check import as_other_side
    from tg_quantum.cli._inputs import assumptions, load, read_circuit, report_as_json, settings_of
    from tg_quantum.verify.shots._samples import check_shots

    if shots is not None and (state_file or force):
        raise tg.TwoGraphError("--shots goes with neither STATE nor --force")
    if force is not None and force.strip("01"):
        raise tg.TwoGraphError(f"--force takes a 0 or 1 for each measurement, not {force!r}")
    state = None if state_file is None else as_other_side(load(state_file, replace(reading, format=None), mixed=True))
    options: dict[str, Any] = {"up_to_phase": up_to_phase, "dense_qubits": dense_qubits, "seed": reading.seed}
    options |= {"noise": reading.noise, "layout": reading.layout, "tolerance": reading.tolerance}
    assumed = {}
    if shots is not None:
        settings = replace(settings_of(reading), keep_readout=True, physical=True)
        report = check_shots(read_circuit(file, reading), _shots_in(shots), settings, FALSE_ALARM)
    elif force is not None:
        report = tg.cross_check(read_circuit(file, reading), state, force=force, **options)
    else:
        conversion = load(file, reading, mixed=True)
        assumed = {"input": assumptions(conversion)}
        options["final_measurements"] = reading.final_measurements
        report = tg.cross_check(conversion.source, state, **options)
    if as_json:
        print_json(report_as_json(report) | assumed)
    else:
        print_table((result.name, f"{result.status}: {result.why}") for result in report.checks)
    raise typer.Exit(0 if report.ok else DIFFERS)


@o.reads_input
def compare(
    reading: o.Reading,
    first: Annotated[str, Argument(metavar="A", help="A circuit.")],
    second: Annotated[str, Argument(metavar="B", help="The circuit that should equal it.")],
    as_json: o.Json = False,
    up_to_phase: Annotated[bool, Option("--up-to-phase", help="Let the global phases differ.")] = False,
) -> None:
    """Whether two circuits are the same operator or map, and if not, where B goes wrong."""
    from tg_quantum.cli._inputs import read_circuit, settings_of
    from tg_quantum.verify.circuits._comparison import compare_sources

    found = compare_sources(read_circuit(first, reading), read_circuit(second, reading), settings_of(reading))
    if as_json:
        facts = {name: getattr(found, name) for name in ("equal", "equal_up_to_phase", "phase", "why")}
        suspects = [vars(suspect) | {"repair": str(suspect.repair)} for suspect in found.suspects]
        print_json(facts | {"witness": None if found.witness is None else str(found.witness), "suspects": suspects})
    else:
        print(found)
    raise typer.Exit(0 if (found.equal_up_to_phase if up_to_phase else found.equal) else DIFFERS)
