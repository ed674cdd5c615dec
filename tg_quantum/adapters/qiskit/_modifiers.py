"""Qiskit's annotated operations: a base gate with *modifiers*, each an inverse, a power or some controls.

Inverses, whole powers and controls all commute. So in whatever order they stand, they come to one *exponent*, which is
the product of the powers with -1 for each inverse, and a list of controls. A fractional power commutes with none of
them, and is known only by its matrix.
"""

from __future__ import annotations

import math
from numbers import Integral
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, Operation, PowerModifier
from qiskit.circuit.annotated_operation import Modifier

from tg_quantum.adapters.qiskit._instructions import does_nothing


class Modified(NamedTuple):
    """An operation that is not annotated, raised to a whole power and then controlled."""

    base: Operation
    exponent: int
    controls: list[ControlModifier]
    """In the order in which they are added. Each puts its qubits before all the others."""


def as_modified(operation: AnnotatedOperation) -> Modified | None:
    """All the modifiers in one, with those of a base that is itself annotated; or None if a power is not whole."""
    base: Operation = operation
    modifiers: list[Modifier] = []
    while isinstance(base, AnnotatedOperation):
        modifiers = base.modifiers + modifiers
        base = base.base_op

    exponent = 1
    controls = []
    for modifier in modifiers:
        if isinstance(modifier, InverseModifier):
            exponent = -exponent
        elif isinstance(modifier, ControlModifier):
            controls.append(modifier)
        elif _is_whole(modifier.power):
            exponent *= int(modifier.power)
        else:
            return None
    return Modified(base, exponent, controls)


def num_repetitions(operation: Operation) -> int:
    """How often an annotated operation applies its base, or the inverse of that. It is 1 for any other operation."""
    modified = as_modified(operation) if isinstance(operation, AnnotatedOperation) else None
    return 1 if modified is None else abs(modified.exponent)


def with_exact_powers(modifiers: list[Modifier]) -> list[Modifier] | None:
    """The same modifiers with each whole power as an ``int``; or None if a power is not finite.

    Qiskit multiplies out the power of an ``int``. For any other it goes through the eigenvalues, which loses digits.
    """
    exact: list[Modifier] = []
    for modifier in modifiers:
        if not isinstance(modifier, PowerModifier):
            exact.append(modifier)
        elif _is_whole(modifier.power):
            exact.append(PowerModifier(int(modifier.power)))
        elif math.isfinite(modifier.power):
            exact.append(modifier)
        else:
            return None
    return exact


def _is_whole(power: float) -> bool:
    # An integer may be too large for a float.
    return isinstance(power, Integral) or float(power).is_integer()


def inverse_of(circuit: QuantumCircuit) -> QuantumCircuit:
    """The circuit backwards, with each gate inverted.

    Only the standard gates are asked for their inverses. The others are annotated, because some of those cannot say,
    and some give a gate that is their inverse only on certain inputs.
    """
    inverse = circuit.copy_empty_like()
    inverse.global_phase = -circuit.global_phase
    # By the id of the gate. One that recurs gets one inverse, which is then expanded only once.
    annotated: dict[int, AnnotatedOperation] = {}
    for instruction in reversed(circuit.data):
        operation = instruction.operation
        if instruction.is_standard_gate():
            inverse.append(operation.inverse(), instruction.qubits, copy=False)
        elif not does_nothing(operation):
            inverted = annotated.setdefault(id(operation), AnnotatedOperation(operation, InverseModifier()))
            inverse.append(inverted, instruction.qubits, instruction.clbits, copy=False)
    return inverse


def looped(body: QuantumCircuit, passes: int) -> QuantumCircuit:
    """A circuit that applies another so many times. As a loop, a high power need not be unrolled."""
    if passes == 1:
        return body
    circuit = QuantumCircuit(body.qubits)
    circuit.for_loop(range(passes), None, body, body.qubits, [])
    return circuit
