"""A Qiskit pass that loses the global phase. No state test notices, until someone controls the circuit."""

import math

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag
from qiskit.transpiler import TransformationPass

import tg_quantum as tg


class YAsZThenX(TransformationPass):
    """Y is i·X·Z, so the replacement needs a phase of π/2."""

    def __init__(self, phase: float) -> None:
        super().__init__()
        self.replacement = QuantumCircuit(1, global_phase=phase)
        self.replacement.z(0)
        self.replacement.x(0)

    def run(self, dag):
        for node in dag.named_nodes("y"):
            dag.substitute_node_with_dag(node, circuit_to_dag(self.replacement))
        return dag


print("without the phase:", tg.check_transform(YAsZThenX(0)), sep="\n")
print("with it:", tg.check_transform(YAsZThenX(math.pi / 2)), sep="\n")
