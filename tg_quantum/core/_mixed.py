"""Mixed stabilizer states, held as a two-graph state with an environment."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

import numpy as np

from tg_quantum._support._display import with_picture
from tg_quantum._support._seam import service
from tg_quantum.core._arguments import as_num_qubits, as_pauli, as_qubit, shorten
from tg_quantum.core._gates import FROM_Z_BASIS, GATES
from tg_quantum.core._generators import as_paulis
from tg_quantum.core._graph import grown, induced
from tg_quantum.core._groups import group_of, logicals_of, purified, with_least_environment
from tg_quantum.core._info import (
    NO_PHASE,
    Described,
    StateInfo,
    info_of,
)
from tg_quantum.core._labels import Region, as_region, in_order_of
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._observables import as_observable, measure_product
from tg_quantum.core._stabilizers import Paulis
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    apply_gates,
    array_of,
    as_state,
    state_of,
)
from tg_quantum.core._user_gates import placed
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bits, Words, pack
from tg_quantum.gf2._random import Seed

if TYPE_CHECKING:
    import stim

_PICKLE_VERSION = 1


class MixedState(Described):
    """The uniform mixture over the space that some commuting Paulis fix: a code, or a part of a stabilizer state.

    It is mutable, like a ``TwoGraphState``, and begins maximally mixed.

    >>> code = tg.MixedState.from_stabilizers(["XXXX", "ZZZZ"])
    >>> code.num_qubits, tg.entropy(code, range(4)), code.expectation("YYYY")
    (4, 2, 1)
    """

    __slots__ = ("_n", "_pure")

    def __init__(self, num_qubits: int) -> None:
        n = as_num_qubits(num_qubits)
        self._adopt(array_of(TwoGraphState.from_edges(2 * n, [(v, n + v) for v in range(n)])), n)

    def _adopt(self, g: Words, n: int, info: StateInfo = NO_PHASE) -> None:
        self._pure = state_of(g)
        self._n = n
        self._info = info.without_phase()
        self._origin = None

    @classmethod
    def _of(cls, g: Words, n: int, info: StateInfo = NO_PHASE) -> Self:
        state = cls.__new__(cls)
        state._adopt(with_least_environment(g, n), n, info)
        return state

    @classmethod
    def from_stabilizers(cls, generators: Iterable[Any]) -> MixedState:
        """From commuting Pauli strings or ``stim.PauliString``, as many or as few as there are."""
        paulis, name = as_paulis(generators)
        return cls._of(purified(paulis, name), paulis.num_qubits)

    @classmethod
    def load(
        cls, path: Any, *, format: str | None = None, verify: bool = False, qubit_order: str | None = None
    ) -> MixedState:
        """From a file that ``save`` wrote, a list of stabilizers, a check matrix, or anything that ``load`` reads."""
        state: MixedState = service("load_mixed")(path, format, verify, qubit_order)
        return state

    @property
    def num_qubits(self) -> int:
        """The number of qubits, without the environment."""
        return self._n

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The name of each qubit, if the state that it came from had names."""
        return self._info.labels

    @property
    def coordinates(self) -> Mapping[int, tuple[float, ...]]:
        """The positions that a Stim circuit gave."""
        return dict(self._info.coordinates)

    def stabilizers(self) -> list[stim.PauliString]:
        """Independent signed generators, in a canonical form.

        >>> tg.partial_trace(tg.from_stim(["XXX", "ZZI", "-IZZ"]), [1]).stabilizers()
        [stim.PauliString("-ZZ")]
        """
        return _as_stim(generators_of(self))

    def logicals(self) -> list[tuple[stim.PauliString, stim.PauliString]]:
        """A pair (X, Z) for each logical qubit. They commute with the stabilizers and with the other pairs."""
        logical_xs, logical_zs = logicals_of(generators_of(self))
        return list(zip(_as_stim(self._unsigned(logical_xs)), _as_stim(self._unsigned(logical_zs)), strict=True))

    def _unsigned(self, rows: Bits) -> Paulis:
        """The Paulis, all with the sign +, that rows of bits [x | z] stand for."""
        n = self._n
        return Paulis(n, pack(rows[:, :n]), pack(rows[:, n:]), np.zeros(len(rows), np.bool_))

    def purification(self) -> TwoGraphState:
        """A pure state with these qubits first, then one of the environment for each bit of entropy."""
        g = with_least_environment(array_of(self._pure), self._n)
        info = self._info
        if info.labels is not None:
            environment = range(len(g) - EXTRA_ROWS - self._n)
            info = info._replace(labels=info.labels + tuple(f"e{k}" for k in environment))
        return state_of(g, info=info)

    def apply(self, gate: Any, *qubits: int) -> None:
        """As for a ``TwoGraphState``."""
        gates, _ = placed(gate, qubits, self._n)
        apply_gates(self._pure, gates)
        self._origin = None

    def measure(self, qubit: Any, *, basis: str = "Z", force: int | None = None, seed: Seed = None) -> int:
        """Measure a qubit or a Pauli product, and keep the part of the mixture that fits the outcome."""
        outcome = measure_product(array_of(self._pure), as_observable(qubit, basis, self._n), force, seed)
        self._origin = None
        return outcome

    def reset(self, qubit: int, *, basis: str = "Z", seed: Seed = None) -> None:
        """Trace a qubit out and put a fresh one in its place. Nothing is random here, so ``seed`` has no effect."""
        v, spare = as_qubit(qubit, self._n), self._pure.num_qubits
        axis = as_observable(v, basis, self._n).paulis[v]
        wider = state_of(grown(array_of(self._pure), spare + 1))
        apply_gates(wider, [(GATES["SWAP"], v, spare), (FROM_Z_BASIS[axis], v, v)])
        is_large = spare >= 2 * self._n
        self._pure = state_of(with_least_environment(array_of(wider), self._n)) if is_large else wider
        self._origin = None

    def expectation(self, pauli: Any) -> int:
        """The expectation, 1, 0 or -1, of a Pauli string."""
        return self._pure.expectation(as_pauli(pauli, self._n) + "I" * (self._pure.num_qubits - self._n))

    def copy(self) -> MixedState:
        """An independent copy."""
        state = self.__class__.__new__(self.__class__)
        state._adopt(array_of(self._pure.copy()), self._n, self._info)
        state._origin = self._origin
        return state

    def _permuted(self, order: Sequence[int]) -> Self:
        """Any qubits that ``order`` does not list are traced out."""
        others = np.setdiff1d(np.arange(self._pure.num_qubits), order)
        g = induced(array_of(self._pure), np.array([*order, *others], np.int64))
        return self._of(g, len(order), self._info.of_qubits(order))

    def __eq__(self, other: object) -> bool:
        """The same density matrix. A pure state may stand on the other side."""
        if not isinstance(other, MixedState | TwoGraphState):
            return NotImplemented
        ours, theirs = generators_of(self), generators_of(in_order_of(self, as_mixed(other)))
        parts = zip((ours.x, ours.z, ours.negative), (theirs.x, theirs.z, theirs.negative), strict=True)
        return self._n == other.num_qubits and all(np.array_equal(*pair) for pair in parts)

    __hash__ = None  # type: ignore[assignment]

    def __copy__(self) -> MixedState:
        return self.copy()

    def __deepcopy__(self, memo: object) -> MixedState:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _PICKLE_VERSION,
            "num_qubits": self._n,
            "purification": self._pure,
            **self._description_to_pickle(),
        }

    def __setstate__(self, saved: dict[str, Any]) -> None:
        if saved["version"] != _PICKLE_VERSION:
            raise TwoGraphError("this mixed state was pickled by a newer tg_quantum; upgrade to read it")
        self._adopt(array_of(saved["purification"]), saved["num_qubits"])
        self._restore_description(saved | {"has_phase": False})

    def __repr__(self) -> str:
        entropy = self.purification().num_qubits - self._n
        return f"<MixedState: {self._n} qubits, {self._n - entropy} stabilizers, entropy {entropy}>"

    def _repr_html_(self) -> str:
        group = generators_of(self)
        shown = [shorten(group.text(row)) for row in range(min(len(group.x), 12))]
        return with_picture(self, "\n".join([repr(self), *shown, *["…"] * (len(group.x) > 12)]))


