"""Choosing a format by name, extension or content, and reading and writing through it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from tg_quantum._atomic import write_atomically
from tg_quantum._context import located
from tg_quantum._limits import limit, require
from tg_quantum.adapters._sources import Source, classify
from tg_quantum.adapters.stim._objects import stim_text
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._state import TwoGraphState, as_state
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files import _adjacency, _edge_lists, _graph6, _graphml, _qiskit, _stim
from tg_quantum.files._detect import detect
from tg_quantum.files._json import read_json, write_json
from tg_quantum.files._stabilizer_lists import read_stabilizers, write_stabilizers
from tg_quantum.files._text import decode
from tg_quantum.synthesis._preparation import METHODS

PathLike = str | os.PathLike[str]

FORMATS = {
    "json": (".json",),
    "stim": (".stim",),
    "qasm2": (".qasm", ".qasm2"),
    "qasm3": (".qasm3",),
    "qpy": (".qpy",),
    "stabilizers": (".stab", ".stabs", ".stabilizers", ".paulis"),
    "edges": (".edges", ".edgelist"),
    "adjacency": (".adj", ".adjacency"),
    "graph6": (".g6", ".graph6"),
    "graphml": (".graphml",),
}
KEEP_PHASE = ("json", "qasm2", "qasm3", "qpy", "graphml")
_BY_EXTENSION = {extension: name for name, extensions in FORMATS.items() for extension in extensions}
# These say nothing of the content, so they only choose what is written.
_WRITTEN_AS = {".txt": "stabilizers", ".csv": "adjacency"}
_CHUNK = 1 << 24


def format_for(path: PathLike | None, format: str | None) -> str | None:
    if format is not None:
        return as_choice("qasm2" if format == "qasm" else format, "format", FORMATS)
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


def parse(data: bytes, format: str | None, folder: Path) -> Source:
    format = format or detect(data)
    kind, content = classify(_content(data, format, folder))
    assert kind is not None
    return Source(kind, content, format)


def _content(data: bytes, format: str, folder: Path) -> Any:
    if not data.strip():
        raise FileError("it is empty")
    if format == "qpy":
        return _qiskit.read_qpy(data)
    if format == "graphml":
        return _graphml.read_graphml(data)
    if format in ("qasm2", "qasm3"):
        return _qiskit.read_qasm(decode(data), folder)
    readers: dict[str, Callable[[str], Any]] = {
        "json": read_json,
        "stim": _stim.read_stim,
        "stabilizers": read_stabilizers,
        "edges": _edge_lists.read_edges,
        "adjacency": _adjacency.read_adjacency,
        "graph6": _graph6.read_graph6,
    }
    try:
        return readers[format](decode(data))
    except TwoGraphError:
        raise
    except (RecursionError, ValueError) as error:
        raise FileError(f"not a valid {format} file: {error}") from None


def read_source(path: PathLike, format: str | None = None) -> Source:
    chosen = format_for(path, format)
    data = read_file(path)
    return parse(data, chosen, Path(path).parent)


def serialise(state: TwoGraphState, format: str, method: str = "direct", path: PathLike | None = None) -> bytes:
    as_choice(method, "method", METHODS)
    if not state.num_qubits and format in ("stim", "stabilizers", "edges", "adjacency"):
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
        "graphml": lambda: _graphml.write_graphml(state),
    }
    content = writers[format]()
    return content if isinstance(content, bytes) else content.encode()


def output_format(path: PathLike, format: str | None) -> str:
    chosen = format_for(path, format) or _WRITTEN_AS.get(Path(path).suffix.lower())
    if chosen is None:
        extensions = ", ".join(extensions[0] for extensions in FORMATS.values())
        raise FileError(f"cannot tell a format from the name {path}; end it in one of {extensions}, or give the format")
    return chosen


def save(state: TwoGraphState, path: PathLike, *, format: str | None = None, method: str = "direct") -> None:
    """Write a state, whole or not at all, in the format that the extension or ``format`` names.

    JSON keeps everything. ``method="fewest_edges"`` gives circuit formats fewer CZ gates.

    >>> tg.save(tg.from_stim(["XX", "ZZ"]), "bell.json")
    """
    write_atomically(path, serialise(as_state(state), output_format(path, format), method, path))
