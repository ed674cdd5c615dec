"""Stim's objects and circuits, in and out. Internal: import from ``tg_quantum``."""
