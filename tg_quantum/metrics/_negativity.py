"""What three parties share.

However a pure stabilizer state is divided among three parties, Clifford gates within each party turn it into GHZ
triples, Bell pairs and unentangled qubits (Bravyi, Fattal and Gottesman, "GHZ extraction yield for multipartite
stabilizer states"). Such gates change no rank between parties, so a few ranks tell how many there are of each.
"""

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
    """The entanglement among three parties, as ``tripartite_entanglement`` returns it.

    The parties are the regions a and b, and the rest of the qubits, c.

    Attributes
    ----------
    ghz
        The number of GHZ triples, each with one qubit in every party.
    ab, ac, bc
        The number of Bell pairs between each two parties.

    Examples
    --------
    >>> shared = tg.tripartite_entanglement(nx.cycle_graph(5), [0, 1], [2, 3])
    >>> shared.ghz, shared.ab
    (1, 1)
    >>> print(shared)
    1 GHZ triples; Bell pairs: 1 of a and b, 0 of a and c, 0 of b and c
    """

    ghz: int
    ab: int
    ac: int
    bc: int

    def __str__(self) -> str:
        return f"{self.ghz} GHZ triples; Bell pairs: {self.ab} of a and b, {self.ac} of a and c, {self.bc} of b and c"


def log_negativity(state: AnyState, a: Region, b: Region) -> int:
    """Return the logarithmic negativity between two regions, in bits.

    For a stabilizer state this is the number of Bell pairs that the regions can extract by local gates. Unlike the
    mutual information, it does not count classical correlations. It costs about one rank of an n × n binary matrix.

    Parameters
    ----------
    state
        A pure or mixed state, or a NetworkX graph for its graph state.
    a, b
        Disjoint sets of qubits: by number, by label, or by a function that is given each qubit's coordinates and
        returns whether the qubit is inside. The other qubits are traced out.

    Returns
    -------
    int
        The negativity; 0 if the regions are not entangled with each other.

    Raises
    ------
    TwoGraphError
        If the regions overlap, or name a qubit that the state lacks.

    Warns
    -----
    TwoGraphWarning
        If an integer in a region is also the label of another qubit.

    Examples
    --------
    Two qubits of a GHZ state are entangled only if the third is not traced out.

    >>> ghz = tg.from_stim(["XXX", "ZZI", "IZZ"])
    >>> tg.log_negativity(ghz, [0], [1]), tg.log_negativity(ghz, [0], [1, 2])
    (0, 1)
    """
    state = as_any_state(state)
    first, second = disjoint_regions(state, a, b)
    return _bell_pairs(whole_array(state), first, second)


def tripartite_entanglement(state: StateLike, a: Region, b: Region) -> Tripartite:
    """Count the GHZ triples and Bell pairs that two regions and the rest of a pure state share.

    Gates within each of the three parties turn any stabilizer state into just these, and unentangled qubits. So the
    four numbers describe the entanglement among the parties completely. Entropies alone cannot: they do not tell two
    GHZ triples from a triangle of Bell pairs. It costs a few ranks of n × n binary matrices.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    a, b
        Disjoint sets of qubits: by number, by label, or by a function that is given each qubit's coordinates and
        returns whether the qubit is inside. The other qubits are the third party, c.

    Returns
    -------
    Tripartite
        The number of triples as ``ghz``, and of pairs as ``ab``, ``ac`` and ``bc``.

    Raises
    ------
    TwoGraphError
        If the state is a ``MixedState``, or the regions overlap or name a qubit that the state lacks.

    Warns
    -----
    TwoGraphWarning
        If an integer in a region is also the label of another qubit.

    Examples
    --------
    >>> tg.tripartite_entanglement(tg.from_stim(["XXX", "ZZI", "IZZ"]), [0], [1])
    Tripartite(ghz=1, ab=0, ac=0, bc=0)
    """
    state = as_state(state)
    first, second = disjoint_regions(state, a, b)
    g = array_of(state)
    ab = _bell_pairs(g, first, second)
    entropy_a = entropy_of(g, first)
    entropy_b = entropy_of(g, second)
    # A pair adds 2 to the mutual information and a triple adds 1. Either adds 1 to the entropy of each of its parties.
    mutual_information = entropy_a + entropy_b - entropy_of(g, first + second)
    ghz = mutual_information - 2 * ab
    return Tripartite(ghz=ghz, ab=ab, ac=entropy_a - ab - ghz, bc=entropy_b - ab - ghz)


def _bell_pairs(g: Words, a: list[int], b: list[int]) -> int:
    """The number of Bell pairs between two disjoint regions of a state's array.

    Keep only the edges that join different parties. Every pair and every triple adds 2 to the rank of that graph.
    The entropy of a ∪ b counts the same pairs and triples, except the pairs between a and b.
    """
    n = len(g) - EXTRA_ROWS
    in_a, in_b = mask_of(a, n), mask_of(b, n)
    crossing = g[:n] & (in_a | in_b)  # This is right for the rows of the third party.
    crossing[a] = g[a] & ~in_a
    crossing[b] = g[b] & ~in_b
    pairs_and_triples = rank(crossing[crossing.any(axis=1)], n) // 2
    return pairs_and_triples - entropy_of(g, a + b)
