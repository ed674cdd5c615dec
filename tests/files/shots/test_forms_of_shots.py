"""Each form of shots, written by its own library where there is one, is read as exactly the shots that went in."""

import codecs
import csv
import gzip
import io
import json
import pprint
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pytest
import stim
from qiskit.primitives import BitArray

import tg_quantum as tg
from tg_quantum.files.shots import _reading, _stim, _stream
from tg_quantum.files.shots._read import read_shots
from tg_quantum.files.shots._record import Record


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def strings(shots):
    return ["".join(str(int(bit)) for bit in shot) for shot in shots]


def qiskits(shots):
    return strings(shots[:, ::-1])


def counts(shots):
    return BitArray.from_bool_array(shots, order="little").get_counts()


def integer_counts(shots):
    return BitArray.from_bool_array(shots, order="little").get_int_counts()


def read(given, num_bits, format=None):
    """The shots with bit 0 first, and with any counts expanded."""
    reading = read_shots(given, Record(range(num_bits), range(num_bits), "stim"), format)
    columns = np.unpackbits(reading.rows_in(reading.order), axis=1, count=num_bits, bitorder="little")
    rows = columns[:, np.argsort(reading.bits)]
    return strings(rows if reading.counts is None else np.repeat(rows, reading.counts, axis=0))


def text(content, name="shots.txt", encoding="utf-8"):
    Path(name).write_bytes(content.encode(encoding))
    return name


def by_stim(format, name=None):
    def write(shots):
        path = name or f"shots.{format}"
        stim.write_shot_data_file(data=shots, path=path, format=format, num_measurements=shots.shape[1])
        return path

    return write


def savetxt(shots, **options):
    np.savetxt("shots.txt", shots, **options)
    return "shots.txt"


def npy(array):
    np.save("shots.npy", array)
    return "shots.npy"


def table(rows, header=None, **options):
    with open("shots.csv", "w", newline="") as file:
        csv.writer(file, **options).writerows([header, *rows] if header else rows)
    return "shots.csv"


def numbers(shots):
    return shots.astype(int).tolist()


def indexed(rows, start=0):
    return [[index, *row] for index, row in enumerate(rows, start)]


def backwards(pattern, shots, first=0):
    return [pattern.format(first + bit) for bit in reversed(range(shots.shape[1]))]


def places(shots):
    return list(range(shots.shape[1]))


def tuples(shots):
    return Counter(map(tuple, numbers(shots)))


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def gzipped(shots):
    return gzip.GzipFile(fileobj=io.BytesIO(gzip.compress("\n".join(strings(shots)).encode())))


class Frame:
    """What is used of a data frame of pandas."""

    def __init__(self, rows, columns, index=None):
        self.rows, self.columns, self.index = rows, columns, index

    def to_numpy(self):
        has_text = any(isinstance(cell, str) for row in self.rows for cell in row)
        return np.array(self.rows, object if has_text else None)

    def __getitem__(self, part):
        return Frame(self.rows[part], self.columns)

    def __len__(self):
        return len(self.rows)

    def reset_index(self):
        return Frame([[key, *row] for key, row in zip(self.index, self.rows, strict=True)], ["index", *self.columns])


class Series:
    """What is used of a series of pandas. ``levels`` are the names of an index of tuples."""

    def __init__(self, entries, name=None, levels=None):
        self.entries, self.name, self.levels = entries, name, levels

    def to_numpy(self):
        return np.array(list(self.entries.values()))

    def items(self):
        return self.entries.items()

    def reset_index(self, *, name):
        return Frame([[*key, value] for key, value in self.items()], [*self.levels, name])


