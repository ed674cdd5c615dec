"""Qubits by name: in a region, and where two states meet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol, Self, TypeVar

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_qubits, shorten
from tg_quantum.errors import TwoGraphError

Region = int | str | Iterable[int | str] | Callable[..., object]
"""Qubits by number or by label; or a test that is given each qubit's coordinates."""


class Labelled(Protocol):
    @property
    def num_qubits(self) -> int: ...

    @property
    def labels(self) -> tuple[str, ...] | None: ...

    @property
    def coordinates(self) -> Mapping[int, tuple[float, ...]]: ...

    def _permuted(self, order: Sequence[int]) -> Self: ...


S = TypeVar("S", bound=Labelled)


def as_region(region: Region, state: Labelled) -> list[int]:
    """Distinct qubits, in the given order. An integer is a qubit's number, and a string is its label."""
    if callable(region):
        if not state.coordinates:
            raise TwoGraphError("the state has no coordinates to choose a region by; give QUBIT_COORDS, or qubits")
        return [qubit for qubit, at in sorted(state.coordinates.items()) if region(*at)]
    items = list(region) if isinstance(region, Iterable) and not isinstance(region, str) else [region]
    labels = state.labels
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


def order_by_name(model: Labelled, state: Labelled) -> list[int] | None:
    """For each qubit of ``model``, the one of ``state`` with its name; or None if they are to match by number."""
    if model.labels == state.labels or model.num_qubits != state.num_qubits:
        return None
    wanted, present = (side.labels or tuple(map(str, range(side.num_qubits))) for side in (model, state))
    number = {label: qubit for qubit, label in enumerate(present)}
    if len(number) == len(present) and set(wanted) == number.keys():
        return [number[label] for label in wanted]
    if model.labels and state.labels and any(number.get(label, k) != k for k, label in enumerate(wanted)):
        warn(
            Notice(
                NoticeKind.AMBIGUOUS,
                "the two states share only some of their qubits' names, so the qubits were matched by number",
            )
        )
    return None


def in_order_of(model: Labelled, state: S) -> S:
    """The state, with its qubits in the order in which ``model`` has their names."""
    order = order_by_name(model, state)
    return state if order is None else state._permuted(order)
