import numpy as np
import pytest
import stim
from oracles import (
    MATRICES,
    apply,
    close,
    dense,
    every_triple,
    random_state,
    random_tableau,
    random_unitary_circuit,
    stabilizers,
)

import tg_quantum as tg

SIZES = [1, 2, 5, 63, 64, 65, 127, 128, 129]


@pytest.mark.parametrize("n", [*SIZES, 513])
def test_circuits_tableaux_simulators_and_stabilizers_there_and_back(n):
    circuit = random_unitary_circuit(n, 12 * n, n)
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    expected, tableau = simulator.canonical_stabilizers(), stim.Tableau.from_circuit(circuit)
    state = tg.from_stim(circuit)
    assert stabilizers(state) == expected
    canonical = state.canonical()
    for source in (tableau, simulator, tableau.to_stabilizers(), map(str, expected)):
        other = tg.from_stim(source)
        assert (other.edges, other.right, other.q, other.global_phase) == (
            canonical.edges,
            canonical.right,
            canonical.q,
            0,
        )
    for back in (
        tg.to_stim_tableau(state),
        stim.Tableau.from_stabilizers(tg.to_stim_stabilizers(state)),
        stim.Tableau.from_circuit(tg.to_stim_circuit(state)),
    ):
        assert back.to_stabilizers(canonicalize=True) == expected


def test_every_two_qubit_triple_leaves_and_returns():
    for state in every_triple(2):
        assert tg.from_stim(stabilizers(state)).equiv(state)
        assert tg.to_stim_circuit(state).to_tableau().to_stabilizers(canonicalize=True) == stabilizers(state)


@pytest.mark.parametrize("seed", range(10))
def test_a_circuit_has_the_phase_of_stims_gate_matrices(seed):
    circuit, vector = random_unitary_circuit(4, 60, seed), np.eye(16, dtype=complex)[0]
    for instruction in circuit:
        for group in instruction.target_groups():
            vector = apply(MATRICES[instruction.name], [target.value for target in group], vector)
    assert np.allclose(dense(tg.from_stim(circuit)), vector, atol=1e-5)


def example_of(name, rng):
    data = stim.gate_data(name)
    qubits = rng.permutation(4).tolist()
    if name in ("TICK", "SHIFT_COORDS"):
        return name
    if name == "REPEAT":
        return "REPEAT 3 {\nCX 0 1\nREPEAT 2 {\nMX 1\nCY rec[-2] 2\n}\n}"
    count = data.num_parens_arguments_range
    arguments = [1] if name == "OBSERVABLE_INCLUDE" else [0.6 / max(1, count[0])] * max(count[0], len(count) > 1)
    mark = ["!" * (data.produces_measurements and "HERALD" not in name and rng.random() < 0.5) for _ in qubits]
    if name == "MPAD":
        targets = "0 1"
    elif name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
        targets = "rec[-1]"
    elif data.takes_pauli_targets:
        factors = [f"{m}{rng.choice(list('XYZ'))}{q}" for m, q in zip(mark, qubits, strict=True)]
        targets = (
            " ".join(factors) if name[0] == "E" else f"{'!' * (name[0] == 'S')}{'*'.join(factors[:3])} {factors[3]}"
        )
    else:
        targets = " ".join(f"{m}{q}" for m, q in zip(mark * 2, qubits + qubits[:2], strict=False))
    return f"{name}({', '.join(map(str, arguments))}) {targets}" if arguments else f"{name} {targets}"


@pytest.mark.parametrize("name", stim.gate_data())
def test_every_instruction_that_stim_has(name):
    rng = np.random.default_rng(0)
    for seed in range(4):
        circuit = random_unitary_circuit(5, 25, seed) + stim.Circuit(f"M 4\n{example_of(name, rng)}\nM 0")
        run = tg.simulate(circuit, seed=seed, noise="sample" if seed else "ignore")
        assert len(run.outcomes) == circuit.num_measurements
        assert [check.status for check in tg.cross_check(circuit, run).checks] == ["passed", "passed"]


@pytest.mark.parametrize(
    "text",
    [
        "X 0\nM !0 0 !1\nMPAD 1 0",
        "RX 0\nRY 1\nZ 1\nMRX !0 0\nMRY 1 1\nMX 0\nMY 1",
        "H 0\nCX 0 1\nMXX 0 1 !0 1\nMYY 0 1\nMZZ !0 !1\nMPP !X0*X1 Y0*Y1",
        "MPP X0*X0 !Z0*Z0 X0*Z0*X0*Z0 X0*Y0*Z1*Y0*X0 X0*X1*Y0*Y1",
        "X 0\nM 0\nCX rec[-1] 1\nCY rec[-1] 2\nXCZ 3 rec[-1]\nYCZ 4 rec[-1]\n"
        "RX 5 6\nCZ rec[-1] 5 6 rec[-1]\nM 1 2 3 4\nMX 5 6",
        pytest.param(
            "X 0\nM 0\nCX sweep[0] 1 0 2 rec[-1] 3\nCZ rec[-1] sweep[2]\nM 1 2 3",
            marks=pytest.mark.filterwarnings("ignore:sweep bits were taken as 0"),
        ),
        "RX 0\nSPP Z0\nMY 0\nRX 1\nSPP !Z1\nMY 1\nSPP_DAG X2*X3\nMPP X2*Y3\nSPP !X0*X0",
        "X_ERROR(1) 0\nY_ERROR(1) 1\nZ_ERROR(1) 2\nM(1) 3\nM 0 1 2\nMPAD(1) 0",
        "E(1) X0\nELSE_CORRELATED_ERROR(1) X1\nE(0) X2\nELSE_CORRELATED_ERROR(1) Y3\nM 0 1 2 3",
        "X 0\nREPEAT 4 {\nREPEAT 3 {\nMR 0\nCX rec[-1] 1\nSWAP 0 1\n}\nX 0\n}",
    ],
)
def test_certain_records_are_stims(text):
    circuit = stim.Circuit(text)
    run = tg.simulate(circuit, noise="sample", verify=True)
    assert np.array_equal(run.record, circuit.compile_sampler(seed=0).sample(1)[0])
    assert run.probability == 1


