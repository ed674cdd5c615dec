"""Checking shots against their circuit.

The shots of a noiseless Clifford circuit with only Pauli feedback are uniform on an affine space over GF(2)
(``_space.py``). So there are two checks: that each shot lies in the space (``_possible.py``), which is exact, and that
the shots look uniform on it (``_free_bits.py``), which is statistical.
"""

from __future__ import annotations

from collections.abc import Mapping

from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.errors import TwoGraphError
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._report import CrossCheckReport
from tg_quantum.verify.shots._free_bits import check_free_bits
from tg_quantum.verify.shots._possible import check_possible
from tg_quantum.verify.shots._reading import Shots, as_rows
from tg_quantum.verify.shots._space import space_of_shots


def check_shots(
    source: Source, given: Shots, settings: RunSettings, false_alarm: float, bit_order: str | None
) -> CrossCheckReport:
    """Make both checks of the given shots. Correct shots fail them with probability at most ``false_alarm``."""
    if not 0 < false_alarm < 1:
        raise TwoGraphError(f"false_alarm must lie between 0 and 1, not {false_alarm}")
    space = space_of_shots(source, settings)
    if space.num_bits == 0:
        raise TwoGraphError("the circuit measures nothing")
    shots = as_rows(given, space.num_bits, is_qiskit_circuit=source.kind is Kind.QISKIT_CIRCUIT)
    is_qiskits = source.kind is Kind.QISKIT_CIRCUIT or isinstance(given, Mapping)
    if bit_order == ("stim" if is_qiskits else "qiskit"):
        shots = shots[:, ::-1]
    if len(shots) == 0:
        raise TwoGraphError("there are no shots to check")
    possible = check_possible(shots, space, are_counts=isinstance(given, Mapping))
    return CrossCheckReport((possible, check_free_bits(shots, space, false_alarm)))
