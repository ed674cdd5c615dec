"""Stim's tableau simulator as a referee. It knows every stabilizer with its sign, but no global phase."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import stim

from tg_quantum.core._cliffords import Matrix
from tg_quantum.simulation._trace import DEFERRED
from tg_quantum.verify._report import CannotCheck, Disagreement
from tg_quantum.verify.referees._memory import require_tableau
from tg_quantum.verify.referees._operators import INTO_Z, Product, as_pauli_string, impossible_outcome

_MOST_OPERATIONS = 20_000_000
"""A replay makes a Python call or more for each operation, so a longer run is skipped for the time that it takes."""

_EIGENVALUES = (+1, -1)
"""Of the outcomes 0 and 1."""


class _Methods(NamedTuple):
    """The methods of Stim's simulator for one Pauli."""

    apply: Callable[[stim.TableauSimulator, int], None]
    peek: Callable[[stim.TableauSimulator, int], int]
    """Gives the expectation: +1, -1 or 0."""
    postselect: Callable[..., None]


_METHODS = {
    "X": _Methods(stim.TableauSimulator.x, stim.TableauSimulator.peek_x, stim.TableauSimulator.postselect_x),
    "Y": _Methods(stim.TableauSimulator.y, stim.TableauSimulator.peek_y, stim.TableauSimulator.postselect_y),
    "Z": _Methods(stim.TableauSimulator.z, stim.TableauSimulator.peek_z, stim.TableauSimulator.postselect_z),
}


def require_replayable(operations: int) -> None:
    if operations > _MOST_OPERATIONS:
        raise CannotCheck(f"the run has more than {_MOST_OPERATIONS:,} operations to replay")


class StimReferee:
    """Follows a run with Stim's tableau simulator. Its methods are explained in ``_referees.py``.

    Its qubit k is the source's qubit ``source_qubits[k]``, and ``operations`` is the length of the run to come.
    """

    def __init__(self, source_qubits: Sequence[int], operations: int = 0) -> None:
        require_replayable(operations)
        require_tableau(len(source_qubits))
        self.source_qubits = source_qubits
        self.simulator = stim.TableauSimulator()
        self.simulator.set_num_qubits(len(source_qubits))

    def apply_instruction(self, instruction: stim.CircuitInstruction) -> None:
        self.simulator.do(instruction)

    def apply_clifford(self, matrix: Matrix, tableau: stim.Tableau, qubits: Sequence[int]) -> None:
        """Apply a gate that is given in both forms. Only the subclasses, which follow the phase, read the matrix."""
        self.simulator.do_tableau(tableau, list(qubits))

    def apply_pauli(self, letter: str, qubit: int) -> None:
        _METHODS[letter].apply(self.simulator, qubit)

    def turn_phase(self, angle: float) -> None:
        """A tableau has no global phase."""

    def project(self, product: Product, outcome: int) -> None:
        observable = as_pauli_string(product)
        if self.simulator.peek_observable_expectation(observable) == -_EIGENVALUES[outcome]:
            raise impossible_outcome(product, outcome, self.source_qubits)
        if observable.weight:
            self.simulator.postselect_observable(observable, desired_value=bool(outcome))

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        """The qubits are gathered by outcome, because Stim is much quicker on many at a time."""
        with_zero, with_one = [], []
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            if outcome == 0:
                with_zero.append(qubit)
            elif outcome == 1:
                with_one.append(qubit)
            elif outcome == DEFERRED:
                self._swap_for_fresh(letter, qubit)
        if with_zero:
            self._postselect(letter, with_zero, 0)
        if with_one:
            self._postselect(letter, with_one, 1)

    def _swap_for_fresh(self, letter: str, qubit: int) -> None:
        fresh = self.simulator.num_qubits
        require_tableau(fresh + 1)
        self.simulator.swap(qubit, fresh)
        self.simulator.do(stim.Circuit(f"{INTO_Z[letter]} {qubit}"))

    def _postselect(self, letter: str, qubits: list[int], outcome: int) -> None:
        methods = _METHODS[letter]
        try:
            methods.postselect(self.simulator, qubits, desired_value=bool(outcome))
        except ValueError:
            opposed = (qubit for qubit in qubits if methods.peek(self.simulator, qubit) == -_EIGENVALUES[outcome])
            culprit = next(opposed, qubits[0])
            raise impossible_outcome([(letter, culprit)], outcome, self.source_qubits) from None

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        try:
            tableau = stim.Tableau.from_state_vector(vector, endian="little")
        except ValueError:
            raise Disagreement("Stim finds that the vector is no stabilizer state") from None
        self.simulator.do_tableau(tableau, list(qubits))

    def are_in_zero(self, qubits: Sequence[int]) -> bool:
        return all(self.simulator.peek_z(qubit) == +1 for qubit in qubits)
