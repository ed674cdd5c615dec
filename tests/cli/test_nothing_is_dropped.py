"""No option that was given twice, and no file that was read, is lost without a word."""

import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tg_quantum.cli._app import app


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bell.stim").write_text("H 0\nCX 0 1\nM 0 1")


def tgq(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def test_a_second_file_of_shots_does_not_hide_the_first():
    Path("wrong.01").write_text("01\n")
    Path("right.01").write_text("00\n11\n")
    result = tgq("check bell.stim --shots wrong.01 --shots right.01")
    assert result.exit_code == 2 and "more than once" in result.stderr


@pytest.mark.parametrize(
    ("options", "warned_of"),
    [
        ("--seed 1 --seed=2", "--seed"),
        ("--check --no-check", "--check/--no-check"),
        ("--json --json --region 0 --region 1", None),
    ],
)
def test_an_option_that_is_overruled_gets_a_warning(options, warned_of):
    result = tgq(f"analyze bell.stim --metric par {options}")
    assert result.exit_code == 0
    assert ("only the last" in result.stderr) == (warned_of is not None)
    assert warned_of is None or f"{warned_of} is given 2 times" in result.stderr


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("map.txt", "0 1", "convert bell.stim map.txt --to stim --fewest-gates --coupling-map map.txt"),
        ("start.svg", "ZI\nIZ", "trace bell.stim --initial start.svg -o start.svg"),
        ("gates.svg", "H 0", "explain bell.stim --circuit gates.svg -o gates.svg"),
    ],
)
def test_an_output_replaces_no_input(name, text, line):
    Path(name).write_text(text)
    result = tgq(line)
    assert result.exit_code == 2 and "would be overwritten" in result.stderr
    assert Path(name).read_text() == text
