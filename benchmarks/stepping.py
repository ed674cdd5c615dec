"""The state at each TICK."""

from __future__ import annotations

import numpy as np
import stim
from harness import agree, brickwork, ratio, ratio_table, surface_code, timed

import tg_quantum as tg
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import pack


def _entropies_by_stim(circuit: stim.Circuit, half: int) -> list[int]:
    """Stim is given our compiled rank, so only the ways to the matrix are compared."""
    simulator, entropies = stim.TableauSimulator(), []
    for instruction in circuit:
        simulator.do(instruction)
        if instruction.name == "TICK":
            rows = np.array([pauli.to_numpy(bit_packed=True) for pauli in simulator.canonical_stabilizers()])
            bits = np.unpackbits(rows[:, :, : half // 8].reshape(len(rows), -1), axis=1)
            entropies.append(rank(pack(bits), 2 * half) - half)
    return entropies


def run() -> None:
    ratio_table()
    memory = surface_code(11)
    ours, steps = timed(lambda: list(tg.steps(memory, seed=0)), warm=True)
    once, whole = timed(lambda: tg.simulate(memory, seed=0))
    agree(steps[-1].state == whole.state, "steps")
    ratio(f"all {len(steps)} steps of the d = 11 memory", ours, "one run of ours", once, 1 / 5)
    circuit = brickwork(512, 0.08, layers=256)
    ours, entropies = timed(lambda: [tg.entropy(step.state, range(256)) for step in tg.steps(circuit)], warm=True)
    theirs, reference = timed(lambda: _entropies_by_stim(circuit, 256))
    agree(entropies[:-1] == reference, "entropy at each layer")
    ratio("entropy of half at 256 layers, n = 512, p = 0.08", ours, "Stim's `canonical_stabilizers`", theirs, 5)
