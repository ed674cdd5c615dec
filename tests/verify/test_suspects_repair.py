"""Whatever a suspect says repairs the circuit, when a user does it. Stim's and Qiskit's tableaux are the judges.

A circuit is written here as a list of Stim's lines and of blocks, from which each library's own circuit is made. The
printed advice is read back by its words and carried out on that list, as a user would.
"""

import copy
import re
from dataclasses import dataclass

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import PermutationGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_clifford
from qiskit.transpiler import CouplingMap

import tg_quantum as tg
from tg_quantum.adapters.qiskit import _control_flow
from tg_quantum.circuit import _unrolling

STIM_GATES = sorted(name for name, gate in stim.gate_data().items() if gate.is_unitary)
IN_QISKIT = {"X": "x", "Y": "y", "Z": "z", "H": "h", "S": "s", "S_DAG": "sdg", "SQRT_X": "sx", "CX": "cx", "CZ": "cz"}
IN_QISKIT |= {"CY": "cy", "SWAP": "swap"}

ADVICE = re.compile(r"Inserting `(?P<gates>.+?)` (?P<where>.+?),? makes the circuits equal")


@dataclass
class Block:
    kind: str
    """A loop or a box; or else the name of a gate, whose body is on its own qubits."""
    body: list
    passes: int = 1
    qubits: tuple = ()


def random_line(rng, n, names):
    name = str(rng.choice(names))
    if name.startswith("SPP"):
        factors = [f"{rng.choice(list('XYZ'))}{qubit}" for qubit in rng.choice(n, rng.integers(1, n + 1), False)]
        return f"{name} {rng.choice(['', '!'])}{'*'.join(factors)}"
    width = 2 if stim.gate_data(name).is_two_qubit_gate else 1
    return " ".join([name, *map(str, rng.choice(n, width, replace=False))])


def random_body(rng, n, names, kinds=(), depth=2):
    body = [random_line(rng, n, names) for _ in range(rng.integers(3, 9))]
    for kind in kinds if depth else ():
        if rng.random() < 0.3 * depth + 0.2:
            passes = int(rng.integers(2, 5)) if kind == "loop" else 1
            body.insert(rng.integers(len(body) + 1), Block(kind, random_body(rng, n, names, kinds, depth - 1), passes))
    return body


def bodies_in(body):
    yield body
    for item in body:
        if isinstance(item, Block):
            yield from bodies_in(item.body)


def without_a_gate(rng, circuit):
    faulty = copy.deepcopy(circuit)
    bodies = list(bodies_in(faulty))
    body = bodies[rng.integers(len(bodies))]
    del body[rng.choice([index for index, item in enumerate(body) if isinstance(item, str)])]
    return faulty


def moved(line, qubits):
    name, *targets = line.split()
    return " ".join([name, *(str(qubits[int(target)]) for target in targets)])


def flat(body):
    lines = []
    for item in body:
        if isinstance(item, str):
            lines.append(item)
        elif item.qubits:
            lines += [moved(line, item.qubits) for line in flat(item.body)]
        else:
            lines += flat(item.body) * item.passes
    return lines


def tableau(body, n):
    return stim.Circuit("\n".join([f"I {n - 1}", *flat(body)])).to_tableau()


def stim_text(body):
    return "\n".join(
        item if isinstance(item, str) else f"REPEAT {item.passes} {{\n{stim_text(item.body)}\n}}" for item in body
    )


def in_qiskit(body, n):
    circuit = QuantumCircuit(n)
    for item in body:
        if isinstance(item, str):
            name, *targets = item.split()
            getattr(circuit, IN_QISKIT[name])(*map(int, targets))
        elif item.kind == "loop":
            circuit.for_loop(range(item.passes), None, in_qiskit(item.body, n), range(n), [])
        elif item.kind == "box":
            circuit.box(in_qiskit(item.body, n), range(n), [])
        else:
            definition = in_qiskit(item.body, len(item.qubits))
            definition.name = item.kind
            circuit.append(definition.to_gate(), item.qubits)
    return circuit


def advice_in(comparison):
    """Each printed repair as Stim's lines, with the words that say where it goes."""
    found = [(advice["gates"].split("; "), advice["where"]) for advice in ADVICE.finditer(str(comparison))]
    assert found
    return found


def edited_once(body, steps, repair):
    """Insert at one place. ``steps`` are (instruction, pass), from the outermost inwards, and then the last count."""
    if len(steps) == 1:
        return [*body[: steps[0]], *repair, *body[steps[0] :]]
    (number, this_pass), *rest = steps
    block = body[number - 1]
    inside = [moved(line, block.qubits) for line in block.body] if block.qubits else block.body
    passes = [inside] * block.passes
    passes[this_pass - 1] = edited_once(inside, rest, repair)
    return [*body[: number - 1], *(Block("box", one) for one in passes), *body[number:]]


