"""The exit code 1 is a verdict. Whatever else goes wrong, and wherever, has another code."""

import errno
import gc
import io
import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import pytest

import tg_quantum as tg
from tg_quantum.cli import _app, _batch, _console, _equivalence, _main, _workers

FAULT_MESSAGE = f"a fault of tgq {tg.__version__} or of its installation, and not a verdict"


class Panic(BaseException):
    """Like the exception of a panic in Qiskit's Rust code, this is no Exception."""


@pytest.fixture
def tgq(tmp_path, monkeypatch, capsys):
    """Run the real entry point here, and give its exit code. It needs capsys, or would take over pytest's stream."""
    monkeypatch.chdir(tmp_path)
    Path("h.stim").write_text("H 0")
    Path("x.stim").write_text("X 0")
    Path("batch.g6").write_text("A_\nBw\nDhc\n")
    # What the entry point does to its process must not outlast a test.
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(gc, "set_threshold", lambda threshold: None)
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda digits: None)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["tgq", *line.split()])
        with pytest.raises(SystemExit) as ending:
            _main.main()
        return ending.value.code

    return run


def raising(error):
    def fail(*arguments, **keywords):
        raise error

    return fail


def assert_reports_a_fault(said, name_of_error):
    assert "Traceback (most recent call last)" in said and name_of_error in said
    assert FAULT_MESSAGE in said.splitlines()[-1]


@pytest.mark.parametrize(
    ("line", "code"),
    [("compare h.stim h.stim", 0), ("--version", 0), ("compare h.stim x.stim", 1), ("analyze", 2), ("check none", 2)],
)
def test_verdicts_and_refusals_are_no_faults(tgq, capsys, line, code):
    assert tgq(line) == code
    assert "Traceback" not in capsys.readouterr().err


def test_a_path_that_cannot_even_be_looked_up(tgq, capsys):
    assert tgq(f"convert h.stim {'a' * 300}.json") == 2
    assert "File name too long; check the path" in capsys.readouterr().err


FAULTS = [
    IndexError("planted"),
    ValueError("planted"),
    TypeError("planted"),
    RecursionError("planted"),
    EOFError("planted"),  # Typer takes this one for a user who has left a prompt.
    OSError("planted"),
    OSError(errno.EMFILE, "planted"),
    Panic("planted"),
    SystemExit(0),
    SystemExit(1),
    SystemExit("planted"),
]


@pytest.mark.parametrize("error", FAULTS, ids=repr)
def test_a_fault_in_a_command(tgq, monkeypatch, capsys, error):
    monkeypatch.setattr(tg, "lc_classes", raising(error))
    assert tgq("classify 3") == 70
    assert_reports_a_fault(capsys.readouterr().err, type(error).__name__)


@pytest.mark.parametrize("error", FAULTS, ids=repr)
def test_a_fault_while_the_options_are_parsed(tgq, monkeypatch, capsys, error):
    monkeypatch.setattr(_app._Command, "parse_args", raising(error))
    assert tgq("classify 3") == 70
    assert_reports_a_fault(capsys.readouterr().err, type(error).__name__)


def test_a_fault_in_a_worker_names_the_line_and_claims_no_pass(tgq, monkeypatch, capsys):
    def fail_on_the_triangle(state, request):
        assert state.num_qubits != 3, "planted"
        return real(state, request)

    real = _batch.state_findings
    monkeypatch.setattr(_batch, "state_findings", fail_on_the_triangle)
    monkeypatch.setattr(_workers, "ProcessPoolExecutor", lambda *arguments, **keywords: ThreadPoolExecutor(1))
    assert tgq("analyze batch.g6 --workers 2") == 70
    said = capsys.readouterr().err
    assert_reports_a_fault(said, "AssertionError: planted")
    assert "line 2 of the batch: Bw" in said and "passed" not in said


def test_a_killed_worker_is_no_verdict(tgq, monkeypatch, capsys):
    class Killed(ThreadPoolExecutor):
        def submit(self, function, task):
            future = Future()
            future.set_exception(BrokenProcessPool("a process was terminated abruptly"))
            return future

    monkeypatch.setattr(_workers, "ProcessPoolExecutor", lambda *arguments, **keywords: Killed())
    assert tgq("analyze batch.g6 --workers 2") == 2
    assert "a worker died" in capsys.readouterr().err


def test_a_traceback_cannot_steer_the_terminal(tgq, monkeypatch, capsys):
    monkeypatch.setattr(tg, "lc_classes", raising(RuntimeError("\x1b[2J")))
    assert tgq("classify 3") == 70
    assert "RuntimeError: \\x1b[2J" in capsys.readouterr().err


def test_a_line_break_in_a_users_text_begins_no_notice(capsys):
    _console.notice("read a\ntgq: cross-check passed")
    assert capsys.readouterr().err == "tgq: read a\n     tgq: cross-check passed\n"


@pytest.mark.parametrize("library", ["typer", "numba"])
def test_a_library_that_cannot_be_imported(tmp_path, library):
    (tmp_path / f"{library}.py").write_text("raise ImportError('planted')")
    command = [sys.executable, "-m", "tg_quantum", "classify", "3"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)  # -m looks in that folder first.
    assert result.returncode == 70
    assert_reports_a_fault(result.stderr, "ImportError: planted")


@pytest.fixture
def closed_pipe():
    """A stream whose reader has left."""
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    with suppress(BrokenPipeError), open(writing_end, "w", encoding="utf-8") as stream:
        yield stream


@pytest.mark.parametrize("line", ["--version", "--help", "check --help", "compare h.stim x.stim", "check h.stim"])
def test_results_that_nobody_reads(tgq, closed_pipe, line):
    with redirect_stdout(closed_pipe), redirect_stderr(io.StringIO()) as said:
        assert tgq(line) == 2
    assert "error" not in said.getvalue()


@pytest.mark.parametrize(("line", "code"), [("compare h.stim h.stim", 2), ("check none", 2), ("classify 3", 70)])
def test_notices_that_nobody_reads(tgq, closed_pipe, monkeypatch, line, code):
    monkeypatch.setattr(tg, "lc_classes", raising(IndexError()))
    with redirect_stderr(closed_pipe):
        assert tgq(line) == code


def test_a_full_disk(tgq, monkeypatch, capsys):
    monkeypatch.setattr(_equivalence, "print_json", raising(OSError(errno.ENOSPC, "No space left")))
    assert tgq("equiv h.stim x.stim --json") == 2
    assert "cannot write the output: No space left" in capsys.readouterr().err


@pytest.mark.parametrize("line", ["convert - x.stim", "analyze -", "check h.stim --shots -"])
def test_without_standard_input(tgq, capsys, monkeypatch, line):
    monkeypatch.setattr(sys, "stdin", None)
    assert tgq(line) == 2
    assert "standard input is closed" in capsys.readouterr().err


def test_without_standard_output(tgq, capsys):
    with redirect_stdout(None):
        assert tgq("check h.stim") == 2
    assert "standard output is closed" in capsys.readouterr().err


def test_without_standard_error_no_notice_lands_among_the_results(tgq):
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(None):
        assert tgq("equiv h.stim h.stim") == 0
        sys.stderr.close()
    assert printed.getvalue() == "equivalent: the same state\n"
