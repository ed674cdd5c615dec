"""Only for opening released pickles of a ``Simulation``, which name this module as the home of Program."""

from tg_quantum.circuit._program import Program

__all__ = ["Program"]
