"""The forms in which a simulator or a pass may be given and may answer, and what the verdict says was tried."""

import functools
import math

import numpy as np
import pytest
import stim
from oracles import simulated
from planted_simulators import CoinAlwaysZero, Reference
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Clifford, Operator, Statevector
from qiskit.transpiler import CouplingMap, PassManager, passes

import tg_quantum as tg
from tg_quantum.verify.trials._dense_maps import dense_difference
from tg_quantum.verify.trials._trials import Undecidable


def stabilizers(circuit):
    return simulated(circuit).canonical_stabilizers()


def whole_tableau(circuit):
    """Qiskit's layout, made from Stim's tableau."""
    x2x, x2z, z2x, z2z, x_signs, z_signs = simulated(circuit).current_inverse_tableau().inverse().to_numpy()
    return np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]])


def rows(circuit):
    return whole_tableau(circuit)[circuit.num_qubits :]


def x_z_r(tableau):
    n = tableau.shape[1] // 2
    return tableau[:, :n], tableau[:, n:-1], tableau[:, -1]


def lines_of(result):
    return {check.name: check.status for check in result.report.checks}


FORMS = {
    "tuple of Pauli strings": lambda circuit: tuple(stabilizers(circuit)),
    "tuple of strings": lambda circuit: tuple(map(str, stabilizers(circuit))),
    "iterator": lambda circuit: iter(stabilizers(circuit)),
    "rows": rows,
    "rows of floats": lambda circuit: rows(circuit).astype(float),
    "rows as tuples": lambda circuit: tuple(map(tuple, rows(circuit).astype(int).tolist())),
    "tuple of arrays": lambda circuit: tuple(rows(circuit)),
    "whole tableau": whole_tableau,
    "with a scratch row": lambda circuit: np.pad(whole_tableau(circuit).astype(int), [(0, 1), (0, 0)]),
    "x, z, r": lambda circuit: x_z_r(rows(circuit)),
    "whole x, z, r": lambda circuit: [part.tolist() for part in x_z_r(whole_tableau(circuit))],
    "tuple of amplitudes": lambda circuit: tuple(simulated(circuit).state_vector().tolist()),
    "column of amplitudes": lambda circuit: simulated(circuit).state_vector()[:, None],
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_of_state_is_read(form):
    options = {"gates": ["H", "S", "CX"], "max_qubits": 3, "up_to_phase": True}
    tg.check_simulator(form, **options).assert_ok()
    conjugated = tg.check_simulator(lambda circuit: form(stim.Circuit(str(circuit).replace("S", "S_DAG"))), **options)
    assert conjugated.circuit == stim.Circuit("H 0 \n S 0")


def test_qiskits_own_tableau_is_read():
    tg.check_simulator(lambda circuit: Clifford(circuit).tableau, dialect="qiskit", max_qubits=3).assert_ok()


def test_a_state_may_be_in_a_file(tmp_path):
    def run(circuit):
        (tmp_path / "state.txt").write_text("\n".join(map(str, stabilizers(circuit))))
        return tmp_path / "state.txt"

    tg.check_simulator(run, max_qubits=1).assert_ok()


def test_single_precision_is_allowed_its_rounding():
    def run(circuit):
        vector = Statevector(circuit).data
        vector[0] += 1e-6
        return vector.astype(precision)

    precision = np.complex64
    assert tg.check_simulator(run, dialect="qiskit", max_qubits=2).ok
    precision = np.complex128
    assert not tg.check_simulator(run, dialect="qiskit", max_qubits=2).ok


@pytest.mark.parametrize(
    "form", [iter, np.array, lambda bits: "".join(str(int(bit)) for bit in bits), lambda bits: dict(enumerate(bits))]
)
def test_each_form_of_record_is_read(form):
    def run(circuit):
        return rows(circuit), form(simulated(circuit).current_measurement_record())

    tg.check_simulator(run, gates=["H", "M"], max_qubits=1).assert_ok()


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda bits: bits[:-1], "it has 0 outcomes, and the circuit makes 1 measurements"),
        (lambda bits: {}, "it has 0 outcomes"),
        (lambda bits: [None] * len(bits), "it has no outcome for measurement 0"),
        (lambda bits: [2] * len(bits), "2 is not a bit"),
    ],
)
def test_a_record_must_have_a_bit_for_each_measurement(spoil, complaint):
    def run(circuit):
        return stabilizers(circuit), spoil(simulated(circuit).current_measurement_record())

    result = tg.check_simulator(run, gates=["M"])
    assert result.circuit == stim.Circuit("M 0") and complaint in str(result)


