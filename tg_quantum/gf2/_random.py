"""Seeded random numbers: NumPy's outside kernels, SplitMix64 inside."""

from __future__ import annotations

import os
import random
from numbers import Integral

import numpy as np

from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Ints

Seed = int | np.integer | np.random.Generator | None

_UNSEEDED = random.Random()
random_bits = _UNSEEDED.getrandbits
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_UNSEEDED.seed)

_STEP, _MIX_1, _MIX_2 = (c - 2**64 for c in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def generator(seed: Seed) -> np.random.Generator:
    if seed is not None and not isinstance(seed, Integral | np.random.Generator):
        raise TypeError(f"seed must be an int or a NumPy generator, not {type(seed).__name__}")
    if isinstance(seed, Integral) and seed < 0:
        raise TwoGraphError(f"seed must be at least 0, not {seed}")
    return np.random.default_rng(seed)


def stream_start(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))


def two_streams(seed: Seed) -> tuple[int, int]:
    """Without a seed no NumPy generator is made, since that takes longer than a small circuit."""
    if seed is None:
        return random_bits(63), random_bits(63)
    rng = generator(seed)
    return stream_start(rng), stream_start(rng)


@helper
def uniform(streams: Ints, index: int) -> float:
    """Advance the stream kept at ``streams[index]``; a number in [0, 1)."""
    z = np.uint64(streams[index]) + np.uint64(_STEP)
    streams[index] = z
    z = (z ^ z >> np.uint64(30)) * np.uint64(_MIX_1)
    z = (z ^ z >> np.uint64(27)) * np.uint64(_MIX_2)
    return float((z ^ z >> np.uint64(31)) >> np.uint64(11)) * 2.0**-53


@helper
def coin(streams: Ints, index: int) -> int:
    return 1 if uniform(streams, index) < 0.5 else 0


_call_coin = kernel(coin)


def toss(seed: Seed) -> int:
    """One random bit."""
    return random_bits(1) if seed is None else _call_coin(np.array([stream_start(generator(seed))]), 0)
