"""Checking a state against its source. Internal: import from ``tg_quantum``."""
