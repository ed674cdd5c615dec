"""Local-Clifford equivalence in polynomial time, by Bouchet's method.

A layer of gates acts on the Pauli bits of qubit i as x → a_i x + b_i z and z → c_i x + d_i z. It takes the
graph state of A to that of B, up to signs, exactly when c + dA + Ba + BbA = 0 for the diagonal matrices a, b,
c and d. That is linear. The remaining condition, ad + bc = 1, is met by some solution only if it is met by a
sum of at most two basis vectors, provided that the graph is connected and there are more than four.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import reduce
from operator import xor
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum.core._cliffords import NAMED, PAULIS, compose, inverse, matrix_of
from tg_quantum.core._graph import component_graph, components
from tg_quantum.core._labels import in_order_of
from tg_quantum.core._layout import LEFT, LOOPS
from tg_quantum.core._state import (
    TwoGraphState,
    apply_gates,
    array_of,
    as_state,
)
from tg_quantum.equivalence._graph_state import local_gates, names_of
from tg_quantum.gf2._eliminate import null_space, product
from tg_quantum.gf2._packing import Words, members, pack, row_slices, to_ints, unpack, width_for, zeros

if TYPE_CHECKING:
    import networkx as nx

_SMALL_SPACE = 4


def _action(element: int) -> tuple[int, ...]:
    """The bits (a, b, c, d) of a gate."""
    matrix = matrix_of(element)
    images = [matrix @ PAULIS[letter] @ matrix.conj().T for letter in "XZ"]
    return tuple(int(abs(np.vdot(PAULIS[without], image)) < 1) for without in "ZX" for image in images)


_GATE_OF_ACTION = {_action(NAMED[name]): NAMED[name] for name in ("I", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX")}


def _linear_solutions(a: Words, b: Words) -> list[int]:
    """A basis of the solutions, each as the 4n bits of a, b, c and d.

    The n² equations are replaced by random combinations uᵀ(…)v. A non-solution survives each with probability
    at most 3/4, so 10n + 160 of them let any of the 2^(4n) through with probability below 2^-66.
    """
    n = len(a)
    rng = np.random.default_rng(n)
    u, v = (
        rng.integers(2**64, size=(10 * n + 160, a.shape[1]), dtype=np.uint64) & pack(np.ones(n, bool)) for _ in "uv"
    )
    av, bu = product(v, a), product(u, b)
    equations = zeros(len(u), width_for(4 * n))
    for rows in row_slices(equations):
        parts = (left[rows] & right[rows] for left in (bu, u) for right in (v, av))
        equations[rows] = pack(np.hstack([unpack(part, n) for part in parts]))
    return to_ints(null_space(equations, 4 * n))


def _candidates(basis: list[int]) -> Iterator[int]:
    most = len(basis) if len(basis) <= _SMALL_SPACE else 2
    for size in range(1, most + 1):
        yield from (reduce(xor, chosen) for chosen in itertools.combinations(basis, size))


def _connected_layer(a: Words, b: Words) -> list[int] | None:
    n = len(a)
    if np.array_equal(a, b):
        return [NAMED["I"]] * n
    everywhere = (1 << n) - 1
    for s in _candidates(_linear_solutions(a, b)):
        if (s & s >> 3 * n ^ s >> n & s >> 2 * n) & everywhere == everywhere:
            return [_GATE_OF_ACTION[tuple(s >> part * n + v & 1 for part in range(4))] for v in range(n)]
    return None


def with_gates(state: TwoGraphState, gates: list[int]) -> TwoGraphState:
    result = state.copy()
    apply_gates(result, [(gate, v, v) for v, gate in enumerate(gates)])
    return result


def equivalence_gates(a: TwoGraphState, b: TwoGraphState) -> list[int] | None:
    if a.num_qubits != b.num_qubits:
        return None
    gates = [inverse(gate) for gate in local_gates(a)]
    last = local_gates(b)
    # Local gates keep the unentangled factors, so the components must match; each is solved alone.
    for ours, theirs in zip(components(array_of(a)), components(array_of(b)), strict=False):
        if not np.array_equal(ours, theirs):
            return None
        layer = _connected_layer(component_graph(array_of(a), ours), component_graph(array_of(b), ours))
        if layer is None:
            return None
        for v, gate in zip(ours.tolist(), layer, strict=True):
            gates[v] = compose(compose(gates[v], gate), last[v])
    # Only signs can differ now. In canonical form they are loops, which Z toggles on R and X toggles on L.
    reached, wanted = array_of(with_gates(a, gates).canonical()), array_of(b.canonical())
    assert np.array_equal(reached[: a.num_qubits], wanted[: a.num_qubits])
    in_left = unpack(wanted[LEFT], a.num_qubits)
    for v in members(reached[LOOPS] ^ wanted[LOOPS]).tolist():
        gates[v] = compose(gates[v], NAMED["X" if in_left[v] else "Z"])
    return gates


def lc_equivalence(a: TwoGraphState | nx.Graph, b: TwoGraphState | nx.Graph) -> list[str] | None:
    """One gate name a qubit that takes ``a`` to ``b`` up to a global phase, or None if there is none.

    The gates include the Pauli corrections. Qubits are matched by name if both sides have the same names, and
    are otherwise not permuted. A graph stands for its graph state. Takes O(n³/64) steps, by Bouchet's method.

    >>> tg.lc_equivalence(tg.from_stim(["XX", "ZZ"]), tg.from_stim(["XZ", "ZX"]))
    ['H', 'I']
    >>> tg.lc_equivalence(nx.path_graph(4), nx.star_graph(3)) is None
    True
    """
    first = as_state(a)
    gates = equivalence_gates(first, in_order_of(first, as_state(b)))
    return None if gates is None else names_of(gates)
