"""Qubits by name: in a region, and where two states meet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_qubits, shorten
from tg_quantum.core._info import Coordinates, Described, info_of, set_info
from tg_quantum.errors import TwoGraphError

Region = int | str | Iterable[int | str] | Callable[..., object]
"""Qubits by number or by label; or a test that is given each qubit's coordinates."""

S = TypeVar("S", bound=Described)

_LABELS_SHOWN_LENGTH = 200
"""How many characters a message spends on listing a state's labels."""


def as_region(region: Region, state: Described) -> list[int]:
    """Distinct qubits, in the given order. An integer is a qubit's number, and a string is its label."""
    info = info_of(state)
    if callable(region):
        return _passing(region, info.coordinates)
    items = list(region) if isinstance(region, Iterable) and not isinstance(region, str) else [region]
    if info.labels is None:
        return as_qubits(items, state.num_qubits)
    return _by_label_or_number(items, info.labels, state.num_qubits)


def _passing(test: Callable[..., object], coordinates: Coordinates) -> list[int]:
    """The qubits whose coordinates pass a test, in increasing order."""
    if not coordinates:
        raise TwoGraphError("the state has no coordinates to choose a region by; give QUBIT_COORDS, or qubits")
    return [qubit for qubit, position in sorted(coordinates.items()) if test(*position)]


def _by_label_or_number(items: Sequence[int | str], labels: tuple[str, ...], num_qubits: int) -> list[int]:
    """The qubits of a region in a state that has labels."""
    qubit_named = {label: qubit for qubit, label in enumerate(labels)}
    labels_repeat = len(qubit_named) < len(labels)
    numbers = []
    for item in items:
        if not isinstance(item, str):
            numbers.append(item)
        elif item not in qubit_named:
            raise _bad_label("no qubit", item, labels)
        elif labels_repeat and labels.count(item) > 1:
            raise _bad_label("more than one qubit", item, labels)
        else:
            numbers.append(qubit_named[item])
    qubits = as_qubits(numbers, num_qubits)

    # The vertices of a graph may be named 1 … n, and then the user who writes 1 may well mean the label "1".
    read_as_labels = [qubit_named.get(str(item), qubit) for item, qubit in zip(items, qubits, strict=True)]
    if set(read_as_labels) != set(qubits):
        doubtful = next(qubit for qubit, other in zip(qubits, read_as_labels, strict=True) if qubit != other)
        text = (
            f"{doubtful} was taken as qubit {doubtful}, which is labelled {labels[doubtful]!r}; for the vertex named "
            f"{doubtful}, give the string '{doubtful}' (--region names:{doubtful} on the command line)"
        )
        warn(Notice(NoticeKind.AMBIGUOUS, text))
    return qubits


def _bad_label(how_many: str, label: str, labels: tuple[str, ...]) -> TwoGraphError:
    shown = shorten(", ".join(labels), _LABELS_SHOWN_LENGTH)
    return TwoGraphError(f"{how_many} is labelled {label!r}; the labels are {shown}")


def order_by_name(model: Described, state: Described) -> list[int] | None:
    """For each qubit of ``model``, the one of ``state`` with its name; or None if they are to match by number.

    They match by name if both have the same set of distinct names. Without labels, a qubit's name is its number.
    """
    order = _order_of_same_names(model, state)
    if order is None and _some_name_moves(model, state):
        text = "the two states share only some of their qubits' names, so the qubits were matched by number"
        warn(Notice(NoticeKind.AMBIGUOUS, text))
    return order


def _order_of_same_names(model: Described, state: Described) -> list[int] | None:
    """As ``order_by_name``, with no warning."""
    model_labels = info_of(model).labels
    state_labels = info_of(state).labels
    if model_labels == state_labels or model.num_qubits != state.num_qubits:
        return None
    numbers = tuple(str(qubit) for qubit in range(state.num_qubits))
    wanted = model_labels or numbers
    present = state_labels or numbers
    qubit_named = {label: qubit for qubit, label in enumerate(present)}
    if len(qubit_named) == len(present) and set(wanted) == qubit_named.keys():
        return [qubit_named[label] for label in wanted]
    return None


def _some_name_moves(model: Described, state: Described) -> bool:
    """Whether two states of one size both have labels, and give one of them to different qubits."""
    model_labels = info_of(model).labels
    state_labels = info_of(state).labels
    if not model_labels or not state_labels or model_labels == state_labels or model.num_qubits != state.num_qubits:
        return False
    qubit_named = {label: qubit for qubit, label in enumerate(state_labels)}
    return any(qubit_named.get(label, qubit) != qubit for qubit, label in enumerate(model_labels))


def permuted(state: S, order: Sequence[int]) -> S:
    """A new state whose qubit k is the given one's ``order[k]``, with its label and its position."""
    return state._permuted(order)


def in_order_of(model: Described, state: S) -> S:
    """The state, with its qubits in the order in which ``model`` has their names."""
    order = order_by_name(model, state)
    return state if order is None else permuted(state, order)


def numbered_as(model: Described, state: S) -> S:
    """A new state in the order of ``in_order_of``, but with no warning, and with the labels of ``model``."""
    order = _order_of_same_names(model, state)
    renumbered = permuted(state, range(state.num_qubits) if order is None else order)
    set_info(renumbered, info_of(renumbered)._replace(labels=info_of(model).labels))
    return renumbered
