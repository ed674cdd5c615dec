"""The kernel that runs a packed program. All its progress is in the registers, so it can pause anywhere.

It has two sets of rules. The *direct* ones are the paper's updates of the triple, whose cost grows with the degrees of
the qubits. The *framed* ones (``_framed.py``) cost about the same on any graph. Now and then the kernel looks at the
degree of a qubit in use, and pauses with SWITCH when the other set would be quicker.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tg_quantum.circuit._program import (
    CHAIN_ELSE,
    CHAIN_START,
    DRAW,
    FLIPS_RECORD,
    IF_DRAWN,
    IF_RECORD,
    MARK,
    MAX_CHOICES,
    MEASURE,
    PAD,
    REPEAT,
    RESET,
)
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, apply_gate
from tg_quantum.core._measurement import RANDOM, measure_z
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words
from tg_quantum.gf2._random import coin, uniform
from tg_quantum.gf2._rows import count_common
from tg_quantum.simulation._framed import Frame, apply_framed, degree_framed, measure_framed
from tg_quantum.simulation._trace import DEFERRED, FREE, LEFT_OUT

# Registers. The loop counters follow them.
(
    NEXT,  # the next instruction
    RECORDED,  # the length of the record
    TRACED,  # the length of the trace
    COIN_FLIPS,  # measurements that were not certain
    ENTANGLED_RESETS,  # resets that had to draw an outcome
    SPARE,  # the next unused vertex of the environment; 0 if there is no environment
    SPARE_END,  # the vertex after the last of the environment
    OUTCOME_STREAM,  # the state of each random generator
    NOISE_STREAM,
    REMAINING,  # the operations that the program has yet to run
    KEEP_UNTIL,  # the value of REMAINING from which the frame may be left
    FOLLOWING,  # whether the trace is given, and holds the outcomes that resets are to have
    _DEGREES,  # _PROBES times the running mean of the degrees
    _DRAWN,  # the last choice of a noise channel
    _FLIP,  # whether noise flips the next record
    _CHAIN_FIRED,  # not 0 once one of a chain of exclusive errors has occurred
    COUNTERS,
) = range(17)

# Why the kernel returned.
(
    DONE,
    PAUSED,  # its budget of instructions is used up
    IMPOSSIBLE,  # a forced outcome has probability zero
    NO_SPARE,  # a reset needs another vertex of the environment
    SWITCH,  # the other set of rules would be quicker
    AT_MARK,
) = range(6)

_SWAP, _X = GATES["SWAP"], GATES["X"]

# The two sets of rules are about as quick at the mean degree _LEAST_DENSE_DEGREE + n / _QUBITS_PER_DEGREE.
_LEAST_DENSE_DEGREE = 8
_QUBITS_PER_DEGREE = 24

_PROBE_EVERY = 32
"""The number of operations between two looks at a degree."""

_PROBES = 16
"""About how many of the latest degrees make up the running mean."""


@inlined
def _apply(g: Words, frame: Frame | None, gate: int, a: int, b: int) -> None:
    if frame is None:
        apply_gate(g, gate, a, b)
    else:
        apply_framed(g, frame, gate, a, b)


@helper
def _degree(g: Words, frame: Frame | None, v: int) -> int:
    return count_common(g, v, v) if frame is None else degree_framed(g, frame, v)


@inlined
def _measure(g: Words, frame: Frame | None, registers: Ints, v: int, wanted: int) -> int:
    """As ``measure_z``, with a toss unless an outcome is wanted. A certain outcome uses up no toss."""
    stream = registers[OUTCOME_STREAM]
    outcome = coin(registers, OUTCOME_STREAM) if wanted == FREE else wanted
    result = measure_z(g, v, outcome) if frame is None else measure_framed(g, frame, v, outcome)
    if result < RANDOM:
        registers[OUTCOME_STREAM] = stream
    return result


@helper
def _wants_switch(g: Words, frame: Frame | None, registers: Ints, v: int) -> bool:
    """Add a qubit's degree to a running mean, and judge whether the other rules would be quicker.

    Leaving a frame costs about as much as a gate on every qubit, so one is begun only for a longer run than that,
    and is kept at least as long.
    """
    registers[_DEGREES] += _degree(g, frame, v) - registers[_DEGREES] // _PROBES
    # A direct rule costs about as much as the degree, and a framed one as much as the size.
    even = _PROBES * (_LEAST_DENSE_DEGREE + len(g) // _QUBITS_PER_DEGREE)
    if frame is None:
        return bool(registers[_DEGREES] > even and registers[REMAINING] > 2 * len(g))
    return bool(3 * registers[_DEGREES] < even and registers[REMAINING] < registers[KEEP_UNTIL])


@helper
def _draw(registers: Ints, channels: NDArray[np.float64], channel: int, mode: int) -> int:
    """Choose one of a noise channel's errors, or 0 for none, and note the choice in the registers."""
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
    g: Words,
    frame: Frame | None,
    code: Ints,
    channels: NDArray[np.float64],
    registers: Ints,
    record: Bytes,
    trace: Bytes,
    budget: int,
) -> int:
    """Run at most ``budget`` instructions. A record's place holds, beforehand, its forced bit or a code.

    Without a ``frame`` the paper's rules act on the triple. Numba compiles each of the two cases when it is first met.
    """
    at = registers[NEXT]
    status, probe_at = DONE, registers[REMAINING] - _PROBE_EVERY
    while at < code.shape[0]:
        if budget == 0:
            status = PAUSED
            break
        budget -= 1
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        if FIRST_TWO_QUBIT <= op <= MEASURE and registers[REMAINING] <= probe_at:
            probe_at = registers[REMAINING] - _PROBE_EVERY
            if _wants_switch(g, frame, registers, a):
                status = SWITCH
                break
        registers[REMAINING] -= op < REPEAT
        # The instruction decides on at most one gate to apply, and on at most one entry for the trace.
        gate = event = -1
        if op < MEASURE:
            gate = op
        elif op <= PAD:  # MEASURE or PAD
            event = record[registers[RECORDED]]
            if event != LEFT_OUT:
                wanted, invert = event, b ^ registers[_FLIP]
                event = invert
                if op == MEASURE:
                    result = _measure(g, frame, registers, a, FREE if wanted == FREE else wanted ^ invert)
                    event ^= result & 1
                    registers[COIN_FLIPS] += result >= RANDOM
                if wanted != FREE and wanted != event:
                    status = IMPOSSIBLE
                    break
                record[registers[RECORDED]] = event
            registers[RECORDED] += 1
            registers[_FLIP] = 0
        elif op == RESET:
            entangled = _degree(g, frame, a) > 0
            if not (registers[SPARE] and entangled):
                # A measurement without a record, and a correction. An unentangled qubit takes the outcome 0 if it can.
                wanted = FREE if entangled else 0
                if registers[FOLLOWING]:
                    wanted = trace[registers[TRACED]]
                event = _measure(g, frame, registers, a, wanted) & 1
                gate = _X if event else -1
                registers[ENTANGLED_RESETS] += entangled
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
        elif op == MARK:
            status, at = AT_MARK, at + 1
            break
        elif op == REPEAT:
            registers[COUNTERS + b] = a
        else:  # END
            registers[COUNTERS + b] -= 1
            if registers[COUNTERS + b]:
                at -= c
        if gate >= 0:
            _apply(g, frame, gate, a, b)
        if event >= 0 and len(trace):
            trace[registers[TRACED]] = event
            registers[TRACED] += 1
        at += 1
    registers[NEXT] = at
    return status
