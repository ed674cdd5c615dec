"""The public ways in. They sit above the adapters because each can also cross-check its result."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from tg_quantum._support._choices import Every, FinalMeasurements, LayoutChoice, Noise
from tg_quantum.adapters._conversion import AnyConversion, Conversion, convert, convert_any, stepping
from tg_quantum.adapters._dense import as_vector
from tg_quantum.adapters._sources import CIRCUITS, Kind, Source, classify
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._mixed import MixedState, as_mixed
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import CrossCheckError
from tg_quantum.files._formats import PathLike, naming, read_source
from tg_quantum.files._hints import Hints
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step

if TYPE_CHECKING:
    import networkx as nx

_STIM = (Kind.STIM_CIRCUIT, Kind.TABLEAU, Kind.SIMULATOR, Kind.STABILIZERS)
_QISKIT = (Kind.QISKIT_CIRCUIT, Kind.CLIFFORD, Kind.STABILIZER_STATE, Kind.STATEVECTOR)
_FIXED = RunSettings((0, 0), keep_readout=False, noise="warn", physical=False)


def _expect(given: Any, kinds: tuple[Kind, ...], wanted: str) -> Source:
    kind, content = classify(given)
    if kind is None or kind not in kinds:
        hint = "; for a file, use tg.load" if isinstance(given, str | os.PathLike) else ""
        raise TypeError(f"expected {wanted}, not {type(given).__name__}{hint}")
    return Source(kind, content)


def _confirm(conversion: AnyConversion) -> None:
    """What ``verify=True`` does."""
    from tg_quantum.verify.states._cross_check import check_conversion

    report = check_conversion(conversion)
    if not report.ok:
        raise CrossCheckError(f"the cross-check did not confirm the state:\n{report}")


def _converted(source: Source, settings: RunSettings, verify: bool) -> Conversion[TwoGraphState]:
    conversion = convert(source, settings, tracing=verify)
    if verify:
        _confirm(conversion)
    return conversion


def _converted_any(source: Source, settings: RunSettings, verify: bool) -> AnyConversion:
    conversion = convert_any(source, settings, tracing=verify)
    if verify:
        _confirm(conversion)
    return conversion


def from_stim(
    obj: Any,
    *,
    verify: bool = False,
    seed: Seed = None,
    final_measurements: FinalMeasurements = "drop",
    noise: Noise = "warn",
) -> TwoGraphState:
    """The state of a Stim Circuit, Tableau or TableauSimulator, or of a list of PauliString or str.

    A circuit keeps its exact phase, and its final read-out is left out unless ``final_measurements="keep"``;
    "ignore" also silences the warning that comes if the read-out is not one of every entangled qubit.
    Its noise is left out with a warning, unless ``noise`` is "ignore" or "sample". Any other source gives
    the canonical form with phase 0, in O(n³/512) steps. ``verify=True`` raises unless ``cross_check`` passes.

    >>> tg.from_stim(stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1"), verify=True) == tg.from_stim(["XX", "ZZ"])
    True
    """
    source = _expect(obj, _STIM, "a Stim Circuit, Tableau or TableauSimulator, or a list of stabilizers")
    return _converted(source, RunSettings.of(seed, final_measurements, noise), verify).state


def from_qiskit(
    obj: Any,
    *,
    verify: bool = False,
    seed: Seed = None,
    final_measurements: FinalMeasurements = "drop",
    layout: LayoutChoice = "logical",
    tolerance: float | None = None,
) -> TwoGraphState:
    """The state of a Qiskit QuantumCircuit, Clifford, StabilizerState or Statevector.

    A transpiled circuit comes back on its logical qubits unless ``layout="physical"``. ``tolerance`` is how far
    an entry of a gate's matrix, or a vector, may lie from an exact one: 1e-7 unless given. The other options are
    those of ``from_stim``.

    >>> circuit = qiskit.QuantumCircuit(1)
    >>> _ = circuit.rz(2 * math.pi, 0)
    >>> tg.from_qiskit(circuit).amplitude("0")
    (-1+0j)
    """
    source = _expect(obj, _QISKIT, "a Qiskit QuantumCircuit, Clifford, StabilizerState or Statevector")
    return _converted(
        source, RunSettings.of(seed, final_measurements, layout=layout, tolerance=tolerance), verify
    ).state


def from_networkx(graph: nx.Graph, *, verify: bool = False) -> TwoGraphState:
    """The graph state of an undirected graph, in which a loop is a Z gate.

    Integer nodes become qubits in increasing order, and other nodes in the graph's own order;
    ``state.labels`` keeps their names.

    >>> tg.from_networkx(nx.Graph([("a", "b")])).labels
    ('a', 'b')
    """
    return _converted(_expect(graph, (Kind.GRAPH,), "a NetworkX graph"), _FIXED, verify).state


def from_statevector(vector: ArrayLike, *, endian: str = "little", verify: bool = False) -> TwoGraphState:
    """The state with these 2ⁿ amplitudes, global phase included. A vector that is merely close is refused.

    >>> tg.from_statevector([0, 1j, 0, 0]).amplitude("10")
    1j
    """
    return _converted(Source(Kind.VECTOR, as_vector(vector, endian)), _FIXED, verify).state


def load(
    path: PathLike,
    *,
    format: str | None = None,
    verify: bool = False,
    seed: Seed = None,
    final_measurements: FinalMeasurements = "drop",
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    tolerance: float | None = None,
    qubit_order: str | None = None,
    first_vertex: int | None = None,
) -> TwoGraphState:
    """The state in a file, whose format comes from ``format``, else its extension, else its content.

    ``qubit_order`` says where a Pauli string has qubit 0: on the left ("stim") or the right ("qiskit").
    ``first_vertex``, 0 or 1, is the number of the vertex that becomes qubit 0. The other options are those of
    ``from_stim`` and ``from_qiskit``.

    >>> tg.save(tg.from_stim(["XX", "ZZ"]), "bell.qasm")
    >>> tg.load("bell.qasm").expectation("YY")
    -1
    """
    settings = RunSettings.of(seed, final_measurements, noise, layout, tolerance=tolerance)
    hints = Hints(qubit_order, first_vertex, noise)
    with naming(path):
        return _converted(read_source(path, format, hints), settings, verify).state


def load_mixed(path: PathLike, format: str | None, verify: bool, qubit_order: str | None) -> MixedState:
    with naming(path):
        return as_mixed(
            _converted_any(read_source(path, format, Hints(qubit_order)), RunSettings.of(None), verify).state
        )


def simulate(
    circuit: Any,
    *,
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: Any = None,
) -> Simulation[Any]:
    """Run all of a Stim or Qiskit circuit, its final measurements too.

    ``force`` fixes recorded outcomes: a sequence with an entry for every measurement (None leaves one free),
    or a mapping from a measurement's index to its outcome. The free outcomes are drawn so as to fit the forced
    ones, and an impossible record is an error. The run begins in a copy of ``initial``, with more qubits in |0⟩ if
    the circuit has more. If that is a ``MixedState`` so is the result, and resets are channels that draw no outcome.

    >>> tg.simulate(stim.Circuit("H 0 1 \\n M 0 1"), force="10").probability
    Fraction(1, 4)
    """
    source = _expect(circuit, CIRCUITS, "a stim.Circuit or a qiskit.QuantumCircuit")
    settings = RunSettings.of(seed, "keep", noise, layout, force, tolerance).starting_from(initial)
    run = _converted_any(source, settings, verify).run
    assert run is not None
    return Simulation(run)


def steps(
    circuit: Any,
    *,
    every: Every = "tick",
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: Any = None,
) -> Iterator[Step[Any]]:
    """Run a circuit lazily: a ``Step`` at each TICK or barrier, or with ``every="instruction"``; last, the end.

    The states are snapshots, and the last is that of ``simulate`` with the same options. Between gates that are
    Clifford only together there is no stabilizer state, so no step, and ``index`` skips. With ``force`` or ``verify``
    the whole circuit runs once beforehand.

    >>> [tg.entropy(step.state, [0]) for step in tg.steps(stim.Circuit("H 0 \\n TICK \\n CX 0 1 \\n TICK \\n M 1"))]
    [0, 1, 0]
    """
    source = _expect(circuit, CIRCUITS, "a stim.Circuit or a qiskit.QuantumCircuit")
    settings = RunSettings.of(seed, "keep", noise, layout, force, tolerance).starting_from(initial)
    as_choice(every, "every", ("tick", "instruction"))
    if verify:
        # The steps themselves will warn of noise, so this run need not.
        _converted_any(source, replace(settings, noise="ignore") if noise == "warn" else settings, verify)
    return stepping(source, settings, every)
