"""``tgq analyze`` on a batch: an input of two or more graph6 or sparse6 lines.

Each line is analysed by itself, and the results are printed in the order of the lines. A bad line is reported, and the
rest go on. A batch on standard input is read as it comes, so a generator of graphs can be piped in and never stored.

A checkpoint holds the results so far, by line number. Since they arrive in order, they are always those of the first
lines, and a run resumes by skipping as many lines as there are results.
"""

from __future__ import annotations

import itertools
import json
import sys
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import NamedTuple

import tg_quantum as tg
from tg_quantum._support import _limits
from tg_quantum._support._progress import reporting
from tg_quantum.cli._console import BAD_INPUT, DIFFERS, DONE, inert, notice, print_json
from tg_quantum.cli._findings import state_findings
from tg_quantum.cli._inputs import RawInput, display_name, read_raw, report_as_json, standard_input
from tg_quantum.cli._options import STANDARD_STREAM
from tg_quantum.cli._records import BadLine, GoodLine, LineHead, LineResult
from tg_quantum.cli._request import Request
from tg_quantum.cli._tables import batch_header, batch_row
from tg_quantum.cli._tally import Tally, has_failed_check
from tg_quantum.files._detect import detect
from tg_quantum.files._formats import naming
from tg_quantum.files._graph6 import graph6_lines, parse_graph6
from tg_quantum.files._table import names_where
from tg_quantum.files._text import decode
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._tasks import Pool
from tg_quantum.verify._report import failed_checks

_LINE_FORMATS = names_where(lambda format: format.one_graph_per_line)

_LONGEST_PEEK = 1 << 20
"""The bytes of each of the first two lines that are read to recognise a piped batch. Past that, it is read whole."""
_CHARACTERS_PER_TASK = 64
"""Small graphs go to a worker several at a time, which spreads the cost of sending them. One of 28 vertices or more
fills a task. Larger tasks would share the work less evenly."""


class Line(NamedTuple):
    """A graph of a batch, with the number of its line in the input, from 1."""

    number: int
    text: str


def _graph_lines(lines: Iterable[str]) -> Iterator[Line]:
    """The lines that hold a graph, and not a comment, a title or nothing."""
    return (Line(number, text) for number, text in graph6_lines(lines))


def _begins_a_batch(first: bytes, second: bytes, format: str | None) -> bool:
    """Whether these two lines of standard input show that it is a batch. If not, it may still prove to be one."""
    start = first + second
    is_plain_text = start.isascii() and b"\0" not in start
    is_two_words = second.endswith(b"\n") and len(start.split()) == 2
    if not (is_plain_text and is_two_words):
        return False
    if format is not None:
        return True
    with naming(display_name(STANDARD_STREAM)):
        return b"#" not in start and detect(start) in _LINE_FORMATS


def _piped_line(most_bytes: int) -> bytes:
    with naming(display_name(STANDARD_STREAM)):
        return standard_input().readline(most_bytes)


def _piped_lines(already_read: list[bytes]) -> Iterator[str]:
    """All the lines of standard input, each as soon as it comes."""
    # One byte past the limit is enough to tell that a line is too long.
    too_many_bytes = int(min(_limits.limit("file_bytes") + 1, sys.maxsize))
    rest = iter(partial(_piped_line, too_many_bytes), b"")
    for line in itertools.chain(already_read, rest):
        _limits.require("file_bytes", len(line), "the length of a line of standard input in bytes")
        yield line.decode(errors="replace")


def read_batch_or_one(path: str, format: str | None) -> Iterable[Line] | RawInput:
    """The lines of a batch, as a list unless they are still to come down a pipe; or else the whole of the input."""
    peeked = b""
    if path == STANDARD_STREAM and (format is None or format in _LINE_FORMATS):
        first = _piped_line(_LONGEST_PEEK)
        second = _piped_line(_LONGEST_PEEK)
        if _begins_a_batch(first, second, format):
            return _graph_lines(_piped_lines([first, second]))
        peeked = first + second

    raw = read_raw(path, format, already_read=peeked)
    with naming(display_name(path)):
        if (raw.format or detect(raw.data)) not in _LINE_FORMATS:
            return raw
        lines = list(_graph_lines(decode(raw.data).split("\n")))
    return lines if len(lines) > 1 else raw


