"""Finding a fault that is written once and met many times: in the body of a loop, say, or the definition of a gate.

Its copies lie far apart, so the difference is wide at every place. Nor can it be solved for, since that would mean
taking a root of a Clifford operator. So likely repairs are tried at each point that recurs, in this order:

1. any gate on one qubit;
2. the inverse of the two-qubit gate just before, alone or with another of Stim's gates in its stead;
3. CX or CZ on any two qubits, and then any other of Stim's gates.

Nearly all are ruled out thousands at a time, by ``_probing.py``. One that is left is checked exactly. The search stops
after a fixed amount of work, so it may miss a repair, but it never gives a wrong one.

A repair is given on a point's *own* qubits. In a loop those are the circuit's. In the definition of a gate they are the
gate's, which stand for other qubits of the circuit at each use.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import stim

from tg_quantum._support._limits import limit
from tg_quantum._support._progress import Report
from tg_quantum.circuit._positions import Positions, Recurrence
from tg_quantum.circuit._program import MARK, Program
from tg_quantum.circuit._unrolling import ROWS_PER_SLICE, rows_as_run
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._gates import GATES, TWO_QUBIT_NAMES, is_two_qubit, qubits_of, stim_name
from tg_quantum.core._paulis import LETTERS, text_of
from tg_quantum.gf2._packing import Bits, Ints
from tg_quantum.verify.circuits.repairs._advice import Advice
from tg_quantum.verify.circuits.repairs._difference import Difference
from tg_quantum.verify.circuits.repairs._probing import (
    END_LANE,
    FIRST_GATE,
    FIRST_LANE,
    FIRST_QUBIT,
    NUM_GATES_BEFORE,
    SECOND_GATE,
    SECOND_QUBIT,
    START_OF_QUBITS,
    Candidates,
    maps_rightly,
)
from tg_quantum.verify.referees._operators import named_tableau

# Work is counted, and not timed, so that the result is the same on every machine. Its unit is one gate inserted in one
# lane, which takes about 10 ns.
_MOST_WORK = 400_000_000
_WORK_PER_GATE = 15
"""For a gate of the circuit in all lanes, or in an exact check."""
_WORK_PER_TRIAL = 4_000
"""For what Python does."""

_MOST_LANES = 4096
_MOST_INSERTED = 20_000_000
"""The gates that one probe inserts in all its lanes. Ctrl-C is heard only between probes."""

_MOST_INSTRUCTIONS = 2_500_000
"""The longest unrolled circuit that is searched, with its marks. In a longer one, too few repairs could be tried."""

_BYTES_PER_INSTRUCTION = 100
"""Of the unrolled circuit: its row, the repaired copy of that, and what is kept of its place."""

_MOST_RECURRENCES = 20_000
"""The work runs out before any further one is reached."""

_NUM_PROBES = 12

_IDLE = GATES["II"]
_ONE_QUBIT_GATES = [GATES[name] for name in CLASS_NAMES.values() if name != "I"]
_COMMON_GATES = [GATES["CX"], GATES["XCZ"], GATES["CZ"]]
"""XCZ is CX from the second qubit to the first."""
_RARER_GATES = [gate for gate in TWO_QUBIT_NAMES if gate not in (_IDLE, *_COMMON_GATES)]


class _Trial(NamedTuple):
    """Some repairs to try at one point. They are rows as in ``Candidates``, on the point's own qubits."""

    recurrence: Recurrence
    repairs: Ints


def find_recurring_repair(
    wanted: stim.Tableau, program: Program, positions: Positions, most_qubits: int, report: Report
) -> Advice | None:
    """A repair on at most ``most_qubits`` qubits, which is 1 or 2, that works if inserted wherever one point recurs."""
    num_bytes = _BYTES_PER_INSTRUCTION * program.num_operations + 2 * len(wanted) * _MOST_LANES // 8
    if program.num_operations > _MOST_INSTRUCTIONS or num_bytes > limit("memory_bytes"):
        return None
    recurrences = list(itertools.islice(positions.recurrences(), _MOST_RECURRENCES))
    if not recurrences:
        return None

    search = _Search(wanted, program)
    trials = search.trials_on_one_qubit(recurrences)
    if most_qubits > 1:
        trials = itertools.chain(trials, search.trials_on_two_qubits(recurrences))
    for batch in _batches(trials):
        found = search.first_that_repairs(batch)
        if found is not None or search.work > _MOST_WORK:
            return found
        report(search.work / _MOST_WORK)
    return None


