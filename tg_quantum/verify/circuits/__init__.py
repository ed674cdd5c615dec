"""Comparing two circuits. Internal: import from ``tg_quantum``."""