IN_ORDER = {
    **{format: by_stim(format) for format in ("01", "b8", "r8", "ptb64", "hits", "dets")},
    "hits by content": by_stim("hits", "shots.txt"),
    "dets by content": by_stim("dets", "shots.txt"),
    "dets with comments": lambda s: text("# a run\n\n" + Path(by_stim("dets")(s)).read_text()),
    "savetxt": savetxt,
    "savetxt of integers": lambda s: savetxt(s, fmt="%d", header="my shots", footer="the end"),
    "savetxt with commas": lambda s: savetxt(s, delimiter=","),
    "savetxt with a header": lambda s: savetxt(s[:, ::-1], fmt="%s", header=",".join(backwards("c[{}]", s))),
    "savetxt with a remark": lambda s: savetxt(s, fmt="%d", header=" ".join(["word"] * s.shape[1])),
    "npy": npy,
    "npy of integers by columns": lambda s: npy(np.asfortranarray(s, int)),
    "npy packed": lambda s: npy(np.packbits(s, axis=1, bitorder="little")),
    "npy of strings": lambda s: npy(strings(s)),
    "npy of bytes": lambda s: npy(np.array(strings(s), "S")),
    "csv": lambda s: table(numbers(s)),
    "csv with an index": lambda s: table(indexed(numbers(s), start=1)),
    "csv of a frame": lambda s: table(indexed(s.tolist()), ["", *places(s)]),
    "csv of a frame without its index": lambda s: table(numbers(s), places(s)),
    "csv with names": lambda s: table(indexed(numbers(s[:, ::-1])), ["shot", *backwards("M{}", s)]),
    "csv with the index last": lambda s: table([r[::-1] for r in indexed(numbers(s))], [*backwards("M{}", s), "shot"]),
    "csv with names from 1": lambda s: table(numbers(s[:, ::-1]), backwards("bit {}", s, 1), quoting=csv.QUOTE_ALL),
    "tsv": lambda s: table(indexed(numbers(s[:, ::-1])), ["Unnamed: 0", *backwards("m_{}", s)], delimiter="\t"),
    "decimal commas": lambda s: text("sep=;\n" + "".join(";".join(f"{b},0" for b in r) + ";\n" for r in numbers(s))),
    "a printed frame": lambda s: text(lines([places(s), *indexed(numbers(s))])),
    "csv of a series": lambda s: table(enumerate(strings(s)), ["", 0]),
    "csv of a series without its index": lambda s: table(zip(strings(s)), [0]),
    "csv of strings": lambda s: table(enumerate(strings(s)), ["", "bitstring"]),
    "registers": lambda s: text("".join(f"{shot[:2]} {shot[2:]} // remark\n\n" for shot in strings(s))),
    "utf-16": lambda s: text("\r\n".join(strings(s)), encoding="utf-16"),
    "utf-16 without a mark": lambda s: text(json.dumps(strings(s)), encoding="utf-16-be"),
    "a mark": lambda s: io.BytesIO(codecs.BOM_UTF8 + "\r".join(strings(s)).encode()),
    "an old code page": lambda s: text("# Größe\n" + "\n".join(strings(s)), encoding="cp1252"),
    "open as text": lambda s: io.StringIO("\n".join(strings(s))),
    "open through gzip": gzipped,
    "json": lambda s: text(json.dumps(numbers(s))),
    "json of truth values": lambda s: text(json.dumps(s.tolist(), indent=2)),
    "json of strings": lambda s: text(json.dumps(strings(s))),
    "json lines": lambda s: text("".join(f"{row}\n" for row in numbers(s))),
    "json of memory": lambda s: text(json.dumps({"memory": qiskits(s)})),
    "a printed array": lambda s: text(np.array2string(s, threshold=s.size)),
    "an array's repr": lambda s: text(f"array({numbers(s)},\n dtype=uint8)"),
    "an array": lambda s: s.astype(float),
    "a packed array": lambda s: np.packbits(s, axis=1, bitorder="little"),
    "an array of strings": lambda s: np.array(strings(s)),
    "a generator of rows": lambda s: (row for row in numbers(s)),
    "a generator of lines": lambda s: (f"{shot}\n" for shot in strings(s)),
    "a generator of batches": lambda s: iter([s[:5], s[5:]]),
    "a BitArray": lambda s: BitArray.from_bool_array(s, order="little"),
    "a frame": lambda s: Frame(s.tolist(), places(s)),
    "a frame with names": lambda s: Frame(indexed(numbers(s[:, ::-1])), ["shot", *backwards("c{}", s)]),
    "a frame of characters": lambda s: Frame([list(shot) for shot in strings(s)], places(s)),
    "a frame of strings": lambda s: Frame([[shot] for shot in strings(s)], ["bits"]),
    "a series": lambda s: Series(dict(enumerate(strings(s)))),
}

