"""Entanglement entropy, which for a stabilizer state is a rank over GF(2)."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tg_quantum.core._arguments import as_qubits
from tg_quantum.core._state import TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import mask_of, members
from tg_quantum.metrics.engines._ordering import Quotient


def entropy(state: TwoGraphState, qubits: int | Iterable[int]) -> int:
    """The entropy of a region in bits: the rank of the block of G between it and the rest.

    All Rényi entropies are equal to it. Takes O(n³/512) steps at most.

    >>> tg.entropy(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0, 1])
    1
    """
    n = as_state(state).num_qubits
    region = as_qubits(qubits, n)
    inside = mask_of(region, n)
    if 2 * len(region) > n:
        inside ^= mask_of(range(n), n)
    block = array_of(state)[members(inside)] & ~inside
    block = block[block.any(axis=1)]
    return len(block) if len(block) <= 1 else rank(block, n)


def mutual_information(state: TwoGraphState, a: int | Iterable[int], b: int | Iterable[int]) -> int:
    """S(a) + S(b) - S(a ∪ b) in bits, for two regions that do not overlap.

    >>> tg.mutual_information(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0], [1])
    1
    """
    first, second = (as_qubits(region, as_state(state).num_qubits) for region in (a, b))
    if shared := set(first) & set(second):
        raise TwoGraphError(f"qubit {min(shared)} is in both regions; they must not overlap")
    return entropy(state, first) + entropy(state, second) - entropy(state, first + second)


def entropy_profile(state: TwoGraphState) -> list[int]:
    """The entropy of the first k qubits, for k = 0 … n, in one pass.

    >>> tg.entropy_profile(tg.from_networkx(nx.cycle_graph(5)))
    [0, 1, 2, 2, 1, 0]
    """
    n = as_state(state).num_qubits
    quotient = Quotient(array_of(state)[:n])
    return [0, *map(quotient.place, range(n))]


def single_qubit_entropies(state: TwoGraphState) -> list[int]:
    return [int(entangled) for entangled in np.any(array_of(state)[: state.num_qubits], axis=1)]
