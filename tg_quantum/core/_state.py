"""The generalised two-graph state."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from tg_quantum._support._display import Text, with_picture
from tg_quantum.core import _polar, _queries
from tg_quantum.core._arguments import (
    as_angle,
    as_bits,
    as_count,
    as_num_qubits,
    as_pauli,
    as_qubit,
)
from tg_quantum.core._cliffords import TOLERANCE, split_angle
from tg_quantum.core._gates import FIRST_TWO_QUBIT, FROM_Z_BASIS, GATES, TO_Z_BASIS, Gates, call_gate
from tg_quantum.core._graph import build, edge_array, edge_count, grown, induced, tensor_product
from tg_quantum.core._info import (
    PLAIN,
    Described,
    StateInfo,
)
from tg_quantum.core._labels import Region, as_region, in_order_of
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, PHASE, Q, slice_length
from tg_quantum.core._measurement import RANDOM, call_measure_z
from tg_quantum.core._networkx import parts_of_graph
from tg_quantum.core._observables import as_observable, measure_product
from tg_quantum.core._queries import ExactAmplitude
from tg_quantum.core._rules import call_swp, canonise
from tg_quantum.core._user_gates import placed
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Bytes, Words, aligned_copy, count, members, row_bytes, unpack
from tg_quantum.gf2._random import Seed, generator, random_bits, toss

if TYPE_CHECKING:
    import networkx as nx

_PICKLE_VERSION = 1
_TERMS_SHOWN = 16


class TwoGraphState(Described):
    """A stabilizer state as the triple (G, R, Q) of Riera, Jacob and Parker, with its global phase.

    The state is |+…+⟩, CZ on every edge of G, Z on every loop, S on Q, then H on L, the vertices outside
    R. It is mutable, like a simulator, and begins as |0…0⟩. Vertex v is qubit v.

    >>> state = tg.TwoGraphState(2)
    >>> state.apply("H", 0)
    >>> state.apply("CX", 0, 1)
    >>> state.edges, state.probability("11")
    (((0, 1),), Fraction(1, 2))
    """

    __slots__ = ("_angle", "_g", "_n")

    def __init__(self, num_qubits: int) -> None:
        self._adopt(grown(None, as_num_qubits(num_qubits)))

    def _adopt(self, g: Words, angle: float = 0.0, info: StateInfo = PLAIN) -> None:
        self._g = g
        self._n = len(g) - EXTRA_ROWS
        self._angle = 0.0
        self._info = info
        self._origin = None
        if angle:
            add_to_phase(self, angle)

    @classmethod
    def _of(cls, g: Words, angle: float = 0.0, info: StateInfo = PLAIN) -> Self:
        state = cls.__new__(cls)
        state._adopt(g, angle, info)
        return state

    @classmethod
    def from_edges(
        cls,
        num_qubits: int,
        edges: Iterable[Iterable[int]],
        *,
        right: Iterable[int] | None = None,
        q: Iterable[int] = (),
        global_phase: float = 0.0,
    ) -> TwoGraphState:
        """The state (G, R, Q). The edge (v, v) is a loop; ``right=None`` puts every vertex in R.

        >>> tg.TwoGraphState.from_edges(2, [(0, 1)], right=[1]).expectation("ZZ")
        1
        """
        return cls._of(build(as_num_qubits(num_qubits), edges, right, q), as_angle(global_phase))

    @property
    def num_qubits(self) -> int:
        """The number of qubits, which are the vertices 0 … n - 1."""
        return self._n

    @property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The edges (v, w) of G with v ≤ w, sorted. A loop is (v, v)."""
        return tuple(map(tuple, edge_array(self._g, loops=True).tolist()))

    @property
    def left(self) -> frozenset[int]:
        """L: the vertices whose bits the parity checks determine."""
        return frozenset(members(self._g[LEFT]).tolist())

    @property
    def right(self) -> frozenset[int]:
        """R: the vertices whose bits are free."""
        return frozenset(range(self._n)) - self.left

    @property
    def q(self) -> frozenset[int]:
        """Q: the vertices of R with an odd linear term in p."""
        return frozenset(members(self._g[Q]).tolist())

    @property
    def global_phase(self) -> float:
        """The phase of the amplitude at x_R = 0, in radians from 0 to 2π."""
        return (int(self._g[PHASE, 0]) * math.pi / 4 + self._angle) % math.tau

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The name of each qubit, if the state came from a graph whose nodes were not 0 … n - 1."""
        return self._info.labels

    @property
    def coordinates(self) -> Mapping[int, tuple[float, ...]]:
        """The positions that a Stim circuit gave with ``QUBIT_COORDS``."""
        return MappingProxyType(self._info.coordinates)

    def apply(self, gate: Any, *qubits: int) -> None:
        """Apply a gate to each qubit, or to each pair of qubits, in order.

        ``gate`` is Stim's or Qiskit's name for a gate on one or two qubits; "N", "N_DAG", "LAMBDA" or "LAMBDA_DAG"
        (which is λ²); a word in H and N, applied from the left; a 2×2 or little-endian 4×4 matrix; or a Stim Tableau
        or Qiskit Clifford of any width. A named gate takes O(n²/64) steps at worst, and less on a sparse graph.

        >>> state = tg.TwoGraphState(2)
        >>> state.apply("X", 0, 1)
        >>> state.apply([[1, 0], [0, 1j]], 0)
        >>> state.amplitude("11")
        1j
        """
        code = GATES.get(gate) if type(gate) is str else None
        # One gate on plain integers is the common call, and skips the general checks.
        if code is not None and len(qubits) == 1 + (code >= FIRST_TWO_QUBIT):
            v, w = qubits[0], qubits[-1]
            in_range = type(v) is int and type(w) is int and 0 <= v < self._n and 0 <= w < self._n
            if in_range and (v != w or code < FIRST_TWO_QUBIT):
                call_gate(self._g, code, v, w)
                self._origin = None
                return
        gates, angle = placed(gate, qubits, self._n)
        apply_gates(self, gates)
        add_to_phase(self, angle)

    def swp(self, v: int, w: int) -> None:
        """Move v from L to R and its neighbour w from R to L. The graph changes; the vector does not.

        >>> state = tg.TwoGraphState.from_edges(2, [(0, 1)], right=[1])
        >>> state.swp(0, 1)
        >>> state.left
        frozenset({1})
        """
        v, w = as_qubit(v, self._n), as_qubit(w, self._n)
        if not unpack(self._g[LEFT], self._n)[v]:
            raise TwoGraphError(f"swp({v}, {w}) needs {v} in L, but it is in R; give the vertex of L first")
        if not unpack(self._g[v], self._n)[w]:
            raise TwoGraphError(f"swp({v}, {w}) needs an edge between them; choose a neighbour of {v}")
        call_swp(self._g, v, w)

    def canonical(self) -> TwoGraphState:
        """A copy in the unique form in which each vertex of L is smaller than its neighbours.

        >>> tg.TwoGraphState.from_edges(2, [(0, 1)], right=[0]).canonical().left
        frozenset({0})
        """
        state, step = self.copy(), slice_length(self._g)
        for start in range(0, self._n, step):
            canonise(state._g, start, min(self._n, start + step))
        return state

    def copy(self) -> TwoGraphState:
        """An independent copy."""
        state = self._of(aligned_copy(self._g), info=self._info)
        state._angle = self._angle
        state._origin = self._origin
        return state

    def _permuted(self, order: Sequence[int]) -> Self:
        return self._of(induced(self._g, np.array(order, np.int64)), self._angle, self._info.of_qubits(order))

    def tensor(self, other: StateLike) -> TwoGraphState:
        """The product state with this one's qubits first.

        >>> tg.from_stim(["-Z"]).tensor(tg.from_stim(["Z"])).probability("10")
        Fraction(1, 1)
        """
        other = as_state(other)
        as_num_qubits(self._n + other._n)
        info = self._info.followed_by(other._info, self._n, other._n)
        return self._of(tensor_product(self._g, other._g), self._angle + other._angle, info)

    def polar_form(self, *, max_terms: int | None = None) -> str:
        """The amplitudes as a formula: m is a product of sums modulo 2, and p is taken modulo 4.

        >>> print(tg.from_stim(["XY", "ZZ"]).polar_form())
        ψ(x) = 2^(-1/2) · m(x) · i^p(x)
        m(x) = (x0 + x1 + 1)
        p(x) = x1
        """
        most = None if max_terms is None else as_count(max_terms, "max_terms", 1)
        return Text(_polar.polar_form(self._g, self._angle, most))

    def parity_checks(self) -> list[tuple[tuple[int, ...], int]]:
        """The support as (qubits, parity) pairs, one for each vertex of L, which comes first.

        >>> tg.from_stim(["XX", "-ZZ"]).parity_checks()
        [((0, 1), 1)]
        """
        return list(_polar.parity_checks(self._g))

    def exact_amplitude(self, bits: str | Iterable[int]) -> ExactAmplitude:
        """⟨bits|self⟩ in a form that cannot underflow. Qubit 0 is on the left."""
        return _queries.amplitude(self._g, self._angle, as_bits(bits, self._n))

    def amplitude(self, bits: str | Iterable[int]) -> complex:
        """⟨bits|self⟩. Past about 2,100 free bits it underflows to 0: use ``exact_amplitude``.

        >>> tg.TwoGraphState.from_edges(2, [(0, 1)]).amplitude("11")
        (-0.5+0j)
        """
        return complex(self.exact_amplitude(bits))

    def probability(self, bits: str | Iterable[int], qubits: Region | None = None) -> Fraction:
        """The probability of reading ``bits`` from all qubits, or from those listed.

        >>> tg.from_stim(["XXX", "ZZI", "IZZ"]).probability("11", qubits=[0, 2])
        Fraction(1, 2)
        """
        if qubits is None:
            return self.exact_amplitude(bits).probability
        chosen = as_region(qubits, self)
        g, halvings = aligned_copy(self._g), 0
        for v, bit in zip(chosen, as_bits(bits, len(chosen)).tolist(), strict=True):
            random, outcome = divmod(call_measure_z(g, v, int(bit)), RANDOM)
            if outcome != bit:
                return Fraction(0)
            halvings += random
        return Fraction(1, 1 << halvings)

    def expectation(self, pauli: Any) -> int:
        """The expectation, 1, 0 or -1, of a Pauli string such as "-XIZ" or "X0*Z2", or a Stim PauliString.

        >>> tg.from_stim(["XX", "ZZ"]).expectation("YY")
        -1
        """
        # A letter for each qubit is the common call, and skips the general reader.
        if type(pauli).__name__ in ("str", "PauliString"):
            value = _queries.expectation(self._g, str(pauli))
            if value != _queries.NOT_DENSE:
                return value
        return _queries.expectation(self._g, as_pauli(pauli, self._n))

    def exact_inner(self, other: StateLike) -> ExactAmplitude:
        """⟨self|other⟩ in a form that cannot underflow, in O(n³/64) steps."""
        other = as_state(other)
        if other._n != self._n:
            raise TwoGraphError(f"the states have {self._n} and {other._n} qubits; they must have as many")
        return _queries.inner(self._g, in_order_of(self, other)._g, other._angle - self._angle)

    def inner(self, other: StateLike) -> complex:
        """⟨self|other⟩.

        >>> tg.from_stim(["X"]).inner(tg.from_stim(["Y"]))
        (0.5+0.5j)
        """
        return complex(self.exact_inner(other))

    def fidelity(self, other: StateLike) -> Fraction:
        """|⟨self|other⟩|².

        >>> tg.from_stim(["X"]).fidelity(tg.from_stim(["Z"]))
        Fraction(1, 2)
        """
        return self.exact_inner(other).probability

    def measure(self, qubit: Any, *, basis: str = "Z", force: int | None = None, seed: Seed = None) -> int:
        """Measure a qubit, or a Pauli product such as "X0*Z3", and collapse the state.

        Returns 0 for the eigenvalue +1, and 1 for -1.

        >>> state = tg.from_stim(["XX", "ZZ"])
        >>> state.measure("Y0*Y1"), state.measure(0, force=1), state.measure(1)
        (1, 1, 1)
        """
        if type(qubit) is int and 0 <= qubit < self._n and basis == "Z" and force is None:
            self._origin = None
            return call_measure_z(self._g, qubit, random_bits(1) if seed is None else toss(seed)) & 1
        outcome = measure_product(self._g, as_observable(qubit, basis, self._n), force, seed)
        self._origin = None
        return outcome

    def reset(self, qubit: int, *, basis: str = "Z", seed: Seed = None) -> None:
        """Put a qubit into the +1 eigenstate of X, Y or Z. If it is entangled, the rest takes a random branch.

        >>> state = tg.from_stim(["-Y"])
        >>> state.reset(0, basis="X")
        >>> state.expectation("X")
        1
        """
        v = as_qubit(qubit, self._n)
        axis = as_observable(v, basis, self._n).paulis[v]
        coin = toss(seed) if self._g[v].any() else 0
        call_gate(self._g, TO_Z_BASIS[axis], v, v)
        if call_measure_z(self._g, v, coin) & 1:
            call_gate(self._g, GATES["X"], v, v)
        call_gate(self._g, FROM_Z_BASIS[axis], v, v)
        self._origin = None

    def sample(self, shots: int, *, seed: Seed = None) -> Bytes:
        """Z-basis samples as an array of 0 and 1 with a row for each shot. The state does not change.

        >>> tg.from_stim(["-ZI", "IZ"]).sample(2).tolist()
        [[1, 0], [1, 0]]
        """
        return _queries.sample(self._g, as_count(shots, "shots"), generator(seed))

    def equiv(self, other: StateLike) -> bool:
        """Whether the states are the same up to a global phase; ``==`` asks for the same vector.

        >>> a = tg.TwoGraphState.from_edges(1, [], global_phase=1.0)
        >>> a.equiv(tg.from_stim(["X"])), a == tg.from_stim(["X"])
        (True, False)
        """
        return phase_between(self, as_state(other)) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TwoGraphState):
            return NotImplemented
        angle = phase_between(self, other)
        return angle is not None and abs(angle) <= TOLERANCE

    __hash__ = None  # type: ignore[assignment]

    def __copy__(self) -> TwoGraphState:
        return self.copy()

    def __deepcopy__(self, memo: object) -> TwoGraphState:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        # Plain values without padding or scratch rows, so that a pickle outlives the layout in memory.
        rows = row_bytes(self._g, self._n)
        return {
            "version": _PICKLE_VERSION,
            "num_qubits": self._n,
            "adjacency": rows[: self._n].tobytes(),
            "q_loops_left": rows[[Q, LOOPS, LEFT]].tobytes(),
            "omega_power": int(self._g[PHASE, 0]),
            "angle": self._angle,
            **self._description_to_pickle(),
        }

    def __setstate__(self, saved: dict[str, Any]) -> None:
        if saved["version"] != _PICKLE_VERSION:
            raise TwoGraphError("this state was pickled by a newer tg_quantum; upgrade to read it")
        n = saved["num_qubits"]
        self._adopt(grown(None, n))
        rows = row_bytes(self._g, n)
        rows[:n] = np.frombuffer(saved["adjacency"], np.uint8).reshape(n, rows.shape[1])
        rows[[Q, LOOPS, LEFT]] = np.frombuffer(saved["q_loops_left"], np.uint8).reshape(3, rows.shape[1])
        self._g[PHASE, 0], self._angle = saved["omega_power"], saved["angle"]
        self._restore_description(saved)

    def __repr__(self) -> str:
        g = self._g
        return (
            f"<TwoGraphState: {self._n} qubits, {edge_count(g)} edges, {count(g[LOOPS])} loops, "
            f"|L| = {count(g[LEFT])}, |Q| = {count(g[Q])}>"
        )

    def _repr_html_(self) -> str:
        return with_picture(self, self.polar_form(max_terms=_TERMS_SHOWN))


StateLike: TypeAlias = "TwoGraphState | nx.Graph"
"""What a function that only reads a state takes. A graph stands for its graph state."""


def as_state(value: Any) -> TwoGraphState:
    if isinstance(value, TwoGraphState):
        return value
    if isinstance(value, Described):
        raise TwoGraphError(
            "this is defined only for pure states, and a MixedState was given; use its purification(), or what takes "
            "mixed states: entropy, mutual_information, log_negativity, sector_lengths, code_parameters, lc_isomorphism"
        )
    if not hasattr(value, "adj"):
        raise TypeError(
            f"expected a TwoGraphState or a NetworkX graph, not {type(value).__name__}; "
            "convert it with tg.from_stim, tg.from_qiskit or tg.from_statevector"
        )
    return state_of(*parts_of_graph(value))


# Other packages reach the inside of a state through the functions below, and in no other way.


def state_of(g: Words, angle: float = 0.0, info: StateInfo = PLAIN) -> TwoGraphState:
    """e^(i·angle) times the state of an array. The array is not copied: it now belongs to the state."""
    return TwoGraphState._of(g, angle, info)


def array_of(state: TwoGraphState) -> Words:
    """The state's own array, not a copy."""
    return state._g


def extra_angle_of(state: TwoGraphState) -> float:
    """The part of the global phase that is no power of ω, and so is not in the array."""
    return state._angle


def add_to_phase(state: TwoGraphState, angle: float) -> None:
    """Multiply the state by e^(i·angle)."""
    power, state._angle = split_angle(state._angle + angle)
    state._g[PHASE, 0] = (int(state._g[PHASE, 0]) + power) % 8
    state._origin = None


def apply_gates(state: TwoGraphState, gates: Gates) -> None:
    """Apply gates by their codes. Their qubits are not checked."""
    for gate in gates:
        call_gate(state._g, *gate)
    state._origin = None


def phase_between(a: TwoGraphState, b: TwoGraphState) -> float | None:
    """The angle from -π to π with a = e^(i·angle)·b, or None if the states differ in more than a phase."""
    n = a.num_qubits
    if b.num_qubits != n:
        return None
    a, b = a.canonical(), in_order_of(a, b).canonical()
    same_edges = np.array_equal(a._g[:n], b._g[:n])
    if same_edges and np.array_equal(a._g[[Q, LOOPS, LEFT]], b._g[[Q, LOOPS, LEFT]]):
        return math.remainder(a.global_phase - b.global_phase, math.tau)
    return None
