"""Comparing two circuits: as operators if both are unitary, and otherwise as maps."""

from __future__ import annotations

from dataclasses import replace

from tg_quantum._support._notices import warn
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.adapters._sources import Source, lower
from tg_quantum.circuit._classical import Memory
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Assignment, Block, Computed
from tg_quantum.circuit._walk import AsRun, walk
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.simulation._machine import Machine
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify.circuits._caveats import notice_of_reordered_registers, on_lost_layout, on_parts_left_out
from tg_quantum.verify.circuits._choi import CircuitOnPairs, Images
from tg_quantum.verify.circuits._comparison import Comparison, with_remarks
from tg_quantum.verify.circuits._maps import compare_maps
from tg_quantum.verify.circuits._operators import SuspectSearch, compare_operators
from tg_quantum.verify.circuits._suspects import Suspect, find_suspects


def compare_sources(
    a: Source, b: Source, settings: RunSettings, *, records_only: bool, progress: Progress
) -> Comparison:
    """Compare two circuits, with a warning for each notice that either gives."""
    settings = replace(settings, keep_readout=True).for_any_input()
    lowered_a = lower(a, settings)
    lowered_b = lower(b, settings)
    notices = list(dict.fromkeys([*lowered_a.notices, *lowered_b.notices]))
    for notice in notices:
        warn(notice)
    caveats = list(on_parts_left_out(notices))

    num_inputs = max(lowered_a.num_logical_qubits, lowered_b.num_logical_qubits)
    first = CircuitOnPairs(lowered_a, num_inputs)
    second = CircuitOnPairs(lowered_b, num_inputs)
    if records_only or not (_runs_only_gates(lowered_a) and _runs_only_gates(lowered_b)):
        comparison = compare_maps(first, second, records_only=records_only)
        reordering = notice_of_reordered_registers(a, b)
        if reordering is not None:
            warn(reordering)
            caveats.append("Classical bits were matched by their numbers, and not by the names of their registers.")
    else:
        comparison = compare_operators(first, second, _search_in(b, second, settings, progress))

    if not comparison.equal_up_to_phase:
        caveats += on_lost_layout("first", a, lowered_a, other=lowered_b)
        caveats += on_lost_layout("second", b, lowered_b, other=lowered_a)
    return with_remarks(comparison, caveats)


def _search_in(source: Source, circuit: CircuitOnPairs, settings: RunSettings, progress: Progress) -> SuspectSearch:
    """The search for suspects in the second circuit, which runs only when they are asked for."""
    if source.format is None:  # By then the user may have changed the circuit.
        source = replace(source, content=source.content.copy())

    def search(wanted: Images) -> tuple[Suspect, ...]:
        if not circuit.lowered.is_unitary:  # The search does not follow classical control.
            return ()
        with reporting(progress, "locating the fault") as report:
            return find_suspects(circuit.on_physical_qubits(wanted), source, settings, report)

    return search


def _runs_only_gates(circuit: LoweredCircuit) -> bool:
    """Whether it never comes to a measurement or a reset, and leaves every classical bit at 0.

    Until the first outcome, all classical control is decided beforehand. So such a circuit is an operator, with a
    global phase, whatever its conditions hold.
    """
    if circuit.is_unitary:
        return True
    memory = Memory(circuit.num_clbits or 0)
    counter = Machine(array_of(TwoGraphState(0)))  # It only counts the passes of loops against the limit.
    for node in walk(circuit.nodes, AsRun(memory, counter.charge)):
        match node:
            case Block():
                if node.program.num_events:
                    return False
                for effect in node.effects:
                    if isinstance(effect, Computed):
                        memory[effect.place] = effect.compute(memory)
            case Assignment():
                node.target.assign(memory, node.value.value_in(memory))
    return not any(memory.bits)
