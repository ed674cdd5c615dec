"""What a gate does to a state's graphs, rule by rule. The real kernels run on a copy, and the arrays are compared."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tg_quantum._support._display import Shown, listed, with_picture
from tg_quantum._support._limits import require
from tg_quantum.adapters._sources import CIRCUITS, Source, classify, lower
from tg_quantum.circuit._nodes import (
    Block,
)
from tg_quantum.circuit._program import MEASURE
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.core._arguments import as_qubit
from tg_quantum.core._cliffords import word_of
from tg_quantum.core._gates import (
    Gates,
    call_rule,
    is_two_qubit,
    phase_of,
    rules_of,
    shown_name,
)
from tg_quantum.core._info import (
    set_origin,
)
from tg_quantum.core._layout import LAST_SWP, PHASE
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    add_to_phase,
    array_of,
    as_state,
)
from tg_quantum.core._user_gates import placed
from tg_quantum.errors import TwoGraphError
from tg_quantum.simulation._settings import RunSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_GATES = 1_000
_BY_THEOREM = ("H", "N", "N_DAG", "LAMBDA", "LAMBDA_DAG")


def _angle(radians: float) -> str:
    power = radians / (math.pi / 4)
    return f"ω^{round(power) % 8}" if abs(power - round(power)) < 1e-9 else f"e^({radians:.6g}i)"


@dataclass(frozen=True)
class Update:
    """One ``rule`` on some ``qubits``, as a part of ``gate``; its ``case``; and the states ``before`` and ``after``.

    The rule "swp" has as its qubits the pivot, which leaves L, and the vertex that takes its place.
    """

    gate: str
    rule: str
    qubits: tuple[int, ...]
    case: str
    before: TwoGraphState
    after: TwoGraphState

    def _changes(self, loops: bool, gained: bool) -> list[tuple[int, int]]:
        new, old = (self.after, self.before) if gained else (self.before, self.after)
        return sorted(edge for edge in set(new.edges) - set(old.edges) if (edge[0] == edge[1]) == loops)

    @property
    def added_edges(self) -> list[tuple[int, int]]:
        return self._changes(False, True)

    @property
    def removed_edges(self) -> list[tuple[int, int]]:
        return self._changes(False, False)

    @property
    def toggled_loops(self) -> list[int]:
        return sorted(v for gained in (True, False) for v, _ in self._changes(True, gained))

    @property
    def toggled_left(self) -> list[int]:
        """The vertices that enter or leave L."""
        return sorted(self.before.left ^ self.after.left)

    @property
    def toggled_q(self) -> list[int]:
        return sorted(self.before.q ^ self.after.q)

    @property
    def phase(self) -> float:
        """What is added to ``global_phase``, from 0 to 2π."""
        return round((self.after.global_phase - self.before.global_phase) / (math.pi / 4)) % 8 * math.pi / 4

    @property
    def heading(self) -> str:
        return f"{self.rule}({', '.join(map(str, self.qubits))})"

    def __str__(self) -> str:
        def signed(now: Any, toggled: list[int]) -> list[str]:
            return [f"{'+' if v in now else '-'}{v}" for v in toggled]

        edges = [
            f"{sign}({v},{w})" for sign, some in (("+", self.added_edges), ("-", self.removed_edges)) for v, w in some
        ]
        changes = {
            "edges": edges,
            "loops": signed({v for v, w in self.after.edges if v == w}, self.toggled_loops),
            "L": signed(self.after.left, self.toggled_left),
            "Q": signed(self.after.q, self.toggled_q),
            "phase": [f"× {_angle(self.phase)}"] * bool(self.phase),
        }
        lines = [f"  {name:<6}{listed(items)}" for name, items in changes.items() if items] or ["  nothing changes"]
        return "\n".join([f"{self.heading}: {self.case}", *lines])


@dataclass(frozen=True, repr=False)
class Explanation(Shown):
    """The ``updates`` that lead from ``before`` to ``after``, and the H and N ``words`` of the one-qubit gates.

    ``phase`` is the factor, as an angle, that the gates bring beyond their rules.
    """

    before: TwoGraphState
    after: TwoGraphState
    updates: tuple[Update, ...]
    words: dict[str, str]
    phase: float

    def draw(self, *, title: str | None = None) -> Figure:
        """A strip of pictures, one after each update, in which vertices stay put and changes are marked."""
        from tg_quantum.drawing._strip import draw_strip

        return draw_strip(self.before, [(update.heading, update.after) for update in self.updates], title)

    def __str__(self) -> str:
        lines, gate = [], None
        for update in self.updates:
            if update.gate != gate:
                gate, word = update.gate, self.words.get(update.gate.split()[0])
                lines.append(gate + (f", the word {word or 'of no letters'}" if word is not None else ""))
            lines += [f"  {line}" for line in str(update).split("\n")]
        lines += [f"the gates' own phase: × {_angle(self.phase)}"] * (_angle(self.phase) != "ω^0")
        return "\n".join(lines) or "nothing changes"

    def __repr__(self) -> str:
        return f"<Explanation: {', '.join(update.heading for update in self.updates[:12]) or 'no updates'}>"

    def _repr_html_(self) -> str:
        try:
            return with_picture(self, str(self))
        except TwoGraphError:  # It is too large to draw.
            return super()._repr_html_()


def _case(rule: str, qubits: tuple[int, ...], state: TwoGraphState, swapped: bool) -> str:
    sides = " and ".join(f"{v} is in {'L' if v in state.left else 'Q' if v in state.q else 'R'}" for v in qubits)
    if rule not in _BY_THEOREM:
        return f"a direct rule; {sides}"
    if swapped or qubits[0] in state.left:
        return f"case 1{', after the swp' * swapped}: {sides}"
    return f"case 2: {sides}, with no neighbour in L"


def _updates(state: TwoGraphState, gate: tuple[int, int, int], pivot: int | None) -> Iterator[Update]:
    """Apply a gate's rules to the state, one at a time."""
    code, g = gate[0], array_of(state)
    name = f"{shown_name(code)} {' '.join(map(str, dict.fromkeys(gate[1:])))}"
    for rule, number, qubits in rules_of(*gate):
        before, v = state.copy(), qubits[0]
        g[PHASE, LAST_SWP] = 0
        if (
            rule in _BY_THEOREM
            and pivot in state.left
            and v not in state.left
            and tuple(sorted((v, pivot))) in state.edges
        ):
            state.swp(pivot, v)
        call_rule(g, number, v, qubits[-1])
        if swapped := divmod(int(g[PHASE, LAST_SWP]), 1 << 32) if g[PHASE, LAST_SWP] else ():
            (middle := before.copy()).swp(*swapped)
            why = (
                f"case 3: {swapped[1]} is in R with a neighbour in L"
                if rule in _BY_THEOREM
                else "CX needs its control free"
            )
            yield Update(name, "swp", swapped, f"{why}; the pivot is {swapped[0]}", before, middle)
            before = middle
        yield Update(name, rule, qubits, _case(rule, qubits, before, bool(swapped)), before, state.copy())


