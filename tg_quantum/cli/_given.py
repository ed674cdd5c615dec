"""The options that the user gave. Each of them acts, or gets a warning that it cannot.

An option counts as given if it stands on the command line, even with its default value. There are two cases.

- A command knows that an option of its own cannot act, such as ``--style`` for a DOT file, and says ``cannot_act``.
- An option of ``Reading``, such as ``--noise``, serves all the inputs of a command, and may suit only one of them. So
  each input says whether it ``acts`` or is ``idle`` there, and ``warn_of_idle`` speaks of it only if it acted nowhere.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from tg_quantum._support._notices import Notice, NoticeKind, warn


def warn_of_option(text: str) -> None:
    """Say that an option does not do what the user may expect."""
    warn(Notice(NoticeKind.IGNORED, text))


class GivenOptions:
    """The flags on one command line, and what has become of them. Whatever is said of any other flag is passed over."""

    def __init__(self, flags: Iterable[str] = ()) -> None:
        self._given = set(flags)
        self._acting: set[str] = set()
        self._held_warnings: defaultdict[str, list[str]] = defaultdict(list)

    def cannot_act(self, *flags: str, why: str) -> None:
        """Warn at once that these options have no effect."""
        for flag in flags:
            if flag in self._given:
                warn_of_option(f"{flag} has no effect: {why}")

    def acts(self, flag: str) -> None:
        """Note that the option bears on one input, or on the command's own work."""
        self._acting.add(flag)

    def idle(self, flag: str, warning: str) -> None:
        """Note that the option does not bear on one input, and what to say if it bears on nothing else either."""
        self._held_warnings[flag].append(warning)

    def warn_of_idle(self) -> None:
        """Give the warnings that are due. Every command ends with this, and may do it once its inputs are read."""
        for flag, warnings in self._held_warnings.items():
            if flag in self._given and flag not in self._acting:
                for warning in warnings:
                    warn_of_option(warning)
        self._held_warnings.clear()
