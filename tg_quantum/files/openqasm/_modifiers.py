"""The modifiers of a gate: ``inv @``, ``pow(k) @``, ``ctrl(n) @`` and ``negctrl(n) @``."""

from __future__ import annotations

import math
from typing import TypeAlias

from qiskit import circuit as qc

from tg_quantum.files.openqasm._library import composite
from tg_quantum.files.openqasm._syntax import ast

GateOrPhase: TypeAlias = qc.Gate | qc.AnnotatedOperation | float
"""A float is the angle of a ``gphase``, which acts on no qubit until it is given a control."""


def modified(gate: GateOrPhase, kind: ast.GateModifierKind, amount: float) -> GateOrPhase:
    """``kind(amount) @ gate``. The amount is the exponent or the number of controls; ``inv`` ignores it."""
    if isinstance(gate, float):
        return _modified_phase(gate, kind, amount)
    return _modified_gate(gate, kind, amount)


def _modified_gate(
    gate: qc.Gate | qc.AnnotatedOperation, kind: ast.GateModifierKind, amount: float
) -> qc.AnnotatedOperation:
    if kind is ast.GateModifierKind.INV:
        modifier = qc.InverseModifier()
    elif kind is ast.GateModifierKind.POW:
        modifier = qc.PowerModifier(amount)
    elif kind is ast.GateModifierKind.CTRL:
        modifier = qc.ControlModifier(int(amount))
    else:
        modifier = qc.ControlModifier(int(amount), ctrl_state=0)
    if isinstance(gate, qc.AnnotatedOperation):
        return qc.AnnotatedOperation(gate.base_op, [*gate.modifiers, modifier])
    return qc.AnnotatedOperation(gate, [modifier])


def _modified_phase(angle: float, kind: ast.GateModifierKind, amount: float) -> GateOrPhase:
    if kind is ast.GateModifierKind.INV:
        return -angle
    if kind is ast.GateModifierKind.POW:
        principal_value = math.pi - (math.pi - angle) % math.tau  # The same phase, in (-π, π].
        return principal_value * amount

    # A phase with one control is a phase gate on that control. Any further controls are controls of this gate.
    build = _phase_of_one if kind is ast.GateModifierKind.CTRL else _phase_of_zero
    gate = composite("gphase", num_params=1, num_qubits=1, build=build).make(angle)
    return gate if amount == 1 else _modified_gate(gate, kind, amount - 1)


def _phase_of_one(circuit: qc.QuantumCircuit, angle: float) -> None:
    circuit.p(angle, 0)


def _phase_of_zero(circuit: qc.QuantumCircuit, angle: float) -> None:
    circuit.x(0)
    circuit.p(angle, 0)
    circuit.x(0)
