"""The weight enumerators of a code, and its distance."""

from __future__ import annotations

from tg_quantum._support._progress import Progress
from tg_quantum.core._mixed import AnyState
from tg_quantum.metrics._sectors import sector_lengths


def _dual(counts: tuple[int, ...]) -> tuple[int, ...]:
    """MacWilliams: B(t) = Σ A[w]·(1 - t)^w·(1 + 3t)^(n - w), over the size of the group."""
    total, power = [0], [1]
    for count in counts:
        total = [here + 3 * before + count * own for here, before, own in zip(total, [0, *total], power, strict=False)]
        total, power = [*total, 0], [here - before for here, before in zip([*power, 0], [0, *power], strict=True)]
    size = sum(counts)
    return tuple(value // size for value in total[:-1])


def weight_enumerators(
    code: AnyState, *, engine: str = "auto", workers: int | None = None, progress: Progress = False
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """(A, B): how many elements of each weight the stabilizer group has, and how many its normaliser.

    The options are those of ``sector_lengths``, which counts A.

    >>> tg.weight_enumerators(tg.MixedState.from_stabilizers(["XXXX", "ZZZZ"]))
    ((1, 0, 0, 0, 3), (1, 0, 18, 24, 21))
    """
    counts = tuple(sector_lengths(code, engine=engine, workers=workers, progress=progress))
    return counts, counts if sum(counts) == 1 << len(counts) - 1 else _dual(counts)


def parameters_of(a: tuple[int, ...], b: tuple[int, ...]) -> tuple[int, int, int]:
    n = len(a) - 1
    k = n + 1 - sum(a).bit_length()
    return n, k, next((w for w in range(1, n + 1) if (b[w] > a[w] if k else a[w])), 0)


def code_parameters(
    code: AnyState, *, engine: str = "auto", workers: int | None = None, progress: Progress = False
) -> tuple[int, int, int]:
    """(n, k, d). The distance is exact: the least weight of a logical operator, or for k = 0 of a stabilizer.

    >>> tg.code_parameters(tg.MixedState.from_stabilizers(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]))
    (5, 1, 3)
    """
    return parameters_of(*weight_enumerators(code, engine=engine, workers=workers, progress=progress))
