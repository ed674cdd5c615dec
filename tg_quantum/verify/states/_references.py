"""How Stim and Qiskit arrive at the state of each kind of source.

A *reference* is that state. It is worked out only when a check asks for it, and in the form that the check needs.

To save room, a referee may leave out *idle* qubits, which stay in |0⟩. It *holds* the others, and numbers them from 0;
those numbers are *positions*. For example, if "H 0; CX 0 2" is replayed without its idle qubit 1:

    source_qubits   [0, 2]        for each position, the circuit's qubit that is held there (``CircuitReplay.held``)
    positions       [0, None, 1]  for each qubit of the state, its position
    held_positions  [0, 1]        the same without the Nones
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import stim

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE, Kind, SourceContent
from tg_quantum.core._arguments import parse_pauli
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._state import TwoGraphState
from tg_quantum.verify._report import CannotCheck, Disagreement
from tg_quantum.verify.referees._dense_referee import DenseReferee
from tg_quantum.verify.referees._memory import require_tableau
from tg_quantum.verify.referees._operators import num_qubits_of
from tg_quantum.verify.referees._phase import Anchor, MixingCounter, PhaseReferee, require_time
from tg_quantum.verify.referees._referees import Referee
from tg_quantum.verify.referees._stim_referee import StimReferee
from tg_quantum.verify.states._replays import CircuitReplay, Definition

if TYPE_CHECKING:
    import networkx as nx
    from qiskit.quantum_info import Clifford, Statevector

_WIDEST_VECTOR_FOR_STIM = 14
"""Stim's time to turn a dense vector into a tableau more than doubles with each qubit."""

_NO_VECTOR_TO_MAKE = 0
"""The ``width`` of a reference whose vector exists already. It is below any limit, so its amplitudes are compared."""


class Reference(ABC):
    """The state that a source should give, in each of the forms that the checks compare."""

    def __init__(self, width: int, positions: Sequence[int | None]) -> None:
        self.width = width
        """The number of qubits of the dense vector that must be made for ``amplitudes``."""
        self.positions = positions
        """The referee's qubit for each of the state's; None if it is left out, since the source leaves it in |0⟩."""

    @property
    def held_positions(self) -> list[int]:
        return [position for position in self.positions if position is not None]

    @abstractmethod
    def inverse_tableau(self) -> stim.Tableau:
        """A tableau that takes the state of all the referee's qubits to |0…0⟩."""

    @abstractmethod
    def amplitudes(self) -> Matrix:
        """The vector of the state's qubits that have a position, in the state's order."""

    def whole_vector(self) -> Statevector:
        """The vector of all the referee's qubits, with those that resets have discarded."""
        from qiskit.quantum_info import Statevector

        return Statevector(self.amplitudes())


class ReplayedReference(Reference):
    """The state that a new referee reaches when ``replay`` is called on it.

    The referee's qubit k is the source's qubit ``source_qubits[k]``, and ``operations`` is the replay's length.
    """

    def __init__(
        self,
        source_qubits: Sequence[int],
        positions: Sequence[int | None],
        operations: int,
        replay: Callable[[Referee], None],
    ) -> None:
        super().__init__(len(source_qubits), positions)
        self._source_qubits = source_qubits
        self._operations = operations
        self._replay = replay

    def inverse_tableau(self) -> stim.Tableau:
        referee = StimReferee(self._source_qubits, self._operations)
        self._replay(referee)
        return referee.simulator.current_inverse_tableau()

    def amplitudes(self) -> Matrix:
        return self._dense_referee().amplitudes(self.held_positions)

    def whole_vector(self) -> Statevector:
        return self._dense_referee().vector

    def _dense_referee(self) -> DenseReferee:
        referee = DenseReferee(self._source_qubits, self._operations)
        self._replay(referee)
        return referee

    def anchor(self) -> Anchor:
        """A basis state of the qubits that have a position, and the phase of its amplitude."""
        # The time is asked twice, since even the dry run that counts the costly steps may take too long.
        require_time(self.width, self._operations, mixing_steps=0)
        counter = MixingCounter(self._source_qubits)
        self._replay(counter)
        require_time(self.width, self._operations, counter.mixing_steps)

        referee = PhaseReferee(self._source_qubits)
        self._replay(referee)
        return Anchor(referee.bits[self.held_positions], referee.phase)


class _VectorReference(Reference):
    """A dense vector that the user gave."""

    def __init__(self, vector: Matrix) -> None:
        super().__init__(_NO_VECTOR_TO_MAKE, range(num_qubits_of(vector)))
        self._vector = vector

    def inverse_tableau(self) -> stim.Tableau:
        qubits = range(num_qubits_of(self._vector))
        if len(qubits) > _WIDEST_VECTOR_FOR_STIM:
            raise CannotCheck(f"Stim is slow to read a dense vector of more than {_WIDEST_VECTOR_FOR_STIM} qubits")
        referee = StimReferee(qubits)
        referee.prepare(self._vector, qubits)
        return referee.simulator.current_inverse_tableau()

    def amplitudes(self) -> Matrix:
        return self._vector / np.linalg.norm(self._vector)


