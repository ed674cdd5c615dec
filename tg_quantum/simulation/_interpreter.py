"""The kernel that runs a packed program. All its progress is in the registers, so it can pause anywhere."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tg_quantum.core._gates import GATES, apply_gate
from tg_quantum.core._layout import LOOPS
from tg_quantum.core._measurement import is_certain, is_entangled, project
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words
from tg_quantum.gf2._random import coin, uniform
from tg_quantum.gf2._rows import has, put
from tg_quantum.simulation._program import (
    CHAIN_ELSE,
    CHAIN_START,
    DRAW,
    FLIPS_RECORD,
    IF_DRAWN,
    IF_RECORD,
    MAX_CHOICES,
    MEASURE,
    PAD,
    REPEAT,
    RESET,
)
from tg_quantum.simulation._trace import DEFERRED, FREE, LEFT_OUT

# Registers. The loop counters follow them.
(
    NEXT,  # the next instruction
    RECORDED,  # the length of the record
    TRACED,  # the length of the trace
    COIN_FLIPS,  # measurements that were not certain
    ENTANGLED_RESETS,
    SPARE,  # the next unused vertex of the environment; 0 if there is no environment
    SPARE_END,
    OUTCOME_STREAM,
    NOISE_STREAM,
    _DRAWN,
    _FLIP,
    _CHAIN_FIRED,
    COUNTERS,
) = range(13)

DONE, PAUSED, IMPOSSIBLE, NO_SPARE = range(4)
_SWAP = GATES["SWAP"]


@helper
def _measure(g: Words, registers: Ints, v: int, wanted: int) -> int:
    """The outcome, which differs from a wanted one only if that is impossible."""
    if is_certain(g, v):
        return has(g, LOOPS, v)
    outcome = coin(registers, OUTCOME_STREAM) if wanted == FREE else wanted
    project(g, v, outcome)
    registers[COIN_FLIPS] += 1
    return outcome


@helper
def _reset(g: Words, registers: Ints, v: int) -> int:
    """Measure without a record, and correct. An unentangled qubit takes the outcome 0 if it can."""
    outcome = 0
    if is_certain(g, v):
        outcome = has(g, LOOPS, v)
    else:
        if is_entangled(g, v):
            registers[ENTANGLED_RESETS] += 1
            outcome = coin(registers, OUTCOME_STREAM)
        project(g, v, outcome)
    put(g, LOOPS, v, 0)
    return outcome


@helper
def _draw(registers: Ints, channels: NDArray[np.float64], channel: int, mode: int) -> int:
    level = uniform(registers, NOISE_STREAM)
    choice = 0
    if level < channels[channel, MAX_CHOICES - 1] and not (mode == CHAIN_ELSE and registers[_CHAIN_FIRED]):
        choice = 1
        while level >= channels[channel, choice - 1]:
            choice += 1
    if mode == FLIPS_RECORD:
        registers[_FLIP] = 1 if choice else 0
    elif mode == CHAIN_START or (mode == CHAIN_ELSE and choice):
        registers[_CHAIN_FIRED] = choice
    registers[_DRAWN] = choice
    return choice


@kernel
def interpret(
    g: Words, code: Ints, channels: NDArray[np.float64], registers: Ints, record: Bytes, trace: Bytes, budget: int
) -> int:
    """Run at most ``budget`` instructions. A record's place holds, beforehand, its forced bit or a code."""
    at = registers[NEXT]
    status = DONE
    while at < code.shape[0]:
        if budget == 0:
            status = PAUSED
            break
        budget -= 1
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        gate = event = -1
        if op < MEASURE:
            gate = op
        elif op <= PAD:
            event = record[registers[RECORDED]]
            if event != LEFT_OUT:
                wanted, invert = event, b ^ registers[_FLIP]
                event = invert
                if op == MEASURE:
                    event ^= _measure(g, registers, a, FREE if wanted == FREE else wanted ^ invert)
                if wanted != FREE and wanted != event:
                    status = IMPOSSIBLE
                    break
                record[registers[RECORDED]] = event
            registers[RECORDED] += 1
            registers[_FLIP] = 0
        elif op == RESET:
            if not (registers[SPARE] and is_entangled(g, a)):
                event = _reset(g, registers, a)
            elif registers[SPARE] == registers[SPARE_END]:
                status = NO_SPARE
                break
            else:
                gate, b, event = _SWAP, registers[SPARE], DEFERRED
                registers[SPARE] += 1
        elif op == IF_RECORD:
            gate = b if record[registers[RECORDED] - c] else -1
        elif op == DRAW:
            event = _draw(registers, channels, a, b)
        elif op == IF_DRAWN:
            gate = b if c >> registers[_DRAWN] & 1 else -1
        elif op == REPEAT:
            registers[COUNTERS + b] = a
        else:
            registers[COUNTERS + b] -= 1
            if registers[COUNTERS + b]:
                at -= c
        if gate >= 0:
            apply_gate(g, gate, a, b)
        if event >= 0 and len(trace):
            trace[registers[TRACED]] = event
            registers[TRACED] += 1
        at += 1
    registers[NEXT] = at
    return status
