import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import DensityMatrix, Pauli, Statevector, entropy, negativity, partial_trace, random_clifford
from qiskit.transpiler import CouplingMap, PassManager

import tg_quantum as tg
from tg_quantum.qiskit_plugin import EntanglementAnalysis

SAMPLES = Path(__file__).parent


def traced(seed, n=6, out=(1, 4)):
    circuit = random_clifford(n, seed).to_circuit()
    return tg.partial_trace(tg.from_qiskit(circuit), out), partial_trace(Statevector(circuit), list(out))


def matches(state, dense):
    return np.allclose(tg.to_density_matrix(state), dense.data)


@pytest.mark.parametrize("seed", range(25))
def test_a_part_of_a_state_against_its_density_matrix(seed):
    state, dense = traced(seed, out=[(1, 4), (0,), (0, 2, 5)][seed % 3])
    n = state.num_qubits
    assert matches(state, dense) and np.allclose(tg.to_density_matrix(state, endian="big"), dense.reverse_qargs().data)
    assert (
        tg.entropy(state, range(n)) == round(entropy(dense)) == len(state.logicals()) == tg.entropy_profile(state)[-1]
    )
    assert tg.entropy(state, [0, 1]) == round(entropy(partial_trace(dense, range(2, n))))
    for a, b in ([0], [1, 2]), ([0, 2], [q for q in range(n) if q not in (0, 2)]):
        part = partial_trace(dense, [q for q in range(n) if q not in a + b])
        assert tg.log_negativity(state, a, b) == round(np.log2(2 * negativity(part, a) + 1))
    assert matches(tg.partial_trace(state.purification(), range(n, state.purification().num_qubits)), dense)
    if generators := state.stabilizers():
        assert (
            tg.MixedState.from_stabilizers(generators + generators[:1]) == state
            and tg.cross_check(generators, state).ok
        )
    logicals = [pauli for pair in state.logicals() for pauli in pair]
    for i, pauli in enumerate(logicals):
        assert all(map(pauli.commutes, generators))
        assert [j for j, other in enumerate(logicals) if not pauli.commutes(other)] == [i ^ 1]


@pytest.mark.parametrize("seed", range(10))
def test_gates_measurements_and_resets(seed):
    (state, dense), rng = traced(seed), np.random.default_rng(seed)
    for step in range(24):
        a, b = rng.choice(4, 2, replace=False).tolist()
        gate = random_clifford(2, 100 * seed + step)
        state.apply(gate, a, b)
        dense = dense.evolve(gate.to_matrix(), [a, b])
        if step % 3 == 0:
            projector = np.diag(np.eye(2)[state.measure(a, seed=step)])
            dense = dense.evolve(projector, [a])
            dense /= dense.trace()
        else:
            state.reset(b)
            dense = dense.reset([b])
        assert matches(state, dense) and state.expectation("ZIXI") == round(dense.expectation_value(Pauli("IXIZ")).real)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("routed", [False, True])
def test_a_run_from_a_mixed_state(seed, routed):
    state, dense = traced(seed)
    circuit = QuantumCircuit(4)
    for k in range(3):
        circuit.compose(random_clifford(4, seed + k).to_circuit(), inplace=True)
        circuit.reset(k)
    dense = dense.evolve(circuit)
    if routed:
        circuit = transpile(circuit, coupling_map=CouplingMap.from_line(5), optimization_level=0, seed_transpiler=seed)
    assert matches(tg.simulate(circuit, initial=state, verify=True).state, dense)
    assert routed or matches(list(tg.steps(circuit, initial=state))[-1].state, dense)


def test_many_resets_and_a_record():
    circuit = stim.Circuit("REPEAT 150 {\nH 2\nCX 2 0 1 2\nRX 2\nCZ 2 1\nRY 2\nCX 2 3\nMR 3\n}\nMPP X0*Z1\nCX 0 2")
    start = tg.MixedState.from_stabilizers(["XZ"])
    run = tg.simulate(circuit, initial=start, seed=1, verify=True)
    assert tg.simulate(circuit, initial=start, force=run.outcomes).state == run.state
    assert tg.simulate(stim.Circuit("M 0 0"), initial=tg.MixedState(1)).probability == 0.5


