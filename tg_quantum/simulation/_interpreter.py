"""The kernel that runs a packed program. All its progress is in the registers, so it can pause anywhere.

It has two sets of rules. The *direct* ones are the paper's updates of the triple, whose cost grows with the degrees of
the qubits. The *framed* ones (``_framed.py``) cost about the same on any graph. Now and then the kernel looks at the
degree of a qubit in use, and pauses with SWITCH when the other set would be quicker.

``circuit/_program.py`` specifies the instructions, the order of their numbers, the record and the trace.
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
from tg_quantum.core._measurement import RANDOM, is_certain, measure_z
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words
from tg_quantum.gf2._random import coin, uniform
from tg_quantum.gf2._rows import count_members
from tg_quantum.simulation._framed import Frame, apply_framed, degree_framed, is_certain_framed, measure_framed
from tg_quantum.simulation._trace import DEFERRED, FREE, LEFT_OUT

# Registers. The loop counters follow them.
(
    NEXT,  # the next instruction
    RECORDED,  # the length of the record
    TRACED,  # the length of the trace
    COIN_FLIPS,  # measurements that were not certain
    ENTANGLED_RESETS,  # resets that had to draw an outcome
    UNCERTAIN_RESETS,  # resets, deferred or not, of a qubit that was in neither |0⟩ nor |1⟩
    DEFERS_UNCERTAIN,  # whether the environment takes the qubit of every uncertain reset, and not only an entangled one
    SPARE,  # the next unused vertex of the environment (see _environment.py); 0 if there is no environment
    SPARE_END,  # the vertex after the last of the environment
    OUTCOME_STREAM,  # the state of each random generator
    NOISE_STREAM,
    REMAINING,  # the operations that the program has yet to run
    KEEP_UNTIL,  # the value of REMAINING from which the frame may be left
    FOLLOWING,  # whether the trace is given, and holds the outcomes that resets are to have
    _DEGREES,  # _PROBES times the running mean of the degrees
    _DRAWN,  # the last choice of a noise channel
    _FLIP,  # whether noise flips the next result
    _CHAIN_FIRED,  # not 0 once one of a chain of exclusive errors has occurred
    COUNTERS,
) = range(19)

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

_NOTHING = -1
"""In place of a gate to apply, or of an entry for the trace."""

# The two sets of rules are about as quick at the *break-even* degree, _LEAST_DENSE_DEGREE + n / _QUBITS_PER_DEGREE,
# since a direct rule costs about as much as the degree, and a framed one as much as the size.
_LEAST_DENSE_DEGREE = 8
_QUBITS_PER_DEGREE = 24

_THINNING_TO_LEAVE = 3
"""A frame is left only below the break-even degree divided by this, so that a graph near it does not go to and fro."""

_OPERATIONS_PER_QUBIT_TO_BEGIN = 2
"""A frame is begun only with more than so many operations for each qubit still to run. Fewer would not repay it."""

OPERATIONS_PER_QUBIT_TO_KEEP = 8
"""A frame is kept for so many operations for each qubit, however thin the graph becomes, unless the program ends."""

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
    return count_members(g, v) if frame is None else degree_framed(g, frame, v)


@helper
def _is_certain(g: Words, frame: Frame | None, v: int) -> bool:
    return is_certain(g, v) if frame is None else is_certain_framed(g, frame, v)


@inlined
def _measure(g: Words, frame: Frame | None, registers: Ints, v: int, wanted: int) -> int:
    """As ``measure_z``. An outcome that is not certain is ``wanted``, or is tossed for if that is FREE."""
    stream_before = registers[OUTCOME_STREAM]
    outcome = coin(registers, OUTCOME_STREAM) if wanted == FREE else wanted
    result = measure_z(g, v, outcome) if frame is None else measure_framed(g, frame, v, outcome)
    if result < RANDOM:
        registers[OUTCOME_STREAM] = stream_before  # A certain outcome uses up no toss.
    return result


@helper
def _wants_switch(g: Words, frame: Frame | None, registers: Ints, v: int) -> bool:
    """Add a qubit's degree to a running mean, and judge whether the other rules would be quicker.

    A frame is begun above the break-even degree, and left well below it. Leaving costs about as much as a gate on every
    qubit, so a frame is begun only if enough of the program remains, and is then kept at least until KEEP_UNTIL.
    """
    registers[_DEGREES] += _degree(g, frame, v) - registers[_DEGREES] // _PROBES
    size = len(g)  # Near enough the number of qubits.
    break_even = _PROBES * (_LEAST_DENSE_DEGREE + size // _QUBITS_PER_DEGREE)  # On the scale of _DEGREES.
    if frame is None:
        is_dense = registers[_DEGREES] > break_even
        return bool(is_dense and registers[REMAINING] > _OPERATIONS_PER_QUBIT_TO_BEGIN * size)
    is_thin = _THINNING_TO_LEAVE * registers[_DEGREES] < break_even
    return bool(is_thin and registers[REMAINING] < registers[KEEP_UNTIL])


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
    """Run at most ``budget`` instructions, and return why it stopped.

    Until a result is made, its place in the ``record`` holds the bit to which it is forced; or FREE, to leave it to
    chance; or LEFT_OUT, to skip the measurement. An empty ``trace`` means that none is kept.

    Without a ``frame`` the paper's rules act on the triple. Numba compiles each of the two cases when it is first met.
    """
    at = registers[NEXT]
    status = DONE
    # This count starts afresh at each call, so a run that pauses more often than it probes keeps the rules that it has.
    probe_at = registers[REMAINING] - _PROBE_EVERY
    while at < code.shape[0]:
        if budget == 0:
            status = PAUSED
            break
        budget -= 1
        # What a, b and c mean depends on the op, as the table in circuit/_program.py says. Most often a is a qubit.
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        is_two_qubit_or_measure = FIRST_TWO_QUBIT <= op <= MEASURE  # MEASURE comes right after the gates.
        if is_two_qubit_or_measure and registers[REMAINING] <= probe_at:
            probe_at = registers[REMAINING] - _PROBE_EVERY
            if _wants_switch(g, frame, registers, a):
                status = SWITCH
                break
        is_operation = op < REPEAT  # All but REPEAT and END, which come last.
        registers[REMAINING] -= is_operation

        # The instruction decides on at most one gate to apply, and on at most one entry for the trace.
        gate = _NOTHING
        second_qubit = b  # A one-qubit gate ignores it.
        trace_entry = _NOTHING
        if op < MEASURE:  # A gate.
            gate = op
        elif op <= PAD:  # MEASURE or PAD
            forced = record[registers[RECORDED]]
            if forced == LEFT_OUT:
                trace_entry = LEFT_OUT
            else:
                # The instruction's b and noise may each invert the recorded bit. Two inversions cancel.
                inversion = b ^ registers[_FLIP]
                outcome = 0  # PAD measures nothing.
                if op == MEASURE:
                    wanted = FREE if forced == FREE else forced ^ inversion
                    measured = _measure(g, frame, registers, a, wanted)
                    outcome = measured & 1  # Without RANDOM.
                    registers[COIN_FLIPS] += measured >= RANDOM
                recorded_bit = outcome ^ inversion
                if forced != FREE and forced != recorded_bit:
                    status = IMPOSSIBLE
                    break
                record[registers[RECORDED]] = recorded_bit
                trace_entry = recorded_bit
            registers[RECORDED] += 1
            registers[_FLIP] = 0
        elif op == RESET:
            is_entangled = _degree(g, frame, a) > 0
            has_environment = registers[SPARE] != 0
            is_worth_keeping = is_entangled
            if registers[DEFERS_UNCERTAIN]:
                is_worth_keeping = not _is_certain(g, frame, a)
            if is_worth_keeping and has_environment:
                # Exchange the qubit for a spare in |0⟩. What it held stays in the environment, unmeasured.
                if registers[SPARE] == registers[SPARE_END]:
                    status = NO_SPARE
                    break
                gate = _SWAP
                second_qubit = registers[SPARE]
                trace_entry = DEFERRED
                registers[SPARE] += 1
                registers[UNCERTAIN_RESETS] += 1
            else:
                # Measure without recording, and correct a 1. An unentangled qubit takes the outcome 0 if it can.
                wanted = FREE if is_entangled else 0
                if registers[FOLLOWING]:
                    wanted = trace[registers[TRACED]]
                measured = _measure(g, frame, registers, a, wanted)
                outcome = measured & 1
                gate = _X if outcome else _NOTHING
                trace_entry = outcome
                registers[ENTANGLED_RESETS] += is_entangled
                registers[UNCERTAIN_RESETS] += measured >= RANDOM
        elif op == IF_RECORD:
            pauli, lookback = b, c
            gate = pauli if record[registers[RECORDED] - lookback] else _NOTHING
        elif op == DRAW:
            channel, mode = a, b
            trace_entry = _draw(registers, channels, channel, mode)
        elif op == IF_DRAWN:
            pauli, mask_of_choices = b, c
            gate = pauli if (mask_of_choices >> registers[_DRAWN]) & 1 else _NOTHING
        elif op == MARK:
            status = AT_MARK
            at += 1
            break
        elif op == REPEAT:
            passes, counter = a, b
            registers[COUNTERS + counter] = passes
        else:  # END
            counter, distance_to_start = b, c
            registers[COUNTERS + counter] -= 1
            if registers[COUNTERS + counter]:
                at -= distance_to_start

        if gate != _NOTHING:
            _apply(g, frame, gate, a, second_qubit)
        if trace_entry != _NOTHING and len(trace):
            trace[registers[TRACED]] = trace_entry
            registers[TRACED] += 1
        at += 1
    registers[NEXT] = at
    return status
