"""The *environment* of a machine: spare vertices after its own qubits, into which resets swap what they discard.

The register SPARE holds the first spare that is still unused, and SPARE_END the end of the array. When they meet, the
interpreter pauses, and the machine's ``on_no_spare`` makes room by one of the last two functions here.
"""

from __future__ import annotations

from tg_quantum._support._limits import limit, require
from tg_quantum.core._graph import grown
from tg_quantum.core._groups import with_least_environment
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.simulation._interpreter import SPARE, SPARE_END
from tg_quantum.simulation._machine import Machine

FIRST_SPARES = 64
"""How many unused spares a machine is given to begin with: one word's worth."""


def with_environment(machine: Machine, n: int, spares: int) -> Machine:
    """The same machine, grown to have so many spares, used ones included, after its n qubits."""
    machine.g = grown(machine.g, n + spares)
    if not machine.registers[SPARE]:
        machine.registers[SPARE] = n
    machine.registers[SPARE_END] = n + spares
    return machine


def double_environment(machine: Machine, n: int) -> None:
    """Keep all that the environment holds. Nothing bounds its size but the limit on ``qubits``."""
    in_use = len(machine.g) - EXTRA_ROWS - n
    require("qubits", n + in_use + 1, "the number of qubits, with one for each reset of an entangled qubit,")
    most_spares = limit("qubits") - n
    with_environment(machine, n, int(min(2 * in_use, most_spares)))


def shrink_environment(machine: Machine, n: int) -> None:
    """Gather what the environment holds into at most n spares, which leaves the state of the n qubits as it is."""
    machine.g = with_least_environment(machine.g, n)
    in_use = len(machine.g) - EXTRA_ROWS - n
    machine.registers[SPARE] = n + in_use
    with_environment(machine, n, 2 * in_use + FIRST_SPARES)
