"""Lowering a Stim circuit to a packed program. REPEAT stays a loop.

Asking Stim for an object for each target costs more than simulating. Its text is nearly free, so a kernel reads that.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tg_quantum._support._limits import limit, require
from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.adapters.stim import _text
from tg_quantum.adapters.stim._instructions import CHAIN, CHOICES, DESCRIPTIONS, IDLE_NOISE, LOOP, NAMES, TABLE, TICK
from tg_quantum.adapters.stim._positions import GatePositions
from tg_quantum.circuit._liveness import leave_out_final_readout
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import (
    Block,
)
from tg_quantum.circuit._program import BeforeTheRecord, Program, program_of
from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._info import (
    NO_COORDINATES,
)
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Ints
from tg_quantum.simulation._settings import RunSettings

_MARKED = {None: (0, 0), "gate": (0, 0), "tick": (TICK, TICK + 1), "instruction": (IDLE_NOISE, CHAIN + 1)}
"""The range of the kinds of instruction after which a MARK goes."""
_PROBLEMS = {
    _text.UNKNOWN: "this instruction is newer than this version of tg_quantum; upgrade it",
    _text.NOT_HERMITIAN: "a product is not Hermitian; use each qubit once in it",
    _text.BIT_AS_TARGET: "a bit can control a gate but cannot be its target; exchange the two",
}


class _Coordinates(Mapping[int, tuple[float, ...]]):
    """A circuit's QUBIT_COORDS, which are worked out only if they are looked at."""

    def __init__(self, circuit: Any) -> None:
        self._circuit = circuit.copy()

    @cached_property
    def _places(self) -> dict[int, tuple[float, ...]]:
        return {qubit: tuple(at) for qubit, at in self._circuit.get_final_qubit_coordinates().items() if at}

    def __getitem__(self, qubit: int) -> tuple[float, ...]:
        return self._places[qubit]

    def __iter__(self) -> Iterator[int]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return repr(self._places)


def _probabilities(circuit: Any) -> Iterator[list[float]]:
    """For each line with noise, the probabilities of its choices 1, 2, …. The text has only their first digits."""
    for item in circuit:
        if item.name == "REPEAT":
            yield from _probabilities(item.body_copy())
        elif DESCRIPTIONS[item.name][0] > IDLE_NOISE and (arguments := item.gate_args_copy()):
            shares = len(CHOICES.get(item.name, "1"))
            yield arguments if len(arguments) > 1 else [arguments[0] / shares] * shares


def _refusal(text: bytes, start: int, problem: str) -> TwoGraphError:
    line = text[start : text.index(b"\n", start)].decode().strip()
    return TwoGraphError(f"`{shorten(line)}`: {problem}")


def _read(text: bytes, n: int, sample_noise: bool, marks: str | None) -> tuple[Ints, Ints]:
    """The instructions, and the reader's registers."""
    room, depth = int(min(len(text) // 2, limit("instructions"))), int(min(limit("nesting"), len(text) // 8))
    while True:
        registers, scratch = np.zeros(_text.NOISE_SEEN + len(TABLE), np.int64), np.zeros((2, n + 1), np.int64)
        registers[_text.MARKS_GATES] = marks == "gate"
        code, loops = np.empty((room, 4), np.int64), np.empty((depth, 2), np.int64)
        reader = np.frombuffer(text, np.uint8), registers, code, scratch[0], scratch[1], loops
        status, length = _text.read_lines(*reader, int(sample_noise), *_MARKED[marks]), int(registers[_text.LENGTH])
        if status == _text.TOO_DEEP:
            require("nesting", depth + 1, "the depth of nested blocks")
        if status != _text.FINE:
            raise _refusal(text, int(registers[_text.LINE]), _PROBLEMS[status])
        if length <= room:
            return code[:length], registers
        require("instructions", room := length, "the number of instructions in the circuit")


def _notices(text: bytes, registers: Ints, noise: str) -> Iterator[Notice]:
    first_seen = registers[_text.NOISE_SEEN :]
    if noise == "warn" and np.count_nonzero(first_seen):
        names = [NAMES[row] for row in np.argsort(first_seen).tolist() if first_seen[row]]
        advice = "choose noise='ignore' or 'sample' (--noise on the command line)"
        yield Notice(NoticeKind.NOISE_LEFT_OUT, f"noise was left out ({', '.join(names)}); {advice}")
    if registers[_text.HAS_TAGS]:
        found = re.finditer(r"^ *((\w+)\[[^\]]*\])", text.decode(), re.MULTILINE)
        tagged = dict.fromkeys(match[1] for match in found if DESCRIPTIONS[match[2]][0] > LOOP)
        yield Notice(
            NoticeKind.IGNORED,
            f"tags are ignored, as in Stim ({shorten(', '.join(tagged))}): "
            "S[T], for one, acts as S, though some tools write it for a T gate",
        )


def lower_stim(circuit: Any, settings: RunSettings, file_text: str | None = None) -> LoweredCircuit:
    """``file_text`` is what the circuit was read from, if anything. It gives each gate its line."""
    n, text, sample = as_num_qubits(circuit.num_qubits), f"{circuit}\n".encode(), settings.noise == "sample"
    code, registers = _read(text, n, sample, settings.marks)
    try:
        program = program_of(
            code, list(_probabilities(circuit)) if sample else [], int(min(limit("nesting"), len(code)))
        )
    except BeforeTheRecord as fault:
        back, made = fault.args
        line = re.search(rb"^ *[CXY].*rec\[-%d\]" % back, text, re.MULTILINE)
        problem = f"rec[-{back}] is outside the record, which has {made} results here"
        raise _refusal(text, line.start() if line else 0, problem) from None
    block = Block(program, has_marks=settings.marks is not None)
    if settings.marks == "gate":
        block.positions = GatePositions(circuit, file_text)
    if program.num_records and not settings.keep_readout:
        leave_out_final_readout([block], n)
    return LoweredCircuit(
        num_qubits=n,
        nodes=[block],
        fingerprint=zlib.crc32(text),
        coordinates=_Coordinates(circuit) if registers[_text.HAS_COORDINATES] else NO_COORDINATES,
        notices=tuple(_notices(text, registers, settings.noise)),
    )


class LoweredStim(NamedTuple):
    """Only for opening released pickles of a ``Simulation``, which name this class. Nothing else makes or reads one."""

    num_qubits: int
    program: Program
    readout: object
    coordinates: Mapping[int, tuple[float, ...]]
    notices: list[str]
    branches: bool = False
    entry: None = None
