"""Whether two circuits are the same operator, or the same map: the verdicts, from their Choi states (``_choi.py``)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import stim

from tg_quantum._support._display import Shown
from tg_quantum._support._notices import warn
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._state import phase_between
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._report import pauli_text
from tg_quantum.verify.circuits._choi import CircuitOnPairs, Images, MapState, images_of
from tg_quantum.verify.circuits._flows import Flow, lightest_flow_missing_from
from tg_quantum.verify.circuits._suspects import Suspect, find_suspects


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """How two circuits a and b relate, as ``compare_circuits`` found. Its truth value is ``equal``.

    Unitary circuits are compared as operators. If either measures or resets, they are compared as maps, which have no
    global phase. Printing a comparison shows ``why`` and then the suspects.

    Attributes
    ----------
    equal
        Whether they are the same operator, global phase included, or the same map.
    equal_up_to_phase
        Whether they are the same if the global phase is ignored.
    phase
        The angle in (-π, π] with b = e^(i·phase)·a. It is None for maps, and for operators that differ in more.
    witness
        A Pauli on the input that the two treat differently. It is None if they are equal up to a phase, and for maps
        that differ in the number of their measurements or in the classical bits that they set.
    why
        The verdict in words, with what each circuit makes of the witness.
    suspects
        For operators that differ in more than a phase, up to eight places in b at which one gate would repair it.

    Examples
    --------
    >>> found = tg.compare_circuits(stim.Circuit("Y 0"), stim.Circuit("Z 0 \\n X 0"))
    >>> found.equal, found.equal_up_to_phase, found.phase / math.pi
    (False, True, -0.5)
    >>> found = tg.compare_circuits(stim.Circuit("S 0"), stim.Circuit("S_DAG 0"))
    >>> found.witness, found.why
    (stim.PauliString("+X"), 'different operators: the first takes +X0 to +Y0, and the second to -Y0')
    """

    equal: bool
    equal_up_to_phase: bool
    phase: float | None
    witness: stim.PauliString | None
    why: str
    _find_suspects: Callable[[], tuple[Suspect, ...]] = field(default=tuple, compare=False)

    @cached_property
    def suspects(self) -> tuple[Suspect, ...]:
        """For operators that differ, the places where the narrowest inserted gate would repair the second.

        They are found when first asked for, or when the comparison is pickled or copied. For a long circuit that takes
        much longer than the verdict.
        """
        return self._find_suspects()

    def __getstate__(self) -> dict[str, object]:
        """Find the suspects for a pickle, since the search that is waiting to find them cannot be pickled."""
        suspects = self.suspects
        return {**self.__dict__, "_find_suspects": partial(tuple, suspects)}

    def __bool__(self) -> bool:
        return self.equal

    def __str__(self) -> str:
        return "\n".join([self.why, *map(str, self.suspects)])

    def __repr__(self) -> str:
        return f"<Comparison: {self.why}>"


def compare_sources(a: Source, b: Source, settings: RunSettings) -> Comparison:
    """Compare two circuits, with a warning for each notice that either gives."""
    keeping_readout = replace(settings, keep_readout=True)
    lowered_a = lower(a, keeping_readout)
    lowered_b = lower(b, keeping_readout)
    for notice in dict.fromkeys([*lowered_a.notices, *lowered_b.notices]):
        warn(notice)

    num_inputs = max(lowered_a.num_logical_qubits, lowered_b.num_logical_qubits)
    first = CircuitOnPairs(lowered_a, num_inputs)
    second = CircuitOnPairs(lowered_b, num_inputs)
    if lowered_a.is_unitary and lowered_b.is_unitary:
        return _compare_operators(first, second, b, settings)
    by_clbit = a.kind is Kind.QISKIT_CIRCUIT and b.kind is Kind.QISKIT_CIRCUIT
    return _compare_maps(first.as_map(by_clbit), second.as_map(by_clbit), by_clbit)


def _compare_operators(
    first: CircuitOnPairs, second: CircuitOnPairs, source_of_second: Source, settings: RunSettings
) -> Comparison:
    first_state = first.as_operator()
    second_state = second.as_operator()
    phase = phase_between(second_state, first_state)
    if phase is not None:
        return _same_up_to(phase, settings.tolerance)

    first_images = images_of(first_state)
    witness = _lightest_witness(first_images, images_of(second_state))

    def suspects() -> tuple[Suspect, ...]:
        return find_suspects(second.on_physical_qubits(first_images), source_of_second, settings)

    why = (
        f"different operators: the first takes {pauli_text(witness.pauli)} to {pauli_text(witness.first_image)}, "
        f"and the second to {pauli_text(witness.second_image)}"
    )
    return Comparison(
        equal=False, equal_up_to_phase=False, phase=None, witness=witness.pauli, why=why, _find_suspects=suspects
    )


def _same_up_to(phase: float, tolerance: float) -> Comparison:
    """The verdict on two operators that differ by at most this phase."""
    if abs(phase) <= max(TOLERANCE, tolerance):
        why = "the same operator, global phase included"
        return Comparison(equal=True, equal_up_to_phase=True, phase=0.0, witness=None, why=why)
    if phase <= -math.pi + TOLERANCE:
        phase = math.pi
    multiple = f"{phase / math.pi:.6g}"
    angle = "π" if multiple == "1" else f"{multiple}π"
    why = f"the same up to a global phase of {angle}"
    return Comparison(equal=False, equal_up_to_phase=True, phase=phase, witness=None, why=why)


class _Witness(NamedTuple):
    """X or Z on one qubit, which two operators map to different images."""

    letter: str
    qubit: int
    first_image: stim.PauliString
    second_image: stim.PauliString

    @property
    def pauli(self) -> stim.PauliString:
        pauli = stim.PauliString(len(self.first_image))
        pauli[self.qubit] = self.letter
        return pauli


def _lightest_witness(first: Images, second: Images) -> _Witness:
    """Find the witness whose two images are the shortest to read. Among equals, take the first of X0, Z0, X1, …."""
    witnesses = []
    for qubit in range(len(first.xs)):
        if first.xs[qubit] != second.xs[qubit]:
            witnesses.append(_Witness("X", qubit, first.xs[qubit], second.xs[qubit]))
        if first.zs[qubit] != second.zs[qubit]:
            witnesses.append(_Witness("Z", qubit, first.zs[qubit], second.zs[qubit]))
    return min(witnesses, key=lambda witness: witness.first_image.weight + witness.second_image.weight)


def _compare_maps(first: MapState, second: MapState, by_clbit: bool) -> Comparison:
    """The verdict on two maps. With ``by_clbit``, outcomes are matched by their classical bits, not by their order."""
    if first.num_outcomes != second.num_outcomes:
        return _different_maps(f"they make {first.num_outcomes} and {second.num_outcomes} measurements")
    if by_clbit and first.clbits != second.clbits:
        return _different_maps("they set other bits")

    candidates = {
        "first": lightest_flow_missing_from(second, own=first),
        "second": lightest_flow_missing_from(first, own=second),
    }
    flow_of = {owner: flow for owner, flow in candidates.items() if flow is not None}
    if not flow_of:
        why = "the same map, outcome for outcome"
        return Comparison(equal=True, equal_up_to_phase=True, phase=None, witness=None, why=why)

    owner = min(flow_of, key=lambda owner: flow_of[owner].weight)
    flow = flow_of[owner]
    in_words = _describe_flow(flow, first.clbits if by_clbit else None)
    return _different_maps(f"only the {owner} {in_words}", witness=flow.before)


def _describe_flow(flow: Flow, clbits: list[int] | None) -> str:
    """A flow in words. With ``clbits``, the outcomes are named by their classical bits."""
    text = f"takes {pauli_text(flow.before)} to {pauli_text(flow.after)}"
    if not flow.outcomes:
        return text
    if clbits is None:
        return f"{text}, with the sign of the outcomes {flow.outcomes}"
    return f"{text}, with the sign of the bits {[clbits[outcome] for outcome in flow.outcomes]}"


def _different_maps(how: str, witness: stim.PauliString | None = None) -> Comparison:
    return Comparison(equal=False, equal_up_to_phase=False, phase=None, witness=witness, why=f"different maps: {how}")
