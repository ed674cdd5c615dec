"""Trying a user's simulator or pass on many small circuits. Internal: import from ``tg_quantum``.

===============  ==================================================================================
module           job
===============  ==================================================================================
``_gates``       the gates that the user asked for
``_circuits``    one *trial*: a list of such gates, as a circuit and as Python
``_words``       the shortest way in which those gates reach a wanted state
``_plan``        which trials are made, and what each kind is sure to find
``_trials``      asking a *judge* about each trial, and the verdict
``_shrinking``   the smaller trials to try in place of one that fails
``_answers``     the forms in which a simulator may return its state and its record
``_coins``       whether the outcomes that should be random are
``_dense_maps``  comparing a circuit with a result that is not Clifford
===============  ==================================================================================
"""
