"""Lowering a Qiskit circuit. A gate counts for what its matrix or definition is, never for its name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from qiskit import circuit as qc
from qiskit.circuit.classical import expr
from qiskit.circuit.library import Initialize, get_standard_gate_name_mapping

from tg_quantum._limits import require
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters.qiskit._assembly import Assembler, Collapse, Flow, Item, is_not_clifford
from tg_quantum.adapters.qiskit._flow import Assignment, Block, Branch, Jump, Loop, LoweredQiskit, Node, mark_readout
from tg_quantum.adapters.qiskit._merging import Place, Step, not_clifford
from tg_quantum.adapters.qiskit._objects import logical_positions, to_qiskit_circuit
from tg_quantum.adapters.qiskit._operations import (
    clifford_circuit,
    definition_of,
    matrix_of,
    prepared_factors,
    prepares_from_zero,
)
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._gates import GATES
from tg_quantum.errors import NotCliffordError, NotStabilizerError, TwoGraphError
from tg_quantum.simulation._program import repeated
from tg_quantum.simulation._simulation import RunSettings

_WIDEST_TRIED_WHOLE = 6
_MOST_WAITING = 64
"""Items are handed on in small batches; a long list of them would keep the garbage collector busy."""
_MOST_UNROLLED = 100_000
_STANDARD = get_standard_gate_name_mapping()


@lru_cache(maxsize=1 << 12)
def _standard_step(name: str, *params: float) -> Step | None:
    gate = _STANDARD[name]
    matrix = matrix_of(gate.base_class(*params)) if 1 <= gate.num_qubits <= 2 else None
    if matrix is None:
        return None
    if name in ("cx", "cy", "cz", "swap"):
        return Step(matrix, ((GATES[name.upper()], 0, 1),))
    return Step.of(matrix)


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


class _Flattener:
    """Expands a circuit into a list of items on the outermost circuit's qubits and bits."""

    def __init__(self) -> None:
        self.assembler = Assembler()
        self._sizes: dict[tuple[str, int], int] = {}
        self._used: set[int] = set()
        self._depth = self._loops = self._expanded = self._undecided = 0

    @property
    def items(self) -> list[Item]:
        return self.assembler.items

    def circuit(self, circuit: Any, qubits: Sequence[int], clbits: Sequence[int], outer: Place | None) -> None:
        require("nesting", self._depth, "the depth of nested gates and blocks")
        self._expanded += len(circuit.data)
        require("instructions", self._expanded, "the number of instructions in the circuit")
        self._depth += 1
        self.items.append(float(circuit.global_phase))
        qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
        scope = dict(zip(circuit.clbits, clbits, strict=True))
        items = self.items
        for position, instruction in enumerate(circuit.data):
            if len(items) > _MOST_WAITING and not self._undecided:
                self.assembler.drain()
            on, place = [qubit_of[qubit] for qubit in instruction.qubits], Place(circuit, position, outer)
            step = None
            if instruction.is_standard_gate():
                step = _standard_step(instruction.name, *map(float, instruction.params))
            if step is not None:
                items.append((step, on, place))
            elif isinstance(instruction.operation, qc.Barrier | qc.Delay):
                continue
            else:
                self._operation(instruction.operation, on, [scope[bit] for bit in instruction.clbits], scope, place)
            self._used.update(on)
        self._depth -= 1

    def _operation(self, op: Any, on: list[int], bits: list[int], scope: dict[Any, int], place: Place) -> None:
        if isinstance(op, qc.Measure | qc.Reset):
            self.items.append(Collapse(on[0], bits[0] if bits else None))
        elif isinstance(op, qc.Store):
            self.items.append(Flow(Assignment(op.lvalue, op.rvalue, scope), []))
        elif isinstance(op, qc.BreakLoopOp | qc.ContinueLoopOp):
            self.items.append(Flow(Jump(isinstance(op, qc.BreakLoopOp)), None))
        elif isinstance(op, qc.BoxOp):
            self.circuit(op.body, on, bits, place)
        elif isinstance(op, qc.ForLoopOp):
            self._for_loop(op, on, bits, place)
        elif isinstance(op, qc.WhileLoopOp):
            body = self._body(op.blocks[0], on, bits, place, loops=True)
            self.items.append(Flow(Loop([body], condition=op.condition, scope=scope), on))
        elif isinstance(op, qc.IfElseOp | qc.SwitchCaseOp):
            is_if = isinstance(op, qc.IfElseOp)
            cases = zip(([True], [False]), op.blocks, strict=False) if is_if else op.cases_specifier()
            bodies = [(values, self._body(block, on, bits, place)) for values, block in cases]
            branch = Branch(op.condition if is_if else op.target, scope, bodies)
            self.items.append(Flow(branch, None if any(map(_jumps, op.blocks)) else on))
        elif isinstance(op, Initialize) or (prepares_from_zero(op) and not self._loops and self._used.isdisjoint(on)):
            self._prepare(op, on, place)
        else:
            self._gate(op, on, bits, place)

    def _body(self, block: Any, on: list[int], bits: list[int], place: Place, loops: bool = False) -> list[Node]:
        outside, self.assembler = self.assembler, Assembler()
        self._loops += loops
        self.circuit(block, on, bits, place)
        self._loops -= loops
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
            if len(nodes) == 1 and isinstance(only := nodes[0], Block) and not only.measured:
                self.items.append(Flow(Block(repeated(only.program, times), only.angle * times, []), on))
            elif nodes:
                self.items.append(Flow(Loop([nodes], times), on))
            if not jumps:
                self.circuit(body, on, bits, place)
            return
        require("instructions", size, "the number of instructions in the unrolled loop")
        passes = []
        for value in values:
            bound = body.assign_parameters({variable: value}) if varies and not is_variable else body
            start: list[Node] = [Assignment(variable, expr.lift(value, variable.type), {})] if is_variable else []
            if jumps:
                passes.append(start + self._body(bound, on, bits, place, loops=True))
            else:
                self.items.extend(Flow(node, []) for node in start)
                self.circuit(bound, on, bits, place)
        if passes:
            self.items.append(Flow(Loop(passes), on))

    def _prepare(self, op: Any, on: list[int], place: Place) -> None:
        if isinstance(op, Initialize):
            self.items.extend(Collapse(qubit, None) for qubit in on)
        for vector, span in prepared_factors(op):
            try:
                state = state_of_vector(as_vector(vector))
            except NotStabilizerError as error:
                raise NotCliffordError(f"{place}: {error}") from None
            self.circuit(to_qiskit_circuit(state), [on[i] for i in span], [], place)

    def _size(self, op: Any, depth: int) -> int:
        """An estimate of the operations inside, found without expanding any named gate twice."""
        require("nesting", depth, "the depth of nested gates and blocks")

        def inside(circuit: Any) -> int:
            return sum(1 if i.is_standard_gate() else self._size(i.operation, depth + 1) for i in circuit.data)

        if isinstance(op, qc.ControlFlowOp):
            passes = _length(op.params[0]) if isinstance(op, qc.ForLoopOp) else 1
            return passes * max([1, *map(inside, op.blocks)])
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
        require("instructions", self._size(op, self._depth), f"the number of instructions inside {op.name}")
        has_matrix = hasattr(op, "__array__") or isinstance(op, qc.AnnotatedOperation)
        small = 1 <= len(on) <= _WIDEST_TRIED_WHOLE
        if has_matrix and small and self._whole(op, on, place):
            return
        definition = definition_of(op)
        if definition is None:
            if not self._whole(op, on, place):
                if has_matrix:
                    raise not_clifford(place)
                raise NotCliffordError(f"{place} has no matrix and no definition; define it, or remove it")
            return
        # Parts that are not Clifford may still make a Clifford whole, so a narrow gate's parts wait.
        start, undecided = len(self.items), small and not has_matrix
        self._undecided += undecided
        self.circuit(definition, on, bits, place)
        self._undecided -= undecided
        if undecided and any(map(is_not_clifford, inside := self.items[start:])):
            del self.items[start:]
            if not self._whole(op, on, place):
                self.items.extend(inside)

    def _whole(self, op: Any, on: list[int], place: Place) -> bool:
        """Take an operation by its matrix, if it is narrow enough to merge, or is Clifford."""
        matrix = matrix_of(op) if on else None
        if matrix is None:
            return False
        if len(on) <= 2:
            self.items.append((Step.of(matrix), on, place))
        elif (circuit := clifford_circuit(matrix)) is not None:
            self.circuit(circuit, on, [], place)
        else:
            return False
        return True


def lower_qiskit(circuit: Any, settings: RunSettings) -> LoweredQiskit:
    n = as_num_qubits(circuit.num_qubits)
    flattener = _Flattener()
    try:
        flattener.circuit(circuit, range(n), range(circuit.num_clbits), None)
    except TypeError:
        if not circuit.num_parameters:
            raise
        names = ", ".join(parameter.name for parameter in circuit.parameters[:8])
        raise TwoGraphError(f"the circuit has unbound parameters ({names}); use assign_parameters first") from None
    nodes = flattener.assembler.finish()
    if circuit.num_clbits and not settings.keep_readout:
        mark_readout(nodes, np.zeros(n, np.bool_), set())
    return LoweredQiskit(n, circuit.num_clbits, nodes, None if settings.physical else logical_positions(circuit))
