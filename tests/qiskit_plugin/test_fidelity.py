import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import DensityMatrix, Statevector, random_clifford, state_fidelity
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum.metrics._intervals import bounded_mean_interval
from tg_quantum.qiskit_plugin import FidelityExperiment, TwoGraphSampler

METHODS = pytest.mark.parametrize("method", ["sampling", "colouring"])


def ghz(n):
    circuit = QuantumCircuit(n)
    circuit.h(0), circuit.cx(range(n - 1), range(1, n))
    return circuit


def with_identities(circuit):
    """The noise models below attach their errors to these."""
    circuit.id(circuit.qubits)
    return circuit


def noisy_sampler(error, read_out, seed):
    model = pytest.importorskip("qiskit_aer.noise").NoiseModel()
    model.add_all_qubit_quantum_error(error, ["id"])
    model.add_all_qubit_readout_error([[1 - read_out, read_out], [read_out, 1 - read_out]])
    return pytest.importorskip("qiskit_aer.primitives").SamplerV2(
        seed=seed, options={"backend_options": {"noise_model": model, "method": "density_matrix"}}
    )


@METHODS
@pytest.mark.parametrize("seed", range(3))
def test_it_survives_layouts_and_pickling(method, seed):
    circuit = random_clifford(4, seed).to_circuit()
    circuit.measure_all()
    options = {"coupling_map": CouplingMap.from_line(6), "basis_gates": ["cz", "rz", "sx"], "seed_transpiler": seed}
    if seed:
        circuit = transpile(circuit, initial_layout=[5, 1, 2, 3], **options)
    experiment = FidelityExperiment(circuit, method=method, settings=12, seed=seed)
    result = StatevectorSampler(seed=0).run(transpile(experiment.circuits, **options), shots=30).result()
    assert pickle.loads(pickle.dumps(experiment)).analyze(result).fidelity.value == 1


@METHODS
def test_coverage_under_depolarising_and_read_out_noise(method):
    noise = pytest.importorskip("qiskit_aer.noise")
    circuit, p, flip = with_identities(ghz(3)), 0.08, 0.02
    # A flipped read-out shrinks each letter's expectation by 1 - 2·flip, as more depolarising would.
    dense = DensityMatrix(circuit)
    for qubit in range(3):
        dense = dense.evolve(noise.depolarizing_error(1 - (1 - p) * (1 - 2 * flip), 1).to_quantumchannel(), [qubit])
    exact, found = state_fidelity(dense, Statevector(circuit)), []
    for seed in range(30):
        experiment = FidelityExperiment(circuit, method=method, settings=30, seed=seed)
        sampler = noisy_sampler(noise.depolarizing_error(p, 1), flip, 10_000 * seed)
        found.append(experiment.analyze(sampler.run(experiment.circuits, shots=200).result(), confidence=0.9))
    assert sum(each.fidelity.low <= exact <= each.fidelity.high for each in found) >= 27
    assert sum(each.genuinely_entangled for each in found) >= 15
    mean = np.mean([each.fidelity.value for each in found])
    assert mean == pytest.approx(exact, abs=0.02) if method == "sampling" else exact - 0.15 < mean < exact


@METHODS
def test_a_separable_state_of_fidelity_one_half_is_rarely_certified(method):
    dephasing, found = pytest.importorskip("qiskit_aer.noise").pauli_error([("I", 0.5), ("Z", 0.5)]), []
    for seed in range(40):
        experiment = FidelityExperiment(with_identities(ghz(3)), method=method, settings=20, seed=seed)
        result = noisy_sampler(dephasing, 0, 10_000 * seed).run(experiment.circuits, shots=50).result()
        found.append(experiment.analyze(result, confidence=0.8))
    assert sum(each.genuinely_entangled for each in found) <= 8
    assert np.mean([each.fidelity.value for each in found]) == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize("mean", [0.5, 0.97])
def test_the_interval_covers_the_widest_distributions(mean):
    rng = np.random.default_rng(0)
    intervals = [bounded_mean_interval((rng.random(40) < mean).astype(float), 0.2) for _ in range(300)]
    assert sum(low <= mean <= high for low, high in intervals) >= 240 and np.diff(intervals).max() < 0.5


def test_a_product_of_pairs_is_not_certified():
    experiment = FidelityExperiment(ghz(2).tensor(ghz(2)), method="colouring")
    found = experiment.analyze(TwoGraphSampler().run(experiment.circuits).result())
    assert found.fidelity.low > 0.9 and not found.genuinely_entangled


def test_feedback_is_taken_if_the_state_is_certain():
    circuit = QuantumCircuit(2, 1)
    circuit.h(0), circuit.measure(0, 0), circuit.cx(0, 1)
    with pytest.raises(tg.TwoGraphError, match="depends on random outcomes"):
        FidelityExperiment(circuit)
    with circuit.if_test((0, 1)):
        circuit.x([0, 1])
    experiment = FidelityExperiment(circuit, settings=8, seed=0)
    assert experiment.analyze(TwoGraphSampler().run(experiment.circuits, shots=9).result()).fidelity.value == 1


def test_a_result_that_does_not_fit_is_refused():
    experiment = FidelityExperiment(ghz(3), method="colouring")
    for circuits, cause in (experiment.circuits[::-1], "keep their order"), (experiment.circuits[:1], "has 2 circuits"):
        with pytest.raises(tg.TwoGraphError, match=cause):
            experiment.analyze(TwoGraphSampler().run(circuits).result())
