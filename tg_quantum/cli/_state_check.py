"""The work of ``tgq check`` on a state: that in the file STATE, or else our own conversion of FILE.

If a circuit's branch has to be chosen to fit a record or a state, ``tg.cross_check`` runs it. Otherwise the conversion
that was made when the file was read is checked as it is, so that a long circuit is not run twice.
"""

from __future__ import annotations

from typing import NamedTuple

import tg_quantum as tg
from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import WITHOUT_PHASE
from tg_quantum.api._cross_check import as_other_side, has_lost_phase
from tg_quantum.cli._given import GivenOptions
from tg_quantum.cli._inputs import for_side_file, load_any, read_circuit
from tg_quantum.cli._options import Reading
from tg_quantum.cli._uses import AS_STATE, FORCED
from tg_quantum.core._info import info_of


class Checked(NamedTuple):
    report: tg.CrossCheckReport
    conversion: AnyConversion | None
    """That of FILE; or None if it was run only by ``tg.cross_check``."""


def check_state(
    path: str,
    state_path: str | None,
    initial_path: str | None,
    reading: Reading,
    *,
    force: str | None,
    up_to_phase: bool,
    dense_qubits: int,
) -> Checked:
    """Read FILE, STATE and the file of ``--initial``, which are the three paths, and check the state."""
    other = None if state_path is None else load_any(state_path, for_side_file(reading), will_check=True)
    initial = None if initial_path is None else load_any(initial_path, for_side_file(reading)).state

    if force is None and initial is None:
        conversion = load_any(path, reading, will_check=True)
        source = conversion.source
        _note_phases(reading.given, conversion, other)
        if other is None or not (_has_branches(conversion) or _has_branches(other)):
            return Checked(_check_as_converted(conversion, other, up_to_phase, dense_qubits), conversion)
    else:
        conversion = None
        _note_phases(reading.given, None, other)
        source = read_circuit(path, reading, AS_STATE if force is None else FORCED)

    report = tg.cross_check(
        source,
        None if other is None else as_other_side(other),
        up_to_phase=up_to_phase,
        dense_qubits=dense_qubits,
        seed=reading.seed,
        # A record covers the final read-out too.
        final_measurements=reading.final_measurements if force is None else "keep",
        noise=reading.noise,
        layout=reading.layout,
        tolerance=reading.tolerance,
        force=force,
        initial=initial,
    )
    return Checked(report, conversion)


def _has_branches(conversion: AnyConversion) -> bool:
    """Whether it is a run that could have ended in another state, if only by the phase that a reset leaves."""
    run = conversion.run
    return run is not None and (run.is_random or run.hides_outcomes)


def _check_as_converted(
    conversion: AnyConversion, other: AnyConversion | None, up_to_phase: bool, dense_qubits: int
) -> tg.CrossCheckReport:
    """The report of ``tg.cross_check`` where there is no branch to choose, without converting anything again."""
    from tg_quantum.verify.states._cross_check import check_against

    if other is None:
        return check_against(
            conversion, conversion, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=True
        )
    if has_lost_phase(other.source):
        up_to_phase = True
    if conversion.run is None and other.run is not None:  # The referees follow the side that is a circuit.
        conversion, other = other, conversion
    return check_against(conversion, other, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=False)


def _note_phases(given: GivenOptions, conversion: AnyConversion | None, other: AnyConversion | None) -> None:
    """Say what becomes of the options that bear on the global phase. ``conversion`` is None if it is yet to be made."""
    if not _can_compare_phases(conversion, other):
        given.cannot_act("--up-to-phase", why="an input keeps no global phase, so none is compared anyway")
    elif conversion is not None and other is not None and conversion.run is None and other.run is None:
        given.acts("--tolerance")  # It says how far the phases of two saved states may differ.


def _can_compare_phases(conversion: AnyConversion | None, other: AnyConversion | None) -> bool:
    sides = [side for side in (conversion, other) if side is not None]
    if any(isinstance(side.state, tg.MixedState) for side in sides):
        return False
    if other is None:
        # Our own conversion must keep even a phase that is only a convention, such as that of a graph.
        return conversion is None or conversion.kind not in WITHOUT_PHASE
    if has_lost_phase(other.source):
        return False
    return all(info_of(side.state).has_phase for side in sides)
