"""The instruction array, its interpreter, forcing and read-out. Internal: import from ``tg_quantum``."""
