"""What other programs write. Stim and Qiskit write here; the other dialects are spelt out, with their matrices."""

import numpy as np
import pytest
import stim
from oracles import PAULI, apply, close, dense, pauli_matrix, random_qiskit_circuit, stabilizers
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.classical import expr
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.quantum_info import Statevector
from scipy.linalg import expm

import tg_quantum as tg

CODES = [
    "repetition_code:memory",
    "color_code:memory_xyz",
    *(f"surface_code:{kind}_memory_{basis}" for kind in ("rotated", "unrotated") for basis in "xz"),
]


@pytest.fixture
def load(tmp_path):
    def loaded(text, **options):
        (tmp_path / "a.txt").write_text(text)
        return tg.load(tmp_path / "a.txt", verify=True, **options)

    return loaded


@pytest.mark.parametrize("rounds", [2, 3, 4])
@pytest.mark.parametrize("code", CODES)
def test_stims_codes_give_the_same_state_through_openqasm(load, code, rounds):
    circuit = stim.Circuit.generated(code, distance=3, rounds=rounds)
    expected = stabilizers(tg.from_stim(circuit, seed=rounds, verify=True))
    assert stabilizers(load(circuit.to_qasm(open_qasm_version=3), seed=rounds)) == expected
    if code.endswith(("_z", "memory")):
        assert stabilizers(load(circuit.to_qasm(open_qasm_version=2, skip_dets_and_obs=True), seed=rounds)) == expected


def test_stims_feedback_and_measurements_in_other_bases(load):
    teleport = stim.Circuit("SQRT_X 0\nRX 1\nCX 1 2\nMXX 0 1\nMZZ 0 1\nCX rec[-1] 2\nCZ rec[-2] 2\nR 0 1")
    assert all(load(teleport.to_qasm(open_qasm_version=3), seed=seed).expectation("-Y2") == 1 for seed in range(8))
    for ending in ("MX 0 1", "M !0 1", "MY 0 1"):
        bell = stim.Circuit(f"H 0\nCX 0 1\n{ending}")
        assert load(bell.to_qasm(open_qasm_version=3)).equiv(tg.from_stim(["XX", "ZZ"]))
        with pytest.warns(tg.TwoGraphWarning, match="measurements were kept"):
            assert tg.entropy(load(bell.to_qasm(open_qasm_version=2)), [0]) == 0


@pytest.mark.parametrize("seed", range(6))
def test_qiskits_circuits(load, seed):
    circuit = random_qiskit_circuit(4, 30, seed)
    in_u = transpile(circuit, basis_gates=["u", "cx"], optimization_level=0)
    in_u.global_phase = 0
    for text in (qasm2.dumps(in_u), qasm3.dumps(in_u), qasm3.dumps(in_u, includes=[])):
        assert close(dense(load(text)), Statevector(in_u).data)
    circuit.append(GlobalPhaseGate(0.3), [])
    for text in (qasm3.dumps(circuit), qasm3.dumps(circuit, includes=[])):
        assert Statevector(dense(load(text))).equiv(Statevector(circuit))


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        (lambda c: expr.bit_xor(c[0], c[1]), lambda v: v in (1, 2)),
        (lambda c: (c[1], False), lambda v: v < 2),
        (lambda c: expr.equal(expr.bit_not(c), 1), lambda v: v == 2),
        (lambda c: expr.less(expr.add(c, 1), 2), lambda v: v in (0, 3)),
        (lambda c: expr.greater(expr.shift_left(c, 1), 1), lambda v: v in (1, 3)),
    ],
)
def test_qiskits_conditions(load, condition, truth):
    for value in range(4):
        circuit = QuantumCircuit(4, 2)
        circuit.x([bit for bit in (0, 1) if value >> bit & 1] + [3])
        circuit.measure([0, 1], [0, 1])
        with circuit.if_test(condition(circuit.cregs[0])):
            circuit.x(2)
        with circuit.switch(circuit.cregs[0]) as case, case(1, 2):
            circuit.x(3)
        assert load(qasm3.dumps(circuit)).probability([truth(value), value in (0, 3)], [2, 3]) == 1


