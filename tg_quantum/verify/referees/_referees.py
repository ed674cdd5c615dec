"""What a replay may ask of any referee.

===========================================  ===========================================================================
``apply_instruction(instruction)``           apply one of Stim's unitary instructions, whose targets are all qubits
``apply_pauli(letter, qubit)``               apply X, Y or Z
``turn_phase(angle)``                        multiply the state by e^(i·angle)
``project(product, outcome)``                measure a Pauli product, with an outcome that is given
``project_each(letter, qubits, outcomes)``   the same for one Pauli on each of several distinct qubits
``prepare(vector, qubits)``                  put a dense vector on qubits that are in |0⟩
``are_in_zero(qubits)``                      whether all of these qubits are in |0⟩
===========================================  ===========================================================================

A referee raises ``Disagreement`` for an outcome that it finds impossible, and ``CannotCheck`` for work that is too big.

``project_each`` also takes the outcome ``DEFERRED``, for a reset that our run did not resolve into a branch. The
referee then swaps the qubit for a fresh one in the +1 eigenstate, and keeps the old one as part of an environment.

The two kinds differ in how they take a gate that is given as a matrix. The dense one takes any. Stim takes only a
Clifford gate with its tableau, so a ``Backlog`` stands in front of it.
"""

from __future__ import annotations

from tg_quantum.verify.referees._dense_referee import DenseReferee
from tg_quantum.verify.referees._stim_referee import StimReferee

Referee = StimReferee | DenseReferee
