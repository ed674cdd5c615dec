"""Trying a user's simulator or pass on random circuits. Internal: import from ``tg_quantum``."""
