"""The public way to check a circuit's shots."""

from __future__ import annotations

import io
import os
from typing import IO, TYPE_CHECKING, get_args

from tg_quantum._support._choices import NoiseLeftOut
from tg_quantum.api._inputs import CircuitInput, as_circuit, settings_for_whole_circuit
from tg_quantum.core._arguments import as_choice
from tg_quantum.files._formats import PathLike, naming, read_file
from tg_quantum.files._text import decode
from tg_quantum.files.shots._choices import BitOrder, ShotFormat
from tg_quantum.verify._report import CrossCheckReport

if TYPE_CHECKING:
    from tg_quantum.verify.shots._reading import Shots

FALSE_ALARM = 1e-6
"""By default, how often right shots may fail. A lower rate needs more shots to see the same bias."""


def check_samples(
    circuit: CircuitInput,
    shots: Shots | PathLike | IO[str] | IO[bytes],
    *,
    bit_order: BitOrder | None = None,
    format: ShotFormat | None = None,
    false_alarm: float = FALSE_ALARM,
    noise: NoiseLeftOut = "warn",
    tolerance: float | None = None,
) -> CrossCheckReport:
    """Check that shots could have come from a noiseless Clifford circuit.

    Such a circuit fixes some parities of its bits, and leaves the remaining *free* bits as independent fair coins. The
    first check is that every shot keeps those parities. The second is that the free bits look free: that no parity of
    them is biased (beyond 16 free bits, no single bit or pair), and that the shots span as much as they should.

    For m recorded bits it samples the circuit about m times, and eliminates an m × m binary matrix.

    Parameters
    ----------
    circuit
        A Stim circuit, a Qiskit circuit, or the path of a Stim, OpenQASM or QPY file. Only X, Y and Z may depend on
        outcomes, through their parity.
    shots
        Rows of bits that begin with measurement or classical bit 0; strings of bits; a dictionary of counts; or
        Qiskit's ``BitArray`` or the result of one pub of a sampler. A string has bit 0 on the left for a Stim circuit.
        For a Qiskit or OpenQASM circuit, and in any dictionary, it has bit 0 on the right, as Qiskit prints it.
    bit_order
        "stim" if a string has bit 0 on the left, and "qiskit" if on the right.
    format
        The format of a file of shots, which may be given by its path or already open.
    false_alarm
        The greatest probability with which right shots may fail, between 0 and 1.
    noise
        "warn" refuses a Stim circuit with noise, of which any shot may occur. "ignore" compares the shots with the
        circuit without its noise.
    tolerance
        How far an entry of a gate's matrix may lie from a Clifford gate's. The default is 1e-7.

    Returns
    -------
    CrossCheckReport
        The checks "possible shots" and "free bits". The second is skipped if no bit is free, or if the shots are too
        few to tell.

    Raises
    ------
    NotCliffordError
        If a gate is not Clifford, alone or together with its neighbours.
    FileError
        If the file cannot be read, or holds no circuit.
    TwoGraphError
        If there are no shots, or they are not the circuit's number of 0s and 1s; if the circuit measures nothing, has
        noise, or has any control but Pauli feedback; or if ``false_alarm`` is out of range.
    TypeError
        If ``circuit`` is neither a circuit nor a path.

    Examples
    --------
    >>> bell = stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1")
    >>> print(tg.check_samples(bell, {"00": 52, "11": 48}))
    possible shots: passed (100 shots keep all 1 parities)
    free bits: passed (1 bits look free in 100 shots, at a false-alarm rate of 1e-06)
    >>> print(tg.check_samples(bell, ["00", "11", "10"]).checks[0])
    possible shots: failed (shot 2 is impossible: the parity of the bits 0 1 must be 0; 1 of 3 fail)
    """
    from tg_quantum.verify.shots._samples import check_shots

    settings = settings_for_whole_circuit(noise, "physical", tolerance)
    if bit_order is not None:
        as_choice(bit_order, "bit_order", get_args(BitOrder))
    if format is not None:
        as_choice(format, "format", ("01",))
    if isinstance(shots, str | os.PathLike):
        with naming(shots):
            shots = _lines_of(read_file(shots))
    elif isinstance(shots, io.IOBase):
        shots = _lines_of(shots.read())
    return check_shots(as_circuit(circuit, noise), shots, settings, false_alarm, bit_order)


def _lines_of(content: str | bytes) -> list[str]:
    text = content if isinstance(content, str) else decode(content)
    return [line.strip() for line in text.splitlines() if line.strip()]
