"""Entanglement entropy, which for a stabilizer state is a rank over GF(2)."""

from __future__ import annotations

from tg_quantum.core._graph import entangled
from tg_quantum.core._labels import Region, as_region
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._mixed import AnyState, MixedState, as_any_state, whole_array
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import Words, mask_of, members
from tg_quantum.metrics.engines._ordering import Quotient


def entropy(state: AnyState, qubits: Region) -> int:
    """The entropy of a region in bits: the rank of the block of G between it and the rest.

    An integer is a qubit's number, and a string is its label. All Rényi entropies are equal to it.
    Takes O(n³/512) steps at most.

    >>> tg.entropy(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0, 1])
    1
    """
    state = as_any_state(state)
    return entropy_of(whole_array(state), as_region(qubits, state))


def entropy_of(g: Words, region: list[int]) -> int:
    n = len(g) - EXTRA_ROWS
    inside = mask_of(region, n)
    if 2 * len(region) > n:
        inside ^= mask_of(range(n), n)
    block = g[members(inside)] & ~inside
    block = block[block.any(axis=1)]
    return len(block) if len(block) <= 1 else rank(block, n)


def disjoint_regions(state: TwoGraphState | MixedState, a: Region, b: Region) -> tuple[list[int], list[int]]:
    first, second = (as_region(region, state) for region in (a, b))
    if shared := set(first) & set(second):
        raise TwoGraphError(f"qubit {min(shared)} is in both regions; they must not overlap")
    return first, second


def mutual_information(state: AnyState, a: Region, b: Region) -> int:
    """S(a) + S(b) - S(a ∪ b) in bits, for two regions that do not overlap.

    >>> tg.mutual_information(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0], [1])
    1
    """
    state = as_any_state(state)
    first, second = disjoint_regions(state, a, b)
    g = whole_array(state)
    return entropy_of(g, first) + entropy_of(g, second) - entropy_of(g, first + second)


def entropy_profile(state: AnyState) -> list[int]:
    """The entropy of the first k qubits, for k = 0 … n, in one pass.

    >>> tg.entropy_profile(tg.from_networkx(nx.cycle_graph(5)))
    [0, 1, 2, 2, 1, 0]
    """
    state = as_any_state(state)
    n = state.num_qubits
    quotient = Quotient(whole_array(state)[:-EXTRA_ROWS])
    return [0, *map(quotient.place, range(n))]


def single_qubit_entropies(state: TwoGraphState) -> list[int]:
    return list(map(int, entangled(array_of(state))))
