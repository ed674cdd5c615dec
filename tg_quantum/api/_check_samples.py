"""The public way to check a circuit's shots."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import IO, TYPE_CHECKING, TypeAlias, get_args

from tg_quantum._support._choices import NoiseLeftOut
from tg_quantum._support._notices import warn
from tg_quantum.adapters._sources import lower
from tg_quantum.api._inputs import CircuitInput, as_circuit, settings_for_whole_circuit
from tg_quantum.core._arguments import as_choice
from tg_quantum.errors import TwoGraphError
from tg_quantum.files._formats import PathLike
from tg_quantum.files.shots._choices import BitOrder, ShotFormat
from tg_quantum.verify._report import CrossCheckReport

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from qiskit.primitives import BasePrimitiveJob, BitArray, PrimitiveResult, SamplerPubResult
    from qiskit.providers import JobV1
    from qiskit.result import Result

Counts: TypeAlias = "Mapping[str, int] | Mapping[int, int] | Mapping[tuple[int, ...], int]"

QiskitShots: TypeAlias = "BitArray | SamplerPubResult | PrimitiveResult | BasePrimitiveJob | Result | JobV1"

Shots: TypeAlias = "PathLike | IO[str] | IO[bytes] | Iterable[ArrayLike] | Counts | QiskitShots"
"""A file, rows or strings of bits, counts, or one of Qiskit's forms."""

FALSE_ALARM = 1e-6
"""By default, how often right shots may fail. A lower rate needs more shots to see the same bias."""


def check_samples(
    circuit: CircuitInput,
    shots: Shots,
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
    them is biased (beyond 16 free bits, no single bit or pair), that no two are always equal or opposite, that the
    shots span as much as they should, and that they repeat no more than they should. The order in which the shots came
    is not tested.

    For m recorded bits it samples the circuit about m times, and eliminates an m × m binary matrix. The shots are held
    packed, eight bits to a byte, and counts are never expanded.

    Parameters
    ----------
    circuit
        A Stim circuit, a Qiskit circuit, or the path of a Stim, OpenQASM or QPY file. Only X, Y and Z may depend on
        outcomes, through their parity.
    shots
        A path or an open file, in any of the formats below. Or an array, list or generator of rows of bits, which may
        be packed as by Stim's ``bit_packed=True``; strings of bits; counts, keyed by strings, integers or tuples; a
        data frame; or Qiskit's job, result, pub result or ``BitArray`` for one circuit.
    bit_order
        "stim" if bit 0 is on the left of a shot, and "qiskit" if it is on the right. By default it is on the left in
        rows, tuples and Stim's formats, and on the right in Qiskit's objects and in counts of strings or integers. In
        other strings it is on the left for a Stim circuit, and on the right for a Qiskit or OpenQASM circuit. Columns
        with names, such as M0 or c[1], are read by their names.
    format
        The format of a file: Stim's "01", "b8", "r8", "ptb64", "hits" or "dets"; "csv" or "tsv" for any table with a
        shot on each line, such as ``savetxt`` writes; "counts" for shots with their counts; "json", which also takes
        a printed list or dictionary; or "npy". By default the content decides, but "b8", "r8", "ptb64" and some
        "hits" are known only by an extension of the same name.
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
        few to tell. If the circuit then fixes no parity either, nothing was tested: both are skipped, and the report
        is not ``ok``. If shots fail, but would fit in the other ``bit_order``, the first check says so.

    Raises
    ------
    NotCliffordError
        If a gate is not Clifford, alone or together with its neighbours.
    FileError
        If a file cannot be read, or does not hold a circuit or its shots; or if the verdict hangs on whether its first
        line is a header. The message names any line at fault.
    LimitError
        If a file is past the limit ``file_bytes``, or the check would be past ``memory_bytes``.
    TwoGraphError
        If there are no shots, or they are not the circuit's number of 0s and 1s; if a count is negative or not whole;
        if the circuit measures nothing, has noise, or has any control but Pauli feedback; or if an option is out of
        range.
    TypeError
        If ``circuit`` is neither a circuit nor a path, or ``shots`` is none of the above.

    Warns
    -----
    TwoGraphWarning
        If the shots could be read in two ways, if an option cannot act on them, or if a part of the circuit was
        ignored, such as a tag.

    Examples
    --------
    >>> bell = stim.Circuit("H 0 \\n CX 0 1 \\n M 0 1")
    >>> report = tg.check_samples(bell, {"00": 52, "11": 48})
    >>> [(check.name, check.status) for check in report.checks]
    [('possible shots', 'passed'), ('free bits', 'passed')]
    >>> print(tg.check_samples(bell, ["00", "11", "10"]).checks[0])
    possible shots: failed (shot 2 is impossible: the parity of the bits 0 1 must be 0; 1 of 3 fails)

    >>> bell.compile_sampler().sample_write(1000, filepath="bell.b8", format="b8")
    >>> print(tg.check_samples(bell, "bell.b8").checks[0])
    possible shots: passed (1,000 shots keep the 1 fixed parity)
    >>> tg.check_samples(stim.Circuit("X 0 \\n M 0 1"), {"10": 5}, bit_order="stim").ok
    True
    """
    from tg_quantum.api._judging_shots import report_on_shots
    from tg_quantum.files.shots._read import read_shots
    from tg_quantum.files.shots._record import record_of
    from tg_quantum.verify.shots._space import space_of, spanning_shots

    if not 0 < false_alarm < 1:
        raise TwoGraphError(f"false_alarm must lie between 0 and 1, not {false_alarm}")
    if bit_order is not None:
        as_choice(bit_order, "bit_order", get_args(BitOrder))
    settings = settings_for_whole_circuit(noise, "physical", tolerance)
    source = as_circuit(circuit, noise, tolerance)
    lowered = lower(source, settings)
    simulated_shots = spanning_shots(source, lowered)
    record = record_of(source, lowered)
    if not record.bits:
        raise TwoGraphError("the circuit measures nothing")
    for notice in lowered.notices:
        warn(notice)

    reading = read_shots(shots, record, format)
    space = space_of(simulated_shots, reading.bits, lowered)
    return report_on_shots(reading, record, space, bit_order, false_alarm)
