"""Every named gate as a short list of graph updates.

A gate is a number: a one-qubit Clifford below 192, a two-qubit gate from there on.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, class_of, compose, inverse, omega_power_of, word_of
from tg_quantum.core._rules import add_phase, h, lam, lam_squared, n, n_inverse, s, x, z
from tg_quantum.core._two_qubit import cx, cz, swap
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Ints, Words

FIRST_TWO_QUBIT = 192

_END, _H, _N, _N_DAG, _LAMBDA, _LAMBDA_DAG, _S, _X, _Z, _CZ, _CX, _SWAP = range(12)
_RULE_NAMES = ("", "H", "N", "N_DAG", "LAMBDA", "LAMBDA_DAG", "S", "X", "Z", "CZ", "CX", "SWAP")
_REVERSED = 16
"""Added to a rule that acts on the second qubit, or on the pair the other way round."""

_SHORTCUTS = {
    "X": [_X],
    "Z": [_Z],
    "S": [_S],
    "S_DAG": [_S, _Z],
    "N_DAG": [_N_DAG],
    "LAMBDA": [_LAMBDA],
    "LAMBDA_DAG": [_LAMBDA_DAG],
}

Recipe = tuple[int, list[int]]
"""A power of ω, and rules in the order of application."""


def _one_qubit(element: int) -> Recipe:
    for name, rules in _SHORTCUTS.items():
        if element == NAMED[name]:
            return 0, rules
    if element == NAMED["Y"]:
        return 2, [_Z, _X]
    return omega_power_of(element), [_H if letter == "H" else _N for letter in word_of(element)]


def _in_bases(axes: str, rules: list[int]) -> Recipe:
    """Rules written for Z⊗Z, conjugated so that they act on the Paulis named by ``axes``."""
    power = 0
    for side, axis in zip((0, _REVERSED), axes, strict=True):
        into, back = _one_qubit(TO_Z_BASIS[axis]), _one_qubit(FROM_Z_BASIS[axis])
        power += into[0] + back[0]
        rules = [rule + side for rule in into[1]] + rules + [rule + side for rule in back[1]]
    return power, rules


def _two_qubit() -> dict[str, Recipe]:
    root = [_CZ, _S, _S + _REVERSED]
    root_inverse = [*root, _Z, _Z + _REVERSED]
    recipes = {f"{c}C{t}".removeprefix("Z"): _in_bases(c + t, [_CZ]) for c in "XYZ" for t in "XYZ"}
    for axis in "XYZ":
        recipes[f"SQRT_{axis * 2}"] = _in_bases(axis * 2, root)
        recipes[f"SQRT_{axis * 2}_DAG"] = _in_bases(axis * 2, root_inverse)
    direct = {
        "II": [],
        "CX": [_CX],
        "XCZ": [_CX + _REVERSED],
        "CY": [_S + _REVERSED, _Z + _REVERSED, _CX, _S + _REVERSED],
        "YCZ": [_S, _Z, _CX + _REVERSED, _S],
        "SWAP": [_SWAP],
        "CXSWAP": [_CX, _SWAP],
        "SWAPCX": [_SWAP, _CX],
        "CZSWAP": [_CZ, _SWAP],
        "ISWAP": [*root, _SWAP],
        "ISWAP_DAG": [*root_inverse, _SWAP],
    }
    return recipes | {name: (0, rules) for name, rules in direct.items()}


def _tabulate(recipes: list[Recipe]) -> Ints:
    table = np.zeros((len(recipes), 2 + max(len(rules) for _, rules in recipes)), np.int64)
    for row, (power, rules) in zip(table, recipes, strict=True):
        row[: 1 + len(rules)] = [power, *rules]
    return table


# Each takes Z to its axis and, but for Z itself, X to Z: so a reset in the X or Y basis corrects with Z.
FROM_Z_BASIS = {"X": NAMED["H"], "Y": compose(NAMED["H"], NAMED["S"]), "Z": NAMED["I"]}
TO_Z_BASIS = {axis: inverse(element) for axis, element in FROM_Z_BASIS.items()}

_TWO_QUBIT = _two_qubit()
_TABLE = _tabulate([*map(_one_qubit, range(FIRST_TWO_QUBIT)), *_TWO_QUBIT.values()])

GATES = NAMED | {name: FIRST_TWO_QUBIT + index for index, name in enumerate(_TWO_QUBIT)}
GATES.update(CNOT=GATES["CX"], ZCX=GATES["CX"], ZCY=GATES["CY"], ZCZ=GATES["CZ"], SWAPCZ=GATES["CZSWAP"])


QISKIT_NAMES = {name: name.upper() for name in ("x", "y", "z", "h", "s", "cx", "cy", "cz", "swap", "iswap")}
QISKIT_NAMES.update(id="I", sdg="S_DAG", sx="SQRT_X", sxdg="SQRT_X_DAG", dcx="SWAPCX")
"""Qiskit's gates that have just the matrix of one of Stim's."""

Gates = list[tuple[int, int, int]]
"""Gates in the order in which they act, each as (code, first qubit, second qubit). One qubit is given twice."""

TWO_QUBIT_NAMES = {FIRST_TWO_QUBIT + index: name for index, name in enumerate(_TWO_QUBIT)}
"""Stim's name for each code of a two-qubit gate."""

