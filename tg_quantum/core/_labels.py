"""Qubits by name: in a region, and where two states meet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_qubits, shorten
from tg_quantum.core._info import (
    Described,
    info_of,
)
from tg_quantum.errors import TwoGraphError

Region = int | str | Iterable[int | str] | Callable[..., object]
"""Qubits by number or by label; or a test that is given each qubit's coordinates."""


S = TypeVar("S", bound=Described)


def as_region(region: Region, state: Described) -> list[int]:
    """Distinct qubits, in the given order. An integer is a qubit's number, and a string is its label."""
    if callable(region):
        if not info_of(state).coordinates:
            raise TwoGraphError("the state has no coordinates to choose a region by; give QUBIT_COORDS, or qubits")
        return [qubit for qubit, at in sorted(info_of(state).coordinates.items()) if region(*at)]
    items = list(region) if isinstance(region, Iterable) and not isinstance(region, str) else [region]
    labels = info_of(state).labels
    if labels is None:
        return as_qubits(items, state.num_qubits)  # type: ignore[arg-type]
    number = {label: qubit for qubit, label in enumerate(labels)}
    for name in (item for item in items if isinstance(item, str)):
        if name not in number or (len(number) < len(labels) and labels.count(name) > 1):
            how_many = "more than one qubit is" if name in number else "no qubit is"
            raise TwoGraphError(f"{how_many} labelled {name!r}; the labels are {shorten(', '.join(labels), 200)}")
    qubits = as_qubits([number[item] if isinstance(item, str) else item for item in items], state.num_qubits)
    as_names = {number.get(str(item), qubit) for item, qubit in zip(items, qubits, strict=True)}
    if as_names != set(qubits):
        qubit = next(q for item, q in zip(items, qubits, strict=True) if number.get(str(item), q) != q)
        warn(
            Notice(
                NoticeKind.AMBIGUOUS,
                f"{qubit} was taken as qubit {qubit}, which is labelled {labels[qubit]!r}; "
                f"for the vertex named {qubit}, give the string '{qubit}' (--region names:{qubit} on the command line)",
            )
        )
    return qubits


def order_by_name(model: Described, state: Described) -> list[int] | None:
    """For each qubit of ``model``, the one of ``state`` with its name; or None if they are to match by number."""
    model_labels, state_labels = info_of(model).labels, info_of(state).labels
    if model_labels == state_labels or model.num_qubits != state.num_qubits:
        return None
    numbers = tuple(str(qubit) for qubit in range(state.num_qubits))
    wanted, present = model_labels or numbers, state_labels or numbers
    qubit_named = {label: qubit for qubit, label in enumerate(present)}
    if len(qubit_named) == len(present) and set(wanted) == qubit_named.keys():
        return [qubit_named[label] for label in wanted]
    some_name_moves = any(qubit_named.get(label, qubit) != qubit for qubit, label in enumerate(wanted))
    if model_labels and state_labels and some_name_moves:
        text = "the two states share only some of their qubits' names, so the qubits were matched by number"
        warn(Notice(NoticeKind.AMBIGUOUS, text))
    return None


def permuted(state: S, order: Sequence[int]) -> S:
    """A new state whose qubit k is the given one's ``order[k]``, with its label and its position."""
    return state._permuted(order)


def in_order_of(model: Described, state: S) -> S:
    """The state, with its qubits in the order in which ``model`` has their names."""
    order = order_by_name(model, state)
    return state if order is None else permuted(state, order)
