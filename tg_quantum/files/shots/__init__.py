"""Reading shots, from files and from other libraries' objects. Internal: import from ``tg_quantum``."""