class _TableauReference(Reference):
    """A source that has stabilizers and no phase: Stim's or Qiskit's tableau, a simulator, or a list of Paulis."""

    def __init__(self, kind: Kind, content: SourceContent, num_qubits: int) -> None:
        super().__init__(num_qubits, range(num_qubits))
        self._kind = kind
        self._content = content

    def inverse_tableau(self) -> stim.Tableau:
        return self._inverse

    @cached_property
    def _inverse(self) -> stim.Tableau:
        require_tableau(self.width)
        inverse = _inverse_tableau_of(self._kind, self._content)
        if len(inverse) != self.width:
            raise Disagreement(f"we read {self.width} qubits, and Stim {len(inverse)}")
        return inverse

    def amplitudes(self) -> Matrix:
        """The vector that Qiskit gets by running its own circuit for the tableau."""
        from qiskit.quantum_info import Clifford, Statevector

        if self.width == 0:
            return np.ones(1, np.complex128)
        x2x, x2z, z2x, z2z, x_signs, z_signs = self._inverse.inverse().to_numpy()
        clifford = Clifford(np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]]))
        return np.asarray(Statevector(clifford.to_circuit()).data)


def reference_of(conversion: AnyConversion, content: SourceContent, most_held: int) -> Reference:
    """The reference for what was converted. If it has more than ``most_held`` qubits, the idle ones are left out."""
    kind = conversion.kind
    if kind in CIRCUITS:
        replay = CircuitReplay(conversion, content, most_held)
        return ReplayedReference(replay.held, replay.positions, replay.operations, replay.run_on)
    if kind in WITHOUT_PHASE:
        return _TableauReference(kind, content, conversion.state.num_qubits)
    if kind in (Kind.GRAPH, Kind.STATE):
        return of_definition(content, most_held)
    return _VectorReference(np.asarray(content, np.complex128).ravel())


def of_definition(source: TwoGraphState | nx.Graph, most_held: int) -> ReplayedReference:
    """The reference for a state or a graph, which the referees prepare gate by gate."""
    definition = Definition.of_state(source) if isinstance(source, TwoGraphState) else Definition.of_graph(source)
    vertices = range(definition.num_qubits)
    idle = definition.vertices_in_zero() if len(vertices) > most_held else set()
    held = [vertex for vertex in vertices if vertex not in idle]
    position_of = {vertex: position for position, vertex in enumerate(held)}
    return ReplayedReference(
        source_qubits=held,
        positions=[position_of.get(vertex) for vertex in vertices],
        operations=len(held),
        replay=lambda referee: definition.prepare(referee, position_of),
    )


def as_stim_paulis(stabilizers: Iterable[str | stim.PauliString]) -> list[stim.PauliString]:
    """Convert stabilizers to Stim's. Text goes through our own reader, which takes more spellings than Stim's."""
    paulis = []
    for stabilizer in stabilizers:
        if isinstance(stabilizer, str):
            is_negative, letters, _ = parse_pauli(stabilizer)
            paulis.append(stim.PauliString(f"-{letters}" if is_negative else letters))
        else:
            paulis.append(stabilizer)
    return paulis


def _inverse_tableau_of(kind: Kind, content: SourceContent) -> stim.Tableau:
    inverse: stim.Tableau
    match kind:
        case Kind.SIMULATOR:
            inverse = content.current_inverse_tableau()
        case Kind.TABLEAU:
            inverse = content.inverse()
        case Kind.STABILIZERS:
            inverse = _inverse_tableau_fixed_by(as_stim_paulis(content))
        case Kind.CLIFFORD:
            inverse = _inverse_tableau_fixed_by(_stabilizers_of_clifford(content))
        case _:
            inverse = _inverse_tableau_fixed_by(_stabilizers_of_clifford(content.clifford))
    return inverse


def _stabilizers_of_clifford(clifford: Clifford) -> list[stim.PauliString]:
    rows = zip(clifford.stab_x, clifford.stab_z, clifford.stab_phase, strict=True)
    return [stim.PauliString.from_numpy(xs=xs, zs=zs, sign=-1 if is_negative else 1) for xs, zs, is_negative in rows]


def _inverse_tableau_fixed_by(stabilizers: list[stim.PauliString]) -> stim.Tableau:
    try:
        return stim.Tableau.from_stabilizers(stabilizers, allow_redundant=True).inverse()
    except ValueError:
        raise Disagreement("Stim finds that the generators do not fix one state") from None
