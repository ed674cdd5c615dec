"""``tgq analyze`` on a stream of graph6 lines."""

from __future__ import annotations

import itertools
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from functools import partial
from typing import Any

import tg_quantum as tg
from tg_quantum._support import _limits
from tg_quantum._support._progress import reporting
from tg_quantum.cli._console import BAD_INPUT, DIFFERS, notice, print_json
from tg_quantum.cli._findings import Request, findings
from tg_quantum.cli._inputs import Content, display_name, has_failed, read_input, report_as_json
from tg_quantum.cli._tables import batch_header, batch_row
from tg_quantum.files._detect import detect
from tg_quantum.files._formats import naming
from tg_quantum.files._graph6 import graph6_lines, parse_graph6
from tg_quantum.files._text import decode
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._tasks import Pool

Line = tuple[int, str]

_LINE_FORMATS = ("graph6", "sparse6")
_LONGEST_PEEK = 1 << 20
_BYTES_A_TASK = 64
"""Small graphs go several to a task; one of 28 vertices or more goes alone."""


def lines_or_content(path: str, format: str | None) -> Iterable[Line] | Content:
    """The lines of a batch, or else the whole input and its format. A piped batch is read as it comes."""
    start = b""
    if path == "-" and format in (None, *_LINE_FORMATS):
        first, second = (sys.stdin.buffer.readline(_LONGEST_PEEK) for _ in range(2))
        start = first + second
        if second.endswith(b"\n") and start.isascii() and b"\0" not in start and len(start.split()) == 2:
            with naming("standard input"):
                is_batch = format is not None or (b"#" not in start and detect(start) in _LINE_FORMATS)
            if is_batch:
                rest = iter(partial(sys.stdin.buffer.readline, int(min(_limits.limit("file_bytes"), sys.maxsize))), b"")
                return graph6_lines(line.decode(errors="replace") for line in itertools.chain([first, second], rest))
    data, format = read_input(path, format, start)
    with naming(display_name(path)):
        is_graphs = (format or detect(data)) in _LINE_FORMATS
        lines = list(graph6_lines(decode(data).split("\n"))) if is_graphs else []
    if len(lines) > 1:
        return lines
    return data, format


def _analyse_line(request: Request, check: bool, line: Line) -> dict[str, Any]:
    found: dict[str, Any] = {"line": line[0], "graph6": line[1]}
    try:
        graph = parse_graph6(line[1])
        state = tg.from_networkx(graph)
        if check:
            report = tg.cross_check(graph)
            found["cross_check"] = report_as_json(report)
            if has_failed(report):
                return found | {"error": f"the cross-check failed: {report}"}
        return found | findings(state, request)
    except tg.TwoGraphError as error:
        return found | {"error": str(error)}


def analyse_lines(
    request: Request, check: bool, limits: Mapping[str, float], lines: list[Line]
) -> list[dict[str, Any]]:
    with tg.limits(**limits):
        return [_analyse_line(request, check, line) for line in lines]


def _tasks(lines: Iterable[Line], size: int) -> Iterator[list[Line]]:
    task: list[Line] = []
    for line in lines:
        task.append(line)
        if sum(len(text) for _, text in task) >= size:
            yield task
            task = []
    if task:
        yield task


def _results(
    lines: Iterable[Line], request: Request, check: bool, pool: Pool, path: str | None
) -> Iterator[dict[str, Any]]:
    saving = None
    if path is not None:
        lines = list(lines)
        # The order of this list is part of the checkpoint format.
        options = [request.only, request.budget, request.regions, request.norms, request.engine, request.samples]
        saving = Checkpoint(path, json.dumps([lines, *options, request.seed, check]).encode())
        yield from (saving.entries[str(number)] for number, _ in lines[: len(saving.entries)])
        lines = lines[len(saving.entries) :]
    work = partial(analyse_lines, request, check, _limits.current())
    with saving or nullcontext(), closing(pool.map(work, _tasks(lines, _BYTES_A_TASK if pool.executor else 0))) as done:
        for found in itertools.chain.from_iterable(done):
            if saving:
                saving.update(str(found["line"]), found)
            yield found


def run_batch(
    lines: Iterable[Line], request: Request, check: bool, as_json: bool, pool: Pool, checkpoint: str | None
) -> int:
    """Print a result for each good line and a notice for each bad one. Returns the exit code."""
    total = len(lines) if isinstance(lines, list) else 0
    code, passed = 0, dict.fromkeys(("Stim stabilizers", "Qiskit amplitudes"), 0)
    # On a terminal the rows themselves show the progress.
    with reporting(bool(total) and not sys.stdout.isatty(), "graphs") as report:
        for done, found in enumerate(_results(lines, request, check, pool, checkpoint), 1):
            if done == 1 and not as_json:
                print(batch_header(request.norms))
            for result in found.get("cross_check", {}).get("checks", ()):
                passed[result["name"]] += result["status"] == "passed"
            if "error" in found:
                notice(f"error: line {found['line']}: {found['error']}")
                statuses = [result["status"] for result in found.get("cross_check", {}).get("checks", ())]
                code = max(code, DIFFERS if "failed" in statuses else BAD_INPUT)
            for why in found.get("left_out", {}).values() if not as_json else ():
                notice(f"line {found['line']}: {why}")
            if as_json:
                print_json(found)
            elif "error" not in found:
                print(batch_row(found, request.norms), flush=True)
            report(done / max(done, total))
    if check:
        notice("cross-check passed: " + ", ".join(f"{name} for {graphs:,} graphs" for name, graphs in passed.items()))
    return code
