"""The gates that trials are made of, in Stim's dialect and in Qiskit's.

A gate is *unitary*, or else a *collapse*: a measurement, a reset, or both at once.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import stim

from tg_quantum._support._choices import Dialect
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._gates import GATES, QISKIT_NAMES, is_two_qubit
from tg_quantum.errors import TwoGraphError

_DEFAULT_GATES = ("h", "s", "sdg", "x", "y", "z", "cx", "cz", "swap")
"""By Qiskit's names."""

_WIDTHS_OF_ROTATIONS = {"p": 1, "rx": 1, "ry": 1, "rz": 1, "rxx": 2, "ryy": 2, "rzz": 2, "rzx": 2}
"""Qiskit's gates that take one angle, and are Clifford at each multiple of π/2."""

_QUARTER_TURNS = range(-3, 5)
"""The angles of a rotation, in units of π/2. These are all that differ, since a full turn still negates the matrix."""

_MEASURED_PAULI = {"M": "Z", "MZ": "Z", "MX": "X", "MY": "Y", "MR": "Z", "MRZ": "Z", "measure": "Z"}
_RESETS = ("R", "RZ", "MR", "MRZ", "reset")


class Gate(NamedTuple):
    name: str
    """In the dialect of its trial: Stim's name, in capitals, or that of a method of ``QuantumCircuit``."""
    qubits: tuple[int, ...]
    quarter_turns: int | None = None
    """A rotation's angle, in units of π/2."""

    @property
    def measures(self) -> bool:
        return self.name in _MEASURED_PAULI

    @property
    def resets(self) -> bool:
        return self.name in _RESETS

    @property
    def is_unitary(self) -> bool:
        return not (self.measures or self.resets)

    @property
    def basis(self) -> str:
        """The letter of the Pauli that a collapse measures, whether or not it records the outcome."""
        return _MEASURED_PAULI.get(self.name, "Z")

    @property
    def angles(self) -> list[float]:
        """What Qiskit's method takes before the qubits."""
        return [] if self.quarter_turns is None else [self.quarter_turns * math.pi / 2]

    def on(self, qubits: Iterable[int]) -> Gate:
        return Gate(self.name, tuple(qubits), self.quarter_turns)


def moved(gates: Iterable[Gate], places: Sequence[int] | Mapping[int, int]) -> list[Gate]:
    """The gates with each qubit q replaced by ``places[q]``."""
    return [gate.on([places[qubit] for qubit in gate.qubits]) for gate in gates]


def width_of(gates: Iterable[Gate]) -> int:
    """The fewest qubits, and at least one, that a circuit with these gates can have."""
    return 1 + max((qubit for gate in gates for qubit in gate.qubits), default=0)


def chosen_gates(dialect: Dialect, names: Iterable[str] | None) -> list[Gate]:
    """The gates that the user asked for, or else the default ones, each on the qubit 0 or on the qubits 0 and 1.

    A rotation comes once with each of its angles. They are sorted, so that even a set of names gives the same trials
    in each process.
    """
    is_stim = as_choice(dialect, "dialect", ("stim", "qiskit")) == "stim"
    if names is None:
        names = [QISKIT_NAMES[name] for name in _DEFAULT_GATES] if is_stim else _DEFAULT_GATES
    given = _as_names(names)

    if is_stim:
        widths = _widths_in_stim()
        wanted = {name.upper() for name in given}
    else:
        widths = _widths_in_qiskit()
        wanted = {name.lower() for name in given}
    unknown = sorted(wanted - widths.keys())
    if unknown or not wanted:
        raise TwoGraphError(f"with dialect={dialect!r}, gates must be some of {', '.join(widths)}, not {unknown}")
    if is_stim and "rz" in given:
        text = "rz is taken as Stim's RZ, a reset; write R for that, or give dialect='qiskit' for the rotation"
        warn(Notice(NoticeKind.AMBIGUOUS, text))

    gates = []
    for name in sorted(wanted):
        qubits = tuple(range(widths[name]))
        if name in _WIDTHS_OF_ROTATIONS:
            gates += [Gate(name, qubits, quarter_turns) for quarter_turns in _QUARTER_TURNS]
        else:
            gates.append(Gate(name, qubits))
    return gates


def _as_names(names: object) -> list[str]:
    if isinstance(names, str):
        return [names]
    if not isinstance(names, Iterable):
        raise TypeError(f"gates must be a list of names, not {type(names).__name__}")
    given = list(names)
    for name in given:
        if not isinstance(name, str):
            raise TypeError(f"each of the gates must be a name, such as 'h', not {type(name).__name__}")
    return given


def _widths_in_stim() -> dict[str, int]:
    widths = {}
    for data in stim.gate_data().values():
        is_collapse = data.name in _MEASURED_PAULI or data.name in _RESETS
        if (data.is_unitary or is_collapse) and not data.takes_pauli_targets:
            for name in data.aliases:
                widths[name] = 2 if data.is_two_qubit_gate else 1
    return widths


def _widths_in_qiskit() -> dict[str, int]:
    widths = {name: 2 if is_two_qubit(GATES[in_stim]) else 1 for name, in_stim in QISKIT_NAMES.items()}
    return widths | {"ecr": 2} | _WIDTHS_OF_ROTATIONS | {"measure": 1, "reset": 1}


@cache
def tableau_of(gate: Gate) -> stim.Tableau:
    """What a unitary gate does, whichever qubits it is on. Callers share the result, and must not change it."""
    is_stims = gate.name.isupper()  # Qiskit's names are all in small letters.
    if is_stims:
        return stim.Tableau.from_named_gate(gate.name)
    from qiskit.circuit.library import get_standard_gate_name_mapping

    gate_class = get_standard_gate_name_mapping()[gate.name].base_class
    return stim.Tableau.from_unitary_matrix(gate_class(*gate.angles).to_matrix(), endian="little")
