"""The referees, led along branches that are written out by hand, and held against Stim's and Qiskit's own results."""

import math
import resource

import networkx as nx
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AnnotatedOperation, Gate, InverseModifier
from qiskit.circuit.classical import expr
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Pauli, Statevector
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum.adapters._conversion import convert_any
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._instructions import Computation, ProductMeasurement
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._trace import DEFERRED, LEFT_OUT
from tg_quantum.verify._report import CannotCheck, Disagreement
from tg_quantum.verify.referees._dense_referee import DenseReferee
from tg_quantum.verify.referees._memory import require_tableau
from tg_quantum.verify.referees._phase import PhaseReferee
from tg_quantum.verify.referees._replay_qiskit import QiskitReplay
from tg_quantum.verify.referees._replay_stim import StimReplay
from tg_quantum.verify.referees._stim_referee import StimReferee
from tg_quantum.verify.states._cross_check import check_conversion
from tg_quantum.verify.states._differences import compare_stabilizers

each_referee = pytest.mark.parametrize("kind", [StimReferee, PhaseReferee, DenseReferee])


def replayed(kind, circuit, trace=()):
    referee = kind(range(circuit.num_qubits))
    entries = iter(trace)
    if isinstance(circuit, stim.Circuit):
        StimReplay(referee, entries, draws_noise=True).run(circuit)
    else:
        QiskitReplay(referee, entries, tolerance=1e-7).run(circuit, range(circuit.num_qubits))
    assert list(entries) == []
    return referee


def holds(referee, label):
    """Whether the referee's state is, up to a phase, the product state with this label. Qubit 0 is on the left."""
    if isinstance(referee, DenseReferee):
        vector = referee.vector.data
    else:
        vector = referee.simulator.state_vector(endian="little")
    return abs(np.vdot(Statevector.from_label(label[::-1]).data, vector)) == pytest.approx(1, abs=1e-6)


@each_referee
@pytest.mark.parametrize(
    ("text", "trace", "label"),
    [
        ("X_ERROR(0.5) 0 1", [0, 1], "01"),
        ("H 1 \n Y_ERROR(0.5) 0 1", [1, 1], "1-"),
        ("H 1 \n Z_ERROR(0.5) 0 1", [1, 1], "0-"),
        ("H 1 \n DEPOLARIZE1(0.5) 0 1", [1, 3], "1-"),
        ("H 1 \n DEPOLARIZE2(0.5) 0 1", [7], "1-"),  # XZ is the seventh of IX, IY, IZ, XI, ….
        ("H 1 \n E(0.5) X0*Z1 \n ELSE_CORRELATED_ERROR(0.5) X0", [1, 0], "1-"),
        ("HERALDED_ERASE(0.5) 0 1 2", [0, 0, 1, 1, 2, 1], "001"),
        ("H 0 \n M(0.5) 0 \n CX rec[-1] 1", [1, 1], "01"),
        ("H 0 \n M !0 \n XCZ 1 rec[-1] \n CX 1 2 sweep[0] 0 \n CZ rec[-1] sweep[0]", [1], "011"),
        ("H 0 \n M 0", [LEFT_OUT], "+"),
        ("MYY 0 1", [LEFT_OUT], "00"),
        ("MRY 0 \n RX 1", [1, 1, 1], "r+"),
        ("H 0 \n MZZ 0 1 \n MPAD 1", [1, 1], "10"),
    ],
)
def test_a_stim_circuit_follows_its_trace(kind, text, trace, label):
    assert holds(replayed(kind, stim.Circuit(text), trace), label)


@pytest.mark.parametrize("kind", [StimReferee, DenseReferee])
@pytest.mark.parametrize(
    ("text", "trace", "complaint"),
    [
        ("X 1 \n M 0 1", [0, 0], "outcome 0 for Z1 is impossible"),
        ("MZZ 0 1", [1], r"outcome 1 for Z0\*Z1 is impossible"),
        ("MPAD 0", [1], "outcome 1 for the identity is impossible"),
        ("H 0 \n MR 0", [0, 1], "record for MR 0 is not its outcome"),
        ("HERALDED_ERASE(0.5) 0", [2, 0], "herald for HERALDED_ERASE 0 does not match"),
    ],
)
def test_a_trace_that_cannot_happen_is_a_disagreement(kind, text, trace, complaint):
    with pytest.raises(Disagreement, match=complaint):
        replayed(kind, stim.Circuit(text), trace)


@pytest.mark.parametrize("kind", [StimReferee, DenseReferee])
def test_a_deferred_reset_keeps_the_old_qubit_aside(kind):
    assert holds(replayed(kind, stim.Circuit("X 0 \n RX 0"), [DEFERRED]), "+1")


