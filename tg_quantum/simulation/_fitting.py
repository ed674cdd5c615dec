"""Choosing the outcomes of resets so that a run ends in a given state, the *target*.

A reset measures its qubit and tells nobody the outcome. So a simulator that is right may end in any of several states,
which differ in the signs of their stabilizers, or only in their global phase: resetting |+i⟩ leaves |0⟩ or i·|0⟩.

A run that *defers* its resets keeps what they discard in an environment, and ends in Σ_r |ψ_r⟩|r⟩, with a term for each
list r of their outcomes. Projecting that on the target's stabilizers leaves the terms in which ψ_r is the target times
a phase. These phases are a constant times i^p(r) for a quadratic form p. Whether p has a certain value is a polynomial
of degree three in the free bits of r, so a value that p takes at all, it takes for at least an eighth of all r. A few
random draws therefore find the right phase if any branch has it.

It costs one measurement for each of the target's qubits. It only *proposes* a branch, which the referees then follow.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence

from tg_quantum.core._info import info_of
from tg_quantum.core._observables import Observable, measure_product
from tg_quantum.core._queries import ExactAmplitude
from tg_quantum.core._stabilizers import stabilizers_of
from tg_quantum.core._state import TwoGraphState, array_of, phase_between
from tg_quantum.errors import ImpossibleOutcomeError
from tg_quantum.gf2._packing import Bytes

_DRAWS = 256
"""So many draws miss a phase that some branch has with a probability of at most (7/8)^256, which is 10⁻¹⁵."""

_NEAREST_PHASE = math.pi / 4
"""Branches with the same stabilizers differ by powers of i. So one within this of the target is the nearest."""


def fits(state: TwoGraphState, target: TwoGraphState) -> bool:
    """Whether the state is the target, so that no other branch could do better."""
    angle = phase_between(state, target)
    if angle is None:
        return False
    return not info_of(target).has_phase or abs(angle) <= _NEAREST_PHASE


def outcomes_giving(target: TwoGraphState, whole: TwoGraphState, places: Sequence[int], discarded: range) -> Bytes:
    """Outcomes of the ``discarded`` qubits that leave the target, if any do; otherwise some that can occur.

    ``whole`` is the state after a run that deferred its resets, in which the target's qubit k is ``places[k]``.
    """
    projected = _projected_on(target, whole, places)
    num_draws = _DRAWS if info_of(target).has_phase else 1
    # Each draw holds outcomes for the resets, and bits for the target's qubits at which to compare the two phases.
    basis_states = projected.sample(num_draws, seed=0)
    chosen: Bytes = basis_states[0]
    for bits in basis_states:
        wanted = target.exact_amplitude(bits[list(places)])
        if wanted.is_zero:  # No branch has the target's stabilizers.
            break
        difference = _phase_of(projected.exact_amplitude(bits)) - _phase_of(wanted)
        if abs(math.remainder(difference, math.tau)) <= _NEAREST_PHASE:
            chosen = bits
            break
    return chosen[discarded]


def _projected_on(target: TwoGraphState, whole: TwoGraphState, places: Sequence[int]) -> TwoGraphState:
    """A copy of ``whole``, projected on each of the target's generators that does not annihilate it."""
    projected = whole.copy()
    generators = stabilizers_of(array_of(target))
    for row in range(target.num_qubits):
        text = generators.text(row)
        sign, letters = text[0], text[1:]
        paulis = {places[qubit]: letter for qubit, letter in enumerate(letters) if letter != "I"}
        with contextlib.suppress(ImpossibleOutcomeError):
            measure_product(array_of(projected), Observable(paulis, sign == "-", text), force=0, seed=None)
    return projected


def _phase_of(amplitude: ExactAmplitude) -> float:
    return amplitude.omega_power * math.pi / 4 + amplitude.angle
