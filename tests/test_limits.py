import math
import os
import pickle
import sys

import pytest
import stim
from oracles import python

import tg_quantum as tg

UNDER_A_CAP = """
import resource, tempfile, pathlib
import numpy as np, stim, qiskit, tg_quantum as tg

def load(name, text):
    with tempfile.TemporaryDirectory() as folder:
        (path := pathlib.Path(folder, name)).write_text(text)
        return tg.load(path)

def endless_for():
    circuit = qiskit.QuantumCircuit(1)
    with circuit.for_loop(range(10**12)):
        circuit.h(0)
    return tg.from_qiskit(circuit)

# Everything is imported and compiled before the cap, which then allows 300 MB more.
tg.simulate(stim.Circuit("H 0\\nM 0")), load("a.stim", "M 0"), load("a.qasm", "OPENQASM 2.0; qreg q[1];")
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000,) * 2)

doubling = "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(60))
for call in [
    lambda: tg.from_stim(stim.Circuit("H 16000000")),
    lambda: load("a.stim", "REPEAT 1000000000000 {\\nM 0\\n}"),
    lambda: load("a.stim", "REPEAT 2 {\\n" * 100000 + "H 0\\n" + "}\\n" * 100000),
    lambda: tg.to_statevector(tg.TwoGraphState(40)),
    lambda: tg.from_statevector(np.broadcast_to(0.0, 2**40)),
    lambda: load("a.qasm", "OPENQASM 2.0; qreg q[1000000000];"),
    lambda: load("a.qasm", "OPENQASM 2.0; qreg q[1]; creg c[1000000000];"),
    lambda: load("a.qasm", "OPENQASM 3.0; qubit[1000 * 1000000] q;"),
    lambda: load("a.qasm", "OPENQASM 3.0; U(0, 0, 0) $1000000000;"),
    lambda: load("a.qasm", "OPENQASM 2.0; qreg q[90000];" + "U(0,0,0) q;" * 10000),
    lambda: load("a.qasm", "OPENQASM 2.0; qreg q[1]; gate g0 a { U(0,0,0) a; }" + doubling + "g60 q[0];"),
    lambda: load("a.edges", "0 99999999999"),
    lambda: load("a.stab", "X99999999999"),
    lambda: tg.TwoGraphState(10**9),
    lambda: tg.TwoGraphState(10).sample(10**12),
    endless_for,
]:
    try:
        print("accepted", call())
    except tg.LimitError as error:
        print(str(error).split("past the limit ")[1].split("=")[0])
print(tg.from_stim(stim.Circuit("REPEAT 20000001 {\\nX 9999\\n}")).expectation("Z9999"))
print(load("a.stim", "X 0\\nREPEAT 1000000000000 {\\nTICK\\n}").expectation("Z"))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_refusals_come_before_the_allocation_and_repeat_costs_no_memory():
    result = python(UNDER_A_CAP, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    expected = (
        "qubits operations nesting dense_qubits dense_qubits qubits instructions qubits qubits instructions "
        "instructions qubits qubits qubits memory_bytes operations -1 -1"
    )
    assert result.stdout.split() == expected.split(), result.stderr


def test_limits_can_be_changed_for_a_block(tmp_path):
    (tmp_path / "a.stim").write_text("H 0 1 2 3")
    with tg.limits(qubits=3):
        with pytest.raises(tg.LimitError, match=r"is 4, past the limit qubits=3; raise it with"):
            tg.load(tmp_path / "a.stim")
        with tg.limits(qubits=math.inf):
            assert tg.from_stim(stim.Circuit("H 3")).num_qubits == 4
    with tg.limits(file_bytes=5), pytest.raises(tg.LimitError, match="file_bytes"):
        tg.load(tmp_path / "a.stim")
    assert tg.load(tmp_path / "a.stim").num_qubits == 4
    with pytest.raises(tg.TwoGraphError, match="no limit called 'qbits'"), tg.limits(qbits=1):
        pass


def test_a_state_takes_about_an_eighth_of_n_squared_bytes():
    assert tg.TwoGraphState(10_000)._g.nbytes < 1.03 * 10_000**2 / 8


def test_a_limit_error_has_fields_that_survive_a_file_name_and_a_pickle(tmp_path):
    (tmp_path / "a.stim").write_text("H 3")
    with tg.limits(qubits=3), pytest.raises(tg.LimitError, match=r"a\.stim: the number") as caught:
        tg.load(tmp_path / "a.stim")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.limit, error.allowed, error.amount, error.cause) == ("qubits", 3, 4, "the number of qubits is 4")
    assert (tg.LimitError("too much").cause, tg.LimitError("too much").limit) == ("too much", None)
