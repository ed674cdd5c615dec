"""Our own format. docs/formats.md specifies it; every released version must stay readable."""

from __future__ import annotations

import json
import math
from typing import Any

from tg_quantum.core._arguments import as_count, as_num_qubits, as_qubit, shorten
from tg_quantum.core._graph import edge_array
from tg_quantum.core._info import (
    StateInfo,
    info_of,
    set_info,
)
from tg_quantum.core._layout import PHASE
from tg_quantum.core._mixed import MixedState, mixed_state_of
from tg_quantum.core._state import (
    TwoGraphState,
    add_to_phase,
    array_of,
    extra_angle_of,
)
from tg_quantum.errors import FileError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._text import plain

FORMAT = "tg_quantum.two_graph_state"
MIXED_FORMAT = "tg_quantum.mixed_state"
VERSION = 1


def document_of(state: TwoGraphState) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "num_qubits": state.num_qubits,
        "edges": edge_array(array_of(state), loops=True).tolist(),
        "right": sorted(state.right),
        "q": sorted(state.q),
        "omega_power": int(array_of(state)[PHASE, 0]),
        "extra_phase": extra_angle_of(state),
    }
    if not info_of(state).has_phase:
        document["has_phase"] = False
    if state.labels is not None:
        document["labels"] = state.labels
    if state.coordinates:
        document["coordinates"] = [[q, at] for q, at in sorted(state.coordinates.items())]
    return document


def _mixed_document(state: MixedState) -> dict[str, Any]:
    """That of its purification, but for the phase, and with the names of its own qubits alone."""
    document = document_of(state.purification())
    document |= {
        "format": MIXED_FORMAT,
        "num_qubits": state.num_qubits,
        "environment": document["num_qubits"] - state.num_qubits,
    }
    del document["omega_power"], document["extra_phase"], document["has_phase"]
    return document if state.labels is None else document | {"labels": state.labels}


def write_json(state: TwoGraphState | MixedState, options: WriteOptions) -> str:
    document = _mixed_document(state) if isinstance(state, MixedState) else document_of(state)
    fields = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise FileError(f"the key {next(k for k in keys if keys.count(k) > 1)!r} occurs twice; keep one")
    return dict(pairs)


def _number(text: str) -> float:
    """Some writers add .0 to every whole number."""
    value = float(text)
    return int(value) if value.is_integer() else value


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_no_repeats, parse_float=_number)
    except json.JSONDecodeError:
        lines = plain(text).split("\n")
        cleaned = "\n".join("" if line.lstrip().startswith(("#", "//")) else line for line in lines)
    try:
        return json.loads(cleaned, object_pairs_hook=_no_repeats, parse_float=_number)
    except json.JSONDecodeError as error:
        raise FileError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}); repair it or save it again"
        ) from None


def _field(document: dict[str, Any], key: str, *kinds: type) -> Any:
    if key not in document:
        raise FileError(f"the key {key!r} is missing; restore it, or save the state again")
    value = document[key]
    if type(value) not in kinds:
        raise FileError(f"{key!r} must be of type {kinds[0].__name__}, not {shorten(json.dumps(value))}")
    return value


def _pure_state(document: dict[str, Any], n: int) -> TwoGraphState:
    edges, right, q = (_field(document, key, list) for key in ("edges", "right", "q"))
    angle = _field(document, "omega_power", int) % 8 * math.pi / 4
    state = TwoGraphState.from_edges(n, edges, right=right, q=q, global_phase=angle)
    angle = float(_field(document, "extra_phase", float, int))
    if not math.isfinite(angle):
        raise FileError(f"'extra_phase' must be a finite angle, not {angle}")
    add_to_phase(state, angle)
    return state


def _mixed_state(document: dict[str, Any], n: int) -> MixedState:
    whole = as_num_qubits(n) + as_count(_field(document, "environment", int), "'environment'")
    return mixed_state_of(array_of(_pure_state(document | {"omega_power": 0, "extra_phase": 0}, whole)), n)


def _info_in(document: dict[str, Any], num_qubits: int) -> StateInfo:
    """The three keys are optional."""
    labels = None
    if "labels" in document:
        labels = tuple(map(str, _field(document, "labels", list)))
        if len(labels) != num_qubits:
            raise FileError(f"there are {len(labels)} labels for {num_qubits} qubits")
    coordinates = {}
    if "coordinates" in document:
        for qubit, position in _field(document, "coordinates", list):
            coordinates[as_qubit(qubit, num_qubits)] = tuple(map(float, position))
    has_phase = document["format"] == FORMAT
    if has_phase and "has_phase" in document:
        has_phase = _field(document, "has_phase", bool)
    return StateInfo(labels, coordinates, has_phase)


def read_json(text: str, hints: Hints) -> TwoGraphState | MixedState:
    document = _parse(text)
    if not isinstance(document, dict) or document.get("format") not in (FORMAT, MIXED_FORMAT):
        raise FileError(f'it is JSON but not a saved state: "format": "{FORMAT}" is missing')
    version = _field(document, "version", int)
    if version != VERSION:
        raise FileError(f"it has format version {version}, and this release reads {VERSION}; upgrade tg_quantum")
    try:
        n = _field(document, "num_qubits", int)
        state = _pure_state(document, n) if document["format"] == FORMAT else _mixed_state(document, n)
        set_info(state, _info_in(document, state.num_qubits))
    except (TypeError, OverflowError) as error:
        raise FileError(f"a list holds a value of the wrong kind: {error}") from None
    return state
