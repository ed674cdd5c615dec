import pickle

import numpy as np
import pytest
from oracles import random_qiskit_circuit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter
from qiskit.primitives import BaseEstimatorV2, BaseSamplerV2, StatevectorEstimator, StatevectorSampler
from qiskit.quantum_info import SparseObservable, SparsePauliOp, Statevector, random_pauli_list
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum.qiskit_plugin import TwoGraphEstimator, TwoGraphSampler
from tg_quantum.simulation._machine import Machine

ANGLES = np.random.default_rng(0).integers(4, size=(3, 2, 2)) * np.pi / 2


def parametric():
    circuit = QuantumCircuit(4, metadata={"name": "test"})
    circuit.ry(Parameter("a"), 0)
    circuit.compose(random_qiskit_circuit(4, 10, seed=5), inplace=True)
    circuit.rx(Parameter("b"), 2)
    return circuit


def ghz(n):
    circuit = QuantumCircuit(n)
    circuit.h(0)
    circuit.cx(0, range(1, n))
    return circuit


def test_the_sampler_agrees_with_qiskits():
    circuit = parametric()
    wide, narrow = ClassicalRegister(10, "wide"), ClassicalRegister(1, "narrow")
    circuit.add_register(wide, narrow)
    circuit.measure([0, 1, 3, 2], [wide[9], wide[2], wide[0], narrow[0]])
    pubs = [(circuit, ANGLES), (circuit, ANGLES[0, 0], 7)]
    ours, theirs = (sampler(seed=1).run(pubs, shots=2000).result() for sampler in (TwoGraphSampler, StatevectorSampler))
    assert isinstance(TwoGraphSampler(), BaseSamplerV2) and ours.metadata == theirs.metadata
    for mine, reference in zip(ours, theirs, strict=True):
        assert mine.metadata == reference.metadata and mine.data.shape == reference.data.shape
        assert [(k, v.array.shape) for k, v in mine.data.items()] == [
            (k, v.array.shape) for k, v in reference.data.items()
        ]
    for index in np.ndindex(3, 2):
        mine, reference = (result[0].join_data().get_counts(index) for result in (ours, theirs))
        assert mine.keys() == reference.keys() and all(abs(mine[key] - reference[key]) < 140 for key in mine)


def test_seeds_and_default_shots():
    circuit = ghz(3).measure_all(inplace=False)

    def bits(sampler):
        return sampler.run([circuit]).result()[0].data.meas

    fixed, moving = TwoGraphSampler(seed=4, default_shots=99), TwoGraphSampler(seed=np.random.default_rng(4))
    assert bits(fixed) == bits(fixed) and bits(fixed).num_shots == 99
    assert bits(moving) != bits(moving) and bits(moving).num_shots == 1024


def test_mid_circuit_measurement_reset_and_feedback():
    circuit = QuantumCircuit(QuantumRegister(3), ClassicalRegister(4, "c"))
    circuit.h(0), circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.h(1)
    circuit.cx(1, 2), circuit.reset(1), circuit.x(0)
    circuit.measure([0, 1, 2], [1, 2, 3])
    counts = TwoGraphSampler(seed=0).run([circuit], shots=2000).result()[0].data.c.get_counts()
    assert counts == pytest.approx({"0010": 1000, "0001": 500, "1001": 500}, abs=90)


def test_a_thousand_qubits_are_simulated_once(monkeypatch):
    runs, real = [], Machine.run
    monkeypatch.setattr(Machine, "run", lambda *arguments: runs.append(1) or real(*arguments))
    counts = (
        TwoGraphSampler(seed=0)
        .run([ghz(1000).measure_all(inplace=False)], shots=500)
        .result()[0]
        .data.meas.get_counts()
    )
    assert counts.keys() == {"0" * 1000, "1" * 1000} and len(runs) == 1
    evs = TwoGraphEstimator().run([(ghz(1000), ["X" * 1000, "YY" + "X" * 998, "Z" + "I" * 999])]).result()[0].data.evs
    assert evs.tolist() == [1, -1, 0]


