"""Spare vertices after a machine's own qubits, into which resets swap what they discard."""

from __future__ import annotations

from tg_quantum._support._limits import require
from tg_quantum.core._graph import grown
from tg_quantum.core._groups import with_least_environment
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.simulation._interpreter import SPARE, SPARE_END
from tg_quantum.simulation._machine import Machine

FIRST_SPARES = 64


def with_environment(machine: Machine, n: int, spares: int) -> Machine:
    require("qubits", n + spares, "the number of qubits, with one for each reset of an entangled qubit,")
    machine.g = grown(machine.g, n + spares)
    machine.registers[SPARE] = machine.registers[SPARE] or n
    machine.registers[SPARE_END] = n + spares
    return machine


def shrink_environment(machine: Machine, n: int) -> None:
    """Keep at most n spare vertices."""
    machine.g = with_least_environment(machine.g, n)
    machine.registers[SPARE] = used = len(machine.g) - EXTRA_ROWS
    with_environment(machine, n, 2 * (used - n) + FIRST_SPARES)
