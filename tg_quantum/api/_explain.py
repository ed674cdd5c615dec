"""What a gate does to a state's graphs, rule by rule.

Nothing here knows the rules. The real kernels run on a copy of the state, one rule at a time, and a copy is kept after
each; so an explanation cannot drift from what ``apply`` does. A rule may begin with a swp of its own choosing. It notes
that in the array, and we repeat the swp on the earlier copy to show it as a step by itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import cast

from tg_quantum._support._limits import require
from tg_quantum._support._notices import warn
from tg_quantum.adapters._sources import CIRCUITS, Source, classify, lower
from tg_quantum.api._explanation import Explanation, Update
from tg_quantum.api._inputs import AnyCircuit
from tg_quantum.circuit._nodes import Block
from tg_quantum.circuit._program import MEASURE
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.core._arguments import as_qubit
from tg_quantum.core._cliffords import word_of
from tg_quantum.core._gates import Gates, call_rule, is_two_qubit, phase_of, qubits_of, rules_of, shown_name
from tg_quantum.core._info import set_origin
from tg_quantum.core._layout import LAST_SWP, PHASE
from tg_quantum.core._state import StateLike, TwoGraphState, add_to_phase, array_of, as_state
from tg_quantum.core._user_gates import GateLike, placed
from tg_quantum.errors import TwoGraphError
from tg_quantum.simulation._settings import RunSettings

_MOST_GATES = 1_000
"""Nobody reads more, and each gate keeps several copies of the state."""

_COPIES_PER_GATE = 12
"""About how many copies of the state the updates of one gate hold."""

_RULES_WITH_CASES = ("H", "N", "N_DAG", "LAMBDA", "LAMBDA_DAG")
"""The rules that follow the three cases of the paper's theorems for H and N."""

_GATES_AS_WRITTEN = RunSettings(streams=(0, 0), keep_readout=True, noise="ignore", physical=True)


def explain(state: StateLike, gate: GateLike | AnyCircuit, *qubits: int, pivot: int | None = None) -> Explanation:
    """Show, rule by rule, what a gate or a short circuit would do to a state's graphs.

    The updates are those that ``state.apply(gate, *qubits)`` would make, but the state does not change. The rules for
    H and N have the paper's three cases: 1, the vertex is in L; 2, it and its neighbours are in R; 3, it is in R with
    a neighbour in L. In case 3 a swp first exchanges it with such a neighbour, which is called the pivot.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    gate
        Anything that ``TwoGraphState.apply`` takes; or a Stim or Qiskit circuit of up to 1,000 gates, with no
        measurement, reset or loop.
    *qubits
        The qubits of the gate. A circuit names its own, and takes none here.
    pivot
        The vertex for a swp to take, wherever it is a neighbour in L. None lets the rules take a neighbour of low
        degree. The choice changes the graph that results, but not the vector.

    Returns
    -------
    Explanation
        The updates, with the states between them. It can be printed or drawn.

    Raises
    ------
    NotCliffordError
        If a gate is not Clifford.
    TwoGraphError
        If the qubits do not fit the gate or the state, if the circuit is too long or has more than gates, or if no swp
        can take ``pivot``.

    Examples
    --------
    >>> print(tg.explain(tg.from_stim(["XX", "ZZ"]), "H", 1))
    H 1, the word H
      swp(0, 1): case 3: 1 is in R with a neighbour in L; the pivot is 0
        L     -0 +1
      H(1): case 1, after the swp: 1 is in L
        L     -1
    """
    before = as_state(state).copy()
    gates, angle = _as_gates(gate, qubits, before.num_qubits)
    if len(gates) > _MOST_GATES:
        raise TwoGraphError(
            f"{len(gates):,} gates are too many to explain; give {_MOST_GATES:,} or fewer, or use steps"
        )
    size = _COPIES_PER_GATE * len(gates) * array_of(before).nbytes
    require("memory_bytes", size, "the size of the states on the way in bytes")
    if pivot is not None:
        pivot = as_qubit(pivot, before.num_qubits)

    after = before.copy()
    set_origin(after, None)  # The rules will change its array directly.
    updates: list[Update] = []
    for code, first, second in gates:
        updates += _apply_rule_by_rule(after, code, first, second, pivot)
        angle += phase_of(code) * math.pi / 4
    add_to_phase(after, angle)

    pivots_taken = [update.qubits[0] for update in updates if update.rule == "swp"]
    if pivot is not None and pivot not in pivots_taken:
        raise TwoGraphError(f"no swp can take {pivot} as its pivot; it must be in L, and a neighbour of the qubit")
    words = {shown_name(code): word_of(code) for code, _, _ in gates if not is_two_qubit(code)}
    return Explanation(before, after, tuple(updates), words, angle % math.tau)


