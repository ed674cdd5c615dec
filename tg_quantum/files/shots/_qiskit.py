"""Qiskit's jobs, results and bit arrays. They are known by their methods, so Qiskit need not be imported.

A *pub* is Qiskit's word for one circuit, with its parameters, as it is given to a sampler.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from tg_quantum._support._display import listed
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.shots._digits import COUNTS_ARE_NEEDED
from tg_quantum.files.shots._reading import Reading, joined, packed, slices_of
from tg_quantum.files.shots._record import BitNumbers, Record, in_bits
from tg_quantum.gf2._packing import Bytes


@runtime_checkable
class BitArray(Protocol):
    num_bits: int
    array: Bytes
    """Each shot is one big-endian integer along the last axis."""

    def get_bitstrings(self) -> list[str]: ...


@runtime_checkable
class _DataBin(Protocol):
    """What a pub gave, under the name of each register."""

    shape: tuple[int, ...]
    size: int

    def values(self) -> Iterable[object]: ...

    def items(self) -> Iterable[tuple[str, object]]: ...


@runtime_checkable
class _PubResult(Protocol):
    data: object
    metadata: object


@runtime_checkable
class _Result(Protocol):
    """What ``backend.run`` gives."""

    results: Sequence[object]

    def data(self, experiment: int) -> Mapping[str, object]: ...

    def get_counts(self, experiment: int) -> Mapping[str, int]: ...


@runtime_checkable
class _Job(Protocol):
    def result(self) -> object: ...


def unwrapped(given: object) -> object:
    """The counts, or the ``BitArray`` of each register, inside a job or a result. Anything else stays as it is."""
    if isinstance(given, _Job):
        given = given.result()
    if isinstance(given, _Result):
        require_one_result(len(given.results))
        if "counts" not in given.data(0):
            raise TwoGraphError("the result holds no counts; run a circuit that measures, and check that the job ended")
        return given.get_counts(0)
    if hasattr(given, "quasi_dists"):
        raise TwoGraphError(f"the result holds probabilities; {COUNTS_ARE_NEEDED}")
    if is_pub_result(given):
        assert isinstance(given, _PubResult)
        given = given.data
    if _is_data_bin(given):
        assert isinstance(given, _DataBin)
        registers = dict(given.items())
        if not are_registers(registers):
            raise TwoGraphError("the result holds no bits; give that of a sampler, for a circuit that measures")
        return registers
    return given


def _is_data_bin(given: object) -> bool:
    # The columns of a data frame have the same names, but their ``values`` is no method.
    return isinstance(given, _DataBin) and callable(given.values)


def is_pub_result(given: object) -> bool:
    return isinstance(given, _PubResult) and _is_data_bin(given.data)


def require_one_result(num_results: int) -> None:
    if num_results != 1:
        raise TwoGraphError(
            f"these are the results of {num_results} circuits; give those of one, such as result[0] or "
            "result.get_counts(0)"
        )


def are_registers(mapping: Mapping[str, object]) -> bool:
    return len(mapping) > 0 and all(isinstance(value, BitArray) for value in mapping.values())


def read_registers(registers: Mapping[str, BitArray], record: Record) -> Reading:
    """The shots of some registers, side by side. Their names say which bits they are, if the circuit knows them."""
    sizes = {name: register.num_bits for name, register in registers.items()}
    bits = _bits_of_registers(sizes, record)
    shots_of_each = [register.array for register in registers.values()]
    if len({shots.shape[:-1] for shots in shots_of_each}) > 1:
        raise TwoGraphError("the registers hold different numbers of shots; give those of one pub")
    return Reading(joined(_slices(list(registers.values()), len(bits)), len(bits)), bits, "qiskit")


def _bits_of_registers(sizes: Mapping[str, int], record: Record) -> BitNumbers:
    length = sum(sizes.values())
    bits = record.selection_of(length)
    if all(name in record.registers and len(record.registers[name]) == size for name, size in sizes.items()):
        named = [bit for name in sizes for bit in record.registers[name]]
        if sizes.keys() == record.registers.keys() or set(named) == set(bits or ()):
            return named
        raise TwoGraphError(
            f"the shots hold only the registers {listed(list(sizes))}; give the whole result of the pub"
        )
    if bits is None:
        raise TwoGraphError(
            f"the shots have {in_bits(length)}, not {record.expected}, which is what the circuit records"
            + record.remark_on_length(length)
        )
    return bits


def _slices(registers: Sequence[BitArray], num_bits: int) -> Iterator[Bytes]:
    """Packed rows in the order in which Qiskit prints them: the last register first, and its highest bit first."""
    num_shots = int(np.prod(registers[0].array.shape[:-1]))
    last_first = [register for register in reversed(registers) if register.num_bits]
    arrays = [register.array.reshape(num_shots, register.array.shape[-1]) for register in last_first]
    for part in slices_of(num_shots, num_bits):
        columns = []
        for register, array in zip(last_first, arrays, strict=True):
            columns.append(np.unpackbits(array[part], axis=1)[:, -register.num_bits :])
        yield packed(np.hstack(columns))
