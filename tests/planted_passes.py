"""A small compiler's pass that uses no code of the package, and copies of it with one fault each.

It cancels inverse gates, writes Y and CZ in other gates, and turns SWAP gates into a layout. Its result has the qubits
in reverse order, and one ancilla after them.
"""

import math
from typing import NamedTuple

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.transpiler import Layout, TranspileLayout


class Step(NamedTuple):
    name: str
    qubits: tuple[int, ...]
    clbits: tuple[int, ...] = ()


INVERSES = {"s": "sdg", "sdg": "s"} | {name: name for name in ("h", "x", "y", "z", "cx", "cz")}


class Reference:
    @classmethod
    def run(cls, circuit):
        return cls(circuit).result()

    def __init__(self, circuit):
        self.circuit = circuit
        self.n = circuit.num_qubits
        self.phase = circuit.global_phase
        self.entry = list(reversed(range(self.n)))
        self.places = list(self.entry)
        self.steps = []
        for instruction in circuit:
            qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
            clbits = tuple(circuit.find_bit(clbit).index for clbit in instruction.clbits)
            self.take(Step(instruction.name, qubits, clbits))

    def take(self, step):
        if step.name == "swap":
            a, b = step.qubits
            self.places[a], self.places[b] = self.places[b], self.places[a]
            return
        step = self.placed(step)
        earlier = self.index_of_neighbour(step)
        if earlier is not None and self.cancels(self.steps[earlier], step):
            del self.steps[earlier]
        else:
            self.steps.append(step)

    def placed(self, step):
        return step._replace(qubits=tuple(self.places[qubit] for qubit in step.qubits))

    def index_of_neighbour(self, step):
        for index in reversed(range(len(self.steps))):
            if not self.commutes(self.steps[index], step):
                return index
        return None

    def commutes(self, earlier, step):
        is_z_on_control = step.name == "z" and earlier.name == "cx" and earlier.qubits[0] == step.qubits[0]
        return is_z_on_control or set(earlier.qubits).isdisjoint(step.qubits)

    def cancels(self, earlier, step):
        return INVERSES.get(earlier.name) == step.name and earlier.qubits == step.qubits

    def translated(self, step):
        if step.name == "y":
            self.phase += math.pi / 2
            return [Step("z", step.qubits), Step("x", step.qubits)]
        if step.name == "cz":
            h = Step("h", step.qubits[1:])
            return [h, Step("cx", step.qubits), h]
        return [step]

    def all_steps(self):
        return [new for step in self.steps for new in self.translated(step)]

    def result(self):
        result = QuantumCircuit(self.n + 1, self.circuit.num_clbits)
        for step in self.all_steps():
            getattr(result, step.name)(*step.qubits, *step.clbits)
        result.global_phase = self.phase
        result._layout = self.layout(result)
        return result

    def layout(self, result):
        inputs = [*self.circuit.qubits, *QuantumRegister(1, "ancilla")]
        entry, exit = [*self.entry, self.n], [*self.places, self.n]
        return TranspileLayout(
            initial_layout=Layout(dict(zip(inputs, entry, strict=True))),
            input_qubit_mapping={qubit: index for index, qubit in enumerate(inputs)},
            final_layout=Layout({result.qubits[start]: end for start, end in zip(entry, exit, strict=True)}),
            _input_qubit_count=self.n,
            _output_qubit_list=result.qubits,
        )


def rewriting(rule):
    """The pass that writes the steps ``rule(step)`` in place of each one of its result."""

    class Rewriting(Reference):
        def all_steps(self):
            return [new for step in super().all_steps() for new in rule(step)]

    return Rewriting


def replacing(old, new):
    return rewriting(lambda step: [step._replace(name=new) if step.name == old else step])


def dropping(is_dropped):
    """The pass that loses some steps of its input."""

    class Dropping(Reference):
        def take(self, step):
            if not is_dropped(step):
                super().take(step)

    return Dropping


def looking_past(earlier_name, name):
    """The pass that believes that these two commute."""

    class LookingPast(Reference):
        def commutes(self, earlier, step):
            return (earlier.name, step.name) == (earlier_name, name) or super().commutes(earlier, step)

    return LookingPast


class PhaseLost(Reference):
    def all_steps(self):
        steps = super().all_steps()
        self.phase = 0
        return steps


class CancelsTwoS(Reference):
    def cancels(self, earlier, step):
        return (step.name == "s" and earlier == step) or super().cancels(earlier, step)


class CancelsOppositeCX(Reference):
    def cancels(self, earlier, step):
        return INVERSES.get(earlier.name) == step.name and set(earlier.qubits) == set(step.qubits)


class FinalLayoutLost(Reference):
    def layout(self, result):
        self.places = self.entry
        return super().layout(result)


class FinalLayoutInverted(Reference):
    """Right for one SWAP, which is its own inverse."""

    def layout(self, result):
        start_of = dict(zip(self.places, self.entry, strict=True))
        self.places = [start_of[start] for start in self.entry]
        return super().layout(result)


class AncillaLeftAtOne(Reference):
    def all_steps(self):
        steps = super().all_steps()
        return [*steps, Step("x", (self.n,))] if self.circuit.num_clbits else steps


class MeasuresBeforeRouting(Reference):
    def placed(self, step):
        if step.name == "measure":
            return step._replace(qubits=(self.entry[step.qubits[0]],))
        return super().placed(step)


class MeasurementsMovedToTheEnd(Reference):
    def all_steps(self):
        return sorted(super().all_steps(), key=lambda step: step.name == "measure")


class ClbitsInOrderOfUse(Reference):
    def all_steps(self):
        clbits = iter(range(self.circuit.num_clbits))
        return [step._replace(clbits=(next(clbits),)) if step.clbits else step for step in super().all_steps()]


class SecondMeasurementDropped(Reference):
    def take(self, step):
        is_repeat = step.name == "measure" and self.steps and self.steps[-1][:2] == self.placed(step)[:2]
        if not is_repeat:
            super().take(step)
