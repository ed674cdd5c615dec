"""The file of ``--coupling-map``: any graph that we read, whose vertices are the numbers of a device's qubits.

An edge may be given in one direction or in both, since the gate that is placed on it, CZ, has none.
"""

from __future__ import annotations

from dataclasses import replace

import tg_quantum as tg
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.adapters._conversion import convert
from tg_quantum.cli._given import warn_of_option
from tg_quantum.cli._inputs import RawInput, display_name, parse_input, read_raw
from tg_quantum.cli._options import Reading
from tg_quantum.files._formats import naming
from tg_quantum.simulation._settings import RunSettings

Edges = list[tuple[int, int]]


def read_coupling_map(path: str, reading: Reading) -> Edges:
    """The pairs of qubits that a gate may join. Of the options in ``reading``, only ``--first-vertex`` applies."""
    raw = read_raw(path, None)
    for_map = Reading(first_vertex=reading.first_vertex, given=reading.given)
    try:
        return _edges_in(path, raw, for_map)
    except tg.FileError as refusal:
        # A device's qubits are usually numbered from 0, even in DIMACS, and even if the state's vertices are not.
        try:
            edges = _edges_in(path, raw, replace(for_map, first_vertex=0))
        except tg.FileError:
            raise refusal from None
    if reading.first_vertex == 1:
        warn_of_option(f"--first-vertex 1 has no effect on {display_name(path)}: it has a vertex 0, which is qubit 0")
    return edges


def _edges_in(path: str, raw: RawInput, reading: Reading) -> Edges:
    source = parse_input(path, reading, raw)
    with naming(display_name(path)):
        device = convert(source, RunSettings.of(seed=0)).state
        has_names = device.labels is not None and not all(label.isdecimal() for label in device.labels)
        if device.left or has_names:  # A state with vertices in L is no graph.
            raise tg.TwoGraphError("a coupling map must be a graph on the qubits' numbers, such as a list of edges")
        if device.labels is None:
            return list(device.edges)
        qubits = _qubits_numbered([int(label) for label in device.labels], reading)
    return [(qubits[v], qubits[w]) for v, w in device.edges]


def _qubits_numbered(vertices: list[int], reading: Reading) -> list[int]:
    """The qubit of each vertex, for a format such as GraphML, whose reader keeps the vertices' numbers as labels."""
    first = reading.first_vertex or 0
    if any(vertex < first for vertex in vertices):
        raise tg.FileError(f"it has a vertex below {first}")
    if reading.first_vertex is None and 0 not in vertices:
        text = "vertex 0 does not occur in the coupling map; if its vertex 1 is qubit 0, give --first-vertex 1"
        warn(Notice(NoticeKind.AMBIGUOUS, text))
    reading.given.acts("--first-vertex")
    return [vertex - first for vertex in vertices]
