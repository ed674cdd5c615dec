"""Only for opening released pickles, which name this module as the home of Comparison."""

from tg_quantum.verify.circuits._comparison import Comparison

__all__ = ["Comparison"]