@pytest.mark.parametrize(
    "noise",
    [
        "DEPOLARIZE1(0.3) 0",
        "DEPOLARIZE2(0.5) 0 1",
        "PAULI_CHANNEL_1(0.1, 0.2, 0.4) 1",
        "PAULI_CHANNEL_2(0.2, 0, 0, 0.1, 0, 0, 0.3, 0, 0, 0, 0, 0, 0.15, 0, 0) 0 1",
        "HERALDED_ERASE(0.6) 0",
        "HERALDED_PAULI_CHANNEL_1(0.1, 0.2, 0.05, 0.4) 0",
        "E(0.3) X0\nELSE_CORRELATED_ERROR(0.5) Z0 Y1",
        "MPAD(0.2) 1",
    ],
)
def test_sampled_noise_has_stims_distribution(noise):
    body = stim.Circuit(f"H 0 1\nCX 0 2 1 3\n{noise}\nCX 0 2 1 3\nH 0 1\nMR 0 1 2 3")
    shots, weights = 20_000, 1 << np.arange(body.num_measurements)
    ours = tg.simulate(body * shots, seed=1, noise="sample").record.reshape(shots, -1)
    shares = [
        np.bincount(bits @ weights, minlength=32) / shots for bits in (ours, body.compile_sampler(seed=1).sample(shots))
    ]
    assert np.array_equal(shares[0] > 0, shares[1] > 0)
    assert np.allclose(*shares, atol=0.02)


@pytest.mark.parametrize(
    "task", ["surface_code:rotated_memory_x", "surface_code:unrotated_memory_z", "color_code:memory_xyz"]
)
def test_a_noiseless_memory_experiment_fires_no_detector(task):
    circuit = stim.Circuit.generated(
        task, distance=7, rounds=5, after_clifford_depolarization=0.05, before_measure_flip_probability=0.05
    )
    with pytest.warns(tg.TwoGraphWarning, match="noise was left out.*DEPOLARIZE") as caught:
        run = tg.simulate(circuit, seed=3, verify=True)
    assert [warning.filename for warning in caught] == [__file__]
    converter = circuit.compile_m2d_converter()
    assert run.record.any() and not converter.convert(measurements=run.record[None], append_observables=True).any()
    noisy = tg.simulate(circuit, seed=3, noise="sample", verify=True)
    assert converter.convert(measurements=noisy.record[None], append_observables=True).any()


def test_a_tag_is_ignored_with_a_warning():
    with pytest.warns(tg.TwoGraphWarning, match=r"S\[T\]"):
        assert tg.from_stim(stim.Circuit("H 0\nS[T] 0\nX_ERROR[a (b) 3](0) 0"), verify=True).expectation("Y") == 1


def test_coordinates_survive_a_round_trip():
    state = tg.from_stim(stim.Circuit("QUBIT_COORDS(1, 2) 0\nSHIFT_COORDS(10, 0)\nQUBIT_COORDS(1, 2.5) 2\nH 0"))
    assert state.coordinates == {0: (1, 2), 2: (11, 2.5)} == tg.from_stim(tg.to_stim_circuit(state)).coordinates


def test_redundant_and_sparse_stabilizers():
    bell = tg.from_stim(["XX", "ZZ", "-YY", "II", "−yy"], verify=True)
    assert close(dense(bell), np.array([1, 0, 0, 1]) / np.sqrt(2))
    assert tg.from_stim(["X0*X1", "Z0*Z1"], verify=True) == bell
    assert tg.from_stim([]).num_qubits == 0


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (["XZ", "ZZ"], r"\+XZ \(index 0\) and \+ZZ \(index 1\) anticommute"),
        (["XZ", "IX"], "anticommute"),
        (["ZII", "IXI", "IIZ", "IYI"], r"index 1.*index 3\) anticommute"),
        (["XXI", "IIZ", "ZZI", "YYI"], r"contradict.*XXI \(index 0\), \+ZZI \(index 2\), \+YYI \(index 3\) is -I"),
        (["Z", "-I"], r"contradict.*-I \(index 1\)"),
        (["XXX", "ZZI", "ZZI"], "too few stabilizers: 2 independent for 3 qubits"),
        (["XX", "Z"], "index 1.*covers 1"),
        ([stim.PauliString("iX")], "imaginary"),
        (stim.Circuit("MPP X0*Z0"), "not Hermitian"),
        (stim.Circuit("M 0\nREPEAT 2 {\nCX rec[-2] 0\nM 0\n}"), r"rec\[-2\] is outside the record"),
        (stim.Circuit("M 0\nCX 1 rec[-1]"), "cannot be its target"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(tg.TwoGraphError, match=message):
        tg.from_stim(source)


def test_one_anticommuting_pair_in_a_large_list_is_found():
    tableau = random_tableau(140, 0)
    generators = tableau.to_stabilizers()
    generators[100] *= tableau.x_output(17)
    with pytest.raises(tg.NotStabilizerError, match=r"index 17.*index 100\) anticommute"):
        tg.from_stim(generators)


@pytest.mark.parametrize("source", ["H 0", 5, None, [1, 2], random_state(1, 0)])
def test_wrong_types(source):
    with pytest.raises(TypeError):
        tg.from_stim(source)
