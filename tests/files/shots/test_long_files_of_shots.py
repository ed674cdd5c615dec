"""Plain rows are read many at a time, and give the same shots and refusals as rows that are read one by one."""

import io

import numpy as np
import pytest
import stim

import tg_quantum as tg
from tg_quantum.files.shots import _stream
from tg_quantum.files.shots._read import read_shots
from tg_quantum.files.shots._record import Record

NINE_BITS = Record(range(9), range(9), "stim")
SHOTS = np.random.default_rng(0).integers(2, size=(1000, 9))
LAYOUTS = [("", "01"), ("", None), (",", None), (" ", None), ("; ", None)]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_stream, "BLOCK_BYTES", 512)


def lines_of(shots, separator):
    return [separator.join(map(str, shot)) for shot in shots]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(("separator", "format"), LAYOUTS)
def test_each_shot_keeps_its_place_and_its_line(separator, format, line_end):
    lines = lines_of(SHOTS, separator)
    lines[600:600] = ["", "# the second run"]
    reading = read_shots(io.BytesIO(line_end.join(lines).encode()), NINE_BITS, format)
    assert np.array_equal(reading.unpacked(slice(None)), SHOTS)
    assert reading.lines.tolist() == [*range(1, 601), *range(603, 1003)]


@pytest.mark.parametrize(("separator", "format"), LAYOUTS)
@pytest.mark.parametrize(("place", "character"), [(0, "2"), (0, "/"), (1, "x"), (0, "é")])
def test_one_wrong_character_is_refused_with_its_line(separator, format, place, character):
    lines = lines_of(SHOTS, separator)
    lines[700] = lines[700][:place] + character + lines[700][place + 1 :]
    with pytest.raises(tg.FileError, match="line 701: expected 9 bits"):
        read_shots(io.StringIO("\n".join(lines)), NINE_BITS, format)


def test_rows_of_unequal_length_cannot_make_up_for_each_other():
    lines = lines_of(SHOTS, "")
    lines[700:702] = ["0" * 8, "0" * 10]
    with pytest.raises(tg.FileError, match="line 701: expected 9 bits"):
        read_shots(io.StringIO("\n".join(lines)), NINE_BITS, None)


def lines_of_hits():
    return [",".join(map(str, np.flatnonzero(shot))) for shot in SHOTS]


def test_hits_keep_their_places_and_lines_in_any_order():
    lines = lines_of_hits()
    lines[300] = lines[300][::-1]
    lines.insert(600, "# the second run")
    reading = read_shots(io.StringIO("\n".join(lines) + "\n"), NINE_BITS, "hits")
    assert np.array_equal(reading.unpacked(slice(None)), SHOTS)
    assert reading.lines.tolist() == [*range(1, 601), *range(602, 1002)]


@pytest.mark.parametrize("line", ["9", "3,3", "03", "-1", "1.0", str(2**64 + 3)])
def test_one_wrong_line_of_hits_is_refused(line):
    lines = lines_of_hits()
    lines[700] = line
    with pytest.raises(tg.FileError, match="line 701: expected"):
        read_shots(io.StringIO("\n".join(lines)), NINE_BITS, "hits")


def test_counts_of_0_and_1_are_not_taken_for_bits():
    table = "bits,count\n0,0\n2,0\n" + "0,1\n" * 900
    assert "900 shots keep" in str(tg.check_samples(stim.Circuit("M 0 1"), io.StringIO(table)))


def test_a_file_of_01_without_rows_has_no_shots():
    with pytest.raises(tg.FileError, match="there are no shots"):
        read_shots(io.StringIO("# nothing yet\n" * 100), NINE_BITS, "01")
