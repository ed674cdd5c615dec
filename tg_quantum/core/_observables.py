"""Measuring a qubit in any basis or any Pauli product, and resetting a qubit.

Gates turn the observable into Z on one qubit, ``_measurement`` measures that, and the same gates are undone.
"""

from __future__ import annotations

from typing import NamedTuple

from tg_quantum.core._arguments import as_bit, as_choice, as_pauli, as_qubit, is_pauli_like, shorten
from tg_quantum.core._gates import FROM_Z_BASIS, GATES, TO_Z_BASIS, call_gate, parity_gates
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._measurement import RANDOM, call_measure_z
from tg_quantum.core._queries import expectation
from tg_quantum.errors import ImpossibleOutcomeError, TwoGraphError
from tg_quantum.gf2._packing import Words
from tg_quantum.gf2._random import Seed, generator, toss


class Observable(NamedTuple):
    """A signed product of Paulis that is to be measured."""

    paulis: dict[int, str]
    """The letter X, Y or Z of each qubit on which it acts."""
    negative: bool
    name: str
    """What a message calls it."""


def as_axis(basis: object) -> str:
    """A user's ``basis=`` as "X", "Y" or "Z"."""
    if isinstance(basis, str):
        basis = basis.upper()
    return as_choice(basis, "basis", ("X", "Y", "Z"))


def as_observable(given: object, basis: object, num_qubits: int) -> Observable:
    """A qubit in a basis, or else a Pauli product, for which the basis must be left at Z."""
    axis = as_axis(basis)
    if not is_pauli_like(given):
        v = as_qubit(given, num_qubits)
        return Observable({v: axis}, False, f"qubit {v} in the {axis} basis")
    if axis != "Z":
        raise TwoGraphError("a Pauli product names its own bases; give basis= only with a qubit")
    text = as_pauli(given, num_qubits)
    paulis = {v: letter for v, letter in enumerate(text[1:]) if letter != "I"}
    return Observable(paulis, text.startswith("-"), shorten(str(given)))


def measure_product(g: Words, observable: Observable, force: int | None, seed: Seed) -> int:
    """Measure, and collapse the array. An outcome that is not certain is ``force``, or else is drawn from ``seed``."""
    if force is None:
        outcome_if_random = toss(seed)
    else:
        generator(seed)  # An unused seed must still be a seed.
        outcome_if_random = as_bit(force)
        _require_possible(g, observable, outcome_if_random)

    # A minus sign flips the outcome of the unsigned product, which is what the gates measure.
    flip = int(observable.negative)
    if not observable.paulis:
        return flip
    into, back = parity_gates(observable.paulis)
    *_, last_qubit = observable.paulis
    for gate in into:
        call_gate(g, *gate)
    unsigned_outcome = call_measure_z(g, last_qubit, outcome_if_random ^ flip) % RANDOM
    for gate in back:
        call_gate(g, *gate)
    return unsigned_outcome ^ flip


def _require_possible(g: Words, observable: Observable, outcome: int) -> None:
    """Refuse an outcome if the other one is certain."""
    sign = "-" if observable.negative else "+"
    letters = "".join(observable.paulis.get(v, "I") for v in range(len(g) - EXTRA_ROWS))
    eigenvalue = -1 if outcome else 1
    if expectation(g, sign + letters) == -eigenvalue:
        raise impossible_outcome(f"measuring {observable.name}", forced=outcome)


def impossible_outcome(measurement: str, forced: int) -> ImpossibleOutcomeError:
    """The error for a forced outcome when the other one is certain. ``measurement`` is what the message calls it."""
    return ImpossibleOutcomeError(
        f"{measurement} is certain to give {1 - forced}, so it cannot be forced to {forced}; "
        "force the other outcome or leave it free"
    )


def reset_qubit(g: Words, v: int, axis: str, seed: Seed) -> None:
    """Measure qubit v along an axis, and flip it if the outcome is 1.

    The outcome matters only to the qubits with which v is entangled. If there are none, no random number is drawn.
    """
    is_entangled = g[v].any()
    outcome_if_random = toss(seed) if is_entangled else 0
    call_gate(g, TO_Z_BASIS[axis], v, v)
    outcome = call_measure_z(g, v, outcome_if_random) % RANDOM
    if outcome:
        call_gate(g, GATES["X"], v, v)
    call_gate(g, FROM_Z_BASIS[axis], v, v)
