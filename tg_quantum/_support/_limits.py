"""Limits that turn a hopeless request into a quick refusal."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from types import MappingProxyType

from tg_quantum.errors import LimitError, TwoGraphError

DEFAULTS: Mapping[str, float] = MappingProxyType(
    {
        "qubits": 100_000,
        "dense_qubits": 28,
        "file_bytes": 500_000_000,
        "nesting": 100,
        "instructions": 20_000_000,
        "operations": 1_000_000_000,
        "while_iterations": 10_000,
        "orbit_size": 100_000,
        "memory_bytes": 2_000_000_000,
        "seconds": 3_600,
    }
)

_current: ContextVar[Mapping[str, float]] = ContextVar("tg_quantum_limits", default=DEFAULTS)


@contextmanager
def limits(**changes: float) -> Iterator[Mapping[str, float]]:
    """Raise or lower limits inside a ``with`` block, for this thread; yields the limits in force.

    The names are ``qubits``, ``dense_qubits``, ``file_bytes``, ``nesting``, ``instructions``,
    ``operations``, ``while_iterations``, ``orbit_size``, ``memory_bytes`` and ``seconds``.
    ``math.inf`` lifts one.

    >>> with tg.limits(qubits=200_000) as now:
    ...     now["qubits"]
    200000
    """
    for name, value in changes.items():
        if name not in DEFAULTS:
            raise TwoGraphError(f"there is no limit called {name!r}; choose from {', '.join(DEFAULTS)}")
        if not isinstance(value, Real):
            raise TypeError(f"the limit {name} must be a number, not {type(value).__name__}")
        if math.isnan(value) or value < 0:
            raise TwoGraphError(f"the limit {name} must be at least 0, not {value}")
    token = _current.set(MappingProxyType({**_current.get(), **changes}))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def current() -> dict[str, float]:
    """The limits in force, in a form that can be sent to another process."""
    return dict(_current.get())


def limit(name: str) -> float:
    return _current.get()[name]


def how_to_raise(name: str) -> str:
    return f"raise it with `with tg.limits({name}=...)` or `--limit {name}=...`"


def past_limit(name: str, amount: float, cause: str, alternative: str = "") -> LimitError:
    """The refusal of ``amount``, which ``cause`` describes."""
    allowed = limit(name)
    shown = f"{allowed:g}" if name == "seconds" else f"{int(allowed):,}"
    message = f"{cause}, past the limit {name}={shown}; {how_to_raise(name)}" + f", or {alternative}" * bool(
        alternative
    )
    return LimitError(message, cause=cause, limit=name, allowed=allowed, amount=amount)


def require(name: str, amount: float, what: str) -> None:
    """Refuse if ``amount`` is past the limit ``name``. ``what`` says what was counted."""
    if amount > _current.get()[name]:
        shown = f"{int(amount):,}" if amount < 1e30 else "more than 10^30"
        raise past_limit(name, amount, f"{what} is {shown}")
