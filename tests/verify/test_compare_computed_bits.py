"""Comparing OpenQASM programs, whose classical bits may be copied, computed or constant as well as measured."""

import pytest
import stim

import tg_quantum as tg

HEADER = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q;\n'
SUBROUTINE = "def read(qubit a) -> bit { bit b; b = measure a; return b; }\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.qasm"
        path.write_text(text)
        return path

    return save


@pytest.mark.parametrize("records_only", [False, True])
@pytest.mark.parametrize("code", ["repetition_code:memory", "surface_code:rotated_memory_z"])
def test_stims_exports_are_the_same_and_the_computed_bits_are_named(code, records_only, saved):
    circuit = stim.Circuit.generated(code, distance=3, rounds=2)
    version_2 = saved(circuit.to_qasm(open_qasm_version=2, skip_dets_and_obs=True))
    version_3 = saved(circuit.to_qasm(open_qasm_version=3))
    first_computed = circuit.num_measurements
    for other in (version_2, circuit):
        for side, pair in (("second", (other, version_3)), ("first", (version_3, other))):
            found = tg.compare_circuits(*pair, records_only=records_only)
            assert found.equal and f"Only the {side} circuit has the bits [{first_computed}, " in found.why
    assert "Only" not in tg.compare_circuits(version_3, version_3, records_only=records_only).why


def test_inverted_and_padded_records_survive_stims_export(saved):
    circuit = stim.Circuit("H 0 \n M !0 \n MPAD 1 0 \n MRX !1 \n CX rec[-4] 1 \n M 1")
    exported = saved(circuit.to_qasm(open_qasm_version=3).replace("X q", "x q"))
    assert tg.compare_circuits(circuit, exported, records_only=True).equal
    for right, wrong in (("M !0", "M 0"), ("MPAD 1", "MPAD 0")):
        other = stim.Circuit(str(circuit).replace(right, wrong))
        assert not tg.compare_circuits(other, exported, records_only=True).equal


@pytest.mark.parametrize(
    ("first", "second", "same_map", "same_records"),
    [
        # A subroutine's own bit is no part of the record, wherever it is declared.
        ("bit a = read(q[0]); bit b = read(q[1]);", "bit[2] c = measure q;", True, True),
        (
            "bit[2] c; c[1] = read(q[0]); c[0] = read(q[1]);",
            "bit[2] c; c[0] = read(q[0]); c[1] = read(q[1]);",
            False,
            False,
        ),
        ("bit c = measure q[0]; c ^= 1;", "x q[0]; bit c = measure q[0]; x q[0];", True, True),
        ("bit[2] c = measure q; bit d = c[0] ^ c[1];", "bit[2] c = measure q; bit d = c[1] ^ c[0];", True, True),
        ("bit[2] c = measure q; bit d = c[0] ^ c[1];", "bit[2] c = measure q; bit d = c[0];", False, False),
        ("bit c = measure q[0]; bit d = 1;", "bit c = measure q[0]; bit d = 0;", False, False),
        ("bit c = measure q[0]; c = 0;", "bit c = measure q[1]; c = 0;", False, True),
        ("bit c = read(q[0]) ^ read(q[1]);", "cx q[0], q[1]; bit c = measure q[1];", False, True),
        ("bit c = !read(q[0]); c = c ^ 1;", "bit c; measure q[1]; c = measure q[0];", False, True),
        ("bit c = measure q[0]; int k = c; if (k == 1) x q[1];", "bit c = measure q[0]; cx q[0], q[1];", True, True),
        ("bit c = measure q[0];", "bit c = measure q[0]; bit d = c ^ read(q[1]);", False, False),
    ],
)
def test_verdicts_worked_out_by_hand(first, second, same_map, same_records, saved):
    a, b = saved(HEADER + SUBROUTINE + first), saved(HEADER + SUBROUTINE + second)
    for pair in ((a, b), (b, a)):
        assert tg.compare_circuits(*pair).equal == same_map
        assert tg.compare_circuits(*pair, records_only=True).equal == same_records


def test_a_bit_that_is_no_parity_is_never_passed_in_silence(saved):
    a = saved(HEADER + "bit[2] c = measure q; bit d = c[0] & c[1];")
    b = saved(HEADER + "bit[2] c = measure q; bit d = c[0] | c[1];")
    with pytest.raises(tg.TwoGraphError, match="classical bit 2 cannot be compared"):
        tg.compare_circuits(a, b, records_only=True)
    with pytest.warns(tg.TwoGraphWarning, match=r"bits \[2\] were not compared"):
        assert "were not compared" in tg.compare_circuits(a, b).why


def test_an_overwritten_outcome_still_acts_through_its_feedback(saved):
    program = saved(HEADER + "bit c; reset q; x q[0]; c = measure q[0]; if (c) x q[1]; c = measure q[1];")
    assert tg.compare_circuits(stim.Circuit("MPAD 1"), program, records_only=True).equal


def test_a_negated_measurement_may_be_hidden(saved):
    negated = "def minus_x(qubit a) -> bit { bit b; z a; h a; b = measure a; h a; z a; return b; }\n"
    program = saved(HEADER + negated + "bit c = minus_x(q[0]) ^ 1;")
    assert tg.compare_circuits(stim.Circuit("MX 0"), program, records_only=True).equal
    assert not tg.compare_circuits(stim.Circuit("MX !0"), program, records_only=True).equal


def test_a_loop_that_a_constant_lets_in_is_not_taken_for_an_operator(saved):
    program = saved(HEADER + "bit c = 1; while (c) { c = measure q[0]; }")
    with pytest.raises(tg.TwoGraphError, match="a while loop"):
        tg.compare_circuits(stim.Circuit("I 1"), program)
