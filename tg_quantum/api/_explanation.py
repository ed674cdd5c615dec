"""What ``explain`` returns, and how it is printed."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tg_quantum._support._display import Shown, listed, with_picture
from tg_quantum.core._cliffords import split_angle
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import TwoGraphError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ANGLE_OF_OMEGA = math.pi / 4

_PRINTING_TOLERANCE = 1e-9 * _ANGLE_OF_OMEGA
"""An angle this near to that of a power of ω is printed as that power."""

_HEADINGS_IN_A_REPR = 12


def _phase_factor(angle: float) -> str | None:
    """e^(i·angle) as text, or None if it is 1."""
    power, rest = split_angle(angle, _PRINTING_TOLERANCE)
    if rest:
        return f"e^({angle:.6g}i)"
    return f"ω^{power}" if power else None


def _plain_edges(state: TwoGraphState) -> set[tuple[int, int]]:
    return {(v, w) for v, w in state.edges if v != w}


def _loops(state: TwoGraphState) -> set[int]:
    return {v for v, w in state.edges if v == w}


def _signed(toggled: list[int], members_now: Collection[int]) -> list[str]:
    """+v for a vertex that has joined a set, and -v for one that has left it."""
    return [f"+{v}" if v in members_now else f"-{v}" for v in toggled]


@dataclass(frozen=True)
class Update:
    """One of the paper's rules as it acted on a state: one step of an ``Explanation``.

    Its properties list what changed, and ``print`` shows them all.

    Attributes
    ----------
    gate
        The gate that the rule is a part of, with its qubits, such as "H 1".
    rule
        The name of a gate that has a rule of its own, such as "H", "N" or "CZ"; or "swp", which changes the graph but
        not the vector, so that the next rule can act.
    qubits
        Those that the rule acts on. For "swp": the *pivot*, which leaves L, and the vertex that takes its place.
    case
        In words, which case of the rule applied, and why.
    before, after
        The state on either side of the rule.

    Examples
    --------
    >>> (update,) = tg.explain(tg.from_stim(["XI", "IX"]), "CZ", 0, 1).updates
    >>> update.heading, update.added_edges
    ('CZ(0, 1)', [(0, 1)])
    """

    gate: str
    rule: str
    qubits: tuple[int, ...]
    case: str
    before: TwoGraphState
    after: TwoGraphState

    @property
    def added_edges(self) -> list[tuple[int, int]]:
        """The edges (v, w), with v < w, that the rule added."""
        return sorted(_plain_edges(self.after) - _plain_edges(self.before))

    @property
    def removed_edges(self) -> list[tuple[int, int]]:
        """The edges (v, w), with v < w, that the rule removed."""
        return sorted(_plain_edges(self.before) - _plain_edges(self.after))

    @property
    def toggled_loops(self) -> list[int]:
        """The vertices that gained or lost a loop."""
        return sorted(_loops(self.before) ^ _loops(self.after))

    @property
    def toggled_left(self) -> list[int]:
        """The vertices that entered or left L."""
        return sorted(self.before.left ^ self.after.left)

    @property
    def toggled_q(self) -> list[int]:
        """The vertices that entered or left Q."""
        return sorted(self.before.q ^ self.after.q)

    @property
    def phase(self) -> float:
        """What the rule added to ``global_phase``: a multiple of π/4 from 0 to 2π."""
        power, _ = split_angle(self.after.global_phase - self.before.global_phase)
        return power * math.pi / 4

    @property
    def heading(self) -> str:
        """The rule with its qubits, such as "swp(0, 1)"."""
        return f"{self.rule}({', '.join(map(str, self.qubits))})"

    def __str__(self) -> str:
        added = [f"+({v},{w})" for v, w in self.added_edges]
        removed = [f"-({v},{w})" for v, w in self.removed_edges]
        factor = _phase_factor(self.phase)
        changes = {
            "edges": added + removed,
            "loops": _signed(self.toggled_loops, _loops(self.after)),
            "L": _signed(self.toggled_left, self.after.left),
            "Q": _signed(self.toggled_q, self.after.q),
            "phase": [] if factor is None else [f"× {factor}"],
        }
        lines = [f"  {name:<6}{listed(items)}" for name, items in changes.items() if items]
        if not lines:
            lines = ["  nothing changes"]
        return "\n".join([f"{self.heading}: {self.case}", *lines])


@dataclass(frozen=True, repr=False)
class Explanation(Shown):
    """What some gates do to a state's graphs, as ``explain`` returns it.

    ``print`` shows it rule by rule, and ``draw`` as pictures.

    Attributes
    ----------
    before, after
        The state before the first gate and after the last.
    updates
        One ``Update`` for each rule that acted, in order.
    words
        For the name of each one-qubit gate, its shortest word in H and N, which is applied from the left.
    phase
        The angle, from 0 to 2π, that the gates add to the global phase beyond what their rules add.

    Examples
    --------
    >>> explanation = tg.explain(tg.from_stim(["XX", "ZZ"]), "H", 1)
    >>> [update.heading for update in explanation.updates], explanation.words
    (['swp(0, 1)', 'H(1)'], {'H': 'H'})
    """

    before: TwoGraphState
    after: TwoGraphState
    updates: tuple[Update, ...]
    words: dict[str, str]
    phase: float

    def draw(self, *, title: str | None = None) -> Figure:
        """Draw the state before and after each update, with the vertices in place and the changes marked.

        Parameters
        ----------
        title
            A heading for the whole strip of pictures.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which ``savefig`` writes to a file.

        Raises
        ------
        LimitError
            If the strip would have more than 24 pictures, or the state is too large to draw as a graph.

        Examples
        --------
        >>> tg.explain(tg.from_stim(["XX", "ZZ"]), "H", 1).draw().savefig("explained.png")
        """
        from tg_quantum.drawing._strip import draw_strip

        return draw_strip(self.before, [(update.heading, update.after) for update in self.updates], title)

    def _introduction(self, gate: str) -> str:
        """The line above a gate's updates. ``gate`` is a name followed by qubits."""
        word = self.words.get(gate.split()[0])
        if word is None:
            return gate
        return f"{gate}, the word {word or 'of no letters'}"

    def __str__(self) -> str:
        lines = []
        gate = None
        for update in self.updates:
            if update.gate != gate:
                gate = update.gate
                lines.append(self._introduction(gate))
            lines += [f"  {line}" for line in str(update).split("\n")]
        factor = _phase_factor(self.phase)
        if factor is not None:
            lines.append(f"the gates' own phase: × {factor}")
        return "\n".join(lines) or "nothing changes"

    def __repr__(self) -> str:
        headings = ", ".join(update.heading for update in self.updates[:_HEADINGS_IN_A_REPR])
        return f"<Explanation: {headings or 'no updates'}>"

    def _repr_html_(self) -> str:
        try:
            return with_picture(self, str(self))
        except TwoGraphError:  # It is too large to draw.
            return super()._repr_html_()
