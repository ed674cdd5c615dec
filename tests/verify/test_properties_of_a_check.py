"""Seeded properties of a cross-check, over random circuits and every form of state. Stim says what is right."""

import copy
import pickle

import numpy as np
import pytest
import stim
from oracles import dense
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, StabilizerState, Statevector

import tg_quantum as tg

SEEDS = range(4)
GATES = {"H": "h", "S": "s", "Y": "y", "SQRT_X": "sx", "CX": "cx", "CZ": "cz", "ISWAP": "iswap"}


def random_circuits(n, length, rng):
    """The same gates, measurements, resets and feedback for Stim and for Qiskit."""
    names = rng.choice([*GATES, "H", "CX", "M", "R", "feedback"], length)
    in_stim, in_qiskit = stim.Circuit(f"I {n - 1}"), QuantumCircuit(n, int(sum(names == "M")))
    measured = 0
    for name in map(str, names):
        a, b = rng.choice(n, 2, replace=False).tolist()
        if name == "M":
            in_stim.append("M", a)
            in_qiskit.measure(a, measured)
            measured += 1
        elif name == "R":
            in_stim.append("R", a)
            in_qiskit.reset(a)
        elif name in GATES:
            qubits = [a, b] if stim.gate_data(name).is_two_qubit_gate else [a]
            in_stim.append(name, qubits)
            getattr(in_qiskit, GATES[name])(*qubits)
        elif measured:
            in_stim.append("CY", [stim.target_rec(-1), a])
            with in_qiskit.if_test((measured - 1, True)):
                in_qiskit.y(a)
    return in_stim, in_qiskit


def as_clifford(simulator):
    x2x, x2z, z2x, z2z, x_signs, z_signs = simulator.current_inverse_tableau().inverse().to_numpy()
    return Clifford(np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]]))


FORMS_WITHOUT_PHASE = [
    lambda simulator: simulator,
    lambda simulator: simulator.current_inverse_tableau().inverse(),
    lambda simulator: simulator.canonical_stabilizers(),
    lambda simulator: [str(pauli) for pauli in simulator.canonical_stabilizers()],
    lambda simulator: tg.from_stim(simulator),
    lambda simulator: tg.to_networkx(tg.from_stim(simulator)),
    lambda simulator: tg.MixedState.from_stabilizers(simulator.canonical_stabilizers()),
    as_clifford,
    lambda simulator: StabilizerState(as_clifford(simulator)),
]


def in_some_form(simulator, rng):
    return FORMS_WITHOUT_PHASE[rng.integers(len(FORMS_WITHOUT_PHASE))](simulator)


def verdict(first, second, **options):
    """Whether the check passes. It must print, and must not depend on the order of the two."""
    report = tg.cross_check(first, second, **options)
    assert [line.split(":")[0] for line in str(report).splitlines()] == [check.name for check in report.checks]
    assert "Stim stabilizers" in repr(report) or "record" in repr(report)
    if not isinstance(second, tg.Simulation):
        assert tg.cross_check(second, first, **options).ok == report.ok
    return report.ok


def saved(state, path):
    tg.save(state, path)
    return path


@pytest.mark.parametrize("seed", SEEDS)
def test_stims_state_passes_in_any_form_and_either_order(seed):
    rng = np.random.default_rng(seed)
    circuits = random_circuits(4, 40, rng)
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuits[0])
    record = simulator.current_measurement_record()
    for form in FORMS_WITHOUT_PHASE:
        assert verdict(circuits[seed % 2], form(simulator), force=record)
        assert verdict(in_some_form(simulator, rng), form(simulator))


