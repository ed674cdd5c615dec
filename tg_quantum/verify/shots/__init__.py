"""Checking shots against their circuit. Internal: import from ``tg_quantum``."""
