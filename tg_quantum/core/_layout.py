"""The one array that holds a state.

Row v < n of ``g`` is the neighbourhood of vertex v, without its loop. The rows below follow them and are
addressed from the end. The state is ω^PHASE · H_L · S_Q · Z_LOOPS · CZ_G |+…+⟩, with ω = e^(iπ/4).
"""

from __future__ import annotations

from tg_quantum.gf2._packing import Words, width_for, zeros

LEFT = -1
"""The row that holds the set L. R is its complement."""
LOOPS = -2
"""The row that holds the set of vertices with a loop."""
Q = -3
"""The row that holds the set Q."""
VERTEX_SETS = (Q, LOOPS, LEFT)
"""The three rows that say something of each vertex."""
PHASE = -4
"""The row whose first word is the power of ω, from 0 to 7."""
LAST_SWP = 1
"""The word of that row in which swp(v, w) notes v·2³² + w, for ``explain``."""
A, B = -5, -6
"""Scratch rows. No rule expects them to survive a call to another rule."""
EXTRA_ROWS = 6
"""How many rows follow the adjacency matrix. So a state has ``len(g) - EXTRA_ROWS`` qubits."""

_WORDS_PER_SLICE = 1 << 29
"""How many words one call of a kernel may touch. More saves calls, but a kernel does not hear Ctrl-C."""
_MAX_SLICE = 1 << 20
"""The most rules in one call, for states so small that a rule's fixed cost outweighs its words."""


def empty_graph(num_qubits: int) -> Words:
    """The array of |+…+⟩."""
    return zeros(num_qubits + EXTRA_ROWS, width_for(num_qubits))


def slice_length(g: Words) -> int:
    """How many rules, each of which may touch the whole matrix, take a fraction of a second."""
    return min(_MAX_SLICE, max(1, _WORDS_PER_SLICE // g.size))
