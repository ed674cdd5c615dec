"""Whether a simulator's random outcomes are fair coins.

Any one record may be possible though the simulator always chooses 0. So it is given a circuit that repeats a *toss*: a
word in which one outcome is a fair coin, whatever came before. Two counts must then be near one half: of the coins that
are 1, and of those that differ from the one before. All the tosses are in one circuit, since a simulator that begins
each call from the same seed is right, yet repeats its coins from call to call.

A reset of an entangled qubit draws an outcome too. That is *hidden*, but leaves its mark on the qubit's partner, which
is then measured. If there is no measurement among the gates, only the last toss shows, in the final state. The circuit
is then run with 1, 2, 3, … tosses, so that each call ends on a later draw, even from the same seed.

By Hoeffding's inequality, the count of n fair coins is d or more from n/2 with probability at most 2·exp(-2d²/n).
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import stim

from tg_quantum.verify._report import Check, report_of_failure
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._gates import Gate, moved, width_of
from tg_quantum.verify.trials._plan import Plan
from tg_quantum.verify.trials._trials import Fault, TrialResult, failure_on
from tg_quantum.verify.trials._words import Goal, expectation, shortest_word

_FALSE_ALARMS_PER_COUNT = 1e-12
"""A check takes fewer than 1,000 counts, so it fails a right simulator less than once in 10⁹ runs."""

_FEW_TOSSES = 64
"""Enough to find a coin that always falls the same way. So many are made at each size, on the last qubit."""

_MANY_TOSSES = 1000
"""Enough to find a coin that falls one way 7 times in 10. So many are made at the smallest size."""

_NAME = "random outcomes"


class Tosser(Protocol):
    """The user's simulator. Each method raises ``Fault`` if it gives no proper answer."""

    def record_of(self, trial: Trial) -> bytes:
        """The outcomes, 0 or 1, of the trial's measurements."""

    def expectation_after(self, trial: Trial, pauli: str) -> int:
        """That of a Pauli, such as "X1", in the trial's final state."""


class _Toss(NamedTuple):
    """A word that begins and ends in a basis state of the qubits 0 and 1. The coin is that of a collapse of qubit 0."""

    gates: list[Gate]
    what: str
    """The outcome that is the coin, in words."""
    place_in_record: int | None
    """Which of the word's measurements shows the coin. None if only the final state does."""
    letter: str = "Z"
    """If only the final state shows it, the Pauli on qubit 1 that has the coin as its sign."""


def check_coins(simulator: Tosser, plan: Plan, widest: int) -> TrialResult | list[Check]:
    """Toss each kind of coin that the gates can make, on up to ``widest`` qubits. Gives a failure, or a remark."""
    if all(gate.is_unitary for gate in plan.gates):
        return []
    num_coins = 0
    for toss in _tosses(plan.gates):
        for trial in _trials_of(toss, plan, widest):
            try:
                _require_fair(_coins_of(simulator, toss, trial), toss.what)
            except Fault as fault:
                # Fewer tosses would prove less, so this trial is not shrunk.
                return failure_on(trial, fault.report)
            num_coins += trial.repeats
    if num_coins == 0:
        return [Check(_NAME, "skipped", "no way was found to toss a coin again and again with these gates and qubits")]
    return [Check(_NAME, "passed", f"{num_coins:,} of them look like fair coins")]


def _trials_of(toss: _Toss, plan: Plan, widest: int) -> Iterator[Trial]:
    """The toss repeated, with its qubit 0 on the trial's last qubit, and its qubit 1 on the trial's first."""

    def trial(n: int, repeats: int) -> Trial:
        return Trial(plan.dialect, n, moved(toss.gates, [n - 1, 0]), repeats)

    sizes = [n for n in plan.sizes if width_of(toss.gates) <= n <= widest]
    if not sizes:
        return
    yield trial(sizes[0], _FEW_TOSSES)
    # Where each coin costs a call, those few must do.
    if toss.place_in_record is not None:
        yield trial(sizes[0], _MANY_TOSSES)
        yield from (trial(n, _FEW_TOSSES) for n in sizes[1:])


