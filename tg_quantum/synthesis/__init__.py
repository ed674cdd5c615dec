"""From a state to a circuit that prepares it. Internal: import from ``tg_quantum``."""
