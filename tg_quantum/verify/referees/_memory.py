"""Whether a referee will fit in memory. Stim does not survive a failed allocation, so this is asked first."""

from __future__ import annotations

import math
from pathlib import Path

from tg_quantum._support._limits import limit
from tg_quantum.verify._report import CannotCheck

_TABLEAUS_AT_ONCE = 3
"""The simulator has one, we take a copy, and the stabilizers to test make a third."""

_VECTORS_AT_ONCE = 5
"""About this many are held while a gate is applied, or while two vectors are compared."""

_BYTES_OF_AN_AMPLITUDE = 16

_SURELY_FITS = 1e6
"""Up to this many bytes, the system is not asked how much is left. That would be slow beside a small check."""


def require_tableau(num_qubits: int) -> None:
    bytes_of_one = num_qubits**2 / 2  # It has 2n × 2n bits.
    _require_room(_TABLEAUS_AT_ONCE * bytes_of_one, f"Stim's tableau of {num_qubits:,} qubits")


def require_vector(num_qubits: int) -> None:
    bytes_of_one = _BYTES_OF_AN_AMPLITUDE * 2.0**num_qubits
    _require_room(_VECTORS_AT_ONCE * bytes_of_one, f"a dense vector of {num_qubits} qubits")


def _require_room(num_bytes: float, what: str) -> None:
    needs = f"{what} needs about {num_bytes / 1e9:.2g} GB"
    if num_bytes > limit("memory_bytes"):
        raise CannotCheck(f"{needs}, past the limit memory_bytes={int(limit('memory_bytes')):,}")
    if num_bytes > _SURELY_FITS and num_bytes > _address_space_left():
        raise CannotCheck(f"{needs}, more than this process is allowed")


def _address_space_left() -> float:
    """The bytes that a cap on the process, such as ``ulimit -v``, still allows."""
    try:
        import resource

        cap, _ = resource.getrlimit(resource.RLIMIT_AS)
        if cap == resource.RLIM_INFINITY:
            return math.inf
        pages_in_use = int(Path("/proc/self/statm").read_text().split()[0])
        return cap - pages_in_use * resource.getpagesize()
    except (ImportError, OSError):  # Windows has no such module, and macOS no such file.
        return math.inf