@pytest.mark.parametrize(
    ("run", "complaint"),
    [
        (lambda circuit: 2 * rows(circuit), "the tableau has the entry 2"),
        (lambda circuit: (*x_z_r(rows(circuit))[:2], [0, 0, 0]), "which do not fit"),
        (lambda circuit: stabilizers(circuit)[:1], "independent stabilizers"),
        (lambda circuit: [pauli + stim.PauliString(1) for pauli in stabilizers(circuit)], "the state has 2 qubits"),
        (lambda circuit: stim.Tableau(1), "failed"),
        (lambda circuit: [], "failed"),
        (lambda circuit: (1 / 0 for _ in range(1)), "it raised ZeroDivisionError"),
    ],
)
def test_a_known_form_with_wrong_contents_is_the_simulators_fault(run, complaint):
    result = tg.check_simulator(run)
    assert result.circuit is not None and complaint in str(result)


@pytest.mark.parametrize(
    "returned",
    [7, "+Z", stim.PauliString("Z"), {"0": 1}, np.eye(2), np.zeros((2, 2, 2)), [None], [[0, 1, 0], [1]], [["Z"], []]],
    ids=repr,
)
def test_an_unknown_form_of_state_is_a_type_error(returned):
    with pytest.raises(TypeError, match="the simulator must return a tableau"):
        tg.check_simulator(lambda circuit: returned)


@pytest.mark.parametrize("record", [3, {"01": 5}, np.zeros((1, 1))], ids=repr)
def test_an_unknown_form_of_record_is_a_type_error(record):
    with pytest.raises(TypeError, match="the record must be the outcomes in order"):
        tg.check_simulator(lambda circuit: (["Z"], record), gates=["M"])


@pytest.mark.parametrize("check", [tg.check_simulator, tg.check_transform])
def test_wrong_arguments_are_type_errors(check):
    with pytest.raises(TypeError, match="a function that takes a circuit, not Circuit"):
        check(stim.Circuit())
    with pytest.raises(TypeError, match=r"with a circuit alone .*'shots'"):
        check(lambda circuit, shots: circuit)
    with pytest.raises(TypeError, match="list of names, not int"):
        check(simulated, gates=3)
    with pytest.raises(TypeError, match="must be a name"):
        check(simulated, gates=[stim.gate_data("H")])


def test_a_function_with_no_signature_is_taken():
    tg.check_simulator(stim.Circuit.to_tableau, max_qubits=1).assert_ok()


def test_a_circuit_of_odd_length_is_tried():
    assert tg.check_simulator(lambda circuit: ["Z"], gates=["X"], max_qubits=1).circuit == stim.Circuit("X 0")


def test_a_simulator_cannot_leave_the_work_to_us():
    result = tg.check_simulator(lambda circuit: circuit, max_qubits=2)
    assert not result.ok and "it returned the circuit that it was given" in str(result)


def test_a_trial_whose_checks_were_all_skipped_has_not_passed():
    with tg.limits(memory_bytes=1):
        result = tg.check_simulator(lambda circuit: circuit.to_tableau(), max_qubits=2)
    assert not result.ok and not result.report.ok and "every check of the state was skipped" in str(result)


def test_a_limit_of_ours_is_not_the_simulators_fault():
    with tg.limits(qubits=1), pytest.raises(tg.LimitError):
        tg.check_simulator(simulated, max_qubits=2)


def test_the_verdict_says_what_was_not_tried():
    dense = tg.check_simulator(Statevector, dialect="qiskit", gates=["x"])
    assert dense.ok and "of up to 8 qubits" in str(dense)
    assert lines_of(dense) == {"trials": "passed", "wider circuits": "skipped", "superpositions": "skipped"}
    with tg.limits(dense_qubits=2):
        assert "past the limit" in str(tg.check_simulator(Statevector, dialect="qiskit", max_qubits=40))

    narrow = tg.check_simulator(simulated, gates=["H", "CX", "R"], max_qubits=1)
    assert lines_of(narrow) == {"trials": "passed", "random outcomes": "skipped", "gates on two qubits": "skipped"}


@pytest.mark.parametrize(
    "gates",
    [
        ["M", "MX"],
        ["SQRT_X", "ISWAP", "MY", "R"],
        ["H", "XCX", "MR"],
        ["H", "CX", "MY", "R"],
        ["C_XYZ", "CZ", "R"],
        ["SQRT_XX", "R"],
    ],
)
def test_coins_are_tossed_with_whatever_gates_there_are(gates):
    result = tg.check_simulator(simulated, gates=gates, max_qubits=2)
    assert result.ok and lines_of(result)["random outcomes"] == "passed"


def test_coins_that_cannot_be_tossed_twice_are_not_counted():
    assert lines_of(tg.check_simulator(simulated, gates=["MX"], max_qubits=2))["random outcomes"] == "skipped"