def _batches(trials: Iterable[_Trial]) -> Iterator[list[_Trial]]:
    """Gather and cut trials into batches that one probe can take."""
    batch: list[_Trial] = []
    num_lanes = num_inserted = 0
    for recurrence, repairs in trials:
        num_places = len(recurrence.places)
        most_lanes = min(_MOST_LANES, _MOST_INSERTED // num_places)
        for start in range(0, len(repairs), most_lanes):
            some = repairs[start : start + most_lanes]
            if num_lanes + len(some) > _MOST_LANES or num_inserted + len(some) * num_places > _MOST_INSERTED:
                yield batch
                batch = []
                num_lanes = num_inserted = 0
            batch.append(_Trial(recurrence, some))
            num_lanes += len(some)
            num_inserted += len(some) * num_places
    if batch:
        yield batch


def _repairs(first: int, seconds: Sequence[int] | Ints, gates: Sequence[int], undoing: int = _IDLE) -> Ints:
    """Each of the gates, after ``undoing``, on the first qubit and each of the second ones."""
    repairs = np.empty((len(seconds), len(gates), 4), np.int64)
    repairs[:, :, FIRST_QUBIT] = first
    repairs[:, :, SECOND_QUBIT] = np.reshape(seconds, (-1, 1))
    repairs[:, :, FIRST_GATE] = undoing
    repairs[:, :, SECOND_GATE] = gates
    return repairs.reshape(-1, 4)


class _Search:
    def __init__(self, wanted: stim.Tableau, program: Program) -> None:
        self.work = 0
        self._wanted = wanted
        rows = np.concatenate(list(rows_as_run(program)))
        is_mark = program.code[rows, 0] == MARK
        self._gates = program.code[rows[~is_mark], :3]
        """The unrolled circuit. Each row is a gate and its two qubits."""
        num_gates_so_far = np.cumsum(~is_mark)
        self._num_gates_before = np.concatenate([[0], num_gates_so_far[is_mark]])
        """For each place: the start, and then each mark."""
        letters = np.random.default_rng(0).integers(len(LETTERS), size=(_NUM_PROBES, len(wanted)), dtype=np.uint8)
        self._probes = [stim.PauliString(text_of(row)) for row in letters]
        self._images = [wanted(probe) for probe in self._probes]

    # What to try

    def trials_on_one_qubit(self, recurrences: list[Recurrence]) -> Iterator[_Trial]:
        for recurrence in recurrences:
            for qubit in self._qubits_to_try(recurrence):
                yield _Trial(recurrence, _repairs(qubit, [qubit], _ONE_QUBIT_GATES))

    def trials_on_two_qubits(self, recurrences: list[Recurrence]) -> Iterator[_Trial]:
        yield from self._trials_that_replace_a_gate(recurrences)
        yield from self._trials_that_add_a_gate(recurrences)

    def _trials_that_replace_a_gate(self, recurrences: list[Recurrence]) -> Iterator[_Trial]:
        for recurrence in recurrences:
            gates_before = self._gates_just_before(recurrence)
            if not gates_before:
                continue
            gate, first, second = gates_before[-1]
            if is_two_qubit(gate):
                others = [other for other in (_IDLE, *_COMMON_GATES, *_RARER_GATES) if other != gate]
                yield _Trial(recurrence, _repairs(first, [second], others, undoing=_inverse_of(gate)))

    def _trials_that_add_a_gate(self, recurrences: list[Recurrence]) -> Iterator[_Trial]:
        # The points at which every pair must be tried cost the most, so they come last.
        in_order = sorted(recurrences, key=lambda recurrence: not recurrence.follows_gate)
        for gates, recurrence in itertools.product([_COMMON_GATES, _RARER_GATES], in_order):
            seconds = np.arange(self._num_own_qubits(recurrence))
            for first in self._qubits_to_try(recurrence):
                # The earlier firsts stay out too. The gates come both ways round, so one order of a pair is enough.
                seconds = seconds[seconds != first]
                yield _Trial(recurrence, _repairs(first, seconds, gates))

    def _num_own_qubits(self, recurrence: Recurrence) -> int:
        return len(self._wanted) if recurrence.qubits is None else recurrence.qubits.shape[1]

    def _qubits_to_try(self, recurrence: Recurrence) -> list[int]:
        """The qubits of which a repair must act on one.

        Just after a gate they are that gate's. Any other repair commutes with the gate, and is tried before it.
        """
        if recurrence.follows_gate:
            return sorted({qubit for _, *qubits in self._gates_just_before(recurrence) for qubit in qubits})
        return list(range(self._num_own_qubits(recurrence)))

    def _gates_just_before(self, recurrence: Recurrence) -> list[list[int]]:
        """The gates between a point and the place before it, numbered by its own qubits. Others are left out."""
        place = recurrence.places[-1]
        start, stop = self._num_gates_before[place - 1], self._num_gates_before[place]
        gates: list[list[int]] = self._gates[start:stop].tolist()
        if recurrence.qubits is None:
            return gates
        own = {qubit: index for index, qubit in enumerate(recurrence.qubits[-1].tolist())}
        return [[gate, own[first], own[second]] for gate, first, second in gates if first in own and second in own]

    # Trying it

    def first_that_repairs(self, batch: list[_Trial]) -> Advice | None:
        self.work += _WORK_PER_TRIAL * len(batch)
        for probe, image in zip(self._probes, self._images, strict=True):
            is_left = maps_rightly(self._gates, self._as_candidates(batch), probe, image)
            self.work += _WORK_PER_GATE * len(self._gates)
            self.work += sum(len(repairs) * len(recurrence.places) for recurrence, repairs in batch)
            if not is_left.any():
                return None
            batch = _those_left(batch, is_left)

        for recurrence, repairs in batch:
            for repair in repairs.tolist():
                if self._repairs_exactly(recurrence, repair):
                    return _in_stims_gates(recurrence, repair)
        return None

    def _as_candidates(self, batch: list[_Trial]) -> Candidates:
        """Give each repair a lane, and list the places at which each range of lanes has its repairs inserted."""
        all_insertions = []
        all_qubits = [np.arange(len(self._wanted))]  # These serve each point whose own qubits are the circuit's.
        num_lanes = 0
        num_listed = len(self._wanted)  # How many qubits ``all_qubits`` has.
        for recurrence, repairs in batch:
            insertions = np.zeros((len(recurrence.places), 4), np.int64)
            insertions[:, NUM_GATES_BEFORE] = self._num_gates_before[recurrence.places]
            insertions[:, FIRST_LANE] = num_lanes
            num_lanes += len(repairs)
            insertions[:, END_LANE] = num_lanes
            if recurrence.qubits is not None:
                num_places, num_own_qubits = recurrence.qubits.shape
                insertions[:, START_OF_QUBITS] = num_listed + num_own_qubits * np.arange(num_places)
                all_qubits.append(recurrence.qubits.ravel())
                num_listed += recurrence.qubits.size
            all_insertions.append(insertions)
        insertions = np.concatenate(all_insertions)
        in_order = insertions[np.argsort(insertions[:, NUM_GATES_BEFORE], kind="stable")]
        return Candidates(np.concatenate([trial.repairs for trial in batch]), in_order, np.concatenate(all_qubits))

    def _repairs_exactly(self, recurrence: Recurrence, repair: list[int]) -> bool:
        """Whether no difference is left once the repair is inserted at each place of the point."""
        first, second, *both_gates = repair
        gates = [gate for gate in both_gates if gate != _IDLE]
        inserted = np.empty((len(recurrence.places), len(gates), 3), np.int64)
        inserted[:, :, 0] = gates
        pair = [first, second]
        if recurrence.qubits is None:
            inserted[:, :, 1:] = pair
        else:
            inserted[:, :, 1:] = recurrence.qubits[:, np.newaxis, pair]
        indices = np.repeat(self._num_gates_before[recurrence.places], len(gates))
        repaired = np.insert(self._gates, indices, inserted.reshape(-1, 3), axis=0)
        self.work += _WORK_PER_GATE * len(repaired)
        slices = (repaired[start : start + ROWS_PER_SLICE] for start in range(0, len(repaired), ROWS_PER_SLICE))
        return not Difference(self._wanted, slices).qubits


def _those_left(batch: list[_Trial], is_left: Bits) -> list[_Trial]:
    """The trials, with only the repairs whose lanes are marked."""
    left = []
    start = 0
    for recurrence, repairs in batch:
        some = repairs[is_left[start : start + len(repairs)]]
        if len(some):
            left.append(_Trial(recurrence, some))
        start += len(repairs)
    return left


def _in_stims_gates(recurrence: Recurrence, repair: list[int]) -> Advice:
    first, second, *gates = repair
    circuit = stim.Circuit()
    for gate in gates:
        if gate == GATES["XCZ"]:  # It is better known the other way round.
            circuit.append("CX", [second, first], [])
        elif gate != _IDLE:
            circuit.append(stim_name(gate), qubits_of(gate, first, second), [])
    return Advice(circuit, tuple(sorted({first, second})), recurrence.words)


@cache
def _inverse_of(gate: int) -> int:
    inverse = named_tableau(stim_name(gate)).inverse()
    return next(other for other, name in TWO_QUBIT_NAMES.items() if named_tableau(name) == inverse)
