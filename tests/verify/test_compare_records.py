"""Comparing what circuits record, and comparing transpiled, long and classically controlled ones."""

import math
import tracemalloc

import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator, random_clifford
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

C = stim.Circuit


def memory(distance):
    return C.generated("surface_code:rotated_memory_z", distance=distance, rounds=distance)


def routed(circuit, level=1):
    options = {"basis_gates": ["rz", "sx", "x", "cx"], "optimization_level": level, "seed_transpiler": 1}
    return transpile(circuit, coupling_map=CouplingMap.from_line(circuit.num_qubits + 2), **options)


def an_ancilla_of(circuit):
    return min(set(range(circuit.num_qubits)) - set(circuit.layout.final_index_layout()))


def measured_clifford(seed):
    circuit = random_clifford(4, seed).to_circuit()
    circuit.measure_all()
    return circuit


@pytest.mark.parametrize("level", range(4))
def test_a_routed_circuit_records_the_same(level):
    circuit = measured_clifford(level)
    assert tg.compare_circuits(circuit, routed(circuit, level), records_only=True).equal

    faulty = QuantumCircuit(4, 4)
    faulty.h(2)
    faulty.compose(circuit, inplace=True)
    found = tg.compare_circuits(circuit, routed(faulty, level), records_only=True)
    assert not found.equal and found.why.startswith("different records: only the")


def test_a_swap_that_was_folded_into_the_measurements_changes_only_the_state_that_is_left():
    swapped, folded = QuantumCircuit(2, 2), QuantumCircuit(2, 2)
    swapped.swap(0, 1)
    swapped.measure([0, 1], [0, 1])
    folded.measure([1, 0], [0, 1])
    found = tg.compare_circuits(swapped, folded)
    assert not found.equal and "records_only=True" in found.why
    assert tg.compare_circuits(swapped, folded, records_only=True).equal


def test_records_must_agree_for_every_input():
    found = tg.compare_circuits(C("CX 0 1 \n M 1"), C("M 1"), records_only=True)
    assert found.why == "different records: only the second measures +Z1 of the input, as the parity of the bits [0]"
    assert found.witness == stim.PauliString("_Z")
    assert tg.compare_circuits(C("R 0 \n CX 0 1 \n M 1"), C("M 1"), records_only=True).equal


def test_circuits_that_record_nothing_do_not_pass_for_that():
    with pytest.raises(tg.TwoGraphError, match="neither circuit measures anything"):
        tg.compare_circuits(C("H 0"), C("R 0"), records_only=True)
    found = tg.compare_circuits(C("H 0"), C("M 0"), records_only=True)
    assert found.why == "different records: only the second sets the bits [0]"


def test_stims_record_is_matched_with_the_bits_that_qiskit_measures():
    circuit = QuantumCircuit(2, 5)
    circuit.measure([1, 0], [4, 2])
    assert tg.compare_circuits(C("M 0 1"), circuit, records_only=True).equal
    assert not tg.compare_circuits(circuit, C("M 1 0"), records_only=True).equal

    as_maps = tg.compare_circuits(C("M 1 0"), circuit)
    assert as_maps.equal and "in the second circuit is not that of its classical bits" in as_maps.why


@pytest.mark.parametrize("measures", [False, True])
@pytest.mark.parametrize("gate", ["x", "h"])
def test_an_ancilla_that_does_not_end_in_zero_is_a_difference(gate, measures):
    circuit = measured_clifford(0) if measures else random_clifford(4, 0).to_circuit()
    faulty = routed(circuit)
    assert tg.compare_circuits(circuit, faulty).equal
    ancilla = an_ancilla_of(faulty)
    getattr(faulty, gate)(ancilla)
    for side, pair in (("second", (circuit, faulty)), ("first", (faulty, circuit))):
        found = tg.compare_circuits(*pair)
        assert not found.equal_up_to_phase
        assert f"physical qubit {ancilla} of the {side} circuit is an ancilla" in str(found)


def test_ancillas_outside_zero_on_both_sides_are_never_passed_over_in_silence():
    unitary, measured = routed(random_clifford(4, 0).to_circuit()), routed(measured_clifford(0))
    for circuit in (unitary, measured):
        circuit.x(an_ancilla_of(circuit))
    with pytest.raises(tg.TwoGraphError, match="layout='physical'"):
        tg.compare_circuits(unitary, unitary)
    with pytest.warns(tg.TwoGraphWarning, match="both circuits leave an ancilla"):
        found = tg.compare_circuits(measured, measured)
    assert found.equal and "The ancillas were not compared" in found.why


@pytest.mark.parametrize("value", [0, 1])
def test_a_condition_that_no_outcome_decides_keeps_the_phase(value):
    conditional = QuantumCircuit(2, 1, global_phase=math.pi)
    with conditional.if_test((0, value)):
        conditional.cz(0, 1)
    plain = C("CZ 0 1" if value == 0 else "I 1")
    for pair in ((plain, conditional), (conditional, plain)):
        found = tg.compare_circuits(*pair)
        assert (found.equal, found.equal_up_to_phase, found.phase) == (False, True, math.pi)
    assert str(tg.compare_circuits(C("H 0"), conditional)).startswith("different operators")

    conditional.measure(0, 0)
    assert tg.compare_circuits(plain + C("M 0"), conditional).equal


