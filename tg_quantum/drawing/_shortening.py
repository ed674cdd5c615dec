"""Among the triples of one vector, looking for the one whose edges are shortest."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from tg_quantum.core._graph import edge_count, entangled
from tg_quantum.core._layout import LEFT
from tg_quantum.core._rules import call_swp
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.gf2._packing import members, unpack

_TRIES_AN_EDGE, _MOST_TRIES = 80, 40_000


def with_short_edges(state: TwoGraphState, given: Mapping[int, Sequence[float]]) -> TwoGraphState:
    """Anneal over swp. Without positions every edge has length 1, so this looks for the fewest."""
    state, n = state.copy(), state.num_qubits
    g, best, rng = array_of(state), state.copy(), np.random.default_rng(0)
    points = np.array([(*given.get(v, (np.nan,) * 2), 0, 0)[:2] for v in range(n)], float).reshape(n, 2)
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    unit = lengths[lengths > 0].min(initial=np.inf)
    lengths = np.nan_to_num(lengths / unit, nan=1.0) if math.isfinite(unit) else np.ones((n, n))
    busy, tries = entangled(g), min(_MOST_TRIES, _TRIES_AN_EDGE * edge_count(g))
    excess = least = 0.0
    for temperature in np.geomspace(3, 0.1, tries):
        left = np.flatnonzero(unpack(g[LEFT], n) & busy)
        if not len(left):
            break
        v = int(left[rng.integers(len(left))])
        w = int((neighbours := members(g[v]))[rng.integers(len(neighbours))])
        rows = members(g[v] | g[w])
        before = (unpack(g[rows], n) * lengths[rows]).sum()
        call_swp(g, v, w)
        change = ((unpack(g[rows], n) * lengths[rows]).sum() - before) / 2
        if change > -temperature * math.log(1 - rng.random()):
            call_swp(g, w, v)
        elif (excess := excess + change) < least - 1e-9:
            best, least = state.copy(), excess
    return best
