"""The jobs of the two primitives."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from qiskit.primitives import PrimitiveJob, PrimitiveResult

from tg_quantum._support._limits import current, limits
from tg_quantum.gf2._random import Seed, generator

RunPub = Callable[[Any, np.random.Generator], Any]


def _run_pubs(run_pub: RunPub, pubs: Iterable[Any], rng: np.random.Generator, allowed: dict[str, float]) -> Any:
    with limits(**allowed):
        return PrimitiveResult([run_pub(pub, rng) for pub in pubs], metadata={"version": 2})


def submit(run_pub: RunPub, pubs: Iterable[Any], seed: Seed) -> Any:
    """Start a job that runs under the caller's limits. It holds only what can be pickled."""
    job = PrimitiveJob(_run_pubs, run_pub, pubs, generator(seed), current())
    job._submit()
    return job
