"""What three parties share. Local Clifford gates turn any stabilizer state into Bell pairs and GHZ triples."""

from __future__ import annotations

from dataclasses import dataclass

from tg_quantum._support._display import Shown
from tg_quantum.core._labels import Region
from tg_quantum.core._layout import EXTRA_ROWS
from tg_quantum.core._mixed import AnyState, as_any_state, whole_array
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import Words, mask_of
from tg_quantum.metrics._entropy import disjoint_regions, entropy_of


@dataclass(frozen=True)
class Tripartite(Shown):
    """The number of ``ghz`` triples among a, b and the rest c, and of Bell pairs between each two."""

    ghz: int
    ab: int
    ac: int
    bc: int

    def __str__(self) -> str:
        return f"{self.ghz} GHZ triples; Bell pairs: {self.ab} of a and b, {self.ac} of a and c, {self.bc} of b and c"


def _bell_pairs(g: Words, a: list[int], b: list[int]) -> int:
    """The edges between different parties have rank 2 for each pair and each triple; S(ab) counts all but ours."""
    n = len(g) - EXTRA_ROWS
    in_a, in_b = mask_of(a, n), mask_of(b, n)
    crossing = g[:n] & (in_a | in_b)
    crossing[a], crossing[b] = g[a] & ~in_a, g[b] & ~in_b
    return rank(crossing[crossing.any(axis=1)], n) // 2 - entropy_of(g, a + b)


def log_negativity(state: AnyState, a: Region, b: Region) -> int:
    """The logarithmic negativity of two regions in bits, which is the number of Bell pairs that they can distil.

    >>> ghz = tg.from_stim(["XXX", "ZZI", "IZZ"])
    >>> tg.log_negativity(ghz, [0], [1]), tg.log_negativity(ghz, [0], [1, 2])
    (0, 1)
    """
    state = as_any_state(state)
    return _bell_pairs(whole_array(state), *disjoint_regions(state, a, b))


def tripartite_entanglement(state: StateLike, a: Region, b: Region) -> Tripartite:
    """The GHZ triples and Bell pairs that a pure state holds among ``a``, ``b`` and the rest.

    >>> tg.tripartite_entanglement(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0], [1])
    Tripartite(ghz=1, ab=0, ac=0, bc=0)
    """
    state = as_state(state)
    g, (first, second) = array_of(state), disjoint_regions(state, a, b)
    ab, of_a, of_b = _bell_pairs(g, first, second), entropy_of(g, first), entropy_of(g, second)
    ghz = of_a + of_b - entropy_of(g, first + second) - 2 * ab
    return Tripartite(ghz, ab, of_a - ab - ghz, of_b - ab - ghz)
