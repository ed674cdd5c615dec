import itertools

import numpy as np
import pytest
from oracles import close, dense, every_triple, random_qiskit_circuit, random_state, stabilizers
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, Parameter, PowerModifier, library
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Clifford, Operator, Pauli, SparsePauliOp, StabilizerState, Statevector, random_clifford
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

STANDARD = {name: gate for name, gate in library.get_standard_gate_name_mapping().items() if isinstance(gate, Gate)}


def on_bell_pairs(operation):
    k = operation.num_qubits
    circuit = QuantumCircuit(2 * k or 1)
    for qubit in range(k):
        circuit.h(qubit)
        circuit.cx(qubit, qubit + k)
    circuit.append(operation, range(k))
    return circuit


def is_clifford(matrix):
    k = len(matrix).bit_length() - 1
    paulis = [Pauli("I" * i + letter + "I" * (k - 1 - i)).to_matrix() for i in range(k) for letter in "XZ"]
    return all(len(SparsePauliOp.from_operator(matrix @ pauli @ matrix.conj().T)) == 1 for pauli in paulis)


def agrees(circuit, verify=True):
    return close(dense(tg.from_qiskit(circuit, verify=verify)), Statevector(circuit).data)


@pytest.mark.parametrize("name", STANDARD)
def test_each_standard_gate_is_taken_exactly_when_it_is_clifford(name):
    template, rng = STANDARD[name], np.random.default_rng(0)
    count = len(template.params)
    every = itertools.product(range(-2, 9), repeat=count) if count < 2 else rng.integers(5, size=(40, count)) * 2
    for steps in every:
        gate = template.base_class(*(np.pi / 4 * step for step in steps))
        if is_clifford(Operator(gate).data):
            assert agrees(on_bell_pairs(gate), verify=count < 2), steps
        else:
            with pytest.raises(tg.NotCliffordError, match=f"`{name}"):
                tg.from_qiskit(on_bell_pairs(gate))


@pytest.mark.parametrize("n", [1, 4, 63, 65, 129])
def test_circuits_and_cliffords_there_and_back(n):
    circuit = random_qiskit_circuit(n, 8 * n, seed=n)
    clifford = Clifford(circuit)
    state = tg.from_qiskit(circuit, verify=True)
    labels = [label[0] + label[:0:-1] for label in clifford.to_labels(mode="S")]
    assert all(state.expectation(label) == 1 for label in labels)
    assert stabilizers(tg.from_qiskit(clifford, verify=True)) == stabilizers(state)
    assert tg.from_qiskit(StabilizerState(clifford)).equiv(state)
    assert tg.to_qiskit_clifford(state).is_unitary()
    for back in (StabilizerState(tg.to_qiskit_clifford(state)), StabilizerState(tg.to_qiskit_circuit(state))):
        assert not back.clifford.compose(clifford.adjoint()).stab_x.any()
        assert not back.clifford.compose(clifford.adjoint()).stab_phase.any()
    assert tg.to_qiskit_stabilizer_state(state).clifford == tg.to_qiskit_clifford(state)


@pytest.mark.parametrize("method", ["direct", "fewest_edges"])
def test_an_exported_circuit_keeps_the_global_phase(method):
    odd_phase = tg.TwoGraphState.from_edges(1, [], global_phase=0.123)
    for state in [*every_triple(2), *(random_state(6, seed).tensor(odd_phase) for seed in range(15))]:
        assert close(Statevector(tg.to_qiskit_circuit(state, method=method)).data, dense(state))


def composite(name, n, build):
    circuit = QuantumCircuit(n, name=name, global_phase=0.4)
    build(circuit)
    return circuit.to_gate()


WIDE = composite("wide", 7, lambda c: c.compose(random_qiskit_circuit(7, 30, seed=1), inplace=True))


@pytest.mark.parametrize(
    "operation",
    [
        composite("h", 1, lambda c: c.x(0)),
        composite("cx", 2, lambda c: c.append(composite("v", 1, lambda d: d.s(0)), [1])),
        composite("twice", 3, lambda c: (c.ccx(0, 1, 2), c.h(0), c.h(0), c.ccx(1, 0, 2), c.s(2))),
        library.UGate(0, np.pi / 4, np.pi / 4),
        library.RZGate(2 * np.pi),
        library.CXGate(ctrl_state=0),
        library.UnitaryGate(np.exp(0.7j) * random_clifford(2, seed=1).to_matrix()),
        library.UnitaryGate(np.exp(0.7j) * random_clifford(4, seed=2).to_matrix()),
        random_clifford(3, seed=3),
        random_clifford(7, seed=4),
        library.PauliGate("XYZIY"),
        library.GraphStateGate([[0, 1, 1], [1, 0, 0], [1, 0, 0]]),
        library.PermutationGate([2, 0, 1]),
        library.PermutationGate([2, 0, 1, 6, 3, 4, 5]),
        library.LinearFunction([[1, 1, 0], [0, 1, 1], [0, 0, 1]]),
        library.PauliEvolutionGate(SparsePauliOp("XYZZIXY"), np.pi / 4),
        library.DiagonalGate([1, 1j, 1j, 1]),
        AnnotatedOperation(library.TGate(), PowerModifier(2)),
        AnnotatedOperation(library.ZGate(), [PowerModifier(0.5), InverseModifier()]),
        AnnotatedOperation(library.YGate(), ControlModifier(1, ctrl_state=0)),
        AnnotatedOperation(library.PauliGate("XZ"), ControlModifier(1)),
        AnnotatedOperation(WIDE, [InverseModifier(), PowerModifier(-3)]),
    ],
    ids=lambda operation: operation.name,
)
def test_an_operation_counts_for_what_it_is(operation):
    assert agrees(on_bell_pairs(operation))