def test_the_cross_check_can_fail():
    for wrong in (["XXXX", "-ZZZZ"], ["XXXX"], ["XXXX", "ZZZZ", "ZZII"], ["XXXX", "ZZII"]):
        report = tg.cross_check(["XXXX", "ZZZZ"], wrong)
        assert [check.status for check in report.checks] == ["failed", "failed"]
    assert not tg.cross_check(stim.Circuit("H 0 \n CX 0 1"), ["ZZ"]) and tg.cross_check(tg.MixedState(3)).ok


@pytest.mark.parametrize("seed", range(10))
def test_planted_pairs_and_triples_are_found_under_local_cliffords(seed):
    rng = np.random.default_rng(seed)
    counts, circuit, parties = rng.integers(1, 4, size=4).tolist(), QuantumCircuit(30), ([], [], [])
    fresh = iter(range(30))
    for owners, count in zip([(0, 1, 2), (0, 1), (0, 2), (1, 2)], counts, strict=True):
        for _ in range(count):
            qubits = [next(fresh) for _ in owners]
            circuit.h(qubits[0]), circuit.cx(qubits[0], qubits[1:])
            for owner, qubit in zip(owners, qubits, strict=True):
                parties[owner].append(qubit)
    for party in parties:
        circuit.compose(random_clifford(len(party), seed).to_circuit(), party, inplace=True)
    manager = PassManager(
        [EntanglementAnalysis(["tripartite_entanglement", "log_negativity"], regions=list(parties[:2]))]
    )
    manager.run(circuit)
    found = manager.property_set["entanglement"]
    assert found["tripartite_entanglement"] == {(0, 1): tg.Tripartite(*counts)}
    assert found["log_negativity"] == {(0, 1): counts[1]}


@pytest.mark.parametrize("name", ["a.json", "a.stab", "a.checks"])
def test_files(name, tmp_path):
    state, dense = traced(3, 7, [2, 3])
    tg.save(state, tmp_path / name)
    assert matches(tg.MixedState.load(tmp_path / name, verify=True), dense)
    assert matches(pickle.loads(pickle.dumps(state)), dense)
    with pytest.raises(tg.NotStabilizerError, match="MixedState"):
        tg.load(tmp_path / name)


def test_files_of_version_1_open(tmp_path):
    expected = DensityMatrix((np.eye(4) - Pauli("YX").to_matrix()) / 4)
    for state in (
        tg.MixedState.load(SAMPLES / "mixed_version_1.json"),
        pickle.loads((SAMPLES / "mixed_version_1.pickle").read_bytes()),
    ):
        assert matches(state, expected) and state.coordinates == {0: (1.0, 2.0)}
    saved = json.loads((SAMPLES / "mixed_version_1.json").read_text())
    for change in {"version": 2}, {"environment": -1}, {"environment": 0}:
        (tmp_path / "a.json").write_text(json.dumps(saved | change))
        with pytest.raises(tg.TwoGraphError):
            tg.MixedState.load(tmp_path / "a.json")


def test_refusals(tmp_path):
    code = tg.MixedState.from_stabilizers(["XXXX", "ZZZZ"])
    for pure_only in (
        tg.spectrum,
        tg.merit_factor,
        tg.par,
        tg.to_statevector,
        tg.to_stim_circuit,
        tg.lc_orbit,
        lambda state: tg.tripartite_entanglement(state, [0], [1]),
        lambda state: tg.sector_lengths(state).merit_factor,
        lambda state: tg.save(state, tmp_path / "a.stim"),
    ):
        with pytest.raises(tg.TwoGraphError, match="pure states"):
            pure_only(code)
    for generators, cause in (["XI", "ZI"], "anticommute"), (["XXI", "-XXI"], "contradict"):
        with pytest.raises(tg.NotStabilizerError, match=cause):
            tg.MixedState.from_stabilizers(generators)
    for beyond in (lambda: code.apply("H", 4), lambda: code.measure(4), lambda: tg.entropy(code, [4])):
        with pytest.raises(tg.TwoGraphError):
            beyond()


def test_the_environment_is_marked_in_a_picture():
    figure = tg.draw(tg.MixedState.from_stabilizers(["XXXX", "ZZZZ"]), combined=True)
    texts = [text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text"))]
    assert {"e0", "e1"} <= set(texts) and any("environment" in text for text in texts)
