"""The rarer verdicts and refusals of a comparison of maps."""

import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit.classical import expr

import tg_quantum as tg


def measured(num_bits):
    """Each of the first qubits is measured into its own bit, and one more qubit is left for feedback."""
    circuit = QuantumCircuit(num_bits + 1, num_bits)
    circuit.measure(range(num_bits), range(num_bits))
    return circuit


def test_a_negated_parity_and_an_else_are_pauli_feedback():
    circuit = measured(2)
    with circuit.if_test(expr.logic_not(expr.bit_xor(*circuit.clbits))) as otherwise:
        circuit.x(2)
    with otherwise:
        circuit.z(2)
    feedback = "M 0 1 \n CX rec[-1] 2 rec[-2] 2 \n CZ rec[-1] 2 rec[-2] 2"
    assert tg.compare_circuits(circuit, stim.Circuit(feedback + "\n X 2")).equal
    assert not tg.compare_circuits(circuit, stim.Circuit(feedback)).equal


@pytest.mark.parametrize(("operator", "is_parity"), [("^", True), ("&", False)])
def test_a_bit_that_a_file_computes_may_be_fed_back(operator, is_parity, tmp_path):
    path = tmp_path / "computed.qasm"
    path.write_text(
        'OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; bit[2] c; bit d;\n'
        f"c[0] = measure q[0]; c[1] = measure q[1]; d = c[0] {operator} c[1]; if (d) x q[2];"
    )
    parity = stim.Circuit("M 0 1 \n CX rec[-1] 2 rec[-2] 2")
    if is_parity:
        assert tg.compare_circuits(path, parity).equal
    else:
        with pytest.raises(tg.TwoGraphError, match="not a parity"):
            tg.compare_circuits(path, parity)


def with_while(circuit):
    with circuit.while_loop((0, 1)):
        circuit.measure(1, 0)


def with_break(circuit):
    with circuit.for_loop(range(2)):
        circuit.x(1)
        circuit.break_loop()


def with_store(circuit):
    circuit.store(circuit.clbits[0], expr.lift(True))


def with_conditional_measurement(circuit):
    with circuit.if_test((0, 1)):
        circuit.measure(1, 0)


def with_conditional_cx(circuit):
    with circuit.if_test((0, 1)):
        circuit.cx(0, 1)


def with_conditional_reset(circuit):
    with circuit.if_test((0, 1)):
        circuit.reset(1)


def with_long_condition(circuit):
    parity = expr.lift(circuit.clbits[0])
    for clbit in circuit.clbits[1:]:
        parity = expr.bit_xor(parity, clbit)
    with circuit.if_test(parity):
        circuit.x(0)


@pytest.mark.parametrize(
    ("add", "named"),
    [
        (with_while, "a while loop"),
        (with_break, "a break or continue"),
        (with_store, "a store"),
        (with_conditional_measurement, "holds measurements"),
        (with_conditional_cx, "holds a two-qubit gate"),
        (with_conditional_reset, "or a reset"),
        (with_long_condition, "not a parity"),
    ],
)
def test_other_control_is_refused_by_name(add, named):
    circuit = measured(13)
    add(circuit)
    with pytest.raises(tg.TwoGraphError, match=named):
        tg.compare_circuits(circuit, circuit)
    with pytest.raises(tg.TwoGraphError, match=named):
        tg.check_samples(circuit, {"0" * 13: 1})


def test_padding_is_an_outcome_that_is_certain():
    assert tg.compare_circuits(stim.Circuit("R 0 \n MPAD 1"), stim.Circuit("R 0 \n M !0")).equal
    assert not tg.compare_circuits(stim.Circuit("R 0 \n MPAD 0"), stim.Circuit("R 0 \n M !0")).equal


def test_qiskits_maps_are_told_apart_by_their_bits():
    plain, elsewhere, flipped = (QuantumCircuit(1, 3) for _ in range(3))
    plain.measure(0, 2)
    elsewhere.measure(0, 1)
    flipped.measure(0, 2)
    flipped.x(0)
    assert repr(tg.compare_circuits(plain, elsewhere)) == (
        "<Comparison: different maps: they set other bits, since 1 of the first's measurements and 0 of the second's "
        "go into bit 2>"
    )
    assert "first takes +I to +Z0, with the sign of the bits [2]. " in tg.compare_circuits(plain, flipped).why


def test_noise_on_both_sides_gives_one_warning():
    noisy = stim.Circuit("H 0 \n X_ERROR(0.1) 0")
    with pytest.warns(tg.TwoGraphWarning, match="noise") as warned:
        assert tg.compare_circuits(noisy, noisy).equal
    assert len(warned) == 1