@pytest.mark.parametrize("seed", SEEDS)
def test_keeping_a_run_or_its_state_never_changes_a_verdict(seed, tmp_path):
    rng = np.random.default_rng(seed)
    circuit = random_circuits(4, 40, rng)[seed % 2]
    run = tg.simulate(circuit, seed=seed + 1)
    wrong = run.state.tensor(tg.TwoGraphState(1))
    for kept in (copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))):
        assert verdict(circuit, kept(run)) and verdict(circuit, kept(run.state))
        assert not verdict(circuit, kept(wrong))
    # A file has no memory of the run, so the record must be given.
    for extension in ("json", "graphml", "stim", "qasm", "qpy", "stab", "checks"):
        assert tg.cross_check(circuit, saved(run.state, tmp_path / f"a.{extension}"), force=run.outcomes).ok
        assert not tg.cross_check(circuit, saved(wrong, tmp_path / f"b.{extension}"), force=run.outcomes).ok
        # As the source, a Stim file has the phase of its gates, which is not that of the state that was saved.
        assert verdict(run.state, tmp_path / f"a.{extension}", up_to_phase=extension == "stim")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_saved_state_of_a_noisy_run_passes_with_its_seed_and_record(seed, tmp_path):
    rng = np.random.default_rng(seed)
    noise = stim.Circuit("DEPOLARIZE1(0.5) 0 1 2 3\nM(0.3) 0\nHERALDED_ERASE(0.5) 1")
    circuit = random_circuits(4, 20, rng)[0] + noise + random_circuits(4, 20, rng)[0]
    run = tg.simulate(circuit, seed=seed, noise="sample")
    assert verdict(circuit, saved(run.state, tmp_path / "a.json"), force=run.outcomes, noise="sample", seed=seed)


def states_with_one_fault(simulator, rng):
    """Stim's state after one fault of each kind."""
    n = simulator.num_qubits
    a, b = rng.choice(n, 2, replace=False)
    destabilizer = simulator.current_inverse_tableau().inverse().x_output(a)  # It flips the sign of one generator.
    for fault in (destabilizer, *map(stim.Circuit, (f"H {n - 1}", f"S {a}", f"SWAP {a} {b}", f"I {n}"))):
        faulty = simulator.copy()
        faulty.do(fault)
        yield faulty
    smaller = simulator.copy()
    smaller.set_num_qubits(n - 1)
    yield smaller


def without_hidden_outcomes(circuit):
    """With each reset recorded, one record leaves one right state."""
    return stim.Circuit("\n".join("M" + str(line) if line.name == "R" else str(line) for line in circuit))


@pytest.mark.parametrize("n", [3, 6, 7, 63, 64, 65])
def test_a_planted_fault_is_caught(n, seed=0):
    rng = np.random.default_rng([n, seed])
    circuit = without_hidden_outcomes(random_circuits(n, 8 * n, rng)[0])
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    options = {"force": simulator.current_measurement_record(), "dense_qubits": 6}
    assert verdict(circuit, in_some_form(simulator, rng), **options)
    for faulty in states_with_one_fault(simulator, rng):
        is_right = faulty.canonical_stabilizers() == simulator.canonical_stabilizers()
        assert tg.cross_check(circuit, in_some_form(faulty, rng), **options).ok == is_right
        assert verdict(in_some_form(simulator, rng), in_some_form(faulty, rng), dense_qubits=6) == is_right


@pytest.mark.parametrize("n", [3, 18, 19, 63, 64, 65])
def test_a_planted_phase_is_caught(n, seed=0):
    rng = np.random.default_rng([n, seed])
    every_qubit = stim.Circuit("H " + " ".join(map(str, range(n))))
    circuit = every_qubit + without_hidden_outcomes(random_circuits(n, 20, rng)[0])
    run = tg.simulate(circuit, seed=seed)
    turned = run.state.copy()
    turned.apply(np.exp(1j * rng.choice([1e-3, np.pi / 4, np.pi])) * np.eye(2), 0)
    forms = [turned, tg.to_networkx(turned)]
    if n == 3:
        forms += [dense(turned), Statevector(dense(turned)), tg.to_qiskit_circuit(turned)]
    for form in forms[-1:] if n == 18 else forms:
        report = tg.cross_check(circuit, form, force=run.outcomes)
        assert not report.ok and "only the global phase differs" in str(report)
    assert tg.cross_check(circuit, turned, force=run.outcomes, up_to_phase=True, dense_qubits=3).ok
