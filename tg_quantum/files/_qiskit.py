"""The circuit files that Qiskit writes for us, and QPY."""

from __future__ import annotations

import io

from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.adapters.qiskit._objects import qiskit_circuit
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import FileError
from tg_quantum.files._contents import WriteOptions
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing


def write_qasm2(state: TwoGraphState, options: WriteOptions) -> str:
    from qiskit import qasm2

    circuit = qiskit_circuit(state, options.method)
    text = str(qasm2.dumps(circuit)) + "\n"
    if circuit.global_phase and state.num_qubits:
        # OpenQASM 2 has no global phase, but a phase on each half of one qubit amounts to it.
        text += "// global phase\n" + f"u1({float(circuit.global_phase):.17f}) q[0];\nx q[0];\n" * 2
    return text


def write_qasm3(state: TwoGraphState, options: WriteOptions) -> str:
    from qiskit import qasm3

    circuit = qiskit_circuit(state, options.method)
    angle, circuit.global_phase = float(circuit.global_phase), 0
    return str(qasm3.dumps(circuit)) + (f"gphase({angle!r});\n" if angle else "")


def read_qpy(data: bytes, hints: Hints) -> Source:
    from qiskit import qpy

    with parsing("QPY"):
        circuits = qpy.load(io.BytesIO(data))
    if len(circuits) != 1:
        raise FileError(f"it holds {len(circuits)} circuits; save one alone, or pass one to tg.from_qiskit")
    return Source(Kind.QISKIT_CIRCUIT, circuits[0], reread=lambda: circuits[0])


def write_qpy(state: TwoGraphState, options: WriteOptions) -> bytes:
    from qiskit import qpy

    circuit, buffer = qiskit_circuit(state, options.method), io.BytesIO()
    circuit.name = "two_graph_state"
    qpy.dump(circuit, buffer)
    return buffer.getvalue()
