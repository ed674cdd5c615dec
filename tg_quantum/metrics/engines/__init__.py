"""How the metrics are counted. Internal: import from ``tg_quantum``.

Local gates change none of these metrics, so an engine is given only a connected graph without loops, as the packed rows
of its adjacency matrix. ``_planning`` splits a state into such graphs, and asks each engine what it would cost.

Some words recur:

- A *basis* measures each qubit in Z, Y or X. Its *k* is the number of independent stabilizers that it measures, which
  is the |L| that the matching transform in {I,H,N}ⁿ leaves.
- The *spectrum* h counts the bases for each k, and its *peak* is the largest k.
- The *cut-rank* of a set of vertices is the rank of the block between it and the rest, which is its entropy.
- A *slice* is as much work as a kernel does in one call. Ctrl-C is heard, and progress is reported, between slices.
"""
