"""The cross-check of a mixed state: Stim compares the stabilizer groups, and Qiskit the density matrices."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import stim

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._dense import to_density_matrix
from tg_quantum.adapters._sources import Kind
from tg_quantum.core._mixed import MixedState
from tg_quantum.verify._report import CannotCheck, Disagreement, sparse
from tg_quantum.verify.referees._memory import require_tableau, require_vector
from tg_quantum.verify.states._references import Reference, of_definition, reference_of, stim_paulis


def _independent(paulis: list[Any], n: int) -> list[Any]:
    """Stim puts the independent ones first in its tableau, and fills it up with Paulis outside their group."""
    require_tableau(n)
    padded = [pauli + stim.PauliString(n - len(pauli)) for pauli in paulis] or [stim.PauliString(n)]
    try:
        tableau = stim.Tableau.from_stabilizers(padded, allow_redundant=True, allow_underconstrained=True)
    except ValueError:
        raise Disagreement("Stim finds that the generators do not fix any state") from None
    return [pauli for pauli in map(tableau.z_output, range(n)) if pauli in padded]


def _on_the_system(reference: Reference) -> list[Any]:
    """With the environment's qubits first, those of Stim's canonical generators that leave it alone."""
    whole = reference.inverse_tableau().inverse().to_stabilizers()
    others = sorted(set(range(len(whole))).difference(reference.positions))
    order = [*others, *reference.positions]
    moved = [pauli.sign * stim.PauliString([pauli[q] for q in order]) for pauli in whole]
    reduced = stim.Tableau.from_stabilizers(moved).to_stabilizers(canonicalize=True)
    return [pauli.sign * pauli[len(others) :] for pauli in reduced if not pauli[: len(others)].weight]


class MixedCheck:
    def __init__(self, conversion: AnyConversion, content: Any, given: MixedState, dense_qubits: int) -> None:
        self._given, self._n, self._most = given, conversion.state.num_qubits, dense_qubits
        self._listed = stim_paulis(content) if conversion.kind is Kind.STABILIZERS else None
        if conversion.kind is Kind.MIXED:
            self._reference = replace(of_definition(content.purification(), sys.maxsize), positions=range(self._n))
        elif self._listed is None:
            self._reference = reference_of(conversion, content, sys.maxsize)

    def _require_same_size(self) -> None:
        if self._given.num_qubits != self._n:
            raise Disagreement(f"the state has {self._given.num_qubits} qubits and the source {self._n}")

    def with_stim(self) -> str:
        """Stim completes the source's generators to a tableau, and ours must be products of just those."""
        self._require_same_size()
        theirs = _independent(_on_the_system(self._reference) if self._listed is None else self._listed, self._n)
        inverse = stim.Tableau.from_stabilizers(
            theirs or [stim.PauliString(self._n)], allow_redundant=True, allow_underconstrained=True
        ).inverse()
        ours = self._given.stabilizers()
        for pauli in sorted(ours, key=lambda pauli: pauli.weight):
            image = inverse(pauli)
            is_member = not image.pauli_indices("XY") and not image[len(theirs) :].weight
            if not is_member or image.sign != 1:
                how = "the opposite sign" if is_member else "no such stabilizer"
                raise Disagreement(f"the given state has the stabilizer {sparse(pauli)}, and Stim's state has {how}")
        if len(ours) != len(theirs):
            raise Disagreement(f"the given state has {len(ours)} independent stabilizers, and Stim's {len(theirs)}")
        return f"{len(ours)} signed stabilizers agree"

    def _density_matrix(self) -> Any:
        from qiskit.quantum_info import Pauli, Statevector, partial_trace

        if self._listed is not None:
            projector = np.eye(1 << self._n, dtype=np.complex128)
            for pauli in self._listed:
                label = str(pauli + stim.PauliString(self._n - len(pauli)))[:0:-1].replace("_", "I")
                projector = projector + pauli.sign * Pauli(label).to_matrix(sparse=True) @ projector
            return projector / np.trace(projector)
        reference = self._reference
        if reference.width > self._most:
            raise CannotCheck(
                f"{reference.width} qubits with the environment; dense vectors are compared up to {self._most}"
            )
        vector = Statevector(reference.amplitudes()) if reference.vector is None else reference.vector()
        kept: list[Any] = list(reference.positions)
        matrix = partial_trace(vector, [q for q in range(vector.num_qubits) if q not in kept]).data
        axes = [self._n - 1 - sorted(kept).index(position) for position in reversed(kept)]
        return (
            matrix.reshape([2] * 2 * self._n).transpose(axes + [self._n + axis for axis in axes]).reshape(matrix.shape)
        )

    def with_qiskit(self) -> str:
        self._require_same_size()
        if not 0 < 2 * self._n <= self._most:
            raise CannotCheck(f"{self._n} qubits; density matrices are compared up to {self._most // 2}")
        require_vector(2 * self._n)
        if not (error := np.abs(self._density_matrix() - to_density_matrix(self._given)).max()) <= 1e-6:
            raise Disagreement(f"the density matrices differ by up to {error:.3g}")
        return f"{4**self._n:,} entries agree"
