"""The one form to which every circuit is lowered. Internal: import from ``tg_quantum``."""
