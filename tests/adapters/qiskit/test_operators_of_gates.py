"""On any input, a gate of Qiskit's library acts as its ``Operator``, and so do its inverses, powers and controls."""

import math

import networkx as nx
import numpy as np
import pytest
from oracles import H, close, dense, random_qiskit_circuit
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, PowerModifier, library
from qiskit.circuit.library.data_preparation import UniformSuperpositionGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator, SparsePauliOp, Statevector, random_clifford
from qiskit.synthesis import QDrift, SuzukiTrotter

import tg_quantum as tg
from tg_quantum.qiskit_plugin import FidelityExperiment, TwoGraphEstimator, TwoGraphPreparation, TwoGraphSampler

ROOT_HALF = math.sqrt(0.5)
X = np.array([[0, 1], [1, 0]])
INVERSE = InverseModifier()


def holding(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits, copy=False)
    return circuit


def gate_of(definition, num_qubits=None):
    gate = Gate("mine", num_qubits or definition.num_qubits, [])
    gate.definition = definition
    return gate


def acts_as(operation, reference):
    """Whether the operation does what the reference does in Qiskit, on a random stabilizer state."""
    start = random_qiskit_circuit(operation.num_qubits, 8 * operation.num_qubits, seed=1)
    end = tg.simulate(holding(operation), initial=tg.from_qiskit(start)).state
    return close(dense(end), Statevector(start).evolve(reference).data)


def is_the_operator(operation, matrix):
    """Whether the operation has this matrix, which is read off what it makes of halves of Bell pairs."""
    n = operation.num_qubits
    pairs = QuantumCircuit(2 * n)
    pairs.h(range(n))
    pairs.cx(range(n), range(n, 2 * n))
    end = tg.simulate(holding(operation), initial=tg.from_qiskit(pairs)).state
    return close(tg.to_statevector(end).reshape(2**n, 2**n).T * math.sqrt(2**n), matrix)


CLIFFORD_GATES = [
    library.StatePreparation([ROOT_HALF, ROOT_HALF]),
    library.StatePreparation([0, 1]),
    library.StatePreparation("l-1"),
    library.StatePreparation(2, 3),
    library.Isometry(H, 0, 0),
    UniformSuperpositionGate(4, 2),
    library.GraphStateGate(nx.to_numpy_array(nx.path_graph(3))),
    library.UCGate([np.eye(2), X]),
    library.DiagonalGate([1, 1, 1j, -1j]),
    library.MCXGate(1, ctrl_state=0),
    library.MCMTGate(library.ZGate(), 1, 2),
    library.PermutationGate([1, 2, 0]),
    library.LinearFunction([[1, 1], [0, 1]]),
    library.PhaseOracleGate("a & b"),
    random_clifford(2, seed=2),
    TwoGraphPreparation(nx.complete_graph(3), method="fewest_edges"),
]


@pytest.mark.parametrize("gate", CLIFFORD_GATES, ids=lambda gate: gate.name)
def test_a_library_gate_and_its_powers_are_qiskits_operators(gate):
    matrix = Operator(gate).data
    assert is_the_operator(gate, matrix)
    assert is_the_operator(AnnotatedOperation(gate, [PowerModifier(3), INVERSE]), np.linalg.matrix_power(matrix, -3))


def test_a_preparation_that_is_clifford_only_on_zeros_is_refused_on_other_inputs():
    circuit = holding(library.StatePreparation(Statevector(random_clifford(3, seed=1).to_circuit())))
    with pytest.raises(QiskitError):
        Clifford.from_operator(Operator(circuit))
    assert close(dense(tg.from_qiskit(circuit)), Statevector(circuit).data)
    with pytest.raises(tg.NotCliffordError):
        tg.simulate(circuit, initial=tg.from_stim(["XII", "IXI", "IIX"]))


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("synthesis", [QDrift(seed=1), SuzukiTrotter(reps=3)])
def test_an_evolution_is_exact_whatever_approximation_it_was_given(synthesis):
    def evolution(width, time):
        hamiltonian = SparsePauliOp(["Z" * width, "I" * (width - 1) + "Z"])
        return library.PauliEvolutionGate(hamiltonian, time, synthesis=synthesis)

    assert acts_as(evolution(7, math.pi / 4), evolution(7, math.pi / 4).to_matrix())
    # QDrift turns each of these eighths into quarter turns about terms that it draws.
    with pytest.raises(tg.NotCliffordError):
        tg.from_qiskit(holding(evolution(5, math.pi / 8)))


def test_a_definition_may_leave_out_the_last_qubits_but_not_have_more():
    narrow = QuantumCircuit(2)
    narrow.cy(1, 0)
    padded = QuantumCircuit(3)
    padded.cy(1, 0)
    assert is_the_operator(gate_of(narrow, num_qubits=3), Operator(padded).data)
    with pytest.raises(tg.TwoGraphError, match="has 2 qubits, and its definition 3"):
        tg.from_qiskit(holding(gate_of(padded, num_qubits=2)))


# Modifiers on gates that are too wide for a matrix


def wide_circuit():
    circuit = random_qiskit_circuit(11, 30, seed=3)
    circuit.global_phase = 0.3
    return circuit


def power_of(circuit, exponent):
    one_pass = circuit if exponent > 0 else circuit.inverse()
    power = QuantumCircuit(circuit.num_qubits)
    for _ in range(abs(exponent)):
        power.compose(one_pass, inplace=True)
    return power


