"""What ``simulate`` returns."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, cast

import numpy as np

from tg_quantum.core._mixed import StateT
from tg_quantum.gf2._packing import Bits
from tg_quantum.simulation._run import Run


class Simulation(Generic[StateT]):
    """One run of a circuit, as ``simulate`` returns it.

    It can be pickled, and given to ``cross_check``, which then follows the same outcomes.

    Attributes
    ----------
    state
        The state at the end of the circuit.
    outcomes, record
        Every measurement's result, as a tuple and as a boolean array.
    clbits
        A Qiskit circuit's classical bits at the end.
    probability
        The exact probability of the outcomes.

    Examples
    --------
    >>> run = tg.simulate(stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1"), force=[1, None])
    >>> run.outcomes, run.probability
    ((1, 1), Fraction(1, 2))
    """

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def state(self) -> StateT:
        """The state at the end of the circuit: a ``TwoGraphState``, or a ``MixedState`` if it began in one."""
        return cast(StateT, self._run.state)

    @cached_property
    def outcomes(self) -> tuple[int, ...]:
        """Every measurement's result, in the order of execution, which is Stim's record order."""
        return tuple(self._run.record.tolist())

    @property
    def clbits(self) -> tuple[int, ...] | None:
        """A Qiskit circuit's classical bits at the end, in the order of ``circuit.clbits``; None for Stim."""
        return None if self._run.clbits is None else tuple(self._run.clbits)

    @property
    def record(self) -> Bits:
        """The outcomes as a boolean array, which Stim's converters take."""
        return self._run.record.astype(np.bool_)

    @property
    def probability(self) -> Fraction:
        """The probability of these outcomes, given the noise that was sampled, if any.

        If the circuit resets an entangled qubit, this sums over the results of such resets, which takes one more run.
        """
        return self._run.probability()

    def __setstate__(self, saved: dict[str, Any]) -> None:
        if "_run" in saved:
            self.__dict__.update(saved)
            return
        # A released pickle has its circuit in an earlier form. The same settings take the same branch of it again.
        self._run = Run(saved["_circuit"].upgraded(), saved["_settings"])
        self._run.state = saved["_state"]

    def __repr__(self) -> str:
        return f"<Simulation: {self.state.num_qubits} qubits, {len(self._run.record)} outcomes>"


def run_of(simulation: Simulation[StateT]) -> Run:
    return simulation._run


class Measurements:
    """Only for opening released pickles of a ``Simulation``, which name this class. What it holds is not used."""
