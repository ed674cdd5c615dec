"""Taking a machine through a lowered circuit: the kernel runs each block, and Python follows the control flow."""

from __future__ import annotations

from collections.abc import Iterator

from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Assignment, Block, Computed, Mark
from tg_quantum.circuit._walk import AsRun, walk
from tg_quantum.errors import NotCliffordError
from tg_quantum.gf2._packing import Bytes
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._trace import LEFT_OUT

_MOST_ROUNDINGS = 10_000
"""How many times the tolerance the roundings of one run may add up to."""


def execute(circuit: LoweredCircuit, machine: Machine) -> None:
    for _ in pauses(circuit, machine):
        pass


def pauses(circuit: LoweredCircuit, machine: Machine) -> Iterator[bool]:
    """Run the circuit, and pause at each mark to say whether there is a stabilizer state there."""
    memory = machine.memory = Memory(circuit.num_clbits or 0)
    for node in walk(circuit.nodes, AsRun(memory, machine.charge)):
        match node:
            case Block():
                machine.angle += node.angle
                machine.rounding += node.rounding
                if node.has_marks:
                    outcomes = yield from machine.marks(node.program, node.readout)
                else:
                    outcomes = machine.run(node.program, node.readout)
                if node.effects:
                    _apply_effects(node, outcomes, memory)
            case Mark():
                yield node.has_state
            case Assignment():
                node.target.assign(memory, node.value.value_in(memory))
    if machine.rounding > _MOST_ROUNDINGS * circuit.tolerance:
        raise NotCliffordError(
            f"each gate is Clifford to within {circuit.tolerance:g}, but the differences add up to "
            f"{machine.rounding:.2g}, so together they may be another gate; merge small rotations, or use exact "
            "angles, or accept that with a greater tolerance= (--tolerance)"
        )


def _apply_effects(block: Block, outcomes: Bytes, memory: Memory) -> None:
    remaining = iter(outcomes.tolist())
    for effect in block.effects:
        if isinstance(effect, Computed):
            memory[effect.place] = effect.compute(memory)
            memory.unread.pop(effect.place, None)
            continue
        outcome = next(remaining)
        if outcome != LEFT_OUT:
            memory.bits[effect.clbit] = outcome
            memory.unread.pop(effect.clbit, None)
        elif effect.qubit is not None:
            memory.unread[effect.clbit] = effect.qubit
