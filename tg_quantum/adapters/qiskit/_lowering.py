"""Lowering a Qiskit circuit. A gate counts for what its matrix or definition is, never for its name.

There are two stages, which run side by side.

1. *Flattening*, here, turns nested circuits into one list of items (``_items.py``). ``_definitions.py`` expands the
   gates that have a definition, and ``_control_flow.py`` the loops and branches.
2. *Assembly* (``_assembly.py``) turns the items into nodes. On the way it merges gates that are Clifford only together
   (``_merging.py`` and ``_bundles.py``), and refuses those that never become so.

Most of a circuit is usually plain Clifford gates such as ``h`` and ``cx``. Those never become items, but are written
straight to the program.
"""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import circuit as qc
from qiskit.circuit.library import Initialize, StatePreparation

from tg_quantum._support._choices import Marks
from tg_quantum._support._limits import require
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters.qiskit._assembly import Assembler
from tg_quantum.adapters.qiskit._bodies import Body
from tg_quantum.adapters.qiskit._classical import QiskitExpression, Scope
from tg_quantum.adapters.qiskit._control_flow import add_branch, add_for_loop, add_while_loop
from tg_quantum.adapters.qiskit._definitions import GateExpander
from tg_quantum.adapters.qiskit._flattening import Site
from tg_quantum.adapters.qiskit._instructions import Computation, does_nothing, measures_product
from tg_quantum.adapters.qiskit._items import ComputedItem, Flow, Gate, Item, MarkItem, Measurement, Phase, Reset
from tg_quantum.adapters.qiskit._objects import layout_of, to_qiskit_circuit
from tg_quantum.adapters.qiskit._operations import prepared_factors, prepares_from_zero
from tg_quantum.adapters.qiskit._own_gates import OwnGates
from tg_quantum.adapters.qiskit._places import Place
from tg_quantum.adapters.qiskit._positions import InstructionPositions
from tg_quantum.adapters.qiskit._sizes import Sizes
from tg_quantum.adapters.qiskit._unitaries import standard_unitary
from tg_quantum.circuit._liveness import leave_out_final_readout
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Assignment, Computed, Jump, Mark, Node
from tg_quantum.circuit._positions import NESTED, NUMBERED
from tg_quantum.circuit._program import MARK
from tg_quantum.circuit._unrolling import as_one_block
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._gates import GATES, QISKIT_NAMES
from tg_quantum.errors import NotCliffordError, NotStabilizerError, TwoGraphError
from tg_quantum.simulation._settings import RunSettings

_PLAIN = {name: GATES[ours] for name, ours in QISKIT_NAMES.items()}
"""The code of each *plain* gate, by Qiskit's name: a standard gate that is exactly one of ours."""

_NEVER_MARKED = ("barrier", "delay", "computation")
"""A run that pauses after each instruction does not pause after these, which leave the state as it is."""

_MOST_PARAMETERS_NAMED = 8


def lower_qiskit(circuit: qc.QuantumCircuit, settings: RunSettings, *, for_shots: bool = False) -> LoweredCircuit:
    """Lower a circuit. ``for_shots`` is as in ``leave_out_final_readout``.

    With a mark after each gate, the circuit must be unitary, and it becomes one block.
    """
    n = as_num_qubits(circuit.num_qubits)
    nodes = _nodes_of(circuit, settings)
    if circuit.num_clbits and not settings.keep_readout:
        leave_out_final_readout(nodes, n, for_shots=for_shots)
    layout = None if settings.physical else layout_of(circuit)
    if settings.marks and layout is not None and layout.entry != layout.exit:
        raise TwoGraphError(
            "routing moves the logical qubits as this circuit runs; "
            "use layout='physical' (--layout physical) for its steps"
        )
    return LoweredCircuit(
        num_qubits=n,
        nodes=nodes,
        num_clbits=circuit.num_clbits,
        layout=layout,
        tolerance=settings.tolerance,
    )


def _nodes_of(circuit: qc.QuantumCircuit, settings: RunSettings) -> list[Node]:
    own_gates = OwnGates(circuit, settings.tolerance)
    flattener = _Flattener(settings.tolerance, settings.marks, own_gates)
    if settings.initial is not None:
        flattener.used_qubits.update(range(circuit.num_qubits))
    try:
        flattener.add_instructions(circuit, range(circuit.num_qubits), range(circuit.num_clbits), outer=None)
    except TypeError:
        # That is what Qiskit raises when an angle with an unbound parameter is asked for its value.
        if not circuit.num_parameters:
            raise
        names = ", ".join(parameter.name for parameter in circuit.parameters[:_MOST_PARAMETERS_NAMED])
        raise TwoGraphError(f"the circuit has unbound parameters ({names}); use assign_parameters first") from None
    nodes = flattener.assembler.finish()
    if settings.marks != "gate":
        return nodes
    block = as_one_block(nodes)
    block.has_marks = True
    block.positions = InstructionPositions(block.program, flattener.bodies, own_gates.has_opened_all)
    return [block]


