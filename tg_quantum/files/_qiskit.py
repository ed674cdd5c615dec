"""The circuit files that Qiskit writes for us, and QPY."""

from __future__ import annotations

import io
from typing import Any

from tg_quantum.adapters.qiskit._objects import qiskit_circuit
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError
from tg_quantum.files._parsers import parsing
from tg_quantum.synthesis._preparation import Method


def write_qasm2(state: TwoGraphState, method: Method) -> str:
    from qiskit import qasm2

    circuit = qiskit_circuit(state, method)
    text = str(qasm2.dumps(circuit)) + "\n"
    if circuit.global_phase and state.num_qubits:
        # OpenQASM 2 has no global phase, but a phase on each half of one qubit amounts to it.
        text += "// global phase\n" + f"u1({float(circuit.global_phase):.17f}) q[0];\nx q[0];\n" * 2
    return text


def write_qasm3(state: TwoGraphState, method: Method) -> str:
    from qiskit import qasm3

    circuit = qiskit_circuit(state, method)
    angle, circuit.global_phase = float(circuit.global_phase), 0
    return str(qasm3.dumps(circuit)) + (f"gphase({angle!r});\n" if angle else "")


def read_qpy(data: bytes) -> Any:
    from qiskit import qpy

    with parsing("QPY"):
        circuits = qpy.load(io.BytesIO(data))
    if len(circuits) != 1:
        raise FileError(f"it holds {len(circuits)} circuits; save one alone, or pass one to tg.from_qiskit")
    return circuits[0]


def write_qpy(state: TwoGraphState, method: Method) -> bytes:
    from qiskit import qpy

    circuit, buffer = qiskit_circuit(state, method), io.BytesIO()
    circuit.name = "two_graph_state"
    qpy.dump(circuit, buffer)
    return buffer.getvalue()
