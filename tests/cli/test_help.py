"""The help, as it is shown."""

import pytest
import typer
from typer.testing import CliRunner

from tg_quantum.cli._app import app

PROGRAM = typer.main.get_command(app)


def help_of(name):
    result = CliRunner().invoke(app, [*name.split(), "--help"])
    assert result.exit_code == 0
    return result.stdout


@pytest.fixture(autouse=True)
def wide_and_plain(monkeypatch):
    monkeypatch.setattr("typer.rich_utils.MAX_WIDTH", 400)
    monkeypatch.setattr("typer.rich_utils.FORCE_TERMINAL", False)


@pytest.mark.parametrize("name", ["", *PROGRAM.commands])
def test_every_text_is_shown_as_it_was_written(name):
    command = PROGRAM.commands[name] if name else PROGRAM
    shown = help_of(name)
    options = [parameter for parameter in command.params if parameter.param_type_name == "option"]
    for text in [*command.help.splitlines(), *(option.help for option in options)]:
        assert text.replace("\\[", "[").strip() in shown
    assert "bool" not in shown.lower() and "\\" not in shown


def test_the_parameters_of_a_code_are_not_taken_for_markup():
    assert "[[n,k,d]]" in help_of("") and "[[n,k,d]]" in help_of("analyze")


@pytest.mark.parametrize("name", PROGRAM.commands)
def test_a_missing_argument_is_a_usage_error(name):
    result = CliRunner().invoke(app, [name], catch_exceptions=False)
    assert result.exit_code == 2 and "Missing argument" in result.stderr
