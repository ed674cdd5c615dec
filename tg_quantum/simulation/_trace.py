"""Codes in a run's record and trace, beside the outcomes 0 and 1.

The trace lists, in the order of execution, every recorded bit, the unrecorded outcome of every reset and
the choice of every noise channel. It is all that a second simulator needs to follow the same branch.
"""

FREE = 253
"""A record that is neither made yet nor forced."""

LEFT_OUT = 254
"""A measurement that belongs to the final read-out and is not made."""

DEFERRED = 255
"""A reset whose outcome is settled at the end of the run."""
