"""Stim and Qiskit, made to follow a run of ours. Internal: import from ``tg_quantum``.

A *referee* is a simulator that uses none of our rules for updating a state, so that its state can be compared with
ours. A *replay* walks the user's original circuit and hands each operation to a referee. Neither reads our lowered form
of the circuit, or a fault in the lowering would be on both sides of the comparison.

The two sides are not wholly independent. The replay of a Qiskit circuit shares these with our adapter, so a fault in
one of them would go unseen:

- the evaluation of conditions and other classical expressions (``adapters/qiskit/_classical.py``);
- the way in which an operation's matrix or definition is fetched, and the reading of the arguments of ``initialize``
  (``adapters/qiskit/_operations.py``);
- the tests for an instruction that does nothing, or that measures a product (``adapters/qiskit/_instructions.py``).

The check of shots has no referee at all for a Qiskit circuit: ``shots/_space.py`` samples it with our own sampler.

A circuit with measurements or noise has many branches, and the referee must take ours. So a replay reads the *trace* of
our run: one byte for each recorded bit, each outcome of a reset and each choice of a noise channel, in the order in
which they happened (``simulation/_trace.py``). The referee is projected on those outcomes, and must find them possible.
"""
