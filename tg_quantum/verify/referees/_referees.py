"""Stim's simulator and Qiskit's Statevector, behind the few calls that a replay needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import stim

from tg_quantum.adapters._dense import to_statevector
from tg_quantum.core._arguments import shorten
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._state import TwoGraphState
from tg_quantum.simulation._trace import DEFERRED
from tg_quantum.verify._report import DENSE_QUBITS, CannotCheck, Disagreement, SignsDiffer, sparse
from tg_quantum.verify.referees._memory import require_tableau

Product = list[tuple[str, int]]
"""A Pauli product as (letter, qubit) factors, multiplied from the left."""

INTO_Z = {"X": "H", "Y": "H_YZ", "Z": "I"}
"""Each exchanges its Pauli with Z, and is its own inverse."""

_AMPLITUDE_TOLERANCE = 1e-6
_DENSE_WORK = 1 << 31
_CALL_OVERHEAD = 1 << 14
_STIM_CALLS = 20_000_000
_SHORTENING_ROUNDS = 8


def _impossible(product: Product, outcome: int, names: Sequence[int]) -> Disagreement:
    observable = shorten("*".join(f"{letter}{names[qubit]}" for letter, qubit in product)) or "the identity"
    return Disagreement(f"our outcome {outcome} for {observable} is impossible there")


def require_replayable(operations: int) -> None:
    if operations > _STIM_CALLS:
        raise CannotCheck(f"the run has more than {_STIM_CALLS:,} operations to replay")


class StimReferee:
    """``names`` has the source's number for each qubit that is held."""

    def __init__(self, names: Sequence[int], operations: int = 0) -> None:
        require_replayable(operations)
        require_tableau(len(names))
        self.names = names
        self.simulator = stim.TableauSimulator()
        self.simulator.set_num_qubits(len(names))

    def instruction(self, instruction: Any) -> None:
        self.simulator.do(instruction)

    def unitary(self, matrix: Matrix, tableau: Any, qubits: Sequence[int]) -> None:
        self.simulator.do_tableau(tableau, list(qubits))

    def turn(self, angle: float) -> None:
        """A tableau has no global phase."""

    def pauli(self, letter: str, qubit: int) -> None:
        getattr(self.simulator, letter.lower())(qubit)

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        """Project distinct qubits. Stim is much quicker on many at a time."""
        for qubit in (qubit for qubit, outcome in zip(qubits, outcomes, strict=True) if outcome == DEFERRED):
            require_tableau(self.simulator.num_qubits + 1)
            self.simulator.swap(qubit, self.simulator.num_qubits)
            self.simulator.do(stim.Circuit(f"{INTO_Z[letter]} {qubit}"))
        postselect = getattr(self.simulator, f"postselect_{letter.lower()}")
        for value in (0, 1):
            chosen = [qubit for qubit, outcome in zip(qubits, outcomes, strict=True) if outcome == value]
            try:
                postselect(chosen, desired_value=bool(value))
            except ValueError:
                peek = getattr(self.simulator, f"peek_{letter.lower()}")
                wrong = next((qubit for qubit in chosen if peek(qubit) == 2 * value - 1), chosen[0])
                raise _impossible([(letter, wrong)], value, self.names) from None

    def project(self, product: Product, outcome: int) -> None:
        observable = stim.PauliString("*".join(f"{letter}{qubit}" for letter, qubit in product))
        if self.simulator.peek_observable_expectation(observable) == 2 * outcome - 1:
            raise _impossible(product, outcome, self.names)
        if observable.weight:
            self.simulator.postselect_observable(observable, desired_value=bool(outcome))

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        try:
            tableau = stim.Tableau.from_state_vector(vector, endian="little")
        except ValueError:
            raise Disagreement("Stim finds that the vector is no stabilizer state") from None
        self.simulator.do_tableau(tableau, list(qubits))


def _shortened(wrong: Any, generators: list[Any], is_wrong: Callable[[Any], bool]) -> Any:
    """Multiply by generators for as long as that gives a shorter stabilizer that is still wrong."""
    for _ in range(_SHORTENING_ROUNDS):
        before = wrong.weight
        for generator in generators:
            if (product := wrong * generator).weight < wrong.weight and is_wrong(product):
                wrong = product
        if wrong.weight == before:
            break
    return wrong


def compare_stabilizers(generators: list[Any], inverse: stim.Tableau, positions: list[int], names: list[int]) -> str:
    """Pulled back through Stim's inverse tableau, each of the state's generators must become a product of +Z's."""
    moved = list(positions) != list(range(len(inverse)))

    def expectation(pauli: Any) -> int:
        if moved:
            xs, zs = np.zeros((2, len(inverse)), np.bool_)
            xs[positions], zs[positions] = pauli.to_numpy()
            pauli = stim.PauliString.from_numpy(xs=xs, zs=zs, sign=pauli.sign)
        image = inverse(pauli)
        return 0 if image.to_numpy(bit_packed=True)[0].any() else int(image.sign.real)

    values = [expectation(generator) for generator in generators]
    if wrong := [generator for generator, value in zip(generators, values, strict=True) if value != 1]:
        shortest = _shortened(min(wrong, key=lambda pauli: pauli.weight), generators, lambda p: expectation(p) != 1)
        how = "the opposite sign" if expectation(shortest) else "no such stabilizer"
        why = f"the given state has the stabilizer {sparse(shortest, names)}, and Stim's state has {how}"
        raise SignsDiffer(why) if all(values) else Disagreement(why)
    return f"{len(generators)} signed stabilizers agree"