def follow_for_qiskit(circuit, repair, where):
    """The circuit after a user has followed advice on its Qiskit form."""
    circuit = copy.deepcopy(circuit)
    count = 0 if where.startswith("at the start") else int(re.match(r"after gate (\d+)", where)[1])
    definition = re.search(r"of the definition of `(\w+)`", where)
    if definition:
        blocks = [item for body in bodies_in(circuit) for item in body if isinstance(item, Block)]
        for block in blocks:
            if block.kind == definition[1]:
                block.body = edited_once(block.body, [count], repair)
        return circuit

    holders = re.findall(r"(?:in pass (\d+) alone )?of the \S+ that is gate (\d+)", where)[::-1]
    if "in every pass" not in where:
        return edited_once(circuit, [*((int(number), int(which or 1)) for which, number in holders), count], repair)
    body = circuit
    for _, number in holders:
        body = body[int(number) - 1].body
    body[count:count] = repair
    return circuit


def follow_for_stim_file(text, repair, where):
    """The circuit after a user has followed advice on a file that has one gate on each line."""
    lines = text.split("\n")
    if "in every pass" not in where:
        count = 0 if where == "at the start" else int(re.search(r"gate (\d+)", where)[1])
        gates = [one for line in stim.Circuit(text).flattened() for one in single_gates(line)]
        return stim.Circuit("\n".join([*gates[:count], *repair, *gates[count:]]))
    line = int(re.search(r"line (\d+)", where)[1])
    inner_loop = re.match(r"after the inner loop that ends with gate (\d+)", where)
    if inner_loop:
        start = line
        while not closes_after(lines[start:line], int(inner_loop[1])):
            line += 1
    return stim.Circuit("\n".join([*lines[:line], *repair, *lines[line:]]))


def closes_after(lines, count):
    text = "\n".join(lines)
    return (
        text.count("{") == text.count("}")
        and sum(len(single_gates(one)) for one in stim.Circuit(text).flattened()) == count
    )


def single_gates(instruction):
    joiner = "*" if instruction.name.startswith("SPP") else " "
    return [f"{instruction.name} {joiner.join(map(target_text, group))}" for group in instruction.target_groups()]


def target_text(target):
    return "!" * target.is_inverted_result_target + target.pauli_type.strip("I") + str(target.value)


def padded(circuit, n):
    return (stim.Circuit(f"I {n - 1}") + circuit).to_tableau()


@pytest.mark.parametrize("seed", range(40))
def test_stims_gates_and_loops(seed, tmp_path):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 7))
    right = random_body(rng, n, STIM_GATES, ["loop"])
    is_unrelated = seed % 4 == 0  # Then it may be narrower too.
    wrong = (
        random_body(rng, int(rng.integers(2, n + 1)), STIM_GATES, ["loop"])
        if is_unrelated
        else without_a_gate(rng, right)
    )
    (path := tmp_path / "wrong.stim").write_text(stim_text(wrong))
    found = tg.compare_circuits(stim.Circuit(stim_text(right)), path)
    assert found.equal_up_to_phase == (tableau(right, n) == tableau(wrong, n)) == (not found.suspects)
    if found.equal_up_to_phase:
        return
    gates = flat(wrong)
    for suspect in found.suspects:
        assert tableau(edited_once(gates, [suspect.start], [str(suspect.repair)]), n) == tableau(right, n)
    for repair, where in advice_in(found):
        assert padded(follow_for_stim_file(stim_text(wrong), repair, where), n) == tableau(right, n)
    assert (
        tg.compare_circuits(stim.Circuit(stim_text(right)), stim.Circuit(stim_text(wrong))).suspects[0].start
        == found.suspects[0].start
    )


@pytest.mark.parametrize("seed", range(60))
def test_qiskits_loops_boxes_and_definitions(seed, monkeypatch):
    if seed >= 40:  # As in a long circuit: loops stay loops, and are unrolled in several slices.
        monkeypatch.setattr(_control_flow, "_MOST_UNROLLED", 10)
        monkeypatch.setattr(_unrolling, "ROWS_PER_SLICE", 7)
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 8))
    right = random_body(rng, n, list(IN_QISKIT), ["loop", "box"])
    definition = random_body(rng, 3, list(IN_QISKIT))
    for body in list(bodies_in(right))[: seed % 3]:
        body.insert(rng.integers(len(body)), Block("mine", definition, 1, tuple(rng.choice(n, 3, False).tolist())))
    wrong = without_a_gate(rng, right)
    if seed % 2:  # The fault is in one pass or one use alone, so the first circuit has it and the second has not.
        lines = flat(right)
        del lines[rng.integers(len(lines))]
        right, wrong = lines, right
    found = tg.compare_circuits(in_qiskit(right, n), in_qiskit(wrong, n))
    assert found.equal_up_to_phase == (tableau(right, n) == tableau(wrong, n))
    if found.equal_up_to_phase:
        return
    for suspect in found.suspects:
        assert tableau(edited_once(wrong, [suspect.start], [str(suspect.repair)]), n) == tableau(right, n)
    for repair, where in advice_in(found):
        assert tableau(follow_for_qiskit(wrong, repair, where), n) == tableau(right, n)
    # One gate was left out, so a repair on one or two qubits must be found.
    assert stim_qubits(advice_in(found)[0][0]) <= 2


