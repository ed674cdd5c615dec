"""Comparing two circuits. Internal: import from ``tg_quantum``.

``_compare`` chooses one of two ways, and both apply each circuit to halves of Bell pairs (``_choi``).

- ``_operators`` judges circuits that run only gates. If they differ, ``_suspects`` finds where to repair the second.
- ``_maps`` judges those that measure or reset, and has the steps of that in its docstring.
"""