@cache
def stim_matrix(name: str) -> Matrix:
    """Stim's matrix, with its single-precision 1/√2 restored."""
    parts = np.asarray(stim.gate_data(name).unitary_matrix).astype(np.complex128).view(np.float64)
    exact = np.where(np.abs(np.abs(parts) - math.sqrt(0.5)) < 1e-6, np.sign(parts) * math.sqrt(0.5), parts)
    return np.asarray(exact.view(np.complex128))


class DenseReferee:
    def __init__(self, names: Sequence[int], operations: int = 0) -> None:
        self.names, num_qubits = names, len(names)
        if operations * ((1 << num_qubits) + _CALL_OVERHEAD) > _DENSE_WORK:
            raise CannotCheck(f"{operations:,} operations on a dense vector of {num_qubits} qubits take too long")
        from qiskit.quantum_info import Statevector

        self.vector = Statevector.from_int(0, (2,) * num_qubits or 1)

    def turn(self, angle: float) -> None:
        self.vector *= np.exp(1j * angle)

    def evolve(self, operation: Any, qubits: Sequence[int]) -> None:
        self.vector = self.vector.evolve(operation, list(qubits))

    def instruction(self, instruction: Any) -> None:
        for group in instruction.target_groups():
            if instruction.name.startswith("SPP"):
                plus, minus = self._halves([(target.pauli_type, target.value) for target in group])
                if sum(target.is_inverted_result_target for target in group) % 2:
                    plus, minus = minus, plus
                self.vector = plus + minus * (1j if instruction.name == "SPP" else -1j)
            else:
                self.evolve(stim_matrix(instruction.name), [target.value for target in group])

    def pauli(self, letter: str, qubit: int) -> None:
        self.evolve(stim_matrix(letter), [qubit])

    def _halves(self, product: Product) -> tuple[Any, Any]:
        """The parts of the vector in the +1 and the -1 eigenspace."""
        flipped = self.vector
        for letter, qubit in reversed(product):
            flipped = flipped.evolve(stim_matrix(letter), [qubit])
        return (self.vector + flipped) / 2, (self.vector - flipped) / 2

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            if outcome != DEFERRED:
                self.project([(letter, qubit)], outcome)
                continue
            if (fresh := self.vector.num_qubits) >= max(DENSE_QUBITS, len(self.names)):
                raise CannotCheck("with a qubit for each reset, the dense vector grows too large")
            self.vector = self.vector.expand(type(self.vector).from_label("0"))
            self.evolve(stim_matrix("SWAP"), [qubit, fresh])
            self.evolve(stim_matrix(INTO_Z[letter]), [qubit])

    def project(self, product: Product, outcome: int) -> None:
        kept = self._halves(product)[outcome]
        norm = np.linalg.norm(kept.data)
        if norm < _AMPLITUDE_TOLERANCE:
            raise _impossible(product, outcome, self.names)
        self.vector = kept / norm

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        """Put a vector on qubits that are in |0⟩."""
        index = np.arange(self.vector.dim)
        own = sum((index >> qubit & 1) << place for place, qubit in enumerate(qubits))
        others = index & ~sum(1 << qubit for qubit in qubits)
        self.vector = type(self.vector)(self.vector.data[others] * vector[own])

    def amplitudes(self, positions: Sequence[int]) -> Matrix:
        """The vector on the qubits at ``positions``, with any others at 0."""
        index = np.zeros(1, np.int64)
        for position in positions:
            index = np.concatenate([index, index | 1 << position])
        return np.asarray(self.vector.data[index])


def compare_amplitudes(
    reference: Matrix, state: TwoGraphState, with_phase: bool, slack: float, names: list[int] | None
) -> str:
    """``slack`` allows for gates that were rounded. ``names`` has the qubits' numbers, if some were left out."""
    ours = to_statevector(state)
    overlap = np.vdot(reference, ours)
    if not with_phase and abs(overlap) > _AMPLITUDE_TOLERANCE:
        reference = reference * overlap / abs(overlap)
    errors = np.abs(ours - reference)
    if not np.linalg.norm(errors) <= _AMPLITUDE_TOLERANCE + slack:
        worst = int((errors > errors.max() / 2).argmax())  # The first of the worst, whatever the rounding.
        only_phase = abs(abs(overlap) - 1) < _AMPLITUDE_TOLERANCE**2
        raise Disagreement(
            f"the amplitude of |{format(worst, f'0{state.num_qubits}b')[::-1]}⟩ is {ours[worst]:.6g} "
            f"in the given state and {np.round(reference[worst], 12) + 0:.6g} in Qiskit"
            + (f", on the qubits {shorten(', '.join(map(str, names)))}" if names else "")
            + (f"; only the global phase differs, by {np.angle(overlap):.6g}" if only_phase else "")
        )
    nearly = f" to within {np.linalg.norm(errors):.1g}" if np.linalg.norm(errors) > _AMPLITUDE_TOLERANCE else ""
    return (
        f"{len(ours):,} amplitudes agree{nearly}, {'global phase included' if with_phase else 'up to a global phase'}"
    )
