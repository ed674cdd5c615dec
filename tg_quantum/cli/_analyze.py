"""``tgq analyze``."""

import math
from enum import StrEnum
from typing import Annotated

import typer
from typer import Option

import tg_quantum as tg
from tg_quantum._support._choices import SpectrumEngine
from tg_quantum.cli import _options as o
from tg_quantum.cli._console import print_json, print_table

_METRICS, _LONG = "Metrics", "Long jobs"


class Metric(StrEnum):
    spectrum = "spectrum"
    sector_lengths = "sector-lengths"
    merit_factor = "merit-factor"
    par = "par"
    geometric_measure = "geometric-measure"


@o.reads_input
def analyze(
    reading: o.Reading,
    file: o.Input,
    as_json: o.Json = False,
    check: o.Check = True,
    region: o.Regions = None,
    norm: Annotated[
        list[float] | None,
        Option(metavar="J", help="An L_j norm to give; repeatable. Default: 3, 4 and inf.", rich_help_panel=_METRICS),
    ] = None,
    metric: Annotated[
        list[Metric] | None,
        Option(help="Compute only this, past the budget too; repeatable.", rich_help_panel=_METRICS),
    ] = None,
    budget: Annotated[
        float,
        Option(min=0, metavar="SECONDS", help="Leave out a metric that would take longer.", rich_help_panel=_METRICS),
    ] = 10.0,
    engine: Annotated[SpectrumEngine, Option(help="The spectrum's engine.", rich_help_panel=_METRICS)] = "auto",
    samples: Annotated[
        int, Option(min=0, help="Also estimate from this many random transforms.", rich_help_panel=_METRICS)
    ] = 0,
    workers: Annotated[
        int | None,
        Option(
            min=1, help="Threads for one state (default: all cores), or processes for a batch.", rich_help_panel=_LONG
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.", rich_help_panel=_LONG),
    ] = None,
    checkpoint: Annotated[
        str | None, Option(metavar="FILE", help="Keep progress here, and resume from it.", rich_help_panel=_LONG)
    ] = None,
) -> None:
    """Show a state's two graphs and its entanglement, a code's [[n,k,d]], or a row for each of many graph6 lines."""
    from tg_quantum.cli._batch import lines_or_content, run_batch
    from tg_quantum.cli._codes import code_findings, code_rows, pair_findings, pair_rows
    from tg_quantum.cli._findings import Request, findings, parts
    from tg_quantum.cli._inputs import assumptions, confirmed, load, report_as_json
    from tg_quantum.cli._tables import metric_rows, part_rows, structure_rows
    from tg_quantum.cli._workers import pool_for
    from tg_quantum.metrics._norms import as_exponent

    norms = tuple(dict.fromkeys(map(as_exponent, norm or (3, 4, math.inf))))
    content = lines_or_content(file, reading.format)
    is_batch = not isinstance(content, tuple)
    # A cluster or a checkpoint for one state is there for its spectrum, however long that takes.
    insisted = ("spectrum",) * (not is_batch and (scheduler or checkpoint) is not None)
    chosen = tuple(map(str, metric or ()))
    request = Request(chosen, chosen + insisted, budget, tuple(region or ()), norms, engine, samples, reading.seed)
    if not isinstance(content, tuple):
        with pool_for(workers, scheduler, batch=True) as pool:
            code = run_batch(content, request, check, as_json, pool, checkpoint)
        raise typer.Exit(code)

    source = load(file, reading, checked=check, mixed=True, content=content)
    state, report = source.state, confirmed(source) if check else None
    if is_code := isinstance(state, tg.MixedState):
        found = code_findings(state, request, workers)
    else:
        with pool_for(workers, scheduler, batch=False) as pool:
            found = findings(state, request, pool, checkpoint, progress=True) | parts(state, request, pool)
    found |= pair_findings(state, request.regions)
    if as_json:
        checks = None if report is None else report_as_json(report)
        print_json(found | {"input": assumptions(source), "cross_check": checks})
    else:
        rows = code_rows(found) if is_code else [*structure_rows(state, found), *metric_rows(found), *part_rows(found)]
        checked = "skipped (--no-check)" if report is None else str(report)
        print_table([*rows, *pair_rows(found), ("cross-check", checked)])
