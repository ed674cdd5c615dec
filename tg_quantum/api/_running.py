"""The public ways to run all of a circuit: at once, or step by step.

Each function is declared three times. The first two declarations only tell a type checker that the states are mixed
exactly when ``initial`` is.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args, overload

from tg_quantum._support._choices import Every, LayoutChoice, Noise
from tg_quantum.adapters._conversion import convert_any, stepping
from tg_quantum.adapters._sources import CIRCUITS
from tg_quantum.api._convert import confirm, expect
from tg_quantum.api._inputs import AnyCircuit
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._mixed import AnyState, MixedState
from tg_quantum.core._state import StateLike, TwoGraphState
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._forcing import Force
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step

_A_CIRCUIT = "a stim.Circuit or a qiskit.QuantumCircuit"


@overload
def simulate(
    circuit: AnyCircuit,
    *,
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: MixedState,
) -> Simulation[MixedState]: ...


@overload
def simulate(
    circuit: AnyCircuit,
    *,
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: StateLike | None = None,
) -> Simulation[TwoGraphState]: ...


def simulate(
    circuit: AnyCircuit,
    *,
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: AnyState | None = None,
) -> Simulation[TwoGraphState | MixedState]:
    """Run all of a circuit, its final measurements too, and return the state with the outcomes.

    The state has its exact global phase. A gate costs O(n²/64) steps at worst, and far less on a sparse graph.

    Parameters
    ----------
    circuit
        A ``stim.Circuit`` or a ``qiskit.QuantumCircuit``, with any measurements, resets and control flow.
    seed
        An integer or a NumPy generator, for the random outcomes and the noise. None draws afresh.
    force
        Outcomes to impose: a sequence or a string with a 0 or 1 for every measurement, where None leaves one free; or
        a mapping from a measurement's index to its outcome. The free outcomes are drawn so as to fit the forced ones.
    noise
        "warn" leaves a Stim circuit's noise out with a warning, "ignore" leaves it out silently, and "sample" draws it.
    layout
        For a transpiled circuit: "logical" gives states on the qubits of the original circuit, and "physical" on all
        of the device's.
    verify
        Whether to hold the final state against Stim and Qiskit, as ``cross_check`` does.
    tolerance
        How far an entry of a gate's matrix may lie from an exact one: at most 0.1. None means 1e-7.
    initial
        The state to begin in, which is not changed; None means |0…0⟩. If the circuit has more qubits, the others
        begin in |0⟩. From a ``MixedState`` the results are mixed too, and a reset is a channel that draws no outcome.

    Returns
    -------
    Simulation
        The final ``state``, the ``outcomes`` and their exact ``probability``.

    Raises
    ------
    TypeError
        If ``circuit`` is not a circuit.
    NotCliffordError
        If a gate is not Clifford, alone or with its neighbours.
    ImpossibleOutcomeError
        If the forced outcomes have probability zero.
    CrossCheckError
        If ``verify`` is set and the check does not confirm the state.
    TwoGraphError
        If ``force`` does not fit the number of measurements.

    Warns
    -----
    TwoGraphWarning
        If noise or tags are left out.

    Examples
    --------
    >>> run = tg.simulate(stim.Circuit("H 0 1 \\n M 0 1"), force="10")
    >>> run.outcomes, run.probability, run.state.expectation("ZI")
    ((1, 0), Fraction(1, 4), -1)
    """
    source = expect(circuit, CIRCUITS, _A_CIRCUIT)
    settings = RunSettings.of(seed, "keep", noise, layout, force, tolerance).starting_from(initial)
    conversion = convert_any(source, settings, tracing=verify)
    if verify:
        confirm(conversion)
    assert conversion.run is not None
    return Simulation(conversion.run)


@overload
def steps(
    circuit: AnyCircuit,
    *,
    every: Every = "tick",
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: MixedState,
) -> Iterator[Step[MixedState]]: ...


@overload
def steps(
    circuit: AnyCircuit,
    *,
    every: Every = "tick",
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: StateLike | None = None,
) -> Iterator[Step[TwoGraphState]]: ...


def steps(
    circuit: AnyCircuit,
    *,
    every: Every = "tick",
    seed: Seed = None,
    force: Force = None,
    noise: Noise = "warn",
    layout: LayoutChoice = "logical",
    verify: bool = False,
    tolerance: float | None = None,
    initial: AnyState | None = None,
) -> Iterator[Step[TwoGraphState | MixedState]]:
    """Run a circuit lazily, and give its state at each TICK or barrier, or after each instruction.

    The circuit runs once, and each step costs one copy of the state. With ``force`` or ``verify`` the whole circuit
    also runs once beforehand.

    Parameters
    ----------
    circuit
        A ``stim.Circuit`` or a ``qiskit.QuantumCircuit``, with any measurements, resets and control flow.
    every
        "tick" stops at each TICK or barrier, and "instruction" after each instruction that acts.
    seed
        An integer or a NumPy generator, for the random outcomes and the noise. None draws afresh.
    force
        Outcomes to impose: a sequence or a string with a 0 or 1 for every measurement, where None leaves one free; or
        a mapping from a measurement's index to its outcome. The free outcomes are drawn so as to fit the forced ones.
    noise
        "warn" leaves a Stim circuit's noise out with a warning, "ignore" leaves it out silently, and "sample" draws it.
    layout
        For a transpiled circuit: "logical" gives states on the qubits of the original circuit, and "physical" on all
        of the device's.
    verify
        Whether to hold the final state against Stim and Qiskit, as ``cross_check`` does.
    tolerance
        How far an entry of a gate's matrix may lie from an exact one: at most 0.1. None means 1e-7.
    initial
        The state to begin in, which is not changed; None means |0…0⟩. If the circuit has more qubits, the others
        begin in |0⟩. From a ``MixedState`` the results are mixed too, and a reset is a channel that draws no outcome.

    Returns
    -------
    Iterator[Step]
        A step at each stop, and one more at the end, whose state is that of ``simulate`` with the same options. Each
        state is a snapshot that stays valid. Between gates that are Clifford only together there is no stabilizer
        state, and so no step: ``index`` skips there.

    Raises
    ------
    TypeError
        If ``circuit`` is not a circuit.
    NotCliffordError
        If a gate is not Clifford, alone or with its neighbours.
    ImpossibleOutcomeError
        If the forced outcomes have probability zero.
    CrossCheckError
        If ``verify`` is set and the check does not confirm the state.
    TwoGraphError
        If ``force`` does not fit the number of measurements, or if routing moves the logical qubits and ``layout``
        is not "physical".

    Warns
    -----
    TwoGraphWarning
        If noise or tags are left out.

    Examples
    --------
    >>> circuit = stim.Circuit("H 0 \\n TICK \\n CX 0 1 \\n TICK \\n M 1")
    >>> [tg.entropy(step.state, [0]) for step in tg.steps(circuit)]
    [0, 1, 0]
    """
    source = expect(circuit, CIRCUITS, _A_CIRCUIT)
    settings = RunSettings.of(seed, "keep", noise, layout, force, tolerance).starting_from(initial)
    as_choice(every, "every", get_args(Every))
    if verify:
        # The steps themselves will give any warnings.
        confirm(convert_any(source, settings, tracing=True, quiet=True))
    return stepping(source, settings, every)