def _analyse_line(line: Line, request: Request, check: bool) -> LineResult:
    head = LineHead(line=line.number, graph6=line.text)
    try:
        graph = parse_graph6(line.text)
        state = tg.from_networkx(graph)
        if check:
            report = tg.cross_check(graph)
            head["cross_check"] = report_as_json(report)
            if failed_checks(report):
                return BadLine({**head, "error": f"the cross-check failed: {report}"})
        return GoodLine({**head, **state_findings(state, request)})
    except tg.TwoGraphError as error:
        return BadLine({**head, "error": str(error)})
    except BaseException as fault:
        fault.add_note(f"This happened on line {line.number} of the batch: {line.text}")
        raise


def _analyse_task(request: Request, check: bool, limits: Mapping[str, float], lines: list[Line]) -> list[LineResult]:
    """What a worker runs. It may be in another process, so it is told the limits."""
    with tg.limits(**limits):
        return [_analyse_line(line, request, check) for line in lines]


def _grouped(lines: Iterable[Line], least_characters: int) -> Iterator[list[Line]]:
    """The lines in groups, each of which ends as soon as it has ``least_characters``."""
    group: list[Line] = []
    for line in lines:
        group.append(line)
        if sum(len(member.text) for member in group) >= least_characters:
            yield group
            group = []
    if group:
        yield group


def _results(lines: Iterable[Line], request: Request, check: bool, pool: Pool) -> Generator[LineResult]:
    """The result for each line, in order. Closing this cancels the tasks that have not begun."""
    # With no executor nothing is sent anywhere, so each line is a task, and its row appears without delay.
    tasks = _grouped(lines, 0 if pool.executor is None else _CHARACTERS_PER_TASK)
    work = partial(_analyse_task, request, check, _limits.current())
    with closing(pool.map(work, tasks)) as finished:
        for results in finished:
            yield from results


def _job_description(lines: list[Line], request: Request, check: bool) -> bytes:
    """All that decides a batch's results. A checkpoint names its job by a hash of this, so it must never change."""
    description = [
        lines,
        request.only,
        request.budget,
        request.regions,
        request.norms,
        request.engine,
        request.samples,
        request.seed,
        check,
    ]
    return json.dumps(description).encode()


def _resumed_results(lines: list[Line], request: Request, check: bool, pool: Pool, path: str) -> Generator[LineResult]:
    """The results that the checkpoint at ``path`` holds, and then the others, each of which is added to it."""
    checkpoint = Checkpoint(path, _job_description(lines, request, check))
    num_saved = len(checkpoint.entries)
    for line in lines[:num_saved]:
        yield checkpoint.entries[str(line.number)]
    with checkpoint, closing(_results(lines[num_saved:], request, check, pool)) as results:
        for result in results:
            checkpoint.update(str(result["line"]), result)
            yield result


def _exit_code_of(result: LineResult) -> int:
    if "error" not in result:
        return DONE
    if has_failed_check(result):
        return DIFFERS
    return BAD_INPUT


def _print_result(result: LineResult, request: Request, as_json: bool) -> None:
    """JSON has a line for every result. The table has a row for each good one, and leaves the rest to notices."""
    if "error" in result:
        notice(f"error: line {result['line']}: {result['error']}")
    if as_json:
        print_json(result)
    elif "error" not in result:
        for why in result["left_out"].values():
            notice(f"line {result['line']}: {why}")
        print(inert(batch_row(result, request.norms)), flush=True)


def run_batch(
    lines: Iterable[Line], request: Request, pool: Pool, checkpoint: str | None, *, check: bool, as_json: bool
) -> int:
    """Analyse and print each line, and return the highest exit code that any of them earns."""
    total = len(lines) if isinstance(lines, list) else 0  # That of a pipe is not known.
    # On a terminal the rows themselves show the progress.
    wants_bar = total > 0 and not sys.stdout.isatty()
    if checkpoint is None:
        results = _results(lines, request, check, pool)
    else:
        results = _resumed_results(list(lines), request, check, pool, checkpoint)

    exit_code = DONE
    tally = Tally()
    with reporting(wants_bar, "graphs") as report, closing(results):
        for num_done, result in enumerate(results, 1):
            if num_done == 1 and not as_json:
                print(batch_header(request.norms))
            _print_result(result, request, as_json)
            exit_code = max(exit_code, _exit_code_of(result))
            tally.add(result)
            report(num_done / max(num_done, total))
    if check:
        notice(str(tally))
    return exit_code
