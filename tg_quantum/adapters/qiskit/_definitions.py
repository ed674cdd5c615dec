"""Flattening the gates that are known by a matrix or by a definition, such as a user's own.

A narrow gate that has a matrix of its own is taken by that matrix, and any other gate by its definition. If the parts
of a narrow definition are Clifford only together, they are multiplied into one gate. The result is remembered, so a
gate that is used many times, or inside many others, is expanded once: k levels of narrow gates that each call the one
below twice cost about k expansions, not 2ᵏ.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qiskit import circuit as qc

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._blocks import identity, then
from tg_quantum.adapters.qiskit._bundles import WIDEST_BUNDLE
from tg_quantum.adapters.qiskit._flattening import Flattening, Site
from tg_quantum.adapters.qiskit._items import Gate, Phase
from tg_quantum.adapters.qiskit._operations import Matrices, definition_of, has_own_matrix
from tg_quantum.adapters.qiskit._places import Place, not_clifford
from tg_quantum.adapters.qiskit._unitaries import Unitary
from tg_quantum.errors import NotCliffordError

_WIDEST_TRIED_WHOLE = 6
"""The most qubits for which a gate is tried as one matrix although it has parts. The matrix has 4ⁿ entries."""

_LONGEST_UNMULTIPLIED = 64
"""The most parts that a narrow gate keeps if it is built from remembered ones. Multiplying them into one takes time,
but without it their number could double at each level of nesting."""

_LARGEST_REMEMBERED = 100_000
"""A wide gate with more operations than this goes straight into the program. To remember it would take a Python object
for each of them."""

_MOST_REMEMBERED = 100_000
"""How many gates are remembered before all are forgotten, which bounds the memory."""

_Part = Gate | Phase


class _Expansion(NamedTuple):
    operation: qc.Operation
    """Kept so that no other object takes its id."""
    parts: list[_Part]
    """On the operation's own qubits 0, 1, …."""


class GateExpander:
    """Adds such gates to a flattener's items."""

    def __init__(self, tolerance: float) -> None:
        self.num_open_gates = 0
        """The gates that are being expanded and may yet be multiplied up. While there is one, no item may be taken."""
        self.num_preparations = 0
        """The uses of ``prepare_state`` so far, which the flattener counts. What one becomes depends on whether its
        qubits are in |0⟩, so a gate that holds one is not remembered."""
        self._num_reuses = 0
        """How often a remembered expansion has been used."""
        self._remembered: dict[int, _Expansion] = {}
        """By the id of the operation."""
        self._matrices = Matrices()
        self._tolerance = tolerance

    def add(self, flattener: Flattening, operation: qc.Operation, site: Site) -> None:
        remembered = self._remembered.get(id(operation))
        if remembered is not None:
            flattener.count_instructions(len(remembered.parts))
            self._num_reuses += 1
            flattener.items.extend(_moved(remembered.parts, site.qubits, site.place))
            return

        size = flattener.size_of(operation)
        require("instructions", size, f"the number of instructions inside {operation.name}")
        if size > _LARGEST_REMEMBERED and len(site.qubits) > _WIDEST_TRIED_WHOLE:
            self._expand(flattener, operation, site)
            return

        start = len(flattener.items)
        preparations_before = self.num_preparations
        reuses_before = self._num_reuses
        self.num_open_gates += 1
        self._expand(flattener, operation, site)
        self.num_open_gates -= 1

        new_items = flattener.items[start:]
        parts = [item for item in new_items if isinstance(item, _Part)]
        is_unitary = len(parts) == len(new_items)
        if is_unitary and self.num_preparations == preparations_before:
            parts = self._simplified(parts, site, has_reused_gates=self._num_reuses > reuses_before)
            flattener.items[start:] = parts
            self._remember(operation, parts, site)

    def _expand(self, flattener: Flattening, operation: qc.Operation, site: Site) -> None:
        """Add the operation by its own matrix if it is narrow; or else by its definition; or else by a wide matrix."""
        whole = None
        if has_own_matrix(operation) and len(site.qubits) <= _WIDEST_TRIED_WHOLE:
            whole = self._unitary_of(operation)

        if whole is None or not _can_be_one_gate(whole, site):
            definition = definition_of(operation)
            if definition is not None:
                flattener.add_circuit(definition, site, is_definition=True)
                return

        if whole is None:
            whole = self._unitary_of(operation)
        if whole is not None and _can_be_one_gate(whole, site):
            flattener.items.append(Gate(whole, site.qubits, site.place))
        elif has_own_matrix(operation):
            raise not_clifford(site.place, self._tolerance, math.inf if whole is None else whole.distance)
        else:
            raise NotCliffordError(f"{site.place} has no matrix and no definition; define it, or remove it")

    def _unitary_of(self, operation: qc.Operation) -> Unitary | None:
        """None if the operation has no qubits or no matrix, or is too wide for one."""
        matrix = self._matrices.of(operation) if operation.num_qubits else None
        return None if matrix is None else Unitary.of(matrix, self._tolerance)

    def _simplified(self, parts: list[_Part], site: Site, has_reused_gates: bool) -> list[_Part]:
        """A narrow gate's parts as one gate, if they are Clifford only together or are too many. Otherwise the same."""
        width = len(site.qubits)
        if not 1 <= width <= _WIDEST_TRIED_WHOLE or len(parts) == 1:
            return parts
        each_is_clifford = all(part.unitary.is_clifford for part in parts if isinstance(part, Gate))
        are_too_many = has_reused_gates and len(parts) > _LONGEST_UNMULTIPLIED
        if each_is_clifford and not are_too_many:
            return parts

        whole = self._product(parts, site.qubits)
        # A few parts that are not Clifford even together stay apart, so that a refusal can name the one to blame.
        may_merge_later = are_too_many and not each_is_clifford and width <= WIDEST_BUNDLE
        if whole.is_clifford or may_merge_later:
            return [Gate(whole, site.qubits, site.place)]
        return parts

    def _product(self, parts: list[_Part], qubits: Sequence[int]) -> Unitary:
        angle = sum(part.angle for part in parts if isinstance(part, Phase))
        matrix = cmath.exp(1j * angle) * identity(len(qubits))
        for part in parts:
            if isinstance(part, Gate):
                matrix = then(matrix, part.unitary.matrix, [qubits.index(qubit) for qubit in part.qubits])
        return Unitary.of(matrix, self._tolerance)

    def _remember(self, operation: qc.Operation, parts: list[_Part], site: Site) -> None:
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered.clear()
        position_of = {qubit: position for position, qubit in enumerate(site.qubits)}
        self._remembered[id(operation)] = _Expansion(operation, _moved(parts, position_of, site.place))


def _can_be_one_gate(whole: Unitary, site: Site) -> bool:
    """Whether a matrix is Clifford, or narrow enough that it may still become so together with its neighbours."""
    return whole.is_clifford or len(site.qubits) <= WIDEST_BUNDLE


def _moved(parts: list[_Part], new_qubit: Mapping[int, int] | Sequence[int], use: Place) -> list[_Part]:
    """The parts of one use of a gate, for another use: what acted on qubit q acts on ``new_qubit[q]``."""
    moved: list[_Part] = []
    for part in parts:
        if isinstance(part, Phase):
            moved.append(part)
            continue
        # Only a part that may be refused needs to keep its own place inside the definition.
        place = use if part.unitary.is_clifford else part.place._replace(outer=use)
        moved.append(Gate(part.unitary, [new_qubit[qubit] for qubit in part.qubits], place))
    return moved
