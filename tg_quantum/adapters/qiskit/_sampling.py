"""Shots of a Qiskit circuit, from runs up to its final read-out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from tg_quantum.adapters.qiskit._lowering import lower_qiskit
from tg_quantum.circuit._classical import Memory
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._graph import grown
from tg_quantum.core._state import TwoGraphState, state_of
from tg_quantum.gf2._packing import Bits, aligned_copy
from tg_quantum.gf2._random import stream_start
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._interpreter import ENTANGLED_RESETS
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings

# Shots are of a transpiled circuit's physical qubits, as those of Qiskit's own primitives are.
_SETTINGS = RunSettings((0, 0), keep_readout=False, noise="ignore", physical=True)


def branches(
    circuit: Any, shots: int, rng: np.random.Generator, *, keep_products: bool, tolerance: float = TOLERANCE
) -> Iterator[tuple[TwoGraphState, Memory, int]]:
    """The state before the final read-out, the classical bits, and how many of the shots go that way.

    A circuit in which nothing earlier is random runs once for all shots.
    """
    lowered = lower_qiskit(circuit, replace(_SETTINGS, tolerance=tolerance), keep_products=keep_products)
    start = grown(None, lowered.num_qubits)
    for _ in range(shots):
        machine = Machine(aligned_copy(start), (stream_start(rng), 0))
        execute(lowered, machine)
        is_random = machine.coin_flips or machine.registers[ENTANGLED_RESETS]
        yield state_of(machine.g), machine.memory, 1 if is_random else shots
        if not is_random:
            return


def sample_into(bits: Bits, circuit: Any, rng: np.random.Generator, tolerance: float = TOLERANCE) -> None:
    done = 0
    for state, memory, shots in branches(circuit, len(bits), rng, keep_products=True, tolerance=tolerance):
        rows = bits[done : done + shots]
        rows[:] = np.frombuffer(memory.bits, np.bool_)
        if memory.unread:
            rows[:, list(memory.unread)] = state.sample(shots, seed=rng).take(list(memory.unread.values()), axis=1)
        done += shots
