"""What ``tgq analyze`` says of a code, and of pairs of regions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

import tg_quantum as tg
from tg_quantum._support._limits import limit
from tg_quantum.cli._console import listed
from tg_quantum.cli._findings import Request
from tg_quantum.cli._regions import parse_region
from tg_quantum.metrics._codes import parameters_of
from tg_quantum.verify._report import sparse

_MOST_LOGICALS = 12


def pair_findings(state: Any, texts: tuple[str, ...]) -> dict[str, Any]:
    regions, pairs = {text: parse_region(text, state) for text in texts}, []
    for (first, a), (second, b) in itertools.combinations(regions.items(), 2):
        if set(a).isdisjoint(b):
            pair: dict[str, Any] = {"a": first, "b": second, "mutual_information": tg.mutual_information(state, a, b)}
            pair["log_negativity"] = tg.log_negativity(state, a, b)
            if not isinstance(state, tg.MixedState):
                pair["tripartite"] = asdict(tg.tripartite_entanglement(state, a, b))
            pairs.append(pair)
    return {"pairs": pairs} if pairs else {}


def pair_rows(found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for pair in found.get("pairs", ()):
        text = f"mutual information {pair['mutual_information']}, log-negativity {pair['log_negativity']}"
        ghz = f", GHZ triples with the rest {pair['tripartite']['ghz']}" if "tripartite" in pair else ""
        yield f"{pair['a']} with {pair['b']}", text + ghz


def code_findings(code: tg.MixedState, request: Request, workers: int | None) -> dict[str, Any]:
    for name in sorted({*request.only, *request.insisted, *["samples"] * bool(request.samples)} - {"sector-lengths"}):
        raise tg.TwoGraphError(f"{name} is defined only for pure states, and the input is a code or a mixed state")
    logicals = code.logicals()
    found: dict[str, Any] = {"num_qubits": code.num_qubits, "num_logicals": len(logicals), "distance": None}
    found["stabilizers"] = list(map(str, code.stabilizers()))
    found["logicals"] = [{"x": sparse(x, most=None), "z": sparse(z, most=None)} for x, z in logicals]
    found["entropies"] = {text: tg.entropy(code, parse_region(text, code)) for text in request.regions}
    try:
        with nullcontext() if request.insisted else tg.limits(seconds=max(min(request.budget, limit("seconds")), 1e-9)):
            a, b = tg.weight_enumerators(code, workers=workers, progress=True)
    except tg.LimitError as refusal:
        if request.insisted:
            raise
        return found | {"skipped": {"sector-lengths": f"{refusal.cause}; --metric sector-lengths insists"}}
    return found | {"distance": parameters_of(a, b)[2], "enumerators": {"stabilizers": a, "normaliser": b}}


def code_rows(found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    distance = "?" if found["distance"] is None else found["distance"]
    yield "code", f"[[{found['num_qubits']},{found['num_logicals']},{distance}]]"
    for k, pair in enumerate(found["logicals"][:_MOST_LOGICALS]):
        yield f"logical {k}", f"X = {pair['x']}, Z = {pair['z']}"
    if len(found["logicals"]) > _MOST_LOGICALS:
        yield "…", "--json has all logicals"
    for name, counts in found.get("enumerators", {}).items():
        yield f"{name} by weight", listed(counts)
    yield from (("distance", f"left out: {why}") for why in found.get("skipped", {}).values())
    yield from ((f"entropy of {text}", str(value)) for text, value in found["entropies"].items())
