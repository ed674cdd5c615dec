"""What one map does and another does not.

A *flow*, as Stim calls it, says that a circuit takes one Pauli on its input to another on its output, with a sign that
is the parity of some outcomes. If both Paulis are I, it says that this parity is fixed. Two maps are the same if and
only if they have the same flows, and they record the same just if they have the same flows that end in I.

A circuit has one flow for each outcome that the earlier ones determine, and one for each stabilizer that it leaves on
the Bell pairs. These generate all its flows. To test whether another circuit has them too, the first is run with the
free outcomes that the other's shots have. Each determined outcome and each stabilizer must then come out as in those.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import stim

from tg_quantum.gf2._packing import Words, members, unpack
from tg_quantum.verify.circuits.flows._runs import Runs, Shots


class Flow(NamedTuple):
    before: stim.PauliString
    after: stim.PauliString
    """With the sign that it has when the parity of the entries is 0."""
    entries: list[int] | None
    """The compared values whose parity gives the sign; or None if there are too many free outcomes to tell which."""
    fixed_entry: int | None = None
    """If both Paulis are I, the last of those values, which the others determine."""

    @property
    def weight(self) -> int:
        return self.before.weight + self.after.weight + len(self.entries or ())


def flow_missing_from(other: Runs, own: Runs, *, with_outputs: bool) -> Flow | None:
    """A flow of ``own`` that ``other`` lacks, or None if it has them all. Without outputs, only those that end in I.

    It is the earliest fixed parity that differs, since that points at the fault; or else the lightest generator.
    """
    following = own.following(other.shots)
    results_differ = (following.results != other.shots.results).any(axis=1)
    if results_differ.any():
        return _flow_of_result(own, own.first_in_time(results_differ))
    return _lightest_missing_stabilizer(other, own, following, with_outputs)


def _flow_of_result(own: Runs, entry: int) -> Flow:
    """The flow by which the free outcomes determine this value."""
    sign, free_entries = _as_parity(own, own.shots.results[entry])
    identity = stim.PauliString(own.circuit.num_inputs)
    entries = None if free_entries is None else [*free_entries, entry]
    return Flow(identity, sign * identity, entries, fixed_entry=entry)


def _lightest_missing_stabilizer(other: Runs, own: Runs, following: Shots, with_outputs: bool) -> Flow | None:
    """``following`` has the shots of ``own`` whose results are those of the other's shots."""
    own_qubits = own.circuit.inputs
    other_qubits = other.circuit.inputs
    if with_outputs:
        own_qubits = own_qubits + own.circuit.outputs
        other_qubits = other_qubits + other.circuit.outputs

    stabilizers = following.stabilizers_on(own_qubits)
    expected = following.eigenvalues_of(stabilizers, own_qubits)
    found = other.shots.eigenvalues_of(stabilizers, other_qubits)
    is_missing = ~found.is_certain | (found.is_negative != expected.is_negative).any(axis=1)
    if not is_missing.any():
        return None

    missing = stabilizers[is_missing]
    in_own_shots = own.shots.eigenvalues_of(missing, own_qubits).is_negative
    flows = (
        _flow_of_stabilizer(own, stabilizer, len(own_qubits), is_negative)
        for stabilizer, is_negative in zip(missing, in_own_shots, strict=True)
    )
    return min(flows, key=lambda flow: flow.weight)


def _flow_of_stabilizer(own: Runs, stabilizer: Words, num_qubits: int, is_negative: Words) -> Flow:
    """The flow for a stabilizer [x | z] of the inputs and perhaps the outputs, given its sign in each shot."""
    n = own.circuit.num_inputs
    x, z = unpack(stabilizer, 2 * num_qubits).reshape(2, -1)
    before = stim.PauliString.from_numpy(xs=x[:n], zs=z[:n])
    after = stim.PauliString.from_numpy(xs=x[n:], zs=z[n:])
    sign, entries = _as_parity(own, is_negative)
    # A Bell pair turns a Pauli on one half into its transpose on the other, which negates Y.
    num_ys = len(before.pauli_indices("Y"))
    sign *= (-1) ** num_ys
    return Flow(before, sign * after, entries)


class _SignedParity(NamedTuple):
    sign: int
    """-1 if the bit is 1 when the parity of the entries is 0, and otherwise 1."""
    entries: list[int] | None


def _as_parity(own: Runs, bit_in_each_shot: Words) -> _SignedParity:
    """Express a bit by the free outcomes. It depends on number j if it differs between the shots 0 and j + 1."""
    in_reference = int(bit_in_each_shot[0]) & 1
    differs = ~bit_in_each_shot if in_reference else bit_in_each_shot
    if not own.is_exact and differs.any():
        return _SignedParity(1, None)

    shots_that_differ = members(differs)
    entries = [own.free_entries[shot - 1] for shot in shots_that_differ if shot <= len(own.free_entries)]
    outcomes_in_reference = own.shots.results[entries, 0] & np.uint64(1)
    parity_in_reference = int(outcomes_in_reference.sum()) % 2
    sign = 1 if in_reference == parity_in_reference else -1
    return _SignedParity(sign, entries)
