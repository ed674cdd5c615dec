"""What users may give as a gate, as a short list of our own gates and a phase.

Each kind of input keeps the phase of the matrix that its own library gives it.
"""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from tg_quantum.core._arguments import as_qubits
from tg_quantum.core._cliffords import TOLERANCE, Matrix, from_matrix, holds_numbers, inverse, nearest
from tg_quantum.core._foreign import is_qiskit_clifford, is_stim_tableau
from tg_quantum.core._gates import GATES, QISKIT_NAMES, Gates, call_gate, is_two_qubit
from tg_quantum.core._graph import grown
from tg_quantum.core._layout import PHASE
from tg_quantum.core._local_split import split
from tg_quantum.core._rules import canonise
from tg_quantum.errors import NotCliffordError, TwoGraphError

if TYPE_CHECKING:
    import stim
    from numpy.typing import ArrayLike
    from qiskit.circuit import Gate
    from qiskit.quantum_info import Clifford, Operator

GateLike: TypeAlias = "str | ArrayLike | stim.Tableau | Clifford | Gate | Operator"
"""A Clifford gate: its name in Stim or Qiskit, a word in H and N, a 2×2 or 4×4 matrix, a Qiskit gate or operator that
has such a matrix, or a Stim ``Tableau`` or Qiskit ``Clifford`` of any width."""

_ECR = np.array([[0, 1, 0, 1j], [1, 0, -1j, 0], [0, 1j, 0, 1], [-1j, 0, 1, 0]]) / math.sqrt(2)
"""Qiskit's echoed cross-resonance gate, for which Stim has no name."""

_NAMES_SUGGESTED = 3
"""How many similar names the refusal of an unknown one offers."""

_WIDEST_CACHED = 2
"""Tableaux of up to this many qubits recur in random circuits. Wider ones hardly do, and would only fill the cache."""

_CACHE_SIZE = 1 << 14
"""Room for all the 11,520 tableaux of two qubits and the 24 of one."""


class Resolved(NamedTuple):
    """e^(i·angle) times some gates, on the positions 0 … width - 1."""

    gates: Gates
    width: int
    angle: float = 0.0


def _of_name(name: str) -> Resolved:
    """A name of Qiskit's, of Stim's or of the paper's, or a word in H and N; in capitals or not."""
    our_name = QISKIT_NAMES.get(name.lower(), name.upper())
    code = GATES.get(our_name)
    if code is not None:
        return Resolved([(code, 0, 1)], width=2) if is_two_qubit(code) else Resolved([(code, 0, 0)], width=1)
    if re.fullmatch("[HN]*", our_name):
        return Resolved([(GATES[letter], 0, 0) for letter in our_name], width=1)
    if name.lower() == "ecr":
        return _of_two_qubit_matrix(_ECR)

    similar = difflib.get_close_matches(our_name, GATES, _NAMES_SUGGESTED)
    suggestion = f" (close: {', '.join(similar)})" if similar else ""
    raise NotCliffordError(
        f"{name!r} is not a one- or two-qubit Clifford gate; use a name that Stim or Qiskit has for one, a word in H "
        f"and N, N_DAG, LAMBDA, LAMBDA_DAG or a matrix{suggestion}"
    )


def _of_two_qubit_matrix(matrix: Matrix) -> Resolved:
    """A 4×4 matrix is Clifford if it splits into a Clifford and two one-qubit gates that are Clifford too."""
    if np.isfinite(matrix).all():
        parts = split(matrix)
        on_first = nearest(parts.after[0])
        on_second = nearest(parts.after[1])
        if all(part.distance <= TOLERANCE for part in (parts, on_first, on_second)):
            gates = [(GATES[name], a, b) for name, a, b in parts.word]
            gates += [(on_first.element, 0, 0), (on_second.element, 1, 1)]
            return Resolved(gates, 2, on_first.angle + on_second.angle)
    raise NotCliffordError(
        f"the 4×4 matrix is not a Clifford gate to within {TOLERANCE:g}; it must be unitary and map each Pauli "
        "product to another"
    )


def _of_tableau(tableau: stim.Tableau) -> Resolved:
    """A tableau cannot be the key of a cache, but the text of its circuit can."""
    width = len(tableau)
    text = str(tableau.to_circuit())
    if width <= _WIDEST_CACHED:
        return _of_tableau_circuit_cached(text, width)
    return _of_tableau_circuit(text, width)


def _of_tableau_circuit(text: str, width: int) -> Resolved:
    """The circuit of H, S and CX that Stim writes for a tableau."""
    gates: Gates = []
    for line in text.splitlines():
        name, *targets = line.split()
        code = GATES[name]
        qubits = [int(target) for target in targets]
        if is_two_qubit(code):
            gates += [(code, a, b) for a, b in zip(qubits[::2], qubits[1::2], strict=True)]
        else:
            gates += [(code, qubit, qubit) for qubit in qubits]
    return Resolved(gates, width, _angle_of_stims_matrix(gates, width))


_of_tableau_circuit_cached = lru_cache(maxsize=_CACHE_SIZE)(_of_tableau_circuit)


def _angle_of_stims_matrix(gates: Gates, width: int) -> float:
    """The phase that makes the first nonzero entry of the gates' matrix U positive, as in Stim's matrix of a tableau.

    The first row of U is the conjugate of the state U†|0…0⟩. In the canonical form, that state's global phase is that
    of its first nonzero amplitude.
    """
    g = grown(None, width)
    for code, a, b in reversed(gates):
        undoing = code if is_two_qubit(code) else inverse(code)  # The only two-qubit gate is CX, which undoes itself.
        call_gate(g, undoing, a, b)
    canonise(g, 0, width)
    return int(g[PHASE, 0]) * math.pi / 4


def _of_clifford(clifford: Clifford) -> Resolved:
    """With the phase of Qiskit's own matrix of it, which is that of its circuit."""
    circuit = clifford.to_circuit()
    gates: Gates = []
    for instruction in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        gates.append((GATES[QISKIT_NAMES[instruction.name]], qubits[0], qubits[-1]))
    return Resolved(gates, clifford.num_qubits, float(circuit.global_phase))


def resolve(gate: object) -> Resolved:
    """Read any ``GateLike``, and refuse all else."""
    if isinstance(gate, str):
        return _of_name(gate)
    if is_stim_tableau(gate):
        return _of_tableau(gate)
    if is_qiskit_clifford(gate):
        return _of_clifford(gate)
    matrix = np.asarray(gate)
    if matrix.shape == (4, 4) and holds_numbers(matrix):
        return _of_two_qubit_matrix(matrix.astype(np.complex128))
    element, angle = from_matrix(gate)
    return Resolved([(element, 0, 0)], 1, angle)


def placed(gate: object, qubits: Sequence[object], num_qubits: int) -> tuple[Gates, float]:
    """The gates and the phase that apply a user's gate to each group of the qubits in turn.

    A group has as many qubits as the gate is wide. All is checked here, so that a refusal leaves the state as it was.
    """
    gates, width, angle = resolve(gate)
    if not qubits or width == 0 or len(qubits) % width != 0:
        takes = {1: "at least one qubit", 2: "pairs of qubits"}.get(width, f"groups of {width} qubits")
        name = gate if isinstance(gate, str) else "this gate"
        raise TwoGraphError(f"{name} takes {takes}, but got {len(qubits)}")
    groups = [as_qubits(qubits[start : start + width], num_qubits) for start in range(0, len(qubits), width)]
    on_all_groups = [(code, group[a], group[b]) for group in groups for code, a, b in gates]
    return on_all_groups, angle * len(groups)
