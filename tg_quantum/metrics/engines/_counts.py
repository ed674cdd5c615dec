"""Exact counts, carried from one qubit to the next by the sweep and the trellis.

Both have some *states* at each cut, and *branches* that lead from the states before a qubit to those after it. Each
state holds a polynomial, which counts the paths that reach it by their total *mark*: their k in the sweep, and their
weight in the trellis. The coefficients outgrow a word, so each is held as several *limbs*, the lowest first.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bytes, Ints

_LIMB_BITS = 56
"""The rest of a signed word is room for a sum and its carry."""
_LIMBS_PER_SLICE = 1 << 26
_OVERHEAD_PER_BRANCH = 8
"""Following a branch costs about as much as adding this many limbs."""


class Branches(NamedTuple):
    """The branches across one qubit. Each array has an entry for each of them."""

    num_targets: int
    """The number of states after the qubit."""
    sources: Ints
    targets: Ints
    marks: Bytes


def limbs_for(bits: float) -> int:
    """The limbs that hold any number up to 2^bits."""
    return int(bits) // _LIMB_BITS + 1


@kernel
def _carry_over(out: Ints, counts: Ints, sources: Ints, targets: Ints, marks: Bytes, weighted: int) -> None:
    """Along each branch add the source's polynomial: times t^mark or, if ``weighted``, times 3 for no mark."""
    for branch in range(len(sources)):
        target = out[targets[branch]]
        source = counts[sources[branch]]
        shift = 0 if weighted else np.int64(marks[branch])
        factor = 3 if weighted and not marks[branch] else 1
        for degree in range(min(len(source), len(target) - shift)):
            carry = 0
            for limb in range(target.shape[1]):
                carry += target[degree + shift, limb]
                if limb < source.shape[1]:
                    carry += factor * source[degree, limb]
                target[degree + shift, limb] = carry & ((1 << _LIMB_BITS) - 1)
                carry >>= _LIMB_BITS


class Counts:
    """A polynomial for each state at the present cut. Before the first qubit there is one state, which holds 1."""

    def __init__(self) -> None:
        self._array: Ints = np.ones((1, 1, 1), np.int64)  # Indexed by state, degree and limb.

    def advance(self, branches: Branches, top_degree: int, limbs: int, *, weighted: bool = False) -> None:
        """Move across one qubit. Terms above ``top_degree`` are dropped, and ``limbs`` must hold the others.

        If ``weighted``, marks do not raise the degree. A branch without a mark then counts three times instead.
        """
        num_targets, sources, targets, marks = branches
        shape = (num_targets, top_degree + 1, limbs)
        needed = self._array.itemsize * math.prod(shape) + self._array.nbytes + sources.nbytes + targets.nbytes
        require("memory_bytes", needed, "the working memory in bytes")
        out = np.zeros(shape, np.int64)
        branches_per_slice = max(1, _LIMBS_PER_SLICE // (_OVERHEAD_PER_BRANCH + (top_degree + 1) * limbs))
        for start in range(0, len(sources), branches_per_slice):
            part = slice(start, start + branches_per_slice)
            _carry_over(out, self._array, sources[part], targets[part], marks[part], int(weighted))
        self._array = out

    def top_degree(self) -> int:
        """The highest degree that occurs in any state's polynomial."""
        degree = int(self._array.shape[1]) - 1
        while not self._array[:, degree].any():
            degree -= 1
        return degree

    def polynomial(self) -> list[int]:
        """The polynomial of the one state after the last qubit."""
        return [_joined(limbs) for limbs in self._array[0].tolist()]


def _joined(limbs: list[int]) -> int:
    return sum(limb << (_LIMB_BITS * place) for place, limb in enumerate(limbs))
