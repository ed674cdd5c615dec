"""The text of ``--region``. It is a list, with commas, in one of three forms:

0,2,5-8     qubits and ranges of them; labels, such as a,b, may stand among them
names:1,2   labels alone, even where they look like numbers
x<5,y>=2    conditions on a qubit's coordinates, all of which must hold
"""

from __future__ import annotations

import itertools
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import tg_quantum as tg
from tg_quantum.core._info import info_of, set_info
from tg_quantum.core._labels import as_region

_AXES = "xyz"
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}
_CONDITION = re.compile(
    r"""
    \s* (?P<axis> [xyz] )
    \s* (?P<comparison> <= | >= | ==? | != | < | > )
    \s* (?P<bound> [+-]? (?: \d+\.?\d* | \.\d+ ) )    # a decimal number, such as 5, -2.5 or .5
    \s*
    """,
    re.VERBOSE,
)
_SPAN = re.compile(r"(?P<first>\d{1,18})(?:-(?P<last>\d{1,18}))?")
"""A qubit, such as 5, or a range with both its ends, such as 5-8. Longer numbers would not fit 64 bits."""
_ONLY_LABELS = "names:"


class _Condition(NamedTuple):
    """A condition on one coordinate, such as x<5."""

    axis: int
    compare: Callable[[float, float], bool]
    bound: float

    def holds_at(self, position: tuple[float, ...]) -> bool:
        """A qubit that lacks this coordinate fails."""
        return self.axis < len(position) and self.compare(position[self.axis], self.bound)


def _as_conditions(text: str) -> list[_Condition] | None:
    """None unless every item of the list is a condition."""
    conditions = []
    for item in text.split(","):
        found = _CONDITION.fullmatch(item)
        if found is None:
            return None
        axis = _AXES.index(found["axis"])
        conditions.append(_Condition(axis, _COMPARISONS[found["comparison"]], float(found["bound"])))
    return conditions


def _qubits_meeting(conditions: list[_Condition], state: tg.TwoGraphState | tg.MixedState) -> list[int]:
    def is_inside(*position: float) -> bool:
        return all(condition.holds_at(position) for condition in conditions)

    return as_region(is_inside, state)


def _malformed(text: str) -> tg.TwoGraphError:
    return tg.TwoGraphError(f"--region takes qubits and ranges such as 0,2,5-8, labels, or x<5,y>=2, not {text!r}")


def _qubits_in_span(word: str, text: str, num_qubits: int) -> range:
    """The qubits of a word such as 5 or 5-8. ``text`` is the whole region, for messages."""
    span = _SPAN.fullmatch(word)
    if span is None:
        raise _malformed(text)
    first = int(span["first"])
    last = first if span["last"] is None else int(span["last"])
    if last < first:
        raise _malformed(text)
    if last >= num_qubits:
        raise tg.TwoGraphError(f"--region {text}: qubit {last} is out of range for {num_qubits} qubits")
    return range(first, last + 1)


def _numbers_and_labels(text: str, state: tg.TwoGraphState | tg.MixedState) -> list[int | str]:
    """The qubits that a list names, with its ranges written out."""
    labels = state.labels or ()
    only_labels = text.startswith(_ONLY_LABELS)
    listing = text.removeprefix(_ONLY_LABELS).strip()
    # A label may itself hold a comma, as that of a grid's vertex does: (0, 1).
    items = [listing] if listing in labels else [item.strip() for item in listing.split(",")]

    named: list[int | str] = []
    for item in items:
        words = item.split()  # Spaces separate numbers as commas do, but may also be part of a label.
        is_numbers = all(_SPAN.fullmatch(word) for word in words)
        if labels and (only_labels or not is_numbers):
            named.append(item)
        elif not words:
            raise _malformed(text)
        else:
            for word in words:
                named += _qubits_in_span(word, text, state.num_qubits)
    return named


def parse_region(text: str, state: tg.TwoGraphState | tg.MixedState) -> list[int]:
    """The numbers of the state's qubits that the text describes."""
    conditions = _as_conditions(text)
    if conditions is None:
        return as_region(_numbers_and_labels(text, state), state)
    qubits = _qubits_meeting(conditions, state)
    if not qubits:
        raise tg.TwoGraphError(f"--region {text}: no qubit has such coordinates")
    return qubits


def parse_regions(texts: Iterable[str], state: tg.TwoGraphState | tg.MixedState) -> dict[str, list[int]]:
    """The qubits of each region, by its text, which also serves as its name in the output."""
    return {text: parse_region(text, state) for text in texts}


def by_number(state: tg.TwoGraphState | tg.MixedState) -> tg.TwoGraphState | tg.MixedState:
    """The state without its labels, for a public function that is given a parsed region.

    That region is a list of numbers by now. On a state with labels, the function would warn that they might be meant
    as labels, even after "names:".
    """
    if state.labels is None:
        return state
    unlabelled = state.copy()
    set_info(unlabelled, info_of(state)._replace(labels=None))
    return unlabelled


def disjoint_pairs(regions: Mapping[str, list[int]]) -> list[tuple[str, str]]:
    """The names of each two regions that do not overlap."""
    return [(a, b) for a, b in itertools.combinations(regions, 2) if set(regions[a]).isdisjoint(regions[b])]
