"""What is not shots is refused by name, with its file and line."""

import gzip
import io
import itertools
import types
from pathlib import Path

import numpy as np
import pytest
import stim

import tg_quantum as tg

FIVE = stim.Circuit("M 0 1 2 3 4")
MEMORY = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=3)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(content, name="shots.txt", circuit=FIVE, **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(tg.FileError) as caught:
        tg.check_samples(circuit, name, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        ("00000\n\n# remark\n0000\n", 4, 'expected 5 bits, found "0000", which has 4'),
        ("00000\n00200\n", 2, 'expected 5 bits, found "00200"'),
        ("0,0,0,0,0\n0,0,0,0\n", 2, 'expected 5 bits, found "0,0,0,0", which has 4'),
        ("0,0,0,0,0\n0,00,,0,0\n", 2, 'expected 5 bits, found "0,00,,0,0"'),
        ("0 0 0 0 0\n0 0 0.5 0 0\n", 2, 'expected 5 bits, found "0 0 0.5 0 0"'),
        ("0,0,0,0,0,1\n1,0,0,0,0,1\n", 1, 'expected 5 bits, found "0,0,0,0,0,1", which has 6'),
        ("00,000\n", 1, "expected 5 bits"),
        ("00000,5\n00,000,5\n", 2, "expected 2 cells as in the first row"),
        ("bits,count\n101,5\n", 2, 'expected 5 bits, found "101,5", which has 3; a spreadsheet drops leading zeros'),
        ("0x20 57\n", 1, 'expected 5 bits, found "0x20 57"'),
        ("3\n4\n", 1, "expected 5 bits, found \"3\"; if each line lists the bits that are 1, give format='hits'"),
        ("00000 5\n00001 -2\n", 2, "the count -2 is negative"),
        ("00000,2.5\n", 1, "the count 2.5 is not a whole number"),
        ("00000 0.5\n00001 0.5\n", 1, "0.5 is a probability and not a count"),
        ("00000;0,5\n", 1, "0.5 is a probability and not a count"),
        ("00000 5\n00001 many\n", 2, 'expected a count, found "many"'),
        ("00000,5\n00001,\n", 2, 'expected a shot and its count, found "00001,"'),
        ("0,0,0,0,0\n#DIV/0!,0,0,0,0\n", 2, 'expected 5 bits, found "#DIV/0!,0,0,0,0"'),
        ("00000 1e300\n", 1, "the counts add up to more than 2^53"),
        ("bits,probability\n00000,1\n", 1, 'the column "probability" holds probabilities'),
        ("My shots\n00000\n", 1, 'expected 5 bits, found "My shots"; a header names its columns'),
        ("a,b,c,d,e\n0,0,0,0,0\n", 1, 'expected 5 bits, found "a,b,c,d,e"'),
        ("shot,M0,M1,M2\n0,0,0,0\n", 1, "expected a column for each of 5 bits, found M0 M1 M2"),
        ("M0,M1,M2,M3,M3\n0,0,0,0,0\n", 1, "expected a column for each of 5 bits"),
        ("a0,a1,b2,b3,b4\n0,0,0,0,0\n", 1, "the names a0 a1 b2 b3 b4 are not those of the circuit's registers"),
        ("D0,D1,D2,D3,L0\n0,0,0,0,0\n", 1, 'the column "D0" holds detection events'),
        ("\n# D0 D1 D2 D3 D4\n0 0 0 0 0\n", 2, 'the column "D0" holds detection events'),
        ("M0,M1,M2,M3,M4\n", 1, "there are no shots under this header"),
        ("shot M1\nshot D0 L0\n", 2, "D0 is a detection event, but measurements are needed"),
        ("shot M1\nshot M5\n", 2, 'expected a measurement from M0 to M4, found "M5"'),
        ("shot M1\nshot M1 M1\n", 2, "expected each measurement at most once"),
        ("shot\nshot\nM1\n", 3, 'expected a line that begins with "shot", found "M1"'),
        ("[[0,0,0,0,0],\n [0,0,0,0]]", 2, 'expected 5 bits, found "[0,0,0,0]", which has 4'),
        ("[[0 0 0 0 0]\n ...\n [0 0 0 0 0]]", 2, 'expected 5 bits, found "..."; NumPy left these out'),
        ('["00000",\n"00000",\n', 2, "the file ends before its list or dictionary does"),
        ('["00000"]\n["00000"]', 2, 'expected the end of the file, found "["00000"]"'),
        ('[("00000", 2),\n"00000"]', 2, "some shots have a count and some have none"),
        ('{"00000": 1,\n"00001": 0.25}', 2, "0.25 is a probability"),
        ('{"00000": 1,\n"00001": [1]}', 2, 'expected a shot and its count, found ""00001": [1]}"'),
        ('{"0": 5, "11": 5}', 1, 'expected 5 bits, found "0"'),
        ('{"counts":\n{"00000": 1}', 2, "this is not valid JSON"),
    ],
)
def test_a_line_at_fault_is_named(content, line, message):
    assert refusal(content).startswith(f"shots.txt, line {line}: {message}")