def pasted(result):
    """The circuit that the printed code makes."""
    names = {"QuantumCircuit": QuantumCircuit, "stim": stim}
    exec("\n".join(str(result).splitlines()[1:-1]), names)
    return names["circuit"]


def test_the_code_for_an_unfair_coin_makes_its_circuit():
    result = tg.check_simulator(CoinAlwaysZero.run, gates=["H", "M"], max_qubits=1)
    assert pasted(result) == result.circuit == stim.Circuit("H 0 \n M 0 \n" * 64)

    def postselecting(circuit):
        state, record = Statevector.from_int(0, 2**circuit.num_qubits), []
        for instruction in circuit:
            qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
            if instruction.name not in ("measure", "reset"):
                state = state.evolve(instruction.operation, qubits)
                continue
            outcome = int(state.probabilities(qubits)[0] < 0.1)
            collapse = np.zeros((2, 2))
            collapse[outcome if instruction.clbits else 0, outcome] = 1
            state = state.evolve(Operator(collapse), qubits)
            state /= np.linalg.norm(state.data)
            record += [outcome] * len(instruction.clbits)
        return state, record

    for gates, max_qubits in [(["h", "measure"], 1), (["h", "cx", "reset"], 2)]:
        result = tg.check_simulator(postselecting, dialect="qiskit", gates=gates, max_qubits=max_qubits)
        assert lines_of(result) == {"random outcomes": "failed"}
        assert pasted(result) == result.circuit


def test_a_function_may_change_its_circuit():
    def consuming(circuit):
        state = simulated(circuit)
        circuit.clear()
        return state

    def changing_it_first(circuit):
        circuit.append("X", [0])
        return tg.simulate(circuit)

    assert tg.check_simulator(consuming, max_qubits=2).ok
    assert not tg.check_simulator(changing_it_first).ok


def test_a_cache_is_no_fault_unless_it_is_stale():
    from_text = functools.cache(lambda text: Reference.run(stim.Circuit(text)))
    assert tg.check_simulator(lambda circuit: from_text(str(circuit)), max_qubits=2).ok
    by_length = {}
    assert not tg.check_simulator(lambda circuit: by_length.setdefault(len(circuit), simulated(circuit))).ok


def test_a_failure_that_does_not_recur_says_so():
    calls = iter([None])
    result = tg.check_simulator(lambda circuit: next(calls, simulated(circuit)))
    assert not result.ok and "depends on chance or on earlier calls" in str(result)
    assert "depends on chance" not in str(tg.check_simulator(lambda circuit: None))


def test_rz_in_stims_dialect_is_said_to_be_a_reset():
    with pytest.warns(tg.TwoGraphWarning, match="Stim's RZ, a reset"):
        assert tg.check_simulator(simulated, gates=["h", "rz"], max_qubits=1).ok


ROTATIONS = ["rx", "ry", "rz", "p", "rxx", "ryy", "rzz", "rzx"]


def test_rotations_come_at_clifford_angles():
    tg.check_simulator(Statevector, dialect="qiskit", gates=ROTATIONS, max_qubits=2).assert_ok()
    tg.check_transform(passes.Optimize1qGatesDecomposition(["u"]), gates=["rz", "sx", "cx"], max_qubits=2).assert_ok()


@pytest.mark.parametrize("quarter_turns", range(-3, 5))
def test_each_angle_is_tried_and_printed(quarter_turns):
    def refusing(circuit):
        if any(instruction.params == [quarter_turns * math.pi / 2] for instruction in circuit):
            raise ValueError
        return circuit

    result = tg.check_transform(refusing, gates=["rz"])
    assert result.circuit.size() == 1 and pasted(result) == result.circuit


def test_a_pass_manager_or_a_pass_is_taken():
    for transform in (PassManager([passes.InverseCancellation()]), passes.Depth()):
        tg.check_transform(transform, max_qubits=1).assert_ok()
    faulty = PassManager([passes.RemoveResetInZeroState()])
    assert [each.name for each in tg.check_transform(faulty, gates=["h", "reset"]).circuit] == ["reset"]

    with pytest.raises(TypeError, match=r"give an object of it: Depth\("):
        tg.check_transform(passes.Depth)
    with pytest.raises(tg.TwoGraphError, match="dialect='qiskit'"):
        tg.check_transform(faulty, dialect="stim")
    with pytest.raises(TypeError, match="not DAGCircuit"):
        tg.check_transform(circuit_to_dag)


def as_file(path, circuit):
    with path.open("wb") as file:
        qpy.dump(circuit, file)
    return path


def test_a_path_to_a_result_that_is_not_clifford_is_judged(tmp_path):
    def with_t(circuit):
        circuit.t(0)
        return as_file(tmp_path / "result.qpy", circuit)

    assert "the matrices differ" in str(tg.check_transform(with_t))