def _as_stim(paulis: Paulis) -> list[stim.PauliString]:
    strings: list[stim.PauliString] = service("pauli_strings_of")(paulis)
    return strings


AnyState: TypeAlias = "StateLike | MixedState"

StateT = TypeVar("StateT", bound=TwoGraphState | MixedState, covariant=True)
"""The kind of state in a result, which is pure unless the run began in a mixed one."""


def as_any_state(value: Any) -> TwoGraphState | MixedState:
    return value if isinstance(value, MixedState) else as_state(value)


def as_mixed(value: Any) -> MixedState:
    if isinstance(value, MixedState):
        return value
    pure = as_state(value)
    return mixed_state_of(array_of(pure), pure.num_qubits, info_of(pure))


def mixed_state_of(g: Words, num_qubits: int, info: StateInfo = NO_PHASE) -> MixedState:
    """The state of the first qubits of an array. The array is neither changed nor kept."""
    return MixedState._of(g, num_qubits, info)


def whole_array(state: TwoGraphState | MixedState) -> Words:
    """The array of a state, with its environment if it has one."""
    return array_of(state._pure if isinstance(state, MixedState) else state)


def generators_of(state: TwoGraphState | MixedState) -> Paulis:
    return group_of(whole_array(state), state.num_qubits)


def partial_trace(state: AnyState, qubits: Region) -> MixedState:
    """The state of the other qubits, in their order, once these are traced out. Labels and coordinates stay.

    >>> tg.partial_trace(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0])
    <MixedState: 2 qubits, 1 stabilizers, entropy 1>
    """
    mixed = as_mixed(state)
    kept = np.setdiff1d(np.arange(mixed.num_qubits), as_region(qubits, mixed)).tolist()
    return mixed._permuted(kept)
