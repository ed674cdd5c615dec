"""Finding the final read-out: measurements whose qubits and result nothing later uses.

One walk from the end of the program to its start finds them, passing through each loop as often as a run would. A qubit
is *busy* if something later acts on it. A result is *needed* if later feedback reads it, or if its measurement involves
a busy qubit. A needed measurement makes all its qubits busy in turn. The other measurements are the final read-out.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tg_quantum.circuit._program import END, IF_RECORD, MEASURE, ORDINARY, PAD, REPEAT, RESET, Program
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bits, Ints

# Registers, which carry the walk from one slice to the next. The loop counters follow them.
(
    _AT,  # the next instruction to look at; -1 once the walk is over
    _RESULTS,  # how many results a run has recorded once it has carried out that instruction
    _PRODUCTS,  # how many measurements of the read-out so far are products on several qubits
    _COUNTERS,
) = range(4)

_STEPS_PER_SLICE = 1 << 25
"""How many instructions one call of the kernel looks at. More saves calls, but a kernel does not hear Ctrl-C."""


@dataclass(frozen=True)
class Readout:
    """The final read-out of a program."""

    left_out: Bits
    """For each result in the record, whether it is final read-out."""
    qubits: Ints
    """The qubits that its one-qubit measurements read."""
    has_products: bool
    """Whether it also measures a product on several qubits."""


@kernel
def _walk_backwards(code: Ints, registers: Ints, busy: Bits, needed: Bits, read: Bits) -> None:
    """Do one slice of the walk. ``read`` gains the qubits of the read-out's one-qubit measurements."""
    at = registers[_AT]
    results = registers[_RESULTS]
    for _ in range(_STEPS_PER_SLICE):
        if at < 0:
            break
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        is_gate = op < MEASURE
        # A set-up gate counts only as a part of its measurement, below.
        if op == RESET or (is_gate and c == ORDINARY):
            busy[a] = True
            busy[b] = True
        elif op == PAD:
            results -= 1
            needed[results] = True
        elif op == MEASURE:
            results -= 1  # This is now the place of its own result.
            # Its qubits are the operands a of itself and of its c set-up gates.
            for step in range(at - c, at + 1):
                needed[results] |= busy[code[step, 1]]
            for step in range(at - c, at + 1):
                busy[code[step, 1]] |= needed[results]
            if not needed[results]:
                # The set-up of a product ends in a CX from another qubit.
                is_product = c > 0 and code[at - 1, 1] != a
                registers[_PRODUCTS] += is_product
                read[a] |= not is_product
        elif op == IF_RECORD:
            busy[a] = True
            needed[results - c] = True
        elif op == END:  # Backwards, a loop begins at its END and goes round again at its REPEAT.
            registers[_COUNTERS + b] = a
        elif op == REPEAT:
            registers[_COUNTERS + b] -= 1
            if registers[_COUNTERS + b]:
                at += c
        at -= 1
    registers[_AT] = at
    registers[_RESULTS] = results


def final_readout(program: Program, busy: Bits, needed: Bits | None = None) -> Readout:
    """The program's final read-out. Noise does not count as a use.

    ``busy`` marks the qubits that are acted on after this program, and gains those that it acts on itself.
    ``needed`` marks the results that are read after it.
    """
    needed = np.zeros(program.num_records, np.bool_) if needed is None else needed.copy()
    registers = np.zeros(_COUNTERS + program.depth, np.int64)
    registers[_AT] = len(program.code) - 1
    registers[_RESULTS] = program.num_records
    read = np.zeros_like(busy)
    while registers[_AT] >= 0:
        _walk_backwards(program.code, registers, busy, needed, read)
    return Readout(left_out=~needed, qubits=np.flatnonzero(read), has_products=bool(registers[_PRODUCTS]))
