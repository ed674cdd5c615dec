"""The command that checks a state or shots against a circuit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as options
from tg_quantum.cli._console import DIFFERS, DONE, Row, print_json, print_table
from tg_quantum.verify._report import DENSE_QUBITS

if TYPE_CHECKING:
    from tg_quantum.adapters._conversion import AnyConversion


@options.reads_input
def check(
    reading: options.Reading,
    file: options.Input,
    state_file: Annotated[str | None, Argument(metavar="STATE", help="A state to compare with FILE.")] = None,
    as_json: options.Json = False,
    up_to_phase: options.UpToPhase = False,
    dense_qubits: Annotated[
        int, Option(min=0, metavar="N", help="Compare amplitudes up to this many qubits.")
    ] = DENSE_QUBITS,
    force: Annotated[str | None, Option(metavar="BITS", help="The record of the run that made STATE.")] = None,
    shots: Annotated[str | None, Option(metavar="FILE", help="Check these shots, one on each line.")] = None,
) -> None:
    """Cross-check our conversion of FILE, or another STATE, or shots, against Stim and Qiskit."""
    from tg_quantum.api._cross_check import as_other_side
    from tg_quantum.cli._inputs import for_side_file, load_any, read_circuit

    if shots is not None and (state_file or force):
        raise tg.TwoGraphError("--shots goes with neither STATE nor --force")
    if force is not None and not set(force) <= {"0", "1"}:
        raise tg.TwoGraphError(f"--force takes a 0 or 1 for each measurement, not {force!r}")
    state = None if state_file is None else as_other_side(load_any(state_file, for_side_file(reading)))

    conversion = None
    if shots is not None:
        report = _check_shots(file, shots, reading)
    else:
        if force is None:
            conversion = load_any(file, reading)
            source = conversion.source
        else:
            source = read_circuit(file, reading)
        report = tg.cross_check(
            source,
            state,
            up_to_phase=up_to_phase,
            dense_qubits=dense_qubits,
            seed=reading.seed,
            # A record covers the final read-out too.
            final_measurements=reading.final_measurements if force is None else "keep",
            noise=reading.noise,
            layout=reading.layout,
            tolerance=reading.tolerance,
            force=force,
        )
    _print_report(report, conversion, as_json)
    raise typer.Exit(DONE if report.ok else DIFFERS)


def _check_shots(circuit_path: str, shots_path: str, reading: options.Reading) -> tg.CrossCheckReport:
    from tg_quantum.cli._inputs import read_circuit, read_raw

    circuit = read_circuit(circuit_path, reading)
    text = read_raw(shots_path, None).data.decode("utf-8-sig", errors="replace")
    shots = [line.strip() for line in text.splitlines() if line.strip()]
    return tg.check_samples(circuit, shots, noise=options.left_out(reading.noise), tolerance=reading.tolerance)


def _print_report(report: tg.CrossCheckReport, conversion: AnyConversion | None, as_json: bool) -> None:
    """If the input was converted, the JSON also says what was assumed on the way."""
    from tg_quantum.cli._inputs import assumptions, report_as_json

    if not as_json:
        print_table(Row(check.name, f"{check.status}: {check.why}") for check in report.checks)
    elif conversion is None:
        print_json(report_as_json(report))
    else:
        print_json({**report_as_json(report), "input": assumptions(conversion)})