class _Flattener:
    """Goes through a circuit and all that is nested in it, and feeds an assembler. It is a ``Flattening``."""

    def __init__(self, tolerance: float, marks: Marks | None, own_gates: OwnGates) -> None:
        self.assembler = Assembler(tolerance, has_mark_items=marks == "gate")
        """The assembler of the innermost body of a loop or a branch, or else that of the whole circuit."""
        self.used_qubits: set[int] = set()
        """The qubits that may not be in |0⟩."""
        self.bodies: list[Body] = []
        """Each circuit so far in which a mark follows each gate."""
        self._body: Body | None = None
        """The innermost of those that we are inside."""
        self._own_gates = own_gates
        self._tolerance = tolerance
        self._marks = marks
        """Where a run pauses. It is None for as long as we are inside a definition."""
        self._expander = GateExpander(tolerance)
        self._sizes = Sizes()
        self._depth = 0
        """The number of circuits that we are inside."""
        self._num_instructions = 0
        """The instructions of all circuits so far, counted each time that they were flattened."""

    @property
    def items(self) -> list[Item]:
        return self.assembler.items

    def size_of(self, operation: qc.Operation) -> int:
        return self._sizes.of(operation, self._depth)

    def count_instructions(self, number: int) -> None:
        self._num_instructions += number
        require("instructions", self._num_instructions, "the number of instructions in the circuit")

    def add_circuit(self, circuit: qc.QuantumCircuit, site: Site, *, is_definition: bool = False) -> None:
        outer_marks = self._marks
        if is_definition:
            self._marks = None
        self.add_instructions(circuit, site.qubits, site.clbits, outer=site)
        self._marks = outer_marks

    def lower_body(self, body: qc.QuantumCircuit, site: Site, *, repeats: bool = False) -> list[Node]:
        if repeats:  # A later pass finds the qubits as an earlier one left them.
            self.used_qubits.update(site.qubits)
        used_before = self.used_qubits.intersection(site.qubits)

        outer_assembler = self.assembler
        self.assembler = Assembler(self._tolerance, has_mark_items=self._marks == "gate")
        self.add_instructions(body, site.qubits, site.clbits, outer=site)
        nodes = self.assembler.finish()
        self.assembler = outer_assembler

        # The body may not run, so its resets do not count.
        self.used_qubits.update(used_before)
        return nodes

    def add_instructions(
        self, circuit: qc.QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int], outer: Site | None
    ) -> None:
        """Flatten a circuit onto these qubits and bits. ``outer`` is the instruction that holds it, if any does."""
        require("nesting", self._depth, "the depth of nested gates and blocks")
        self.count_instructions(len(circuit.data))
        self._depth += 1
        self.items.append(Phase(float(circuit.global_phase)))
        qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
        scope = dict(zip(circuit.clbits, clbits, strict=True))  # The same for the classical bits.

        outer_place = None if outer is None else outer.place
        outer_body = self._body
        body_index = len(self.bodies)
        marks_each_gate = self._marks == "gate"
        kind_of_mark = NUMBERED if outer is None else NESTED
        if marks_each_gate:
            self._begin_body(circuit, qubits, outer)

        # This loop runs once for each gate, so what its fast path needs is looked up beforehand; but not the merger's
        # builder, which is replaced whenever a block ends.
        assembler = self.assembler
        waiting_items = assembler.items
        merger = assembler.merger
        held = merger.held  # The qubits whose gates the merger is holding back until they combine into a Clifford.
        mark_as_used = self.used_qubits.add
        # Draining hands the waiting items to the assembler. The expander caches a gate's expansion by reading its
        # items from this list, so nothing is drained while a definition is open. The phase above then stays in the
        # list, which turns the fast path off for that definition.
        may_drain = self._expander.num_open_gates == 0
        # The fast path ends no block. So if a run pauses after each instruction, an empty table turns it off.
        fast_gates = {} if self._marks == "instruction" else _PLAIN

        for position, instruction in enumerate(circuit.data):
            if waiting_items and may_drain:
                assembler.drain()

            # The fast path. A plain gate goes straight to the program, if nothing must come before it.
            gate_code = None if waiting_items else fast_gates.get(instruction.name)
            if gate_code is not None and instruction.is_standard_gate():
                operands = instruction.qubits
                a = qubit_of[operands[0]]
                b = qubit_of[operands[-1]]
                # While any gate is held, only the assembler can tell whether a mark has a state.
                if not held or (a not in held and b not in held and not marks_each_gate):
                    # This is `builder.emit(gate_code, a, b)`, without the cost of a call.
                    merger.builder.code.fromlist([gate_code, a, b, 0])
                    if marks_each_gate:
                        merger.builder.code.fromlist([MARK, body_index, position + 1, kind_of_mark])
                    mark_as_used(a)
                    mark_as_used(b)
                    continue

            place = Place(circuit, position, outer_place)
            its_qubits = [qubit_of[qubit] for qubit in instruction.qubits]
            # A standard gate is seldom asked for its `operation`, which Qiskit has to build as a Python object.
            unitary = None
            if instruction.is_standard_gate():
                unitary = standard_unitary(instruction.name, self._tolerance, *map(float, instruction.params))
            if unitary is not None:
                waiting_items.append(Gate(unitary, its_qubits, place))
                self.used_qubits.update(its_qubits)
            else:
                its_clbits = [scope[bit] for bit in instruction.clbits]
                self._add_operation(instruction.operation, Site(its_qubits, its_clbits, place), scope)
            if marks_each_gate:
                if instruction.name not in _NEVER_MARKED:
                    waiting_items.append(MarkItem(body_index, position + 1, kind_of_mark))
            elif self._marks is not None and self._pauses_after(instruction):
                waiting_items.append(Flow(Mark(), qubits=[]))
        self._body = outer_body
        self._depth -= 1

    def _begin_body(self, circuit: qc.QuantumCircuit, qubits: Sequence[int], outer: Site | None) -> None:
        if outer is None:
            self._body = Body(circuit, qubits)
        else:
            self._body = Body(circuit, qubits, self._body, outer.place.position, outer.passes, outer.gate_name)
            self.items.append(MarkItem(len(self.bodies), 0, NESTED))
        self.bodies.append(self._body)

    def _pauses_after(self, instruction: qc.CircuitInstruction) -> bool:
        if self._marks == "tick":
            return bool(instruction.name == "barrier")
        return instruction.name not in _NEVER_MARKED and not instruction.is_control_flow()

    def _add_operation(self, operation: qc.Operation, site: Site, scope: Scope) -> None:
        """Add anything but a standard gate on one or two qubits."""
        if isinstance(operation, qc.Reset):
            self.items.append(Reset(site.qubits))
            self.used_qubits.difference_update(site.qubits)
            return
        if does_nothing(operation):
            return

        if isinstance(operation, qc.Measure):
            self.items.append(Measurement(site.qubits, site.clbits[0]))
        elif isinstance(operation, Computation):
            # Qiskit's instruction becomes the effect that a block of the lowered circuit will carry.
            effect = Computed(operation.target, operation.compute, operation.reads)
            self.items.append(ComputedItem(effect))
        elif measures_product(operation):
            label = operation.pauli().to_label()
            letters = label.removeprefix("-")[::-1]  # Qiskit's labels have qubit 0 on the right.
            self.items.append(Measurement(site.qubits, site.clbits[0], letters, is_negative=label.startswith("-")))
        elif isinstance(operation, qc.Store):
            target = QiskitExpression(operation.lvalue, scope)
            value = QiskitExpression(operation.rvalue, scope)
            self.items.append(Flow(Assignment(target, value), qubits=[]))
        elif isinstance(operation, qc.BreakLoopOp | qc.ContinueLoopOp):
            self.items.append(Flow(Jump(leaves_loop=isinstance(operation, qc.BreakLoopOp)), qubits=None))
        elif isinstance(operation, qc.BoxOp):
            self.add_circuit(operation.body, site)
        elif isinstance(operation, qc.ForLoopOp):
            add_for_loop(self, operation, site)
        elif isinstance(operation, qc.WhileLoopOp):
            add_while_loop(self, operation, site, scope)
        elif isinstance(operation, qc.IfElseOp | qc.SwitchCaseOp):
            add_branch(self, operation, site, scope)
        elif isinstance(operation, Initialize):
            self.items.extend(Reset([qubit]) for qubit in site.qubits)
            self._prepare(operation, site)
        elif prepares_from_zero(operation):
            self._expander.num_preparations += 1
            if self.used_qubits.isdisjoint(site.qubits):
                self._prepare(operation, site)
            else:  # On other states than |0…0⟩ it acts as the circuit by which Qiskit defines it.
                self._expander.add(self, operation, site)
        else:
            self._add_gate(operation, site)
        self.used_qubits.update(site.qubits)

    def _add_gate(self, operation: qc.Operation, site: Site) -> None:
        """Add a gate that is known by a matrix or by a definition."""
        definition = self._own_gates.open(operation, self._depth) if self._marks == "gate" else None
        if definition is None:
            self._expander.add(self, operation, site)
        else:
            self.add_circuit(definition, site._replace(gate_name=operation.name))

    def _prepare(self, operation: Initialize | StatePreparation, site: Site) -> None:
        """Prepare the operation's state from |0…0⟩ by our own circuit. Qiskit's need not be Clifford."""
        for vector, positions in prepared_factors(operation):
            try:
                state = state_of_vector(as_vector(vector), self._tolerance)
            except NotStabilizerError as error:
                raise NotCliffordError(f"{site.place}: {error}") from None
            qubits = [site.qubits[position] for position in positions]
            self.add_circuit(to_qiskit_circuit(state), Site(qubits, [], site.place), is_definition=True)
