"""Looking ahead for gates on three or four qubits that are Clifford only together.

We call such gates a *bundle*. A transpiler makes one when it decomposes a wide Clifford matrix. The search starts from
a gate that the ``Merger`` could not take, with that gate's qubits. It multiplies what they hold by each later gate
within them, until the product *closes*: until it is a Clifford followed by any one gate on each qubit. If gates that
reach outside stop it first, it tries again with each outside qubit added.

Each gate that is tried costs a few dozen products of matrices of at most 16×16. The search can miss a bundle, and then
the circuit is refused; but whatever it takes is checked against the tolerance.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from typing import NamedTuple

from tg_quantum.adapters.qiskit._blocks import identity, local_gates_after, then, without
from tg_quantum.adapters.qiskit._items import TAKEN, Gate, Item
from tg_quantum.adapters.qiskit._merging import Merger
from tg_quantum.adapters.qiskit._unitaries import Unitary

WIDEST_BUNDLE = 4
"""In qubits. Each one more would make the matrices four times as large, and multiply the sets of qubits to try."""

_LONGEST_BUNDLE = 1_000
"""In gates on two or more qubits. It bounds the time that is lost on gates that never close. A generic unitary on four
qubits takes about 100, and 300 along a line."""


def take_bundle(merger: Merger, items: list[Item], start: int, barred: Set[int]) -> int | None:
    """Take a bundle that begins with the gate ``items[start]``, and replace each of its gates by TAKEN.

    The ``barred`` qubits cannot be part of it, because earlier items still wait on them. Returns the index of the
    bundle's last gate, or None if no bundle was found.
    """
    gate = items[start]
    assert isinstance(gate, Gate)
    candidates = [_with_partners(merger, gate.qubits)]
    for qubits in candidates:  # The list grows as we go, so this is a breadth-first search.
        if len(qubits) > WIDEST_BUNDLE or not barred.isdisjoint(qubits):
            continue
        attempt = _take_if_it_closes(merger, items, start, qubits)
        if attempt.last_index is not None:
            return attempt.last_index
        wider = [_with_partners(merger, [*qubits, outsider]) for outsider in attempt.outsiders]
        candidates += [candidate for candidate in wider if candidate not in candidates]
    return None


def _with_partners(merger: Merger, qubits: Sequence[int]) -> list[int]:
    """The qubits, and the other half of each of their pairs that cannot close. The pairs that can close are closed."""
    found = set(qubits)
    for qubit in qubits:
        if not merger.close_pair(qubit):
            found.update(merger.held[qubit].qubits)
    return sorted(found)


class _Attempt(NamedTuple):
    last_index: int | None
    """The index of the gate with which the bundle closed, or None if it did not close."""
    outsiders: list[int]
    """If it did not close: the other qubits of the gates that stood in its way, in order."""


def _take_if_it_closes(merger: Merger, items: list[Item], start: int, qubits: list[int]) -> _Attempt:
    """Multiply up the gates within these qubits, and take them as soon as their product closes.

    To take them is to write their product to the merger, and to put TAKEN in their stead in ``items``. If it never
    closes, nothing changes but the ``distance`` of what the merger holds.
    """
    position_of = {qubit: position for position, qubit in enumerate(qubits)}
    held_before = merger.held_on(qubits)
    product = identity(len(qubits))
    for held in held_before:
        product = then(product, gate=held.matrix, positions=[position_of[qubit] for qubit in held.qubits])

    gates: dict[int, Gate] = {}  # Those in the product, by their index among the items.
    # A qubit is open until an item on it is passed over. After that, no gate on it can join the product.
    open_qubits = set(qubits)
    outsiders: list[int] = []
    num_joint_gates = 0
    for index in range(start, len(items)):
        item = items[index]
        if item.qubits is None or len(open_qubits) < 2 or num_joint_gates > _LONGEST_BUNDLE:
            break
        if open_qubits.isdisjoint(item.qubits):
            continue
        if not (isinstance(item, Gate) and open_qubits.issuperset(item.qubits)):
            open_qubits.difference_update(item.qubits)
            if isinstance(item, Gate):
                outsiders += [qubit for qubit in item.qubits if qubit not in position_of]
            continue

        gates[index] = item
        product = then(product, gate=item.unitary.matrix, positions=[position_of[qubit] for qubit in item.qubits])
        if len(item.qubits) == 1:  # A one-qubit gate cannot change whether the product closes.
            continue
        num_joint_gates += 1
        last_gates = local_gates_after(product)
        if last_gates is None:
            continue
        with_last_gates_undone = without(product, last_gates)
        rest = Unitary.of(with_last_gates_undone, merger.tolerance)
        if rest.is_clifford:
            blame = held_before[0].places[0] if held_before else gates[start].place
            merger.release(rest, qubits, last_gates, [blame] * len(qubits))
            for taken in gates:
                items[taken] = TAKEN
            return _Attempt(index, [])
        # A near miss lets a refusal say which tolerance would accept the circuit.
        for held in held_before:
            held.distance = min(held.distance, rest.distance)
    return _Attempt(None, list(dict.fromkeys(outsiders)))
