"""Taking many Paulis through the same gates at once.

Each Pauli has a *lane*: one bit in each row of a packed matrix. Rows 2q and 2q + 1 are the x and the z of qubit q, and
a row for the signs follows. A gate is then a few operations on whole rows, by the rules for H, S and CX of Aaronson and
Gottesman, "Improved simulation of stabilizer circuits".
"""

from __future__ import annotations

from functools import cache

import numpy as np

from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.core._gates import stim_name
from tg_quantum.gf2._jit import helper
from tg_quantum.gf2._packing import Ints, Words, width_for, zeros
from tg_quantum.gf2._rows import intersect, swap_rows, xor_common, xor_row
from tg_quantum.verify.circuits._difference import NUM_GATES
from tg_quantum.verify.referees._operators import named_tableau

# The last two rows of the matrix.
SIGN, SCRATCH = -2, -1

_STEPS = ("", "H", "S", "CX")
_END, _H, _S, _CX = range(len(_STEPS))


def new_lanes(num_qubits: int, num_lanes: int) -> Words:
    """Each holds the identity."""
    return zeros(2 * num_qubits + 2, width_for(num_lanes))


@cache
def steps_of_gates() -> Ints:
    """Each gate as H, S and CX. Entry [G, k] is step k and the sides, 0 or 1, of its two qubits. _END follows."""
    all_steps = []
    for gate in range(NUM_GATES):
        steps = []
        for instruction in instructions_of(named_tableau(stim_name(gate)).to_circuit()):
            for group in instruction.target_groups():
                steps.append((_STEPS.index(instruction.name), group[0].value, group[-1].value))
        all_steps.append(steps)
    table = np.full((NUM_GATES, max(map(len, all_steps)) + 1, 3), _END, np.int64)
    for gate, steps in enumerate(all_steps):
        table[gate, : len(steps)] = np.reshape(steps, (-1, 3))
    return table


@helper
def apply_in_all_lanes(lanes: Words, steps: Ints, gate: int, first: int, second: int) -> None:
    index = 0
    while steps[gate, index, 0] != _END:
        step = steps[gate, index, 0]
        x = 2 * (second if steps[gate, index, 1] else first)
        z = x + 1
        if step == _H:
            xor_common(lanes, SIGN, x, z)
            swap_rows(lanes, x, z)
        elif step == _S:
            xor_common(lanes, SIGN, x, z)
            xor_row(lanes, z, x)
        else:
            target_x = 2 * (second if steps[gate, index, 2] else first)
            target_z = target_x + 1
            # The sign gains x·target_z·(1 + target_x + z).
            intersect(lanes, SCRATCH, x, target_z)
            xor_row(lanes, SIGN, SCRATCH)
            xor_common(lanes, SIGN, SCRATCH, target_x)
            xor_common(lanes, SIGN, SCRATCH, z)
            xor_row(lanes, target_x, x)
            xor_row(lanes, z, target_z)
        index += 1
