import json
import math

import numpy as np
import pytest
import stim
from oracles import in_qiskit, in_stim, random_lines
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.quantum_info import Clifford, Operator, random_clifford
from qiskit.transpiler import CouplingMap
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._main import app


def test_gates_that_fix_the_zero_state_are_seen():
    a = stim.Circuit("CX 0 1 \n CZ 0 1 \n S 0")
    found = tg.compare_circuits(a, stim.Circuit())
    assert not found and not found.equal_up_to_phase and a.to_tableau()(found.witness) != found.witness


@pytest.mark.parametrize("seed", range(15))
def test_the_phase_is_that_of_the_matrices(seed):
    lines = random_lines(3, 30, seed)
    a = in_qiskit(lines, 3)
    b = Clifford(a).to_circuit()
    ratio = np.vdot(Operator(a).data, Operator(b).data) / 8
    for first in (a, in_stim(lines)):
        found = tg.compare_circuits(first, b)
        assert np.exp(1j * found.phase) == pytest.approx(ratio) and found.equal == bool(np.isclose(ratio, 1))


@pytest.mark.parametrize("level", range(4))
def test_layouts_and_ancillas_are_followed(level):
    a = random_clifford(5, level).to_circuit()
    options = {"basis_gates": ["rz", "sx", "cx"], "optimization_level": level, "seed_transpiler": 1}
    b = transpile(a, coupling_map=CouplingMap.from_ring(8), **options)
    assert tg.compare_circuits(a, b).equal and tg.compare_circuits(b, a).equal
    qubit = b.layout.final_index_layout()[2]
    b.s(qubit)
    found = tg.compare_circuits(a, b)
    assert not found.equal_up_to_phase and found.suspects[-1].qubits == (qubit,)


TELEPORT = "R 1 2 \n H 1 \n CX 1 2 0 1 \n H 0 \n M 0 1 \n CX rec[-1] 2 \n CZ rec[-2] 2"


def teleport(correction="z"):
    circuit = QuantumCircuit(3, 2)
    circuit.reset([1, 2]), circuit.h(1), circuit.cx(1, 2), circuit.cx(0, 1), circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    for bit, gate in ((1, "x"), (0, correction)):
        with circuit.if_test((bit, 1)):
            getattr(circuit, gate)(2)
    return circuit


@pytest.mark.parametrize(
    ("a", "b", "equal"),
    [
        ("MX 0", "H 0 \n M 0 \n H 0", True),
        ("MX 0", "H 0 \n M 0", False),
        ("M 0", "M !0", False),
        ("M 0", "M 0 \n S 0", True),
        ("MR 0", "M 0 \n CX rec[-1] 0", True),
        ("R 0", "H 0 \n R 0", True),
        ("R 0", "I 0", False),
        ("M 0 1", "M 1 0", False),
        ("M 0", "M 0 0", False),
        ("MZZ 0 1", "CX 0 1 \n M 1 \n CX 0 1", True),
        (TELEPORT, TELEPORT.replace("CZ", "CY"), False),
    ],
)
def test_maps(a, b, equal):
    assert tg.compare_circuits(stim.Circuit(a), stim.Circuit(b)).equal is equal


def test_a_difference_of_maps_is_a_flow_of_only_one():
    a, b = stim.Circuit("M 0 \n H 0"), stim.Circuit("M 0 \n SQRT_X 0")
    assert a.has_flow(stim.Flow("1 -> X xor rec[0]")) and not b.has_flow(stim.Flow("1 -> X xor rec[0]"))
    why = tg.compare_circuits(a, b).why
    assert why.startswith("different maps: only the first takes +I to +X0, with the sign of the outcomes [0]. ")


def test_feedback_in_qiskit():
    assert tg.compare_circuits(stim.Circuit(TELEPORT), teleport()).equal
    assert not tg.compare_circuits(teleport(), teleport("y")).equal
    with pytest.raises(tg.TwoGraphError, match="conditional gate H on qubit 2 is not Pauli feedback"):
        tg.compare_circuits(teleport(), teleport("h"))
    both = teleport()
    with both.if_test((both.cregs[0], 3)):
        both.x(2)
    with pytest.raises(tg.TwoGraphError, match="not a parity"):
        tg.compare_circuits(teleport(), both)


def test_the_bits_of_a_file_keep_their_numbers(tmp_path):
    circuit = QuantumCircuit(2, 3)
    circuit.x(0), circuit.measure([0, 1], [2, 0])
    (path := tmp_path / "a.qasm").write_text(qasm3.dumps(circuit))
    assert tg.compare_circuits(circuit, path).equal and tg.check_samples(path, {"100": 5}).ok


def test_the_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"y.stim": "Y 0", "zx.stim": "Z 0\nX 0", "x.stim": "X 0", "m.stim": "H 0\nM 0\nCX 0 1\nM 1"}
    for name, text in (files | {"ones.txt": "-ZI\n-IZ", "good.01": "00\n11\n", "bad.01": "00\n10\n"}).items():
        (tmp_path / name).write_text(text)

    def run(arguments):
        return CliRunner().invoke(app, arguments.split())

    codes = {
        "compare y.stim y.stim": 0,
        "compare y.stim zx.stim": 1,
        "compare y.stim zx.stim --up-to-phase": 0,
        "check m.stim ones.txt --force 11": 0,
        "check m.stim ones.txt --force 00": 1,
        "check m.stim --shots good.01": 0,
        "check m.stim --shots bad.01": 1,
    }
    assert {arguments: run(arguments).exit_code for arguments in codes} == codes
    assert json.loads(run("compare y.stim zx.stim --json").stdout)["phase"] == pytest.approx(-math.pi / 2)
    assert json.loads(run("compare y.stim x.stim --json").stdout)["suspects"][0]["repair"] == "Z 0"
