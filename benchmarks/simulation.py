"""Circuits, single gates and the Sampler."""

from __future__ import annotations

import numpy as np
import stim
from harness import agree, in_stim, random_gates, ratio, ratio_table, surface_code, timed
from pysimplex import Simplex
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from qiskit_aer import AerSimulator

import tg_quantum as tg
from tg_quantum.qiskit_plugin import TwoGraphSampler


def _in_simplex(n: int, steps: list[tuple[str, list[int]]]) -> list[int]:
    """pysimplex is handed the gates as a ready list, so its time holds no lowering."""
    simulator, record = Simplex(n), []
    for name, qubits in steps:
        if name in ("H", "CX"):
            getattr(simulator, name)(*qubits)
        if name in ("M", "MR"):
            record.append(simulator.MeasZ(*qubits))
        if name in ("R", "MR"):
            simulator.ResetZ(*qubits)
    return record


def _memory(distance: int, target: float, flattened: bool = False) -> None:
    circuit, job = surface_code(distance), f"surface-code memory, d = {distance}" + ", flattened" * flattened
    circuit = circuit.flattened() if flattened else circuit
    converter = circuit.compile_m2d_converter()

    def is_quiet(record: object) -> bool:
        return not converter.convert(measurements=np.array([record], bool), append_observables=True).any()

    ours, record = timed(lambda: tg.simulate(circuit).record, warm=True)
    theirs, simulator = timed(lambda: in_stim(circuit))
    agree(is_quiet(record) and is_quiet(simulator.current_measurement_record()), job)
    ratio(job, ours, "Stim `TableauSimulator`", theirs, target)
    if distance == 15:
        gates = (item for item in circuit.flattened() if item.name in ("H", "CX", "M", "R", "MR"))
        steps = [(item.name, [target.value for target in group]) for item in gates for group in item.target_groups()]
        theirs, record = timed(lambda: _in_simplex(circuit.num_qubits, steps))
        agree(is_quiet(record), job)
        ratio(job, ours, "pysimplex", theirs, 10)


def _in_qiskit(n: int, gates: list[tuple[str, list[int]]]) -> QuantumCircuit:
    circuit = QuantumCircuit(n)
    for name, qubits in gates:
        getattr(circuit, name.lower())(*qubits)
    return circuit


def _random_circuit() -> None:
    gates, job = random_gates(1000, 100_000), "100,000 random gates, n = 1,000"
    in_qiskit = _in_qiskit(1000, gates)
    as_stim = stim.Circuit("\n".join(f"{name} {' '.join(map(str, qubits))}" for name, qubits in gates))
    ours, state = timed(lambda: tg.from_qiskit(in_qiskit), warm=True)
    theirs, clifford = timed(lambda: Clifford(in_qiskit))
    agree(state.equiv(tg.from_qiskit(clifford)), job)
    ratio(job, ours, "Qiskit `Clifford`", theirs, 5)
    ours, same = timed(lambda: tg.from_stim(as_stim))
    simulator = in_stim(as_stim)
    by_tableau, without_phase = timed(lambda: tg.from_stim(in_stim(as_stim)))
    agree(same == state and without_phase.equiv(state) and tg.cross_check(simulator, state), job)
    ratio("the same, by Stim and then its tableau (no phase)", by_tableau, "our own run", ours, None)


def _single_calls() -> None:
    gates, state, simulator = random_gates(100, 20_000), tg.TwoGraphState(100), stim.TableauSimulator()
    our_calls = [(state.apply, (name, *qubits)) for name, qubits in gates]
    their_calls = [(getattr(simulator, name.lower()), tuple(qubits)) for name, qubits in gates]
    for call, arguments in our_calls + their_calls:
        call(*arguments)
    agree(tg.cross_check(simulator, state), "single calls")
    ours, theirs = (timed(lambda c=calls: [f(*a) for f, a in c])[0] / len(gates) for calls in (our_calls, their_calls))
    ratio("one `state.apply`, n = 100", ours, "one call on Stim's simulator", theirs, 1 / 5)


def _small_qiskit_circuit() -> None:
    circuit, job = _in_qiskit(50, random_gates(50, 5000)), "Qiskit circuit, 5,000 gates, n = 50"
    ours, state = timed(lambda: tg.from_qiskit(circuit), warm=True)
    theirs, clifford = timed(lambda: Clifford(circuit))
    agree(state.equiv(tg.from_qiskit(clifford)), job)
    ratio(job, ours, "Qiskit `Clifford`", theirs, 5)


def _measurements() -> None:
    simulator = stim.TableauSimulator()
    simulator.do_tableau(stim.Tableau.random(100), range(100))
    state = tg.from_stim(simulator)
    paulis = [*simulator.canonical_stabilizers(), *(stim.PauliString.random(100) for _ in range(100))]
    ours, values = timed(lambda: [state.expectation(pauli) for pauli in paulis], warm=True)
    theirs, reference = timed(lambda: [simulator.peek_observable_expectation(pauli) for pauli in paulis])
    agree(values == reference, "expectation")
    ratio("`state.expectation`, n = 100", ours / len(paulis), "Stim's call", theirs / len(paulis), 1)
    # Each qubit of a fresh copy in turn, so nearly every outcome is random; then again, when all are certain.
    for kind in ("random", "certain"):
        ours, _ = timed(lambda: list(map(state.copy().measure, range(100))), warm=True)
        theirs, _ = timed(lambda: list(map(simulator.copy().measure, range(100))))
        ratio(f"`state.measure`, n = 100, {kind}", ours / 100, "Stim's call", theirs / 100, 1)
        for qubit in range(100):
            simulator.postselect_z(qubit, desired_value=bool(state.measure(qubit)))
    agree(tg.cross_check(simulator, state), "measure")


def _sampler() -> None:
    circuit = _in_qiskit(200, random_gates(200, 2000))
    state, shots = tg.from_qiskit(Clifford(circuit)), 10_000
    circuit.measure_all()
    ours, counts = timed(
        lambda: TwoGraphSampler().run([circuit], shots=shots).result()[0].data.meas.get_counts(), warm=True
    )
    theirs, reference = timed(lambda: AerSimulator(method="stabilizer").run(circuit, shots=shots).result().get_counts())
    checks = state.parity_checks()
    for bits in [*counts, *reference]:
        agree(all(sum(bits[-1 - q] == "1" for q in qubits) % 2 == parity for qubits, parity in checks), "sampler")
    agree(checks and len(counts) == len(reference), "sampler")
    ratio("10,000 shots of 2,000 gates, n = 200", ours, "Qiskit Aer, stabilizer", theirs, 10)


def run() -> None:
    ratio_table()
    _memory(5, 0.25)
    _memory(15, 1)
    _memory(51, 8)
    _memory(25, 0.7, flattened=True)
    _small_qiskit_circuit()
    _random_circuit()
    _single_calls()
    _measurements()
    _sampler()
