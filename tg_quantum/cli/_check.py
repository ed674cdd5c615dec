"""The command that checks a state or shots against a circuit."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, get_args

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as options
from tg_quantum.cli._console import DIFFERS, DONE, Row, print_json, print_table
from tg_quantum.files.shots._choices import BitOrder, ShotFormat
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
    shots: Annotated[
        str | None, Option(metavar="FILE", help="Check these shots, in any common format; - for standard input.")
    ] = None,
    bit_order: Annotated[
        BitOrder | None, Option(help="Bit 0 of a shot: on the left as in Stim, or on the right as in Qiskit.")
    ] = None,
    shots_format: Annotated[
        ShotFormat | None,
        Option(metavar="FORMAT", help=f"{', '.join(get_args(ShotFormat))}. Default: by extension, else by content."),
    ] = None,
    initial: Annotated[str | None, Option(metavar="FILE", help="The state in which the circuit begins.")] = None,
) -> None:
    """Cross-check our conversion of FILE, or another STATE, or shots, against Stim and Qiskit."""
    from tg_quantum.cli._state_check import check_state

    if shots is not None and (state_file is not None or force is not None):
        raise tg.TwoGraphError("--shots goes with neither STATE nor --force")
    if force is not None and not set(force) <= {"0", "1"}:
        raise tg.TwoGraphError(f"--force takes a 0 or 1 for each measurement, not {force!r}")

    if shots is None:
        reading.given.cannot_act("--bit-order", "--shots-format", why="it describes the file of --shots")
        report, conversion = check_state(
            file, state_file, initial, reading, force=force, up_to_phase=up_to_phase, dense_qubits=dense_qubits
        )
    else:
        report = _check_shots(file, shots, reading, bit_order, shots_format)
        conversion = None
    _print_report(report, conversion, as_json)
    raise typer.Exit(DONE if report.ok else DIFFERS)


def _check_shots(
    circuit_path: str, shots_path: str, reading: options.Reading, bit_order: BitOrder | None, format: ShotFormat | None
) -> tg.CrossCheckReport:
    from tg_quantum.cli._inputs import read_circuit, standard_input
    from tg_quantum.cli._uses import WITH_SHOTS

    given = reading.given
    given.cannot_act("--initial", why="shots are checked against the circuit run from |0…0⟩")
    given.cannot_act("--up-to-phase", "--dense-qubits", why="with --shots, no states are compared")
    given.cannot_act("--qubit-order", why="it orders Pauli strings; for the order of a shot's bits, use --bit-order")
    circuit = read_circuit(circuit_path, replace(reading, qubit_order=None), WITH_SHOTS)
    shots = standard_input() if shots_path == options.STANDARD_STREAM else shots_path
    return tg.check_samples(
        circuit,
        shots,
        bit_order=bit_order,
        format=format,
        noise=options.left_out(reading.noise),
        tolerance=reading.tolerance,
    )


def _print_report(report: tg.CrossCheckReport, conversion: AnyConversion | None, as_json: bool) -> None:
    """If the input was converted, the JSON also says what was assumed on the way."""
    from tg_quantum.cli._inputs import assumptions, report_as_json

    if not as_json:
        print_table(Row(check.name, f"{check.status}: {check.why}") for check in report.checks)
    elif conversion is None:
        print_json(report_as_json(report))
    else:
        print_json({**report_as_json(report), "input": assumptions(conversion)})