def test_registers_barriers_and_delays():
    a, b = QuantumRegister(2, "a"), QuantumRegister(1, "b")
    circuit = QuantumCircuit(b, a)
    circuit.h(a[1])
    circuit.t(a[1])
    circuit.barrier()
    circuit.delay(10, a[1])
    circuit.t(a[1])
    circuit.cx(a[1], b[0])
    assert agrees(circuit)


@pytest.mark.parametrize("given", ["r-1", 5, dense(random_state(3, 5)), Statevector.from_label("+l0")], ids=str)
@pytest.mark.parametrize("method", ["initialize", "prepare_state"])
def test_preparing_a_stabilizer_state(given, method):
    circuit = QuantumCircuit(4)
    circuit.h(1)
    getattr(circuit, method)(given, [3, 0, 2])
    assert agrees(circuit)


def test_initialize_resets_first():
    circuit = QuantumCircuit(2)
    circuit.h(0)
    circuit.cx(0, 1)
    circuit.initialize("r", 0)
    states = [tg.from_qiskit(circuit, seed=seed, verify=True) for seed in range(8)]
    assert {(state.expectation("YI"), state.expectation("IZ")) for state in states} == {(1, 1), (1, -1)}


@pytest.mark.parametrize("basis", ["ecr", "cx", "cz"])
@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("line", [False, True])
def test_a_transpiled_circuit_comes_back_on_its_logical_qubits(basis, level, line):
    for seed in range(8):
        circuit = random_qiskit_circuit(4, 40, seed=seed)
        options = {"coupling_map": CouplingMap.from_line(6)} if line else {}
        compiled = transpile(
            circuit, basis_gates=[basis, "rz", "sx", "x"], optimization_level=level, seed_transpiler=seed, **options
        )
        state = tg.from_qiskit(compiled)
        assert close(dense(state), Statevector(circuit).data)
        assert close(dense(tg.from_qiskit(compiled, layout="physical")), Statevector(compiled).data)
        if seed < 2:
            assert [check.status for check in tg.cross_check(compiled, state).checks] == ["passed", "passed"]


def test_a_large_transpiled_circuit_is_checked_by_stim():
    circuit = random_qiskit_circuit(30, 300, seed=0)
    compiled = transpile(
        circuit, basis_gates=["ecr", "rz", "sx", "x"], coupling_map=CouplingMap.from_grid(6, 6), seed_transpiler=0
    )
    assert tg.from_qiskit(compiled, verify=True) == tg.from_qiskit(circuit)


def test_transpiler_traps():
    bell, moved = QuantumCircuit(2), QuantumCircuit(2)
    bell.cx(0, 1), bell.h(0), bell.cx(0, 1)
    assert tg.from_qiskit(transpile(bell, basis_gates=["ecr", "rz", "sx", "x"])).equiv(tg.from_stim(["XX", "ZZ"]))
    moved.x(0), moved.swap(0, 1)
    assert tg.from_qiskit(transpile(moved)).probability("01") == 1


def test_an_ancilla_that_is_in_use_is_not_dropped():
    compiled = transpile(QuantumCircuit(1), coupling_map=CouplingMap.from_line(2), initial_layout=[0])
    compiled.x(1)
    with pytest.raises(tg.TwoGraphError, match="physical qubit 1"):
        tg.from_qiskit(compiled)


