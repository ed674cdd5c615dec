"""The parts with which ``_suspects`` finds a repair for a unitary circuit. Internal: import from ``tg_quantum``.

- ``_difference`` holds the one Clifford that repairs the circuit at a place, and ``_repair_circuit`` spells it out.
- ``_recurring_fault`` searches for a gate to insert in each pass of a loop, or each use of a gate. ``_probing`` rules
  out most of its candidates.
- ``_advice`` puts a repair into words.

``circuit/_positions.py`` defines the words *place*, *position* and *point*.
"""
