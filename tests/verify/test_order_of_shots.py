"""Which bit of a shot is which: the order, registers, headers, and bits that a circuit works out."""

import io
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import stim
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit import Clbit
from qiskit.primitives import BitArray, StatevectorEstimator, StatevectorSampler
from qiskit.providers.basic_provider import BasicSimulator

import tg_quantum as tg

ONE_ZERO = stim.Circuit("X 0 \n M 0 1")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, text):
    Path(name).write_text(text)
    return name


def first_bit_set(*sizes):
    """Bit 0 is 1 and the others are 0. The registers are called a, b, c."""
    registers = [ClassicalRegister(size, name) for size, name in zip(sizes, "abc", strict=False)]
    circuit = QuantumCircuit(QuantumRegister(sum(sizes), "q"), *registers)
    circuit.x(0)
    circuit.measure(circuit.qubits, circuit.clbits)
    return circuit


def test_counts_keep_qiskits_order_but_name_the_other():
    assert tg.check_samples(ONE_ZERO, ["10"]).ok
    report = tg.check_samples(ONE_ZERO, Counter(["10"]))
    assert not report.ok and "the shot 10 is impossible" in str(report)
    assert "all of the shots fit with bit 0 on the left, so try bit_order='stim' (--bit-order stim)" in str(report)


@pytest.mark.parametrize(
    "shots",
    [
        lambda: ["10"],
        lambda: [[1, 0]],
        lambda: {"10": 1},
        lambda: {2: 1},
        lambda: {(1, 0): 1},
        lambda: BitArray.from_samples(["10"]),
        lambda: io.StringIO("1,0"),
    ],
)
@pytest.mark.parametrize("circuit", [ONE_ZERO, first_bit_set(2)])
def test_the_order_that_is_given_holds_for_every_form(shots, circuit):
    assert tg.check_samples(circuit, shots(), bit_order="stim").ok
    report = tg.check_samples(circuit, shots(), bit_order="qiskit")
    assert not report.ok and "try bit_order='stim'" in str(report)


def test_the_other_order_is_named_only_if_it_is_much_better():
    assert "bit_order" not in str(tg.check_samples(ONE_ZERO, ["11", "01"]))
    assert "all but 2 of the shots fit with bit 0 on the right" in str(
        tg.check_samples(ONE_ZERO, ["01"] * 50 + ["00"] * 2)
    )


def test_a_failure_names_its_line():
    report = tg.check_samples(ONE_ZERO, written("shots.txt", "# a run\n10\n\n11\n"))
    assert "shot 1 is impossible" in str(report) and "that shot is on line 4" in str(report)


def test_hits_that_were_read_as_bits_are_suspected():
    circuit = stim.Circuit("X 0 \n M 0")
    for name in ("shots.hits", "shots.txt"):
        circuit.compile_sampler().sample_write(5, filepath=name, format="hits")
    assert tg.check_samples(circuit, "shots.hits").ok
    assert "give format='hits'" in str(tg.check_samples(circuit, "shots.txt"))


@pytest.mark.parametrize(("num_bits", "is_refused"), [(10, True), (16, False)])
def test_qiskits_packed_bytes_are_in_the_other_order(num_bits, is_refused):
    circuit = stim.Circuit(f"X 0 2 \n M {' '.join(map(str, range(num_bits)))}")
    array = BitArray.from_bool_array(circuit.compile_sampler().sample(3), order="little").array
    assert tg.check_samples(circuit, array, bit_order="qiskit").ok
    assert tg.check_samples(circuit, circuit.compile_sampler().sample(3, bit_packed=True)).ok
    if is_refused:
        with pytest.raises(tg.TwoGraphError, match="give bit_order='qiskit'"):
            tg.check_samples(circuit, array)
    else:
        assert "try bit_order='qiskit'" in str(tg.check_samples(circuit, array))


def test_a_failure_of_packed_shots_says_that_they_were_taken_so():
    circuit = stim.Circuit("M 0 1 2 3 4 5 6 7 8")
    assert "each byte of the array was taken as eight bits" in str(tg.check_samples(circuit, np.uint8([[7, 0]])))


