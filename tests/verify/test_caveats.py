"""A verdict says what it left out or assumed."""

import pytest
import stim
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.transpiler import CouplingMap, passes
from typer.testing import CliRunner

import tg_quantum as tg
from tg_quantum.cli._app import app

C = stim.Circuit


@pytest.mark.parametrize(
    ("extra", "said"), [("X_ERROR(1) 0", "Noise was left out."), ("CX sweep[0] 0", "sweep bits were left out")]
)
@pytest.mark.parametrize("rest", ["H 0", "M 0"])
def test_what_was_left_out_is_in_the_verdict(extra, said, rest):
    with pytest.warns(tg.TwoGraphWarning):
        found = tg.compare_circuits(C(f"{extra} \n {rest}"), C(rest))
    assert found.equal and said in found.why


def measured_into(*names):
    """Qubit 0 goes into the register a and qubit 1 into b, in whatever order those are declared."""
    registers = {name: ClassicalRegister(1, name) for name in names}
    circuit = QuantumCircuit(QuantumRegister(2, "q"), *registers.values())
    circuit.measure([0, 1], [registers["a"][0], registers["b"][0]])
    return circuit


@pytest.mark.parametrize("records_only", [False, True])
def test_registers_in_another_order_get_a_warning(records_only, tmp_path):
    path = tmp_path / "ba.qasm"
    path.write_text(qasm3.dumps(measured_into("b", "a")))
    for reordered in (measured_into("b", "a"), path):
        with pytest.warns(tg.TwoGraphWarning, match="the register 'a' has other numbers"):
            found = tg.compare_circuits(measured_into("a", "b"), reordered, records_only=records_only)
        assert "not by the names of their registers" in found.why
    assert tg.compare_circuits(measured_into("b", "a"), path, records_only=records_only).equal


def test_a_file_that_may_have_lost_its_layout_is_named(tmp_path):
    bell = QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    placed = transpile(bell, coupling_map=CouplingMap.from_line(5), initial_layout=[3, 4], optimization_level=0)
    path = tmp_path / "placed.qasm"
    path.write_text(qasm2.dumps(placed))
    assert (
        "The second circuit has 5 qubits and the other 2. If it was transpiled" in tg.compare_circuits(bell, path).why
    )
    assert "The first circuit has 5 qubits" in tg.compare_circuits(path, bell).why


def test_a_single_pass_does_not_remember_the_trial_before():
    tg.check_transform(passes.ElidePermutations(), max_qubits=3).assert_ok()


def test_a_transform_that_adds_noise_is_told_so():
    with pytest.warns(tg.TwoGraphWarning, match="noise"):
        result = tg.check_transform(lambda c: c + C("X_ERROR(1) 0"), dialect="stim", gates=["H"], max_qubits=1)
    assert "noise: skipped" in str(result)


def test_a_transform_that_forgets_to_return_is_told_so():
    with pytest.raises(TypeError, match="the transform returned None"):
        tg.check_transform(lambda circuit: None)


def test_a_verdict_stands_when_a_limit_stops_the_search_for_its_fault(tmp_path):
    long = C("REPEAT 1001 { \n H 0 \n CX 0 1 \n }")
    with tg.limits(memory_bytes=1000):
        printed = str(tg.compare_circuits(C("H 0"), long))
    assert printed.startswith("different operators") and "The fault was not located, because" in printed

    (tmp_path / "a.stim").write_text("H 0")
    (tmp_path / "b.stim").write_text(str(long))
    files = [str(tmp_path / name) for name in ("a.stim", "b.stim")]
    result = CliRunner().invoke(app, ["compare", *files, "--limit", "memory_bytes=1000"])
    assert result.exit_code == 1 and result.stdout.startswith("different operators")
    assert "the fault was not located" in result.stderr