def rotation(letters, angle=np.pi / 2):
    return expm(-0.5j * angle * pauli_matrix(letters))


ROOT_X = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
BRAKET = {
    "cnot": np.eye(4)[[0, 3, 2, 1]],
    "si": np.diag([1, -1j]),
    "v": ROOT_X,
    "vi": ROOT_X.conj(),
    "i": np.eye(2),
    "phaseshift(pi/2)": np.diag([1, 1j]),
    "cphaseshift01(pi)": np.diag([1, 1, -1, 1]),
    "cphaseshift10(pi)": np.diag([1, -1, 1, 1]),
    "xx(pi/2)": rotation("XX"),
    "xy(pi)": np.array([[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]]),
    "pswap(pi/2)": np.array([[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]]),
    "gpi(pi/2)": PAULI["Y"],
    "gpi2(pi/2)": rotation("Y"),
    "ms(pi/2, 0, pi/2)": rotation("YX"),
    "prx(pi, 0)": rotation("X", np.pi),
    "ctrl @ U(pi, 0, pi)": np.eye(4)[[0, 3, 2, 1]],
    "#pragma braket unitary([[1.0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, -1.0im], [0, 0, 1im, 0]])": np.array(
        [[1, 0, 0, 0], [0, 0, 0, -1j], [0, 0, 1, 0], [0, 1j, 0, 0]]
    ),
}
QUANTINUUM = {
    "U1q(0.5*pi,0.5*pi)": rotation("Y"),
    "Rz(0.5*pi)": rotation("Z"),
    "ZZ": rotation("ZZ"),
    "RZZ(1.5*pi)": rotation("ZZ", 1.5 * np.pi),
    "Rxxyyzz(0.5*pi,0,pi)": rotation("XX") @ rotation("ZZ", np.pi),
}


@pytest.mark.parametrize("call", BRAKET | QUANTINUUM, ids=lambda call: call[:20])
def test_gates_of_other_dialects_on_halves_of_bell_pairs(load, call):
    matrix = (BRAKET | QUANTINUUM)[call]
    start = "OPENQASM 3.0; qubit[4] q;" if call in BRAKET else 'OPENQASM 2.0; include "hqslib1.inc"; qreg q[4];'
    qubits = range(len(matrix) // 2)
    cx = "cnot" if call in BRAKET else "cx"
    text = f"{start} h q[0]; h q[1]; {cx} q[0], q[2]; {cx} q[1], q[3];\n{call} {', '.join(f'q[{k}]' for k in qubits)}"
    assert close(dense(load(text + ";" * (call[0] != "#"))), apply(matrix, qubits, np.eye(4).ravel() / 2))


def test_quantinuums_classical_statements_and_pennylanes_phase(load):
    program = """OPENQASM 2.0; include "hqslib1.inc"; qreg q[3]; creg c[2]; creg t[2];
        x q[0]; measure q[0] -> c[0]; c[1] = 1; t[0] = (c[0] ^ c[1]); if(t[0]==0) x q[1]; t = c - 1; if(t>=2) x q[2];"""
    assert load(program).probability("111") == 1
    state = load('OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; gphase(0.5) q[0],q[1];')
    assert close(state.amplitude("00"), np.exp(-0.5j))  # PennyLane's GlobalPhase(φ) is e^(-iφ).


def test_brakets_noise_is_mentioned(load):
    text = "OPENQASM 3.0;\nqubit[1] q;\nx q[0];\n#pragma braket noise bit_flip(0.1) q[0]\n#pragma braket verbatim"
    with pytest.warns(tg.TwoGraphWarning, match="noise was left out"):
        assert load(text) == load(text, noise="ignore") == tg.from_stim(["-Z"])
