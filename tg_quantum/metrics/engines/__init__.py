"""How the metrics are counted. Internal: import from ``tg_quantum``."""
