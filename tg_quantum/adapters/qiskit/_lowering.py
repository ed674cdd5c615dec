"""Lowering a Qiskit circuit. A gate counts for what its matrix or definition is, never for its name."""

from __future__ import annotations

import cmath
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit.classical import expr
from qiskit.circuit.library import Initialize

from tg_quantum._support._limits import require
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters.qiskit._assembly import Assembler, Collapse, Flow, Item
from tg_quantum.adapters.qiskit._blocks import identity, then
from tg_quantum.adapters.qiskit._classical import QiskitExpression
from tg_quantum.adapters.qiskit._instructions import Computation, does_nothing, measures_product
from tg_quantum.adapters.qiskit._merging import WIDEST_BLOCK
from tg_quantum.adapters.qiskit._objects import layout_of, to_qiskit_circuit
from tg_quantum.adapters.qiskit._operations import (
    Matrices,
    definition_of,
    has_own_matrix,
    prepared_factors,
    prepares_from_zero,
)
from tg_quantum.adapters.qiskit._places import Place, not_clifford
from tg_quantum.adapters.qiskit._steps import Step, standard_step
from tg_quantum.circuit._liveness import leave_out_final_readout
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import (
    Assignment,
    Block,
    Branch,
    Case,
    CountedLoop,
    Jump,
    Mark,
    Node,
    WhileLoop,
)
from tg_quantum.circuit._program import repeated
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._gates import GATES, QISKIT_NAMES
from tg_quantum.errors import NotCliffordError, NotStabilizerError, TwoGraphError
from tg_quantum.simulation._settings import RunSettings

_WIDEST_TRIED_WHOLE = 6
_PLAIN = {name: GATES[ours] for name, ours in QISKIT_NAMES.items()}
_MOST_UNROLLED = 100_000
_LONGEST_UNMERGED = 64


def _jumps(circuit: Any) -> bool:
    """Whether a loop's body holds a break or a continue of that loop."""
    return any(
        isinstance(operation, qc.BreakLoopOp | qc.ContinueLoopOp)
        or (isinstance(operation, qc.IfElseOp | qc.SwitchCaseOp | qc.BoxOp) and any(map(_jumps, operation.blocks)))
        for operation in (item.operation for item in circuit.data if not item.is_standard_gate())
    )