def stim_qubits(lines):
    return len({target for line in lines for target in line.split()[1:]})


def qasm_lines(body):
    """Each line of the body in OpenQASM 3, with the list and the index of the item that it begins."""
    for index, item in enumerate(body):
        if isinstance(item, str):
            name, *targets = item.split()
            yield f"{IN_QISKIT[name]} {', '.join(f'q[{target}]' for target in targets)};", body, index
        else:
            yield f"for int i{id(item)} in [1:{item.passes}] {{" if item.kind == "loop" else "box {", body, index
            yield from qasm_lines(item.body)
            yield "}", body, index


@pytest.mark.parametrize("seed", range(20))
def test_openqasms_loops_and_boxes(seed, tmp_path):
    rng = np.random.default_rng(seed)
    right = random_body(rng, 5, list(IN_QISKIT), ["loop", "box"])
    wrong = without_a_gate(rng, right)
    header = 'OPENQASM 3.0; include "stdgates.inc"; qubit[5] q;'
    (path := tmp_path / "wrong.qasm").write_text("\n".join([header, *(line for line, _, _ in qasm_lines(wrong))]))
    found = tg.compare_circuits(in_qiskit(right, 5), path)
    assert found.equal_up_to_phase == (tableau(right, 5) == tableau(wrong, 5))
    if found.equal_up_to_phase:
        return
    for suspect in found.suspects:
        assert tableau(edited_once(flat(wrong), [suspect.start], [str(suspect.repair)]), 5) == tableau(right, 5)
    for repair, where in advice_in(found):
        on_line = re.fullmatch(r"(after|before) each gate that line (\d+) applies", where)
        if on_line:
            repaired = copy.deepcopy(wrong)
            _, body, index = list(qasm_lines(repaired))[int(on_line[2]) - 2]
            index += on_line[1] == "after"
            body[index:index] = repair
        else:
            repaired = follow_for_qiskit(flat(wrong), repair, where)
        assert tableau(repaired, 5) == tableau(right, 5)


def repaired_in_qiskit(circuit, suspect, n):
    repaired = QuantumCircuit(n)
    for position, instruction in enumerate([*circuit.data, None]):
        if position == suspect.start:
            for part in padded(suspect.repair, n).to_circuit():
                for group in part.target_groups():
                    getattr(repaired, part.name.lower())(*(target.value for target in group))
        if instruction is not None:
            repaired.append(instruction.operation, [circuit.find_bit(qubit).index for qubit in instruction.qubits])
    return repaired


def random_qiskit_gates(rng, n, count):
    """Standard gates, with angles at which they are Clifford; and T·T, which is so only as a whole."""
    names = [*IN_QISKIT.values(), "id", "sxdg", "iswap", "dcx", "ecr", "rz", "rx", "u", "rzz", "rxx", "t"]
    circuit = QuantumCircuit(n)
    for name in rng.choice(names, count):
        gate = get_standard_gate_name_mapping()[name]
        qubits = rng.choice(n, gate.num_qubits, replace=False).tolist()
        for _ in range(2 if name == "t" else 1):
            circuit.append(gate.base_class(*(rng.integers(4, size=len(gate.params)) * np.pi / 2)), qubits)
    return circuit


@pytest.mark.parametrize("seed", range(18))
def test_qiskits_gates_in_circuits_and_files_of_unequal_width(seed, tmp_path):
    rng = np.random.default_rng(seed)
    right = random_qiskit_gates(rng, int(rng.integers(2, 5)), 10)
    wrong = random_qiskit_gates(rng, int(rng.integers(2, 5)), 10)
    wrong.barrier()
    n = max(right.num_qubits, wrong.num_qubits)
    given = wrong
    if seed % 3:
        (given := tmp_path / "wrong.qasm").write_text((qasm2 if seed % 3 == 1 else qasm3).dumps(wrong))
    found = tg.compare_circuits(right, given)
    assert found.suspects and str(found).startswith("different operators")
    for suspect in found.suspects:
        assert Operator(repaired_in_qiskit(wrong, suspect, n)).equiv(QuantumCircuit(n).compose(right))


@pytest.mark.parametrize("seed", range(8))
def test_routed_circuits(seed):
    right = random_clifford(4, seed).to_circuit()
    wrong = right.copy()
    del wrong.data[next(index for index in range(seed, 99) if wrong.data[index].name != "swap")]
    options = {"basis_gates": ["rz", "sx", "cx"], "optimization_level": seed % 4, "seed_transpiler": seed}
    routed = transpile(wrong, coupling_map=CouplingMap.from_line(5), **options)
    found = tg.compare_circuits(right, routed)
    assert found.suspects and str(found).startswith("different operators")
    for suspect in found.suspects:
        logical = QuantumCircuit(5)
        logical.append(PermutationGate(routed.layout.initial_index_layout()).inverse(), range(5))
        logical.compose(repaired_in_qiskit(routed, suspect, 5), inplace=True)
        logical.append(PermutationGate(routed.layout.final_index_layout(filter_ancillas=False)), range(5))
        assert Operator(logical).equiv(QuantumCircuit(5).compose(right))
