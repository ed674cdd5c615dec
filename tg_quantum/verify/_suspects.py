"""Only for opening released pickles, which name this module as the home of Suspect."""

from tg_quantum.verify.circuits._suspects import Suspect

__all__ = ["Suspect"]
