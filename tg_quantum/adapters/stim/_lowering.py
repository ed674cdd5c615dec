"""Lowering a Stim circuit to one packed program, in which REPEAT stays a loop.

Asking Stim for an object for each target costs more than simulating. Its text is nearly free, so the kernel in
``_text.py`` reads that, in a time proportional to its length. This module gives the kernel its memory, turns its faults
into errors, and adds what the text lacks: the exact probabilities of the noise.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tg_quantum._support._choices import Marks, Noise
from tg_quantum._support._limits import limit, require
from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.adapters.stim import _reader, _text
from tg_quantum.adapters.stim._coordinates import final_coordinates
from tg_quantum.adapters.stim._instructions import (
    CHOICES,
    DESCRIPTIONS,
    FIRST_OPERATION,
    FIRST_WITH_EFFECT,
    NAME_IN_ROW,
    NUM_ROWS,
)
from tg_quantum.adapters.stim._positions import GatePositions
from tg_quantum.adapters.stim._stub_gaps import items_of
from tg_quantum.circuit._liveness import leave_out_final_readout
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block
from tg_quantum.circuit._program import BeforeTheRecord, Program, program_of
from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._info import NO_COORDINATES
from tg_quantum.errors import LimitError, TwoGraphError
from tg_quantum.gf2._packing import Ints
from tg_quantum.simulation._settings import RunSettings

if TYPE_CHECKING:
    import stim

_MARKS: dict[Marks | None, int] = {
    None: _text.NOWHERE,
    "tick": _text.AFTER_TICKS,
    "instruction": _text.AFTER_OPERATIONS,
    "gate": _text.AFTER_GATES,
}

_PROBLEMS = {
    _reader.UNKNOWN: "this instruction is newer than this version of tg_quantum; upgrade it",
    _reader.NOT_HERMITIAN: "a product is not Hermitian; use each qubit once in it",
    _reader.BIT_AS_TARGET: "a bit can control a gate but cannot be its target; exchange the two",
}

_BYTES_PER_INSTRUCTION = 2
"""The first guess at the room that the program needs. A gate takes at least a space and a digit, so this is enough for
gates. If measurements or noise need more, the text is read a second time."""

_BYTES_PER_LOOP = len("REPEAT 1")
"""The least text that a loop takes, which bounds how deeply loops can be nested."""

_TAGGED_NAME = re.compile(r"^ *(?P<name>\w+)(?P<tag>\[[^\]]*\])", re.MULTILINE)
"""The start of a line such as ``S[T] 0``."""


def lower_stim(circuit: stim.Circuit, settings: RunSettings, file_text: str | None = None) -> LoweredCircuit:
    """Lower a Stim circuit. ``file_text`` is what it was read from, if anything, and gives each gate its line."""
    n = as_num_qubits(circuit.num_qubits)
    text = f"{circuit}\n".encode()
    sample_noise = settings.noise == "sample"
    reading = _read(text, n, sample_noise, settings.marks)

    channels = list(_probabilities(circuit)) if sample_noise else []
    most_open_loops = int(min(limit("nesting"), len(reading.code)))
    try:
        program = program_of(reading.code, channels, most_open_loops)
    except BeforeTheRecord as fault:
        raise _outside_the_record(text, *fault.args) from None

    block = Block(program, has_marks=settings.marks is not None)
    if settings.marks == "gate":
        block.positions = GatePositions(circuit, file_text)
    if program.num_records and not settings.keep_readout:
        leave_out_final_readout([block], n)
    return LoweredCircuit(
        num_qubits=n,
        nodes=[block],
        coordinates=_Coordinates(circuit) if reading.has_coordinates else NO_COORDINATES,
        notices=tuple(_notices(text, reading, settings.noise)),
    )


class _Reading(NamedTuple):
    """What the kernel found in a text."""

    code: Ints
    has_tags: bool
    has_coordinates: bool
    has_sweep_bits: bool
    first_noise: Ints
    """For each row of the table of instructions, the offset at which it first has noise, or 0 if it never has."""


def _read(text: bytes, num_qubits: int, sample_noise: bool, marks: Marks | None) -> _Reading:
    """Run the kernel, and run it again with more room if the instructions did not fit."""
    room = int(min(len(text) // _BYTES_PER_INSTRUCTION, limit("instructions")))
    most_open_loops = int(min(len(text) // _BYTES_PER_LOOP, limit("nesting")))
    while True:
        registers = np.zeros(_reader.NUM_REGISTERS, np.int64)
        code = np.empty((room, 4), np.int64)
        letters = np.zeros(num_qubits, np.int64)
        factors = np.empty(num_qubits, np.int64)
        loops = np.empty((most_open_loops, 2), np.int64)
        first_noise = np.zeros(NUM_ROWS, np.int64)
        status = _text.read_lines(
            np.frombuffer(text, np.uint8),
            registers,
            code,
            letters,
            factors,
            loops,
            first_noise,
            sample_noise,
            _MARKS[marks],
        )
        if status == _reader.TOO_DEEP:
            require("nesting", most_open_loops + 1, "the depth of nested blocks")
        if status == _reader.TOO_MANY_PASSES:
            raise LimitError("a REPEAT block has 2^63 passes or more, which no run could finish; lower its count")
        if status != _reader.FINE:
            raise _refusal(text, int(registers[_reader.LINE_START]), _PROBLEMS[status])

        length = int(registers[_reader.LENGTH])
        if length <= room:
            return _Reading(
                code=code[:length],
                has_tags=bool(registers[_reader.HAS_TAGS]),
                has_coordinates=bool(registers[_reader.HAS_COORDINATES]),
                has_sweep_bits=bool(registers[_reader.HAS_SWEEP_BITS]),
                first_noise=first_noise,
            )
        require("instructions", length, "the number of instructions in the circuit")
        room = length


def _probabilities(circuit: stim.Circuit) -> Iterator[list[float]]:
    """For each line with noise, the probabilities of its choices 1, 2, …. The text has only their first digits."""
    import stim

    for item in items_of(circuit):
        if isinstance(item, stim.CircuitRepeatBlock):
            yield from _probabilities(item.body_copy())
        elif DESCRIPTIONS[item.name].kind >= FIRST_WITH_EFFECT:
            arguments = item.gate_args_copy()
            if len(arguments) == 1 and item.name in CHOICES:
                # A channel's only argument is shared evenly among its choices.
                num_choices = len(CHOICES[item.name])
                yield [arguments[0] / num_choices] * num_choices
            elif arguments:
                yield arguments


def _refusal(text: bytes, line_start: int, problem: str) -> TwoGraphError:
    """An error that quotes the line at this offset."""
    line_end = text.index(b"\n", line_start)
    line = text[line_start:line_end].decode().strip()
    return TwoGraphError(f"`{shorten(line)}`: {problem}")


def _outside_the_record(text: bytes, looks_back: int, num_records: int) -> TwoGraphError:
    """The error for feedback that looks back past the first result. It quotes the first gate that looks so far back."""
    # The gates that take feedback are CX, CY, CZ, XCZ and YCZ. So the first letter tells them from DETECTOR.
    feedback = re.search(rb"^ *[CXY].*rec\[-%d\]" % looks_back, text, re.MULTILINE)
    problem = f"rec[-{looks_back}] is outside the record, which has {num_records} results here"
    return _refusal(text, feedback.start() if feedback else 0, problem)


def _notices(text: bytes, reading: _Reading, noise: Noise) -> Iterator[Notice]:
    if noise == "warn" and np.count_nonzero(reading.first_noise):
        rows_in_order = np.argsort(reading.first_noise).tolist()
        names = [NAME_IN_ROW[row] for row in rows_in_order if reading.first_noise[row]]
        advice = "choose noise='ignore' or 'sample' (--noise on the command line)"
        yield Notice(NoticeKind.NOISE_LEFT_OUT, f"noise was left out ({', '.join(names)}); {advice}")
    if reading.has_tags:
        yield Notice(
            NoticeKind.IGNORED,
            f"tags are ignored, as in Stim ({shorten(', '.join(_tagged_operations(text)))}): "
            "S[T], for one, acts as S, though some tools write it for a T gate",
        )
    if reading.has_sweep_bits:
        yield Notice(
            NoticeKind.AMBIGUOUS,
            "sweep bits were taken as 0, as in Stim's simulators, so the gates that they control were left out; "
            "delete those gates, or write a plain X, Y or Z for each whose bit is 1",
        )


def _tagged_operations(text: bytes) -> list[str]:
    """Each different name with a tag, such as ``S[T]``, in order. Tags on annotations are of no concern."""
    tagged = []
    for match in _TAGGED_NAME.finditer(text.decode()):
        if DESCRIPTIONS[match["name"]].kind >= FIRST_OPERATION:
            tagged.append(match["name"] + match["tag"])
    return list(dict.fromkeys(tagged))


class _Coordinates(Mapping[int, tuple[float, ...]]):
    """A circuit's QUBIT_COORDS, which are worked out only if they are looked at.

    Released pickles name this class, its module and its attributes.
    """

    def __init__(self, circuit: stim.Circuit) -> None:
        self._circuit = circuit.copy()

    @cached_property
    def _places(self) -> dict[int, tuple[float, ...]]:
        return final_coordinates(self._circuit)

    def __getitem__(self, qubit: int) -> tuple[float, ...]:
        return self._places[qubit]

    def __iter__(self) -> Iterator[int]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return repr(self._places)


class LoweredStim(NamedTuple):
    """Only for opening released pickles of a ``Simulation``, which name this class. Nothing else makes one."""

    num_qubits: int
    program: Program
    readout: object
    coordinates: Mapping[int, tuple[float, ...]]
    notices: list[str]
    branches: bool = False
    entry: None = None

    def upgraded(self) -> LoweredCircuit:
        """The same circuit in today's form."""
        return LoweredCircuit(self.num_qubits, [Block(self.program)], coordinates=self.coordinates)
