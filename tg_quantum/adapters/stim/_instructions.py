"""Stim's instructions as a table that a kernel can search by name."""

from __future__ import annotations

import numpy as np

from tg_quantum.circuit._program import CHAIN_ELSE, CHAIN_START
from tg_quantum.core._gates import GATES
from tg_quantum.gf2._packing import Ints

# The kinds of instruction, each with the three numbers that describe one. A Pauli is 1, 2 or 3 for X, Y or Z.
(
    ANNOTATION,
    TICK,
    COORDINATES,
    LOOP,
    IDLE_NOISE,
    GATE,  # the gate; the Pauli that a bit controls if it stands first; the same if it stands second
    COLLAPSE,  # the basis; whether it records; whether it resets
    PRODUCT,  # the Pauli of a pair, or 0; S or S⁻¹ for a phase, or 0 for a measurement
    PADDING,
    CHANNEL,  # its index in CHOICE_MASKS; the number of its qubits; whether it is heralded
    CHAIN,  # the mode of its draw
) = range(11)

HASH_FACTOR = 131
_PAIRS = [a + b for a in "IXYZ" for b in "IXYZ"][1:]
CHOICES = {
    "X_ERROR": ["X"],
    "Y_ERROR": ["Y"],
    "Z_ERROR": ["Z"],
    "DEPOLARIZE1": list("XYZ"),
    "PAULI_CHANNEL_1": list("XYZ"),
    "DEPOLARIZE2": _PAIRS,
    "PAULI_CHANNEL_2": _PAIRS,
    "HERALDED_ERASE": list("IXYZ"),
    "HERALDED_PAULI_CHANNEL_1": list("IXYZ"),
}
"""The Paulis of a channel's choices 1, 2, …. One argument is shared evenly among them."""

CHOICE_MASKS = np.array(
    [
        [[sum(2 << k for k, choice in enumerate(choices) if choice[side] == p) for p in "IXYZ"] for side in (0, -1)]
        for choices in CHOICES.values()
    ]
)
"""For a channel, one of its qubits and a Pauli: the choices that put it there."""

_FEEDBACK = {"CX": (1, 0), "CY": (2, 0), "CZ": (3, 3), "XCZ": (0, 1), "YCZ": (0, 2)}
DESCRIPTIONS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("DETECTOR", "OBSERVABLE_INCLUDE", "SHIFT_COORDS"), (ANNOTATION,)),
    "TICK": (TICK,),
    "QUBIT_COORDS": (COORDINATES,),
    "REPEAT": (LOOP,),
    **dict.fromkeys(("I_ERROR", "II_ERROR"), (IDLE_NOISE,)),
    **{name: (GATE, gate, *_FEEDBACK.get(name, ())) for name, gate in GATES.items()},
    **{
        name + letter.strip("Z"): (COLLAPSE, axis, "M" in name, "R" in name)
        for name in ("M", "R", "MR")
        for axis, letter in enumerate("XYZ", 1)
    },
    **{f"M{letter * 2}": (PRODUCT, axis) for axis, letter in enumerate("XYZ", 1)},
    "MPP": (PRODUCT,),
    "SPP": (PRODUCT, 0, GATES["S"]),
    "SPP_DAG": (PRODUCT, 0, GATES["S_DAG"]),
    "MPAD": (PADDING,),
    **{name: (CHANNEL, k, len(c[0]), name.startswith("HERALDED")) for k, (name, c) in enumerate(CHOICES.items())},
    "E": (CHAIN, CHAIN_START),
    "ELSE_CORRELATED_ERROR": (CHAIN, CHAIN_ELSE),
}


def _hashed() -> tuple[Ints, dict[int, str]]:
    """A row has a name's hash and its description, and lies at the hash's low bits or in the next free place."""
    table, names = np.zeros((256, 5), np.int64), {}
    for name, description in DESCRIPTIONS.items():
        hashed = 0
        for byte in name.encode():
            hashed = (HASH_FACTOR * hashed + byte + 2**63) % 2**64 - 2**63
        row = next(row % len(table) for row in range(hashed, hashed + len(table)) if row % len(table) not in names)
        table[row, : 1 + len(description)], names[row] = (hashed, *description), name
    return table, names


TABLE, NAMES = _hashed()
