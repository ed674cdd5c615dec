"""The rules for dense graphs, against dense vectors, Stim's signed stabilizers, and Stim's amplitudes."""

import numpy as np
import pytest
import stim
from oracles import MATRICES, ONE_QUBIT, TWO_QUBIT, amplitude_by_stim, apply, close, dense, random_state, stabilizers

import tg_quantum as tg
from tg_quantum.core._gates import GATES
from tg_quantum.core._state import array_of
from tg_quantum.gf2._jit import kernel
from tg_quantum.simulation import _framed, _machine

apply_framed, measure_framed = kernel(_framed.apply_framed), kernel(_framed.measure_framed)


@pytest.mark.parametrize("seed", range(12))
def test_every_gate_and_measurement_against_dense_vectors(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 5
    state = random_state(n, seed)
    vector, g = dense(state), array_of(state)
    for length in (1, 2, 5, 40, 300):
        frame = _framed.framed(g)
        for name in rng.choice([*ONE_QUBIT, *TWO_QUBIT, *["M"] * 6], length):
            a, b = rng.choice(n, 2, replace=False).tolist()
            if name == "M":
                random, outcome = divmod(measure_framed(g, frame, a, int(rng.integers(2))), 2)
                vector = apply(np.diag([1 - outcome, outcome]), [a], vector) * np.sqrt(1 + random)
            else:
                apply_framed(g, frame, GATES[name], a, b)
                vector = apply(MATRICES[name], [a, b][: 1 + (name in TWO_QUBIT)], vector)
        _framed.unframe(g, frame)
        assert close(dense(state), vector)


@pytest.fixture
def switches(monkeypatch):
    """The machine's changes of rules, in order."""
    seen = []
    for name in ("framed", "unframe"):
        real = getattr(_machine, name)
        monkeypatch.setattr(_machine, name, lambda *given, name=name, real=real: seen.append(name) or real(*given))
    return seen


def scrambling(n, layers, rate, seed, mixing=None):
    """Gates on random pairs. With ``mixing``, only so many gates of a layer mix amplitudes, to spare the referee."""
    rng, circuit = np.random.default_rng(seed), stim.Circuit()
    for _ in range(layers):
        for q in rng.choice(n, mixing or n, replace=False):
            circuit.append(rng.choice(["H", "SQRT_X", "C_XYZ", "SQRT_Y_DAG"]), [q])
        circuit.append("S", np.flatnonzero(rng.random(n) < 0.5))
        for part in np.array_split(rng.permutation(n)[: n // 2 * 2].reshape(-1, 2), 4):
            circuit.append(rng.choice(["CX", "CZ", "CY", "ISWAP", "CXSWAP", "YCZ"]), part.ravel())
        circuit.append("M", np.flatnonzero(rng.random(n) < rate))
    return circuit


@pytest.mark.parametrize("n", [12, 31, 33, 58, 59, 63, 64, 65, 127, 129, 506, 507, 511, 512, 513, 1025])
def test_signs_and_phase_either_side_of_each_size(n, switches):
    start = stim.Circuit(f"H {' '.join(map(str, range(0, n, 2 if n < 1000 else 6)))}")
    circuit = start + scrambling(n, 40 if n < 200 else 20, 0.3 / n, n, min(n // 2, 6))
    run = tg.simulate(circuit, seed=n)
    x, phase, halvings, simulator = amplitude_by_stim(circuit, run.outcomes)
    found = run.state.exact_amplitude(x)
    assert stabilizers(run.state) == simulator.canonical_stabilizers()
    assert found.halvings == halvings and abs(np.exp(0.25j * np.pi * found.omega_power) - phase) < 1e-3
    assert ("framed" in switches) == (n > 12)


def test_the_rules_change_back_and_forth_and_the_seed_gives_the_same_outcomes(switches, monkeypatch):
    n, everyone = 70, " ".join(map(str, range(70)))
    thinning = stim.Circuit(f"MRX {everyone}\nCX rec[-1] 0\nREPEAT 60 {{\nCX {everyone}\nMR 1 3 5\n}}")
    busy = scrambling(n, 20, 0.02, 0) + stim.Circuit("R 3\nMPP X1*Y2*Z9\nDEPOLARIZE2(0.5) 1 2\nSPP X4*Z5\nMY(0.5) !7")
    circuit = (busy + thinning) * 2 + busy
    run = tg.simulate(circuit, seed=5, noise="sample", verify=True)
    assert switches == ["framed", "unframe"] * 3
    forced = tg.simulate(circuit, seed=5, noise="sample", force=run.outcomes, verify=True)
    probability = run.probability

    # The direct rules alone: a frame is only begun while much remains to be done.
    real = _machine.interpret

    def directly(g, frame, code, channels, registers, *rest):
        registers[_machine.REMAINING] = 0
        return real(g, frame, code, channels, registers, *rest)

    switches.clear()
    monkeypatch.setattr(_machine, "interpret", directly)
    again = tg.simulate(circuit, seed=5, noise="sample")
    assert (again.outcomes, again.state, again.probability) == (run.outcomes, run.state, probability)
    assert forced.probability == probability and not switches


def test_a_code_stays_with_the_direct_rules(switches):
    tg.simulate(stim.Circuit.generated("surface_code:rotated_memory_x", distance=25, rounds=4))
    assert not switches
