"""What surrounds the body of every command: its limits, its warnings, and its end."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import typer

from tg_quantum._support._limits import limits
from tg_quantum.cli._console import notice
from tg_quantum.cli._endings import report_failure
from tg_quantum.errors import TwoGraphError


def _parse_limits(settings: Iterable[str]) -> dict[str, float]:
    """The texts of ``--limit NAME=N``, as keywords for ``tg.limits``."""
    changes = {}
    for setting in settings:
        name, _, value = setting.partition("=")
        try:
            changes[name.strip().replace("-", "_")] = float(value)
        except ValueError:
            raise TwoGraphError(f"--limit takes NAME=NUMBER, such as qubits=200000, not {setting!r}") from None
    return changes


@contextmanager
def _compile_notice() -> Iterator[None]:
    """If Numba starts to compile inside the block, tell the user once why there is a wait."""
    from numba.core import event

    class FirstCompile(event.Listener):  # type: ignore[misc]  # Numba has no types.
        told = False

        def on_start(self, _: event.Event) -> None:
            if not self.told:
                notice("compiling kernels for this machine; later runs reuse them")
            self.told = True

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompile()):
        yield


@contextmanager
def _warnings_as_notices() -> Iterator[None]:
    """Show each distinct warning once, on one line and without the place in the code that it came from."""
    shown: set[str] = set()  # Python's own memory of them is wiped whenever some code changes the filters.

    def show(message: Warning | str, *_place: object, **_more: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            notice(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.filterwarnings("default", module="", category=UserWarning)
        warnings.showwarning = show
        yield


@contextmanager
def command(limit_settings: Iterable[str] | None) -> Iterator[None]:
    """Run a command's body under its ``--limit``s. Warnings become notices, and an exception an exit code."""
    try:
        changed_limits = _parse_limits(limit_settings or ())
        with limits(**changed_limits), _compile_notice(), _warnings_as_notices():
            try:
                yield
            except typer.Exit:
                sys.stdout.flush()  # A verdict counts only if it could be printed.
                raise
            sys.stdout.flush()
    except (typer.Exit, SystemExit):
        raise  # The first is the command's own end. ``run``, in _app.py, finds the cause of the second.
    except BaseException as error:  # A panic in Qiskit's Rust code is no Exception.
        raise typer.Exit(report_failure(error)) from None