def _length(values: Any) -> int:
    if isinstance(values, range):
        return max(0, -((values.start - values.stop) // values.step))
    if not isinstance(values, Sequence):
        raise TwoGraphError("a for loop must run over a range or a list of integers that is known beforehand")
    return len(values)


def _moved(items: list[Item], to: Mapping[int, int] | Sequence[int], place: Place) -> list[Item]:
    """The gates and phases of one use of a definition, for another use."""
    return [
        (item[0], [to[q] for q in item[1]], place if item[0].word else item[2]._replace(outer=place))
        if isinstance(item, tuple)
        else item
        for item in items
    ]


class _Flattener:
    """Expands a circuit into a list of items on the outermost circuit's qubits and bits."""

    def __init__(self, tolerance: float, marks: str | None) -> None:
        self._marks = marks
        self.assembler = Assembler(tolerance)
        self._tolerance = tolerance
        self._matrices = Matrices()
        self._sizes: dict[tuple[str, int], int] = {}
        self._expansions: dict[int, tuple[Any, list[Item]]] = {}
        """For each gate that has been expanded, its items on its own qubits."""
        self.used: set[int] = set()
        """The qubits that may not be in |0⟩."""
        self._depth = self._expanded = self._holding = self._preparations = self._reuses = 0

    @property
    def items(self) -> list[Item]:
        return self.assembler.items

    def _count(self, instructions: int) -> None:
        self._expanded += instructions
        require("instructions", self._expanded, "the number of instructions in the circuit")

    def circuit(self, circuit: Any, qubits: Sequence[int], clbits: Sequence[int], outer: Place | None) -> None:
        require("nesting", self._depth, "the depth of nested gates and blocks")
        self._count(len(circuit.data))
        self._depth += 1
        self.items.append(float(circuit.global_phase))
        qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
        scope = dict(zip(circuit.clbits, clbits, strict=True))
        items = self.items
        for position, instruction in self._beyond_plain_gates(circuit, qubit_of, outer):
            on, place = [qubit_of[qubit] for qubit in instruction.qubits], Place(circuit, position, outer)
            step = None
            if instruction.is_standard_gate():
                step = standard_step(instruction.name, self._tolerance, *map(float, instruction.params))
            if step is not None:
                items.append((step, on, place))
            elif isinstance(op := instruction.operation, qc.Reset):
                items.append(Collapse(on, None))
                self.used.difference_update(on)
                continue
            elif does_nothing(op):
                continue
            else:
                self._operation(op, on, [scope[bit] for bit in instruction.clbits], scope, place)
            self.used.update(on)
        self._depth -= 1

    def _beyond_plain_gates(
        self, circuit: Any, qubit_of: dict[Any, int], outer: Place | None
    ) -> Iterator[tuple[int, Any]]:
        """Each instruction with its position, but for most of a circuit: Clifford gates that can go straight out."""
        assembler, plain, use = self.assembler, {} if self._marks in ("instruction", "gate") else _PLAIN, self.used.add
        is_open, merger = not (self._holding or assembler.is_stuck), assembler.merger
        for position, instruction in enumerate(circuit.data):
            if is_open and assembler.items:
                assembler.drain()
                is_open = not assembler.is_stuck
            if is_open and (gate := plain.get(instruction.name)) is not None and instruction.is_standard_gate():
                qubits = instruction.qubits
                a, b = qubit_of[qubits[0]], qubit_of[qubits[-1]]
                if not merger.held or not (a in merger.held or b in merger.held):
                    merger.builder.code.fromlist([gate, a, b, 0])
                    use(a)
                    use(b)
                    continue
            yield position, instruction
            if self._is_marked(instruction):
                assembler.items.append(Flow(Mark(Place(circuit, position, outer).top), []))
            is_open = not (self._holding or assembler.is_stuck)

    def _is_marked(self, instruction: Any) -> bool:
        if self._marks == "tick":
            return bool(instruction.name == "barrier")
        passive = ("barrier", "delay", "computation")
        return self._marks is not None and instruction.name not in passive and not instruction.is_control_flow()

    def _operation(self, op: Any, on: list[int], bits: list[int], scope: dict[Any, int], place: Place) -> None:
        self._preparations += prepares_from_zero(op)
        if isinstance(op, qc.Measure):
            self.items.append(Collapse(on, bits[0]))
        elif isinstance(op, Computation):
            self.items.append(op)
        elif measures_product(op):
            label = op.pauli().to_label()
            self.items.append(Collapse(on, bits[0], label.lstrip("-")[::-1], label.startswith("-")))
        elif isinstance(op, qc.Store):
            self.items.append(
                Flow(Assignment(QiskitExpression(op.lvalue, scope), QiskitExpression(op.rvalue, scope)), [])
            )
        elif isinstance(op, qc.BreakLoopOp | qc.ContinueLoopOp):
            self.items.append(Flow(Jump(isinstance(op, qc.BreakLoopOp)), None))
        elif isinstance(op, qc.BoxOp):
            self.circuit(op.body, on, bits, place)
        elif isinstance(op, qc.ForLoopOp):
            self._for_loop(op, on, bits, place)
        elif isinstance(op, qc.WhileLoopOp):
            body = self._body(op.blocks[0], on, bits, place, loops=True)
            self.items.append(Flow(WhileLoop(QiskitExpression(op.condition, scope), body), on))
        elif isinstance(op, qc.IfElseOp | qc.SwitchCaseOp):
            is_if = isinstance(op, qc.IfElseOp)
            cases = zip(([True], [False]), op.blocks, strict=False) if is_if else op.cases_specifier()
            bodies = [
                Case(values, self._body(block, on, bits, place), qc.CASE_DEFAULT in values) for values, block in cases
            ]
            branch = Branch(QiskitExpression(op.condition if is_if else op.target, scope), bodies)
            self.items.append(Flow(branch, None if any(map(_jumps, op.blocks)) else on))
        elif isinstance(op, Initialize) or (prepares_from_zero(op) and self.used.isdisjoint(on)):
            self._prepare(op, on, place)
        else:
            self._gate(op, on, bits, place)

    def _body(self, block: Any, on: list[int], bits: list[int], place: Place, loops: bool = False) -> list[Node]:
        outside, self.assembler = self.assembler, Assembler(self._tolerance)
        self.used.update(on * loops)
        used_before = self.used.intersection(on)
        self.circuit(block, on, bits, place)
        self.used |= used_before
        inside, self.assembler = self.assembler, outside
        return inside.finish()

    def _for_loop(self, op: Any, on: list[int], bits: list[int], place: Place) -> None:
        values, variable, body = op.params
        count, size = _length(values), self._size(op, self._depth)
        require("operations", size, "the number of operations to run")
        is_variable = isinstance(variable, expr.Var)
        varies = is_variable or (variable is not None and variable in body.parameters)
        jumps = _jumps(body)
        if not varies and count and (jumps or size > _MOST_UNROLLED):
            # The last pass stays outside the loop if it can, since it may hold the final read-out.
            times = count if jumps else count - 1
            nodes = self._body(body, on, bits, place, loops=True) if times else []
            if len(nodes) == 1 and isinstance(only := nodes[0], Block) and not only.effects:
                program = repeated(only.program, times)
                self.items.append(Flow(Block(program, only.angle * times, only.rounding * times), on))
            elif nodes:
                self.items.append(Flow(CountedLoop([nodes], times), on))
            if not jumps:
                self.circuit(body, on, bits, place)
            return
        require("instructions", size, "the number of instructions in the unrolled loop")
        passes = []
        for value in values:
            bound = body.assign_parameters({variable: value}) if varies and not is_variable else body
            start: list[Node] = []
            if is_variable:
                constant = expr.lift(value, variable.type)
                start.append(Assignment(QiskitExpression(variable, {}), QiskitExpression(constant, {})))
            if jumps:
                passes.append(start + self._body(bound, on, bits, place, loops=True))
            else:
                self.items.extend(Flow(node, []) for node in start)
                self.circuit(bound, on, bits, place)
        if passes:
            self.items.append(Flow(CountedLoop(passes), on))

    def _prepare(self, op: Any, on: list[int], place: Place) -> None:
        if isinstance(op, Initialize):
            self.items.extend(Collapse([qubit], None) for qubit in on)
        for vector, span in prepared_factors(op):
            try:
                state = state_of_vector(as_vector(vector), self._tolerance)
            except NotStabilizerError as error:
                raise NotCliffordError(f"{place}: {error}") from None
            self._unmarked(to_qiskit_circuit(state), [on[i] for i in span], [], place)

    def _unmarked(self, definition: Any, on: list[int], bits: list[int], place: Place) -> None:
        marks, self._marks = self._marks, None
        self.circuit(definition, on, bits, place)
        self._marks = marks

    def _size(self, op: Any, depth: int) -> int:
        """An estimate of the operations inside, found without expanding any named gate twice."""
        require("nesting", depth, "the depth of nested gates and blocks")

        def inside(circuit: Any) -> int:
            return sum(1 if i.is_standard_gate() else self._size(i.operation, depth + 1) for i in circuit.data)

        if isinstance(op, qc.ControlFlowOp):
            passes = _length(op.params[0]) if isinstance(op, qc.ForLoopOp) else 1
            return passes * max([1, *map(inside, op.blocks)])
        if isinstance(op, qc.AnnotatedOperation):
            return self._size(op.base_op, depth + 1)
        key = op.name, op.num_qubits
        if key not in self._sizes:
            # Only users' own gates nest without bound; the library's would be synthesised just to be counted.
            in_library = str(getattr(op, "base_class", type(op)).__module__).startswith(
                ("qiskit.circuit.library", "qiskit.quantum_info")
            )
            definition = None if in_library else getattr(op, "definition", None)
            self._sizes[key] = 1 if definition is None else inside(definition)
        return self._sizes[key]

    def _gate(self, op: Any, on: list[int], bits: list[int], place: Place) -> None:
        if id(op) in self._expansions:
            known = self._expansions[id(op)][1]
            self._count(len(known))
            self._reuses += 1
            self.items.extend(_moved(known, on, place))
            return
        size = self._size(op, self._depth)
        require("instructions", size, f"the number of instructions inside {op.name}")
        if size > _MOST_UNROLLED and len(on) > _WIDEST_TRIED_WHOLE:
            self._expand(op, on, bits, place)
            return
        start, preparations, reuses = len(self.items), self._preparations, self._reuses
        self._holding += 1
        self._expand(op, on, bits, place)
        self._holding -= 1
        inside = self.items[start:]
        if all(isinstance(item, tuple | float) for item in inside) and preparations == self._preparations:
            self.items[start:] = inside = self._merged(inside, on, place, self._reuses > reuses)
            if len(self._expansions) > _MOST_UNROLLED:
                self._expansions.clear()
            self._expansions[id(op)] = op, _moved(inside, {qubit: k for k, qubit in enumerate(on)}, place)

    def _merged(self, items: list[Item], on: list[int], place: Place, multiplies: bool) -> list[Item]:
        """A narrow gate's parts as one step, if they are Clifford only together, or many through other gates."""
        exact = all(item[0].word for item in items if isinstance(item, tuple))
        many = multiplies and len(items) > _LONGEST_UNMERGED
        if not 1 <= len(on) <= _WIDEST_TRIED_WHOLE or len(items) == 1 or (exact and not many):
            return items
        matrix = cmath.exp(1j * sum(item for item in items if isinstance(item, float))) * identity(len(on))
        for step, qubits, _ in (item for item in items if isinstance(item, tuple)):
            matrix = then(matrix, step.matrix, [on.index(qubit) for qubit in qubits])
        whole = Step.of(matrix, self._tolerance)
        return [(whole, on, place)] if whole.word or (many and not exact and len(on) <= WIDEST_BLOCK) else items

    def _expand(self, op: Any, on: list[int], bits: list[int], place: Place) -> None:
        whole = self._whole(op) if has_own_matrix(op) and len(on) <= _WIDEST_TRIED_WHOLE else None
        if whole is None or not (whole.word or len(on) <= WIDEST_BLOCK):
            if (definition := definition_of(op)) is not None:
                self._unmarked(definition, on, bits, place)
                return
            whole = whole or self._whole(op)
        if whole is not None and (whole.word or len(on) <= WIDEST_BLOCK):
            self.items.append((whole, on, place))
        elif has_own_matrix(op):
            raise not_clifford(place, self._tolerance, whole.distance if whole else math.inf)
        else:
            raise NotCliffordError(f"{place} has no matrix and no definition; define it, or remove it")

    def _whole(self, op: Any) -> Step | None:
        matrix = self._matrices.of(op) if op.num_qubits else None
        return None if matrix is None else Step.of(matrix, self._tolerance)


def _fingerprint(nodes: list[Node], num_qubits: int) -> int:
    """A checksum of the instructions, and of the kinds of node between them."""
    checksum = num_qubits
    for node in walk(nodes, EveryNode()):
        content = node.program.code.data if isinstance(node, Block) else type(node).__name__.encode()
        checksum = zlib.crc32(content, checksum)
    return checksum


def lower_qiskit(circuit: Any, settings: RunSettings, *, keep_products: bool = False) -> LoweredCircuit:
    """With ``keep_products``, only measurements of Z on one qubit can be read-out."""
    n = as_num_qubits(circuit.num_qubits)
    flattener = _Flattener(settings.tolerance, settings.marks)
    if settings.initial is not None:
        flattener.used.update(range(n))
    try:
        flattener.circuit(circuit, range(n), range(circuit.num_clbits), None)
    except TypeError:
        if not circuit.num_parameters:
            raise
        names = ", ".join(parameter.name for parameter in circuit.parameters[:8])
        raise TwoGraphError(f"the circuit has unbound parameters ({names}); use assign_parameters first") from None
    nodes = flattener.assembler.finish()
    if circuit.num_clbits and not settings.keep_readout:
        leave_out_final_readout(nodes, n, keep_products=keep_products)
    layout = None if settings.physical else layout_of(circuit)
    if settings.marks and layout is not None and layout.entry != layout.exit:
        raise TwoGraphError(
            "routing moves the logical qubits as this circuit runs; use layout='physical' for its steps"
        )
    return LoweredCircuit(
        num_qubits=n,
        nodes=nodes,
        fingerprint=_fingerprint(nodes, n),
        num_clbits=circuit.num_clbits,
        layout=layout,
        tolerance=settings.tolerance,
    )