def t_around_measurements(circuit):
    """The same map, since T before a measurement is only a phase on each outcome."""
    result = circuit.copy_empty_like()
    for instruction in circuit:
        if instruction.name in ("measure", "reset"):
            result.t(instruction.qubits)
        result.append(instruction)
    return result


def test_a_right_result_that_is_not_clifford_passes_and_the_rest_is_counted():
    result = tg.check_transform(t_around_measurements, gates=["h", "s", "cx", "measure", "reset"], max_qubits=31)
    assert result.ok and lines_of(result) == {"trials": "passed", "undecided trials": "skipped"}


def test_a_few_passes_do_not_outweigh_many_undecided_trials():
    def mostly_too_wide(circuit):
        if circuit.num_qubits == 1:
            return circuit
        wide = QuantumCircuit(20).compose(circuit)
        wide.cx(range(19), range(1, 20))
        wide.t(0)
        return wide

    result = tg.check_transform(mostly_too_wide, max_qubits=3)
    assert not result.ok and not result.report.ok and "too few could be judged" in str(result)


def test_no_trial_of_a_transform_is_no_success():
    result = tg.check_transform(lambda circuit: circuit, gates=["cx"], max_qubits=1)
    assert not result.ok and repr(result).endswith("skipped (max_qubits=1 leaves no room for cx)>")


def test_a_fault_that_needs_a_long_circuit_keeps_it():
    result = tg.check_transform(lambda circuit: circuit if circuit.size() < 40 else 1 / 0, gates=["x"])
    assert result.circuit.size() == 40


def test_only_qiskits_circuits_are_compared_by_dense_vectors():
    t = QuantumCircuit(1)
    t.t(0)
    result = tg.check_transform(lambda circuit: t, dialect="stim", max_qubits=1)
    assert not result.ok and result.circuit is None


def not_clifford(measured):
    circuit = QuantumCircuit(3, 2 if measured else 0)
    circuit.h(0)
    circuit.t(0)
    circuit.cx(0, 2)
    if measured:
        circuit.measure(2, 1)
        circuit.cx(0, 1)
        circuit.reset(0)
        circuit.h(1)
        circuit.measure(1, 0)
    circuit.ccx(2, 1, 0)
    circuit.cy(1, 2)
    return circuit


@pytest.mark.parametrize("measured", [False, True])
def test_dense_vectors_follow_a_layout_and_watch_its_ancillas(measured):
    circuit = not_clifford(measured)
    options = {"basis_gates": ["u", "cx"], "initial_layout": [4, 0, 2], "optimization_level": 1, "seed_transpiler": 0}
    routed = transpile(circuit, coupling_map=CouplingMap.from_line(6), **options)
    assert dense_difference(circuit, routed, up_to_phase=False) is None
    for qubit in range(6):
        spoiled = routed.copy()
        spoiled.x(qubit)
        assert "differ" in dense_difference(circuit, spoiled, up_to_phase=True)


def test_dense_vectors_tell_classical_bits_apart():
    first, second = QuantumCircuit(2, 2), QuantumCircuit(2, 2)
    first.measure([0, 1], [0, 1])
    second.measure([0, 1], [1, 0])
    assert "the maps differ" in dense_difference(first, second, up_to_phase=False)
    second.measure([0, 1], [0, 1])
    assert dense_difference(first, second, up_to_phase=False) is None


def test_dense_vectors_keep_the_phase_of_every_part():
    circuit = QuantumCircuit(3)
    circuit.t([0, 1])
    inner = QuantumCircuit(2, global_phase=math.pi / 8)
    inner.rz(math.pi / 4, [0, 1])  # Each is T times e^(-iπ/8).
    result = QuantumCircuit(2)
    result.append(inner.to_instruction(), [1, 0])
    result.barrier()
    assert dense_difference(circuit, result, up_to_phase=True) is None
    assert dense_difference(circuit, result, up_to_phase=False).endswith("phase of -0.125π")
    result.append(GlobalPhaseGate(math.pi / 8), [])
    assert dense_difference(circuit, result, up_to_phase=False) is None


def test_dense_vectors_leave_control_flow_parameters_and_many_branches_undecided():
    controlled, parametrised = QuantumCircuit(1, 1), QuantumCircuit(1)
    with controlled.if_test((0, 1)):
        controlled.t(0)
    parametrised.rz(Parameter("θ"), 0)
    branching = QuantumCircuit(1, 1)
    for _ in range(16):
        branching.h(0)
        branching.measure(0, 0)
    for result, reason in [(controlled, "if_else has no matrix"), (parametrised, "parameters"), (branching, "large")]:
        with pytest.raises(Undecidable, match=reason):
            dense_difference(QuantumCircuit(1), result, up_to_phase=False)
