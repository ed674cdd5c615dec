"""Comparing two Qiskit circuits by dense vectors, for a transform whose result we cannot merge into Clifford gates.

Such a result may still be right, as T·T†·H is. Both circuits are run on one random input. Two linear maps that differ
do so on all inputs but a set of measure zero, so that decides as much as their whole matrices would, at the square root
of the cost. Each measurement or reset splits every *branch* of the run in two. For each record, the branches that give
it then sum to one density matrix, and those must agree.

The qubits are first divided into *parts* that no gate joins. The circuits are the same if they are on each part, so a
wide circuit can be decided if its parts are small. The cost is that of 2ⁿ amplitudes for each branch of a part.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, Delay, Measure, Operation, Reset
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from tg_quantum.adapters.qiskit._objects import layout_of
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify.trials._trials import Undecidable

_MOST_AMPLITUDES = 2**16
"""Of all the branches of one part together. A gate on so many takes about a millisecond."""

_TOLERANCE = 1e-6
"""On the distance between unit vectors. It is well above the rounding that a long run gathers."""

_NEGLIGIBLE_NORM = 1e-10
"""A branch this small is only rounding."""

_TOO_LARGE = "the result is not Clifford in small blocks, and is too large for dense vectors"


class _Step(NamedTuple):
    operation: Operation
    qubits: list[int]
    clbits: list[int]


class _Flat:
    """A circuit's steps, with each that is defined by others written out; and its global phase."""

    def __init__(self, circuit: QuantumCircuit, places: Sequence[int]) -> None:
        """The circuit's qubit q is put at ``places[q]``."""
        self.steps: list[_Step] = []
        self.phase = 0.0
        self._add(circuit, places, range(circuit.num_clbits))

    @property
    def is_unitary(self) -> bool:
        return not any(isinstance(step.operation, Measure | Reset) for step in self.steps)

    def steps_on(self, part: list[int]) -> list[_Step]:
        """Those within the part, with its qubits numbered from 0."""
        steps = [step for step in self.steps if step.qubits[0] in part]
        return [step._replace(qubits=[part.index(qubit) for qubit in step.qubits]) for step in steps]

    def _add(self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> None:
        self.phase += float(circuit.global_phase)
        for instruction in circuit.data:
            operation = instruction.operation
            its_qubits = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
            its_clbits = [clbits[circuit.find_bit(clbit).index] for clbit in instruction.clbits]
            has_matrix = hasattr(operation, "__array__")
            if isinstance(operation, Barrier | Delay):
                continue
            if not has_matrix and getattr(operation, "definition", None) is not None:
                self._add(operation.definition, its_qubits, its_clbits)
            elif its_qubits:
                self.steps.append(_Step(operation, its_qubits, its_clbits))
            else:
                self.phase += cmath.phase(_matrix_of(operation)[0, 0])


class _Branches(NamedTuple):
    vectors: Matrix
    """Its first axis counts the branches, and axis q + 1 is that of qubit q. A branch's norm² is its probability."""
    records: list[frozenset[int]]
    """For each branch, the classical bits that are 1."""


def dense_difference(circuit: QuantumCircuit, result: QuantumCircuit, up_to_phase: bool) -> str | None:
    """How the result differs from the circuit, or None if it does not. Raises ``Undecidable`` if neither is found.

    As in ``compare_circuits``, the result's layout is followed, its ancillas must go from |0⟩ to |0⟩, and the narrower
    circuit is padded with idle qubits.
    """
    if result.num_parameters:
        raise Undecidable("the result has parameters with no values")
    end_of = _routes(result, circuit.num_qubits)
    expected = _Flat(circuit, list(end_of))
    found = _Flat(result, range(result.num_qubits))
    are_unitary = expected.is_unitary and found.is_unitary
    phase_factor = cmath.exp(1j * (found.phase - expected.phase))
    undecided = None
    for part in _parts(expected.steps + found.steps, end_of):
        try:
            of_expected, of_found = _run_both(expected, found, part, end_of)
        except Undecidable as reason:
            undecided = reason  # Another part may yet show a difference.
            continue
        if not _are_same_up_to_phase(of_expected, of_found):
            return f"the result is not Clifford, and the {'matrices' if are_unitary else 'maps'} differ"
        if are_unitary:
            phase_factor *= complex(np.vdot(of_expected.vectors, of_found.vectors))

    if undecided is not None:
        raise undecided
    if are_unitary and not up_to_phase and abs(phase_factor - 1) > _TOLERANCE:
        return f"the matrices differ by a global phase of {cmath.phase(phase_factor) / math.pi:.6g}π"
    return None


def _routes(result: QuantumCircuit, num_logical: int) -> dict[int, int]:
    """For each logical qubit in turn, the result's qubit on which it begins, mapped to the one on which it ends."""
    layout = layout_of(result)
    starts = list(range(result.num_qubits)) if layout is None else layout.entry
    ends = starts if layout is None else layout.exit
    # Any logical qubits that the result lacks are numbered after its own, and stay where they are.
    num_missing = num_logical - len(starts)
    idle = list(range(result.num_qubits, result.num_qubits + num_missing))
    return dict(zip(starts + idle, ends + idle, strict=True))


def _parts(steps: list[_Step], end_of: dict[int, int]) -> list[list[int]]:
    """The sets of qubits that are joined by gates, by classical bits, or as the two ends of one logical qubit."""
    joined = nx.Graph([(start, end) for start, end in end_of.items() if start != end])
    first_writer_of: dict[int, int] = {}
    for step in steps:
        nx.add_path(joined, step.qubits)
        for clbit in step.clbits:
            joined.add_edge(step.qubits[0], first_writer_of.setdefault(clbit, step.qubits[0]))
    return [sorted(part) for part in nx.connected_components(joined)]


def _run_both(expected: _Flat, found: _Flat, part: list[int], end_of: dict[int, int]) -> tuple[_Branches, _Branches]:
    """What the two circuits make of one random state of the part's logical qubits, with its ancillas in |0⟩."""
    if 2 ** len(part) > _MOST_AMPLITUDES:
        raise Undecidable(_TOO_LARGE)
    logical = [qubit for qubit in part if qubit in end_of]
    amplitudes = _random_entries([2] * len(logical), seed=0)
    start = np.zeros([2] * len(part), np.complex128)
    ancillas_at_zero = tuple(slice(None) if qubit in end_of else 0 for qubit in part)
    start[ancillas_at_zero] = amplitudes / np.linalg.norm(amplitudes)

    # The original circuit leaves each logical qubit where it began, so it is moved to where the result leaves it.
    unrouted = _run(expected.steps_on(part), start)
    entry_axes = [1 + part.index(qubit) for qubit in logical]
    exit_axes = [1 + part.index(end_of[qubit]) for qubit in logical]
    routed = unrouted._replace(vectors=np.moveaxis(unrouted.vectors, entry_axes, exit_axes))
    return routed, _run(found.steps_on(part), start)


def _run(steps: list[_Step], start: Matrix) -> _Branches:
    branches = _Branches(start[np.newaxis], [frozenset()])
    for step in steps:
        if isinstance(step.operation, Measure | Reset):
            branches = _collapsed(branches, step)
        else:
            vectors = _applied(_matrix_of(step.operation), step.qubits, branches.vectors)
            branches = branches._replace(vectors=vectors)
    return branches


def _matrix_of(operation: Operation) -> Matrix:
    try:
        return np.asarray(Operator(operation).data)
    except QiskitError:
        raise Undecidable(
            f"the result is not Clifford in small blocks, and its {operation.name} has no matrix"
        ) from None


def _applied(matrix: Matrix, qubits: list[int], vectors: Matrix) -> Matrix:
    # Qiskit's matrices have their first qubit as the lowest bit, which is the last axis.
    axes = [1 + qubit for qubit in reversed(qubits)]
    k = len(qubits)
    product = np.tensordot(matrix.reshape([2] * (2 * k)), vectors, (range(k, 2 * k), axes))
    return np.moveaxis(product, range(k), axes)


def _collapsed(branches: _Branches, step: _Step) -> _Branches:
    """Split each branch by the outcome of a measurement or a reset, and keep those that can occur."""
    halves = []
    records = []
    for outcome in (0, 1):
        left_behind = 0 if isinstance(step.operation, Reset) else outcome
        matrix = np.zeros((2, 2), np.complex128)
        matrix[left_behind, outcome] = 1
        half = _applied(matrix, step.qubits, branches.vectors)
        norms = np.linalg.norm(half.reshape(len(half), -1), axis=1)
        possible = np.flatnonzero(norms > _NEGLIGIBLE_NORM)
        halves.append(half[possible])
        for index in possible:
            record = branches.records[index]
            records.append(record.union(step.clbits) if outcome else record.difference(step.clbits))

    vectors = np.concatenate(halves)
    if vectors.size > _MOST_AMPLITUDES:
        raise Undecidable(_TOO_LARGE)
    return _Branches(vectors, records)


def _are_same_up_to_phase(first: _Branches, second: _Branches) -> bool:
    """Whether each record has the same density matrix in both.

    That is ρ = Σ |b⟩⟨b| over the record's branches b. It is too large to form, so ρ|v⟩ is compared for a random v.
    """
    vector = _random_entries(first.vectors.shape[1:], seed=1)
    differences: defaultdict[frozenset[int], Matrix] = defaultdict(lambda: np.zeros_like(vector))
    for sign, branches in [(1, first), (-1, second)]:
        for record, branch in zip(branches.records, branches.vectors, strict=True):
            differences[record] += sign * np.vdot(branch, vector) * branch
    return bool(sum(np.linalg.norm(difference) for difference in differences.values()) <= _TOLERANCE)


def _random_entries(shape: Sequence[int], seed: int) -> Matrix:
    """Complex Gaussian entries. They only need to be unrelated to the circuit, so a fixed seed will do."""
    real, imaginary = np.random.default_rng(seed).normal(size=(2, *shape))
    return np.asarray(real + 1j * imaginary)
