"""The random circuits that a user's function is tried on. Each is a *trial*.

Short circuits on a few qubits give faults that are quick to shrink. Long ones on all qubits reach entangled states. The
sizes lie either side of 32, 64 and 128, where a simulator that packs bits into words is most often wrong.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tg_quantum._support._choices import Dialect
from tg_quantum.core._arguments import as_choice, as_count
from tg_quantum.core._gates import GATES, QISKIT_NAMES, is_two_qubit
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Ints

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

SIZES = (1, 2, 3, 5, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129)

# More trials, or longer ones, find rarer faults and take longer. Changing any of these changes what each seed gives.
_SHORT_TRIALS_PER_SIZE = 6
_SHORT_LENGTH = 24
_QUBITS_DRAWN_FOR_SHORT = 3
_GATES_PER_QUBIT_IN_LONG = 6

_DEFAULT_GATES = ("h", "s", "sdg", "x", "y", "z", "cx", "cz", "swap")
"""By Qiskit's names."""

_STIM_COLLAPSES = ("M", "MX", "MY", "R", "MR")
"""The gates that may be asked for in Stim's dialect beside the unitary ones."""


class Gate(NamedTuple):
    name: str
    """In the dialect of its trial: Stim's name, or that of a method of ``QuantumCircuit``."""
    qubits: tuple[int, ...]


class Trial(NamedTuple):
    dialect: Dialect
    width: int
    """The number of qubits. A Stim circuit itself has only as many as reach its highest target."""
    gates: list[Gate]

    @property
    def has_measurements(self) -> bool:
        """In both dialects, the measurements are the gates whose names begin with M."""
        return any(gate.name.upper().startswith("M") for gate in self.gates)

    def circuit(self) -> stim.Circuit | QuantumCircuit:
        """A new object each time, so that a user's function may change it."""
        if self.dialect == "stim":
            import stim

            return stim.Circuit(self._stim_text())
        from qiskit import QuantumCircuit

        circuit = QuantumCircuit(*self._qiskit_sizes())
        for method, arguments in self._qiskit_calls():
            getattr(circuit, method)(*arguments)
        return circuit

    def code(self) -> str:
        """Python that makes the circuit."""
        if self.dialect == "stim":
            return f"circuit = stim.Circuit({self._stim_text()!r})"
        lines = [f"circuit = QuantumCircuit({_with_commas(self._qiskit_sizes())})"]
        for method, arguments in self._qiskit_calls():
            lines.append(f"circuit.{method}({_with_commas(arguments)})")
        return "\n".join(lines)

    def _stim_text(self) -> str:
        return "\n".join(" ".join([name, *map(str, qubits)]) for name, qubits in self.gates)

    def _qiskit_sizes(self) -> tuple[int, ...]:
        """The arguments of ``QuantumCircuit``: the number of qubits, and of classical bits if it needs any."""
        num_clbits = sum(gate.name == "measure" for gate in self.gates)
        return (self.width, num_clbits) if num_clbits else (self.width,)

    def _qiskit_calls(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Each gate as a method of the circuit and its arguments. Each measurement takes the next classical bit."""
        next_clbit = 0
        for name, qubits in self.gates:
            if name == "measure":
                yield name, (*qubits, next_clbit)
                next_clbit += 1
            else:
                yield name, qubits


def _with_commas(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))


def sizes_up_to(max_qubits: int | None) -> list[int]:
    """The numbers of qubits to try, which end with ``max_qubits`` if that is given."""
    if max_qubits is None:
        return list(SIZES)
    largest = as_count(max_qubits, "max_qubits", 1)
    return [*(size for size in SIZES if size < largest), largest]


def widths_of_gates(dialect: Dialect, gates: Iterable[str] | None) -> dict[str, int]:
    """The gates that the user asked for, or else the default ones, each with its number of qubits."""
    if gates is None:
        gates = [QISKIT_NAMES[name] for name in _DEFAULT_GATES] if dialect == "stim" else _DEFAULT_GATES
    elif isinstance(gates, str):
        gates = [gates]

    if as_choice(dialect, "dialect", ("stim", "qiskit")) == "stim":
        known = _widths_in_stim()
        names = [name.upper() for name in gates]
    else:
        known = _widths_in_qiskit()
        names = [name.lower() for name in gates]

    unknown = sorted(set(names) - known.keys())
    if unknown or not names:
        raise TwoGraphError(f"gates must be some of {', '.join(known)}, not {unknown}")
    return {name: known[name] for name in names}


def _widths_in_stim() -> dict[str, int]:
    import stim

    widths = {}
    for data in stim.gate_data().values():
        if (data.is_unitary or data.name in _STIM_COLLAPSES) and not data.takes_pauli_targets:
            for name in data.aliases:
                widths[name] = 2 if data.is_two_qubit_gate else 1
    return widths


def _widths_in_qiskit() -> dict[str, int]:
    widths = {name: 2 if is_two_qubit(GATES[in_stim]) else 1 for name, in_stim in QISKIT_NAMES.items()}
    return widths | {"ecr": 2, "measure": 1, "reset": 1}


def random_trials(
    dialect: Dialect, widths: dict[str, int], sizes: Iterable[int], rng: np.random.Generator
) -> Iterator[Trial]:
    """At each size, short circuits on a few qubits that include the last, and then a long one on all."""
    for n in sizes:
        fitting = {name: width for name, width in widths.items() if width <= n}
        if not fitting:
            continue
        for _ in range(_SHORT_TRIALS_PER_SIZE):
            drawn = rng.choice(n, min(n, _QUBITS_DRAWN_FOR_SHORT), replace=False)
            few_qubits = np.unique([n - 1, *drawn])
            yield Trial(dialect, n, _random_gates(fitting, few_qubits, _SHORT_LENGTH, rng))
        length = _SHORT_LENGTH + _GATES_PER_QUBIT_IN_LONG * n
        yield Trial(dialect, n, _random_gates(fitting, np.arange(n), length, rng))


def _random_gates(widths: dict[str, int], qubits: Ints, length: int, rng: np.random.Generator) -> list[Gate]:
    gates = []
    for name in rng.choice(list(widths), length).tolist():
        targets = rng.choice(qubits, widths[name], replace=False)
        gates.append(Gate(name, tuple(targets.tolist())))
    return gates
