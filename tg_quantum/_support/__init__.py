"""What every layer may need: limits, progress, notices and files. Internal: import from ``tg_quantum``."""
