"""Taking many Paulis through the same gates at once.

Each Pauli has a *lane*: one bit in each row of a packed matrix. Rows 2q and 2q + 1 are the x and the z of qubit q. A
gate is then a few operations on whole rows. There are two ways, since a Pauli frame has no sign and need not pay for
one:

- ``apply_with_signs`` also keeps a row of signs. It runs a gate as H, S and CX, by the rules of Aaronson and Gottesman,
  "Improved simulation of stabilizer circuits".
- ``apply_without_signs`` multiplies the gate's rows by a binary matrix, in one pass. That is up to six times as fast.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.core._gates import FIRST_TWO_QUBIT, TWO_QUBIT_NAMES, stim_name
from tg_quantum.gf2._jit import helper
from tg_quantum.gf2._lanes import load, splat, store
from tg_quantum.gf2._packing import BLOCK, Ints, Words, width_for, zeros
from tg_quantum.gf2._rows import intersect, swap_rows, xor_common, xor_row
from tg_quantum.verify.referees._operators import named_tableau

NUM_GATES = FIRST_TWO_QUBIT + len(TWO_QUBIT_NAMES)
"""The codes of all gates lie below this."""

# The last two rows of a matrix that has signs.
SIGN, SCRATCH = -2, -1

_STEPS = ("", "H", "S", "CX")
_END, _H, _S, _CX = range(len(_STEPS))

# The last index of steps_of_gates(). A *side* is 0 for a gate's first qubit, and 1 for its second.
_KIND, _SIDE, _SIDE_OF_TARGET = range(3)

_ALL_BITS = -1


def new_lanes(num_qubits: int, num_lanes: int) -> Words:
    """A matrix with signs, in which each lane holds the identity."""
    return zeros(2 * num_qubits + 2, width_for(num_lanes))


@cache
def steps_of_gates() -> Ints:
    """Each gate as H, S and CX. Row [G, k] is step k of the gate G. After its last step comes _END."""
    all_steps = []
    for gate in range(NUM_GATES):
        steps = []
        for instruction in instructions_of(named_tableau(stim_name(gate)).to_circuit()):
            for group in instruction.target_groups():
                steps.append((_STEPS.index(instruction.name), group[0].value, group[-1].value))
        all_steps.append(steps)
    most_steps = max(len(steps) for steps in all_steps)
    table = np.full((NUM_GATES, most_steps + 1, 3), _END, np.int64)
    for gate, steps in enumerate(all_steps):
        table[gate, : len(steps)] = np.reshape(steps, (-1, 3))
    return table


@helper
def apply_with_signs(lanes: Words, steps: Ints, gate: int, first: int, second: int) -> None:
    """Conjugate each lane by a gate on these qubits. ``steps`` is ``steps_of_gates()``."""
    index = 0
    while steps[gate, index, _KIND] != _END:
        step = steps[gate, index, _KIND]
        x = 2 * (second if steps[gate, index, _SIDE] else first)
        z = x + 1
        if step == _H:
            xor_common(lanes, SIGN, x, z)
            swap_rows(lanes, x, z)
        elif step == _S:
            xor_common(lanes, SIGN, x, z)
            xor_row(lanes, z, x)
        else:
            target_x = 2 * (second if steps[gate, index, _SIDE_OF_TARGET] else first)
            target_z = target_x + 1
            # The sign gains x·target_z·(1 + target_x + z).
            intersect(lanes, SCRATCH, x, target_z)
            xor_row(lanes, SIGN, SCRATCH)
            xor_common(lanes, SIGN, SCRATCH, target_x)
            xor_common(lanes, SIGN, SCRATCH, z)
            xor_row(lanes, target_x, x)
            xor_row(lanes, z, target_z)
        index += 1


@cache
def matrices_of_gates() -> Ints:
    """Entry [G, new, old] is a mask: all bits if the gate G adds the old row to the new one, and otherwise none.

    The four rows are the x and the z of the gate's first qubit, and then those of its second.
    """
    matrices = np.zeros((NUM_GATES, 4, 4), np.int64)
    for gate, matrix in enumerate(matrices):
        x_to_x, x_to_z, z_to_x, z_to_z, _, _ = named_tableau(stim_name(gate)).to_numpy()
        size = 2 * len(x_to_x)
        xs, zs = slice(0, size, 2), slice(1, size, 2)
        matrix[xs, xs] = x_to_x.T
        matrix[zs, xs] = x_to_z.T
        matrix[xs, zs] = z_to_x.T
        matrix[zs, zs] = z_to_z.T
    return matrices * _ALL_BITS


@helper
def apply_without_signs(lanes: Words, matrices: Ints, gate: int, a: int, b: int) -> None:
    """Conjugate each lane by a gate on the qubits a and b, up to a sign. ``matrices`` is ``matrices_of_gates()``."""
    num_rows = 4 if gate >= FIRST_TWO_QUBIT else 2
    for k in range(0, lanes.shape[1], BLOCK):
        x_on_a, z_on_a = load(lanes, 2 * a, k), load(lanes, 2 * a + 1, k)
        x_on_b, z_on_b = load(lanes, 2 * b, k), load(lanes, 2 * b + 1, k)
        for new in range(num_rows):
            from_a = (x_on_a & splat(lanes, matrices[gate, new, 0])) ^ (z_on_a & splat(lanes, matrices[gate, new, 1]))
            from_b = (x_on_b & splat(lanes, matrices[gate, new, 2])) ^ (z_on_b & splat(lanes, matrices[gate, new, 3]))
            qubit = a if new < 2 else b
            store(lanes, 2 * qubit + new % 2, k, from_a ^ from_b)
