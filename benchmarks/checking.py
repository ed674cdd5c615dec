"""Comparing a circuit with its transpilation, and the Stim phase referee."""

from __future__ import annotations

import time
from functools import partial

import stim
from harness import agree, random_gates, row, seconds, table, timed
from mqt import qcec
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap

import tg_quantum as tg

_QCEC_SECONDS = 10


def _pair(n: int, count: int, routed: bool) -> tuple[QuantumCircuit, QuantumCircuit]:
    circuit = QuantumCircuit(n)
    for name, qubits in random_gates(n, count):
        getattr(circuit, name.lower())(*qubits)
    grid = CouplingMap.from_grid(10, n // 10) if routed else None
    options = {"basis_gates": ["rz", "sx", "cx"], "optimization_level": 1, "seed_transpiler": 0}
    return circuit, transpile(circuit, coupling_map=grid, **options)


def _by_qcec(a: QuantumCircuit, b: QuantumCircuit) -> str:
    start = time.perf_counter()
    verdict = qcec.verify(a, b, timeout=_QCEC_SECONDS).equivalence.name
    agree(verdict != "not_equivalent", "mqt.qcec")
    return f"{seconds(time.perf_counter() - start)}, {verdict.replace('_', ' ')}"


def run() -> None:
    table("against its transpilation", "gates after", "ours", f"mqt.qcec, given {_QCEC_SECONDS} s")
    for n, count, routed in ((10, 100, False), (100, 3000, False), (100, 3000, True), (1000, 100_000, False)):
        a, b = _pair(n, count, routed)
        ours, found = timed(partial(tg.compare_circuits, a, b), warm=n == 10)
        agree(found.equal, "a transpilation")
        theirs = "not run" if routed or n > 100 else _by_qcec(a, b)
        row(f"{n:,} qubits, {count:,} gates{', routed on a grid' * routed}", f"{b.size():,}", seconds(ours), theirs)
    table("cross-check with the Stim phase referee", "time")
    for n, count in ((100, 3000), (400, 4000)):
        circuit = stim.Circuit("\n".join(" ".join([name, *map(str, on)]) for name, on in random_gates(n, count)))
        took, report = timed(partial(tg.cross_check, circuit))
        agree(report.checks[-1].status == "passed", "the phase")
        row(f"{n} qubits, {count:,} gates", seconds(took))
