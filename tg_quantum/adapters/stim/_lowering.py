"""Lowering a Stim circuit to a packed program. REPEAT stays a loop."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tg_quantum._context import located
from tg_quantum.core._arguments import as_num_qubits, shorten
from tg_quantum.core._gates import GATES
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._program import (
    CHAIN_ELSE,
    CHAIN_START,
    FLIPS_RECORD,
    IF_DRAWN,
    IF_RECORD,
    PAD,
    PLAIN,
    Program,
    ProgramBuilder,
)
from tg_quantum.simulation._readout import Readout, final_readout
from tg_quantum.simulation._settings import RunSettings

_ANNOTATIONS = frozenset({"DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS", "TICK"})
# Whether it records, whether it resets, and its basis.
_COLLAPSES = {kind + axis.strip("Z"): ("M" in kind, "R" in kind, axis) for kind in ("M", "R", "MR") for axis in "XYZ"}
_PAIR_MEASUREMENTS = ("MXX", "MYY", "MZZ")
# For a gate that takes a bit as control: which side may be the bit, and the Pauli on the other side.
_FEEDBACK = {"CX": {0: "X"}, "CY": {0: "Y"}, "CZ": {0: "Z", 1: "Z"}, "XCZ": {1: "X"}, "YCZ": {1: "Y"}}
_PAIRS = [a + b for a in "IXYZ" for b in "IXYZ"][1:]
# The Paulis of a channel's choices 1, 2, …. One argument is shared evenly among them.
_CHANNELS = {
    "X_ERROR": ["X"],
    "Y_ERROR": ["Y"],
    "Z_ERROR": ["Z"],
    "DEPOLARIZE1": list("XYZ"),
    "PAULI_CHANNEL_1": list("XYZ"),
    "DEPOLARIZE2": _PAIRS,
    "PAULI_CHANNEL_2": _PAIRS,
    "HERALDED_ERASE": list("IXYZ"),
    "HERALDED_PAULI_CHANNEL_1": list("IXYZ"),
}
_CHAINS = {"E": CHAIN_START, "ELSE_CORRELATED_ERROR": CHAIN_ELSE}
_DO_NOTHING = frozenset({"I_ERROR", "II_ERROR"})
_IDENTITY = GATES["I"]


@dataclass(frozen=True)
class LoweredStim:
    num_qubits: int
    program: Program
    readout: Readout | None
    coordinates: dict[int, tuple[float, ...]]
    notices: list[str]
    branches = False

    def execute(self, machine: Machine) -> None:
        machine.run(self.program, self.readout)

    def finish(self, state: TwoGraphState) -> TwoGraphState:
        state._coordinates = self.coordinates
        return state


def _products(targets: list[str]) -> Iterator[tuple[dict[int, str], bool]]:
    """Each Pauli product as its letters and whether it is negated. A qubit may occur more than once."""
    for product in targets:
        paulis: dict[int, str] = {}
        power = 2 * product.count("!")
        for factor in product.replace("!", "").split("*"):
            letter, qubit = factor[0], int(factor[1:])
            earlier = paulis.pop(qubit, None)
            if earlier is None:
                paulis[qubit] = letter
            elif earlier != letter:
                power += 1 if earlier + letter in "XYZX" else 3
                paulis[qubit] = "XYZ".replace(earlier, "").replace(letter, "")
        if power % 2:
            raise TwoGraphError(f"the product {product} is not Hermitian; use each qubit once in it")
        yield paulis, power % 4 == 2


class _Lowering:
    def __init__(self, sample_noise: bool) -> None:
        self.builder = ProgramBuilder()
        self.noise: dict[str, None] = {}
        self.tagged: dict[str, None] = {}
        self.has_coordinates = False
        self._sample_noise = sample_noise
        self._records = 0

    def block(self, circuit: Any) -> None:
        for item in circuit:
            name = item.name
            if name in _ANNOTATIONS:
                self.has_coordinates |= name == "QUBIT_COORDS"
            elif name == "REPEAT":
                before = self._records
                with self.builder.repeat(item.repeat_count):
                    self.block(item.body_copy())
                self._records += (self._records - before) * (item.repeat_count - 1)
            else:
                # Splitting the text is far quicker than asking Stim for an object for each target.
                text = str(item)
                rest = text[len(name) :]
                if rest.startswith("["):
                    tag, rest = rest.split("]", 1)
                    self.tagged[f"{name}{tag}]"] = None
                arguments = item.gate_args_copy() if rest.startswith("(") else []
                try:
                    self._instruction(name, arguments, rest.rpartition(")")[2])
                except TwoGraphError as error:
                    raise located(error, f"`{shorten(text)}`") from None

    def _instruction(self, name: str, arguments: list[float], text: str) -> None:
        targets = text.split()
        if name in GATES:
            if "[" in text:
                self._feedback(name, targets)
            else:
                self.builder.gates(GATES[name], list(map(int, targets)))
            return
        if any(arguments) and name not in _DO_NOTHING:
            self.noise[name] = None
        flip = arguments if self._sample_noise else []
        if name in _CHANNELS:
            self._channel(name, arguments, targets)
        elif name in _CHAINS:
            self._correlated_error(_CHAINS[name], arguments, targets)
        elif name in ("SPP", "SPP_DAG"):
            self._phase_products(GATES["S" if name == "SPP" else "S_DAG"], targets)
        elif name in _COLLAPSES:
            self._collapse(name, flip, targets, inverts="!" in text)
        elif name in ("MPP", "MPAD", *_PAIR_MEASUREMENTS):
            self._measure_products(name, flip, targets)
        elif name not in _DO_NOTHING:
            raise TwoGraphError("this instruction is newer than this version of tg_quantum; upgrade it")

    def _collapse(self, name: str, flip: list[float], targets: list[str], *, inverts: bool) -> None:
        record, reset, axis = _COLLAPSES[name]
        self._records += record * len(targets)
        if not flip and not inverts:
            self.builder.collapse(list(map(int, targets)), axis, record=record, reset=reset)
            return
        for target in targets:
            if flip:
                self.builder.draw(flip, FLIPS_RECORD)
            self.builder.collapse([int(target.lstrip("!"))], axis, record=record, reset=reset, invert="!" in target)

    def _measure_products(self, name: str, flip: list[float], targets: list[str]) -> None:
        if name in _PAIR_MEASUREMENTS:
            targets = [f"{name[1]}{a}*{name[2]}{b}" for a, b in zip(targets[::2], targets[1::2], strict=True)]
        products = (({}, target == "1") for target in targets) if name == "MPAD" else _products(targets)
        for paulis, negated in products:
            if flip:
                self.builder.draw(flip, FLIPS_RECORD)
            self.builder.measure_product(paulis, negated)
        self._records += len(targets)

    def _feedback(self, name: str, targets: list[str]) -> None:
        for pair in zip(targets[::2], targets[1::2], strict=True):
            bits = [side for side in (0, 1) if "[" in pair[side]]
            if not bits:
                self.builder.gates(GATES[name], list(map(int, pair)))
                continue
            if any(side not in _FEEDBACK[name] for side in bits):
                raise TwoGraphError("a bit can control a gate but cannot be its target; exchange the two")
            if len(bits) == 2:
                continue
            control, qubit = pair[bits[0]], int(pair[1 - bits[0]])
            if control.startswith("sweep"):
                self.builder.gates(_IDENTITY, [qubit])
                continue
            back = -int(control[4:-1])
            if not 1 <= back <= self._records:
                raise TwoGraphError(f"{control} is outside the record, which has {self._records} results here")
            self.builder.emit(IF_RECORD, qubit, GATES[_FEEDBACK[name][bits[0]]], back)

    def _phase_products(self, gate: int, targets: list[str]) -> None:
        """Multiply the -1 eigenspace of each product by i, or by -i."""
        for paulis, negated in _products(targets):
            steps = [GATES["X"], gate, GATES["X"]] if negated else [gate]
            if paulis:
                with self.builder.parity_on_one_qubit(paulis, readout=False) as (qubit, _):
                    for step in steps:
                        self.builder.gates(step, [qubit])
            elif negated:  # All of -I's space has the eigenvalue -1: a phase, written as ω² or ω⁶ times I.
                self.builder.emit(_IDENTITY + (2 if gate == GATES["S"] else 6), 0, 0, 1)

    def _channel(self, name: str, arguments: list[float], targets: list[str]) -> None:
        choices, heralded = _CHANNELS[name], name.startswith("HERALDED")
        arity = len(choices[0])
        self._records += heralded * len(targets)
        if not self._sample_noise:
            for _ in range(heralded * len(targets)):
                self.builder.emit(PAD)
            return
        probabilities = arguments if len(arguments) > 1 else [arguments[0] / len(choices)] * len(choices)
        masks = [
            (side, GATES[letter], sum(2 << k for k, choice in enumerate(choices) if choice[side] == letter))
            for side in range(arity)
            for letter in "XYZ"
        ]
        for start in range(0, len(targets), arity):
            self.builder.draw(probabilities, FLIPS_RECORD if heralded else PLAIN)
            for side, gate, mask in masks:
                if mask:
                    self.builder.emit(IF_DRAWN, int(targets[start + side].lstrip("!")), gate, mask)
            if heralded:
                self.builder.emit(PAD)

    def _correlated_error(self, mode: int, arguments: list[float], targets: list[str]) -> None:
        if self._sample_noise:
            self.builder.draw(arguments, mode)
            for letter, qubit in re.findall(r"([XYZ])(\d+)", " ".join(targets)):
                self.builder.emit(IF_DRAWN, int(qubit), GATES[letter], 0b10)


def lower_stim(circuit: Any, settings: RunSettings) -> LoweredStim:
    n = as_num_qubits(circuit.num_qubits)
    lowering = _Lowering(settings.noise == "sample")
    lowering.block(circuit)
    program = lowering.builder.finish()
    readout = None
    if program.num_records and not settings.keep_readout:
        readout = final_readout(program, np.zeros(n, np.bool_))
    notices = []
    if lowering.noise and settings.noise == "warn":
        notices.append(
            f"noise was left out ({', '.join(lowering.noise)}); "
            "choose noise='ignore' or 'sample' (--noise on the command line)"
        )
    if lowering.tagged:
        notices.append(
            f"tags are ignored, as in Stim ({shorten(', '.join(lowering.tagged))}): "
            "S[T], for one, acts as S, though some tools write it for a T gate"
        )
    places = circuit.get_final_qubit_coordinates() if lowering.has_coordinates else {}
    return LoweredStim(n, program, readout, {q: tuple(at) for q, at in places.items() if at}, notices)
