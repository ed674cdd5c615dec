"""The paper's walk through {I,H,N}ⁿ: a Gray code in which each step is one H, N or N⁻¹."""

from __future__ import annotations

import numpy as np

from tg_quantum._support._progress import Report
from tg_quantum.core._graph import of_adjacency
from tg_quantum.core._layout import LEFT
from tg_quantum.core._rules import h, n, n_inverse
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
    state_of,
)
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.gf2._rows import count_common

LETTERS = "HIN"
_H, _I, _N = range(3)
_STEPS_A_SLICE = 1 << 19
SECONDS_A_TRANSFORM = 6e-8


@kernel
def walk(g: Words, digits: Ints, directions: Ints, counts: Ints, steps: int) -> int:
    """Count |L| and step on, along the reflected ternary Gray code. Returns 0 once the code has ended."""
    for _ in range(steps):
        counts[count_common(g, LEFT, LEFT)] += 1
        v = 0
        while v < len(digits) and not _H <= digits[v] + directions[v] <= _N:
            directions[v] = -directions[v]
            v += 1
        if v == len(digits):
            return 0
        before = digits[v]
        digits[v] += directions[v]
        if before == _N:
            n_inverse(g, v)
        elif digits[v] == _N:
            n(g, v)
        else:
            h(g, v)
    return 1


def start_walk(state: TwoGraphState) -> tuple[Ints, Ints, Ints]:
    """Move the state to the first transform, H on every qubit."""
    size = state.num_qubits
    for v in range(size):
        state.apply("H", v)
    return np.full(size, _H), np.ones(size, np.int64), np.zeros(size + 1, np.int64)


def gray_counts(adjacency: Words, report: Report) -> list[int]:
    state = state_of(of_adjacency(adjacency))
    digits, directions, counts = start_walk(state)
    while walk(array_of(state), digits, directions, counts, _STEPS_A_SLICE):
        report(int(counts.sum()) / 3 ** len(adjacency))
    return [int(count) for count in counts]
