"""The stabilizer group cut into one section a qubit, and exact counts carried from section to section.

With generators of the shortest spans, those that straddle a cut are a basis of its boundary: 2r of them at
cut-rank r. A boundary vector is a bit mask over them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words, bits_of, to_ints

_LIMB_BITS = 56
_LIMBS_A_SLICE = 1 << 26


class Section(NamedTuple):
    before: int
    """Generators that straddle the cut before the qubit. Those that begin at it take the next bits."""
    during: int
    x: int
    """The generators with X or Y on the qubit; ``z``, those with Z or Y."""
    z: int
    ending: int

    @property
    def after(self) -> int:
        return self.during - self.ending.bit_count()


Generators = list[tuple[int, int]]
"""Independent Paulis, each as its X bits and its Z bits."""


def graph_generators(adjacency: Words) -> Generators:
    return [(1 << v, row) for v, row in enumerate(to_ints(adjacency))]


def sections(generators: Generators, order: list[int]) -> Iterator[Section]:
    place = {v: 2 * index for index, v in enumerate(order)}
    by_start: dict[int, int] = {}
    for parts in generators:
        generator = sum(1 << place[v] + side for side, part in enumerate(parts) for v in bits_of(part))
        while (start := (generator & -generator).bit_length() - 1) in by_start:
            generator ^= by_start[start]
        by_start[start] = generator
    by_end: dict[int, int] = {}
    beginning = defaultdict(list)
    for start, generator in sorted(by_start.items(), reverse=True):
        while generator.bit_length() in by_end:
            generator ^= by_end[generator.bit_length()]
        by_end[generator.bit_length()] = generator
        beginning[start // 2].append(generator >> start // 2 * 2)
    active: list[int] = []
    for index in range(len(order)):
        before, active = len(active), active + beginning[index]
        x, z = (sum((generator >> bit & 1) << slot for slot, generator in enumerate(active)) for bit in (0, 1))
        yield Section(before, len(active), x, z, sum((generator < 4) << slot for slot, generator in enumerate(active)))
        active = [generator >> 2 for generator in active if generator >= 4]


def limbs_for(bits: float) -> int:
    return int(bits) // _LIMB_BITS + 1


@kernel
def _carry_over(out: Ints, counts: Ints, sources: Ints, targets: Ints, marks: Bytes, weighted: int) -> None:
    """Along each branch add the source's polynomial: times t^mark or, if ``weighted``, times 3 for no mark."""
    for branch in range(len(sources)):
        into, source = out[targets[branch]], counts[sources[branch]]
        shift = 0 if weighted else np.int64(marks[branch])
        factor = 3 if weighted and not marks[branch] else 1
        for degree in range(min(len(source), len(into) - shift)):
            carry = 0
            for limb in range(into.shape[1]):
                carry += into[degree + shift, limb]
                if limb < source.shape[1]:
                    carry += factor * source[degree, limb]
                into[degree + shift, limb] = carry & (1 << _LIMB_BITS) - 1
                carry >>= _LIMB_BITS


class Counts:
    """A polynomial with coefficients of any size for each boundary state, as [state, degree, limb]."""

    def __init__(self) -> None:
        self._array: Ints = np.ones((1, 1, 1), np.int64)

    @property
    def degrees(self) -> int:
        return int(self._array.shape[1])

    def advance(
        self, shape: tuple[int, int, int], sources: Ints, targets: Ints, marks: Bytes, weighted: bool = False
    ) -> None:
        needed = 8 * math.prod(shape) + self._array.nbytes + sources.nbytes + targets.nbytes
        require("memory_bytes", needed, "the working memory in bytes")
        out = np.zeros(shape, np.int64)
        step = max(1, _LIMBS_A_SLICE // (8 + shape[1] * shape[2]))
        for start in range(0, len(sources), step):
            part = slice(start, start + step)
            _carry_over(out, self._array, sources[part], targets[part], marks[part], int(weighted))
        self._array = out

    def top_degree(self) -> int:
        degree = self.degrees - 1
        while not self._array[:, degree].any():
            degree -= 1
        return degree

    def polynomial(self) -> list[int]:
        """That of the one state after the last qubit."""
        return [sum(limb << _LIMB_BITS * k for k, limb in enumerate(limbs)) for limbs in self._array[0].tolist()]
