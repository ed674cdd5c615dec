"""The count of cross-checks that ends a batch."""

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
    assert "cross-check passed: new for 2 graphs, idle for 0 graphs" in result.stderr


def test_a_batch_of_bad_lines_claims_no_check():
    assert "cross-check: no graph was checked" in analyze_batch("B\nC\n").stderr
