"""Only for opening released pickles, which name this module as the home of TrialResult."""

from tg_quantum.verify.trials._trials import TrialResult

__all__ = ["TrialResult"]
