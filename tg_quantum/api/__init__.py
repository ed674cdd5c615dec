"""The public functions that join several layers. Internal: import from ``tg_quantum``."""
