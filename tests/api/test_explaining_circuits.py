"""``explain`` reads a circuit as every other function does."""

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import tg_quantum as tg


def test_a_preparation_acts_on_another_state_as_its_operator_does():
    circuit = QuantumCircuit(1)
    circuit.prepare_state([2**-0.5, 2**-0.5], 0)
    after = tg.explain(tg.from_stim(stim.Circuit("X 0")), circuit).after
    assert np.allclose(tg.to_statevector(after), Operator(circuit).data[:, 1])


def test_a_tag_that_is_passed_over_gets_its_warning():
    with pytest.warns(tg.TwoGraphWarning, match="tag"):
        tg.explain(tg.TwoGraphState(1), stim.Circuit("S[T] 0"))