def test_the_estimator_agrees_with_qiskits():
    rng = np.random.default_rng(0)
    observables = [
        [[SparsePauliOp(random_pauli_list(4, 60, seed=seed, phase=False), rng.normal(size=60))]] for seed in range(4)
    ]
    pubs = [(parametric(), observables, ANGLES), (ghz(2), "XX"), (ghz(2), {"ZZ": 2, "IZ": 1})]
    ours, theirs = (estimator().run(pubs).result() for estimator in (TwoGraphEstimator, StatevectorEstimator))
    assert isinstance(TwoGraphEstimator(), BaseEstimatorV2) and ours[0].data.evs.shape == (4, 3, 2)
    for mine, reference in zip(ours, theirs, strict=True):
        assert mine.metadata == reference.metadata and mine.data.shape == reference.data.shape
        assert np.allclose(mine.data.evs, reference.data.evs) and not mine.data.stds.any()


def test_projectors():
    assert TwoGraphEstimator().run([(ghz(2), SparseObservable("+0"))]).result()[0].data.evs == 0.25


def test_precision_and_random_branches():
    data = TwoGraphEstimator(seed=0).run([(ghz(2), ["ZZ"] * 500)], precision=0.1).result()[0].data
    assert data.evs.mean() == pytest.approx(1, abs=0.02) and data.evs.std() == pytest.approx(0.1, abs=0.02)
    mixed = ghz(2)
    mixed.reset(0)
    data = TwoGraphEstimator(seed=0).run([(mixed, ["ZI", "IZ"], None, 0.05)]).result()[0].data
    assert data.evs == pytest.approx([0, 1], abs=0.15) and data.stds == pytest.approx([0.05, 0], abs=0.005)


def test_a_transpiled_circuit_runs_on_its_physical_qubits():
    circuit = random_qiskit_circuit(3, 20, seed=1)
    compiled = transpile(
        circuit, basis_gates=["ecr", "rz", "sx", "x"], coupling_map=CouplingMap.from_line(5), initial_layout=[4, 0, 2]
    )
    observable = SparsePauliOp(random_pauli_list(3, 40, seed=0, phase=False))
    ours = TwoGraphEstimator().run([(compiled, observable.apply_layout(compiled.layout))]).result()[0].data.evs
    assert ours == pytest.approx(StatevectorEstimator().run([(circuit, observable)]).result()[0].data.evs)


def test_refusals_reach_the_caller():
    circuit = parametric().measure_all(inplace=False)
    with pytest.raises(tg.NotCliffordError, match=r"ry\(0.3\)"):
        TwoGraphSampler().run([(circuit, [0.3, 0])]).result()
    with tg.limits(qubits=2), pytest.raises(tg.LimitError):
        TwoGraphEstimator().run([(ghz(3), "ZZZ")]).result()
    with pytest.warns(UserWarning, match="no classical register"):
        TwoGraphSampler().run([ghz(2)]).result()


def test_jobs_can_be_pickled():
    circuit = QuantumCircuit(1)
    circuit.x(0)
    sampled = pickle.loads(pickle.dumps(TwoGraphSampler().run([circuit.measure_all(inplace=False)], shots=3)))
    estimated = pickle.loads(pickle.dumps(TwoGraphEstimator().run([(circuit, "Z")])))
    assert sampled.result()[0].data.meas.get_counts() == {"1": 3} and estimated.result()[0].data.evs == -1


def test_projectors_are_not_expanded():
    circuit, rng = random_qiskit_circuit(4, 30, seed=1), np.random.default_rng(0)
    observables = [SparseObservable("".join(rng.choice(list("IXYZ01+-rl"), 4))) for _ in range(60)]
    expected = [Statevector(circuit).expectation_value(SparsePauliOp.from_sparse_observable(o)) for o in observables]
    assert np.allclose(TwoGraphEstimator().run([(circuit, observables)]).result()[0].data.evs, expected)
    wide = QuantumCircuit(60)
    wide.h(range(40))
    assert TwoGraphEstimator().run([(wide, SparseObservable("0" * 60))]).result()[0].data.evs == 2.0**-40
