"""The steps by which ``_maps`` compares two circuits that measure or reset. Internal: import from ``tg_quantum``.

1. ``_matching`` pairs the classical values of one circuit with those of the other. Each is an outcome or a parity of
   outcomes. The pairs are numbered, and such a number is called an *entry* in all these modules.
2. ``_recording`` rewrites each circuit so that its record holds just those values.
3. ``_runs`` makes enough runs of each to show all that it does, by carrying Pauli ``_frames`` through it.
4. ``_flows`` looks in the runs for something that only one of the circuits does.
"""
