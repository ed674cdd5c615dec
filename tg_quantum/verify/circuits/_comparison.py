"""Whether two circuits are the same operator, or the same map. Each is applied to halves of Bell pairs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import stim

from tg_quantum._support._display import Shown
from tg_quantum._support._notices import warn
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.adapters.stim._objects import to_stim_tableau
from tg_quantum.adapters.stim._stub_gaps import tableau_from_numpy
from tg_quantum.circuit._layout import on_logical_qubits
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._program import program_of
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._graph import induced
from tg_quantum.core._groups import group_of
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
    phase_between,
    state_of,
)
from tg_quantum.simulation._execution import execute
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._deferral import deferred
from tg_quantum.verify._report import sparse
from tg_quantum.verify.circuits._suspects import Suspect, find_suspects


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """How two circuits relate. Its truth value is ``equal``.

    ``phase`` is the angle with b = e^(i·phase)·a, or None if there is none; maps have none. ``witness`` is a Pauli on
    the input that the two treat differently, and ``why`` says how.
    """

    equal: bool
    equal_up_to_phase: bool
    phase: float | None
    witness: stim.PauliString | None
    why: str
    _find_suspects: Callable[[], tuple[Suspect, ...]] = field(default=tuple, compare=False)

    @cached_property
    def suspects(self) -> tuple[Suspect, ...]:
        """For operators that differ, the places where the narrowest inserted gate would repair the second."""
        return self._find_suspects()

    def __bool__(self) -> bool:
        return self.equal

    def __str__(self) -> str:
        return "\n".join([self.why, *map(str, self.suspects)])

    def __repr__(self) -> str:
        return f"<Comparison: {self.why}>"


class _Side:
    """One circuit on halves of n Bell pairs. Its own qubits come first, and the other halves after them."""

    def __init__(self, lowered: LoweredCircuit, n: int) -> None:
        self.lowered, own = lowered, lowered.num_qubits
        entry = exit = list(range(own))
        if lowered.layout is not None:
            entry, exit = lowered.layout.entry, lowered.layout.exit
        padding = list(range(own, own + n - len(entry)))
        self.entry, self.exit, self.width = entry + padding, exit + padding, own + len(padding)
        self.inputs = list(range(self.width, self.width + n))

    def _machine(self, num_qubits: int) -> Machine:
        pairs = np.array([self.entry, self.inputs], np.int64).T
        return Machine(array_of(TwoGraphState.from_edges(num_qubits, pairs, right=self.inputs)))

    def operator(self) -> TwoGraphState:

        execute(self.lowered, machine := self._machine(self.width + len(self.inputs)))
        return on_logical_qubits(state_of(machine.g, machine.angle), self.inputs + self.exit)

    def map(self, by_clbit: bool) -> tuple[TwoGraphState, int]:
        """A state whose first qubits are the inputs, the outputs and the outcomes; and how many those are."""
        deferral = deferred(self.lowered, self.width + len(self.inputs))
        machine = self._machine(deferral.num_qubits)
        machine.run(program_of(np.array([(*gate, 0) for gate in deferral.gates], np.int64).reshape(-1, 4)))
        records = (
            [deferral.records[k] for k in np.argsort(deferral.clbits, kind="stable")] if by_clbit else deferral.records
        )
        self.clbits = sorted(deferral.clbits)
        seen = self.inputs + self.exit + records
        order = np.concatenate([seen, np.setdiff1d(np.arange(deferral.num_qubits), seen)]).astype(np.int64)
        return state_of(induced(machine.g, order)), len(seen)


def _images(choi: TwoGraphState) -> list[Any]:
    """The images of X0, Z0, X1, …: in the canonical form, each generator has just that on the inputs."""
    n = choi.num_qubits // 2
    return [pauli.sign * pauli[n:] for pauli in to_stim_tableau(choi).to_stabilizers(canonicalize=True)]


def _as_operators(a: _Side, b: _Side, source: Source, settings: RunSettings) -> Comparison:
    first, second = a.operator(), b.operator()
    if (phase := phase_between(second, first)) is not None:
        if abs(phase) <= max(TOLERANCE, settings.tolerance):
            return Comparison(True, True, 0.0, None, "the same operator, global phase included")
        phase = math.pi if phase <= TOLERANCE - math.pi else phase
        turn = f"{phase / math.pi:.6g}"
        return Comparison(False, True, phase, None, f"the same up to a global phase of {turn * (turn != '1')}π")
    ours, theirs, n = _images(first), _images(second), len(a.inputs)
    index = min((k for k in range(2 * n) if ours[k] != theirs[k]), key=lambda k: ours[k].weight + theirs[k].weight)
    witness = stim.PauliString(n)
    witness[index // 2] = "XZ"[index % 2]

    def suspects() -> tuple[Suspect, ...]:
        # On the second circuit's physical qubits, the first is: gather the logical qubits, act, and spread them.
        ends = [b.entry, b.exit]
        if (layout := b.lowered.layout) is not None:
            ends = [b.entry + layout.ancilla_entry, b.exit + layout.ancilla_exit]
        logical = stim.Tableau.from_conjugated_generators(xs=ours[::2], zs=ours[1::2]) + stim.Tableau(b.width - n)
        into, out = map(_moving_to, ends)
        return find_suspects(into.inverse().then(logical).then(out), source, settings)

    why = f"the first takes {sparse(witness)} to {sparse(ours[index])}, and the second to {sparse(theirs[index])}"
    return Comparison(False, False, None, witness, f"different operators: {why}", suspects)


def _moving_to(places: list[int]) -> Any:
    ones, none = np.eye(len(places), dtype=np.bool_)[places], np.zeros((len(places),) * 2, np.bool_)
    return tableau_from_numpy(x2x=ones, x2z=none, z2x=none, z2z=ones)


def _flows_of_only(own: TwoGraphState, other: TwoGraphState, seen: int) -> list[Any]:
    """The generators on the first qubits of one state that do not stabilize the other."""
    group, padding = group_of(array_of(own), seen), "I" * (other.num_qubits - seen)
    texts = map(group.text, range(len(group.x)))
    return [stim.PauliString(text) for text in texts if other.expectation(text + padding) != 1]


def _as_maps(a: _Side, b: _Side, by_clbit: bool) -> Comparison:
    maps, n = (a.map(by_clbit), b.map(by_clbit)), len(a.inputs)
    counts = [seen - 2 * n for _, seen in maps]
    if counts[0] != counts[1] or (by_clbit and a.clbits != b.clbits):
        why = f"they make {counts[0]} and {counts[1]} measurements" if counts[0] != counts[1] else "they set other bits"
        return Comparison(False, False, None, None, f"different maps: {why}")
    flows = [(flow, side) for side in (0, 1) for flow in _flows_of_only(maps[side][0], *maps[1 - side])]
    if not flows:
        return Comparison(True, True, None, None, "the same map, outcome for outcome")
    flow, side = min(flows, key=lambda found: found[0].weight)
    # A Bell pair turns a Pauli on one half into its transpose on the other, which negates Y.
    before, after = flow[:n], flow.sign * (-1) ** len(flow[:n].pauli_indices("Y")) * flow[n : 2 * n]
    outcomes = [a.clbits[k] if by_clbit else k for k in flow[2 * n :].pauli_indices()]
    signs = f", with the sign of the {'bits' if by_clbit else 'outcomes'} {outcomes}" * bool(outcomes)
    why = f"only the {('first', 'second')[side]} takes {sparse(before)} to {sparse(after)}{signs}"
    return Comparison(False, False, None, before, f"different maps: {why}")


def compare_sources(a: Source, b: Source, settings: RunSettings) -> Comparison:
    lowered = [lower(source, replace(settings, keep_readout=True)) for source in (a, b)]
    for notice in dict.fromkeys(notice for each in lowered for notice in each.notices):
        warn(notice)
    n = max(each.num_logical_qubits for each in lowered)
    sides = _Side(lowered[0], n), _Side(lowered[1], n)
    if not all(each.is_unitary for each in lowered):
        return _as_maps(*sides, by_clbit=a.kind is b.kind is Kind.QISKIT_CIRCUIT)
    return _as_operators(*sides, b, settings)
