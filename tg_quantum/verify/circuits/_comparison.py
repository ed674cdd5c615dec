"""The result of comparing two circuits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import stim

from tg_quantum._support._display import Shown
from tg_quantum.errors import LimitError
from tg_quantum.verify.circuits._suspects import Suspect, suspects_in_words


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """How two circuits a and b relate, as ``compare_circuits`` found. Its truth value is ``equal``.

    Unitary circuits are compared as operators. If either measures or resets, they are compared as maps, which have no
    global phase. Printing a comparison shows ``why`` and then the suspects.

    Attributes
    ----------
    equal
        Whether they are the same operator, global phase included, or the same map; with ``records_only``, whether
        they give the same distribution of classical bits for every input.
    equal_up_to_phase
        Whether they are the same if the global phase is ignored.
    phase
        The angle in (-π, π] with b = e^(i·phase)·a. It is None for maps, and for operators that differ in more.
    witness
        A Pauli on the input that the two treat differently. It is None if they are equal up to a phase, if one
        leaves an ancilla outside |0⟩, and for maps that differ in the number of their measurements or in the classical
        bits that they set. It is the identity if two maps differ even on a random input.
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
    """The search, which waits until it is needed. The default, ``tuple()``, finds none."""

    @cached_property
    def suspects(self) -> tuple[Suspect, ...]:
        """For operators that differ, the places where the narrowest inserted gate would repair the second.

        They are found when first asked for, or when the comparison is printed, pickled or copied. For a long circuit
        that takes longer than the verdict, which is in ``why`` at once.
        """
        return self._find_suspects()

    def __getstate__(self) -> dict[str, object]:
        """Find the suspects for a pickle, since the search that is waiting to find them cannot be pickled."""
        suspects = self.suspects
        return {**self.__dict__, "_find_suspects": partial(tuple, suspects)}

    def __bool__(self) -> bool:
        return self.equal

    def __str__(self) -> str:
        try:
            suspects = self.suspects
        except LimitError as refusal:
            return f"{self.why}\nThe fault was not located, because {refusal}."
        return "\n".join([self.why, *suspects_in_words(suspects)])

    def __repr__(self) -> str:
        return f"<Comparison: {self.why}>"


def with_remarks(comparison: Comparison, remarks: list[str]) -> Comparison:
    """The same verdict, with these sentences after its ``why``."""
    if not remarks:
        return comparison
    return replace(comparison, why=" ".join([comparison.why.removesuffix(".") + ".", *remarks]))
