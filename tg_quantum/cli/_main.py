"""The entry point of ``tgq``: how the process is set up to run a command.

Typer and the commands are imported only inside ``main``, so that a failure to import them has the exit code of a fault.
"""

import gc
import io
import os
import sys

from tg_quantum.cli._endings import cannot_write, report_failure

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""Importing Numba and Qiskit makes a million lasting objects. At Python's usual threshold, searching among them for
garbage would take a third of a short run. A higher one lets more garbage wait in memory."""


def __getattr__(name: str) -> object:
    """``app``, the Typer application, is imported when it is first asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tg_quantum.cli._app import app

    return app


def _prepare_standard_streams() -> None:
    """See that a write which is cut short is an error, and that a character which the terminal lacks is not."""
    # Python has None for a stream that the shell has closed. Notices would then land among the results.
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    if sys.stdout is None:
        sys.exit(cannot_write("standard output is closed"))
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if isinstance(sys.stdout.buffer, io.RawIOBase):
        # Unbuffered, as under PYTHONUNBUFFERED, a write that takes only part of its data goes unnoticed.
        buffered = io.BufferedWriter(sys.stdout.buffer)
        sys.stdout = io.TextIOWrapper(buffered, sys.stdout.encoding, line_buffering=True)
    sys.stdout.reconfigure(errors="backslashreplace")


def main() -> None:
    """Run the command line in ``sys.argv``, and exit."""
    sys.set_int_max_str_digits(0)  # Exact counts run to thousands of digits.
    _prepare_standard_streams()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        from tg_quantum.cli._app import run

        exit_code = run()
    except BaseException as error:
        exit_code = report_failure(error)
    gc.freeze()  # This spares the last search for garbage, at exit.
    sys.exit(exit_code)
