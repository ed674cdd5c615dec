"""The gates that a program may call without defining them, and what it means by U."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit import circuit as qc
from qiskit.circuit import library as lib

from tg_quantum.files.openqasm._syntax import ast, statements_in

INCLUDES = ("stdgates.inc", "qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc")


class Known(NamedTuple):
    num_params: int
    num_qubits: int
    make: Callable[..., Any]


def _composite(name: str, num_params: int, num_qubits: int, parts: Callable[..., Iterable[Any]]) -> Known:
    """A gate made of ``parts``: phases, gates on all its qubits, and (gate, qubit) pairs."""

    def make(*params: float) -> Any:
        gate, circuit = qc.Gate(name, num_qubits, list(params)), QuantumCircuit(num_qubits)
        for part in parts(*params):
            if isinstance(part, float):
                circuit.global_phase += part
            else:
                circuit.append(*((part[0], [part[1]]) if isinstance(part, tuple) else (part, circuit.qubits)))
        gate.definition = circuit
        return gate

    return Known(num_params, num_qubits, make)


@cache
def standard_gates() -> dict[str, Known]:
    """Those of stdgates.inc and qelib1.inc, and the others that exporters use as if they were there."""
    gates = {g.name: Known(g.num_params, g.num_qubits, g.constructor) for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    for name, gate in lib.get_standard_gate_name_mapping().items():
        if isinstance(gate, qc.Gate) and gate.num_qubits:
            gates[name] = Known(len(gate.params), gate.num_qubits, gate.base_class)
    others = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp", "X": "x", "Y": "y", "Z": "z"}  # Stim writes X, Y, Z.
    idle = Known(1, 1, lambda _: lib.IGate())
    return gates | {name: gates[same] for name, same in others.items()} | {"u0": idle, "delay": idle}


def specified_gates() -> dict[str, Known]:
    """The gates whose phase in the specification of version 3 is not Qiskit's."""
    return {
        "U": _composite("U", 3, 1, lambda t, p, lam: [lib.UGate(t, p, lam), t / 2]),
        "u3": _composite("u3", 3, 1, lambda t, p, lam: [lib.UGate(t, p, lam), -(p + lam) / 2]),
        "u2": _composite("u2", 2, 1, lambda p, lam: [lib.U2Gate(p, lam), -(p + lam) / 2]),
    }


def quantinuum_gates() -> dict[str, Known]:
    gates = standard_gates()
    return {
        "Rz": gates["rz"],
        "U1q": gates["r"],
        "RZZ": gates["rzz"],
        "ZZ": _composite("ZZ", 0, 2, lambda: [lib.RZZGate(math.pi / 2)]),
        "Rxxyyzz": _composite("Rxxyyzz", 3, 2, lambda a, b, c: [lib.RXXGate(a), lib.RYYGate(b), lib.RZZGate(c)]),
    }


def _phase_on(name: str, index: int) -> Known:
    return _composite(name, 1, 2, lambda t: [lib.UnitaryGate(np.diag(np.exp(1j * t * (np.arange(4) == index))))])


def braket_gates() -> dict[str, Known]:
    def ms(a: float, b: float, angle: float) -> list[Any]:
        return [(lib.RZGate(-a), 0), (lib.RZGate(-b), 1), lib.RXXGate(angle), (lib.RZGate(a), 0), (lib.RZGate(b), 1)]

    same = {"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "phaseshift": "p", "cphaseshift": "cp"}
    same |= {"cnot": "cx", "ccnot": "ccx", "cv": "csx", "xx": "rxx", "yy": "ryy", "zz": "rzz", "prx": "r"}
    return {name: standard_gates()[ours] for name, ours in same.items()} | {
        "cphaseshift00": _phase_on("cphaseshift00", 0),
        "cphaseshift10": _phase_on("cphaseshift10", 1),
        "cphaseshift01": _phase_on("cphaseshift01", 2),
        "pswap": _composite("pswap", 1, 2, lambda t: [lib.SwapGate(), lib.RZZGate(t), t / 2]),
        "xy": _composite("xy", 1, 2, lambda t: [lib.XXPlusYYGate(-t)]),
        "gpi": _composite("gpi", 1, 1, lambda p: [lib.RGate(math.pi, p), math.pi / 2]),
        "gpi2": _composite("gpi2", 1, 1, lambda p: [lib.RGate(math.pi / 2, p)]),
        "ms": _composite("ms", 3, 2, ms),
    }


def _is_qiskits_cx(statement: Any) -> bool:
    """Without an include, Qiskit defines cx as ``ctrl @ U(pi, 0, pi)``, which is CNOT by its own U alone."""
    return (
        isinstance(statement, ast.GateDefinition) and statement.name.name.lower() == "cx" and len(statement.body) == 1
    )


def gates_for(statements: list[Any], version: int) -> tuple[dict[str, Known], list[str]]:
    """The gates of a whole program's dialect, and what was assumed in choosing it.

    The specification's U(θ, φ, λ) is e^(iθ/2) times that of Qiskit, Cirq and Braket, and a file does not say who wrote
    it. Those exporters mean their own. A program that has a gphase or a modifier, the only means by which a phase
    can be stated or can matter, means the specification's, unless it is Braket's.
    """
    gates = dict(standard_gates())
    included = {statement.filename for statement in statements if isinstance(statement, ast.Include)}
    if any(name.startswith("hqslib1") for name in included):
        gates |= quantinuum_gates()
    if version == 2:
        return gates, []
    every = [inner for statement in statements if not _is_qiskits_cx(statement) for inner in statements_in(statement)]
    calls = [statement for statement in every if isinstance(statement, ast.GateCall)]
    called = {call.name.name for call in calls}
    called -= {statement.name.name for statement in statements if isinstance(statement, ast.GateDefinition)}
    is_braket = not included and bool(called - {"U"})
    gates |= braket_gates() if is_braket else {}
    if not called & {"U", "u2", "u3"}:
        return gates, []
    has_phases = any(call.modifiers for call in calls) or any(isinstance(s, ast.GlobalPhase) for s in every)
    if has_phases and not is_braket:
        return gates | specified_gates(), ["U has the phase of the specification"]
    return gates, [f"U has the phase that {'Braket' if is_braket else 'Qiskit'} gives it"]


def modified(gate: Any, kind: str, amount: float) -> Any:
    """``kind(amount) @ gate``. A phase on no qubits is a float."""
    if not isinstance(gate, float):
        modifier: Any = qc.InverseModifier() if kind == "inv" else qc.PowerModifier(amount)
        if kind in ("ctrl", "negctrl"):
            modifier = qc.ControlModifier(int(amount), None if kind == "ctrl" else 0)
        if isinstance(gate, qc.AnnotatedOperation):
            return qc.AnnotatedOperation(gate.base_op, [*gate.modifiers, modifier])
        return qc.AnnotatedOperation(gate, [modifier])
    if kind == "inv":
        return -gate
    if kind == "pow":
        return (math.pi - (math.pi - gate) % math.tau) * amount  # The principal value lies in (-π, π].
    flips = [lib.XGate()] * (kind == "negctrl")
    controlled = _composite("gphase", 1, 1, lambda t: [*flips, lib.PhaseGate(t), *flips]).make(gate)
    return controlled if amount == 1 else modified(controlled, kind, amount - 1)
