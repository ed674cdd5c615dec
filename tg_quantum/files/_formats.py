"""Choosing a format by name, extension or content, and reading and writing through it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from tg_quantum._support._atomic import write_atomically
from tg_quantum._support._context import located
from tg_quantum._support._limits import limit, require
from tg_quantum._support._notices import warn
from tg_quantum._support._progress import Progress
from tg_quantum.adapters._sources import Kind, Source, classify
from tg_quantum.adapters.stim._objects import stim_text
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._mixed import AnyState, MixedState, as_any_state
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files import (
    _adjacency,
    _adjacency_lists,
    _check_matrices,
    _edge_lists,
    _graph6,
    _marked_up,
    _npy,
    _printed,
    _qiskit,
    _stim,
)
from tg_quantum.files._detect import TABLE, announced, detect, read_table
from tg_quantum.files._hints import Hints
from tg_quantum.files._json import read_json, write_json
from tg_quantum.files._rows import rows_of
from tg_quantum.files._stabilizer_lists import by_stim, read_stabilizers, write_stabilizers
from tg_quantum.files._text import decode
from tg_quantum.gf2._random import Seed
from tg_quantum.synthesis._preparation import Method

PathLike = str | os.PathLike[str]

FORMATS = {
    "json": (".json",),
    "stim": (".stim",),
    "qasm2": (".qasm", ".qasm2"),
    "qasm3": (".qasm3",),
    "qpy": (".qpy",),
    "stabilizers": (".stab", ".stabs", ".stabilizers", ".paulis"),
    "checks": (".checks",),
    "edges": (".edges", ".edgelist"),
    "adjacency": (".adj", ".adjacency"),
    "graph6": (".g6", ".graph6"),
    "sparse6": (".s6", ".sparse6"),
    "graphml": (".graphml",),
    "adjlist": (".adjlist",),
    "gml": (".gml",),
    "dimacs": (".dimacs",),
    "npy": (".npy",),
    "printed": (),
}
_ONLY_READ = ("adjlist", "gml", "dimacs", "npy", "printed")
_OTHER_NAMES = {"qasm": "qasm2", "check_matrix": "checks", "check-matrix": "checks"}
_TEXT_READERS: dict[str, Callable[[str, Hints], Any]] = {
    "json": lambda text, _: read_json(text),
    "stim": _stim.read_stim,
    "stabilizers": read_stabilizers,
    "checks": _check_matrices.read_check_matrix,
    "edges": _edge_lists.read_edges,
    "adjacency": _adjacency.read_adjacency,
    "graph6": _graph6.read_graph6,
    "sparse6": _graph6.read_graph6,
    "adjlist": _adjacency_lists.read_adjacency_list,
    "gml": _marked_up.read_gml,
    "dimacs": _adjacency_lists.read_dimacs,
    "printed": _printed.read_printed,
}
CIRCUIT_FORMATS = ("stim", "qasm2", "qasm3", "qpy")
KEEP_PHASE = ("json", "qasm2", "qasm3", "qpy", "graphml", "npy")
_BY_EXTENSION = {extension: name for name, extensions in FORMATS.items() for extension in extensions}
# These say nothing of the content, so they only choose what is written.
_WRITTEN_AS = {".txt": "stabilizers", ".csv": "adjacency"}
_CHUNK = 1 << 24


def format_for(path: PathLike | None, format: str | None) -> str | None:
    if format is not None:
        return as_choice(_OTHER_NAMES.get(format, format) if isinstance(format, str) else format, "format", FORMATS)
    return None if path is None else _BY_EXTENSION.get(Path(path).suffix.lower())


@contextmanager
def naming(name: PathLike) -> Iterator[None]:
    """Begin each refusal with the name of the file."""
    try:
        yield
    except TwoGraphError as error:
        raise located(error, name) from None
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror}; check the path") from None


def read_stream(stream: BinaryIO) -> bytes:
    data = bytearray()
    while chunk := stream.read(int(min(_CHUNK, limit("file_bytes") + 1))):
        data += chunk
        require("file_bytes", len(data), "the size of the input in bytes")
    return bytes(data)


def read_file(path: PathLike) -> bytes:
    with Path(path).open("rb") as file:
        require("file_bytes", os.fstat(file.fileno()).st_size, "the size of the file in bytes")
        return read_stream(file)


def _read_text(text: str, format: str, hints: Hints) -> tuple[str, Any, Hints]:
    if format in ("qasm2", "qasm3"):
        from tg_quantum.files.openqasm._read import read_qasm

        return format, read_qasm(text, hints), hints
    if format == TABLE:
        return read_table(text, hints)
    if format in ("stabilizers", "checks", "edges", "adjacency", "adjlist"):
        format = announced(text) or format
    if format == "stabilizers" and "|" in text and _check_matrices.has_two_halves(list(rows_of(text))):
        format = "checks"
    return format, _TEXT_READERS[format](text, hints), hints


def parse(data: bytes, format: str | None, hints: Hints) -> Source:
    """The circuit, list of stabilizers, graph, vector or state that a file holds, and how it was read."""
    if not data.strip():
        raise FileError("it is empty")
    format = format or detect(data)
    try:
        if format == "qpy":
            circuit = _qiskit.read_qpy(data)
            return Source(Kind.QISKIT_CIRCUIT, circuit, format, reread=lambda: circuit)
        if format in ("graphml", "npy"):
            found = (_marked_up.read_graphml if format == "graphml" else _npy.read_npy)(data, hints)
        else:
            format, found, hints = _read_text(decode(data), format, hints)
    except TwoGraphError:
        raise
    except (RecursionError, ValueError) as error:
        raise FileError(f"not a valid {format} file: {error}") from None
    if not isinstance(found, Source):
        kind, content = classify(found)
        assert kind is not None
        found = Source(kind, content, reread=by_stim(decode(data), hints) if format == "stabilizers" else None)
    for doubt in hints.doubts:
        warn(doubt)
    return replace(found, format=found.format or format, notes=tuple(hints.notes))


def read_source(path: PathLike, format: str | None = None, hints: Hints | None = None) -> Source:
    chosen = format_for(path, format)
    return parse(read_file(path), chosen, replace(hints or Hints(), folder=Path(path).parent))


def serialise(state: Any, format: str, method: Method, path: PathLike | None = None) -> bytes:
    if method.name == "fewest_gates" and format not in CIRCUIT_FORMATS:
        raise TwoGraphError(f"the method 'fewest_gates' (--fewest-gates) makes a circuit, and {format} holds none")
    if format in _ONLY_READ:
        raise FileError(
            f"{format} is only read here; choose from {', '.join(f for f in FORMATS if f not in _ONLY_READ)}"
        )
    if isinstance(state, MixedState) and format not in ("json", "stabilizers", "checks"):
        raise TwoGraphError(f"{format} holds only pure states; save a mixed one as json, stabilizers or checks")
    if not state.num_qubits and format in ("stim", "stabilizers", "checks", "edges", "adjacency"):
        raise TwoGraphError(f"a state of no qubits would be an empty {format} file; save it as .json")
    separator = "," if Path(path or "").suffix.lower() == ".csv" else " "
    writers: dict[str, Callable[[], str | bytes]] = {
        "json": lambda: write_json(state),
        "stim": lambda: stim_text(state, method),
        "qasm2": lambda: _qiskit.write_qasm2(state, method),
        "qasm3": lambda: _qiskit.write_qasm3(state, method),
        "qpy": lambda: _qiskit.write_qpy(state, method),
        "stabilizers": lambda: write_stabilizers(state),
        "edges": lambda: _edge_lists.write_edges(state),
        "adjacency": lambda: _adjacency.write_adjacency(state, separator),
        "graph6": lambda: _graph6.write_graph6(state),
        "sparse6": lambda: _graph6.write_sparse6(state),
        "checks": lambda: _check_matrices.write_check_matrix(state),
        "graphml": lambda: _marked_up.write_graphml(state),
    }
    content = writers[format]()
    return content if isinstance(content, bytes) else content.encode()


def output_format(path: PathLike, format: str | None) -> str:
    chosen = format_for(path, format) or _WRITTEN_AS.get(Path(path).suffix.lower())
    if chosen is None:
        extensions = ", ".join(ends[0] for name, ends in FORMATS.items() if name not in _ONLY_READ)
        raise FileError(f"cannot tell a format from the name {path}; end it in one of {extensions}, or give the format")
    return chosen


def save(
    state: AnyState,
    path: PathLike,
    *,
    format: str | None = None,
    method: str = "direct",
    coupling_map: Any = None,
    seed: Seed = 0,
    effort: float = 1,
    progress: Progress = False,
) -> None:
    """Write a state, whole or not at all, in the format that the extension or ``format`` names.

    JSON keeps everything. The other options are those of ``to_stim_circuit``, for formats that hold a circuit.

    >>> tg.save(tg.from_stim(["XX", "ZZ"]), "bell.json")
    """
    state = as_any_state(state)
    write_atomically(
        path, serialise(state, output_format(path, format), Method(method, coupling_map, seed, effort, progress), path)
    )
