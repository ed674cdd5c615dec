"""Shots that could mean two things are refused, or the choice is told."""

import io
import json

import numpy as np
import pytest
import stim
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.primitives import StatevectorSampler

import tg_quantum as tg

BELL = stim.Circuit("H 0 \n CX 0 1 \n M 0 1")
ONE_ZERO = stim.Circuit("X 0 \n M 0 1")
REPETITION = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=3)
LOOK_THE_SAME = "detection events would look the same"


def check(circuit, text):
    return tg.check_samples(circuit, io.StringIO(text))


@pytest.mark.parametrize(
    ("format", "with_observables"),
    [("b8", False), ("ptb64", False), ("hits", False), ("dets", False), ("01", True), ("r8", True)],
)
def test_a_pass_says_if_detection_events_would_look_the_same(format, with_observables, tmp_path):
    path = tmp_path / f"events.{format}"
    sampler = REPETITION.compile_detector_sampler()
    sampler.sample_write(9 * 128, filepath=str(path), format=format, append_observables=with_observables)
    assert LOOK_THE_SAME in str(tg.check_samples(REPETITION, path))


def test_shots_that_cannot_be_detection_events_are_not_suspected():
    longer = REPETITION + stim.Circuit("M 0")
    assert LOOK_THE_SAME not in str(check(longer, "0" * 10))
    assert LOOK_THE_SAME not in str(check(REPETITION + stim.Circuit("X 0 \n M 0"), "shot M9"))
    assert LOOK_THE_SAME not in str(check(stim.Circuit("M 0 1"), "shot"))


def test_detection_events_are_known_for_stims_export_too(tmp_path):
    path = tmp_path / "memory.qasm"
    path.write_text(REPETITION.to_qasm(open_qasm_version=3))
    assert LOOK_THE_SAME in str(check(path, "shot"))
    with pytest.raises(tg.FileError, match="the length of the circuit's detection events"):
        check(path, "0" * 8)


@pytest.mark.parametrize(
    "text", ["bits;count\n00;1.000\n11;990", "00 5.000\n11 1.012", 'bits,count\n00,"5,012"', "{'00': 1.000, '11': 9}"]
)
def test_a_count_that_may_have_thousands_is_refused(text):
    with pytest.raises(tg.FileError, match="may have a separator of thousands"):
        check(BELL, text)


@pytest.mark.parametrize("count", ["1000.000", "1000.0", "1.000e+03"])
def test_decimals_that_cannot_be_thousands_are_read(count):
    assert "2,000 shots keep" in str(check(BELL, f"00;{count}\n11;1000"))


def test_packed_bytes_that_may_be_bits_are_told():
    circuit = stim.Circuit("H 0 \n M 0 1 2")
    with pytest.warns(tg.TwoGraphWarning, match="a row may be 1 bit where the circuit records 3 bits"):
        assert tg.check_samples(circuit, np.array([[0], [1]] * 50, np.uint8)).ok
    assert tg.check_samples(BELL, np.array([[0], [3]] * 50, np.uint8)).ok


def test_shots_may_be_of_the_only_register_that_is_measured():
    circuit = QuantumCircuit(3, 3)
    circuit.x(0)
    circuit.h(1)
    circuit.measure_all()
    data = StatevectorSampler(seed=1).run([circuit], shots=100).result()[0].data
    strings = data.meas.get_bitstrings()
    for shots in (data.meas, data.meas.get_counts(), strings, {"meas": data.meas}, io.StringIO("001 50\n011 50")):
        report = tg.check_samples(circuit, shots)
        assert report.ok and "taken as the register meas" in str(report)
    report = tg.check_samples(circuit, data.c)
    assert not report.ok and "bit 3 must be 1" in str(report) and "taken as the register meas" in str(report)
    with pytest.raises(tg.TwoGraphError, match="hold only the registers c;"):
        tg.check_samples(circuit, {"c": data.c})

    circuit.measure(0, 0)
    with pytest.raises(tg.TwoGraphError, match="the register c or meas alone"):
        tg.check_samples(circuit, data.meas)


def test_two_registers_are_not_a_count_and_the_measured_one():
    circuit = QuantumCircuit(3, 3)
    circuit.x(range(3))
    circuit.measure_all()
    assert check(circuit, "111 000\n111 000").checks[0].why == "2 shots keep all 6 parities"


