"""The cross-check of a mixed state: Stim compares the stabilizer groups, and Qiskit the density matrices.

The source is either a list of generators, or something that the referees hold as a pure state on more qubits. The
state's own qubits are then the *system*, and the others its *environment*.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass

import numpy as np
import stim

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._dense import to_density_matrix
from tg_quantum.adapters._sources import Kind, SourceContent
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._mixed import as_mixed
from tg_quantum.verify._report import CannotCheck, Check, Disagreement, SignsDiffer, pauli_text, run_check
from tg_quantum.verify.referees._memory import require_tableau, require_vector
from tg_quantum.verify.states._case import Case
from tg_quantum.verify.states._differences import describe_wrong_stabilizer
from tg_quantum.verify.states._references import Reference, as_stim_paulis, of_definition, reference_of

_ENTRY_TOLERANCE = 1e-6
"""On each entry of a density matrix. It is well above the rounding that a long run gathers."""

_HOLD_EVERY_QUBIT = sys.maxsize
"""A value for ``most_held`` that no state exceeds, so no idle qubit is left out and every qubit has a position."""


class MixedCheck:
    """Compares the given state with what the referees make of the source, when either of the two is mixed."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._given = as_mixed(case.given)
        self._num_qubits = case.conversion.state.num_qubits
        self._dense_qubits = case.dense_qubits
        self._expected = _expected_state(case.conversion, case.content, case.dense_qubits)

    def run(self) -> list[Check]:
        return [
            run_check("Stim stabilizers", self._check_stabilizers),
            run_check("Qiskit density matrix", self._check_density_matrix),
        ]

    def _check_stabilizers(self) -> str:
        self._case.require_same_size(self._num_qubits)
        expected = _independent(self._expected.generators(), self._num_qubits)
        with self._case.with_excuses(Disagreement):
            return _compare_groups(self._given.stabilizers(), expected, self._num_qubits)

    def _check_density_matrix(self) -> str:
        n = self._num_qubits
        self._case.require_same_size(n)
        # A density matrix on n qubits is as large as a vector on 2n.
        if n == 0 or 2 * n > self._dense_qubits:
            raise CannotCheck(f"{n} qubits; density matrices are compared up to {self._dense_qubits // 2}")
        require_vector(2 * n)
        error = np.abs(self._expected.density_matrix() - to_density_matrix(self._given)).max()
        if error <= _ENTRY_TOLERANCE:
            return f"{4**n:,} entries agree"
        # Moving a unit vector by d moves an entry by at most 2d. But a wrong state's entries may be as near as that.
        if error <= _ENTRY_TOLERANCE + 2 * self._case.slack:
            raise CannotCheck(f"the density matrices differ by up to {error:.3g}, which rounding could explain")
        raise Disagreement(f"the density matrices differ by up to {error:.3g}")


def _compare_groups(given: list[stim.PauliString], expected: list[stim.PauliString], num_qubits: int) -> str:
    """Stim completes the k expected generators to a tableau, whose inverse takes them to Z on the first k qubits.

    So a Pauli is in their group if the inverse takes it to a product of those Zs.
    """
    inverse = _completed(expected, num_qubits).inverse()
    with_wrong_sign = []
    for pauli in sorted(given, key=lambda pauli: pauli.weight):
        image = inverse(pauli)
        is_member_up_to_sign = not image.pauli_indices("XY") and image[len(expected) :].weight == 0
        if not is_member_up_to_sign:
            raise Disagreement(describe_wrong_stabilizer(pauli_text(pauli), only_sign_differs=False))
        if image.sign != 1:
            with_wrong_sign.append(pauli)
    if len(given) != len(expected):
        raise Disagreement(f"the given state has {len(given)} independent stabilizers, and Stim's {len(expected)}")
    if with_wrong_sign:
        raise SignsDiffer(describe_wrong_stabilizer(pauli_text(with_wrong_sign[0]), only_sign_differs=True))
    return f"{len(given)} signed stabilizers agree"


@dataclass(frozen=True)
class _Listed:
    """The state that is uniform on the space which some generators fix."""

    paulis: list[stim.PauliString]
    num_qubits: int

    def generators(self) -> list[stim.PauliString]:
        return self.paulis

    def density_matrix(self) -> Matrix:
        """The product of 1 + P over the generators, scaled to trace 1."""
        from qiskit.quantum_info import Pauli

        product = np.eye(2**self.num_qubits, dtype=np.complex128)
        for pauli in self.paulis:
            letters = str(_padded(pauli, self.num_qubits))[1:].replace("_", "I")
            matrix = Pauli(letters[::-1]).to_matrix(sparse=True)  # Qiskit has qubit 0 on the right.
            product = product + pauli.sign * matrix @ product
        return np.asarray(product / np.trace(product))


