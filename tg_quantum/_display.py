"""Only for opening released pickles, which name this module as the home of the text that ``polar_form`` returns."""

from tg_quantum._support._display import Text

__all__ = ["Text"]
