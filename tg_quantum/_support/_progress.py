"""Opt-in progress reports for long work."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

Report = Callable[[float], None]
"""Takes the fraction of the work that is done."""

Progress = bool | Report
"""What a caller passes as ``progress=``: True for a bar on standard error, or a function."""

_QUIET_SECONDS = 0.5
"""How long work runs before its bar appears. Any less, and quick calls would flash a bar and pay to import Rich."""


def silent(fraction: float) -> None:
    """The report of a caller who wants none."""


def part(report: Report, start: float, size: float) -> Report:
    """The report for a stage that makes up ``size`` of the work, beginning at ``start``."""
    return lambda fraction: report(min(1.0, start + size * fraction))


@contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Report]:
    """Turn a ``progress=`` argument into a report. Work that ends quickly never shows a bar."""
    if callable(progress):
        yield progress
        return
    if not progress:
        yield silent
        return

    bar: rich.progress.Progress | None = None
    show_at = time.monotonic() + _QUIET_SECONDS

    def report(fraction: float) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(bar.task_ids[0], completed=fraction)
        elif time.monotonic() > show_at and 0 < fraction < 1:
            bar = _started_bar(title, fraction)

    try:
        yield report
        report(1.0)
    finally:
        if bar is not None:
            bar.stop()


def _started_bar(title: str, fraction: float) -> rich.progress.Progress:
    """A bar on standard error, with one task of which ``fraction`` is done."""
    from rich import progress as bars
    from rich.console import Console

    bar = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("left"),
        console=Console(stderr=True),
        redirect_stdout=False,
    )
    # Rich annotates `completed` as an integer here, but takes any number.
    bar.add_task(title, total=1.0, completed=fraction)  # type: ignore[arg-type]
    bar.start()
    return bar
