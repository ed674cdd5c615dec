"""Comparing a pure state with a referee's. Each function says what agrees, or raises ``Disagreement``."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import stim

from tg_quantum.adapters._dense import to_statevector
from tg_quantum.core._arguments import shorten
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._state import TwoGraphState
from tg_quantum.gf2._packing import Bits
from tg_quantum.verify._report import Disagreement, PhaseDiffers, SignsDiffer, pauli_text
from tg_quantum.verify.referees._dense_referee import AMPLITUDE_TOLERANCE
from tg_quantum.verify.referees._phase import Anchor

_PHASE_TOLERANCE = 1e-6
"""In radians. Like that on amplitudes, it is well above the rounding that a long run gathers."""

_SHORTENING_ROUNDS = 8
"""More rounds may find a shorter stabilizer to show. Each multiplies it by every generator."""

_DECIMALS_KEPT = 12
"""An amplitude in a message is rounded to this many decimals, so that 1e-17 shows as 0."""


def compare_stabilizers(
    generators: list[stim.PauliString], inverse: stim.Tableau, positions: list[int], source_qubits: list[int]
) -> str:
    """Whether each generator stabilizes Stim's state, which ``inverse`` takes to |0…0⟩.

    The generators' qubit k is the tableau's ``positions[k]``, and is shown as ``source_qubits[k]``.
    """
    num_held = len(inverse)
    are_in_place = positions == list(range(num_held))

    def expectation(pauli: stim.PauliString) -> int:
        if not are_in_place:
            pauli = _moved(pauli, positions, num_held)
        # In |0…0⟩ a product of Zs has its sign as its expectation, and any other Pauli has 0.
        image = inverse(pauli)
        xs, _ = image.to_numpy(bit_packed=True)
        return 0 if xs.any() else int(image.sign.real)

    expectations = [expectation(generator) for generator in generators]
    wrong = [generator for generator, value in zip(generators, expectations, strict=True) if value != 1]
    if not wrong:
        return f"{len(generators)} signed stabilizers agree"

    lightest = min(wrong, key=lambda pauli: pauli.weight)
    shown = _shortened(lightest, generators, is_wrong=lambda pauli: expectation(pauli) != 1)
    why = describe_wrong_stabilizer(pauli_text(shown, source_qubits), only_sign_differs=expectation(shown) == -1)
    if 0 in expectations:
        raise Disagreement(why)
    raise SignsDiffer(why)


def describe_wrong_stabilizer(stabilizer: str, *, only_sign_differs: bool) -> str:
    what_stim_has = "the opposite sign" if only_sign_differs else "no such stabilizer"
    return f"the given state has the stabilizer {stabilizer}, and Stim's state has {what_stim_has}"


def _moved(pauli: stim.PauliString, positions: list[int], num_qubits: int) -> stim.PauliString:
    """The Pauli with its qubit k at ``positions[k]``, and I elsewhere."""
    xs, zs = np.zeros((2, num_qubits), np.bool_)
    xs[positions], zs[positions] = pauli.to_numpy()
    return stim.PauliString.from_numpy(xs=xs, zs=zs, sign=pauli.sign)


def _shortened(
    wrong: stim.PauliString, generators: list[stim.PauliString], is_wrong: Callable[[stim.PauliString], bool]
) -> stim.PauliString:
    """Multiply by generators for as long as that gives a shorter stabilizer that is still wrong."""
    for _ in range(_SHORTENING_ROUNDS):
        weight_before = wrong.weight
        for generator in generators:
            product = wrong * generator
            if product.weight < wrong.weight and is_wrong(product):
                wrong = product
        if wrong.weight == weight_before:
            break
    return wrong


def compare_amplitudes(
    reference: Matrix, state: TwoGraphState, with_phase: bool, slack: float, source_qubits: list[int] | None
) -> str:
    """Whether the state's vector lies within the tolerance of Qiskit's, which is ``reference``.

    ``slack`` is added to the tolerance, for gates that were rounded. ``source_qubits`` has the qubits' numbers, if
    some were left out.
    """
    given = to_statevector(state)
    overlap = np.vdot(reference, given)
    if not with_phase and abs(overlap) > AMPLITUDE_TOLERANCE:
        reference = reference * overlap / abs(overlap)

    distance = np.linalg.norm(given - reference)
    if distance <= AMPLITUDE_TOLERANCE + slack:
        how_nearly = f" to within {distance:.1g}" if distance > AMPLITUDE_TOLERANCE else ""
        phase = "global phase included" if with_phase else "up to a global phase"
        return f"{len(given):,} amplitudes agree{how_nearly}, {phase}"

    why = _describe_wrong_amplitude(given, reference, state.num_qubits)
    if source_qubits:
        why += f", on the qubits {shorten(', '.join(map(str, source_qubits)))}"
    # For unit vectors a distance d apart once their phases match, the overlap has the size 1 - d²/2.
    if abs(abs(overlap) - 1) < AMPLITUDE_TOLERANCE**2:
        raise PhaseDiffers(f"{why}; only the global phase differs, by {np.angle(overlap):.6g}")
    raise Disagreement(why)


def _describe_wrong_amplitude(given: Matrix, reference: Matrix, num_qubits: int) -> str:
    # Many errors are equal up to rounding. Taking the first large one keeps the rounding from choosing among them.
    errors = np.abs(given - reference)
    is_large = errors > errors.max() / 2
    index = int(is_large.argmax())
    bits = format(index, f"0{num_qubits}b")[::-1]
    expected = np.round(reference[index], _DECIMALS_KEPT) + 0  # Adding 0 turns -0 into 0.
    return f"the amplitude of |{bits}⟩ is {given[index]:.6g} in the given state and {expected:.6g} in Qiskit"


def compare_phase(anchor: Anchor, state: TwoGraphState, slack: float) -> str:
    """Whether a state whose stabilizers are right also has the referee's phase at one basis state."""
    angle = float(np.angle(_phase_of_amplitude(state, anchor.bits) / anchor.phase))
    if abs(angle) > _PHASE_TOLERANCE + slack:
        raise PhaseDiffers(f"only the global phase differs, by {angle:.6g}")
    return "the global phase agrees"


def _phase_of_amplitude(state: TwoGraphState, bits: Bits) -> complex:
    """Find an amplitude's phase by projecting on its basis state, since it underflows past about 2,000 qubits."""
    values = [int(bit) for bit in bits]
    projected = state.copy()
    for qubit, value in enumerate(values):
        projected.measure(qubit, force=value)
    return projected.amplitude(values)
