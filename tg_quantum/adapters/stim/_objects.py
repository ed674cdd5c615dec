"""Stim's tableaux and stabilizers in; its tableaux, stabilizers and circuits out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from tg_quantum._support._progress import Progress
from tg_quantum.adapters.stim._stub_gaps import tableau_from_numpy
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._generators import as_paulis
from tg_quantum.core._info import (
    NO_PHASE,
)
from tg_quantum.core._stabilizers import (
    Paulis,
    destabilizers_of,
    from_inverse_tableau,
    from_stabilizers,
    stabilizers_of,
)
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    array_of,
    as_state,
    state_of,
)
from tg_quantum.gf2._packing import Bits, Bytes, Words, row_bytes, width_for, zeros
from tg_quantum.gf2._random import Seed
from tg_quantum.synthesis._preparation import Method, preparation

if TYPE_CHECKING:
    import stim


def _widened(packed: Bytes, n: int) -> Words:
    words = zeros(len(packed), width_for(n))
    row_bytes(words, n)[:] = packed
    return words


def _signs(packed: Bytes, n: int) -> Bits:
    return np.unpackbits(packed, count=n, bitorder="little").view(np.bool_)


def _narrowed(words: Words, n: int) -> Bytes:
    return np.ascontiguousarray(row_bytes(words, n))


def state_of_tableau(tableau: stim.Tableau) -> TwoGraphState:
    n = as_num_qubits(len(tableau))
    _, _, x, z, _, signs = tableau.to_numpy(bit_packed=True)
    return state_of(from_stabilizers(Paulis(n, _widened(x, n), _widened(z, n), _signs(signs, n))), info=NO_PHASE)


def state_of_simulator(simulator: stim.TableauSimulator) -> TwoGraphState:
    n = as_num_qubits(simulator.num_qubits)
    *quadrants, x_signs, z_signs = simulator.current_inverse_tableau().to_numpy(bit_packed=True)
    x2x, x2z, z2x, z2z = (_widened(quadrant, n) for quadrant in quadrants)
    xs, zs = Paulis(n, x2x, x2z, _signs(x_signs, n)), Paulis(n, z2x, z2z, _signs(z_signs, n))
    return state_of(from_inverse_tableau(xs, zs), info=NO_PHASE)


def state_of_stabilizers(generators: list[Any]) -> TwoGraphState:
    return state_of(from_stabilizers(*as_paulis(generators)), info=NO_PHASE)


def to_stim_tableau(state: StateLike) -> stim.Tableau:
    """A tableau that takes |0…0⟩ to the state. It is read off the graph, without elimination.

    >>> tg.to_stim_tableau(tg.from_stim(["-Y"])).z_output(0)
    stim.PauliString("-Y")
    """
    state = as_state(state)
    n = state.num_qubits
    xs, zs = destabilizers_of(array_of(state)), stabilizers_of(array_of(state))
    return tableau_from_numpy(
        x2x=_narrowed(xs.x, n),
        x2z=_narrowed(xs.z, n),
        z2x=_narrowed(zs.x, n),
        z2z=_narrowed(zs.z, n),
        z_signs=np.ascontiguousarray(zs.negative),
    )


def to_stim_stabilizers(state: StateLike) -> list[stim.PauliString]:
    """n signed generators of the stabilizer group, one for each vertex.

    >>> tg.to_stim_stabilizers(tg.TwoGraphState.from_edges(2, [(0, 1), (1, 1)]))
    [stim.PauliString("+XZ"), stim.PauliString("-ZX")]
    """
    return pauli_strings_of(stabilizers_of(array_of(as_state(state))))


def pauli_strings_of(paulis: Paulis) -> list[stim.PauliString]:
    import stim

    n = paulis.num_qubits
    return [
        stim.PauliString.from_numpy(xs=x, zs=z, sign=-1 if negative else 1, num_qubits=n)
        for x, z, negative in zip(_narrowed(paulis.x, n), _narrowed(paulis.z, n), paulis.negative, strict=True)
    ]


def _line(name: str, targets: Iterable[int]) -> str:
    return f"{name} {' '.join(map(str, targets))}"


def _lines_of(gates: Iterable[tuple[int, int]]) -> list[str]:
    by_gate = defaultdict(list)
    for q, gate in gates:
        by_gate[CLASS_NAMES[gate >> 3]].append(q)
    return [_line(name, qubits) for name, qubits in by_gate.items()]


def stim_text(state: TwoGraphState, method: Method) -> str:
    plan = preparation(state, method)
    lines = [f"QUBIT_COORDS({', '.join(map(repr, at))}) {q}" for q, at in state.coordinates.items()]
    lines += [_line("H", plan.entangled), "TICK"] * bool(plan.entangled)
    for index, layer in enumerate(plan.layers):
        lines += _lines_of((q, gate) for q, gate in plan.turns.get(index, {}).items() if gate >> 3)
        lines += [_line("CZ", layer.ravel().tolist()), "TICK"]
    entangled = set(plan.entangled)
    # An I on an idle qubit keeps the circuit's width.
    lines += _lines_of((q, gate) for q, gate in enumerate(plan.last_gates) if gate >> 3 or q not in entangled)
    return "\n".join(lines) + "\n"


def to_stim_circuit(
    state: StateLike,
    *,
    method: str = "direct",
    coupling_map: Any = None,
    seed: Seed = 0,
    effort: float = 1,
    progress: Progress = False,
) -> stim.Circuit:
    """A circuit that prepares the state from |0…0⟩, up to a global phase, with its CZ gates in layers.

    ``method="fewest_edges"`` first looks for an equivalent graph that needs fewer CZ gates. "fewest_gates" searches
    for some seconds, times ``effort``, for a circuit that needs fewer still, on the edges of any ``coupling_map``.

    >>> print(tg.to_stim_circuit(tg.from_stim(["XX", "ZZ"])))
    H 0 1
    TICK
    CZ 0 1
    TICK
    H 0
    """
    import stim

    state = as_state(state)
    return stim.Circuit(stim_text(state, Method(method, coupling_map, seed, effort, progress)))
