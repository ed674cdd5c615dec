"""The types of what users hand in, and how an object or a path becomes a ``Source``."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, TypeAlias

from tg_quantum._support._choices import LayoutChoice, Noise, NoiseLeftOut
from tg_quantum.adapters._sources import CIRCUITS, Source, classify
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._mixed import AnyState
from tg_quantum.errors import FileError
from tg_quantum.files._formats import PathLike, naming, read_source
from tg_quantum.files._hints import Hints
from tg_quantum.simulation._settings import RunSettings

if TYPE_CHECKING:
    import qiskit
    import stim
    from numpy.typing import ArrayLike
    from qiskit.quantum_info import Clifford, StabilizerState, Statevector

AnyCircuit: TypeAlias = "stim.Circuit | qiskit.QuantumCircuit"

StimObject: TypeAlias = "stim.Circuit | stim.Tableau | stim.TableauSimulator | Iterable[str | stim.PauliString]"

QiskitObject: TypeAlias = "qiskit.QuantumCircuit | Clifford | StabilizerState | Statevector"

CircuitInput: TypeAlias = "AnyCircuit | PathLike | Source"
"""A circuit, or the path of a file that holds one."""

SourceInput: TypeAlias = "StimObject | QiskitObject | AnyState | ArrayLike | PathLike | Source"
"""Anything that describes a state, or the path of a file that holds such a thing."""


def as_source(given: object, noise: Noise = "warn", tolerance: float | None = None) -> Source:
    """Anything that we can convert. The command passes what it has read already, as a ``Source``."""
    source = _recognised(given, noise, tolerance)
    if source is None:
        raise TypeError(
            "expected a circuit, tableau, list of stabilizers, graph, vector, state or path, "
            f"not {type(given).__name__}"
        )
    return source


def as_circuit(given: object, noise: Noise = "warn", tolerance: float | None = None) -> Source:
    source = _recognised(given, noise, tolerance)
    if source is not None and source.format is not None:
        with naming_any_file(given):
            require_circuit(source)
    if source is None or source.kind not in CIRCUITS:
        raise TypeError(f"expected a circuit or path, not {type(given).__name__}")
    return source


def require_circuit(from_file: Source) -> None:
    if from_file.kind not in CIRCUITS:
        raise FileError("it holds a state, and a circuit is needed; give Stim, OpenQASM or QPY")


def settings_for_whole_circuit(noise: NoiseLeftOut, layout: LayoutChoice, tolerance: float | None) -> RunSettings:
    """For a question about every branch of a circuit: its read-out is kept, and its noise may not be drawn."""
    as_choice(noise, "noise", ("warn", "ignore"))
    return RunSettings.of(0, final_measurements="keep", noise=noise, layout=layout, tolerance=tolerance)


def naming_any_file(given: object) -> AbstractContextManager[None]:
    """If ``given`` is a path, begin each refusal inside the block with it."""
    return naming(given) if isinstance(given, str | os.PathLike) else nullcontext()


def _recognised(given: object, noise: Noise, tolerance: float | None) -> Source | None:
    if isinstance(given, Source):
        return given
    if isinstance(given, str | os.PathLike):
        with naming(given):
            return read_source(given, None, Hints(noise=noise, tolerance=tolerance))
    kind, content = classify(given)
    return None if kind is None else Source(kind, content)