@dataclass(frozen=True)
class _Purified:
    """The part of a referee's pure state that lies on some of its qubits."""

    reference: Reference
    system: list[int]
    """The referee's qubit for each of the state's."""
    dense_qubits: int

    def generators(self) -> list[stim.PauliString]:
        """With the environment's qubits put first, those of Stim's canonical generators that leave it alone."""
        whole = self.reference.inverse_tableau().inverse().to_stabilizers()
        environment = self._environment(len(whole))
        order = environment + self.system
        reordered = [pauli.sign * stim.PauliString([pauli[qubit] for qubit in order]) for pauli in whole]
        canonical = stim.Tableau.from_stabilizers(reordered).to_stabilizers(canonicalize=True)
        cut = len(environment)
        return [pauli.sign * pauli[cut:] for pauli in canonical if pauli[:cut].weight == 0]

    def density_matrix(self) -> Matrix:
        from qiskit.quantum_info import partial_trace

        width = self.reference.width
        if width > self.dense_qubits:
            raise CannotCheck(
                f"{width} qubits with the environment; dense vectors are compared up to {self.dense_qubits}"
            )
        vector = self.reference.whole_vector()
        matrix = partial_trace(vector, self._environment(vector.num_qubits)).data

        # The trace leaves the system's qubits in the referee's order, and they must come in the state's.
        in_referees_order = sorted(self.system)
        return _with_qubits_reordered(matrix, [in_referees_order.index(position) for position in self.system])

    def _environment(self, num_held: int) -> list[int]:
        return sorted(set(range(num_held)).difference(self.system))


def _with_qubits_reordered(matrix: Matrix, old_qubits: list[int]) -> Matrix:
    """The density matrix whose qubit k is the given one's qubit ``old_qubits[k]``."""
    # As a tensor, a matrix has n axes for its rows and then n for its columns. Qubit 0 is the lowest bit of an index,
    # so within each n the qubits run backwards: qubit q has the axis n - 1 - q.
    n = len(old_qubits)
    row_axes = [n - 1 - qubit for qubit in reversed(old_qubits)]
    column_axes = [n + axis for axis in row_axes]
    tensor = matrix.reshape([2] * (2 * n))
    return np.asarray(tensor.transpose(row_axes + column_axes).reshape(matrix.shape))


def _expected_state(conversion: AnyConversion, content: SourceContent, dense_qubits: int) -> _Listed | _Purified:
    num_qubits = conversion.state.num_qubits
    if conversion.kind is Kind.STABILIZERS:
        return _Listed(as_stim_paulis(content), num_qubits)
    if conversion.kind is Kind.MIXED:
        reference: Reference = of_definition(content.purification(), _HOLD_EVERY_QUBIT)
        return _Purified(reference, list(range(num_qubits)), dense_qubits)
    reference = reference_of(conversion, content, _HOLD_EVERY_QUBIT)
    return _Purified(reference, reference.held_positions, dense_qubits)


def _independent(paulis: list[stim.PauliString], num_qubits: int) -> list[stim.PauliString]:
    """An independent subset of the Paulis: the ones that Stim keeps when it completes them to a tableau."""
    require_tableau(num_qubits)
    padded = [_padded(pauli, num_qubits) for pauli in paulis]
    try:
        tableau = _completed(padded, num_qubits)
    except ValueError:
        raise Disagreement("Stim finds that the generators do not fix any state") from None
    outputs = (tableau.z_output(qubit) for qubit in range(num_qubits))
    return [output for output in outputs if output in padded]


def _completed(paulis: list[stim.PauliString], num_qubits: int) -> stim.Tableau:
    """A tableau whose Z outputs are first the independent ones among the Paulis, and then some outside their group."""
    if not paulis:
        paulis = [stim.PauliString(num_qubits)]  # The identity tells Stim the size.
    return stim.Tableau.from_stabilizers(paulis, allow_redundant=True, allow_underconstrained=True)


def _padded(pauli: stim.PauliString, num_qubits: int) -> stim.PauliString:
    return pauli + stim.PauliString(num_qubits - len(pauli))
