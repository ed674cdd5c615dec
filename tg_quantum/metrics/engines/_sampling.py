"""The spectrum by sampling: draw transforms in {I,H,N}ⁿ at random, and find the |L| that each leaves.

No gate is applied. |L| is the nullity over GF(2) of a matrix: G on the qubits that get H or N, with a loop for each N.
So a sample costs one elimination, O(n³/64) steps.
"""

from __future__ import annotations

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words, zeros
from tg_quantum.gf2._rows import NONE, flip, intersect, next_member, put, xor_row

_I, _H, _N = range(3)
_TURNED = -1
"""The row of the working array that holds the set of the qubits that get H or N."""

_WORDS_PER_SLICE = 1 << 28
_SECONDS_PER_WORD = 1e-10
_OVERHEAD_PER_ROW = 64
"""Setting up one row costs about as much as adding this many others to it."""


@kernel
def _tally_nullities(work: Words, transforms: Bytes, row_with_pivot: Ints, tally: Ints) -> None:
    """For each row of ``transforms``, add one to the tally of its nullity.

    ``work`` holds the n rows of G, then n rows in which they are reduced, and last the row _TURNED.
    """
    n = transforms.shape[1]
    for letters in transforms:
        for v in range(n):
            put(work, _TURNED, v, 0 if letters[v] == _I else 1)
            row_with_pivot[v] = NONE
        nullity = 0
        for v in range(n):
            if letters[v] == _I:
                continue
            row = n + v
            intersect(work, row, v, _TURNED)
            if letters[v] == _N:
                flip(work, row, v)
            pivot = next_member(work, row, 0)
            while pivot != NONE and row_with_pivot[pivot] != NONE:
                xor_row(work, row, row_with_pivot[pivot])
                pivot = next_member(work, row, pivot)
            if pivot == NONE:
                nullity += 1
            else:
                row_with_pivot[pivot] = row
        tally[nullity] += 1


def sampled_hits(adjacency: Words, samples: int, rng: np.random.Generator, progress: Progress) -> list[int]:
    """For k = 0 … n, how many of some random transforms leave |L| = k. The graph need not be connected."""
    n, width = adjacency.shape
    work = zeros(2 * n + 1, width)
    work[:n] = adjacency
    words_per_sample = (n + 1) * (n + _OVERHEAD_PER_ROW) * width
    require(
        "seconds", samples * words_per_sample * _SECONDS_PER_WORD, "the estimated time in seconds for these samples"
    )

    tally = np.zeros(n + 1, np.int64)
    row_with_pivot = np.zeros(n, np.int64)
    samples_per_slice = max(1, _WORDS_PER_SLICE // words_per_sample)
    with reporting(progress, "sampling") as report:
        for start in range(0, samples, samples_per_slice):
            stop = min(start + samples_per_slice, samples)
            transforms = rng.integers(3, size=(stop - start, n), dtype=np.uint8)
            _tally_nullities(work, transforms, row_with_pivot, tally)
            report(stop / samples)
    return list(tally.tolist())
