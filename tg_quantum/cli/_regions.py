"""The text of ``--region``."""

from __future__ import annotations

import operator
import re

import tg_quantum as tg
from tg_quantum.core._labels import as_region

_CONDITION = re.compile(r"\s*([xyz])\s*(<=|>=|==?|!=|<|>)\s*([+-]?(?:\d+\.?\d*|\.\d+))\s*")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "!=": operator.ne}


def _by_coordinates(text: str, conditions: list[re.Match[str]], state: tg.TwoGraphState | tg.MixedState) -> list[int]:
    tests = [("xyz".index(found[1]), _TESTS.get(found[2], operator.eq), float(found[3])) for found in conditions]
    qubits = as_region(lambda *at: all(axis < len(at) and test(at[axis], to) for axis, test, to in tests), state)
    if not qubits:
        raise tg.TwoGraphError(f"--region {text}: no qubit has such coordinates")
    return qubits


def parse_region(text: str, state: tg.TwoGraphState | tg.MixedState) -> list[int]:
    """Qubits and ranges, as 0,2,5-8, and labels; or conditions, as x<5,y>=2. After names: a number is a label."""
    conditions = [found for part in text.split(",") if (found := _CONDITION.fullmatch(part))]
    if len(conditions) == text.count(",") + 1:
        return _by_coordinates(text, conditions, state)
    items: list[int | str] = []
    by_name = text.startswith("names:")
    pieces = text.removeprefix("names:").strip()
    for piece in [pieces] if pieces in (state.labels or ()) else re.split(r"\s*,\s*", pieces):
        spans = [re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", part) for part in piece.split()]
        if state.labels and (by_name or not all(spans)):
            items.append(piece)
            continue
        for span in spans or [None]:
            if span is None or int(span[2] or span[1]) < int(span[1]):
                raise tg.TwoGraphError(
                    f"--region takes qubits and ranges such as 0,2,5-8, labels, or x<5,y>=2, not {text!r}"
                )
            last = int(span[2] or span[1])
            if last >= state.num_qubits:
                raise tg.TwoGraphError(f"--region {text}: qubit {last} is out of range for {state.num_qubits} qubits")
            items += range(int(span[1]), last + 1)
    return as_region(items, state)