def test_a_dense_vector_does_not_grow_without_bound():
    with pytest.raises(CannotCheck, match="grows too large"):
        replayed(DenseReferee, stim.Circuit("I 17 \n R 0"), [DEFERRED])


@pytest.mark.parametrize(
    ("text", "phase"), [("SPP !X0*X0", 1j), ("SPP_DAG !Z0*Z0", -1j), ("SPP Y0*Y0", 1), ("SPP !Z0", 1j)]
)
def test_a_rotation_turns_only_the_negative_eigenspace(text, phase):
    assert replayed(PhaseReferee, stim.Circuit(text)).phase == pytest.approx(phase)
    assert replayed(DenseReferee, stim.Circuit(text)).vector.data[0] == pytest.approx(phase)


@each_referee
def test_loops_follow_their_outcomes(kind):
    circuit = QuantumCircuit(3, 1)
    with circuit.for_loop(range(1, 9)) as number:
        circuit.rx(number * math.pi, 1)
        circuit.h(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.break_loop()
        circuit.continue_loop()
        circuit.h(2)
    with circuit.while_loop((0, 1)):
        circuit.x(2)
        circuit.h(0)
        circuit.measure(0, 0)
    # Two passes of the first loop turn qubit 1 by π + 2π, and three of the second flip qubit 2 three times.
    assert holds(replayed(kind, circuit, [0, 1, 1, 1, 0]), "011")


@each_referee
@pytest.mark.parametrize(("outcome", "label"), [(0, "010"), (1, "10+")])
def test_a_switch_reads_what_was_stored(kind, outcome, label):
    circuit = QuantumCircuit(3, 2)
    circuit.h(0)
    circuit.measure(0, 0)
    circuit.store(circuit.clbits[1], expr.logic_not(circuit.clbits[0]))
    with circuit.switch(circuit.cregs[0]) as case:
        with case(2):
            circuit.x(1)
        with case(case.DEFAULT), circuit.box():
            circuit.h(2)
    assert holds(replayed(kind, circuit, [outcome]), label)


@each_referee
def test_states_are_prepared_after_resets_or_from_zero(kind):
    circuit = QuantumCircuit(4)
    circuit.x(2)
    circuit.initialize([0, 1, 0, 0], [3, 2])
    circuit.prepare_state("r-", [0, 1])
    assert holds(replayed(kind, circuit, [0, 1]), "-r01")


@pytest.mark.parametrize("kind", [StimReferee, DenseReferee])
def test_a_preparation_on_a_used_qubit_is_a_gate(kind):
    circuit = QuantumCircuit(1)
    circuit.x(0)
    circuit.prepare_state("1", 0)
    assert Statevector(circuit).equiv(Statevector.from_label("0"))
    assert holds(replayed(kind, circuit), "0")


@each_referee
@pytest.mark.parametrize(("outcome", "label"), [(0, "-1"), (1, "+0"), (LEFT_OUT, "00")])
def test_a_signed_product_is_measured(kind, outcome, label):
    circuit = QuantumCircuit(2, 1)
    circuit.append(ProductMeasurement(Pauli("-IX")), [0, 1], [0])
    if outcome != LEFT_OUT:
        with circuit.if_test((0, 0)):
            circuit.x(1)
    assert holds(replayed(kind, circuit, [outcome]), label)


@each_referee
def test_wide_and_nested_operations_are_taken_apart(kind):
    flip = QuantumCircuit(1)
    flip.x(0)
    circuit = QuantumCircuit(7)
    circuit.append(flip.to_instruction(), [0])
    circuit.append(AnnotatedOperation(PermutationGate([*range(1, 7), 0]), InverseModifier()), range(7))
    assert holds(replayed(kind, circuit), "0100000")


def test_gates_that_stim_cannot_take_end_the_check():
    lone, ladder, opaque, entangled = (QuantumCircuit(7) for _ in range(4))
    lone.t(0)
    for qubit in range(6):
        ladder.rzz(0.3, qubit, qubit + 1)
    opaque.append(Gate("mystery", 1, []), [0])
    entangled.csx(0, 1)
    for circuit, reason in [
        (lone, "some gates do not merge"),
        (entangled, "some gates do not merge"),
        (ladder, "the gates on 7 qubits do not merge"),
        (opaque, "cannot break mystery"),
    ]:
        with pytest.raises(CannotCheck, match=reason):
            replayed(StimReferee, circuit)


def test_stim_refuses_a_vector_that_is_no_stabilizer_state():
    with pytest.raises(Disagreement, match="no stabilizer state"):
        StimReferee(range(2)).prepare(np.array([1, 1, 1, 0], complex) / math.sqrt(3), [0, 1])


def test_a_cap_on_the_address_space_is_respected(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (10**6, resource.RLIM_INFINITY))
    with pytest.raises(CannotCheck, match="more than this process is allowed"):
        require_tableau(2000)


@pytest.mark.parametrize(
    ("kind", "ours", "theirs", "complaint"),
    [
        (Kind.STIM_CIRCUIT, stim.Circuit("R 0"), stim.Circuit("R 0 0"), "more measurements and resets than our run"),
        (Kind.STIM_CIRCUIT, stim.Circuit("R 0 0"), stim.Circuit("R 0"), "fewer measurements and resets than our run"),
        (Kind.STABILIZERS, ["Z"], ["ZI", "IZ"], "we read 1 qubits, and Stim 2"),
        (Kind.STABILIZERS, ["Z"], ["Z", "X"], "do not fix one state"),
        (Kind.STABILIZERS, ["ZI"], ["ZI", "XI"], "do not fix any state"),
    ],
)
def test_a_file_that_stim_reads_otherwise_fails(kind, ours, theirs, complaint):
    source = Source(kind, ours, format="stim", reread=lambda: theirs)
    check = check_conversion(convert_any(source, RunSettings.of(0), tracing=True)).checks[0]
    assert check.status == "failed" and complaint in check.why


def test_stim_is_spared_a_wide_vector():
    report = tg.cross_check(Statevector.from_label("+" * 15))
    assert [check.status for check in report.checks] == ["skipped", "passed"]


@pytest.mark.parametrize(
    ("source", "given", "complaint"),
    [
        (["ZZ"], ["-ZZ"], "-Z0*Z1, and Stim's state has the opposite sign"),
        (["ZZ"], ["XX"], "+X0*X1, and Stim's state has no such stabilizer"),
        (["ZZI", "IZZ"], ["ZZI"], "has 1 independent stabilizers, and Stim's 2"),
        (["ZZ"], ["ZZI"], "has 3 qubits and the source 2"),
        (nx.path_graph(2), ["XZ"], "has 1 independent stabilizers, and Stim's 2"),
        (["XZ", "ZX"], ["II"], "has 0 independent stabilizers, and Stim's 2"),
        (["II"], ["XZ"], "+X0*Z1, and Stim's state has no such stabilizer"),
        (np.array([1.0, 0, 0, 0]), ["ZZ"], "has 1 independent stabilizers, and Stim's 2"),
    ],
)
def test_mixed_states_that_differ_fail_both_checks(source, given, complaint):
    stabilizers, matrix = tg.cross_check(source, tg.MixedState.from_stabilizers(given)).checks
    assert stabilizers.status == matrix.status == "failed" and complaint in stabilizers.why


def test_density_matrices_are_compared_only_while_they_are_small():
    code = tg.MixedState.from_stabilizers(["-YZ"])
    assert [check.status for check in tg.cross_check(code).checks] == ["passed", "passed"]
    assert "density matrices are compared up to 1" in tg.cross_check(code, dense_qubits=3).checks[1].why
    with_ancillas = QuantumCircuit(1)
    with_ancillas.x(0)
    device = transpile(with_ancillas, coupling_map=CouplingMap.from_line(5), initial_layout=[3])
    report = tg.cross_check(device, tg.MixedState.from_stabilizers(["-Z"]), dense_qubits=4)
    assert report.ok and "5 qubits with the environment" in report.checks[1].why


@each_referee
def test_a_computed_bit_controls_a_gate_across_a_barrier(kind):
    circuit = QuantumCircuit(1, 2)
    circuit.append(Computation(1, lambda memory: 1 - memory[0], [0]), [])
    circuit.barrier()
    with circuit.if_test((1, 1)):
        circuit.x(0)
    assert holds(replayed(kind, circuit), "1")


@each_referee
def test_a_loop_without_a_break_makes_every_pass(kind):
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(3)):
        circuit.sx(0)
    assert holds(replayed(kind, circuit), "r")


def test_a_wrong_stabilizer_is_shortened_by_right_ones():
    # Stim's state is |001⟩. Times the right Z0*Z1, the wrong Z0*Z1*Z2 becomes Z2.
    generators = [stim.PauliString(text) for text in ("ZZZ", "ZZ_", "Z__")]
    with pytest.raises(Disagreement, match=r"stabilizer \+Z2, and Stim's state has the opposite sign"):
        compare_stabilizers(generators, stim.Circuit("X 2").to_tableau(), [0, 1, 2], [0, 1, 2])


@each_referee
@pytest.mark.parametrize("tag", ["rec[", "sweep[", "rec[-1", "7 8"])
def test_a_tag_is_not_read_as_a_target(kind, tag):
    circuit = stim.Circuit(f"SPP[{tag}] X0*X1\nCX[{tag}] 0 1\nSPP_DAG[{tag}] Y1")
    assert holds(replayed(kind, circuit), "l-")
