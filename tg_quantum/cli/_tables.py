"""Findings as rows for a person."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import tg_quantum as tg
from tg_quantum._support._display import number
from tg_quantum.cli._console import listed

Rows = Iterator[tuple[str, str]]

BATCH_HEADER = f"{'line':>6}  {'n':>4}  {'merit factor':>12}  {'PAR':>6}  {'distance':>8}"
_POLAR_TERMS = 12
_ROWS_OF_A_PART = ("Clifford norms", "merit factor", "PAR", "sector lengths", "distance", "geometric measure")


def _edges(edges: list[list[int]] | None, total: int) -> str:
    if edges is None:
        return f"part of {total:,} edges; tgq convert lists them"
    loops = [v for v, w in edges if v == w]
    return f"edges: {listed([f'{v}-{w}' for v, w in edges if v != w])}" + f"\nloops: {listed(loops)}" * bool(loops)


def structure_rows(state: tg.TwoGraphState, found: dict[str, Any]) -> Rows:
    yield "qubits", str(found["num_qubits"])
    if len(found.get("factors", ())) + len(found.get("unentangled", ())) > 1:
        sizes = [len(part["qubits"]) for part in found["factors"]]
        entangled = (
            f"entangled parts of {listed(sizes, 12).replace(' ', ', ', min(11, len(sizes)))} qubits"
            if sizes
            else "no entangled part"
        )
        yield "splits into", f"{entangled}, and {len(found['unentangled']):,} unentangled qubits"
    if found["labels"]:
        yield "labels", listed([f"{v}={label!r}" for v, label in enumerate(found["labels"])])
    for name, key in (("L", "left"), ("R", "right"), ("Q", "q")):
        yield f"{name}, |{name}| = {len(found[key])}", listed(found[key])
    yield "magnitude graph", _edges(found["magnitude_graph"], found["num_edges"])
    yield "phase graph", _edges(found["phase_graph"], found["num_edges"])
    yield "polar form", state.polar_form(max_terms=_POLAR_TERMS)


def _norm(entry: dict[str, float | None]) -> str:
    return f"2^{entry['log2']:.8g}" if entry["value"] is None else f"{entry['value']:.7g}"


def _norms(entries: dict[str, Any]) -> str:
    return ", ".join(f"L_{j} = {_norm(entry)}" for j, entry in entries.items())


def _merit(merit: dict[str, Any]) -> str:
    fraction = f"{merit['numerator']}/{merit['denominator']}"
    if len(fraction) < 40:
        return f"{merit['value']:.7g} = {fraction}"
    return f"{merit['value']:.7g}" if merit["value"] else f"1/{number(merit['denominator'] // merit['numerator'])}"


def _par(par: int) -> str:
    return str(par) if par < 10**6 else f"2^{par.bit_length() - 1}"


def _estimate(entry: dict[str, Any]) -> str:
    value, low, high = (math.inf if entry[name] is None else entry[name] for name in ("value", "low", "high"))
    return str(tg.Estimate(value, low, high, entry["reliable"]))


def _trimmed(counts: list[int]) -> list[int]:
    return list(counts[: 1 + max(k for k, count in enumerate(counts) if count)])


def _region_rows(found: dict[str, Any]) -> Rows:
    yield from ((f"S({region})", str(bits)) for region, bits in found["region_entropies"].items())
    yield from ((f"I({pair})", str(bits)) for pair, bits in found["mutual_information"].items())


def _exact_rows(found: dict[str, Any]) -> Rows:
    if found.get("clifford_norms"):
        yield "Clifford norms", _norms(found["clifford_norms"])
    if "merit_factor" in found:
        yield "merit factor", _merit(found["merit_factor"])
    if "par" in found:
        basis = found.get("peak_basis", "")
        yield ("PAR", _par(found["par"]) + f", reached by {basis[:200]}{'…' * (len(basis) > 200)}" * bool(basis))
    if "spectrum" in found:
        yield "spectrum, |L| = 0, 1, …", listed(_trimmed(found["spectrum"]), 20)
    if "interlace_polynomial" in found:
        terms = [(k, c) for k, c in enumerate(found["interlace_polynomial"]) if c]
        shown = [f"{number(c)}·x^{k}" for k, c in terms[:_POLAR_TERMS]] + ["…"] * (len(terms) > _POLAR_TERMS)
        yield "interlace polynomial", " + ".join(shown)
    if "sector_lengths" in found:
        yield "sector lengths", listed(found["sector_lengths"], 26)
        yield "distance", f"{found['distance']} ({found['uniformity']}-uniform)"
    if "geometric_measure" in found:
        lower, upper = found["geometric_measure"].values()
        yield "geometric measure", str(lower) if lower == upper else f"between {lower} and {upper}"


def metric_rows(found: dict[str, Any]) -> Rows:
    yield "qubit entropies", listed(found["entropies"])
    yield from _region_rows(found)
    yield "norms of the state", _norms(found["state_norms"])
    yield from _exact_rows(found)
    if estimates := found.get("estimates"):
        yield "sampled", f"{estimates['samples']:,} transforms, {estimates['confidence']:.0%} intervals"
        yield from ((f"  Clifford L_{j}", _estimate(entry)) for j, entry in estimates["clifford_norms"].items())
        yield "  merit factor", _estimate(estimates["merit_factor"])
        yield "  PAR", f"at least {_par(estimates['par_lower_bound'])}"
    if found["left_out"]:
        hint = [] if estimates else ["--samples 100000 estimates the norms and the merit factor"]
        yield "left out", "\n".join([*found["left_out"].values(), *hint])


def part_rows(found: dict[str, Any]) -> Rows:
    """The metrics of the whole are diluted by its unentangled qubits, so those of its parts stand beside them."""
    for part in (part for part in found["factors"] if "left_out" in part):
        yield f"part of {len(part['qubits'])} qubits", listed(part["qubits"], 30)
        yield from ((f"  {name}", value) for name, value in _exact_rows(part) if name in _ROWS_OF_A_PART)
        if part["left_out"]:
            yield "  left out", ", ".join(part["left_out"])


def batch_header(norms: tuple[float, ...]) -> str:
    return BATCH_HEADER + "".join(f"  {f'L_{j:g}':>9}" for j in norms) + "  graph6"


def batch_row(found: dict[str, Any], norms: tuple[float, ...]) -> str:
    merit = f"{found['merit_factor']['value']:.7g}" if "merit_factor" in found else "-"
    entries = (found.get("clifford_norms", {}).get(f"{j:g}") for j in norms)
    cells = [
        f"{found['line']:>6}",
        f"{found['num_qubits']:>4}",
        f"{merit:>12}",
        f"{_par(found['par']) if 'par' in found else '-':>6}",
        f"{found.get('distance', '-'):>8}",
        *(f"{_norm(entry) if entry else '-':>9}" for entry in entries),
        found["graph6"],
        *(f"{name}={value}" for name, value in _region_rows(found)),
    ]
    if "estimates" in found:
        cells.append(f"sampled merit factor {_estimate(found['estimates']['merit_factor'])}")
    return "  ".join(cells)
