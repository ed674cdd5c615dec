"""How much a Qiskit operation would expand to, found without expanding it.

A few nested gates or loops can stand for more operations than any machine can hold. Their size is estimated first, so
that a limit refuses them before the work begins.
"""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import circuit as qc

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._modifiers import num_repetitions
from tg_quantum.adapters.qiskit._operations import WIDEST_NARROW, given_definition
from tg_quantum.errors import TwoGraphError

_LIBRARY_MODULES = ("qiskit.circuit.library", "qiskit.quantum_info")


def num_passes(loop: qc.ForLoopOp) -> int:
    values = loop.params[0]
    if isinstance(values, range):
        # This is len(values), which overflows from 2⁶³ on.
        whole_steps, rest = divmod(values.stop - values.start, values.step)
        return max(0, whole_steps + 1 if rest else whole_steps)
    if not isinstance(values, Sequence):
        raise TwoGraphError("a for loop must run over a range or a list of integers that is known beforehand")
    return len(values)


class Sizes:
    """Estimates of the number of operations inside others. Gates of the same name and width are counted only once."""

    def __init__(self) -> None:
        self._by_name_and_width: dict[tuple[str, int], int] = {}

    def of(self, operation: qc.Operation, depth: int) -> int:
        """The size of an operation that stands inside ``depth`` circuits. A branch counts for its largest body."""
        require("nesting", depth, "the depth of nested gates and blocks")
        if isinstance(operation, qc.ControlFlowOp):
            passes = num_passes(operation) if isinstance(operation, qc.ForLoopOp) else 1
            largest_body = 1
            for body in operation.blocks:
                largest_body = max(largest_body, self._of_circuit(body, depth + 1))
            return passes * largest_body
        if isinstance(operation, qc.AnnotatedOperation):
            size = self.of(operation.base_op, depth + 1)
            # A narrow gate's power is one matrix. A wide gate's is a loop, of which at least two passes are held.
            is_loop = operation.num_qubits > WIDEST_NARROW and _has_power(operation)
            return 2 * size if is_loop else size

        key = operation.name, operation.num_qubits
        if key not in self._by_name_and_width:
            # Only users' own gates nest without bound; the library's would be synthesised just to be counted.
            definition = None if _is_from_library(operation) else given_definition(operation)
            self._by_name_and_width[key] = 1 if definition is None else self._of_circuit(definition, depth + 1)
        return self._by_name_and_width[key]

    def _of_circuit(self, circuit: qc.QuantumCircuit, depth: int) -> int:
        size = 0
        for instruction in circuit.data:
            size += 1 if instruction.is_standard_gate() else self.of(instruction.operation, depth)
        return size


def _has_power(operation: qc.AnnotatedOperation) -> bool:
    """Whether it repeats its base more often than that base, if it is annotated too, repeats its own."""
    return num_repetitions(operation) > num_repetitions(operation.base_op)


def _is_from_library(operation: qc.Operation) -> bool:
    # The type of a shared instance is made at run time. Its base_class is the one that the library defines.
    defined_class = operation.base_class if isinstance(operation, qc.Instruction) else type(operation)
    return str(defined_class.__module__).startswith(_LIBRARY_MODULES)
