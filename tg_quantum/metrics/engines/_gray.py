"""The paper's walk through {I,H,N}ⁿ (Riera, Jacob and Parker, section 6).

The transforms are visited in a reflected ternary Gray code, in which each qubit runs back and forth through H, I and N.
So each step is a single H, N or N⁻¹ on the two-graph state, after which |L| is read off. That makes 3ⁿ updates. The
other engines are far quicker, and this one is their reference.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from tg_quantum._support._progress import Report
from tg_quantum.core._graph import of_adjacency
from tg_quantum.core._layout import LEFT
from tg_quantum.core._rules import h, n, n_inverse
from tg_quantum.core._state import TwoGraphState, array_of, state_of
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints, Words
from tg_quantum.gf2._rows import count_common
from tg_quantum.metrics.engines._planning import Factor, Offer

_GATE_OF_DIGIT = "HIN"
_H, _I, _N = range(3)

_MOST_VERTICES = 64
"""As for the recursion. No walk of nearly this length could end."""
_STEPS_PER_SLICE = 1 << 19
_SECONDS_TO_START = 1e-3
_SECONDS_PER_TRANSFORM = 6e-8


@kernel
def _walk(g: Words, digits: Ints, directions: Ints, counts: Ints, steps: int) -> int:
    """Count |L| and step on, ``steps`` times. Returns 0 once the code has ended, and else 1."""
    for _ in range(steps):
        counts[count_common(g, LEFT, LEFT)] += 1
        # The first digit that can go on in its direction moves, and those before it turn round.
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
        else:  # From I to H, or back.
            h(g, v)
    return 1


class GrayWalk:
    """Moves ``state`` itself through all its transforms, beginning with H on every qubit."""

    def __init__(self, state: TwoGraphState) -> None:
        size = state.num_qubits
        for v in range(size):
            state.apply("H", v)
        self.state = state
        self.counts: Ints = np.zeros(size + 1, np.int64)
        """The spectrum of the transforms that the walk has left behind."""
        self._digits = np.full(size, _H)
        self._directions = np.ones(size, np.int64)

    def transform(self) -> str:
        """The present transform, as a string over I, H and N."""
        return "".join(_GATE_OF_DIGIT[digit] for digit in self._digits)

    def advance(self, steps: int) -> bool:
        """Take up to this many steps. Returns False once every transform has been counted."""
        return bool(_walk(array_of(self.state), self._digits, self._directions, self.counts, steps))


def offer_spectrum(factor: Factor) -> Offer[list[int]] | None:
    if factor.size > _MOST_VERTICES:
        return None
    seconds = _SECONDS_TO_START + _SECONDS_PER_TRANSFORM * 3**factor.size
    return Offer(seconds, partial(_spectrum, factor.adjacency))


def _spectrum(adjacency: Words, report: Report) -> list[int]:
    walk = GrayWalk(state_of(of_adjacency(adjacency)))
    while walk.advance(_STEPS_PER_SLICE):
        report(int(walk.counts.sum()) / 3 ** len(adjacency))
    return [int(count) for count in walk.counts]
