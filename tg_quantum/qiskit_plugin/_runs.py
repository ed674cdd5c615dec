"""The jobs of the two primitives.

A *pub* is Qiskit's word for one item of a job: a circuit, with its parameter values and any observables. A job runs its
pubs in a thread of its own. It can be pickled, so it holds only plain values and functions that have a name.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from qiskit.primitives import PrimitiveJob, PrimitiveResult, PubResult

from tg_quantum._support._limits import current, limits, refusing_deep_nesting
from tg_quantum.gf2._random import Seed, generator

Pub = TypeVar("Pub")

RunPub = Callable[[Pub, np.random.Generator], PubResult]
"""What a primitive does with one pub."""


def _run_pubs(
    run_pub: RunPub[Pub], pubs: Sequence[Pub], rng: np.random.Generator, allowed: dict[str, float]
) -> PrimitiveResult:
    """The work of a job. Limits belong to a thread, so the caller's are set again here."""
    with limits(**allowed), refusing_deep_nesting():
        return PrimitiveResult([run_pub(pub, rng) for pub in pubs], metadata={"version": 2})


def submit(run_pub: RunPub[Pub], pubs: Sequence[Pub], seed: Seed) -> PrimitiveJob:
    """Start a job that runs under the caller's limits."""
    job = PrimitiveJob(_run_pubs, run_pub, pubs, generator(seed), current())
    job._submit()  # Qiskit has no public way to start a PrimitiveJob; its own primitives call this too.  # noqa: SLF001
    return job
