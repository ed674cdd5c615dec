"""Stim and Qiskit, made to follow a run of ours. Internal: import from ``tg_quantum``."""
