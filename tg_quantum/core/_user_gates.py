"""What users may give as a gate, as a short list of our own."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from tg_quantum.core._arguments import as_qubits
from tg_quantum.core._cliffords import TOLERANCE, Matrix, from_matrix, inverse, nearest
from tg_quantum.core._gates import FIRST_TWO_QUBIT, GATES, QISKIT_NAMES, Gates, call_gate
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


class Resolved(NamedTuple):
    """e^(i·angle) times some gates, on the positions 0 … width - 1."""

    gates: Gates
    width: int
    angle: float = 0.0


def _of_name(name: str) -> Resolved:
    code = GATES.get(QISKIT_NAMES.get(name.lower(), name.upper()))
    if code is not None:
        return Resolved([(code, 0, int(code >= FIRST_TWO_QUBIT))], 1 + (code >= FIRST_TWO_QUBIT))
    if re.fullmatch("[HN]*", name.upper()):
        return Resolved([(GATES[letter], 0, 0) for letter in name.upper()], 1)
    if name.lower() == "ecr":
        return _of_pair_matrix(_ECR)
    close = difflib.get_close_matches(name.upper(), GATES, 3)
    raise NotCliffordError(
        f"{name!r} is not a one- or two-qubit Clifford gate; use a name that Stim or Qiskit has for one, a word in H "
        f"and N, N_DAG, LAMBDA, LAMBDA_DAG or a matrix{' (close: ' + ', '.join(close) + ')' if close else ''}"
    )


def _of_pair_matrix(matrix: Matrix) -> Resolved:
    if np.isfinite(matrix).all() and (parts := split(matrix)).distance <= TOLERANCE:
        after = [nearest(local) for local in parts.after]
        if all(distance <= TOLERANCE for *_, distance in after):
            gates = [(GATES[name], a, b) for name, a, b in parts.word]
            return Resolved(gates + [(after[q][0], q, q) for q in (0, 1)], 2, after[0][1] + after[1][1])
    raise NotCliffordError(
        f"the 4×4 matrix is not a Clifford gate to within {TOLERANCE:g}; it must be unitary and map each Pauli "
        "product to another"
    )


def _of_stim_text(text: str, width: int) -> Resolved:
    """A tableau has no phase. As in Stim's own matrix of it, the first nonzero entry is made positive."""
    gates: Gates = []
    for name, *targets in map(str.split, text.splitlines()):
        qubits, step = list(map(int, targets)), 1 + (GATES[name] >= FIRST_TWO_QUBIT)
        gates += [(GATES[name], a, b) for a, b in zip(qubits[::step], qubits[step - 1 :: step], strict=True)]
    g = grown(None, width)
    for code, a, b in reversed(gates):  # The first row is the inverse's first column, conjugated. CX undoes itself.
        call_gate(g, inverse(code) if code < FIRST_TWO_QUBIT else code, a, b)
    canonise(g, 0, width)
    return Resolved(gates, width, int(g[PHASE, 0]) * math.pi / 4)


_of_small_stim_text = lru_cache(maxsize=1 << 14)(_of_stim_text)


def _of_clifford(clifford: Any) -> Resolved:
    """With the phase of Qiskit's own matrix of it, which is that of its circuit."""
    circuit, gates = clifford.to_circuit(), []
    for instruction in circuit.data:
        on = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        gates.append((GATES[QISKIT_NAMES[instruction.name]], on[0], on[-1]))
    return Resolved(gates, clifford.num_qubits, float(circuit.global_phase))


def resolve(gate: Any) -> Resolved:
    if isinstance(gate, str):
        return _of_name(gate)
    if type(gate).__name__ == "Tableau":
        return (_of_stim_text if len(gate) > 2 else _of_small_stim_text)(str(gate.to_circuit()), len(gate))
    if type(gate).__name__ == "Clifford":
        return _of_clifford(gate)
    matrix = np.asarray(gate)
    if matrix.shape == (4, 4) and matrix.dtype.kind in "biufc":
        return _of_pair_matrix(matrix.astype(np.complex128))
    element, angle = from_matrix(gate)
    return Resolved([(element, 0, 0)], 1, angle)


def placed(gate: Any, qubits: Sequence[Any], num_qubits: int) -> tuple[Gates, float]:
    """The gates and the phase that apply a user's gate to each group of the qubits in turn."""
    gates, width, angle = resolve(gate)
    if not qubits or not width or len(qubits) % width:
        takes = {1: "at least one qubit", 2: "pairs of qubits"}.get(width, f"groups of {width} qubits")
        name = gate if isinstance(gate, str) else "this gate"
        raise TwoGraphError(f"{name} takes {takes}, but got {len(qubits)}")
    groups = [as_qubits(qubits[i : i + width], num_qubits) for i in range(0, len(qubits), width)]
    return [(code, on[a], on[b]) for on in groups for code, a, b in gates], angle * len(groups)
