"""Every named gate as a short list of graph updates.

A gate's *code* is a number: a one-qubit Clifford with its phase below 192 (see ``_cliffords``), a two-qubit gate from
there on. A *rule* is one of the eleven updates that ``_rules`` and ``_two_qubit`` make to a graph. A gate's *recipe* is
the rules that carry it out, and a power of ω. The recipes are worked out on import and laid into one table, which the
compiled ``apply_gate`` reads.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, class_of, compose, inverse, omega_power_of, word_of
from tg_quantum.core._rules import add_phase, h, lam, lam_squared, n, n_inverse, s, x, z
from tg_quantum.core._two_qubit import cx, cz, swap
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Ints, Words

FIRST_TWO_QUBIT = 192
"""The codes below this are the 24 one-qubit Cliffords, each with 8 phases."""

# The rules by number. _END closes a recipe in the table, and those from _CZ on take two qubits.
_END, _H, _N, _N_DAG, _LAMBDA, _LAMBDA_DAG, _S, _X, _Z, _CZ, _CX, _SWAP = range(12)
_RULE_NAMES = ("", "H", "N", "N_DAG", "LAMBDA", "LAMBDA_DAG", "S", "X", "Z", "CZ", "CX", "SWAP")
_REVERSED = 16
"""Added to a rule that acts on the second qubit, or on the pair the other way round."""


class Recipe(NamedTuple):
    """A gate as ω^power times some rules, in the order in which they act."""

    power: int
    rules: list[int]


_SHORTCUTS = {
    NAMED["X"]: Recipe(0, [_X]),
    NAMED["Y"]: Recipe(2, [_Z, _X]),
    NAMED["Z"]: Recipe(0, [_Z]),
    NAMED["S"]: Recipe(0, [_S]),
    NAMED["S_DAG"]: Recipe(0, [_S, _Z]),
    NAMED["N_DAG"]: Recipe(0, [_N_DAG]),
    NAMED["LAMBDA"]: Recipe(0, [_LAMBDA]),
    NAMED["LAMBDA_DAG"]: Recipe(0, [_LAMBDA_DAG]),
}
"""The one-qubit gates that have direct rules. Any other runs as its word in H and N."""


def _one_qubit(element: int) -> Recipe:
    if element in _SHORTCUTS:
        return _SHORTCUTS[element]
    rules = [_H if letter == "H" else _N for letter in word_of(element)]
    return Recipe(omega_power_of(element), rules)


def _in_bases(axes: str, rules: list[int]) -> Recipe:
    """Rules written for Z⊗Z, conjugated so that they act on the two Paulis named by ``axes``."""
    power = 0
    for side, axis in zip((0, _REVERSED), axes, strict=True):
        into = _one_qubit(TO_Z_BASIS[axis])
        back = _one_qubit(FROM_Z_BASIS[axis])
        power += into.power + back.power
        rules = [rule + side for rule in into.rules] + rules + [rule + side for rule in back.rules]
    return Recipe(power, rules)


def _two_qubit() -> dict[str, Recipe]:
    """The recipe of each of Stim's two-qubit gates. Their order here fixes their codes."""
    recipes = {}
    for control in "XYZ":
        for target in "XYZ":
            name = f"{control}C{target}".removeprefix("Z")  # Stim calls ZCX just CX.
            recipes[name] = _in_bases(control + target, [_CZ])

    sqrt_zz = [_CZ, _S, _S + _REVERSED]
    sqrt_zz_dag = [*sqrt_zz, _Z, _Z + _REVERSED]
    for axes in ("XX", "YY", "ZZ"):
        recipes[f"SQRT_{axes}"] = _in_bases(axes, sqrt_zz)
        recipes[f"SQRT_{axes}_DAG"] = _in_bases(axes, sqrt_zz_dag)

    # The remaining gates, and shorter recipes for the four above that can use the rule for CX.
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
        "ISWAP": [*sqrt_zz, _SWAP],
        "ISWAP_DAG": [*sqrt_zz_dag, _SWAP],
    }
    return recipes | {name: Recipe(0, rules) for name, rules in direct.items()}


def _tabulate(recipes: list[Recipe]) -> Ints:
    """A row for each recipe: its power of ω, its rules, and at least one ``_END``."""
    longest = max(len(recipe.rules) for recipe in recipes)
    table = np.full((len(recipes), 1 + longest + 1), _END, np.int64)
    for row, recipe in zip(table, recipes, strict=True):
        row[: 1 + len(recipe.rules)] = [recipe.power, *recipe.rules]
    return table


# Each takes Z to its axis and, but for Z itself, X to Z: so a reset in the X or Y basis corrects with Z.
FROM_Z_BASIS = {"X": NAMED["H"], "Y": compose(NAMED["H"], NAMED["S"]), "Z": NAMED["I"]}
TO_Z_BASIS = {axis: inverse(element) for axis, element in FROM_Z_BASIS.items()}

