"""The state, the paper's rules, gates, measurement and queries. Internal: import from ``tg_quantum``."""