def test_a_header_of_0_is_not_the_one_measured_bit():
    circuit = QuantumCircuit(1, 1)
    circuit.x(0)
    circuit.measure_all()
    assert check(circuit, "0\n10\n10").checks[0].why == "2 shots keep all 2 parities"


def test_shots_may_be_the_measured_bits_or_their_whole_register():
    circuit = QuantumCircuit(2, 1)
    circuit.add_register(ClassicalRegister(3, "out"))
    circuit.x(0)
    circuit.measure(0, 1)
    with circuit.if_test((circuit.clbits[1], 1)):
        circuit.x(1)
    circuit.measure(1, 3)
    for shot, taken_as in [("11", "the classical bits 1 3"), ("101", "the register out")]:
        report = tg.check_samples(circuit, [shot])
        assert report.ok and f"taken as {taken_as}," in str(report)


@pytest.mark.parametrize(
    ("circuit", "text"),
    [
        (BELL, "0,1\n" + "0,0\n1,1\n" * 50),
        (stim.Circuit("X 0 \n M 0"), "0\n1\n1\n"),
        (stim.Circuit("X 0 \n M 0"), "0,1\n1,500\n"),
        (stim.Circuit("H 0 \n X 1 \n M 0 1 2 3"), "0,1\n2,50\n3,50\n"),
        (stim.Circuit("H 2 \n X 1 3 \n M 0 1 2 3"), "0,1\n10,50\n14,50\n"),
    ],
)
def test_no_pass_rests_on_dropping_a_line_that_may_be_an_impossible_shot(circuit, text, tmp_path):
    path = tmp_path / "shots.csv"
    path.write_text(text)
    with pytest.raises(tg.FileError, match=r"line 1: .* or the only impossible shot; if it is a header, delete it"):
        tg.check_samples(circuit, path)


def test_a_header_on_which_no_verdict_hangs_is_passed_over():
    with pytest.warns(tg.TwoGraphWarning, match='the first line, "0,1", was read as a header'):
        assert "3 shots keep" in str(check(stim.Circuit("H 1 \n M 0 1"), "0,1\n0,0\n0,0\n0,0"))
    with pytest.warns(tg.TwoGraphWarning, match="was read as a header"):
        assert "1 of 2 fails; that shot is on line 3" in check(BELL, "0,1\n0,0\n1,0").checks[0].why
    assert "2 shots keep" in str(check(BELL, ",0,1\n0,0,0\n1,1,1"))


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([{"0": 1, "1": 0}] * 3),
        json.dumps([{"M1": False, "M0": True}, {"M0": True, "M1": False}, {"M1": False, "M0": True}]),
        json.dumps([{"0": "10"}] * 3),
        json.dumps([{"bits": "01", "count": 3}]),
        "Counts: {'01': 3}",
        "Total counts are: Counter({'01': 3})",
        "01    3\nName: count, dtype: int64\n",
        "bits\n01    3\nName: count, dtype: int64\n",
        "M1  M0\n0   1    3\nName: count, dtype: int64\n",
    ],
)
def test_records_and_printed_counts_are_read(text):
    assert check(ONE_ZERO, text).checks[0].why == "3 shots keep all 2 parities"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"0": 1, "1": 0}, {"0": 1}]', "has not the keys of the first"),
        ('[{"0": 1, "1": 0}, {"0": 1, "1": null}]', "is not 2 bits"),
        ('[{"01": 1}, {"01": 5}]', "the results of 2 circuits.*if each dictionary is a shot"),
        ("01  3\n   ..\n11  1\nName: count, Length: 99, dtype: int64", "line 2: pandas left something out"),
        ("0  1\n1  0  3\n   1  1\nName: count, dtype: int64", "line 3: pandas left something out"),
        ("colour\n01  3\nName: count, dtype: int64", "line 1: .*a header names its columns"),
        ("Counts: {'01': 3}\nCounts: {'11': 3}", "line 2: expected the end of the file"),
    ],
)
def test_records_and_printed_counts_that_are_not_whole_are_refused(text, message):
    with pytest.raises(tg.FileError, match=message):
        check(ONE_ZERO, text)
