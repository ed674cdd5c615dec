"""OpenQASM 2 and 3. Internal: import from ``tg_quantum``."""