def test_options_that_cannot_act_say_so():
    with pytest.warns(tg.TwoGraphWarning, match="has no effect, since the columns are read by name"):
        assert tg.check_samples(ONE_ZERO, io.StringIO("M1,M0\n0,1"), bit_order="qiskit").ok
    with pytest.warns(tg.TwoGraphWarning, match="format='01' has no effect"):
        assert tg.check_samples(ONE_ZERO, ["10"], format="01").ok
    assert "check the names of the columns" in str(tg.check_samples(ONE_ZERO, io.StringIO("M0,M1\n0,1")))


def test_hexadecimal_strings_follow_their_circuit():
    assert tg.check_samples(first_bit_set(2), ["0x1"]).ok
    assert tg.check_samples(first_bit_set(2), io.StringIO("0x1")).ok
    with pytest.warns(tg.TwoGraphWarning, match="hexadecimal shots have bit 0 on the right"):
        assert tg.check_samples(ONE_ZERO, ["0x2"]).ok


@pytest.mark.parametrize("options", [{}, {"fmt": "%d"}, {"fmt": "%d", "delimiter": ","}])
def test_rows_of_cells_begin_with_bit_0_for_openqasm_too(options):
    path = written("circuit.qasm", qasm2.dumps(first_bit_set(3)))
    np.savetxt("right.txt", [[1, 0, 0]] * 3, **options)
    np.savetxt("wrong.txt", [[0, 0, 1]] * 3, **options)
    assert tg.check_samples(path, "right.txt").ok and not tg.check_samples(path, "wrong.txt").ok


@pytest.mark.parametrize(("row", "side"), [("0 0 1", "right"), ("1 0 0", "left")])
def test_registers_of_one_bit_look_like_cells(row, side):
    with pytest.warns(tg.TwoGraphWarning, match=f"read with bit 0 on the {side}, as a guess"):
        assert tg.check_samples(first_bit_set(1, 1, 1), io.StringIO(row)).ok


def test_a_file_named_as_stims_may_hold_qiskits_strings():
    circuit = first_bit_set(2)
    assert tg.check_samples(circuit, written("stims.01", "10")).ok
    with pytest.warns(tg.TwoGraphWarning, match="read with bit 0 on the right"):
        assert tg.check_samples(circuit, written("qiskits.01", "01")).ok
    assert not tg.check_samples(circuit, "qiskits.01", format="01").ok
    assert not tg.check_samples(circuit, written("plain.txt", "10")).ok


@pytest.mark.parametrize(
    "table", ["b[0],a[1],a[0]\n0,0,1", "b0,a_0,a_1\n0,1,0", "b,a,count\n0,01,7", "c2,c0,c1\n0,1,0"]
)
def test_columns_may_be_named_for_registers(table):
    assert tg.check_samples(first_bit_set(2, 1), io.StringIO(table)).ok


@pytest.mark.parametrize(
    ("table", "message"),
    [("a[0],a[1]\n1,0", "the columns hold the bits 0 1"), ("b,a\n00,1", 'line 2: expected 3 bits, found "00,1"')],
)
def test_columns_of_registers_must_be_whole(table, message):
    with pytest.raises(tg.FileError, match=message):
        tg.check_samples(first_bit_set(2, 1), io.StringIO(table))


def test_columns_named_for_qubits_are_doubted_unless_those_are_the_bits():
    for circuit in (ONE_ZERO, first_bit_set(2)):
        assert tg.check_samples(circuit, io.StringIO("q1,q0\n0,1")).ok
    with pytest.warns(tg.TwoGraphWarning, match='the column "q1" was read as bit 1'):
        tg.check_samples(stim.Circuit("X 0 \n M 1 0"), io.StringIO("q1,q0\n0,1"))


