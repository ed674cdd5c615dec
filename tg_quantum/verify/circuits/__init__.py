"""Comparing two circuits. Internal: import from ``tg_quantum``.

``_compare`` chooses one of two ways. Both apply each circuit to halves of Bell pairs (``_choi``), and give a
``_comparison``.

- ``_operators`` judges circuits that run only gates. If they differ, ``_suspects`` finds where to repair the second,
  with the parts in ``repairs/``.
- ``_maps`` judges circuits that measure or reset, with the parts in ``flows/``.

The two folders share only ``_pauli_lanes``, which takes many Paulis through a gate at once.
"""