def saved(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("shots.txt", "", "there are no shots to check"),
        ("shots.json", "[]", "there are no shots to check"),
        ("shots.json", '{"00000": 1.0}', "the counts add up to 1.0, so they are probabilities"),
        ("shots.json", '{"counts": {"00000": "5"}}', "a count must be an integer"),
        ("shots.json", '{"a": ' * 100_000, "it is JSON that is nested too deeply"),
        ("shots.bin", bytes([3, 0, 7]), "it is not text; if it is Stim's b8, r8 or ptb64, say which"),
        ("shots.gz", gzip.compress(b"00000"), "it is compressed"),
        ("shots.b8", bytes([3, 32]), "it is not b8 with 5 bits in a shot, since shot 1 has more"),
        ("shots.r8", bytes([5, 6]), "it is not r8 with 5 bits in a shot, since shot 1 does not end there"),
        ("shots.r8", bytes([5, 2]), "it is not r8 with 5 bits in a shot, since it ends in the middle of shot 1"),
        ("shots.ptb64", bytes(48), "it is not ptb64 with 5 bits in a shot, since its size is not a multiple of 40"),
        ("shots.npy", saved({"00000": 1}), "it holds Python objects"),
        ("shots.npy", saved(np.zeros((0, 5))), "it holds an array of shape (0, 5)"),
        ("shots.npy", saved(np.zeros((2, 5)))[:-1], "it is shorter than the shape that it announces"),
        ("shots.npy", saved(np.zeros((2, 5))) * 2, "it goes on after its array"),
        ("shots.npy", saved(np.zeros((2, 5)))[:20], "not valid .npy"),
        ("shots.npy", saved(np.full((2, 5), 2)), "bit 0 of shot 0 is 2"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_at_fault_is_named(name, content, message):
    assert refusal(content, name).startswith(f"{name}: {message}")


def test_a_format_that_is_given_is_held_to():
    assert 'line 1: expected 5 bits, found "0,0,0,0,0"' in refusal("0,0,0,0,0", format="01")
    assert 'line 1: expected a list or a dictionary, found "00000"' in refusal("00000", format="json")
    assert 'line 2: expected a measurement from 0 to 4, found "5"' in refusal("1,2\n5\n", format="hits")


@pytest.mark.parametrize("format", ["01", "b8", "r8", "ptb64", "npy"])
def test_detection_events_are_refused_by_name(format):
    sampler = MEMORY.compile_detector_sampler()
    path = Path(f"events.{format}")
    if format == "npy":
        np.save(path, sampler.sample(64, bit_packed=True))
    else:
        sampler.sample_write(64, filepath=str(path), format=format)
    assert "detection events" in refusal(path.read_bytes(), path.name, MEMORY)


def test_detection_events_that_could_be_shots_are_suspected():
    MEMORY.compile_detector_sampler().sample_write(64, filepath="events.hits", format="hits")
    report = tg.check_samples(MEMORY, "events.hits")
    assert not report.ok and "every bit is 0, as in detection events" in str(report)


@pytest.mark.parametrize(
    ("shots", "message"),
    [
        ({"00000": -1}, "the count -1 is negative"),
        ({"00000": 0.5, "00001": 0.5}, "0.5 is a probability"),
        ({"00000": float("nan")}, "the count nan is not a whole number"),
        ({"00000": 0}, "there are no shots"),
        ({32: 1}, "the shot 32 is not 5 bits"),
        ({-1: 1}, "the shot -1 is not 5 bits"),
        ({(0, 0, 0, 0, 2): 1}, r"the shot \(0, 0, 0, 0, 2\) is not 5 bits"),
        ({(0, 0, 0, 0, 0): 1, "00000": 1}, "some of the counted shots are tuples"),
        ([("00000", 1), "00000"], "is not a shot with its count"),
        (["0xc 57"], "begins with 0x but is not hexadecimal"),
        ([{"00000": 1}] * 2, "the results of 2 circuits"),
        (types.SimpleNamespace(quasi_dists=[{0: 1.0}]), "the result holds probabilities"),
        (np.zeros(5), r"not \(5,\); put a single shot in a list"),
        (np.zeros((5, 9)), "transpose them"),
        (np.zeros((2, 3), np.uint8), r"not \(2, 3\)$"),
        (np.zeros((2, 3, 5)), r"not \(2, 3, 5\)$"),
        (np.full((2, 1), 128, np.uint8), "nor are they packed as Stim or Qiskit packs them"),
        (np.zeros((2, 5), "i4,i4"), "entries that are not numbers"),
        ([np.zeros((2, 5)), np.zeros((2, 4))], "they differ in length"),
    ],
)
def test_objects_are_refused_by_name(shots, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.check_samples(FIVE, shots)


def test_an_empty_data_frame_holds_no_shots():
    members = {"columns": ["bits"], "to_numpy": list, "reset_index": list, "__getitem__": list, "__len__": lambda _: 0}
    with pytest.raises(tg.TwoGraphError, match="there are no shots"):
        tg.check_samples(FIVE, type("Frame", (), members)())


@pytest.mark.parametrize("shots", [None, 5, b"00000", {0.5: 1}, {"00000": "1"}])
def test_a_wrong_type_is_our_type_error(shots):
    with pytest.raises(TypeError, match="must be"):
        tg.check_samples(FIVE, shots)


def test_files_that_cannot_be_read():
    with pytest.raises(tg.FileError, match=r"cannot read missing\.01: No such file"):
        tg.check_samples(FIVE, Path("missing.01"))
    Path("shots.txt").write_text("00000", encoding="utf-16")
    with open("shots.txt", encoding="utf-8") as file, pytest.raises(tg.FileError, match=r"^shots\.txt: .* with 'rb'"):
        tg.check_samples(FIVE, file)
    with pytest.raises(tg.FileError, match="closed file"):
        tg.check_samples(FIVE, file)
    with pytest.raises(tg.FileError, match=r"^the file of shots: b8 is a binary format, but the file is open as text"):
        tg.check_samples(FIVE, io.StringIO("\0"), format="b8")


def test_standard_input_is_called_that():
    stream = io.BytesIO(b"000\n")
    stream.name = "<stdin>"
    with pytest.raises(tg.FileError, match=r"^standard input, line 1: "):
        tg.check_samples(FIVE, stream)


@pytest.mark.parametrize("option", ["format", "bit_order"])
def test_unknown_options_are_refused(option):
    with pytest.raises(tg.TwoGraphError, match=f"{option}.*'little'"):
        tg.check_samples(FIVE, ["00000"], **{option: "little"})


def test_the_size_of_a_file_is_limited():
    Path("shots.01").write_text("00000\n" * 10)
    for shots in ("shots.01", io.StringIO("00000\n" * 10)):
        with tg.limits(file_bytes=59), pytest.raises(tg.LimitError, match=r"^(shots\.01|the file).*file_bytes=59"):
            tg.check_samples(FIVE, shots)


@pytest.mark.parametrize(
    "shots",
    [
        lambda: np.zeros((10_000, 5), bool),
        lambda: itertools.repeat([0] * 5),
        lambda: itertools.repeat("00000"),
        lambda: io.StringIO("00000\n" * 500_000),
        lambda: io.StringIO(str(["00000"] * 10_000)),
        lambda: io.StringIO('"00000",\n'.join(["[", *[""] * 500_000])),
        lambda: io.StringIO("0," * 10_000),
    ],
)
def test_memory_is_limited_even_for_shots_without_end(shots, monkeypatch):
    monkeypatch.setattr("tg_quantum.files.shots._reading._BITS_PER_SLICE", 1000)
    with tg.limits(memory_bytes=100_000), pytest.raises(tg.LimitError, match="memory_bytes"):
        tg.check_samples(FIVE, shots())
