"""The list of the commands of ``tgq``, and its help."""

from collections import Counter
from typing import Annotated

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from tg_quantum import __version__
from tg_quantum.cli._analyze import analyze
from tg_quantum.cli._check import check
from tg_quantum.cli._compare import compare
from tg_quantum.cli._console import BAD_INPUT, notice
from tg_quantum.cli._conversion import convert
from tg_quantum.cli._drawing import draw
from tg_quantum.cli._equivalence import classify, equiv, orbit
from tg_quantum.cli._evolution import explain, trace


class _PlainFlags:
    """Newer versions of Typer write <bool> after a flag in the help, as if it took a value. This leaves that out."""

    def get_params(self, context: object) -> list[object]:
        parameters: list[object] = super().get_params(context)  # type: ignore[misc]  # Typer's class comes next.
        for parameter in parameters:
            if isinstance(parameter, TyperOption) and parameter.is_flag:
                parameter.metavar = ""
        return parameters


class _Program(_PlainFlags, TyperGroup):  # type: ignore[misc]  # Typer's types for this method are private.
    pass


class _Command(_PlainFlags, TyperCommand):  # type: ignore[misc]
    def parse_args(self, ctx: typer.Context, args: list[str]) -> list[str]:  # type: ignore[override]
        """Typer keeps only the last value of an option that is given twice. That must not happen in silence."""
        _, _, occurrences = self.make_parser(ctx).parse_args(args=list(args))
        for option, count in Counter(occurrences).items():
            if count == 1 or not isinstance(option, TyperOption) or option.multiple:
                continue
            if option.name == "shots":  # A pass would seem to cover files that were never opened.
                ctx.fail("--shots is given more than once; check one file of shots at a time")
            if not option.is_flag or option.secondary_opts:
                flags = "/".join([option.opts[0], *option.secondary_opts])
                notice(f"warning: {flags} is given {count} times, and only the last has an effect")
        return super().parse_args(ctx, args)


app = typer.Typer(
    name="tgq",
    cls=_Program,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",  # So a help text needs a backslash before any [ that a letter follows.
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (convert, analyze, trace, explain, check, compare, draw, equiv, orbit, classify):
    app.command(cls=_Command)(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tgq {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Stabilizer states as two graphs.

    Exit codes: 0 done, 1 a check failed or the inputs differ, 2 bad input, 70 a fault of tgq itself.
    """


def run() -> int:
    """Run the command line in ``sys.argv``, and return its exit code. Whatever else ends the run is raised.

    Typer and Rich exit with 1 after errors of their own, such as a closed pipe, and any other library may exit too.
    No such code may pass for a verdict. So an exit counts only if ``typer.Exit`` or a usage error led to it.
    """
    try:
        app()
    except SystemExit as ending:
        cause = ending.__context__  # The exception that Typer was handling when it exited.
        if isinstance(cause, typer.Exit):
            return cause.exit_code
        # The class of a usage error is not public in every version of Typer.
        if getattr(cause, "exit_code", None) == BAD_INPUT:
            return BAD_INPUT
        if isinstance(cause, OSError):
            raise cause from None
        raise
    raise AssertionError("Typer always exits")  # pragma: no cover
