"""Whether a referee will fit in memory. Stim does not survive a failed allocation, so this is asked first."""

from __future__ import annotations

import contextlib
import math
from pathlib import Path

from tg_quantum._support._limits import limit
from tg_quantum.verify._report import CannotCheck


def _address_space_left() -> float:
    """What a cap on the process, such as ``ulimit -v``, still allows."""
    with contextlib.suppress(ImportError, OSError):
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            return cap - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    return math.inf


def require_room(size: float, what: str) -> None:
    needs = f"{what} needs about {size / 1e9:.2g} GB"
    if size > limit("memory_bytes"):
        raise CannotCheck(f"{needs}, past the limit memory_bytes={int(limit('memory_bytes')):,}")
    if size > 1e6 and size > _address_space_left():
        raise CannotCheck(f"{needs}, more than this process is allowed")


def require_tableau(num_qubits: int) -> None:
    """A tableau takes n²/2 bytes. The simulator has one, we take a copy, and the stabilizers to test make a third."""
    require_room(1.5 * num_qubits**2, f"Stim's tableau of {num_qubits:,} qubits")


def require_vector(num_qubits: int) -> None:
    """Applying a gate or comparing holds about five vectors at once."""
    require_room(5 * 16 * 2.0**num_qubits, f"a dense vector of {num_qubits} qubits")
