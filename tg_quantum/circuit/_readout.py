"""Finding the final read-out: measurements whose qubits and result nothing later uses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tg_quantum.circuit._program import END, IF_RECORD, MEASURE, PAD, REPEAT, RESET, Program
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bits, Ints

_AT, _RECORDS, _PRODUCTS, _COUNTERS = range(4)
_STEPS_PER_SLICE = 1 << 25


@dataclass(frozen=True)
class Readout:
    left_out: Bits
    """For each record, whether it is final read-out."""
    qubits: Ints
    """The qubits that its one-qubit measurements read."""
    has_products: bool


@kernel
def _walk_backwards(code: Ints, registers: Ints, busy: Bits, needed: Bits, read: Bits) -> None:
    """Run the program from its end. A measurement that is needed, or meets a busy qubit, is kept."""
    at, records = registers[_AT], registers[_RECORDS]
    for _ in range(_STEPS_PER_SLICE):
        if at < 0:
            break
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        if op == RESET or (op < MEASURE and c == 0):
            busy[a] = busy[b] = True
        elif op == PAD:
            records -= 1
            needed[records] = True
        elif op == MEASURE:
            records -= 1
            for step in range(at - c, at + 1):
                needed[records] |= busy[code[step, 1]]
            for step in range(at - c, at + 1):
                busy[code[step, 1]] |= needed[records]
            if not needed[records]:
                # The set-up of a product ends in a CX from another qubit.
                is_product = c > 0 and code[at - 1, 1] != a
                registers[_PRODUCTS] += is_product
                read[a] |= not is_product
        elif op == IF_RECORD:
            busy[a] = needed[records - c] = True
        elif op == END:
            registers[_COUNTERS + b] = a
        elif op == REPEAT:
            registers[_COUNTERS + b] -= 1
            if registers[_COUNTERS + b]:
                at += c
        at -= 1
    registers[_AT], registers[_RECORDS] = at, records


def final_readout(program: Program, busy: Bits, needed: Bits | None = None) -> Readout:
    """The program's final read-out. Noise does not count as a use.

    ``busy`` marks the qubits that are acted on after this program, and gains those that it acts on itself.
    ``needed`` marks the records that are read after it.
    """
    needed = np.zeros(program.num_records, np.bool_) if needed is None else needed.copy()
    registers = np.zeros(_COUNTERS + program.depth, np.int64)
    read = np.zeros_like(busy)
    registers[:_PRODUCTS] = len(program.code) - 1, program.num_records
    while registers[_AT] >= 0:
        _walk_backwards(program.code, registers, busy, needed, read)
    return Readout(np.logical_not(needed, out=needed), np.flatnonzero(read), bool(registers[_PRODUCTS]))
