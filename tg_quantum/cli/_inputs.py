"""Reading a command's input, and cross-checking it."""

from __future__ import annotations

import sys
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import typer

from tg_quantum.adapters._sources import CIRCUITS, Kind, classify, convert, lower
from tg_quantum.cli._console import DIFFERS, notice
from tg_quantum.cli._options import Reading
from tg_quantum.core._state import TwoGraphState
from tg_quantum.files._detect import detect
from tg_quantum.files._formats import format_for, naming, parse, read_file, read_stream
from tg_quantum.simulation._simulation import RunSettings, Simulation
from tg_quantum.verify._report import DENSE_QUBITS, CrossCheckReport


def settings_of(reading: Reading) -> RunSettings:
    return RunSettings.of(reading.seed, str(reading.final_measurements), str(reading.noise), str(reading.layout))


def display_name(path: str) -> str:
    return "standard input" if path == "-" else path


def read_input(path: str, format: str | None, start: bytes = b"") -> tuple[bytes, str]:
    """The content and its format. ``start`` is what has been read from standard input already."""
    chosen = format_for(None if path == "-" else path, format)
    with naming(display_name(path)):
        data = start + read_stream(sys.stdin.buffer) if path == "-" else read_file(path)
        return data, chosen or detect(data)


@dataclass
class Source:
    name: str
    kind: Kind
    content: Any
    settings: RunSettings

    @classmethod
    def parse(cls, path: str, data: bytes, format: str, reading: Reading) -> Source:
        with naming(display_name(path)):
            kind, content = classify(parse(data, format, Path(path).parent))
        assert kind is not None
        return cls(display_name(path), kind, content, settings_of(reading))

    @classmethod
    def read(cls, path: str, reading: Reading) -> Source:
        return cls.parse(path, *read_input(path, reading.format), reading)

    @cached_property
    def state(self) -> TwoGraphState:
        with naming(self.name):
            if self.kind not in CIRCUITS:
                return convert(self.kind, self.content, self.settings)
            run = Simulation(lower(self.kind, self.content, self.settings), self.settings)
        if run._coin_flips != 0:
            notice(f"{self.name} has random outcomes, so this is one branch; --seed chooses another")
        return run.state

    def cross_check(
        self, state: TwoGraphState | None, up_to_phase: bool = False, dense_qubits: int = DENSE_QUBITS
    ) -> CrossCheckReport:
        from tg_quantum.verify._cross_check import compare

        with naming(self.name):
            return compare(
                self.kind, self.content, state, self.settings, up_to_phase=up_to_phase, dense_qubits=dense_qubits
            )

    def confirmed(self) -> CrossCheckReport:
        """Cross-check our own conversion, and end the command if that fails."""
        report = self.cross_check(self.state)
        if has_failed(report):
            notice(f"the cross-check failed, so nothing was written:\n{report}")
            raise typer.Exit(DIFFERS)
        return report


def has_failed(report: CrossCheckReport) -> bool:
    return any(check.status == "failed" for check in report.checks)


def report_as_json(report: CrossCheckReport) -> dict[str, Any]:
    return {"ok": report.ok, "checks": [asdict(check) for check in report.checks]}