COUNTED = {
    "csv": lambda s: table(counts(s).items()),
    "csv with names": lambda s: table(indexed(counts(s).items()), ["", "Bit string", "Count"]),
    "csv with the count first": lambda s: table([(n, shot) for shot, n in counts(s).items()], ["count", "outcome"]),
    "csv of a series": lambda s: table(counts(s).items(), ["", 0]),
    "csv of items": lambda s: table(counts(s).items(), [0, 1]),
    "csv of integers": lambda s: table(integer_counts(s).items(), ["outcome", "count"]),
    "csv of tuples": lambda s: table(tuples(s).items()),
    "csv of cells": lambda s: table([(*row, n) for row, n in tuples(s).items()]),
    "csv of value_counts": lambda s: table([(*row, n) for row, n in tuples(s).items()], ["", *places(s)[1:], "count"]),
    "hexadecimal": lambda s: text(lines((hex(shot), n) for shot, n in integer_counts(s).items())),
    "colons": lambda s: text("".join(f"{shot[:1]} {shot[1:]}: {n}.0\n" for shot, n in counts(s).items())),
    "uniq": lambda s: text("".join(f"{n:7} {shot}\n" for shot, n in counts(s).items())),
    "json": lambda s: text(json.dumps(counts(s), indent=1)),
    "json with counts as text": lambda s: text(json.dumps({shot: str(n) for shot, n in counts(s).items()})),
    "json of integers": lambda s: text(json.dumps(integer_counts(s))),
    "json of a result": lambda s: text(json.dumps({"results": [{"shots": len(s), "data": {"counts": counts(s)}}]})),
    "a printed Counter": lambda s: text(f"{Counter(qiskits(s))}\n"),
    "a printed defaultdict": lambda s: text(str(defaultdict(int, counts(s)))),
    "printed integers": lambda s: text("# a run\ncounts = " + pprint.pformat(integer_counts(s))),
    "printed without quotes": lambda s: text(str(counts(s)).replace("'", "")),
    "printed tuples": lambda s: text(str(Counter(map(tuple, s)))),
    "printed by NumPy": lambda s: text(str(dict(zip(*np.unique(qiskits(s), return_counts=True), strict=True)))),
    "printed pairs": lambda s: text(str(Counter(qiskits(s)).most_common())),
    "tuples": lambda s: Counter(map(tuple, s)),
    "integers": integer_counts,
    "floats": lambda s: {shot: float(n) for shot, n in counts(s).items()},
    "pairs": lambda s: Counter(qiskits(s)).most_common(),
    "a list of one": lambda s: [counts(s)],
    "a frame": lambda s: Frame(list(counts(s).items()), [0, 1]),
    "a frame by its index": lambda s: Frame([[n] for n in counts(s).values()], ["count"], list(counts(s))),
    "a series": lambda s: Series(counts(s)),
    "a series of integers": lambda s: Series(integer_counts(s), "count"),
    "a series with names": lambda s: Series(tuples(s[:, ::-1]), "count", backwards("M{}", s)),
}


def some_shots(num_bits):
    """They repeat, so that their counts differ."""
    rng = np.random.default_rng(num_bits)
    return (rng.random((12, num_bits)) < 0.4)[rng.integers(12, size=64)]