def _gates_of_circuit(source: Source, num_qubits: int) -> tuple[Gates, float]:
    lowered = lower(source, RunSettings((0, 0), keep_readout=True, noise="ignore", physical=True))
    if lowered.num_qubits > num_qubits:
        raise TwoGraphError(f"the circuit has {lowered.num_qubits} qubits, and the state only {num_qubits}")
    gates: Gates = []
    angle = 0.0
    for node in walk(lowered.nodes, EveryNode()):
        if not isinstance(node, Block) or (node.program.code[:, 0] >= MEASURE).any():
            raise TwoGraphError(
                "only gates are explained; remove measurements, resets and loops, or follow them with steps"
            )
        gates += [(gate, first, second) for gate, first, second, _ in node.program.code.tolist()]
        angle += node.angle
    return gates, angle


def explain(state: StateLike, gate: Any, *qubits: int, pivot: int | None = None) -> Explanation:
    """The updates that ``state.apply(gate, *qubits)`` would make. The state does not change.

    ``gate`` may also be a short Stim or Qiskit circuit of gates. Where H or N needs a swp, the rules take a neighbour
    of low degree; ``pivot`` names the one to take instead, if it is a neighbour in L. The vector is the same.

    >>> print(tg.explain(tg.from_stim(["XX", "ZZ"]), "H", 1))
    H 1, the word H
      swp(0, 1): case 3: 1 is in R with a neighbour in L; the pivot is 0
        L     -0 +1
      H(1): case 1, after the swp: 1 is in L
        L     -1
    """
    before, kind = as_state(state).copy(), classify(gate)[0] if hasattr(gate, "num_qubits") else None
    if kind is not None and kind in CIRCUITS:
        if qubits:
            raise TwoGraphError("a circuit names its own qubits; give none beside it")
        gates, angle = _gates_of_circuit(Source(kind, gate), before.num_qubits)
    else:
        gates, angle = placed(gate, qubits, before.num_qubits)
    if len(gates) > _MOST_GATES:
        raise TwoGraphError(
            f"{len(gates):,} gates are too many to explain; give {_MOST_GATES:,} or fewer, or use steps"
        )
    require("memory_bytes", 12 * len(gates) * array_of(before).nbytes, "the size of the states on the way in bytes")
    pivot, after = pivot if pivot is None else as_qubit(pivot, before.num_qubits), before.copy()
    set_origin(after, None)  # The rules will change its array directly.
    updates: list[Update] = []
    for each in gates:
        updates += _updates(after, each, pivot)
        angle += phase_of(each[0]) * math.pi / 4
    if pivot is not None and not any(update.rule == "swp" and update.qubits[0] == pivot for update in updates):
        raise TwoGraphError(f"no swp can take {pivot} as its pivot; it must be in L, and a neighbour of the qubit")
    add_to_phase(after, angle)
    words = {shown_name(code): word_of(code) for code, _, _ in gates if not is_two_qubit(code)}
    return Explanation(before, after, tuple(updates), words, angle % math.tau)
