"""Random circuits to try a user's function on, and shrinking one on which it fails."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tg_quantum._support._display import Shown
from tg_quantum.core._arguments import as_choice, as_count
from tg_quantum.core._gates import QISKIT_NAMES
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import generator
from tg_quantum.verify._report import Check, CrossCheckReport

_SIZES = (1, 2, 3, 5, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129)
_DEFAULT_GATES = ("h", "s", "sdg", "x", "y", "z", "cx", "cz", "swap")
_QISKIT_WIDTHS = {name: 1 + (name[0] == "c" or "swap" in name or name == "dcx") for name in QISKIT_NAMES}
_QISKIT_WIDTHS.update(ecr=2, measure=1, reset=1)
_SHORT_TRIALS, _SHORT_LENGTH, _MOST_FOR_PAIRS = 6, 24, 30

Gate = tuple[str, tuple[int, ...]]


class Trial(NamedTuple):
    dialect: str
    width: int
    gates: list[Gate]

    def code(self) -> str:
        """Python that makes the circuit."""
        if self.dialect == "stim":
            return f"circuit = stim.Circuit({self._stim_text()!r})"
        bits, lines = itertools.count(), []
        for name, qubits in self.gates:
            lines.append(
                f"circuit.{name}({', '.join(map(str, [*qubits, next(bits)] if name == 'measure' else qubits))})"
            )
        return "\n".join([f"circuit = QuantumCircuit({self.width}{f', {n}' if (n := next(bits)) else ''})", *lines])

    def _stim_text(self) -> str:
        return "\n".join(" ".join([name, *map(str, qubits)]) for name, qubits in self.gates)

    def circuit(self) -> Any:
        if self.dialect == "stim":
            import stim

            return stim.Circuit(self._stim_text())
        from qiskit import QuantumCircuit

        measured, bits = sum(name == "measure" for name, _ in self.gates), itertools.count()
        circuit = QuantumCircuit(self.width, measured) if measured else QuantumCircuit(self.width)
        for name, qubits in self.gates:
            getattr(circuit, name)(*qubits, *[next(bits)] if name == "measure" else [])
        return circuit


@dataclass(frozen=True, repr=False)
class TrialResult(Shown):
    """Whether all trials were ``ok``; if not, the shrunk ``circuit`` that fails, and the ``report`` on it."""

    ok: bool
    circuit: Any
    report: CrossCheckReport
    _code: str = ""

    def assert_ok(self) -> None:
        """Raise an AssertionError that shows the circuit and the fault, unless all trials passed."""
        __tracebackhide__ = True
        if not self.ok:
            raise AssertionError(str(self))

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        failed = [str(check) for check in self.report.checks if check.status == "failed"]
        return "\n".join(["it fails on", self._code, *failed]) if failed else str(self.report)

    def __repr__(self) -> str:
        return f"<TrialResult: {'; '.join(str(self).splitlines())}>"


def _widths(dialect: str, gates: Iterable[str] | None) -> dict[str, int]:
    import stim

    known = _QISKIT_WIDTHS
    if as_choice(dialect, "dialect", ("stim", "qiskit")) == "stim":
        usable = (
            data for data in stim.gate_data().values() if data.is_unitary or data.name in ("M", "MX", "MY", "R", "MR")
        )
        known = {
            name: 1 + data.is_two_qubit_gate for data in usable if not data.takes_pauli_targets for name in data.aliases
        }
    default = [QISKIT_NAMES[name] for name in _DEFAULT_GATES] if dialect == "stim" else _DEFAULT_GATES
    given = default if gates is None else [gates] if isinstance(gates, str) else gates
    names = [name.upper() if dialect == "stim" else name.lower() for name in given]
    if not names or not set(names) <= known.keys():
        raise TwoGraphError(f"gates must be some of {', '.join(known)}, not {sorted(set(names) - known.keys())}")
    return {name: known[name] for name in names}


def _trials(dialect: str, widths: dict[str, int], sizes: Iterable[int], rng: np.random.Generator) -> Iterator[Trial]:
    """At each size, short circuits on a few qubits that include the last, and then a long one on all."""
    for n in sizes:
        names = [name for name, width in widths.items() if width <= n]
        for number in range(_SHORT_TRIALS + 1 if names else 0):
            is_long = number == _SHORT_TRIALS
            qubits = np.arange(n) if is_long else np.unique([n - 1, *rng.choice(n, min(n, 3), replace=False)])
            chosen = rng.choice(names, 6 * n + _SHORT_LENGTH if is_long else _SHORT_LENGTH).tolist()
            yield Trial(
                dialect, n, [(name, tuple(rng.choice(qubits, widths[name], replace=False).tolist())) for name in chosen]
            )


def _smaller(trial: Trial) -> Iterator[Trial]:
    """The same with fewer gates, on fewer qubits, or on lower ones."""
    gates, size = trial.gates, len(trial.gates)
    for chunk in (size >> k for k in range(size.bit_length())):
        yield from (trial._replace(gates=gates[:at] + gates[at + chunk :]) for at in reversed(range(0, size, chunk)))
    used = sorted({qubit for _, qubits in gates for qubit in qubits})
    moves = [dict(zip(used, itertools.count()))] if used != list(range(len(used))) else []
    unused = [q for q in (0, 1, 2, 3, *_SIZES) if q not in used]
    moves += [{qubit: lower} for qubit in used for lower in unused if lower < qubit] if size <= _MOST_FOR_PAIRS else []
    for move in [{}, *moves]:
        moved = [(name, tuple(move.get(qubit, qubit) for qubit in qubits)) for name, qubits in gates]
        least = 1 + max((qubit for _, qubits in moved for qubit in qubits), default=0)
        for width in dict.fromkeys([least, trial.width] if trial.dialect == "qiskit" else [least]):
            if move or width < trial.width:
                yield Trial(trial.dialect, width, moved)
    for pair in itertools.combinations(range(size), 2) if size <= _MOST_FOR_PAIRS else ():
        yield trial._replace(gates=[gate for index, gate in enumerate(gates) if index not in pair])
    # Dropping a gate that moves a qubit only keeps the fault if the earlier gates move too.
    for at, (_, qubits) in enumerate(gates if size <= _MOST_FOR_PAIRS else ()):
        if len(qubits) == 2:
            other = dict(zip(qubits, qubits[::-1], strict=True))
            earlier = [(name, tuple(other.get(qubit, qubit) for qubit in on)) for name, on in gates[:at]]
            yield trial._replace(gates=earlier + gates[at + 1 :])


class TooWide(Exception):
    """A judge cannot take circuits of this size, nor larger ones."""


class Undecidable(Exception):
    """A judge cannot tell whether this trial is right."""


Judge = Callable[[Trial], CrossCheckReport | None]
"""Gives the report of a fault, or None if it finds none."""


def run_trials(
    judge: Judge, dialect: str, gates: Iterable[str] | None, seed: Any, max_qubits: int | None
) -> TrialResult:
    most = _SIZES[-1] if max_qubits is None else as_count(max_qubits, "max_qubits", 1)
    sizes, passed, widest, undecided = sorted({*(n for n in _SIZES if n <= most), most}), 0, 0, list[Trial]()

    def fault_in(trial: Trial) -> CrossCheckReport | None:
        try:
            return judge(trial)
        except Undecidable:
            undecided.append(trial)
            return None

    with contextlib.suppress(TooWide):
        for trial in _trials(dialect, _widths(dialect, gates), sizes, generator(seed)):
            if (report := fault_in(trial)) is not None:
                while found := next(((t, r) for t in _smaller(trial) if (r := fault_in(t)) is not None), None):
                    trial, report = found
                return TrialResult(False, trial.circuit(), report, trial.code())
            passed, widest = passed + 1, trial.width
    passed -= len(undecided)
    unsure = f"; {len(undecided)} more gave gates that are not Clifford in small blocks" * bool(undecided)
    summary = Check("trials", "passed" if passed else "skipped", f"{passed} circuits of up to {widest} qubits{unsure}")
    return TrialResult(bool(passed), None, CrossCheckReport((summary,)))
