"""Shots of a Qiskit circuit, from runs up to its final read-out.

The read-out itself is not run shot by shot. All its shots are sampled at once from the state before it, so a circuit
in which nothing earlier is random runs only once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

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
_SETTINGS = RunSettings(streams=(0, 0), keep_readout=False, noise="ignore", physical=True)


class SampledRun(NamedTuple):
    """One run of a circuit, up to its final read-out."""

    state: TwoGraphState
    memory: Memory
    shots: int
    """How many of the shots it stands for."""


def branches(
    circuit: QuantumCircuit, shots: int, rng: np.random.Generator, *, for_shots: bool, tolerance: float = TOLERANCE
) -> Iterator[SampledRun]:
    """Run a circuit up to its final read-out, and yield the runs: one for each shot, or one for all if none is random.

    Each run follows one *branch*, which is one choice of the random outcomes on the way.
    ``for_shots`` is as in ``leave_out_final_readout``.
    """
    lowered = lower_qiskit(circuit, replace(_SETTINGS, tolerance=tolerance), for_shots=for_shots)
    zero_state = grown(None, lowered.num_qubits)
    for _ in range(shots):
        streams = stream_start(rng), 0  # A Qiskit circuit has no noise, so it never draws from the second.
        machine = Machine(aligned_copy(zero_state), streams)
        execute(lowered, machine)
        is_random = machine.coin_flips or machine.registers[ENTANGLED_RESETS]
        if not is_random:
            yield SampledRun(state_of(machine.g), machine.memory, shots)
            return
        yield SampledRun(state_of(machine.g), machine.memory, 1)


def sample_into(bits: Bits, circuit: QuantumCircuit, rng: np.random.Generator, tolerance: float = TOLERANCE) -> None:
    """Fill an array that has one row for each shot, and one column for each classical bit."""
    num_done = 0
    for run in branches(circuit, len(bits), rng, for_shots=True, tolerance=tolerance):
        rows = bits[num_done : num_done + run.shots]
        rows[:] = np.frombuffer(run.memory.bits, np.bool_)
        if run.memory.unread:
            clbits = list(run.memory.unread)
            qubits = list(run.memory.unread.values())
            rows[:, clbits] = run.state.sample(run.shots, seed=rng).take(qubits, axis=1)
        num_done += run.shots