@pytest.mark.parametrize("num_bits", [5, 16])
@pytest.mark.parametrize("form", IN_ORDER)
def test_shots_are_read_in_order(form, num_bits):
    shots = some_shots(num_bits)
    assert read(IN_ORDER[form](shots), num_bits) == strings(shots)


@pytest.mark.parametrize("form", COUNTED)
def test_counts_are_read(form):
    shots = some_shots(11)
    assert sorted(read(COUNTED[form](shots), 11)) == sorted(strings(shots))


@pytest.mark.parametrize(
    "form",
    ["01", "b8", "r8", "ptb64", "hits", "savetxt", "npy", "utf-16", "json", "json of truth values", "a BitArray"],
)
def test_a_shot_may_straddle_two_blocks(form, monkeypatch):
    monkeypatch.setattr(_stream, "BLOCK_BYTES", 131)
    monkeypatch.setattr(_reading, "_BITS_PER_SLICE", 50)
    monkeypatch.setattr(_stim, "_R8_BYTES_AT_ONCE", 3)
    shots = np.random.default_rng(0).random((192, 11)) < 0.5
    assert read(IN_ORDER[form](shots), 11) == strings(shots)


def test_long_runs_of_zeros_in_r8():
    shots = np.zeros((4, 600), bool)
    shots[1, 254] = shots[2, 255] = shots[3, 599] = True
    assert read(by_stim("r8")(shots), 600) == strings(shots)


@pytest.mark.parametrize("format", ["01", "b8", "r8", "ptb64", "hits", "dets"])
def test_a_stream_has_no_name_so_its_format_is_given(format):
    shots = some_shots(9)
    stream = io.BytesIO(Path(by_stim(format)(shots)).read_bytes())
    assert read(stream, 9, format) == strings(shots) and not stream.closed


@pytest.mark.parametrize(
    "given", ["0110", [0, 1, 1, 0], np.array([0, 1, 1, 0]), io.StringIO("[0, 1, 1, 0]"), io.StringIO("0.\n1.\n1.\n0.")]
)
def test_shots_of_one_bit_need_no_rows(given):
    assert read(given, 1) == list("0110")


@pytest.mark.parametrize(
    ("content", "num_bits", "shots", "doubt"),
    [
        ("0,1\n0,0\n0,1\n", 2, ["01", "00", "01"], 'the first line, "0,1", was read as a shot'),
        ("0,1\n\n0,1\n", 2, ["11", "00", "11"], "it was read as Stim's hits"),
        ("0\n\n0\n", 1, ["1", "0", "1"], "it was read as Stim's hits"),
        ("01 1\n00 1\n", 2, ["10", "00"], "the last column holds counts, but they look like more bits"),
        ("3,2\n2,1\n", 2, ["11", "11", "01"], "the last column holds counts, but it may be that the first"),
        ("1 00\n2 01\n", 2, ["00", "01"], "the first column numbers the shots, but it may be that the first"),
    ],
)
def test_a_choice_between_two_readings_is_told(content, num_bits, shots, doubt):
    with pytest.warns(tg.TwoGraphWarning, match=f"^shots.txt: {doubt}"):
        assert read(text(content), num_bits) == shots


@pytest.mark.parametrize(
    ("content", "format", "shots"),
    [
        ("0,1\n\n0,1\n", "hits", ["11", "00", "11"]),
        ("01 1\n00 1\n", "counts", ["10", "00"]),
        ("{'01': 1, '00': 0}", "counts", ["10"]),
        ("# 2 shots\n01 2\n", None, ["10", "10"]),
        ("# sample results\n1 0\n", None, ["10"]),
        ("0 1\n0 0\n", None, ["01", "00"]),
        ("0,1\nTrue,False\n", None, ["10"]),
        ("0 1\n0 1 1\n1 1 0\n2 0 0\n", None, ["11", "10", "00"]),
    ],
)
def test_what_settles_the_choice_keeps_it_quiet(content, format, shots):
    assert read(text(content), 2, format) == shots
