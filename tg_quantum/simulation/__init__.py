"""Running a lowered circuit on a state, with free or forced outcomes. Internal: import from ``tg_quantum``."""
