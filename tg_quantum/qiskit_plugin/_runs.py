"""What the two primitives share: jobs, and runs of a circuit up to its final read-out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from qiskit.primitives import PrimitiveJob, PrimitiveResult

from tg_quantum._limits import current, limits
from tg_quantum.adapters.qiskit._classical import Memory
from tg_quantum.adapters.qiskit._lowering import lower_qiskit
from tg_quantum.core._graph import grown
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._packing import aligned_copy
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.simulation._interpreter import ENTANGLED_RESETS
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings

# Primitives work on a transpiled circuit's physical qubits, as Qiskit's own do.
_SETTINGS = RunSettings((0, 0), keep_readout=False, noise="ignore", physical=True)


RunPub = Callable[[Any, np.random.Generator], Any]


def _run_pubs(run_pub: RunPub, pubs: Iterable[Any], rng: np.random.Generator, allowed: dict[str, float]) -> Any:
    with limits(**allowed):
        return PrimitiveResult([run_pub(pub, rng) for pub in pubs], metadata={"version": 2})


def submit(run_pub: RunPub, pubs: Iterable[Any], seed: Seed) -> Any:
    """Start a job that runs under the caller's limits. It holds only what can be pickled."""
    job = PrimitiveJob(_run_pubs, run_pub, pubs, generator(seed), current())
    job._submit()
    return job


def branches(
    circuit: Any, shots: int, rng: np.random.Generator, *, keep_products: bool
) -> Iterator[tuple[TwoGraphState, Memory, int]]:
    """The state before the final read-out, the classical bits, and how many of the shots go that way.

    A circuit in which nothing earlier is random runs once for all shots.
    """
    lowered = lower_qiskit(circuit, _SETTINGS, keep_products=keep_products)
    start = grown(None, lowered.num_qubits)
    for _ in range(shots):
        machine = Machine(aligned_copy(start), (stream_start(rng), 0))
        list(lowered.marks(machine, memory := Memory(lowered.num_clbits)))
        is_random = machine.coin_flips or machine.registers[ENTANGLED_RESETS]
        yield TwoGraphState._of(machine.g), memory, 1 if is_random else shots
        if not is_random:
            return