def _as_gates(gate: GateLike | AnyCircuit, qubits: tuple[int, ...], num_qubits: int) -> tuple[Gates, float]:
    """Our own gates, and the global phase that they lack."""
    kind, _ = classify(gate)
    if kind is None or kind not in CIRCUITS:
        return placed(cast(GateLike, gate), qubits, num_qubits)
    if qubits:
        raise TwoGraphError("a circuit names its own qubits; give none beside it")

    circuit = lower(Source(kind, gate), _GATES_AS_WRITTEN.for_any_input())
    for notice in circuit.notices:
        warn(notice)
    if circuit.num_qubits > num_qubits:
        raise TwoGraphError(f"the circuit has {circuit.num_qubits} qubits, and the state only {num_qubits}")
    gates: Gates = []
    angle = 0.0
    for node in walk(circuit.nodes, EveryNode()):
        if not isinstance(node, Block) or not _has_only_gates(node):
            raise TwoGraphError(
                "only gates are explained; remove measurements, resets and loops, or follow them with steps"
            )
        gates += [(code, first, second) for code, first, second, _ in node.program.code.tolist()]
        angle += node.angle
    return gates, angle


def _has_only_gates(block: Block) -> bool:
    ops = block.program.code[:, 0]
    return bool((ops < MEASURE).all())


def _apply_rule_by_rule(
    state: TwoGraphState, code: int, first: int, second: int, pivot: int | None
) -> Iterator[Update]:
    """Apply one gate to the state, and yield an update for each of its rules and for each swp that one needs."""
    gate = " ".join([shown_name(code), *map(str, qubits_of(code, first, second))])
    g = array_of(state)
    for rule, number, qubits in rules_of(code, first, second):
        before = state.copy()
        g[PHASE, LAST_SWP] = 0
        if pivot is not None and rule in _RULES_WITH_CASES and _can_swp(state, pivot, qubits[0]):
            state.swp(pivot, qubits[0])
        call_rule(g, number, qubits[0], qubits[-1])

        swp = _last_swp(state)
        if swp is not None:
            between = before.copy()
            between.swp(*swp)
            yield Update(gate, "swp", swp, _reason_for_swp(rule, *swp), before, between)
            before = between
        yield Update(gate, rule, qubits, _case(rule, qubits, before, after_swp=swp is not None), before, state.copy())


def _can_swp(state: TwoGraphState, pivot: int, v: int) -> bool:
    edge = min(v, pivot), max(v, pivot)
    return pivot in state.left and v not in state.left and edge in state.edges


def _last_swp(state: TwoGraphState) -> tuple[int, int] | None:
    """The (v, w) of the last swp since its note in the array was cleared, if there was one."""
    note = int(array_of(state)[PHASE, LAST_SWP])
    return divmod(note, 1 << 32) if note else None


def _reason_for_swp(rule: str, pivot: int, v: int) -> str:
    if rule in _RULES_WITH_CASES:
        return f"case 3: {v} is in R with a neighbour in L; the pivot is {pivot}"
    return f"CX needs its control free; the pivot is {pivot}"


def _set_holding(state: TwoGraphState, v: int) -> str:
    if v in state.left:
        return "L"
    return "Q" if v in state.q else "R"


def _case(rule: str, qubits: tuple[int, ...], state: TwoGraphState, *, after_swp: bool) -> str:
    """Which case of a rule applies to the state as it is now."""
    places = " and ".join(f"{v} is in {_set_holding(state, v)}" for v in qubits)
    if rule not in _RULES_WITH_CASES:
        return f"a direct rule; {places}"
    if after_swp:
        return f"case 1, after the swp: {places}"
    if qubits[0] in state.left:
        return f"case 1: {places}"
    return f"case 2: {places}, with no neighbour in L"
