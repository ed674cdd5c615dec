"""The count of cross-checks that ends a batch."""

import pytest
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app


def analyze_batch(lines):
    return CliRunner().invoke(app, ["analyze", "-", "--from", "graph6", "--check", "--workers", "1"], input=lines)


def test_every_check_that_occurs_is_counted(monkeypatch):
    report = tg.CrossCheckReport((tg.Check("new", "passed", ""), tg.Check("idle", "skipped", "")))
    monkeypatch.setattr(tg, "cross_check", lambda graph: report)
    result = analyze_batch("A_\nBw\n")
    assert result.exit_code == 0
    assert "cross-check passed: new for 2 graphs; skipped: idle for 2 graphs" in result.stderr


def test_a_batch_of_bad_lines_claims_no_check():
    assert "cross-check: no graph was checked" in analyze_batch("B\nC\n").stderr


def test_one_bad_line_withholds_the_pass():
    said = analyze_batch("A_\nB!\n").stderr
    assert "cross-check of 2 lines: 1 refused, 1 confirmed (" in said and "passed" not in said


@pytest.mark.parametrize(
    ("statuses", "summary", "code"),
    [
        (["skipped", "skipped"], "cross-check: no graph was checked", 0),
        (["passed", "skipped"], "cross-check of 2 lines: 1 not checked, 1 confirmed (only for 1 graphs)", 0),
        (["failed", "failed"], "cross-check of 2 lines: 2 failed", 1),
    ],
)
def test_a_line_that_was_not_confirmed_withholds_the_pass(monkeypatch, statuses, summary, code):
    reports = (tg.CrossCheckReport((tg.Check("only", status, ""),)) for status in statuses)
    monkeypatch.setattr(tg, "cross_check", lambda graph: next(reports))
    result = analyze_batch("A_\nBw\n")
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (code, f"tgq: {summary}")