def test_a_variable_that_decides_a_condition_keeps_the_phase():
    circuit = QuantumCircuit(1)
    flag = circuit.add_var("flag", expr.lift(True))
    with circuit.if_test(flag):
        circuit.y(0)
    assert tg.compare_circuits(C("Z 0 \n X 0"), circuit).phase == pytest.approx(math.pi / 2)


def test_a_preparation_is_compared_as_the_operator_that_it_is():
    prepared, hadamard = QuantumCircuit(1), QuantumCircuit(1)
    prepared.prepare_state([2**-0.5, 2**-0.5], 0)
    hadamard.h(0)
    for other in (hadamard, transpile(prepared, basis_gates=["rz", "sx"])):
        assert tg.compare_circuits(prepared, other).equal_up_to_phase == Operator(prepared).equiv(Operator(other))


def test_roundings_that_add_up_are_refused_in_a_map_too():
    circuit = QuantumCircuit(1, 1)
    with circuit.for_loop(range(25_000)):
        circuit.rx(0.01, 0)
    circuit.measure(0, 0)
    with pytest.raises(tg.NotCliffordError, match="add up"):
        tg.compare_circuits(circuit, circuit, tolerance=0.01)


def test_suspects_are_those_of_the_circuit_as_it_was_compared():
    faulty = C("CX 0 1")
    found = tg.compare_circuits(C("CX 0 1 \n H 0"), faulty)
    faulty.clear()
    assert [(suspect.start, str(suspect.repair)) for suspect in found.suspects] == [(1, "H 0")]


def test_the_search_for_suspects_reports_its_progress():
    fractions = []
    found = tg.compare_circuits(C("H 0 \n S 0"), C("H 0"), progress=fractions.append)
    assert not fractions
    assert found.suspects and fractions[-1] == 1


def test_a_fault_in_a_memory_is_named_by_the_first_outcome_that_shows_it():
    right = memory(5).flattened()
    middle = len(right) // 2
    faulty = right[:middle] + C("X 25") + right[middle:]
    # The outcomes that are 0 in every shot of the one and 1 in every shot of the other.
    right_shots, faulty_shots = (circuit.compile_sampler(seed=0).sample(64) for circuit in (right, faulty))
    first_flipped = (~right_shots.any(axis=0) & faulty_shots.all(axis=0)).argmax()
    assert f"only the first always gives outcome {first_flipped} the value 0" in tg.compare_circuits(right, faulty).why
    assert tg.compare_circuits(right, memory(5)).equal


COINS = C("REPEAT 5000 { \n RX 0 \n M 0 \n }")
"""More free outcomes than there are shots."""


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ("R 1 \n CX rec[-1] 1 \n M 1", "R 1 \n CX rec[-2] 1 \n M 1", "fixes outcome 5000 as a certain parity"),
        ("CX rec[-1] 1 \n M 1", "CX rec[-2] 1 \n M 1", "as the parity of some of its outcomes"),
        ("CX rec[-1] 1", "CX rec[-2] 1", "with the sign that its outcomes give"),
        ("R 1 \n M 1", "R 1 \n M !1", "always gives outcome 5000 the value 0"),
    ],
)
def test_a_difference_after_very_many_random_outcomes_is_found(first, second, said):
    assert said in tg.compare_circuits(COINS + C(first), COINS + C(second)).why
    assert tg.compare_circuits(COINS + C(first), (COINS + C(first)).flattened()).equal


def test_many_resets_of_entangled_qubits_lose_nothing():
    dephasing = C("REPEAT 2000 { \n CX 0 1 \n R 1 \n }")
    assert tg.compare_circuits(C("R 1") + dephasing, C("R 1 \n CX 0 1 \n R 1")).equal
    assert not tg.compare_circuits(C("R 1") + dephasing, C("R 1")).equal


def test_an_outcome_that_is_overwritten_needs_no_qubit_for_long():
    circuit = QuantumCircuit(2, 1)
    with circuit.for_loop(range(300)):
        circuit.h(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.x(1)
    with tg.limits(qubits=8):
        assert tg.compare_circuits(circuit, C("RX 0 \n M 0"), records_only=True).equal


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (memory(11), memory(11) + C("H 1")),
        (C("REPEAT 5000 { \n H 0 \n CX 0 1 \n M 1 \n }"),) * 2,
        (C("H 1500"), C("S 1500")),
    ],
    ids=["wide map", "long map", "operator"],
)
def test_a_comparison_that_would_pass_the_limit_on_memory_is_refused(a, b):
    tg.compare_circuits(C("M 0"), C("MX 0"))  # So that loading the kernels does not count.
    tracemalloc.start()
    tg.compare_circuits(a, b)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    with tg.limits(memory_bytes=peak * 2 // 3), pytest.raises(tg.LimitError, match="memory_bytes"):
        tg.compare_circuits(a, b)