def _coins_of(simulator: Tosser, toss: _Toss, trial: Trial) -> Sequence[int]:
    if toss.place_in_record is not None:
        measurements_per_toss = trial.num_measurements // trial.repeats
        return simulator.record_of(trial)[toss.place_in_record :: measurements_per_toss]
    on_partner = f"{toss.letter}0"  # The trial has the toss's qubit 1 as its qubit 0.
    coins = []
    for repeats in range(1, trial.repeats + 1):
        sign = simulator.expectation_after(trial._replace(repeats=repeats), on_partner)
        coins.append(0 if sign == 1 else 1)
    return coins


def _require_fair(coins: Sequence[int], what: str) -> None:
    changes = [earlier ^ later for earlier, later in itertools.pairwise(coins)]
    for bits, event in [(coins, "was 1"), (changes, "differed from the one before")]:
        deviation = sum(bits) - len(bits) / 2
        hoeffding_bound = 2 * math.exp(-2 * deviation**2 / len(bits))
        if hoeffding_bound < _FALSE_ALARMS_PER_COUNT:
            why = f"{what} should be a fair coin, but it {event} in {sum(bits):,} of {len(bits):,} rounds"
            raise Fault(report_of_failure(_NAME, why))


def _tosses(gates: list[Gate]) -> Iterator[_Toss]:
    """Many simulators treat a lone qubit apart from an entangled one, so each measurement is tossed on both."""
    measurements = [gate for gate in gates if gate.measures]
    for measurement in measurements:
        for is_entangled in (False, True):
            if toss := _toss_of_measurement(measurement, gates, is_entangled):
                yield toss
    plain_resets = [gate for gate in gates if gate.resets and not gate.measures]
    for reset in plain_resets:
        if toss := _toss_of_reset(reset, measurements, gates):
            yield toss


def _toss_of_measurement(measurement: Gate, gates: list[Gate], is_entangled: bool) -> _Toss | None:
    """Make the outcome random, measure, and go back to a basis state. None if the gates cannot."""

    def is_ready(state: stim.TableauSimulator) -> bool:
        # A qubit is entangled just when all three of its Paulis are random.
        letters = "XYZ" if is_entangled else measurement.basis
        return all(expectation(state, letter) == 0 for letter in letters)

    def is_basis_state(state: stim.TableauSimulator) -> bool:
        return expectation(state, "ZI") != 0 and expectation(state, "IZ") != 0

    before = shortest_word([gate for gate in gates if is_entangled or len(gate.qubits) == 1], is_ready)
    if before is None:
        return None
    back = shortest_word(gates, is_basis_state, after=[*before, measurement])
    if back is None:
        return None
    what = f"the outcome of {measurement.name}" + (" on an entangled qubit" if is_entangled else "")
    return _Toss([*before, measurement, *back], what, place_in_record=sum(gate.measures for gate in before))


def _toss_of_reset(reset: Gate, measurements: list[Gate], gates: list[Gate]) -> _Toss | None:
    """A toss of this reset's hidden outcome, or None. One that a measurement shows is best, as it takes one call."""
    unitaries = [gate for gate in gates if gate.is_unitary]
    what = f"the outcome that {reset.name} leaves on the partner of an entangled qubit"
    reset_of_partner = reset.on([1])
    for measurement in measurements:
        entangling = shortest_word(unitaries, _copies_outcome_to(measurement.basis))
        if entangling is not None:
            return _Toss([reset_of_partner, *entangling, reset, measurement.on([1])], what, place_in_record=0)
    for letter in "ZXY":
        entangling = shortest_word(unitaries, _copies_outcome_to(letter))
        if entangling is not None:
            return _Toss([reset_of_partner, *entangling, reset], what, place_in_record=None, letter=letter)
    return None


def _copies_outcome_to(letter: str) -> Goal:
    """The states in which Z on qubit 0 is random, and decides this Pauli on qubit 1."""
    return lambda state: expectation(state, "ZI") == 0 and expectation(state, f"Z{letter}") != 0
