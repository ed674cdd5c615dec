"""What every layer shares: notebook text, progress reports, atomic writes and the checks of a limit."""

import math
import os
import threading

import pytest
from IPython.lib.pretty import pretty

import tg_quantum as tg
from tg_quantum._support import _progress
from tg_quantum._support._atomic import write_atomically
from tg_quantum._support._display import Text, listed, number
from tg_quantum._support._limits import past_limit, require


def test_a_notebook_shows_text_as_text():
    text = Text("a < b\nc")
    assert pretty(text) == "a < b\nc"
    assert text._repr_html_() == '<pre style="white-space:pre-wrap">a &lt; b\nc</pre>'


def test_long_numbers_are_rounded():
    assert number(10**18 - 1) == "999999999999999999"
    assert number(-(2**100)) == "-1.2677e30"
    assert number(2**2000) == "1.1481e602"


def test_long_lists_are_cut():
    assert listed([]) == "none"
    assert listed([1, "a"], 2) == "1 a"
    assert listed(range(1000), 2, "; see --json") == "0 1 … (1,000 in all; see --json)"


def test_a_function_hears_of_each_stage():
    heard = []
    with _progress.reporting(heard.append, "work") as report:
        _progress.part(report, 0.5, 0.25)(0.5)
        _progress.part(report, 0.75, 0.5)(1.0)
    assert heard == [0.625, 1.0]


@pytest.mark.parametrize(("quiet_seconds", "is_shown"), [(-1, True), (math.inf, False)])
def test_a_bar_appears_only_for_long_work(quiet_seconds, is_shown, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", quiet_seconds)
    with _progress.reporting(True, "[counting]") as report:
        report(0.25)
        report(0.5)
    out, err = capsys.readouterr()
    assert out == ""
    assert ("[counting]" in err and "100%" in err) if is_shown else err == ""


def test_a_file_that_cannot_be_written_leaves_nothing_behind(tmp_path):
    with pytest.raises(tg.FileError, match=r"cannot write .*state\.json"):
        write_atomically(tmp_path / "missing" / "state.json", b"{}")
    assert list(tmp_path.iterdir()) == []


def test_a_name_as_long_as_the_system_allows_can_be_written(tmp_path):
    path = tmp_path / ("n" * 250)
    write_atomically(path, b"data")
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"data"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    received = []
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write_atomically(pipe, b"data")
    assert pipe.is_fifo()
    reader.join()
    assert received == [b"data"]


@pytest.mark.parametrize(
    ("changes", "error", "text"),
    [
        ({"qbits": 1}, tg.TwoGraphError, "no limit called 'qbits'"),
        ({"qubits": "many"}, TypeError, "must be a number, not str"),
        ({"qubits": -1}, tg.TwoGraphError, "must be at least 0, not -1"),
        ({"qubits": math.nan}, tg.TwoGraphError, "must be at least 0, not nan"),
    ],
)
def test_bad_limits_are_refused(changes, error, text):
    with pytest.raises(error, match=text), tg.limits(**changes):
        pass


def test_the_docstring_of_limits_gives_each_default():
    with tg.limits() as defaults:
        for name, value in defaults.items():
            assert f"``{name}`` ({value:,})" in tg.limits.__doc__


def test_a_refusal_can_offer_an_alternative_and_hides_a_vast_amount():
    assert str(past_limit("seconds", 1e9, "too slow", "sample it")).endswith("`--limit seconds=...`, or sample it")
    with pytest.raises(tg.LimitError, match=r"the size is more than 10\^30, past the limit memory_bytes"):
        require("memory_bytes", 2**5000, "the size")
