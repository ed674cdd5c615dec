"""Instructions that Qiskit lacks, for the circuits that we make from OpenQASM."""

from __future__ import annotations

from collections.abc import Callable, Collection

from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.quantum_info import Pauli

from tg_quantum.circuit._classical import ClassicalValue, Memory


class Computation(qc.Instruction):
    """Sets one address of the classical memory to a function of others. It is lowered to a ``Computed`` effect.

    An address from 0 up is a bit of the outermost circuit, and a negative one holds any value. Unlike a ``Store``,
    this counts as a use of what it reads only if its own result is used.
    """

    def __init__(self, target: int, compute: Callable[[Memory], ClassicalValue], reads: Collection[int]) -> None:
        super().__init__("computation", 0, 0, [])
        self.target = target
        self.compute = compute
        self.reads = reads


class ProductMeasurement(qc.Instruction):
    """Measures a signed Pauli product, as ``PauliProductMeasurement`` does in the versions of Qiskit that have it."""

    def __init__(self, pauli: Pauli) -> None:
        super().__init__("measure_product", pauli.num_qubits, 1, [])
        self._pauli = pauli

    def pauli(self) -> Pauli:
        return self._pauli


# Older versions of Qiskit lack their own class.
_PRODUCT_MEASUREMENTS = (ProductMeasurement, getattr(library, "PauliProductMeasurement", ProductMeasurement))


def measures_product(operation: qc.Operation) -> bool:
    """Whether it measures a Pauli product, which its method ``pauli`` then gives."""
    return isinstance(operation, _PRODUCT_MEASUREMENTS)


def does_nothing(operation: qc.Operation) -> bool:
    """A barrier, a delay, or one of Aer's instructions that only save the simulator's data."""
    if isinstance(operation, qc.Barrier | qc.Delay):
        return True
    # Aer need not be installed, so its instructions are known by their names, and by being neither gates nor defined.
    return (
        operation.name.startswith("save_")
        and not isinstance(operation, qc.Gate)
        and getattr(operation, "definition", None) is None
    )
