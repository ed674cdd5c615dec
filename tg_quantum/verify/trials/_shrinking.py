"""Shrinking a trial that fails.

Smaller circuits are tried in its place, and one that also fails is kept, until none does. The bolder cuts come first,
as in delta debugging. Each candidate costs one call of the user's function, so the kinds that are many are kept for
short circuits.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._gates import Gate, width_of
from tg_quantum.verify.trials._plan import SIZES

_LONGEST_SEARCHED_CLOSELY = 30
"""Up to this many gates, pairs of them are dropped and single qubits are moved. The pairs grow with its square."""

_LOWER_QUBITS = (0, 1, 2, 3, *SIZES)
"""Where to try moving a qubit: to the lowest ones, and then to the sizes of the trials. A repeat only costs a call."""

_Renumbering = dict[int, int]
"""The new number of each qubit that moves."""


def shrunk(trial: Trial, fails: Callable[[Trial], bool]) -> Trial:
    """The last trial for which ``fails`` was true, or else the given one."""
    while True:
        smaller = _without_chunks(trial, fails)
        smaller = next(filter(fails, _simpler_trials(smaller)), smaller)
        if smaller == trial:
            return trial
        trial = smaller


def _without_chunks(trial: Trial, fails: Callable[[Trial], bool]) -> Trial:
    """Drop all the gates, then each half, each quarter, and so on down to each single gate, wherever it still fails."""
    length = len(trial.gates)
    while length > 0:
        # The later chunks go first, so that the earlier ones keep their places.
        for start in reversed(range(0, len(trial.gates), length)):
            smaller = trial._replace(gates=trial.gates[:start] + trial.gates[start + length :])
            if fails(smaller):
                trial = smaller
        length = min(length // 2, len(trial.gates))
    return trial


def _simpler_trials(trial: Trial) -> Iterator[Trial]:
    """The trial on fewer qubits, on lower ones, with gates gone that cannot go alone, or with its bits in order."""
    is_short = len(trial.gates) <= _LONGEST_SEARCHED_CLOSELY
    yield from _without_unused_qubits(trial)
    if is_short:
        yield from _with_one_qubit_lower(trial)
        yield from _without_a_pair(trial)
        yield from _without_an_exchange(trial)
    if trial.reverses_clbits:
        yield trial._replace(reverses_clbits=False)


def _without_unused_qubits(trial: Trial) -> Iterator[Trial]:
    """Drop the qubits above the highest that is used; then close the gaps between those that are."""
    least_width = width_of(trial.gates)
    if least_width < trial.width:
        yield trial._replace(width=least_width)
    used = _used_qubits(trial.gates)
    if used != list(range(len(used))):
        yield from _renumbered_trials(trial, {qubit: index for index, qubit in enumerate(used)})


def _with_one_qubit_lower(trial: Trial) -> Iterator[Trial]:
    used = _used_qubits(trial.gates)
    for qubit in used:
        for lower in _LOWER_QUBITS:
            if lower < qubit and lower not in used:
                yield from _renumbered_trials(trial, {qubit: lower})


def _without_a_pair(trial: Trial) -> Iterator[Trial]:
    """Two gates may undo each other, so that neither can go alone."""
    for pair in itertools.combinations(range(len(trial.gates)), 2):
        yield trial._replace(gates=[gate for index, gate in enumerate(trial.gates) if index not in pair])


def _without_an_exchange(trial: Trial) -> Iterator[Trial]:
    """Drop a two-qubit gate, and exchange its qubits in the gates before it. If it is a SWAP, that keeps the fault."""
    for index, gate in enumerate(trial.gates):
        if len(gate.qubits) == 2:
            a, b = gate.qubits
            earlier = _renumbered(trial.gates[:index], {a: b, b: a})
            yield trial._replace(gates=earlier + trial.gates[index + 1 :])


def _renumbered_trials(trial: Trial, renumbering: _Renumbering) -> Iterator[Trial]:
    """As narrow as it can be; and then as wide as it was, since a fault may need a Qiskit circuit's idle qubits."""
    gates = _renumbered(trial.gates, renumbering)
    least_width = width_of(gates)
    yield trial._replace(width=least_width, gates=gates)
    if trial.dialect == "qiskit" and trial.width != least_width:
        yield trial._replace(gates=gates)


def _renumbered(gates: list[Gate], renumbering: _Renumbering) -> list[Gate]:
    return [gate.on(renumbering.get(qubit, qubit) for qubit in gate.qubits) for gate in gates]


def _used_qubits(gates: list[Gate]) -> list[int]:
    return sorted({qubit for gate in gates for qubit in gate.qubits})
