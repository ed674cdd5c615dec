"""Stim and Qiskit, made to follow a run of ours. Internal: import from ``tg_quantum``.

A *referee* is a simulator that uses none of our rules, so that its state can be held against ours. A *replay* walks the
user's original circuit and hands each operation to a referee. Neither reads our lowered form of the circuit, or a fault
in the lowering would be on both sides of the comparison.

A circuit with measurements or noise has many branches, and the referee must take ours. So a replay reads the *trace* of
our run: one byte for each recorded bit, each outcome of a reset and each choice of a noise channel, in the order in
which they happened (``simulation/_trace.py``). The referee is projected on those outcomes, and must find them possible.
"""
