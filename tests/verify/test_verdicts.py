"""The rarer verdicts and refusals of the checks of circuits, shots and functions."""

import numpy as np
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
    assert repr(tg.compare_circuits(plain, elsewhere)) == "<Comparison: different maps: they set other bits>"
    assert tg.compare_circuits(plain, flipped).why.endswith("first takes +I to +Z0, with the sign of the bits [2]")


def test_noise_on_both_sides_gives_one_warning():
    noisy = stim.Circuit("H 0 \n X_ERROR(0.1) 0")
    with pytest.warns(tg.TwoGraphWarning, match="noise") as warned:
        assert tg.compare_circuits(noisy, noisy).equal
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("start", "stop", "lines", "where"),
    [
        (0, 0, None, "at the start"),
        (0, 2, (None, 7), "at the start; a gate as narrow would serve up to gate 2 (line 7)"),
        (3, 3, (5, 5), "after gate 3 (line 5)"),
        (3, 4, None, "after gate 3; a gate as narrow would serve up to gate 4"),
    ],
)
def test_a_suspect_says_where_it_lies(start, stop, lines, where):
    suspect = tg.Suspect(start, stop, (1, 2), stim.Circuit("H 1 \n CX 1 2"), lines)
    assert str(suspect) == f"insert H 1; CX 1 2 on the qubits 1 2 {where}"


def test_a_wide_repair_is_right_and_is_not_spelt_out():
    wanted = stim.Circuit("H 1 2 3 4 5 6 7 8 9 \n CX 1 9")
    (suspect,) = tg.compare_circuits(wanted, stim.Circuit()).suspects
    assert suspect.repair.to_tableau() == wanted.to_tableau()
    assert str(suspect) == "insert a Clifford on the qubits 1 2 3 4 5 6 7 8 9 at the start"


def test_at_most_eight_suspects_are_listed():
    # The difference, X on qubit 0, spreads at each odd CX and shrinks again at each even one.
    gates = stim.Circuit("CX 0 1") * 30
    suspects = tg.compare_circuits(stim.Circuit("X 0") + gates, gates).suspects
    assert [(suspect.start, suspect.stop) for suspect in suspects] == [(place, place) for place in range(0, 16, 2)]


def test_shots_and_rates_that_mean_nothing_are_refused():
    coin = stim.Circuit("MX 0")
    with pytest.raises(tg.TwoGraphError, match="between 0 and 1, not 1"):
        tg.check_samples(coin, ["0"], false_alarm=1)
    with pytest.raises(tg.TwoGraphError, match="no shots to check"):
        tg.check_samples(coin, {})
    with pytest.raises(tg.TwoGraphError, match="measures nothing"):
        tg.check_samples(stim.Circuit("H 0"), [""])


def test_two_bits_that_are_tied_are_named():
    circuit = stim.Circuit("MX " + " ".join(map(str, range(20))))
    shots = np.random.default_rng(0).random((100, 20)) < 0.5
    shots[:, 11] = ~shots[:, 4]
    why = tg.check_samples(circuit, shots).checks[1].why
    assert why == "the parity of the bits 4 11 should be a fair coin, but is 1 in 100 of 100 shots"


def simulated(circuit):
    simulator = stim.TableauSimulator(seed=0)
    simulator.do(circuit)
    return simulator


def test_each_way_to_give_a_record_is_taken():
    def with_record(circuit):
        simulator = simulated(circuit)
        return simulator.canonical_stabilizers(), simulator.current_measurement_record()

    options = {"gates": ["H", "CX", "M"], "max_qubits": 2}
    for run in (with_record, lambda circuit: tg.simulate(circuit, seed=1)):
        assert (
            repr(tg.check_simulator(run, **options)) == "<TrialResult: trials: passed (14 circuits of up to 2 qubits)>"
        )
    with pytest.raises(tg.TwoGraphError, match=r"must return \(state, record\)"):
        tg.check_simulator(lambda circuit: simulated(circuit).canonical_stabilizers(), **options)


def test_a_result_that_is_no_state_is_the_simulators_fault():
    result = tg.check_simulator(lambda circuit: ("X", "Z"))
    assert not result and "its result is no state of this circuit" in str(result)


def test_no_trial_is_no_success():
    result = tg.check_simulator(simulated, gates="CX", max_qubits=1)
    assert not result.ok and result.circuit is None and result.report.checks[0].status == "skipped"


def test_the_code_of_a_failure_makes_its_circuit():
    def refuses_a_second_measurement(circuit):
        if circuit.num_clbits > 1:
            raise RuntimeError("one is enough")
        return circuit

    result = tg.check_transform(refuses_a_second_measurement, gates=["h", "measure"])
    _, *code, fault = str(result).splitlines()
    assert code == ["circuit = QuantumCircuit(1, 2)", "circuit.measure(0, 0)", "circuit.measure(0, 1)"]
    assert fault == "the transform: failed (it raised RuntimeError('one is enough'))"
    exec("\n".join(code), pasted := {"QuantumCircuit": QuantumCircuit})
    assert pasted["circuit"] == result.circuit


def with_t(circuit):
    circuit.t(0)
    return circuit


def test_a_result_that_is_not_clifford_is_judged_by_its_matrix():
    for up_to_phase in (False, True):
        assert "the matrices differ" in str(tg.check_transform(with_t, up_to_phase=up_to_phase))


def test_a_result_with_no_matrix_to_compare_is_left_undecided():
    def widened(circuit):
        return with_t(QuantumCircuit(11).compose(circuit))

    for transform, gates in [(with_t, ["reset"]), (with_t, ["measure"]), (widened, None)]:
        result = tg.check_transform(transform, gates=gates, max_qubits=1)
        assert not result.ok and result.circuit is None and "7 more gave gates that are not Clifford" in str(result)


def test_shrinking_passes_over_what_is_undecided():
    def transform(circuit):
        if circuit.size() >= 3:
            raise RuntimeError("too long")
        return with_t(QuantumCircuit(11).compose(circuit))

    assert tg.check_transform(transform).circuit.size() == 3


def test_a_fault_that_needs_idle_qubits_keeps_them():
    def transform(circuit):
        if circuit.num_qubits == 5 and circuit.size() > 0:
            raise RuntimeError("five qubits")
        return circuit

    circuit = tg.check_transform(transform, gates=["h"]).circuit
    assert circuit.num_qubits == 5 and [each.qubits for each in circuit] == [(circuit.qubits[0],)]


def test_a_fault_that_needs_no_gate_shrinks_to_one_empty_qubit():
    circuit = tg.check_transform(lambda circuit: 1 / 0, gates=["cx"]).circuit
    assert (circuit.num_qubits, circuit.size()) == (1, 0)


def test_a_fault_stands_when_smaller_trials_are_too_wide_to_judge():
    def wrong_from_nine_qubits(circuit):
        return circuit.to_tableau() if circuit.num_qubits < 9 else [1.0, 0.0]

    assert not tg.check_simulator(wrong_from_nine_qubits).ok
