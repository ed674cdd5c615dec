"""OpenQASM files."""

from __future__ import annotations

import tempfile
from pathlib import Path

from harness import agree, random_gates, row, seconds, table, timed
from qiskit import QuantumCircuit, qasm2, qasm3

import tg_quantum as tg


def run() -> None:
    table("job", "time", "target")
    circuit = QuantumCircuit(50)
    for name, qubits in random_gates(50, 20_000):
        getattr(circuit, name.lower())(*qubits)
    with tempfile.TemporaryDirectory() as folder:
        for version, text, target in ((2, qasm2.dumps(circuit), "none"), (3, qasm3.dumps(circuit), "5 s")):
            (path := Path(folder, "a.qasm")).write_text(text)
            took, state = timed(lambda path=path: tg.load(path), warm=True)
            agree(state == tg.from_qiskit(circuit), f"OpenQASM {version}")
            row(f"loading 20,000 gates of OpenQASM {version}", seconds(took), target)