@pytest.mark.parametrize(
    ("modifiers", "exponent"),
    [
        ([INVERSE], -1),
        ([PowerModifier(2), INVERSE], -2),
        ([INVERSE, PowerModifier(2.0)], -2),
        ([PowerModifier(2), PowerModifier(-3), INVERSE], 6),
        ([PowerModifier(0), INVERSE], 0),
    ],
)
def test_inverses_and_powers_come_in_any_order(modifiers, exponent):
    circuit = wide_circuit()
    expected = power_of(circuit, exponent)
    assert acts_as(AnnotatedOperation(circuit.to_gate(), modifiers), expected)
    one_inside_another = circuit.to_gate()
    inside_definitions = circuit.to_gate()
    for modifier in modifiers:
        one_inside_another = AnnotatedOperation(one_inside_another, modifier)
        inside_definitions = gate_of(holding(AnnotatedOperation(inside_definitions, modifier)))
    assert acts_as(one_inside_another, expected)
    assert acts_as(inside_definitions, expected)


def test_the_inverse_of_a_gate_with_a_barrier_and_a_gate_that_has_only_a_matrix():
    class OnlyMatrix(Gate):
        def __array__(self, dtype=None, copy=None):
            return np.diag([1, 1j])

    circuit = wide_circuit()
    expected = circuit.copy()
    circuit.barrier()
    circuit.append(OnlyMatrix("only_matrix", 1, []), [4])
    expected.s(4)
    assert acts_as(AnnotatedOperation(gate_of(circuit), INVERSE), expected.inverse())


def test_a_control_may_follow_a_power():
    controlled = AnnotatedOperation(library.PauliGate("XYZ" * 4), [PowerModifier(-3), ControlModifier(1, ctrl_state=0)])
    expected = QuantumCircuit(13)
    for qubit in range(1, 13, 3):
        expected.cz(0, qubit, ctrl_state=0)
        expected.cy(0, qubit + 1, ctrl_state=0)
        expected.cx(0, qubit + 2, ctrl_state=0)
    assert acts_as(controlled, expected)


def test_a_wide_power_may_be_clifford_although_its_base_is_not():
    def turn_about_parity(angle):
        circuit = QuantumCircuit(7)
        circuit.cx(range(1, 7), 0)
        circuit.p(angle, 0)
        circuit.cx(range(1, 7), 0)
        return circuit

    base = turn_about_parity(math.pi / 4).to_gate()
    assert acts_as(AnnotatedOperation(base, [PowerModifier(2), INVERSE]), turn_about_parity(-math.pi / 2))
    with pytest.raises(tg.NotCliffordError):
        tg.from_qiskit(holding(AnnotatedOperation(base, PowerModifier(3))))


def test_the_inverse_of_a_wide_matrix():
    matrix = Operator(random_qiskit_circuit(7, 30, seed=0))
    assert acts_as(AnnotatedOperation(library.UnitaryGate(matrix), INVERSE), matrix.adjoint())


# Huge powers and deep nesting


@pytest.mark.parametrize(("power", "phase"), [(2**63 + 1, 1j), (10**400 + 2, -1), (1e18, 1)], ids=str)
def test_a_huge_power_of_an_exact_matrix_is_exact(power, phase):
    assert is_the_operator(AnnotatedOperation(library.SGate(), PowerModifier(power)), np.diag([1, phase]))


@pytest.mark.parametrize("base", [library.HGate(), library.GlobalPhaseGate(1), library.PauliGate("X" * 11)])
@pytest.mark.parametrize("power", [10**12 + 1, 2**63 + 1, -(10**400)], ids=["10^12", "2^63", "10^400"])
def test_any_other_huge_power_is_past_the_limit(base, power):
    with pytest.raises(tg.LimitError, match=r"the power to which a gate is raised is .* operations="):
        tg.from_qiskit(holding(AnnotatedOperation(base, PowerModifier(power))))


@pytest.mark.parametrize("power", [math.inf, math.nan])
def test_a_power_that_is_not_finite_is_refused(power):
    with pytest.raises(tg.NotCliffordError):
        tg.from_qiskit(holding(AnnotatedOperation(library.XGate(), PowerModifier(power))))


def test_squares_of_squares_are_refused_before_they_are_expanded():
    gate = library.PauliGate("X" * 11)
    for level in range(40):
        definition = holding(AnnotatedOperation(gate, PowerModifier(2)))
        gate = Gate(f"level_{level}", 11, [])
        gate.definition = definition
    with pytest.raises(tg.LimitError, match="instructions inside level_39 is 1,099,511,627,776"):
        tg.from_qiskit(holding(gate))


def nested_loops(depth):
    circuit = holding(library.XGate())
    for _ in range(depth):
        body = circuit
        circuit = QuantumCircuit(body.qubits)
        circuit.for_loop(range(1), None, body, body.qubits, [])
    return circuit


def test_loops_nest_as_deeply_as_the_limit_says():
    assert close(dense(tg.from_qiskit(nested_loops(100))), [0, 1])
    with pytest.raises(tg.LimitError, match="is 101, past the limit nesting=100"):
        tg.from_qiskit(nested_loops(101))


@pytest.mark.filterwarnings("ignore:a circuit has no classical register")
@pytest.mark.parametrize(
    "use",
    [
        tg.from_qiskit,
        FidelityExperiment,
        lambda circuit: TwoGraphSampler().run([circuit]).result(),
        lambda circuit: TwoGraphEstimator().run([(circuit, "Z")]).result(),
    ],
)
def test_gates_that_nest_too_deeply_for_python_are_past_a_limit(use):
    gate = library.XGate()
    for _ in range(1000):
        gate = gate_of(holding(gate))
    with pytest.raises(tg.LimitError, match="nested"):
        use(holding(gate))


def test_what_is_no_gate_cannot_be_controlled():
    with pytest.raises(tg.NotCliffordError):
        tg.from_qiskit(holding(AnnotatedOperation(library.Reset(), ControlModifier(1))))
