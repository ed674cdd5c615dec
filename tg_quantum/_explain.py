"""Only for opening released pickles, which name this module as the home of Explanation and Update."""

from tg_quantum.api._explanation import Explanation, Update

__all__ = ["Explanation", "Update"]
