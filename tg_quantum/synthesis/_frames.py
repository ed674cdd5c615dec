"""A state up to signs, as a graph and the letters that play X and Z on each qubit; and gates that take it apart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tg_quantum.core._cliffords import NAMED, compose, inverse
from tg_quantum.core._gates import GATES
from tg_quantum.core._state import (
    TwoGraphState,
    apply_gates,
    array_of,
)
from tg_quantum.equivalence._local_gates import local_gates
from tg_quantum.gf2._packing import Bytes, Ints, Words, unpack

X, Z, Y = 1, 2, 3
"""Letters multiply by exclusive or."""

LETTERS = "IXZY"
INTO_Z = {X: NAMED["H"], Z: NAMED["I"], Y: NAMED["H_YZ"]}
"""Each exchanges its letter with Z, and is its own inverse."""

Controlled = tuple[int, int, int, int]
"""(a, P, b, Q): the gate that gives the sign -1 where P on a and Q on b are both -1. It costs one CZ."""


@cache
def images(element: int) -> tuple[int, int]:
    """The letters that a one-qubit Clifford makes of X and of Z."""
    classes = [NAMED[letter] >> 3 for letter in LETTERS]
    x, z = (classes.index(compose(compose(inverse(element), NAMED[letter]), element) >> 3) for letter in "XZ")
    return x, z


class Framed(NamedTuple):
    rows: Words
    frames: Ints

    @classmethod
    def of(cls, state: TwoGraphState, gates: Sequence[int] | None = None) -> Framed:
        """Of a state, or of a graph state after ``gates``."""
        n, frames = state.num_qubits, [images(gate) for gate in (local_gates(state) if gates is None else gates)]
        return cls(array_of(state)[:n, : (n + 63) // 64].copy(), np.array(frames, np.int64).reshape(n, 2))

    def generators(self, vertices: Ints) -> Bytes:
        """A row of letters for the stabilizer of each of these vertices."""
        letters = unpack(self.rows[vertices], len(self.rows)) * self.frames[:, 1].astype(np.uint8)
        letters[np.arange(len(vertices)), vertices] = self.frames[vertices, 0]
        return np.asarray(letters)


def after(state: TwoGraphState, gates: Iterable[Controlled]) -> TwoGraphState:
    state = state.copy()
    for a, p, b, q in gates:
        turns = [(INTO_Z[p], a, a), (INTO_Z[q], b, b)]
        apply_gates(state, [*turns, (GATES["CZ"], a, b), *turns])
    return state


def depth_of(gates: Iterable[Controlled]) -> int:
    busy: dict[int, int] = {}
    for a, _, b, _ in gates:
        busy[a] = busy[b] = max(busy.get(a, 0), busy.get(b, 0)) + 1
    return max(busy.values(), default=0)
