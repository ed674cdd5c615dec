"""The command that checks a state or shots against a circuit."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, get_args

import typer
from typer import Argument, Option

import tg_quantum as tg
from tg_quantum.cli import _options as options
from tg_quantum.cli._console import DIFFERS, DONE, Row, print_json, print_table
from tg_quantum.cli._given import GivenOptions
from tg_quantum.files.shots._choices import BitOrder, ShotFormat
from tg_quantum.verify._report import DENSE_QUBITS

if TYPE_CHECKING:
    from tg_quantum.adapters._conversion import AnyConversion
    from tg_quantum.adapters._sources import Source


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
    from tg_quantum.api._cross_check import as_other_side
    from tg_quantum.cli._inputs import for_side_file, load_any, read_circuit
    from tg_quantum.cli._uses import AS_STATE, FORCED

    if shots is not None and (state_file is not None or force is not None):
        raise tg.TwoGraphError("--shots goes with neither STATE nor --force")
    if force is not None and not set(force) <= {"0", "1"}:
        raise tg.TwoGraphError(f"--force takes a 0 or 1 for each measurement, not {force!r}")
    other = None if state_file is None else load_any(state_file, for_side_file(reading), will_check=True)
    if shots is None:
        reading.given.cannot_act("--bit-order", "--shots-format", why="it describes the file of --shots")
    else:
        reading.given.cannot_act("--initial", why="shots are checked against the circuit run from |0…0⟩")
    start = None
    if initial is not None and shots is None:
        start = load_any(initial, for_side_file(reading)).state

    def cross_check(source: Source) -> tg.CrossCheckReport:
        """Run the circuit along the branch that fits the record and the state, and check that run."""
        return tg.cross_check(
            source,
            None if other is None else as_other_side(other),
            up_to_phase=up_to_phase,
            dense_qubits=dense_qubits,
            seed=reading.seed,
            # A record covers the final read-out too.
            final_measurements=reading.final_measurements if force is None else "keep",
            noise=reading.noise,
            layout=reading.layout,
            tolerance=reading.tolerance,
            force=force,
            initial=start,
        )

    conversion = None
    if shots is not None:
        report = _check_shots(file, shots, reading, bit_order, shots_format)
    elif force is not None:
        _note_phases(reading.given, None, other)
        report = cross_check(read_circuit(file, reading, FORCED))
    elif start is not None:
        _note_phases(reading.given, None, other)
        report = cross_check(read_circuit(file, reading, AS_STATE))
    else:
        conversion = load_any(file, reading, will_check=True)
        _note_phases(reading.given, conversion, other)
        if other is not None and (_is_random(conversion) or _is_random(other)):
            report = cross_check(conversion.source)  # The branch that was run may not be the one that fits.
        else:
            report = _check_as_converted(conversion, other or conversion, up_to_phase, dense_qubits)
    _print_report(report, conversion, as_json)
    raise typer.Exit(DONE if report.ok else DIFFERS)


def _is_random(conversion: AnyConversion) -> bool:
    return conversion.run is not None and conversion.run.is_random


def _check_as_converted(
    conversion: AnyConversion, other: AnyConversion, up_to_phase: bool, dense_qubits: int
) -> tg.CrossCheckReport:
    """The report of ``tg.cross_check`` where there is no branch to choose, without converting anything again."""
    from tg_quantum.api._cross_check import has_lost_phase
    from tg_quantum.verify.states._cross_check import check_against

    if other is not conversion and has_lost_phase(other.source):
        up_to_phase = True
    if conversion.run is None and other.run is not None:  # The referees follow the side that is a circuit.
        conversion, other = other, conversion
    return check_against(
        conversion, other, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=other is conversion
    )


def _note_phases(given: GivenOptions, conversion: AnyConversion | None, other: AnyConversion | None) -> None:
    """Say what becomes of the options that bear on the global phase. ``conversion`` is None if it is yet to be made."""
    from tg_quantum.adapters._sources import WITHOUT_PHASE
    from tg_quantum.api._cross_check import has_lost_phase
    from tg_quantum.core._info import info_of

    sides = [side for side in (conversion, other) if side is not None]
    if any(isinstance(side.state, tg.MixedState) for side in sides):
        compares_phases = False
    elif other is None:
        # Our own conversion must keep even a phase that is only a convention, such as that of a graph.
        compares_phases = all(side.kind not in WITHOUT_PHASE for side in sides)
    elif has_lost_phase(other.source):
        compares_phases = False
    else:
        compares_phases = all(info_of(side.state).has_phase for side in sides)

    if not compares_phases:
        given.cannot_act("--up-to-phase", why="an input keeps no global phase, so none is compared anyway")
    elif conversion is not None and other is not None and conversion.run is None and other.run is None:
        given.acts("--tolerance")  # It says how far the phases of two saved states may differ.


def _check_shots(
    circuit_path: str, shots_path: str, reading: options.Reading, bit_order: BitOrder | None, format: ShotFormat | None
) -> tg.CrossCheckReport:
    from tg_quantum.cli._inputs import read_circuit, standard_input
    from tg_quantum.cli._uses import WITH_SHOTS

    given = reading.given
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
