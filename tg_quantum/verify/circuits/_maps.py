"""Whether two circuits with measurements or resets are the same map, or record the same: the verdicts.

``verify/_straight.py`` makes each circuit one straight program, and ``flows/`` has the further steps. For n qubits the
memory is O(n²), and both memory and time grow in proportion to the length of the circuits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import stim

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import pack
from tg_quantum.verify._report import pauli_text
from tg_quantum.verify._straight import Parity, StraightCircuit, straightened
from tg_quantum.verify.circuits._choi import CircuitOnPairs, dirty_ancilla_in_words
from tg_quantum.verify.circuits._comparison import Comparison, with_remarks
from tg_quantum.verify.circuits.flows._flows import Flow, flow_missing_from
from tg_quantum.verify.circuits.flows._matching import Matching, Unmatched, match_bits, match_outcomes
from tg_quantum.verify.circuits.flows._recording import recording_of
from tg_quantum.verify.circuits.flows._runs import Runs

_ONLY_AFTER_MEASURING = (
    "They do give the same distribution of classical bits for every input. They differ only in what those bits do not "
    "show, such as the state after the last measurements. To compare the bits alone, give compare_circuits "
    "records_only=True (--records-only)."
)


class _Side(NamedTuple):
    """One of the two circuits."""

    on_pairs: CircuitOnPairs
    straight: StraightCircuit

    def runs_recording(self, values: list[Parity]) -> Runs:
        recording = recording_of(self.straight, values, first_spare=self.on_pairs.num_qubits)
        return Runs(self.on_pairs, recording, bytes_in_use=self.straight.num_bytes)


class _Finding(NamedTuple):
    difference: str | None
    """In words; or None if there is none."""
    remarks: list[str]
    witness: stim.PauliString | None = None


def compare_maps(a: CircuitOnPairs, b: CircuitOnPairs, *, records_only: bool) -> Comparison:
    """Raises ``TwoGraphError`` if a circuit has any control but Pauli feedback."""
    first = _Side(a, straightened(a.lowered))
    second = _Side(b, straightened(b.lowered))
    if records_only:
        finding = _compare_records(first, second)
        return _verdict(finding, "the same distribution of classical bits, for every input", "different records")

    finding = _compare_whole_maps(first, second)
    if finding.difference is not None and _are_known_to_record_the_same(first, second):
        finding.remarks.append(_ONLY_AFTER_MEASURING)
    return _verdict(finding, "the same map, outcome for outcome", "different maps")


def _verdict(finding: _Finding, if_same: str, if_different: str) -> Comparison:
    is_same = finding.difference is None
    why = if_same if is_same else f"{if_different}: {finding.difference}"
    comparison = Comparison(equal=is_same, equal_up_to_phase=is_same, phase=None, witness=finding.witness, why=why)
    return with_remarks(comparison, finding.remarks)


def _compare_records(first: _Side, second: _Side) -> _Finding:
    try:
        matching = match_bits(first.straight, second.straight)
    except Unmatched as how:
        return _Finding(str(how), remarks=[])
    first_runs = first.runs_recording(matching.first)
    second_runs = second.runs_recording(matching.second)
    return _compare_flows(first_runs, second_runs, matching, with_outputs=False)


def _are_known_to_record_the_same(first: _Side, second: _Side) -> bool:
    try:
        return _compare_records(first, second).difference is None
    except TwoGraphError:  # There are no records, or they cannot be compared. The verdict on the maps stands.
        return False


def _compare_whole_maps(first: _Side, second: _Side) -> _Finding:
    try:
        matching = match_outcomes(first.straight, second.straight)
    except Unmatched as how:
        return _Finding(str(how), remarks=[])
    first_runs = first.runs_recording(matching.first)
    second_runs = second.runs_recording(matching.second)

    dirty_in_first = _dirty_ancilla(first_runs)
    dirty_in_second = _dirty_ancilla(second_runs)
    if dirty_in_first is not None and dirty_in_second is not None:
        text = (
            "both circuits leave an ancilla outside |0⟩, and the ancillas were not compared; "
            "layout='physical' (--layout physical) compares every qubit"
        )
        warn(Notice(NoticeKind.IGNORED, text))
        matching.remarks.append("The ancillas were not compared, although both circuits leave one outside |0⟩.")
    elif dirty_in_first is not None:
        return _Finding(dirty_ancilla_in_words("first", dirty_in_first), matching.remarks)
    elif dirty_in_second is not None:
        return _Finding(dirty_ancilla_in_words("second", dirty_in_second), matching.remarks)
    return _compare_flows(first_runs, second_runs, matching, with_outputs=True)


def _dirty_ancilla(runs: Runs) -> int | None:
    """The first ancilla that some run does not leave in |0⟩, or None if there is none."""
    z = pack(np.array([[False, True]]))  # As the row [x | z] of a Pauli on one qubit.
    for ancilla in runs.circuit.ancillas:
        eigenvalues = runs.shots.eigenvalues_of(z, [ancilla])
        if not eigenvalues.is_certain[0] or eigenvalues.is_negative.any():
            return ancilla
    return None


def _compare_flows(first: Runs, second: Runs, matching: Matching, *, with_outputs: bool) -> _Finding:
    candidates = {
        "first": flow_missing_from(second, own=first, with_outputs=with_outputs),
        "second": flow_missing_from(first, own=second, with_outputs=with_outputs),
    }
    flow_of = {owner: flow for owner, flow in candidates.items() if flow is not None}
    if not flow_of:
        return _Finding(None, matching.remarks)

    # A fixed parity comes before any other flow, since it shows by when the circuits have parted.
    fixing_a_parity = [owner for owner, flow in flow_of.items() if flow.fixed_entry is not None]
    owner = min(fixing_a_parity or flow_of, key=lambda owner: flow_of[owner].weight)
    flow = flow_of[owner]
    return _Finding(f"only the {owner} {_in_words(flow, matching)}", matching.remarks, witness=flow.before)


def _in_words(flow: Flow, matching: Matching) -> str:
    """What a circuit with this flow does, as the rest of a sentence."""
    if flow.fixed_entry is not None:
        parity = 1 if flow.after.sign == -1 else 0
        if flow.entries is None:
            return f"fixes {matching.name_of(flow.fixed_entry)} as a certain parity of the earlier ones"
        if len(flow.entries) == 1:
            return f"always gives {matching.name_of(flow.fixed_entry)} the value {parity}"
        return f"always gives {matching.in_words(flow.entries)} the parity {parity}"

    if flow.after.weight == 0:
        outcomes = "some of its outcomes" if flow.entries is None else matching.in_words(flow.entries)
        observable = pauli_text(flow.after.sign * flow.before)
        return f"measures {observable} of the input, as the parity of {outcomes}"

    takes = f"takes {pauli_text(flow.before)} to {pauli_text(flow.after)}"
    if flow.entries is None:
        return f"{takes}, with the sign that its outcomes give"
    if flow.entries:
        return f"{takes}, with the sign of {matching.in_words(flow.entries)}"
    return takes