@pytest.mark.parametrize("seed", range(6))
def test_registers_in_any_order_with_shared_and_loose_bits(seed):
    rng = np.random.default_rng(seed)
    bits = [Clbit() for _ in range(7)]
    circuit = QuantumCircuit(QuantumRegister(7), bits)
    shuffled = [bits[place] for place in rng.permutation(7)]
    for name, part in {"a": shuffled[:2], "b": shuffled[2:6], "shared": shuffled[1:3]}.items():
        circuit.add_register(ClassicalRegister(name=name, bits=part))
    right, wrong = circuit.copy(), circuit.copy()
    wrong.x(bits.index(shuffled[3]))
    for each in (right, wrong):
        each.x([0, 1, 5]), each.h(2), each.cx(2, 4), each.measure(range(7), range(7))

    job = StatevectorSampler(seed=seed).run([right], shots=100)
    for shots in (job, job.result(), job.result()[0], job.result()[0].data):
        report = tg.check_samples(right, shots)
        assert report.ok and "leave out 1 of the circuit's classical bits" in str(report)
    if bits.index(shuffled[3]) != 2:  # An X before the H would change no shot.
        assert not tg.check_samples(wrong, job).ok


def test_a_backends_job_and_its_result():
    circuit = first_bit_set(2, 1)
    job = BasicSimulator().run(circuit, shots=5, memory=True)
    result = job.result()
    saved = written("result.json", json.dumps(result.to_dict(), default=str))
    for shots in (job, result, result.data(), result.get_counts(), result.get_memory(), saved):
        assert tg.check_samples(circuit, shots).checks[0].why == "5 shots keep all 3 parities"


def test_results_that_are_not_one_circuits_shots_are_refused():
    circuit = first_bit_set(2, 1)
    pubs = StatevectorSampler().run([circuit, (circuit, None, 3)], shots=2).result()
    without_counts = BasicSimulator().run(circuit, shots=1).result()
    without_counts.data = lambda experiment: {}
    cases = [
        (pubs, "the results of 2 circuits"),
        (BasicSimulator().run([circuit] * 2, shots=1), "the results of 2 circuits"),
        (pubs[0].data.a, "that is the length of the register a alone"),
        ({"a": pubs[0].data.a, "b": pubs[1].data.b}, "different numbers of shots"),
        (without_counts, "holds no counts"),
        (StatevectorEstimator().run([(QuantumCircuit(1), "Z")]), "holds no bits"),
    ]
    for shots, message in cases:
        with pytest.raises(tg.TwoGraphError, match=message):
            tg.check_samples(circuit, shots)


def test_stims_shots_are_taken_for_its_export_to_version_2():
    circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=2)
    path = written("memory.qasm", circuit.to_qasm(open_qasm_version=2, skip_dets_and_obs=True))
    sampler = circuit.compile_sampler(seed=0)
    sampler.sample_write(200, filepath="shots.txt", format="01")
    sampler.sample_write(200, filepath="shots.b8", format="b8")
    for shots in (sampler.sample(200), "shots.txt", "shots.b8"):
        assert tg.check_samples(path, shots).ok


def program(num_bits, statements):
    return written("circuit.qasm", f'OPENQASM 3; include "stdgates.inc"; qubit[{num_bits}] q; {statements}')


def test_shots_hold_only_the_bits_that_a_program_declares():
    path = program(2, "bit[2] c; h q[0]; c[0] = measure q[0]; if (c[0]) x q[1]; c[1] = measure q[1]; bit d = 1;")
    assert tg.check_samples(path, {"100": 50, "111": 50}).ok
    assert not tg.check_samples(path, {"000": 50, "011": 50}).ok


def test_a_bit_that_is_a_product_of_outcomes_is_refused():
    path = program(2, "bit[3] c; h q; c[0:1] = measure q; c[2] = c[0] & c[1];")
    with pytest.raises(tg.TwoGraphError, match=r"classical bits \(2\) that are not parities"):
        tg.check_samples(path, [[1, 1, 0]])


def test_a_bit_that_is_a_long_parity_is_checked():
    parity = " ^ ".join(f"c[{bit}]" for bit in range(14))
    path = program(14, f"bit[14] c; bit p; h q; c = measure q; p = {parity};")
    assert tg.check_samples(path, [[1] + [0] * 13 + [1]]).ok
    assert not tg.check_samples(path, [[1] + [0] * 14]).ok


@pytest.mark.parametrize(("text", "notice"), [("CX sweep[0] 0 \n M 0", "sweep"), ("S[T] 0 \n M 0", "tags")])
def test_what_was_assumed_of_the_circuit_is_told(text, notice):
    with pytest.warns(tg.TwoGraphWarning, match=notice):
        assert tg.check_samples(stim.Circuit(text), ["0"]).ok