_TWO_QUBIT = _two_qubit()
_TABLE = _tabulate([*map(_one_qubit, range(FIRST_TWO_QUBIT)), *_TWO_QUBIT.values()])

GATES = NAMED | {name: FIRST_TWO_QUBIT + index for index, name in enumerate(_TWO_QUBIT)}
"""The code of each of Stim's names for a gate, and of the paper's."""
GATES.update(CNOT=GATES["CX"], ZCX=GATES["CX"], ZCY=GATES["CY"], ZCZ=GATES["CZ"], SWAPCZ=GATES["CZSWAP"])

QISKIT_NAMES = {name: name.upper() for name in ("x", "y", "z", "h", "s", "cx", "cy", "cz", "swap", "iswap")}
"""Stim's name for each of Qiskit's gates that has just the same matrix."""
QISKIT_NAMES.update(id="I", sdg="S_DAG", sx="SQRT_X", sxdg="SQRT_X_DAG", dcx="SWAPCX")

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
    into_z = [(TO_Z_BASIS[axis], qubit, qubit) for qubit, axis in paulis.items() if axis != "Z"]
    out_of_z = [(FROM_Z_BASIS[axis], qubit, qubit) for qubit, axis in paulis.items() if axis != "Z"]
    gathering = [(GATES["CX"], qubit, last) for qubit in others]
    return into_z + gathering, gathering + out_of_z


class NormalForm(NamedTuple):
    """A two-qubit gate, phase included, as these steps in their order. The one-qubit gates are given by their codes."""

    first_before: int
    second_before: int
    entangles: bool
    """Whether (1 + i·ZZ)/√2 acts here."""
    first_after: int
    second_after: int
    swaps: bool
    """Whether SWAP comes last."""


def normal_forms() -> Ints:
    """A row for each two-qubit gate, in the order of their codes, with the fields of its ``NormalForm``."""
    return np.array([_normal_form(recipe) for recipe in _TWO_QUBIT.values()])


def _normal_form(recipe: Recipe) -> NormalForm:
    """Gather the rules of a recipe, in which at most one is CZ or CX and at most one is SWAP."""
    power = recipe.power
    before = [NAMED["I"], NAMED["I"]]
    gathered = [NAMED["I"], NAMED["I"]]  # The one-qubit gates on each side since the start, or since the CZ or CX.
    entangles = False
    swaps = False
    for entry in recipe.rules:
        rule = entry % _REVERSED
        side = 1 if entry >= _REVERSED else 0
        if swaps:
            side = 1 - side  # The SWAP is put off until the end, so the rules after it change sides.

        if rule == _SWAP:
            swaps = True
        elif rule in (_CZ, _CX):
            # CZ = ω⁻¹ · (S⊗S) · (1 + i·ZZ)/√2, and CX is CZ between two H on its target.
            around = [NAMED["I"], NAMED["I"]]
            if rule == _CX:
                around[1 - side] = NAMED["H"]
            # What was gathered so far turns out to come before the entangling step, and gathering starts again.
            before = [compose(so_far, gate) for so_far, gate in zip(gathered, around, strict=True)]
            gathered = [compose(NAMED["S"], gate) for gate in around]
            entangles = True
            power -= 1
        else:
            gathered[side] = compose(gathered[side], NAMED[_RULE_NAMES[rule]])
    phase_gate = power % 8  # The codes 0 … 7 are the identity times each power of ω.
    return NormalForm(before[0], before[1], entangles, compose(gathered[0], phase_gate), gathered[1], swaps)


def phase_of(gate: int) -> int:
    """The power of ω that a gate brings beyond its rules."""
    return int(_TABLE[gate, 0])


class PlacedRule(NamedTuple):
    """One rule of a gate, on the qubits where it acts."""

    name: str
    rule: int
    """The number that ``call_rule`` takes."""
    qubits: tuple[int, ...]


def rules_of(gate: int, first: int, second: int) -> Iterator[PlacedRule]:
    """The rules that ``apply_gate`` runs, in their order."""
    for entry in _TABLE[gate, 1:].tolist():
        if entry == _END:
            break
        rule = entry % _REVERSED
        v, w = (second, first) if entry >= _REVERSED else (first, second)
        qubits = (v, w) if rule >= _CZ else (v,)
        yield PlacedRule(_RULE_NAMES[rule], rule, qubits)


@helper
def apply_rule(g: Words, rule: int, v: int, w: int) -> None:
    """Run one rule. A one-qubit rule ignores w."""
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
        entry = _TABLE[gate, step]
        rule = entry & (_REVERSED - 1)  # The entry without its flag.
        v, w = (second, first) if entry & _REVERSED else (first, second)
        step += 1
        apply_rule(g, rule, v, w)


call_gate = kernel(apply_gate)
call_rule = kernel(apply_rule)
