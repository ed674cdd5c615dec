"""Checks of states, circuits, shots and other software. Internal: import from ``tg_quantum``.

Each thing that is checked has a folder, and its verdicts are given in few places:

==============  =====================================================  ====================================
folder          question                                               verdicts
==============  =====================================================  ====================================
``states/``     Is this the state that Stim and Qiskit arrive at?      ``_pure_check``, ``_mixed_check``
``circuits/``   Are two circuits the same operator, or the same map?   ``_operators``, ``_maps``
``shots/``      Could these shots have come from this circuit?         ``_possible``, ``_free_bits``
``trials/``     Is a user's function right on random circuits?         ``api/_check_functions``
==============  =====================================================  ====================================

Beneath them, ``referees/`` drives Stim's and Qiskit's own simulators, ``_straight`` unrolls a circuit with Pauli
feedback and follows its classical bits, and ``_report`` holds the results.
"""