_EXACT_NAMES = {code: name for name, code in reversed(NAMED.items())}
"""For each one-qubit code that has names, the first of them."""


def is_two_qubit(gate: int) -> bool:
    return gate >= FIRST_TWO_QUBIT


def qubits_of(gate: int, first: int, second: int) -> list[int]:
    """The one or two qubits on which an entry of ``Gates`` acts."""
    return [first, second] if is_two_qubit(gate) else [first]


def stim_name(gate: int) -> str:
    """The name of Stim's gate that equals this one up to a phase."""
    return TWO_QUBIT_NAMES[gate] if is_two_qubit(gate) else CLASS_NAMES[class_of(gate)]


def shown_name(gate: int) -> str:
    """A gate's name in a message: the paper's, if it is one of the paper's own gates, and otherwise Stim's."""
    return _EXACT_NAMES.get(gate) or stim_name(gate)


def parity_gates(paulis: Mapping[int, str]) -> tuple[Gates, Gates]:
    """The gates, with their qubits, that turn a Pauli product into Z on its last qubit; and those that turn it back."""
    *others, last = paulis
    into, back = ([(basis[p], q, q) for q, p in paulis.items() if p != "Z"] for basis in (TO_Z_BASIS, FROM_Z_BASIS))
    gathering = [(GATES["CX"], q, last) for q in others]
    return into + gathering, gathering + back


def normal_forms() -> Ints:
    """For each two-qubit gate: a gate on each qubit, whether (1 + i·ZZ)/√2 follows, two more gates, and a SWAP flag."""
    forms = []
    for power, rules in _TWO_QUBIT.values():
        before, after, entangles, swaps = [NAMED["I"]] * 2, [NAMED["I"]] * 2, False, False
        for rule in rules:
            side, rule = int((rule >= _REVERSED) != swaps), rule % _REVERSED
            if rule < _CZ:
                after[side] = compose(after[side], NAMED[_RULE_NAMES[rule]])
            elif rule == _SWAP:
                swaps = True
            else:  # CZ = ω⁻¹ · (S⊗S) · (1 + i·ZZ)/√2, and CX is CZ between two H on its target.
                turns = [NAMED["H" if rule == _CX and k != side else "I"] for k in (0, 1)]
                before = [compose(gate, turn) for gate, turn in zip(after, turns, strict=True)]
                after, entangles, power = [compose(NAMED["S"], turn) for turn in turns], True, power - 1
        forms.append([*before, entangles, compose(after[0], power % 8), after[1], swaps])
    return np.array(forms)


def phase_of(gate: int) -> int:
    """The power of ω that a gate brings beyond its rules."""
    return int(_TABLE[gate, 0])


def rules_of(gate: int, first: int, second: int) -> Iterator[tuple[str, int, tuple[int, ...]]]:
    """The name, the number and the qubits of each rule that ``apply_gate`` runs."""
    for entry in _TABLE[gate, 1:].tolist():
        rule, qubits = entry % _REVERSED, (second, first) if entry & _REVERSED else (first, second)
        if entry != _END:
            yield _RULE_NAMES[rule], rule, qubits[: 1 + (rule >= _CZ)]


@helper
def apply_rule(g: Words, rule: int, v: int, w: int) -> None:
    if rule == _CX:
        cx(g, v, w)
    elif rule == _H:
        h(g, v)
    elif rule == _CZ:
        cz(g, v, w)
    elif rule == _N:
        n(g, v)
    elif rule == _S:
        s(g, v)
    elif rule == _X:
        x(g, v)
    elif rule == _Z:
        z(g, v)
    elif rule == _SWAP:
        swap(g, v, w)
    elif rule == _N_DAG:
        n_inverse(g, v)
    elif rule == _LAMBDA:
        lam(g, v)
    else:
        lam_squared(g, v)


@helper
def apply_gate(g: Words, gate: int, first: int, second: int) -> None:
    """Apply a gate. A one-qubit gate ignores ``second``."""
    add_phase(g, _TABLE[gate, 0])
    step = 1
    while _TABLE[gate, step] != _END:
        rule = _TABLE[gate, step] & _REVERSED - 1
        v, w = (second, first) if _TABLE[gate, step] & _REVERSED else (first, second)
        step += 1
        apply_rule(g, rule, v, w)


call_gate = kernel(apply_gate)
call_rule = kernel(apply_rule)