def test_gates_that_are_clifford_only_together():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1, 2])
    circuit.t(0), circuit.cx(0, 1), circuit.swap(0, 2), circuit.t(2)
    circuit.cs(0, 1), circuit.cs(1, 0)
    circuit.rxx(0.3, 1, 2), circuit.h(0), circuit.rxx(np.pi / 2 - 0.3, 2, 1)
    assert agrees(circuit)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda c: c.t(1), r"instruction 1: `t data\[1\]`"),
        (lambda c: c.rx(np.pi / 2 + 1e-3, 0), r"`rx\(1.571796327\) data\[0\]`"),
        (lambda c: c.rx(np.pi / 2 + 1e-6, 0), "within 1e-07"),
        (lambda c: c.rx(np.nan, 0), "`rx"),
        (lambda c: (c.t(0), c.t(0), c.cx(0, 1), c.t(2), c.cx(1, 2)), r"instruction 4: `t data\[2\]`"),
        (lambda c: (c.t(0), c.t(1), c.swap(0, 1), c.cz(1, 2), c.t(1)), r"instruction 2: `t data\[1\]`"),
        (lambda c: (c.t(0), c.measure_all(), c.t(0)), "instruction 1: `t"),
        (lambda c: c.ccx(0, 1, 2), r"instruction 1: `ccx data\[0\], data\[1\], data\[2\]`"),
        (lambda c: c.append(composite("h", 1, lambda d: d.t(0)), [2]), r"`h data\[2\]`"),
        (lambda c: c.append(Gate("magic", 1, []), [0]), "`magic.*no matrix and no definition"),
        (lambda c: c.unitary(Operator(library.CCZGate()), [0, 1, 2]), "`unitary"),
        (lambda c: c.initialize([0.6, 0.8], 0), "`initialize.*not a stabilizer state"),
        (
            lambda c: c.append(library.PauliEvolutionGate(SparsePauliOp(["XII", "ZII"]), np.pi / 4), [0, 1, 2]),
            "`PauliEvolution",
        ),
        (lambda c: c.rz(Parameter("theta"), 0), r"unbound parameters \(theta\)"),
        (
            lambda c: c.append(composite("g", 1, lambda d: d.rz(Parameter("phi"), 0)), [0]),
            r"unbound parameters \(phi\)",
        ),
    ],
)
def test_refusals_name_the_gate_its_qubits_and_its_position(build, message):
    circuit = QuantumCircuit(QuantumRegister(3, "data"))
    circuit.h(0)
    build(circuit)
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.from_qiskit(circuit)


def as_plain_gates(clifford):
    circuit = QuantumCircuit(clifford.num_qubits)
    circuit.unitary(clifford.to_matrix(), circuit.qubits)
    return transpile(circuit, basis_gates=["u", "cx"], optimization_level=1, seed_transpiler=0)


@pytest.mark.parametrize("width", [3, 4])
def test_a_block_that_is_clifford_only_as_a_whole(width):
    for seed in range(4):
        circuit = random_qiskit_circuit(6, 20, seed)
        circuit.compose(as_plain_gates(random_clifford(width, seed=seed)), [4, 1, 3, 0][:width], inplace=True)
        circuit.compose(random_qiskit_circuit(6, 20, seed), inplace=True)
        assert agrees(circuit)
        assert [check.status for check in tg.cross_check(circuit).checks] == ["passed", "passed"]


@pytest.mark.parametrize("seed", range(4))
def test_overlapping_blocks_in_any_order_of_their_gates(seed):
    circuit = QuantumCircuit(7)
    for k, qubits in enumerate([[0, 1, 2], [4, 5, 6], [2, 3, 4], [3, 1, 0]]):
        circuit.compose(as_plain_gates(random_clifford(3, seed=10 * seed + k)), qubits, inplace=True)
    assert agrees(circuit)
    by_layers = circuit.copy_empty_like()
    for layer in circuit_to_dag(circuit).layers():
        for node in layer["graph"].op_nodes():
            by_layers.append(node.op, node.qargs)
    assert agrees(by_layers)


def test_toffolis_that_cancel_and_one_that_does_not():
    circuit = QuantumCircuit(4)
    circuit.h(range(4)), circuit.ccx(0, 1, 2), circuit.cx(3, 2), circuit.cz(0, 1), circuit.ccx(1, 0, 2)
    assert agrees(circuit)
    circuit.ccx(0, 1, 3)
    with pytest.raises(tg.NotCliffordError, match="instruction 8: `ccx"):
        tg.from_qiskit(circuit.compose(random_qiskit_circuit(4, 100, 0)))


def test_roundings_do_not_add_up_unseen():
    unrolled, looped = QuantumCircuit(1), QuantumCircuit(1)
    for _ in range(20_000):
        unrolled.rx(1.5e-7, 0)
    with looped.for_loop(range(20_000_000)):
        looped.rx(np.pi / 20_000_000, 0)
    for circuit in (unrolled, looped):
        with pytest.raises(tg.NotCliffordError, match="add up"):
            tg.from_qiskit(circuit)


def test_tolerance():
    circuit = QuantumCircuit(3)
    circuit.h(0), circuit.p(1.5708, 0), circuit.rzz(1.5708, 0, 1)
    circuit.unitary(np.kron(np.eye(4), library.RZGate(3.1416).to_matrix()), [0, 1, 2])
    with pytest.raises(tg.NotCliffordError, match="tolerance="):
        tg.from_qiskit(circuit)
    for source in (circuit, Statevector(circuit)):
        state = tg.from_qiskit(source, tolerance=1e-4, verify=True)
        assert (
            np.allclose(dense(state), Statevector(circuit).data, atol=1e-4) and not state.exact_amplitude("000").angle
        )


def test_aers_saves_are_passed_over_and_a_reset_qubit_can_be_prepared():
    import qiskit_aer  # noqa: F401

    circuit = QuantumCircuit(2)
    circuit.h(0), circuit.save_stabilizer(), circuit.save_statevector(), circuit.save_state(), circuit.reset(0)
    circuit.prepare_state(np.array([1, 0, 0, 1j]) / np.sqrt(2), [0, 1])
    assert close(dense(tg.from_qiskit(circuit, verify=True)), np.array([1, 0, 0, 1j]) / np.sqrt(2))
