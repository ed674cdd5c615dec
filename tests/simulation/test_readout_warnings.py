"""Dropping the read-out is silent only where one-qubit measurements read every entangled qubit."""

import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.quantum_info import Pauli

import tg_quantum as tg

GHZ = "H 0\nCX 0 1 1 2\nH 3\n"


@pytest.mark.parametrize(
    ("ending", "why"),
    [("M 1", "entangled qubit 0"), ("MPP X0*X1*X2", "products"), ("M 0 1 2\nMZZ 0 3", "products"), ("M 3", "qubit 0")],
)
def test_a_partial_readout_is_dropped_with_a_warning(ending, why):
    with pytest.warns(tg.TwoGraphWarning, match=f"dropped as read-out.*{why}"):
        state = tg.from_stim(stim.Circuit(GHZ + ending))
    assert (
        state
        == tg.from_stim(stim.Circuit(GHZ))
        == tg.from_stim(stim.Circuit(GHZ + ending), final_measurements="ignore")
    )


@pytest.mark.parametrize("ending", ["M 0 1 2", "MX 0\nMY !1\nMPP Z2"])
def test_a_whole_readout_is_dropped_in_silence(ending):
    assert tg.from_stim(stim.Circuit(GHZ + ending)) == tg.from_stim(stim.Circuit(GHZ))


@pytest.mark.parametrize("options", [{}, {"coupling_map": [[0, 1], [1, 0]]}])
def test_the_transpiler_removes_diagonal_gates_before_unguarded_measurements(options):
    circuit = QuantumCircuit(2, 2)
    circuit.h([0, 1]), circuit.cz(0, 1)
    guarded = circuit.measure_all(inplace=False)
    circuit.measure([0, 1], [0, 1])
    with pytest.warns(tg.TwoGraphWarning, match="Qiskit removes diagonal gates.*put a barrier"):
        tg.from_qiskit(transpile(circuit, optimization_level=2, **options))
    for intact in (circuit, transpile(guarded, optimization_level=2, **options)):
        assert tg.entropy(tg.from_qiskit(intact), [0]) == 1


@pytest.mark.skipif(not hasattr(library, "PauliProductMeasurement"), reason="needs a recent Qiskit")
def test_a_product_measurement_counts_as_in_stim():
    circuit = QuantumCircuit(3, 1)
    circuit.append(library.PauliProductMeasurement(Pauli("-YIX")), [0, 1, 2], [0])
    with pytest.warns(tg.TwoGraphWarning, match="products"):
        assert tg.from_qiskit(circuit, verify=True) == tg.TwoGraphState(3)
    for bit in (0, 1):
        assert tg.simulate(circuit, force=[bit], verify=True).state.expectation("-XIY") == 1 - 2 * bit
