"""Flattening the gates that are known by a matrix or by a definition, such as a user's own.

A narrow gate that has a matrix of its own is taken by that matrix, and any other gate by its definition. If the parts
of a narrow definition are Clifford only together, they are multiplied into one gate. The result is remembered, so a
gate that is used many times, or inside many others, is expanded once: k levels of narrow gates that each call the one
below twice cost about k expansions, not 2ᵏ.

Two widths matter, and three counts only bound the time and the memory:

- A gate is *narrow* if it has at most ``WIDEST_NARROW`` qubits, and otherwise *wide*. A narrow gate's matrix is cheap
  enough to work out and test.
- A gate is *mergeable* if it has at most ``WIDEST_BUNDLE`` qubits, which is fewer. Only then may it be passed on as a
  matrix that is not Clifford, since the assembler may yet merge it with its neighbours into one that is.
- ``_LONGEST_UNMULTIPLIED`` bounds the parts of a remembered narrow gate, ``_LARGEST_REMEMBERED`` those of a remembered
  wide one, and ``_MOST_REMEMBERED`` the number of remembered gates.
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
from tg_quantum.adapters.qiskit._modifiers import num_repetitions
from tg_quantum.adapters.qiskit._operations import WIDEST_NARROW, Matrices, definition_of, has_own_matrix
from tg_quantum.adapters.qiskit._places import Place, not_clifford
from tg_quantum.adapters.qiskit._unitaries import Unitary
from tg_quantum.errors import NotCliffordError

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
    """Adds gates that are known by a matrix or by a definition to a flattener's items."""

    def __init__(self, tolerance: float) -> None:
        self.num_open_gates = 0
        """The gates that are being expanded, and whose items will be read back to be simplified and remembered. While
        there is one, all items must stay in the flattener's list."""
        self.num_preparations = 0
        """The uses of ``prepare_state`` so far, which the flattener counts. What one becomes depends on whether its
        qubits are in |0⟩, so a gate that holds one is not remembered."""
        self._num_reuses = 0
        """How often a remembered expansion has been used. Only that can make a gate's parts far outnumber the
        instructions that were read for it."""
        self._remembered: dict[int, _Expansion] = {}
        """By the id of the operation."""
        self._matrices = Matrices()
        self._tolerance = tolerance

    def add(self, flattener: Flattening, operation: qc.Operation, site: Site) -> None:
        """Add one use of an operation: from memory if possible, or else by expanding it."""
        remembered = self._remembered.get(id(operation))
        if remembered is not None:
            flattener.count_instructions(len(remembered.parts))
            self._num_reuses += 1
            flattener.items.extend(_moved(remembered.parts, site.qubits, site.place))
            return

        size = flattener.size_of(operation)
        require("instructions", size, f"the number of instructions inside {operation.name}")
        if size > _LARGEST_REMEMBERED and not _is_narrow(site):
            self._expand(flattener, operation, site)
        else:
            self._expand_and_remember(flattener, operation, site)

    def _expand_and_remember(self, flattener: Flattening, operation: qc.Operation, site: Site) -> None:
        """Expand an operation. If each use of it would give the same gates, also simplify and remember those."""
        # The two counts only grow. Comparing them before and after tells what this gate contains, at any depth.
        start = len(flattener.items)
        preparations_before = self.num_preparations
        reuses_before = self._num_reuses
        self.num_open_gates += 1
        self._expand(flattener, operation, site)
        self.num_open_gates -= 1
        has_preparations = self.num_preparations > preparations_before
        has_reused_gates = self._num_reuses > reuses_before

        new_items = flattener.items[start:]
        parts = [item for item in new_items if isinstance(item, _Part)]
        is_unitary = len(parts) == len(new_items)
        if is_unitary and not has_preparations:
            if num_repetitions(operation) > 1 and not _is_narrow(site):
                parts = self._simplified_power(operation, parts, site)
            else:
                parts = self._simplified(parts, site, has_reused_gates)
            flattener.items[start:] = parts
            self._remember(operation, parts, site)

    def _expand(self, flattener: Flattening, operation: qc.Operation, site: Site) -> None:
        """Add the operation by its own matrix if it is narrow; or else by its definition; or else by a wide matrix."""
        whole = None
        if has_own_matrix(operation) and _is_narrow(site):
            whole = self._unitary_of(operation)
        if whole is None or not whole.is_clifford:
            # A huge power magnifies any rounding, so its matrix proves nothing, and each of its passes may have to run.
            require("operations", num_repetitions(operation), "the power to which a gate is raised")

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
        """The operation as one unitary; or None if it has no qubits or no matrix, or too many qubits for one."""
        matrix = self._matrices.of(operation) if operation.num_qubits else None
        return None if matrix is None else Unitary.of(matrix, self._tolerance)

    def _simplified(self, parts: list[_Part], site: Site, has_reused_gates: bool) -> list[_Part]:
        """A narrow gate's parts as one gate, if they are Clifford only together or are too many. Else the parts."""
        if not site.qubits or not _is_narrow(site) or len(parts) == 1:
            return parts
        each_is_clifford = _each_is_clifford(parts)
        are_too_many = has_reused_gates and len(parts) > _LONGEST_UNMULTIPLIED
        if each_is_clifford and not are_too_many:
            return parts

        whole = self._product(parts, site.qubits)
        as_one_gate: list[_Part] = [Gate(whole, site.qubits, site.place)]
        if whole.is_clifford:
            return as_one_gate
        if each_is_clifford:  # Each part is within the tolerance, although their errors add up to more.
            return parts
        # The gate is refused unless its neighbours make it Clifford. Its parts are best kept apart, so that a refusal
        # can name the one to blame. We give that up only if they are too many to keep.
        if are_too_many and _is_mergeable(site):
            return as_one_gate
        return parts

    def _simplified_power(self, power: qc.Operation, parts: list[_Part], site: Site) -> list[_Part]:
        """A wide power as one gate, if its matrix is Clifford although its parts are not. Else the parts."""
        if _each_is_clifford(parts):
            return parts
        whole = self._unitary_of(power)
        if whole is None or not whole.is_clifford:
            return parts
        return [Gate(whole, site.qubits, site.place)]

    def _product(self, parts: list[_Part], qubits: Sequence[int]) -> Unitary:
        """The parts multiplied in order, as one unitary on these qubits."""
        angle = sum(part.angle for part in parts if isinstance(part, Phase))
        matrix = cmath.exp(1j * angle) * identity(len(qubits))
        for part in parts:
            if isinstance(part, Gate):
                positions = [qubits.index(qubit) for qubit in part.qubits]
                matrix = then(matrix, gate=part.unitary.matrix, positions=positions)
        return Unitary.of(matrix, self._tolerance)

    def _remember(self, operation: qc.Operation, parts: list[_Part], site: Site) -> None:
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered.clear()
        position_of = {qubit: position for position, qubit in enumerate(site.qubits)}
        self._remembered[id(operation)] = _Expansion(operation, _moved(parts, position_of, site.place))


def _each_is_clifford(parts: list[_Part]) -> bool:
    return all(part.unitary.is_clifford for part in parts if isinstance(part, Gate))


def _is_narrow(site: Site) -> bool:
    return len(site.qubits) <= WIDEST_NARROW


def _is_mergeable(site: Site) -> bool:
    return len(site.qubits) <= WIDEST_BUNDLE


def _can_be_one_gate(whole: Unitary, site: Site) -> bool:
    """Whether a matrix is Clifford, or may still become so together with its neighbours."""
    return whole.is_clifford or _is_mergeable(site)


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
