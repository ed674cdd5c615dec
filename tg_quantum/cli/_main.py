"""The entry point of ``tgq``: the list of its commands, and how the process is set up to run one."""

import gc
import io
import sys
from typing import Annotated

import typer

from tg_quantum import __version__
from tg_quantum.cli._analyze import analyze
from tg_quantum.cli._check import check
from tg_quantum.cli._compare import compare
from tg_quantum.cli._console import cannot_write
from tg_quantum.cli._conversion import convert
from tg_quantum.cli._drawing import draw
from tg_quantum.cli._equivalence import classify, equiv, orbit
from tg_quantum.cli._evolution import explain, trace

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""Importing Numba and Qiskit makes a million lasting objects. At Python's usual threshold, searching among them for
garbage would take a third of a short run. A higher one lets more garbage wait in memory."""

app = typer.Typer(
    name="tgq",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (convert, analyze, trace, explain, check, compare, draw, equiv, orbit, classify):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tgq {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Stabilizer states as two graphs. Exit codes: 0 done, 1 a check failed or the inputs differ, 2 bad input."""


def _prepare_standard_output() -> None:
    """See that a write which is cut short is an error, and that a character which the terminal lacks is not."""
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
    _prepare_standard_output()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        app()
    except OSError as error:  # The help or the version could not be printed.
        sys.exit(cannot_write(error))
    finally:
        gc.freeze()  # This spares the last search for garbage, at exit.
