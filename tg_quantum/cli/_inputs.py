"""Reading a command's input, and cross-checking it."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import typer

from tg_quantum._support._choices import Every
from tg_quantum.adapters._conversion import AnyConversion, Conversion, convert, convert_any, stepping
from tg_quantum.adapters._sources import Source
from tg_quantum.api._inputs import require_circuit
from tg_quantum.cli._console import DIFFERS, notice
from tg_quantum.cli._options import Reading
from tg_quantum.files._formats import format_for, naming, parse, read_file, read_stream
from tg_quantum.files._hints import Hints
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import CrossCheckReport

Content = tuple[bytes, str | None]


def display_name(path: str) -> str:
    return "standard input" if path == "-" else path


def read_input(path: str, format: str | None, start: bytes = b"") -> Content:
    """The content, and its format if that is named. ``start`` is what has been read from standard input already."""
    chosen = format_for(None if path == "-" else path, format)
    with naming(display_name(path)):
        return start + read_stream(sys.stdin.buffer) if path == "-" else read_file(path), chosen


def settings_of(reading: Reading) -> RunSettings:
    return RunSettings.of(
        reading.seed, reading.final_measurements, reading.noise, reading.layout, None, reading.tolerance
    )


def read(path: str, reading: Reading, content: Content | None = None) -> Source:
    """Parse an input, and say how it was read."""
    data, format = content or read_input(path, reading.format)
    with naming(display_name(path)):
        source = parse(data, format, Hints(reading.qubit_order, reading.first_vertex, reading.noise, Path(path).parent))
    notice("; ".join([f"read {display_name(path)} as {source.format}", *(note.text for note in source.notes)]))
    return source


def read_circuit(path: str, reading: Reading) -> Source:
    source = read(path, reading)
    with naming(display_name(path)):
        require_circuit(source)
    return source


def stepped(path: str, reading: Reading, every: Every, initial: str | None) -> Iterator[Step[Any]]:
    start = None if initial is None else load(initial, replace(reading, format=None), mixed=True).state
    source, settings = read_circuit(path, reading), replace(settings_of(reading), keep_readout=True)
    with naming(display_name(path)):
        return stepping(source, settings.starting_from(start), every)


def load(
    path: str, reading: Reading, *, checked: bool = False, mixed: bool = False, content: Content | None = None
) -> Conversion[Any]:
    """Convert an input, and say what was assumed. It is ``checked`` if it will be cross-checked."""
    name, settings = display_name(path), settings_of(reading)
    source = read(path, reading, content)
    with naming(name):
        converter = convert_any if mixed else convert
        conversion = converter(source, settings, tracing=checked)
    if conversion.run is not None:
        count = conversion.run.measurements
        notice(f"measurements: {count.dropped:,} dropped as the final read-out, {count.kept:,} kept")
        if conversion.run.is_random:
            notice(f"{name} has random outcomes, so this is one branch; --seed chooses another")
    return conversion


def assumptions(conversion: AnyConversion) -> dict[str, Any]:
    """What ``load`` says, for JSON."""
    run = conversion.run
    counts = run and {"dropped": run.measurements.dropped, "kept": run.measurements.kept}
    notes = [note.text for note in conversion.source.notes]
    return {"format": conversion.source.format, "notes": notes, "measurements": counts}


def confirmed(conversion: AnyConversion) -> CrossCheckReport:
    """Cross-check our own conversion, and end the command if that fails."""
    from tg_quantum.verify.states._cross_check import check_conversion

    report = check_conversion(conversion)
    if has_failed(report):
        notice(f"the cross-check failed, so nothing was written:\n{report}")
        raise typer.Exit(DIFFERS)
    return report


def has_failed(report: CrossCheckReport) -> bool:
    return any(check.status == "failed" for check in report.checks)


def report_as_json(report: CrossCheckReport) -> dict[str, Any]:
    return {"ok": report.ok, "checks": [asdict(check) for check in report.checks]}
